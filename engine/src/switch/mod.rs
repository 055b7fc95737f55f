//! Build once, switch at run time: all mutants of a job written into one build.
//! `docs/switches.md` explains the places, the forms and the recovery from compile errors.

mod command;
mod marks;
mod places;
mod recover;
mod render;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use camino::{Utf8Path, Utf8PathBuf};
use serde::Deserialize;

use crate::config::Command;
use crate::harness::{Board, FIRST_PROBE, Job, Probes, Route, Slot};
use crate::language::{Pattern, fill, matches};
use crate::process::{Output, Process};
use crate::query::{Query, QueryFile, split};
use crate::tree::normalise;
use crate::verdict::tail;
use crate::{Error, Result, parallel};

pub use command::prepare as prepare_command;
use places::{Layout, Stand};

/// The hits that native or JIT-compiled code makes in a fraction of a second.
pub const HIT_FLOOR: u32 = 2_000_000;

/// The `[switch]` table of `language.toml`.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Rules {
    pub runtime: Option<String>,
    /// The runtime's name beside each switched file. Without one it is appended to the file.
    pub beside: Option<String>,
    pub setup: Option<Command>,
    /// Whether the project's own code can run during its build.
    pub runs_at_build: bool,
    pub env: BTreeMap<String, String>,
    pub diagnostics: Vec<Pattern>,
    /// Words that end or redirect the flow. The first is the one that returns.
    pub flow_words: Vec<String>,
    pub denies_warnings: Option<Pattern>,
    /// An error that says that something is no constant, without naming it.
    pub needs_constant: Option<Pattern>,
    pub warning_safe: Vec<String>,
    pub forms: BTreeMap<String, Form>,
}

/// How a switch is written at one kind of place.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Form {
    pub original: String,
    /// Without this the place holds a probe, and its mutants stand at a wider one.
    pub arm: Option<String>,
    pub end: String,
    /// Used where no mutant stands, in place of `original` and `end`.
    pub probe: Option<String>,
}

pub fn is_switch_file(file: &QueryFile) -> bool {
    Utf8Path::new(&file.name).file_name() == Some("switch.scm")
}

/// A compile error.
#[derive(Debug)]
pub struct Diagnostic {
    /// As the compiler wrote it.
    pub file: Utf8PathBuf,
    pub line: usize,
    pub message: String,
}

pub enum Build {
    Done,
    Failed { diagnostics: Vec<Diagnostic>, output: String },
}

impl Build {
    /// Reads a build's output by the language's patterns.
    pub fn of(job: &Job<'_>, output: Output) -> Build {
        if output.passed() {
            return Build::Done;
        }
        let patterns = job.description().switch.iter().flat_map(|rules| &rules.diagnostics);
        let diagnostic = |found: regex::Captures<'_>| {
            Some(Diagnostic {
                file: found.name("file")?.as_str().into(),
                line: found.name("line")?.as_str().parse().ok()?,
                message: found.name("message")?.as_str().to_owned(),
            })
        };
        Build::Failed {
            diagnostics: patterns
                .flat_map(|pattern| pattern.captures(&output.text))
                .filter_map(diagnostic)
                .collect(),
            output: output.text,
        }
    }
}

/// A command in a slot whose copy is switched.
pub fn process(job: &Job<'_>, slot: &Slot, argv: Vec<String>) -> Process {
    let process = job.process(slot, argv).with("MUTENGINE_BOARD", slot.board());
    match &job.description().switch {
        Some(rules) => job.with_variables(process, slot, &rules.env),
        None => process,
    }
}

