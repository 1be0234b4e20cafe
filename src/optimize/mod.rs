//! `-O`: rewrites plain rules so that they ground smaller.
//!
//! A rewrite only proposes, and is right whatever facts are added later. `choose.rs` decides by estimates, and
//! `trial.rs` by counting. The passes in `whole` may rely on there being no further facts.

mod bits;
mod catalog;
mod chains;
mod choose;
mod context;
mod copies;
mod counting;
mod decompose;
mod differences;
mod domains;
mod draft;
mod equations;
mod estimate;
mod extremes;
mod groups;
mod join_order;
mod join_size;
mod keys;
mod left_alone;
mod overflow;
mod plan;
mod program;
#[cfg(test)]
mod testing;
mod trial;
mod whole;

pub use program::compile;
