//! `--since`, `--diff`, `--staged` and `--budget`.

use crate::support::Project;

#[test]
fn since_takes_the_lines_changed_from_the_merge_base_through_a_rename() {
    let lines: String = (0..20).map(|n| format!("a{n} = x + y\n")).collect();
    let project = Project::new(&[("deep/pkg/old.py", &lines), ("other.py", "b = x + y\n")]);
    project.commit();
    project.shell("git checkout -qb work; git mv deep/pkg/old.py deep/pkg/new.py; sed -i '3s/+/*/;5s/+/*/' deep/pkg/new.py; git commit -qam edit");
    project.shell("git checkout -q main; echo 'c = x + y' >> other.py; git commit -qam ahead; git checkout -q work; git diff main...work > ../change.diff");
    for flags in ["--since main", "--diff ../../change.diff"] {
        let report = project.list(&format!("-C deep {flags}"));
        assert_eq!(
            (report.values("file"), report.values("line")),
            (vec!["deep/pkg/new.py".to_owned()], vec!["3".to_owned(), "5".to_owned()])
        );
    }
    project.write("untracked.py", "d = x + y\n");
    assert_eq!(project.list("--since HEAD").values("file"), ["untracked.py"]);
    project.mutengine("list --since nowhere").exits(2).says("merge-base");
}

#[test]
fn a_diff_with_nothing_to_mutate_says_so() {
    let project = Project::script();
    project.commit();
    project.append("calc.py", "# Only a comment.\n");
    project.mutengine("run --since HEAD --min-score 90").exits(0).says("nothing to mutate");
}

#[test]
fn staged_tests_the_index_and_not_the_working_tree() {
    let project = Project::script();
    project.commit();
    project.replace("calc.py", "a + b", "b + a");
    project.shell(
        "git add calc.py; echo 'broken(' > calc.py; echo 'raise SystemExit(1)' > test_all.py",
    );
    let before = project.files();
    assert_eq!(project.run("--staged").expect(&[("+ -> -", "killed")]).values("line"), ["2"]);
    assert_eq!(project.files(), before);
}

#[test]
fn a_changed_test_brings_back_the_mutants_that_it_reaches() {
    let project = Project::calc();
    project.write(
        "test_unused.py",
        "import calc\n\n\ndef test_unused():\n    assert calc.unused(4) == 8\n",
    );
    project.commit();
    project.run("");
    project.replace("test_unused.py", " == 8", "");
    assert_eq!(
        project.run("--since HEAD").expect(&[("* -> /", "survived")]).values("function"),
        ["unused"]
    );
}

#[test]
fn a_budget_starts_on_changed_lines_and_counts_what_is_left() {
    let project = Project::script();
    project.commit();
    project.replace("calc.py", "x * 2", "2 * x");
    project.append("test_all.py", "import calc, time\nif calc.unused(4) == 8 and 'age >= 18' not in open('calc.py').read():\n    time.sleep(600)\n");
    let output = project
        .mutengine("run -f json --budget 10s --timeout 600 --jobs 1 --operators arithmetic,number")
        .exits(0)
        .says("left when the budget ran out");
    let report = output.report();
    report.expect(&[("* -> /", "survived"), ("2 -> 3", "survived"), ("18 -> 19", "pending")]);
    assert_eq!(report.json["complete"], false);
}
