//! `mutengine show`

use clap::Args;
use mutengine_engine::Result;
use mutengine_engine::store::{Row, Store};
use mutengine_engine::workspace::Setup;

use crate::api::{Workspace, stored};
use crate::arguments::{Flags, Global};
use crate::report::text;
use crate::terminal::{BOLD, code, harmless, print, print_raw};

#[derive(Args)]
pub struct Show {
    /// Ids, or unique prefixes of them
    #[arg(required = true, value_name = "ID")]
    ids: Vec<String>,
    /// Print the whole mutated file instead
    #[arg(long)]
    source: bool,
}

/// The stored mutants of these ids. One that no run has stored is looked for in the source.
pub fn look_up(setup: &Setup, ids: &[String]) -> Result<Vec<Row>> {
    let stored = if setup.db().exists() { stored(setup)?.1 } else { Default::default() };
    let is_stored = |id: &String| {
        stored.rows.iter().any(|row| row.mutant.id.to_string().starts_with(&id.to_lowercase()))
    };
    let mut listed = Default::default();
    if !ids.iter().all(is_stored) {
        let thorough = setup
            .clone()
            .without(&mutengine_engine::remote::CHOOSING)?
            .with_overrides(|flags| drop(flags.insert("preset".into(), "all".into())))?;
        listed = Workspace::from_setup(thorough, Default::default())?.listing(&|_| {})?;
    }
    ids.iter().map(|id| if is_stored(id) { &stored } else { &listed }.find(id).cloned()).collect()
}

impl Show {
    pub fn execute(self, global: &Global) -> Result<u8> {
        let setup = Flags::default().setup(global)?;
        let rows = look_up(&setup, &self.ids)?;
        let store = Store::open(&setup.db()).ok();
        for row in rows {
            if self.source {
                print_raw(|out| out.write_all(&row.mutant.bytes()))?;
                continue;
            }
            let output = store
                .as_ref()
                .map(|store| store.output(row.mutant.id))
                .transpose()?
                .unwrap_or_default();
            print(|out| {
                text::mutant(out, &row, usize::MAX)?;
                if let Some(strategy) = row.verdict.strategy {
                    let why = row
                        .verdict
                        .fallback
                        .as_ref()
                        .map(|why| format!(", since {why}"))
                        .unwrap_or_default();
                    writeln!(
                        out,
                        "  Judged by the {} strategy{}, in {:.3} s.",
                        strategy.name(),
                        harmless(&why),
                        row.verdict.seconds
                    )?;
                }
                if !output.is_empty() {
                    writeln!(out, "{BOLD}Output{BOLD:#}\n{}", harmless(&output))?;
                }
                writeln!(out)
            })?;
        }
        Ok(code::DONE)
    }
}
