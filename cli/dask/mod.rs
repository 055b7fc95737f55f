//! Runs on a Dask cluster: a Python driver on our side, and this program on each worker.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use camino::Utf8PathBuf;
use mutengine_engine::error::Context;
use mutengine_engine::event::{Event, Listener, Stop};
use mutengine_engine::judge::Sink;
use mutengine_engine::mutant::Id;
use mutengine_engine::remote::{self, Assignment};
use mutengine_engine::run::{Batch, Elsewhere};
use mutengine_engine::verdict::Verdict;
use mutengine_engine::workspace::Workspace;
use mutengine_engine::{Error, Result};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::terminal::{code, print_raw};

/// A line from the driver, or from a worker through the driver.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Message {
    Done,
    Verdicts(Vec<(Id, Verdict)>),
    Warning(String),
    Error(Error),
}

pub struct Cluster<'a> {
    driver: Mutex<(Child, Receiver<String>)>,
    listen: Listener<'a>,
}

/// The interpreter of an installed wheel stands beside us. Otherwise it is the user's own.
fn python() -> std::path::PathBuf {
    let beside = std::env::current_exe()
        .ok()
        .map(|own| own.with_file_name("python3"))
        .filter(|python| python.exists());
    beside.unwrap_or_else(|| "python3".into())
}

impl<'a> Cluster<'a> {
    pub fn connect(address: &str, listen: Listener<'a>) -> Result<Cluster<'a>> {
        let mut command = Command::new(python());
        // Without the current folder on its path, a project's own `queue.py` cannot hide Python's.
        command.args([
            "-c",
            concat!("import sys; del sys.path[0]\n", "exec(sys.argv.pop(1))"),
            include_str!("driver.py"),
            address,
            env!("CARGO_PKG_VERSION"),
        ]);
        let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = started.map_err(|error| {
            Error::usage(
                format!("`--dask` needs Python with Dask, and python3 cannot be started: {error}"),
                "install Python, then `pip install distributed`",
            )
        })?;
        let (sender, lines) = channel();
        let output = child.stdout.take();
        std::thread::spawn(move || {
            output
                .into_iter()
                .flat_map(|output| BufReader::new(output).lines())
                .map_while(std::io::Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        let cluster = Cluster { driver: Mutex::new((child, lines)), listen };
        cluster.exchange(None, &Stop::default(), |_| {})?;
        Ok(cluster)
    }

    /// Sends an order, and passes on verdicts until the driver is done with it.
    fn exchange(
        &self,
        order: Option<serde_json::Value>,
        stop: &Stop,
        mut on_verdicts: impl FnMut(Vec<(Id, Verdict)>),
    ) -> Result<()> {
        let mut driver = self.driver.lock().doing("use", "the Dask driver")?;
        if let Some((order, input)) = order.zip(driver.0.stdin.as_mut()) {
            writeln!(input, "{order}").doing("write to", "the Dask driver")?;
        }
        loop {
            let line = match driver.1.recv_timeout(Duration::from_millis(100)) {
                Ok(line) => line,
                Err(RecvTimeoutError::Timeout) => {
                    // The end of its input makes the driver cancel what is left.
                    stop.check().inspect_err(|_| drop(driver.0.stdin.take()))?;
                    continue;
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return stop.check().and(Err(Error::internal("the Dask driver has ended")));
                }
            };
            match serde_json::from_str(&line).doing("read", "the Dask driver's reply")? {
                Message::Done => return Ok(()),
                Message::Verdicts(verdicts) => on_verdicts(verdicts),
                Message::Warning(text) => (self.listen)(Event::Warning(text)),
                Message::Error(error) => return Err(error),
            }
        }
    }
}

impl Elsewhere for Cluster<'_> {
    fn judge(
        &self,
        workspace: &Workspace,
        batch: &Batch<'_>,
        order: &[usize],
        sink: &dyn Sink,
        stop: &Stop,
    ) -> Result<()> {
        (self.listen)(Event::Stage {
            project: &batch.project.name,
            stage: "testing mutants on the cluster",
        });
        let snapshot = workspace.area()?.folder.join("snapshot.tar");
        remote::pack(
            &workspace.tree,
            std::io::BufWriter::new(std::fs::File::create(&snapshot).doing("write", &snapshot)?),
        )?;
        let ids: Vec<Id> = order.iter().map(|&index| batch.mutants[index].id).collect();
        let indexes: HashMap<Id, usize> = ids.iter().copied().zip(order.iter().copied()).collect();
        let order = json!({
            "snapshot": snapshot,
            "assignment": Assignment::new(workspace, batch)?,
            "ids": ids,
        });
        self.exchange(Some(order), stop, |verdicts| {
            verdicts
                .into_iter()
                .filter_map(|(id, verdict)| Some((*indexes.get(&id)?, verdict)))
                .for_each(|(index, verdict)| sink.record(index, verdict))
        })
    }
}

impl Drop for Cluster<'_> {
    fn drop(&mut self) {
        if let Ok((child, _)) = self.driver.get_mut() {
            drop(child.stdin.take());
            let _ = child.wait();
        }
    }
}

#[derive(clap::Args)]
pub struct Worker {
    /// The tar archive of the tree.
    snapshot: Utf8PathBuf,
    jobs: usize,
}

impl Worker {
    /// Reads the assignment, then one batch of ids a line, and ends with its input.
    pub fn execute(self) -> Result<u8> {
        let send = |message: Message| drop(print_raw(|out| writeln!(out, "{}", json!(message))));
        let (sender, lines) = channel();
        let parent = std::os::unix::process::parent_id();
        std::thread::spawn(move || {
            std::io::stdin()
                .lines()
                .map_while(std::io::Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        // A Dask worker that is killed must not leave us judging for nobody.
        std::thread::spawn(move || {
            while std::os::unix::process::parent_id() == parent {
                std::thread::sleep(Duration::from_millis(200));
            }
            std::process::exit(code::INCOMPLETE.into())
        });
        let serve = || {
            let assignment: Assignment =
                serde_json::from_str(&lines.recv().doing("read", "the assignment")?)
                    .doing("read", "the assignment")?;
            let root = self
                .snapshot
                .canonicalize_utf8()
                .doing("read", &self.snapshot)?
                .with_file_name("tree");
            remote::unpack(&self.snapshot, &root)?;
            let workspace =
                Workspace::open(assignment.setup(&root, self.jobs)?, mutengine_languages::all()?)?;
            let batches = lines.iter().map_while(|line| serde_json::from_str(&line).ok());
            assignment.serve(
                &workspace,
                batches,
                |verdicts| send(Message::Verdicts(verdicts)),
                &|event| {
                    if let Event::Warning(text) = event {
                        send(Message::Warning(text));
                    }
                },
            )
        };
        serve().unwrap_or_else(|error| send(Message::Error(error)));
        Ok(code::DONE)
    }
}
