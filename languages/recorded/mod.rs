//! Builds test binaries with the user's own command, and starts them as that command would have.
//!
//! The build tool is told to run each binary through `record`, so folders, environments and
//! arguments are the tool's own and not our guess.

use std::collections::BTreeMap;
use std::sync::Arc;

use camino::{Utf8Path, Utf8PathBuf};
use mutengine_engine::error::Context;
use mutengine_engine::harness::{Job, Outcome, Prepared, Runner, Slot, Test, Trial, in_batches};
use mutengine_engine::platform::Exit;
use mutengine_engine::process::Process;
use mutengine_engine::switch::{self, Build};
use mutengine_engine::{Error, Result, copy, parallel};

/// One start of a test binary.
#[derive(Clone)]
pub struct Record {
    pub program: Utf8PathBuf,
    pub arguments: Vec<String>,
    /// In the first slot.
    pub folder: Utf8PathBuf,
    pub env: BTreeMap<String, String>,
    /// Its exit code with no mutant, if the recorder ran it.
    pub status: Option<i32>,
}

/// What differs between the test binaries of two languages.
pub trait Dialect: Sync {
    /// The name of the binary's group of tests.
    fn group(&self, record: &Record, project: &Utf8Path) -> String;

    /// The arguments that make it list its tests, if it can.
    fn listing(&self, record: &Record) -> Option<Vec<String>>;

    fn listed(&self, output: &str) -> Vec<String>;

    /// The arguments that make it run these tests.
    fn selecting(&self, record: &Record, names: &[&str], to_the_end: bool) -> Vec<String>;

    /// Whether a binary that failed says that it gave up on a deadlock.
    fn is_stuck(&self, _output: &str) -> bool {
        false
    }
}

struct Suite {
    records: Vec<Record>,
    /// Each test's record, and its name there. One with no name is the whole binary.
    tests: Vec<(usize, Option<String>)>,
}

/// `argv` is the user's command with the recorder put in.
pub fn prepare<'a>(
    job: &'a Job<'a>,
    argv: Vec<String>,
    dialect: &'static dyn Dialect,
) -> Result<Prepared<'a>> {
    let first = &job.fast_slots[0];
    let notes = first.home.join("records");
    let mut probes = switch::install(job, || {
        copy::remove(&notes)
            .and_then(|()| std::fs::create_dir_all(&notes))
            .doing("make", &notes)?;
        let process = switch::process(job, first, argv.clone()).with("MUTENGINE_RECORDS", &notes);
        Ok(Build::of(job, process.run(&job.build_limits())?))
    })?;
    let at_build_time = switch::take_hits(job, &probes)?;
    switch::leave_build_time(&mut probes, &at_build_time);
    let records = notes_in(&notes)?
        .iter()
        .map(|folder| read(folder).doing("read", folder))
        .collect::<Result<Vec<_>>>()?;
    let mut named: Vec<(String, Record)> =
        records.into_iter().map(|record| (dialect.group(&record, &first.folder), record)).collect();
    named.sort_by(|(one, a), (other, b)| {
        (a.status.is_some(), one).cmp(&(b.status.is_some(), other))
    });
    let list = |(_, record): &(String, Record)| -> Result<Vec<String>> {
        let Some(arguments) = dialect.listing(record) else { return Ok(Vec::new()) };
        let output = process(job, first, record, arguments).run(&job.build_limits())?;
        Ok(if output.passed() { dialect.listed(&output.text) } else { Vec::new() })
    };
    let (mut suite, mut tests) = (Suite { records: Vec::new(), tests: Vec::new() }, Vec::new());
    for (names, (group, record)) in parallel::map(&named, list).into_iter().zip(named) {
        let names: Vec<Option<String>> = Some(names?)
            .filter(|names| !names.is_empty())
            .map_or(vec![None], |names| names.into_iter().map(Some).collect());
        let group: Arc<str> = group.into();
        for name in names {
            tests.push(Test {
                name: name.as_ref().map_or(group.clone(), |name| format!("{group}::{name}").into()),
                group: group.clone(),
                file: None,
            });
            suite.tests.push((suite.records.len(), name));
        }
        suite.records.push(record);
    }
    first.clean()?;
    if tests.is_empty() {
        return Err(Error::internal("the command started no test binary through our recorder"));
    }
    let suite = Arc::new(suite);
    let runners = job
        .fast_slots
        .iter()
        .map(|slot| {
            Box::new(Binaries { job, slot, suite: suite.clone(), dialect }) as Box<dyn Runner>
        })
        .collect();
    Ok(Prepared { tests, probes, runners, hit_floor: switch::HIT_FLOOR, all_built: false })
}

