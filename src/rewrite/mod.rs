//! The passes that turn a program into a plain safe one. `passes.rs` lists them.

mod check;
mod cost_model;
mod dlv;
mod flatten;
mod horizon;
mod lists;
mod magic;
mod options;
mod passes;
mod simplify;

pub use check::Checked;
pub use cost_model::{WINDOW_RATE, link_pass_rate};
pub use dlv::needs_no_finite_check;
pub use horizon::unroll;
pub use magic::{MAY_NOT_GROUND, for_well_founded as well_founded_magic};
pub use options::{Magic, Optimization, Options, Strategy, Target};
pub use passes::{Recipient, Route, rules_for_grounder};
pub use simplify::{split_choice, split_nested_choice};
