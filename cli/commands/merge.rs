//! `mutengine merge`

use camino::Utf8PathBuf;
use clap::Args;
use mutengine_engine::{Result, store};

use super::report::conclude;
use crate::api::stored;
use crate::arguments::{Flags, Formats, Gates, Global};
use crate::report::Targets;
use crate::terminal::code;

#[derive(Args)]
pub struct Merge {
    /// The shards' stores. The result goes to the usual store, or to `--db`
    #[arg(required = true, value_name = "DB")]
    stores: Vec<Utf8PathBuf>,
    #[command(flatten)]
    gates: Gates,
    #[command(flatten)]
    formats: Formats,
}

impl Merge {
    pub fn execute(self, global: &Global) -> Result<u8> {
        let setup = Flags::default().and(&self.gates)?.and(&self.formats)?.setup(global)?;
        let targets = Targets::new(&setup)?;
        let stores: Vec<_> = self.stores.iter().map(|path| setup.start.join(path)).collect();
        store::merge(&stores, &setup.db())?;
        let (_, results, accepted) = stored(&setup)?;
        let code = conclude(&setup, &targets, &results, &accepted)?;
        Ok(if results.is_hollow() { code::INCOMPLETE } else { code })
    }
}
