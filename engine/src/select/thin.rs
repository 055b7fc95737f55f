//! Takes fewer mutants, the same ones on every machine: shares, caps, samples and shards.

use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;
use std::sync::Arc;

use crate::config::{Config, Sample, Shard, SiteMode};
use crate::mutant::{Id, Mutant, combine};

/// A mutant's place in the draw. It depends on no other mutant, so samples are stable under edits.
pub fn lot(id: Id, seed: u64) -> u64 {
    combine([id.0, seed])
}

pub fn apply(
    mutants: &mut Vec<Mutant>,
    config: &Config,
    shares: &BTreeMap<(Arc<str>, String), Sample>,
) {
    for ((project, operator), share) in shares {
        let is_own = |mutant: &Mutant| mutant.project == *project && *mutant.operator == **operator;
        draw(mutants, config.seed, |mutant| is_own(mutant).then_some(()), |count| share.of(count));
    }
    if let Some(most) = config
        .max_per_site
        .filter(|_| config.site_mode != SiteMode::First)
        .or((config.site_mode == SiteMode::First).then_some(1))
    {
        draw(
            mutants,
            config.seed,
            |mutant| Some((Arc::as_ptr(&mutant.source), mutant.range.clone())),
            |_| most,
        );
    }
    if let Some(most) = config.max_per_line {
        draw(
            mutants,
            config.seed,
            |mutant| Some((Arc::as_ptr(&mutant.source), mutant.line())),
            |_| most,
        );
    }
    if let Some(sample) = config.sample {
        mutants.retain(|mutant| mutant.skip.is_none());
        draw(mutants, config.seed, |_| Some(()), |count| sample.of(count));
    }
}

/// Keeps `keep(size)` mutants of each group. Declared bugs and skipped mutants take no part.
fn draw<K: Hash + Eq>(
    mutants: &mut Vec<Mutant>,
    seed: u64,
    group: impl Fn(&Mutant) -> Option<K>,
    keep: impl Fn(usize) -> usize,
) {
    let mut groups = HashMap::<K, Vec<(u64, usize)>>::new();
    for (index, mutant) in mutants
        .iter()
        .enumerate()
        .filter(|(_, mutant)| mutant.skip.is_none() && mutant.bug.is_none())
    {
        if let Some(key) = group(mutant) {
            groups.entry(key).or_default().push((lot(mutant.id, seed), index));
        }
    }
    let mut kept = vec![true; mutants.len()];
    for mut members in groups.into_values() {
        members.sort_unstable();
        members.iter().skip(keep(members.len())).for_each(|(_, index)| kept[*index] = false);
    }
    let mut kept = kept.into_iter();
    mutants.retain(|_| kept.next().unwrap_or(true));
}

/// Keeps one of equal runs of neighbours, so that a shard builds few projects and files.
pub fn shard(mutants: &mut Vec<Mutant>, shard: Shard) {
    let total = mutants.iter().filter(|mutant| mutant.skip.is_none()).count().max(1);
    let mut before = 0;
    mutants.retain(|mutant| {
        let own = before.min(total - 1) * shard.count / total + 1 == shard.index;
        before += usize::from(mutant.skip.is_none());
        own
    });
}

/// The order for a budget: declared bugs, then changed lines; one mutant a line before a second;
/// files in turn.
pub fn most_telling_first(
    indexes: &mut Vec<usize>,
    mutants: &[&Mutant],
    seed: u64,
    is_changed: impl Fn(&Mutant) -> bool,
) {
    indexes.sort_by_cached_key(|&index| lot(mutants[index].id, seed));
    let (mut on_line, mut in_file) = (HashMap::<_, usize>::new(), HashMap::<_, usize>::new());
    let mut ranked: Vec<_> = indexes
        .iter()
        .map(|&index| {
            let mutant = mutants[index];
            let (file, changed) = (Arc::as_ptr(&mutant.source), is_changed(mutant));
            let turn =
                *on_line.entry((file, mutant.line())).and_modify(|count| *count += 1).or_default();
            let in_turn =
                *in_file.entry((file, changed, turn)).and_modify(|count| *count += 1).or_default();
            (mutant.bug.is_none(), !changed, turn, in_turn, index)
        })
        .collect();
    ranked.sort_unstable();
    *indexes = ranked.into_iter().map(|(.., index)| index).collect();
}
