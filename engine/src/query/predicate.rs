//! Predicates about a node's place in the tree, which tree-sitter's own cannot express.

use tree_sitter::Node;

use super::Match;
use crate::source::words;

#[derive(Debug)]
enum Test {
    Kind,
    Parent,
    Inside,
    Holds,
    Last,
    SharesWord,
    SamePair,
}

#[derive(Debug)]
pub struct Predicate {
    test: Test,
    wanted: bool,
    capture: String,
    /// Node kinds, or further captures.
    arguments: Vec<String>,
}

impl Predicate {
    pub fn named(name: &str, capture: &str, arguments: Vec<String>) -> Option<Predicate> {
        let positive = name.strip_prefix("not-");
        let test = match positive.unwrap_or(name) {
            "kind?" => Test::Kind,
            "parent?" => Test::Parent,
            "inside?" => Test::Inside,
            "holds?" => Test::Holds,
            "last?" => Test::Last,
            "shares-word?" => Test::SharesWord,
            "same-pair?" => Test::SamePair,
            _ => return None,
        };
        Some(Predicate { test, wanted: positive.is_none(), capture: capture.to_owned(), arguments })
    }

    pub fn holds(&self, found: &Match<'_>, root: Node<'_>) -> bool {
        let Some(node) = found.node(&self.capture) else { return true };
        let listed = |node: Node<'_>| self.arguments.iter().any(|kind| kind == node.kind());
        let outcome = match self.test {
            Test::Kind => listed(node),
            Test::Parent => node.parent().is_some_and(listed),
            Test::Inside => std::iter::successors(Some(root), |above| {
                above.child_with_descendant(node).filter(|below| *below != node)
            })
            .any(listed),
            Test::Holds => any_below(node, listed),
            Test::Last => {
                std::iter::successors(node.next_named_sibling(), Node::next_named_sibling)
                    .all(|next| next.is_extra())
            }
            Test::SharesWord => {
                let other =
                    self.arguments.first().and_then(|name| found.text(name)).unwrap_or_default();
                words(found.text(&self.capture).unwrap_or_default())
                    .any(|word| word != "_" && words(other).any(|own| own == word))
            }
            Test::SamePair => {
                let names = [&self.capture].into_iter().chain(&self.arguments);
                let texts: Vec<_> = names.filter_map(|name| found.text(name)).collect();
                matches!(texts[..], [a, b, c, d] if (a, b) == (c, d) || (a, b) == (d, c))
            }
        };
        outcome == self.wanted
    }
}

/// Whether the node or one of its descendants passes the test.
fn any_below(node: Node<'_>, test: impl Fn(Node<'_>) -> bool) -> bool {
    let mut cursor = node.walk();
    while !test(cursor.node()) {
        if !cursor.goto_first_child() {
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return false;
                }
            }
        }
    }
    true
}
