//! Compiles query files and runs them. `docs/queries.md` is the contract.

mod pattern;
mod predicate;
mod split;
mod template;

use std::ops::Range;

use camino::Utf8Path;
use tree_sitter::{Node, QueryCursor, StreamingIterator};

use crate::source::read_text;
use crate::{Error, Result};

pub use pattern::{Change, Pattern};
pub use split::{Piece, split};

#[derive(Clone, Debug)]
pub struct QueryFile {
    /// What error messages call it.
    pub name: String,
    pub text: String,
    /// Built-in patterns are known to keep the syntax whole, so most of their edits need no reparse.
    pub built_in: bool,
}

impl QueryFile {
    /// Every `*.scm` in a folder, by name.
    pub fn read_folder(folder: &Utf8Path) -> Result<Vec<QueryFile>> {
        let listing = folder.read_dir_utf8().map_err(|error| {
            Error::usage(
                format!("cannot read the query folder {folder}: {error}"),
                "give its path from the root",
            )
        })?;
        let mut paths: Vec<_> = listing
            .flatten()
            .map(|item| item.into_path())
            .filter(|path| path.extension() == Some("scm"))
            .collect();
        paths.sort();
        paths
            .iter()
            .map(|path| {
                Ok(QueryFile { name: path.to_string(), text: read_text(path)?, built_in: false })
            })
            .collect()
    }
}

/// Patterns from any number of files, compiled together so that one walk finds them all.
pub struct Query {
    grammar: tree_sitter::Language,
    inner: tree_sitter::Query,
    patterns: Vec<Pattern>,
}

impl Query {
    pub fn compile(grammar: &tree_sitter::Language, pieces: &[Piece<'_>]) -> Result<Query> {
        let mut text = String::new();
        let mut starts = Vec::new();
        for piece in pieces {
            starts.push(text.len());
            text.extend([piece.text, "\n"]);
        }
        let piece_at =
            |offset: usize| starts.partition_point(|&start| start <= offset).saturating_sub(1);
        let blame = |offset: usize, cause: &str| {
            let index = piece_at(offset);
            let piece = &pieces[index];
            let line = piece.line
                + piece
                    .text
                    .bytes()
                    .take(offset - starts[index])
                    .filter(|&byte| byte == b'\n')
                    .count();
            Error::usage(
                format!("{}:{line}: {cause}", piece.file.name),
                "correct the query; docs/queries.md lists the captures, predicates and properties",
            )
        };
        let inner = tree_sitter::Query::new(grammar, &text).map_err(|error| {
            use tree_sitter::QueryErrorKind::*;
            let cause = match error.kind {
                NodeType => "the grammar has no node type",
                Field => "the grammar has no field",
                Capture => "the pattern has no capture",
                Structure => "the grammar never makes this shape:",
                Predicate => "bad predicate:",
                _ => "bad syntax:",
            };
            // A predicate's error carries the row of its pattern and no offset.
            let offset = if error.kind == Predicate {
                text.split_inclusive('\n').take(error.row).map(str::len).sum()
            } else {
                error.offset
            };
            blame(
                offset,
                &format!("{cause} {}", error.message.lines().next().unwrap_or_default().trim()),
            )
        })?;
        let patterns = (0..inner.pattern_count()).map(|index| {
            let start = inner.start_byte_for_pattern(index);
            Pattern::read(&inner, index, pieces[piece_at(start)].file.built_in)
                .map_err(|cause| blame(start, &cause))
        });
        let patterns = patterns.collect::<Result<_>>()?;
        Ok(Query { grammar: grammar.clone(), inner, patterns })
    }

    pub fn parse(&self, text: &str, old: Option<&tree_sitter::Tree>) -> Option<tree_sitter::Tree> {
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&self.grammar).ok()?;
        parser.parse(text, old)
    }

    /// Every match whose predicates hold.
    pub fn matches<'a>(&'a self, tree: &'a tree_sitter::Tree, text: &'a str) -> Vec<Match<'a>> {
        let mut cursor = QueryCursor::new();
        let mut stream = cursor.matches(&self.inner, tree.root_node(), text.as_bytes());
        let names = self.inner.capture_names();
        let mut all = Vec::new();
        while let Some(found) = stream.next() {
            let captures = found
                .captures()
                .iter()
                .map(|capture| (names[capture.index as usize], capture.node))
                .collect();
            let found = Match { pattern: &self.patterns[found.pattern_index], captures, text };
            if found
                .pattern
                .predicates
                .iter()
                .all(|predicate| predicate.holds(&found, tree.root_node()))
            {
                all.push(found);
            }
        }
        all
    }
}

pub struct Match<'a> {
    pub pattern: &'a Pattern,
    pub captures: Vec<(&'a str, Node<'a>)>,
    text: &'a str,
}

impl<'a> Match<'a> {
    pub fn node(&self, name: &str) -> Option<Node<'a>> {
        self.captures.iter().find(|(own, _)| *own == name).map(|(_, node)| *node)
    }

    /// From the first node of the capture to its last.
    pub fn range(&self, name: &str) -> Option<Range<usize>> {
        let mut nodes =
            self.captures.iter().filter(|(own, _)| *own == name).map(|(_, node)| node.byte_range());
        let first = nodes.next()?;
        Some(nodes.fold(first, |all, next| all.start.min(next.start)..all.end.max(next.end)))
    }

    pub fn text(&self, name: &str) -> Option<&'a str> {
        self.text.get(self.range(name)?)
    }
}
