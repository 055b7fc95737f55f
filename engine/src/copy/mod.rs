//! A private copy of the user's tree, put right again after every mutant.

mod folders;

use std::collections::{HashMap, HashSet};
use std::fs;
use std::io;
use std::sync::Arc;

use camino::{Utf8Path, Utf8PathBuf};

use crate::Result;
use crate::error::Context;
use crate::language::{Language, fill};
use crate::mutant::digest;
use crate::platform::{self, Identity, Watch};
use crate::tree::{Entry, Tree, normalise};

pub use folders::{duplicate, remove};

pub struct WorkingCopy {
    tree: Arc<Tree>,
    language: Arc<Language>,
    home: Utf8PathBuf,
    pub root: Utf8PathBuf,
    /// For each file: the hash of what we wrote, and its identity just after.
    written: HashMap<Utf8PathBuf, (u64, Identity)>,
    /// Files that are meant to differ from the tree's.
    overlay: HashMap<Utf8PathBuf, (u64, Arc<[u8]>)>,
    /// What a build or a server has made and still needs.
    adopted: HashSet<Utf8PathBuf>,
    /// `None` until the first sync.
    watch: Option<Watch>,
}

impl WorkingCopy {
    /// The copy keeps the tree's whole path below `home`, so that `../sibling` has a place too.
    pub fn new(tree: Arc<Tree>, language: Arc<Language>, home: &Utf8Path) -> WorkingCopy {
        let root = home.join("tree").join(tree.root.strip_prefix("/").unwrap_or(&tree.root));
        WorkingCopy {
            tree,
            language,
            home: home.to_owned(),
            root,
            written: HashMap::new(),
            overlay: HashMap::new(),
            adopted: HashSet::new(),
            watch: None,
        }
    }

    /// Makes the copy what it should be. Returns whether one of the tree's own files had to be mended.
    pub fn sync(&mut self) -> Result<bool> {
        let first = self.watch.is_none();
        if self.watch.as_ref().is_some_and(|watch| !watch.changed()) {
            return Ok(false);
        }
        if first {
            self.written = fs::read(self.home.join("written.json"))
                .ok()
                .and_then(|bytes| serde_json::from_slice(&bytes).ok())
                .unwrap_or_default();
        }
        let is_new = first && !self.root.exists();
        self.make_folder(&self.root).doing("make", &self.root)?;
        for extra in self.extras() {
            remove(&self.root.join(&extra)).doing("remove", &extra)?;
            self.drop_derived(&extra);
        }
        let mut watch = self.watch.take().unwrap_or_else(Watch::start);
        watch.add(&self.root);
        let mut mended = false;
        for (path, entry) in &self.tree.clone().entries {
            mended |= self
                .place(path, entry, is_new)
                .doing("copy", format_args!("{path} to {}", self.root))?;
            if matches!(entry, Entry::Folder) {
                watch.add(&self.root.join(path));
            }
        }
        for path in self
            .overlay
            .keys()
            .filter(|path| !self.tree.entries.contains_key(*path))
            .cloned()
            .collect::<Vec<_>>()
        {
            mended |= self.write(&path, false).doing("write", &path)?;
        }
        self.link_siblings();
        watch.changed();
        self.watch = Some(watch);
        Ok(mended && !first)
    }

    /// Writes these files, and keeps them so until they are put again.
    pub fn put(&mut self, files: impl IntoIterator<Item = (Utf8PathBuf, Arc<[u8]>)>) -> Result<()> {
        let mut paths = Vec::new();
        for (path, bytes) in files {
            let executable = matches!(self.tree.entries.get(&path), Some(Entry::File { identity, .. }) if identity.executable);
            self.overlay
                .insert(path.clone(), (digest([&bytes[..], &[u8::from(executable)]]), bytes));
            paths.push(path);
        }
        // First, since a test may have left a link where a folder should be.
        self.sync()?;
        for path in paths {
            self.write(&path, false).doing("write", self.root.join(&path))?;
        }
        self.watch.as_ref().map(Watch::changed);
        Ok(())
    }

    /// Writes every file of the language again, so that all that was built from them is stale.
    pub fn renew_sources(&mut self) -> Result<()> {
        self.sync()?;
        for path in self
            .tree
            .clone()
            .files()
            .filter(|path| self.language.grammar_of(path).is_some())
            .collect::<Vec<_>>()
        {
            self.written.remove(path);
            self.write(path, false).doing("write", path)?;
        }
        self.watch.as_ref().map(Watch::changed);
        Ok(())
    }

    /// Accepts the copy as it is now, with whatever a build has added or changed.
    pub fn adopt(&mut self) {
        let extras = self.extras();
        self.adopted.extend(extras);
        let changed = self.written.iter().filter(|(path, (_, identity))| {
            Identity::at(&self.root.join(path)).is_some_and(|now| now != *identity)
        });
        self.adopted.extend(
            changed.map(|(path, _)| path.clone()).filter(|path| !self.overlay.contains_key(path)),
        );
    }

    fn extras(&self) -> Vec<Utf8PathBuf> {
        let mut extras = Vec::new();
        let mut folders = vec![Utf8PathBuf::new()];
        while let Some(folder) = folders.pop() {
            for item in self.root.join(&folder).read_dir_utf8().into_iter().flatten().flatten() {
                let path = folder.join(item.file_name());
                match self.tree.entries.get(&path) {
                    Some(Entry::Folder) if item.file_type().is_ok_and(|kind| kind.is_dir()) => {
                        folders.push(path)
                    }
                    Some(_) => {}
                    None if self.overlay.contains_key(&path)
                        || self.adopted.contains(&path)
                        || self.tree.is_output(&self.root, &path) => {}
                    None => extras.push(path),
                }
            }
        }
        extras
    }

