//! Removes and duplicates whole folders.

use std::{fs, io};

use camino::Utf8Path;

use crate::platform;

/// Removes a file, link or folder, whatever its permissions. It follows no link.
pub fn remove(path: &Utf8Path) -> io::Result<()> {
    match path.symlink_metadata() {
        Err(_) => Ok(()),
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path).or_else(|_| {
            platform::unlock_folder(path, &metadata);
            path.read_dir_utf8()?.flatten().try_for_each(|item| remove(item.path()))?;
            fs::remove_dir_all(path)
        }),
        Ok(_) => fs::remove_file(path),
    }
}

/// Copies a folder of build output, with the times that build tools go by.
pub fn duplicate(from: &Utf8Path, to: &Utf8Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for item in from.read_dir_utf8()?.flatten() {
        let (own, metadata) = (to.join(item.file_name()), item.metadata()?);
        if metadata.is_dir() {
            duplicate(item.path(), &own)?;
        } else if metadata.is_symlink() {
            platform::symlink(&item.path().read_link_utf8()?, &own)?;
        } else if metadata.is_file() {
            reflink_copy::reflink_or_copy(item.path(), &own)?;
            fs::File::open(&own)?.set_modified(metadata.modified()?)?;
        }
    }
    Ok(())
}
