//! SARIF, within the limits of GitHub's code scanning.

use std::collections::BTreeSet;
use std::io::{self, Write};

use mutengine_engine::store::Row;
use mutengine_engine::verdict::Status;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::{Page, finding, utf16_position, write_json};

/// GitHub refuses a run with more.
const MOST_RESULTS: usize = 25_000;
const IN_URI: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

pub fn write(out: &mut dyn Write, page: &Page<'_>) -> io::Result<()> {
    let mut missed = page.missed();
    let cut = (missed.len() > MOST_RESULTS)
        .then(|| format!("Only the first {MOST_RESULTS} of {} findings are listed.", missed.len()));
    missed.truncate(MOST_RESULTS);
    let operators: BTreeSet<&str> = missed.iter().map(|row| &*row.mutant.operator).collect();
    let warning = |text: String| json!({ "level": "warning", "message": message(&text) });
    let warnings: Value = page.incomplete().into_iter().chain(cut).map(warning).collect();
    let run = json!({
        "tool": { "driver": {
            "name": "mutengine",
            "semanticVersion": env!("CARGO_PKG_VERSION"),
            "rules": operators.into_iter().map(rule).collect::<Value>(),
        } },
        "columnKind": "utf16CodeUnits",
        "invocations": [{
            "executionSuccessful": page.gaps.is_empty(),
            "toolExecutionNotifications": warnings,
        }],
        "results": missed.into_iter().map(result).collect::<Value>(),
    });
    let schema = "https://json.schemastore.org/sarif-2.1.0.json";
    write_json(out, &json!({ "$schema": schema, "version": "2.1.0", "runs": [run] }))
}

/// Brackets would make a link, and braces a placeholder.
fn message(text: &str) -> Value {
    let unlinked = text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    json!({ "text": unlinked.replace('{', "{{").replace('}', "}}") })
}

fn rule(name: &str) -> Value {
    let fault = mutengine_operators::named(name).map_or("the code was changed", |own| own.fault);
    let description = message(&format!("No test noticed that {fault}."));
    let help = "Write a test that fails with this change, or record it with `mutengine accept`.";
    json!({
        "id": name,
        "name": name,
        "shortDescription": description,
        "fullDescription": description,
        "help": message(help),
    })
}

fn result(row: &Row) -> Value {
    let mutant = &row.mutant;
    let (line, column) = utf16_position(mutant, mutant.range.start);
    let (end_line, end_column) = utf16_position(mutant, mutant.range.end);
    let uri = utf8_percent_encode(mutant.source.path.as_str(), IN_URI).to_string();
    json!({
        "ruleId": mutant.operator,
        "level": if row.verdict.status == Status::Survived { "warning" } else { "note" },
        "message": message(&finding(row)),
        "locations": [{ "physicalLocation": {
            "artifactLocation": { "uri": uri, "uriBaseId": "%SRCROOT%" },
            "region": {
                "startLine": line,
                "startColumn": column,
                "endLine": end_line,
                "endColumn": end_column,
            },
        } }],
        "partialFingerprints": {
            "primaryLocationLineHash": format!("{}:1", mutant.id),
            "mutengineId/v1": mutant.id.to_string(),
        },
    })
}
