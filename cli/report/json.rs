//! Our own JSON, and its schema.

use std::io::{self, Write};
use std::sync::Arc;

use mutengine_engine::store::Row;
use mutengine_engine::verdict::{Status, Strategy, Summary};
use schemars::JsonSchema;
use serde::{Serialize, Serializer};

use super::{Page, tally};

/// What `mutengine run`, `list` and `report` print with `--format json`. Later versions may add fields.
#[derive(Serialize, JsonSchema)]
#[schemars(title = "mutengine report")]
struct Report<'a> {
    /// The version of this shape.
    schema: u32,
    /// Whether every mutant has a verdict. Always true for `list`.
    complete: bool,
    summary: &'a Summary,
    /// Why it is not complete.
    incomplete_because: &'a [String],
    projects: Vec<Project<'a>>,
    /// Only with `--full-matrix`.
    #[serde(skip_serializing_if = "Option::is_none")]
    matrix: Option<Matrix<'a>>,
    /// By file, position and id.
    #[serde(serialize_with = "each_mutant")]
    #[schemars(with = "Vec<Mutant>")]
    mutants: &'a [Row],
}

#[derive(Serialize, JsonSchema)]
struct Project<'a> {
    name: &'a str,
    summary: Summary,
}

#[derive(Serialize, JsonSchema)]
struct Matrix<'a> {
    /// Tests that kill no mutant.
    kill_nothing: Vec<&'a str>,
    /// Tests whose every kill another test makes too.
    kill_nothing_alone: Vec<&'a str>,
}

#[derive(Serialize, JsonSchema)]
struct Mutant<'a> {
    id: String,
    project: &'a str,
    language: &'a str,
    /// From the root, with forward slashes.
    file: &'a str,
    /// From 1.
    line: usize,
    /// From 1, in characters.
    column: usize,
    start_byte: usize,
    end_byte: usize,
    function: Option<&'a str>,
    operator: &'a str,
    original: &'a str,
    /// In the file's encoding and in place of `start_byte..end_byte`, it gives the mutant.
    replacement: &'a str,
    status: Status,
    reason: Option<&'a str>,
    #[schemars(with = "Vec<String>")]
    killed_by: &'a [Arc<str>],
    strategy: Option<Strategy>,
    reused: bool,
    /// The name of a declared bug.
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    /// Why the fast strategy left it to the plain one.
    #[serde(skip_serializing_if = "Option::is_none")]
    fallback: Option<&'a str>,
}

fn each_mutant<S: Serializer>(rows: &[Row], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(rows.iter().map(|Row { mutant, verdict }| Mutant {
        id: mutant.id.to_string(),
        project: &mutant.project,
        language: &mutant.source.language,
        file: mutant.source.path.as_str(),
        line: mutant.line(),
        column: mutant.column(),
        start_byte: mutant.source.byte_offset(mutant.range.start),
        end_byte: mutant.source.byte_offset(mutant.range.end),
        function: mutant.function.as_deref(),
        operator: &mutant.operator,
        original: mutant.original(),
        replacement: &mutant.replacement,
        status: verdict.status,
        reason: verdict.reason.as_deref(),
        killed_by: &verdict.killed_by,
        strategy: verdict.strategy,
        reused: verdict.reused,
        name: mutant.bug.as_deref(),
        fallback: verdict.fallback.as_deref(),
    }))
}

pub fn write(out: &mut dyn Write, page: &Page<'_>) -> io::Result<()> {
    let gaps = if page.is_listing { &[] } else { &page.gaps[..] };
    let projects = tally::by(page.results, |row| &row.mutant.project)
        .into_iter()
        .map(|(name, summary)| Project { name, summary })
        .collect();
    let matrix = tally::idle_tests(page.results)
        .map(|(kill_nothing, kill_nothing_alone)| Matrix { kill_nothing, kill_nothing_alone });
    super::write_json(
        out,
        &Report {
            schema: 1,
            complete: gaps.is_empty(),
            summary: &page.summary,
            incomplete_because: gaps,
            projects,
            matrix,
            mutants: &page.results.rows,
        },
    )
}

pub fn schema() -> schemars::Schema {
    schemars::generate::SchemaSettings::draft2020_12()
        .for_serialize()
        .into_generator()
        .into_root_schema_for::<Report<'_>>()
}
