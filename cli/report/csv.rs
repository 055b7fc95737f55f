//! CSV: a row for each mutant, and with the matrix a column for each test.

use std::collections::HashSet;
use std::io::{self, Write};

use mutengine_engine::store::Row;

use super::{Page, tally};

const COLUMNS: [&str; 15] = [
    "id",
    "project",
    "language",
    "file",
    "line",
    "column",
    "function",
    "operator",
    "original",
    "replacement",
    "status",
    "reason",
    "killed_by",
    "strategy",
    "complete",
];

/// A spreadsheet would run a cell that starts like a formula.
fn as_text(cell: &str) -> String {
    if cell.starts_with(['\t', '\r']) || cell.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{cell}")
    } else {
        cell.to_owned()
    }
}

pub fn write(out: &mut dyn Write, page: &Page<'_>) -> io::Result<()> {
    let tests = if page.results.info.full_matrix {
        tally::all_tests(page.results)
    } else {
        Default::default()
    };
    let mut table = csv::Writer::from_writer(out);
    table.write_record(COLUMNS.iter().chain(&tests).map(|name| as_text(name)))?;
    let complete = (page.is_listing || page.gaps.is_empty()).to_string();
    for Row { mutant, verdict } in &page.results.rows {
        let [killers, reaching] = [&verdict.killed_by, &verdict.tests].map(|names| {
            names.iter().take(tests.len()).map(|name| &**name).collect::<HashSet<_>>()
        });
        // 1: it failed. 0: it ran the mutant and passed. Empty: it does not reach the mutant.
        let matrix = tests.iter().map(|test| {
            if killers.contains(test) {
                "1"
            } else if reaching.contains(test) {
                "0"
            } else {
                ""
            }
        });
        let (id, line, column, killed_by) = (
            mutant.id.to_string(),
            mutant.line().to_string(),
            mutant.column().to_string(),
            verdict.killed_by.join(" "),
        );
        let cells = [
            &*id,
            &mutant.project,
            &mutant.source.language,
            mutant.source.path.as_str(),
            &line,
            &column,
            mutant.function.as_deref().unwrap_or_default(),
            &mutant.operator,
            mutant.original(),
            &mutant.replacement,
            verdict.status.name(),
            verdict.reason.as_deref().unwrap_or_default(),
            &killed_by,
            verdict.strategy.map_or("", |strategy| strategy.name()),
            &complete,
        ];
        table.write_record(cells.into_iter().chain(matrix).map(as_text))?;
    }
    table.flush()
}
