//! Rules, comments and the user's own queries.

use crate::support::{Project, Report, text};

/// For each line that has a mutant, its reason for being skipped, or `-`.
fn reasons(report: &Report) -> Vec<String> {
    let mut all: Vec<String> = report
        .mutants()
        .map(|mutant| format!("{} {}", mutant["line"], mutant["reason"].as_str().unwrap_or("-")))
        .collect();
    all.dedup();
    all
}

#[test]
fn our_comments_cover_a_line_a_statement_a_range_or_some_operators() {
    let source = "a = 1  # mutengine: skip\n# mutengine: skip too slow\ndef f():\n    return 2\nb = 3\n# mutengine: off\nc = 4\n# mutengine: on\nd = x + 5  # mutengine: skip[arithmetic]\ndef g():\n    # mutengine: skip\n    e = 6\n    e = 7\npass  # mutengine: skip\nh = 8  # mutengine: skip[nonsense]\ns = 9, '# mutengine: skip'\n";
    let report =
        Project::new(&[("m.py", source)]).list("--preset all --operators number,arithmetic");
    assert_eq!(
        reasons(&report),
        [
            "1 comment",
            "4 comment: too slow",
            "5 -",
            "7 comment",
            "9 comment",
            "9 -",
            "12 comment",
            "13 -",
            "15 -",
            "16 -"
        ]
    );
    Project::new(&[("m.py", source)])
        .list("")
        .warns("m.py:14: this comment skips nothing")
        .warns("m.py:15: unknown operator `nonsense`");
}

#[test]
fn a_comment_alone_takes_the_next_item_in_each_language() {
    for (file, source) in [
        ("m.rs", "// mutengine: skip\n#[inline]\nfn f() -> u8 { 1 }\nfn g() -> u8 { 2 }\n"),
        ("m.go", "package m; func f() {\n// mutengine: skip\nx(1)\nx(2)\n}\n"),
        ("M.java", "class M {\n/* mutengine: skip */\nint f = 1;\nint g = 2;\n}\n"),
        ("m.js", "\n// Stryker disable next-line all\nx(1);\nx(2);\n"),
    ] {
        assert_eq!(
            reasons(&Project::new(&[(file, source)]).list("--operators number")),
            ["3 comment", "4 -"],
            "{file}"
        );
    }
}

#[test]
fn pragmas_are_honoured() {
    let source = "a = 1  # pragma: no cover, no mutate\ndef f():  # pragma: no mutate block\n    return 2\nb = 3\n# pragma: no mutate start\nc = 4\n# pragma: no mutate end\nd = 5\n";
    assert_eq!(
        reasons(&Project::new(&[("m.py", source)]).list("--operators number")),
        ["1 comment", "3 comment", "4 -", "6 comment", "8 -"]
    );
}

#[test]
fn the_users_rules_go_by_call_line_and_name_and_ours_can_be_turned_off() {
    let source = "self.metrics.count(\n    1)\nparser.add_argument(2)\nEXIT_BAD = 3\nlog.info(4)\nassert x == 5\n";
    let project = Project::new(&[
        ("m.py", source),
        (
            "mutengine.toml",
            "[skip]\ncalls = ['metrics.*']\nlines = ['^parser']\nnames = ['EXIT_*']\n",
        ),
    ]);
    assert_eq!(
        reasons(&project.list("--operators number")),
        ["2 calls", "3 lines", "4 names", "5 logging", "6 asserts"]
    );
    project.write("mutengine.toml", "skip.disable = ['logging']\n");
    assert_eq!(project.list("--operators number --mutate-asserts").count("skipped"), 0);
    project.write("mutengine.toml", "skip.disable = ['loging']\n");
    project.mutengine("list").exits(2).says("did you mean `logging`");
}

#[test]
fn a_filter_command_names_the_mutants_to_skip() {
    let project = Project::new(&[
        ("m.py", "a = 1\nb = 2\n"),
        (
            "tests/filter.py",
            "import json, sys\nfor m in map(json.loads, sys.stdin):\n    if m['line'] == 2:\n        print(m['id'], 'second')\n",
        ),
    ]);
    project.write("mutengine.toml", "filter-command = 'python3 tests/filter.py'\n");
    assert_eq!(reasons(&project.list("")), ["1 -", "2 filter-command: second"]);
    project.write("mutengine.toml", "filter-command = 'echo broken >&2; exit 1'\n");
    project.mutengine("list").exits(2).says("broken");
}

#[test]
fn a_query_folder_adds_and_overrides_operators_and_rules() {
    let project = Project::new(&[
        ("m.py", "a = sorted(x)\nb = 1\nc = [2]\n"),
        ("mutengine.toml", "query-dirs = ['q']\n"),
    ]);
    project.write("q/python/own.scm", "((call function: (_) @_f arguments: (_) @rest) @site (#eq? @_f \"sorted\")\n  (#set! operator \"unsort\") (#replace! \"list{rest}\" \"((\"))\n((integer) @site (#set! operator \"number\") (#set! override) (#replace! \"42\"))\n((list) @skip (#set! rule \"lists\"))\n");
    let report = project.list("");
    let found: Vec<_> = report
        .mutants()
        .map(|mutant| {
            [text(mutant, "operator"), text(mutant, "replacement"), text(mutant, "reason")]
        })
        .collect();
    assert_eq!(found, [["unsort", "list(x)", ""], ["number", "42", ""], ["number", "42", "lists"]]);
    project.mutengine("operators").says("unsort");
}

#[test]
fn a_rules_replacement_is_a_template_only_if_it_names_a_capture() {
    let project = Project::new(&[
        ("m.py", "a = 1\nb = 2\nc = 3\nd = 4\n"),
        ("mutengine.toml", "query-dirs = ['q']\n"),
    ]);
    let queries = r#"
        ((integer) @site (#set! operator "number") (#set! override)
          (#swap! "1" "{{1}}") (#swap! "2" "{seed}") (#swap! "3" "[3]") (#swap! "4" "[5]"))
        ((integer) @skip (#set! rule "braces") (#set! replacement "{{1}}"))
        ((integer) @skip (#set! rule "name") (#set! replacement "{seed}"))
        ((integer) @skip (#set! rule "template") (#set! replacement "[{skip}]"))"#;
    project.write("q/python/own.scm", queries);
    assert_eq!(reasons(&project.list("")), ["1 braces", "2 name", "3 template", "4 -"]);
}

#[test]
fn a_broken_query_gets_its_file_line_and_cause() {
    let project = Project::new(&[("m.py", "a = 1\n"), ("mutengine.toml", "query-dirs = ['q']\n")]);
    for (query, cause) in [
        ("(nonsense) @site", "no node type"),
        ("((integer) @wrong)", "unknown capture @wrong"),
        ("((integer) @site (#frob? @site))", "unknown predicate #frob?"),
        ("((integer) @site (#set! colour \"red\"))", "unknown property `colour`"),
        ("((integer) @site)", "an operator needs"),
        ("((integer) @_a (#match? @_a \"(\"))", "bad predicate"),
        ("((integer) @site (#set! operator \"x\") (#replace! \"{gone}\"))", "no capture @gone"),
    ] {
        project.write("q/python/bad.scm", format!("; A comment.\n\n{query}\n"));
        project.mutengine("list").exits(2).says("bad.scm:3: ").says(cause);
    }
}
