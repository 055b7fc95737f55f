//! A whole run: plan, reuse, judge, store.

mod ledger;
mod planning;
mod verify;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::time::Instant;

use crate::accepted::Accepted;
use crate::config::Command;
use crate::event::{Event, Listener, Stop};
use crate::harness::Job;
use crate::judge::{Baseline, Session, Sink};
use crate::mutant::{Id, Mutant};
use crate::project::Project;
use crate::reuse::Fingerprint;
use crate::select::{self, Changes, Plan, Scope};
use crate::store::{Change, RunInfo, Store};
use crate::verdict::{Status, Verdict};
use crate::workspace::Workspace;
use crate::{Error, ErrorKind, Result, parallel};

use ledger::Ledger;
pub use planning::plan;
use planning::{describe, targets};
pub use verify::{Check, verify};

/// Judges mutants somewhere else than on this machine.
pub trait Elsewhere: Sync {
    fn judge(
        &self,
        workspace: &Workspace,
        batch: &Batch<'_>,
        order: &[usize],
        sink: &dyn Sink,
        stop: &Stop,
    ) -> Result<()>;
}

#[derive(Default)]
pub struct Request<'a> {
    pub scope: Scope,
    /// Prefixes of the ids to test again.
    pub only: Vec<String>,
    /// Test the stored survivors again.
    pub survivors: bool,
    pub stop: Stop,
    pub elsewhere: Option<&'a dyn Elsewhere>,
}

pub struct Ending {
    /// The mutants that were asked for by id or as survivors.
    pub targets: Option<HashSet<Id>>,
    /// What went wrong, at most once for each project.
    pub errors: Vec<Error>,
}

/// The mutants that one command of one project tests.
pub struct Batch<'a> {
    pub project: &'a Project,
    pub command: &'a Command,
    pub mutants: Vec<&'a Mutant>,
}

pub fn batches<'a>(
    workspace: &'a Workspace,
    mutants: impl IntoIterator<Item = &'a Mutant>,
) -> Result<Vec<Batch<'a>>> {
    let mut batches: Vec<Batch<'a>> = Vec::new();
    let mut by_file = HashMap::new();
    for mutant in mutants {
        let path = &mutant.source.path;
        if !by_file.contains_key(path) {
            let project = workspace
                .projects
                .iter()
                .find(|project| project.name == mutant.project)
                .ok_or_else(|| {
                    Error::usage(
                        format!("there is no project `{}` any more", mutant.project),
                        "run `mutengine run` again",
                    )
                })?;
            let command = project.command_for(&workspace.config, path)?;
            let position = batches
                .iter()
                .position(|batch| batch.project.name == project.name && batch.command == command);
            by_file.insert(path, position.unwrap_or(batches.len()));
            batches.extend(position.is_none().then(|| Batch {
                project,
                command,
                mutants: Vec::new(),
            }));
        }
        batches[by_file[path]].mutants.push(mutant);
    }
    Ok(batches)
}

/// Checks that a project's unmutated tests pass in the copy.
pub fn baseline(
    workspace: &Workspace,
    project: &Project,
    stop: &Stop,
    listen: Listener<'_>,
) -> Result<Baseline> {
    let job = Job::new(
        workspace,
        project,
        project.command_for(&workspace.config, "".into())?,
        stop,
        listen,
    )?;
    job.stage("running the baseline");
    Baseline::run(&job, None)
}

