//! The definitions of a file, and the parts of it that the grammar could not read.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use crate::limits;
use crate::query::Match;
use crate::source::within;

pub struct Definition<'a> {
    pub range: Range<usize>,
    pub is_function: bool,
    pub body: Option<Range<usize>>,
    /// The text of its return type.
    pub result: &'a str,
    name: Option<Arc<str>>,
    parent: Option<usize>,
}

/// Definitions in the order of their start, outer ones first.
pub struct Outline<'a>(pub Vec<Definition<'a>>);

impl<'a> Outline<'a> {
    pub fn read(found: &[Match<'a>]) -> Outline<'a> {
        let definition = |found: &Match<'a>| {
            let range = found.range("function").or(found.range("definition"))?;
            let name = found.text("name").map(Arc::from);
            Some(Definition {
                range,
                is_function: found.node("function").is_some(),
                body: found.range("body"),
                result: found.text("result").unwrap_or_default(),
                name,
                parent: None,
            })
        };
        let mut all: Vec<_> = found.iter().filter_map(definition).collect();
        all.sort_by_key(|own| {
            (own.range.start, Reverse(own.range.end), Reverse(own.result.len()), own.name.is_none())
        });
        all.dedup_by_key(|own| own.range.clone());
        let mut open: Vec<usize> = Vec::new();
        for index in 0..all.len() {
            while open.pop_if(|outer| !within(&all[index].range, &all[*outer].range)).is_some() {}
            let outer = open.last().and_then(|&outer| all[outer].name.clone());
            all[index].name = match (outer, all[index].name.take()) {
                (Some(outer), Some(own)) => Some(format!("{outer}.{own}").into()),
                (outer, own) => outer.or(own),
            };
            all[index].parent = open.last().copied();
            open.push(index);
        }
        Outline(all)
    }

    /// The definitions around a range, innermost first.
    pub fn around(&self, range: &Range<usize>) -> impl Iterator<Item = &Definition<'a>> {
        let last = self.0.partition_point(|own| own.range.start <= range.start).checked_sub(1);
        let chain = std::iter::successors(last, |&index| self.0[index].parent);
        chain.map(|index| &self.0[index]).filter(move |own| within(range, &own.range))
    }

    pub fn name_at(&self, range: &Range<usize>) -> Option<Arc<str>> {
        self.around(range).next()?.name.clone()
    }

    pub fn function_at(&self, range: &Range<usize>) -> Option<&Definition<'a>> {
        self.around(range).find(|own| own.is_function)
    }
}

/// The ranges with syntax errors, or `None` if the tree is too deep to work on.
pub fn unreadable(tree: &tree_sitter::Tree) -> Option<Vec<Range<usize>>> {
    let mut ranges = Vec::new();
    let mut cursor = tree.walk();
    let mut depth = 0;
    loop {
        let node = cursor.node();
        let is_bad = node.is_error() || node.is_missing();
        if is_bad {
            ranges.push(node.byte_range());
        }
        let may_be_too_deep = depth as usize + node.descendant_count() > limits::NESTING as usize;
        if (node.has_error() && !is_bad || may_be_too_deep) && cursor.goto_first_child() {
            depth += 1;
            if depth > limits::NESTING {
                return None;
            }
            continue;
        }
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                return Some(ranges);
            }
            depth -= 1;
        }
    }
}
