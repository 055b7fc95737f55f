//! `mutengine verify`

use clap::Args;
use mutengine_engine::remote::CHOOSING;
use mutengine_engine::store::Store;
use mutengine_engine::verdict::Status;
use mutengine_engine::{Result, run};
use serde::Serialize;

use crate::api::Workspace;
use crate::arguments::{Flags, Global, Testing};
use crate::progress::Progress;
use crate::report::change;
use crate::terminal::{self, RED, code, harmless, print};

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    own: Own,
    #[command(flatten)]
    testing: Testing,
}

#[derive(Args, Serialize)]
struct Own {
    /// So many of the stored verdicts [default: all]
    #[arg(long, value_name = "N|N%")]
    sample: Option<String>,
    /// The seed for the sample
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl Verify {
    pub fn execute(self, global: &Global) -> Result<u8> {
        let setup = Flags::default().and(&self.own)?.and(&self.testing)?.setup(global)?;
        let sample = setup.config.sample.filter(|_| self.own.sample.is_some());
        let results = Store::open(&setup.db())?.results()?;
        let choosing: Vec<&str> = CHOOSING
            .into_iter()
            .filter(|key| !["db", "jobs"].contains(key))
            .chain(["site-mode", "include", "exclude"])
            .collect();
        let mut setup = setup.inherit(&results.info.flags)?.without(&choosing)?;
        if let Some(staged) = results.info.flags.get("staged") {
            setup = setup
                .with_overrides(|flags| drop(flags.insert("staged".into(), staged.clone())))?;
        }
        let stop = terminal::stop_on_signals()?;
        let progress = Progress::new(&setup.config);
        let workspace = Workspace::from_setup(setup, Default::default())?;
        let checks =
            run::verify(&workspace.inner, &results, sample, &stop, &|event| progress.on(event))?;
        drop(progress);
        let differing: Vec<_> = checks.iter().filter(|check| !check.agrees()).collect();
        print(|out| {
            for check in &differing {
                let (mutant, stored) = (&check.stored.mutant, check.stored.verdict.status.name());
                writeln!(
                    out,
                    "{RED}differs{RED:#} {} {}  {}: stored {stored}, plain {}",
                    mutant.id,
                    harmless(&mutant.place()),
                    harmless(&change(mutant)),
                    check.plain.status.name()
                )?;
            }
            let counts = Status::ALL.map(|status| {
                (
                    checks.iter().filter(|check| check.stored.verdict.status == status).count(),
                    status.name(),
                )
            });
            let kinds: Vec<String> = counts
                .iter()
                .filter(|(count, _)| *count > 0)
                .map(|(count, name)| format!("{count} {name}"))
                .collect();
            writeln!(
                out,
                "{} of {} verdicts agree with the plain strategy (checked: {})",
                checks.len() - differing.len(),
                checks.len(),
                kinds.join(", ")
            )
        })?;
        Ok(if differing.is_empty() { code::DONE } else { code::GATE_FAILED })
    }
}
