//! Mutants that loop, flood, detach or destroy. Each acts only on what its test has made.

use crate::support::Project;

/// The test does `deed` when the one mutant of `trap` is active, and then checks that nothing lasts.
fn project(deed: &str) -> Project {
    let test = format!(
        "import os, shutil, subprocess, sys\nimport m\n\n\ndef test_trap():\n    assert open('data.txt').read() == 'data'\n    assert not os.path.exists('litter')\n    m.after(1)\n    if m.trap():\n        {deed}\n"
    );
    Project::new(&[
        ("m.py", "def trap():\n    return False\n\n\ndef after(x):\n    return True, False\n"),
        ("data.txt", "data"),
        ("test_m.py", &test),
    ])
}

#[track_caller]
fn ends_as(deed: &str, flags: &str, status: &str) {
    for strategy in ["auto", "plain"] {
        let project = project(deed);
        project.shell("ln -s \"$PWD/data.txt\" link");
        let before = project.files();
        let report =
            project.run(&format!("--operators boolean --jobs 1 --strategy {strategy} {flags}"));
        report.expect(&[
            ("trap: False -> True", status),
            ("after: True -> False", "survived"),
            ("after: False -> True", "survived"),
        ]);
        assert_eq!((project.files(), project.processes()), (before, Vec::new()));
        assert!(
            std::fs::metadata(project.root.join(".mutengine/results.db")).unwrap().len() < 1 << 20
        );
    }
}

#[test]
fn a_loop_behind_a_wrapper_that_ignores_term_is_ended() {
    ends_as(
        "subprocess.run(['sh', '-c', 'trap \"\" TERM; while :; do sleep 1; done'])",
        "--timeout 6",
        "timeout",
    );
}

#[test]
fn a_detached_child_that_holds_the_pipe_is_not_waited_for() {
    ends_as("subprocess.Popen(['sleep', '600'], start_new_session=True)", "", "survived");
}

#[test]
fn endless_allocation_is_a_kill() {
    ends_as(
        "hoard = [bytearray(b'x' * 2**20) for _ in range(2000)]; __import__('time').sleep(60)",
        "--max-memory 400M --timeout 100",
        "killed",
    );
}

#[test]
fn endless_printing_is_a_timeout() {
    ends_as("while True: os.write(1, b'x' * 100); sum(range(5000))", "", "timeout");
}

#[test]
fn a_deadlock_is_not_waited_for_but_a_wait_that_ends_is() {
    let locked = "import signal, threading; lock = threading.Lock(); lock.acquire()";
    let alarm = "signal.signal(signal.SIGALRM, lambda *_: lock.release()); signal.alarm(1)";
    for (wait, status) in [
        ("lock.acquire()", "timeout"),
        ("lock.acquire(timeout=1)", "survived"),
        ("threading.Timer(1, lock.release).start(); lock.acquire()", "survived"),
        (&format!("{alarm}; lock.acquire()"), "survived"),
    ] {
        project(&format!("{locked}; {wait}"))
            .run("--operators boolean --timeout 1h --budget 3m")
            .expect(&[("trap: False -> True", status)]);
    }
}

#[test]
fn reading_standard_input_does_not_wait() {
    ends_as("assert os.read(0, 1)", "", "killed");
}

#[test]
fn the_next_mutant_sees_a_clean_copy() {
    ends_as(
        "open('link', 'w').write('x'); open('litter', 'w').close(); shutil.rmtree(os.getcwd()); assert False",
        "",
        "killed",
    );
}

#[test]
fn an_absolute_path_into_the_tree_cannot_be_written() {
    ends_as("os.remove(os.environ['OUTSIDE'] + '/project/data.txt')", "", "killed");
}

#[test]
fn a_loaded_machine_changes_no_verdict() {
    let project = Project::calc();
    let calm = project.run("");
    let mut busy: Vec<_> = (0..2)
        .map(|_| {
            project
                .command("timeout")
                .args(["120", "sh", "-c", "while :; do :; done"])
                .spawn()
                .unwrap()
        })
        .collect();
    let loaded = project.mutengine("run --fresh --format json");
    for process in &mut busy {
        crate::support::signal(process, nix::sys::signal::Signal::SIGTERM);
        process.wait().unwrap();
    }
    assert_eq!(loaded.exits(0).report().statuses(), calm.statuses());
}
