//! What the library shows of mutants, verdicts and events.

use std::ops::Range;

use mutengine_engine::store::Results;
use mutengine_engine::{event, mutant, verdict};

use crate::{Status, Summary};

/// One edit to one file.
#[derive(Clone, Debug)]
pub struct Mutant(pub(super) mutant::Mutant);

impl Mutant {
    /// Twelve hex digits that stay the same when lines move.
    pub fn id(&self) -> String {
        self.0.id.to_string()
    }

    /// From the root, with forward slashes.
    pub fn file(&self) -> &str {
        self.0.source.path.as_str()
    }

    /// Counted from 1.
    pub fn line(&self) -> usize {
        self.0.line()
    }

    /// In characters, counted from 1.
    pub fn column(&self) -> usize {
        self.0.column()
    }

    /// The bytes of the file on disk that it replaces.
    pub fn bytes(&self) -> Range<usize> {
        self.0.source.byte_offset(self.0.range.start)..self.0.source.byte_offset(self.0.range.end)
    }

    /// The enclosing definitions, joined by dots.
    pub fn function(&self) -> Option<&str> {
        self.0.function.as_deref()
    }

    /// The name of its operator.
    pub fn operator(&self) -> &str {
        &self.0.operator
    }

    /// The text that it replaces.
    pub fn original(&self) -> &str {
        self.0.original()
    }

    /// The text that it puts there.
    pub fn replacement(&self) -> &str {
        &self.0.replacement
    }

    /// The whole file with the edit made.
    pub fn source(&self) -> String {
        self.0.text()
    }
}

/// A piece of source, with the mutants that replace it.
#[derive(Clone, Debug)]
pub struct Site(pub(super) Vec<Mutant>);

impl Site {
    /// At least one. All have the same file, position and original text.
    pub fn mutants(&self) -> &[Mutant] {
        &self.0
    }
}

/// What became of a mutant.
#[derive(Clone, Debug)]
pub struct Verdict(pub(super) Box<verdict::Verdict>);

impl Verdict {
    /// Killed, survived and so on.
    pub fn status(&self) -> Status {
        self.0.status
    }

    /// Why it was skipped, accepted or ended in an error.
    pub fn reason(&self) -> Option<&str> {
        self.0.reason.as_deref()
    }

    /// The tests that failed, as far as they are known.
    pub fn killed_by(&self) -> impl Iterator<Item = &str> {
        self.0.killed_by.iter().map(|name| &**name)
    }
}

/// The results of a run.
#[derive(Debug)]
pub struct Report(pub(super) Results);

impl Report {
    /// The counts and scores.
    pub fn summary(&self) -> Summary {
        self.0.summary()
    }

    /// Whether every mutant has a verdict.
    pub fn is_complete(&self) -> bool {
        self.0.gaps().is_empty()
    }

    /// Every mutant, by file and position.
    pub fn verdicts(&self) -> impl Iterator<Item = (Mutant, Verdict)> {
        self.0
            .rows
            .iter()
            .map(|row| (Mutant(row.mutant.clone()), Verdict(row.verdict.clone().into())))
    }
}

/// Something that happens during a run.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// So many mutants have no verdict yet.
    Planned(usize),
    /// A mutant has its verdict. If a control fails later, it may be judged again.
    Judged(Mutant, Verdict),
    /// Something that the user should know.
    Warning(String),
}

impl Event {
    pub(super) fn of(event: event::Event<'_>) -> Option<Event> {
        match event {
            event::Event::Planned(count) => Some(Event::Planned(count)),
            event::Event::Judged(mutant, verdict) => {
                Some(Event::Judged(Mutant(mutant.clone()), Verdict(verdict.clone().into())))
            }
            event::Event::Warning(text) | event::Event::Note(text) => Some(Event::Warning(text)),
            _ => None,
        }
    }
}
