//! What a solver is asked, and where its answers go.

use crate::api::Reasoning;
use crate::cli::exit::Abort;

#[derive(Clone, Copy)]
pub enum SolverQuestion {
    /// All of them, or at most this many.
    AnswerSets {
        most: Option<usize>,
    },
    Consequences(Reasoning),
}

/// Whose answers count under incmode, where `imin` or `istop` may let a later step follow one that has some.
#[derive(Clone, Copy, PartialEq)]
pub enum Steps {
    Each,
    Last,
}

pub trait Answers {
    /// An answer set, or all the consequences. The atoms are sorted. `assignment` holds a theory's values, as `x=1`.
    fn answer(
        &mut self,
        atoms: Vec<&str>,
        assignment: Vec<String>,
        cost: Option<&str>,
    ) -> Result<(), Abort>;
    /// The solver has found an answer set that costs less than those before.
    fn improvement(&mut self, _cost: &str) {}
    /// The solver has been silent for a moment.
    fn pause(&mut self) -> Result<(), Abort> {
        Ok(())
    }
    /// What a solver that succeeded wrote to standard error.
    fn remark(&mut self, _text: &str) {}
}
