//! The report formats, and the page from which they are written.

mod annotations;
mod badge;
mod csv;
mod diff;
mod documents;
mod gremlins;
mod html;
mod json;
mod junit;
mod phrases;
mod sarif;
mod stryker;
mod tally;
mod targets;
pub mod text;

use std::io::{self, Write};

use mutengine_engine::config::Config;
use mutengine_engine::mutant::Mutant;
use mutengine_engine::store::{Results, Row};
use mutengine_engine::verdict::Summary;

pub use diff::Diff;
pub use json::schema as json_schema;
pub use phrases::{brief, change, sentence};
use phrases::{counts, finding, percent, scores};
pub use targets::Targets;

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

/// Line and column from 1, with columns in UTF-16 units, as JavaScript and SARIF count them.
fn utf16_position(mutant: &Mutant, offset: usize) -> (usize, usize) {
    (mutant.source.line(offset), mutant.source.before(offset).encode_utf16().count() + 1)
}

fn write_json(out: &mut dyn Write, value: &impl serde::Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}
