//! The grounder: intelligent instantiation (Calimeri, Cozza, Ianni and Leone), component by component
//! and semi-naive, with conditional facts (Brass, Dix, Freitag and Zukowski).

mod aggregate;
mod aspif;
mod compile;
mod costs;
mod coverage;
mod database;
mod externals;
mod gates;
mod goal;
mod grounder;
mod implied;
mod interpretation;
mod join;
mod large_sums;
mod listing;
mod load;
mod lookahead;
mod outlook;
mod pieces;
mod plan;
mod postponed;
mod print;
mod profiling;
mod sample;
mod saturation;
mod schedule;
mod settle;
mod split;
mod tuples;
mod unused;
mod view;

pub use aspif::write_aspif;
pub use compile::{Compiler, compile};
pub use coverage::check_coverage;
pub use database::Database;
pub use goal::{Call, CompiledAggregate, CompiledRule, Conclusion, Goal, range};
pub use grounder::{Grounding, Simplify, ground};
pub use implied::{all_rules, implied_rules};
pub use interpretation::{Interpretation, Reading};
pub use large_sums::with_small_sums;
pub use listing::Listing;
pub use print::write_program;
pub use sample::{Count, Sample};
pub use unused::{Unused, project_unused};
pub use view::View;
