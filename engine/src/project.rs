//! Finds the projects of a repository, from its config or from marker files.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use camino::{Utf8Path, Utf8PathBuf};

use crate::config::{Command, Config, ProjectEntry, StrategyChoice};
use crate::error::unknown;
use crate::language::{Language, matches};
use crate::tree::{Tree, normalise};
use crate::{Error, Result};

/// A folder whose sources one command tests.
#[derive(Clone)]
pub struct Project {
    pub name: Arc<str>,
    /// From the root. Empty for the root itself.
    pub path: Utf8PathBuf,
    pub language: Arc<Language>,
    pub entry: ProjectEntry,
    pub command: Option<Command>,
    /// Files of the language that are not tests, vendored or the like, from the root.
    pub sources: Vec<Utf8PathBuf>,
}

impl Project {
    pub fn strategy(&self, config: &Config) -> StrategyChoice {
        self.entry.strategy.unwrap_or(config.strategy)
    }

    /// Its path as a user would write it.
    pub fn folder_name(&self) -> &str {
        if self.path == "" { "." } else { self.path.as_str() }
    }

    /// What it calls itself in its marker file.
    pub fn module(&self, tree: &Tree) -> Option<String> {
        let description = &self.language.description;
        let pattern = description.module.as_ref()?;
        description.markers.iter().find_map(|marker| {
            pattern.groups(&tree.text(&self.path.join(marker))).next().map(str::to_owned)
        })
    }

    pub fn env<'a>(&'a self, config: &'a Config) -> impl Iterator<Item = (&'a String, &'a String)> {
        config.env.iter().chain(&self.entry.env)
    }

    pub fn build_command<'a>(&'a self, config: &'a Config) -> Option<&'a Command> {
        self.entry.build_command.as_ref().or(config.build_command.as_ref())
    }

    /// The command for mutants in this file: that of the first `[[path]]` that matches, else its own.
    pub fn command_for<'a>(&'a self, config: &'a Config, file: &Utf8Path) -> Result<&'a Command> {
        let narrow = config
            .path
            .iter()
            .filter(|entry| entry.glob.matches(file))
            .find_map(|entry| entry.test_command.as_ref());
        let command = narrow
            .or(self.command.as_ref())
            .filter(|command| !["", "''"].contains(&command.to_string().trim()));
        command.ok_or_else(|| {
            Error::usage(
                format!("project {} has no test command", self.name),
                "give one after `--`, or as `test-command` in mutengine.toml",
            )
        })
    }
}

pub fn language_named<'a>(languages: &'a [Arc<Language>], name: &str) -> Result<&'a Arc<Language>> {
    let found = languages.iter().find(|language| language.answers_to(&name.to_lowercase()));
    found.ok_or_else(|| unknown("language", name, languages.iter().map(|language| language.name())))
}

pub fn discover(tree: &Tree, languages: &[Arc<Language>], config: &Config) -> Result<Vec<Project>> {
    let mut homes = Vec::new();
    for entry in &config.project {
        let path = normalise(&entry.path);
        if !tree.root.join(&path).is_dir() || path.starts_with("..") || path.is_absolute() {
            return Err(Error::usage(
                format!("the project folder `{}` is not in {}", entry.path, tree.root),
                "give `path` from the folder of the config file",
            ));
        }
        let named = entry.lang.as_ref().map(|name| language_named(languages, name)).transpose()?;
        let sources = |language: &Language| {
            tree.visible_files()
                .filter(|file| file.starts_with(&path) && language.grammar_of(file).is_some())
                .count()
        };
        let guessed = || {
            languages.iter().max_by_key(|language| {
                (sources(language) > 0, is_marked(tree, language, &path), sources(language))
            })
        };
        homes
            .extend(named.or_else(guessed).map(|language| (path.clone(), language, entry.clone())));
    }
    if homes.is_empty() {
        homes = by_markers(tree, languages, config);
    }
    let mut projects: Vec<Project> = homes
        .into_iter()
        .map(|(path, language, entry)| {
            let mut defaults = language.description.commands.iter();
            let default = defaults.find(|default| {
                default.when.as_ref().is_none_or(|file| tree.root.join(&path).join(file).exists())
            });
            let command = entry
                .test_command
                .as_ref()
                .or(config.test_command.as_ref())
                .or(default.map(|default| &default.command))
                .cloned();
            let folder = if path.as_str().is_empty() {
                tree.root.file_name().unwrap_or("root")
            } else {
                path.as_str()
            };
            Project {
                name: entry.name.as_deref().unwrap_or(folder).into(),
                path,
                language: language.clone(),
                entry,
                command,
                sources: Vec::new(),
            }
        })
        .collect();
    for file in tree.visible_files() {
        let owners = projects.iter_mut().filter(|project| {
            file.starts_with(&project.path) && project.language.grammar_of(file).is_some()
        });
        if let Some(owner) = owners.max_by_key(|project| project.path.as_str().len())
            && !is_skipped(&owner.language, config, file.strip_prefix(&owner.path).unwrap_or(file))
        {
            owner.sources.push(file.to_owned());
        }
    }
    projects.retain(|project| !project.sources.is_empty() || !config.project.is_empty());
    name_apart(&mut projects)?;
    Ok(projects)
}

