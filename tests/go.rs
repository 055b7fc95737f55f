//! Go's switches, against the plain strategy.

use crate::support::{Project, text};

#[test]
fn every_trap_gets_the_plain_verdict() {
    let project = Project::copy_of("tests/projects/go-traps");
    let report = project
        .fast_equals_plain("--skip-operators body -- go test -tags extra ./lib/... ./app/...");
    report.expect(&[
        ("2 -> 3", "killed"),
        ("\"hel\" -> \"XXhelXX\"", "killed"),
        ("5 -> 6", "unviable"),
        ("Scale: * -> /", "killed"),
        ("Less: < -> <=", "survived"),
        ("Text: strconv.Itoa(n) -> \"\"", "unviable"),
        ("Last: start ->", "unviable"),
        ("Parse: true -> false", "killed"),
        ("Drain: == -> !=", "timeout"),
        ("Sibling: % -> /", "killed"),
        ("Extra: | -> &", "killed"),
        ("Elsewhere: & -> |", "skipped"),
    ]);
    for (change, strategy) in [
        ("2 -> 3", "plain"),
        ("\"hel\" -> \"XXhelXX\"", "fast"),
        ("\"lo\" -> \"XXloXX\"", "fast"),
        ("\"glad\" -> \"XXgladXX\"", "fast"),
        ("\"!\" -> \"XX!XX\"", "fast"),
        ("\"start\" -> \"XXstartXX\"", "fast"),
        ("\"k\" -> \"XXkXX\"", "fast"),
        ("0.5 -> 1.5", "fast"),
        ("9 -> 10", "fast"),
        ("\"01\" -> \"XX01XX\"", "plain"),
        ("Last: start ->", "fast"),
        ("Sibling: % -> /", "fast"),
    ] {
        assert_eq!(text(report.find(change), "strategy"), strategy, "{change}");
    }
}

#[test]
fn make_gets_switches_and_the_users_cache_does_not_grow() {
    let project = Project::copy_of("examples/monorepo/billing");
    project.write("Makefile", "test:\n\tgo test ./...\n");
    project.shell("mkdir ../go-cache");
    let cache = project.outside.join("go-cache");
    let project = project.with_env("GOCACHE", cache);
    let before = project.shell("find ../go-cache -type f | wc -l");
    let report = project.fast_equals_plain("--operators relational -- make test");
    assert_eq!(
        report.expect(&[(">= -> >", "survived"), (">= -> <", "killed")]).values("strategy"),
        ["fast"]
    );
    assert_eq!(project.shell("find ../go-cache -type f | wc -l"), before);
}

#[test]
fn a_command_that_runs_no_test_is_refused() {
    let project = Project::new(&[
        ("go.mod", "module x\n\ngo 1.21\n"),
        ("x.go", "package x\n\nfunc F(a int) int { return a + 1 }\n"),
    ]);
    project.mutengine("run").exits(3).says("ran no test").says("no test files");
}

#[test]
fn a_deadlock_is_a_timeout_without_the_wait() {
    let source = "package x\n\nimport \"sync\"\n\nvar lock sync.Mutex\n\nfunc F() {\n\tlock.Lock()\n\tdefer lock.Unlock()\n}\n";
    let test = "package x\n\nimport \"testing\"\n\nfunc TestF(t *testing.T) { F(); F() }\n";
    Project::new(&[("go.mod", "module x\n\ngo 1.21\n"), ("x.go", source), ("x_test.go", test)])
        .run("--operators guard-drop --timeout 1h --budget 3m")
        .expect(&[("defer lock.Unlock() -> if false { defer lock.Unlock() }", "timeout")]);
}
