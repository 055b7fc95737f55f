//! Switches under a command that no harness understands: the whole command is the one test.

use super::{Build, HIT_FLOOR};
use crate::harness::{Job, Outcome, Prepared, Runner, Slot, Test, Trial};
use crate::language::matches;
use crate::process::Output;
use crate::{Error, Result, parallel};

const WHOLE_COMMAND: &str = "the test command";

pub fn prepare<'a>(job: &'a Job<'a>) -> Result<Prepared<'a>> {
    let build = |slot: &Slot| -> Result<Output> {
        let command = job.project.build_command(job.config).unwrap_or(job.command);
        super::process(job, slot, command.argv()).run(&job.build_limits())
    };
    if job.project.build_command(job.config).is_some() && !job.description().compiled {
        return Err(Error::internal("the build command must see each mutant"));
    }
    let mut probes = super::install(job, || {
        let output = build(&job.fast_slots[0])?;
        // Failing tests are for the controls to look into.
        let only_tests_failed = !matches(&job.description().compile_error, &output.text)
            && matches(&job.description().failed_test, &output.text);
        Ok(if only_tests_failed { Build::Done } else { Build::of(job, output) })
    })?;
    if job.description().switch.as_ref().is_some_and(|rules| rules.runs_at_build) {
        let mut only_first_time = super::take_hits(job, &probes)?;
        build(&job.fast_slots[0])?;
        let again = super::take_hits(job, &probes)?;
        only_first_time.retain(|probe| again.binary_search(probe).is_err());
        super::leave_build_time(&mut probes, &only_first_time);
    }
    if job.description().compiled {
        for built in parallel::each(&job.fast_slots[1..], |slot| {
            job.share_build(slot).and_then(|()| build(slot)).map(|_| slot.adopt())
        }) {
            built?;
        }
    }
    let runners = job
        .fast_slots
        .iter()
        .map(|slot| Box::new(Whole { job, slot }) as Box<dyn Runner>)
        .collect();
    let test = Test { name: WHOLE_COMMAND.into(), group: WHOLE_COMMAND.into(), file: None };
    Ok(Prepared { tests: vec![test], probes, runners, hit_floor: HIT_FLOOR, all_built: false })
}

struct Whole<'a> {
    job: &'a Job<'a>,
    slot: &'a Slot,
}

impl Runner for Whole<'_> {
    fn run(&mut self, trial: &Trial<'_>) -> Result<Outcome> {
        let output =
            super::process(self.job, self.slot, self.job.command.argv()).run(&trial.limits)?;
        Ok(Outcome::of(output, |_| vec![0]))
    }
}
