//! Sets up the search for the answer sets of a ground program.

use super::completion::{Support, complete};
use super::loops::LoopPropagator;
use super::minimality::MinimalityCheck;
use super::search::Search;
use super::stability::{Stability, StableSolver};
use super::variables::Variables;
use crate::sat::{Outcome, Sat};
use crate::store::{Cancelled, GroundProgram, Limits, Lit};
use crate::wfs::unfounded::Loops;

/// A model of the completion is an answer set if no set of its atoms is unfounded.
#[derive(Clone, Default)]
pub struct Foundedness {
    propagator: Option<LoopPropagator>,
    minimality: Option<MinimalityCheck>,
}

pub fn search(mut program: GroundProgram, limits: &Limits) -> Result<Search, Cancelled> {
    let loops = Loops::of(&program, &limits.cancellation)?;
    let mut sat = Sat::new(1, limits);
    let (variables, supports) = complete(&program, &loops, &[], &mut sat)?;
    let levels = std::mem::take(&mut program.costs);
    let foundedness = Foundedness::new(program, &loops, &supports, &variables, &sat);
    let solver = StableSolver::new(sat, foundedness);
    Ok(Search::new(solver, variables, &levels))
}

impl Foundedness {
    pub fn new(
        program: GroundProgram,
        loops: &Loops,
        supports: &[Support],
        variables: &Variables,
        sat: &Sat,
    ) -> Foundedness {
        Foundedness {
            propagator: LoopPropagator::new(
                &program,
                loops,
                supports,
                variables,
                sat.variable_count(),
            ),
            minimality: MinimalityCheck::new(program, loops, variables),
        }
    }
}

impl Stability for Foundedness {
    fn copy(&self) -> Box<dyn Stability> {
        Box::new(self.clone())
    }

    fn solve(
        &mut self,
        sat: &mut Sat,
        assumptions: &[Lit],
        max_effort: u64,
    ) -> Result<Outcome, Cancelled> {
        loop {
            let outcome = sat.solve_within(assumptions, &mut self.propagator, max_effort)?;
            match (outcome, &self.minimality) {
                (Outcome::Model, Some(minimality)) if !minimality.confirm(sat)? => {}
                _ => return Ok(outcome),
            }
        }
    }
}
