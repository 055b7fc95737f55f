//! `mutengine doctor`

use clap::Args;
use mutengine_engine::config::find_root;
use mutengine_engine::{Result, judge, select};

use crate::api::Workspace;
use crate::arguments::{Files, Flags, Global, Testing};
use crate::terminal::{BOLD, code, harmless, print};

#[derive(Args)]
pub struct Doctor {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    testing: Testing,
}

impl Doctor {
    pub fn execute(self, global: &Global) -> Result<u8> {
        let setup = Flags::default().and(&self.files)?.and(&self.testing)?.setup(global)?;
        let Workspace { inner: workspace, scope } =
            Workspace::from_setup(setup.clone(), self.files.scope(&setup)?)?;
        let (config, area) = (&workspace.config, workspace.area()?);
        let off =
            |why: &str| format!("off, {why}: a test can write into the tree by an absolute path");
        let confinement = match workspace.protection()? {
            _ if config.no_confine => off("by `no-confine`"),
            Some(protection) => format!("on, by {}", protection.way.name()),
            None => off("since the kernel offers neither mount namespaces nor Landlock"),
        };
        let file =
            global.config.clone().or(find_root(&setup.start).1).map_or("none".into(), String::from);
        let mut text = format!(
            "root: {}\nconfig: {file}\nstore: {}\ncopies: {}\nworkers: {}\nconfinement: {confinement}\n",
            setup.root,
            setup.db(),
            area.folder,
            config.jobs()
        );
        text = harmless(&text).into_owned();
        for project in select::projects(&workspace, &scope.projects)? {
            let toolchain = workspace
                .toolchain(project)
                .map_or("not found on the PATH; install it".into(), |text| {
                    text.lines().next().unwrap_or("not known").to_owned()
                });
            let origin = if project.entry.test_command.is_some() || config.test_command.is_some() {
                "as given"
            } else {
                "the usual one for these files"
            };
            let (command, strategy) = match project.command_for(config, "".into()) {
                Ok(command) => {
                    (format!("{command} ({origin})"), judge::explain(config, project, command))
                }
                Err(error) => (error.to_string(), "none".into()),
            };
            let folder = project.folder_name();
            let details = format!(
                "  language: {}\n  folder: {folder}, with {} source files\n  toolchain: {toolchain}\n  command: {command}\n  strategy: {strategy}\n",
                project.language.name(),
                project.sources.len()
            );
            text += &format!("\n{BOLD}{}{BOLD:#}\n{}", harmless(&project.name), harmless(&details));
        }
        print(|out| out.write_all(text.as_bytes()))?;
        Ok(code::DONE)
    }
}
