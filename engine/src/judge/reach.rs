//! Measures which tests reach which probes, and finds the tests that cannot be trusted alone.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::baseline::Baseline;
use super::trials::{Run, Trials, warn_of_contention};
use crate::harness::{Outcome, Route, Test};
use crate::verdict::tail;
use crate::{Error, Result, parallel};

/// Starting a test alone adds little to one that takes longer than this.
const QUICK_TEST: Duration = Duration::from_millis(20);

/// Tests that pass together in a fresh process: usually one.
pub struct Unit {
    pub tests: Vec<u32>,
    pub time: Duration,
    pub most_hits: u32,
    /// It starts a process that sees the mutant only on disk.
    pub spawns: bool,
    /// We cannot follow that process, so it may reach anything.
    opaque: bool,
    pub flaky: AtomicBool,
    hit: Vec<u32>,
}

pub struct Reach {
    /// Cheapest first.
    pub units: Vec<Unit>,
    /// For each probe, the units that hit it, in order.
    pub by_probe: Vec<Vec<u32>>,
    /// The opaque units, in order.
    pub opaque: Vec<u32>,
    /// Tests that never pass by the fast route, so that only the plain strategy can call a survivor.
    pub unusable: Vec<Arc<str>>,
    pub workers: usize,
}

#[derive(PartialEq)]
enum Habit {
    Passes,
    Flaky,
    Fails,
}

struct Survey<'s, 'a> {
    trials: &'s Trials<'a>,
    tests: &'s [Test],
    workers: usize,
    flaky: BTreeSet<u32>,
}

impl Unit {
    fn new(tests: Vec<u32>, run: Run) -> Unit {
        Unit {
            tests,
            time: run.time,
            most_hits: run.reading.most_hits,
            spawns: run.reading.spawned,
            opaque: run.reading.spawned && !run.reading.followed,
            flaky: AtomicBool::new(false),
            hit: run.reading.hit,
        }
    }
}

pub fn warn_of_flaky(trials: &Trials<'_>, name: &str) {
    trials.job.warn(format!("{name} is flaky: it fails now and then with no mutant, so one failure does not count as a kill"));
}

impl Reach {
    pub fn measure(trials: &Trials<'_>, tests: &[Test], baseline: &Baseline) -> Result<Reach> {
        let mut survey = Survey { trials, tests, workers: trials.count(), flaky: BTreeSet::new() };
        let known_flaky = |test: &u32| {
            baseline.flaky.as_ref().is_some_and(|names| {
                tests.len() == 1
                    || names.iter().any(|name| tests[*test as usize].name.ends_with(name))
            })
        };
        survey.flaky = (0..tests.len() as u32).filter(known_flaky).collect();
        let whole = survey.whole_suite()?;
        let (mut units, failing) = match tests.len() {
            1 if whole.outcome.passed() => (vec![Unit::new(vec![0], whole)], Vec::new()),
            _ => {
                let (bystanders, others) = survey.bystanders(whole.time)?;
                let (mut units, failing) = survey.each_alone(&others, whole.time)?;
                units.extend(bystanders);
                (units, failing)
            }
        };
        let unusable = survey.widen(&mut units, failing)?;
        // Timing is noisy, so only a clear difference changes the order.
        units.sort_by_key(|unit| (unit.time.as_micros().max(1).ilog2(), unit.hit.len()));
        let mut by_probe = vec![Vec::new(); trials.probes.end as usize];
        for (index, unit) in units.iter_mut().enumerate() {
            std::mem::take(&mut unit.hit)
                .into_iter()
                .for_each(|probe| by_probe[probe as usize].push(index as u32));
            unit.flaky.store(
                unit.tests.iter().any(|test| survey.flaky.contains(test)),
                Ordering::Relaxed,
            );
        }
        let opaque: Vec<u32> =
            (0..).zip(&units).filter(|(_, unit)| unit.opaque).map(|(index, _)| index).collect();
        if units.is_empty()
            || by_probe.iter().all(Vec::is_empty)
                && trials.probes.startup.is_empty()
                && opaque.is_empty()
        {
            return Err(Error::internal("no passing test was seen to load the mutated files"));
        }
        Ok(Reach { units, by_probe, opaque, unusable, workers: survey.workers })
    }
}

