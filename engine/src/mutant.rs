//! A mutant: one edit to one file, with an id that survives moved lines.

use std::fmt;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use crate::source::Source;

/// Twelve hex digits from the file, definition, operator, text and ordinal.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
pub struct Id(pub u64);

impl Id {
    pub fn of(parts: &[&str]) -> Id {
        Id(digest(parts) >> 16)
    }

    pub fn parse(text: &str) -> Option<Id> {
        u64::from_str_radix(text, 16).ok().map(Id)
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:012x}", self.0)
    }
}

/// A hash that is the same on every machine.
pub fn digest<T: AsRef<[u8]>>(parts: impl IntoIterator<Item = T>) -> u64 {
    let mut hasher = blake3::Hasher::new();
    for part in parts {
        hasher.update(&(part.as_ref().len() as u64).to_le_bytes());
        hasher.update(part.as_ref());
    }
    hasher.finalize().as_bytes()[..8].iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte))
}

/// One hash from many.
pub fn combine(hashes: impl IntoIterator<Item = u64>) -> u64 {
    digest([hashes.into_iter().flat_map(u64::to_le_bytes).collect::<Vec<u8>>()])
}

#[derive(Clone, Debug)]
pub struct Mutant {
    pub id: Id,
    pub project: Arc<str>,
    pub source: Arc<Source>,
    pub range: Range<usize>,
    pub replacement: Box<str>,
    pub operator: Arc<str>,
    /// The enclosing definitions, joined by dots.
    pub function: Option<Arc<str>>,
    /// The name that the author gave to a declared bug.
    pub bug: Option<Arc<str>>,
    /// The rule that excludes it.
    pub skip: Option<Arc<str>>,
}

impl Mutant {
    pub fn original(&self) -> &str {
        &self.source.text[self.range.clone()]
    }

    pub fn line(&self) -> usize {
        self.source.line(self.range.start)
    }

    pub fn column(&self) -> usize {
        self.source.column(self.range.start)
    }

    pub fn lines(&self) -> RangeInclusive<usize> {
        self.line()..=self.source.line(self.range.end.saturating_sub(1).max(self.range.start))
    }

    /// `file:line:column`
    pub fn place(&self) -> String {
        format!("{}:{}:{}", self.source.path, self.line(), self.column())
    }

    pub fn text(&self) -> String {
        self.source.edited(self.range.clone(), &self.replacement)
    }

    /// The whole mutated file, in its own encoding.
    pub fn bytes(&self) -> Vec<u8> {
        self.source.encode(&self.text()).into_owned()
    }

    /// The order of every listing.
    pub fn order(&self) -> (&str, usize, Id) {
        (self.source.path.as_str(), self.range.start, self.id)
    }

    pub fn site(&self) -> (&str, usize, usize) {
        (self.source.path.as_str(), self.range.start, self.range.end)
    }
}

/// The one id among `ids` that starts with `prefix`.
pub fn resolve(prefix: &str, ids: impl IntoIterator<Item = Id>) -> crate::Result<Id> {
    let wanted = prefix.to_lowercase();
    let found: Vec<Id> =
        ids.into_iter().filter(|id| id.to_string().starts_with(&wanted)).take(5).collect();
    match found[..] {
        [id] => Ok(id),
        [] => Err(crate::Error::usage(
            format!("no mutant has the id `{prefix}`"),
            "take an id from `mutengine report` or `mutengine list`",
        )),
        _ => {
            let some: Vec<String> = found.iter().map(Id::to_string).collect();
            Err(crate::Error::usage(
                format!("the id `{prefix}` is ambiguous: {}", some.join(", ")),
                "give more of its digits",
            ))
        }
    }
}