/// What the recorder has written, oldest first.
pub fn notes_in(folder: &Utf8Path) -> Result<Vec<Utf8PathBuf>> {
    let listing = folder.read_dir_utf8().doing("read", folder)?;
    let mut notes: Vec<Utf8PathBuf> = listing.flatten().map(|item| item.into_path()).collect();
    notes.sort();
    Ok(notes)
}

/// A file of texts that each end in a zero byte.
pub fn read_list(path: &Utf8Path) -> std::io::Result<Vec<String>> {
    Ok(String::from_utf8_lossy(&std::fs::read(path)?)
        .split_terminator('\0')
        .map(str::to_owned)
        .collect())
}

pub fn read(note: &Utf8Path) -> std::io::Result<Record> {
    let folder =
        Utf8PathBuf::from(std::fs::read_to_string(note.join("folder"))?.trim_end_matches('\n'));
    let mut arguments = read_list(&note.join("arguments"))?.into_iter();
    let named = folder.join(arguments.next().unwrap_or_default());
    let program = Some(note.join(named.file_name().unwrap_or_default()))
        .filter(|kept| kept.is_file())
        .unwrap_or_else(|| named.clone());
    let variable = |line: &String| {
        line.split_once('=').map(|(name, value)| {
            (name.to_owned(), if value == named { program.to_string() } else { value.to_owned() })
        })
    };
    let env = read_list(&note.join("environment"))?.iter().filter_map(variable).collect();
    let status =
        std::fs::read_to_string(note.join("status")).ok().and_then(|text| text.trim().parse().ok());
    Ok(Record { program, arguments: arguments.collect(), folder, env, status })
}

/// The recorded start, moved from the first slot to this one. Build output stays where it is.
pub fn process(job: &Job<'_>, slot: &Slot, record: &Record, arguments: Vec<String>) -> Process {
    let first = &job.fast_slots[0];
    let moved = |path: &Utf8Path| {
        path.strip_prefix(&first.root)
            .ok()
            .map(|inside| mutengine_engine::tree::normalise(&slot.root.join(inside)))
            .filter(|own| own.exists())
    };
    let mut process = switch::process(job, slot, Vec::new());
    let own = ["MUTENGINE_WORKER", "MUTENGINE_BOARD", "TMPDIR", "PWD"];
    let inherited = record.env.iter().filter(|(name, _)| !own.contains(&name.as_str()));
    process.env.extend(inherited.map(|(name, value)| {
        (name.clone(), moved(value.as_ref()).map_or_else(|| value.clone(), String::from))
    }));
    process.folder = moved(&record.folder).unwrap_or_else(|| record.folder.clone());
    process.argv = std::iter::once(record.program.to_string()).chain(arguments).collect();
    process
}

struct Binaries<'a> {
    job: &'a Job<'a>,
    slot: &'a Slot,
    suite: Arc<Suite>,
    dialect: &'static dyn Dialect,
}

impl Runner for Binaries<'_> {
    fn run(&mut self, trial: &Trial<'_>) -> Result<Outcome> {
        let tests = &self.suite.tests;
        in_batches(
            trial,
            16,
            |test| tests[test as usize].0,
            |batch| {
                let record = &self.suite.records[tests[batch[0] as usize].0];
                let name = |test: &u32| tests[*test as usize].1.as_deref();
                let names: Vec<&str> = batch.iter().filter_map(name).collect();
                let arguments = if names.is_empty() {
                    record.arguments.clone()
                } else {
                    self.dialect.selecting(record, &names, trial.to_the_end)
                };
                let mut output =
                    process(self.job, self.slot, record, arguments).run(&trial.limits)?;
                if let (Some(1..), Some(Exit::Code(code))) = (record.status, output.exit) {
                    output.exit = Some(Exit::Code(i32::from(code == 0)));
                }
                if !output.passed() && self.dialect.is_stuck(&output.text) {
                    return Ok(Outcome::Stuck);
                }
                Ok(Outcome::of(output, |text| {
                    let failed: Vec<&str> = self
                        .job
                        .description()
                        .failed_test
                        .iter()
                        .flat_map(|pattern| pattern.groups(text))
                        .collect();
                    batch
                        .iter()
                        .filter(|test| name(test).is_some_and(|name| failed.contains(&name)))
                        .copied()
                        .collect()
                }))
            },
        )
    }
}
