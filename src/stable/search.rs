//! Enumeration, and brave and cautious reasoning, over the answer sets or the optimal ones.

use super::branch::Branch;
use super::optimum::{BestSet, Optimizer};
use super::stability::StableSolver;
use super::variables::Variables;
use crate::sat::Outcome;
use crate::store::{Cancelled, CostLevel, Limits, Lit};

pub struct Search {
    solver: StableSolver,
    variables: Variables,
    /// Over the solver's literals.
    levels: Vec<CostLevel>,
    best: Option<BestSet>,
    lower_bound: Vec<i64>,
    stage: Stage,
    /// Over the solver's literals.
    assumptions: Vec<Lit>,
    branch: Branch,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// The optimum is yet to be found.
    Optimizing,
    /// The current answer set is `best`.
    AtBest,
    /// The current answer set is the solver's.
    Enumerating,
}

impl Search {
    /// `levels` are over the atoms, the highest first.
    pub fn new(solver: StableSolver, variables: Variables, levels: &[CostLevel]) -> Search {
        let over_variables = |level: &CostLevel| level.map(|literal| variables.of(literal));
        Search {
            solver,
            levels: levels.iter().map(over_variables).collect(),
            variables,
            best: None,
            lower_bound: Vec::new(),
            stage: if levels.is_empty() {
                Stage::Enumerating
            } else {
                Stage::Optimizing
            },
            assumptions: Vec::new(),
            branch: Branch::default(),
        }
    }

    /// Goes through the answer sets anew: those in which the literals hold, at any cost. No optimum has been sought.
    pub fn start_over(&mut self, assumptions: &[Lit], limits: &Limits) {
        debug_assert!(self.best.is_none());
        self.solver.sat.set_limits(limits);
        self.assumptions = assumptions
            .iter()
            .map(|&literal| self.variables.of(literal))
            .collect();
        self.branch = Branch::under(&self.assumptions);
        self.stage = Stage::Enumerating;
    }

    /// A search for the optimal ones among those answer sets. It leaves this one as it is.
    pub fn copy_for_optimum(&self) -> Search {
        let mut solver = self.solver.clone();
        for &literal in &self.assumptions {
            solver.sat.add([literal]);
        }
        Search {
            levels: self.levels.clone(),
            stage: Stage::Optimizing,
            ..Search::new(solver, self.variables.clone(), &[])
        }
    }

    /// Goes through all answer sets, optimal or not.
    pub fn at_any_cost(self) -> Search {
        Search {
            stage: Stage::Enumerating,
            ..self
        }
    }

