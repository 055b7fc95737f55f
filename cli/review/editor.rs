//! Opens the user's editor at a line, and finds where a test is written.

use camino::{Utf8Path, Utf8PathBuf};
use mutengine_engine::source::words;
use mutengine_engine::store::Row;
use mutengine_engine::workspace::Setup;
use mutengine_engine::{Error, Result};

use crate::api::Workspace;

pub fn open(file: &Utf8Path, line: usize) -> Result<()> {
    let named = ["VISUAL", "EDITOR"]
        .into_iter()
        .filter_map(|name| std::env::var(name).ok())
        .find(|editor| !editor.trim().is_empty())
        .unwrap_or_else(|| "vi".into());
    let refuse = |cause: &dyn std::fmt::Display| {
        Error::usage(format!("cannot start the editor `{named}`: {cause}"), "set VISUAL or EDITOR")
    };
    let command = shell_words::split(&named).map_err(|error| refuse(&error))?;
    let (program, options) = command.split_first().ok_or_else(|| refuse(&"it is empty"))?;
    let place = match Utf8Path::new(program).file_name() {
        Some("code" | "codium" | "cursor") => vec!["--goto".into(), format!("{file}:{line}")],
        Some("subl" | "zed" | "hx") => vec![format!("{file}:{line}")],
        _ => vec![format!("+{line}"), file.to_string()],
    };
    std::process::Command::new(program)
        .args(options)
        .args(place)
        .status()
        .map(drop)
        .map_err(|error| refuse(&error))
}

/// The file and line of one of the mutant's tests: the file that has its function's name, and
/// whose path shares the most words with the test's whole name.
pub fn find_test(setup: &Setup, row: &Row, turn: usize) -> Result<(Utf8PathBuf, usize)> {
    let tests = &row.verdict.tests;
    let name = tests
        .get(turn % tests.len().max(1))
        .ok_or_else(|| Error::internal("No test is known to reach this mutant."))?;
    let parts: Vec<&str> = words(name.split(['[', '(']).next().unwrap_or(name)).collect();
    let workspace = Workspace::from_setup(setup.clone(), Default::default())?.inner;
    let is_kin = |path: &&Utf8Path| {
        workspace.languages.iter().any(|language| {
            language.name() == row.mutant.source.language && language.grammar_of(path).is_some()
        })
    };
    let candidate = |path: &Utf8Path| {
        let line = workspace
            .tree
            .text(path)
            .lines()
            .position(|line| words(line).any(|word| Some(&word) == parts.last()))?;
        Some((
            words(path.as_str()).filter(|word| parts.contains(word)).count(),
            setup.root.join(path),
            line + 1,
        ))
    };
    let best = workspace.tree.visible_files().filter(is_kin).filter_map(candidate).max();
    best.map(|(_, file, line)| (file, line))
        .ok_or_else(|| Error::internal(format!("Cannot find where {name} is written.")))
}
