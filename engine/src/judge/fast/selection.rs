//! Which units a mutant must face, and which of them are closest to it.

use std::sync::atomic::Ordering;

use super::Fast;
use crate::judge::order::defined_name;

fn sorted(units: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut units: Vec<u32> = units.collect();
    units.sort_unstable();
    units.dedup();
    units
}

impl Fast<'_> {
    /// Whether it may run outside every test, so that any test may notice it.
    pub(super) fn is_startup(&self, index: usize) -> bool {
        let probes = &self.trials.probes;
        probes.routes[index]
            .reach()
            .is_none_or(|probe| probes.startup.binary_search(&probe).is_ok())
    }

    /// The units known to run the mutant's code, in order.
    fn reaching(&self, index: usize) -> &[u32] {
        let probe = self.trials.probes.routes[index].reach();
        probe.map_or(&[], |probe| &self.reach.by_probe[probe as usize])
    }

    /// The units that must all pass for it to survive, in order.
    pub(super) fn selection(&self, index: usize) -> Vec<u32> {
        if self.job.config.no_coverage || self.is_startup(index) {
            (0..self.reach.units.len() as u32).collect()
        } else {
            sorted(self.reaching(index).iter().chain(&self.reach.opaque).copied())
        }
    }

    /// For a value made outside functions: the units that enter a function which names it.
    fn users(&self, index: usize) -> Vec<u32> {
        let mutant = self.job.mutants[index];
        let file = self.job.file_of(mutant);
        let shape = &self.job.files[file].shape;
        let Some(name) = defined_name(mutant).filter(|_| shape.body_at(&mutant.range).is_none())
        else {
            return Vec::new();
        };
        let entries = self.trials.probes.entries_of(self.job, file);
        let using = shape
            .bodies
            .iter()
            .zip(entries)
            .filter(|((body, _), _)| mutant.source.text[body.clone()].contains(name));
        let probes = using.filter_map(|(_, probe)| *probe);
        sorted(probes.flat_map(|probe| &self.reach.by_probe[probe as usize]).copied())
    }

    /// The selection, with the likeliest killer first and flaky tests last.
    pub(super) fn in_order(&self, index: usize, all: &[u32], last: Option<&str>) -> Vec<u32> {
        let users = self.users(index);
        let near = if users.is_empty() { self.reaching(index) } else { &users };
        let last = last.and_then(|name| self.by_name.get(name).copied());
        let mut units = self.killers.order(self.job.mutants[index], last, near, all);
        units.sort_by_key(|&unit| self.unit(unit).flaky.load(Ordering::Relaxed));
        units
    }
}
