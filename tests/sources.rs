//! Source as people save it, and the limits on it.

use crate::support::{Project, text};

#[test]
fn only_the_intended_bytes_change_and_columns_count_characters() {
    let files: [(&str, &[u8], u64); 3] = [
        ("marked.py", "\u{feff}A = 'é😀'; B = 5 + 3\r\n".as_bytes(), 17),
        ("latin.py", b"# -*- coding: latin-1 -*-\nA = '\xe9'; B = 5 + 3", 16),
        ("tabs.py", b"if True:\r\n\tdef f():\r\n\t\treturn 5 + 3\r\n\tB = f()", 12),
    ];
    let project = Project::new(&[(
        "test_it.py",
        "import latin, marked, tabs\n\n\ndef test_it():\n    assert latin.A == 'é'\n    assert (latin.B, marked.B, tabs.B) == (8, 8, 8)\n",
    )]);
    files.iter().for_each(|(name, bytes, _)| project.write(name, bytes));
    let report = project.fast_equals_plain("--operators arithmetic");
    assert_eq!((report.count("killed"), report.values("strategy")), (3, vec!["fast".to_owned()]));
    for (name, bytes, column) in files {
        let mutant = report.mutants().find(|mutant| mutant["file"] == name).unwrap();
        let [start, end] =
            ["start_byte", "end_byte"].map(|key| mutant[key].as_u64().unwrap() as usize);
        project.shell(&format!("mutengine show --source {} > ../shown", text(mutant, "id")));
        assert_eq!((&bytes[start..end], &mutant["column"]), (&b"+"[..], &column.into()));
        assert_eq!(
            std::fs::read(project.outside.join("shown")).unwrap(),
            [&bytes[..start], b"-", &bytes[end..]].concat()
        );
    }
}

#[test]
fn unknown_syntax_is_named_and_the_rest_is_mutated() {
    let report = Project::new(&[("m.py", "a = 1\nb = $ ? $\nc = 3\n")]).list("");
    assert_eq!(report.warns("m.py:2: the grammar cannot read").values("line"), ["1", "3"]);
}

#[test]
fn each_limit_is_named() {
    for (source, limit) in [
        ("#".repeat(9 << 20), "limit of 8 MiB"),
        (format!("a = {}1{}", "(".repeat(50_000), ")".repeat(50_000)), "limit of 1000 levels"),
        (format!("a = [{}]\n", "7,".repeat(100)).repeat(350), "limit of 200000"),
    ] {
        Project::new(&[("m.py", &source)])
            .mutengine("list --preset all --operators number")
            .exits(2)
            .says(limit)
            .says("--exclude m.py");
    }
}
