//! Runs single trials for the fast strategy: sets the board, runs tests, cleans the copy.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use parking_lot::{Mutex, RwLock};

use crate::Result;
use crate::harness::{Board, Job, Mode, Outcome, Probes, Reading, Route, Runner, Trial};
use crate::process::Limits;

pub struct Trials<'a> {
    pub job: &'a Job<'a>,
    pub probes: Probes,
    runners: Vec<Mutex<(Box<dyn Runner + 'a>, Board)>>,
    /// Held for writing by a trial that must be alone.
    turn: RwLock<()>,
}

pub struct Request<'t> {
    pub mode: Mode,
    pub tests: &'t [u32],
    pub limits: Limits,
    pub cpu_for_one: Option<Duration>,
    pub slowest: Duration,
    pub hit_limit: u32,
    pub to_the_end: bool,
    /// Whether the mutant must be on disk too, for a process that the tests start.
    pub on_disk: bool,
}

pub struct Run {
    pub outcome: Outcome,
    pub reading: Reading,
    pub time: Duration,
}

/// Whether a failure may come from another worker's tests holding something.
pub fn looks_like_contention(output: &str) -> bool {
    [
        "ddress already in use",
        "EADDRINUSE",
        "AddrInUse",
        "database is locked",
        "Resource temporarily unavailable",
        "Text file busy",
    ]
    .iter()
    .any(|sign| output.contains(sign))
}

pub fn warn_of_contention(job: &Job<'_>) {
    job.warn("the tests pass alone but fail side by side, as when they share a port or a lock file, so this run uses one worker; MUTENGINE_WORKER can tell the workers apart");
}

impl<'a> Trials<'a> {
    pub fn new(
        job: &'a Job<'a>,
        probes: Probes,
        runners: Vec<Box<dyn Runner + 'a>>,
    ) -> Result<Trials<'a>> {
        let runners = runners.into_iter().zip(&job.fast_slots).map(|(runner, slot)| {
            Ok(Mutex::new((runner, Board::open(&slot.board(), probes.end)?)))
        });
        Ok(Trials { job, runners: runners.collect::<Result<_>>()?, probes, turn: RwLock::new(()) })
    }

    pub fn count(&self) -> usize {
        self.runners.len()
    }

    /// The tests with no mutant, and no limit but the build's.
    pub fn clean(&self, worker: usize, tests: &[u32]) -> Result<Run> {
        let _turn = self.turn.read();
        self.once(
            worker,
            &Request {
                mode: Mode::Clean,
                tests,
                limits: self.job.build_limits(),
                cpu_for_one: None,
                slowest: Duration::ZERO,
                hit_limit: u32::MAX,
                to_the_end: true,
                on_disk: false,
            },
        )
    }

    /// A trial, repeated alone if the clock or another worker may have decided it.
    pub fn run(&self, worker: usize, request: &Request<'_>) -> Result<Run> {
        // Paths that were compiled in point into the first slot, whichever worker runs.
        let built = &self.job.fast_slots[0];
        let damage = built.damage.load(Ordering::Relaxed);
        let run = {
            let _turn = self.turn.read();
            self.once(worker, request)?
        };
        let disturbed = |output: &str| {
            looks_like_contention(output)
                || self.job.description().compiled
                    && (output.contains(built.root.as_str()) && output.contains("No such file")
                        || built.damage.load(Ordering::Relaxed) != damage)
        };
        match &run.outcome {
            Outcome::Late => self.alone(worker, request),
            Outcome::Failed { output, .. } if self.count() > 1 && disturbed(output) => {
                self.alone(worker, request)
            }
            _ => Ok(run),
        }
    }

    pub fn alone(&self, worker: usize, request: &Request<'_>) -> Result<Run> {
        let _alone = self.turn.write();
        self.job.fast_slots[0].clean()?;
        self.once(worker, request)
    }

    fn once(&self, worker: usize, request: &Request<'_>) -> Result<Run> {
        let slot = &self.job.fast_slots[worker];
        let (runner, board) = &mut *self.runners[worker].lock();
        let place = match request.mode.mutant().map(|index| &self.probes.routes[index]) {
            Some(Route::Probe { at, .. }) => *at,
            _ => 0,
        };
        let active = request.mode.mutant().filter(|&index| request.mode == Mode::Mutant(index));
        board.set(active, place, request.hit_limit, matches!(request.mode, Mode::Fault(_)))?;
        let started = Instant::now();
        let mut run = || {
            runner.run(&Trial {
                mode: request.mode,
                tests: request.tests,
                limits: request.limits,
                cpu_for_one: request.cpu_for_one,
                slowest: request.slowest,
                to_the_end: request.to_the_end,
            })
        };
        let outcome = match active.filter(|_| request.on_disk).map(|index| self.job.mutants[index])
        {
            Some(mutant) => slot.with_files(&[(&mutant.source, mutant.text())], run),
            None => run(),
        }?;
        let (time, reading) = (started.elapsed(), board.read()?);
        slot.clean()?;
        Ok(Run { outcome: if reading.overrun { Outcome::Endless } else { outcome }, reading, time })
    }
}
