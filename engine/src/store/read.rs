//! Reads results, and earlier verdicts, from the store.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use camino::Utf8PathBuf;
use rusqlite::OptionalExtension;
use serde::de::DeserializeOwned;

use super::{Results, Row, RunInfo, Store};
use crate::Result;
use crate::mutant::{Id, Mutant};
use crate::source::Source;
use crate::verdict::{Basis, Status, Strategy, Tests, Verdict};

const VERDICT: &str =
    "status, reason, strategy, fallback, killed_by, tests, seconds, reused, stamp, narrow, entered";

/// Reads each shared text and list once.
struct Reader<'s> {
    store: &'s Store,
    texts: HashSet<Arc<str>>,
    tests: HashMap<i64, Tests>,
    functions: HashMap<i64, Arc<[u32]>>,
}

fn invalid(what: &str) -> rusqlite::Error {
    rusqlite::Error::InvalidParameterName(format!("a mutant has a bad {what}"))
}

impl Reader<'_> {
    fn new(store: &Store) -> Reader<'_> {
        Reader { store, texts: HashSet::new(), tests: HashMap::new(), functions: HashMap::new() }
    }

    fn intern(&mut self, text: &str) -> Arc<str> {
        self.texts.get(text).cloned().unwrap_or_else(|| {
            let text: Arc<str> = text.into();
            self.texts.insert(text.clone());
            text
        })
    }

    fn text(
        &mut self,
        row: &rusqlite::Row<'_>,
        column: usize,
    ) -> rusqlite::Result<Option<Arc<str>>> {
        Ok(row.get_ref(column)?.as_str_or_null()?.map(|text| self.intern(text)))
    }

    fn list<T: DeserializeOwned>(&self, hash: i64) -> rusqlite::Result<Vec<T>> {
        let items: String = self
            .store
            .connection
            .prepare_cached("SELECT items FROM lists WHERE hash = ?")?
            .query_row([hash], |row| row.get(0))?;
        serde_json::from_str(&items).map_err(|_| invalid("list"))
    }

    fn tests(&mut self, hash: Option<i64>) -> rusqlite::Result<Tests> {
        let Some(hash) = hash else { return Ok(Tests::default()) };
        if !self.tests.contains_key(&hash) {
            let names = self.list::<String>(hash)?.iter().map(|name| self.intern(name)).collect();
            self.tests.insert(hash, names);
        }
        Ok(self.tests[&hash].clone())
    }

    fn functions(&mut self, hash: Option<i64>) -> rusqlite::Result<Arc<[u32]>> {
        let Some(hash) = hash else { return Ok(Arc::default()) };
        if !self.functions.contains_key(&hash) {
            self.functions.insert(hash, self.list(hash)?.into());
        }
        Ok(self.functions[&hash].clone())
    }

    /// From a row that starts with the columns of [`VERDICT`].
    fn verdict(&mut self, row: &rusqlite::Row<'_>) -> rusqlite::Result<Verdict> {
        let (status, strategy) = (row.get_ref(0)?.as_str()?, row.get_ref(2)?.as_str_or_null()?);
        Ok(Verdict {
            status: Status::ALL
                .into_iter()
                .find(|own| own.name() == status)
                .ok_or_else(|| invalid("status"))?,
            reason: self.text(row, 1)?,
            strategy: [Strategy::Fast, Strategy::Plain]
                .into_iter()
                .find(|own| Some(own.name()) == strategy),
            fallback: self.text(row, 3)?,
            killed_by: self.tests(row.get(4)?)?,
            tests: self.tests(row.get(5)?)?,
            output: Box::default(),
            seconds: row.get(6)?,
            reused: row.get(7)?,
            basis: Basis {
                stamp: row.get::<_, i64>(8)? as u64,
                narrow: row.get::<_, i64>(9)? as u64,
                entered: self.functions(row.get(10)?)?,
            },
        })
    }
}

fn id(row: &rusqlite::Row<'_>, column: usize) -> rusqlite::Result<Id> {
    Id::parse(row.get_ref(column)?.as_str()?).ok_or_else(|| invalid("id"))
}

impl Store {
    pub fn info(&self) -> Result<Option<RunInfo>> {
        let text: Option<String> = self.checked(
            self.connection
                .query_row("SELECT value FROM meta WHERE key = 'run'", [], |row| row.get(0))
                .optional(),
        )?;
        text.map(|text| {
            serde_json::from_str(&text).map_err(|error| self.damaged(&error.to_string()))
        })
        .transpose()
    }

