//! Every report format, read back by its real consumer, with source that tries to break out of it.

use crate::support::{Project, repository, tools};

const FORMATS: [&str; 13] = [
    "text", "json", "html", "stryker", "markdown", "sarif", "gitlab", "github", "junit", "csv",
    "gremlins", "rst", "badge",
];
const HOSTILE: &str = "def f(a):\n    b = '😀é' and a >= 1\n    return \"\"\"=cmd|</script><img src=x onerror=alert(1)> ]]> ``` \x1b[31m\n::error::'%0A\"\"\"\n\n\ndef unused(a):\n    return a + a  # </script><img src=x onerror=alert(1)> ]]> ``` \x1b[31m\n";
const TEST: &str = "import runpy, importlib\nm = importlib.import_module('=a, <b>')\n\n\ndef test_strong():\n    assert m.f(1)\n\n\ndef test_twin():\n    assert m.f(2)\n\n\ndef test_idle():\n    pass\n";

fn write_all(project: &Project, folder: &str) {
    let flags = FORMATS.map(|format| format!("--format {format} --output ../{folder}/{format}"));
    project.mutengine(&format!("report --quiet {}", flags.join(" "))).exits(0);
}

fn browse(project: &Project, script: &str) {
    project.shell(&format!(
        "cp ../whole/html ../report.html; NODE_PATH='{}' node '{}' ..",
        tools().join("node_modules").display(),
        repository().join("tests/web").join(script).display()
    ));
}

#[test]
fn each_format_is_accepted_and_keeps_text_as_text() {
    let project = Project::new(&[("=a, <b>.py", HOSTILE), ("test_it.py", TEST)]);
    project
        .mutengine("run --full-matrix")
        .exits(0)
        .says("Tests that kill nothing: test_it.py::test_idle")
        .says("alone: test_it.py::test_strong, test_it.py::test_twin");
    write_all(&project, "whole");
    project.mutengine("run -- false").exits(3);
    write_all(&project, "partial");
    project.shell(&format!(
        "python3 '{}' .. '{}'",
        repository().join("tests/consumers.py").display(),
        tools().join("node_modules").display()
    ));
    browse(&project, "viewers.cjs");
}

#[test]
fn long_lists_are_cut_and_the_page_stays_usable_with_fifty_thousand_mutants() {
    let project = Project::new(&[]);
    let source = format!("def f():\n{}", format!("    a = [{}]\n", "7, ".repeat(10)).repeat(100));
    (0..50).for_each(|number| project.write(&format!("p{}/m{number}.py", number % 5), &source));
    let misses: String = (2..102).map(|line| format!("DA:{line},0\n")).collect();
    project.write(
        "../lcov",
        (0..50)
            .map(|number| format!("SF:p{}/m{number}.py\n{misses}", number % 5))
            .collect::<String>(),
    );
    let output = project.mutengine("run --operators number --coverage ../lcov -f html,sarif,markdown -o ../whole/html -o ../sarif -o ../markdown").exits(0).says("and 49970 more");
    assert!(output.stdout.len() < 20_000 && project.read("../markdown").len() < 65_536);
    assert_eq!(project.read("../sarif").matches("\"ruleId\"").count(), 25_000);
    browse(&project, "large.cjs");
}

#[test]
fn text_has_colour_only_when_asked_or_on_a_terminal() {
    let project = Project::script();
    project.run("--operators relational");
    let piped = project.shell("env -u NO_COLOR mutengine report");
    let forced = project.shell("env -u NO_COLOR CLICOLOR_FORCE=1 mutengine report");
    let colours = regex::Regex::new("\x1b\\[[0-9;]*m").unwrap();
    assert!(colours.is_match(&forced));
    assert_eq!(colours.replace_all(&forced, ""), piped);
}
