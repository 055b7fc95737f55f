//! Writes a fast verdict with what it rests on, and tells whether a stored one still holds.

use super::Fast;
use crate::harness::{Outcome, Route, Test};
use crate::judge::baseline::failed_tests;
use crate::judge::trials::Run;
use crate::verdict::{Status, Strategy, Verdict};

impl Fast<'_> {
    fn basis(&self, entered: &[u32], units: &[u32]) -> u64 {
        let mut tests: Vec<&Test> =
            self.tests_of(units).into_iter().map(|test| &self.tests[test as usize]).collect();
        tests.sort_by_key(|test| &test.name);
        // What another process runs under the mutant is unknown.
        if units.iter().any(|&unit| self.unit(unit).spawns) {
            0
        } else {
            self.narrow.hash(entered, &tests)
        }
    }

    pub fn still_holds(&self, index: usize, old: &Verdict) -> bool {
        let runnable =
            matches!(self.trials.probes.routes[index], Route::Probe { .. } | Route::Everywhere);
        let killer = old
            .killed_by
            .first()
            .filter(|_| !self.job.config.full_matrix)
            .and_then(|name| self.by_name.get(name));
        let all = self.selection(index);
        let units =
            killer.filter(|unit| all.contains(unit)).map_or(all.clone(), |&unit| vec![unit]);
        runnable
            && old.basis.narrow != 0
            && self.reach.unusable.is_empty()
            && old.basis.narrow == self.basis(&old.basis.entered, &units)
    }

    /// `deciding` are the units on whose outcome the verdict rests.
    pub(super) fn verdict(
        &self,
        index: usize,
        status: Status,
        all: &[u32],
        deciding: &[u32],
        run: &Run,
    ) -> Verdict {
        let mut verdict = Verdict { strategy: Some(Strategy::Fast), ..Verdict::new(status) };
        let name = |test: &u32| self.tests[*test as usize].name.clone();
        let names = || {
            self.tests_of(all)
                .into_iter()
                .collect::<std::collections::BTreeSet<_>>()
                .iter()
                .map(name)
                .collect()
        };
        verdict.tests = self.memory.lock().names.entry(all.to_vec()).or_insert_with(names).clone();
        verdict.basis.entered = self.narrow.entered(self.job, index, &run.reading.hit);
        // Code that ran in another process has left no trace of what it entered.
        verdict.basis.narrow =
            if run.reading.spawned { 0 } else { self.basis(&verdict.basis.entered, deciding) };
        if let Outcome::Failed { tests, output } = &run.outcome {
            // Where the whole command is the one test, its output may name the real ones.
            let named = if self.tests.len() == 1 {
                failed_tests(self.job, output)
            } else {
                Default::default()
            };
            verdict.killed_by = if named.is_empty() {
                tests.iter().map(name).collect()
            } else {
                named.into_iter().map(Into::into).collect()
            };
            verdict = verdict.with_output(output);
        }
        verdict
    }
}
