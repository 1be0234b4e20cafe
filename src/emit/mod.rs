//! A translation as text for one solver.

mod query;
mod statements;

pub use statements::{emit, emit_pieces};
