//! Puts the likeliest killers of a mutant first.

use std::collections::HashMap;

use parking_lot::Mutex;

use crate::mutant::{Mutant, digest};
use crate::source::words;

/// How many killers are remembered for each line, function and file.
const REMEMBERED: usize = 6;

pub struct Killers {
    /// The units that lately killed mutants nearby, latest first.
    latest: Mutex<HashMap<u64, Vec<u32>>>,
    /// Each unit's name, as [`letters`].
    names: Vec<String>,
}

/// Its line, its function and its file.
fn neighbourhoods(mutant: &Mutant) -> [u64; 3] {
    let path = mutant.source.path.as_str();
    [
        digest([path, "line", &mutant.line().to_string()]),
        digest([path, mutant.function.as_deref().unwrap_or_default()]),
        digest([path]),
    ]
}

/// So that `parse_date` is found in `TestParseDate`.
fn letters(name: &str) -> String {
    name.replace('_', "").to_lowercase()
}

/// For a mutant outside functions, a guess at the name by which they use its value.
pub fn defined_name(mutant: &Mutant) -> Option<&str> {
    let before = &mutant.source.text[..mutant.range.start];
    let line = before.lines().rev().find_map(|line| line.split_once(" = "))?.0;
    words(line.split([':', '[']).next()?).last()
}

impl Killers {
    pub fn new<'n>(names: impl Iterator<Item = &'n str>) -> Killers {
        Killers { latest: Mutex::default(), names: names.map(letters).collect() }
    }

    pub fn note(&self, mutant: &Mutant, unit: u32) {
        let keys = neighbourhoods(mutant);
        let mut killers = self.latest.lock();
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
            let (keys, killers) = (neighbourhoods(mutant), self.latest.lock());
            keys.map(|key| killers.get(&key).cloned().unwrap_or_default())
        };
        let own = mutant.function.as_deref().and_then(|name| name.rsplit('.').next());
        let [own, stem] = [own, mutant.source.path.file_stem()].map(|name| name.map(letters));
        let named_after = |name: &Option<String>, units: &[u32]| -> Vec<u32> {
            let holds = |unit: &u32| {
                name.as_ref().is_some_and(|name| self.names[*unit as usize].contains(name))
            };
            units.iter().copied().filter(holds).collect()
        };
        let is_near = |unit: &u32| near.binary_search(unit).is_ok();
        let candidates = last
            .into_iter()
            .chain(line)
            .chain(function.iter().copied().filter(is_near))
            .chain(named_after(&own, near))
            .chain(file.iter().copied().filter(is_near))
            .chain(named_after(&stem, near))
            .chain(near.iter().chain(&function).chain(&file).copied())
            .chain(named_after(&stem, all))
            .chain(all.iter().copied());
        let mut taken = vec![false; all.len()];
        candidates
            .filter(|unit| {
                all.binary_search(unit)
                    .is_ok_and(|position| !std::mem::replace(&mut taken[position], true))
            })
            .collect()
    }
}
