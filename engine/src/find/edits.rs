//! Turns operator matches into edits, and drops those that are idle, repeated or break the syntax.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use mutengine_operators::CATALOGUE;
use tree_sitter::{InputEdit, Point, Tree};

use super::outline::{Outline, unreadable};
use super::{Edit, Finder};
use crate::mutant::digest;
use crate::query::{Change, Match};
use crate::source::{Source, is_word};

/// How many other constants or variables a site is swapped for, nearest first.
const POOL_SIZE: usize = 4;

pub fn collect(
    finder: &Finder<'_>,
    source: &Source,
    tree: &Tree,
    found: &[Match<'_>],
    outline: &Outline<'_>,
) -> Vec<Edit> {
    let scope =
        |range: &Range<usize>| outline.function_at(range).map(|function| function.range.start);
    let mut pools = HashMap::<_, Vec<Range<usize>>>::new();
    if found
        .iter()
        .flat_map(|found| &found.pattern.changes)
        .any(|(change, _)| matches!(change, Change::Pool(_)))
    {
        for (name, node) in found
            .iter()
            .flat_map(|found| &found.captures)
            .filter(|(name, _)| name.starts_with("pool."))
        {
            pools.entry((*name, scope(&node.byte_range()))).or_default().push(node.byte_range());
        }
        pools.values_mut().for_each(|pool| pool.sort_by_key(|range| range.start));
    }
    let errors = unreadable(tree).map_or(0, |ranges| ranges.len());
    let mut edits = Vec::new();
    for found in found {
        let pattern = found.pattern;
        let (Some(operator), Some(range)) = (&pattern.operator, found.range("site")) else {
            continue;
        };
        let result = || outline.function_at(&range).map_or("", |function| function.result);
        if !finder.choice.takes(operator, pattern.property("preset"))
            || pattern.returns.iter().any(|(regex, wanted)| regex.is_match(result()) != *wanted)
        {
            continue;
        }
        let original = &source.text[range.clone()];
        let seed = || digest([&finder.config.seed.to_string(), source.path.as_str(), original]);
        for (change, _) in
            pattern.changes.iter().filter(|(_, more)| finder.choice.thorough || !more)
        {
            let replacements = match change {
                Change::Swap(from, to) if original.split_whitespace().eq(from.split(' ')) => {
                    vec![to.clone()]
                }
                Change::Swap(..) => continue,
                Change::Replace(template) => {
                    template.fill(|name| found.text(name), seed).into_iter().collect()
                }
                Change::Pool(name) => nearest(
                    &source.text,
                    pools.get(&(name.as_str(), scope(&range))).map_or(&[], Vec::as_slice),
                    &range,
                    name == "pool.variable",
                ),
            };
            for replacement in
                replacements.into_iter().filter(|replacement| replacement != original)
            {
                let must_reparse =
                    pattern.reparse || joins_a_neighbour(&source.text, &range, &replacement);
                if !must_reparse || parses(finder, source, tree, &range, &replacement, errors) {
                    edits.push(Edit {
                        range: range.clone(),
                        replacement,
                        operator: operator.clone(),
                        bug: None,
                    });
                }
            }
        }
    }
    edits
}

/// The distinct texts of the pool nearest to the site. A variable must be declared on an earlier line.
fn nearest(
    text: &str,
    pool: &[Range<usize>],
    site: &Range<usize>,
    only_before: bool,
) -> Vec<String> {
    let (before, after) = pool.split_at(pool.partition_point(|range| range.start < site.start));
    let before = before.iter().rev().take(50).filter(|range| {
        !only_before
            || text
                .get(range.end..site.start)
                .is_some_and(|between| between.contains(['\n', '{', ':']))
    });
    let mut seen = HashSet::from([&text[site.clone()], "_"]);
    let texts = before
        .chain(after.iter().take(if only_before { 0 } else { 50 }))
        .map(|range| &text[range.clone()]);
    texts.filter(|own| seen.insert(own)).take(POOL_SIZE).map(str::to_owned).collect()
}

/// Whether the replacement could merge with the token before or after it, as `a-` does with `-b`.
fn joins_a_neighbour(text: &str, range: &Range<usize>, replacement: &str) -> bool {
    let (before, after) =
        (text[..range.start].chars().next_back(), text[range.end..].chars().next());
    let is_sign = |c: char| "+-*/%&|^<>=!".contains(c);
    let merges = |left: Option<char>, right: Option<char>| {
        left.zip(right).is_some_and(|(left, right)| {
            is_word(left) && is_word(right) || is_sign(left) && is_sign(right)
        })
    };
    merges(before, replacement.chars().next().or(after))
        || merges(replacement.chars().next_back(), after)
}

fn parses(
    finder: &Finder<'_>,
    source: &Source,
    tree: &Tree,
    range: &Range<usize>,
    replacement: &str,
    errors: usize,
) -> bool {
    let point = |offset: usize| {
        let line = source.line(offset);
        Point::new(line - 1, offset - source.line_range(line).start)
    };
    let start = point(range.start);
    let new_end = match replacement.rfind('\n') {
        Some(at) => {
            Point::new(start.row + replacement.matches('\n').count(), replacement.len() - at - 1)
        }
        None => Point::new(start.row, start.column + replacement.len()),
    };
    let mut old = tree.clone();
    old.edit(&InputEdit {
        start_byte: range.start,
        old_end_byte: range.end,
        new_end_byte: range.start + replacement.len(),
        start_position: start,
        old_end_position: point(range.end),
        new_end_position: new_end,
    });
    let new = finder.query.parse(&source.edited(range.clone(), replacement), Some(&old));
    new.is_some_and(|new| {
        !new.root_node().has_error()
            || errors > 0 && unreadable(&new).is_some_and(|ranges| ranges.len() <= errors)
    })
}

/// Keeps one of the edits that give the same text, and sorts by position.
pub fn distinct(text: &str, mut edits: Vec<Edit>) -> Vec<Edit> {
    edits.sort_by_cached_key(|edit| {
        CATALOGUE.iter().position(|operator| *operator.name == *edit.operator).unwrap_or(usize::MAX)
    });
    let mut seen = HashSet::new();
    edits.retain(|edit| {
        let (old, new) = (&text.as_bytes()[edit.range.clone()], edit.replacement.as_bytes());
        let head = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let tail = old[head..]
            .iter()
            .rev()
            .zip(new[head..].iter().rev())
            .take_while(|(a, b)| a == b)
            .count();
        seen.insert((
            edit.range.start + head,
            edit.range.end - tail,
            new[head..new.len() - tail].to_vec(),
        ))
    });
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
    edits
}
