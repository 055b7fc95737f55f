//! Cuts a query file into its patterns, so that only those in use are compiled.

use super::QueryFile;

/// One top-level pattern with its predicates.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub file: &'a QueryFile,
    pub line: usize,
    pub text: &'a str,
}

impl<'a> Piece<'a> {
    /// The value of `(#set! key value)`.
    pub fn property(&self, key: &str) -> Option<&'a str> {
        self.text.split("#set!").skip(1).find_map(|rest| {
            let mut words = rest
                .split(|c: char| c.is_whitespace() || c == '"' || c == ')')
                .filter(|word| !word.is_empty());
            (words.next() == Some(key)).then(|| words.next()).flatten()
        })
    }
}

pub fn split(file: &QueryFile) -> Vec<Piece<'_>> {
    let mut starts = Vec::new();
    let (mut depth, mut line) = (0usize, 1);
    let (mut in_string, mut in_comment, mut escaped) = (false, false, false);
    for (at, c) in file.text.char_indices() {
        line += usize::from(c == '\n');
        if in_comment {
            in_comment = c != '\n';
        } else if in_string {
            in_string = escaped || c != '"';
            escaped = !escaped && c == '\\';
        } else if c == ';' {
            in_comment = true;
        } else {
            // Stray text before the first pattern is a piece too, so that the compiler reports it.
            if depth == 0
                && (matches!(c, '(' | '[' | '"') || starts.is_empty() && !c.is_whitespace())
            {
                starts.push((at, line));
            }
            match c {
                '(' | '[' => depth += 1,
                ')' | ']' => depth = depth.saturating_sub(1),
                '"' => in_string = true,
                _ => {}
            }
        }
    }
    let ends = starts.iter().skip(1).map(|(at, _)| *at).chain([file.text.len()]);
    starts
        .iter()
        .zip(ends)
        .map(|(&(start, line), end)| Piece { file, line, text: &file.text[start..end] })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn file(text: &str) -> QueryFile {
        QueryFile { name: "q".into(), text: text.into(), built_in: false }
    }

    #[test]
    fn brackets_in_strings_and_comments_end_no_pattern() {
        let file = file("; (\n((a \")\\\"\") (#set! operator \"x\"))\n\n[(b)] @c ; )\n");
        let pieces = split(&file);
        let found: Vec<_> =
            pieces.iter().map(|piece| (piece.line, piece.property("operator"))).collect();
        assert_eq!(found, [(2, Some("x")), (4, None)]);
    }

    #[test]
    fn stray_text_is_a_piece_and_leading_space_is_not() {
        let texts =
            |text| split(&file(text)).iter().map(|piece| piece.text.to_owned()).collect::<Vec<_>>();
        assert_eq!(texts(" oops (a)"), ["oops ", "(a)"]);
        assert_eq!(texts("(\"a\") (\"\\\\\") (b)"), ["(\"a\") ", "(\"\\\\\") ", "(b)"]);
    }

    proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn the_pieces_are_the_end_of_the_file(text in "[()\\[\\]\"\\\\; \né#a]{0,40}") {
            let joined: String = split(&file(&text)).iter().map(|piece| piece.text).collect();
            prop_assert!(text.ends_with(&joined));
        }
    }
}
