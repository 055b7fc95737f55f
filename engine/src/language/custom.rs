//! Loads a language that the config adds: its description, queries and compiled grammar.

use std::collections::BTreeMap;

use camino::Utf8Path;

use super::{DefaultCommand, Description, Language};
use crate::config::CustomLanguage;
use crate::query::QueryFile;
use crate::source::read_text;
use crate::{Error, Result};

impl Language {
    /// Loads a `[[language]]` entry of the config. This runs the grammar's native code.
    pub fn custom(root: &Utf8Path, entry: &CustomLanguage) -> Result<Language> {
        let folder = root.join(&entry.queries);
        let file = folder.join("language.toml");
        let mut description = if file.exists() {
            Description::parse(file.as_str(), &read_text(&file)?)?
        } else {
            Description::default()
        };
        description.name = entry.name.clone();
        description.commands.splice(
            0..0,
            entry.test_command.clone().map(|command| DefaultCommand { when: None, command }),
        );
        description.check_patterns()?;
        let mut runtime = BTreeMap::new();
        if let Some(name) = description.switch.as_ref().and_then(|rules| rules.runtime.clone()) {
            runtime.insert(name.clone(), read_text(&folder.join(name))?);
        }
        let symbol = entry
            .symbol
            .clone()
            .unwrap_or_else(|| format!("tree_sitter_{}", entry.name.replace('-', "_")));
        let grammar = load_grammar(&root.join(&entry.grammar), &symbol)?;
        let extensions = entry
            .extensions
            .iter()
            .map(|extension| extension.trim_start_matches('.').to_owned())
            .collect();
        Ok(Language {
            description,
            grammars: vec![(extensions, grammar)],
            queries: QueryFile::read_folder(&folder)?,
            runtime,
            harness: None,
        })
    }
}

fn load_grammar(path: &Utf8Path, symbol: &str) -> Result<tree_sitter::Language> {
    let refuse = |cause: &dyn std::fmt::Display, fix: &str| {
        Error::usage(format!("cannot load the grammar {path}: {cause}"), fix)
    };
    // SAFETY: the user named this library as a tree-sitter grammar, and the docs say that it is trusted.
    let library = unsafe { libloading::Library::new(path.as_str()) }
        .map_err(|error| refuse(&error, "build it with `cc -shared -fPIC -I src src/*.c`"))?;
    // Trees point into the library, so it stays loaded.
    let library = Box::leak(Box::new(library));
    // SAFETY: every grammar's entry point has this signature.
    let entry =
        unsafe { library.get::<unsafe extern "C" fn() -> *const ()>(symbol) }.map_err(|_| {
            refuse(
                &format!("it has no function `{symbol}`"),
                "set `symbol` to the grammar's entry point",
            )
        })?;
    // SAFETY: as above.
    let grammar =
        tree_sitter::Language::new(unsafe { tree_sitter_language::LanguageFn::from_raw(*entry) });
    let (oldest, newest) =
        (tree_sitter::MIN_COMPATIBLE_LANGUAGE_VERSION, tree_sitter::LANGUAGE_VERSION);
    if !(oldest..=newest).contains(&grammar.abi_version()) {
        return Err(refuse(
            &format!(
                "its ABI version is {}, and mutengine reads {oldest} to {newest}",
                grammar.abi_version()
            ),
            &format!("generate it again with `tree-sitter generate --abi {newest}`"),
        ));
    }
    Ok(grammar)
}
