//! Builds until the switches compile, telling ill-typed mutants from bad placements.
//!
//! Only an error inside a whole copy of the function's body makes a mutant unviable, because only
//! there is the code exactly the mutant's. Any other error moves mutants to such a copy, or out.

use std::collections::{BTreeMap, BTreeSet};

use super::marks::Loosened;
use super::places::{Layout, Stand};
use super::{Build, Diagnostic, Rules, Switched};
use crate::event::timed;
use crate::harness::Route;
use crate::language::matches;
use crate::source::{within, words};
use crate::verdict::tail;
use crate::{Error, Result};

const MOST_BUILDS: usize = 60;
const NO_SWITCH: &str = "its switch does not compile";

impl<B: FnMut() -> Result<Build>> Switched<'_, B> {
    pub(super) fn settle(&mut self) -> Result<()> {
        let mut builds = 0;
        loop {
            let Build::Failed { diagnostics, output } = self.build_once(&mut builds)? else {
                return Ok(());
            };
            if self.restore_constants(&diagnostics) {
                continue;
            }
            let mut by_file = BTreeMap::<usize, Vec<&Diagnostic>>::new();
            for diagnostic in &diagnostics {
                if let Some(layout) = self.layout_of(&diagnostic.file) {
                    by_file.entry(layout).or_default().push(diagnostic);
                }
            }
            let changed = by_file
                .into_iter()
                .filter(|(layout, diagnostics)| {
                    blame(&mut self.layouts[*layout], diagnostics, self.rules)
                })
                .count();
            if changed == 0 && !self.bisect(&mut builds)? {
                return Err(Error::internal(format!(
                    "the build with switches fails: {}",
                    tail(&output, 400)
                )));
            }
        }
    }

    /// Takes the switches out of the constants that the errors are about. Those errors would be
    /// laid on innocent mutants, so this comes first. Returns whether there was one.
    fn restore_constants(&mut self, diagnostics: &[Diagnostic]) -> bool {
        let messages = || diagnostics.iter().map(|diagnostic| &diagnostic.message);
        let named: BTreeSet<&str> = messages().flat_map(|message| words(message)).collect();
        let mut restore = |test: &dyn Fn(&Loosened) -> bool| {
            let mut changed = false;
            for layout in &mut self.layouts {
                for own in layout.loosened.extract_if(.., |own| test(own)).collect::<Vec<_>>() {
                    changed |= give_up(layout, &own.range);
                }
            }
            changed
        };
        restore(&|own| own.names.iter().any(|name| named.contains(&**name)))
            || messages().any(|message| matches(&self.rules.needs_constant, message))
                && restore(&|_| true)
    }

    fn build_once(&mut self, builds: &mut usize) -> Result<Build> {
        *builds += 1;
        if *builds > MOST_BUILDS {
            return Err(Error::internal(format!(
                "the switches still do not compile after {MOST_BUILDS} builds"
            )));
        }
        self.write()?;
        timed(self.job.listen, "build", &mut self.build)
    }

    /// For an error that names no switched file: finds the first file whose switches break the
    /// build, and takes them out. False if the build fails with no switch at all.
    fn bisect(&mut self, builds: &mut usize) -> Result<bool> {
        let dropped: Vec<Vec<bool>> = self
            .layouts
            .iter()
            .map(|layout| layout.places.iter().map(|place| place.dropped).collect())
            .collect();
        let keep_first = |layouts: &mut [Layout<'_>], count: usize| {
            for (index, (layout, dropped)) in layouts.iter_mut().zip(&dropped).enumerate() {
                layout
                    .places
                    .iter_mut()
                    .zip(dropped)
                    .for_each(|(place, was)| place.dropped = *was || index >= count);
                layout.lines = None;
            }
        };
        // The fewest files that fail lies in `low..=high`.
        let (mut low, mut high) = (0, self.layouts.len());
        while low < high {
            let middle = if low == 0 { 0 } else { (low + high) / 2 };
            keep_first(&mut self.layouts, middle);
            match self.build_once(builds)? {
                Build::Done => low = middle + 1,
                Build::Failed { .. } => high = middle,
            }
        }
        keep_first(&mut self.layouts, usize::MAX);
        let Some(culprit) = low.checked_sub(1) else { return Ok(false) };
        Ok(give_up(&mut self.layouts[culprit], &(0..usize::MAX)))
    }
}

