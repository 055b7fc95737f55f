//! Finds where a switch may stand in one file, and gives each mutant its place.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use super::marks::{self, Loosened, Marks, outermost, overlapping, ranges};
use super::render::Lines;
use super::{Form, Rules};
use crate::find::File;
use crate::harness::{Job, Route};
use crate::mutant::Mutant;
use crate::query::{Match, Query};
use crate::source::{within, words};
use crate::{Error, Result};

/// The most text that whole copies of one function's body may add, which keeps growth linear.
const WIDE_BYTES: usize = 400_000;

pub struct Place<'a> {
    pub range: Range<usize>,
    pub form: &'a Form,
    /// Its `@name`, or its `type` property.
    pub detail: Box<str>,
    pub probe: u32,
    /// The function of the file whose body this is.
    pub entry: Option<usize>,
    /// Whether a copy of it compiles exactly when the mutant does.
    pub witness: bool,
    /// The body of a loop. It holds no mutant, only a probe that counts the rounds.
    is_loop: bool,
    /// Whether even its probe would not compile.
    pub dropped: bool,
    /// How many more whole copies fit.
    copies_left: usize,
}

/// Where one mutant stands.
pub struct Stand<'a> {
    pub mutant: &'a Mutant,
    /// Its index in the job.
    pub index: usize,
    /// The edit, without braces that it keeps.
    pub range: Range<usize>,
    pub replacement: &'a str,
    /// The narrowest place around it, which tells its reach.
    pub narrow: Option<usize>,
    pub wide: Option<usize>,
    pub at: Option<usize>,
    /// Whether a loop that it prolongs may still end, when a counter wraps round.
    pub may_wrap: bool,
    /// Set once it has no switch.
    pub out: Option<Route>,
}

pub struct Layout<'a> {
    pub file: &'a File,
    pub package: String,
    /// By start, outer ones first.
    pub places: Vec<Place<'a>>,
    pub stands: Vec<Stand<'a>>,
    pub loosened: Vec<Loosened>,
    /// `None` until rendered, and after each change.
    pub lines: Option<Lines>,
}

impl<'a> Layout<'a> {
    pub fn read(
        job: &Job<'a>,
        rules: &'a Rules,
        file: &'a File,
        query: &Query,
    ) -> Result<Layout<'a>> {
        let text = &file.source.text;
        let tree = query
            .parse(text, None)
            .ok_or_else(|| Error::internal(format!("cannot parse {}", file.source.path)))?;
        let found = query.matches(&tree, text);
        let package =
            found.iter().find_map(|found| found.text("package")).unwrap_or_default().to_owned();
        let mut layout = Layout {
            file,
            package,
            places: places(rules, file, &found)?,
            stands: Vec::new(),
            loosened: marks::loosened(&found, text),
            lines: None,
        };
        let marks = Marks::read(&found, text);
        let mut parents: Vec<Option<usize>> = Vec::new();
        for (index, place) in layout.places.iter().enumerate() {
            let mut around = std::iter::successors(index.checked_sub(1), |&outer| parents[outer]);
            parents.push(around.find(|&outer| within(&place.range, &layout.places[outer].range)));
        }
        for index in job.mutants_of(file) {
            let mut stand = Stand::new(job.mutants[index], index);
            let last = layout
                .places
                .partition_point(|place| place.range.start <= stand.range.start)
                .checked_sub(1);
            let around: Vec<usize> = std::iter::successors(last, |&place| parents[place])
                .filter(|&place| {
                    !layout.places[place].is_loop
                        && within(&stand.range, &layout.places[place].range)
                })
                .collect();
            stand.narrow = around.first().copied();
            stand.wide = around.iter().copied().find(|&place| layout.places[place].witness);
            stand.at = stand.narrow.filter(|&place| layout.places[place].form.arm.is_some());
            stand.may_wrap = marks.may_wrap(&stand);
            let no_place = stand.narrow.is_none().then_some("no switch can stand there");
            if let Some(reason) = no_place.or_else(|| marks.refusal(&stand)) {
                stand.leave(reason);
            }
            let function = around.iter().find(|&&place| layout.places[place].entry.is_some());
            // A body that cannot be repeated may be a closure, which uses the locals around it.
            let body = stand.wide.or(function.and(around.last().copied()));
            let body = body.map(|place| &layout.places[place].range);
            let must_widen = stand.at.is_none() || marks.needs_own_body(&stand, body);
            layout.stands.push(stand);
            if must_widen {
                layout.widen(layout.stands.len() - 1);
            }
        }
        layout.forget_unused_places();
        Ok(layout)
    }

    fn forget_unused_places(&mut self) {
        for stand in self.stands.iter_mut().filter(|stand| stand.out.is_some()) {
            (stand.narrow, stand.wide, stand.at) = (None, None, None);
        }
        let live = || self.stands.iter().filter(|stand| stand.out.is_none());
        self.loosened.retain(|own| live().any(|stand| within(&stand.range, &own.range)));
        let is_kept = |place: &Place<'_>| {
            place.entry.is_some()
                || place.is_loop
                || self.loosened.iter().any(|own| within(&place.range, &own.range))
        };
        let mut used: Vec<bool> = self.places.iter().map(is_kept).collect();
        live()
            .flat_map(|stand| [stand.narrow, stand.wide])
            .flatten()
            .for_each(|place| used[place] = true);
        let new_index: Vec<usize> = used
            .iter()
            .scan(0, |kept, &used| Some(std::mem::replace(kept, *kept + usize::from(used))))
            .collect();
        for place in self
            .stands
            .iter_mut()
            .flat_map(|stand| [&mut stand.narrow, &mut stand.wide, &mut stand.at])
            .flatten()
        {
            *place = new_index[*place];
        }
        let mut used = used.into_iter();
        self.places.retain(|_| used.next().unwrap_or(true));
        self.places.shrink_to_fit();
    }

    /// Moves a mutant to its function's body, or else out. Returns whether anything changed.
    pub fn widen(&mut self, stand: usize) -> bool {
        let stand = &mut self.stands[stand];
        if stand.out.is_some() || stand.is_wide() {
            return false;
        }
        match stand.wide.map(|wide| &mut self.places[wide]) {
            Some(place) if place.copies_left > 0 && !place.dropped => {
                place.copies_left -= 1;
                stand.at = stand.wide;
            }
            Some(_) => stand.leave("its function is too large to repeat"),
            None => stand.leave("its switch does not compile"),
        }
        true
    }

    pub fn entries(&self) -> Vec<Option<u32>> {
        let mut entries = vec![None; self.file.shape.bodies.len()];
        for place in self.places.iter().filter(|place| !place.dropped) {
            if let Some(function) = place.entry {
                entries[function] = Some(place.probe);
            }
        }
        entries
    }

    pub fn routes(&self) -> impl Iterator<Item = Route> {
        self.stands.iter().map(|stand| {
            let probe = |place: Option<usize>| {
                place
                    .map(|place| &self.places[place])
                    .filter(|place| !place.dropped)
                    .map(|place| place.probe)
            };
            match (&stand.out, probe(stand.at)) {
                (Some(route), _) => route.clone(),
                (None, Some(at)) => Route::Probe { reach: probe(stand.narrow).unwrap_or(at), at },
                (None, None) => Route::Plain("its switch does not compile".into()),
            }
        })
    }
}

