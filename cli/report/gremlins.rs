//! The JSON of gremlins, with that tool's fields, statuses and formulas.

use std::collections::BTreeMap;
use std::io::{self, Write};

use mutengine_engine::mutant::Mutant;
use mutengine_engine::store::Row;
use mutengine_engine::verdict::Status;
use serde_json::{Value, json};

use super::{Page, write_json};

/// Its name for the mutation, and its key among the statistics. Others get our name in its style.
fn kind(mutant: &Mutant) -> (String, String) {
    let name = match &*mutant.operator {
        "arithmetic" => "ARITHMETIC_BASE",
        "relational"
            if mutant.original().starts_with(['<', '>'])
                && mutant.replacement.starts_with(&mutant.original()[..1]) =>
        {
            "CONDITIONALS_BOUNDARY"
        }
        "relational" => "CONDITIONALS_NEGATION",
        "increment" => "INCREMENT_DECREMENT",
        "unary" => "INVERT_NEGATIVES",
        "logical" => "INVERT_LOGICAL",
        "bitwise" => "INVERT_BITWISE",
        "loop-control" => "INVERT_LOOPCTRL",
        "plain-assign" => "REMOVE_SELF_ASSIGNMENTS",
        "compound-assign" if mutant.original().starts_with(['&', '|', '^', '<', '>']) => {
            "INVERT_BWASSIGN"
        }
        "compound-assign" => "INVERT_ASSIGNMENTS",
        other => other,
    };
    let name = name.to_uppercase().replace('-', "_");
    let key = name
        .to_lowercase()
        .replace("bwassign", "bitwise_assignments")
        .replace("loopctrl", "loop_ctrl");
    (name, key)
}

pub fn write(out: &mut dyn Write, page: &Page<'_>) -> io::Result<()> {
    let mutation = |Row { mutant, verdict }: &Row| {
        let status = match verdict.status {
            Status::Killed => "KILLED",
            Status::Timeout => "TIMED OUT",
            Status::Survived => "LIVED",
            Status::Uncovered => "NOT COVERED",
            Status::Unviable => "NOT VIABLE",
            Status::Pending => "RUNNABLE",
            _ => "SKIPPED",
        };
        json!({
            "type": kind(mutant).0,
            "status": status,
            "line": mutant.line(),
            "column": mutant.source.before(mutant.range.start).len() + 1,
        })
    };
    let files: Value = page
        .files()
        .map(|rows| {
            json!({
                "file_name": rows[0].mutant.source.path,
                "mutations": rows.iter().map(mutation).collect::<Value>(),
            })
        })
        .collect();
    let mut statistics = BTreeMap::<String, usize>::new();
    page.results
        .rows
        .iter()
        .for_each(|row| *statistics.entry(kind(&row.mutant).1).or_default() += 1);
    let (summary, info) = (&page.summary, &page.results.info);
    // Unlike ours, its formulas leave timeouts out.
    let share = |above: usize, below: usize| {
        if above == 0 { 0.0 } else { above as f64 * 100.0 / below as f64 }
    };
    let tested = summary.killed + summary.survived;
    let module = page.results.rows.first().map(|row| {
        info.modules.get(&*row.mutant.project).map_or(&*row.mutant.project, String::as_str)
    });
    write_json(
        out,
        &json!({
            "go_module": module.unwrap_or_default(),
            "files": files,
            "test_efficacy": share(summary.killed, tested),
            "mutations_coverage": share(tested, tested + summary.uncovered),
            "mutants_total": tested + summary.unviable,
            "mutants_killed": summary.killed,
            "mutants_lived": summary.survived,
            "mutants_not_viable": summary.unviable,
            "mutants_not_covered": summary.uncovered,
            "elapsed_time": info.seconds,
            "mutator_statistics": statistics,
            "complete": page.gaps.is_empty(),
        }),
    )
}
