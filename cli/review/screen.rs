//! Draws the review: the list, the original beside the mutant, and the keys.

use mutengine_engine::store::Row;
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::Line;
use ratatui::widgets::{Block, Paragraph, Wrap};

use super::{Review, Typing};
use crate::report::{Diff, brief, change, sentence};
use crate::terminal::harmless;

const KEYS: &str = "j/k move  / filter  e source  t test  r re-test  a accept  s skip  q quit";

fn plain(text: &str) -> String {
    harmless(text).replace('\t', "    ")
}

pub fn draw(frame: &mut Frame<'_>, review: &Review) {
    let [list, code, about, foot] = Layout::vertical([
        Constraint::Fill(2),
        Constraint::Fill(3),
        Constraint::Length(4),
        Constraint::Length(2),
    ])
    .areas(frame.area());
    let visible = review.visible();
    let height = usize::from(list.height.saturating_sub(2)).max(1);
    let first = review.position / height * height;
    let entry = |(position, &index): (usize, &usize)| {
        let Row { mutant, verdict } = &review.rows[index];
        let status = if review.skipped[index] && verdict.status.missed() {
            "skipped"
        } else {
            verdict.status.name()
        };
        let line = Line::from(plain(&format!(
            "{status:9} {}  {}  {}",
            mutant.place(),
            mutant.operator,
            change(mutant)
        )));
        let line =
            if verdict.status.missed() && !review.skipped[index] { line } else { line.dim() };
        if position == review.position { line.reversed() } else { line }
    };
    let entries: Vec<Line<'_>> =
        visible.iter().enumerate().skip(first).take(height).map(entry).collect();
    let filter = if review.filter.is_empty() {
        String::new()
    } else {
        format!("matching \"{}\" ", plain(&review.filter))
    };
    let title = format!(
        " Survivor {} of {} {filter}",
        (review.position + 1).min(visible.len()),
        visible.len()
    );
    frame.render_widget(Paragraph::new(entries).block(Block::bordered().title(title)), list);
    if let Some(row) = visible.get(review.position).map(|&index| &review.rows[index]) {
        let diff = Diff::of(&row.mutant);
        let [left, right] = Layout::horizontal([Constraint::Fill(1); 2]).areas(code);
        side(frame, left, row, " Original ", (&diff, &diff.old), Color::Red);
        side(
            frame,
            right,
            row,
            &format!(" Mutant {} ", row.mutant.id),
            (&diff, &diff.new),
            Color::Green,
        );
        let tests = if row.verdict.tests.is_empty() {
            String::new()
        } else {
            format!(
                "Run by {}: {}",
                row.verdict.tests.len(),
                brief(&row.verdict.tests.join(", "), 400)
            )
        };
        frame.render_widget(
            Paragraph::new(vec![
                Line::from(plain(&sentence(row))),
                Line::from(plain(&tests)).dim(),
            ])
            .wrap(Wrap { trim: true }),
            about,
        );
    }
    let prompt = match &review.typing {
        Some((Typing::Filter, text)) => format!("Filter: {text}_"),
        Some((Typing::Reason, text)) => format!("Reason for accepting: {text}_"),
        None => brief(&review.message, 500),
    };
    frame.render_widget(
        Paragraph::new(vec![Line::from(plain(&prompt)).bold(), Line::from(KEYS).dim()]),
        foot,
    );
}

/// The changed lines in colour, with the lines around them.
fn side(
    frame: &mut Frame<'_>,
    area: Rect,
    row: &Row,
    title: &str,
    (diff, changed): (&Diff, &str),
    colour: Color,
) {
    let source = &row.mutant.source;
    let around = usize::from(area.height.saturating_sub(3)) / 3;
    let unchanged = |line: usize| (source.text[source.line_range(line)].trim_end(), Style::new());
    let first = diff.first_line.saturating_sub(around).max(1);
    let after = (row.mutant.lines().end() + 1..=source.line(source.text.len())).map(unchanged);
    let lines = (first..diff.first_line)
        .map(unchanged)
        .chain(changed.lines().map(|line| (line, Style::new().fg(colour).bold())))
        .chain(after);
    let lines: Vec<Line<'_>> = lines
        .zip(first..)
        .take(area.height.into())
        .map(|((text, style), number)| Line::styled(format!("{number:4} {}", plain(text)), style))
        .collect();
    frame.render_widget(
        Paragraph::new(lines).wrap(Wrap { trim: false }).block(Block::bordered().title(title)),
        area,
    );
}
