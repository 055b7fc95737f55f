//! Lists the user's tree once: what is copied, what is linked, and what is left behind.

use std::collections::{BTreeMap, HashSet};
use std::fs::Metadata;
use std::sync::{Arc, OnceLock};

use camino::{Utf8Component, Utf8Path, Utf8PathBuf};

use crate::Result;
use crate::error::Context;
use crate::language::Language;
use crate::mutant::digest;
use crate::platform::{self, Identity};

/// The folder that holds the store.
pub const STATE_FOLDER: &str = ".mutengine";

#[derive(Debug)]
pub enum Entry {
    Folder,
    File {
        size: u64,
        identity: Identity,
        hash: OnceLock<u64>,
    },
    /// A symbolic link, with its target as it is written.
    Link(Utf8PathBuf),
    /// Installed packages, too many to copy. A copy links to the original.
    Borrowed,
    /// A repository's object store, which a copy reads through an `alternates` file.
    Objects,
}

pub struct Tree {
    pub root: Utf8PathBuf,
    /// The folder whose files are read: the root, or an export of the git index.
    pub content: Utf8PathBuf,
    pub entries: BTreeMap<Utf8PathBuf, Entry>,
    /// Files that git ignores, or in hidden folders. They are copied, but not mutated.
    hidden: HashSet<Utf8PathBuf>,
    languages: Vec<Arc<Language>>,
}

impl Tree {
    /// `ours` are the absolute paths of the store, the cache and the reports, which are left out.
    pub fn read(
        root: &Utf8Path,
        languages: &[Arc<Language>],
        ours: &[Utf8PathBuf],
    ) -> Result<Tree> {
        let mut tree = Tree {
            root: root.to_owned(),
            content: root.to_owned(),
            entries: BTreeMap::new(),
            hidden: HashSet::new(),
            languages: languages.to_vec(),
        };
        let streams = platform::own_streams();
        let mut folders = vec![Utf8PathBuf::new()];
        while let Some(folder) = folders.pop() {
            // A folder that we may not read is one that the tests may not read either.
            let Ok(listing) = root.join(&folder).read_dir_utf8() else { continue };
            for item in listing.flatten() {
                let path = folder.join(item.file_name());
                let Ok(metadata) = item.metadata() else { continue };
                let is_ours = ours.iter().any(|own| {
                    item.path()
                        .as_str()
                        .strip_prefix(own.as_str())
                        .is_some_and(|rest| ["", "-wal", "-shm", "-journal"].contains(&rest))
                });
                if is_ours
                    || streams.contains(&platform::inode(&metadata))
                    || metadata.is_dir() && tree.is_output(root, &path)
                {
                    continue;
                }
                if let Some(entry) = tree.classify(&path, &metadata)? {
                    if matches!(entry, Entry::Folder) {
                        folders.push(path.clone());
                    }
                    tree.entries.insert(path, entry);
                }
            }
        }
        let walk = ignore::WalkBuilder::new(root)
            .require_git(false)
            .parents(false)
            .git_global(false)
            .build();
        let visible: HashSet<_> = walk.flatten().map(ignore::DirEntry::into_path).collect();
        tree.hidden = tree
            .files()
            .filter(|path| !visible.contains(root.join(path).as_std_path()))
            .map(Utf8Path::to_owned)
            .collect();
        Ok(tree)
    }

    fn classify(&self, path: &Utf8Path, metadata: &Metadata) -> Result<Option<Entry>> {
        let full = self.root.join(path);
        let is_linked = |folder: Option<&Utf8Path>| {
            folder.and_then(Utf8Path::file_name).is_some_and(|name| {
                self.languages
                    .iter()
                    .any(|language| language.description.linked.iter().any(|own| own == name))
            })
        };
        let name = path.file_name().unwrap_or_default();
        let in_scope = path
            .parent()
            .and_then(Utf8Path::file_name)
            .is_some_and(|parent| parent.starts_with('@'))
            && is_linked(path.parent().and_then(Utf8Path::parent));
        Ok(if metadata.is_symlink() {
            Some(Entry::Link(full.read_link_utf8().doing("read the link", &full)?))
        } else if metadata.is_file() {
            Some(Entry::file(metadata))
        } else if !metadata.is_dir() {
            None
        } else if path.ends_with(".git/objects") {
            Some(Entry::Objects)
        } else if is_linked(path.parent()) && [".cache", ".vite", ".vite-temp"].contains(&name) {
            None
        } else if in_scope
            || is_linked(path.parent()) && !name.starts_with('@')
            || path.ends_with(".git/modules")
            || path.ends_with(".git/lfs")
            || self.is_environment(&full)
        {
            Some(Entry::Borrowed)
        } else {
            Some(Entry::Folder)
        })
    }

