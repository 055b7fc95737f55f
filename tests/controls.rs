//! Kills that the mutant did not cause, and survivors that never ran.

use crate::support::{CALC, Project};

const STRATEGIES: [&str; 2] = ["--strategy auto", "--strategy plain"];

fn with_test(test: &str) -> Project {
    let project = Project::calc();
    project.write("test_more.py", format!("import os, pathlib, time\nimport calc\n\nOUTSIDE = pathlib.Path(os.environ['OUTSIDE'])\n\n\n{test}"));
    project
}

#[test]
fn a_failing_baseline_names_the_command_its_folder_and_its_output() {
    let project = with_test("def test_red():\n    assert calc.add(1, 1) == 3\n");
    for command in ["run", "baseline"] {
        project
            .mutengine(command)
            .exits(3)
            .says("python3 -m pytest")
            .says("folder: ")
            .says("test_red")
            .says("fix: ");
    }
    Project::script().mutengine("baseline").exits(0).says("the tests pass");
}

#[test]
fn a_wrong_command_is_never_a_kill() {
    let project = Project::calc();
    project.mutengine("run --max-memory 1M").exits(3).says("raise `--max-memory`");
    project.mutengine("run -- pytset").exits(3).says("cannot start `pytset`").says("spelling");
    project.mutengine("run -- pytest -k nothing").exits(3);
    project.mutengine("run -- true").exits(3).says("do not load our copy");
    assert_eq!(project.report().count("survived") + project.report().count("killed"), 0);
}

#[test]
fn tests_that_load_the_original_are_refused_by_its_path() {
    let project = Project::script();
    let output = project.mutengine("run -- 'cd $OUTSIDE/project && python3 -I -B -c \"import sys; sys.path.append(\\\".\\\"); import test_all\"'");
    output.exits(3).says(project.root.to_str().unwrap());
}

#[test]
fn a_file_that_is_never_loaded_is_uncovered() {
    let project = Project::script();
    project.write("aaa.py", "X = 1 - 2\n");
    project.run("--operators arithmetic").expect(&[("- -> +", "uncovered"), ("+ -> -", "killed")]);
}

#[test]
fn kills_go_back_to_pending_when_the_tests_break_midway() {
    for strategy in STRATEGIES {
        let project = Project::new(&[("calc.py", CALC)]);
        let test = "import os, calc\n\n\ndef test_it():\n    broken = os.environ['OUTSIDE'] + '/broken'\n    if calc.add(2, 3) != 5:\n        open(broken, 'w').close()\n    assert not os.path.exists(broken)\n    calc.is_adult(1)\n";
        project.write("test_calc.py", test);
        let report = project
            .mutengine(&format!(
                "run -f json --operators arithmetic,relational --min-score 0 {strategy}"
            ))
            .exits(4)
            .says("begun to fail")
            .report();
        assert_eq!((report.count("killed"), &report.json["complete"]), (0, &false.into()));
    }
}

#[test]
fn tests_that_share_a_lock_get_one_worker_and_the_right_verdicts() {
    for strategy in STRATEGIES {
        let project = with_test(
            "def test_lock():\n    calc.is_adult(1)\n    (OUTSIDE / 'lock').mkdir()\n    time.sleep(1.5)\n    (OUTSIDE / 'lock').rmdir()\n",
        );
        let report =
            project.run(&format!("--operators relational,number {strategy} --sample 3 --seed 0"));
        report.warns("uses one worker");
        assert!(
            report.mutants().all(|mutant| !mutant["killed_by"].to_string().contains("test_lock")),
            "{}",
            report.json
        );
    }
}

#[test]
fn a_flaky_test_is_named_and_kills_nothing() {
    for strategy in STRATEGIES {
        let project = with_test(
            "def test_flaky():\n    calc.is_adult(1)\n    with open(OUTSIDE / 'count', 'a') as file:\n        file.write('x')\n        assert file.tell() % 2\n",
        );
        let report = project.run(&format!("--operators relational --jobs 1 {strategy}"));
        report
            .warns("test_more.py::test_flaky is flaky")
            .expect(&[(">= -> >", "survived"), (">= -> <", "killed")]);
    }
}

