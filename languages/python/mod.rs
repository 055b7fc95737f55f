//! Python's harness: starts the user's pytest command with our plugin, which forks for each trial.

use std::time::Duration;

use mutengine_engine::error::Context;
use mutengine_engine::event::timed;
use mutengine_engine::harness::{
    Board, FIRST_PROBE, Harness, Job, Mode, Outcome, Prepared, Probes, Route, Runner, Slot, Test,
    Trial,
};
use mutengine_engine::process::Server;
use mutengine_engine::verdict::tail;
use mutengine_engine::{Error, Result, parallel};
use serde::Deserialize;
use serde_json::json;

/// The lines that the interpreter runs in a few hundredths of a second.
const HIT_FLOOR: u32 = 20_000;

pub struct Pytest;

/// What a server says once it has collected the tests.
#[derive(Deserialize)]
struct Greeting {
    /// Each test's id and file.
    tests: Vec<(String, camino::Utf8PathBuf)>,
    /// Each mutant's probe, or 0 where the file is loaded in a way that we cannot follow.
    probes: Vec<u32>,
    untracked: Vec<u32>,
}

#[derive(Deserialize)]
struct Reply {
    outcome: String,
    tests: Vec<u32>,
    output: String,
    spawned: bool,
}

fn pytest_at(words: &[String]) -> Option<usize> {
    words.iter().position(|word| matches!(crate::program(word), "pytest" | "py.test"))
}

impl Harness for Pytest {
    fn understands(&self, words: &[String]) -> Result<&'static str, &'static str> {
        let is_direct = |at: &usize| {
            !words[..*at]
                .iter()
                .any(|word| matches!(crate::program(word), "coverage" | "tox" | "nox" | "make"))
        };
        pytest_at(words)
            .filter(is_direct)
            .map(|_| "fork and swap under pytest")
            .ok_or("the command is not a call of pytest")
    }

    fn prepare<'a>(&self, job: &'a Job<'a>, words: &[String]) -> Result<Prepared<'a>> {
        let functions = job.files.iter().map(|file| file.shape.bodies.len() as u32).sum::<u32>();
        let end = FIRST_PROBE + functions + job.mutants.len() as u32;
        write_plan(job, FIRST_PROBE + functions)?;
        let started = std::time::Instant::now();
        let start = |slot: &'a Slot| -> Result<_> {
            timed(job.listen, "copy", || slot.clean())?;
            let mut forks = Forks { job, slot, words: words.to_vec(), end, server: None };
            let greeting = forks.start()?;
            Ok((forks, greeting))
        };
        let (runners, mut greetings): (Vec<_>, Vec<_>) =
            timed(job.listen, "build", || parallel::each(&job.fast_slots, start))
                .into_iter()
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .unzip();
        let Greeting { tests, probes, untracked } = greetings.swap_remove(0);
        // A plugin may shuffle the tests, so every server numbers them as the first one does.
        let order = job.runtime.join("order.json");
        std::fs::write(
            &order,
            json!(tests.iter().map(|(id, _)| id).collect::<Vec<_>>()).to_string(),
        )
        .doing("write", &order)?;
        let first = &job.fast_slots[0];
        let startup = Board::open(&first.board(), end)?.read()?;
        let route = |probe: u32| {
            if probe == 0 {
                Route::Plain("its file is loaded before the tests or by another loader".into())
            } else {
                Route::Probe { reach: probe, at: probe }
            }
        };
        let entries = (FIRST_PROBE..FIRST_PROBE + functions)
            .map(|probe| untracked.binary_search(&probe).is_err().then_some(probe))
            .collect();
        let test = |(id, file): (String, camino::Utf8PathBuf)| Test {
            name: id.into(),
            group: file.as_str().into(),
            file: file.strip_prefix(&first.root).ok().map(Into::into),
        };
        Ok(Prepared {
            tests: tests.into_iter().map(test).collect(),
            probes: Probes {
                end,
                routes: probes.into_iter().map(route).collect(),
                entries,
                startup: startup.hit,
                startup_hits: startup.most_hits,
                startup_time: started.elapsed(),
                ..Probes::default()
            },
            runners: runners
                .into_iter()
                .map(|runner| Box::new(runner) as Box<dyn Runner>)
                .collect(),
            hit_floor: HIT_FLOOR,
            all_built: true,
        })
    }
}

