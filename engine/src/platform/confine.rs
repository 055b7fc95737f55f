//! Makes the user's tree read-only for the current process and all that it starts.

use std::error::Error;

use camino::{Utf8Path, Utf8PathBuf};
use landlock::{
    ABI, AccessFs, Ruleset, RulesetAttr, RulesetCreatedAttr, RulesetStatus, path_beneath_rules,
};
use nix::mount::{MsFlags, mount};
use nix::sched::{CloneFlags, unshare};
use nix::sys::statvfs::{FsFlags, statvfs};
use serde::{Deserialize, Serialize};

/// The ways to confine, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Confinement {
    /// A read-only mount over the tree. It changes nothing else.
    Mount,
    /// Landlock can only allow, so it also forbids new files directly in the tree's parent folders.
    Landlock,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Protection {
    pub way: Confinement,
    pub tree: Utf8PathBuf,
    /// Our own folder, which may lie inside the tree.
    pub writable: Utf8PathBuf,
}

impl Confinement {
    pub const ALL: [Confinement; 2] = [Confinement::Mount, Confinement::Landlock];

    pub fn name(self) -> &'static str {
        ["a read-only mount", "Landlock"][self as usize]
    }
}

impl Protection {
    /// The process must have one thread.
    pub(super) fn enter(&self) -> Result<(), Box<dyn Error>> {
        match self.way {
            Confinement::Mount => self.mount(),
            Confinement::Landlock => self.landlock(),
        }
    }

    fn mount(&self) -> Result<(), Box<dyn Error>> {
        if unshare(CloneFlags::CLONE_NEWNS).is_err() {
            let (user, group) = (nix::unistd::geteuid(), nix::unistd::getegid());
            unshare(CloneFlags::CLONE_NEWUSER | CloneFlags::CLONE_NEWNS)?;
            std::fs::write("/proc/self/setgroups", "deny")?;
            std::fs::write("/proc/self/uid_map", format!("{user} {user} 1"))?;
            std::fs::write("/proc/self/gid_map", format!("{group} {group} 1"))?;
        }
        let change = |path: &Utf8Path, flags| {
            mount(Some(path.as_str()), path.as_str(), None::<&str>, flags, None::<&str>)
        };
        // Without this, the mounts below would show outside the namespace.
        change("/".into(), MsFlags::MS_REC | MsFlags::MS_SLAVE)?;
        if self.writable.starts_with(&self.tree) {
            change(&self.writable, MsFlags::MS_BIND | MsFlags::MS_REC)?;
        }
        change(&self.tree, MsFlags::MS_BIND | MsFlags::MS_REC)?;
        // A user namespace may not drop the flags that the mount already has.
        let present = statvfs(self.tree.as_std_path())?.flags();
        let kept = [
            (FsFlags::ST_NOSUID, MsFlags::MS_NOSUID),
            (FsFlags::ST_NODEV, MsFlags::MS_NODEV),
            (FsFlags::ST_NOEXEC, MsFlags::MS_NOEXEC),
        ];
        let kept: MsFlags = kept
            .into_iter()
            .filter(|(flag, _)| present.contains(*flag))
            .map(|(_, flag)| flag)
            .collect();
        change(&self.tree, MsFlags::MS_BIND | MsFlags::MS_REMOUNT | MsFlags::MS_RDONLY | kept)?;
        Ok(std::env::set_current_dir(std::env::current_dir()?)?)
    }

    fn landlock(&self) -> Result<(), Box<dyn Error>> {
        let mut allowed = vec![self.writable.clone()];
        for (folder, parent) in self.tree.ancestors().zip(self.tree.ancestors().skip(1)) {
            let siblings = parent.read_dir_utf8()?.flatten().filter(|item| {
                item.path() != folder && item.file_type().is_ok_and(|kind| !kind.is_symlink())
            });
            allowed.extend(siblings.map(|item| item.into_path()));
        }
        let writing = AccessFs::from_write(ABI::V3);
        let status = Ruleset::default()
            .handle_access(writing)?
            .create()?
            .add_rules(path_beneath_rules(&allowed, writing))?
            .restrict_self()?;
        if status.ruleset == RulesetStatus::NotEnforced {
            Err("the kernel has no Landlock".into())
        } else {
            Ok(())
        }
    }
}
