//! The mutation-testing pipeline. It names no language and prints nothing.

pub mod accepted;
pub mod cache;
pub mod config;
pub mod copy;
pub mod coverage;
pub mod error;
pub mod event;
pub mod find;
pub mod gates;
pub mod harness;
pub mod judge;
pub mod language;
pub mod limits;
pub mod mutant;
pub mod parallel;
pub mod platform;
pub mod process;
pub mod project;
pub mod query;
pub mod remote;
pub mod reuse;
pub mod run;
pub mod select;
pub mod source;
pub mod store;
pub mod switch;
pub mod tree;
pub mod verdict;
pub mod workspace;

pub use error::{Error, ErrorKind, Result};

/// The settings of every property test: quick, and the same cases on each run.
#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config {
        cases: 512,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
