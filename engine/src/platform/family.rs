//! Reads processes and their descendants from `/proc`.

use nix::unistd::Pid;

/// The fields of `/proc/<pid>/stat` from the third on.
pub fn stat(process: Pid) -> Vec<u64> {
    let text = std::fs::read_to_string(format!("/proc/{process}/stat")).unwrap_or_default();
    text.rsplit(')')
        .next()
        .unwrap_or_default()
        .split_whitespace()
        .map(|field| field.parse().unwrap_or(0))
        .collect()
}

pub fn children(process: Pid) -> Vec<Pid> {
    let listing = |folder: String| std::fs::read_dir(folder).into_iter().flatten().flatten();
    let pid = |text: &str| text.parse().ok().map(Pid::from_raw);
    if std::fs::exists("/proc/thread-self/children").unwrap_or(false) {
        let lists: String = listing(format!("/proc/{process}/task"))
            .filter_map(|task| std::fs::read_to_string(task.path().join("children")).ok())
            .collect();
        return lists.split_whitespace().filter_map(pid).collect();
    }
    let all = listing("/proc".into()).filter_map(|item| pid(item.file_name().to_str()?));
    all.filter(|other| stat(*other).get(1) == Some(&(process.as_raw() as u64))).collect()
}

/// The process, then all its descendants.
pub fn family(process: Pid) -> Vec<Pid> {
    let mut family = vec![process];
    let mut next = 0;
    while let Some(&member) = family.get(next) {
        family.extend(children(member));
        next += 1;
    }
    family
}
