//! The built-in tree-sitter queries, embedded so that every kind of install holds them.

/// Each file's path, as `<folder>/<name>.scm`, and its text.
pub const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/files.rs"));