fn is_skipped(language: &Language, config: &Config, path: &Utf8Path) -> bool {
    language
        .description
        .skip_files
        .iter()
        .any(|(rule, globs)| config.rule_is_on(rule) && globs.matches(path))
}

fn is_marked(tree: &Tree, language: &Language, folder: &Utf8Path) -> bool {
    language
        .description
        .markers
        .iter()
        .any(|marker| tree.entries.contains_key(&folder.join(marker)))
}

fn by_markers<'a>(
    tree: &Tree,
    languages: &'a [Arc<Language>],
    config: &Config,
) -> Vec<(Utf8PathBuf, &'a Arc<Language>, ProjectEntry)> {
    let mut homes = Vec::new();
    let mut unmarked = Vec::new();
    for language in languages {
        let description = &language.description;
        let markers = tree.visible_files().filter(|file| {
            description.markers.iter().any(|marker| file.file_name() == Some(marker))
        });
        let markers: Vec<&Utf8Path> =
            markers.filter(|file| !is_skipped(language, config, file)).collect();
        let folders: BTreeSet<&Utf8Path> =
            markers.iter().filter_map(|file| file.parent()).collect();
        let workspaces: Vec<&Utf8Path> = markers
            .iter()
            .filter(|file| matches(&description.workspace, &tree.text(file)))
            .filter_map(|file| file.parent())
            .collect();
        let is_member = |folder: &Utf8Path| {
            workspaces.iter().any(|workspace| folder != *workspace && folder.starts_with(workspace))
        };
        homes.extend(
            folders
                .iter()
                .filter(|folder| !is_member(folder))
                .map(|folder| (folder.to_path_buf(), language, ProjectEntry::default())),
        );
        if folders.is_empty() {
            unmarked.push(language);
        }
    }
    // Loose sources make a project of the root when asked for, or when nothing else is found.
    let is_asked = |language: &Language| {
        config.lang.iter().any(|name| language.answers_to(&name.to_lowercase()))
            || config.language.iter().any(|entry| entry.name == language.name())
    };
    let count = |language: &Language| {
        tree.visible_files()
            .filter(|file| {
                language.grammar_of(file).is_some() && !is_skipped(language, config, file)
            })
            .count()
    };
    let none_found = homes.iter().all(|(_, language, _)| count(language) == 0);
    let commonest = unmarked
        .iter()
        .filter(|_| none_found)
        .max_by_key(|language| count(language))
        .map(|language| language.name());
    let loose =
        unmarked.iter().filter(|language| is_asked(language) || Some(language.name()) == commonest);
    homes.extend(loose.map(|language| (Utf8PathBuf::new(), *language, ProjectEntry::default())));
    homes
}

/// Two projects in one folder are told apart by their language.
fn name_apart(projects: &mut [Project]) -> Result<()> {
    let mut counts = BTreeMap::<Arc<str>, usize>::new();
    projects.iter().for_each(|project| *counts.entry(project.name.clone()).or_default() += 1);
    let mut taken = BTreeSet::new();
    for project in projects {
        if counts[&project.name] > 1 && project.entry.name.is_none() {
            project.name = format!("{}:{}", project.name, project.language.name()).into();
        }
        if !taken.insert(project.name.clone()) {
            return Err(Error::usage(
                format!("two projects are named `{}`", project.name),
                "give each [[project]] a `name` of its own",
            ));
        }
    }
    Ok(())
}
