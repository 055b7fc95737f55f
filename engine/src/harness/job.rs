//! A job: the mutants that one command tests, and how that command is run.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use camino::{Utf8Path, Utf8PathBuf};

use super::Slot;
use crate::Result;
use crate::cache::Area;
use crate::config::{Command, Config};
use crate::copy;
use crate::error::Context;
use crate::event::{Event, Listener, Stop, timed};
use crate::find::File;
use crate::language::{Description, fill};
use crate::mutant::Mutant;
use crate::platform::{self, Protection};
use crate::process::{Limits, Process};
use crate::project::Project;
use crate::tree::Tree;
use crate::workspace::Workspace;

pub struct Job<'a> {
    pub config: &'a Config,
    pub tree: &'a Tree,
    pub project: &'a Project,
    pub command: &'a Command,
    /// Sorted by path.
    pub files: Vec<&'a File>,
    /// For each file, how many function bodies the files before it have.
    pub first_body: Vec<usize>,
    /// Sorted by file and position. None is skipped.
    pub mutants: Vec<&'a Mutant>,
    pub area: &'a Area,
    /// Where the language's runtime files are.
    pub runtime: Utf8PathBuf,
    pub fast_slots: Vec<Slot>,
    pub plain_slots: Vec<Slot>,
    pub listen: Listener<'a>,
    pub stop: Stop,
    env: BTreeMap<String, String>,
    protection: Option<Protection>,
    usual_memory: AtomicU64,
}

