//! A real scheduler and workers, all on the loopback address.

use std::process::{Child, Stdio};

use crate::support::{Project, wait_until};

struct Started(Child);

impl Drop for Started {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

fn start(project: &Project, line: &str) -> Started {
    let line = format!(
        "cd .. && {line} --host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0 --scheduler-file scheduler.json"
    );
    Started(
        project
            .command("sh")
            .args(["-c", &line])
            .env("DASK_TEMPORARY_DIRECTORY", &project.outside)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap(),
    )
}

#[test]
fn a_cluster_that_loses_a_worker_and_has_a_wrong_one_gives_one_runs_verdicts() {
    let project = Project::calc();
    // On the doomed worker, the first mutant that makes this test fail hangs there until the kill.
    project.write("conftest.py", "import os, time, pytest\n\n\n@pytest.hookimpl(hookwrapper=True)\ndef pytest_runtest_call():\n    if (yield).excinfo and os.environ.get('DOOMED'):\n        open(os.environ['DOOMED'], 'w').close()\n        time.sleep(600)\n");
    let single = project.run("--db ../single.db");
    project.write("../old/mutengine", "#!/bin/sh\necho mutengine 0.0.1\n");
    project.shell("chmod +x ../old/mutengine");
    let _scheduler = start(&project, "exec dask scheduler --port 0");
    let address = || {
        serde_json::from_slice::<serde_json::Value>(
            &std::fs::read(project.outside.join("scheduler.json")).ok()?,
        )
        .ok()?["address"]
            .as_str()
            .map(str::to_owned)
    };
    wait_until("the scheduler is up", || address().is_some());
    let worker = |variables: &str| {
        start(&project, &format!("{variables} exec dask worker --no-nanny --nthreads 1"))
    };
    let (doomed, _wrong) = (worker("DOOMED=$OUTSIDE/hanging"), worker("PATH=$OUTSIDE/old:$PATH"));
    project.shell(&format!(
        "python3 -c \"import distributed; distributed.Client('{}').wait_for_workers(2, 200)\"",
        address().unwrap()
    ));
    let (_healthy, report) = std::thread::scope(|scope| {
        let run =
            scope.spawn(|| project.run(&format!("--timeout 500 --dask {}", address().unwrap())));
        wait_until("the doomed worker is in a batch", || {
            project.outside.join("hanging").exists() || run.is_finished()
        });
        let healthy = worker("");
        project.shell(&format!(
            "python3 -c \"import distributed; distributed.Client('{}').wait_for_workers(3, 200)\"",
            address().unwrap()
        ));
        drop(doomed);
        (healthy, run.join().unwrap())
    });
    assert_eq!(report.warns("it has mutengine 0.0.1").statuses(), single.statuses());
}

#[test]
fn a_missing_dask_is_named() {
    let project = Project::calc();
    project.write("../hidden/distributed.py", "raise ImportError\n");
    let hidden = project.outside.join("hidden");
    project
        .with_env("PYTHONPATH", hidden)
        .mutengine("run --dask tcp://127.0.0.1:1")
        .exits(2)
        .says("pip install distributed");
}
