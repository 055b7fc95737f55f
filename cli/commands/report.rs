//! `mutengine report`, and the ending that it shares with `run` and `merge`.

use clap::Args;
use mutengine_engine::accepted::{self, Accepted};
use mutengine_engine::config::Globs;
use mutengine_engine::error::unknown;
use mutengine_engine::store::Results;
use mutengine_engine::workspace::Setup;
use mutengine_engine::{Error, Result, gates};

use crate::api::stored;
use crate::arguments::{Files, Flags, Formats, Gates, Global};
use crate::report::Targets;
use crate::terminal::{RED, code, harmless, say, warn};

#[derive(Args)]
pub struct Report {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    gates: Gates,
    #[command(flatten)]
    formats: Formats,
}

impl Report {
    pub fn execute(self, global: &Global) -> Result<u8> {
        let setup = Flags::default()
            .and(&self.files)?
            .and(&self.gates)?
            .and(&self.formats)?
            .setup(global)?;
        let targets = Targets::new(&setup)?;
        let (_, mut results, accepted) = stored(&setup)?;
        narrow(&mut results, &self.files, &setup)?;
        conclude(&setup, &targets, &results, &accepted)
    }
}

fn narrow(results: &mut Results, files: &Files, setup: &Setup) -> Result<()> {
    if let Some(name) = files
        .project
        .iter()
        .find(|name| results.rows.iter().all(|row| *row.mutant.project != ***name))
    {
        return Err(unknown("project", name, results.rows.iter().map(|row| &*row.mutant.project)));
    }
    let globs = |patterns: &[String]| {
        Globs::new(patterns.to_vec()).map_err(|error| Error::usage(error, "correct the glob"))
    };
    let (include, exclude, paths) =
        (globs(&files.include)?, globs(&files.exclude)?, files.scope(setup)?.paths);
    let built_in = mutengine_languages::all()?;
    let languages: Vec<&str> = files
        .lang
        .iter()
        .map(|name| {
            built_in
                .iter()
                .find(|language| language.answers_to(name))
                .map_or(name.as_str(), |language| language.name())
        })
        .collect();
    let had_any = !results.rows.is_empty();
    results.rows.retain(|row| {
        let source = &row.mutant.source;
        (paths.is_empty() || paths.iter().any(|path| source.path.starts_with(path)))
            && (languages.is_empty() || languages.contains(&source.language.as_str()))
            && (files.project.is_empty()
                || files.project.iter().any(|name| **name == *row.mutant.project))
            && (include.is_empty() || include.matches(&source.path))
            && !exclude.matches(&source.path)
    });
    if had_any && results.rows.is_empty() {
        return Err(Error::usage(
            "the filters match no stored mutant",
            "check the paths, `--lang`, `--include` and `--exclude`",
        ));
    }
    Ok(())
}

/// Writes the reports and applies the gates. No gate passes on results with a hole in them.
pub fn conclude(
    setup: &Setup,
    targets: &Targets,
    results: &Results,
    accepted: &Accepted,
) -> Result<u8> {
    targets.write(&crate::report::Page::new(results, &setup.config))?;
    for (entry, why) in accepted.stale(results) {
        warn(&format!(
            "{}: the entry {} in {} is stale, since {why}; `mutengine accept --prune` removes it",
            accepted::FILE_NAME,
            entry.id,
            entry.file
        ));
    }
    if gates::mostly_timeouts(&results.summary()) {
        warn(
            "most mutants timed out; if the tests are merely slow, raise `--timeout` or `--timeout-factor`",
        );
    }
    if !targets.is_only_text() {
        results.gaps().iter().for_each(|gap| warn(&format!("incomplete: {gap}")));
    }
    let failures = gates::failures(&setup.config, results, accepted);
    for failure in &failures {
        say(format_args!("{RED}gate failed:{RED:#} {}", harmless(failure)));
    }
    Ok(if results.is_hollow() && gates::any_set(&setup.config) {
        code::INCOMPLETE
    } else if failures.is_empty() {
        code::DONE
    } else {
        code::GATE_FAILED
    })
}
