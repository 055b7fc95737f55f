//! The catalogue of operators, and the rewrites that a query's template cannot spell out.

mod catalogue;
mod rewrite;

pub use catalogue::{CATALOGUE, DEADCODE, Operator, named};
pub use rewrite::Rewrite;
