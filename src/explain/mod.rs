//! `why`: explains an atom, or the lack of any answer set, in the user's own rules.
//!
//! Nothing records where ground rules come from. The source's rules are matched afterwards against the model that was
//! found, and cores come from a copy of the program in which statements can be switched off.

mod absence;
mod atoms;
mod background;
mod cores;
mod derivation;
mod derivers;
pub mod forms;
mod instances;
mod rejectors;
mod report;
mod shrink;
mod subject;
mod supports;
mod undefined;
mod wording;

pub use atoms::{Question, explain};
pub use cores::TRACED_INSTANCES;
pub use report::*;
