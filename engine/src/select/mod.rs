//! Chooses the projects, files and mutants of a run.

mod changes;
mod filter_command;
pub mod git;
mod thin;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use camino::{Utf8Path, Utf8PathBuf};

use crate::coverage::Coverage;
use crate::error::{Context, unknown};
use crate::event::{Event, Listener};
use crate::find::{self, Choice, File, Finder, UserRules};
use crate::mutant::{Id, Mutant, combine};
use crate::project::Project;
use crate::query::split;
use crate::tree::{Entry, normalise};
use crate::verdict::{Status, Verdict};
use crate::workspace::Workspace;
use crate::{Error, Result, limits, parallel};

pub use changes::Changes;
pub use thin::{lot, most_telling_first};

/// What the command line names beside the settings.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// Files and folders, from the root.
    pub paths: Vec<Utf8PathBuf>,
    pub projects: Vec<String>,
    /// Mutants to take beside those on changed lines, and their files.
    pub also: HashMap<Id, Utf8PathBuf>,
}

pub struct Plan {
    /// Sorted by path.
    pub files: Vec<Arc<File>>,
    /// In [`Mutant::order`].
    pub mutants: Vec<Mutant>,
    pub coverage: Coverage,
    /// Every id found in `files`, before any was left out.
    pub found: HashSet<Id>,
    /// A hash of the mutants of all shards.
    pub identity: u64,
}

impl Plan {
    /// What is known of a mutant with nothing run.
    pub fn foregone(&self, mutant: &Mutant) -> Option<Verdict> {
        if let Some(rule) = &mutant.skip {
            return Some(Verdict::because(Status::Skipped, rule.clone()));
        }
        let file = &self.files[self
            .files
            .partition_point(|file| file.source.path.as_str() < mutant.source.path.as_str())];
        (mutant.bug.is_none() && self.coverage.misses(file, mutant))
            .then(|| Verdict::because(Status::Uncovered, "coverage file"))
    }
}

pub fn projects<'w>(workspace: &'w Workspace, names: &[String]) -> Result<Vec<&'w Project>> {
    let (all, config) = (&workspace.projects, &workspace.config);
    if let Some(name) = names.iter().find(|name| all.iter().all(|project| *project.name != **name))
    {
        return Err(unknown("project", name, all.iter().map(|project| &*project.name)));
    }
    let in_language = |project: &Project| {
        config.lang.is_empty()
            || config.lang.iter().any(|name| project.language.answers_to(&name.to_lowercase()))
    };
    let chosen: Vec<&Project> = all
        .iter()
        .filter(|project| {
            in_language(project)
                && (names.is_empty() || names.iter().any(|name| **name == *project.name))
        })
        .collect();
    if chosen.is_empty() {
        let what = if config.lang.is_empty() {
            String::new()
        } else {
            format!(" in {}", config.lang.join(" or "))
        };
        return Err(Error::usage(
            format!("found no source to mutate{what} under {}", workspace.tree.root),
            "start in the project's folder, or name it with `-C DIR`; `mutengine doctor` shows what is found",
        ));
    }
    Ok(chosen)
}

/// The files of each project that the paths and globs let through.
fn files<'w>(
    workspace: &'w Workspace,
    scope: &Scope,
) -> Result<Vec<(&'w Project, Vec<&'w Utf8Path>)>> {
    let config = &workspace.config;
    let of_project = |project: &'w Project| {
        let takes = |file: &&Utf8Path| {
            let either = |globs: &crate::config::Globs| {
                globs.matches(file)
                    || file.strip_prefix(&project.path).is_ok_and(|inside| globs.matches(inside))
            };
            let included = [&config.include, &project.entry.include]
                .into_iter()
                .all(|globs| globs.is_empty() || either(globs));
            included
                && !either(&config.exclude)
                && !either(&project.entry.exclude)
                && (scope.paths.is_empty() || scope.paths.iter().any(|path| file.starts_with(path)))
        };
        (
            project,
            project.sources.iter().map(Utf8PathBuf::as_path).filter(takes).collect::<Vec<_>>(),
        )
    };
    let chosen: Vec<_> =
        projects(workspace, &scope.projects)?.into_iter().map(of_project).collect();
    let all = || chosen.iter().flat_map(|(_, files)| files);
    let fix = "tests, vendored and git-ignored files are never mutated; check the paths, `--include`, `--exclude` and `--lang`";
    let by_diff = config.staged || config.since.is_some() || config.diff.is_some();
    if let Some(path) =
        scope.paths.iter().find(|path| !by_diff && !all().any(|file| file.starts_with(path)))
    {
        return Err(Error::usage(format!("`{path}` matches no file to mutate"), fix));
    }
    if all().next().is_none() && (scope.paths.is_empty() || !by_diff) {
        return Err(Error::usage(
            format!(
                "the filters match no file to mutate (include: {:?}, exclude: {:?})",
                config.include, config.exclude
            ),
            fix,
        ));
    }
    if let Some(bug) = config.bug.iter().find(|bug| {
        !workspace.projects.iter().any(|project| project.sources.contains(&normalise(&bug.file)))
    }) {
        return Err(Error::usage(
            format!("bug `{}`: {} is not a source file of any project", bug.name, bug.file),
            "give `file` from the root",
        ));
    }
    Ok(chosen)
}

