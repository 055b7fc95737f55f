//! Marks the mutants that a rule excludes, with the rule's name as the reason.

use std::ops::Range;
use std::sync::Arc;

use globset::{Glob, GlobSet, GlobSetBuilder};
use regex::RegexSet;

use super::Choice;
use crate::config::Config;
use crate::mutant::Mutant;
use crate::query::Match;
use crate::source::Source;
use crate::{Error, Result};

const BUG_CALLS: [&str; 5] =
    ["ContraTest.bug", "ContraTest::bug", "ContraTest.Bug", "contratest.Bug", "contra_test::bug"];

/// The `[skip]` table and `bug-calls`, compiled.
pub struct UserRules {
    calls: GlobSet,
    names: GlobSet,
    lines: RegexSet,
    bug_calls: GlobSet,
}

impl UserRules {
    pub fn compile(config: &Config) -> Result<UserRules> {
        fn globs(key: &str, patterns: &[impl AsRef<str>]) -> Result<GlobSet> {
            let refuse = |error: globset::Error| {
                Error::usage(format!("`{key}`: {error}"), "correct the glob")
            };
            let mut set = GlobSetBuilder::new();
            for pattern in patterns {
                set.add(Glob::new(pattern.as_ref()).map_err(refuse)?);
            }
            set.build().map_err(refuse)
        }
        Ok(UserRules {
            calls: globs("skip.calls", &config.skip.calls)?,
            names: globs("skip.names", &config.skip.names)?,
            lines: RegexSet::new(&config.skip.lines).map_err(|error| {
                Error::usage(format!("`skip.lines`: {error}"), "correct the regular expression")
            })?,
            bug_calls: if config.bug_calls.is_empty() {
                globs("bug-calls", &BUG_CALLS)?
            } else {
                globs("bug-calls", &config.bug_calls)?
            },
        })
    }

    pub fn declares_bug(&self, callee: &str) -> bool {
        matches_callee(&self.bug_calls, callee)
    }
}

/// Matches the callee, or any tail of it: `metrics.*` takes `self.metrics.count`.
fn matches_callee(globs: &GlobSet, callee: &str) -> bool {
    if globs.is_empty() {
        return false;
    }
    let callee: String = callee.split_whitespace().collect();
    globs.is_match(&callee)
        || callee.match_indices(['.', ':']).any(|(at, _)| globs.is_match(&callee[at + 1..]))
}

pub struct Region {
    pub range: Range<usize>,
    pub reason: Arc<str>,
    /// The operators that it skips. Empty for all.
    pub operators: Vec<String>,
    /// The one replacement that it skips.
    pub replacement: Option<String>,
    /// Whether it also takes a mutant that starts in it and ends beyond.
    pub by_start: bool,
    /// The place of our own comment, which draws a warning if it skips nothing.
    pub comment: Option<String>,
}

impl Region {
    pub fn new(range: Range<usize>, reason: impl Into<Arc<str>>) -> Region {
        Region {
            range,
            reason: reason.into(),
            operators: Vec::new(),
            replacement: None,
            by_start: false,
            comment: None,
        }
    }
}

pub fn regions(
    source: &Source,
    found: &[Match<'_>],
    rules: &UserRules,
    config: &Config,
) -> Vec<Region> {
    let mut regions = Vec::new();
    for found in found {
        if let (Some(rule), Some(range)) = (&found.pattern.rule, found.range("skip"))
            && config.rule_is_on(rule)
        {
            let replacement = found
                .pattern
                .replacement
                .as_ref()
                .map(|own| own.fill(|name| found.text(name), || 0));
            // A rewrite that does not apply names no mutant.
            if replacement != Some(None) {
                regions.push(Region {
                    operators: found.pattern.operators().map(str::to_owned).collect(),
                    replacement: replacement.flatten(),
                    ..Region::new(range, rule.clone())
                });
            }
        }
        if let (Some(range), Some(callee)) = (found.range("call"), found.text("callee")) {
            if matches_callee(&rules.calls, callee) {
                regions.push(Region::new(range, "calls"));
            } else if found.node("label").is_some() && rules.declares_bug(callee) {
                regions.push(Region::new(range, "declared-bug"));
            }
        }
        let named = found.range("named").or(found.range("function")).or(found.range("definition"));
        if let (Some(range), Some(name)) = (named, found.text("name"))
            && matches_callee(&rules.names, name)
        {
            regions.push(Region::new(range, "names"));
        }
    }
    if !rules.lines.is_empty() {
        let lines = (1..=source.line(source.text.len())).map(|line| source.line_range(line));
        let matching = lines.filter(|range| {
            rules.lines.is_match(source.text[range.clone()].trim_end_matches(['\r', '\n']))
        });
        regions
            .extend(matching.map(|range| Region { by_start: true, ..Region::new(range, "lines") }));
    }
    regions
}

/// `mutants` are sorted by position. The first region to take a mutant gives the reason.
pub fn apply(
    regions: &[Region],
    mutants: &mut [Mutant],
    choice: &Choice,
    warnings: &mut Vec<String>,
) {
    for region in regions {
        let first = mutants.partition_point(|mutant| mutant.range.start < region.range.start);
        let mut used = false;
        for mutant in
            mutants[first..].iter_mut().take_while(|mutant| mutant.range.start < region.range.end)
        {
            // A statement is its expression and a semicolon.
            let ends_inside = mutant.range.end <= region.range.end
                || &mutant.source.text[region.range.end..mutant.range.end] == ";";
            let by_operator = region.operators.is_empty()
                || region.operators.iter().any(|name| **name == *mutant.operator);
            let by_replacement =
                region.replacement.as_ref().is_none_or(|own| **own == *mutant.replacement);
            if (ends_inside || region.by_start)
                && by_operator
                && by_replacement
                && mutant.bug.is_none()
            {
                mutant.skip.get_or_insert_with(|| region.reason.clone());
                used = true;
            }
        }
        if let Some(place) = region.comment.as_ref().filter(|_| !used && !choice.narrowed) {
            warnings.push(format!("{place}: this comment skips nothing"));
        }
    }
}
