//! Faults that the author declares.

use crate::support::Project;

fn bug(find: &str, replace: &str) -> String {
    format!("[[bug]]\nname = 'own'\nfile = 'calc.py'\nfind = {find:?}\nreplace = {replace:?}\n")
}

#[test]
fn a_declared_bug_is_never_sampled_away_and_must_be_detected() {
    let project = Project::calc();
    project
        .write("mutengine.toml", bug("a + b\n\n\ndef is_adult(age):", "b\n\n\ndef is_adult(age):"));
    let report = project.run("--sample 0");
    assert_eq!((report.count("killed"), report.values("name")), (1, vec!["own".to_owned()]));
    project.write("mutengine.toml", bug("age >= 18", "age >= 17"));
    let report = project
        .mutengine("run --sample 0 -f json")
        .exits(1)
        .says("the declared bug `own` at calc.py:6:12 was not detected")
        .report();
    project.mutengine(&format!("accept {} --reason no", report.values("id")[0])).exits(2);
}

#[test]
fn a_find_must_match_exactly_once() {
    let project = Project::calc();
    for (find, cause) in [("absent", "matches nowhere"), ("return", "matches 3 times")] {
        project.write("mutengine.toml", bug(find, "x"));
        project.mutengine("list").exits(2).says(cause);
    }
}

#[test]
fn a_call_declares_a_bug_in_every_language() {
    for (file, source) in [
        ("m.py", "if ContraTest.bug('no locking'):\n    pass\n"),
        ("m.rs", "fn f() { if ContraTest::bug(\"no locking\") {} }\n"),
        ("m.js", "if (ContraTest.bug('no locking')) {}\n"),
        ("m.go", "package m\nfunc f() { if contratest.Bug(\"no locking\") {} }\n"),
        ("M.java", "class M { boolean b = ContraTest.bug(\"no locking\"); }\n"),
    ] {
        assert_eq!(
            Project::new(&[(file, source)]).list("--operators bug").values("name"),
            ["no locking"],
            "{file}"
        );
    }
    let project = Project::new(&[
        (
            "m.py",
            "def planted(_):\n    return False\n\n\ndef f():\n    return 0 if planted('zero') else 1\n",
        ),
        ("test_m.py", "import m\n\n\ndef test_f():\n    assert m.f()\n"),
        ("mutengine.toml", "bug-calls = 'planted'\n"),
    ]);
    project.mutengine("run --operators bug").exits(0).says("Declared bug \"zero\": killed");
}
