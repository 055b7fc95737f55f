//! `.pre-commit-hooks.yaml`, under the real pre-commit.

use crate::support::{Project, repository};

#[test]
fn the_hook_fails_on_a_staged_survivor_and_passes_once_it_is_tested() {
    let project = Project::calc();
    let home = project.outside.join("pre-commit");
    let project = project.with_env("PRE_COMMIT_HOME", home);
    let hooks = repository().join(".pre-commit-hooks.yaml");
    let revision = project.shell(&format!("mkdir ../clone && cd ../clone && cp '{}' . && git init -q && git add -A && git commit -qm hooks && git rev-parse HEAD", hooks.display()));
    project.write(
        ".pre-commit-config.yaml",
        format!(
            "repos:\n- repo: {}/clone\n  rev: '{}'\n  hooks:\n  - id: mutengine-system\n",
            project.outside.display(),
            revision.trim()
        ),
    );
    project.commit();
    project.shell(&format!(
        "pre-commit validate-manifest '{}' && pre-commit install",
        hooks.display()
    ));
    project.replace("calc.py", "age >= 18", "18 <= age");
    project.try_shell("git commit -am edit").exits(1).says("survived calc.py:6");
    project.append("test_calc.py", "    assert is_adult(18)\n");
    project.try_shell("git commit -am edit").exits(0).says("Passed");
}