impl<'a> Job<'a> {
    pub fn new(
        workspace: &'a Workspace,
        project: &'a Project,
        command: &'a Command,
        stop: &Stop,
        listen: Listener<'a>,
    ) -> Result<Job<'a>> {
        let (config, tree, area) = (&workspace.config, &workspace.tree, workspace.area()?);
        let language = &project.language;
        let runtime = area.folder.join("runtime").join(language.name());
        for (name, text) in &language.runtime {
            let path = runtime.join(name);
            if std::fs::read_to_string(&path).ok().as_ref() != Some(text) {
                std::fs::create_dir_all(path.parent().unwrap_or(&runtime))
                    .and_then(|()| std::fs::write(&path, text))
                    .and_then(|()| platform::make_executable(&path))
                    .doing("write", &path)?;
            }
        }
        let mut env = workspace.environment(project);
        if let Some(cache) = &language.description.cache {
            let users = || {
                Process { env: env.clone(), ..Process::new(cache.locate.argv(), &area.folder) }
                    .answer()
            };
            let folder = timed(listen, "copy", || area.tool_cache(&cache.variable, users))?;
            env.insert(cache.variable.clone(), folder.into());
        }
        let slots = |kind: &str| {
            (0..config.jobs())
                .map(|number| {
                    Slot::new(tree, project, area.folder.join(format!("{kind}{number}")), number)
                })
                .collect()
        };
        Ok(Job {
            config,
            tree,
            project,
            command,
            files: Vec::new(),
            first_body: Vec::new(),
            mutants: Vec::new(),
            area,
            runtime,
            fast_slots: slots("f"),
            plain_slots: slots("p"),
            listen,
            stop: stop.clone(),
            env,
            protection: workspace.protection()?.cloned(),
            usual_memory: AtomicU64::new(4 << 30),
        })
    }

    /// Gives the job its mutants, and the files that hold them.
    pub fn with_mutants(mut self, mutants: Vec<&'a Mutant>, files: &'a [Arc<File>]) -> Job<'a> {
        let paths: HashSet<&Utf8Path> =
            mutants.iter().map(|mutant| mutant.source.path.as_path()).collect();
        self.files = files
            .iter()
            .map(|file| &**file)
            .filter(|file| paths.contains(file.source.path.as_path()))
            .collect();
        let bodies = self.files.iter().map(|file| file.shape.bodies.len());
        self.first_body =
            bodies.scan(0, |sum, count| Some(std::mem::replace(sum, *sum + count))).collect();
        self.fast_slots.truncate(mutants.len().max(1));
        self.mutants = mutants;
        self
    }

    pub fn description(&self) -> &'a Description {
        &self.project.language.description
    }

    /// The index, in `files`, of a mutant's file.
    pub fn file_of(&self, mutant: &Mutant) -> usize {
        self.files.partition_point(|file| file.source.path.as_str() < mutant.source.path.as_str())
    }

    /// The indexes of the mutants of one file.
    pub fn mutants_of(&self, file: &File) -> std::ops::Range<usize> {
        let path = file.source.path.as_str();
        self.mutants.partition_point(|mutant| mutant.source.path.as_str() < path)
            ..self.mutants.partition_point(|mutant| mutant.source.path.as_str() <= path)
    }

    /// A command as it runs in a slot. Arguments that are paths into the tree point into the copy.
    pub fn process(&self, slot: &Slot, argv: Vec<String>) -> Process {
        let into_copy = |(index, word): (usize, String)| match Utf8Path::new(&word)
            .strip_prefix(&self.tree.root)
        {
            Ok(inside)
                if self.tree.entries.contains_key(inside)
                    || index > 0 && inside.as_str().is_empty() =>
            {
                slot.root.join(inside).into()
            }
            _ => word,
        };
        let protection = self.protection.clone();
        let process = Process {
            argv: argv.into_iter().enumerate().map(into_copy).collect(),
            folder: slot.folder.clone(),
            env: self.env.clone(),
            protection,
            stop: self.stop.clone(),
        };
        let process = process.with("MUTENGINE_WORKER", slot.number).with("TMPDIR", slot.temp());
        self.with_variables(process, slot, &self.description().env)
    }

    /// Adds variables from `language.toml`, with their placeholders filled.
    pub fn with_variables(
        &self,
        mut process: Process,
        slot: &Slot,
        variables: &BTreeMap<String, String>,
    ) -> Process {
        let filled = variables.iter().map(|(name, template)| {
            (
                name.clone(),
                self.expand(template, slot, &process).trim_matches([':', ',', ' ']).to_owned(),
            )
        });
        let filled: Vec<_> = filled.collect();
        process.env.extend(filled);
        process
    }

    pub fn expand(&self, template: &str, slot: &Slot, process: &Process) -> String {
        fill(template, |name| match name {
            "runtime" => Some(self.runtime.to_string()),
            "original" => Some(self.tree.root.to_string()),
            "root" => Some(slot.root.to_string()),
            "project" => Some(slot.folder.to_string()),
            "temp" => Some(slot.temp().into()),
            _ => name.strip_prefix("env:").map(|name| process.variable(name)),
        })
    }

    /// Whether the dependencies have yet to be built, which is better done once than in each slot.
    pub fn awaits_first_build(&self) -> bool {
        let (description, folder) = (self.description(), &self.plain_slots[0].folder);
        description.cache.is_some() && !folder.exists()
            || description.shared_build.as_ref().is_some_and(|built| !folder.join(built).exists())
    }

    /// Starts a slot that has never built from the baseline's build of the dependencies.
    pub fn share_build(&self, slot: &Slot) -> Result<()> {
        let Some(folder) = &self.description().shared_build else { return Ok(()) };
        let (built, own, partial) = (
            self.plain_slots[0].folder.join(folder),
            slot.folder.join(folder),
            slot.home.join("partial"),
        );
        if own.exists() || !built.exists() {
            return Ok(());
        }
        timed(self.listen, "copy", || {
            copy::remove(&partial)
                .and_then(|()| copy::duplicate(&built, &partial))
                .doing("copy", &built)?;
            slot.renew_sources()?;
            std::fs::rename(&partial, &own).doing("write", &own)
        })
    }

    pub fn is_confined(&self) -> bool {
        self.protection.is_some()
    }

    pub fn build_limits(&self) -> Limits {
        Limits::wall(self.config.build_timeout.map_or(Duration::from_secs(3600), |span| span.0))
    }

    /// Raises the default limit for a baseline that could come near it, with a process on each core.
    pub fn note_memory(&self, largest_process: u64) {
        self.usual_memory.fetch_max(
            largest_process * 2 * crate::parallel::cores().min(8) as u64,
            Ordering::Relaxed,
        );
    }

    pub fn memory_limit(&self) -> u64 {
        self.config
            .max_memory
            .map_or_else(|| self.usual_memory.load(Ordering::Relaxed), |size| size.0)
    }

    /// Limits for tests that take this long unmutated. CPU time, which load does not change, runs out first.
    pub fn limits(&self, wall: Duration, cpu: Duration) -> Limits {
        let memory = Some(self.memory_limit());
        let factor = self.config.timeout_factor.unwrap_or(5.0);
        match self.project.entry.timeout.or(self.config.timeout) {
            Some(fixed) => Limits { wall: fixed.0, cpu: None, memory },
            None => Limits {
                wall: Duration::from_secs(2) + wall.mul_f64(factor),
                cpu: Some(Duration::from_secs(1) + cpu.mul_f64(factor)),
                memory,
            },
        }
    }

    pub fn stage(&self, stage: &'static str) {
        (self.listen)(Event::Stage { project: &self.project.name, stage });
    }

    pub fn warn(&self, text: impl std::fmt::Display) {
        (self.listen)(Event::Warning(format!("{}: {text}", self.project.name)));
    }
}
