//! Which formats to write, and where each one goes.

use std::io::{self, Write};

use camino::{Utf8Path, Utf8PathBuf};
use mutengine_engine::accepted::replace_file;
use mutengine_engine::error::{Context, unknown};
use mutengine_engine::workspace::Setup;
use mutengine_engine::{Error, Result};

use super::{
    Page, annotations, badge, csv, documents, gremlins, html, json, junit, sarif, stryker, text,
};
use crate::terminal::{print, print_raw};

type Writer = fn(&mut dyn Write, &Page<'_>) -> io::Result<()>;

/// Each format's name, its usual file extension, and its writer.
const FORMATS: [(&str, &str, Writer); 13] = [
    ("text", "txt", text::write),
    ("json", "json", json::write),
    ("html", "html", html::write),
    ("stryker", "json", stryker::write),
    ("markdown", "md", documents::markdown),
    ("sarif", "sarif", sarif::write),
    ("gitlab", "json", annotations::gitlab),
    ("github", "txt", annotations::github),
    ("junit", "xml", junit::write),
    ("csv", "csv", csv::write),
    ("gremlins", "json", gremlins::write),
    ("rst", "rst", documents::rst),
    ("badge", "svg", badge::write),
];

struct Target {
    format: &'static str,
    writer: Writer,
    /// Or else standard output.
    file: Option<Utf8PathBuf>,
}

pub struct Targets(Vec<Target>);

impl Targets {
    /// Checks the settings before any time is spent on a run.
    pub fn new(setup: &Setup) -> Result<Targets> {
        let is_flag = |key: &str| setup.layers.overrides.contains_key(key);
        // A format from the command line must not be written over a file meant for another.
        let outputs =
            if is_flag("format") && !is_flag("output") { &[] } else { &setup.config.output[..] };
        let mut names: Vec<&str> =
            setup.config.format.iter().flat_map(|list| list.split(',')).collect();
        if names.is_empty() || is_flag("output") && !is_flag("format") {
            names = outputs.iter().map(|output| format_by_extension(output)).collect();
        }
        if outputs.len() > names.len() || names.len() > outputs.len() + 1 {
            return Err(Error::usage(
                format!("there are {} formats for {} output files", names.len(), outputs.len()),
                "give an `--output FILE` for each `--format` in turn; the last may go to standard output",
            ));
        }
        let mut targets: Vec<Target> = Vec::new();
        for (position, name) in names.into_iter().enumerate() {
            let (format, _, writer) = FORMATS
                .into_iter()
                .find(|(own, ..)| *own == name)
                .ok_or_else(|| unknown("format", name, FORMATS.map(|(own, ..)| own)))?;
            let output = outputs.get(position).filter(|output| *output != "-");
            let file = output.map(|output| setup.root.join(output));
            let is_taken = targets.iter().any(|other| other.file == file);
            if let Some(file) = &file
                && (is_taken || file.is_dir() || *file == setup.db())
            {
                return Err(Error::usage(
                    format!(
                        "cannot write a report to {file}: it is a folder, the store, or another report"
                    ),
                    "give `--output` a file of its own",
                ));
            }
            targets.push(Target { format, writer, file });
        }
        if targets.iter().all(|target| target.file.is_some())
            && (targets.is_empty() || !setup.config.quiet)
        {
            targets.push(Target { format: "text", writer: text::write, file: None });
        }
        Ok(Targets(targets))
    }

    pub fn is_only_text(&self) -> bool {
        self.0.iter().all(Target::is_text)
    }

    pub fn write(&self, page: &Page<'_>) -> Result<()> {
        self.0.iter().try_for_each(|target| match &target.file {
            Some(file) => target.save(page, file),
            None if target.is_text() => print(|out| (target.writer)(out, page)),
            None => print_raw(|out| (target.writer)(out, page)),
        })
    }
}

impl Target {
    fn is_text(&self) -> bool {
        self.format == "text"
    }

    fn save(&self, page: &Page<'_>, file: &Utf8Path) -> Result<()> {
        let mut bytes = Vec::new();
        (self.writer)(&mut bytes, page)
            .and_then(|()| std::fs::create_dir_all(file.parent().unwrap_or(file)))
            .doing("write", file)?;
        if self.is_text() {
            bytes = anstream::adapter::strip_bytes(&bytes).into_vec();
        }
        // A device or a pipe, such as /dev/stdout, cannot be replaced.
        if file.exists() && !file.is_file() {
            std::fs::write(file, bytes).doing("write", file)
        } else {
            replace_file(file, &bytes)
        }
    }
}

fn format_by_extension(output: &str) -> &'static str {
    let format = FORMATS.iter().find(|(_, ending, _)| output.ends_with(&format!(".{ending}")));
    format.map_or("text", |(name, ..)| name)
}
