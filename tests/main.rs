//! Tests of the command line, by topic, against the real toolchains.

mod support;

mod bugs;
mod cases;
mod changes;
mod choosing;
mod config;
mod controls;
mod copies;
mod coverage;
mod dask;
mod docs;
mod formats;
mod gates;
mod go;
mod hook;
mod housekeeping;
mod java;
mod javascript;
mod monorepo;
mod new_language;
mod python;
mod resume;
mod reuse;
mod review;
mod runaways;
mod rust;
mod shards;
mod skipping;
mod sources;
mod store;
