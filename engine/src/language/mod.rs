//! A language as data: its `language.toml`, grammar, queries and runtime files.

mod custom;

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use camino::Utf8Path;
use regex::Regex;
use serde::Deserialize;

use crate::config::{Command, Globs};
use crate::harness::Harness;
use crate::query::QueryFile;
use crate::source::Source;
use crate::{Error, Result};

pub struct Language {
    pub description: Description,
    /// A grammar for each group of extensions.
    pub grammars: Vec<(Vec<String>, tree_sitter::Language)>,
    pub queries: Vec<QueryFile>,
    /// Files written to the `{runtime}` folder before anything runs.
    pub runtime: BTreeMap<String, String>,
    pub harness: Option<Arc<dyn Harness>>,
}

/// The keys of `language.toml`. `docs/languages.md` explains each one.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Description {
    pub name: String,
    pub aliases: Vec<String>,
    pub grammars: BTreeMap<String, Vec<String>>,
    pub queries: Vec<String>,
    pub markers: Vec<String>,
    pub workspace: Option<Pattern>,
    pub module: Option<Pattern>,
    pub comment: String,
    pub significant_comment: Option<Pattern>,
    pub coding: Option<Pattern>,
    pub generated: Option<Pattern>,
    pub skip_files: BTreeMap<String, Globs>,
    pub commands: Vec<DefaultCommand>,
    pub toolchain: Option<Command>,
    pub check: Option<Command>,
    pub path: Vec<String>,
    pub env: BTreeMap<String, String>,
    pub variables: Vec<String>,
    pub cache: Option<ToolCache>,
    pub build_output: Vec<String>,
    pub shared_build: Option<String>,
    pub linked: Vec<String>,
    pub stale: Option<String>,
    pub compiled: bool,
    pub fault: Option<String>,
    pub compile_error: Option<Pattern>,
    pub failed_test: Option<Pattern>,
    pub no_tests: Option<Pattern>,
    pub some_tests: Option<Pattern>,
    pub switch: Option<crate::switch::Rules>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DefaultCommand {
    /// A file that the project must have.
    pub when: Option<String>,
    pub command: Command,
}

/// A build cache that the toolchain keeps outside the project.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ToolCache {
    pub variable: String,
    /// Prints where the user's own cache may be, a folder a line, from which ours starts.
    pub locate: Command,
}

/// A regular expression that is compiled when first used, since most runs need few of them.
#[derive(Debug, Deserialize)]
#[serde(from = "String")]
pub struct Pattern(String, OnceLock<Option<Regex>>);

impl From<String> for Pattern {
    fn from(text: String) -> Pattern {
        Pattern(text, OnceLock::new())
    }
}

impl Pattern {
    fn regex(&self) -> Option<&Regex> {
        self.1.get_or_init(|| Regex::new(&self.0).ok()).as_ref()
    }

    pub fn captures<'t>(&self, text: &'t str) -> impl Iterator<Item = regex::Captures<'t>> {
        self.regex().into_iter().flat_map(move |regex| regex.captures_iter(text))
    }

    /// The first group that took part in each match.
    pub fn groups<'t>(&self, text: &'t str) -> impl Iterator<Item = &'t str> {
        self.captures(text)
            .filter_map(|found| Some(found.iter().skip(1).flatten().next()?.as_str()))
    }
}

/// Whether there is a pattern, and it matches.
pub fn matches(pattern: &Option<Pattern>, text: &str) -> bool {
    pattern.as_ref().and_then(Pattern::regex).is_some_and(|regex| regex.is_match(text))
}

impl Description {
    pub fn parse(origin: &str, text: &str) -> Result<Description> {
        toml::from_str(text).map_err(|error| {
            Error::usage(format!("{origin}: {error}"), "see docs/languages.md for the keys")
        })
    }

    /// Compiles every pattern now, to report a broken one.
    pub fn check_patterns(&self) -> Result<()> {
        let own = [
            &self.workspace,
            &self.module,
            &self.significant_comment,
            &self.coding,
            &self.generated,
            &self.compile_error,
            &self.failed_test,
            &self.no_tests,
            &self.some_tests,
        ];
        let switch = self
            .switch
            .iter()
            .flat_map(|rules| rules.diagnostics.iter().chain(&rules.denies_warnings));
        for pattern in own.into_iter().flatten().chain(switch) {
            Regex::new(&pattern.0).map_err(|error| {
                Error::usage(
                    format!("language {}: {error}", self.name),
                    "correct the regular expression",
                )
            })?;
        }
        Ok(())
    }
}

impl Language {
    pub fn name(&self) -> &str {
        &self.description.name
    }

    pub fn answers_to(&self, name: &str) -> bool {
        self.name() == name || self.description.aliases.iter().any(|alias| alias == name)
    }

    /// The index of the grammar for this file, if it is of this language.
    pub fn grammar_of(&self, path: &Utf8Path) -> Option<usize> {
        let extension = path.extension()?;
        self.grammars
            .iter()
            .position(|(extensions, _)| extensions.iter().any(|own| own == extension))
    }

    pub fn decode(&self, path: &Utf8Path, bytes: &[u8]) -> Source {
        let head = String::from_utf8_lossy(&bytes[..bytes.len().min(400)]);
        let declared =
            self.description.coding.as_ref().and_then(|coding| coding.groups(&head).next());
        Source::decode(path.to_owned(), self.name(), bytes, declared)
    }
}

/// Fills each `{name}` that `value` knows. Filled-in text is never read again, and other braces stay.
pub fn fill<S: AsRef<str>>(template: &str, value: impl Fn(&str) -> Option<S>) -> String {
    let mut pieces = template.split('{');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.split_once('}').and_then(|(name, rest)| Some((value(name)?, rest))) {
            Some((value, rest)) => text.extend([value.as_ref(), rest]),
            None => text.extend(["{", piece]),
        }
    }
    text
}
