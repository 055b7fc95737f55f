//! Rust's harness: `cargo test` or nextest builds once, and we start the test binaries.

use camino::Utf8Path;
use mutengine_engine::Result;
use mutengine_engine::harness::{Harness, Job, Prepared};

use crate::recorded::{self, Dialect, Record};

/// Options of a test binary that take a value and do not choose tests.
const WITH_VALUE: [&str; 6] =
    ["--test-threads", "--color", "--format", "--logfile", "--shuffle-seed", "-Z"];

pub struct Cargo;

/// The position just after `cargo test` or `cargo nextest run`.
fn after_subcommand(words: &[String]) -> Option<usize> {
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let at = words.iter().skip(1).position(|word| !word.starts_with('-'))? + 1;
    match words[at..] {
        _ if crate::program(words[0]) != "cargo" => None,
        ["test" | "t", ..] => Some(at + 1),
        ["nextest", "run" | "r", ..] => Some(at + 2),
        _ => None,
    }
}

impl Harness for Cargo {
    fn understands(&self, words: &[String]) -> Result<&'static str, &'static str> {
        after_subcommand(words)
            .map(|_| "one build with switches, then the test binaries directly")
            .ok_or("the command is not `cargo test` or `cargo nextest run`")
    }

    fn prepare<'a>(&self, job: &'a Job<'a>, words: &[String]) -> Result<Prepared<'a>> {
        let mut argv = words.to_vec();
        let at = after_subcommand(words).unwrap_or(words.len());
        let runner = serde_json::json!([job.runtime.join("record")]);
        argv.splice(at..at, ["--config".into(), format!("target.'cfg(all())'.runner={runner}")]);
        recorded::prepare(job, argv, &Cargo)
    }
}

/// nextest starts the binary once for each test.
fn nextest_name(record: &Record) -> Option<&String> {
    record.env.get("NEXTEST").and(record.arguments.iter().find(|word| !word.starts_with('-')))
}

impl Dialect for Cargo {
    fn group(&self, record: &Record, _: &Utf8Path) -> String {
        if record.status.is_some() {
            // A doctest's place is in the name of its main function.
            let symbol =
                regex::bytes::Regex::new(r"_doctest_main_([a-zA-Z0-9_]+?)_rs_([0-9]+)_[0-9]").ok();
            let program = std::fs::read(&record.program).unwrap_or_default();
            let place = symbol.and_then(|symbol| {
                symbol.captures(&program).map(|found| {
                    format!(
                        " {}.rs line {}",
                        String::from_utf8_lossy(&found[1]),
                        String::from_utf8_lossy(&found[2])
                    )
                })
            });
            return format!(
                "doctest of {}{}",
                record.env.get("CARGO_PKG_NAME").map_or("", String::as_str),
                place.unwrap_or_default()
            );
        }
        let file = record.program.file_name().unwrap_or_default();
        let target = file.rsplit_once('-').map_or(file, |(target, _)| target);
        nextest_name(record).map_or_else(|| target.to_owned(), |name| format!("{target}::{name}"))
    }

    fn listing(&self, record: &Record) -> Option<Vec<String>> {
        let quiet = ["--quiet", "-q"];
        let arguments =
            record.arguments.iter().filter(|word| !quiet.contains(&word.as_str())).cloned();
        (record.status.is_none() && nextest_name(record).is_none())
            .then(|| arguments.chain(["--list".into()]).collect())
    }

    fn listed(&self, output: &str) -> Vec<String> {
        output
            .lines()
            .filter_map(|line| line.strip_suffix(": test").or(line.strip_suffix(": benchmark")))
            .map(str::to_owned)
            .collect()
    }

    fn selecting(&self, record: &Record, names: &[&str], _: bool) -> Vec<String> {
        let mut kept = Vec::new();
        let mut words = record.arguments.iter().map(String::as_str);
        while let Some(word) = words.next() {
            match word {
                "--skip" => drop(words.next()),
                "--exact" | "--quiet" | "-q" => {}
                _ if WITH_VALUE.contains(&word) => {
                    kept.extend([word].into_iter().chain(words.next()))
                }
                _ if word.starts_with('-') && !word.starts_with("--skip=") => kept.push(word),
                _ => {}
            }
        }
        kept.iter().chain(&["--exact"]).chain(names).map(|word| (*word).to_owned()).collect()
    }
}
