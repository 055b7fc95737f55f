//! Markdown for a pull request, and reStructuredText for a manual.

use std::io::{self, Write};

use super::{Diff, Page, brief, counts, scores, sentence, tally};
use crate::terminal::harmless;

const MOST_ROWS: usize = 15;
/// GitHub cuts a comment off at 65,536 characters.
const MOST_MARKDOWN_BYTES: usize = 55_000;

/// Both languages take a backslash before any punctuation to mean the character itself.
fn escaped(text: &str) -> String {
    let mut plain = String::new();
    for c in harmless(&brief(text, 500)).chars() {
        plain.extend((c.is_ascii_punctuation() && !".,/%-".contains(c)).then_some('\\'));
        plain.push(c);
    }
    plain
}

pub fn markdown(out: &mut dyn Write, page: &Page<'_>) -> io::Result<()> {
    writeln!(
        out,
        "## Mutation testing\n\n**{}**\n\n{}\n",
        scores(&page.summary),
        counts(&page.summary)
    )?;
    if let Some(text) = page.incomplete() {
        writeln!(out, "> **{}**\n", escaped(&text))?;
    }
    for (title, rows) in tally::tables(page.results).into_iter().rev() {
        writeln!(
            out,
            "| {title} | {} |\n|---|{}",
            tally::COLUMNS.join(" | "),
            "--:|".repeat(tally::COLUMNS.len())
        )?;
        for (name, summary) in rows.iter().take(MOST_ROWS) {
            writeln!(out, "| {} | {} |", escaped(name), tally::cells(summary).join(" | "))?;
        }
        writeln!(out)?;
    }
    let (missed, mut written) = (page.missed(), 0);
    for (position, row) in missed.iter().enumerate() {
        let diff = Diff::of(&row.mutant).unified();
        let fence =
            "`".repeat(diff.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
        let entry = format!(
            "### {}\n\n{} `{}`\n\n{fence}diff\n{}{fence}\n",
            escaped(&row.mutant.place()),
            escaped(&sentence(row)),
            row.mutant.id,
            harmless(&diff)
        );
        written += entry.len();
        if written > MOST_MARKDOWN_BYTES && !page.whole {
            return writeln!(
                out,
                "… and {} more, shown by `mutengine report --verbose`.",
                missed.len() - position
            );
        }
        writeln!(out, "{entry}")?;
    }
    Ok(())
}

pub fn rst(out: &mut dyn Write, page: &Page<'_>) -> io::Result<()> {
    writeln!(
        out,
        "Mutation testing\n================\n\n**{}**\n\n{}\n",
        scores(&page.summary),
        counts(&page.summary)
    )?;
    if let Some(text) = page.incomplete() {
        writeln!(out, ".. warning:: {}\n", escaped(&text))?;
    }
    for (title, rows) in tally::tables(page.results).into_iter().rev() {
        writeln!(
            out,
            ".. list-table::\n   :header-rows: 1\n\n   * - {title}\n     - {}",
            tally::COLUMNS.join("\n     - ")
        )?;
        for (name, summary) in rows {
            // An escaped space is nothing, and keeps a name such as `1. a` from starting a list.
            writeln!(
                out,
                "   * - \\ {}\n     - {}",
                escaped(name),
                tally::cells(&summary).join("\n     - ")
            )?;
        }
        writeln!(out)?;
    }
    for row in page.missed() {
        let diff = harmless(&Diff::of(&row.mutant).unified())
            .replace(['\u{2028}', '\u{2029}'], " ")
            .replace('\n', "\n   ");
        writeln!(
            out,
            "``{}`` {}. {}\n\n::\n\n   {}\n",
            row.mutant.id,
            escaped(&row.mutant.place()),
            escaped(&sentence(row)),
            diff.trim_end()
        )?;
    }
    Ok(())
}
