//! Turns one source file into its mutants.

mod bugs;
mod choice;
mod comments;
mod edits;
mod outline;
mod shape;
mod skips;

use std::collections::HashMap;
use std::sync::Arc;

use crate::config::Config;
use crate::language::matches;
use crate::limits;
use crate::mutant::{Id, Mutant};
use crate::project::Project;
use crate::query::{Piece, Query, QueryFile, split};
use crate::source::Source;
use crate::{Error, Result};

pub use choice::Choice;
use outline::Outline;
pub use shape::Shape;
pub use skips::UserRules;

/// A parsed file.
pub struct File {
    pub source: Arc<Source>,
    pub shape: Shape,
}

pub struct Found {
    pub file: Arc<File>,
    pub mutants: Vec<Mutant>,
    pub warnings: Vec<String>,
}

/// The query files of a language, with the user's after the built-in ones.
pub fn query_files(
    root: &camino::Utf8Path,
    config: &Config,
    language: &crate::language::Language,
) -> Result<Vec<QueryFile>> {
    let mut files = language.queries.clone();
    for folder in config.query_dirs.iter().map(|folder| root.join(folder)) {
        if !folder.is_dir() {
            return Err(Error::usage(
                format!("`query-dirs` names {folder}, which is not a folder"),
                "give its path from the root",
            ));
        }
        if folder.join(language.name()).is_dir() {
            files.extend(QueryFile::read_folder(&folder.join(language.name()))?);
        }
    }
    Ok(files)
}

/// Compiles the patterns that this choice of operators and rules needs.
pub fn compile(
    grammar: &tree_sitter::Language,
    files: &[QueryFile],
    choice: &Choice,
    config: &Config,
) -> Result<Query> {
    let all: Vec<Piece<'_>> =
        files.iter().filter(|file| !crate::switch::is_switch_file(file)).flat_map(split).collect();
    let name = |piece: &Piece<'_>| {
        piece.property("operator").or(piece.property("rule")).map(str::to_owned)
    };
    let overridden: Vec<String> =
        all.iter().filter(|piece| piece.property("override").is_some()).filter_map(name).collect();
    let is_wanted = |piece: &&Piece<'_>| {
        let replaced =
            piece.file.built_in && name(piece).is_some_and(|name| overridden.contains(&name));
        let chosen = piece
            .property("operator")
            .is_none_or(|operator| choice.takes(operator, piece.property("preset")));
        let chosen = chosen && !(config.coverage.is_empty() && piece.text.contains("@statement"));
        // The user's patterns are always compiled, so that a broken one is always reported.
        !piece.file.built_in
            || !replaced
                && chosen
                && piece.property("rule").is_none_or(|rule| config.rule_is_on(rule))
    };
    Query::compile(grammar, &all.iter().filter(is_wanted).copied().collect::<Vec<_>>())
}

pub struct Finder<'a> {
    pub project: &'a Project,
    pub query: &'a Query,
    pub choice: &'a Choice,
    pub rules: &'a UserRules,
    pub config: &'a Config,
}

/// A change to the text, before it has an id.
struct Edit {
    range: std::ops::Range<usize>,
    replacement: String,
    operator: Arc<str>,
    bug: Option<Arc<str>>,
}

impl Finder<'_> {
    pub fn find(&self, source: Source) -> Result<Found> {
        let source = Arc::new(source);
        let path = &source.path;
        let description = &self.project.language.description;
        let too_much = |what: String| {
            Error::usage(
                format!("{path} {what}"),
                format!("leave it out with `--exclude {}`", shell_words::quote(path.as_str())),
            )
        };
        let tree = self
            .query
            .parse(&source.text, None)
            .ok_or_else(|| Error::internal(format!("cannot parse {path}")))?;
        let unreadable = outline::unreadable(&tree).ok_or_else(|| {
            too_much(format!("is nested deeper than the limit of {} levels", limits::NESTING))
        })?;
        let mut warnings = Vec::new();
        if let Some(first) = unreadable.first() {
            warnings.push(format!(
                "{path}:{}: the grammar cannot read this syntax, so that part is not mutated",
                source.line(first.start)
            ));
        }
        let found = self.query.matches(&tree, &source.text);
        let outline = Outline::read(&found);
        let mut edits = bugs::declared(&source, &found, self.rules, self.config)?;
        edits.extend(edits::collect(self, &source, &tree, &found, &outline).into_iter().filter(
            |edit| {
                !unreadable
                    .iter()
                    .any(|bad| bad.start <= edit.range.end && edit.range.start <= bad.end)
            },
        ));
        if edits.len() > limits::MUTANTS_PER_FILE {
            return Err(too_much(format!(
                "has {} mutants, above the limit of {} for one file",
                edits.len(),
                limits::MUTANTS_PER_FILE
            )));
        }
        let mut mutants = self.identify(&source, edits::distinct(&source.text, edits), &outline);
        let head = source
            .text
            .char_indices()
            .nth(2000)
            .map_or(&source.text[..], |(at, _)| &source.text[..at]);
        let mut regions = skips::regions(&source, &found, self.rules, self.config);
        if self.config.rule_is_on("generated") && matches(&description.generated, head) {
            regions.insert(0, skips::Region::new(0..source.text.len(), "generated"));
        }
        regions.splice(0..0, comments::regions(&source, &found, self.choice, &mut warnings));
        skips::apply(&regions, &mut mutants, self.choice, &mut warnings);
        let shape = Shape::read(&source, &tree, &found, &outline, description);
        Ok(Found { file: Arc::new(File { source: source.clone(), shape }), mutants, warnings })
    }

    fn identify(
        &self,
        source: &Arc<Source>,
        edits: Vec<Edit>,
        outline: &Outline<'_>,
    ) -> Vec<Mutant> {
        let mut seen = HashMap::<Id, u32>::new();
        let mutants = edits.into_iter().map(|edit| {
            let function = outline.name_at(&edit.range);
            // White space is left out, so that indenting or converting line ends keeps the id.
            let squeezed = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
            let first = Id::of(&[
                source.path.as_str(),
                function.as_deref().unwrap_or_default(),
                &edit.operator,
                &squeezed(&source.text[edit.range.clone()]),
                &squeezed(&edit.replacement),
            ]);
            let ordinal = seen.entry(first).and_modify(|count| *count += 1).or_default();
            let id = if *ordinal == 0 {
                first
            } else {
                Id::of(&[&first.to_string(), &ordinal.to_string()])
            };
            Mutant {
                id,
                project: self.project.name.clone(),
                source: source.clone(),
                range: edit.range,
                replacement: edit.replacement.into(),
                operator: edit.operator,
                function,
                bug: edit.bug,
                skip: None,
            }
        });
        let mut mutants: Vec<Mutant> = mutants.collect();
        mutants.sort_by_key(|mutant| (mutant.range.start, mutant.id));
        mutants
    }
}
