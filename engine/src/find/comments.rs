//! Reads skip marks in comments: our own, and those of other tools.

use std::ops::Range;

use tree_sitter::Node;

use super::Choice;
use super::skips::Region;
use crate::query::Match;
use crate::source::Source;

#[derive(Debug, PartialEq)]
enum Extent {
    /// This line; alone on a line, the next statement.
    Here,
    Line,
    NextLine,
    Block,
    From,
    Until,
}

#[derive(Debug, PartialEq)]
struct Mark<'a> {
    extent: Extent,
    ours: bool,
    operators: Vec<&'a str>,
    reason: &'a str,
}

fn read(comment: &str) -> Option<Result<Mark<'_>, String>> {
    let foreign =
        |extent| Some(Ok(Mark { extent, ours: false, operators: Vec::new(), reason: "" }));
    let is_at_start =
        |before: &str| before.trim_end().ends_with(|c: char| !c.is_alphanumeric() && c != '`');
    if let Some((_, rest)) =
        comment.split_once("mutengine:").filter(|(before, _)| is_at_start(before))
    {
        let rest = rest.trim().trim_end_matches("*/");
        let (word, rest) =
            rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
        let extent = match word {
            "skip" => Extent::Here,
            "off" => Extent::From,
            "on" => Extent::Until,
            _ => {
                return Some(Err(format!(
                    "`mutengine: {word}` means nothing; write skip, off or on"
                )));
            }
        };
        let (list, reason) = match rest.strip_prefix('[').map(|rest| rest.split_once(']')) {
            None => ("", rest),
            Some(Some(parts)) => parts,
            Some(None) => return Some(Err("the list of operators has no closing `]`".into())),
        };
        let operators = list.split(',').map(str::trim).filter(|name| !name.is_empty()).collect();
        return Some(Ok(Mark {
            extent,
            ours: true,
            operators,
            reason: reason.trim_start_matches([' ', ':', '-']).trim(),
        }));
    }
    if let Some((_, rest)) =
        comment.split_once("no mutate").filter(|(before, _)| before.contains("pragma:"))
    {
        return foreign(match crate::source::words(rest).next() {
            Some("block") => Extent::Block,
            Some("start") => Extent::From,
            Some("end") => Extent::Until,
            _ => Extent::Line,
        });
    }
    match comment.split_once("Stryker ")?.1 {
        rest if rest.starts_with("disable next-line") => foreign(Extent::NextLine),
        rest if rest.starts_with("disable") => foreign(Extent::From),
        rest if rest.starts_with("restore") => foreign(Extent::Until),
        _ => None,
    }
}

