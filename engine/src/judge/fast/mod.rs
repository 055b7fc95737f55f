//! The fast strategy's verdicts: runs the tests that reach a mutant, and believes a failure or a
//! pass only once its control holds.

mod basis;
mod kills;
mod selection;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;

use super::baseline::Baseline;
use super::order::Killers;
use super::reach::{Reach, Unit};
use super::trials::{Request, Run, Trials};
use crate::Result;
use crate::event::timed;
use crate::harness::{Job, Mode, Outcome, Prepared, Route, Test};
use crate::reuse::{Fingerprint, Narrow};
use crate::verdict::{Status, Strategy, Tests, Verdict};
use kills::Confirmed;

/// A loop that runs this many times as often as it did unmutated is taken to be endless.
const HIT_FACTOR: u32 = 100;
/// How much longer than the whole command a test may take among the probes, as a tight loop does.
const SLOWER_BY: Duration = Duration::from_secs(3);

pub enum Fruit {
    Verdict(Verdict),
    /// The verdict holds if the mutant's code is built and loaded at all.
    IfLoaded(Verdict),
    Plain(Option<Arc<str>>),
}

pub struct Fast<'a> {
    job: &'a Job<'a>,
    trials: Trials<'a>,
    pub tests: Vec<Test>,
    reach: Reach,
    narrow: Narrow,
    hit_floor: u32,
    /// The plain strategy is quicker than a unit that takes longer than this.
    worthwhile: Duration,
    /// For each file, whether it is known to be built.
    built: Vec<bool>,
    by_name: HashMap<Arc<str>, u32>,
    killers: Killers,
    memory: Mutex<Memory>,
    /// Held while a flaky test is run again and again, so that two workers do not take turns.
    streak: Mutex<()>,
}

#[derive(Default)]
struct Memory {
    /// Whether a unit passes a no-op, on the usual route or on that of start-up code.
    vetted: HashMap<(u32, bool), bool>,
    /// Files in which a fault was seen to fail the tests.
    proven: HashSet<usize>,
    /// The latest kills, as mutant and unit.
    latest: Vec<(usize, u32)>,
    names: HashMap<Vec<u32>, Tests>,
}

fn plain(reason: impl Into<Arc<str>>) -> Result<Fruit> {
    Ok(Fruit::Plain(Some(reason.into())))
}

