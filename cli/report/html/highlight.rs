//! Colours source by the names that tree-sitter grammars give their nodes by convention.

use std::ops::Range;

/// In the order of the script's `TOKEN_CLASSES`.
#[derive(Clone, Copy)]
pub enum Kind {
    Comment,
    String,
    Constant,
    Keyword,
    Type,
}

fn kind(node: tree_sitter::Node<'_>) -> Option<Kind> {
    let name = node.kind();
    let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
    match node.is_named() {
        false => (name.len() > 1 && name.chars().all(|c| c.is_ascii_lowercase()))
            .then_some(Kind::Keyword),
        true if has(&["comment"]) => Some(Kind::Comment),
        true if has(&["string", "char_literal", "character_literal", "rune_literal"]) => {
            Some(Kind::String)
        }
        true if has(&["type_identifier", "primitive_type", "integral_type", "predefined_type"]) => {
            Some(Kind::Type)
        }
        true => (node.child_count() == 0
            && has(&[
                "integer", "float", "number", "_literal", "true", "false", "none", "nil", "null",
            ]))
        .then_some(Kind::Constant),
    }
}

/// In order, and never overlapping. Empty with no grammar.
pub fn tokens(grammar: Option<&tree_sitter::Language>, text: &str) -> Vec<(Range<usize>, Kind)> {
    let mut parser = tree_sitter::Parser::new();
    let Some(tree) = grammar
        .and_then(|grammar| parser.set_language(grammar).ok())
        .and_then(|()| parser.parse(text, None))
    else {
        return Vec::new();
    };
    let (mut tokens, mut cursor) = (Vec::new(), tree.walk());
    loop {
        let found = kind(cursor.node());
        tokens.extend(found.map(|kind| (cursor.node().byte_range(), kind)));
        if found.is_some() || !cursor.goto_first_child() {
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return tokens;
                }
            }
        }
    }
}
