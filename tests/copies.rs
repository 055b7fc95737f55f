//! What the tests find in their working copy.

use crate::support::Project;

#[test]
fn ignored_files_history_links_run_bits_and_siblings_are_there() {
    let project = Project::script();
    project.write(".gitignore", "secret\n");
    project.write("pyproject.toml", "sibling = { path = \"../sibling\" }\n");
    project.write("check", "#!/bin/sh -e\ncat secret link ../sibling/file\ngit log --oneline | grep change\ntest -d \"$TMPDIR\" && test \"$MUTENGINE_WORKER\" -ge 0\npython3 test_all.py\n");
    project.shell("chmod +x check; echo s > secret; ln -s calc.py link; mkdir ../sibling; touch ../sibling/file");
    project.commit();
    project.run("--operators arithmetic -- ./check").expect(&[("+ -> -", "killed")]);
    assert_eq!(project.shell("git status --short"), "");
}

#[test]
fn a_virtual_environment_in_the_project_is_used_and_not_mutated() {
    let project = Project::script();
    project.shell("python3 -m venv --without-pip .venv && echo 'X = 1 + 1' > \"$(echo .venv/lib/*/site-packages)/only_here.py\"");
    project.append("test_all.py", "import only_here\n");
    assert_eq!(
        project.run("--operators arithmetic").expect(&[("+ -> -", "killed")]).values("file"),
        ["calc.py"]
    );
}

#[test]
fn the_cache_may_lie_inside_the_tree_and_is_cut_to_its_cap() {
    let project = Project::script();
    let inside = project.root.join("ci-cache");
    let project = project.with_env("XDG_CACHE_HOME", inside);
    let copies = || project.shell("find ci-cache -name calc.py | wc -l").trim().to_owned();
    project.run("--operators arithmetic --jobs 1").expect(&[("+ -> -", "killed")]);
    assert_eq!(copies(), "1");
    project.append("mutengine.toml", "max-cache = '1K'\n");
    project.run("--operators arithmetic --fresh");
    assert_eq!(copies(), "0");
}

#[test]
fn a_path_with_spaces_and_quotes_works_in_every_harness() {
    let project = Project::new(&[]);
    let examples = crate::support::repository().join("examples");
    project.shell(&format!("mkdir \"it's é\" && cd \"it's é\" && cp -r '{0}/monorepo/billing' '{0}/monorepo/core' '{0}/monorepo/api' .", examples.display()));
    let cache = project.outside.join("a cache");
    let report = project.with_env("XDG_CACHE_HOME", cache).run("--operators relational");
    assert_eq!(
        (report.count("killed"), report.count("survived"), report.values("strategy")),
        (3, 3, vec!["fast".to_owned()]),
        "{}",
        report.stderr
    );
    assert!(!report.stderr.contains("note:"), "{}", report.stderr);
}
