//! The fixed limits on input and output. `docs/verdicts.md` states them for users.

/// The largest source file that is mutated.
pub const FILE_BYTES: u64 = 8 << 20;
/// The deepest syntax tree that is mutated.
pub const NESTING: u32 = 1_000;
/// The most mutants in one file.
pub const MUTANTS_PER_FILE: usize = 200_000;
/// How much of a command's output is read. The middle is dropped.
pub const OUTPUT_BYTES: usize = 4 << 20;
/// How much of a mutant's output is stored.
pub const STORED_OUTPUT_BYTES: usize = 4 << 10;
