//! `mutengine review`: goes through the survivors in the terminal.

mod editor;
mod screen;

use std::io::IsTerminal;

use mutengine_engine::accepted::Accepted;
use mutengine_engine::error::Context;
use mutengine_engine::run::{self, Request};
use mutengine_engine::store::Row;
use mutengine_engine::verdict::Status;
use mutengine_engine::workspace::Setup;
use mutengine_engine::{Error, Result};
use ratatui::DefaultTerminal;
use ratatui::crossterm::event::{self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use crate::api::{Workspace, stored};
use crate::arguments::{Flags, Global};
use crate::progress::Progress;
use crate::report::change;
use crate::terminal::{code, say};

#[derive(PartialEq)]
enum Typing {
    Filter,
    Reason,
}

struct Review {
    setup: Setup,
    /// The mutants that were missed when the review began. They stay listed once dealt with.
    rows: Vec<Row>,
    skipped: Vec<bool>,
    filter: String,
    /// The position among the rows that pass the filter.
    position: usize,
    /// Which of the mutant's tests `t` opens next.
    next_test: usize,
    typing: Option<(Typing, String)>,
    message: String,
}

pub fn execute(global: &Global) -> Result<u8> {
    let setup = Flags::default().setup(global)?;
    let (_, results, _) = stored(&setup)?;
    if !std::io::stdin().is_terminal() || !std::io::stdout().is_terminal() {
        return Err(Error::usage(
            "`review` needs a terminal",
            "use `mutengine report` in scripts and pipes",
        ));
    }
    let message =
        results.gaps().first().map(|gap| format!("Incomplete: {gap}")).unwrap_or_default();
    let setup = setup
        .inherit(&results.info.flags)?
        .without(&["since", "staged", "diff", "sample", "shard", "budget"])?;
    let mut rows: Vec<Row> =
        results.rows.into_iter().filter(|row| row.verdict.status.missed()).collect();
    rows.sort_by_key(|row| row.verdict.status);
    if rows.is_empty() {
        say("there are no survivors to review");
        return Ok(code::DONE);
    }
    let mut review = Review {
        setup,
        skipped: vec![false; rows.len()],
        rows,
        filter: String::new(),
        position: 0,
        next_test: 0,
        typing: None,
        message,
    };
    let outcome = ratatui::try_init()
        .doing("use", "the terminal")
        .and_then(|mut terminal| review.converse(&mut terminal));
    ratatui::restore();
    let count = |test: fn(Status) -> bool| {
        review.rows.iter().filter(|row| test(row.verdict.status)).count()
    };
    say(format_args!(
        "{} now detected, {} accepted, {} left",
        count(Status::detected),
        count(|status| status == Status::Accepted),
        count(Status::missed)
    ));
    outcome.map(|()| code::DONE)
}

impl Review {
    /// The indexes of the rows that hold every word of the filter.
    fn visible(&self) -> Vec<usize> {
        let filter = self
            .typing
            .as_ref()
            .filter(|(what, _)| *what == Typing::Filter)
            .map_or(&self.filter, |(_, text)| text)
            .to_lowercase();
        let passes = |index: &usize| {
            let Row { mutant, verdict } = &self.rows[*index];
            let text = || {
                format!(
                    "{} {} {} {} {} {}",
                    mutant.id,
                    mutant.place(),
                    mutant.operator,
                    mutant.function.as_deref().unwrap_or_default(),
                    verdict.status.name(),
                    change(mutant)
                )
                .to_lowercase()
            };
            filter.split_whitespace().all(|word| text().contains(word))
        };
        (0..self.rows.len()).filter(passes).collect()
    }

    fn current(&self) -> Option<usize> {
        self.visible().get(self.position).copied()
    }

    fn step(&mut self, by: isize) {
        self.position =
            self.position.saturating_add_signed(by).min(self.visible().len().saturating_sub(1));
        self.next_test = 0;
    }

    fn converse(&mut self, terminal: &mut DefaultTerminal) -> Result<()> {
        loop {
            terminal.draw(|frame| screen::draw(frame, self)).doing("draw on", "the terminal")?;
            let Event::Key(key @ KeyEvent { kind: KeyEventKind::Press, .. }) =
                event::read().doing("read", "the terminal")?
            else {
                continue;
            };
            let is_interrupt =
                key.code == KeyCode::Char('c') && key.modifiers.contains(KeyModifiers::CONTROL);
            if is_interrupt || self.typing.is_none() && key.code == KeyCode::Char('q') {
                return Ok(());
            }
            self.message.clear();
            let done = if self.typing.is_some() {
                self.type_key(key.code)
            } else {
                self.command(key.code, terminal)
            };
            if let Err(error) = done {
                self.message = error.to_string();
            }
        }
    }

    fn type_key(&mut self, key: KeyCode) -> Result<()> {
        match (key, self.typing.take()) {
            (KeyCode::Esc, _) | (_, None) => {}
            (KeyCode::Enter, Some((Typing::Filter, text))) => self.filter = text,
            (KeyCode::Enter, Some((Typing::Reason, text))) => self.accept(&text)?,
            (key, Some((what, mut text))) => {
                match key {
                    KeyCode::Char(c) => text.push(c),
                    KeyCode::Backspace => drop(text.pop()),
                    _ => {}
                }
                self.position = if what == Typing::Filter { 0 } else { self.position };
                self.typing = Some((what, text));
            }
        }
        Ok(())
    }

    fn command(&mut self, key: KeyCode, terminal: &mut DefaultTerminal) -> Result<()> {
        match (key, self.current()) {
            (KeyCode::Char('j') | KeyCode::Down, _) => self.step(1),
            (KeyCode::Char('k') | KeyCode::Up, _) => self.step(-1),
            (KeyCode::PageDown, _) => self.step(10),
            (KeyCode::PageUp, _) => self.step(-10),
            (KeyCode::Char('/'), _) => self.typing = Some((Typing::Filter, self.filter.clone())),
            (KeyCode::Esc, _) => self.filter.clear(),
            (KeyCode::Char('a'), Some(_)) => self.typing = Some((Typing::Reason, String::new())),
            (KeyCode::Char('s'), Some(index)) => {
                self.skipped[index] = true;
                self.step(1);
            }
            (KeyCode::Char('e'), Some(index)) => {
                let mutant = &self.rows[index].mutant;
                outside(terminal, || {
                    editor::open(&self.setup.root.join(&mutant.source.path), mutant.line())
                })?;
            }
            (KeyCode::Char('t'), Some(index)) => {
                let (file, line) =
                    editor::find_test(&self.setup, &self.rows[index], self.next_test)?;
                self.next_test += 1;
                outside(terminal, || editor::open(&file, line))?;
            }
            (KeyCode::Char('r'), Some(index)) => outside(terminal, || self.retest(index))?,
            _ => {}
        }
        Ok(())
    }

    fn accept(&mut self, reason: &str) -> Result<()> {
        let Some(index) = self.current() else { return Ok(()) };
        let mut accepted = Accepted::load(&self.setup.accepted_file())?;
        crate::commands::accept::accept(&mut accepted, &self.rows[index], reason)?;
        accepted.save(&self.setup.accepted_file())?;
        let Row { mutant, verdict } = &mut self.rows[index];
        (verdict.status, verdict.reason) = (Status::Accepted, Some(reason.into()));
        self.message = format!("Accepted {}.", mutant.id);
        self.step(1);
        Ok(())
    }

    fn retest(&mut self, index: usize) -> Result<()> {
        let id = self.rows[index].mutant.id.to_string();
        let (workspace, progress) = (
            Workspace::from_setup(self.setup.clone(), Default::default())?,
            Progress::new(&self.setup.config),
        );
        let ending = run::run(
            &workspace.inner,
            &Request { only: vec![id.clone()], ..Request::default() },
            &|event| progress.on(event),
        )?;
        ending.errors.into_iter().next().map_or(Ok(()), Err)?;
        self.rows[index] = stored(&self.setup)?.1.find(&id)?.clone();
        self.message = format!("Re-tested {id}: {}.", self.rows[index].verdict.status.name());
        Ok(())
    }
}

/// Gives the terminal back for the time of `work`.
fn outside(terminal: &mut DefaultTerminal, work: impl FnOnce() -> Result<()>) -> Result<()> {
    let _ = terminal.show_cursor();
    ratatui::restore();
    let outcome = work();
    *terminal = ratatui::try_init().doing("use", "the terminal")?;
    outcome
}
