//! What a verdict rests on, as hashes, so that it is reused only while all of that is unchanged.
//!
//! The *stamp* covers every file that a project's tests could read. If it is unchanged, nothing
//! runs. The *narrow* hash of a fast verdict leaves out the bodies of functions that its run never
//! entered, and the files of tests that it did not run.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::io::Read;
use std::sync::Arc;

use camino::{Utf8Path, Utf8PathBuf};
use parking_lot::Mutex;

use crate::config::Command;
use crate::harness::{Job, Probes, Test};
use crate::mutant::{combine, digest};
use crate::parallel;
use crate::project::Project;
use crate::source::words;
use crate::tree::{Entry, Tree};
use crate::workspace::Workspace;

/// Text near the start of our reports.
const REPORT_MARKS: [&str; 6] = [
    "{\n  \"schema\": 1,\n  \"complete\"",
    "<title>Mutation testing</title>",
    "Mutation testing\n",
    "<testsuites name=\"mutengine\"",
    "id,project,language,file,line,",
    "aria-label=\"mutation score",
];

pub struct Fingerprint {
    pub stamp: u64,
    settings: u64,
    files: BTreeMap<Utf8PathBuf, u64>,
}

impl Fingerprint {
    pub fn new(
        workspace: &Workspace,
        project: &Project,
        command: &Command,
        toolchain: &str,
    ) -> Fingerprint {
        let config = &workspace.config;
        let inherited: Vec<_> =
            project.language.description.variables.iter().map(std::env::var_os).collect();
        let limits =
            (project.entry.timeout.or(config.timeout), config.timeout_factor, config.max_memory);
        let choices =
            (project.strategy(config), config.no_coverage, config.full_matrix, config.no_confine);
        let described = format!(
            "{:?}",
            (
                command,
                project.build_command(config),
                project.env(config).collect::<Vec<_>>(),
                inherited,
                limits,
                choices,
                &project.path
            )
        );
        let settings = digest([env!("CARGO_PKG_VERSION"), toolchain, &described]);
        let paths = readable_by(workspace, project);
        let hashes = parallel::map(&paths, |path| workspace.tree.hash(path));
        let files: BTreeMap<_, _> = paths.into_iter().map(Utf8Path::to_owned).zip(hashes).collect();
        Fingerprint {
            stamp: combine([
                settings,
                hash_files(files.iter().map(|(path, hash)| (path.as_path(), *hash))),
            ]),
            settings,
            files,
        }
    }
}

fn hash_files<'a>(files: impl Iterator<Item = (&'a Utf8Path, u64)>) -> u64 {
    combine(files.flat_map(|(path, hash)| [digest([path.as_str()]), hash]))
}

/// Every file, but for git's own, our config, and those of projects in other languages whose folder
/// this one never names.
fn readable_by<'w>(workspace: &'w Workspace, project: &Project) -> Vec<&'w Utf8Path> {
    let tree = &workspace.tree;
    let is_apart = |other: &&Project| {
        other.language.name() != project.language.name() && !project.path.starts_with(&other.path)
    };
    let mut apart: BTreeSet<&Utf8Path> =
        workspace.projects.iter().filter(is_apart).map(|other| other.path.as_path()).collect();
    let mut unread = vec![project.path.as_path()];
    while let Some(folder) = unread.pop().filter(|_| !apart.is_empty()) {
        let is_text = |path: &&Utf8Path| {
            path.starts_with(folder)
                && path.extension() != Some("md")
                && matches!(tree.entries.get(*path), Some(Entry::File { size: ..=1_000_000, .. }))
        };
        for path in tree
            .visible_files()
            .filter(is_text)
            .filter(|path| path.as_str() != crate::config::FILE_NAME)
        {
            if !apart.iter().any(|other| path.starts_with(other)) {
                let text = tree.text(path);
                unread.extend(apart.extract_if(.., |other| {
                    other.file_name().is_some_and(|name| names_folder(&text, name))
                }));
            }
        }
    }
    let is_input = |path: &&Utf8Path| {
        !path.components().any(|part| part.as_str() == ".git")
            && path.as_str() != crate::config::FILE_NAME
            && !apart.iter().any(|other| path.starts_with(other))
            && !is_our_result(tree, path)
    };
    tree.entries
        .iter()
        .filter(|(_, entry)| matches!(entry, Entry::File { .. } | Entry::Link(_)))
        .map(|(path, _)| path.as_path())
        .filter(is_input)
        .collect()
}

/// Whether a file is a store or a report of ours, by its first bytes.
/// Those in a test folder may be fixtures, and count as input.
fn is_our_result(tree: &Tree, path: &Utf8Path) -> bool {
    let mut head = Vec::new();
    let may_be = matches!(
        path.extension(),
        Some("db" | "json" | "html" | "md" | "xml" | "csv" | "svg" | "rst")
    );
    if !may_be
        || path.as_str().contains("test")
        || std::fs::File::open(tree.locate(path))
            .and_then(|file| file.take(600).read_to_end(&mut head))
            .is_err()
    {
        return false;
    }
    let text = String::from_utf8_lossy(&head);
    head.get(68..72) == Some(b"MUTE") || REPORT_MARKS.iter().any(|mark| text.contains(mark))
}

