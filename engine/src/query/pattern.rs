//! Reads and checks what one pattern declares: its captures, directives and properties.

use std::sync::Arc;

use regex::Regex;
use tree_sitter::{CaptureQuantifier, QueryPredicateArg};

use super::predicate::Predicate;
use super::template::Template;

/// The captures that the engine reads. Any other must be used by a template or start with `_`.
const CAPTURES: &[&str] = &[
    "site",
    "skip",
    "function",
    "definition",
    "name",
    "result",
    "body",
    "keep",
    "comment",
    "call",
    "callee",
    "label",
    "named",
    "conditional",
    "statement",
    "place",
    "after",
    "fixed",
    "strict",
    "inexact",
    "declared",
    "parameter",
    "needed",
    "package",
    "wrapping",
    "loosened",
    "constant",
];
const PROPERTIES: &[&str] = &[
    "operator",
    "preset",
    "reparse",
    "rule",
    "operators",
    "replacement",
    "override",
    "form",
    "inner",
    "witness",
    "loop",
    "type",
];

/// One way in which a pattern changes its site.
#[derive(Debug)]
pub enum Change {
    Replace(Template),
    /// Where the site's text is the first, it becomes the second.
    Swap(String, String),
    /// The site becomes other `@pool.<name>` captures of the same function.
    Pool(String),
}

#[derive(Debug, Default)]
pub struct Pattern {
    pub operator: Option<Arc<str>>,
    pub rule: Option<Arc<str>>,
    /// Each change, and whether only the thorough presets make it.
    pub changes: Vec<(Change, bool)>,
    pub(super) predicates: Vec<Predicate>,
    /// What the enclosing function's `@result` must, or must not, match.
    pub returns: Vec<(Regex, bool)>,
    pub reparse: bool,
    /// The one replacement that a skip rule is about.
    pub replacement: Option<Template>,
    properties: Vec<(Box<str>, Box<str>)>,
}

impl Pattern {
    pub fn property(&self, key: &str) -> Option<&str> {
        self.properties.iter().find(|(own, _)| **own == *key).map(|(_, value)| &**value)
    }

    /// The names in its `operators` property.
    pub fn operators(&self) -> impl Iterator<Item = &str> {
        let names = self.property("operators").unwrap_or_default();
        names.split([',', ' ']).filter(|name| !name.is_empty())
    }

    pub(super) fn read(
        query: &tree_sitter::Query,
        index: usize,
        built_in: bool,
    ) -> Result<Pattern, String> {
        let used = query.capture_names().iter().zip(query.capture_quantifiers(index));
        let captures: Vec<&str> = used
            .filter(|(_, quantifier)| **quantifier != CaptureQuantifier::Zero)
            .map(|(name, _)| *name)
            .collect();
        let mut pattern = Pattern::default();
        if let Some((property, _)) = query.property_predicates(index).first() {
            return Err(format!("unknown predicate #is? {}", property.key));
        }
        for property in query.property_settings(index) {
            if !PROPERTIES.contains(&&*property.key) {
                return Err(format!(
                    "unknown property `{}`; there are {}",
                    property.key,
                    PROPERTIES.join(", ")
                ));
            }
            pattern
                .properties
                .push((property.key.clone(), property.value.clone().unwrap_or_default()));
        }
        for directive in query.general_predicates(index) {
            let arguments = directive.args.iter().map(|argument| match argument {
                QueryPredicateArg::Capture(index) => {
                    query.capture_names()[*index as usize].to_owned()
                }
                QueryPredicateArg::String(text) => text.to_string(),
            });
            pattern.add(&directive.operator, arguments.collect(), &captures)?;
        }
        pattern.operator = pattern.property("operator").map(Arc::from);
        pattern.rule = pattern.property("rule").map(Arc::from);
        pattern.reparse = !built_in || pattern.property("reparse").is_some();
        // One that names no capture is plain text, doubled braces and all.
        pattern.replacement = pattern.property("replacement").map(|text| {
            Template::parse(text, |name| captures.contains(&name))
                .ok()
                .filter(|template| captures.iter().any(|name| template.uses(name)))
                .unwrap_or_else(|| Template::literal(text))
        });
        pattern.check(&captures)?;
        Ok(pattern)
    }

    fn add(&mut self, name: &str, arguments: Vec<String>, captures: &[&str]) -> Result<(), String> {
        let Some((first, rest)) = arguments.split_first() else {
            return Err(format!("#{name} is unknown or lacks its arguments"));
        };
        match name {
            "replace!" | "replace-more!" => {
                for text in &arguments {
                    self.changes.push((
                        Change::Replace(Template::parse(text, |name| captures.contains(&name))?),
                        name == "replace-more!",
                    ));
                }
            }
            "swap!" if !rest.is_empty() => self
                .changes
                .extend(rest.iter().map(|to| (Change::Swap(first.clone(), to.clone()), false))),
            "twins!" if arguments.len().is_multiple_of(2) => {
                let both_ways = arguments
                    .chunks(2)
                    .flat_map(|pair| [(&pair[0], &pair[1]), (&pair[1], &pair[0])]);
                self.changes.extend(
                    both_ways.map(|(from, to)| (Change::Swap(from.clone(), to.clone()), false)),
                );
            }
            "swap-more!" => {
                let pairs =
                    arguments.iter().flat_map(|from| arguments.iter().map(move |to| (from, to)));
                self.changes
                    .extend(pairs.map(|(from, to)| (Change::Swap(from.clone(), to.clone()), true)));
            }
            "swap!" | "twins!" => return Err(format!("#{name} needs a text and what it becomes")),
            "from-pool!" => self.changes.push((Change::Pool(format!("pool.{first}")), false)),
            "returns?" | "not-returns?" => self
                .returns
                .push((Regex::new(first).map_err(|error| error.to_string())?, name == "returns?")),
            _ => {
                self.predicates.push(
                    Predicate::named(name, first, rest.to_vec())
                        .ok_or_else(|| format!("unknown predicate #{name}"))?,
                );
                if !captures.contains(&first.as_str()) {
                    return Err(format!("#{name} must start with a capture of its pattern"));
                }
            }
        }
        Ok(())
    }

    fn check(&self, captures: &[&str]) -> Result<(), String> {
        let in_template = |name: &str| {
            self.changes.iter().any(
                |(change, _)| matches!(change, Change::Replace(template) if template.uses(name)),
            )
        };
        let is_known = |name: &str| {
            CAPTURES.contains(&name)
                || name.starts_with('_')
                || name.starts_with("pool.")
                || in_template(name)
        };
        if let Some(name) = captures.iter().find(|name| !is_known(name)) {
            return Err(format!(
                "unknown capture @{name}; one that only predicates read must start with `_`"
            ));
        }
        let parts = [captures.contains(&"site"), self.operator.is_some(), !self.changes.is_empty()];
        if parts.contains(&true) && parts.contains(&false) {
            return Err(
                "an operator needs a @site, (#set! operator \"name\"), and #replace! or #swap!"
                    .into(),
            );
        }
        if captures.contains(&"skip") != self.rule.is_some() {
            return Err("a skip rule needs both @skip and (#set! rule \"name\")".into());
        }
        match self.property("preset") {
            None | Some("default" | "all" | "named") => Ok(()),
            Some(other) => {
                Err(format!("unknown preset `{other}`; there are default, all and named"))
            }
        }
    }
}
