//! The reading of what mutengine prints.

use std::collections::BTreeMap;
use std::process::Command;

use serde_json::Value;

pub struct Output {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    pub fn of(command: &mut Command) -> Output {
        let output = command.output().unwrap();
        Output {
            code: output.status.code().unwrap_or(-1),
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Output {
        assert_eq!(
            self.code,
            code,
            "\n{}\n{}",
            self.stderr,
            self.stdout.chars().take(600).collect::<String>()
        );
        self
    }

    /// On either stream.
    #[track_caller]
    pub fn says(self, text: &str) -> Output {
        assert!(
            self.stderr.contains(text) || self.stdout.contains(text),
            "no `{text}` in:\n{}\n{}",
            self.stderr,
            self.stdout
        );
        self
    }

    #[track_caller]
    pub fn report(self) -> Report {
        Report {
            json: serde_json::from_str(&self.stdout)
                .unwrap_or_else(|_| panic!("no JSON:\n{}\n{}", self.stderr, self.stdout)),
            stderr: self.stderr,
        }
    }
}

pub struct Report {
    pub json: Value,
    pub stderr: String,
}

pub fn text<'a>(mutant: &'a Value, key: &str) -> &'a str {
    mutant[key].as_str().unwrap_or_default()
}

impl Report {
    pub fn mutants(&self) -> impl Iterator<Item = &Value> {
        self.json["mutants"].as_array().unwrap().iter()
    }

    pub fn count(&self, key: &str) -> u64 {
        self.json["summary"][key].as_u64().unwrap()
    }

    /// The first mutant that makes this change, written `function: old -> new` or `old -> new`.
    #[track_caller]
    pub fn find(&self, change: &str) -> &Value {
        let is_it = |mutant: &&Value| {
            let own = format!("{} -> {}", text(mutant, "original"), text(mutant, "replacement"));
            own.trim() == change || format!("{}: {own}", text(mutant, "function")).trim() == change
        };
        self.mutants()
            .find(is_it)
            .unwrap_or_else(|| panic!("no mutant `{change}` in {:#?}", self.statuses().keys()))
    }

    #[track_caller]
    pub fn id(&self, change: &str) -> &str {
        text(self.find(change), "id")
    }

    #[track_caller]
    pub fn expect(&self, expected: &[(&str, &str)]) -> &Report {
        let found: Vec<_> = expected
            .iter()
            .map(|(change, _)| (*change, text(self.find(change), "status")))
            .collect();
        assert_eq!(found, expected, "\n{}", self.stderr);
        self
    }

    pub fn statuses(&self) -> BTreeMap<String, &str> {
        let name = |mutant: &Value| {
            format!(
                "{} {}: {} -> {}",
                text(mutant, "id"),
                text(mutant, "function"),
                text(mutant, "original"),
                text(mutant, "replacement")
            )
        };
        self.mutants().map(|mutant| (name(mutant), text(mutant, "status"))).collect()
    }

    /// The distinct values of a field, among the mutants that are not skipped.
    pub fn values(&self, key: &str) -> Vec<String> {
        let shown = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        self.mutants()
            .filter(|mutant| mutant["status"] != "skipped")
            .map(|mutant| shown(&mutant[key]))
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    #[track_caller]
    pub fn warns(&self, text: &str) -> &Report {
        assert!(self.stderr.contains(text), "no `{text}` in:\n{}", self.stderr);
        self
    }
}
