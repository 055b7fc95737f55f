//! Lists the query files, so that a new one needs no code.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=.");
    let root = env::var("CARGO_MANIFEST_DIR")?;
    let mut names = Vec::new();
    for folder in fs::read_dir(&root)?.flatten().filter(|item| item.path().is_dir()) {
        for file in fs::read_dir(folder.path())?
            .flatten()
            .filter(|item| item.path().extension().is_some_and(|ending| ending == "scm"))
        {
            names.push(format!("{}/{}", folder.file_name().display(), file.file_name().display()));
        }
    }
    names.sort();
    let mut table = String::new();
    for name in names {
        writeln!(table, "({name:?}, include_str!({:?})),", Path::new(&root).join(&name))?;
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("files.rs"), format!("&[{table}]"))?)
}
