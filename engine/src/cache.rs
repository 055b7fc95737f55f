//! Our folder in the user's cache: one locked area for each run, cut back to a size cap.

use std::collections::BTreeSet;
use std::fs::File;

use camino::{Utf8Path, Utf8PathBuf};

use crate::error::Context;
use crate::mutant::digest;
use crate::{Error, Result, copy, platform};

pub const DEFAULT_CAP: u64 = 20 << 30;

pub fn home() -> Result<Utf8PathBuf> {
    let variable =
        |name| std::env::var(name).ok().map(Utf8PathBuf::from).filter(|path| path.is_absolute());
    let base = variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")));
    let base = base.ok_or_else(|| {
        Error::usage(
            "there is no cache folder for working copies",
            "set XDG_CACHE_HOME to an absolute path",
        )
    })?;
    Ok(base.canonicalize_utf8().unwrap_or(base).join("mutengine"))
}

/// Working copies and build output for one tree, which no other run uses meanwhile.
pub struct Area {
    pub folder: Utf8PathBuf,
    cap: u64,
    _lock: File,
}

fn prefix(root: &Utf8Path) -> String {
    format!("{:012x}-", digest([root.as_str()]) >> 16)
}

/// The lock stands beside the area, so that removing the area cannot split it in two.
fn lock(area: &Utf8Path) -> Result<Option<File>> {
    let file = File::create(area.with_extension("lock"))
        .doing("write", area)
        .map_err(|error| error.with_fix("set XDG_CACHE_HOME to a folder with room"))?;
    Ok(file.try_lock().is_ok().then_some(file))
}

fn areas() -> Result<Vec<Utf8PathBuf>> {
    Ok(home()?
        .read_dir_utf8()
        .into_iter()
        .flatten()
        .flatten()
        .map(|item| item.into_path())
        .filter(|path| path.is_dir())
        .collect())
}

impl Area {
    pub fn claim(root: &Utf8Path, cap: u64) -> Result<Area> {
        let home = home()?;
        std::fs::create_dir_all(&home)
            .doing("make", &home)
            .map_err(|error| error.with_fix("set XDG_CACHE_HOME to a writable folder"))?;
        let home = home.canonicalize_utf8().doing("read", &home)?;
        for number in 0..10_000 {
            let folder = home.join(format!("{}{number}", prefix(root)));
            if let Some(lock) = lock(&folder)? {
                std::fs::create_dir_all(&folder).doing("make", &folder)?;
                return Ok(Area { folder, cap, _lock: lock });
            }
        }
        Err(Error::internal(format!("cannot lock any folder in {home}"))
            .with_fix("set XDG_CACHE_HOME to a file system that has locks"))
    }

    /// A toolchain's cache of our own. It starts as hard links to the user's, which then never grows.
    pub fn tool_cache(
        &self,
        name: &str,
        users: impl FnOnce() -> Option<String>,
    ) -> Result<Utf8PathBuf> {
        let folder = self.folder.join("tools").join(name);
        if !folder.exists() {
            std::fs::create_dir_all(&folder).doing("make", &folder)?;
            let places = users().unwrap_or_default();
            let places: BTreeSet<&Utf8Path> = places.lines().map(Utf8Path::new).collect();
            for place in
                places.into_iter().filter(|place| place.is_absolute() && !folder.starts_with(place))
            {
                link_all(place, &folder);
            }
        }
        Ok(folder)
    }

    /// Empties the tool caches if they hold over half the cap. No build may be running.
    pub fn trim_tool_caches(&self) {
        let tools = self.folder.join("tools");
        if size(&tools) > self.cap / 2 {
            files(&tools)
                .filter(|(_, metadata)| platform::own_size(metadata) > 0)
                .for_each(|(path, _)| drop(std::fs::remove_file(path)));
        }
    }
}

impl Drop for Area {
    /// Removes the areas used longest ago until all fit the cap, this one last.
    fn drop(&mut self) {
        let _ = std::fs::write(self.folder.join("size"), size(&self.folder).to_string());
        let measured = |area: Utf8PathBuf| {
            let note = area.join("size");
            let bytes = std::fs::read_to_string(&note)
                .ok()
                .and_then(|text| text.parse().ok())
                .unwrap_or_else(|| size(&area));
            (
                area == self.folder,
                note.metadata().and_then(|metadata| metadata.modified()).ok(),
                bytes,
                area,
            )
        };
        let mut all: Vec<_> = areas().unwrap_or_default().into_iter().map(measured).collect();
        all.sort();
        let mut total: u64 = all.iter().map(|(_, _, bytes, _)| bytes).sum();
        for (is_own, _, bytes, area) in all {
            if total > self.cap && (is_own && copy::remove(&area).is_ok() || remove_unused(&area)) {
                total -= bytes;
            }
        }
    }
}

fn remove_unused(area: &Utf8Path) -> bool {
    lock(area).ok().flatten().is_some_and(|_held| copy::remove(area).is_ok())
}

/// Removes the areas of one tree, or of all, that no run is using. Returns the bytes freed.
pub fn clean(root: Option<&Utf8Path>) -> Result<u64> {
    let own = areas()?.into_iter().filter(|area| {
        root.is_none_or(|root| area.file_name().is_some_and(|name| name.starts_with(&prefix(root))))
    });
    Ok(own
        .map(|area| (size(&area), area))
        .filter(|(_, area)| remove_unused(area))
        .map(|(bytes, _)| bytes)
        .sum())
}

fn files(folder: &Utf8Path) -> impl Iterator<Item = (std::path::PathBuf, std::fs::Metadata)> {
    let walk = ignore::WalkBuilder::new(folder).standard_filters(false).build();
    walk.flatten().filter_map(|item| {
        Some((item.path().to_owned(), item.metadata().ok().filter(|metadata| metadata.is_file())?))
    })
}

fn size(folder: &Utf8Path) -> u64 {
    files(folder).map(|(_, metadata)| platform::own_size(&metadata)).sum()
}

/// A file that cannot be linked is only a cache miss.
fn link_all(from: &Utf8Path, to: &Utf8Path) {
    for item in from.read_dir_utf8().into_iter().flatten().flatten() {
        let target = to.join(item.file_name());
        if !item.file_type().is_ok_and(|kind| kind.is_dir()) {
            let _ = std::fs::hard_link(item.path(), target);
        } else if std::fs::create_dir_all(&target).is_ok() {
            link_all(item.path(), &target);
        }
    }
}
