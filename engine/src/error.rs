//! The one error type: a cause, a fix, and a kind that decides the exit code.

use std::fmt::Display;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A flag, config or input file is wrong.
    Usage,
    /// The unmutated tests fail, or do not load the working copy.
    Baseline,
    /// Something else went wrong.
    Internal,
    /// The run was asked to stop.
    Stopped,
}

/// What went wrong and, where known, how to put it right.
#[derive(Clone, Debug, thiserror::Error, serde::Serialize, serde::Deserialize)]
#[error("{cause}{}", fix.as_ref().map(|fix| format!("\nfix: {fix}")).unwrap_or_default())]
pub struct Error {
    kind: ErrorKind,
    cause: String,
    fix: Option<String>,
}

impl Error {
    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What went wrong.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// How to put it right.
    pub fn fix(&self) -> Option<&str> {
        self.fix.as_deref()
    }

    #[doc(hidden)]
    pub fn usage(cause: impl Display, fix: impl Display) -> Error {
        Error { kind: ErrorKind::Usage, cause: cause.to_string(), fix: Some(fix.to_string()) }
    }

    #[doc(hidden)]
    pub fn baseline(cause: impl Display, fix: impl Display) -> Error {
        Error { kind: ErrorKind::Baseline, ..Error::usage(cause, fix) }
    }

    #[doc(hidden)]
    pub fn internal(cause: impl Display) -> Error {
        Error { kind: ErrorKind::Internal, cause: cause.to_string(), fix: None }
    }

    #[doc(hidden)]
    pub fn with_fix(self, fix: impl Display) -> Error {
        Error { fix: Some(fix.to_string()), ..self }
    }

    pub(crate) fn stopped() -> Error {
        Error { kind: ErrorKind::Stopped, ..Error::internal("the run was stopped") }
    }
}

/// Turns a foreign error into ours.
pub trait Context<T> {
    /// An internal error that says what was being done, such as "write" and a path.
    fn doing(self, verb: &str, object: impl Display) -> Result<T>;
}

impl<T, E: Display> Context<T> for std::result::Result<T, E> {
    fn doing(self, verb: &str, object: impl Display) -> Result<T> {
        self.map_err(|error| Error::internal(format!("cannot {verb} {object}: {error}")))
    }
}

/// A usage error for a name that is not among `known`, with the nearest one as the fix.
pub fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    let known: std::collections::BTreeSet<&str> = known.into_iter().collect();
    let likeness = |other: &&str| (strsim::jaro_winkler(name, other) * 1000.0) as u32;
    let nearest = known.iter().copied().max_by_key(likeness).filter(|other| likeness(other) > 800);
    let guess = nearest.map(|other| format!("did you mean `{other}`? ")).unwrap_or_default();
    let list = known.into_iter().collect::<Vec<_>>().join(", ");
    Error::usage(format!("unknown {what} `{name}`"), format!("{guess}Choose from: {list}"))
}