/// One line of JSON for each file. A function's probe is its number, and a mutant's follows those.
fn write_plan(job: &Job<'_>, first_mutant_probe: u32) -> Result<()> {
    let mut plan = String::new();
    let mut first_entry = FIRST_PROBE;
    for file in &job.files {
        let indexes = job.mutants_of(file);
        let sites: Vec<_> = job.mutants[indexes.clone()]
            .iter()
            .map(|mutant| (mutant.range.start, mutant.range.end))
            .collect();
        let bodies: Vec<_> =
            file.shape.bodies.iter().map(|(body, _)| (body.start, body.end)).collect();
        let line = json!({
            "path": file.source.path,
            "text": file.source.text,
            "bodies": bodies,
            "first_entry": first_entry,
            "sites": sites,
            "first_probe": first_mutant_probe + indexes.start as u32,
        });
        plan.extend([line.to_string(), "\n".into()]);
        first_entry += bodies.len() as u32;
    }
    let path = job.runtime.join("plan.jsonl");
    std::fs::write(&path, plan).doing("write", &path)
}

struct Forks<'a> {
    job: &'a Job<'a>,
    slot: &'a Slot,
    words: Vec<String>,
    end: u32,
    server: Option<Server>,
}

impl Forks<'_> {
    fn start(&mut self) -> Result<Greeting> {
        let (job, slot) = (self.job, self.slot);
        let mut argv = self.words.clone();
        let after = pytest_at(&argv).map_or(argv.len(), |at| at + 1);
        argv.splice(after..after, ["-p".into(), "mutengine_fork.plugin".into()]);
        let assigned = argv
            .iter()
            .take_while(|word| {
                word.split_once('=')
                    .is_some_and(|(name, _)| name.chars().all(mutengine_engine::source::is_word))
            })
            .count();
        let mut process =
            job.process(slot, argv.split_off(assigned)).with("MUTENGINE_BOARD", slot.board());
        for (name, value) in argv.iter().filter_map(|word| word.split_once('=')) {
            process = process.with(
                name,
                if name == "PYTHONPATH" {
                    format!("{}:{value}", job.runtime)
                } else {
                    value.to_owned()
                },
            );
        }
        Board::open(&slot.board(), self.end)?.clear()?;
        let mut server = process.serve(&slot.home.join("pytest"), Some(job.memory_limit()))?;
        let line = server.receive(job.build_limits().wall)?.map_err(|output| {
            Error::internal(format!(
                "pytest did not start with our plugin: it {}\n{}",
                output.ending(),
                tail(&output.text, 1500)
            ))
        })?;
        slot.adopt();
        self.server = Some(server);
        serde_json::from_str(&line).doing("read", "the plugin's greeting")
    }
}

impl Runner for Forks<'_> {
    fn run(&mut self, trial: &Trial<'_>) -> Result<Outcome> {
        if self.server.is_none() {
            Board::aside(&self.slot.board(), || self.start())?;
        }
        let Some(server) = &mut self.server else {
            return Err(Error::internal("pytest is not running"));
        };
        let edit = trial.mode.mutant().map(|index| {
            let mutant = self.job.mutants[index];
            let file = self.job.file_of(mutant);
            let replacement = if trial.mode == Mode::Mutant(index) {
                &mutant.replacement
            } else {
                mutant.original()
            };
            json!({
                "file": file,
                "site": index - self.job.mutants_of(self.job.files[file]).start,
                "replacement": replacement,
                "fault": trial.mode == Mode::Fault(index),
            })
        });
        let limits = trial.limits;
        let request = json!({
            "edit": edit,
            "tests": trial.tests,
            "wall": limits.wall.as_secs_f64(),
            "cpu": trial.cpu_for_one.map_or(0.0, |cpu| cpu.as_secs_f64()),
            "slowest": trial.slowest.as_secs_f64(),
            "to_the_end": trial.to_the_end,
        });
        server.send(&request.to_string())?;
        // The server keeps the time itself, once for each of up to three forks.
        let reply: Reply = match server.receive(limits.wall * 3 + Duration::from_secs(30))? {
            Ok(line) => serde_json::from_str(&line).doing("read", "the plugin's reply")?,
            Err(output) => {
                self.server = None;
                let over_memory = output.exit == Some(mutengine_engine::platform::Exit::OverMemory);
                return Ok(if over_memory {
                    Outcome::of(output, |_| Vec::new())
                } else {
                    Outcome::Unsure("it ended the pytest process".into())
                });
            }
        };
        if reply.spawned {
            server.end_strays();
        }
        Ok(match reply.outcome.as_str() {
            "passed" => Outcome::Passed,
            "failed" => Outcome::Failed { tests: reply.tests, output: reply.output },
            "endless" => Outcome::Endless,
            "stuck" => Outcome::Stuck,
            "late" => Outcome::Late,
            "unviable" => Outcome::Unviable(reply.output),
            _ => Outcome::Unsure(reply.output),
        })
    }
}