/// Whether the name stands as a part of a path, or as a whole string.
fn names_folder(text: &str, name: &str) -> bool {
    text.match_indices(name).any(|(at, _)| {
        let (before, after) = (
            text[..at].chars().next_back().unwrap_or(' '),
            text[at + name.len()..].chars().next().unwrap_or(' '),
        );
        let is_edge = |c: char| "/\"'".contains(c);
        !crate::source::is_word(before)
            && !crate::source::is_word(after)
            && (is_edge(before) || is_edge(after))
    })
}

pub struct Narrow {
    /// All that every fast verdict of the job rests on.
    shared: u64,
    /// The hash of each function body of the job's files in turn.
    bodies: Vec<u64>,
    /// Entry probes, sorted, with the index of their function.
    entries: Vec<(u32, u32)>,
    test_files: BTreeMap<Utf8PathBuf, u64>,
    sets: Mutex<HashSet<Arc<[u32]>>>,
}

impl Narrow {
    pub fn new(
        fingerprint: &Fingerprint,
        job: &Job<'_>,
        probes: &Probes,
        tests: &[Test],
    ) -> Narrow {
        let bodies: Vec<u64> =
            job.files.iter().flat_map(|file| &file.shape.bodies).map(|(_, hash)| *hash).collect();
        let mut entries: Vec<(u32, u32)> = probes
            .entries
            .iter()
            .zip(0..)
            .filter_map(|(probe, function)| Some(((*probe)?, function)))
            .collect();
        entries.sort_unstable();
        let mut files: BTreeMap<&Utf8Path, u64> =
            fingerprint.files.iter().map(|(path, hash)| (path.as_path(), *hash)).collect();
        files.extend(job.files.iter().map(|file| (file.source.path.as_path(), file.shape.frame)));
        let test_files = unshared_test_files(job, tests)
            .into_iter()
            .filter_map(|path| Some((path.to_owned(), files.remove(path)?)))
            .collect();
        // A function with no probe may have run in any trial, and one that ran at start-up ran in all.
        let in_all = probes.entries.iter().zip(&bodies).filter(|(probe, _)| {
            probe.is_none_or(|probe| probes.startup.binary_search(&probe).is_ok())
        });
        let shared = combine(
            [fingerprint.settings, hash_files(files.into_iter())]
                .into_iter()
                .chain(in_all.map(|(_, hash)| *hash)),
        );
        Narrow { shared, bodies, entries, test_files, sets: Mutex::default() }
    }

    /// The functions that a trial entered, from the probes that it hit, with the mutant's own.
    pub fn entered(&self, job: &Job<'_>, index: usize, hit: &[u32]) -> Arc<[u32]> {
        let (mutant, file) = (job.mutants[index], job.file_of(job.mutants[index]));
        let own = job.files[file]
            .shape
            .body_at(&mutant.range)
            .map(|body| (job.first_body[file] + body) as u32);
        let by_probe = hit
            .iter()
            .filter_map(|probe| self.entries.binary_search_by_key(probe, |(probe, _)| *probe).ok())
            .map(|found| self.entries[found].1);
        let set: Arc<[u32]> = by_probe.chain(own).collect::<BTreeSet<_>>().into_iter().collect();
        let mut sets = self.sets.lock();
        sets.get(&set).cloned().unwrap_or_else(|| {
            sets.insert(set.clone());
            set
        })
    }

    pub fn hash(&self, entered: &[u32], tests: &[&Test]) -> u64 {
        let functions = entered
            .iter()
            .map(|&function| self.bodies.get(function as usize).copied().unwrap_or(0));
        let files: BTreeSet<u64> = tests
            .iter()
            .filter_map(|test| self.test_files.get(test.file.as_ref()?))
            .copied()
            .collect();
        combine(
            [self.shared, digest(tests.iter().map(|test| &*test.name))]
                .into_iter()
                .chain(functions)
                .chain(files),
        )
    }
}

/// The test files that no other file of the language names, so that they are nobody's helper.
fn unshared_test_files<'t>(job: &Job<'_>, tests: &'t [Test]) -> BTreeSet<&'t Utf8Path> {
    let mut files: BTreeSet<&Utf8Path> =
        tests.iter().filter_map(|test| test.file.as_deref()).collect();
    files.retain(|file| job.project.sources.iter().all(|source| source != file));
    let is_support = |path: &&Utf8Path| {
        job.project.language.grammar_of(path).is_some()
            && path.starts_with(&job.project.path)
            && job.project.sources.binary_search_by(|source| source.as_path().cmp(path)).is_err()
    };
    for path in job.tree.visible_files().filter(is_support) {
        if !files.is_empty() {
            let text = job.tree.text(path);
            let mentioned: HashSet<&str> = words(&text).collect();
            files.retain(|file| {
                *file == path || !file.file_stem().is_some_and(|stem| mentioned.contains(stem))
            });
        }
    }
    files
}
