//! Compiles on a warm javac, with the arguments that Maven gave its own.

use std::collections::BTreeSet;

use camino::{Utf8Path, Utf8PathBuf};
use mutengine_engine::error::Context;
use mutengine_engine::harness::Job;
use mutengine_engine::mutant::Mutant;
use mutengine_engine::platform::Exit;
use mutengine_engine::process::{Output, Server};
use mutengine_engine::source::words;
use mutengine_engine::switch::Build;
use mutengine_engine::verdict::tail;
use mutengine_engine::{Error, Result, copy};

use super::surefire::Module;

/// One of Maven's calls of javac.
struct Call {
    options: Vec<String>,
    sources: Vec<Utf8PathBuf>,
}

impl Call {
    /// Its options, without these and their values.
    fn options_without(&self, names: &[&str]) -> Vec<String> {
        let is_dropped = |index: usize| {
            names.contains(&self.options[index].as_str())
                || index > 0 && names.contains(&self.options[index - 1].as_str())
        };
        (0..self.options.len())
            .filter(|&index| !is_dropped(index))
            .map(|index| self.options[index].clone())
            .collect()
    }

    fn value(&self, name: &str) -> &str {
        self.options.iter().skip_while(|option| *option != name).nth(1).map_or("", String::as_str)
    }
}

pub struct Javac<'a> {
    job: &'a Job<'a>,
    server: Server,
    calls: Vec<Call>,
}

