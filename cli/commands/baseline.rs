//! `mutengine baseline`

use clap::Args;
use mutengine_engine::{Result, run, select};

use crate::api::Workspace;
use crate::arguments::{Files, Flags, Global, Testing};
use crate::progress::Progress;
use crate::terminal::{self, code, harmless, print};

#[derive(Args)]
pub struct Baseline {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    testing: Testing,
}

impl Baseline {
    pub fn execute(self, global: &Global) -> Result<u8> {
        let setup = Flags::default().and(&self.files)?.and(&self.testing)?.setup(global)?;
        let stop = terminal::stop_on_signals()?;
        let Workspace { inner, scope } =
            Workspace::from_setup(setup.clone(), self.files.scope(&setup)?)?;
        let mut code = code::DONE;
        for project in select::projects(&inner, &scope.projects)? {
            if !scope.paths.is_empty()
                && !scope
                    .paths
                    .iter()
                    .any(|path| path.starts_with(&project.path) || project.path.starts_with(path))
            {
                continue;
            }
            let progress = Progress::new(&setup.config);
            let outcome = run::baseline(&inner, project, &stop, &|event| progress.on(event));
            drop(progress);
            stop.check()?;
            match outcome {
                Ok(baseline) => print(|out| {
                    writeln!(
                        out,
                        "{}: the tests pass in the copy, in {:.1} s",
                        harmless(&project.name),
                        baseline.wall.as_secs_f64()
                    )
                })?,
                Err(error) => code = code.max(terminal::complain(&error)),
            }
        }
        Ok(code)
    }
}
