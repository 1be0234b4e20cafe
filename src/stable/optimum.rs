//! Finds the least cost, one level after the other.
//!
//! Two searches take turns. One asks for a cheaper answer set than the best so far, and the other raises a lower
//! bound by cores. Each is far quicker than the other on some programs, and a level is done when either is.

use super::cores::Cores;
use super::stability::{Snapshot, StableSolver};
use crate::sat::Outcome;
use crate::store::{Cancelled, CostLevel, Lit, Progress};

/// The effort of the first turn. Each later one may take twice that of the one before.
const FIRST_TURN_PER_VARIABLE: u64 = 10;

pub struct BestSet {
    pub set: Snapshot,
    /// For each level.
    pub costs: Vec<i64>,
}

pub struct Optimizer<'a> {
    pub solver: &'a mut StableSolver,
    pub levels: &'a [CostLevel],
    /// It stays valid if the search is cancelled.
    pub best: &'a mut Option<BestSet>,
    /// For each level, what an optimal answer set is known to cost at least. It stays valid too.
    pub lower: &'a mut Vec<i64>,
}

impl Optimizer<'_> {
    /// Afterwards `best` is optimal, and the solver has only the optimal answer sets left.
    pub fn run(&mut self) -> Result<(), Cancelled> {
        if !self.solver.solve(&[])? {
            return Ok(());
        }
        self.note_model();
        let sat = &self.solver.sat;
        let least = |level: &CostLevel| sat.normalized(level.terms.iter().copied()).1;
        *self.lower = self.levels.iter().map(least).collect();
        for place in 0..self.levels.len() {
            let terms = &self.levels[place].terms;
            let mut cores = Cores::new(terms, &self.solver.sat);
            let minimized = self.minimize(place, &mut cores);
            self.lower[place] = cores.lower.min(self.upper(place));
            minimized?;
            let (least, sat) = (self.upper(place), &mut self.solver.sat);
            self.lower[place] = least;
            cores.harden(least, sat);
            sat.add_at_most(Lit::TRUE, terms.iter().copied(), least);
        }
        Ok(())
    }

    fn upper(&self, place: usize) -> i64 {
        self.best
            .as_ref()
            .map_or(i64::MAX, |best| best.costs[place])
    }

    fn note_model(&mut self) {
        let sat = &self.solver.sat;
        let cost = |level: &CostLevel| level.cost(|literal| sat.holds(literal));
        let costs: Vec<i64> = self.levels.iter().map(cost).collect();
        if self.best.as_ref().is_none_or(|best| costs < best.costs) {
            sat.limits().report(Progress::Improved { costs: &costs });
            let set = self.solver.snapshot();
            *self.best = Some(BestSet { set, costs });
        }
    }

    fn minimize(&mut self, place: usize, cores: &mut Cores) -> Result<(), Cancelled> {
        let terms = self.levels[place].terms.iter().copied();
        let mut bound = self.solver.sat.new_bound(terms);
        let mut turn = FIRST_TURN_PER_VARIABLE * self.solver.sat.variable_count() as u64;
        while cores.lower < self.upper(place) {
            let end_of_turn = self.solver.sat.effort() + turn;
            while cores.lower < self.upper(place) {
                let most = self.upper(place) - 1;
                self.solver.sat.lower(&mut bound, most);
                match self.solver.solve_within(&[bound.guard], end_of_turn)? {
                    Outcome::Model => self.note_model(),
                    Outcome::Refuted => {
                        self.solver.sat.add([!bound.guard]);
                        return Ok(());
                    }
                    Outcome::Paused => break,
                }
            }
            self.raise_lower_bound(place, cores, self.solver.sat.effort() + turn)?;
            turn = turn.saturating_mul(2);
        }
        self.solver.sat.add([!bound.guard]);
        Ok(())
    }

    fn raise_lower_bound(
        &mut self,
        place: usize,
        cores: &mut Cores,
        max_effort: u64,
    ) -> Result<(), Cancelled> {
        while cores.lower < self.upper(place) {
            cores.harden(self.upper(place), &mut self.solver.sat);
            match cores.step(self.solver, max_effort)? {
                Outcome::Model => {
                    self.note_model();
                    cores.go_on(&mut self.solver.sat);
                }
                Outcome::Refuted => {}
                Outcome::Paused => break,
            }
        }
        Ok(())
    }
}
