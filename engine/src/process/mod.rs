//! Runs a command under limits.

mod server;

use std::collections::BTreeMap;
use std::io::{PipeReader, Read};
use std::process::Stdio;
use std::time::{Duration, Instant};

use camino::{Utf8Path, Utf8PathBuf};

use crate::Result;
use crate::error::Context;
use crate::event::Stop;
use crate::limits::OUTPUT_BYTES;
use crate::platform::{self, Exit, Keeper, Orders, Protection, Usage};

pub use server::Server;

const POLL: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub wall: Duration,
    pub cpu: Option<Duration>,
    pub memory: Option<u64>,
}

impl Limits {
    pub fn wall(wall: Duration) -> Limits {
        Limits { wall, cpu: None, memory: None }
    }
}

#[derive(Clone, Debug)]
pub struct Process {
    pub argv: Vec<String>,
    pub folder: Utf8PathBuf,
    /// Changes to our own environment. An empty value removes the variable.
    pub env: BTreeMap<String, String>,
    pub protection: Option<Protection>,
    pub stop: Stop,
}

#[derive(Debug)]
pub struct Output {
    /// `None` if the wall clock ran out.
    pub exit: Option<Exit>,
    /// Standard output and error together.
    pub text: String,
    pub wall: Duration,
    pub usage: Usage,
}

impl Output {
    pub fn passed(&self) -> bool {
        self.exit == Some(Exit::Code(0))
    }

    pub fn ending(&self) -> String {
        match self.exit {
            Some(Exit::Code(code)) => format!("exited with {code}"),
            Some(Exit::NotStarted) => "could not be run".into(),
            Some(Exit::OverMemory) => "went over the memory limit".into(),
            Some(Exit::OverCpu) | None => "ran out of time".into(),
        }
    }
}

struct Running {
    keeper: Keeper,
    pipe: PipeReader,
    captured: Vec<u8>,
}

impl Running {
    /// Reads what is there. False at the end.
    fn read(&mut self) -> bool {
        let mut buffer = [0; 1 << 16];
        let count = self.pipe.read(&mut buffer).unwrap_or(0);
        self.captured.extend_from_slice(&buffer[..count]);
        if self.captured.len() > OUTPUT_BYTES {
            self.captured.splice(
                OUTPUT_BYTES / 2..self.captured.len() - OUTPUT_BYTES / 4,
                *b"\n[output cut]\n",
            );
        }
        count > 0
    }

    fn output(&mut self, ended: bool, started: Instant) -> Output {
        let ending = ended.then(|| self.keeper.wait());
        Output {
            exit: ending.map(|(exit, _)| exit),
            usage: ending.map(|(_, usage)| usage).unwrap_or_default(),
            text: printable(&self.captured),
            wall: started.elapsed(),
        }
    }
}

/// Text without terminal escape sequences.
fn printable(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes);
    let mut pieces = text.split('\x1b');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| {
        let rest = piece
            .strip_prefix('[')
            .and_then(|rest| rest.split_once(|c: char| c.is_ascii_alphabetic()));
        text + rest.map_or(piece, |(_, rest)| rest)
    })
}

impl Process {
    pub fn new(argv: Vec<String>, folder: &Utf8Path) -> Process {
        Process {
            argv,
            folder: folder.to_owned(),
            env: BTreeMap::new(),
            protection: None,
            stop: Stop::default(),
        }
    }

    pub fn with(mut self, name: &str, value: impl ToString) -> Process {
        self.env.insert(name.to_owned(), value.to_string());
        self
    }

    /// The value that the command will see.
    pub fn variable(&self, name: &str) -> String {
        self.env.get(name).cloned().unwrap_or_else(|| std::env::var(name).unwrap_or_default())
    }

    fn start(&self, limits: &Limits) -> Result<Running> {
        self.stop.check()?;
        let line = || shell_words::join(&self.argv);
        let (pipe, writer) = std::io::pipe().doing("make a pipe for", line())?;
        let second_writer = writer.try_clone().doing("make a pipe for", line())?;
        let orders = Orders {
            argv: self.argv.clone(),
            cpu: limits.cpu,
            memory: limits.memory,
            protection: self.protection.clone(),
        };
        let keeper = Keeper::spawn(&orders, |command| {
            command
                .current_dir(&self.folder)
                .env("PWD", &self.folder)
                .stdin(Stdio::null())
                .stdout(writer)
                .stderr(second_writer);
            for (name, value) in &self.env {
                if value.is_empty() {
                    command.env_remove(name)
                } else {
                    command.env(name, value)
                };
            }
        });
        Ok(Running {
            keeper: keeper.doing("start", format_args!("`{}` in {}", line(), self.folder))?,
            pipe,
            captured: Vec::new(),
        })
    }

