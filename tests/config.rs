//! Where settings come from, and what a wrong one says.

use crate::support::Project;

#[test]
fn bad_settings_name_the_cause_and_the_fix() {
    let project = Project::calc();
    project.mutengine("run --lang cobol").exits(2).says("unknown language `cobol`").says("python");
    project.mutengine("run --lang go").exits(2).says("no source to mutate in go");
    for (flags, cause) in [
        ("--sample x", "not a count"),
        ("--shard 3/2", "not a shard"),
        ("--min-score 101", "not a percentage"),
        ("--timeout 0", "above zero"),
        ("--format pdf", "unknown format"),
    ] {
        project.mutengine(&format!("run {flags}")).exits(2).says(cause);
    }
    for (config, cause) in [
        ("min-scor = 1", "did you mean `min-score`"),
        ("[skip]\ncals = []", "did you mean `calls`"),
        ("jobs = 'x'", "`jobs`"),
        ("a = = 1", "line 1"),
        ("[[project]]\npath = 'none'", "`none`"),
    ] {
        project.write("mutengine.toml", config);
        project.mutengine("run").exits(2).says(cause).says("fix: ");
    }
}

#[test]
fn flags_beat_variables_which_beat_the_file() {
    let project = Project::calc();
    project.write("pyproject.toml", "[tool.mutengine]\noperators = ['number']\n");
    assert_eq!(project.list("").values("operator"), ["number"]);
    let project =
        project.with_env("MUTENGINE_OPERATORS", "arithmetic").with_env("MUTENGINE_WORKER", "3");
    assert_eq!(project.list("").values("operator"), ["arithmetic"]);
    assert_eq!(project.list("--operators relational").values("operator"), ["relational"]);
}

#[test]
fn a_config_reads_the_same_however_it_was_saved() {
    let (project, config) = (Project::calc(), "# é\r\noperators = ['number']\r\n");
    let wide = |order: fn(u16) -> [u8; 2], mark: &str| {
        (mark.to_owned() + config).encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    for bytes in [
        format!("\u{feff}{config}").into_bytes(),
        wide(u16::to_le_bytes, "\u{feff}"),
        wide(u16::to_be_bytes, "\u{feff}"),
        wide(u16::to_le_bytes, ""),
    ] {
        project.write("mutengine.toml", bytes);
        assert_eq!(project.list("").values("operator"), ["number"]);
    }
}
