//! The mutation-testing-report-schema, which Stryker's viewer and dashboard read.

use std::collections::HashMap;
use std::io::{self, Write};
use std::sync::Arc;

use mutengine_engine::store::Row;
use mutengine_engine::verdict::Status;
use serde_json::{Map, Value, json};

use super::{Page, sentence, tally, utf16_position};

pub fn write(out: &mut dyn Write, page: &Page<'_>) -> io::Result<()> {
    let tests = tally::all_tests(page.results);
    let numbers: HashMap<&str, String> =
        tests.iter().zip(0..).map(|(name, number)| (*name, format!("{number}"))).collect();
    let numbered =
        |names: &[Arc<str>]| names.iter().map(|name| numbers[&**name].as_str()).collect::<Value>();
    let mutant = |row: &Row| {
        let Row { mutant, verdict } = row;
        let [start, end] = [mutant.range.start, mutant.range.end]
            .map(|offset| utf16_position(mutant, offset))
            .map(|(line, column)| json!({ "line": line, "column": column }));
        let status = match verdict.status {
            Status::Killed => "Killed",
            Status::Timeout => "Timeout",
            Status::Survived => "Survived",
            Status::Uncovered => "NoCoverage",
            Status::Unviable => "CompileError",
            Status::Error => "RuntimeError",
            Status::Pending => "Pending",
            _ => "Ignored",
        };
        json!({
            "id": mutant.id.to_string(),
            "mutatorName": mutant.operator,
            "replacement": mutant.replacement,
            "location": { "start": start, "end": end },
            "status": status,
            "statusReason": sentence(row),
            "killedBy": numbered(&verdict.killed_by),
            "coveredBy": numbered(&verdict.tests),
        })
    };
    let file = |rows: &[Row]| {
        let source = &rows[0].mutant.source;
        (
            source.path.to_string(),
            json!({
                "language": source.language,
                "source": source.text.trim_start_matches('\u{feff}'),
                "mutants": rows.iter().map(mutant).collect::<Value>(),
            }),
        )
    };
    let definitions: Value =
        tests.iter().map(|name| json!({ "id": numbers[name], "name": name })).collect();
    let report = json!({
        "schemaVersion": "2",
        "thresholds": { "high": 80, "low": 60 },
        "framework": { "name": "mutengine", "version": env!("CARGO_PKG_VERSION") },
        "config": { "complete": page.gaps.is_empty(), "incompleteBecause": page.gaps },
        "files": page.files().map(file).collect::<Map<_, _>>(),
        "testFiles": { "": { "tests": definitions } },
    });
    writeln!(out, "{report}")
}
