//! Formats that mark lines in a code host: GitLab's code quality and GitHub's commands.

use std::io::{self, Write};

use mutengine_engine::verdict::Status;
use serde_json::{Value, json};

use super::{Page, finding, write_json};

pub fn gitlab(out: &mut dyn Write, page: &Page<'_>) -> io::Result<()> {
    let missed = page.missed().into_iter().map(|row| {
        let mutant = &row.mutant;
        json!({
            "check_name": format!("mutengine/{}", mutant.operator),
            "description": finding(row),
            "fingerprint": mutant.id.to_string(),
            "severity": if row.verdict.status == Status::Survived { "major" } else { "minor" },
            "location": { "path": mutant.source.path, "lines": { "begin": mutant.line() } },
        })
    });
    // The format is only a list of findings, so this has to be one.
    let first_file =
        page.results.rows.first().map_or("mutengine.toml", |row| row.mutant.source.path.as_str());
    let incomplete = page.incomplete().map(|text| {
        json!({
            "check_name": "mutengine/incomplete",
            "description": text,
            "fingerprint": "mutengine-incomplete",
            "severity": "info",
            "location": { "path": first_file, "lines": { "begin": 1 } },
        })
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
            data(&finding(row))
        )?;
    }
    page.incomplete()
        .map_or(Ok(()), |text| writeln!(out, "::notice title=mutengine::{}", data(&text)))
}
