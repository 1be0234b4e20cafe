//! Rewrites that added facts or rules could make wrong, for `--whole-program`. Some serve `--closed` too.
//! Shown atoms and costs stay, one to one.
//!
//! None of them takes a predicate without rules or facts to be empty.

mod arguments;
mod implied;
mod objective;
mod subsumed;
mod unused;

pub use arguments::remove_unused_arguments;
pub use implied::remove_implied_literals;
pub use objective::inline_sums;
pub use subsumed::remove_subsumed_rules;
pub use unused::{needed_anyway, remove_unused_predicates};
