//! One module for each subcommand. Each returns its exit code.

pub mod accept;
pub mod apply;
pub mod baseline;
pub mod clean;
pub mod doctor;
mod init;
pub mod list;
pub mod merge;
pub mod operators;
pub mod report;
pub mod run;
pub mod show;
pub mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use mutengine_engine::Result;

use crate::arguments::{Arguments, Command};
use crate::terminal::{self, code, print_raw};

pub fn main() -> ExitCode {
    let result = std::panic::catch_unwind(|| dispatch(Arguments::parse()));
    ExitCode::from(match (terminal::interruption(), result) {
        (Some(code), _) | (None, Ok(Ok(code))) => code,
        (None, Ok(Err(error))) => terminal::complain(&error),
        (None, Err(_)) => code::INCOMPLETE,
    })
}

fn dispatch(Arguments { command, global }: Arguments) -> Result<u8> {
    let printed = |result: Result<()>| result.map(|()| code::DONE);
    match command {
        Command::Run(run) => run.execute(&global),
        Command::List(list) => list.execute(&global),
        Command::Report(report) => report.execute(&global),
        Command::Show(show) => show.execute(&global),
        Command::Apply(apply) => apply.execute(&global),
        Command::Accept(accept) => accept.execute(&global),
        Command::Review => crate::review::execute(&global),
        Command::Baseline(baseline) => baseline.execute(&global),
        Command::Verify(verify) => verify.execute(&global),
        Command::Merge(merge) => merge.execute(&global),
        Command::Init => init::execute(&global),
        Command::Doctor(doctor) => doctor.execute(&global),
        Command::Operators(operators) => operators.execute(&global),
        Command::Clean(clean) => clean.execute(&global),
        Command::Worker(worker) => worker.execute(),
        Command::Man => {
            printed(print_raw(|out| clap_mangen::Man::new(Arguments::command()).render(out)))
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "mutengine", &mut script);
            printed(print_raw(|out| out.write_all(&script)))
        }
        Command::Schema { of } => {
            let schema = if of == "config" {
                schemars::schema_for!(mutengine_engine::config::Config)
            } else {
                crate::report::json_schema()
            };
            printed(print_raw(|out| writeln!(out, "{:#}", schema.as_value())))
        }
    }
}
