//! Reads coverage.py's SQLite file, with its per-test contexts.

use std::sync::Arc;

use camino::Utf8Path;
use rusqlite::{Connection, OpenFlags};

use super::{Lines, Report};

pub(super) fn read(path: &Utf8Path) -> rusqlite::Result<Report> {
    let connection = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    let mut report = Report::new();
    for name in connection.prepare("SELECT path FROM file")?.query_map([], |row| row.get(0))? {
        report.insert(name?, Lines { only_hits: true, ..Lines::default() });
    }
    let joined = "JOIN file ON file.id = file_id JOIN context ON context.id = context_id";
    let mut note = |row: &rusqlite::Row<'_>, ran: &mut dyn Iterator<Item = usize>| {
        let (lines, context) = (report.entry(row.get(0)?).or_default(), row.get::<_, String>(1)?);
        // pytest-cov appends the phase, as in `test_a|run`.
        let test: Arc<str> = context.rsplit_once('|').map_or(&*context, |(test, _)| test).into();
        for line in ran {
            lines.note(line, true);
            if !test.is_empty() {
                lines.tests.entry(line).or_default().insert(test.clone());
            }
        }
        rusqlite::Result::Ok(())
    };
    let mut statement =
        connection.prepare(&format!("SELECT path, context, numbits FROM line_bits {joined}"))?;
    statement
        .query_map([], |row| {
            let bits: Vec<u8> = row.get(2)?;
            note(row, &mut (0..bits.len() * 8).filter(|line| bits[line / 8] >> (line % 8) & 1 == 1))
        })?
        .try_for_each(|noted| noted)?;
    // With branch coverage there are only arcs. A negative end is the entry or exit of a function.
    let mut statement =
        connection.prepare(&format!("SELECT path, context, fromno, tono FROM arc {joined}"))?;
    statement
        .query_map([], |row| {
            let ends: [i64; 2] = [row.get(2)?, row.get(3)?];
            note(row, &mut ends.into_iter().filter_map(|line| usize::try_from(line).ok()))
        })?
        .try_for_each(|noted| noted)?;
    Ok(report)
}
