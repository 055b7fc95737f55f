//! Everything that depends on the operating system. Only Linux is supported.

mod confine;
mod family;
mod keeper;
mod watch;

use std::fs::{File, Metadata};
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::{FileExt, MetadataExt, PermissionsExt};
use std::time::Duration;

use camino::Utf8Path;
use nix::poll::{PollFd, PollFlags, PollTimeout};

pub use confine::{Confinement, Protection};
pub use keeper::{Exit, Keeper, Orders, Usage};
pub use watch::Watch;

#[cfg(not(target_os = "linux"))]
compile_error!("mutengine runs on Linux only; on other systems use a container or WSL");

/// Changes whenever a file is written, replaced or given other permissions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Identity {
    inode: u64,
    size: u64,
    changed: (i64, i64),
    pub executable: bool,
}

impl Identity {
    pub fn of(metadata: &Metadata) -> Identity {
        Identity {
            inode: metadata.ino(),
            size: metadata.len(),
            changed: (metadata.ctime(), metadata.ctime_nsec()),
            executable: metadata.mode() & 0o100 != 0,
        }
    }

    pub fn at(path: &Utf8Path) -> Option<Identity> {
        path.symlink_metadata().ok().map(|metadata| Identity::of(&metadata))
    }
}

pub fn inode(metadata: &Metadata) -> (u64, u64) {
    (metadata.dev(), metadata.ino())
}

/// The files that our standard output and error are redirected to.
pub fn own_streams() -> Vec<(u64, u64)> {
    ["/proc/self/fd/1", "/proc/self/fd/2"]
        .iter()
        .filter_map(|path| std::fs::metadata(path).ok())
        .filter(Metadata::is_file)
        .map(|metadata| inode(&metadata))
        .collect()
}

/// The bytes that removing this file would free.
pub fn own_size(metadata: &Metadata) -> u64 {
    if metadata.nlink() == 1 { metadata.len() } else { 0 }
}

pub fn symlink(target: &Utf8Path, link: &Utf8Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, link)
}

pub fn make_executable(path: &Utf8Path) -> io::Result<()> {
    std::fs::set_permissions(path, std::fs::Permissions::from_mode(0o755))
}

/// Gives the owner full access to a folder, which a test may have taken away.
pub fn unlock_folder(path: &Utf8Path, metadata: &Metadata) {
    if metadata.mode() & 0o700 != 0o700 {
        let _ = make_executable(path);
    }
}

/// A new named pipe, open at both ends so that neither side waits for the other.
pub fn fifo(path: &Utf8Path) -> io::Result<File> {
    let _ = std::fs::remove_file(path);
    nix::unistd::mkfifo(path.as_std_path(), nix::sys::stat::Mode::S_IRWXU)?;
    File::options().read(true).write(true).open(path)
}

pub fn read_start(file: &File, buffer: &mut [u8]) -> io::Result<()> {
    file.read_exact_at(buffer, 0)
}

pub fn write_start(file: &File, buffer: &[u8]) -> io::Result<()> {
    file.write_all_at(buffer, 0)
}

/// Waits until one of the streams can be read or is closed, and says which.
pub fn readable(streams: &[&dyn AsFd], wait: Duration) -> Option<usize> {
    let borrowed: Vec<BorrowedFd<'_>> = streams.iter().map(AsFd::as_fd).collect();
    let mut polled: Vec<_> =
        borrowed.iter().map(|fd| PollFd::new(*fd, PollFlags::POLLIN)).collect();
    nix::poll::poll(&mut polled, PollTimeout::try_from(wait).unwrap_or(PollTimeout::MAX)).ok()?;
    polled.iter().position(|fd| fd.any().unwrap_or(true))
}
