//! Go's harness: `go test` builds once, and we start the test binaries.

use camino::Utf8Path;
use mutengine_engine::Result;
use mutengine_engine::harness::{Harness, Job, Prepared};

use crate::recorded::{self, Dialect, Record};

/// Flags that name files of the build that is gone, or that we set ourselves.
const DROPPED: [&str; 8] = [
    "run",
    "v",
    "testlogfile",
    "coverprofile",
    "gocoverdir",
    "outputdir",
    "failfast",
    "fuzzcachedir",
];

/// What `go test` passes unless told otherwise. Its timer keeps the runtime from seeing a deadlock.
const USUAL_TIMEOUT: &str = "-test.timeout=10m0s";
const DEADLOCK: &str = "fatal error: all goroutines are asleep - deadlock!";

pub struct GoTest;

impl Harness for GoTest {
    fn understands(&self, words: &[String]) -> Result<&'static str, &'static str> {
        let has = |flags: &[&str]| {
            words.iter().any(|word| {
                word.starts_with('-')
                    && flags.contains(
                        &word.trim_start_matches('-').split('=').next().unwrap_or_default(),
                    )
            })
        };
        match words {
            _ if has(&["exec", "c", "C", "fuzz", "bench", "json"]) => {
                Err("it has a flag that changes how the binaries are run")
            }
            [go, test, ..] if crate::program(go) == "go" && test == "test" => {
                Ok("one build with switches, then the test binaries directly")
            }
            _ => Err("the command is not `go test`"),
        }
    }

    fn prepare<'a>(&self, job: &'a Job<'a>, words: &[String]) -> Result<Prepared<'a>> {
        let mut argv = words.to_vec();
        argv.insert(2, format!("-exec=\"{}\"", job.runtime.join("record")));
        recorded::prepare(job, argv, &GoTest)
    }
}

fn kept(record: &Record) -> impl Iterator<Item = String> {
    let is_dropped = |word: &str| {
        word.strip_prefix("-test.")
            .is_some_and(|flag| DROPPED.contains(&flag.split('=').next().unwrap_or_default()))
    };
    record.arguments.iter().filter(move |word| !is_dropped(word) && *word != USUAL_TIMEOUT).cloned()
}

/// The user's `-run`: the part for top-level tests, and the part for subtests with its slash.
fn run_filter(record: &Record) -> (&str, &str) {
    let filter = record
        .arguments
        .iter()
        .rev()
        .find_map(|word| word.strip_prefix("-test.run="))
        .unwrap_or_default();
    filter.split_at(filter.find('/').unwrap_or(filter.len()))
}

impl Dialect for GoTest {
    fn group(&self, record: &Record, project: &Utf8Path) -> String {
        let folder =
            record.folder.strip_prefix(project).ok().filter(|folder| !folder.as_str().is_empty());
        folder.map_or(record.program.file_stem().unwrap_or_default(), Utf8Path::as_str).to_owned()
    }

    fn listing(&self, record: &Record) -> Option<Vec<String>> {
        let pattern =
            Some(run_filter(record).0).filter(|pattern| !pattern.is_empty()).unwrap_or(".");
        Some(std::iter::once(format!("-test.list={pattern}")).chain(kept(record)).collect())
    }

    fn listed(&self, output: &str) -> Vec<String> {
        let is_test = |line: &&str| {
            ["Test", "Example", "Fuzz"].iter().any(|kind| line.starts_with(kind))
                && line.chars().all(mutengine_engine::source::is_word)
        };
        output.lines().filter(is_test).map(str::to_owned).collect()
    }

    fn selecting(&self, record: &Record, names: &[&str], to_the_end: bool) -> Vec<String> {
        let own = [
            format!("-test.run=^({})${}", names.join("|"), run_filter(record).1),
            format!("-test.failfast={}", !to_the_end),
        ];
        own.into_iter().chain(kept(record)).collect()
    }

    fn is_stuck(&self, output: &str) -> bool {
        output.lines().any(|line| line.starts_with(DEADLOCK))
    }
}
