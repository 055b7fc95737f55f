//! `mutengine operators`

use std::collections::BTreeMap;

use clap::Args;
use mutengine_engine::Result;
use mutengine_engine::find::query_files;
use mutengine_engine::project::language_named;
use mutengine_engine::query::split;
use mutengine_operators::{CATALOGUE, named};
use serde::Serialize;

use crate::api::Workspace;
use crate::arguments::{Flags, Global};
use crate::terminal::{BOLD, DIM, code, harmless, print, print_raw};

#[derive(Args)]
pub struct Operators {
    /// Only those of this language
    #[arg(long, value_name = "L")]
    lang: Option<String>,
    #[arg(long, default_value = "text", value_parser = ["text", "json", "markdown"])]
    format: String,
}

#[derive(Serialize)]
struct Listed {
    name: String,
    group: &'static str,
    fault: &'static str,
    example: &'static str,
    aliases: &'static [&'static str],
    /// For each language that has it, the smallest preset that holds it.
    languages: BTreeMap<String, &'static str>,
}

impl Operators {
    pub fn execute(self, global: &Global) -> Result<u8> {
        let workspace =
            Workspace::from_setup(Flags::default().setup(global)?, Default::default())?.inner;
        let only = self
            .lang
            .map(|name| language_named(&workspace.languages, &name).map(|language| language.name()))
            .transpose()?;
        let new = |name: &str| {
            let own = named(name);
            Listed {
                name: name.into(),
                group: own.map_or("custom", |own| own.group),
                fault: own.map_or("it is declared by a query of this repository", |own| own.fault),
                example: own.map_or("", |own| own.example),
                aliases: own.map_or(&[], |own| own.aliases),
                languages: BTreeMap::new(),
            }
        };
        let mut all: Vec<Listed> = CATALOGUE.iter().map(|operator| new(operator.name)).collect();
        let languages: Vec<_> = workspace
            .languages
            .iter()
            .filter(|language| only.is_none_or(|only| only == language.name()))
            .collect();
        for language in &languages {
            let files = query_files(&workspace.tree.root, &workspace.config, language)?;
            let declared = files
                .iter()
                .flat_map(split)
                .filter_map(|piece| Some((piece.property("operator")?, piece.property("preset"))));
            for (name, preset) in declared.chain([("bug", None)]) {
                let position =
                    all.iter().position(|listed| listed.name == name).unwrap_or(all.len());
                all.extend((position == all.len()).then(|| new(name)));
                let smallest =
                    all[position].languages.entry(language.name().into()).or_insert("all");
                if named(name).is_none_or(|own| own.default)
                    && preset.is_none_or(|preset| preset == "default")
                {
                    *smallest = "default";
                }
            }
        }
        all.retain(|listed| !listed.languages.is_empty());
        match self.format.as_str() {
            "json" => print_raw(|out| writeln!(out, "{:#}", serde_json::json!(all))),
            "markdown" => print_raw(|out| {
                table(
                    out,
                    &all,
                    &languages.iter().map(|language| language.name()).collect::<Vec<_>>(),
                )
            }),
            _ => print(|out| all.iter().try_for_each(|listed| paragraph(out, listed))),
        }?;
        Ok(code::DONE)
    }
}

fn paragraph(out: &mut dyn std::io::Write, listed: &Listed) -> std::io::Result<()> {
    writeln!(out, "{BOLD}{}{BOLD:#} ({}): {}", harmless(&listed.name), listed.group, listed.fault)?;
    let of = |preset: &str| {
        listed
            .languages
            .iter()
            .filter(|(_, own)| **own == preset)
            .map(|(name, _)| name.as_str())
            .collect::<Vec<_>>()
            .join(", ")
    };
    for (label, text) in [
        ("example", listed.example.to_owned()),
        ("by default", of("default")),
        ("in preset all", of("all")),
        ("also called", listed.aliases.join(", ")),
    ] {
        if !text.is_empty() {
            writeln!(out, "  {DIM}{label}:{DIM:#} {text}")?;
        }
    }
    Ok(())
}

fn table(out: &mut dyn std::io::Write, all: &[Listed], languages: &[&str]) -> std::io::Result<()> {
    writeln!(
        out,
        "| Operator | Group | Example | {} | Also called |\n|{}",
        languages.join(" | "),
        "---|".repeat(languages.len() + 4)
    )?;
    for listed in all {
        let marks: Vec<&str> = languages
            .iter()
            .map(|name| {
                listed
                    .languages
                    .get(*name)
                    .map_or("", |preset| if *preset == "default" { "•" } else { "+" })
            })
            .collect();
        writeln!(
            out,
            "| `{}` | {} | `{}` | {} | {} |",
            listed.name,
            listed.group,
            listed.example.replace('|', "\\|"),
            marks.join(" | "),
            listed.aliases.join(", ")
        )?;
    }
    Ok(())
}
