//! Each operator and skip rule against its cases in `tests/cases/`.
//!
//! A case is `name: code ==> result ‖ result`, with `⏎` for a line break. `none` is no result.
//! The name of a skip rule follows `skip`, and its results are the mutants that it leaves.
//! The first two lines are the frames for a statement and, after `top`, for a whole file.
//! `UPDATE_CASES=1` writes the results anew, to be read before they are committed.

use std::collections::BTreeSet;

use crate::support::{Project, repository, text};

fn check(language: &str, extension: &str) {
    let path = repository().join(format!("tests/cases/{language}.txt"));
    let present = std::fs::read_to_string(&path).unwrap();
    let lines: Vec<&str> = present.lines().collect();
    let cases: Vec<(&str, &str)> = lines[2..]
        .iter()
        .map(|line| {
            line.rsplit_once(" ==> ").map_or(*line, |(case, _)| case).split_once(": ").unwrap()
        })
        .collect();
    let frame = |name: &str| lines[usize::from(name.ends_with(" top"))].split_once("CODE").unwrap();
    let source = |(name, code): (&str, &str)| {
        format!("{}{code}{}\n", frame(name).0, frame(name).1).replace('⏎', "\n")
    };
    let project = Project::new(&[]);
    cases
        .iter()
        .enumerate()
        .for_each(|(number, case)| project.write(&format!("c{number}.{extension}"), source(*case)));
    let (named, usual) = (project.list("--operators '*'"), project.list(""));
    assert_eq!(named.stderr, "");
    let mut wanted = format!("{}\n{}\n", lines[0], lines[1]);
    let (mut making, mut sparing) = (BTreeSet::new(), BTreeSet::new());
    for (number, &(name, code)) in cases.iter().enumerate() {
        let (operator, whole) = (name.trim_end_matches(" top"), source((name, code)));
        let rule = operator.strip_prefix("skip ");
        let own: Vec<_> = if rule.is_some() { &usual } else { &named }
            .mutants()
            .filter(|mutant| mutant["file"] == format!("c{number}.{extension}"))
            .collect();
        assert!(
            rule.is_none_or(|rule| own.iter().any(|mutant| mutant["reason"] == rule)),
            "{name}: {code} is not skipped"
        );
        let result = |mutant: &&serde_json::Value| {
            let [start, end] =
                ["start_byte", "end_byte"].map(|key| mutant[key].as_u64().unwrap() as usize);
            let edited =
                [&whole[..start], text(mutant, "replacement"), &whole[end..whole.len() - 1]]
                    .concat()
                    .replace('\n', "⏎");
            Some(edited.strip_prefix(frame(name).0)?.strip_suffix(frame(name).1)?.trim().to_owned())
        };
        let is_shown = |mutant: &&&serde_json::Value| {
            mutant["status"] != "skipped"
                && (mutant["operator"] == operator
                    || rule.is_some() && mutant["operator"] != "body")
        };
        let results: BTreeSet<String> = own
            .iter()
            .filter(is_shown)
            .filter_map(result)
            .map(|code| if code.is_empty() { "(deleted)".into() } else { code })
            .collect();
        if results.is_empty() { &mut sparing } else { &mut making }.insert(operator);
        wanted += &format!(
            "{name}: {code} ==> {}\n",
            if results.is_empty() { "none".into() } else { Vec::from_iter(results).join(" ‖ ") }
        );
    }
    if std::env::var_os("UPDATE_CASES").is_some() {
        std::fs::write(&path, &wanted).unwrap();
    } else {
        present
            .lines()
            .zip(wanted.lines())
            .for_each(|(present, wanted)| assert_eq!(wanted, present));
    }
    let listed: serde_json::Value = serde_json::from_str(
        &project.shell(&format!("mutengine operators --lang {language} --format json")),
    )
    .unwrap();
    let names = listed.as_array().unwrap().iter().map(|operator| text(operator, "name"));
    let lacking: Vec<_> = names
        .filter(|name| *name != "bug" && !(making.contains(name) && sparing.contains(name)))
        .collect();
    assert!(
        lacking.is_empty(),
        "these lack a case that they mutate, or one that they do not: {lacking:?}"
    );
}

#[test]
fn python() {
    check("python", "py");
}

#[test]
fn rust() {
    check("rust", "rs");
}

#[test]
fn go() {
    check("go", "go");
}

#[test]
fn java() {
    check("java", "java");
}

#[test]
fn javascript() {
    check("javascript", "js");
}
