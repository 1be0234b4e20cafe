//! Lets the solver look for facts on which two programs differ.
//!
//! `scope.rs` lists the facts that may be given, by the `kinds.rs` of their arguments. `side.rs` grounds a program with
//! those facts as choices. `duel.rs` seeks an answer set of one side that the other rejects, as `rejection.rs` puts it.

mod duel;
mod kinds;
mod rejection;
mod scope;
mod side;
mod supports;

pub use duel::{Doubts, Finding, duel, has_answer_set};
pub use kinds::Kinds;
pub use scope::Scope;
pub use side::{GroundSide, Side};
