//! The settings: the keys of `mutengine.toml`, which are named as the flags.

mod load;
mod values;

use std::collections::BTreeMap;

use camino::Utf8PathBuf;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use load::{FILE_NAME, Layers, find_root};
pub use values::{Command, Globs, Sample, Shard, Size, Span};

/// The config of mutengine, in `mutengine.toml` or under `[tool.mutengine]` in `pyproject.toml`.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[schemars(title = "mutengine.toml")]
pub struct Config {
    /// Only projects in these languages.
    #[serde(deserialize_with = "values::one_or_many")]
    #[schemars(with = "values::OneOrMany")]
    pub lang: Vec<String>,
    /// Only files that match one of these globs.
    pub include: Globs,
    /// No file that matches one of these globs.
    pub exclude: Globs,
    /// The set of operators to start from.
    pub preset: Preset,
    /// Only these operators: names, groups, globs or aliases, each with an optional `:50%`.
    #[serde(deserialize_with = "values::one_or_many")]
    #[schemars(with = "values::OneOrMany")]
    pub operators: Vec<String>,
    /// Not these operators.
    #[serde(deserialize_with = "values::one_or_many")]
    #[schemars(with = "values::OneOrMany")]
    pub skip_operators: Vec<String>,
    /// Mutate assert statements too.
    pub mutate_asserts: bool,
    /// Folders of `<language>/*.scm` with more operators and skip rules.
    #[schemars(with = "Vec<String>")]
    pub query_dirs: Vec<Utf8PathBuf>,
    /// Reads mutants as JSON lines, and prints the ids to skip.
    pub filter_command: Option<Command>,
    /// The callees that declare a bug in the source. The default is `ContraTest.bug` and its kin.
    #[serde(deserialize_with = "values::one_or_many")]
    #[schemars(with = "values::OneOrMany")]
    pub bug_calls: Vec<String>,
    /// Only lines changed since the merge base with this revision.
    pub since: Option<String>,
    /// Only staged lines, tested as they are in the index.
    pub staged: bool,
    /// Only lines that this unified diff adds.
    #[schemars(with = "Option<String>")]
    pub diff: Option<Utf8PathBuf>,
    /// A number or a percentage of the mutants.
    pub sample: Option<Sample>,
    /// The seed for sampling and for random numbers.
    pub seed: u64,
    /// At most so many mutants at one site.
    pub max_per_site: Option<usize>,
    /// At most so many mutants on one line.
    pub max_per_line: Option<usize>,
    /// When to stop trying mutants at one site.
    pub site_mode: SiteMode,
    /// Reuse no stored verdict.
    pub fresh: bool,
    /// `plain` runs the whole command for every mutant.
    pub strategy: StrategyChoice,
    /// The number of workers. The default is one for each core.
    pub jobs: Option<std::num::NonZeroUsize>,
    /// Coverage files. A mutant on a line that they show as never run is uncovered.
    #[serde(deserialize_with = "values::one_or_many")]
    #[schemars(with = "values::OneOrMany")]
    pub coverage: Vec<String>,
    /// Use neither a coverage file nor reach.
    pub no_coverage: bool,
    /// Do not stop at the first failing test.
    pub full_matrix: bool,
    /// A fixed time limit for one mutant's tests.
    pub timeout: Option<Span>,
    /// The multiple of the tests' own time in the computed limit. The default is 5.
    pub timeout_factor: Option<f64>,
    /// The time limit for the baseline and for one build. The default is an hour.
    pub build_timeout: Option<Span>,
    /// The memory limit for one mutant's tests. The default is 4 GiB.
    pub max_memory: Option<Size>,
    /// The size to which the cache folder is cut back. The default is 20 GiB.
    pub max_cache: Option<Size>,
    /// Stop after this time, having tried the most telling mutants first.
    pub budget: Option<Span>,
    /// Let tests write into the original tree's paths.
    pub no_confine: bool,
    /// Fail below this score.
    pub min_score: Option<f64>,
    /// Fail below this efficacy.
    pub min_efficacy: Option<f64>,
    /// Fail below this coverage.
    pub min_coverage: Option<f64>,
    /// Fail above this many survivors.
    pub max_survivors: Option<usize>,
    /// Fail on any survivor that is not recorded in the accepted file.
    pub ratchet: bool,
    /// Judge only the K-th of N parts.
    pub shard: Option<Shard>,
    /// The address of a Dask scheduler.
    pub dask: Option<String>,
    /// The store. The default is `.mutengine/results.db`.
    #[schemars(with = "Option<String>")]
    pub db: Option<Utf8PathBuf>,
    /// Report formats.
    #[serde(deserialize_with = "values::one_or_many")]
    #[schemars(with = "values::OneOrMany")]
    pub format: Vec<String>,
    /// Report files, one for each format in turn.
    #[serde(deserialize_with = "values::one_or_many")]
    #[schemars(with = "values::OneOrMany")]
    pub output: Vec<String>,
    /// Print no progress.
    pub quiet: bool,
    /// Print every verdict, and where the time went.
    pub verbose: bool,
    /// The test command of every project that names none.
    pub test_command: Option<Command>,
    /// Where this fails, the mutant is unviable.
    pub build_command: Option<Command>,
    /// Variables for the tests.
    pub env: BTreeMap<String, String>,
    pub skip: Skip,
    pub project: Vec<ProjectEntry>,
    pub path: Vec<PathEntry>,
    pub bug: Vec<Bug>,
    pub language: Vec<CustomLanguage>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Preset {
    #[default]
    Default,
    All,
    Deadcode,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum SiteMode {
    #[default]
    All,
    UntilSurvivor,
    UntilKilled,
    First,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum StrategyChoice {
    #[default]
    Auto,
    Plain,
}

/// The user's own skip rules.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Skip {
    /// Whole calls whose callee matches one of these globs.
    pub calls: Vec<String>,
    /// Lines that match one of these regular expressions.
    pub lines: Vec<String>,
    /// Values assigned to, and bodies of, names that match one of these globs.
    pub names: Vec<String>,
    /// Built-in rules to turn off, by name.
    pub disable: Vec<String>,
}

/// One project of a monorepo. Its keys beat the top-level ones, and flags beat both.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ProjectEntry {
    pub name: Option<String>,
    /// Its folder, from the root.
    #[schemars(with = "String")]
    pub path: Utf8PathBuf,
    pub lang: Option<String>,
    pub test_command: Option<Command>,
    pub build_command: Option<Command>,
    pub env: BTreeMap<String, String>,
    /// Globs from the root or from the project's folder.
    pub include: Globs,
    pub exclude: Globs,
    pub preset: Option<Preset>,
    pub operators: Option<Vec<String>>,
    pub skip_operators: Option<Vec<String>>,
    pub strategy: Option<StrategyChoice>,
    pub timeout: Option<Span>,
    pub min_score: Option<f64>,
    pub min_efficacy: Option<f64>,
    pub min_coverage: Option<f64>,
    pub max_survivors: Option<usize>,
}

/// Gates, or a narrower test command, for the files that match a glob.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct PathEntry {
    pub glob: Globs,
    pub test_command: Option<Command>,
    pub min_score: Option<f64>,
    pub min_efficacy: Option<f64>,
    pub min_coverage: Option<f64>,
    pub max_survivors: Option<usize>,
}

/// A fault written by the author, which the tests must catch.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Bug {
    pub name: String,
    #[schemars(with = "String")]
    pub file: Utf8PathBuf,
    /// Text that occurs exactly once in the file.
    pub find: String,
    pub replace: String,
}

/// A language added with no rebuild. Its grammar is native code, and is trusted.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct CustomLanguage {
    pub name: String,
    /// The compiled tree-sitter grammar, a shared library.
    pub grammar: String,
    /// Its entry point. The default is `tree_sitter_<name>`.
    pub symbol: Option<String>,
    pub extensions: Vec<String>,
    /// A folder of `*.scm` files, with an optional `language.toml`.
    pub queries: String,
    pub test_command: Option<Command>,
}

impl Config {
    pub fn jobs(&self) -> usize {
        self.jobs.map_or_else(crate::parallel::cores, usize::from)
    }

    pub fn rule_is_on(&self, rule: &str) -> bool {
        !(self.skip.disable.iter().any(|name| name == rule)
            || self.mutate_asserts && rule == "asserts")
    }
}
