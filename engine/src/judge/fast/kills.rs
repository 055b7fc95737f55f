//! The controls that a failure must pass before it counts as a kill.

use std::sync::atomic::Ordering;

use super::{Fast, Fruit, Memory, plain};
use crate::Result;
use crate::event::timed;
use crate::harness::{Mode, Outcome};
use crate::judge::plain::FLAKY_RUNS;
use crate::judge::reach::warn_of_flaky;
use crate::judge::rounds::{Control, broken};
use crate::judge::trials::Run;
use crate::verdict::{Status, tail};

impl Fast<'_> {
    /// Decides whether a failure was the mutant's doing. On a fluke, its unit leaves `units`.
    pub(super) fn confirm(
        &self,
        worker: usize,
        index: usize,
        all: &[u32],
        units: &mut Vec<u32>,
        run: Run,
    ) -> Result<Confirmed> {
        let kill = |deciding: &[u32], run: &Run| {
            self.memory.lock().proven.insert(self.job.file_of(self.job.mutants[index]));
            Ok(Confirmed::Is(Fruit::Verdict(self.verdict(
                index,
                Status::Killed,
                all,
                deciding,
                run,
            ))))
        };
        let by_control = |run: &Run| {
            if self.run(worker, Mode::NoOp(index), units)?.outcome.passed() {
                kill(all, run)
            } else {
                plain("its tests fail in this order with no mutant").map(Confirmed::Is)
            }
        };
        let Outcome::Failed { tests, .. } = &run.outcome else { return by_control(&run) };
        let position = units.iter().position(|&unit| {
            units.len() == 1 || self.unit(unit).tests.iter().any(|test| tests.contains(test))
        });
        let Some(position) = position else { return by_control(&run) };
        let unit = units[position];
        let is_flaky = || self.unit(unit).flaky.load(Ordering::Relaxed);
        // Only the first unit ran as it did when measured: in a fresh process, with none before it.
        let alone = if position > 0 && !is_flaky() {
            Some(self.run(worker, Mode::Mutant(index), &[unit])?)
        } else {
            None
        };
        if alone.as_ref().is_some_and(|alone| !matches!(alone.outcome, Outcome::Failed { .. })) {
            let again = self.run(worker, Mode::Mutant(index), units)?;
            if matches!(again.outcome, Outcome::Failed { .. }) {
                return by_control(&again);
            }
            self.note_flaky(unit);
        }
        if !self.vet(worker, index, unit)? {
            return plain("its test fails by this route with no mutant").map(Confirmed::Is);
        }
        let streak = is_flaky().then(|| self.streak.lock());
        for _ in 0..if streak.is_some() { FLAKY_RUNS } else { 0 } {
            let again = self.run_as(worker, Mode::Mutant(index), &[unit], true)?;
            if again.outcome.passed() {
                units.remove(position);
                return Ok(Confirmed::Fluke(again));
            }
        }
        self.killers.note(self.job.mutants[index], unit);
        self.memory.lock().note_kill(index, unit);
        if self.job.config.full_matrix {
            kill(all, &run)
        } else {
            kill(&[unit], alone.as_ref().filter(|_| !is_flaky()).unwrap_or(&run))
        }
    }

    fn note_flaky(&self, unit: u32) {
        if !self.unit(unit).flaky.swap(true, Ordering::Relaxed) {
            let last = self.unit(unit).tests.last().copied().unwrap_or(0);
            warn_of_flaky(&self.trials, &self.tests[last as usize].name);
        }
    }

    /// Whether the unit passes a no-op on this mutant's route, at least now and then.
    fn passes_no_op(&self, worker: usize, index: usize, unit: u32) -> Result<Result<(), String>> {
        let mut output = String::new();
        for attempt in 0..FLAKY_RUNS {
            match self.run_as(worker, Mode::NoOp(index), &[unit], attempt > 0)?.outcome {
                Outcome::Passed => {
                    if attempt > 0 {
                        self.note_flaky(unit);
                    }
                    return Ok(Ok(()));
                }
                Outcome::Failed { output: text, .. } => output = text,
                _ => {}
            }
        }
        Ok(Err(output))
    }

    /// The first control, once for each unit that kills.
    fn vet(&self, worker: usize, index: usize, unit: u32) -> Result<bool> {
        let key = (unit, self.is_startup(index));
        if let Some(&passed) = self.memory.lock().vetted.get(&key) {
            return Ok(passed);
        }
        if let Err(output) = self.passes_no_op(worker, index, unit)? {
            // It passed when it was measured. If it still does that way, only this route is at fault.
            if !self.trials.clean(worker, &self.unit(unit).tests)?.outcome.passed() {
                return Err(broken(&output));
            }
            if self.memory.lock().vetted.insert(key, false).is_none() {
                self.job.warn(format!("a test fails with no mutant when start-up code is run again, so such mutants run plainly: {}", tail(&output, 300)));
            }
            return Ok(false);
        }
        self.memory.lock().vetted.insert(key, true);
        Ok(true)
    }

    /// Repeats the first control on the latest killers.
    pub fn control(&self) -> Result<Control> {
        let latest = std::mem::take(&mut self.memory.lock().latest);
        for (index, unit) in latest {
            let was_flaky = self.unit(unit).flaky.load(Ordering::Relaxed);
            match timed(self.job.listen, "controls", || self.passes_no_op(0, index, unit))? {
                Err(output) => return Ok(Control::Broken(output)),
                Ok(()) if !was_flaky && self.unit(unit).flaky.load(Ordering::Relaxed) => {
                    return Ok(Control::Redo);
                }
                Ok(()) => {}
            }
        }
        Ok(Control::Holds)
    }
}

pub enum Confirmed {
    Is(Fruit),
    /// A flaky unit passed on another try, in this run.
    Fluke(Run),
}

impl Memory {
    fn note_kill(&mut self, index: usize, unit: u32) {
        self.latest.retain(|(_, other)| *other != unit);
        self.latest.insert(0, (index, unit));
        self.latest.truncate(5);
    }
}
