//! The changed lines of a tree, from git or from a unified diff.

use std::collections::{BTreeMap, BTreeSet};

use camino::{Utf8Path, Utf8PathBuf};

use super::git;
use crate::source::read_text;
use crate::tree::{Tree, normalise};
use crate::workspace::Workspace;
use crate::{Error, Result};

/// For each changed file, from the root, the lines that are new. `None` stands for all of them.
#[derive(Debug, Default, PartialEq)]
pub struct Changes(BTreeMap<Utf8PathBuf, Option<BTreeSet<usize>>>);

impl Changes {
    /// `None` if the run is not limited to changes.
    pub fn read(workspace: &Workspace) -> Result<Option<Changes>> {
        let (config, root) = (&workspace.config, &workspace.tree.root);
        match (&config.since, config.staged, &config.diff) {
            (None, false, None) => Ok(None),
            (Some(revision), false, None) => {
                Changes::since(root, &git::merge_base(root, revision)?).map(Some)
            }
            (None, true, None) => parse(&git::diff(root, "--cached")?).map(Some),
            (None, false, Some(file)) => {
                let text = read_text(&root.join(if file == "-" {
                    "/dev/stdin".into()
                } else {
                    file.as_path()
                }))?;
                Ok(Some(parse(&text)?.located(&workspace.tree, &workspace.setup.start)))
            }
            _ => Err(Error::usage(
                "`--since`, `--staged` and `--diff` exclude each other",
                "give one of them",
            )),
        }
    }

    pub fn since(root: &Utf8Path, commit: &str) -> Result<Changes> {
        let mut changes = parse(&git::diff(root, commit)?)?;
        changes.0.extend(git::untracked(root)?.into_iter().map(|path| (path, None)));
        Ok(changes)
    }

    /// A diff's paths may start at the root, the start folder or a folder above the root.
    fn located(self, tree: &Tree, start: &Utf8Path) -> Changes {
        let locate = |path: &Utf8Path| {
            let stripped: Utf8PathBuf = path.components().skip(1).collect();
            let bases =
                || [tree.root.as_path(), start].into_iter().chain(tree.root.ancestors().skip(1));
            let candidates = [path, &stripped]
                .into_iter()
                .flat_map(|path| bases().map(move |base| normalise(&base.join(path))));
            candidates
                .filter_map(|full| Some(full.strip_prefix(&tree.root).ok()?.to_owned()))
                .find(|inside| tree.entries.contains_key(inside))
        };
        Changes(
            self.0.into_iter().filter_map(|(path, lines)| Some((locate(&path)?, lines))).collect(),
        )
    }

    pub fn files(&self) -> impl Iterator<Item = &Utf8Path> {
        self.0.keys().map(Utf8PathBuf::as_path)
    }

    pub fn touches(&self, file: &Utf8Path) -> bool {
        self.0.contains_key(file)
    }

    pub fn holds(&self, file: &Utf8Path, line: usize) -> bool {
        self.0
            .get(file)
            .is_some_and(|lines| lines.as_ref().is_none_or(|lines| lines.contains(&line)))
    }
}

fn parse(diff: &str) -> Result<Changes> {
    let refuse = |cause: String| {
        Error::usage(
            format!("cannot read the diff: {cause}"),
            "give a unified diff, such as `git diff` or `diff -u` prints, without colour",
        )
    };
    let mut changes = Changes::default();
    let (mut old_file, mut file) = (Utf8PathBuf::new(), None);
    let (mut next_line, mut old_left, mut new_left) = (0usize, 0usize, 0usize);
    for (number, line) in (1..).zip(diff.lines()) {
        if old_left + new_left > 0 && !line.starts_with('\\') {
            let (old, new) = (!line.starts_with('+'), !line.starts_with('-'));
            if !old
                && let Some(Some(lines)) = file.as_ref().and_then(|file| changes.0.get_mut(file))
            {
                lines.insert(next_line);
            }
            old_left = old_left.saturating_sub(old.into());
            new_left = new_left.saturating_sub(new.into());
            next_line += usize::from(new);
        } else if let Some(name) = line.strip_prefix("--- ") {
            old_file = file_name(name, "a/");
        } else if let Some(name) = line.strip_prefix("+++ ") {
            let name = Some(file_name(name, "b/"))
                .filter(|name| name != "/dev/null")
                .unwrap_or_else(|| old_file.clone());
            changes.0.entry(name.clone()).or_insert(Some(BTreeSet::new()));
            file = Some(name);
        } else if let Some(header) = line.strip_prefix("@@ -") {
            let span = |text: &str| {
                let (start, count) = text.split_once(',').unwrap_or((text, "1"));
                Some((start.parse::<u32>().ok()? as usize, count.parse::<u32>().ok()? as usize))
            };
            let spans = header
                .split_once(" +")
                .and_then(|(old, rest)| Some((span(old)?, span(rest.split(' ').next()?)?)));
            ((_, old_left), (next_line, new_left)) =
                spans.filter(|_| file.is_some()).ok_or_else(|| {
                    refuse(format!("line {number} is not the header of a hunk of some file"))
                })?;
        }
    }
    if file.is_none()
        && !diff.trim().is_empty()
        && !diff.lines().any(|line| line.starts_with("diff "))
    {
        return Err(refuse("it names no file".into()));
    }
    Ok(changes)
}

