//! A mutation tester for Python, Rust, Go, Java, JavaScript and TypeScript, as a library.
//!
//! Open a [`Workspace`], list its [`Mutant`]s, and judge one of them or all. The tests run in
//! private copies, so the folder's own files are never written.
//!
//! ```
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! use mutengine::{Options, Status, Workspace};
//!
//! let folder = tempfile::tempdir()?;
//! std::fs::write(folder.path().join("age.py"), "def is_adult(age):\n    return age >= 18\n")?;
//!
//! let options = Options::new()
//!     .operators(["relational"])
//!     .test_command(["python3", "-c", "import age; assert age.is_adult(30)"]);
//! let workspace = Workspace::open(folder.path(), &options)?;
//!
//! let mutants = workspace.mutants()?;
//! let boundary = mutants.iter().find(|mutant| mutant.replacement() == ">").unwrap();
//! assert!(boundary.source().contains("age > 18"));
//! assert_eq!(workspace.judge(boundary)?.status(), Status::Survived);
//!
//! let report = workspace.run(|_event| {})?;
//! assert_eq!(report.summary().score, Some(50.0));
//! # Ok(())
//! # }
//! ```

#![warn(missing_docs)]

mod api;
mod arguments;
mod commands;
mod dask;
mod progress;
mod report;
mod review;
mod terminal;

pub use api::{Event, Mutant, Options, Report, Site, Verdict, Workspace};
pub use mutengine_engine::verdict::{Status, Summary};
pub use mutengine_engine::{Error, ErrorKind, Result};

/// The command line. It is public only for the binary of this package.
#[doc(hidden)]
pub fn main() -> std::process::ExitCode {
    commands::main()
}