fn places<'a>(rules: &'a Rules, file: &File, found: &[Match<'_>]) -> Result<Vec<Place<'a>>> {
    let (fixed, inexact) = (outermost(ranges(found, "fixed")), ranges(found, "inexact"));
    let mut places = Vec::new();
    for found in found {
        let Some(whole) = found.range("place") else { continue };
        if overlapping(&fixed, &whole).iter().any(|region| within(&whole, region)) {
            continue;
        }
        let name = found.pattern.property("form").unwrap_or_default();
        let form = rules.forms.get(name).ok_or_else(|| {
            Error::usage(
                format!("switch.scm names the form `{name}`, which language.toml lacks"),
                "add it under [switch.forms]",
            )
        })?;
        let is_inner = found.pattern.property("inner").is_some() && whole.len() >= 2;
        let range = if is_inner {
            found.range("after").map_or(whole.start + 1, |after| after.end)..whole.end - 1
        } else {
            whole.clone()
        };
        let entry = file
            .shape
            .body_at(&whole)
            .filter(|&body| is_inner && file.shape.bodies[body].0 == whole);
        let witness = entry.is_some()
            && found.pattern.property("witness").is_some()
            && !inexact.contains(&whole);
        let detail =
            found.text("name").or(found.pattern.property("type")).unwrap_or_default().into();
        let is_loop = found.pattern.property("loop").is_some();
        if entry.is_some() || is_loop || !is_inner {
            places.push(Place {
                copies_left: WIDE_BYTES / range.len().max(1),
                range,
                form,
                detail,
                probe: 0,
                entry,
                witness,
                is_loop,
                dropped: false,
            });
        }
    }
    places.sort_by_key(|place| {
        (place.range.start, Reverse(place.range.end), place.entry.is_none() && !place.is_loop)
    });
    places.dedup_by_key(|place| (place.range.clone(), place.entry, place.is_loop));
    // A body that may not be repeated holds only its probe.
    for place in places.iter_mut().filter(|place| place.entry.is_some() && !place.witness) {
        place.form = rules.forms.get("entry").unwrap_or(place.form);
    }
    Ok(places)
}

impl<'a> Stand<'a> {
    fn new(mutant: &'a Mutant, index: usize) -> Stand<'a> {
        let inside = |text: &'a str| text.strip_prefix('{')?.strip_suffix('}');
        let (range, replacement) = match inside(mutant.original()).and(inside(&mutant.replacement))
        {
            Some(replacement) => (mutant.range.start + 1..mutant.range.end - 1, replacement),
            None => (mutant.range.clone(), &*mutant.replacement),
        };
        Stand {
            mutant,
            index,
            range,
            replacement,
            narrow: None,
            wide: None,
            at: None,
            may_wrap: false,
            out: None,
        }
    }

    pub fn is_wide(&self) -> bool {
        self.at.is_some() && self.at == self.wide
    }

    /// The words that occur less often after the edit.
    pub fn removed_words(&self) -> Vec<&'a str> {
        let mut counts = HashMap::<&str, isize>::new();
        words(self.mutant.original()).for_each(|word| *counts.entry(word).or_default() += 1);
        words(self.replacement).for_each(|word| *counts.entry(word).or_default() -= 1);
        counts.into_iter().filter(|(_, count)| *count > 0).map(|(word, _)| word).collect()
    }
}
