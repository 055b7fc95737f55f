//! Asks git for changes and for the index's content. Nothing here writes to the repository.

use std::process::Command;

use camino::{Utf8Path, Utf8PathBuf};

use crate::error::Context;
use crate::tree::Tree;
use crate::{Error, Result, copy, platform};

fn git(root: &Utf8Path, arguments: &[&str]) -> Result<Vec<u8>> {
    let refuse = |cause: &str| {
        Error::usage(
            format!("`git {}` failed in {root}: {}", arguments.join(" "), cause.trim()),
            "run in a git repository that has this revision; in CI, fetch the full history",
        )
    };
    let mut command = Command::new("git");
    command
        .args(["-c", "diff.autoRefreshIndex=false", "-c", "core.quotePath=false"])
        .args(arguments)
        .current_dir(root)
        .env("GIT_OPTIONAL_LOCKS", "0");
    let output = command.output().map_err(|error| refuse(&error.to_string()))?;
    if output.status.success() {
        Ok(output.stdout)
    } else {
        Err(refuse(
            String::from_utf8_lossy(&output.stderr).lines().next().unwrap_or("no common commit"),
        ))
    }
}

fn text(root: &Utf8Path, arguments: &[&str]) -> Result<String> {
    Ok(String::from_utf8_lossy(&git(root, arguments)?).into_owned())
}

fn paths(root: &Utf8Path, arguments: &[&str]) -> Result<Vec<Utf8PathBuf>> {
    Ok(text(root, arguments)?.split_terminator('\0').map(Utf8PathBuf::from).collect())
}

/// A unified diff against `against`, with paths from `root`.
pub fn diff(root: &Utf8Path, against: &str) -> Result<String> {
    text(
        root,
        &[
            "diff",
            "-U0",
            "-M",
            "--relative",
            "--no-color",
            "--no-ext-diff",
            "--no-textconv",
            "--src-prefix=a/",
            "--dst-prefix=b/",
            against,
            "--",
        ],
    )
}

pub fn merge_base(root: &Utf8Path, revision: &str) -> Result<String> {
    Ok(text(root, &["merge-base", "--end-of-options", revision, "HEAD"])?.trim().to_owned())
}

pub fn untracked(root: &Utf8Path) -> Result<Vec<Utf8PathBuf>> {
    paths(root, &["ls-files", "-z", "--others", "--exclude-standard"])
}

/// Makes the tree show the index: unstaged changes undone, untracked files gone.
pub fn use_index(tree: &mut Tree, export: &Utf8Path) -> Result<()> {
    let root = tree.root.clone();
    let absent = untracked(&root)?;
    let unstaged = paths(
        &root,
        &["diff", "-z", "--name-only", "--relative", "--no-renames", "--ignore-submodules"],
    )?;
    copy::remove(export).doing("remove", export)?;
    for path in unstaged.iter().filter(|path| !root.join(path).is_symlink()) {
        let (content, own) =
            (git(&root, &["cat-file", "--filters", &format!(":./{path}")])?, export.join(path));
        std::fs::create_dir_all(own.parent().unwrap_or(export))
            .and_then(|()| std::fs::write(&own, content))
            .doing("write", &own)?;
        if platform::Identity::at(&root.join(path)).is_some_and(|identity| identity.executable) {
            platform::make_executable(&own).doing("write", &own)?;
        }
    }
    let absent: Vec<_> = absent.into_iter().filter(|path| !tree.is_installed(path)).collect();
    tree.substitute(export, &unstaged, &absent);
    Ok(())
}
