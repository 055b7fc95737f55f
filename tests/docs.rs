//! The generated parts of the docs are current, and the recipes work.
//! `UPDATE_DOCS=1` writes the generated parts anew.

use crate::support::{Project, repository};

#[track_caller]
fn is_current(file: &str, make: impl FnOnce(&str) -> String) {
    let path = repository().join(file);
    let present = std::fs::read_to_string(&path).unwrap_or_default();
    let wanted = make(&present);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(&path, &wanted).unwrap();
    } else {
        assert!(present == wanted, "{file} is stale: run the tests with UPDATE_DOCS=1");
    }
}

#[test]
fn the_operator_table_and_the_schemas_are_current() {
    let project = Project::new(&[]);
    is_current("docs/operators.md", |present| {
        present.split("| Operator |").next().unwrap().to_owned()
            + &project.shell("mutengine operators --format markdown")
    });
    for name in ["report", "config"] {
        is_current(&format!("docs/schemas/{name}.json"), |_| {
            project.shell(&format!("mutengine schema {name}"))
        });
    }
}

#[test]
fn every_config_key_is_in_the_manual() {
    let schema: serde_json::Value =
        serde_json::from_str(&Project::new(&[]).shell("mutengine schema config")).unwrap();
    let manual = std::fs::read_to_string(repository().join("docs/configuration.md")).unwrap();
    let is_named = |key: &String| {
        [format!("`{key}`"), format!("[{key}]")].iter().any(|form| manual.contains(form))
    };
    let missing: Vec<_> =
        schema["properties"].as_object().unwrap().keys().filter(|key| !is_named(key)).collect();
    assert!(missing.is_empty(), "{missing:?}");
}

#[test]
fn every_link_leads_to_a_file() {
    let link = regex::Regex::new(r"\]\(([^)#:]+)(#[^)]*)?\)").unwrap();
    let pages = std::fs::read_dir(repository().join("docs"))
        .unwrap()
        .map(|item| item.unwrap().path())
        .chain([repository().join("README.md")]);
    for page in pages.filter(|page| page.extension().is_some_and(|ending| ending == "md")) {
        for found in link.captures_iter(&std::fs::read_to_string(&page).unwrap()) {
            assert!(page.with_file_name(&found[1]).exists(), "{}: {}", page.display(), &found[1]);
        }
    }
}

/// The `mutengine run` of the recipe under this heading, as one line.
fn recipe(heading: &str) -> String {
    let page = std::fs::read_to_string(repository().join("docs/ci.md")).unwrap();
    let section = page.split_once(heading).unwrap().1;
    let mut lines = section[section.find("mutengine run").unwrap()..].lines().map(str::trim);
    let first = lines.next().unwrap();
    [first]
        .into_iter()
        .chain(lines.take_while(|line| line.starts_with("--")))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn the_ci_recipes_report_a_new_survivor() {
    let project = Project::calc()
        .with_env("GITHUB_BASE_REF", "main")
        .with_env("GITHUB_STEP_SUMMARY", "../summary")
        .with_env("CI_MERGE_REQUEST_DIFF_BASE_SHA", "HEAD~");
    project.commit();
    project.shell("git update-ref refs/remotes/origin/main HEAD");
    project.replace("calc.py", "age >= 18", "18 <= age");
    project.commit();
    project.try_shell(&recipe("## GitHub Actions")).exits(1).says("file=calc.py,line=6");
    assert!(project.read("../summary").contains("### calc.py"));
    project.shell(&recipe("## GitLab CI"));
    let findings: serde_json::Value = serde_json::from_str(&project.read("quality.json")).unwrap();
    assert_eq!(findings[0]["location"]["path"], "calc.py");
}
