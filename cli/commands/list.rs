//! `mutengine list`

use clap::Args;
use mutengine_engine::Result;

use crate::api::Workspace;
use crate::arguments::{Files, Flags, Formats, Global, Mutants, Testing};
use crate::progress::Progress;
use crate::report::{Page, Targets};
use crate::terminal::code;

#[derive(Args)]
pub struct List {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    mutants: Mutants,
    #[command(flatten)]
    testing: Testing,
    #[command(flatten)]
    formats: Formats,
}

impl List {
    pub fn execute(self, global: &Global) -> Result<u8> {
        let mut setup = Flags::default()
            .and(&self.files)?
            .and(&self.mutants)?
            .and(&self.testing)?
            .and(&self.formats)?
            .setup(global)?;
        // The config's report files are for results, and a listing must not overwrite them.
        setup.layers.file.retain(|key, _| key != "format" && key != "output");
        let setup = setup.with_overrides(|_| {})?;
        let targets = Targets::new(&setup)?;
        let progress = Progress::new(&setup.config);
        let results = Workspace::from_setup(setup.clone(), self.files.scope(&setup)?)?
            .listing(&|event| progress.on(event))?;
        drop(progress);
        targets.write(&Page { is_listing: true, ..Page::new(&results, &setup.config) })?;
        Ok(code::DONE)
    }
}
