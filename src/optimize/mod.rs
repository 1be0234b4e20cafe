//! `-O`: rewrites plain rules so that they ground smaller.
//!
//! A rewrite only proposes, and is right whatever facts are added later. `search.rs` makes plans by estimates.
//! `choose.rs` takes one if `trial.rs` counts a gain, or under the test of `switch.rs`. The passes in `whole` may rely on there being no further facts.

mod bits;
mod catalog;
mod chain_values;
mod chains;
mod choose;
mod context;
mod copies;
mod counting;
mod decompose;
mod differences;
mod draft;
mod equations;
mod estimate;
mod extremes;
mod gain;
mod groups;
mod helpers;
mod join_order;
mod join_size;
mod left_alone;
mod overflow;
mod plan;
mod program;
mod search;
mod shadows;
mod sizes;
mod successors;
mod switch;
#[cfg(test)]
mod testing;
mod trial;
mod whole;

pub use program::compile;
