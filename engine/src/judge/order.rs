//! Puts the likeliest killers of a mutant first.

use std::collections::HashMap;

use parking_lot::Mutex;

use crate::mutant::{Mutant, digest};

/// How many killers are remembered for each line, function and file.
const REMEMBERED: usize = 6;

/// The units that lately killed mutants nearby, latest first.
#[derive(Default)]
pub struct Killers(Mutex<HashMap<u64, Vec<u32>>>);

/// Its line, its function and its file.
fn neighbourhoods(mutant: &Mutant) -> [u64; 3] {
    let path = mutant.source.path.as_str();
    [
        digest([path, "line", &mutant.line().to_string()]),
        digest([path, mutant.function.as_deref().unwrap_or_default()]),
        digest([path]),
    ]
}

impl Killers {
    pub fn note(&self, mutant: &Mutant, unit: u32) {
        let keys = neighbourhoods(mutant);
        let mut killers = self.0.lock();
        for key in keys {
            let latest = killers.entry(key).or_default();
            latest.retain(|&other| other != unit);
            latest.insert(0, unit);
            latest.truncate(REMEMBERED);
        }
    }

    /// `all` and `near` are sorted; `near` are the units known to run the mutant's own code.
    pub fn order(&self, mutant: &Mutant, last: Option<u32>, near: &[u32], all: &[u32]) -> Vec<u32> {
        let [line, function, file] = {
            let (keys, killers) = (neighbourhoods(mutant), self.0.lock());
            keys.map(|key| killers.get(&key).cloned().unwrap_or_default())
        };
        let mut taken = vec![false; all.len()];
        let is_near = |unit: &u32| near.binary_search(unit).is_ok();
        let likely = last
            .into_iter()
            .chain(line)
            .chain(function.iter().chain(&file).copied().filter(is_near));
        let candidates = likely
            .chain(near.iter().copied())
            .chain(function.iter().chain(&file).chain(all).copied());
        candidates
            .filter(|unit| {
                all.binary_search(unit)
                    .is_ok_and(|position| !std::mem::replace(&mut taken[position], true))
            })
            .collect()
    }
}
