//! JavaScript and TypeScript under their three usual runners, against the plain strategy.

use crate::support::{Project, tools};

const SOURCE: &str = "const LIMIT = 18\n\nfunction isAdult(age) {\n  return age >= LIMIT\n}\n\nconst unused = (x) => x * 2\n";

fn project(runner: &str, files: &[(&str, &str)]) -> Project {
    let project = Project::new(files);
    project.write("package.json", format!(r#"{{ "scripts": {{ "test": "{runner}" }} }}"#));
    project.shell(&format!("ln -s '{}' node_modules", tools().join("node_modules").display()));
    project
}

#[test]
fn node_runs_modules_with_switches() {
    let source = format!(
        "{SOURCE}\nfunction drain(n) {{\n  while (n) {{\n    n--\n  }}\n  return n\n}}\nexport {{ isAdult, drain }}\n"
    );
    let test = "import test from 'node:test'\nimport assert from 'node:assert'\nimport { isAdult, drain } from './age.mjs'\ntest('ages', () => { assert(isAdult(30)); assert.equal(drain(2), 0) })\n";
    let project = project("node --test", &[("age.mjs", &source), ("age.test.mjs", test)]);
    let report = project.fast_equals_plain("--skip-operators condition,statement");
    report.expect(&[
        (">= -> >", "survived"),
        (">= -> <", "killed"),
        ("18 -> 19", "survived"),
        ("* -> /", "uncovered"),
        ("-- -> ++", "timeout"),
    ]);
    assert_eq!(
        (report.values("strategy"), &report.find(">= -> <")["killed_by"][0]),
        (vec!["fast".to_owned()], &"ages".into())
    );
}

#[test]
fn vitest_runs_typescript() {
    let source =
        SOURCE.replace("(age)", "(age: number, _mode?: 1 | 'a'): boolean") + "export { isAdult }\n";
    let test = "import { test, expect } from 'vitest'\nimport { isAdult } from './age'\ntest('ages', () => expect(isAdult(30)).toBe(true))\n";
    let project = project(
        "vitest --configLoader runner --no-cache",
        &[("age.ts", &source), ("age.test.ts", test)],
    );
    project
        .fast_equals_plain("--lang typescript --operators relational")
        .expect(&[(">= -> >", "survived"), (">= -> <", "killed")]);
    project.list("").expect(&[("1 -> 2", "skipped")]);
}

#[test]
fn jest_runs_common_js() {
    let source = format!("'use strict'\n{SOURCE}module.exports = {{ isAdult }}\n");
    let project = project(
        "jest",
        &[
            ("age.js", &source),
            (
                "age.test.js",
                "test('ages', () => expect(require('./age').isAdult(30)).toBe(true))\n",
            ),
        ],
    );
    project
        .fast_equals_plain("--operators relational")
        .expect(&[(">= -> >", "survived"), (">= -> <", "killed")]);
}
