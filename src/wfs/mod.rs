//! The well-founded model of a normal program, by four methods that check each other.

mod alternating;
mod atom_graph;
mod grounding;
mod left_to_right;
mod model;
mod remainder;
mod residual;
mod slg;
mod strategy;
mod tabling;
mod top_down;
pub mod unfounded;

pub use atom_graph::AtomGraph;
pub use grounding::{by_grounding, check_ground_normal};
pub use left_to_right::left_to_right;
pub use model::{Method, Model, Request};
pub use remainder::well_founded_truth;
pub use strategy::StepStrategy;
pub use tabling::by_tabling;
