//! What later stages need to know of a file once its syntax tree is gone.

use std::ops::Range;

use super::outline::Outline;
use crate::language::{Description, matches};
use crate::mutant::{combine, digest};
use crate::query::Match;
use crate::source::{Source, within};

#[derive(Debug, Default)]
pub struct Shape {
    /// The body of each outermost function, with a hash of its text.
    pub bodies: Vec<(Range<usize>, u64)>,
    /// A hash of everything else, but for comments and blank lines between top-level items.
    pub frame: u64,
    /// Items that only some platforms or features build.
    pub conditionals: Vec<Range<usize>>,
    /// Known only when a coverage file is in use.
    statements: Vec<Range<usize>>,
}

impl Shape {
    pub(super) fn read(
        source: &Source,
        tree: &tree_sitter::Tree,
        found: &[Match<'_>],
        outline: &Outline<'_>,
        description: &Description,
    ) -> Shape {
        let text = &source.text;
        let mut bodies: Vec<(Range<usize>, u64)> = Vec::new();
        for body in
            outline.0.iter().filter(|own| own.is_function).filter_map(|own| own.body.clone())
        {
            if bodies.last().is_none_or(|(last, _)| last.end <= body.start) {
                let hash = digest([&text[body.clone()]]);
                bodies.push((body, hash));
            }
        }
        let mut parts: Vec<&str> = found.iter().filter_map(|found| found.text("keep")).collect();
        let mut holes = bodies.iter().map(|(range, _)| range).peekable();
        let root = tree.root_node();
        let comments: std::collections::HashSet<_> =
            found.iter().filter_map(|found| found.range("comment")).collect();
        for item in root.children(&mut root.walk()).map(|node| node.byte_range()) {
            if comments.contains(&item)
                && !matches(&description.significant_comment, &text[item.clone()])
            {
                continue;
            }
            let mut start = item.start;
            while let Some(hole) = holes.next_if(|hole| within(hole, &item)) {
                parts.push(&text[start..hole.start]);
                start = hole.end;
            }
            parts.push(&text[start..item.end]);
        }
        let frame = combine([digest(parts), bodies.len() as u64]);
        let all = |name: &str| found.iter().filter_map(|found| found.range(name)).collect();
        Shape { bodies, frame, conditionals: all("conditional"), statements: all("statement") }
    }

    /// The index of the body that holds this range.
    pub fn body_at(&self, range: &Range<usize>) -> Option<usize> {
        let index =
            self.bodies.partition_point(|(body, _)| body.start <= range.start).checked_sub(1)?;
        within(range, &self.bodies[index].0).then_some(index)
    }

    /// The innermost conditional item that holds this range.
    pub fn conditional_at(&self, range: &Range<usize>) -> Option<Range<usize>> {
        innermost(&self.conditionals, range)
    }

    pub fn statement_at(&self, range: &Range<usize>) -> Option<Range<usize>> {
        innermost(&self.statements, range)
    }
}

fn innermost(all: &[Range<usize>], range: &Range<usize>) -> Option<Range<usize>> {
    all.iter().filter(|own| within(range, own)).min_by_key(|own| own.len()).cloned()
}
