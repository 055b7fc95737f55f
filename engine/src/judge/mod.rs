//! Judges a job's mutants by the best strategy that works, under the controls.

mod baseline;
mod fast;
mod loaded;
mod order;
mod plain;
mod reach;
mod rounds;
mod trials;

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::config::{Command, StrategyChoice};
use crate::event::Event;
use crate::harness::{Job, Prepared};
use crate::mutant::digest;
use crate::project::Project;
use crate::reuse::Fingerprint;
use crate::verdict::{Status, Strategy, Verdict};
use crate::{Error, ErrorKind, Result, parallel, switch};

pub use baseline::Baseline;
use fast::{Fast, Fruit};
use plain::Plain;
pub use rounds::Sink;
use rounds::{Control, Rounds};

/// The share of a run's time that goes into judging fast verdicts again.
const SPOT_CHECK_SHARE: f64 = 0.05;

/// Which strategy a command will get, and why.
pub fn explain(config: &crate::config::Config, project: &Project, command: &Command) -> String {
    let language = &project.language;
    let understood = language.harness.as_ref().map(|harness| {
        command.words().ok_or("it uses shell syntax").and_then(|words| harness.understands(&words))
    });
    match (project.strategy(config), understood, &language.description.switch) {
        (StrategyChoice::Plain, ..) => "plain, as asked".into(),
        (_, Some(Ok(how)), _) => format!("fast: {how}"),
        (_, Some(Err(why)), Some(_)) => {
            format!("fast: switches under the whole command, since {why}")
        }
        (_, None, Some(_)) => "fast: switches under the whole command".into(),
        (_, Some(Err(why)), None) => format!("plain, since {why}"),
        (_, None, None) => "plain, since the language has no fast strategy".into(),
    }
}

pub struct Session<'a> {
    job: &'a Job<'a>,
    plain: Plain<'a>,
    /// Or why there is none.
    fast: Result<Fast<'a>, Option<Arc<str>>>,
    started: Instant,
    spot_checked: Duration,
}

