//! Stores that are old, newer or damaged.

use crate::support::{Project, repository};

#[test]
fn the_files_of_format_version_one_open_whole() {
    let project = Project::copy_of("tests/stored/1");
    let expected: serde_json::Value = serde_json::from_str(
        &std::fs::read_to_string(repository().join("tests/stored/1/report.json")).unwrap(),
    )
    .unwrap();
    let report =
        project.mutengine("report --db results.db --format json --ratchet").exits(0).report();
    assert_eq!(report.mutants().count(), expected["mutants"].as_array().unwrap().len());
    // Later versions may add fields.
    for (now, then) in report
        .mutants()
        .zip(expected["mutants"].as_array().unwrap())
        .chain([(&report.json["summary"], &expected["summary"])])
    {
        then.as_object()
            .unwrap()
            .iter()
            .for_each(|(key, value)| assert_eq!(&now[key], value, "{key}"));
    }
    project
        .mutengine(&format!("show --db results.db {}", report.id("+ -> -")))
        .exits(0)
        .says("return a - b")
        .says("Killed by: test_calc.py::test_add")
        .says("AssertionError");
    assert_eq!(Project::calc().list("").values("id"), report.values("id"));
}

#[test]
fn a_store_that_cannot_be_used_is_named_and_left_alone() {
    let project = Project::script();
    let path = project.root.join("results.db");
    let stored = std::fs::read(repository().join("tests/stored/1/results.db")).unwrap();
    let torn = [&stored[..4096], &vec![0xff; stored.len() - 4096]].concat();
    for (bytes, change, cause) in [
        (&b"not a database, but somebody's notes"[..], "", "damaged"),
        (&torn, "", "damaged"),
        (&stored, "PRAGMA user_version = 99", "newer mutengine"),
        (b"", "CREATE TABLE theirs (a)", "another program"),
    ] {
        std::fs::write(&path, bytes).unwrap();
        if !change.is_empty() {
            rusqlite::Connection::open(&path).unwrap().execute_batch(change).unwrap();
        }
        let before = std::fs::read(&path).unwrap();
        for command in ["run", "report", "clean"] {
            project.mutengine(&format!("{command} --db results.db")).exits(2).says(cause);
        }
        assert_eq!(std::fs::read(&path).unwrap(), before);
    }
    project.write("mutengine-accepted.toml", "version = 2\n");
    project.mutengine("run").exits(2).says("newer mutengine");
}
