//! Compares a source with its translation, or with any other program.
//!
//! `inquiry.rs` says which facts are tried, and `search` finds them with the solver. On those facts the source is read
//! by the definition: its nested rules are instantiated as they stand, and an answer set is a minimal model of its
//! reduct. Neither a strategy nor magic sets run on that side.

mod aggregates;
mod answer_sets;
mod bindings;
mod builder;
mod circuit;
mod definition;
mod directives;
mod idle;
mod inputs;
mod inquiry;
mod instances;
mod instantiate;
mod invent;
#[cfg(feature = "json")]
mod json;
mod referee;
mod remarks;
mod report;
mod results;
mod rules;
mod run;
mod search;
mod setup;
mod solutions;
mod well_founded;

pub use report::{Conclusion, Report, SideNames};
pub use run::verify;
pub use setup::{Compared, Counterpart, Setup};
