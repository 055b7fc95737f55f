//! Filters sites by coverage files. A line that a file does not speak of is unknown, and is run.

mod database;
mod text;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use camino::{Utf8Path, Utf8PathBuf};

use crate::find::File;
use crate::mutant::Mutant;
use crate::tree::normalise;
use crate::verdict::Tests;
use crate::workspace::Workspace;
use crate::{Error, Result};

/// What coverage files say of one source file.
#[derive(Debug, Default, PartialEq)]
struct Lines {
    /// Whether each line ran.
    ran: BTreeMap<usize, bool>,
    /// The format lists only lines that ran, so a whole statement that is not listed did not.
    only_hits: bool,
    tests: BTreeMap<usize, BTreeSet<Arc<str>>>,
}

/// By the path that the coverage file gives.
type Report = BTreeMap<String, Lines>;

#[derive(Default)]
pub struct Coverage(HashMap<Utf8PathBuf, Lines>);

impl Lines {
    fn note(&mut self, line: usize, ran: bool) {
        *self.ran.entry(line).or_default() |= ran;
    }
}

impl Coverage {
    pub fn read(workspace: &Workspace) -> Result<Coverage> {
        let mut coverage = Coverage::default();
        for name in workspace.config.coverage.iter().filter(|_| !workspace.config.no_coverage) {
            let path = workspace.tree.root.join(name);
            let refuse = |cause: String| {
                Error::usage(
                    format!("cannot read the coverage file {path}: {cause}"),
                    "give coverage.py's database or JSON, LCOV, Cobertura or JaCoCo XML, or a Go profile",
                )
            };
            let content = crate::source::read_text(&path)?;
            let report = if content.starts_with("SQLite format 3") {
                database::read(&path).map_err(|error| error.to_string())
            } else {
                text::read(&content)
            }
            .map_err(refuse)?;
            let example = report
                .keys()
                .next()
                .map_or("no file".to_owned(), |name| format!("files such as {name}"));
            let mapped = map_to_sources(workspace, &path, report);
            if mapped.is_empty() {
                return Err(Error::usage(
                    format!("the coverage file {path} matches no source file: it names {example}"),
                    "measure coverage of this project's sources, and give that file",
                ));
            }
            for (source, lines) in mapped {
                let all = coverage.0.entry(source).or_default();
                lines.ran.into_iter().for_each(|(line, ran)| all.note(line, ran));
                all.only_hits |= lines.only_hits;
                all.tests.extend(lines.tests);
            }
        }
        Ok(coverage)
    }

    /// Whether the mutant's code is known never to have run.
    pub fn misses(&self, file: &File, mutant: &Mutant) -> bool {
        let Some(lines) = self.0.get(&file.source.path) else { return false };
        if lines.ran.range(mutant.lines()).any(|(_, ran)| *ran) {
            return false;
        }
        match file.shape.statement_at(&mutant.range) {
            Some(statement) => {
                let mut said = lines
                    .ran
                    .range(file.source.line(statement.start)..=file.source.line(statement.end - 1))
                    .peekable();
                (lines.only_hits || said.peek().is_some()) && said.all(|(_, ran)| !ran)
            }
            // A line outside any function may be a constant that is folded into code that does run.
            None => {
                file.shape.body_at(&mutant.range).is_some()
                    && lines.ran.contains_key(&mutant.line())
            }
        }
    }

    /// The tests that ran the mutant's line, where the file has per-test contexts.
    pub fn tests(&self, mutant: &Mutant) -> Option<Tests> {
        Some(self.0.get(&mutant.source.path)?.tests.get(&mutant.line())?.iter().cloned().collect())
    }
}

/// Pairs each named path with the source whose path ends most like it.
fn map_to_sources(
    workspace: &Workspace,
    file: &Utf8Path,
    report: Report,
) -> Vec<(Utf8PathBuf, Lines)> {
    let root = &workspace.tree.root;
    let mut by_name = HashMap::<_, Vec<_>>::new();
    for project in &workspace.projects {
        project.sources.iter().for_each(|source| {
            by_name.entry(source.file_name()).or_default().push((project, source))
        });
    }
    let mut best = HashMap::<&Utf8PathBuf, ((usize, usize), Lines)>::new();
    for (name, lines) in report {
        let named = normalise(Utf8Path::new(&name.replace('\\', "/")));
        let length = named.components().count();
        let mut scored: Vec<_> = by_name
            .get(&named.file_name())
            .into_iter()
            .flatten()
            .filter_map(|(project, source)| {
                let full = root.join(source);
                let shared = full
                    .components()
                    .rev()
                    .zip(named.components().rev())
                    .take_while(|(a, b)| a == b)
                    .count();
                let inside = source.components().count() - project.path.components().count();
                let near =
                    full.components().zip(file.components()).take_while(|(a, b)| a == b).count();
                (shared >= length.min(inside)).then_some((
                    (shared.min(source.components().count()), near, shared >= inside),
                    *source,
                ))
            })
            .collect();
        scored.sort();
        let Some((score, source)) = scored
            .pop()
            .filter(|(score, _)| scored.last().is_none_or(|(second, _)| second != score))
        else {
            continue;
        };
        let rank = (score.0, usize::MAX - length);
        if best.get(source).is_none_or(|(other, _)| rank > *other) {
            best.insert(source, (rank, lines));
        }
    }
    best.into_iter().map(|(source, (_, lines))| (source.clone(), lines)).collect()
}
