//! Learns from the kernel whether anything in a set of folders has changed.

use camino::Utf8Path;
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify};

/// Where the kernel has no room for more watches, everything counts as changed.
pub struct Watch(Option<Inotify>);

impl Watch {
    pub fn start() -> Watch {
        Watch(Inotify::init(InitFlags::IN_NONBLOCK | InitFlags::IN_CLOEXEC).ok())
    }

    pub fn add(&mut self, folder: &Utf8Path) {
        let changes = AddWatchFlags::IN_MODIFY
            | AddWatchFlags::IN_CLOSE_WRITE
            | AddWatchFlags::IN_ATTRIB
            | AddWatchFlags::IN_CREATE
            | AddWatchFlags::IN_DELETE
            | AddWatchFlags::IN_MOVE
            | AddWatchFlags::IN_DELETE_SELF
            | AddWatchFlags::IN_MOVE_SELF;
        self.0.take_if(|inotify| inotify.add_watch(folder.as_std_path(), changes).is_err());
    }

    /// Whether anything has changed since the last call.
    pub fn changed(&self) -> bool {
        self.0
            .as_ref()
            .is_none_or(|inotify| std::iter::from_fn(|| inotify.read_events().ok()).count() > 0)
    }
}
