//! `mutengine accept`

use std::collections::HashSet;

use clap::{ArgGroup, Args};
use mutengine_engine::accepted::{Accepted, FILE_NAME};
use mutengine_engine::store::Row;
use mutengine_engine::verdict::Status;
use mutengine_engine::{Error, Result};

use crate::api::stored;
use crate::arguments::{Flags, Global};
use crate::terminal::{code, say};

#[derive(Args)]
#[command(group(ArgGroup::new("what").required(true).multiple(true).args(["ids", "all", "known", "prune"])))]
pub struct Accept {
    /// Ids of survivors, or unique prefixes of them
    #[arg(value_name = "ID", requires = "reason")]
    ids: Vec<String>,
    /// Why they are equivalent or harmless
    #[arg(long, value_name = "TEXT")]
    reason: Option<String>,
    /// Accept every stored survivor
    #[arg(long, requires = "reason")]
    all: bool,
    /// Record every stored survivor as known, so that `--ratchet` fails only on new ones
    #[arg(long)]
    known: bool,
    /// Remove the stale entries
    #[arg(long)]
    prune: bool,
}

pub fn accept(accepted: &mut Accepted, row: &Row, reason: &str) -> Result<()> {
    let (id, status) = (row.mutant.id, row.verdict.status);
    if reason.trim().is_empty() {
        return Err(Error::usage(
            "the reason is empty",
            "say why the mutant is equivalent or harmless",
        ));
    }
    if row.mutant.bug.is_some() {
        return Err(Error::usage(
            format!("mutant {id} is a declared bug, which the tests must catch"),
            "write the test, or remove the declaration",
        ));
    }
    if !status.missed() && status != Status::Accepted {
        return Err(Error::usage(
            format!("mutant {id} is {}, and only a survivor can be accepted", status.name()),
            "take an id from `mutengine report`",
        ));
    }
    accepted.accept(&row.mutant, reason.trim());
    Ok(())
}

impl Accept {
    pub fn execute(self, global: &Global) -> Result<u8> {
        let setup = Flags::default().setup(global)?;
        let (_, results, mut accepted) = stored(&setup)?;
        let survivors = || {
            results
                .rows
                .iter()
                .filter(|row| row.verdict.status.missed() && row.mutant.bug.is_none())
        };
        let mut chosen = self.ids.iter().map(|id| results.find(id)).collect::<Result<Vec<_>>>()?;
        chosen.extend(survivors().filter(|_| self.all));
        let mut done = Vec::new();
        if self.prune {
            let stale: HashSet<String> =
                accepted.stale(&results).into_iter().map(|(entry, _)| entry.id.clone()).collect();
            accepted.remove(|id| stale.contains(id));
            done.push(format!("removed {}", stale.len()));
        }
        if self.known {
            survivors().for_each(|row| accepted.record_known(&row.mutant));
            done.push(format!("recorded {} as known", survivors().count()));
        }
        if let Some(reason) = &self.reason {
            chosen.iter().try_for_each(|row| accept(&mut accepted, row, reason))?;
            done.push(format!("accepted {}", chosen.len()));
        }
        accepted.save(&setup.accepted_file())?;
        say(format_args!("{}; commit {FILE_NAME}", done.join(", ")));
        Ok(code::DONE)
    }
}