    /// Moves to an answer set that has not been seen, if one is left.
    pub fn advance(&mut self) -> Result<bool, Cancelled> {
        // A cancelled search has skipped a branch, so it must not go on to report the end.
        self.solver.sat.limits().cancellation.check()?;
        if self.stage == Stage::Optimizing {
            return self.optimize();
        }
        self.stage = Stage::Enumerating;
        while let Some(assumptions) = self.branch.next_assumptions() {
            if self.solver.solve(assumptions)? {
                self.branch.descend(self.solver.sat.decisions());
                if !self.repeats_best() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn optimize(&mut self) -> Result<bool, Cancelled> {
        let mut optimizer = Optimizer {
            solver: &mut self.solver,
            levels: &self.levels,
            best: &mut self.best,
            lower: &mut self.lower_bound,
        };
        optimizer.run()?;
        self.stage = Stage::AtBest;
        Ok(self.best.is_some())
    }

    fn repeats_best(&self) -> bool {
        let atoms = (0..self.variables.atom_count() as u32).map(Lit::positive);
        let mut literals = atoms.map(|atom| self.variables.of(atom));
        self.best.as_ref().is_some_and(|best| {
            literals.all(|literal| best.set.holds(literal) == self.solver.sat.holds(literal))
        })
    }

    /// After a cancellation: moves to the cheapest answer set that was found and not yet given out, if there is one.
    pub fn fall_back_on_best(&mut self) -> bool {
        let has_one = self.stage == Stage::Optimizing && self.best.is_some();
        self.stage = Stage::AtBest;
        has_one
    }

    /// For each level, what an optimal answer set is known to cost at least. Empty before the first answer set.
    pub fn lower_bound(&self) -> &[i64] {
        &self.lower_bound
    }

    /// Whether the literal holds in the current answer set.
    #[inline]
    pub fn holds(&self, literal: Lit) -> bool {
        self.is_true(self.variables.of(literal))
    }

    #[inline]
    fn is_true(&self, variable: Lit) -> bool {
        match (self.stage, &self.best) {
            (Stage::AtBest, Some(best)) => best.set.holds(variable),
            _ => self.solver.sat.holds(variable),
        }
    }

    /// Each level, the highest first, with what the current answer set costs there.
    pub fn costs(&self) -> Vec<(i32, i64)> {
        let cost = |level: &CostLevel| (level.level, level.cost(|literal| self.is_true(literal)));
        self.levels.iter().map(cost).collect()
    }

    /// Seeks an answer set in which the literals hold. Once the optimum has been found, only optimal ones count.
    pub fn solve_assuming(
        &mut self,
        assumptions: &[Lit],
        max_effort: u64,
    ) -> Result<Outcome, Cancelled> {
        self.stage = Stage::Enumerating;
        let assumptions: Vec<Lit> = assumptions
            .iter()
            .map(|&literal| self.variables.of(literal))
            .collect();
        self.solver.solve_within(&assumptions, max_effort)
    }

    /// Those of the literals that the latest refutation rests on.
    pub fn core_among<'a>(&'a self, literals: &'a [Lit]) -> impl Iterator<Item = Lit> {
        let mut core = self.solver.sat.core();
        core.sort_unstable();
        literals
            .iter()
            .copied()
            .filter(move |&literal| core.binary_search(&self.variables.of(literal)).is_ok())
    }

    /// From now on, only answer sets with this literal count.
    pub fn require(&mut self, literal: Lit) {
        self.solver.sat.add([self.variables.of(literal)]);
    }

    /// From now on, no answer set with all of these literals counts.
    pub fn forbid(&mut self, literals: &[Lit]) {
        self.solver
            .sat
            .add(literals.iter().map(|&literal| !self.variables.of(literal)));
    }

    /// Steers the next search towards the current answer set.
    pub fn stay_close(&mut self) {
        let atoms = (1..self.variables.atom_count() as u32).map(Lit::positive);
        let current: Vec<Lit> = atoms
            .map(|atom| self.variables.of(atom.signed(self.holds(atom))))
            .collect();
        self.solver.sat.prefer(&current);
    }

    /// The work of all searches so far.
    pub fn effort(&self) -> u64 {
        self.solver.sat.effort()
    }

    /// For each atom, whether it is one of `atoms` and holds in some answer set if `brave`, else in all.
    /// `None` if there is no answer set.
    ///
    /// Each search asks for a witness that has not been seen, so answer sets are not enumerated.
    pub fn consequences(
        &mut self,
        atoms: &[Lit],
        brave: bool,
    ) -> Result<Option<Vec<bool>>, Cancelled> {
        if !self.advance()? {
            return Ok(None);
        }
        let impossible =
            self.in_no_answer_set(atoms.iter().map(|atom| atom.signed(brave)).collect())?;
        let mut holds = vec![false; self.variables.atom_count()];
        for atom in atoms {
            holds[atom.atom() as usize] = brave;
        }
        for witness in impossible {
            holds[witness.atom() as usize] = !brave;
        }
        holds[Lit::TRUE.atom() as usize] = true;
        Ok(Some(holds))
    }

    /// Those of the literals that hold in no answer set. It starts at one.
    ///
    /// Each search assumes one literal and prefers the others. A clause that asks for any of them propagates far less.
    fn in_no_answer_set(&mut self, mut unseen: Vec<Lit>) -> Result<Vec<Lit>, Cancelled> {
        let (mut impossible, mut is_at_answer_set) = (Vec::new(), true);
        loop {
            if is_at_answer_set {
                unseen.retain(|&witness| !self.holds(witness));
                self.stage = Stage::Enumerating;
                let wanted =
                    Vec::from_iter(unseen.iter().map(|&witness| self.variables.of(witness)));
                self.solver.sat.prefer(&wanted);
            }
            let Some(witness) = unseen.pop() else {
                return Ok(impossible);
            };
            let assumptions = [&self.assumptions[..], &[self.variables.of(witness)]].concat();
            is_at_answer_set = self.solver.solve(&assumptions)?;
            if !is_at_answer_set {
                impossible.push(witness);
            }
        }
    }
}
