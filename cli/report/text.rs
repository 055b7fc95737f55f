//! The report for a terminal.

use std::collections::BTreeMap;
use std::io::{self, Write};

use mutengine_engine::store::Row;
use mutengine_engine::verdict::{Status, Strategy};

use super::{Diff, Page, change, counts, scores, sentence, tally};
use crate::terminal::{BOLD, DIM, GREEN, RED, YELLOW, harmless};

const MOST_MUTANTS: usize = 30;
const MOST_ROWS: usize = 8;
const MOST_TESTS: usize = 3;

pub fn write(out: &mut dyn Write, page: &Page<'_>) -> io::Result<()> {
    if page.is_listing {
        return listing(out, page);
    }
    let most = |usual: usize| if page.whole { usize::MAX } else { usual };
    let missed = page.missed();
    for row in missed.iter().take(most(MOST_MUTANTS)) {
        mutant(out, row, most(MOST_TESTS))?;
        writeln!(out)?;
    }
    if missed.len() > most(MOST_MUTANTS) {
        writeln!(
            out,
            "… and {} more. See them all with `mutengine review`, `mutengine report --verbose` or `mutengine report --output report.html`.\n",
            missed.len() - MOST_MUTANTS
        )?;
    }
    for (title, rows) in tally::tables(page.results) {
        let shown =
            &rows[..rows.len().min(if title == "Project" { usize::MAX } else { most(MOST_ROWS) })];
        let width = shown
            .iter()
            .map(|(name, _)| name.chars().count())
            .chain([title.len()])
            .max()
            .unwrap_or(0);
        writeln!(
            out,
            "{BOLD}{title:width$}{}{BOLD:#}",
            tally::COLUMNS.map(|column| format!("{column:>11}")).concat()
        )?;
        for (name, summary) in shown {
            writeln!(
                out,
                "{:width$}{}",
                harmless(name),
                tally::cells(summary).map(|cell| format!("{cell:>11}")).concat()
            )?;
        }
        if shown.len() < rows.len() {
            writeln!(
                out,
                "{DIM}… and {} stronger ones, shown with --verbose{DIM:#}",
                rows.len() - shown.len()
            )?;
        }
        writeln!(out)?;
    }
    if let Some((nothing, nothing_alone)) = tally::idle_tests(page.results) {
        writeln!(
            out,
            "Tests that kill nothing: {}\nTests that kill nothing alone: {}\n",
            names(&nothing, most(20)),
            names(&nothing_alone, most(20))
        )?;
    }
    for (name, row) in
        page.results.rows.iter().filter_map(|row| Some((row.mutant.bug.as_ref()?, row)))
    {
        writeln!(out, "Declared bug \"{}\": {}", harmless(name), row.verdict.status.name())?;
    }
    summary(out, page)
}

fn summary(out: &mut dyn Write, page: &Page<'_>) -> io::Result<()> {
    let reused = Some(page.summary.reused)
        .filter(|count| *count > 0)
        .map(|count| format!(" ({count} verdicts reused)"))
        .unwrap_or_default();
    writeln!(out, "{}{reused}", counts(&page.summary))?;
    let mut fallbacks = BTreeMap::<&str, usize>::new();
    for verdict in page
        .results
        .rows
        .iter()
        .map(|row| &row.verdict)
        .filter(|verdict| verdict.strategy == Some(Strategy::Plain))
    {
        *fallbacks
            .entry(verdict.fallback.as_deref().unwrap_or("the plain strategy was asked for"))
            .or_default() += 1;
    }
    for (why, count) in fallbacks {
        writeln!(out, "{DIM}{count} ran plainly: {}{DIM:#}", harmless(why))?;
    }
    writeln!(out, "{BOLD}{}{BOLD:#}", scores(&page.summary))?;
    page.incomplete().map_or(Ok(()), |text| writeln!(out, "{YELLOW}{}{YELLOW:#}", harmless(&text)))
}

fn names(all: &[impl AsRef<str>], most: usize) -> String {
    let shown: Vec<&str> = all.iter().take(most).map(AsRef::as_ref).collect();
    match all.len() - shown.len() {
        _ if all.is_empty() => "none".into(),
        0 => harmless(&shown.join(", ")).into(),
        more => format!("{} and {more} more", harmless(&shown.join(", "))),
    }
}

pub fn mutant(out: &mut dyn Write, row: &Row, most_tests: usize) -> io::Result<()> {
    let Row { mutant, verdict } = row;
    let colour = if verdict.status.detected() { GREEN } else { YELLOW };
    writeln!(
        out,
        "{colour}{}{colour:#} {BOLD}{}{BOLD:#} {} {DIM}{}{DIM:#}",
        verdict.status.name(),
        harmless(&mutant.place()),
        harmless(&mutant.operator),
        mutant.id
    )?;
    for (sign, line) in Diff::of(mutant).lines(most_tests.saturating_mul(2)) {
        let colour = if sign == '-' { RED } else { GREEN };
        writeln!(out, "  {colour}{sign} {}{colour:#}", harmless(&line))?;
    }
    writeln!(out, "  {}", harmless(&sentence(row)))?;
    for (label, tests) in [("Killed by", &verdict.killed_by), ("Run by", &verdict.tests)] {
        if !tests.is_empty() {
            writeln!(out, "  {label}: {}", names(tests, most_tests))?;
        }
    }
    writeln!(out, "  {DIM}Re-test: mutengine run --only {}{DIM:#}", mutant.id)
}

fn listing(out: &mut dyn Write, page: &Page<'_>) -> io::Result<()> {
    for Row { mutant, verdict } in
        page.results.rows.iter().filter(|row| page.whole || row.verdict.status == Status::Pending)
    {
        let name = mutant.bug.as_ref().map(|name| format!(" \"{name}\"")).unwrap_or_default();
        let reason = verdict
            .reason
            .as_ref()
            .map(|reason| format!("  [{}: {reason}]", verdict.status.name()))
            .unwrap_or_default();
        writeln!(
            out,
            "{DIM}{}{DIM:#} {}",
            mutant.id,
            harmless(&format!(
                "{} {}{name}: {}{reason}",
                mutant.place(),
                mutant.operator,
                change(mutant)
            ))
        )?;
    }
    let others = page.summary.total - page.summary.pending;
    let more = if others == 0 || page.whole {
        String::new()
    } else {
        format!(", and {others} skipped or uncovered, shown with --verbose")
    };
    out.flush()?;
    crate::terminal::say(format_args!("{} mutants{more}", page.summary.pending));
    Ok(())
}