#[test]
fn a_test_that_needs_an_earlier_one_kills_only_with_it() {
    let project = with_test(
        "seen = []\n\n\ndef test_first():\n    seen.append(calc.unused(4))\n\n\ndef test_second():\n    calc.is_adult(1)\n    assert seen == [8]\n",
    );
    let report = project.fast_equals_plain("--operators arithmetic,relational");
    assert_eq!(
        report.expect(&[(">= -> >", "survived"), ("* -> /", "killed")]).values("strategy"),
        ["fast"]
    );
}

#[test]
fn a_test_that_reads_the_source_is_named_and_kills_nothing() {
    for strategy in STRATEGIES {
        let project = with_test(&format!(
            "def test_hash():\n    assert open('calc.py').read() == {CALC:?}\n"
        ));
        let report = project.run(&format!("--operators relational {strategy}"));
        report
            .warns("test_more.py::test_hash reads the source")
            .expect(&[(">= -> >", "survived"), (">= -> <", "killed")]);
    }
}

#[test]
fn a_failing_build_command_makes_a_mutant_unviable() {
    let project = Project::script();
    project.append("mutengine.toml", "build-command = '! grep -q \"a - b\" calc.py'\n");
    project.run("--operators arithmetic").expect(&[("+ -> -", "unviable")]);
}

#[test]
fn a_full_disk_is_an_error_and_no_kill() {
    for strategy in STRATEGIES {
        let project = with_test(
            "def test_disk():\n    if calc.unused(4) != 8:\n        with open('/dev/full', 'w') as file:\n            file.write('x')\n",
        );
        project
            .mutengine(&format!("run -f json --operators arithmetic {strategy}"))
            .exits(4)
            .report()
            .expect(&[("* -> /", "error")]);
    }
}

#[test]
fn verify_exits_with_one_on_a_wrong_verdict() {
    let project = Project::script();
    project.run("--operators arithmetic");
    rusqlite::Connection::open(project.root.join(".mutengine/results.db"))
        .unwrap()
        .execute("UPDATE mutants SET status = 'survived'", [])
        .unwrap();
    project
        .mutengine("verify")
        .exits(1)
        .says("stored survived, plain killed")
        .says("1 of 2 verdicts agree");
    project.append("calc.py", "\n");
    project.mutengine("verify").exits(2).says("calc.py has changed");
}

/// The one test sees the mutant only when the source on disk changes, which the fast path never does.
#[test]
fn a_spot_check_that_disagrees_turns_the_fast_path_off() {
    let source: String = (0..12).map(|n| format!("def f{n}(a):\n    return a + a\n")).collect();
    let test = "import os, time, m\n\n\ndef test_it():\n    assert ' - ' not in open('m.py').read()\n    values = [getattr(m, f'f{n}')(1) for n in range(12)]\n    if 0 in values:\n        time.sleep(float(open(os.environ['OUTSIDE'] + '/pause').read()))\n";
    let project = Project::new(&[("m.py", &source), ("test_m.py", test)]);
    // The run must last over twenty times as long as its baseline, however loaded the machine is.
    let started = std::time::Instant::now();
    project.mutengine("baseline").exits(0);
    project.write("../pause", (started.elapsed().as_secs_f64() * 4.0).to_string());
    let report = project.run("--operators arithmetic --jobs 1 --timeout 600");
    report.warns("the fast strategy is now off");
    assert_eq!((report.count("killed"), report.values("strategy")), (12, vec!["plain".to_owned()]));
}

#[test]
fn a_test_that_the_probes_slow_down_is_left_to_the_plain_strategy() {
    let project = with_test(
        "import sys\n\n\ndef test_slow():\n    time.sleep(10 * ('mutengine_fork' in sys.modules))\n    assert calc.is_adult(18)\n",
    );
    let report = project.run("--operators relational");
    report.expect(&[(">= -> <", "killed"), (">= -> >", "killed")]);
    assert_eq!(report.find(">= -> <")["strategy"], "fast");
    assert_eq!(report.find(">= -> >")["strategy"], "plain");
}
