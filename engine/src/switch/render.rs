//! Writes a file with its switches, and notes which lines belong to what.
//!
//! Each mutant gets lines of its own, since some compilers give no usable column.

use std::ops::Range;

use super::fill_form;
use super::places::Layout;

/// Lines of the rendered text, counted from 1, with the index of the stand or place that they hold.
#[derive(Default)]
pub struct Lines {
    pub arms: Vec<(Range<u32>, u32)>,
    /// Inner places come before the ones around them.
    pub places: Vec<(Range<u32>, u32)>,
}

struct Writer<'l, 'a> {
    layout: &'l Layout<'a>,
    /// For each place, the mutants that stand at it.
    standing: Vec<Vec<usize>>,
    next_place: usize,
    text: String,
    line: u32,
    lines: Lines,
}

pub fn render(layout: &mut Layout<'_>) -> String {
    let mut standing = vec![Vec::new(); layout.places.len()];
    for (index, stand) in layout.stands.iter().enumerate().filter(|(_, stand)| stand.out.is_none())
    {
        if let Some(place) = stand.at {
            standing[place].push(index);
        }
    }
    let mut writer = Writer {
        layout,
        standing,
        next_place: 0,
        text: String::new(),
        line: 1,
        lines: Lines::default(),
    };
    writer.span(0..layout.file.source.text.len());
    let Writer { text, lines, .. } = writer;
    layout.lines = Some(lines);
    text
}

impl Writer<'_, '_> {
    fn push(&mut self, text: &str) {
        self.line += text.bytes().filter(|&byte| byte == b'\n').count() as u32;
        self.text.push_str(text);
    }

    /// The original text, with a switch at each place in it.
    fn span(&mut self, range: Range<usize>) {
        let layout = self.layout;
        let source = &layout.file.source.text;
        let mut written = range.start;
        while let Some(place) =
            layout.places.get(self.next_place).filter(|place| place.range.end <= range.end)
        {
            self.next_place += 1;
            if !place.dropped && place.range.start >= written {
                self.push(&source[written..place.range.start]);
                self.place(self.next_place - 1);
                written = place.range.end;
            }
        }
        self.push(&source[written..range.end]);
    }

    fn place(&mut self, index: usize) {
        let layout = self.layout;
        let (place, source) = (&layout.places[index], &layout.file.source.text);
        let standing = std::mem::take(&mut self.standing[index]);
        let around = |template: &str, mutant: usize| {
            let (before, after) = template.split_once("{code}").unwrap_or((template, ""));
            (fill_form(before, place, mutant), fill_form(after, place, mutant))
        };
        let probe_only = place.form.probe.as_ref().filter(|_| standing.is_empty());
        let first_line = self.line;
        let (before, after) = around(probe_only.unwrap_or(&place.form.original), 0);
        self.push(&before);
        self.span(place.range.clone());
        self.push(&after);
        for own in standing {
            let stand = &layout.stands[own];
            let (before, after) =
                around(place.form.arm.as_deref().unwrap_or_default(), stand.index);
            let first_line = self.line;
            for text in [
                &before,
                &source[place.range.start..stand.range.start],
                stand.replacement,
                &source[stand.range.end..place.range.end],
            ] {
                self.push(text);
            }
            self.lines.arms.push((first_line..self.line + 1, own as u32));
            self.push(&after);
        }
        if probe_only.is_none() {
            self.push(&fill_form(&place.form.end, place, 0));
        }
        self.lines.places.push((first_line..self.line + 1, index as u32));
    }
}
