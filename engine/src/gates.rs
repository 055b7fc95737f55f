//! Decides whether results pass the gates.

use crate::accepted::Accepted;
use crate::config::Config;
use crate::store::{Results, Row};
use crate::tree::normalise;
use crate::verdict::{Status, Summary};

/// The least score, efficacy and coverage, and the most survivors.
type Bounds = ([Option<f64>; 3], Option<usize>);
type Gate<'a> = (String, Bounds, Box<dyn Fn(&Row) -> bool + 'a>);

fn gates(config: &Config) -> Vec<Gate<'_>> {
    let mut gates: Vec<Gate<'_>> = vec![(
        String::new(),
        ([config.min_score, config.min_efficacy, config.min_coverage], config.max_survivors),
        Box::new(|_| true),
    )];
    for entry in &config.project {
        let path = normalise(&entry.path);
        let name = entry.name.clone().unwrap_or_else(|| path.to_string());
        let is_own = move |row: &Row| {
            entry.name.as_ref().map_or_else(
                || row.mutant.source.path.starts_with(&path),
                |name| **name == *row.mutant.project,
            )
        };
        gates.push((
            format!(" in project {name}"),
            ([entry.min_score, entry.min_efficacy, entry.min_coverage], entry.max_survivors),
            Box::new(is_own),
        ));
    }
    for entry in &config.path {
        gates.push((
            format!(" in {}", entry.glob.patterns.join(", ")),
            ([entry.min_score, entry.min_efficacy, entry.min_coverage], entry.max_survivors),
            Box::new(|row| entry.glob.matches(&row.mutant.source.path)),
        ));
    }
    gates.retain(|(_, bounds, _)| *bounds != Bounds::default());
    gates
}

pub fn any_set(config: &Config) -> bool {
    config.ratchet || !gates(config).is_empty()
}

/// Whether timeouts are so common that the limit, not the tests, may be making the score.
pub fn mostly_timeouts(summary: &Summary) -> bool {
    summary.timeout >= 5 && summary.timeout > summary.killed + summary.survived
}

/// One sentence for each gate that fails.
pub fn failures(config: &Config, results: &Results, accepted: &Accepted) -> Vec<String> {
    let mut failures = Vec::new();
    for (place, (least, most), is_own) in gates(config) {
        let summary =
            Summary::of(results.rows.iter().filter(|row| is_own(row)).map(|row| &row.verdict));
        for ((name, value), bound) in [
            ("score", summary.score),
            ("efficacy", summary.efficacy),
            ("coverage", summary.coverage),
        ]
        .into_iter()
        .zip(least)
        {
            if let Some((value, bound)) =
                value.zip(bound).filter(|(value, bound)| value + 1e-9 < *bound)
            {
                failures.push(format!(
                    "the {name}{place} is {:.2}%, below min-{name} {bound}",
                    (value * 100.0).floor() / 100.0
                ));
            }
        }
        if let Some(most) = most.filter(|most| summary.survived > *most) {
            failures.push(format!(
                "{} mutants survived{place}, above max-survivors {most}",
                summary.survived
            ));
        }
    }
    if any_set(config) && mostly_timeouts(&results.summary()) {
        failures.push("most mutants timed out, so the score says little; raise `--timeout` or `--timeout-factor`".into());
    }
    if config.ratchet {
        let known = accepted.known();
        let new: Vec<String> = results
            .rows
            .iter()
            .filter(|row| row.verdict.status.missed() && !known.contains(&row.mutant.id))
            .map(|row| format!("{} ({})", row.mutant.place(), row.mutant.id))
            .collect();
        if !new.is_empty() {
            let more = if new.len() > 5 { ", ..." } else { "" };
            failures.push(format!("the ratchet found {} new survivors: {}{more}; test them, or record them with `mutengine accept --known`", new.len(), new[..new.len().min(5)].join(", ")));
        }
    }
    for row in results
        .rows
        .iter()
        .filter(|row| !row.verdict.status.detected() && row.verdict.status != Status::Pending)
    {
        if let Some(name) = &row.mutant.bug {
            failures.push(format!(
                "the declared bug `{name}` at {} was not detected: it is {}",
                row.mutant.place(),
                row.verdict.status.name()
            ));
        }
    }
    failures
}