    fn make_folder(&self, path: &Utf8Path) -> io::Result<bool> {
        if let Some(metadata) = path.symlink_metadata().ok().filter(fs::Metadata::is_dir) {
            platform::unlock_folder(path, &metadata);
            return Ok(false);
        }
        remove(path)?;
        fs::create_dir_all(path).map(|()| true)
    }

    /// Returns whether anything had to be done.
    fn place(&mut self, path: &Utf8Path, entry: &Entry, keep_time: bool) -> io::Result<bool> {
        let (own, original) = (self.root.join(path), self.tree.root.join(path));
        let target = match entry {
            Entry::Folder => return self.make_folder(&own),
            Entry::File { .. } => return self.write(path, keep_time),
            Entry::Objects => {
                self.make_folder(&own)?;
                self.make_folder(&own.join("info"))?;
                return fs::write(own.join("info/alternates"), format!("{original}\n"))
                    .map(|()| false);
            }
            Entry::Borrowed => original,
            Entry::Link(target) => {
                let resolved =
                    normalise(&original.parent().unwrap_or(&self.tree.root).join(target));
                match resolved.strip_prefix(&self.tree.root) {
                    Ok(inside) if target.is_absolute() => self.root.join(inside),
                    Ok(_) => target.clone(),
                    Err(_) => resolved,
                }
            }
        };
        if own.read_link_utf8().is_ok_and(|present| present == target) {
            return Ok(false);
        }
        remove(&own)?;
        platform::symlink(&target, &own).map(|()| true)
    }

    fn write(&mut self, path: &Utf8Path, keep_time: bool) -> io::Result<bool> {
        let own = self.root.join(path);
        let overlay = self.overlay.get(path);
        let mut wanted = overlay.map_or_else(|| self.tree.hash(path), |(hash, _)| *hash);
        let present = Identity::at(&own);
        if present.is_some_and(|now| {
            self.written.get(path) == Some(&(wanted, now))
                || overlay.is_none() && self.adopted.contains(path)
        }) {
            return Ok(false);
        }
        remove(&own)?;
        let original = self.tree.locate(path);
        if let Some((_, bytes)) = overlay {
            fs::write(&own, bytes)?;
            if let Ok(metadata) = original.metadata() {
                fs::set_permissions(&own, metadata.permissions())?;
            }
        } else {
            match reflink_copy::reflink_or_copy(&original, &own) {
                // The file has gone since it was listed, or is not ours to read.
                Err(_) if fs::File::open(&original).is_err() => return Ok(false),
                other => other?,
            };
            if !matches!(self.tree.entries.get(path), Some(Entry::File { identity, .. }) if Identity::at(&original) == Some(*identity))
            {
                wanted = 0;
            }
            // Later writes must look new to build tools; the first keeps the order of times for `make`.
            if keep_time {
                fs::File::open(&own)?.set_modified(original.metadata()?.modified()?)?;
            }
        }
        self.drop_derived(path);
        self.written
            .extend(Identity::at(&own).map(|identity| (path.to_owned(), (wanted, identity))));
        Ok(true)
    }

    /// Removes bytecode that is trusted by size and whole seconds, which two mutants can share.
    fn drop_derived(&self, path: &Utf8Path) {
        let Some(stale) = self
            .language
            .description
            .stale
            .as_ref()
            .filter(|_| self.language.grammar_of(path).is_some())
        else {
            return;
        };
        let prefix = self
            .root
            .join(path)
            .with_file_name(fill(stale, |name| path.file_stem().filter(|_| name == "stem")));
        let listing =
            prefix.parent().into_iter().flat_map(Utf8Path::read_dir_utf8).flatten().flatten();
        listing
            .filter(|item| item.path().as_str().starts_with(prefix.as_str()))
            .for_each(|item| drop(fs::remove_file(item.path())));
    }

    /// Links the folders outside the tree that its manifests name by a relative path.
    fn link_siblings(&self) {
        let is_manifest = |path: &&Utf8Path| {
            self.language.description.markers.iter().any(|marker| path.file_name() == Some(marker))
        };
        for manifest in self.tree.visible_files().filter(is_manifest) {
            let text = self.tree.text(manifest);
            for relative in text
                .split(|c: char| c.is_whitespace() || "\"'<>=:,()".contains(c))
                .filter(|word| word.starts_with(".."))
            {
                let (original, own) = (
                    normalise(&self.tree.root.join(manifest).with_file_name(relative)),
                    normalise(&self.root.join(manifest).with_file_name(relative)),
                );
                let through_link = own
                    .ancestors()
                    .take_while(|folder| *folder != self.home)
                    .any(Utf8Path::is_symlink);
                if !original.starts_with(&self.tree.root)
                    && original.exists()
                    && own.starts_with(self.home.join("tree"))
                    && !through_link
                {
                    let _ = own.parent().map(fs::create_dir_all);
                    let _ = platform::symlink(&original, &own);
                }
            }
        }
    }
}

impl Drop for WorkingCopy {
    /// Without this note the next run copies everything again, which is only slower.
    fn drop(&mut self) {
        if self.watch.is_some()
            && let Ok(bytes) = serde_json::to_vec(&self.written)
        {
            let _ = fs::write(self.home.join("written.json"), bytes);
        }
    }
}
