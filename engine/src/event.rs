//! What a run tells its listener while it goes.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::mutant::Mutant;
use crate::verdict::Verdict;

#[derive(Debug)]
pub enum Event<'a> {
    /// So many mutants have no verdict yet.
    Planned(usize),
    Stage {
        project: &'a str,
        stage: &'static str,
    },
    Judged(&'a Mutant, &'a Verdict),
    /// A control failed, so this many verdicts are pending again.
    Withdrawn(usize),
    /// Seconds spent in one stage, for `--verbose` and the benchmark.
    Spent(&'static str, f64),
    Note(String),
    Warning(String),
}

pub type Listener<'a> = &'a (dyn Fn(Event<'_>) + Sync);

/// Runs `work` and reports how long it took.
pub fn timed<T>(listen: Listener<'_>, stage: &'static str, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let result = work();
    listen(Event::Spent(stage, started.elapsed().as_secs_f64()));
    result
}

/// Ends a run early: on a signal, or when its budget is spent.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    pub flag: Arc<AtomicBool>,
    pub deadline: Option<Instant>,
}

impl Stop {
    pub fn interrupted(&self) -> bool {
        self.flag.load(Ordering::Relaxed)
    }

    pub fn check(&self) -> crate::Result<()> {
        let late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if late || self.interrupted() { Err(crate::Error::stopped()) } else { Ok(()) }
    }
}
