//! A run that reuses results equals a fresh one.

use crate::support::Project;

#[test]
fn an_unchanged_project_runs_nothing() {
    let project = Project::script();
    project.append(
        "test_all.py",
        "import os\nopen(os.environ['OUTSIDE'] + '/runs', 'a').write('x')\n",
    );
    let (first, runs) = (project.run(""), project.read("../runs"));
    project.shell("touch calc.py; mutengine report -o report.html -o report.json; mutengine merge .mutengine/results.db --db copy.db");
    let second = project.run("");
    assert_eq!(
        (second.statuses(), second.count("reused"), project.read("../runs")),
        (first.statuses(), first.count("total"), runs)
    );
    assert_eq!(project.run("-- python3 -B test_all.py").count("reused"), 0);
}

#[test]
fn an_edit_to_one_function_leaves_the_others_verdicts() {
    let project = Project::calc();
    project.run("");
    project.replace("calc.py", "def add", "# A comment.\n\n\ndef add");
    project.replace("calc.py", "age >= 18", "age  >= 18");
    let report = project.run("");
    assert_eq!(
        [&report.find("+ -> -")["reused"], &report.find(">= -> >")["reused"]],
        [true, false]
    );
    assert_eq!(report.find("+ -> -")["line"], 5);
}

#[test]
fn code_that_only_the_mutant_runs_counts_too() {
    let source =
        "def other():\n    return 'b'\n\n\ndef pick(on):\n    return 'a' if on else other()\n";
    let project = Project::new(&[
        ("m.py", source),
        ("test_m.py", "import m\n\n\ndef test_it():\n    assert m.pick(True) == 'a'\n"),
    ]);
    project.run("--operators condition,string").expect(&[("on -> False", "killed")]);
    project.replace("m.py", "'b'", "'a'");
    project.run("--operators condition,string").expect(&[("on -> False", "survived")]);
}

#[test]
fn a_switched_build_reuses_by_function_too() {
    let project = Project::copy_of("examples/age");
    project.append("src/lib.rs", "pub fn sum(a: u8) -> u8 {\n    a + a\n}\n#[test]\nfn adds() {\n    assert!(sum(2) < 9);\n}\n");
    project.run("").expect(&[("+ -> -", "survived")]);
    project.replace("src/lib.rs", "sum(2) < 9", "sum(2) == 4");
    assert_eq!(project.run("").expect(&[("+ -> -", "killed")]).find("18 -> 19")["reused"], true);
}

#[test]
fn only_and_survivors_test_again_with_the_earlier_flags() {
    let project = Project::script();
    project.shell("rm mutengine.toml");
    let first = project.run("--operators relational,arithmetic -- python3 test_all.py");
    project.append("test_all.py", "assert test_calc.is_adult(18)\n");
    let one = project.run(&format!("--only {}", &first.id(">= -> >")[..6]));
    assert_eq!(one.expect(&[(">= -> >", "killed")]).count("total"), 1);
    assert_eq!(project.run("--survivors").values("original"), ["*"]);
    assert_eq!((project.report().count("total"), project.report().count("killed")), (4, 3));
    project.mutengine("run --only zz").exits(2).says("no mutant has the id");
}

#[test]
fn reuse_equals_fresh_after_each_of_many_random_edits() {
    let source = "from helper import scale\n\nBASE = 1\n\n\ndef low(x):\n    return x < BASE + 4\n\n\ndef size(x):\n    return 2 if low(x) else scale(x)\n";
    let project = Project::new(&[
        ("m.py", source),
        ("helper.py", "def scale(x):\n    return x * 1\n"),
        ("inputs.txt", "1"),
        (
            "test_size.py",
            "import m\n\n\ndef test_size():\n    assert m.size(int(open('inputs.txt').read())) > 0\n",
        ),
        ("test_low.py", "import m\n\n\ndef test_low():\n    assert m.low(0)\n"),
    ]);
    let toggles = [
        ("m.py", "BASE + 4", "BASE + 2"),
        ("m.py", "BASE = 1", "BASE = 3"),
        ("m.py", "def low", "# Moved.\ndef  low"),
        ("helper.py", "x * 1", "x - 1"),
        ("inputs.txt", "1", "9"),
        ("test_size.py", "> 0", "in (2, 8, 9)"),
        ("test_low.py", "assert m.low(0)", "assert not m.low(7)"),
        ("test_low.py", "def test_low", "def removed"),
    ];
    let (mut random, mut reused) = (fastrand::Rng::with_seed(3), 0);
    project.run("");
    for _ in 0..10 {
        let (file, one, other) = toggles[random.usize(..toggles.len())];
        if project.read(file).contains(other) {
            project.replace(file, other, one)
        } else {
            project.replace(file, one, other)
        }
        let again = project.run("");
        assert_eq!(
            again.statuses(),
            project.run("--fresh --db ../fresh.db").statuses(),
            "after {file}: {one}"
        );
        reused += again.count("reused");
    }
    assert!(reused > 0);
}
