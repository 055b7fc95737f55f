//! Feeds the workers in rounds. A control after each round vouches for its kills.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::config::SiteMode;
use crate::event::Event;
use crate::harness::Job;
use crate::verdict::{Status, Strategy, Verdict, tail};
use crate::{Error, Result, parallel};

/// Takes the verdicts of a job's mutants, by index.
pub trait Sink: Sync {
    fn record(&self, index: usize, verdict: Verdict);

    /// The verdict is not to be trusted after all.
    fn withdraw(&self, index: usize);

    /// The test that killed this mutant in an earlier run.
    fn last_killer(&self, _index: usize) -> Option<Arc<str>> {
        None
    }
}

pub enum Control {
    Holds,
    /// A test has turned out flaky, so the round's kills are to be made again.
    Redo,
    /// The tests now fail with no mutant. Holds their output.
    Broken(String),
}

pub fn broken(output: &str) -> Error {
    Error::internal(format!("the tests have begun to fail with no mutant active, so the latest kills are pending again:\n{}", tail(output, 2000))).with_fix("look for state outside the project that the tests need, then run again to resume")
}

pub struct Rounds<'a> {
    job: &'a Job<'a>,
    sink: &'a dyn Sink,
    queue: Mutex<Queue>,
}

/// Mutants alone, or by site where one verdict can end the site.
type Queue = std::collections::VecDeque<Vec<usize>>;

pub type Round = Vec<(usize, Status)>;

impl<'a> Rounds<'a> {
    pub fn new(job: &'a Job<'a>, indexes: &[usize], sink: &'a dyn Sink) -> Rounds<'a> {
        let mut queue = Queue::new();
        let mut sites = HashMap::new();
        for &index in indexes {
            let by_site =
                matches!(job.config.site_mode, SiteMode::UntilSurvivor | SiteMode::UntilKilled);
            let position = if by_site {
                *sites.entry(job.mutants[index].site()).or_insert(queue.len())
            } else {
                queue.len()
            };
            queue.resize(queue.len().max(position + 1), Vec::new());
            queue[position].push(index);
        }
        Rounds { job, sink, queue: Mutex::new(queue) }
    }

    pub fn is_done(&self) -> bool {
        self.queue.lock().is_empty()
    }

    /// Judges for about this long. `judge` gives `None` for a mutant that it leaves for later.
    pub fn run(
        &self,
        workers: usize,
        length: Duration,
        judge: impl Fn(usize, usize) -> Result<Option<Verdict>> + Sync,
    ) -> (Round, Result<()>) {
        let started = Instant::now();
        let (round, failed) = (Mutex::new(Round::new()), AtomicBool::new(false));
        let next = || {
            (started.elapsed() < length && !failed.load(Ordering::Relaxed))
                .then(|| self.queue.lock().pop_front())
                .flatten()
        };
        let judge_site = |worker: usize, site: Vec<usize>| {
            let mut settled = false;
            for index in site {
                if settled && self.job.mutants[index].bug.is_none() {
                    self.sink.record(index, Verdict::because(Status::Skipped, "site-mode"));
                    continue;
                }
                self.job.stop.check()?;
                let began = Instant::now();
                let Some(verdict) = judge(worker, index)? else { continue };
                let status = verdict.status;
                settled = if self.job.config.site_mode == SiteMode::UntilKilled {
                    status.detected()
                } else {
                    status.missed()
                };
                let stage =
                    if verdict.strategy == Some(Strategy::Plain) { "plain" } else { status.name() };
                (self.job.listen)(Event::Spent(
                    stage,
                    began.elapsed().as_secs_f64() / workers as f64,
                ));
                self.sink
                    .record(index, Verdict { seconds: began.elapsed().as_secs_f32(), ..verdict });
                round.lock().push((index, status));
            }
            Ok(())
        };
        let endings = parallel::each(0..workers, |worker| {
            std::iter::from_fn(next)
                .try_for_each(|site| judge_site(worker, site))
                .inspect_err(|_| failed.store(true, Ordering::Relaxed))
        });
        (round.into_inner(), endings.into_iter().collect())
    }

    /// Takes back the round's kills, and returns their mutants.
    pub fn withdraw(&self, round: &Round) -> Vec<usize> {
        let kills: Vec<usize> =
            round.iter().filter(|(_, status)| status.detected()).map(|(index, _)| *index).collect();
        kills.iter().for_each(|&index| self.sink.withdraw(index));
        kills
    }

    pub fn conclude(&mut self, round: &Round, control: Control) -> Result<()> {
        match control {
            Control::Holds => {}
            Control::Redo => {
                let again = self.withdraw(round);
                self.queue.get_mut().extend(again.into_iter().map(|index| vec![index]));
            }
            Control::Broken(output) => {
                self.withdraw(round);
                return Err(broken(&output));
            }
        }
        Ok(())
    }
}
