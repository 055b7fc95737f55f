//! Shards and their merge.

use crate::support::Project;

#[test]
fn merged_shards_equal_one_run() {
    let project = Project::calc();
    let whole = project.run("--db ../whole.db");
    let sizes = [1, 2, 3]
        .map(|shard| project.run(&format!("--shard {shard}/3 --db {shard}.db")).count("total"));
    assert!(sizes.iter().max().unwrap() - sizes.iter().min().unwrap() <= 1, "{sizes:?}");
    project.mutengine("merge 1.db 3.db").exits(4).says("shard 2/3 is missing");
    project.mutengine("report --min-score 0").exits(4);
    project.mutengine("merge 3.db 1.db 2.db 2.db").exits(0);
    assert_eq!(
        (project.report().statuses(), &project.report().json["complete"]),
        (whole.statuses(), &true.into())
    );
    project.mutengine("report --min-score 100").exits(1);
    project.mutengine(&format!("show {}", whole.id("+ -> -"))).says("AssertionError");
}

#[test]
fn shards_of_other_sources_or_settings_are_refused() {
    let project = Project::script();
    project.run("--operators arithmetic --shard 1/2 --db ../1.db");
    project.run("--operators relational --shard 2/2 --db ../settings.db");
    project.append("test_calc.py", "# Changed.\n");
    project.run("--operators arithmetic --shard 2/2 --db ../sources.db");
    for other in ["settings", "sources"] {
        project
            .mutengine(&format!("merge ../1.db ../{other}.db"))
            .exits(2)
            .says("different sources or settings");
    }
}
