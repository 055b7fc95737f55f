//! Totals by project, file and operator, and what the kill matrix says of the tests.

use std::collections::{BTreeMap, BTreeSet};

use mutengine_engine::store::{Results, Row};
use mutengine_engine::verdict::{Summary, Verdict};

/// Weakest first. Groups with nothing to score are left out.
pub fn by<'a>(results: &'a Results, key: impl Fn(&'a Row) -> &'a str) -> Vec<(&'a str, Summary)> {
    let mut groups = BTreeMap::<&str, Vec<&Verdict>>::new();
    results.rows.iter().for_each(|row| groups.entry(key(row)).or_default().push(&row.verdict));
    let mut totals: Vec<_> = groups
        .into_iter()
        .map(|(name, verdicts)| (name, Summary::of(verdicts)))
        .filter(|(_, summary)| summary.score.is_some())
        .collect();
    totals.sort_by(|(_, a), (_, b)| {
        a.score.partial_cmp(&b.score).unwrap_or(std::cmp::Ordering::Equal)
    });
    totals
}

/// The titles and rows of the tables that say something.
pub fn tables(results: &Results) -> Vec<(&'static str, Vec<(&str, Summary)>)> {
    let has_projects =
        results.rows.iter().any(|row| row.mutant.project != results.rows[0].mutant.project);
    let projects = if has_projects { by(results, |row| &row.mutant.project) } else { Vec::new() };
    let all = [
        ("Operator", by(results, |row| &row.mutant.operator)),
        ("File", by(results, |row| row.mutant.source.path.as_str())),
        ("Project", projects),
    ];
    all.into_iter().filter(|(_, rows)| !rows.is_empty()).collect()
}

pub const COLUMNS: [&str; 4] = ["Score", "Detected", "Survived", "Uncovered"];

pub fn cells(summary: &Summary) -> [String; 4] {
    [
        super::percent(summary.score),
        (summary.killed + summary.timeout).to_string(),
        summary.survived.to_string(),
        summary.uncovered.to_string(),
    ]
}

pub fn all_tests(results: &Results) -> BTreeSet<&str> {
    let mut seen = std::collections::HashSet::new();
    let lists = results
        .rows
        .iter()
        .flat_map(|row| [&row.verdict.tests, &row.verdict.killed_by])
        .filter(|list| seen.insert(list.as_ptr()));
    lists.flat_map(|list| list.iter()).chain(&results.info.tests).map(|name| &**name).collect()
}

/// The tests that kill nothing, and those whose every kill another test makes too.
pub fn idle_tests(results: &Results) -> Option<(Vec<&str>, Vec<&str>)> {
    let killers = |alone: bool| -> BTreeSet<&str> {
        results
            .rows
            .iter()
            .map(|row| &row.verdict.killed_by)
            .filter(|list| !alone || list.len() == 1)
            .flat_map(|list| list.iter())
            .map(|name| &**name)
            .collect()
    };
    results.info.full_matrix.then(|| {
        let (any, alone) = (killers(false), killers(true));
        (
            all_tests(results).difference(&any).copied().collect(),
            any.difference(&alone).copied().collect(),
        )
    })
}