impl<'a> Fast<'a> {
    pub fn start(
        job: &'a Job<'a>,
        prepared: Prepared<'a>,
        fingerprint: &Fingerprint,
        baseline: &Baseline,
    ) -> Result<Fast<'a>> {
        let Prepared { tests, probes, runners, hit_floor, all_built } = prepared;
        let trials = Trials::new(job, probes, runners)?;
        let mut reach = timed(job.listen, "reach", || Reach::measure(&trials, &tests, baseline))?;
        // A test that only reads the source may not kill, so its absence changes no verdict.
        reach
            .unusable
            .retain(|name| !baseline.readers.iter().flatten().any(|reader| name.ends_with(reader)));
        if let Some(name) = reach.unusable.first() {
            job.warn(format!("{name} does not pass by the fast route, so survivors are confirmed by the plain strategy, which is slower"));
        }
        let is_built = |file: usize| {
            let mut entries = trials.probes.entries_of(job, file).iter().flatten();
            all_built || entries.any(|&probe| !reach.by_probe[probe as usize].is_empty())
        };
        let built = (0..job.files.len()).map(is_built).collect();
        let mut by_name = HashMap::new();
        for (unit, index) in reach.units.iter().zip(0..) {
            for &test in &unit.tests {
                by_name.entry(tests[test as usize].name.clone()).or_insert(index);
            }
        }
        let killers =
            Killers::new(reach.units.iter().map(|unit| &*tests[unit.tests[0] as usize].name));
        let narrow = Narrow::new(fingerprint, job, &trials.probes, &tests);
        Ok(Fast {
            job,
            trials,
            tests,
            reach,
            narrow,
            hit_floor,
            worthwhile: baseline.wall + SLOWER_BY,
            built,
            by_name,
            killers,
            memory: Mutex::default(),
            streak: Mutex::new(()),
        })
    }

    pub fn workers(&self) -> usize {
        self.reach.workers
    }

    fn unit(&self, unit: u32) -> &Unit {
        &self.reach.units[unit as usize]
    }

    fn tests_of(&self, units: &[u32]) -> Vec<u32> {
        units.iter().flat_map(|&unit| self.unit(unit).tests.iter().copied()).collect()
    }

    fn run(&self, worker: usize, mode: Mode, units: &[u32]) -> Result<Run> {
        self.run_as(worker, mode, units, false)
    }

    fn run_as(&self, worker: usize, mode: Mode, units: &[u32], alone: bool) -> Result<Run> {
        let chosen = || units.iter().map(|&unit| self.unit(unit));
        let time: Duration = chosen().map(|unit| unit.time).sum();
        let hits = || chosen().map(|unit| unit.most_hits).chain([self.trials.probes.startup_hits]);
        // Native tests may use several cores, so their CPU time can be a multiple of the clock's.
        let cores = if self.job.description().compiled {
            crate::parallel::cores().min(4) as u32
        } else {
            1
        };
        let startup = if mode.mutant().is_some_and(|index| self.is_startup(index)) {
            self.trials.probes.startup_time
        } else {
            Duration::ZERO
        };
        let limits = self.job.limits(time + startup, (time + startup) * cores);
        let slowest = chosen().map(|unit| unit.time).max().unwrap_or_default();
        let cpu_for_one = self.job.limits(slowest, slowest * cores).cpu.map(|cpu| cpu + startup);
        let hit_limit = hits().fold(
            hits().max().unwrap_or(0).saturating_mul(HIT_FACTOR).saturating_add(self.hit_floor),
            u32::saturating_add,
        );
        let request = Request {
            mode,
            tests: &self.tests_of(units),
            limits,
            cpu_for_one,
            slowest,
            hit_limit,
            to_the_end: self.job.config.full_matrix,
            on_disk: chosen().any(|unit| unit.spawns),
        };
        if alone { self.trials.alone(worker, &request) } else { self.trials.run(worker, &request) }
    }

    pub fn judge(
        &self,
        worker: usize,
        index: usize,
        last_killer: Option<Arc<str>>,
    ) -> Result<Fruit> {
        let mutant = self.job.mutants[index];
        let fast = |verdict: Verdict| Verdict { strategy: Some(Strategy::Fast), ..verdict };
        match &self.trials.probes.routes[index] {
            Route::Plain(reason) => return plain(reason.clone()),
            Route::Unviable(message) => {
                return Ok(Fruit::Verdict(fast(
                    Verdict::new(Status::Unviable).with_output(message),
                )));
            }
            Route::Probe { .. } | Route::Everywhere => {}
        }
        let all = self.selection(index);
        let mut units = self.in_order(index, &all, last_killer.as_deref());
        units
            .retain(|&unit| self.job.config.full_matrix || self.unit(unit).time <= self.worthwhile);
        let is_partial = units.len() < all.len();
        let mut passed: Option<Run> = None;
        // Where each start is a process anyway, the likeliest killer runs alone, under its own tight limits.
        let is_staged = self.job.description().compiled && !self.job.config.full_matrix;
        let mut later = units.split_off(if is_staged { units.len().min(1) } else { units.len() });
        while !units.is_empty() {
            let run = self.run(worker, Mode::Mutant(index), &units)?;
            let mut run = match &run.outcome {
                Outcome::Unsure(reason) => return plain(reason.as_str()),
                Outcome::Unviable(message) => {
                    return Ok(Fruit::Verdict(fast(
                        Verdict::new(Status::Unviable).with_output(message),
                    )));
                }
                Outcome::Failed { output, .. } if output.contains("No space left on device") => {
                    return Ok(Fruit::Verdict(Verdict::because(Status::Error, "the disk is full")));
                }
                Outcome::Late | Outcome::Stuck
                    if !self.run(worker, Mode::NoOp(index), &units)?.outcome.passed() =>
                {
                    return plain("its tests hang or fail in this order with no mutant");
                }
                Outcome::Endless if self.trials.probes.may_wrap.binary_search(&index).is_ok() => {
                    return plain("a counter may wrap round and end its loop");
                }
                Outcome::Endless | Outcome::Late | Outcome::Stuck => {
                    if let [unit] = units[..] {
                        self.killers.note(mutant, unit);
                    }
                    return Ok(Fruit::Verdict(self.verdict(
                        index,
                        Status::Timeout,
                        &all,
                        &all,
                        &run,
                    )));
                }
                Outcome::Passed => {
                    units.clear();
                    run
                }
                Outcome::Failed { .. } => {
                    match self.confirm(worker, index, &all, &mut units, run)? {
                        Confirmed::Is(fruit) => return Ok(fruit),
                        Confirmed::Fluke(run) => run,
                    }
                }
            };
            if let Some(earlier) = passed {
                run.reading.add(earlier.reading);
            }
            passed = Some(run);
            units.append(&mut later);
        }
        if is_partial {
            return plain("one of its tests is slower among the probes than the whole command");
        }
        self.undetected(worker, index, &all, passed)
    }

    fn undetected(
        &self,
        worker: usize,
        index: usize,
        all: &[u32],
        passed: Option<Run>,
    ) -> Result<Fruit> {
        if !self.reach.unusable.is_empty() {
            return plain("a test does not pass by the fast route");
        }
        let mutant = self.job.mutants[index];
        let file = self.job.file_of(mutant);
        let Some(run) = passed else {
            let verdict =
                Verdict { strategy: Some(Strategy::Fast), ..Verdict::new(Status::Uncovered) };
            let is_built = self.built[file]
                && self.job.files[file].shape.conditional_at(&mutant.range).is_none();
            return Ok(if is_built || !self.job.description().compiled {
                Fruit::Verdict(verdict)
            } else {
                Fruit::IfLoaded(verdict)
            });
        };
        let verdict = self.verdict(index, Status::Survived, all, all, &run);
        if !run.reading.touched && self.trials.probes.routes[index] != Route::Everywhere {
            let expected =
                self.job.config.no_coverage || all.iter().any(|&unit| self.unit(unit).spawns);
            return if expected {
                Ok(Fruit::IfLoaded(verdict))
            } else {
                plain("its tests did not reach it again")
            };
        }
        if !self.memory.lock().proven.contains(&file) {
            if self.run(worker, Mode::Fault(index), all)?.outcome.passed() {
                return plain("a fault planted in its place went unnoticed");
            }
            self.memory.lock().proven.insert(file);
        }
        Ok(Fruit::Verdict(verdict))
    }
}
