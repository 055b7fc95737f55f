//! `mutengine run`

use clap::Args;
use mutengine_engine::run::{self, Elsewhere, Request};
use mutengine_engine::store::Store;
use mutengine_engine::{ErrorKind, Result};
use serde::Serialize;

use super::report::conclude;
use crate::api::{Workspace, stored};
use crate::arguments::{Files, Flags, Formats, Gates, Global, Mutants, Testing};
use crate::progress::Progress;
use crate::report::Targets;
use crate::terminal::{self, code};

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    mutants: Mutants,
    #[command(flatten)]
    own: Own,
    #[command(flatten)]
    testing: Testing,
    #[command(flatten)]
    gates: Gates,
    #[command(flatten)]
    formats: Formats,
}

#[derive(Args, Serialize)]
#[serde(rename_all = "kebab-case")]
#[command(next_help_heading = "This run")]
struct Own {
    /// Test only these mutants again
    #[arg(long, value_name = "ID", num_args = 1.., value_delimiter = ',')]
    #[serde(skip)]
    only: Vec<String>,
    /// Test only the stored survivors again
    #[arg(long)]
    #[serde(skip)]
    survivors: bool,
    /// Reuse no stored verdict
    #[arg(long)]
    fresh: bool,
    /// Do not stop at the first failing test
    #[arg(long)]
    full_matrix: bool,
    /// Stop after this time, having tried the most telling mutants first
    #[arg(long, value_name = "DURATION")]
    budget: Option<String>,
    /// Run on the Dask cluster of this scheduler
    #[arg(long, value_name = "ADDRESS")]
    dask: Option<String>,
}

impl Run {
    pub fn execute(self, global: &Global) -> Result<u8> {
        let flags = Flags::default()
            .and(&self.files)?
            .and(&self.mutants)?
            .and(&self.own)?
            .and(&self.testing)?
            .and(&self.gates)?
            .and(&self.formats)?;
        let mut setup = flags.setup(global)?;
        let targets = Targets::new(&setup)?;
        if (self.own.survivors || !self.own.only.is_empty())
            && let Ok(Some(earlier)) = Store::open(&setup.db()).and_then(|store| store.info())
        {
            setup = setup.inherit(&earlier.flags)?;
        }
        let stop = terminal::stop_on_signals()?;
        let workspace = Workspace::from_setup(setup.clone(), self.files.scope(&setup)?)?;
        let progress = Progress::new(&setup.config);
        let listen = |event: mutengine_engine::event::Event<'_>| progress.on(event);
        let cluster = setup
            .config
            .dask
            .as_ref()
            .map(|address| crate::dask::Cluster::connect(address, &listen))
            .transpose()?;
        let elsewhere = cluster.as_ref().map(|cluster| cluster as &dyn Elsewhere);
        let request = Request {
            scope: workspace.scope.clone(),
            only: self.own.only,
            survivors: self.own.survivors,
            stop,
            elsewhere,
        };
        let ending = run::run(&workspace.inner, &request, &listen)?;
        drop((request, workspace));
        drop(cluster);
        drop(progress);
        let (_, mut results, accepted) = stored(&setup)?;
        if let Some(targets) = &ending.targets {
            results.rows.retain(|row| targets.contains(&row.mutant.id));
        }
        let failure = ending.errors.iter().map(terminal::complain).min();
        if terminal::interruption().is_some() {
            terminal::say("interrupted; the same command resumes where this one stopped");
        }
        // With no verdict at all, a summary for people would only bury the error.
        let is_bare = ending.errors.iter().any(|error| error.kind() == ErrorKind::Baseline)
            && results.rows.iter().all(|row| row.verdict.strategy.is_none());
        if is_bare && targets.is_only_text() {
            return Ok(code::BASELINE);
        }
        let code = conclude(&setup, &targets, &results, &accepted)?;
        Ok(failure.unwrap_or(if results.is_hollow() { code::INCOMPLETE } else { code }))
    }
}
