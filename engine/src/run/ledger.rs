//! Carries verdicts from the workers to the listener, and to the one thread that writes the store.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;

use super::Batch;
use crate::coverage::Coverage;
use crate::event::{Event, Listener};
use crate::judge::Sink;
use crate::mutant::Id;
use crate::store::{Change, Store};
use crate::verdict::Verdict;
use crate::{Result, parallel};

/// How long a verdict may wait for others to share its transaction.
const PATIENCE: Duration = Duration::from_millis(100);

/// Runs `work` while another thread stores what it sends.
pub fn write_during(store: Store, work: impl FnOnce(&Sender<Change>)) -> (Store, Result<()>) {
    let (sender, receiver) = crossbeam_channel::bounded(4096);
    let write = move || {
        let written = receiver.iter().try_for_each(|first| {
            let deadline = Instant::now() + PATIENCE;
            let more = std::iter::from_fn(|| receiver.recv_deadline(deadline).ok());
            store.apply(std::iter::once(first).chain(more.take(4096)).collect::<Vec<_>>())
        });
        (store, written)
    };
    parallel::both(write, move || work(&sender)).0
}

pub struct Ledger<'a> {
    pub sender: &'a Sender<Change>,
    pub batch: &'a Batch<'a>,
    pub stamp: u64,
    pub earlier: &'a HashMap<Id, Verdict>,
    pub coverage: &'a Coverage,
    pub listen: Listener<'a>,
}

impl Ledger<'_> {
    /// The writer's own error is reported when it is joined.
    fn send(&self, change: Change) {
        let _ = self.sender.send(change);
    }

    pub fn reuse(&self, index: usize, old: &Verdict) {
        let mutant = self.batch.mutants[index];
        (self.listen)(Event::Judged(mutant, &Verdict { reused: true, ..old.clone() }));
        self.send(Change::Reused(mutant.id, self.stamp));
    }
}

impl Sink for Ledger<'_> {
    fn record(&self, index: usize, mut verdict: Verdict) {
        let mutant = self.batch.mutants[index];
        verdict.basis.stamp = self.stamp;
        if verdict.tests.is_empty() {
            verdict.tests = self.coverage.tests(mutant).unwrap_or_default();
        }
        (self.listen)(Event::Judged(mutant, &verdict));
        self.send(Change::Judged(mutant.id, verdict.into()));
    }

    fn withdraw(&self, index: usize) {
        (self.listen)(Event::Withdrawn(1));
        self.send(Change::Withdrawn(self.batch.mutants[index].id));
    }

    fn last_killer(&self, index: usize) -> Option<Arc<str>> {
        self.earlier.get(&self.batch.mutants[index].id)?.killed_by.first().cloned()
    }
}
