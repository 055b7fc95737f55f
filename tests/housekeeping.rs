//! `init`, `doctor`, `show`, `apply`, `clean`, completions and the man page.

use crate::support::{CALC, Project};

#[test]
fn init_writes_a_config_that_changes_nothing_and_doctor_explains_it() {
    let project = Project::copy_of("examples/monorepo");
    project.shell("rm mutengine.toml");
    let before = project.list("");
    project.mutengine("init").exits(0);
    assert_eq!(project.list("").json, before.json);
    project.mutengine("init").exits(2).says("left as it is");
    project
        .mutengine("doctor")
        .exits(0)
        .says("confinement: on")
        .says("go version")
        .says("fork and swap")
        .says("warm JVM");
    project.mutengine("doctor --lang go -- make test").says("since the command is not `go test`");
}

#[test]
fn apply_and_revert_refuse_a_file_that_has_changed() {
    let project = Project::script();
    let report = project.run("--operators arithmetic");
    let id = report.id("+ -> -");
    project.shell("chmod +x calc.py");
    project.mutengine(&format!("apply {id}")).exits(0);
    assert_eq!(project.shell("test -x calc.py && cat calc.py"), CALC.replace("a + b", "a - b"));
    project.mutengine(&format!("apply {}", report.id("* -> /"))).exits(2).says("has changed");
    project.append("calc.py", "# Mine.\n");
    project.mutengine(&format!("apply --revert {id}")).exits(2).says("has changed");
    project.replace("calc.py", "# Mine.\n", "");
    project.mutengine("apply --revert").exits(0);
    assert_eq!(project.read("calc.py"), CALC);
}

#[test]
fn show_finds_a_listed_mutant_and_clean_leaves_only_the_users_files() {
    let project = Project::script();
    let before = project.shell("ls -A");
    project
        .mutengine(&format!("show {}", project.list("").id("+ -> -")))
        .exits(0)
        .says("+     return a - b");
    project.mutengine("report").exits(2).says("run `mutengine run` first");
    project.run("--operators arithmetic");
    project.mutengine("clean").exits(0);
    assert_eq!(
        (project.shell("ls -A"), project.shell("find ../cache -name calc.py")),
        (before, String::new())
    );
}

#[test]
fn completions_load_and_the_man_page_names_the_commands() {
    let project = Project::new(&[]);
    assert!(
        project
            .shell("mutengine completions bash > c; bash -c '. ./c; complete -p mutengine'")
            .contains("_mutengine")
    );
    project.mutengine("man").exits(0).says(".TH mutengine").says("verify");
}
