//! `-O`: rewrites plain rules so that they ground smaller.
//!
//! `passes.rs` lists the passes. In `rule_by_rule.rs` a rewrite only proposes: `search.rs` makes plans by estimates,
//! and `choose.rs` takes one if `trial.rs` counts a gain, or under the test of `switch.rs`.

mod bits;
mod build;
mod catalog;
mod chain_values;
mod chains;
mod choose;
mod closed;
mod context;
mod copies;
mod counting;
mod decompose;
mod differences;
mod equations;
mod estimate;
mod extremes;
mod gain;
mod groups;
mod helpers;
mod instances;
mod join_order;
mod join_size;
mod left_alone;
mod linear_form;
mod overflow;
mod parts;
mod passes;
mod plan;
mod promise;
mod rule_by_rule;
mod search;
mod separation;
mod settings;
mod shadows;
mod sizes;
mod successors;
mod switch;
#[cfg(test)]
mod testing;
mod trial;
mod whole;

pub use closed::kinds;
pub use passes::compile;
pub use promise::opening;
pub use settings::{Steering, Variant};
