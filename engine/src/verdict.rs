//! What became of a mutant, and the scores over many.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What became of a mutant.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    JsonSchema,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// A test failed, crashed or ran out of memory because of the mutant.
    Killed,
    /// The mutant made the tests run on without end.
    Timeout,
    /// The tests ran the mutant and passed.
    Survived,
    /// No test reaches it.
    Uncovered,
    /// It does not compile.
    Unviable,
    /// A rule or a comment excludes it, or this platform does not build it.
    Skipped,
    /// It survives, and is listed as equivalent or harmless.
    Accepted,
    /// Something other than the mutant went wrong.
    Error,
    /// Not judged yet.
    #[default]
    Pending,
}

impl Status {
    #[doc(hidden)]
    pub const ALL: [Status; 9] = [
        Status::Killed,
        Status::Timeout,
        Status::Survived,
        Status::Uncovered,
        Status::Unviable,
        Status::Skipped,
        Status::Accepted,
        Status::Error,
        Status::Pending,
    ];

    /// The name used in reports.
    pub fn name(self) -> &'static str {
        [
            "killed",
            "timeout",
            "survived",
            "uncovered",
            "unviable",
            "skipped",
            "accepted",
            "error",
            "pending",
        ][self as usize]
    }

    /// Killed or timed out.
    pub fn detected(self) -> bool {
        matches!(self, Status::Killed | Status::Timeout)
    }

    /// Survived or uncovered.
    pub fn missed(self) -> bool {
        matches!(self, Status::Survived | Status::Uncovered)
    }

    /// Whether two strategies tell the same story. The plain strategy knows no reach, and which of
    /// a failing and a hanging test comes first is a matter of order.
    #[doc(hidden)]
    pub fn agrees(self, other: Status) -> bool {
        self == other || self.detected() && other.detected() || self.missed() && other.missed()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Strategy {
    Fast,
    Plain,
}

impl Strategy {
    pub fn name(self) -> &'static str {
        ["fast", "plain"][self as usize]
    }
}

/// Names of tests. Many verdicts share one list.
pub type Tests = Arc<[Arc<str>]>;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Verdict {
    pub status: Status,
    pub reason: Option<Arc<str>>,
    pub strategy: Option<Strategy>,
    /// Why the fast strategy left it to the plain one.
    pub fallback: Option<Arc<str>>,
    pub killed_by: Tests,
    /// The tests that reach it, where that is known.
    pub tests: Tests,
    pub output: Box<str>,
    pub seconds: f32,
    pub reused: bool,
    pub basis: Basis,
}

/// What a verdict rests on. See [`crate::reuse`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Basis {
    /// Everything that the project's tests could read.
    pub stamp: u64,
    /// Only what they did read, for a fast verdict.
    pub narrow: u64,
    /// The functions that ran, by their index in the project.
    pub entered: Arc<[u32]>,
}

impl Verdict {
    pub fn new(status: Status) -> Verdict {
        Verdict { status, ..Verdict::default() }
    }

    pub fn because(status: Status, reason: impl Into<Arc<str>>) -> Verdict {
        Verdict { reason: Some(reason.into()), ..Verdict::new(status) }
    }

    pub fn with_output(self, output: &str) -> Verdict {
        Verdict { output: tail(output, crate::limits::STORED_OUTPUT_BYTES).into(), ..self }
    }
}

/// At most the last `bytes` of `text`.
pub fn tail(text: &str, bytes: usize) -> &str {
    let start =
        (text.len().saturating_sub(bytes)..text.len()).find(|&at| text.is_char_boundary(at));
    text[start.unwrap_or(text.len())..].trim_end()
}

/// The end of a command's output for a message, without the frames of stack traces.
pub fn excerpt(output: &str, bytes: usize) -> String {
    let lines: Vec<&str> = output.lines().filter(|line| !line.contains("\tat ")).collect();
    tail(&lines.join("\n"), bytes).to_owned()
}

/// Counts by status, and the scores in percent. A score is absent where nothing is below the line.
#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Summary {
    pub total: usize,
    pub killed: usize,
    pub timeout: usize,
    pub survived: usize,
    pub uncovered: usize,
    pub unviable: usize,
    pub skipped: usize,
    pub accepted: usize,
    pub error: usize,
    pub pending: usize,
    /// How many verdicts come from an earlier run.
    pub reused: usize,
    /// detected / (detected + survived + uncovered)
    pub score: Option<f64>,
    /// detected / (detected + survived)
    pub efficacy: Option<f64>,
    /// (detected + survived) / (detected + survived + uncovered)
    pub coverage: Option<f64>,
}

impl Summary {
    #[doc(hidden)]
    pub fn of<'a>(verdicts: impl IntoIterator<Item = &'a Verdict>) -> Summary {
        let (mut counts, mut reused) = ([0; 9], 0);
        for verdict in verdicts {
            counts[verdict.status as usize] += 1;
            reused += usize::from(verdict.reused);
        }
        let [killed, timeout, survived, uncovered, unviable, skipped, accepted, error, pending] =
            counts;
        let percent =
            |above: usize, below: usize| (below > 0).then(|| above as f64 * 100.0 / below as f64);
        let detected = killed + timeout;
        Summary {
            total: counts.iter().sum(),
            killed,
            timeout,
            survived,
            uncovered,
            unviable,
            skipped,
            accepted,
            error,
            pending,
            reused,
            score: percent(detected, detected + survived + uncovered),
            efficacy: percent(detected, detected + survived),
            coverage: percent(detected + survived, detected + survived + uncovered),
        }
    }

    /// How many mutants have this status.
    pub fn count(&self, status: Status) -> usize {
        [
            self.killed,
            self.timeout,
            self.survived,
            self.uncovered,
            self.unviable,
            self.skipped,
            self.accepted,
            self.error,
            self.pending,
        ][status as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn scores_follow_their_formulas() {
        let verdicts = [
            Status::Killed,
            Status::Killed,
            Status::Timeout,
            Status::Survived,
            Status::Uncovered,
            Status::Unviable,
        ]
        .map(Verdict::new);
        let summary = Summary::of(&verdicts);
        assert_eq!(
            (summary.score, summary.efficacy, summary.coverage),
            (Some(60.0), Some(75.0), Some(80.0))
        );
        assert_eq!(Summary::of(&verdicts[5..]).score, None);
        let reused =
            [true, true, false].map(|reused| Verdict { reused, ..Verdict::new(Status::Killed) });
        assert_eq!(Summary::of(&reused).reused, 2);
    }

    proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn counts_add_up(statuses in prop::collection::vec(prop::sample::select(&Status::ALL[..]), 0..50)) {
            let verdicts: Vec<_> = statuses.iter().copied().map(Verdict::new).collect();
            let summary = Summary::of(&verdicts);
            prop_assert_eq!(summary.total, statuses.len());
            for status in Status::ALL {
                prop_assert_eq!(summary.count(status), statuses.iter().filter(|&&other| other == status).count());
            }
        }
    }
}
