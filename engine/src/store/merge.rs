//! Joins the stores of shards into one.

use std::collections::BTreeMap;

use camino::{Utf8Path, Utf8PathBuf};

use super::{Change, Row, RunInfo, Store};
use crate::mutant::Id;
use crate::verdict::Status;
use crate::{Error, Result};

pub fn merge(parts: &[Utf8PathBuf], into: &Utf8Path) -> Result<()> {
    let mut rows = BTreeMap::<Id, Row>::new();
    let mut joined: Option<RunInfo> = None;
    for path in parts {
        let store = Store::open(path)?;
        let results = store.results()?;
        let mut info = results.info;
        // A shard's own store is complete in itself, so its place is kept among its flags.
        let own = info
            .flags
            .remove("shard")
            .and_then(|shard| shard.as_str()?.parse::<crate::config::Shard>().ok());
        info.shards = own.map(|shard| (shard.count, [shard.index].into())).or(info.shards);
        let all = joined.get_or_insert_with(|| RunInfo {
            failures: Vec::new(),
            seconds: 0.0,
            ..info.clone()
        });
        if all.identity != info.identity
            || all.shards.as_ref().map(|(count, _)| count)
                != info.shards.as_ref().map(|(count, _)| count)
        {
            return Err(Error::usage(
                format!("{path} and {} come from different sources or settings", parts[0]),
                "run every shard on one commit, with the same flags and the same number of shards",
            ));
        }
        if let Some(((_, present), (_, more))) = all.shards.as_mut().zip(info.shards) {
            present.extend(more);
        }
        let unfinished = !info.out_of_budget
            && results.rows.iter().any(|row| row.verdict.status == Status::Pending);
        all.failures.extend(
            info.failures
                .into_iter()
                .chain(unfinished.then(|| format!("{path} is from a run that did not finish"))),
        );
        all.out_of_budget |= info.out_of_budget;
        all.tests.extend(info.tests);
        all.seconds = all.seconds.max(info.seconds);
        for mut row in results.rows {
            row.verdict.output = store.output(row.mutant.id)?.into();
            if row.verdict.status != Status::Pending || !rows.contains_key(&row.mutant.id) {
                rows.insert(row.mutant.id, row);
            }
        }
    }
    let store = Store::create(into)?;
    store.begin(rows.values().map(|row| &row.mutant), &joined.unwrap_or_default(), false)?;
    store.apply(
        rows.into_iter()
            .filter(|(_, row)| row.verdict.status != Status::Pending)
            .map(|(id, row)| Change::Judged(id, row.verdict.into())),
    )
}
