//! What a run on other machines needs: a snapshot of the tree, and a worker that prepares once
//! and then judges the batches that it is handed.

use std::collections::{HashMap, HashSet};
use std::io::Write;

use camino::{Utf8Path, Utf8PathBuf};
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use crate::config::Layers;
use crate::error::Context;
use crate::event::{Listener, Stop};
use crate::harness::Job;
use crate::judge::{Session, Sink};
use crate::mutant::Id;
use crate::reuse::Fingerprint;
use crate::run::{Batch, batches};
use crate::select::{self, Scope};
use crate::tree::{Entry, Tree};
use crate::verdict::Verdict;
use crate::workspace::{Setup, Workspace};
use crate::{Error, Result};

/// Settings that choose among the mutants or name things on the user's machine.
pub const CHOOSING: [&str; 12] = [
    "since",
    "staged",
    "diff",
    "sample",
    "shard",
    "max-per-site",
    "max-per-line",
    "filter-command",
    "coverage",
    "budget",
    "db",
    "jobs",
];

/// All that a worker is told before its first batch.
#[derive(Serialize, Deserialize)]
pub struct Assignment {
    layers: Layers,
    files: Vec<Utf8PathBuf>,
    ids: HashSet<Id>,
    /// The first line of what the project's tools print of their version.
    toolchain: String,
}

fn toolchain(workspace: &Workspace, batch: &Batch<'_>) -> String {
    workspace
        .toolchain(batch.project)
        .and_then(|text| text.lines().next().map(str::to_owned))
        .unwrap_or_else(|| "none".into())
}

impl Assignment {
    pub fn new(workspace: &Workspace, batch: &Batch<'_>) -> Result<Assignment> {
        let mut files: Vec<_> =
            batch.mutants.iter().map(|mutant| mutant.source.path.clone()).collect();
        files.dedup();
        let mut setup = workspace.setup.clone().without(&CHOOSING)?;
        if workspace.config.site_mode == crate::config::SiteMode::First {
            setup = setup.without(&["site-mode"])?;
        }
        Ok(Assignment {
            layers: setup.layers,
            files,
            ids: batch.mutants.iter().map(|mutant| mutant.id).collect(),
            toolchain: toolchain(workspace, batch),
        })
    }

    /// The settings for a snapshot unpacked at `root`.
    pub fn setup(&self, root: &Utf8Path, jobs: usize) -> Result<Setup> {
        let setup = Setup {
            root: root.to_owned(),
            start: root.to_owned(),
            layers: self.layers.clone(),
            config: Default::default(),
        };
        setup
            .with_overrides(|overrides| drop(overrides.insert("jobs".into(), (jobs as i64).into())))
    }

    /// Prepares, replies once with nothing, and then replies to each batch with its verdicts.
    pub fn serve(
        &self,
        workspace: &Workspace,
        requests: impl Iterator<Item = Vec<Id>>,
        mut reply: impl FnMut(Vec<(Id, Verdict)>),
        listen: Listener<'_>,
    ) -> Result<()> {
        let plan = select::plan(
            workspace,
            &Scope { paths: self.files.clone(), ..Scope::default() },
            None,
            &|_| {},
        )?;
        let batch =
            batches(workspace, plan.mutants.iter().filter(|mutant| self.ids.contains(&mutant.id)))?
                .pop();
        let batch = batch
            .filter(|batch| batch.mutants.len() == self.ids.len())
            .ok_or_else(|| Error::internal("it finds other mutants in the same source"))?;
        let own = toolchain(workspace, &batch);
        if own != self.toolchain {
            return Err(Error::internal(format!(
                "its toolchain is `{own}`, not `{}`",
                self.toolchain
            )));
        }
        let fingerprint = Fingerprint::new(workspace, batch.project, batch.command, &own);
        let job = Job::new(workspace, batch.project, batch.command, &Stop::default(), listen)?
            .with_mutants(batch.mutants, &plan.files);
        let indexes: HashMap<Id, usize> =
            job.mutants.iter().map(|mutant| mutant.id).zip(0..).collect();
        let mut session = Session::start(&job, Some(&fingerprint))?;
        reply(Vec::new());
        for ids in requests {
            let collected = Collected::default();
            session.judge(
                &ids.iter().filter_map(|id| indexes.get(id).copied()).collect::<Vec<_>>(),
                &collected,
            )?;
            reply(
                collected
                    .0
                    .into_inner()
                    .into_iter()
                    .map(|(index, verdict)| (job.mutants[index].id, verdict))
                    .collect(),
            );
        }
        Ok(())
    }
}

#[derive(Default)]
struct Collected(Mutex<HashMap<usize, Verdict>>);

impl Sink for Collected {
    fn record(&self, index: usize, mut verdict: Verdict) {
        // What a verdict rests on there says nothing of this machine.
        verdict.basis = Default::default();
        self.0.lock().insert(index, verdict);
    }

    fn withdraw(&self, index: usize) {
        self.0.lock().remove(&index);
    }
}

/// Writes the tree as a tar archive, without git's own files and installed packages.
pub fn pack(tree: &Tree, into: impl Write) -> Result<()> {
    let mut archive = tar::Builder::new(into);
    archive.follow_symlinks(false);
    for (path, entry) in tree.entries.iter().filter(|(path, _)| !path.starts_with(".git")) {
        if matches!(entry, Entry::File { .. } | Entry::Folder | Entry::Link(_)) {
            archive.append_path_with_name(tree.locate(path), path).doing("pack", path)?;
        }
    }
    archive.finish().doing("pack", &tree.root)
}

pub fn unpack(archive: &Utf8Path, into: &Utf8Path) -> Result<()> {
    std::fs::File::open(archive)
        .and_then(|file| tar::Archive::new(file).unpack(into))
        .doing("unpack", archive)
}