impl<'a> Session<'a> {
    /// Runs the baseline and, beside it, prepares the fast strategy.
    pub fn start(job: &'a Job<'a>, fingerprint: Option<&Fingerprint>) -> Result<Session<'a>> {
        let started = Instant::now();
        job.stage("running the baseline");
        let Some(fingerprint) =
            fingerprint.filter(|_| job.project.strategy(job.config) == StrategyChoice::Auto)
        else {
            return Ok(Session {
                job,
                plain: Plain::new(job, Baseline::run(job, None)?),
                fast: Err(None),
                started,
                spot_checked: Duration::ZERO,
            });
        };
        // Either may fail only because the other was running, so each gets a second try alone.
        let (first_try, early) = if job.config.jobs() > 1 && !job.awaits_first_build() {
            parallel::both(|| Some(Baseline::attempt(job, true)), || Some(prepare(job)))
        } else {
            (None, None)
        };
        let first_try = first_try.transpose()?;
        let overlapped = first_try.as_ref().is_some_and(|output| !output.passed());
        let baseline = Baseline::run(job, first_try)?;
        let prepared = match early {
            Some(Ok(prepared)) if !overlapped => Ok(prepared),
            Some(Err(error)) if !overlapped => Err(error),
            earlier => {
                drop(earlier);
                job.share_build(&job.fast_slots[0])?;
                prepare(job)
            }
        };
        job.stage("measuring reach");
        let start =
            |prepared: Result<Prepared<'a>>| Fast::start(job, prepared?, fingerprint, &baseline);
        let fast = match start(prepared) {
            Err(error)
                if error.kind() != ErrorKind::Stopped
                    && job.project.language.harness.is_some()
                    && job.description().switch.is_some() =>
            {
                (job.listen)(Event::Note(format!(
                    "{}: running the whole command for each mutant: {}",
                    job.project.name,
                    error.cause()
                )));
                start(switch::prepare_command(job))
            }
            other => other,
        };
        let fast = match fast {
            Err(error) if error.kind() == ErrorKind::Stopped => return Err(error),
            Err(error) => {
                (job.listen)(Event::Note(format!(
                    "{}: using the plain strategy: {}",
                    job.project.name,
                    error.cause()
                )));
                Err(Some(error.cause().split([':', '\n']).next().unwrap_or_default().into()))
            }
            Ok(fast) => Ok(fast),
        };
        Ok(Session {
            job,
            plain: Plain::new(job, baseline),
            fast,
            started,
            spot_checked: Duration::ZERO,
        })
    }

    /// Whether a stored verdict still holds although some file has changed.
    pub fn still_holds(&self, index: usize, old: &Verdict) -> bool {
        self.fast.as_ref().is_ok_and(|fast| fast.still_holds(index, old))
    }

    pub fn test_names(&self) -> impl Iterator<Item = Arc<str>> {
        self.fast.iter().flat_map(|fast| &fast.tests).map(|test| test.name.clone())
    }

    /// Judges these mutants of the job, in this order.
    pub fn judge(&mut self, indexes: &[usize], sink: &dyn Sink) -> Result<()> {
        let job = self.job;
        if self.fast.is_ok() {
            job.stage("testing mutants");
        }
        let mut left = self.judge_fast(indexes, sink)?;
        let reason = self.fast.as_ref().err().cloned().flatten();
        if self.fast.is_err() {
            left = indexes.iter().map(|&index| (index, Fruit::Plain(reason.clone()))).collect();
        }
        let mut reasons = std::collections::HashMap::new();
        let mut doubtful = Vec::new();
        let mut order = Vec::new();
        for (index, fruit) in left {
            match fruit {
                Fruit::IfLoaded(verdict) => doubtful.push((index, verdict)),
                Fruit::Plain(reason) => {
                    reasons.insert(index, reason);
                    order.push(index);
                }
                Fruit::Verdict(verdict) => sink.record(index, verdict),
            }
        }
        self.plain
            .loaded
            .check_all(doubtful.iter().map(|(index, _)| *index), &job.plain_slots[0])?;
        for (index, verdict) in doubtful {
            sink.record(index, self.plain.loaded.correct(index, verdict, &job.plain_slots[0])?);
        }
        self.judge_plain(&order, sink, |index| reasons[&index].clone())
    }

    /// Returns the mutants that it could not settle.
    fn judge_fast(&mut self, indexes: &[usize], sink: &dyn Sink) -> Result<Vec<(usize, Fruit)>> {
        let mut rounds = Rounds::new(self.job, indexes, sink);
        let left = parking_lot::Mutex::new(Vec::new());
        let mut judged = Vec::new();
        while let Ok(fast) = &self.fast
            && !rounds.is_done()
        {
            let round = rounds.run(fast.workers(), Duration::from_secs(10), |worker, index| {
                match fast.judge(worker, index, sink.last_killer(index))? {
                    Fruit::Verdict(verdict) => Ok(Some(verdict)),
                    other => {
                        left.lock().push((index, other));
                        Ok(None)
                    }
                }
            });
            let (round, ended) = round;
            if !self.job.stop.interrupted() && ended.is_ok() {
                rounds.conclude(&round, fast.control()?)?;
            } else if ended.as_ref().is_err_and(|error| error.kind() == ErrorKind::Internal) {
                rounds.withdraw(&round);
            }
            ended?;
            judged.extend(round);
            if let Some(disagreement) = self.spot_check(&judged)? {
                self.job.warn(format!("{disagreement}; the fast strategy is now off for this project, and its verdicts are made again"));
                judged.iter().for_each(|(index, _)| sink.withdraw(*index));
                self.fast = Err(Some("a spot check disagreed".into()));
            }
        }
        let mut left = left.into_inner();
        let position: std::collections::HashMap<usize, usize> = if left.is_empty() {
            Default::default()
        } else {
            indexes.iter().copied().zip(0..).collect()
        };
        left.sort_by_key(|(index, _)| position[index]);
        Ok(left)
    }

    /// Judges some fast verdicts again by the plain strategy, as far as the time allowed goes.
    fn spot_check(&mut self, judged: &[(usize, Status)]) -> Result<Option<String>> {
        let mut random =
            fastrand::Rng::with_seed(digest([judged.len().to_string()]) ^ self.job.config.seed);
        while !judged.is_empty()
            && self.spot_checked + self.plain.usual_time()
                <= self.started.elapsed().mul_f64(SPOT_CHECK_SHARE)
        {
            let (index, fast) = judged[random.usize(..judged.len())];
            let began = Instant::now();
            // A timeout would cost many times the allowance.
            let plain = if matches!(fast, Status::Timeout | Status::Skipped) {
                fast
            } else {
                self.plain.judge(0, index)?.status
            };
            self.spot_checked += began.elapsed().max(self.plain.usual_time() / 10);
            (self.job.listen)(Event::Spent("spot checks", began.elapsed().as_secs_f64()));
            if !fast.agrees(plain) && plain != Status::Error {
                let mutant = self.job.mutants[index];
                return Ok(Some(format!(
                    "mutant {} at {} is {} by the fast strategy but {} by the plain one",
                    mutant.id,
                    mutant.place(),
                    fast.name(),
                    plain.name()
                )));
            }
        }
        Ok(None)
    }

    fn judge_plain(
        &mut self,
        indexes: &[usize],
        sink: &dyn Sink,
        fallback: impl Fn(usize) -> Option<Arc<str>> + Sync,
    ) -> Result<()> {
        if indexes.is_empty() {
            return Ok(());
        }
        // A further worker costs a build and two runs before its first verdict.
        let per_worker = if self.job.description().compiled { 8 } else { 2 };
        let serial =
            self.fast.as_ref().is_ok_and(|fast| fast.workers() < self.job.fast_slots.len());
        self.plain.calibrate(
            if serial { 1 } else { indexes.len().div_ceil(per_worker) },
            self.fast.is_ok(),
        )?;
        self.job.stage("testing mutants plainly");
        let mut rounds = Rounds::new(self.job, indexes, sink);
        while !rounds.is_done() {
            let plain = &self.plain;
            let (round, ended) = rounds.run(
                plain.workers(),
                (plain.usual_time() * 20).max(Duration::from_secs(10)),
                |worker, index| {
                    let fallback = fallback(index);
                    let verdict = plain.judge(worker, index)?;
                    Ok(Some(Verdict { fallback, strategy: Some(Strategy::Plain), ..verdict }))
                },
            );
            ended?;
            let any_kill = round.iter().any(|(_, status)| status.detected());
            let control = if any_kill { self.plain.control()? } else { Control::Holds };
            rounds.conclude(&round, control)?;
            self.job.area.trim_tool_caches();
        }
        Ok(())
    }
}

/// By the language's harness, or with none by switches under the whole command.
fn prepare<'a>(job: &'a Job<'a>) -> Result<Prepared<'a>> {
    let Some(harness) = &job.project.language.harness else { return switch::prepare_command(job) };
    let words =
        job.command.words().ok_or_else(|| Error::internal("the command uses shell syntax"))?;
    harness.understands(&words).map_err(Error::internal)?;
    if job.project.build_command(job.config).is_some() {
        return Err(Error::internal("the build command must see each mutant"));
    }
    harness.prepare(job, &words)
}
