//! The store: one versioned SQLite file, written as verdicts arrive and readable meanwhile.

mod merge;
mod read;
mod write;

use std::collections::BTreeSet;
use std::fs::File;
use std::sync::Arc;
use std::time::Duration;

use camino::{Utf8Path, Utf8PathBuf};
use rusqlite::{Connection, OpenFlags};
use rusqlite_migration::{M, Migrations};
use serde::{Deserialize, Serialize};

use crate::error::Context;
use crate::mutant::{Id, Mutant};
use crate::tree::STATE_FOLDER;
use crate::verdict::{Status, Summary, Verdict};
use crate::{Error, Result};

pub use merge::merge;
pub use write::Change;

/// A released step is never edited. A new format is a new step at the end.
const MIGRATIONS: [&str; 1] = [include_str!("schema-1.sql")];
/// "MUTE", in the file's header.
const APPLICATION_ID: i32 = 0x4d55_5445;

/// What the latest run was.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct RunInfo {
    /// Its flags, by the names of the config's keys.
    pub flags: toml::Table,
    /// A hash of the mutants of all shards, the code and the settings.
    pub identity: u64,
    /// How many shards there are, and which of them are here.
    pub shards: Option<(usize, BTreeSet<usize>)>,
    pub out_of_budget: bool,
    /// Why a project has no verdicts.
    pub failures: Vec<String>,
    pub full_matrix: bool,
    /// Every test, where the matrix is known.
    pub tests: BTreeSet<Arc<str>>,
    /// Entries of the accepted file whose mutant no longer exists.
    pub gone: BTreeSet<Id>,
    /// What each project calls itself in its marker file.
    pub modules: std::collections::BTreeMap<String, String>,
    pub seconds: f64,
}

#[derive(Clone, Debug)]
pub struct Row {
    pub mutant: Mutant,
    pub verdict: Verdict,
}

/// All that a report needs.
#[derive(Debug, Default)]
pub struct Results {
    pub info: RunInfo,
    /// In [`Mutant::order`].
    pub rows: Vec<Row>,
}

impl Results {
    pub fn summary(&self) -> Summary {
        Summary::of(self.rows.iter().map(|row| &row.verdict))
    }

    /// Why the results are incomplete. Empty if they are complete.
    pub fn gaps(&self) -> Vec<String> {
        let summary = self.summary();
        let mut gaps = self.info.failures.clone();
        if let Some((count, present)) =
            self.info.shards.as_ref().filter(|(count, present)| present.len() < *count)
        {
            let missing: Vec<String> = (1..=*count)
                .filter(|index| !present.contains(index))
                .take(20)
                .map(|index| format!("{index}/{count}"))
                .collect();
            gaps.push(format!("shard {} is missing", missing.join(", ")));
        }
        if summary.error > 0 {
            let reason = self
                .rows
                .iter()
                .find(|row| row.verdict.status == Status::Error)
                .and_then(|row| row.verdict.reason.as_deref());
            gaps.push(format!(
                "{} of the mutants ended in an error: {}",
                summary.error,
                reason.unwrap_or_default()
            ));
        }
        if summary.pending > 0 {
            let why = if self.info.out_of_budget {
                "were left when the budget ran out"
            } else {
                "are not judged yet"
            };
            gaps.push(format!("{} of {} mutants {why}", summary.pending, summary.total));
        }
        gaps
    }

    /// Whether more is missing than a budget has left over.
    pub fn is_hollow(&self) -> bool {
        self.gaps().len() > usize::from(self.info.out_of_budget && self.summary().pending > 0)
    }

    pub fn find(&self, prefix: &str) -> Result<&Row> {
        let id = crate::mutant::resolve(prefix, self.rows.iter().map(|row| row.mutant.id))?;
        self.rows
            .iter()
            .find(|row| row.mutant.id == id)
            .ok_or_else(|| Error::internal("a resolved id has no row"))
    }
}

fn unwritable(error: Error) -> Error {
    error.with_fix("give another place with `--db FILE`")
}

/// Makes a folder for our files. Our own one ignores itself in git.
pub fn make_folder(folder: &Utf8Path) -> Result<()> {
    std::fs::create_dir_all(folder).doing("make", folder)?;
    if folder.file_name() == Some(STATE_FOLDER) {
        std::fs::write(folder.join(".gitignore"), "*\n").doing("write in", folder)?;
    }
    Ok(())
}

/// SQLite's own locks are of another kind, so the two do not meet. The handle must outlive the
/// connection, since closing any handle of a file drops the process's SQLite locks on it.
fn lock(path: &Utf8Path) -> Result<File> {
    let file = File::options()
        .append(true)
        .create(true)
        .open(path)
        .doing("write", path)
        .map_err(unwritable)?;
    if matches!(file.try_lock(), Err(std::fs::TryLockError::WouldBlock)) {
        return Err(Error::usage(
            format!("another run is using the store {path}"),
            "wait for it, watch it with `mutengine report`, or give this run its own `--db FILE`",
        ));
    }
    Ok(file)
}