impl<'a> Javac<'a> {
    pub fn start(job: &'a Job<'a>) -> Result<Javac<'a>> {
        let first = &job.fast_slots[0];
        let mut process = job.process(first, Vec::new());
        let java = Some(process.variable("JAVA_HOME"))
            .filter(|home| !home.is_empty())
            .map_or("java".into(), |home| format!("{home}/bin/java"));
        process.argv = vec![
            java,
            "-XX:TieredStopAtLevel=1".into(),
            "-XX:+UseSerialGC".into(),
            "-Xss16m".into(),
            "-Duser.language=en".into(),
            job.runtime.join("CompileServer.java").into(),
        ];
        Ok(Javac {
            job,
            server: process.serve(&first.home.join("javac"), None)?,
            calls: Vec::new(),
        })
    }

    pub fn learn(&mut self, notes: &[Utf8PathBuf]) -> Result<()> {
        for note in notes.iter().filter(|note| note.is_file()) {
            let text = std::fs::read_to_string(note).doing("read", note)?;
            let arguments = text.lines().map(|line| line.trim_matches('"').to_owned());
            let (sources, options): (Vec<_>, Vec<_>) =
                arguments.filter(|word| !word.is_empty()).partition(|word| word.ends_with(".java"));
            self.calls
                .push(Call { options, sources: sources.into_iter().map(Into::into).collect() });
        }
        if self.job.files.iter().any(|file| self.compiles(&file.source.path)) {
            Ok(())
        } else {
            Err(Error::internal("Maven did not compile through our stand-in for javac"))
        }
    }

    pub fn in_copy(&self, path: &Utf8Path) -> Utf8PathBuf {
        self.job.fast_slots[0].root.join(path)
    }

    pub fn compiles(&self, path: &Utf8Path) -> bool {
        let own = self.in_copy(path);
        self.calls.iter().any(|call| call.sources.contains(&own))
    }

    fn run(&mut self, arguments: &[String]) -> Result<Output> {
        self.server.send(&arguments.join("\t"))?;
        let line = self.server.receive(self.job.build_limits().wall)?.map_err(|output| {
            Error::internal(format!("our javac {}: {}", output.ending(), tail(&output.text, 600)))
        })?;
        let (code, text) = line.split_once('\t').unwrap_or(("2", &line));
        Ok(Output {
            exit: Some(Exit::Code(code.parse().unwrap_or(2))),
            text: text.replace('\t', "\n"),
            wall: Default::default(),
            usage: Default::default(),
        })
    }

    /// Compiles the switched files over Maven's own classes.
    pub fn build_switches(&mut self) -> Result<Build> {
        let switched: BTreeSet<Utf8PathBuf> =
            self.job.files.iter().map(|file| self.in_copy(&file.source.path)).collect();
        let mut failure: Option<Output> = None;
        for index in 0..self.calls.len() {
            let call = &self.calls[index];
            let own = call.sources.iter().filter(|source| switched.contains(*source));
            let sources: BTreeSet<Utf8PathBuf> = own
                .flat_map(|source| [source.clone(), source.with_file_name("MutengineSwitch.java")])
                .collect();
            if sources.is_empty() {
                continue;
            }
            // Flow errors are wanted in the same round as type errors, and all of them.
            let more = ["-Xmaxerrs", "100000", "-XDshould-stop.ifError=FLOW", "-implicit:none"]
                .map(String::from);
            let arguments: Vec<String> = call
                .options
                .iter()
                .cloned()
                .chain(more)
                .chain(sources.into_iter().map(String::from))
                .collect();
            let output = self.run(&arguments)?;
            match &mut failure {
                _ if output.passed() => {}
                Some(first) => first.text += &output.text,
                None => failure = Some(output),
            }
        }
        Ok(failure.map_or(Build::Done, |output| Build::of(self.job, output)))
    }

    pub fn build_server(&mut self, module: &Module, into: &Utf8Path) -> Result<()> {
        let sources = ["TestServer", "Framework", module.framework]
            .map(|name| self.job.runtime.join(format!("{name}.java")).into());
        let options = ["-proc:none", "-d", into.as_str(), "-cp", &module.libraries.join(":")]
            .map(String::from);
        let output = self.run(&[&options[..], &sources].concat())?;
        if output.passed() {
            Ok(())
        } else {
            Err(Error::internal(format!(
                "our test server does not compile: {}",
                tail(&output.text, 600)
            )))
        }
    }

    /// For a mutant with no switch: compiles these files, its own with this text.
    /// Returns the compiler's message on failure.
    pub fn rebuild(
        &mut self,
        mutant: &Mutant,
        text: &str,
        files: &BTreeSet<Utf8PathBuf>,
        into: &Utf8Path,
    ) -> Result<Option<String>> {
        let (own, changed) = (
            self.in_copy(&mutant.source.path),
            into.with_extension("src").join(mutant.source.path.file_name().unwrap_or_default()),
        );
        copy::remove(into)
            .and_then(|()| std::fs::create_dir_all(into))
            .and_then(|()| std::fs::create_dir_all(into.with_extension("src")))
            .doing("make", into)?;
        std::fs::write(&changed, mutant.source.encode(text)).doing("write", &changed)?;
        for index in 0..self.calls.len() {
            let call = &self.calls[index];
            let sources = call.sources.iter().filter(|source| files.contains(*source));
            let sources: Vec<String> = sources
                .map(|source| if *source == own { changed.to_string() } else { source.to_string() })
                .collect();
            if sources.is_empty() {
                continue;
            }
            let path = [
                into.as_str(),
                call.value("-classpath"),
                call.value("--module-path"),
                call.value("-d"),
            ]
            .join(":");
            let options = call.options_without(&[
                "-d",
                "-classpath",
                "-sourcepath",
                "-s",
                "--module-path",
                "--patch-module",
                "--add-reads",
                "--module-version",
            ]);
            let output = self.run(
                &[
                    options,
                    ["-d", into.as_str(), "-classpath", &path, "-implicit:none"]
                        .map(String::from)
                        .into(),
                    sources,
                ]
                .concat(),
            )?;
            if !output.passed() {
                return Ok(Some(output.text));
            }
        }
        Ok(None)
    }

    /// The mutant's file, and those into which javac may have copied a constant declared around
    /// it, or one derived from that.
    pub fn files_to_rebuild(&self, mutant: &Mutant) -> BTreeSet<Utf8PathBuf> {
        let own = &self.in_copy(&mutant.source.path);
        let mut users = BTreeSet::from([own.clone()]);
        let is_in_function =
            self.job.files[self.job.file_of(mutant)].shape.body_at(&mutant.range).is_some();
        let (before, _) = mutant.source.text.split_at(mutant.range.start);
        let declaration = &before[before.rfind(';').map_or(0, |at| at + 1)..];
        let mut names: BTreeSet<String> =
            assigned_names(declaration).filter(|_| !is_in_function).collect();
        if names.is_empty() {
            return users;
        }
        let read = |path: &Utf8PathBuf| {
            if path == own {
                mutant.source.text.clone()
            } else {
                path.strip_prefix(&self.job.fast_slots[0].root)
                    .ok()
                    .filter(|inside| self.job.tree.entries.contains_key(*inside))
                    .map_or_else(
                        || std::fs::read_to_string(path).unwrap_or_default(),
                        |inside| self.job.tree.text(inside),
                    )
            }
        };
        let texts: Vec<(&Utf8PathBuf, String)> = self
            .calls
            .iter()
            .flat_map(|call| &call.sources)
            .map(|path| (path, read(path)))
            .collect();
        let class = |path: &Utf8Path| path.file_stem().unwrap_or_default().to_owned();
        loop {
            let known = (names.len(), users.len());
            for (path, text) in texts
                .iter()
                .filter(|(_, text)| names.iter().any(|name| text.contains(name)))
                .collect::<Vec<_>>()
            {
                let using: Vec<&str> = text
                    .split(';')
                    .filter(|statement| words(statement).any(|word| names.contains(word)))
                    .collect();
                let may_be_constant = |statement: &&&str| {
                    statement.contains("static") && statement.contains("final")
                        || text.contains(&format!("interface {}", class(path)))
                };
                names.extend(
                    using
                        .iter()
                        .filter(may_be_constant)
                        .flat_map(|statement| assigned_names(statement)),
                );
                users.extend((!using.is_empty()).then(|| (*path).clone()));
            }
            if known == (names.len(), users.len()) {
                return users;
            }
        }
    }
}

/// The words that stand before a single `=`.
fn assigned_names(text: &str) -> impl Iterator<Item = String> {
    let single = text.match_indices('=').filter(|(at, _)| {
        !text[at + 1..].starts_with('=') && !text[..*at].ends_with(['=', '!', '<', '>'])
    });
    single.filter_map(|(at, _)| words(&text[..at]).last().map(str::to_owned))
}
