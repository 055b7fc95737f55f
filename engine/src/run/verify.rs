//! Judges stored verdicts again by the plain strategy.

use std::collections::{BTreeMap, HashMap};

use parking_lot::Mutex;

use super::batches;
use crate::config::Sample;
use crate::event::{Event, Listener, Stop};
use crate::harness::Job;
use crate::judge::{Session, Sink};
use crate::mutant::{Id, Mutant};
use crate::select::{self, Scope};
use crate::store::{Results, Row};
use crate::verdict::{Status, Verdict};
use crate::workspace::Workspace;
use crate::{Error, Result};

/// One in so many places of a sample is kept for each status.
const SAMPLE_PER_STATUS: usize = 25;

pub struct Check<'r> {
    pub stored: &'r Row,
    pub plain: Verdict,
}

impl Check<'_> {
    pub fn agrees(&self) -> bool {
        self.stored.verdict.status.agrees(self.plain.status)
    }
}

struct Collector<'a> {
    mutants: &'a [&'a Mutant],
    verdicts: &'a Mutex<HashMap<Id, Verdict>>,
    listen: Listener<'a>,
}

impl Sink for Collector<'_> {
    fn record(&self, index: usize, verdict: Verdict) {
        (self.listen)(Event::Judged(self.mutants[index], &verdict));
        self.verdicts.lock().insert(self.mutants[index].id, verdict);
    }

    fn withdraw(&self, index: usize) {
        self.verdicts.lock().remove(&self.mutants[index].id);
    }
}

pub fn verify<'r>(
    workspace: &Workspace,
    results: &'r Results,
    sample: Option<Sample>,
    stop: &Stop,
    listen: Listener<'_>,
) -> Result<Vec<Check<'r>>> {
    let was_judged = |row: &&Row| {
        row.verdict.status != Status::Error
            && (row.verdict.strategy.is_some() || row.verdict.status == Status::Uncovered)
    };
    let mut rows: Vec<&Row> = results.rows.iter().filter(was_judged).collect();
    rows.sort_by_cached_key(|row| select::lot(row.mutant.id, workspace.config.seed));
    let size = sample.map_or(rows.len(), |sample| sample.of(rows.len()));
    // A few of each status come first, since a fair draw would often miss the rare ones.
    let mut seen = HashMap::<&str, usize>::new();
    let (few, rest): (Vec<&Row>, Vec<&Row>) = rows.into_iter().partition(|row| {
        let count = seen.entry(row.verdict.status.name()).or_default();
        *count += 1;
        *count <= size / SAMPLE_PER_STATUS
    });
    let mut rows: Vec<&Row> = few.into_iter().chain(rest).take(size).collect();
    rows.sort_by(|a, b| a.mutant.order().cmp(&b.mutant.order()));
    if rows.is_empty() {
        return Err(Error::usage(
            "there is no verdict to verify",
            "run `mutengine run` first, and give a sample above zero",
        ));
    }
    let sources: BTreeMap<_, _> =
        rows.iter().map(|row| (&row.mutant.source.path, &row.mutant.source)).collect();
    if let Some((path, _)) = sources.iter().find(|(path, source)| {
        std::fs::read(workspace.tree.locate(path)).ok().as_deref() != Some(&source.bytes())
    }) {
        return Err(Error::usage(
            format!("{path} has changed since the run"),
            "run `mutengine run` again, then verify",
        ));
    }
    let plan = select::plan(
        workspace,
        &Scope { paths: sources.into_keys().cloned().collect(), ..Scope::default() },
        None,
        &|_| {},
    )?;
    listen(Event::Planned(rows.len()));
    let verdicts = Mutex::default();
    for batch in batches(workspace, rows.iter().map(|row| &row.mutant))? {
        let job = Job::new(workspace, batch.project, batch.command, stop, listen)?
            .with_mutants(batch.mutants, &plan.files);
        let all: Vec<usize> = (0..job.mutants.len()).collect();
        Session::start(&job, None)?
            .judge(&all, &Collector { mutants: &job.mutants, verdicts: &verdicts, listen })?;
    }
    let mut verdicts = verdicts.into_inner();
    Ok(rows
        .into_iter()
        .map(|stored| Check {
            stored,
            plain: verdicts.remove(&stored.mutant.id).unwrap_or_default(),
        })
        .collect())
}
