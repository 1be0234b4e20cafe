//! `--whole-program`: rewrites that added facts or rules could make wrong. Shown atoms and costs stay, one to one.
//!
//! None of them takes a predicate without rules or facts to be empty.

mod arguments;
mod implied;
mod objective;
mod passes;
mod subsumed;
mod unused;

pub use passes::simplify;
