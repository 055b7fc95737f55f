//! The report formats, and where each one goes.

mod annotations;
mod badge;
mod csv;
mod diff;
mod documents;
mod gremlins;
mod html;
mod json;
mod junit;
mod stryker;
mod tally;
pub mod text;

use std::io::{self, Write};

use camino::Utf8PathBuf;
use mutengine_engine::accepted::replace_file;
use mutengine_engine::config::Config;
use mutengine_engine::error::{Context, unknown};
use mutengine_engine::mutant::Mutant;
use mutengine_engine::store::{Results, Row};
use mutengine_engine::verdict::{Status, Summary};
use mutengine_engine::workspace::Setup;
use mutengine_engine::{Error, Result};

pub use diff::Diff;
pub use json::schema as json_schema;

use crate::terminal::{print, print_raw};

type Writer = fn(&mut dyn Write, &Page<'_>) -> io::Result<()>;

/// Each format's name, its usual file extension, and its writer.
const FORMATS: [(&str, &str, Writer); 13] = [
    ("text", "txt", text::write),
    ("json", "json", json::write),
    ("html", "html", html::write),
    ("stryker", "json", stryker::write),
    ("markdown", "md", documents::markdown),
    ("sarif", "sarif", annotations::sarif),
    ("gitlab", "json", annotations::gitlab),
    ("github", "txt", annotations::github),
    ("junit", "xml", junit::write),
    ("csv", "csv", csv::write),
    ("gremlins", "json", gremlins::write),
    ("rst", "rst", documents::rst),
    ("badge", "svg", badge::write),
];

/// What every format is written from.
pub struct Page<'a> {
    pub results: &'a Results,
    pub summary: Summary,
    /// Why the results are incomplete.
    pub gaps: Vec<String>,
    /// Whether long lists are shown whole.
    pub whole: bool,
    /// Whether nothing was run, and nothing was meant to be.
    pub is_listing: bool,
}

impl<'a> Page<'a> {
    pub fn new(results: &'a Results, config: &Config) -> Page<'a> {
        Page {
            results,
            summary: results.summary(),
            gaps: results.gaps(),
            whole: config.verbose,
            is_listing: false,
        }
    }

    /// The mutants that no test noticed, survivors before uncovered ones.
    fn missed(&self) -> Vec<&'a Row> {
        let mut rows: Vec<&Row> =
            self.results.rows.iter().filter(|row| row.verdict.status.missed()).collect();
        rows.sort_by_key(|row| (row.mutant.bug.is_none(), row.verdict.status));
        rows
    }

    fn files(&self) -> impl Iterator<Item = &'a [Row]> {
        self.results.rows.chunk_by(|a, b| a.mutant.source.path == b.mutant.source.path)
    }

    fn incomplete(&self) -> Option<String> {
        (!self.gaps.is_empty()).then(|| format!("Incomplete: {}.", self.gaps.join("; ")))
    }
}

