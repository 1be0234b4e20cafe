//! Satisfiability of clauses and weight constraints by conflict-driven learning, with room for one more propagator.

mod backlog;
mod clauses;
mod definitions;
mod learning;
mod order;
mod phases;
mod problem;
mod propagator;
mod restarts;
mod solver;
mod sums;
#[cfg(test)]
mod tests;
mod trail;
mod walk;

pub use problem::Sat;
pub use propagator::{Assignment, Propagator};
pub use solver::Outcome;
