//! Java's harness: Maven shows how it compiles and tests, and we then do both on warm JVMs.

mod javac;
mod jvm;
mod surefire;

use std::sync::Arc;

use camino::{Utf8Path, Utf8PathBuf};
use mutengine_engine::error::Context;
use mutengine_engine::event::timed;
use mutengine_engine::harness::{Harness, Job, Prepared, Route, Runner, Test};
use mutengine_engine::verdict::excerpt;
use mutengine_engine::{Error, Result, copy, parallel, switch};

use javac::Javac;
use jvm::Jvms;
use surefire::Module;

pub struct Maven;

impl Harness for Maven {
    fn understands(&self, words: &[String]) -> Result<&'static str, &'static str> {
        let later_phases = ["package", "verify", "install", "integration-test"];
        match words.first().map(|word| crate::program(word)) {
            Some("mvn" | "mvnw")
                if words.iter().any(|word| later_phases.contains(&word.as_str())) =>
            {
                Err("it goes beyond Maven's test phase")
            }
            Some("mvn" | "mvnw") if words.iter().any(|word| word == "test") => {
                Ok("one build with switches, then a warm JVM")
            }
            _ => Err("the command is not `mvn test`"),
        }
    }

    fn prepare<'a>(&self, job: &'a Job<'a>, words: &[String]) -> Result<Prepared<'a>> {
        let first = &job.fast_slots[0];
        timed(job.listen, "copy", || first.clean())?;
        let mut javac = Javac::start(job)?;
        let notes = timed(job.listen, "build", || record(job, words))?;
        javac.learn(&notes)?;
        let mut modules: Vec<Module> = notes
            .iter()
            .filter(|note| note.is_dir())
            .map(|note| Module::read(job, note))
            .collect::<Result<_>>()?;
        modules.dedup_by(|a, b| a.record.folder == b.record.folder);
        if modules.is_empty() {
            return Err(Error::internal("Surefire did not fork a JVM"));
        }
        let mut probes = switch::install(job, || javac.build_switches())?;
        for (route, mutant) in probes.routes.iter_mut().zip(&job.mutants) {
            if matches!(route, Route::Plain(_)) && javac.compiles(&mutant.source.path) {
                *route = Route::Everywhere;
            }
        }
        for (index, module) in modules.iter().enumerate() {
            javac.build_server(module, &server_folder(job, index))?;
        }
        for (slot, folder) in job.fast_slots[1..]
            .iter()
            .flat_map(|slot| build_folders(job).map(move |folder| (slot, folder)))
        {
            let own = slot.root.join(&folder);
            copy::remove(&own)
                .and_then(|()| copy::duplicate(&first.root.join(&folder), &own))
                .doing("copy", &folder)?;
        }
        let all_built = job.files.iter().all(|file| javac.compiles(&file.source.path));
        let (modules, javac, shared) =
            (Arc::new(modules), Arc::new(std::sync::Mutex::new(javac)), Arc::new(probes.clone()));
        let start = |slot| Jvms::start(job, slot, modules.clone(), javac.clone(), shared.clone());
        let runners = timed(job.listen, "build", || parallel::each(&job.fast_slots, start))
            .into_iter()
            .collect::<Result<Vec<_>>>()?;
        if runners.iter().any(|runner| runner.tests != runners[0].tests) {
            return Err(Error::internal("the order of the tests changes from run to run"));
        }
        let files: Vec<&Utf8Path> =
            job.tree.visible_files().filter(|path| path.extension() == Some("java")).collect();
        let test = |(module, _, name): &(usize, usize, String)| {
            let class = name.split(['#', '$']).next().unwrap_or_default();
            let (ending, folder) = (
                class.replace('.', "/") + ".java",
                modules[*module].record.folder.strip_prefix(&first.root).unwrap_or("".into()),
            );
            Test {
                name: name.as_str().into(),
                group: class.into(),
                file: files
                    .iter()
                    .find(|path| path.starts_with(folder) && path.ends_with(&ending))
                    .map(|path| path.to_path_buf()),
            }
        };
        let tests = runners[0].tests.iter().map(test).collect();
        Ok(Prepared {
            tests,
            probes,
            runners: runners
                .into_iter()
                .map(|runner| Box::new(runner) as Box<dyn Runner>)
                .collect(),
            hit_floor: switch::HIT_FLOOR,
            all_built,
        })
    }
}

fn server_folder(job: &Job<'_>, module: usize) -> Utf8PathBuf {
    job.runtime.join(format!("server{module}"))
}

/// Each module's `target`, from the root.
fn build_folders<'a>(job: &'a Job<'a>) -> impl Iterator<Item = Utf8PathBuf> {
    job.tree
        .files()
        .filter(|path| path.file_name() == Some("pom.xml"))
        .map(|pom| pom.with_file_name("target"))
        .filter(|folder| job.fast_slots[0].root.join(folder).is_dir())
}

/// Runs the user's command from nothing, with our stand-ins for javac and Surefire's JVM.
fn record(job: &Job<'_>, words: &[String]) -> Result<Vec<Utf8PathBuf>> {
    let first = &job.fast_slots[0];
    let notes = first.home.join("records");
    for folder in build_folders(job).map(|folder| first.root.join(folder)).chain([notes.clone()]) {
        copy::remove(&folder).doing("remove", &folder)?;
    }
    std::fs::create_dir_all(&notes).doing("make", &notes)?;
    let bin = job.runtime.join("bin");
    let own = [
        format!("-Djvm={bin}/java"),
        "-Dmaven.compiler.fork=true".into(),
        format!("-Dmaven.compiler.executable={bin}/javac"),
        "-DfailIfNoTests=false".into(),
        "-Dsurefire.failIfNoSpecifiedTests=false".into(),
        "-Djacoco.skip=true".into(),
    ];
    let process = job.process(first, [words, &own].concat()).with("MUTENGINE_RECORDS", &notes);
    let home = process.variable("JAVA_HOME");
    let output = process.with("MUTENGINE_JAVA_HOME", home).run(&job.build_limits())?;
    if !output.passed() {
        return Err(Error::internal(format!(
            "Maven fails with our stand-ins for java and javac: {}",
            excerpt(&output.text, 1500)
        )));
    }
    first.adopt();
    crate::recorded::notes_in(&notes)
}