    /// A folder is an environment if it holds a file that a language lists as `linked = ["*/name"]`.
    fn is_environment(&self, folder: &Utf8Path) -> bool {
        let linked = self.languages.iter().flat_map(|language| &language.description.linked);
        linked.filter_map(|own| own.strip_prefix("*/")).any(|name| folder.join(name).exists())
    }

    /// Whether this path is in a folder of installed packages.
    pub fn is_installed(&self, path: &Utf8Path) -> bool {
        path.components().any(|part| {
            self.languages
                .iter()
                .any(|language| language.description.linked.iter().any(|own| own == part.as_str()))
        })
    }

    /// Whether this folder, below `base`, holds only what tools generate.
    pub fn is_output(&self, base: &Utf8Path, path: &Utf8Path) -> bool {
        let name = path.file_name().unwrap_or_default();
        let full = base.join(path);
        let generated = |language: &Arc<Language>| {
            let description = &language.description;
            description.build_output.iter().any(|own| match own.strip_prefix("**/") {
                Some(anywhere) => anywhere == name,
                None => {
                    own == name
                        && description
                            .markers
                            .iter()
                            .any(|marker| full.with_file_name(marker).exists())
                }
            })
        };
        name == STATE_FOLDER
            || self.languages.iter().any(generated)
            || full.join("CACHEDIR.TAG").exists() && !self.is_environment(&full)
    }

    /// Reads these files from `export` instead, and drops the `absent` ones.
    pub fn substitute(&mut self, export: &Utf8Path, files: &[Utf8PathBuf], absent: &[Utf8PathBuf]) {
        self.content = export.to_owned();
        for path in absent {
            self.entries.remove(path);
        }
        for path in files {
            let Ok(metadata) = export.join(path).symlink_metadata() else { continue };
            if metadata.is_file() {
                self.entries.extend(
                    path.ancestors()
                        .skip(1)
                        .filter(|folder| !folder.as_str().is_empty())
                        .map(|folder| (folder.to_owned(), Entry::Folder)),
                );
                self.entries.insert(path.clone(), Entry::file(&metadata));
            }
        }
    }

    /// Where a file's content is.
    pub fn locate(&self, path: &Utf8Path) -> Utf8PathBuf {
        let substitute = self.content.join(path);
        if self.content == self.root || substitute.is_file() {
            substitute
        } else {
            self.root.join(path)
        }
    }

    pub fn files(&self) -> impl Iterator<Item = &Utf8Path> {
        self.entries
            .iter()
            .filter(|(_, entry)| matches!(entry, Entry::File { .. }))
            .map(|(path, _)| path.as_path())
    }

    /// The files that belong to the project's source.
    pub fn visible_files(&self) -> impl Iterator<Item = &Utf8Path> {
        self.files().filter(|path| !self.hidden.contains(*path))
    }

    pub fn text(&self, path: &Utf8Path) -> String {
        String::from_utf8_lossy(&std::fs::read(self.locate(path)).unwrap_or_default()).into_owned()
    }

    /// A hash of the entry's content. A very large file is known by its size and times.
    pub fn hash(&self, path: &Utf8Path) -> u64 {
        match self.entries.get(path) {
            Some(Entry::File { size, identity, hash }) => *hash.get_or_init(|| match size {
                0..=0x100_0000 => digest([
                    &std::fs::read(self.locate(path)).unwrap_or_default()[..],
                    &[u8::from(identity.executable)],
                ]),
                _ => digest([format!("{identity:?}")]),
            }),
            Some(Entry::Link(target)) => digest([target.as_str()]),
            _ => 0,
        }
    }
}

impl Entry {
    fn file(metadata: &Metadata) -> Entry {
        Entry::File {
            size: metadata.len(),
            identity: Identity::of(metadata),
            hash: OnceLock::new(),
        }
    }
}

/// Resolves `.` and `..` by the text alone.
pub fn normalise(path: &Utf8Path) -> Utf8PathBuf {
    let mut clean = Utf8PathBuf::new();
    for component in path.components() {
        match component {
            Utf8Component::CurDir => {}
            Utf8Component::ParentDir if clean.file_name().is_some() => drop(clean.pop()),
            other => clean.push(other),
        }
    }
    clean
}
