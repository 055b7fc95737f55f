//! `mutengine clean`

use clap::Args;
use mutengine_engine::{Result, cache, store};

use crate::arguments::{Flags, Global};
use crate::terminal::{code, say};

#[derive(Args)]
pub struct Clean {
    /// Keep the stored results
    #[arg(long)]
    cache: bool,
    /// Remove the working copies of every repository
    #[arg(long)]
    all: bool,
}

impl Clean {
    pub fn execute(self, global: &Global) -> Result<u8> {
        let setup = Flags::default().setup(global)?;
        if !self.cache && store::remove(&setup.db())? {
            say(format_args!("removed {}", setup.db()));
        }
        let freed = cache::clean((!self.all).then_some(&setup.root))?;
        say(format_args!(
            "removed {} of working copies and build output",
            indicatif::HumanBytes(freed)
        ));
        Ok(code::DONE)
    }
}