pub fn run(workspace: &Workspace, request: &Request<'_>, listen: Listener<'_>) -> Result<Ending> {
    let (started, config) = (Instant::now(), &workspace.config);
    let accepted = Accepted::load(&workspace.setup.accepted_file())?;
    let projects = select::projects(workspace, &request.scope.projects)?;
    let store = Store::create(&workspace.setup.db())?;
    let (toolchains, planned) = parallel::both(
        || {
            parallel::each(&projects, |project| {
                (project.name.clone(), workspace.toolchain(project))
            })
        },
        || plan(workspace, &request.scope, listen),
    );
    let (toolchains, (mut plan, changes)) =
        (toolchains.into_iter().collect::<HashMap<_, _>>(), planned?);
    let before = store.info()?.unwrap_or_default();
    let mut earlier = store.earlier()?;
    let targets = targets(request, &store, &mut plan, &accepted)?;
    let is_target =
        |mutant: &Mutant| targets.as_ref().is_none_or(|targets| targets.contains(&mutant.id));
    let batches = batches(
        workspace,
        plan.mutants.iter().filter(|mutant| is_target(mutant) && plan.foregone(mutant).is_none()),
    )?;
    let mut info = describe(workspace, &plan, &accepted);
    info.tests = if config.full_matrix { before.tests } else { BTreeSet::new() };
    store.begin(
        &plan.mutants,
        &info,
        changes.is_none()
            && request.scope.paths.is_empty()
            && request.scope.projects.is_empty()
            && config.lang.is_empty()
            && config.shard.is_none(),
    )?;
    store.apply(plan.mutants.iter().filter_map(|mutant| {
        match (plan.foregone(mutant), earlier.get(&mutant.id)) {
            (Some(verdict), _) => Some(Change::Judged(mutant.id, verdict.into())),
            (None, Some(old)) if !is_target(mutant) => {
                Some(Change::Reused(mutant.id, old.basis.stamp))
            }
            _ => None,
        }
    }))?;
    let reuses = !config.fresh && targets.is_none();
    earlier
        .retain(|_, old| old.status != Status::Error && old.reason.as_deref() != Some("site-mode"));
    let mut work = Vec::new();
    for batch in batches {
        let fingerprint = Fingerprint::new(
            workspace,
            batch.project,
            batch.command,
            toolchains[&batch.project.name].as_deref().unwrap_or_default(),
        );
        let holds = |index: &usize| {
            reuses
                && earlier
                    .get(&batch.mutants[*index].id)
                    .is_some_and(|old| old.basis.stamp == fingerprint.stamp)
        };
        let (kept, open): (Vec<usize>, Vec<usize>) = (0..batch.mutants.len()).partition(holds);
        store.apply(
            kept.into_iter()
                .map(|index| Change::Reused(batch.mutants[index].id, fingerprint.stamp)),
        )?;
        work.extend((!open.is_empty()).then_some((batch, fingerprint, open)));
    }
    listen(Event::Planned(work.iter().map(|(.., open)| open.len()).sum()));
    let run = Run { workspace, request, plan: &plan, earlier: &earlier, reuses, listen };
    let deadline = config.budget.map(|budget| started + budget.0);
    let (mut errors, mut left) = (Vec::new(), work.len() as u32);
    let (store, written) = ledger::write_during(store, |sender| {
        for (batch, fingerprint, open) in work {
            // What one project leaves of its share of the budget goes to the next.
            let share = deadline.map(|deadline| {
                Instant::now() + deadline.saturating_duration_since(Instant::now()) / left
            });
            let share = if request.elsewhere.is_some() { deadline } else { share };
            left -= 1;
            let ledger = Ledger {
                sender,
                batch: &batch,
                stamp: fingerprint.stamp,
                earlier: &earlier,
                coverage: &plan.coverage,
                listen,
            };
            match run.judge(
                &ledger,
                &fingerprint,
                open,
                &Stop { deadline: share, ..request.stop.clone() },
                &mut info,
            ) {
                Ok(()) => {}
                Err(error) if error.kind() == ErrorKind::Stopped => {
                    info.out_of_budget = !request.stop.interrupted()
                }
                Err(error) => {
                    info.failures.push(
                        error
                            .cause()
                            .lines()
                            .next()
                            .unwrap_or_default()
                            .trim_end_matches(':')
                            .to_owned(),
                    );
                    errors.push(error);
                }
            }
        }
    });
    written?;
    store.set_info(&RunInfo { seconds: started.elapsed().as_secs_f64(), ..info })?;
    Ok(Ending { targets, errors })
}

struct Run<'a> {
    workspace: &'a Workspace,
    request: &'a Request<'a>,
    plan: &'a Plan,
    earlier: &'a HashMap<Id, Verdict>,
    reuses: bool,
    listen: Listener<'a>,
}

impl Run<'_> {
    fn judge(
        &self,
        ledger: &Ledger<'_>,
        fingerprint: &Fingerprint,
        mut open: Vec<usize>,
        stop: &Stop,
        info: &mut RunInfo,
    ) -> Result<()> {
        stop.check()?;
        let (workspace, batch) = (self.workspace, ledger.batch);
        if workspace.config.budget.is_some() {
            let recent = Changes::since(&workspace.tree.root, "HEAD").unwrap_or_default();
            select::most_telling_first(
                &mut open,
                &batch.mutants,
                workspace.config.seed,
                |mutant| recent.holds(&mutant.source.path, mutant.line()),
            );
        }
        if let Some(elsewhere) = self.request.elsewhere {
            return elsewhere.judge(workspace, batch, &open, ledger, stop);
        }
        let job = Job::new(workspace, batch.project, batch.command, stop, self.listen)?
            .with_mutants(batch.mutants.clone(), &self.plan.files);
        let mut session = Session::start(&job, Some(fingerprint))?;
        if workspace.config.full_matrix {
            info.tests.extend(session.test_names());
        }
        open.retain(|&index| {
            match self
                .earlier
                .get(&batch.mutants[index].id)
                .filter(|old| self.reuses && session.still_holds(index, old))
            {
                Some(old) => {
                    ledger.reuse(index, old);
                    false
                }
                None => true,
            }
        });
        session.judge(&open, ledger)
    }
}
