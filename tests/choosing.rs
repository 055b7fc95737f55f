//! Which operators and how many mutants.

use crate::support::Project;

fn many() -> Project {
    Project::new(&[(
        "m.py",
        &(0..40).map(|n| format!("def f{n}(a, b):\n    return a + b < {n}\n")).collect::<String>(),
    )])
}

#[test]
fn operators_go_by_name_group_glob_alias_and_preset() {
    let project = many();
    for (flags, expected) in [
        ("--operators arithmetic,number", &["arithmetic", "number"][..]),
        ("--operators literals --skip-operators 'constant-*'", &["number"]),
        ("--operators 'rel*'", &["relational"]),
        ("--operators oaan", &["arithmetic"]),
        ("--operators operand-drop", &["operand-drop"]),
        ("--preset deadcode", &["definition", "statement"]),
    ] {
        assert_eq!(project.list(flags).values("operator"), expected, "{flags}");
    }
    project.mutengine("list --operators relationl").exits(2).says("did you mean `relational`");
    project.mutengine("operators").exits(0).says("a < b → a <= b").says("conditionals-boundary");
}

#[test]
fn samples_shares_and_caps_follow_the_seed() {
    let project = many();
    let total = |flags: &str| project.list(flags).count("total");
    assert_eq!(
        [
            total("--sample 7"),
            total("--operators arithmetic:25%"),
            total("--operators relational --sample 10%")
        ],
        [7, 10, 8]
    );
    assert_eq!(
        [
            total("--max-per-line 1"),
            total("--operators relational --max-per-site 1"),
            total("--operators relational --site-mode first")
        ],
        [40; 3]
    );
    let sample = |project: &Project, seed: u8| {
        project.list(&format!("--sample 9 --seed {seed}")).values("id")
    };
    assert_eq!(sample(&project, 1), sample(&many(), 1));
    assert_ne!(sample(&project, 1), sample(&project, 2));
}

#[test]
fn a_site_mode_stops_at_its_verdict() {
    let project = Project::script();
    for (mode, status) in [("until-killed", "killed"), ("until-survivor", "survived")] {
        let report =
            project.run(&format!("--preset all --operators relational --site-mode {mode} --fresh"));
        assert_eq!(report.count(status), 1);
        assert!(report.mutants().any(|mutant| mutant["reason"] == "site-mode"));
    }
}

#[test]
fn ids_survive_moved_lines_and_other_presets() {
    let project = many();
    let (ids, mut random) = (project.list("").values("id"), fastrand::Rng::with_seed(1));
    for _ in 0..3 {
        let text = project.read("m.py");
        let mut functions: Vec<&str> = text.split("def ").skip(1).collect();
        random.shuffle(&mut functions);
        project.write(
            "m.py",
            functions
                .iter()
                .map(|function| format!("{}def {function}", "\n".repeat(random.usize(..3))))
                .collect::<String>(),
        );
        assert_eq!(project.list("").values("id"), ids);
    }
    let all = project.list("--preset all").values("id");
    assert!(ids.iter().all(|id| all.contains(id)));
}

#[test]
fn paths_and_globs_choose_files_and_an_empty_choice_is_an_error() {
    let project = Project::new(&[
        ("a/x.py", "v = 1\n"),
        ("b/y.py", "v = 1\n"),
        ("tests/test_z.py", "v = 1\n"),
        (".gitignore", "made.py\n"),
        ("made.py", "v = 1\n"),
    ]);
    project.commit();
    assert_eq!(project.list("").values("file"), ["a/x.py", "b/y.py"]);
    for flags in ["a", "-C a x.py", "--include 'a/**'", "--exclude y.py"] {
        assert_eq!(project.list(flags).values("file"), ["a/x.py"], "{flags}");
    }
    for flags in ["tests", "missing", "--include 'c/*'"] {
        project.mutengine(&format!("list {flags}")).exits(2).says("fix: ");
    }
}
