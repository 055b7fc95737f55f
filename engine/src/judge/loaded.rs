//! The second control: a planted fault must fail before a pass counts as a survivor.

use std::collections::{BTreeSet, HashMap};
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;

use super::baseline::{failed_tests, run_command};
use crate::event::timed;
use crate::harness::{Job, Slot};
use crate::language::fill;
use crate::verdict::{Status, Verdict, tail};
use crate::{Error, Result};

/// A file of the job, or the range of a conditional item in it.
type Region = (usize, Option<(usize, usize)>);

pub struct Loaded<'a> {
    job: &'a Job<'a>,
    known: Mutex<HashMap<Region, bool>>,
    any: AtomicBool,
    /// A test reads the source, so only a failure that shows the fault itself counts.
    has_readers: bool,
}

impl<'a> Loaded<'a> {
    pub fn new(job: &'a Job<'a>, has_readers: bool) -> Loaded<'a> {
        Loaded { job, known: Mutex::default(), any: AtomicBool::new(false), has_readers }
    }

    fn region(&self, index: usize) -> Region {
        let mutant = self.job.mutants[index];
        let file = self.job.file_of(mutant);
        (
            file,
            self.job.files[file]
                .shape
                .conditional_at(&mutant.range)
                .map(|range| (range.start, range.end)),
        )
    }

    pub fn note_some_file_loads(&self) {
        self.any.store(true, Ordering::Relaxed);
    }

    /// The mutant made the command fail, which is as good as a planted fault.
    pub fn note_loads(&self, index: usize) {
        self.known.lock().entry(self.region(index)).or_insert(true);
        self.note_some_file_loads();
    }

    fn absent(&self) -> Verdict {
        if self.job.description().compiled {
            Verdict::because(Status::Skipped, "not-built")
        } else {
            Verdict::because(Status::Uncovered, "the tests never load this file")
        }
    }

    pub fn known_absent(&self, index: usize) -> Option<Verdict> {
        (self.known.lock().get(&self.region(index)) == Some(&false)).then(|| self.absent())
    }

    /// The verdict as it is, if the mutant's code is loaded.
    pub fn correct(&self, index: usize, verdict: Verdict, slot: &Slot) -> Result<Verdict> {
        self.check(BTreeSet::from([self.region(index)]), slot)?;
        let Some(absent) = self.known_absent(index) else { return Ok(verdict) };
        if !self.any.load(Ordering::Relaxed) {
            self.require_some_file(slot)?;
        }
        Ok(Verdict { strategy: verdict.strategy, ..absent })
    }

    /// Settles the regions of many mutants in few runs. The fast strategy has seen code load.
    pub fn check_all(&self, indexes: impl Iterator<Item = usize>, slot: &Slot) -> Result<()> {
        let regions: BTreeSet<Region> = indexes.map(|index| self.region(index)).collect();
        if !regions.is_empty() {
            self.note_some_file_loads();
        }
        self.check(regions, slot)
    }

    fn check(&self, mut regions: BTreeSet<Region>, slot: &Slot) -> Result<()> {
        regions.retain(|region| !self.known.lock().contains_key(region));
        while !regions.is_empty() {
            // An item inside another planted item waits for a later run.
            let is_nested = |&(file, range): &Region| {
                regions.iter().any(|&(other_file, other)| {
                    other_file == file
                        && other != range
                        && range
                            .zip(other)
                            .is_some_and(|(inner, outer)| outer.0 <= inner.0 && inner.1 <= outer.1)
                })
            };
            let planted: Vec<Region> =
                regions.iter().filter(|region| !is_nested(region)).copied().collect();
            let settled: Vec<(Region, bool)> = match self.plant(&planted, slot)? {
                None => planted.into_iter().map(|region| (region, false)).collect(),
                Some(_) if planted.len() == 1 => vec![(planted[0], true)],
                Some(named) if !named.is_empty() => {
                    named.into_iter().map(|region| (region, true)).collect()
                }
                Some(_) => vec![(planted[0], self.plant(&planted[..1], slot)?.is_some())],
            };
            for (region, loads) in settled {
                regions.remove(&region);
                self.known.lock().insert(region, loads);
                self.any.fetch_or(loads, Ordering::Relaxed);
            }
        }
        Ok(())
    }

    fn fault(&self, number: usize) -> String {
        let template = self.job.description().fault.as_deref().unwrap_or("){marker}(");
        fill(template, |name| (name == "marker").then(|| format!("mutengine_planted_{number}_")))
    }

    /// Runs with a fault in each region. `None` if that passes, else the regions that the output names.
    fn plant(&self, regions: &[Region], slot: &Slot) -> Result<Option<Vec<Region>>> {
        let mut texts = std::collections::BTreeMap::new();
        // Backwards, so that the ranges still to come stay right.
        for (number, &(file, range)) in regions.iter().enumerate().rev() {
            let text =
                texts.entry(file).or_insert_with(|| self.job.files[file].source.text.clone());
            match range {
                Some((start, end)) => text.replace_range(start..end, &self.fault(number)),
                None => text.extend(["\n", &self.fault(number), "\n"]),
            }
        }
        let files: Vec<_> =
            texts.into_iter().map(|(file, text)| (&*self.job.files[file].source, text)).collect();
        let (output, _) = timed(self.job.listen, "controls", || {
            slot.with_files(&files, || run_command(self.job, slot, &self.job.build_limits()))
        })?;
        let named: Vec<Region> = regions
            .iter()
            .enumerate()
            .filter(|(number, _)| output.text.contains(&format!("mutengine_planted_{number}_")))
            .map(|(_, region)| *region)
            .collect();
        let only_read = self.has_readers
            && named.is_empty()
            && !failed_tests(self.job, &output.text).is_empty();
        Ok((!output.passed() && !only_read).then_some(named))
    }

    fn require_some_file(&self, slot: &Slot) -> Result<()> {
        let job = self.job;
        let fault = self.fault(0);
        let sources: Vec<_> = job
            .project
            .sources
            .iter()
            .filter_map(|path| {
                Some(job.project.language.decode(path, &std::fs::read(job.tree.locate(path)).ok()?))
            })
            .collect();
        let files: Vec<_> =
            sources.iter().map(|source| (source, format!("{}\n{fault}\n", source.text))).collect();
        let (output, _) =
            slot.with_files(&files, || run_command(job, slot, &job.build_limits()))?;
        if !output.passed() {
            self.note_some_file_loads();
            return Ok(());
        }
        let cause = format!(
            "the tests of {} do not load our copy: `{}` passes with a fault planted in every source file\nfolder: {} (a copy of {})\noutput:\n{}",
            job.project.name,
            job.command,
            slot.folder,
            job.tree.root,
            tail(&output.text, 1500)
        );
        Err(Error::baseline(
            cause,
            format!(
                "make the command run tests, on the code in its working folder rather than in {} or an installed package",
                job.tree.root
            ),
        ))
    }
}
