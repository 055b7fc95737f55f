//! The built-in languages: their descriptions, grammars, runtimes and harnesses.

mod go;
mod java;
mod python;
mod recorded;
mod rust;

use std::sync::Arc;

use mutengine_engine::Result;
use mutengine_engine::harness::Harness;
use mutengine_engine::language::{Description, Language};
use mutengine_engine::query::QueryFile;

/// Embeds files of a folder, by their names.
macro_rules! files {
    ($folder:literal: $($name:literal),*) => {
        vec![$(($name, include_str!(concat!($folder, "/", $name)))),*]
    };
}

pub fn all() -> Result<Vec<Language>> {
    let recorder = files!("recorded": "record");
    let python = files!("python/runtime":
        "sitecustomize.py",
        "mutengine_pytest.py",
        "mutengine_pytest.dist-info/METADATA",
        "mutengine_pytest.dist-info/entry_points.txt",
        "mutengine_fork/__init__.py",
        "mutengine_fork/analysis.py",
        "mutengine_fork/board.py",
        "mutengine_fork/channel.py",
        "mutengine_fork/deadlock.py",
        "mutengine_fork/direct.py",
        "mutengine_fork/early.py",
        "mutengine_fork/guards.py",
        "mutengine_fork/late.py",
        "mutengine_fork/outsiders.py",
        "mutengine_fork/pages.py",
        "mutengine_fork/plugin.py",
        "mutengine_fork/project.py",
        "mutengine_fork/shared.py",
        "mutengine_fork/suite.py",
        "mutengine_fork/swap.py",
        "mutengine_fork/trial.py",
        "mutengine_fork/warmth.py",
        "mutengine_fork/zygote.py"
    );
    let java = files!("java/runtime":
        "bin/java",
        "bin/javac",
        "CompileServer.java",
        "Framework.java",
        "Junit4Framework.java",
        "MutengineSwitch.java",
        "PlatformFramework.java",
        "TestServer.java"
    );
    [
        built_in(include_str!("python/language.toml"), python, Some(Arc::new(python::Pytest))),
        built_in(
            include_str!("rust/language.toml"),
            [files!("rust/runtime": "switch.rs", "rustc-wrapper", "rustdoc"), recorder.clone()]
                .concat(),
            Some(Arc::new(rust::Cargo)),
        ),
        built_in(
            include_str!("go/language.toml"),
            [files!("go/runtime": "switch.go"), recorder].concat(),
            Some(Arc::new(go::GoTest)),
        ),
        built_in(include_str!("java/language.toml"), java, Some(Arc::new(java::Maven))),
        built_in(include_str!("javascript/language.toml"), files!("javascript": "switch.js"), None),
    ]
    .into_iter()
    .collect()
}

fn grammar(name: &str) -> Option<tree_sitter::Language> {
    Some(tree_sitter::Language::new(match name {
        "python" => tree_sitter_python::LANGUAGE,
        "rust" => tree_sitter_rust::LANGUAGE,
        "go" => tree_sitter_go::LANGUAGE,
        "java" => tree_sitter_java::LANGUAGE,
        "javascript" => tree_sitter_javascript::LANGUAGE,
        "typescript" => tree_sitter_typescript::LANGUAGE_TYPESCRIPT,
        "tsx" => tree_sitter_typescript::LANGUAGE_TSX,
        _ => return None,
    }))
}

fn built_in(
    description: &str,
    runtime: Vec<(&str, &str)>,
    harness: Option<Arc<dyn Harness>>,
) -> Result<Language> {
    let description = Description::parse("a built-in language.toml", description)?;
    let grammars = description
        .grammars
        .iter()
        .filter_map(|(name, extensions)| Some((extensions.clone(), grammar(name)?)))
        .collect();
    let is_own = |name: &str| {
        name.split_once('/')
            .is_some_and(|(folder, _)| description.queries.iter().any(|own| own == folder))
    };
    let queries = mutengine_queries::FILES.iter().filter(|(name, _)| is_own(name));
    let queries = queries
        .map(|(name, text)| QueryFile {
            name: format!("queries/{name}"),
            text: (*text).into(),
            built_in: true,
        })
        .collect();
    let runtime = runtime.into_iter().map(|(name, text)| (name.into(), text.into())).collect();
    Ok(Language { description, grammars, queries, runtime, harness })
}

/// The last part of a program's path.
fn program(word: &str) -> &str {
    word.rsplit('/').next().unwrap_or(word)
}

#[cfg(test)]
mod tests {
    use mutengine_engine::query::{Query, split};

    #[test]
    fn every_pattern_and_query_compiles_for_every_grammar() {
        let mut broken = Vec::new();
        for language in super::all().unwrap() {
            language.description.check_patterns().unwrap();
            assert_eq!(language.grammars.len(), language.description.grammars.len());
            let pieces: Vec<_> = language.queries.iter().flat_map(split).collect();
            for (_, grammar) in &language.grammars {
                if Query::compile(grammar, &pieces).is_err() {
                    let errors =
                        pieces.iter().filter_map(|piece| Query::compile(grammar, &[*piece]).err());
                    broken.extend(errors.map(|error| error.cause().to_owned()));
                }
            }
        }
        assert!(broken.is_empty(), "{}", broken.join("\n"));
    }
}
