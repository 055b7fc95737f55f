//! Formats that mark lines in a code host: SARIF, GitLab's code quality and GitHub's commands.

use std::collections::BTreeSet;
use std::io::{self, Write};

use mutengine_engine::store::Row;
use mutengine_engine::verdict::Status;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::{Page, brief, change, sentence, utf16_position, write_json};

/// GitHub refuses a SARIF run with more results.
const MOST_SARIF_RESULTS: usize = 25_000;
const IN_URI: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

fn message(row: &Row) -> String {
    format!(
        "{} Change: {}. Re-test: mutengine run --only {}",
        brief(&sentence(row), 500),
        change(&row.mutant),
        row.mutant.id
    )
}

pub fn sarif(out: &mut dyn Write, page: &Page<'_>) -> io::Result<()> {
    let mut missed = page.missed();
    let cut = (missed.len() > MOST_SARIF_RESULTS).then(|| {
        format!("Only the first {MOST_SARIF_RESULTS} of {} findings are listed.", missed.len())
    });
    missed.truncate(MOST_SARIF_RESULTS);
    // Brackets would make a link, and braces a placeholder.
    let plain = |text: &str| json!({ "text": text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]").replace('{', "{{").replace('}', "}}") });
    let operators: BTreeSet<&str> = missed.iter().map(|row| &*row.mutant.operator).collect();
    let rule = |name: &&str| {
        let text = plain(&format!(
            "No test noticed that {}.",
            mutengine_operators::named(name)
                .map_or("the code was changed", |operator| operator.fault)
        ));
        json!({
            "id": name,
            "name": name,
            "shortDescription": text,
            "fullDescription": text,
            "help": plain("Write a test that fails with this change, or record it with `mutengine accept`."),
        })
    };
    let result = |row: &&Row| {
        let mutant = &row.mutant;
        let ((line, column), (end_line, end_column)) =
            (utf16_position(mutant, mutant.range.start), utf16_position(mutant, mutant.range.end));
        json!({
            "ruleId": mutant.operator,
            "level": if row.verdict.status == Status::Survived { "warning" } else { "note" },
            "message": plain(&message(row)),
            "locations": [{ "physicalLocation": {
                "artifactLocation": { "uri": utf8_percent_encode(mutant.source.path.as_str(), IN_URI).to_string(), "uriBaseId": "%SRCROOT%" },
                "region": { "startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column },
            } }],
            "partialFingerprints": { "primaryLocationLineHash": format!("{}:1", mutant.id), "mutengineId/v1": mutant.id.to_string() },
        })
    };
    let notifications: Vec<Value> = page
        .incomplete()
        .into_iter()
        .chain(cut)
        .map(|text| json!({ "level": "warning", "message": plain(&text) }))
        .collect();
    write_json(
        out,
        &json!({
            "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
            "version": "2.1.0",
            "runs": [{
                "tool": { "driver": { "name": "mutengine", "semanticVersion": env!("CARGO_PKG_VERSION"), "rules": operators.iter().map(rule).collect::<Value>() } },
                "columnKind": "utf16CodeUnits",
                "invocations": [{ "executionSuccessful": page.gaps.is_empty(), "toolExecutionNotifications": notifications }],
                "results": missed.iter().map(result).collect::<Value>(),
            }],
        }),
    )
}

pub fn gitlab(out: &mut dyn Write, page: &Page<'_>) -> io::Result<()> {
    let finding = |check: String,
                   description: String,
                   fingerprint: String,
                   severity: &str,
                   path: &str,
                   line: usize| {
        json!({
            "check_name": check,
            "description": description,
            "fingerprint": fingerprint,
            "severity": severity,
            "location": { "path": path, "lines": { "begin": line } },
        })
    };
    let missed = page.missed().into_iter().map(|row| {
        let severity = if row.verdict.status == Status::Survived { "major" } else { "minor" };
        finding(
            format!("mutengine/{}", row.mutant.operator),
            message(row),
            row.mutant.id.to_string(),
            severity,
            row.mutant.source.path.as_str(),
            row.mutant.line(),
        )
    });
    // The format is only a list of findings, so this has to be one.
    let first_file =
        page.results.rows.first().map_or("mutengine.toml", |row| row.mutant.source.path.as_str());
    let incomplete = page.incomplete().map(|text| {
        finding(
            "mutengine/incomplete".into(),
            text,
            "mutengine-incomplete".into(),
            "info",
            first_file,
            1,
        )
    });
    write_json(out, &missed.chain(incomplete).collect::<Value>())
}

pub fn github(out: &mut dyn Write, page: &Page<'_>) -> io::Result<()> {
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
    for row in page.missed() {
        let mutant = &row.mutant;
        let title = format!("Mutant {}: {}", row.verdict.status.name(), mutant.operator);
        writeln!(
            out,
            "::warning file={},line={},endLine={},col={},title={}::{}",
            property(mutant.source.path.as_str()),
            mutant.line(),
            mutant.lines().end(),
            mutant.column(),
            property(&title),
            data(&message(row))
        )?;
    }
    page.incomplete()
        .map_or(Ok(()), |text| writeln!(out, "::notice title=mutengine::{}", data(&text)))
}
