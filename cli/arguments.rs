//! The command line. Each setting becomes the config key of its name, and is checked as that.

use camino::{Utf8Path, Utf8PathBuf};
use clap::{Args, Parser, Subcommand};
use mutengine_engine::select::Scope;
use mutengine_engine::workspace::Setup;
use mutengine_engine::{Error, Result};
use serde::Serialize;
use toml::{Table, Value};

/// Plants small faults in a project, runs its own tests, and shows which faults nobody noticed.
#[derive(Parser)]
#[command(name = "mutengine", version, max_term_width = 100)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub global: Global,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find mutants, test them, and print the survivors and the score
    Run(Box<crate::commands::run::Run>),
    /// Print the mutants that `run` would try, with nothing run
    List(Box<crate::commands::list::List>),
    /// Print the stored results, also while a run is going
    Report(crate::commands::report::Report),
    /// Print a mutant's diff, verdict, reaching tests and output
    Show(crate::commands::show::Show),
    /// Write one mutant into the working tree, or take it out
    Apply(crate::commands::apply::Apply),
    /// Record survivors as equivalent or harmless
    Accept(crate::commands::accept::Accept),
    /// Go through the survivors in the terminal
    Review,
    /// Only check that the unmutated tests pass in the copy
    Baseline(Box<crate::commands::baseline::Baseline>),
    /// Judge stored verdicts again by the plain strategy; exit 1 if any differs
    Verify(crate::commands::verify::Verify),
    /// Join the stores of shards into one
    Merge(crate::commands::merge::Merge),
    /// Write a short, commented config from what is found
    Init,
    /// Say which toolchain, command and strategy each project gets, and why
    Doctor(Box<crate::commands::doctor::Doctor>),
    /// List the operators, with examples and other tools' names for them
    Operators(crate::commands::operators::Operators),
    /// Remove the stored results and the working copies
    Clean(crate::commands::clean::Clean),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
    /// Print the JSON Schema of the JSON report or of the config
    Schema {
        #[arg(value_parser = ["report", "config"])]
        of: String,
    },
    /// Judge batches for a Dask worker
    #[command(hide = true)]
    Worker(crate::dask::Worker),
}

#[derive(Args, Serialize)]
#[command(next_help_heading = "Everywhere")]
pub struct Global {
    /// Start in this folder
    #[arg(
        short = 'C',
        global = true,
        value_name = "DIR",
        default_value = ".",
        hide_default_value = true
    )]
    #[serde(skip)]
    pub folder: Utf8PathBuf,
    /// Read this config file
    #[arg(long, global = true, value_name = "FILE")]
    #[serde(skip)]
    pub config: Option<Utf8PathBuf>,
    /// The store [default: .mutengine/results.db]
    #[arg(long, global = true, value_name = "FILE")]
    db: Option<String>,
    /// Print no progress and no notes
    #[arg(long, short, global = true)]
    quiet: bool,
    /// Print every verdict, long lists whole, and where the time went
    #[arg(long, short, global = true)]
    verbose: bool,
}

#[derive(Args, Clone, Default, Serialize)]
#[command(next_help_heading = "What to mutate")]
pub struct Files {
    /// Only these files and folders
    #[arg(value_name = "PATH")]
    #[serde(skip)]
    pub paths: Vec<Utf8PathBuf>,
    /// Only projects in this language
    #[arg(long, value_name = "L", value_delimiter = ',')]
    pub lang: Vec<String>,
    /// Only this project
    #[arg(long, value_name = "NAME")]
    #[serde(skip)]
    pub project: Vec<String>,
    /// Only files that match
    #[arg(long, value_name = "GLOB")]
    pub include: Vec<String>,
    /// No file that matches
    #[arg(long, value_name = "GLOB")]
    pub exclude: Vec<String>,
}

#[derive(Args, Serialize)]
#[serde(rename_all = "kebab-case")]
#[command(next_help_heading = "Which mutants")]
pub struct Mutants {
    /// The set of operators to start from
    #[arg(long, value_parser = ["default", "all", "deadcode"])]
    preset: Option<String>,
    /// Only these: names, groups, globs or other tools' names; `name:50%` samples one
    #[arg(long, value_name = "A,B")]
    operators: Vec<String>,
    /// Not these operators
    #[arg(long, value_name = "A,B")]
    skip_operators: Vec<String>,
    /// Mutate assert statements too
    #[arg(long)]
    mutate_asserts: bool,
    /// Only lines changed since the merge base with this revision
    #[arg(long, value_name = "REV")]
    since: Option<String>,
    /// Only staged lines, tested as they are in the index
    #[arg(long)]
    staged: bool,
    /// Only lines that this unified diff adds; `-` reads standard input
    #[arg(long, value_name = "FILE")]
    diff: Option<String>,
    /// So many of the mutants, the same ones for the same seed
    #[arg(long, value_name = "N|N%")]
    sample: Option<String>,
    /// The seed for sampling and for random numbers [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// At most so many mutants at one site
    #[arg(long, value_name = "N")]
    max_per_site: Option<u32>,
    /// At most so many mutants on one line
    #[arg(long, value_name = "N")]
    max_per_line: Option<u32>,
    /// When to stop trying mutants at one site
    #[arg(long, value_parser = ["all", "until-survivor", "until-killed", "first"])]
    site_mode: Option<String>,
    /// Do not run mutants on lines that this coverage file shows as never run
    #[arg(long, value_name = "FILE")]
    coverage: Vec<String>,
    /// Use neither a coverage file nor reach: every test for every mutant
    #[arg(long)]
    no_coverage: bool,
    /// Only the K-th of N even parts, from 1
    #[arg(long, value_name = "K/N")]
    shard: Option<String>,
}

