//! A solver whose models are answer sets.

use crate::sat::{Outcome, Sat};
use crate::store::{Cancelled, Lit};

/// What makes a model of the clauses an answer set.
pub trait Stability: Send {
    /// Like `Sat::solve_within`, for answer sets. It may add clauses that no answer set violates.
    fn solve(
        &mut self,
        sat: &mut Sat,
        assumptions: &[Lit],
        max_effort: u64,
    ) -> Result<Outcome, Cancelled>;

    fn copy(&self) -> Box<dyn Stability>;
}

impl Clone for Box<dyn Stability> {
    fn clone(&self) -> Self {
        self.copy()
    }
}

#[derive(Clone)]
pub struct StableSolver {
    pub sat: Sat,
    stability: Box<dyn Stability>,
}

/// An answer set that outlasts the solver's assignment.
pub struct Snapshot(Vec<bool>);

impl StableSolver {
    pub fn new(sat: Sat, stability: impl Stability + 'static) -> StableSolver {
        StableSolver {
            sat,
            stability: Box::new(stability),
        }
    }

    pub fn solve_within(
        &mut self,
        assumptions: &[Lit],
        max_effort: u64,
    ) -> Result<Outcome, Cancelled> {
        self.stability.solve(&mut self.sat, assumptions, max_effort)
    }

    /// Whether there is an answer set in which the assumptions hold.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Cancelled> {
        Ok(self.solve_within(assumptions, u64::MAX)? == Outcome::Model)
    }

    pub fn snapshot(&self) -> Snapshot {
        let variables = (0..self.sat.variable_count() as u32).map(Lit::positive);
        Snapshot(variables.map(|variable| self.sat.holds(variable)).collect())
    }
}

impl Snapshot {
    pub fn holds(&self, literal: Lit) -> bool {
        self.0[literal.atom() as usize] != literal.is_negative()
    }
}
