//! The library's face. The commands go through the same steps.

mod options;
mod views;

use std::path::Path;

use camino::Utf8Path;
use mutengine_engine::accepted::Accepted;
use mutengine_engine::event::{self, Listener, Stop};
use mutengine_engine::run::{self, Request};
use mutengine_engine::select::{self, Scope};
use mutengine_engine::store::{Results, Row, Store};
use mutengine_engine::workspace::{self, Setup};
use mutengine_engine::{Error, Result};

pub use options::Options;
pub use views::{Event, Mutant, Report, Site, Verdict};

/// A file or folder, opened with the config of the repository around it.
pub struct Workspace {
    pub(crate) inner: workspace::Workspace,
    pub(crate) scope: Scope,
}

/// The stored results, with the accepted file applied.
pub(crate) fn stored(setup: &Setup) -> Result<(Store, Results, Accepted)> {
    let (store, accepted) = (Store::open(&setup.db())?, Accepted::load(&setup.accepted_file())?);
    let mut results = store.results()?;
    accepted.apply(&mut results);
    Ok((store, results, accepted))
}

impl Workspace {
    /// Opens a folder, or one file of a project.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Workspace> {
        let path = path.as_ref();
        let path = Utf8Path::from_path(path)
            .ok_or_else(|| Error::usage(format!("{} is not UTF-8", path.display()), "rename it"))?;
        let path = path.canonicalize_utf8().map_err(|error| {
            Error::usage(
                format!("cannot open {path}: {error}"),
                "give a file or folder that exists",
            )
        })?;
        let folder = if path.is_dir() { &path } else { path.parent().unwrap_or(&path) };
        let setup = Setup::load(folder, None, options.table.clone())?;
        let paths = vec![setup.inside(&path)?];
        Workspace::from_setup(setup, Scope { paths, ..Scope::default() })
    }

    pub(crate) fn from_setup(setup: Setup, scope: Scope) -> Result<Workspace> {
        Ok(Workspace {
            inner: workspace::Workspace::open(setup, mutengine_languages::all()?)?,
            scope,
        })
    }

    pub(crate) fn listing(&self, listen: Listener<'_>) -> Result<Results> {
        let (mut plan, _) = run::plan(&self.inner, &self.scope, listen)?;
        let mutants = std::mem::take(&mut plan.mutants);
        let rows = mutants
            .into_iter()
            .map(|mutant| Row { verdict: plan.foregone(&mutant).unwrap_or_default(), mutant })
            .collect();
        Ok(Results { rows, ..Results::default() })
    }

    /// The mutants that a run would test: not the skipped ones, nor those that a coverage file rules out.
    pub fn mutants(&self) -> Result<Vec<Mutant>> {
        let rows = self.listing(&|_| {})?.rows.into_iter();
        Ok(rows
            .filter(|row| row.verdict.status == crate::Status::Pending)
            .map(|row| Mutant(row.mutant))
            .collect())
    }

    /// The same mutants, grouped by the text that they replace.
    pub fn sites(&self) -> Result<Vec<Site>> {
        let mut mutants = self.mutants()?;
        mutants.sort_by(|a, b| a.0.site().cmp(&b.0.site()));
        Ok(mutants
            .chunk_by(|a, b| a.0.site() == b.0.site())
            .map(|site| Site(site.to_vec()))
            .collect())
    }

    /// Checks that the unmutated tests of every project pass in a copy.
    pub fn baseline(&self) -> Result<()> {
        select::projects(&self.inner, &self.scope.projects)?.into_iter().try_for_each(|project| {
            run::baseline(&self.inner, project, &Stop::default(), &|_| {}).map(drop)
        })
    }

    /// Judges one mutant anew, and stores the verdict. For many, [`Workspace::run`] is far quicker.
    pub fn judge(&self, mutant: &Mutant) -> Result<Verdict> {
        let request =
            Request { scope: self.scope.clone(), only: vec![mutant.id()], ..Request::default() };
        Ok(Verdict(self.finish(&request, &|_| {})?.0.find(&mutant.id())?.verdict.clone().into()))
    }

    /// Judges every mutant, reusing what still holds. `on_event` is called from several threads.
    pub fn run(&self, on_event: impl Fn(Event) + Sync) -> Result<Report> {
        let listen = |event: event::Event<'_>| Event::of(event).into_iter().for_each(&on_event);
        self.finish(&Request { scope: self.scope.clone(), ..Request::default() }, &listen)
    }

    fn finish(&self, request: &Request<'_>, listen: Listener<'_>) -> Result<Report> {
        match run::run(&self.inner, request, listen)?.errors.into_iter().next() {
            Some(error) => Err(error),
            None => Ok(Report(stored(&self.inner.setup)?.1)),
        }
    }
}
