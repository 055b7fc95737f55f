//! Asks the user's `filter-command` which mutants to skip.

use std::collections::HashMap;
use std::io::{BufWriter, Write};
use std::process::{Command, Stdio};

use crate::mutant::Mutant;
use crate::workspace::Workspace;
use crate::{Error, Result, parallel};

pub fn apply(workspace: &Workspace, mutants: &mut [Mutant]) -> Result<()> {
    let Some(command) = &workspace.config.filter_command else { return Ok(()) };
    let refuse = |cause: String| {
        Error::usage(
            format!("the filter-command `{command}` {cause}"),
            "it must read JSON lines, print one id a line with an optional reason, and exit with 0",
        )
    };
    let argv = command.argv();
    let (program, arguments) = argv.split_first().ok_or_else(|| refuse("is empty".into()))?;
    let started = Command::new(program)
        .args(arguments)
        .current_dir(&workspace.tree.root)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn();
    let mut child = started.map_err(|error| refuse(format!("cannot be started: {error}")))?;
    let (input, asked) = (child.stdin.take(), &*mutants);
    // A filter may stop reading early; its exit code tells whether that was a failure.
    let feed = move || {
        input.map(BufWriter::new).map(|mut input| {
            asked
                .iter()
                .filter(|mutant| mutant.skip.is_none())
                .try_for_each(|mutant| writeln!(input, "{}", describe(mutant)))
        })
    };
    let (_, output) = parallel::both(feed, || child.wait_with_output());
    let output = output.map_err(|error| refuse(format!("failed: {error}")))?;
    if !output.status.success() {
        return Err(refuse(format!(
            "failed with {}:\n{}",
            output.status,
            String::from_utf8_lossy(&output.stderr).trim()
        )));
    }
    let mut by_id: HashMap<String, &mut Mutant> =
        mutants.iter_mut().map(|mutant| (mutant.id.to_string(), mutant)).collect();
    for line in String::from_utf8_lossy(&output.stdout)
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
    {
        let object = serde_json::from_str::<serde_json::Value>(line).unwrap_or_default();
        let as_object = object["id"]
            .as_str()
            .or(object.as_str())
            .map(|id| (id, object["reason"].as_str().unwrap_or_default()));
        let (id, reason) = as_object.or(line.split_once(char::is_whitespace)).unwrap_or((line, ""));
        let mutant = by_id.get_mut(id).ok_or_else(|| {
            refuse(format!("printed `{line}`, which does not start with a mutant's id"))
        })?;
        if mutant.bug.is_none() {
            mutant.skip = Some(if reason.is_empty() {
                "filter-command".into()
            } else {
                format!("filter-command: {}", reason.trim()).into()
            });
        }
    }
    Ok(())
}

fn describe(mutant: &Mutant) -> serde_json::Value {
    let source = &mutant.source;
    serde_json::json!({
        "id": mutant.id.to_string(), "project": mutant.project, "language": source.language, "file": source.path,
        "line": mutant.line(), "column": mutant.column(),
        "start_byte": source.byte_offset(mutant.range.start), "end_byte": source.byte_offset(mutant.range.end),
        "function": mutant.function, "operator": mutant.operator,
        "original": mutant.original(), "replacement": mutant.replacement,
    })
}
