//! A slot: the place where one worker runs tests.

use std::collections::HashSet;
use std::ffi::OsString;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use camino::{Utf8Path, Utf8PathBuf};
use parking_lot::Mutex;

use crate::Result;
use crate::copy::{self, WorkingCopy};
use crate::error::Context;
use crate::project::Project;
use crate::tree::Tree;

/// One worker's copy, with its temp and build folders.
pub struct Slot {
    pub number: usize,
    /// For the harness's own files.
    pub home: Utf8PathBuf,
    /// The copy of the root.
    pub root: Utf8PathBuf,
    /// The copy of the project's folder.
    pub folder: Utf8PathBuf,
    /// How often one of the copy's files had to be mended.
    pub damage: AtomicU64,
    copy: Mutex<WorkingCopy>,
    adopted_temp: Mutex<HashSet<OsString>>,
}

impl Slot {
    pub(super) fn new(
        tree: &Arc<Tree>,
        project: &Project,
        home: Utf8PathBuf,
        number: usize,
    ) -> Slot {
        let copy = WorkingCopy::new(tree.clone(), project.language.clone(), &home);
        let folder = crate::tree::normalise(&copy.root.join(&project.path));
        Slot {
            number,
            home,
            root: copy.root.clone(),
            folder,
            damage: AtomicU64::new(0),
            copy: Mutex::new(copy),
            adopted_temp: Mutex::default(),
        }
    }

    pub fn board(&self) -> Utf8PathBuf {
        self.home.join("board")
    }

    pub fn temp(&self) -> Utf8PathBuf {
        self.home.join("tmp")
    }

    /// Undoes whatever tests did to the copy and the temp folder.
    pub fn clean(&self) -> Result<()> {
        let mut copy = self.copy.lock();
        if copy.sync()? {
            self.damage.fetch_add(1, Ordering::Relaxed);
        }
        let (temp, adopted) = (self.temp(), self.adopted_temp.lock());
        match temp.read_dir() {
            Ok(listing) => listing
                .flatten()
                .filter(|item| !adopted.contains(&item.file_name()))
                .for_each(|item| drop(Utf8Path::from_path(&item.path()).map(copy::remove))),
            Err(_) => std::fs::create_dir_all(&temp).doing("make", &temp)?,
        }
        Ok(())
    }

    pub fn put(&self, files: impl IntoIterator<Item = (Utf8PathBuf, Arc<[u8]>)>) -> Result<()> {
        self.copy.lock().put(files)
    }

    pub(super) fn renew_sources(&self) -> Result<()> {
        self.copy.lock().renew_sources()
    }

    /// Keeps what a build, or a server that has just started, has made so far.
    pub fn adopt(&self) {
        self.copy.lock().adopt();
        self.adopted_temp.lock().extend(
            self.temp().read_dir().into_iter().flatten().flatten().map(|item| item.file_name()),
        );
    }

    /// Runs `work` with these files changed, and then puts the originals back.
    pub fn with_files<T>(
        &self,
        files: &[(&crate::source::Source, String)],
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        self.put(
            files.iter().map(|(source, text)| (source.path.clone(), source.encode(text).into())),
        )?;
        let result = work();
        self.put(files.iter().map(|(source, _)| (source.path.clone(), source.bytes().into())))?;
        result
    }
}
