//! Rust's switches, against the plain strategy.

use crate::support::{Project, text};

const MANIFEST: &str =
    "[package]\nname = \"x\"\nversion = \"0.1.0\"\nedition = \"2021\"\n[lib]\ndoctest = false\n";

#[test]
fn every_trap_gets_the_plain_verdict() {
    let project =
        Project::copy_of("tests/projects/rust-traps").with_env("CARGO_TARGET_DIR", "inherited");
    project.replace("app/Cargo.toml", "autobins = false", "");
    let report = project.fast_equals_plain(
        "--skip-operators body,return -- cargo test --workspace --features traps/extra",
    );
    report.expect(&[
        ("2 -> 3", "killed"),
        ("doubled: + -> -", "killed"),
        ("promoted: 1 -> 2", "killed"),
        ("scaler: * -> /", "killed"),
        ("gap: % -> /", "uncovered"),
        ("assigned: value = u8::MAX; ->", "unviable"),
        ("spin: n ^= n; ->", "timeout"),
        ("only_in_docs: - -> +", "killed"),
        ("extra: | -> &", "killed"),
        ("elsewhere: << -> >>", "skipped"),
    ]);
    assert_eq!(report.find("elsewhere: << -> >>")["reason"], "not-built");
    for (change, strategy) in [
        ("doubled: + -> -", "plain"),
        ("promoted: 1 -> 2", "fast"),
        ("only_in_docs: - -> +", "fast"),
        ("assigned: value = u8::MAX; ->", "fast"),
    ] {
        assert_eq!(text(report.find(change), "strategy"), strategy, "{change}");
    }
}

#[test]
fn a_crate_that_denies_warnings_keeps_its_unviable_mutants() {
    let source = "#![deny(warnings)]\npub fn f(a: u8, on: bool) -> u8 {\n    if on { a + a } else { a }\n}\n#[test]\nfn t() {\n    assert_eq!(f(2, true), 4);\n}\n";
    let project = Project::new(&[("Cargo.toml", MANIFEST), ("src/lib.rs", source)]);
    project.fast_equals_plain("").expect(&[("on -> true", "unviable"), ("+ -> -", "killed")]);
}

#[test]
fn a_script_gets_one_build_and_switches() {
    let project = Project::copy_of("examples/age");
    project.write("check.sh", "cargo test --quiet\n");
    project.write("src/orphan.rs", "pub fn f(a: u8) -> bool { a == 1 }\n");
    let report = project.fast_equals_plain("--operators relational -- sh check.sh");
    report.expect(&[
        ("is_adult: >= -> >", "survived"),
        ("is_adult: >= -> <", "killed"),
        ("== -> !=", "skipped"),
    ]);
    assert_eq!(report.find("is_adult: >= -> <")["strategy"], "fast");
}

#[test]
fn nextest_keeps_its_filter_and_names_the_killer() {
    let source = "pub fn add(a: u8) -> u8 { a + 2 }\npub fn scale(a: u8) -> u8 { a * 2 }\n#[test]\nfn adds() { assert_eq!(add(3), 5); }\n#[test]\nfn scales() { assert_eq!(scale(3), 6); }\n";
    let project = Project::new(&[("Cargo.toml", MANIFEST), ("src/lib.rs", source)]);
    let report =
        project.fast_equals_plain("--operators arithmetic -- cargo nextest run -E 'test(adds)'");
    report.expect(&[("+ -> -", "killed"), ("* -> /", "uncovered")]);
    assert_eq!(report.find("+ -> -")["killed_by"][0], "adds");
}

#[test]
fn a_compile_error_is_no_kill_even_when_the_output_is_hidden() {
    let source = "pub fn f(a: String, b: &str) -> String { a + b }\n#[test]\nfn t() { assert_eq!(f(String::new(), \"b\"), \"b\"); }\n";
    let project = Project::new(&[("Cargo.toml", MANIFEST), ("src/lib.rs", source)]);
    project
        .run("--operators arithmetic --strategy plain -- 'cargo test >/dev/null 2>&1'")
        .expect(&[("+ -> -", "unviable")]);
}

#[test]
fn code_that_runs_in_a_macro_is_left_to_the_plain_strategy() {
    let source = "use proc_macro::TokenStream;\n#[proc_macro]\npub fn five(_: TokenStream) -> TokenStream { (2 + 3).to_string().parse().unwrap() }\n";
    let project = Project::new(&[
        ("Cargo.toml", &format!("{MANIFEST}proc-macro = true\n")),
        ("src/lib.rs", source),
        ("tests/t.rs", "#[test]\nfn t() { assert_eq!(x::five!(), 5); }\n"),
    ]);
    project.run("--operators arithmetic").expect(&[("+ -> -", "killed")]);
}

#[test]
fn the_library_example_finds_the_missed_boundaries() {
    let project = Project::copy_of("examples/age");
    let example =
        std::path::Path::new(crate::support::MUTENGINE).with_file_name("examples/survivors");
    let printed = project.shell(&format!("'{}' .", example.display()));
    assert!(
        printed.contains("src/lib.rs:4: >= -> >\n") && printed.contains("src/lib.rs:8: 65 -> 66\n"),
        "{printed}"
    );
}

/// Since the 2024 edition, rustdoc builds all doctests into one program that starts itself.
#[test]
fn merged_doctests_kill_and_one_that_should_panic_must() {
    let source = "/// ```\n/// assert_eq!(x::add(2, 3), 5);\n/// ```\npub fn add(a: u8, b: u8) -> u8 { a + b }\n/// ```should_panic\n/// x::check(3);\n/// ```\npub fn check(a: u8) { if a == 3 { panic!() } }\n/// ```\n/// x::scale(2);\n/// ```\npub fn scale(a: u8) -> u8 { a * a }\n";
    for edition in ["2021", "2024"] {
        let manifest = MANIFEST.replace("2021", edition).replace("false", "true");
        let report = Project::new(&[("Cargo.toml", &manifest), ("src/lib.rs", source)])
            .fast_equals_plain("--operators arithmetic,relational");
        report.expect(&[("+ -> -", "killed"), ("== -> !=", "killed"), ("* -> /", "survived")]);
        assert!(
            !report.stderr.contains("note:") && !report.stderr.contains("warning:"),
            "{}",
            report.stderr
        );
    }
}
