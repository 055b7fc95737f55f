//! The plain strategy, which defines the truth: one edit, the user's command, a fresh process.

use std::time::Duration;

use parking_lot::RwLock;

use super::baseline::{Baseline, failed_tests, run_command, run_no_op};
use super::loaded::Loaded;
use super::rounds::{Control, broken};
use super::trials::{looks_like_contention, warn_of_contention};
use crate::event::timed;
use crate::harness::{Job, Slot};
use crate::language::{fill, matches};
use crate::mutant::Mutant;
use crate::platform::Exit;
use crate::process::Output;
use crate::verdict::{Status, Strategy, Verdict};
use crate::{Result, parallel};

/// How many failures in a row make a kill where a test is flaky.
pub const FLAKY_RUNS: usize = 5;

pub struct Plain<'a> {
    job: &'a Job<'a>,
    baseline: Baseline,
    pub loaded: Loaded<'a>,
    /// How many workers have passed the control side by side.
    workers: usize,
    serial: bool,
    /// Held for writing by a run that must be alone.
    turn: RwLock<()>,
}

impl<'a> Plain<'a> {
    pub fn new(job: &'a Job<'a>, baseline: Baseline) -> Plain<'a> {
        let loaded = Loaded::new(job, baseline.readers.is_some());
        Plain { job, baseline, loaded, workers: 0, serial: false, turn: RwLock::new(()) }
    }

    pub fn workers(&self) -> usize {
        self.workers.max(1)
    }

    pub fn usual_time(&self) -> Duration {
        self.baseline.wall
    }

    fn no_op(&self, slot: &Slot) -> Result<Output> {
        timed(self.job.listen, "controls", || {
            run_no_op(self.job, slot, self.baseline.readers.is_none())
        })
    }

    /// The first control, on as many workers at once as will judge. It also times a warm run.
    /// `tested` says that the fast strategy's controls have already looked for flaky tests.
    pub fn calibrate(&mut self, wanted: usize, tested: bool) -> Result<()> {
        let workers = if self.serial { 1 } else { wanted.clamp(1, self.job.plain_slots.len()) };
        if tested {
            self.loaded.note_some_file_loads();
        }
        // The baseline was this control for one worker, unless a cold build made up its time.
        if workers <= self.workers
            || tested && workers == 1 && self.baseline.wall < Duration::from_secs(30)
        {
            return Ok(());
        }
        self.workers = workers;
        self.job.plain_slots[1..workers].iter().try_for_each(|slot| self.job.share_build(slot))?;
        let passes = if self.job.description().compiled && workers > 1 && !tested { 2 } else { 1 };
        for _ in 0..passes {
            let outputs = parallel::each(&self.job.plain_slots[..workers], |slot| self.no_op(slot))
                .into_iter()
                .collect::<Result<Vec<_>>>()?;
            let Some(failure) = outputs.iter().find(|output| !output.passed()) else {
                (self.baseline.wall, self.baseline.cpu) = (outputs[0].wall, outputs[0].usage.cpu);
                continue;
            };
            let alone =
                [self.no_op(&self.job.plain_slots[0])?, self.no_op(&self.job.plain_slots[0])?];
            match alone.iter().filter(|output| output.passed()).count() {
                0 => return Err(broken(&failure.text)),
                2 if workers > 1 => {
                    warn_of_contention(self.job);
                    (self.workers, self.serial) = (1, true);
                }
                _ if self.baseline.flaky.is_none() => self.baseline.note_flaky(self.job, failure),
                _ => {}
            }
            break;
        }
        Ok(())
    }

    pub fn control(&mut self) -> Result<Control> {
        let slot = &self.job.plain_slots[0];
        let first = self.no_op(slot)?;
        if first.passed() {
            return Ok(Control::Holds);
        }
        for _ in 1..FLAKY_RUNS {
            if self.no_op(slot)?.passed() {
                if self.baseline.flaky.is_some() {
                    return Ok(Control::Holds);
                }
                self.baseline.note_flaky(self.job, &first);
                return Ok(Control::Redo);
            }
        }
        Ok(Control::Broken(first.text))
    }

    pub fn judge(&self, worker: usize, index: usize) -> Result<Verdict> {
        let (mutant, slot) = (self.job.mutants[index], &self.job.plain_slots[worker]);
        if let Some(verdict) = self.loaded.known_absent(index) {
            return Ok(verdict);
        }
        let verdict =
            slot.with_files(&[(&mutant.source, mutant.text())], || self.try_mutant(slot, mutant))?;
        if verdict.status == Status::Survived {
            let _turn = self.turn.read();
            return self.loaded.correct(index, verdict, slot);
        }
        if verdict.status != Status::Error {
            self.loaded.note_loads(index);
        }
        Ok(verdict)
    }

    fn try_mutant(&self, slot: &Slot, mutant: &Mutant) -> Result<Verdict> {
        let mut limits = self.job.limits(self.baseline.wall, self.baseline.cpu);
        if limits.cpu.is_some() {
            // A whole command waits for disks and locks in ways that one test does not.
            limits.wall += Duration::from_secs(3);
        }
        // The edit may cost a larger rebuild than the control's comment did.
        if self.job.description().compiled {
            limits.wall += self.baseline.wall;
            limits.cpu = limits.cpu.map(|cpu| cpu + self.baseline.cpu);
        }
        let run = || run_command(self.job, slot, &limits);
        let (mut output, mut build_failed) = {
            let _turn = self.turn.read();
            run()?
        };
        if output.exit.is_none()
            || self.workers > 1 && !output.passed() && looks_like_contention(&output.text)
        {
            let _alone = self.turn.write();
            (output, build_failed) = run()?;
        }
        let _turn = self.turn.read();
        let mut verdict = self.read(slot, mutant, &output, build_failed)?;
        let is_doubtful = |verdict: &Verdict| {
            verdict.status == Status::Killed
                && self.baseline.flaky.as_ref().is_some_and(|flaky| {
                    flaky.is_empty() || verdict.killed_by.iter().all(|name| flaky.contains(&**name))
                })
        };
        for _ in 1..FLAKY_RUNS {
            if is_doubtful(&verdict) {
                let (output, build_failed) = run()?;
                verdict = self.read(slot, mutant, &output, build_failed)?;
            }
        }
        Ok(Verdict { strategy: Some(Strategy::Plain), ..verdict })
    }

    fn read(
        &self,
        slot: &Slot,
        mutant: &Mutant,
        output: &Output,
        build_failed: bool,
    ) -> Result<Verdict> {
        let verdict = match output.exit {
            Some(Exit::Code(0)) => return Ok(Verdict::new(Status::Survived)),
            Some(Exit::NotStarted) => {
                Verdict::because(Status::Error, "the command could not be run")
            }
            _ if output.text.contains("No space left on device") => {
                Verdict::because(Status::Error, "the disk is full")
            }
            Some(Exit::Code(_)) if build_failed => Verdict::new(Status::Unviable),
            _ if build_failed => {
                Verdict::because(Status::Error, "the build went over `build-timeout`")
            }
            None | Some(Exit::OverCpu) => Verdict::new(Status::Timeout),
            Some(Exit::OverMemory) => {
                Verdict::because(Status::Killed, "the tests went over the memory limit")
            }
            Some(Exit::Code(_)) if self.does_not_compile(slot, mutant, output)? => {
                Verdict::new(Status::Unviable)
            }
            Some(Exit::Code(_)) => {
                let mut names = failed_tests(self.job, &output.text);
                let readers = self.baseline.readers.as_ref();
                let any_named = !names.is_empty();
                names.retain(|name| readers.is_none_or(|readers| !readers.contains(name)));
                match readers {
                    Some(readers) if readers.is_empty() => Verdict::because(
                        Status::Error,
                        "a test reads the source, so a failure proves nothing",
                    ),
                    Some(_) if any_named && names.is_empty() => Verdict::new(Status::Survived),
                    _ => Verdict {
                        killed_by: names.into_iter().map(Into::into).collect(),
                        ..Verdict::new(Status::Killed)
                    },
                }
            }
        };
        Ok(verdict.with_output(&output.text))
    }

    /// By the output where that tells, else by the language's own check.
    fn does_not_compile(&self, slot: &Slot, mutant: &Mutant, output: &Output) -> Result<bool> {
        let description = self.job.description();
        let looks_so = matches(&description.compile_error, &output.text);
        if description.compiled
            && !self.baseline.prints_compile_errors
            && (looks_so || matches(&description.failed_test, &output.text))
        {
            return Ok(looks_so);
        }
        let Some(check) = &description.check else {
            return Ok(looks_so && !self.baseline.prints_compile_errors);
        };
        let file = slot.root.join(&mutant.source.path);
        let argv: Vec<String> = check
            .argv()
            .iter()
            .map(|word| fill(word, |name| (name == "file").then_some(&file)))
            .collect();
        let passes =
            || Ok(self.job.process(slot, argv.clone()).run(&self.job.build_limits())?.passed());
        slot.clean()?;
        if passes()? {
            return Ok(false);
        }
        // The check counts only if the original passes it.
        slot.put([(mutant.source.path.clone(), mutant.source.bytes().into())])?;
        let original_passes = passes();
        slot.put([(mutant.source.path.clone(), mutant.bytes().into())])?;
        original_passes
    }
}