    /// The latest run's mutants, without their output.
    pub fn results(&self) -> Result<Results> {
        // One snapshot, since a run may be writing.
        let _snapshot = self.checked(self.connection.unchecked_transaction())?;
        let mut rows = self.checked(self.rows())?;
        rows.sort_unstable_by(|a, b| a.mutant.order().cmp(&b.mutant.order()));
        Ok(Results { info: self.info()?.unwrap_or_default(), rows })
    }

    fn rows(&self) -> rusqlite::Result<Vec<Row>> {
        let mut statement = self.connection.prepare("SELECT hash, path, language, encoding, content FROM sources WHERE hash IN (SELECT source FROM mutants WHERE listed)")?;
        let source = |row: &rusqlite::Row<'_>| {
            Ok((
                row.get(0)?,
                Arc::new(Source::decode(
                    row.get::<_, String>(1)?.into(),
                    row.get_ref(2)?.as_str()?,
                    row.get_ref(4)?.as_blob()?,
                    Some(row.get_ref(3)?.as_str()?),
                )),
            ))
        };
        let sources: HashMap<i64, Arc<Source>> =
            statement.query_map([], source)?.collect::<rusqlite::Result<_>>()?;
        let mut reader = Reader::new(self);
        let mut statement = self.connection.prepare(&format!("SELECT {VERDICT}, stale, id, project, source, start, end, replacement, operator, function, bug FROM mutants WHERE listed"))?;
        let rows = statement.query_map([], |row| {
            let verdict = if row.get(11)? { Verdict::default() } else { reader.verdict(row)? };
            let range = row.get::<_, u32>(15)? as usize..row.get::<_, u32>(16)? as usize;
            let source = sources
                .get(&row.get(14)?)
                .filter(|source| source.text.get(range.clone()).is_some())
                .ok_or_else(|| invalid("source"))?;
            let mutant = Mutant {
                id: id(row, 12)?,
                project: reader.text(row, 13)?.unwrap_or_default(),
                source: source.clone(),
                range,
                replacement: row.get_ref(17)?.as_str()?.into(),
                operator: reader.text(row, 18)?.unwrap_or_default(),
                function: reader.text(row, 19)?,
                bug: reader.text(row, 20)?,
                skip: None,
            };
            Ok(Row { mutant, verdict })
        });
        rows?.collect()
    }

    /// Every verdict that was reached by running something, in this run or an earlier one.
    pub fn earlier(&self) -> Result<HashMap<Id, Verdict>> {
        let mut reader = Reader::new(self);
        let mut statement = self.checked(
            self.connection.prepare(&format!("SELECT {VERDICT}, id FROM mutants WHERE stamp != 0")),
        )?;
        self.checked(
            statement
                .query_map([], |row| Ok((id(row, 11)?, reader.verdict(row)?)))
                .and_then(Iterator::collect),
        )
    }

    /// The mutants, with their files, that a test picked by `is_wanted` reaches.
    pub fn reached_by(
        &self,
        mut is_wanted: impl FnMut(&str) -> bool,
    ) -> Result<HashMap<Id, Utf8PathBuf>> {
        let (mut reader, mut wanted, mut found) =
            (Reader::new(self), HashMap::new(), HashMap::new());
        let mut statement = self.checked(self.connection.prepare(
            "SELECT id, path, tests, killed_by FROM mutants JOIN sources ON hash = source",
        ))?;
        let visits = statement.query_map([], |row| {
            for hash in [row.get::<_, Option<i64>>(2)?, row.get(3)?] {
                let names = reader.tests(hash)?;
                if *wanted.entry(hash).or_insert_with(|| names.iter().any(|name| is_wanted(name))) {
                    found.insert(id(row, 0)?, row.get::<_, String>(1)?.into());
                }
            }
            Ok(())
        });
        self.checked(visits.and_then(|mut visits| visits.try_for_each(|visit| visit)))?;
        Ok(found)
    }

    /// The end of what the tests or the compiler printed for a mutant.
    pub fn output(&self, id: Id) -> Result<String> {
        self.checked(
            self.connection
                .query_row(
                    "SELECT output FROM mutants WHERE id = ? AND NOT stale",
                    [id.to_string()],
                    |row| row.get(0),
                )
                .optional(),
        )
        .map(Option::unwrap_or_default)
    }
}
