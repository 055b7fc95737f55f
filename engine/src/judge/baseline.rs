//! Shows that the unmutated tests pass in the copy, and learns what is odd about them.

use std::collections::BTreeSet;
use std::time::Duration;

use crate::event::timed;
use crate::harness::{Job, Slot};
use crate::language::matches;
use crate::platform::Exit;
use crate::process::{Limits, Output};
use crate::verdict::excerpt;
use crate::{Error, Result};

#[derive(Debug, Default)]
pub struct Baseline {
    pub wall: Duration,
    pub cpu: Duration,
    /// The tests, as far as they can be named, that fail now and then.
    pub flaky: Option<BTreeSet<String>>,
    /// The tests, as far as they can be named, that fail when a comment is added to the source.
    pub readers: Option<BTreeSet<String>>,
    /// Whether passing output already looks like a compile error.
    pub prints_compile_errors: bool,
}

/// Runs the build command, if any, and then the tests. The flag says that the build failed.
pub fn run_command(job: &Job<'_>, slot: &Slot, limits: &Limits) -> Result<(Output, bool)> {
    slot.clean()?;
    if let Some(build) = job.project.build_command(job.config) {
        let output = job.process(slot, build.argv()).run(&job.build_limits())?;
        if !output.passed() {
            return Ok((output, true));
        }
    }
    Ok((job.process(slot, job.command.argv()).run(limits)?, false))
}

/// Runs the command with a comment added to every file: a mutant that changes nothing.
pub fn run_no_op(job: &Job<'_>, slot: &Slot, changed: bool) -> Result<Output> {
    let comment = &job.description().comment;
    let commented = |text: &str| {
        let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
        let gap = if text.ends_with('\n') { "" } else { line_end };
        if comment.is_empty() {
            format!("{text}{line_end}")
        } else {
            format!("{text}{gap}{comment} No change.{line_end}")
        }
    };
    let files: Vec<_> = job
        .files
        .iter()
        .filter(|_| changed)
        .map(|file| (&*file.source, commented(&file.source.text)))
        .collect();
    // A limit too low for the unmutated tests would otherwise kill every mutant.
    let limits = Limits { memory: job.config.max_memory.map(|size| size.0), ..job.build_limits() };
    slot.with_files(&files, || Ok(run_command(job, slot, &limits)?.0))
}

pub fn failed_tests(job: &Job<'_>, output: &str) -> BTreeSet<String> {
    job.description()
        .failed_test
        .iter()
        .flat_map(|pattern| pattern.groups(output))
        .map(str::to_owned)
        .collect()
}

pub fn listed(names: &BTreeSet<String>) -> String {
    if names.is_empty() {
        "a test".into()
    } else {
        names.iter().take(5).cloned().collect::<Vec<_>>().join(", ")
    }
}

impl Baseline {
    pub(super) fn attempt(job: &Job<'_>, changed: bool) -> Result<Output> {
        timed(job.listen, "copy", || job.plain_slots[0].clean())?;
        timed(job.listen, "baseline", || run_no_op(job, &job.plain_slots[0], changed))
    }

    /// `overlapped` is a first attempt, made while something else was running.
    pub fn run(job: &Job<'_>, overlapped: Option<Output>) -> Result<Baseline> {
        let mut baseline = Baseline::default();
        let earlier =
            overlapped.as_ref().map(|output| failed_tests(job, &output.text)).unwrap_or_default();
        let mut output = match overlapped {
            Some(output) if output.passed() => output,
            _ => Baseline::attempt(job, true)?,
        };
        if !output.passed() {
            output = baseline.look_into(job, output)?;
        } else if !earlier.is_empty() {
            // It failed beside the preparation: a flaky test, or one that cannot run twice at once.
            let again = Baseline::attempt(job, true)?;
            if !again.passed() {
                baseline.note_flaky(job, &again);
            }
        }
        job.note_memory(output.usage.largest_process);
        let description = job.description();
        if matches(&description.no_tests, &output.text)
            && !matches(&description.some_tests, &output.text)
        {
            return Err(refuse(
                job,
                "ran no test",
                &output,
                "give a command that runs the project's tests, after `--` or as `test-command`",
            ));
        }
        Ok(Baseline {
            wall: output.wall,
            cpu: output.usage.cpu,
            prints_compile_errors: matches(&description.compile_error, &output.text),
            ..baseline
        })
    }

    pub fn note_flaky(&mut self, job: &Job<'_>, failure: &Output) {
        let names = failed_tests(job, &failure.text);
        job.warn(format!("{} is flaky: it fails now and then with no mutant, so one failure does not count as a kill", listed(&names)));
        self.flaky.get_or_insert_default().extend(names);
    }

    /// Finds a way in which the tests do pass, after a failure.
    fn look_into(&mut self, job: &Job<'_>, failure: Output) -> Result<Output> {
        if failure.exit == Some(Exit::OverMemory) {
            return Err(refuse(job, &failure.ending(), &failure, "raise `--max-memory`"));
        }
        if matches!(failure.exit, None | Some(Exit::NotStarted | Exit::Code(126 | 127))) {
            return Err(refuse(
                job,
                &failure.ending(),
                &failure,
                "check the command's spelling, that its program is installed, and `build-timeout`",
            ));
        }
        let unchanged = Baseline::attempt(job, false)?;
        if unchanged.passed() {
            // A test that fails every other time would pass here too, so ask twice more.
            let again = Baseline::attempt(job, false)?;
            if !again.passed() || Baseline::attempt(job, true)?.passed() {
                self.note_flaky(job, &failure);
            } else {
                let names = failed_tests(job, &failure.text);
                job.warn(format!("{} reads the source: it fails when only a comment is added, so its failure does not count as a kill", listed(&names)));
                self.readers = Some(names);
            }
            return Ok(unchanged);
        }
        let was_blocked = unchanged.text.contains("Read-only file system")
            || unchanged.text.contains("Permission denied");
        let fix = if was_blocked && job.is_confined() {
            "the tests may be writing into the original tree, which is read-only to them; if that is wanted, use `--no-confine`"
        } else {
            "make the tests pass, or give another command after `--` or as `test-command`"
        };
        Err(refuse(job, &format!("{} with no mutant", unchanged.ending()), &unchanged, fix))
    }
}

fn refuse(job: &Job<'_>, what: &str, output: &Output, fix: &str) -> Error {
    let (name, command, folder) = (&job.project.name, job.command, &job.plain_slots[0].folder);
    let original = crate::tree::normalise(&job.tree.root.join(&job.project.path));
    Error::baseline(
        format!(
            "the baseline of {name} failed: `{command}` {what}\nfolder: {folder} (a copy of {original})\noutput:\n{}",
            excerpt(&output.text, 4000)
        ),
        fix,
    )
}
