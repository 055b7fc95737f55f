//! A source file's text, with the way back to its bytes on disk.

use std::borrow::Cow;
use std::ops::Range;

use camino::Utf8PathBuf;
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

/// A file's decoded text. Offsets are into `text`; a byte-order mark stays part of it.
#[derive(Debug)]
pub struct Source {
    /// Relative to the root.
    pub path: Utf8PathBuf,
    pub language: String,
    pub text: String,
    encoding: &'static Encoding,
    line_starts: Vec<u32>,
}

impl Source {
    /// Decodes by the declared encoding, else as UTF-8, else as Windows-1252, which loses no byte.
    pub fn decode(
        path: Utf8PathBuf,
        language: &str,
        bytes: &[u8],
        declared: Option<&str>,
    ) -> Source {
        let label =
            declared.map(|label| label.to_lowercase().replace('_', "-").replace("latin-", "latin"));
        let declared = label.and_then(|label| Encoding::for_label(label.as_bytes()));
        let lossless = |encoding: &'static Encoding| {
            let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
            (encoding.encode(&text).0 == bytes).then(|| (encoding, text.into_owned()))
        };
        let (encoding, text) =
            declared.and_then(lossless).or_else(|| lossless(UTF_8)).unwrap_or_else(|| {
                (WINDOWS_1252, WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
            });
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        Source { path, language: language.to_owned(), text, encoding, line_starts }
    }

    pub fn encoding(&self) -> &'static str {
        self.encoding.name()
    }

    /// `text` in this file's encoding.
    pub fn encode<'a>(&self, text: &'a str) -> Cow<'a, [u8]> {
        self.encoding.encode(text).0
    }

    pub fn bytes(&self) -> Cow<'_, [u8]> {
        self.encode(&self.text)
    }

    /// The position in the file on disk.
    pub fn byte_offset(&self, offset: usize) -> usize {
        self.encode(&self.text[..offset]).len()
    }

    /// Counted from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start as usize <= offset)
    }

    /// The line with its line break.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let start =
            |index: usize| self.line_starts.get(index).map_or(self.text.len(), |&at| at as usize);
        start(line.saturating_sub(1))..start(line)
    }

    /// The text between the start of the line and `offset`.
    pub fn before(&self, offset: usize) -> &str {
        let start = self.line_range(self.line(offset)).start;
        let text = &self.text[start..offset];
        if start == 0 { text.trim_start_matches('\u{feff}') } else { text }
    }

    /// In characters, counted from 1.
    pub fn column(&self, offset: usize) -> usize {
        self.before(offset).chars().count() + 1
    }

    pub fn edited(&self, range: Range<usize>, replacement: &str) -> String {
        [&self.text[..range.start], replacement, &self.text[range.end..]].concat()
    }
}

/// Whether `inner` lies within `outer`.
pub fn within(inner: &Range<usize>, outer: &Range<usize>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

pub fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The identifiers, keywords and numbers in `text`.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_word(c)).filter(|word| !word.is_empty())
}

/// Reads a config, query, diff or coverage file as people save it: UTF-8 or UTF-16, marked or not.
pub fn read_text(path: &camino::Utf8Path) -> crate::Result<String> {
    let bytes = std::fs::read(path).map_err(|error| {
        crate::Error::usage(
            format!("cannot read {path}: {error}"),
            "check the path and its permissions",
        )
    })?;
    let unmarked = match bytes[..] {
        [1..=255, 0, ..] => encoding_rs::UTF_16LE,
        [0, 1..=255, ..] => encoding_rs::UTF_16BE,
        _ => UTF_8,
    };
    Ok(unmarked.decode(&bytes).0.replace("\r\n", "\n"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn columns_count_characters_and_not_the_byte_order_mark() {
        let source = Source::decode("a".into(), "x", "\u{feff}é😀+\r\nb".as_bytes(), None);
        let plus = source.text.find('+').unwrap();
        assert_eq!((source.line(plus), source.column(plus), source.byte_offset(plus)), (1, 3, 9));
        assert_eq!((source.line(plus + 3), source.column(plus + 3)), (2, 1));
    }

    #[test]
    fn a_declared_encoding_is_used() {
        let source = Source::decode("a".into(), "x", b"\xc1+", Some("KOI8_R"));
        assert_eq!((source.text.as_str(), source.byte_offset(2)), ("а+", 1));
        // These bytes would be one letter in UTF-8.
        assert_eq!(Source::decode("a".into(), "x", b"\xc3\xa9", Some("Latin_1")).text, "Ã©");
    }

    proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn an_edit_changes_only_its_range(head: Vec<u8>, tail: Vec<u8>, declared in prop::option::of("latin-1|utf-8|koi8-r|utf-16|nonsense")) {
            let bytes = [&head[..], b" <<site>> ", &tail[..]].concat();
            let source = Source::decode("a".into(), "x", &bytes, declared.as_deref());
            let start = source.text.find("<<site>>").unwrap();
            prop_assert_eq!(source.byte_offset(start), head.len() + 1);
            let edited = source.edited(start..start + 8, "new");
            prop_assert_eq!(source.encode(&edited).into_owned(), [&head[..], b" new ", &tail[..]].concat());
        }
    }
}
