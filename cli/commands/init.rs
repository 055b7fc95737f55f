//! `mutengine init`

use std::io::Write;

use mutengine_engine::config::{FILE_NAME, find_root};
use mutengine_engine::error::Context;
use mutengine_engine::{Error, Result, select};
use toml::Value;

use crate::api::Workspace;
use crate::arguments::{Flags, Global};
use crate::terminal::{code, say};

const HEAD: &str = r#"# Settings for mutengine. Keys are named as the flags of `mutengine run --help`.

# Files to leave alone, beside tests and vendored code.
# exclude = ["**/migrations/**"]

# Exit with 1 below this score.
# min-score = 80
"#;

pub fn execute(global: &Global) -> Result<u8> {
    let setup = Flags::default().setup(global)?;
    if let (_, Some(present)) = find_root(&setup.start) {
        return Err(Error::usage(
            format!("{present} already holds a config, and was left as it is"),
            "edit it, or remove it first",
        ));
    }
    let path = setup.root.join(FILE_NAME);
    let workspace = Workspace::from_setup(setup, Default::default())?.inner;
    let mut text = HEAD.to_owned();
    for project in select::projects(&workspace, &[])? {
        let folder = project.folder_name();
        let command = project.command.as_ref().map(ToString::to_string).unwrap_or_default();
        let [name, folder, language, command] =
            [&*project.name, folder, project.language.name(), &command].map(Value::from);
        text += &format!(
            "\n[[project]]\nname = {name}\npath = {folder}\nlang = {language}\ntest-command = {command}\n"
        );
    }
    std::fs::File::create_new(&path)
        .and_then(|mut file| file.write_all(text.as_bytes()))
        .doing("write", &path)?;
    say(format_args!("wrote {path}; `mutengine doctor` checks it, and `mutengine run` uses it"));
    Ok(code::DONE)
}
