//! Shows a run's events on standard error: a bar, survivors as they are found, and warnings.

use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use mutengine_engine::config::Config;
use mutengine_engine::event::Event;
use mutengine_engine::verdict::Status;

use crate::report::change;
use crate::terminal::{DIM, YELLOW, harmless, say, warn};

/// Survivors shown as they are found. The report has the rest.
const SHOWN: usize = 50;
/// How often a log that is not a terminal gets a line.
const LOG_EVERY: Duration = Duration::from_secs(30);

pub struct Progress {
    bar: ProgressBar,
    quiet: bool,
    verbose: bool,
    state: Mutex<State>,
}

struct State {
    survivors: usize,
    logged: Instant,
    spent: BTreeMap<&'static str, f64>,
}

impl Progress {
    pub fn new(config: &Config) -> Progress {
        let bar = if config.quiet || !std::io::stderr().is_terminal() {
            ProgressBar::hidden()
        } else {
            ProgressBar::no_length()
        };
        let template = "{spinner} {msg} {wide_bar} {pos}/{len}, {eta} left";
        bar.set_style(
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        Progress {
            bar,
            quiet: config.quiet,
            verbose: config.verbose,
            state: Mutex::new(State {
                survivors: 0,
                logged: Instant::now(),
                spent: BTreeMap::new(),
            }),
        }
    }

    fn line(&self, text: std::fmt::Arguments<'_>) {
        if !self.quiet {
            self.bar.suspend(|| say(text));
        }
    }

    pub fn on(&self, event: Event<'_>) {
        let Ok(mut state) = self.state.lock() else { return };
        match event {
            Event::Planned(count) => self.bar.set_length(count as u64),
            Event::Stage { project, stage } if self.bar.is_hidden() => {
                self.line(format_args!("{DIM}{}: {stage}{DIM:#}", harmless(project)));
                state.logged = Instant::now();
                self.bar.reset_eta();
            }
            Event::Stage { project, stage } => {
                self.bar.set_message(format!("{}: {stage}", harmless(project)));
                self.bar.enable_steady_tick(Duration::from_millis(120));
                self.bar.reset_eta();
            }
            Event::Judged(mutant, verdict) => {
                self.bar.inc(1);
                let is_news = verdict.status == Status::Survived && !verdict.reused;
                state.survivors += usize::from(is_news);
                if self.verbose || is_news && state.survivors <= SHOWN {
                    self.line(format_args!(
                        "{YELLOW}{:9}{YELLOW:#} {} {}  {}",
                        verdict.status.name(),
                        mutant.id,
                        harmless(&mutant.place()),
                        harmless(&change(mutant))
                    ));
                }
                if self.bar.is_hidden() && state.logged.elapsed() > LOG_EVERY {
                    state.logged = Instant::now();
                    let left =
                        humantime::format_duration(Duration::from_secs(self.bar.eta().as_secs()));
                    self.line(format_args!(
                        "{} of {} judged, about {left} left",
                        self.bar.position(),
                        self.bar.length().unwrap_or(0)
                    ));
                }
            }
            Event::Withdrawn(count) => self.bar.dec(count as u64),
            Event::Spent(stage, seconds) => *state.spent.entry(stage).or_default() += seconds,
            Event::Note(text) => self.line(format_args!("note: {}", harmless(&text))),
            Event::Warning(text) => self.bar.suspend(|| warn(&text)),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
        if let Some(state) = self.state.get_mut().ok().filter(|_| self.verbose) {
            let stages: Vec<String> = state
                .spent
                .iter()
                .map(|(stage, seconds)| format!("{stage} {seconds:.2}"))
                .collect();
            say(format_args!("seconds spent: {}", stages.join(", ")));
        }
    }
}
