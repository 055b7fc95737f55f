//! Finds the root, and layers the config file, the environment and the flags.

use camino::{Utf8Path, Utf8PathBuf};
use serde::Deserialize;
use toml::{Table, Value};

use super::Config;
use crate::error::unknown;
use crate::source::read_text;
use crate::{Error, Result};

pub const FILE_NAME: &str = "mutengine.toml";
/// A file shared with other tools, in which ours is the table `tool.mutengine`.
const SHARED_FILE_NAME: &str = "pyproject.toml";

/// The nearest folder upward with a config file, else the git root, else `start`; and that file.
pub fn find_root(start: &Utf8Path) -> (Utf8PathBuf, Option<Utf8PathBuf>) {
    for folder in start.ancestors() {
        let (own, shared) = (folder.join(FILE_NAME), folder.join(SHARED_FILE_NAME));
        if own.is_file() {
            return (folder.to_owned(), Some(own));
        }
        if read_text(&shared).is_ok_and(|text| {
            text.lines()
                .any(|line| line.trim_start().trim_start_matches('[').starts_with("tool.mutengine"))
        }) {
            return (folder.to_owned(), Some(shared));
        }
    }
    (
        start.ancestors().find(|folder| folder.join(".git").exists()).unwrap_or(start).to_owned(),
        None,
    )
}

/// The settings before they are joined.
#[derive(Clone, Debug, Default, serde::Serialize, Deserialize)]
pub struct Layers {
    pub file: Table,
    /// From `MUTENGINE_*` variables and flags. These beat a project's own keys too.
    pub overrides: Table,
}

impl Layers {
    pub fn read(file: Option<&Utf8Path>, flags: Table) -> Result<Layers> {
        let mut overrides = from_environment()?;
        checked(&flags, "the command line")?;
        overrides.extend(flags);
        Ok(Layers { file: file.map(read_file).transpose()?.unwrap_or_default(), overrides })
    }

    pub fn config(&self) -> Result<Config> {
        let mut table = self.file.clone();
        table.extend(self.overrides.clone());
        let mut config = checked(&table, "the settings")?;
        for project in &mut config.project {
            let beaten = |key: &str| self.overrides.contains_key(key);
            project.test_command.take_if(|_| beaten("test-command"));
            project.build_command.take_if(|_| beaten("build-command"));
            project.preset.take_if(|_| beaten("preset"));
            project.operators.take_if(|_| beaten("operators"));
            project.skip_operators.take_if(|_| beaten("skip-operators"));
            project.strategy.take_if(|_| beaten("strategy"));
            project.timeout.take_if(|_| beaten("timeout"));
            project.min_score.take_if(|_| beaten("min-score"));
            project.min_efficacy.take_if(|_| beaten("min-efficacy"));
            project.min_coverage.take_if(|_| beaten("min-coverage"));
            project.max_survivors.take_if(|_| beaten("max-survivors"));
        }
        if self.overrides.contains_key("test-command") {
            config.path.iter_mut().for_each(|path| path.test_command = None);
        }
        Ok(config)
    }
}

fn read_file(path: &Utf8Path) -> Result<Table> {
    let text = read_text(path)?;
    let table: Table = text.parse().map_err(|error| {
        Error::usage(format!("{path} is not valid TOML: {error}"), "correct that line")
    })?;
    let nested =
        table.get("tool").and_then(|tool| tool.get("mutengine")).and_then(Value::as_table).cloned();
    let table = nested.unwrap_or(table);
    checked(&table, path.as_str())?;
    Ok(table)
}

/// Every `MUTENGINE_*` variable that is named as a key. Others belong to the tests that we start.
fn from_environment() -> Result<Table> {
    let mut table = Table::new();
    for (name, text) in std::env::vars_os()
        .filter_map(|(name, text)| Some((name.into_string().ok()?, text.into_string().ok()?)))
    {
        let Some(key) = name.strip_prefix("MUTENGINE_").filter(|_| !text.is_empty()) else {
            continue;
        };
        let key = key.to_lowercase().replace('_', "-");
        let truth = [("1", true), ("0", false)]
            .iter()
            .find(|(digit, _)| *digit == text)
            .map(|(_, truth)| Value::Boolean(*truth));
        let readings = text
            .parse::<Value>()
            .ok()
            .into_iter()
            .chain(truth)
            .chain([Value::String(text.clone())]);
        let mut outcomes: Vec<_> = readings
            .map(|value| Table::from_iter([(key.clone(), value)]))
            .map(|one| checked(&one, &name).map(|_| one))
            .collect();
        match outcomes.swap_remove(outcomes.iter().position(Result::is_ok).unwrap_or(0)) {
            Ok(one) => table.extend(one),
            Err(error) if error.cause().contains("unknown key") => {}
            Err(error) => return Err(error),
        }
    }
    Ok(table)
}

fn checked(table: &Table, origin: &str) -> Result<Config> {
    let config = Config::deserialize(table.clone()).map_err(|error| {
        let text = error.to_string().trim().replace('\n', " ");
        if !text.starts_with("unknown field") {
            return Error::usage(
                format!("{origin}: {text}"),
                "correct the value; docs/configuration.md lists what each key takes",
            );
        }
        let names: Vec<&str> = error.message().split('`').skip(1).step_by(2).collect();
        let error = unknown("key", names.first().unwrap_or(&""), names.iter().skip(1).copied());
        Error::usage(format!("{origin}: {}", error.cause()), error.fix().unwrap_or_default())
    })?;
    let top = [config.min_score, config.min_efficacy, config.min_coverage];
    let projects = config
        .project
        .iter()
        .flat_map(|entry| [entry.min_score, entry.min_efficacy, entry.min_coverage]);
    let paths = config
        .path
        .iter()
        .flat_map(|entry| [entry.min_score, entry.min_efficacy, entry.min_coverage]);
    if let Some(bound) = top
        .into_iter()
        .chain(projects)
        .chain(paths)
        .flatten()
        .find(|bound| !(0.0..=100.0).contains(bound))
    {
        return Err(Error::usage(
            format!("{origin}: the gate {bound} is not a percentage"),
            "give a number from 0 to 100",
        ));
    }
    if config.timeout_factor.is_some_and(|factor| !(1.0..=1e6).contains(&factor)) {
        return Err(Error::usage(
            format!("{origin}: `timeout-factor` is out of range"),
            "give a number from 1 to 1000000",
        ));
    }
    if config.max_per_site == Some(0) || config.max_per_line == Some(0) {
        return Err(Error::usage(
            format!("{origin}: a limit of 0 mutants leaves nothing to test"),
            "give `max-per-site` and `max-per-line` as 1 or more",
        ));
    }
    Ok(config)
}
