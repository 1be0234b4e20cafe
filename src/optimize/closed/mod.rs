//! `--closed`: rewrites across rules. They rely on a guessed predicate having no atoms but those that its rules derive.
//!
//! The facts that are added later may be any. Where a rewrite needs more of them, the output tests for it, and keeps the
//! source rule for the `irregular` ones.

mod atom_by_atom;
mod bounds;
mod cases;
mod choices;
mod closing;
mod closures;
mod conditions;
mod connectivity;
mod conservation;
mod costs;
mod definitions;
mod demand;
mod draft;
mod edits;
mod extremes;
mod gates;
mod guesses;
mod inline;
mod keys;
mod ladder;
mod ladders;
mod numbers;
mod order;
mod prices;
mod quantities;
mod ranges;
mod subtotals;
mod sums;
mod symmetry;
mod tags;
mod ties;
mod totals;
mod unfold;
mod weights;
mod windows;

pub use atom_by_atom::ground_atom_by_atom;
pub use choices::move_tests_into_choices;
pub use closures::make_closures_linear;
pub use connectivity::connect_from_one_root;
pub use demand::derive_on_demand;
pub use inline::inline_products;
pub use numbers::rewrite_numbers;
pub use subtotals::add_up_subtotals;
pub use symmetry::{break_symmetry, kinds};
pub use tags::split_tags;
