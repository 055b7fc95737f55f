//! Runs that are stopped at a random moment. `STOPS=100` makes more of them.

use std::os::unix::process::ExitStatusExt;

use nix::sys::signal::Signal;

use crate::support::{Project, signal, wait_until};

#[test]
fn a_stopped_run_harms_nothing_and_resumes() {
    let stops: usize = std::env::var("STOPS").map_or(6, |count| count.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(7);
    let projects = [Project::calc(), Project::script()];
    let unbroken = projects.each_ref().map(|project| {
        let started = std::time::Instant::now();
        (project.files(), project.run(""), started.elapsed())
    });
    for stop in 0..stops {
        let (project, (files, expected, length)) = (&projects[stop % 2], &unbroken[stop % 2]);
        let sent = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGKILL][stop % 3];
        project.mutengine("clean").exits(0);
        let mut run = project.spawn("run");
        std::thread::sleep(length.mul_f64(random.f64()));
        signal(&run, sent);
        let status = run.wait().unwrap();
        assert!(
            status.success()
                || status.signal() == Some(sent as i32)
                || status.code() == Some(128 + sent as i32),
            "{status}"
        );
        wait_until("no process is left", || project.processes().is_empty());
        assert_eq!(&project.files(), files);
        assert_eq!(project.run("").statuses(), expected.statuses(), "stop {stop}");
    }
}

#[test]
fn an_interrupted_run_keeps_its_verdicts_and_passes_no_gate() {
    let project = Project::script();
    project.append("test_all.py", "import calc, os, time\nif calc.unused(4) != 8 and not os.path.exists(os.environ['OUTSIDE'] + '/go'):\n    time.sleep(600)\n");
    let mut run = project.spawn("run --operators arithmetic --timeout 600 --jobs 1");
    wait_until("a verdict is stored", || {
        project.mutengine("report -f json").stdout.contains("\"killed\": 1")
    });
    project.mutengine("run").exits(2).says("another run is using the store");
    project.mutengine("clean").exits(2);
    project.mutengine("report").says("Incomplete: 1 of 2 mutants are not judged yet");
    signal(&run, Signal::SIGINT);
    assert_eq!(run.wait().unwrap().code(), Some(130));
    project.mutengine("report --min-score 0").exits(4);
    project.write("../go", "");
    let report = project.run("--operators arithmetic --timeout 600");
    assert_eq!((report.count("reused"), report.count("pending")), (1, 0));
}
