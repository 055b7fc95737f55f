//! The committed file of accepted survivors, and of known ones for the ratchet.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::io::Write;

use camino::Utf8Path;
use serde::{Deserialize, Serialize};

use crate::error::Context;
use crate::mutant::{Id, Mutant};
use crate::source::read_text;
use crate::store::Results;
use crate::verdict::Status;
use crate::{Error, Result};

pub const FILE_NAME: &str = "mutengine-accepted.toml";
const VERSION: i64 = 1;
const HEADER: &str = "# Survivors that are accepted as harmless, or known to `--ratchet`. `mutengine accept` writes this.\n";

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Accepted {
    version: i64,
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    accepted: BTreeSet<Entry>,
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    known: BTreeSet<Entry>,
}

/// Only the id identifies the mutant. The rest is for whoever reviews the file.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Entry {
    pub file: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    function: String,
    pub id: String,
    pub operator: String,
    original: String,
    replacement: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    reason: String,
}

impl Entry {
    fn new(mutant: &Mutant, reason: &str) -> Entry {
        let brief = |text: &str| {
            text.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(80).collect()
        };
        Entry {
            file: mutant.source.path.to_string(),
            function: mutant.function.as_deref().unwrap_or_default().into(),
            id: mutant.id.to_string(),
            operator: mutant.operator.to_string(),
            original: brief(mutant.original()),
            replacement: brief(&mutant.replacement),
            reason: reason.into(),
        }
    }
}

impl Accepted {
    pub fn load(path: &Utf8Path) -> Result<Accepted> {
        if !path.exists() {
            return Ok(Accepted::default());
        }
        let refuse = |error: toml::de::Error| {
            Error::usage(
                format!("cannot read {path}: {error}"),
                "correct the file; a merge conflict is the usual cause",
            )
        };
        let table: toml::Table = read_text(path)?.parse().map_err(refuse)?;
        if let Some(version) = table
            .get("version")
            .and_then(toml::Value::as_integer)
            .filter(|version| *version > VERSION)
        {
            return Err(Error::usage(
                format!(
                    "{path} has format version {version}, from a newer mutengine; this one reads up to {VERSION}"
                ),
                "upgrade mutengine",
            ));
        }
        table.try_into().map_err(refuse)
    }

    pub fn save(mut self, path: &Utf8Path) -> Result<()> {
        self.version = VERSION;
        replace_file(
            path,
            (HEADER.to_owned() + &toml::to_string(&self).doing("write", path)?).as_bytes(),
        )
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.accepted.iter().chain(&self.known)
    }

    pub fn accept(&mut self, mutant: &Mutant, reason: &str) {
        let entry = Entry::new(mutant, reason);
        self.remove(|id| id == entry.id);
        self.accepted.insert(entry);
    }

    pub fn record_known(&mut self, mutant: &Mutant) {
        self.known.insert(Entry::new(mutant, ""));
    }

    pub fn remove(&mut self, is_unwanted: impl Fn(&str) -> bool) {
        self.accepted.retain(|entry| !is_unwanted(&entry.id));
        self.known.retain(|entry| !is_unwanted(&entry.id));
    }

    pub fn known(&self) -> HashSet<Id> {
        self.known.iter().filter_map(|entry| Id::parse(&entry.id)).collect()
    }

    /// Gives the accepted survivors their status. A declared bug cannot be accepted.
    pub fn apply(&self, results: &mut Results) {
        let reasons: HashMap<Id, &str> = self
            .accepted
            .iter()
            .filter_map(|entry| Some((Id::parse(&entry.id)?, entry.reason.as_str())))
            .collect();
        for row in results
            .rows
            .iter_mut()
            .filter(|row| row.verdict.status.missed() && row.mutant.bug.is_none())
        {
            if let Some(reason) = reasons.get(&row.mutant.id) {
                (row.verdict.status, row.verdict.reason) =
                    (Status::Accepted, Some((*reason).into()));
            }
        }
    }

    /// The entries that no longer stand for a survivor, and why.
    pub fn stale(&self, results: &Results) -> Vec<(&Entry, &'static str)> {
        let detected: HashSet<Id> = results
            .rows
            .iter()
            .filter(|row| row.verdict.status.detected())
            .map(|row| row.mutant.id)
            .collect();
        let why = |id: Id| {
            if detected.contains(&id) {
                Some("a test now detects it")
            } else {
                results.info.gone.contains(&id).then_some("its code has changed or gone")
            }
        };
        self.entries()
            .filter_map(|entry| {
                Some((entry, Id::parse(&entry.id).map_or(Some("that is not an id"), why)?))
            })
            .collect()
    }
}

/// Writes a file of the user's whole or not at all, keeping its permissions.
pub fn replace_file(path: &Utf8Path, bytes: &[u8]) -> Result<()> {
    let path = &path.canonicalize_utf8().unwrap_or_else(|_| path.to_owned());
    let write = || -> std::io::Result<()> {
        let mut file = tempfile::Builder::new()
            .prefix(".mutengine")
            .make_in(path.parent().unwrap_or(path), |name| std::fs::File::create_new(name))?;
        file.write_all(bytes)?;
        if let Ok(metadata) = path.metadata() {
            file.as_file().set_permissions(metadata.permissions())?;
        }
        file.as_file().sync_all()?;
        Ok(file.persist(path).map(drop)?)
    };
    write().doing("write", path)
}
