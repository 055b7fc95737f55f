//! Writes a run's mutants and verdicts to the store.

use std::collections::HashMap;
use std::sync::Arc;

use rusqlite::params;
use serde::Serialize;

use super::{RunInfo, Store};
use crate::Result;
use crate::error::Context;
use crate::mutant::{Id, Mutant, digest};
use crate::verdict::Verdict;

pub enum Change {
    Judged(Id, Box<Verdict>),
    /// The stored verdict holds, under this stamp.
    Reused(Id, u64),
    Withdrawn(Id),
}

impl Store {
    /// Makes these the listed mutants, all pending. `whole` says that no others are of use any more.
    pub fn begin<'m>(
        &self,
        mutants: impl IntoIterator<Item = &'m Mutant>,
        info: &RunInfo,
        whole: bool,
    ) -> Result<()> {
        let transaction = self.checked(self.connection.unchecked_transaction())?;
        self.checked(self.list(mutants, whole))?;
        self.set_info(info)?;
        self.checked(transaction.commit())
    }

    fn list<'m>(
        &self,
        mutants: impl IntoIterator<Item = &'m Mutant>,
        whole: bool,
    ) -> rusqlite::Result<()> {
        let connection = &self.connection;
        connection.execute("UPDATE mutants SET listed = 0 WHERE listed", [])?;
        let mut add_source =
            connection.prepare("INSERT OR IGNORE INTO sources VALUES (?, ?, ?, ?, ?)")?;
        let mut add = connection.prepare(
            "INSERT INTO mutants (id, project, source, start, end, replacement, operator, function, bug, listed, stale)
             VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, 1, 1)
             ON CONFLICT DO UPDATE SET project = ?2, source = ?3, start = ?4, end = ?5, bug = ?9, listed = 1, stale = 1,
                 stamp = iif(replacement = ?6, stamp, 0), replacement = ?6",
        )?;
        let mut hashes = HashMap::new();
        for mutant in mutants {
            let source = &mutant.source;
            let hash = match hashes.get(&Arc::as_ptr(source)) {
                Some(hash) => *hash,
                None => {
                    let bytes = source.bytes();
                    let hash = digest([source.path.as_str().as_bytes(), &bytes]) as i64;
                    add_source.execute(params![
                        hash,
                        source.path.as_str(),
                        source.language,
                        source.encoding(),
                        &*bytes
                    ])?;
                    hashes.insert(Arc::as_ptr(source), hash);
                    hash
                }
            };
            add.execute(params![
                mutant.id.to_string(),
                mutant.project,
                hash,
                mutant.range.start as u32,
                mutant.range.end as u32,
                mutant.replacement,
                mutant.operator,
                mutant.function,
                mutant.bug
            ])?;
        }
        if whole {
            connection.execute("DELETE FROM mutants WHERE NOT listed AND source NOT IN (SELECT source FROM mutants WHERE listed)", [])?;
        }
        connection.execute_batch(
            "DELETE FROM sources WHERE hash NOT IN (SELECT source FROM mutants);
             DELETE FROM lists WHERE hash NOT IN (SELECT killed_by FROM mutants WHERE killed_by NOTNULL
                 UNION SELECT tests FROM mutants WHERE tests NOTNULL UNION SELECT entered FROM mutants WHERE entered NOTNULL);",
        )
    }

    pub fn set_info(&self, info: &RunInfo) -> Result<()> {
        let text = serde_json::to_string(info).doing("write", &self.path)?;
        self.checked(
            self.connection.execute("INSERT OR REPLACE INTO meta VALUES ('run', ?)", [text]),
        )
        .map(drop)
    }

    /// Applies the changes in one transaction.
    pub fn apply(&self, changes: impl IntoIterator<Item = Change>) -> Result<()> {
        let transaction = self.checked(self.connection.unchecked_transaction())?;
        self.checked(changes.into_iter().try_for_each(|change| self.change(&change)))?;
        self.checked(transaction.commit())
    }

    fn change(&self, change: &Change) -> rusqlite::Result<()> {
        let run = |query: &str, values: &[&dyn rusqlite::ToSql]| {
            self.connection.prepare_cached(query)?.execute(values).map(drop)
        };
        match change {
            Change::Reused(id, stamp) => run(
                "UPDATE mutants SET stale = 0, reused = 1, stamp = ?2 WHERE id = ?1",
                params![id.to_string(), *stamp as i64],
            ),
            Change::Withdrawn(id) => {
                run("UPDATE mutants SET stale = 1, stamp = 0 WHERE id = ?", params![id.to_string()])
            }
            Change::Judged(id, verdict) => run(
                "UPDATE mutants SET stale = 0, status = ?2, reason = ?3, strategy = ?4,
                     fallback = ?5, killed_by = ?6, tests = ?7, output = ?8, seconds = ?9,
                     reused = ?10, stamp = ?11, narrow = ?12, entered = ?13 WHERE id = ?1",
                params![
                    id.to_string(),
                    verdict.status.name(),
                    verdict.reason,
                    verdict.strategy.map(|strategy| strategy.name()),
                    verdict.fallback,
                    self.share(&verdict.killed_by)?,
                    self.share(&verdict.tests)?,
                    verdict.output,
                    verdict.seconds,
                    verdict.reused,
                    verdict.basis.stamp as i64,
                    verdict.basis.narrow as i64,
                    self.share(&verdict.basis.entered)?,
                ],
            ),
        }
    }

    fn share(&self, items: &[impl Serialize]) -> rusqlite::Result<Option<i64>> {
        if items.is_empty() {
            return Ok(None);
        }
        let text = serde_json::to_string(items)
            .map_err(|error| rusqlite::Error::ToSqlConversionFailure(error.into()))?;
        let hash = digest([&text]) as i64;
        self.connection
            .prepare_cached("INSERT OR IGNORE INTO lists VALUES (?, ?)")?
            .execute(params![hash, text])?;
        Ok(Some(hash))
    }
}
