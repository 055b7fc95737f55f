//! `mutengine apply`

use clap::Args;
use mutengine_engine::accepted::replace_file;
use mutengine_engine::{Error, Result};

use super::show::look_up;
use crate::arguments::{Flags, Global};
use crate::terminal::{code, harmless, say};

/// The file that lists what is [`Applied`].
const NOTE: &str = "applied.json";

#[derive(Args)]
pub struct Apply {
    /// An id, or a unique prefix of one
    #[arg(required_unless_present = "revert")]
    id: Option<String>,
    /// Take the mutant out again; with no id, whichever was applied
    #[arg(long)]
    revert: bool,
}

/// What `apply` has done, so that it can be undone after the store has moved on.
#[derive(serde::Serialize, serde::Deserialize)]
struct Applied {
    id: String,
    file: camino::Utf8PathBuf,
    original: Vec<u8>,
    mutated: Vec<u8>,
}

impl Apply {
    pub fn execute(self, global: &Global) -> Result<u8> {
        let setup = Flags::default().setup(global)?;
        let folder = setup.root.join(mutengine_engine::tree::STATE_FOLDER);
        let note = folder.join(NOTE);
        let mut applied: Vec<Applied> = std::fs::read(&note)
            .ok()
            .and_then(|bytes| serde_json::from_slice(&bytes).ok())
            .unwrap_or_default();
        let noted = applied.iter().rposition(|one| {
            self.revert && self.id.as_ref().is_none_or(|id| one.id.starts_with(id))
        });
        let change = match (noted, self.id) {
            (Some(position), _) => applied.remove(position),
            (None, None) => {
                return Err(Error::usage(
                    "no mutant is applied",
                    "give the id of the one to revert",
                ));
            }
            (None, Some(id)) => {
                let mutant = look_up(&setup, &[id])?.swap_remove(0).mutant;
                Applied {
                    id: mutant.id.to_string(),
                    file: mutant.source.path.clone(),
                    original: mutant.source.bytes().into(),
                    mutated: mutant.bytes(),
                }
            }
        };
        let (path, id, file) =
            (setup.root.join(&change.file), change.id.clone(), change.file.clone());
        let (expected, wanted) = if self.revert {
            (&change.mutated, change.original.clone())
        } else {
            (&change.original, change.mutated.clone())
        };
        let present = std::fs::read(&path).unwrap_or_default();
        if present == wanted {
            return Err(Error::usage(
                format!(
                    "mutant {id} is {} in {file}",
                    if self.revert { "not applied" } else { "already applied" }
                ),
                "there is nothing to do",
            ));
        }
        if present != *expected
            || !mutengine_engine::tree::normalise(&path).starts_with(&setup.root)
        {
            let fix = if self.revert {
                format!("undo the mutant by hand; `mutengine show {id}` prints its diff")
            } else {
                "run `mutengine run` again, or revert the mutant that is applied".into()
            };
            return Err(Error::usage(
                format!(
                    "{file} has changed since mutant {id} was {}, so it was left as it is",
                    if self.revert { "applied" } else { "found" }
                ),
                fix,
            ));
        }
        applied.extend((!self.revert).then_some(change));
        mutengine_engine::store::make_folder(&folder)?;
        replace_file(&note, &serde_json::to_vec(&applied).map_err(Error::internal)?)?;
        replace_file(&path, &wanted)?;
        say(harmless(&if self.revert {
            format!("reverted {id} in {file}")
        } else {
            format!("applied {id} to {file}; `mutengine apply --revert` takes it out")
        }));
        Ok(code::DONE)
    }
}
