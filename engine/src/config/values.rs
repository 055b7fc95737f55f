//! The small types that settings are written in.

use std::borrow::Cow;
use std::str::FromStr;
use std::time::Duration;

use camino::Utf8Path;
use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize};

#[derive(Deserialize, JsonSchema)]
#[serde(untagged, expecting = "a string or an array of strings is needed")]
pub enum OneOrMany {
    One(String),
    Many(Vec<String>),
}

pub fn one_or_many<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    Ok(match OneOrMany::deserialize(deserializer)? {
        OneOrMany::One(one) => vec![one],
        OneOrMany::Many(many) => many,
    })
}

/// A string runs in the shell; an array runs as it is.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(untagged, expecting = "a command is a string or an array of strings")]
pub enum Command {
    Shell(String),
    Words(Vec<String>),
}

impl Command {
    pub fn argv(&self) -> Vec<String> {
        match self {
            Command::Shell(line) => vec!["sh".into(), "-c".into(), line.clone()],
            Command::Words(words) => words.clone(),
        }
    }

    /// The words of a command that is one program with literal arguments.
    pub fn words(&self) -> Option<Vec<String>> {
        match self {
            Command::Words(words) => Some(words.clone()),
            Command::Shell(line) if line.contains(['|', '&', ';', '<', '>', '$', '`', '\n']) => {
                None
            }
            Command::Shell(line) => shell_words::split(line).ok(),
        }
    }
}

impl std::fmt::Display for Command {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Command::Shell(line) => f.write_str(line),
            Command::Words(words) => f.write_str(&shell_words::join(words)),
        }
    }
}

/// Globs over paths. One that names a folder takes all below it; one with no `/` matches anywhere.
#[derive(Clone, Default)]
pub struct Globs {
    pub patterns: Vec<String>,
    set: GlobSet,
}

impl Globs {
    pub fn new(patterns: Vec<String>) -> Result<Globs, globset::Error> {
        let mut set = GlobSetBuilder::new();
        for pattern in &patterns {
            let pattern = pattern.trim_end_matches('/');
            let anchored = if pattern.contains('/') {
                pattern.trim_start_matches("./").trim_start_matches('/').to_owned()
            } else {
                format!("**/{pattern}")
            };
            set.add(GlobBuilder::new(&anchored).literal_separator(true).build()?);
        }
        Ok(Globs { set: set.build()?, patterns })
    }

    pub fn is_empty(&self) -> bool {
        self.patterns.is_empty()
    }

    pub fn matches(&self, path: &Utf8Path) -> bool {
        !self.is_empty()
            && path.ancestors().any(|part| !part.as_str().is_empty() && self.set.is_match(part))
    }
}

impl std::fmt::Debug for Globs {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.patterns.fmt(f)
    }
}

impl<'de> Deserialize<'de> for Globs {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Globs, D::Error> {
        Globs::new(one_or_many(deserializer)?).map_err(serde::de::Error::custom)
    }
}

impl JsonSchema for Globs {
    fn schema_name() -> Cow<'static, str> {
        "Globs".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        OneOrMany::json_schema(generator)
    }
}

/// Reads a type from a string or a bare number, through its `FromStr`.
macro_rules! written_as_text {
    ($type:ident, $description:literal) => {
        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let text = match toml::Value::deserialize(deserializer)? {
                    toml::Value::String(text) => text,
                    other => other.to_string(),
                };
                let refusal = |()| format!("`{text}` is not {}", $description);
                text.trim().parse().map_err(refusal).map_err(serde::de::Error::custom)
            }
        }

        impl JsonSchema for $type {
            fn schema_name() -> Cow<'static, str> {
                stringify!($type).into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!({ "description": $description, "type": ["string", "number"] })
            }
        }
    };
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span(pub Duration);
written_as_text!(Span, "a time above zero, such as 30, 1.5 or 2m30s");

impl FromStr for Span {
    type Err = ();

    fn from_str(text: &str) -> Result<Span, ()> {
        let seconds =
            text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let time = seconds.or_else(|| humantime::parse_duration(text).ok());
        // Ten years is as good as no limit, and cannot overflow a clock.
        time.filter(|time| !time.is_zero())
            .map(|time| Span(time.min(Duration::from_secs(315_360_000))))
            .ok_or(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size(pub u64);
written_as_text!(Size, "a size such as 512M or 2GiB");

impl FromStr for Size {
    type Err = ();

    fn from_str(text: &str) -> Result<Size, ()> {
        text.parse::<bytesize::ByteSize>()
            .ok()
            .filter(|size| size.0 > 0)
            .map(|size| Size(size.0))
            .ok_or(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sample {
    Count(usize),
    Percent(f64),
}
written_as_text!(Sample, "a count or a percentage, such as 200 or 10%");

impl Sample {
    pub fn of(self, total: usize) -> usize {
        match self {
            Sample::Count(count) => count.min(total),
            Sample::Percent(percent) => (total as f64 * percent / 100.0).ceil() as usize,
        }
    }
}

impl FromStr for Sample {
    type Err = ();

    fn from_str(text: &str) -> Result<Sample, ()> {
        match text.strip_suffix('%') {
            Some(number) => number
                .parse()
                .ok()
                .filter(|percent| (0.0..=100.0).contains(percent))
                .map(Sample::Percent),
            None => text.parse().ok().map(Sample::Count),
        }
        .ok_or(())
    }
}

/// The `index`-th of `count` parts, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}
written_as_text!(Shard, "a shard K/N with K from 1 to N, such as 2/8");

impl FromStr for Shard {
    type Err = ();

    fn from_str(text: &str) -> Result<Shard, ()> {
        let (index, count) = text.split_once('/').ok_or(())?;
        let (index, count): (u32, u32) =
            (index.parse().map_err(drop)?, count.parse().map_err(drop)?);
        (1..=count)
            .contains(&index)
            .then_some(Shard { index: index as usize, count: count as usize })
            .ok_or(())
    }
}
