//! Runs clingo or DLV on a translation, without a shell, and reads its answers as they come.

mod collector;
mod command;
mod job;
mod messages;
mod output;
mod process;
mod question;
pub mod watchdog;

pub use command::{ExternalSolver, SolverKind};
pub use job::Job;
pub use question::{Answers, SolverQuestion, Steps};
