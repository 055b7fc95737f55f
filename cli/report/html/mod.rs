//! One offline page: the results as data, and a script that draws only what is being looked at.

mod highlight;

use std::collections::HashMap;
use std::io::{self, Write};
use std::sync::Arc;

use mutengine_engine::language::fill;
use mutengine_engine::store::Row;
use mutengine_engine::verdict::Status;
use serde_json::{Value, json};

use super::{Page, sentence};

/// How many of a mutant's tests are named.
const MOST_TESTS: usize = 20;

/// Offsets into a text as JavaScript counts them. Quick for offsets that mostly rise.
struct Units<'a> {
    text: &'a str,
    last: (usize, usize),
}

impl Units<'_> {
    fn at(&mut self, offset: usize) -> usize {
        let (byte, unit) = self.last;
        let between = self.text[byte.min(offset)..byte.max(offset)].encode_utf16().count();
        self.last = (offset, if offset >= byte { unit + between } else { unit - between });
        self.last.1
    }
}

/// Texts that many mutants share, each written once.
#[derive(Default)]
struct Texts(HashMap<String, usize>);

impl Texts {
    fn number(&mut self, text: &str) -> usize {
        let next = self.0.len();
        *self.0.entry(text.to_owned()).or_insert(next)
    }

    fn tests(&mut self, names: &[Arc<str>]) -> usize {
        let more =
            (names.len() > MOST_TESTS).then(|| format!("and {} more", names.len() - MOST_TESTS));
        self.number(
            &names
                .iter()
                .take(MOST_TESTS)
                .map(|name| &**name)
                .chain(more.as_deref())
                .collect::<Vec<_>>()
                .join("\n"),
        )
    }
}

pub fn write(out: &mut dyn Write, page: &Page<'_>) -> io::Result<()> {
    let languages = mutengine_languages::all().map_err(io::Error::other)?;
    let mut texts = Texts::default();
    let mut file = |rows: &[Row]| {
        let source = &rows[0].mutant.source;
        let mut units = Units { text: &source.text, last: (0, 0) };
        let grammar = languages
            .iter()
            .find_map(|language| Some(&language.grammars[language.grammar_of(&source.path)?].1));
        let tokens: Vec<usize> = highlight::tokens(grammar, &source.text)
            .into_iter()
            .flat_map(|(range, kind)| [units.at(range.start), units.at(range.end), kind as usize])
            .collect();
        let mutant = |row: &Row| {
            let Row { mutant, verdict } = row;
            json!([
                mutant.id.to_string(),
                units.at(mutant.range.start),
                units.at(mutant.range.end),
                mutant.line(),
                verdict.status as usize,
                texts.number(&mutant.operator),
                mutant.replacement,
                texts.number(&sentence(row)),
                texts.tests(&verdict.killed_by),
                texts.tests(&verdict.tests),
            ])
        };
        json!({
            "path": source.path,
            "text": source.text,
            "tokens": tokens,
            "mutants": rows.iter().map(mutant).collect::<Value>(),
        })
    };
    let files: Value = page.files().map(&mut file).collect();
    let mut shared: Vec<_> = texts.0.into_iter().collect();
    shared.sort_by_key(|(_, number)| *number);
    let data = json!({
        "statuses": Status::ALL.map(Status::name),
        "incomplete": page.incomplete(),
        "files": files,
        "texts": shared.into_iter().map(|(text, _)| text).collect::<Value>(),
    });
    // With no `<` in it, the data cannot end its element.
    let data = data.to_string().replace('<', "\\u003c");
    let script =
        [include_str!("model.js"), include_str!("source.js"), include_str!("page.js")].join("\n");
    let parts = [("style", include_str!("page.css")), ("script", &script), ("data", &data)];
    out.write_all(
        fill(include_str!("page.html"), |name| {
            parts.iter().find(|(own, _)| *own == name).map(|(_, text)| *text)
        })
        .as_bytes(),
    )
}