/// Acts on one file's errors. Returns whether its layout has changed.
fn blame(layout: &mut Layout<'_>, diagnostics: &[&Diagnostic], rules: &Rules) -> bool {
    let Some(lines) = layout.lines.take() else { return false };
    let holding = |spans: &[(std::ops::Range<u32>, u32)], line: usize| -> Vec<usize> {
        spans
            .iter()
            .filter(|(span, _)| span.contains(&(line as u32)))
            .map(|(_, index)| *index as usize)
            .collect()
    };
    let mut in_arms = BTreeMap::new();
    // For each outermost place with an error outside every arm, the innermost places with one.
    let mut elsewhere = BTreeMap::<usize, BTreeSet<usize>>::new();
    let mut outside = false;
    for diagnostic in diagnostics {
        match (
            holding(&lines.arms, diagnostic.line).last(),
            &holding(&lines.places, diagnostic.line)[..],
        ) {
            (Some(&stand), _) => _ = in_arms.entry(stand).or_insert(&diagnostic.message),
            (None, [inner, .., outer] | [inner @ outer]) => {
                elsewhere.entry(*outer).or_default().insert(*inner);
            }
            (None, []) => outside = true,
        }
    }
    let mut changed = false;
    for (&stand, &message) in &in_arms {
        if layout.stands[stand].is_wide() {
            layout.stands[stand].out = Some(Route::Unviable(message.as_str().into()));
        } else {
            layout.widen(stand);
        }
        changed = true;
    }
    for (outer, inner) in elsewhere {
        changed |= escalate(layout, outer, &inner, rules);
    }
    changed || outside && give_up(layout, &(0..usize::MAX))
}

/// Takes the mildest step that changes something in a function whose error lies in no mutant.
fn escalate(layout: &mut Layout<'_>, outer: usize, inner: &BTreeSet<usize>, rules: &Rules) -> bool {
    let function = layout.places[outer].range.clone();
    let members: Vec<usize> = (0..layout.stands.len())
        .filter(|&stand| {
            layout.stands[stand].out.is_none() && within(&layout.stands[stand].range, &function)
        })
        .collect();
    let those = |layout: &Layout<'_>, test: &dyn Fn(&Stand<'_>) -> bool| -> Vec<usize> {
        members.iter().copied().filter(|&stand| test(&layout.stands[stand])).collect()
    };
    let widen = |layout: &mut Layout<'_>, stands: Vec<usize>| {
        stands.into_iter().filter(|&stand| layout.widen(stand)).count() > 0
    };
    let evict = |layout: &mut Layout<'_>, stands: Vec<usize>| {
        stands.iter().for_each(|&stand| layout.stands[stand].leave(NO_SWITCH));
        !stands.is_empty()
    };
    let removes = |stand: &Stand<'_>| {
        stand.removed_words().iter().any(|word| !word.starts_with(|c: char| c.is_ascii_digit()))
    };
    let is_flow = |word: &str| rules.flow_words.iter().any(|own| own == word);
    let changes_flow = |stand: &Stand<'_>| {
        !words(stand.mutant.original())
            .filter(|word| is_flow(word))
            .eq(words(stand.replacement).filter(|word| is_flow(word)))
            && !words(stand.replacement)
                .any(|word| Some(word) == rules.flow_words.first().map(String::as_str))
    };
    let narrow: Vec<usize> = inner.iter().copied().filter(|&place| place != outer).collect();
    let suspects = if narrow.is_empty() { those(layout, &changes_flow) } else { Vec::new() };
    if evict(layout, suspects)
        || widen(
            layout,
            those(layout, &|stand| {
                stand.at.is_some_and(|at| narrow.contains(&at)) || removes(stand)
            }),
        )
    {
        return true;
    }
    if !narrow.is_empty() {
        narrow.iter().for_each(|&place| layout.places[place].dropped = true);
        widen(layout, members.clone());
        return true;
    }
    widen(layout, members.clone())
        || evict(layout, those(layout, &removes))
        || give_up(layout, &function)
}

/// Takes every switch and probe out of a range. Returns whether there was one.
fn give_up(layout: &mut Layout<'_>, range: &std::ops::Range<usize>) -> bool {
    layout.lines = None;
    layout
        .stands
        .iter_mut()
        .filter(|stand| within(&stand.range, range))
        .for_each(|stand| stand.leave(NO_SWITCH));
    let places =
        layout.places.iter_mut().filter(|place| within(&place.range, range) && !place.dropped);
    places.map(|place| place.dropped = true).count() > 0
}
