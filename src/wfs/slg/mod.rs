//! Tabled evaluation: SLG_strat and SLG_RD of Sagonas, Swift and Warren.
//!
//! Rules run from left to right. A `not` on an unfinished subgoal is suspended, and only when a group of
//! subgoals is flummoxed are its suspensions delayed. All work is on explicit stacks.

mod completion;
mod engine;
mod resolution;
mod tables;
mod unify;

pub use engine::{Engine, beyond_tabling};

use crate::store::{Truth, Value};
use crate::syntax::Predicate;
use crate::text::Diagnostic;
use engine::EarlyEnd;

impl Engine {
    /// The arguments of the call's answers that are not false. Without `arguments`, all are free.
    ///
    /// An answer may hold variables. One that a true answer covers is left out.
    pub fn solve(
        &mut self,
        predicate: &Predicate,
        arguments: Option<&[Value]>,
    ) -> Result<Vec<(Vec<Value>, Truth)>, Diagnostic> {
        self.evaluate(predicate, arguments)
            .map_err(|end| match end {
                EarlyEnd::Stop(stop) => stop.at(self.place, &self.database.values.meter.limits),
                EarlyEnd::Floundered(literal) => Diagnostic::error(
                    "floundering",
                    "the evaluation flounders: this literal still holds a variable",
                )
                .label(literal, "it can only test values")
                .help(
                    "bind its variables by a positive atom, or ask a query that gives them values",
                ),
            })
    }

    fn evaluate(
        &mut self,
        predicate: &Predicate,
        arguments: Option<&[Value]>,
    ) -> Result<Vec<(Vec<Value>, Truth)>, EarlyEnd> {
        let table = self.database.table_of(predicate);
        let arguments = match arguments {
            Some(given) => given.to_vec(),
            None => unify::variables(predicate.arity, self.values())?,
        };
        let subgoal = self.subgoal(table, &arguments)?;
        self.complete(subgoal)?;
        let values = &mut self.database.values;
        let answers: Vec<(Value, Truth)> = self
            .tables
            .answers_of(subgoal)
            .map(|(_, answer)| (answer.arguments, answer.truth))
            .collect();
        let general: Vec<Value> = answers
            .iter()
            .filter(|answer| answer.1 == Truth::True && !values.is_ground(answer.0))
            .map(|answer| answer.0)
            .collect();
        let is_covered = |answer: Value| {
            general
                .iter()
                .any(|&general| general != answer && unify::subsumes(general, answer, values))
        };
        Ok(answers
            .into_iter()
            .filter(|answer| !is_covered(answer.0))
            .map(|(answer, truth)| (values.arguments(answer).to_vec(), truth))
            .collect())
    }
}
