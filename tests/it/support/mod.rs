//! What the tests share: running programs, drawing random ones, and two references for their meaning.

pub mod across_rules;
pub mod constructs;
pub mod generate;
pub mod ground_programs;
pub mod hostile;
pub mod near_misses;
pub mod oracle;
pub mod property;
pub mod public;
mod run;
pub mod solver;
pub mod statement;
pub mod step_programs;
pub mod symmetric;
pub mod targets;

pub use run::*;
pub mod every_set;
pub mod planting;