impl Survey<'_, '_> {
    fn habit(&self, tests: &[u32]) -> Result<(Habit, Run)> {
        let mut runs = (0..3).map(|_| self.trials.clean(0, tests)).collect::<Result<Vec<_>>>()?;
        let passes = runs.iter().filter(|run| run.outcome.passed()).count();
        let best = runs.swap_remove(runs.iter().position(|run| run.outcome.passed()).unwrap_or(0));
        Ok((
            match passes {
                0 => Habit::Fails,
                3 => Habit::Passes,
                _ => Habit::Flaky,
            },
            best,
        ))
    }

    fn note_flaky(&mut self, tests: &[u32]) {
        for &test in tests.iter().filter(|&&test| self.flaky.insert(test)) {
            warn_of_flaky(self.trials, &self.tests[test as usize].name);
        }
    }

    /// Tests that failed once and then always passed were either disturbed or unlucky.
    fn note_disturbed(&mut self, tests: &[u32]) {
        if self.workers > 1 {
            warn_of_contention(self.trials.job);
            self.workers = 1;
        } else if self.trials.count() == 1 {
            self.note_flaky(tests);
        }
    }

    /// The first control: every worker runs all tests at the same time.
    fn whole_suite(&mut self) -> Result<Run> {
        let all: Vec<u32> = (0..self.tests.len() as u32).collect();
        let mut runs = parallel::share(0..self.workers, 0..self.workers.max(2), |worker, _| {
            self.trials.clean(*worker, &all)
        })
        .into_iter()
        .collect::<Result<Vec<_>>>()?;
        let mut failing = BTreeSet::new();
        for run in &runs {
            match &run.outcome {
                Outcome::Passed => {}
                Outcome::Failed { tests, output }
                    if tests.is_empty() || tests.len() > 20 && tests.len() > all.len() / 2 =>
                {
                    return Err(Error::internal(format!(
                        "the tests fail by the fast route: {}",
                        tail(output, 600)
                    )));
                }
                Outcome::Failed { tests, .. } => failing.extend(tests.iter().copied()),
                Outcome::Unsure(reason) | Outcome::Unviable(reason) => {
                    return Err(Error::internal(reason));
                }
                Outcome::Endless | Outcome::Late | Outcome::Stuck => {
                    return Err(Error::internal("the tests do not end by the fast route"));
                }
            }
        }
        let mut unexplained = Vec::new();
        for test in failing {
            match self.habit(&[test])?.0 {
                Habit::Flaky => self.note_flaky(&[test]),
                Habit::Passes if !self.flaky.contains(&test) => unexplained.push(test),
                Habit::Passes | Habit::Fails => {}
            }
        }
        if !unexplained.is_empty()
            && !matches!(self.trials.clean(0, &all)?.outcome, Outcome::Failed { tests, .. } if tests.iter().any(|test| unexplained.contains(test)))
        {
            self.note_disturbed(&unexplained);
        }
        Ok(runs.swap_remove(0))
    }

    fn is_same_group(&self, one: u32, other: u32) -> bool {
        self.tests[one as usize].group == self.tests[other as usize].group
    }

