//! Faults that the author declared, in the config or by a call in the source.

use super::{Edit, UserRules};
use crate::config::Config;
use crate::query::Match;
use crate::source::Source;
use crate::tree::normalise;
use crate::{Error, Result};

pub fn declared(
    source: &Source,
    found: &[Match<'_>],
    rules: &UserRules,
    config: &Config,
) -> Result<Vec<Edit>> {
    let mut edits = Vec::new();
    for bug in config.bug.iter().filter(|bug| normalise(&bug.file) == source.path) {
        let as_saved = |text: &str| {
            if source.text.contains("\r\n") {
                text.replace("\r\n", "\n").replace('\n', "\r\n")
            } else {
                text.to_owned()
            }
        };
        let (find, replacement) = (as_saved(&bug.find), as_saved(&bug.replace));
        let starts: Vec<usize> = source.text.match_indices(&find).map(|(at, _)| at).collect();
        let refuse = |cause: String, fix: &str| {
            Err(Error::usage(format!("bug `{}`: {cause}", bug.name), fix))
        };
        match starts[..] {
            [] => {
                return refuse(
                    format!("its `find` text matches nowhere in {}", source.path),
                    "copy the text exactly as it is in the file",
                );
            }
            [_] if find == replacement => {
                return refuse(
                    "its `replace` text changes nothing".into(),
                    "write the faulty code there",
                );
            }
            [start] => edits.push(Edit {
                range: start..start + find.len(),
                replacement,
                operator: "bug".into(),
                bug: Some(bug.name.as_str().into()),
            }),
            [first, second, ..] => {
                return refuse(
                    format!(
                        "its `find` text matches {} times in {}, first on lines {} and {}",
                        starts.len(),
                        source.path,
                        source.line(first),
                        source.line(second)
                    ),
                    "add surrounding text until it matches once",
                );
            }
        }
    }
    for found in found {
        if let (Some(range), Some(callee), Some(label), Some(truth)) = (
            found.range("call"),
            found.text("callee"),
            found.text("label"),
            found.pattern.property("type"),
        ) && rules.declares_bug(callee)
        {
            // The call stays, so that its import is still used.
            let replacement = truth.replace("{call}", &source.text[range.clone()]);
            edits.push(Edit {
                range,
                replacement,
                operator: "bug".into(),
                bug: Some(label.trim_matches(['"', '\'', '`']).into()),
            });
        }
    }
    Ok(edits)
}
