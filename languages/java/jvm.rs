//! One worker's test JVMs, one for each module.

use std::sync::{Arc, Mutex, PoisonError};

use mutengine_engine::error::Context;
use mutengine_engine::harness::{
    Board, Job, Mode, Outcome, Probes, Route, Runner, Slot, Trial, in_batches,
};
use mutengine_engine::platform::Exit;
use mutengine_engine::process::Server;
use mutengine_engine::verdict::tail;
use mutengine_engine::{Error, Result};

use super::javac::Javac;
use super::surefire::Module;
use crate::recorded;

/// Every trial loads the project's classes anew, so they never get hot enough for the slow compiler.
const OPTIONS: [&str; 4] = [
    "-XX:TieredStopAtLevel=1",
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:-BytecodeVerificationRemote",
    "-Xmx2g",
];

pub struct Jvms<'a> {
    job: &'a Job<'a>,
    slot: &'a Slot,
    modules: Arc<Vec<Module>>,
    servers: Vec<Option<Server>>,
    javac: Arc<Mutex<Javac<'a>>>,
    probes: Arc<Probes>,
    /// Each test's module, its number there, and its name.
    pub tests: Vec<(usize, usize, String)>,
    /// What the folder of rebuilt classes holds, and the entry probes that those have lost.
    rebuilt: Option<(Mode, Vec<u32>)>,
}

impl<'a> Jvms<'a> {
    pub fn start(
        job: &'a Job<'a>,
        slot: &'a Slot,
        modules: Arc<Vec<Module>>,
        javac: Arc<Mutex<Javac<'a>>>,
        probes: Arc<Probes>,
    ) -> Result<Jvms<'a>> {
        let servers = modules.iter().map(|_| None).collect();
        let mut jvms =
            Jvms { job, slot, modules, servers, javac, probes, tests: Vec::new(), rebuilt: None };
        for module in 0..jvms.modules.len() {
            let greeting = jvms.start_server(module)?;
            jvms.tests.extend(
                greeting
                    .split_terminator('\t')
                    .enumerate()
                    .map(|(number, name)| (module, number, name.to_owned())),
            );
        }
        Ok(jvms)
    }

    fn start_server(&mut self, index: usize) -> Result<String> {
        let (job, module) = (self.job, &self.modules[index]);
        let moved =
            |text: &str| text.replace(job.fast_slots[0].root.as_str(), self.slot.root.as_str());
        let channel = self.slot.home.join(format!("jvm{index}"));
        let folders: Vec<String> = module.folders.iter().map(|folder| moved(folder)).collect();
        let given: String = std::fs::read(module.note.join("properties"))
            .unwrap_or_default()
            .into_iter()
            .map(char::from)
            .collect();
        // A test that starts a JVM of its own needs the whole class path.
        let whole = [&folders[..], &module.libraries]
            .concat()
            .join(":")
            .encode_utf16()
            .map(|unit| format!("\\u{unit:04x}"))
            .collect::<String>();
        let properties: Vec<u8> = format!("{}\njava.class.path={whole}\n", moved(&given))
            .chars()
            .map(|c| c as u8)
            .collect();
        std::fs::write(format!("{channel}.properties"), properties).doing("write", &channel)?;
        let collector = (!module.options.iter().any(|option| option.ends_with("GC")))
            .then_some("-XX:+UseSerialGC");
        let mut arguments: Vec<String> = OPTIONS
            .into_iter()
            .chain(collector)
            .map(String::from)
            .chain([format!("-Djava.io.tmpdir={}", self.slot.temp())])
            .collect();
        arguments.extend(module.options.iter().map(|option| moved(option)));
        let path = format!("{}:{}", super::server_folder(job, index), module.libraries.join(":"));
        arguments.extend(
            ["-cp", &path, "TestServer", module.framework, module.note.join("settings").as_str()]
                .map(String::from),
        );
        arguments.extend(folders);
        let mut server = recorded::process(job, self.slot, &module.record, arguments)
            .serve(&channel, Some(job.memory_limit()))?;
        let greeting = server.receive(job.build_limits().wall)?.map_err(|output| {
            Error::internal(format!(
                "our test server {}: {}",
                output.ending(),
                tail(&output.text, 1000)
            ))
        })?;
        self.servers[index] = Some(server);
        Ok(greeting)
    }

    /// Compiles a mutant that has no switch. Returns the folder of its classes, or why not.
    fn rebuild(&mut self, mode: Mode) -> Result<Result<String, Outcome>> {
        let has_no_switch = |index: &usize| self.probes.routes[*index] == Route::Everywhere;
        let Some(index) = mode.mutant().filter(has_no_switch) else { return Ok(Ok(String::new())) };
        let (job, folder) = (self.job, self.slot.home.join("rebuilt"));
        let mutant = job.mutants[index];
        let lost = match self.rebuilt.take() {
            Some((held, lost)) if held == mode => lost,
            _ => {
                let original = &mutant.source.text;
                let text = if mode == Mode::Mutant(index) { &mutant.text() } else { original };
                let mut javac = self.javac.lock().unwrap_or_else(PoisonError::into_inner);
                let files = javac.files_to_rebuild(mutant);
                if let Some(message) = javac.rebuild(mutant, text, &files, &folder)? {
                    return Ok(Err(match javac.rebuild(mutant, original, &files, &folder)? {
                        Some(_) => Outcome::Unsure("its file does not compile alone".into()),
                        None => Outcome::Unviable(message),
                    }));
                }
                if mode == Mode::Fault(index) {
                    spoil_classes(&folder).doing("write in", &folder)?;
                }
                let rebuilt = (0..job.files.len())
                    .filter(|&file| files.contains(&javac.in_copy(&job.files[file].source.path)));
                rebuilt
                    .flat_map(|file| self.probes.entries_of(job, file))
                    .flatten()
                    .copied()
                    .collect()
            }
        };
        Board::mark(&self.slot.board(), &lost)?;
        self.rebuilt = Some((mode, lost));
        Ok(Ok(folder.into()))
    }
}