/// The formats to write, each with its file or else to standard output.
pub struct Targets(Vec<(&'static str, Writer, Option<Utf8PathBuf>)>);

impl Targets {
    /// Checks the settings before any time is spent on a run.
    pub fn new(setup: &Setup) -> Result<Targets> {
        let is_flag = |key: &str| setup.layers.overrides.contains_key(key);
        // A format from the command line must not be written over a file meant for another.
        let outputs =
            if is_flag("format") && !is_flag("output") { &[] } else { &setup.config.output[..] };
        let by_extension = |output: &String| {
            FORMATS
                .iter()
                .find(|(_, extension, _)| output.ends_with(&format!(".{extension}")))
                .map_or("text", |(name, ..)| name)
        };
        let mut names: Vec<&str> =
            setup.config.format.iter().flat_map(|list| list.split(',')).collect();
        if names.is_empty() || is_flag("output") && !is_flag("format") {
            names = outputs.iter().map(by_extension).collect();
        }
        if outputs.len() > names.len() || names.len() > outputs.len() + 1 {
            return Err(Error::usage(
                format!("there are {} formats for {} output files", names.len(), outputs.len()),
                "give an `--output FILE` for each `--format` in turn; the last may go to standard output",
            ));
        }
        let mut targets = Vec::new();
        for (position, name) in names.into_iter().enumerate() {
            let (name, _, writer) = FORMATS
                .into_iter()
                .find(|(own, ..)| *own == name)
                .ok_or_else(|| unknown("format", name, FORMATS.map(|(own, ..)| own)))?;
            let file = outputs
                .get(position)
                .filter(|output| *output != "-")
                .map(|output| setup.root.join(output));
            if let Some(file) = file.as_ref().filter(|file| {
                file.is_dir()
                    || **file == setup.db()
                    || targets.iter().any(|(_, _, other): &(_, _, Option<Utf8PathBuf>)| {
                        other.as_ref() == Some(file)
                    })
            }) {
                return Err(Error::usage(
                    format!(
                        "cannot write a report to {file}: it is a folder, the store, or another report"
                    ),
                    "give `--output` a file of its own",
                ));
            }
            targets.push((name, writer, file));
        }
        if targets.iter().all(|(.., file)| file.is_some())
            && (targets.is_empty() || !setup.config.quiet)
        {
            targets.push(("text", text::write, None));
        }
        Ok(Targets(targets))
    }

    pub fn is_only_text(&self) -> bool {
        self.0.iter().all(|(name, ..)| *name == "text")
    }

    pub fn write(&self, page: &Page<'_>) -> Result<()> {
        for (name, writer, file) in &self.0 {
            let Some(file) = file else {
                if *name == "text" {
                    print(|out| writer(out, page))
                } else {
                    print_raw(|out| writer(out, page))
                }?;
                continue;
            };
            let mut bytes = Vec::new();
            writer(&mut bytes, page)
                .and_then(|()| std::fs::create_dir_all(file.parent().unwrap_or(file)))
                .doing("write", file)?;
            let bytes = if *name == "text" {
                anstream::adapter::strip_bytes(&bytes).into_vec()
            } else {
                bytes
            };
            // A device or a pipe, such as /dev/stdout, cannot be replaced.
            if file.exists() && !file.is_file() {
                std::fs::write(file, bytes).doing("write", file)
            } else {
                replace_file(file, &bytes)
            }?;
        }
        Ok(())
    }
}

/// Text on one line, cut to a length.
pub fn brief(text: &str, length: usize) -> String {
    let mut chars =
        text.split_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars())).skip(1);
    let head: String = chars.by_ref().take(length).collect();
    if chars.next().is_some() { head + "…" } else { head }
}

pub fn change(mutant: &Mutant) -> String {
    let replacement = Some(brief(&mutant.replacement, 40)).filter(|text| !text.is_empty());
    format!("{} → {}", brief(mutant.original(), 40), replacement.as_deref().unwrap_or("(nothing)"))
}

/// One plain sentence on the verdict.
pub fn sentence(row: &Row) -> String {
    let mutant = &row.mutant;
    let place =
        mutant.function.as_ref().map(|function| format!(" in {function}")).unwrap_or_default();
    let fault = match (&mutant.bug, mutengine_operators::named(&mutant.operator)) {
        (Some(name), _) => format!("the declared bug \"{name}\" was switched on"),
        (None, Some(operator)) => operator.fault.to_owned(),
        (None, None) => format!("the operator {} changed the code", mutant.operator),
    };
    let reason =
        row.verdict.reason.as_ref().map(|reason| format!(" ({reason})")).unwrap_or_default();
    match row.verdict.status {
        Status::Survived => format!("No test noticed that {fault}{place}."),
        Status::Uncovered => {
            format!("No test runs this code{reason}, so none would notice that {fault}{place}.")
        }
        Status::Killed => format!("A test noticed that {fault}{place}{reason}."),
        Status::Timeout => format!("The tests did not end when {fault}{place}."),
        Status::Unviable => format!("The code does not compile when {fault}{place}."),
        status => format!("It is {}{reason}: {fault}{place}.", status.name()),
    }
}

/// Rounded down, so that 100% means all.
fn percent(value: Option<f64>) -> String {
    value.map_or("n/a".into(), |value| format!("{:.1}%", (value * 10.0 + 1e-9).floor() / 10.0))
}

/// The counts that are not zero.
fn counts(summary: &Summary) -> String {
    let parts: Vec<String> = Status::ALL
        .into_iter()
        .filter(|&status| summary.count(status) > 0)
        .map(|status| format!("{} {}", summary.count(status), status.name()))
        .collect();
    format!(
        "{} mutants{}{}",
        summary.total,
        if parts.is_empty() { "" } else { ": " },
        parts.join(", ")
    )
}

fn scores(summary: &Summary) -> String {
    format!(
        "Score {}, efficacy {}, coverage {}",
        percent(summary.score),
        percent(summary.efficacy),
        percent(summary.coverage)
    )
}

/// Line and column from 1, with columns in UTF-16 units, as JavaScript and SARIF count them.
fn utf16_position(mutant: &Mutant, offset: usize) -> (usize, usize) {
    (mutant.source.line(offset), mutant.source.before(offset).encode_utf16().count() + 1)
}

fn write_json(out: &mut dyn Write, value: &impl serde::Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}