#[derive(Args, Serialize)]
#[serde(rename_all = "kebab-case")]
#[command(next_help_heading = "How to test")]
pub struct Testing {
    /// `plain` runs the whole command for every mutant
    #[arg(long, value_parser = ["auto", "plain"])]
    strategy: Option<String>,
    /// The number of workers [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<std::num::NonZeroU16>,
    /// A fixed limit for one mutant's tests
    #[arg(long, value_name = "SECS")]
    timeout: Option<String>,
    /// The multiple of the tests' own time in the computed limit [default: 5]
    #[arg(long, value_name = "F")]
    timeout_factor: Option<f64>,
    /// The limit for the baseline and for one build [default: 1h]
    #[arg(long, value_name = "DURATION")]
    build_timeout: Option<String>,
    /// The limit for one mutant's tests [default: 4GiB]
    #[arg(long, value_name = "SIZE")]
    max_memory: Option<String>,
    /// Let tests write into the original tree
    #[arg(long)]
    no_confine: bool,
    /// The test command, in place of the config's or the language's usual one
    #[arg(last = true, value_name = "TEST COMMAND")]
    test_command: Vec<String>,
}

#[derive(Args, Serialize)]
#[serde(rename_all = "kebab-case")]
#[command(next_help_heading = "Gates (exit 1; equal to the bound passes)")]
pub struct Gates {
    /// The least detected / (detected + survived + uncovered), in percent
    #[arg(long, value_name = "P")]
    min_score: Option<f64>,
    /// The least detected / (detected + survived), in percent
    #[arg(long, value_name = "P")]
    min_efficacy: Option<f64>,
    /// The least share of mutants that a test reaches, in percent
    #[arg(long, value_name = "P")]
    min_coverage: Option<f64>,
    /// The most survivors
    #[arg(long, value_name = "N")]
    max_survivors: Option<u32>,
    /// Fail on survivors that `accept --known` has not recorded
    #[arg(long)]
    ratchet: bool,
}

#[derive(Args, Serialize)]
#[command(next_help_heading = "Reports")]
pub struct Formats {
    /// text, json, html, stryker, markdown, sarif, gitlab, github, junit, csv, gremlins, rst or badge
    #[arg(long, short, value_name = "F", value_delimiter = ',')]
    format: Vec<String>,
    /// A file for each format in turn; a format with none goes to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Vec<String>,
}

/// The flags of one command, by the names of the config's keys.
#[derive(Default)]
pub struct Flags(Table);

impl Flags {
    pub fn and(mut self, flags: &impl Serialize) -> Result<Flags> {
        let table = Table::try_from(flags).map_err(|error| {
            Error::usage(
                format!("a flag's value is out of range: {error}"),
                "give a smaller number",
            )
        })?;
        let is_given = |value: &Value| {
            *value != Value::Boolean(false)
                && value.as_array().is_none_or(|items| !items.is_empty())
        };
        self.0.extend(table.into_iter().filter(|(_, value)| is_given(value)));
        Ok(self)
    }

    pub fn setup(self, global: &Global) -> Result<Setup> {
        let mut table = self.and(global)?.0;
        let start = global.folder.canonicalize_utf8().unwrap_or_else(|_| global.folder.clone());
        for value in table
            .iter_mut()
            .filter(|(key, _)| ["db", "diff", "coverage", "output"].contains(&key.as_str()))
            .map(|(_, value)| value)
        {
            make_absolute(value, &start);
        }
        // One word with spaces or shell syntax is a line for the shell.
        if let Some(command) = table.get_mut("test-command")
            && let Some([Value::String(line)]) = command.as_array().map(Vec::as_slice)
            && line.contains([' ', ';', '|', '&'])
            && !start.join(line).exists()
        {
            *command = line.clone().into();
        }
        let named = std::env::var("MUTENGINE_CONFIG")
            .ok()
            .filter(|path| !path.is_empty())
            .map(Utf8PathBuf::from);
        Setup::load(&global.folder, global.config.as_deref().or(named.as_deref()), table)
    }
}

fn make_absolute(value: &mut Value, start: &Utf8Path) {
    match value {
        Value::String(path) if path != "-" => *path = start.join(&path).into(),
        Value::Array(paths) => paths.iter_mut().for_each(|path| make_absolute(path, start)),
        _ => {}
    }
}

impl Files {
    pub fn scope(&self, setup: &Setup) -> Result<Scope> {
        Ok(Scope {
            paths: self.paths.iter().map(|path| setup.inside(path)).collect::<Result<_>>()?,
            projects: self.project.clone(),
            ..Scope::default()
        })
    }
}
