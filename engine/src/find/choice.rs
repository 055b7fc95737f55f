//! Resolves the preset and the operator flags into a set of operators.

use std::collections::{BTreeMap, BTreeSet};

use mutengine_operators::{CATALOGUE, DEADCODE, named};

use crate::config::{Config, Preset, ProjectEntry, Sample};
use crate::error::unknown;
use crate::{Error, Result};

pub struct Choice {
    /// Each operator in use, and the share of its mutants to keep.
    shares: BTreeMap<String, Option<Sample>>,
    known: BTreeSet<String>,
    by_name: bool,
    /// Whether every alternative at a site is made.
    pub thorough: bool,
    /// Whether some default operator is off, so that a skip comment may rightly skip nothing.
    pub narrowed: bool,
}

impl Choice {
    /// `custom` are the operators that the user's queries declare.
    pub fn resolve(config: &Config, entry: &ProjectEntry, custom: &[String]) -> Result<Choice> {
        let preset = entry.preset.unwrap_or(config.preset);
        let wanted = entry.operators.as_ref().unwrap_or(&config.operators);
        let unwanted = entry.skip_operators.as_ref().unwrap_or(&config.skip_operators);
        let known = CATALOGUE
            .iter()
            .map(|operator| operator.name.to_owned())
            .chain(custom.iter().cloned())
            .collect();
        let mut choice = Choice {
            shares: BTreeMap::new(),
            known,
            by_name: !wanted.is_empty(),
            thorough: preset != Preset::Default,
            narrowed: preset == Preset::Deadcode || !wanted.is_empty() || !unwanted.is_empty(),
        };
        let in_preset = |name: &&String| match preset {
            Preset::Default => named(name).is_none_or(|operator| operator.default),
            Preset::All => true,
            Preset::Deadcode => DEADCODE.contains(&name.as_str()),
        };
        if wanted.is_empty() {
            choice.shares =
                choice.known.iter().filter(in_preset).map(|name| (name.clone(), None)).collect();
        }
        for word in split(wanted) {
            let (word, share) =
                word.split_once(':').map_or((word, None), |(word, share)| (word, Some(share)));
            let share = share
                .map(|share| {
                    share.parse().map_err(|()| {
                        Error::usage(
                            format!("`{share}` is not a share of `{word}`"),
                            format!("write it as `{word}:50%`"),
                        )
                    })
                })
                .transpose()?;
            let names = choice.expand(word)?;
            choice.shares.extend(names.into_iter().map(|name| (name, share)));
        }
        for word in split(unwanted) {
            for name in choice.expand(word)? {
                choice.shares.remove(&name);
            }
        }
        Ok(choice)
    }

    /// The operators that a name, group, alias or glob stands for.
    pub fn expand(&self, word: &str) -> Result<Vec<String>> {
        if self.known.contains(word) {
            return Ok(vec![word.to_owned()]);
        }
        let glob = globset::Glob::new(word).ok().map(|glob| glob.compile_matcher());
        let stands_for = |name: &&String| {
            let listed = named(name).is_some_and(|operator| {
                operator.group == word
                    || operator.aliases.iter().any(|alias| alias.eq_ignore_ascii_case(word))
            });
            listed || glob.as_ref().is_some_and(|glob| glob.is_match(name))
        };
        let names: Vec<String> = self.known.iter().filter(stands_for).cloned().collect();
        if names.is_empty() {
            return Err(unknown(
                "operator",
                word,
                self.known
                    .iter()
                    .map(String::as_str)
                    .chain(CATALOGUE.iter().map(|operator| operator.group)),
            ));
        }
        Ok(names)
    }

    /// Whether a pattern of this operator, with this `preset` property, is in use.
    pub fn takes(&self, operator: &str, preset: Option<&str>) -> bool {
        self.shares.contains_key(operator)
            && match preset {
                Some("all") => self.thorough || self.by_name && named(operator).is_none(),
                Some("named") => self.thorough || self.by_name,
                _ => true,
            }
    }

    pub fn shares(&self) -> impl Iterator<Item = (&str, Sample)> {
        self.shares.iter().filter_map(|(name, share)| Some((name.as_str(), (*share)?)))
    }
}

fn split(lists: &[String]) -> impl Iterator<Item = &str> {
    lists.iter().flat_map(|list| list.split(',')).map(str::trim).filter(|word| !word.is_empty())
}