/// Writes the switches into the fast slots, calling `build` on the first until they compile.
pub fn install(job: &Job<'_>, build: impl FnMut() -> Result<Build>) -> Result<Probes> {
    let rules = job
        .description()
        .switch
        .as_ref()
        .ok_or_else(|| Error::internal("the language has no fast strategy for this command"))?;
    let first = &job.fast_slots[0];
    let mut layouts = lay_out(job, rules)?;
    let mut end = FIRST_PROBE;
    for place in layouts.iter_mut().flat_map(|layout| &mut layout.places) {
        place.probe = end;
        end += 1;
    }
    let mut switched = Switched { job, rules, layouts, written: BTreeMap::new(), build };
    // Written anew, so that the build runs again and shows which code runs at build time.
    for file in job.files.iter().filter(|_| rules.runs_at_build) {
        let own = first.root.join(&file.source.path);
        if own.canonicalize_utf8().is_ok_and(|real| real == own) {
            crate::copy::remove(&own).map_err(Error::internal)?;
        }
    }
    switched.add_runtime_files()?;
    switched.write()?;
    for slot in &job.fast_slots {
        std::fs::create_dir_all(&slot.home).map_err(Error::internal)?;
        Board::open(&slot.board(), end)?.clear()?;
    }
    first.clean()?;
    if let Some(setup) = &rules.setup {
        let mut process = job.process(first, Vec::new());
        process.argv = setup.argv().iter().map(|word| job.expand(word, first, &process)).collect();
        let output = process.run(&job.build_limits())?;
        if !output.passed() {
            return Err(Error::internal(format!(
                "the runtime does not build: {}",
                tail(&output.text, 300)
            )));
        }
    }
    switched.settle()?;
    first.adopt();
    for slot in &job.fast_slots[1..] {
        slot.put(switched.written.clone())?;
        slot.clean()?;
    }
    let layouts = switched.layouts;
    let entries = layouts.iter().flat_map(Layout::entries).collect();
    let stands = layouts.iter().flat_map(|layout| &layout.stands);
    Ok(Probes {
        end,
        routes: layouts.iter().flat_map(Layout::routes).collect(),
        entries,
        may_wrap: stands.filter(|stand| stand.may_wrap).map(|stand| stand.index).collect(),
        ..Probes::default()
    })
}

/// The probes that were hit in the first slot since the last call.
pub fn take_hits(job: &Job<'_>, probes: &Probes) -> Result<Vec<u32>> {
    let mut board = Board::open(&job.fast_slots[0].board(), probes.end)?;
    let hit = board.read()?.hit;
    board.clear().map(|()| hit)
}

/// A switch cannot change what a macro or a build script has already done.
pub fn leave_build_time(probes: &mut Probes, hit: &[u32]) {
    for route in &mut probes.routes {
        if matches!(route, Route::Probe { reach, .. } if hit.binary_search(reach).is_ok()) {
            *route = Route::Plain("it runs at build time".into());
        }
    }
    probes
        .entries
        .iter_mut()
        .for_each(|entry| _ = entry.take_if(|probe| hit.binary_search(probe).is_ok()));
}

fn lay_out<'a>(job: &'a Job<'a>, rules: &'a Rules) -> Result<Vec<Layout<'a>>> {
    let language = &job.project.language;
    let pieces: Vec<_> =
        language.queries.iter().filter(|file| is_switch_file(file)).flat_map(split).collect();
    let mut queries = HashMap::new();
    for grammar in job.files.iter().map(|file| language.grammar_of(&file.source.path).unwrap_or(0))
    {
        if let std::collections::hash_map::Entry::Vacant(slot) = queries.entry(grammar) {
            slot.insert(Query::compile(&language.grammars[grammar].1, &pieces)?);
        }
    }
    let denies = denies_warnings(job, rules);
    let layouts = parallel::map(&job.files, |file| {
        let mut layout = Layout::read(
            job,
            rules,
            file,
            &queries[&language.grammar_of(&file.source.path).unwrap_or(0)],
        )?;
        // Code that a mutant leaves unused is still used beside it, so the switch would hide the error.
        for stand in layout.stands.iter_mut().filter(|stand| {
            denies && !rules.warning_safe.iter().any(|name| **name == *stand.mutant.operator)
        }) {
            stand.leave("the project makes warnings errors");
        }
        Ok(layout)
    });
    layouts.into_iter().collect()
}