pub fn regions(
    source: &Source,
    found: &[Match<'_>],
    choice: &Choice,
    warnings: &mut Vec<String>,
) -> Vec<Region> {
    let mut regions: Vec<Region> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    for node in found.iter().filter_map(|found| found.node("comment")) {
        let Some(mark) = read(&source.text[node.byte_range()]) else { continue };
        let line = source.line(node.start_byte());
        let place = format!("{}:{line}", source.path);
        let resolved = mark.and_then(|mark| {
            let names: crate::Result<Vec<_>> =
                mark.operators.iter().map(|name| choice.expand(name)).collect();
            Ok((names.map_err(|error| error.cause().to_owned())?.concat(), mark))
        });
        let (operators, mark) = match resolved {
            Ok(resolved) => resolved,
            Err(cause) => {
                warnings.push(format!("{place}: {cause}, so this comment skips nothing"));
                continue;
            }
        };
        let alone = source.before(node.start_byte()).trim().is_empty();
        let range = match mark.extent {
            Extent::Here if alone => next_statement(source, node).unwrap_or(node.byte_range()),
            Extent::Here | Extent::Line => source.line_range(line),
            Extent::NextLine => source.line_range(line + 1),
            Extent::Block => indented_block(source, line, alone),
            Extent::From => {
                open.push(regions.len());
                source.line_range(line).start..source.text.len()
            }
            Extent::Until => {
                if open.is_empty() && mark.ours {
                    warnings.push(format!(
                        "{place}: `mutengine: on` has no `mutengine: off` before it"
                    ));
                }
                open.drain(..).for_each(|index| regions[index].range.end = node.end_byte());
                continue;
            }
        };
        let reason = if mark.reason.is_empty() {
            "comment".to_owned()
        } else {
            format!("comment: {}", mark.reason)
        };
        regions.push(Region {
            operators,
            by_start: true,
            comment: mark.ours.then_some(place),
            ..Region::new(range, reason)
        });
    }
    regions
}

/// The outermost node that starts at the first code after the comment, with what it annotates.
fn next_statement(source: &Source, comment: Node<'_>) -> Option<Range<usize>> {
    let mut node = comment;
    while node.next_sibling().is_none() {
        node = node.parent()?;
    }
    let siblings = std::iter::successors(node.next_sibling(), Node::next_sibling);
    let mut code = siblings.filter(|next| !next.is_extra() && next.is_named());
    let first = code.next()?;
    // An attribute is a sibling of its item, and a list of statements starts where its first one does.
    let is_attribute = |node: &Node<'_>| source.text[node.byte_range()].starts_with("#[");
    let last = std::iter::once(first).chain(code).find(|next| !is_attribute(next))?;
    let is_list = last.child(0).is_some_and(|child| child.is_named())
        && ["block", "list"].iter().any(|ending| last.kind().ends_with(ending));
    let last = if is_list { last.child(0)? } else { last };
    Some(first.start_byte()..last.end_byte())
}

/// From this line to the last one that is indented further; for a comment alone, as far.
fn indented_block(source: &Source, line: usize, alone: bool) -> Range<usize> {
    let text = |line: usize| &source.text[source.line_range(line)];
    let indent = |line: usize| text(line).len() - text(line).trim_start().len();
    let least = indent(line) + usize::from(!alone);
    let lines = line + 1..=source.line(source.text.len());
    let last = lines
        .take_while(|&next| text(next).trim().is_empty() || indent(next) >= least)
        .last()
        .unwrap_or(line);
    source.line_range(line).start..source.line_range(last).end
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn a_mark_has_operators_and_a_reason() {
        let mark =
            Mark { extent: Extent::Here, ours: true, operators: vec!["a", "b"], reason: "why" };
        assert_eq!(read("/* mutengine: skip[a, b] why */"), Some(Ok(mark)));
        assert_eq!(
            read("# pragma: no cover, no mutate block").unwrap().unwrap().extent,
            Extent::Block
        );
        assert_eq!(read("// as told by mutengine: nothing"), None);
    }

    #[test]
    fn each_tools_words_give_an_extent() {
        for (comment, extent, ours) in [
            ("# mutengine: off", Extent::From, true),
            ("# mutengine: on", Extent::Until, true),
            ("# pragma: no mutate", Extent::Line, false),
            ("# pragma: no mutate start", Extent::From, false),
            ("# pragma: no mutate end", Extent::Until, false),
            ("// Stryker disable next-line all", Extent::NextLine, false),
            ("// Stryker disable all: as Stryker does", Extent::From, false),
            ("// Stryker restore all", Extent::Until, false),
        ] {
            let mark = Mark { extent, ours, operators: Vec::new(), reason: "" };
            assert_eq!(read(comment), Some(Ok(mark)), "{comment}");
        }
        assert_eq!(read("// Stryker is another tool"), None);
        assert!(read("# mutengine: of").unwrap().unwrap_err().contains("means nothing"));
    }

    #[test]
    fn a_reason_may_hold_what_a_mark_does() {
        let mark = read("# mutengine: skip[a]: b[0] is mutengine: own").unwrap().unwrap();
        assert_eq!((mark.operators, mark.reason), (vec!["a"], "b[0] is mutengine: own"));
    }

    proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn only_a_comment_that_names_a_tool_is_a_mark(comment in r"(# |mutengine:|skip|off|\[|\]|,|é|\*/|pragma:|no mutate|Stryker |disable| ){0,8}") {
            if read(&comment).is_some() {
                prop_assert!(["mutengine:", "no mutate", "Stryker "].iter().any(|word| comment.contains(word)));
            }
        }
    }
}
