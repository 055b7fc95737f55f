//! The lines that a mutant changes.

use mutengine_engine::mutant::Mutant;
use similar::{ChangeTag, TextDiff};

pub struct Diff {
    pub first_line: usize,
    /// The whole lines that the mutant touches, before and after.
    pub old: String,
    pub new: String,
}

impl Diff {
    pub fn of(mutant: &Mutant) -> Diff {
        let source = &mutant.source;
        let (first_line, last_line) = mutant.lines().into_inner();
        let end = source.line_range(last_line).end.max(mutant.range.end);
        let (before, after) =
            (source.before(mutant.range.start), &source.text[mutant.range.end..end]);
        let joined = |middle: &str| {
            [before, middle, after].concat().replace("\r\n", "\n").trim_end_matches('\n').to_owned()
                + "\n"
        };
        Diff { first_line, old: joined(mutant.original()), new: joined(&mutant.replacement) }
    }

    /// Each changed line with its sign, and at most `most` of each sign.
    pub fn lines(&self, most: usize) -> Vec<(char, String)> {
        let diff = TextDiff::from_lines(&self.old, &self.new);
        let mut lines = Vec::new();
        for (tag, sign) in [(ChangeTag::Delete, '-'), (ChangeTag::Insert, '+')] {
            let changed: Vec<&str> = diff
                .iter_all_changes()
                .filter(|change| change.tag() == tag)
                .map(|change| change.value().trim_end())
                .collect();
            let cut = |line: &&str| {
                if most == usize::MAX || line.len() < 400 {
                    (*line).to_owned()
                } else {
                    line.chars().take(400).chain(['…']).collect()
                }
            };
            lines.extend(changed.iter().take(most).map(|line| (sign, cut(line))));
            lines.extend(
                (changed.len() > most)
                    .then(|| (sign, format!("… and {} more lines", changed.len() - most))),
            );
        }
        lines
    }

    pub fn unified(&self) -> String {
        self.lines(12).into_iter().map(|(sign, line)| format!("{sign} {line}\n")).collect()
    }
}
