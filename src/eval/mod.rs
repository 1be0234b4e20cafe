//! The built-in evaluator: the grounder, and on its result the well-founded model and the answer sets.

pub mod ground;
pub mod sat;
pub mod stable;
pub mod store;
pub mod wfs;

mod unfounded;

#[cfg(test)]
mod cancellation_tests;
#[cfg(test)]
mod effort_tests;
#[cfg(test)]
mod testing;
