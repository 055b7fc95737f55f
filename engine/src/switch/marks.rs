//! What a file's `switch.scm` marks beside places: code where a switch could hide the truth.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::places::Stand;
use crate::query::Match;
use crate::source::{within, words};

pub fn ranges(found: &[Match<'_>], name: &str) -> Vec<Range<usize>> {
    let mut ranges: Vec<_> = found.iter().filter_map(|found| found.range(name)).collect();
    ranges.sort_by_key(|range| (range.start, Reverse(range.end)));
    ranges
}

/// Keeps the outermost of sorted ranges, so that the rest can be searched by halves.
pub fn outermost(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    ranges.dedup_by(|inner, outer| within(inner, outer));
    ranges
}

/// The ranges, of sorted and disjoint ones, that overlap `range`.
pub fn overlapping<'r>(ranges: &'r [Range<usize>], range: &Range<usize>) -> &'r [Range<usize>] {
    let first = ranges.partition_point(|own| own.end <= range.start);
    &ranges[first..ranges.partition_point(|own| own.start < range.end).max(first)]
}

/// The ranges of one capture in which switches can stand, and the operators that its patterns name.
struct Regions<'f> {
    ranges: Vec<Range<usize>>,
    operators: HashSet<&'f str>,
}

impl<'f> Regions<'f> {
    fn read(found: &[Match<'f>], name: &str) -> Regions<'f> {
        let own = found.iter().filter(|found| found.node(name).is_some());
        let operators = own.flat_map(|found| found.pattern.operators()).collect();
        let fixed = outermost(ranges(found, "fixed"));
        let mut ranges = outermost(ranges(found, name));
        ranges.retain(|range| overlapping(&fixed, range).is_empty());
        Regions { ranges, operators }
    }

    /// Whether its operator is named, if the mutant lies in one of them.
    fn names(&self, stand: &Stand<'_>) -> Option<bool> {
        let inside = !overlapping(&self.ranges, &stand.range).is_empty();
        inside.then(|| self.operators.contains(&*stand.mutant.operator))
    }
}

pub struct Marks<'f> {
    text: &'f str,
    strict: Vec<Range<usize>>,
    declared: Vec<Range<usize>>,
    needed: Vec<Range<usize>>,
    local_names: HashSet<&'f str>,
    /// How often the file uses each needed name.
    uses: HashMap<&'f str, usize>,
    wrapping: Regions<'f>,
    loosened: Regions<'f>,
}

impl<'f> Marks<'f> {
    pub fn read(found: &[Match<'f>], text: &'f str) -> Marks<'f> {
        let (declared, needed) = (ranges(found, "declared"), ranges(found, "needed"));
        let locals = declared.iter().cloned().chain(ranges(found, "parameter"));
        let mut uses = HashMap::new();
        needed.iter().for_each(|range| *uses.entry(&text[range.clone()]).or_default() += 1);
        Marks {
            text,
            strict: outermost(ranges(found, "strict")),
            local_names: locals.map(|range| &text[range]).collect(),
            declared,
            needed,
            uses,
            wrapping: Regions::read(found, "wrapping"),
            loosened: Regions::read(found, "loosened"),
        }
    }

    /// Beside the original, a mutant that leaves a name unused or code unreachable would compile.
    pub fn needs_own_body(&self, stand: &Stand<'_>, body: Option<&Range<usize>>) -> bool {
        let removed = stand.removed_words();
        let locals = body.map_or(&[][..], |body| overlapping(&self.declared, body));
        !overlapping(&self.strict, &stand.range).is_empty()
            || !removed.is_empty()
                && locals.iter().any(|range| removed.contains(&&self.text[range.clone()]))
    }

    /// Why no switch would tell whether this mutant compiles.
    pub fn refusal(&self, stand: &Stand<'_>) -> Option<&'static str> {
        let inside = overlapping(&self.needed, &stand.range);
        let takes_last_use = |name: &str| {
            let taken = inside.iter().filter(|range| self.text[(*range).clone()] == *name).count();
            !self.local_names.contains(name)
                && self.uses.get(name) == Some(&taken)
                && !words(stand.replacement).any(|word| word == name)
        };
        if self.loosened.names(stand) == Some(false) {
            Some("it changes a constant")
        } else {
            let unused = stand.removed_words().into_iter().any(takes_last_use);
            unused.then_some("it may leave an import unused")
        }
    }

    pub fn may_wrap(&self, stand: &Stand<'_>) -> bool {
        self.wrapping.names(stand) == Some(true)
    }
}

/// A declaration of constants that its switches turn into variables.
pub struct Loosened {
    pub range: Range<usize>,
    pub names: Vec<String>,
}

pub fn loosened(found: &[Match<'_>], text: &str) -> Vec<Loosened> {
    let constants = ranges(found, "constant");
    let names = |range: &Range<usize>| {
        overlapping(&constants, range).iter().map(|name| text[name.clone()].to_owned()).collect()
    };
    let all = Regions::read(found, "loosened").ranges.into_iter();
    all.map(|range| Loosened { names: names(&range), range }).collect()
}