/// Undoes git's quoting, and drops a time stamp and the prefix.
fn file_name(text: &str, prefix: &str) -> Utf8PathBuf {
    let text = text.split('\t').next().unwrap_or_default();
    let name = match text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        None => text.to_owned(),
        Some(quoted) => {
            let (mut bytes, mut rest) = (Vec::new(), quoted.bytes());
            while let Some(byte) = rest.next() {
                bytes.push(match (byte == b'\\').then(|| rest.next()).flatten() {
                    None => byte,
                    Some(b't') => b'\t',
                    Some(b'n') => b'\n',
                    Some(first @ b'0'..=b'3') => rest
                        .by_ref()
                        .take(2)
                        .fold(first - b'0', |sum, digit| sum << 3 | (digit & 7)),
                    Some(other) => other,
                });
            }
            String::from_utf8_lossy(&bytes).into_owned()
        }
    };
    name.strip_prefix(prefix).unwrap_or(&name).into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn lines(diff: &str) -> Vec<(String, Vec<usize>)> {
        parse(diff)
            .unwrap()
            .0
            .into_iter()
            .map(|(path, lines)| (path.into(), lines.unwrap().into_iter().collect()))
            .collect()
    }

    #[test]
    fn only_added_lines_count_and_content_is_never_a_header() {
        let diff = "--- a/x y\t2026\n+++ b/x y\t2026\n@@ -1,3 +1,4 @@ f\n a\n--- b\n+++ c\n+d\n\n@@ -9 +10 @@\n-e\n\\ No newline\n+f\n";
        assert_eq!(lines(diff), [("x y".to_owned(), vec![2, 3, 10])]);
    }

    #[test]
    fn quoted_and_deleted_files_are_named() {
        let diff = "--- /dev/null\n+++ \"b/\\303\\251\\\"\\t\"\n@@ -0,0 +1 @@\n+a\n--- a/gone\n+++ /dev/null\n@@ -1 +0,0 @@\n-a\n";
        assert_eq!(lines(diff), [("gone".to_owned(), vec![]), ("é\"\t".to_owned(), vec![1])]);
    }

    #[test]
    fn other_text_is_refused_and_an_empty_diff_is_not() {
        assert!(parse("hello").unwrap_err().cause().contains("names no file"));
        assert!(parse("+++ b/a\n@@ -x +1 @@").unwrap_err().cause().contains("line 2"));
        assert_eq!(parse("\n").unwrap(), Changes::default());
    }

    #[test]
    fn a_heading_may_hold_a_plus_and_a_diff_may_change_no_line() {
        assert_eq!(lines("+++ b/a\n@@ -1 +3 @@ x +y\n-a\n+b\n"), [("a".to_owned(), vec![3])]);
        assert_eq!(lines("diff --git a/a b/a\nold mode 100644\nnew mode 100755\n"), []);
    }

    proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn no_more_lines_are_added_than_start_with_a_plus(diff in r#"((\+\+\+ |--- |@@ -|\+|-| |\\|)(b/é|"\\3é"|"\\"|1,2 \+3,4 @@|0 \+4294967295|x)\n){0,12}"#) {
            if let Ok(changes) = parse(&diff) {
                prop_assert!(changes.0.values().flatten().flatten().count() <= diff.lines().filter(|line| line.starts_with('+')).count());
            }
        }
    }
}
