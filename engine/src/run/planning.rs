//! Settles what a run is about: its mutants, its targets, and what the store is told of it.

use std::collections::{HashMap, HashSet};

use super::Request;
use crate::accepted::Accepted;
use crate::event::{Event, Listener, timed};
use crate::mutant::{Id, combine, digest};
use crate::select::{self, Changes, Plan, Scope};
use crate::source::words;
use crate::store::{RunInfo, Store};
use crate::workspace::Workspace;
use crate::{Error, Result};

/// The mutants that `run` would try.
pub fn plan(
    workspace: &Workspace,
    scope: &Scope,
    listen: Listener<'_>,
) -> Result<(Plan, Option<Changes>)> {
    let changes = Changes::read(workspace)?;
    let mut scope = scope.clone();
    if let Some(changes) = &changes {
        scope.also = reached_by_changed_tests(workspace, changes)?;
    }
    let plan = timed(listen, "find", || select::plan(workspace, &scope, changes.as_ref(), listen))?;
    if plan.mutants.iter().all(|mutant| mutant.skip.is_some()) {
        listen(Event::Note(
            if changes.is_some() {
                "nothing to mutate in the changed lines"
            } else {
                "nothing to mutate"
            }
            .into(),
        ));
    }
    Ok((plan, changes))
}

/// A stored test belongs to a changed file if its name holds the path, or the file its last word.
fn reached_by_changed_tests(
    workspace: &Workspace,
    changes: &Changes,
) -> Result<HashMap<Id, camino::Utf8PathBuf>> {
    let is_test = |path: &&camino::Utf8Path| {
        workspace.projects.iter().any(|project| project.language.grammar_of(path).is_some())
            && !workspace
                .projects
                .iter()
                .any(|project| project.sources.iter().any(|source| source == path))
    };
    let tests: Vec<_> =
        changes.files().filter(is_test).map(|path| (path, workspace.tree.text(path))).collect();
    let Some(store) =
        (!tests.is_empty()).then(|| Store::open(&workspace.setup.db()).ok()).flatten()
    else {
        return Ok(HashMap::new());
    };
    let mentioned: HashSet<&str> = tests.iter().flat_map(|(_, text)| words(text)).collect();
    store.reached_by(|name| match name.split_once("::").filter(|(file, _)| file.contains('.')) {
        Some((file, _)) if tests.iter().any(|(path, _)| path.ends_with(file)) => true,
        Some((file, _)) if workspace.tree.files().any(|path| path.ends_with(file)) => false,
        _ => words(name.split(['[', '(']).next().unwrap_or(name))
            .last()
            .is_some_and(|word| mentioned.contains(word)),
    })
}

/// Resolves `--only` and `--survivors`, and cuts the plan to those and what the store lists.
pub fn targets(
    request: &Request<'_>,
    store: &Store,
    plan: &mut Plan,
    accepted: &Accepted,
) -> Result<Option<HashSet<Id>>> {
    if request.only.is_empty() && !request.survivors {
        return Ok(None);
    }
    let mut stored = store.results()?;
    if request.survivors && stored.rows.is_empty() {
        return Err(Error::usage(
            "there are no stored survivors to test again",
            "run `mutengine run` first",
        ));
    }
    accepted.apply(&mut stored);
    let named = request
        .only
        .iter()
        .map(|prefix| crate::mutant::resolve(prefix, plan.mutants.iter().map(|mutant| mutant.id)));
    let mut targets = named.collect::<Result<HashSet<Id>>>()?;
    targets.extend(
        stored
            .rows
            .iter()
            .filter(|row| request.survivors && row.verdict.status.missed())
            .map(|row| row.mutant.id),
    );
    let listed: HashSet<Id> = stored.rows.iter().map(|row| row.mutant.id).collect();
    plan.mutants.retain(|mutant| listed.contains(&mutant.id) || targets.contains(&mutant.id));
    Ok(Some(targets))
}

pub fn describe(workspace: &Workspace, plan: &Plan, accepted: &Accepted) -> RunInfo {
    let (config, tree) = (&workspace.config, &workspace.tree);
    let mut flags = workspace.setup.layers.overrides.clone();
    flags.extend(
        config
            .shard
            .map(|shard| ("shard".into(), format!("{}/{}", shard.index, shard.count).into())),
    );
    let code = tree
        .visible_files()
        .filter(|path| {
            workspace.projects.iter().any(|project| project.language.grammar_of(path).is_some())
        })
        .map(|path| tree.hash(path));
    let commands: Vec<_> = workspace
        .projects
        .iter()
        .map(|project| (&project.command, project.strategy(config)))
        .collect();
    let settings = digest([format!(
        "{:?}",
        (
            commands,
            config.full_matrix,
            config.no_coverage,
            config.site_mode,
            config.timeout,
            config.timeout_factor
        )
    )]);
    // An entry of an operator that is not in use now may still be right.
    let operators: HashSet<&str> = plan.mutants.iter().map(|mutant| &*mutant.operator).collect();
    let in_use = |operator: &str| {
        operators.contains(operator)
            || config.operators.is_empty()
                && config.skip_operators.is_empty()
                && mutengine_operators::named(operator).is_some_and(|own| own.default)
    };
    let parsed: HashSet<&str> = plan.files.iter().map(|file| file.source.path.as_str()).collect();
    let is_gone = |entry: &&crate::accepted::Entry| {
        !tree.entries.contains_key(camino::Utf8Path::new(&entry.file))
            || parsed.contains(&*entry.file) && in_use(&entry.operator)
    };
    let gone = accepted
        .entries()
        .filter(is_gone)
        .filter_map(|entry| Id::parse(&entry.id))
        .filter(|id| !plan.found.contains(id))
        .collect();
    let modules = workspace
        .projects
        .iter()
        .filter_map(|project| Some((project.name.to_string(), project.module(tree)?)))
        .collect();
    RunInfo {
        modules,
        flags,
        identity: combine([plan.identity, settings].into_iter().chain(code)),
        full_matrix: config.full_matrix,
        gone,
        ..RunInfo::default()
    }
}
