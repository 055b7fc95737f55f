//! A command that stays alive and answers line by line.

use std::fs::File;
use std::io::{Read, Write};
use std::time::{Duration, Instant};

use camino::{Utf8Path, Utf8PathBuf};

use super::{Limits, Output, POLL, Process, Running};
use crate::error::Context;
use crate::event::Stop;
use crate::{Error, Result, platform};

impl Process {
    /// Starts a server. It finds its two named pipes at `$MUTENGINE_CHANNEL.requests` and `.replies`.
    pub fn serve(self, channel: &Utf8Path, memory: Option<u64>) -> Result<Server> {
        let open = |ending: &str| {
            platform::fifo(Utf8Path::new(&format!("{channel}.{ending}")))
                .doing("make the pipe", channel)
        };
        let (requests, replies) = (open("requests")?, open("replies")?);
        let stop = self.stop.clone();
        let running = self
            .with("MUTENGINE_CHANNEL", channel)
            .start(&Limits { memory, ..Limits::wall(Duration::MAX) })?;
        Ok(Server {
            running,
            requests,
            replies,
            unread: Vec::new(),
            stop,
            file: format!("{channel}.request").into(),
        })
    }
}

pub struct Server {
    running: Running,
    requests: File,
    replies: File,
    unread: Vec<u8>,
    stop: Stop,
    file: Utf8PathBuf,
}

impl Server {
    /// Sends one line. A long one goes through a file, named by the line `@path`, since writing
    /// it to the pipe of a dead server would never end.
    pub fn send(&mut self, line: &str) -> Result<()> {
        let line = if line.len() < 4000 {
            format!("{line}\n")
        } else {
            std::fs::write(&self.file, line).doing("write", &self.file)?;
            format!("@{}\n", self.file)
        };
        self.running.captured.clear();
        self.requests.write_all(line.as_bytes()).map_err(Error::internal)
    }

    /// The next line, or how the server ended instead. It is of no more use then.
    pub fn receive(&mut self, wall: Duration) -> Result<Result<String, Output>> {
        let started = Instant::now();
        while started.elapsed() < wall {
            if let Some(end) = self.unread.iter().position(|&byte| byte == b'\n') {
                let line: Vec<u8> = self.unread.drain(..=end).collect();
                return Ok(Ok(String::from_utf8_lossy(&line[..end]).into_owned()));
            }
            match platform::readable(&[&self.replies, &self.running.pipe], POLL) {
                Some(0) => {
                    let mut buffer = [0; 1 << 14];
                    let count = self.replies.read(&mut buffer).map_err(Error::internal)?;
                    self.unread.extend_from_slice(&buffer[..count]);
                }
                Some(_) if !self.running.read() => {
                    return Ok(Err(self.running.output(true, started)));
                }
                _ => {}
            }
            self.stop.check()?;
        }
        Ok(Err(self.running.output(false, started)))
    }

    pub fn end_strays(&self) {
        self.running.keeper.end_strays();
    }
}