    pub fn run(&self, limits: &Limits) -> Result<Output> {
        let started = Instant::now();
        let mut running = self.start(limits)?;
        while started.elapsed() < limits.wall {
            if platform::readable(&[&running.pipe], POLL).is_some() && !running.read() {
                return Ok(running.output(true, started));
            }
            self.stop.check()?;
        }
        Ok(running.output(false, started))
    }

    /// What a quick helper command prints, if it succeeds.
    pub fn answer(&self) -> Option<String> {
        let output = self.run(&Limits::wall(Duration::from_secs(120))).ok()?;
        output.passed().then(|| output.text.trim().to_owned())
    }
}

/// The best way to keep tests from writing into `tree` that works on this machine.
pub fn protection(tree: &Utf8Path, writable: &Utf8Path) -> Option<Protection> {
    let ways = platform::Confinement::ALL.map(|way| Protection {
        way,
        tree: tree.to_owned(),
        writable: writable.to_owned(),
    });
    ways.into_iter().find(|way| {
        Process { protection: Some(way.clone()), ..Process::new(vec!["true".into()], writable) }
            .answer()
            .is_some()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shell(line: &str, folder: &Utf8Path) -> Process {
        Process::new(vec!["sh".into(), "-c".into(), line.into()], folder)
    }

    fn minute() -> Limits {
        Limits::wall(Duration::from_secs(60))
    }

    #[test]
    fn a_detached_child_that_ignores_term_is_ended_with_the_command() {
        let output =
            shell("setsid sh -c 'trap \"\" TERM; sleep 600' & echo $!; exit 3", "/".into())
                .run(&minute())
                .unwrap();
        assert_eq!(output.exit, Some(Exit::Code(3)));
        assert!(!Utf8Path::new("/proc").join(output.text.trim()).exists());
    }

    #[test]
    fn each_limit_has_its_own_ending() {
        let run = |line: &str, limits: Limits| shell(line, "/".into()).run(&limits).unwrap();
        assert_eq!(
            run(
                "while :; do :; done",
                Limits { cpu: Some(Duration::from_millis(100)), ..minute() }
            )
            .exit,
            Some(Exit::OverCpu)
        );
        assert_eq!(
            run("a=x; while :; do a=$a$a; done", Limits { memory: Some(50 << 20), ..minute() })
                .exit,
            Some(Exit::OverMemory)
        );
        assert_eq!(run("sleep 600", Limits::wall(Duration::from_millis(100))).exit, None);
        assert_eq!(run("exit 251", minute()).exit, Some(Exit::Code(250)));
        let flood =
            run("echo first; yes | head -c 20000000; printf '\\033[31mlast'", minute()).text;
        assert!(
            flood.len() <= OUTPUT_BYTES && flood.starts_with("first") && flood.ends_with("\nlast")
        );
    }

    #[test]
    fn each_confinement_that_starts_keeps_the_tree_whole() {
        let folder = tempfile::tempdir().unwrap();
        let tree = Utf8Path::from_path(folder.path()).unwrap().join("tree");
        let writable = tree.join("cache");
        std::fs::create_dir_all(&writable).unwrap();
        std::fs::write(tree.join("file"), "mine").unwrap();
        let started = platform::Confinement::ALL.into_iter().filter(|&way| {
            let protection =
                Some(Protection { way, tree: tree.clone(), writable: writable.clone() });
            let output = Process {
                protection,
                ..shell("echo x > ../file; rm ../file; touch ../new; touch own", &writable)
            }
            .run(&minute())
            .unwrap();
            assert_eq!(std::fs::read_to_string(tree.join("file")).unwrap(), "mine");
            assert!(!tree.join("new").exists());
            output.passed()
        });
        assert!(started.count() > 0, "this kernel offers neither mount namespaces nor Landlock");
    }
}
