//! An opened repository: its settings, its tree and its projects.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use camino::{Utf8Path, Utf8PathBuf};

use crate::cache::{self, Area};
use crate::config::{Config, Layers, find_root};
use crate::language::Language;
use crate::platform::Protection;
use crate::project::{self, Project};
use crate::select::git;
use crate::tree::{STATE_FOLDER, Tree, normalise};
use crate::{Error, Result, accepted};

/// The root and the settings, which is all that reading results needs.
#[derive(Clone)]
pub struct Setup {
    pub root: Utf8PathBuf,
    /// The folder that relative paths on the command line start from.
    pub start: Utf8PathBuf,
    pub layers: Layers,
    pub config: Config,
}

impl Setup {
    /// `flags` are named as the config's keys, with their paths absolute.
    pub fn load(start: &Utf8Path, file: Option<&Utf8Path>, flags: toml::Table) -> Result<Setup> {
        let start = start.canonicalize_utf8().map_err(|error| {
            Error::usage(format!("cannot open {start}: {error}"), "give a folder that exists")
        })?;
        let (root, found) = find_root(&start);
        let layers = Layers::read(file.map(|file| start.join(file)).or(found).as_deref(), flags)?;
        Ok(Setup { config: layers.config()?, root, start, layers })
    }

    pub fn with_overrides(mut self, change: impl FnOnce(&mut toml::Table)) -> Result<Setup> {
        change(&mut self.layers.overrides);
        Ok(Setup { config: self.layers.config()?, ..self })
    }

    /// Drops settings, wherever they were made.
    pub fn without(mut self, keys: &[&str]) -> Result<Setup> {
        self.layers.file.retain(|key, _| !keys.contains(&key));
        self.with_overrides(|overrides| overrides.retain(|key, _| !keys.contains(&key)))
    }

    /// Takes over the flags of an earlier run that decide what a mutant is and how it is tested.
    pub fn inherit(self, earlier: &toml::Table) -> Result<Setup> {
        const KEYS: [&str; 13] = [
            "test-command",
            "build-command",
            "lang",
            "preset",
            "operators",
            "skip-operators",
            "seed",
            "mutate-asserts",
            "timeout",
            "timeout-factor",
            "max-memory",
            "no-confine",
            "env",
        ];
        self.with_overrides(|overrides| {
            for (key, value) in earlier.iter().filter(|(key, _)| KEYS.contains(&key.as_str())) {
                overrides.entry(key).or_insert_with(|| value.clone());
            }
        })
    }

    pub fn db(&self) -> Utf8PathBuf {
        normalise(
            &self.root.join(
                self.config
                    .db
                    .clone()
                    .unwrap_or_else(|| Utf8Path::new(STATE_FOLDER).join("results.db")),
            ),
        )
    }

    pub fn accepted_file(&self) -> Utf8PathBuf {
        self.root.join(accepted::FILE_NAME)
    }

    /// A path as the user gave it, from the root.
    pub fn inside(&self, path: &Utf8Path) -> Result<Utf8PathBuf> {
        let full = normalise(&self.start.join(path));
        let full = full.canonicalize_utf8().map_err(|error| {
            Error::usage(
                format!("cannot open {path}: {error}"),
                "name a file or folder of the project; a test command goes after `--`",
            )
        })?;
        let inside = full.strip_prefix(&self.root).map_err(|_| {
            Error::usage(
                format!("{path} is outside the root {}", self.root),
                "start there with `-C`",
            )
        })?;
        Ok(inside.to_owned())
    }
}

pub struct Workspace {
    pub setup: Setup,
    pub config: Config,
    pub languages: Vec<Arc<Language>>,
    pub tree: Arc<Tree>,
    pub projects: Vec<Project>,
    area: OnceLock<Result<Area>>,
    protection: OnceLock<Option<Protection>>,
}

impl Workspace {
    pub fn open(setup: Setup, built_in: Vec<Language>) -> Result<Workspace> {
        let config = setup.config.clone();
        let custom = config
            .language
            .iter()
            .map(|entry| Language::custom(&setup.root, entry))
            .collect::<Result<Vec<_>>>()?;
        let built_in = built_in
            .into_iter()
            .filter(|language| config.language.iter().all(|entry| entry.name != language.name()));
        let languages: Vec<Arc<Language>> =
            custom.into_iter().chain(built_in).map(Arc::new).collect();
        for name in &config.lang {
            project::language_named(&languages, name)?;
        }
        let reports = config.output.iter().map(|output| normalise(&setup.root.join(output)));
        let ours: Vec<Utf8PathBuf> = [setup.db(), setup.accepted_file()]
            .into_iter()
            .chain(cache::home().ok())
            .chain(reports)
            .collect();
        let mut tree = Tree::read(&setup.root, &languages, &ours)?;
        let area = OnceLock::new();
        if config.staged {
            let export = claim(&area, &setup)?.folder.join("index");
            git::use_index(&mut tree, &export)?;
        }
        let projects = project::discover(&tree, &languages, &config)?;
        let (tree, protection) = (Arc::new(tree), OnceLock::new());
        Ok(Workspace { setup, config, languages, tree, projects, area, protection })
    }

    pub fn area(&self) -> Result<&Area> {
        claim(&self.area, &self.setup)
    }

    /// What keeps tests from writing into the tree, unless that is off or cannot be had.
    pub fn protection(&self) -> Result<Option<&Protection>> {
        let writable = &self.area()?.folder;
        let find = || crate::process::protection(&self.tree.root, writable);
        Ok(self.protection.get_or_init(|| (!self.config.no_confine).then(find)?).as_ref())
    }

    /// The changes to our environment that every command of a project gets.
    pub fn environment(&self, project: &Project) -> BTreeMap<String, String> {
        // In a git hook these point at the user's own index, which a test's `git add` would write.
        let mut env: BTreeMap<String, String> =
            ["GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE", "GIT_PREFIX"]
                .map(|name| (name.into(), String::new()))
                .into();
        env.extend(project.env(&self.config).map(|(name, value)| (name.clone(), value.clone())));
        let folders = project.path.ancestors().flat_map(|folder| {
            project
                .language
                .description
                .path
                .iter()
                .map(move |own| self.tree.root.join(folder).join(own))
        });
        let inherited = env.get("PATH").cloned().or_else(|| std::env::var("PATH").ok());
        let path: Vec<String> =
            folders.filter(|folder| folder.is_dir()).map(String::from).chain(inherited).collect();
        env.insert("PATH".into(), path.join(":"));
        env
    }

    /// The versions of a project's tools, as they print them. `None` if they are missing.
    pub fn toolchain(&self, project: &Project) -> Option<String> {
        let Some(command) = &project.language.description.toolchain else {
            return Some(String::new());
        };
        crate::process::Process {
            env: self.environment(project),
            ..crate::process::Process::new(command.argv(), &self.tree.root.join(&project.path))
        }
        .answer()
    }
}

fn claim<'a>(area: &'a OnceLock<Result<Area>>, setup: &Setup) -> Result<&'a Area> {
    let cap = setup.config.max_cache.map_or(cache::DEFAULT_CAP, |size| size.0);
    area.get_or_init(|| Area::claim(&setup.root, cap)).as_ref().map_err(Error::clone)
}
