//! The seam through which a language offers a fast strategy.
//!
//! A harness lists tests, says which probe stands for each mutant, and runs chosen tests against
//! one mutant. Reach, order, limits, retries and controls are the engine's.

mod board;
mod job;
mod slot;

use std::sync::Arc;

use camino::Utf8PathBuf;

use crate::Result;
use crate::platform::Exit;
use crate::process::{Limits, Output};

pub use board::{Board, FIRST_PROBE, Reading};
pub use job::Job;
pub use slot::Slot;

/// Keeps a batch's names within the limit on a command line.
const MOST_IN_A_BATCH: usize = 1000;

pub trait Harness: Send + Sync {
    /// How it would run this command, for `doctor`; or why it cannot.
    fn understands(&self, words: &[String]) -> Result<&'static str, &'static str>;

    /// Builds or starts whatever is needed. On an error the next strategy is tried.
    fn prepare<'a>(&self, job: &'a Job<'a>, words: &[String]) -> Result<Prepared<'a>>;
}

pub struct Prepared<'a> {
    /// In the order in which the command runs them.
    pub tests: Vec<Test>,
    pub probes: Probes,
    /// One for each of the job's fast slots.
    pub runners: Vec<Box<dyn Runner + 'a>>,
    /// Hits of one probe that are never taken for an endless loop.
    pub hit_floor: u32,
    /// Whether every source file is known to be part of the build.
    pub all_built: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Probes {
    /// One more than the highest probe.
    pub end: u32,
    /// For each of the job's mutants.
    pub routes: Vec<Route>,
    /// For each function body of the job's files in turn, the probe at its entry.
    pub entries: Vec<Option<u32>>,
    /// The mutants, in order, for which very many hits do not show that a loop is endless.
    pub may_wrap: Vec<usize>,
    /// Probes hit once for all tests, before any of them starts.
    pub startup: Vec<u32>,
    /// What that start-up costs a mutant that has to repeat it.
    pub startup_time: std::time::Duration,
    pub startup_hits: u32,
}

impl Probes {
    /// The entry probes of one of the job's files.
    pub fn entries_of(&self, job: &Job<'_>, file: usize) -> &[Option<u32>] {
        &self.entries[job.first_body[file]..][..job.files[file].shape.bodies.len()]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Route {
    /// The tests that hit this probe reach it. `at` is the probe of the place where its switch stands.
    Probe { reach: u32, at: u32 },
    /// The harness can run it, but does not know which tests reach it. The runner marks the
    /// entry probes of all code that it builds anew for it, since that code has lost them.
    Everywhere,
    /// The compiler's message.
    Unviable(Arc<str>),
    /// Why it is left to the plain strategy.
    Plain(Arc<str>),
}

impl Route {
    pub fn reach(&self) -> Option<u32> {
        match self {
            Route::Probe { reach, .. } => Some(*reach),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Test {
    pub name: Arc<str>,
    /// Tests that share set-up: a file, class or binary.
    pub group: Arc<str>,
    /// Its file, from the root, where an edit there concerns only that file's tests.
    pub file: Option<Utf8PathBuf>,
}

/// What is active during a trial. The number is an index into the job's mutants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Clean,
    Mutant(usize),
    /// The mutant's route, with the original code.
    NoOp(usize),
    /// The mutant's route, with code that must fail.
    Fault(usize),
}

impl Mode {
    pub fn mutant(self) -> Option<usize> {
        match self {
            Mode::Clean => None,
            Mode::Mutant(index) | Mode::NoOp(index) | Mode::Fault(index) => Some(index),
        }
    }
}

pub struct Trial<'a> {
    pub mode: Mode,
    /// Indexes of tests, in the order in which to run them.
    pub tests: &'a [u32],
    pub limits: Limits,
    /// A tighter limit, for a runner that can time each test by itself.
    pub cpu_for_one: Option<std::time::Duration>,
    /// How long the slowest of the tests takes with no mutant.
    pub slowest: std::time::Duration,
    /// Go on after a failure.
    pub to_the_end: bool,
}

#[derive(Debug)]
pub enum Outcome {
    Passed,
    /// `tests` is empty where the failure cannot be laid on one.
    Failed {
        tests: Vec<u32>,
        output: String,
    },
    /// Over the limit on hits or CPU time.
    Endless,
    /// Over the wall clock's limit.
    Late,
    /// All its threads wait for each other, which neither load nor another worker can cause.
    Stuck,
    Unviable(String),
    /// Only the plain strategy can tell, for this reason.
    Unsure(String),
}

impl Outcome {
    /// From a process that ran tests. `failed` finds them in its output.
    pub fn of(output: Output, failed: impl FnOnce(&str) -> Vec<u32>) -> Outcome {
        match output.exit {
            Some(Exit::Code(0)) => Outcome::Passed,
            Some(Exit::Code(_)) => {
                Outcome::Failed { tests: failed(&output.text), output: output.text }
            }
            Some(Exit::OverMemory) => Outcome::Failed {
                tests: Vec::new(),
                output: "the tests went over the memory limit".into(),
            },
            Some(Exit::OverCpu) => Outcome::Endless,
            Some(Exit::NotStarted) => Outcome::Unsure("the tests could not be started".into()),
            None => Outcome::Late,
        }
    }

    pub fn passed(&self) -> bool {
        matches!(self, Outcome::Passed)
    }
}

pub trait Runner: Send {
    fn run(&mut self, trial: &Trial<'_>) -> Result<Outcome>;
}

/// Runs a trial in batches, each of tests with one `key`, and joins the outcomes.
/// For a mutant the batches start at `first_size` and grow, since early tests are likelier to fail.
pub fn in_batches<K: PartialEq>(
    trial: &Trial<'_>,
    first_size: usize,
    key: impl Fn(u32) -> K,
    mut run: impl FnMut(&[u32]) -> Result<Outcome>,
) -> Result<Outcome> {
    let mut left = trial.tests.to_vec();
    let mut size = if matches!(trial.mode, Mode::Mutant(_)) && !trial.to_the_end {
        first_size
    } else {
        MOST_IN_A_BATCH
    };
    let mut failure: Option<(Vec<u32>, String)> = None;
    while let Some(&first) = left.first() {
        let batch: Vec<u32> =
            left.extract_if(.., |test| key(*test) == key(first)).take(size).collect();
        size = (size * 4).min(MOST_IN_A_BATCH);
        match run(&batch)? {
            Outcome::Passed => {}
            Outcome::Failed { tests, output } => {
                let tests = if tests.is_empty() && batch.len() == 1 { batch } else { tests };
                failure.get_or_insert((Vec::new(), output)).0.extend(tests);
                if !trial.to_the_end {
                    break;
                }
            }
            other if failure.is_none() => return Ok(other),
            _ => break,
        }
    }
    Ok(failure.map_or(Outcome::Passed, |(tests, output)| Outcome::Failed { tests, output }))
}
