//! Gates, the accepted file and the ratchet.

use crate::support::Project;

/// Two killed, one survived, one uncovered.
fn judged() -> (Project, String) {
    let project = Project::calc();
    project.write("mutengine.toml", "operators = ['arithmetic', 'relational']\n");
    let survivor = project.run("").id(">= -> >").to_owned();
    (project, survivor)
}

#[test]
fn equal_to_the_bound_passes() {
    let (project, _) = judged();
    for (gate, holds, fails) in [
        ("min-score", "50", "50.1"),
        ("min-efficacy", "66.6", "66.7"),
        ("min-coverage", "75", "76"),
        ("max-survivors", "1", "0"),
    ] {
        project.mutengine(&format!("run --{gate} {holds}")).exits(0);
        project.mutengine(&format!("report --{gate} {fails}")).exits(1).says(gate);
    }
    project.append("mutengine.toml", "[[path]]\nglob = 'other/**'\nmin-score = 100\n[[path]]\nglob = 'calc.py'\nmin-score = 60\n");
    project.mutengine("run").exits(1).says("the score in calc.py is 50.00%");
}

#[test]
fn an_accepted_survivor_follows_its_code_and_goes_stale_with_it() {
    let (project, survivor) = judged();
    project.mutengine(&format!("accept {survivor}")).exits(2);
    project
        .mutengine(&format!("accept {} --reason x", project.report().id("+ -> -")))
        .exits(2)
        .says("only a survivor");
    project.mutengine(&format!("accept {} --reason 'it is \"fine\"'", &survivor[..5])).exits(0);
    project.replace("calc.py", "def add", "\n\ndef add");
    assert_eq!(
        project.run("--max-survivors 0").expect(&[(">= -> >", "accepted")]).find(">= -> >")["reason"],
        "it is \"fine\""
    );
    project.replace("calc.py", "age >= 18", "18 <= age");
    project.run("").warns(&format!("the entry {survivor} in calc.py is stale"));
    project.mutengine("accept --prune").exits(0);
    assert!(!project.read("mutengine-accepted.toml").contains(&survivor));
}

#[test]
fn the_ratchet_fails_only_on_new_survivors() {
    let (project, _) = judged();
    project.mutengine("run --ratchet").exits(1).says("accept --known");
    project.mutengine("accept --known").exits(0);
    project.run("--ratchet").expect(&[(">= -> >", "survived")]);
    project.append("calc.py", "\n\ndef new(x):\n    return x - 1\n");
    project.mutengine("run --ratchet").exits(1).says("1 new survivors: calc.py:14");
}

#[test]
fn no_gate_passes_on_mostly_timeouts() {
    let project = Project::new(&[("m.py", "A = [1, 1, 1, 1, 1]\n")]);
    project.mutengine("run --timeout 2 --jobs 5 --min-score 1 -- python3 -c 'import m, time; time.sleep(600 * (2 in m.A))'").exits(1).says("most mutants timed out");
}