/// Makes every class in a folder fail to load.
fn spoil_classes(folder: &camino::Utf8Path) -> std::io::Result<()> {
    folder.read_dir_utf8()?.flatten().try_for_each(|item| {
        if item.path().is_dir() {
            spoil_classes(item.path())
        } else {
            std::fs::write(item.path(), "planted")
        }
    })
}

impl Runner for Jvms<'_> {
    fn run(&mut self, trial: &Trial<'_>) -> Result<Outcome> {
        let first_folder = match self.rebuild(trial.mode)? {
            Ok(folder) => folder,
            Err(outcome) => return Ok(outcome),
        };
        // A new JVM finds its tests by running static code, which must not meet the mutant.
        for module in (0..self.servers.len())
            .filter(|&module| self.servers[module].is_none())
            .collect::<Vec<_>>()
        {
            Board::aside(&self.slot.board(), || self.start_server(module))?;
        }
        let (tests, servers) = (&self.tests, &mut self.servers);
        let mut is_fresh = vec![true; servers.len()];
        in_batches(
            trial,
            2,
            |test| tests[test as usize].0,
            |batch| {
                let module = tests[batch[0] as usize].0;
                let Some(mut server) = servers[module].take() else {
                    return Ok(Outcome::Unsure("the JVM has ended".into()));
                };
                let numbers: Vec<String> =
                    batch.iter().map(|&test| tests[test as usize].1.to_string()).collect();
                server.send(&format!(
                    "{}\t{first_folder}\t{}\t{}",
                    std::mem::take(&mut is_fresh[module]),
                    trial.limits.cpu.map_or(0, |cpu| cpu.as_millis()),
                    numbers.join("\t")
                ))?;
                let line = match server.receive(trial.limits.wall)? {
                    Ok(line) => line,
                    // Surefire fails the build when its JVM exits, with whatever code.
                    Err(output) if output.passed() => {
                        return Ok(Outcome::of(
                            mutengine_engine::process::Output {
                                exit: Some(Exit::Code(1)),
                                ..output
                            },
                            |_| Vec::new(),
                        ));
                    }
                    Err(output) => return Ok(Outcome::of(output, |_| Vec::new())),
                };
                let fields: Vec<&str> = line.split('\t').collect();
                servers[module] = Some(server).filter(|_| fields.get(1) == Some(&"true"));
                Ok(match fields[..] {
                    ["passed", ..] => Outcome::Passed,
                    ["failed", _, message, ref failed @ ..] => Outcome::Failed {
                        tests: batch
                            .iter()
                            .zip(&numbers)
                            .filter(|(_, number)| failed.contains(&number.as_str()))
                            .map(|(test, _)| *test)
                            .collect(),
                        output: message.into(),
                    },
                    _ => Outcome::Endless,
                })
            },
        )
    }
}