pub fn plan(
    workspace: &Workspace,
    scope: &Scope,
    changes: Option<&Changes>,
    listen: Listener<'_>,
) -> Result<Plan> {
    let config = &workspace.config;
    let rules = UserRules::compile(config)?;
    let also_files: HashSet<&Utf8Path> = scope.also.values().map(Utf8PathBuf::as_path).collect();
    let (mut found, mut shares) = (Vec::new(), HashMap::new());
    let chosen = files(workspace, scope)?;
    let mut query_files = HashMap::new();
    for language in &workspace.languages {
        query_files
            .insert(language.name(), find::query_files(&workspace.tree.root, config, language)?);
    }
    let custom: Vec<String> = query_files
        .values()
        .flatten()
        .filter(|file| !file.built_in)
        .flat_map(split)
        .filter_map(|piece| piece.property("operator"))
        .map(str::to_owned)
        .collect();
    check_disabled_rules(
        workspace,
        query_files.values().flatten().flat_map(split).filter_map(|piece| piece.property("rule")),
    )?;
    let mut queries = HashMap::new();
    for (project, mut paths) in chosen {
        let (language, entry) = (&project.language, &project.entry);
        let choice = Choice::resolve(config, entry, &custom)?;
        paths.retain(|path| {
            changes.is_none_or(|changes| changes.touches(path) || also_files.contains(path))
        });
        let key = |path: &Utf8Path| {
            (
                language.name(),
                language.grammar_of(path).unwrap_or(0),
                format!("{:?}", (entry.preset, &entry.operators, &entry.skip_operators)),
            )
        };
        let missing: HashSet<_> =
            paths.iter().map(|path| key(path)).filter(|key| !queries.contains_key(key)).collect();
        for (key, query) in parallel::map(missing, |key| {
            (
                key.clone(),
                find::compile(&language.grammars[key.1].1, &query_files[key.0], &choice, config),
            )
        }) {
            queries.insert(key, query?);
        }
        let read = |path: &Utf8Path| {
            if matches!(workspace.tree.entries.get(path), Some(Entry::File { size, .. }) if *size > limits::FILE_BYTES)
            {
                return Err(Error::usage(
                    format!(
                        "{path} is larger than the limit of {} MiB for one file",
                        limits::FILE_BYTES >> 20
                    ),
                    format!("leave it out with `--exclude {}`", shell_words::quote(path.as_str())),
                ));
            }
            let bytes = std::fs::read(workspace.tree.locate(path)).doing("read", path)?;
            Finder { project, query: &queries[&key(path)], choice: &choice, rules: &rules, config }
                .find(language.decode(path, &bytes))
        };
        found.extend(parallel::map(paths, read).into_iter().collect::<Result<Vec<_>>>()?);
        shares.extend(
            choice
                .shares()
                .map(|(operator, share)| ((project.name.clone(), operator.to_owned()), share)),
        );
    }
    found.sort_by(|a, b| a.file.source.path.as_str().cmp(b.file.source.path.as_str()));
    let mut plan = Plan {
        files: Vec::new(),
        mutants: Vec::with_capacity(found.iter().map(|one| one.mutants.len()).sum()),
        coverage: Coverage::read(workspace)?,
        found: HashSet::new(),
        identity: 0,
    };
    for one in found {
        one.warnings.into_iter().for_each(|warning| listen(Event::Warning(warning)));
        plan.files.push(one.file);
        plan.mutants.extend(one.mutants);
    }
    for mutant in &mut plan.mutants {
        // Among a million ids of 48 bits, two are equal about once in 500 runs.
        while !plan.found.insert(mutant.id) {
            mutant.id = Id::of(&[&mutant.id.to_string()]);
        }
    }
    if let Some(changes) = changes {
        plan.mutants.retain(|mutant| {
            changes.holds(&mutant.source.path, mutant.line()) || scope.also.contains_key(&mutant.id)
        });
    }
    filter_command::apply(workspace, &mut plan.mutants)?;
    thin::apply(&mut plan.mutants, config, &shares.into_iter().collect::<BTreeMap<_, _>>());
    plan.identity = combine(
        plan.mutants.iter().map(|mutant| mutant.id.0 << 1 | u64::from(mutant.skip.is_some())),
    );
    if let Some(shard) = config.shard {
        thin::shard(&mut plan.mutants, shard);
    }
    Ok(plan)
}

fn check_disabled_rules<'a>(
    workspace: &'a Workspace,
    in_queries: impl Iterator<Item = &'a str>,
) -> Result<()> {
    let for_files = workspace
        .languages
        .iter()
        .flat_map(|language| language.description.skip_files.keys())
        .map(String::as_str);
    let known: HashSet<&str> = in_queries.chain(for_files).chain(["generated"]).collect();
    workspace
        .config
        .skip
        .disable
        .iter()
        .find(|name| !known.contains(name.as_str()))
        .map_or(Ok(()), |name| Err(unknown("skip rule", name, known.iter().copied())))
}