fn denies_warnings(job: &Job<'_>, rules: &Rules) -> bool {
    if rules.denies_warnings.is_none() {
        return false;
    }
    let is_setting =
        |path: &&Utf8Path| path.extension() == Some("toml") || path.file_name() == Some("Makefile");
    let files = job
        .project
        .sources
        .iter()
        .map(Utf8PathBuf::as_path)
        .chain(job.tree.files().filter(is_setting));
    let variables = std::env::vars_os()
        .map(|(_, value)| value.to_string_lossy().into_owned())
        .chain(job.project.env(job.config).map(|(_, value)| value.clone()));
    files
        .map(|path| job.tree.text(path))
        .chain(variables)
        .chain([job.command.to_string()])
        .any(|text| matches(&rules.denies_warnings, &text))
}

struct Switched<'a, B> {
    job: &'a Job<'a>,
    rules: &'a Rules,
    layouts: Vec<Layout<'a>>,
    written: BTreeMap<Utf8PathBuf, Arc<[u8]>>,
    build: B,
}

impl<B: FnMut() -> Result<Build>> Switched<'_, B> {
    fn runtime(&self) -> &str {
        self.rules
            .runtime
            .as_ref()
            .and_then(|name| self.job.project.language.runtime.get(name))
            .map_or("", String::as_str)
    }

    /// One runtime file for each folder, in the package that most of its files are in.
    fn add_runtime_files(&mut self) -> Result<()> {
        let Some(name) = &self.rules.beside else { return Ok(()) };
        let mut packages = BTreeMap::<_, Vec<&str>>::new();
        for layout in &self.layouts {
            packages
                .entry(layout.file.source.path.with_file_name(name))
                .or_default()
                .push(&layout.package);
        }
        let (_, body) = self.runtime().split_once('\n').unwrap_or_default();
        let files = packages.into_iter().map(|(path, all)| {
            let package = all
                .iter()
                .max_by_key(|package| all.iter().filter(|other| other == package).count());
            (path, format!("{}\n{body}", package.unwrap_or(&"")).into_bytes().into())
        });
        self.put(files.collect())
    }

    /// Renders the files whose layout has changed, into the first slot.
    fn write(&mut self) -> Result<()> {
        let appended = if self.rules.beside.is_none() {
            format!("\n{}", self.runtime())
        } else {
            String::new()
        };
        let stale = self.layouts.iter_mut().filter(|layout| layout.lines.is_none());
        let rendered: Vec<(Utf8PathBuf, Arc<[u8]>)> = stale
            .map(|layout| {
                let (source, text) = (&layout.file.source, render::render(layout) + &appended);
                (source.path.clone(), source.encode(&text).into())
            })
            .collect();
        self.put(rendered)
    }

    fn put(&mut self, files: Vec<(Utf8PathBuf, Arc<[u8]>)>) -> Result<()> {
        self.written.extend(files.iter().cloned());
        self.job.fast_slots[0].put(files)
    }

    /// The layout of the file that a compiler named, from the project's folder or one near it.
    fn layout_of(&self, named: &Utf8Path) -> Option<usize> {
        let slot = &self.job.fast_slots[0];
        let index_of = |path: &Utf8Path| {
            self.layouts.iter().position(|layout| {
                path.strip_prefix(&slot.root).is_ok_and(|inside| inside == layout.file.source.path)
            })
        };
        let mut bases = slot.folder.ancestors().take_while(|base| base.starts_with(&slot.root));
        match bases.find_map(|base| Some(normalise(&base.join(named))).filter(|path| path.exists()))
        {
            Some(path) => index_of(&path),
            None => self
                .layouts
                .iter()
                .position(|layout| layout.file.source.path.ends_with(normalise(named))),
        }
    }
}

impl Stand<'_> {
    fn leave(&mut self, reason: &str) {
        self.out.get_or_insert_with(|| Route::Plain(reason.into()));
    }
}

/// Fills a form's template.
fn fill_form(template: &str, place: &places::Place<'_>, mutant: usize) -> String {
    fill(template, |name| match name {
        "probe" => Some(place.probe.to_string()),
        "mutant" => Some((mutant + 1).to_string()),
        "name" | "type" => Some(place.detail.to_string()),
        _ => None,
    })
}