    /// With mutants in few functions, as after a small change, most groups reach none and need no
    /// closer look. Returns such groups as units, and the other tests.
    fn bystanders(&self, whole: Duration) -> Result<(Vec<Unit>, Vec<u32>)> {
        let all: Vec<u32> = (0..self.tests.len() as u32).collect();
        let groups: Vec<&[u32]> =
            all.chunk_by(|&one, &next| self.is_same_group(one, next)).collect();
        let mutants = self.trials.job.mutants.iter();
        let functions: BTreeSet<_> = mutants.map(|own| (&own.source.path, &own.function)).collect();
        if functions.len() >= groups.len() || whole > QUICK_TEST * all.len() as u32 {
            return Ok((Vec::new(), all));
        }
        let wanted: BTreeSet<u32> =
            self.trials.probes.routes.iter().filter_map(Route::reach).collect();
        let measured = parallel::share(0..self.workers, groups, |worker, tests| {
            let run = (tests.len() > 2).then(|| self.trials.clean(*worker, tests));
            run.transpose().map(|run| (tests, run))
        });
        let (mut units, mut others) = (Vec::new(), Vec::new());
        for group in measured {
            let (tests, run) = group?;
            let stands_by = |run: &Run| {
                run.outcome.passed()
                    && !run.reading.spawned
                    && !run.reading.hit.iter().any(|probe| wanted.contains(probe))
                    && !tests.iter().any(|test| self.flaky.contains(test))
            };
            match run.filter(stands_by) {
                Some(run) => units.push(Unit::new(tests.to_vec(), run)),
                None => others.extend(tests),
            }
        }
        others.sort_unstable();
        Ok((units, others))
    }

    /// Returns the units that pass, and the tests that do not pass alone.
    fn each_alone(&mut self, tests: &[u32], whole: Duration) -> Result<(Vec<Unit>, Vec<u32>)> {
        let (started, allowed) = (Instant::now(), (whole * 8).max(Duration::from_secs(20)));
        let mut left = tests;
        // Where set-up dominates, the time runs out, and the rest is measured by groups.
        let pieces = std::iter::from_fn(|| {
            let by_group = started.elapsed() >= allowed;
            let piece = left.chunk_by(|&a, &b| by_group && self.is_same_group(a, b)).next()?;
            left = &left[piece.len()..];
            Some(piece.to_vec())
        });
        let runs = parallel::share(0..self.workers, pieces, |worker, tests| {
            self.trials.clean(*worker, &tests).map(|run| (tests, run))
        });
        let (mut units, mut failing) = (Vec::new(), Vec::new());
        for measured in runs {
            let (tests, mut run) = measured?;
            if !run.outcome.passed() {
                let (habit, best) = self.habit(&tests)?;
                match habit {
                    Habit::Fails => {
                        failing.extend(tests);
                        continue;
                    }
                    Habit::Flaky => self.note_flaky(&tests),
                    Habit::Passes if tests.iter().any(|test| self.flaky.contains(test)) => {}
                    Habit::Passes => self.note_disturbed(&tests),
                }
                run = best;
            }
            units.push(Unit::new(tests, run));
        }
        Ok((units, failing))
    }

    /// A test that passes only after others gets a unit with them: its group up to it, or else
    /// ever more of the tests before it.
    fn widen(&mut self, units: &mut Vec<Unit>, mut failing: Vec<u32>) -> Result<Vec<Arc<str>>> {
        let mut unusable = Vec::new();
        while let Some(test) = failing.pop() {
            let group: Vec<u32> = (0..=test).filter(|&own| self.is_same_group(own, test)).collect();
            let starts = std::iter::successors(Some(test), |&start| {
                (start > 0)
                    .then(|| start.saturating_sub(3 * (test - start).max(group.len() as u32)))
            });
            let runs_up = starts.map(|start| (start..=test).collect());
            let mut passed = None;
            for tests in std::iter::once(group.clone()).chain(runs_up).filter(|own| own.len() > 1) {
                let run = self.trials.clean(0, &tests)?;
                if run.outcome.passed() {
                    passed = Some(Unit::new(tests, run));
                    break;
                }
            }
            match passed {
                Some(unit) => {
                    failing.retain(|other| !unit.tests.contains(other));
                    units.push(unit);
                }
                None => unusable.push(self.tests[test as usize].name.clone()),
            }
        }
        Ok(unusable)
    }
}