/// Removes a store that no run is using. Returns whether there was one. A file outside our own
/// folder is removed only if it is a store.
pub fn remove(path: &Utf8Path) -> Result<bool> {
    if !path.is_file() {
        return Ok(false);
    }
    let _held = lock(path)?;
    if path.parent().and_then(Utf8Path::file_name) != Some(STATE_FOLDER) {
        Store::connect(path, None)?;
    }
    ["", "-wal", "-shm"]
        .iter()
        .try_for_each(|ending| crate::copy::remove(format!("{path}{ending}").as_ref()))
        .doing("remove", path)?;
    // Our own folder goes too, once it holds nothing else.
    if let Some(folder) = path.parent().filter(|folder| {
        folder.ends_with(STATE_FOLDER) && folder.read_dir().is_ok_and(|items| items.count() == 1)
    }) {
        let _ = std::fs::remove_file(folder.join(".gitignore"))
            .and_then(|()| std::fs::remove_dir(folder));
    }
    Ok(true)
}

pub struct Store {
    connection: Connection,
    path: Utf8PathBuf,
    _lock: Option<File>,
}

impl Store {
    /// Opens the store for the one run that may write it.
    pub fn create(path: &Utf8Path) -> Result<Store> {
        make_folder(path.parent().unwrap_or(path)).map_err(unwritable)?;
        let lock = lock(path)?;
        let mut store = Store::connect(path, Some(lock))?;
        store.migrate()?;
        Ok(store)
    }

    pub fn open(path: &Utf8Path) -> Result<Store> {
        let nothing = || {
            Error::usage(
                format!("there are no results in {path}"),
                "run `mutengine run` first, or name the store with `--db FILE`",
            )
        };
        if !path.is_file() {
            return Err(nothing());
        }
        let mut store = Store::connect(path, None)?;
        match store.version()? {
            0 => return Err(nothing()),
            version if version < MIGRATIONS.len() => store.migrate()?,
            _ => {}
        }
        if store.info()?.is_none() { Err(nothing()) } else { Ok(store) }
    }

    fn connect(path: &Utf8Path, lock: Option<File>) -> Result<Store> {
        let connection = Connection::open_with_flags(
            path,
            OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX,
        )
        .doing("open", path)?;
        let store = Store { connection, path: path.to_owned(), _lock: lock };
        store.checked(store.connection.busy_timeout(Duration::from_secs(30)))?;
        let (version, application, tables): (usize, i32, i64) = (
            store.version()?,
            store.ask("PRAGMA application_id")?,
            store.ask("SELECT count(*) FROM sqlite_schema")?,
        );
        if application != APPLICATION_ID && tables > 0 {
            return Err(store.damaged("it is another program's database"));
        }
        if version > MIGRATIONS.len() {
            return Err(Error::usage(
                format!(
                    "the store {path} has format version {version}, from a newer mutengine; this one reads up to {}",
                    MIGRATIONS.len()
                ),
                "upgrade mutengine, or use another store with `--db FILE`",
            ));
        }
        match store.ask::<String>("PRAGMA quick_check(1)")? {
            verdict if verdict == "ok" => Ok(store),
            verdict => Err(store.damaged(&verdict)),
        }
    }

    fn migrate(&mut self) -> Result<()> {
        self.checked(self.connection.execute_batch(&format!("PRAGMA application_id = {APPLICATION_ID}; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;")))?;
        Migrations::from_iter(MIGRATIONS.map(M::up))
            .to_latest(&mut self.connection)
            .doing("set up", &self.path)
    }

    fn version(&self) -> Result<usize> {
        self.ask::<u32>("PRAGMA user_version").map(|version| version as usize)
    }

    fn ask<T: rusqlite::types::FromSql>(&self, query: &str) -> Result<T> {
        self.checked(self.connection.query_row(query, [], |row| row.get(0)))
    }

    fn damaged(&self, cause: &str) -> Error {
        Error::usage(
            format!(
                "the store {} is damaged or not a store, and was left as it is: {cause}",
                self.path
            ),
            "move it away, or use another store with `--db FILE`",
        )
    }

    fn checked<T>(&self, result: rusqlite::Result<T>) -> Result<T> {
        use rusqlite::ErrorCode::{DatabaseCorrupt, NotADatabase};
        result.map_err(|error| match error.sqlite_error_code() {
            Some(DatabaseCorrupt | NotADatabase) | None => self.damaged(&error.to_string()),
            Some(_) => Error::internal(format!("cannot use the store {}: {error}", self.path))
                .with_fix("check the disk's free space and the file's permissions"),
        })
    }
}
