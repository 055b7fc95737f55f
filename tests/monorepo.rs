//! Several projects in one run.

use crate::support::{CALC, Project};

#[test]
fn the_example_gets_a_score_for_each_of_its_four_languages() {
    let project = Project::copy_of("examples/monorepo");
    let report = project.run("");
    assert_eq!(
        (report.values("project"), report.values("strategy")),
        (["api", "billing", "core", "shipping"].map(String::from).into(), vec!["fast".to_owned()])
    );
    assert!(
        report.json["projects"]
            .as_array()
            .unwrap()
            .iter()
            .all(|own| own["summary"]["killed"] != 0 && own["summary"]["survived"] != 0)
    );
    project.append("api/test_age.py", "    assert is_adult(18)\n");
    let report = project.run("-C billing");
    assert!(
        report
            .mutants()
            .filter(|mutant| mutant["status"] != "skipped")
            .all(|mutant| mutant["reused"] == (mutant["project"] != "api"))
    );
    project.shell("rm mutengine.toml");
    assert_eq!(project.list("").values("language"), ["go", "java", "python", "rust"]);
    assert_eq!(
        project.list("--project core --project api --lang rust").values("file"),
        ["core/src/lib.rs"]
    );
}

#[test]
fn each_project_has_its_own_settings_and_a_red_one_spoils_no_other() {
    let check = "import calc, os\nassert calc.add(2, 3) == int(os.environ['SUM'])\n";
    let project = Project::new(&[
        ("red/calc.py", CALC),
        ("red/test_it.py", check),
        ("green/calc.py", CALC),
        ("green/test_it.py", check),
        ("green/slow/part.py", "X = 3 - 1\n"),
    ]);
    let entry = |name: &str, sum: u8| {
        format!(
            "[[project]]\npath = '{name}'\ntest-command = 'python3 test_it.py'\nenv.SUM = '{sum}'\noperators = ['arithmetic']\nmin-score = 70\n"
        )
    };
    let narrow = "[[path]]\nglob = 'green/slow'\ntest-command = ['python3', '-c', 'from slow.part import X; assert X == 2']\n";
    project.write("mutengine.toml", entry("red", 6) + &entry("green", 5) + narrow);
    let report =
        project.mutengine("run -f json").exits(3).says("the baseline of red failed").report();
    assert_eq!(
        (report.expect(&[("- -> +", "killed")]).count("killed"), report.count("pending")),
        (2, 2)
    );
    project.mutengine("run --project green").exits(1).says("the score in project green is 66.66%");
}
