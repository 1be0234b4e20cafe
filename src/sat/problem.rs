//! Clauses and weight constraints, and the calls that search for a model of them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::propagator::{Assignment, Propagator};
use super::solver::{Outcome, Solver};
use super::sums::{FIRST_TOKEN, Sums};
use crate::store::{Cancelled, Limits, Lit, Truth, Weighted, merge_terms};

/// "At most one" of up to this many literals is written as a clause for each pair.
const MAX_PAIRWISE: usize = 5;

/// Variable 0 is true. A model can be read only until something is added.
#[derive(Clone)]
pub struct Sat {
    solver: Solver,
    sums: Sums,
    clause: Vec<Lit>,
    /// The name of each conjunction that has one, by its sorted literals.
    pub(super) names: FxHashMap<SmallVec<[Lit; 4]>, Lit>,
}

/// A limit on the weight of some literals. It holds while `guard` is assumed, and it can be lowered.
pub struct Bound {
    pub guard: Lit,
    constraint: u32,
    most: i64,
}

impl Sat {
    pub fn new(variable_count: usize, limits: &Limits) -> Sat {
        let mut sat = Sat {
            solver: Solver::new(limits),
            sums: Sums::default(),
            clause: Vec::new(),
            names: FxHashMap::default(),
        };
        for _ in 1..variable_count {
            sat.new_variable();
        }
        sat
    }

    pub fn limits(&self) -> &Limits {
        self.solver.limits()
    }

    pub fn set_limits(&mut self, limits: &Limits) {
        self.solver.set_limits(limits);
    }

    pub fn variable_count(&self) -> usize {
        self.solver.variable_count()
    }

    pub fn new_variable(&mut self) -> Lit {
        self.solver.new_variable(true)
    }

    /// A variable on which the solver never decides, so clauses must give it its value.
    pub(super) fn new_implied_variable(&mut self) -> Lit {
        self.solver.new_variable(false)
    }

    /// `TRUE` or `FALSE` if the literal is known to be so in every model, and else the literal itself.
    #[inline]
    pub fn fixed(&self, literal: Lit) -> Lit {
        match self.solver.fixed_value(literal) {
            Truth::Undefined => literal,
            value => Lit::TRUE.signed(value == Truth::True),
        }
    }

    pub fn undo_decisions(&mut self) {
        self.solver.undo_decisions();
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(clause);
        self.solver.add_clause(&mut self.clause);
    }

    /// The same sum over distinct open variables with positive weights, and what it always has besides.
    pub fn normalized(&self, terms: impl IntoIterator<Item = Weighted>) -> (Vec<Weighted>, i64) {
        let mut base = 0;
        let mut by_variable = Vec::new();
        for (literal, weight) in terms {
            let literal = self.fixed(literal);
            if literal.is_negative() {
                base += weight;
                by_variable.push((!literal, -weight));
            } else {
                by_variable.push((literal, weight));
            }
        }
        merge_terms(&mut by_variable);
        let mut open = Vec::with_capacity(by_variable.len());
        for (variable, weight) in by_variable {
            if variable == Lit::TRUE {
                base += weight;
            } else if weight > 0 {
                open.push((variable, weight));
            } else if weight < 0 {
                base += weight;
                open.push((!variable, -weight));
            }
        }
        (open, base)
    }

    /// If `condition` holds, the terms that hold must weigh at least `least`.
    pub fn add_at_least(
        &mut self,
        condition: Lit,
        terms: impl IntoIterator<Item = Weighted>,
        least: i64,
    ) {
        if self.fixed(condition) == Lit::FALSE {
            return;
        }
        let (mut terms, base) = self.normalized(terms);
        let excuse = (!condition, (least - base).max(0));
        let further_base;
        (terms, further_base) = self.normalized(terms.into_iter().chain([excuse]));
        let least = least - base - further_base;
        if least <= 0 {
            return;
        }
        for (_, weight) in &mut terms {
            *weight = least.min(*weight);
        }
        let slack = terms.iter().map(|term| term.1).sum::<i64>() - least;
        let is_pairwise = slack == 1 && terms.iter().all(|term| term.1 == 1);
        if slack < 0 {
            self.add([]);
        } else if terms.iter().all(|term| term.1 == least) {
            self.add(terms.iter().map(|term| term.0));
        } else if is_pairwise && terms.len() <= MAX_PAIRWISE {
            for (place, first) in terms.iter().enumerate() {
                for second in &terms[..place] {
                    self.add([first.0, second.0]);
                }
            }
        } else {
            self.solver.undo_decisions();
            self.sums.add(&mut terms, slack);
        }
    }

    /// If `condition` holds, the terms that hold must weigh at most `most`.
    pub fn add_at_most(
        &mut self,
        condition: Lit,
        terms: impl IntoIterator<Item = Weighted>,
        most: i64,
    ) {
        let negated = terms
            .into_iter()
            .map(|(literal, weight)| (literal, -weight));
        self.add_at_least(condition, negated, -most);
    }

    /// A bound on the terms that every model meets so far.
    pub fn new_bound(&mut self, terms: impl IntoIterator<Item = Weighted>) -> Bound {
        let (terms, base) = self.normalized(terms);
        let total: i64 = terms.iter().map(|term| term.1).sum();
        let guard = self.new_variable();
        // While the guard is not true, its weight makes up for all the others, however low the bound gets.
        let opposites = terms
            .into_iter()
            .map(|(literal, weight)| (!literal, weight));
        let mut terms: Vec<Weighted> = opposites.chain([(!guard, total + 1)]).collect();
        self.solver.undo_decisions();
        Bound {
            guard,
            constraint: self.sums.add(&mut terms, 2 * total + 1),
            most: base + total,
        }
    }

    /// `most` is at most 1 below what the terms weighed in some model.
    pub fn lower(&mut self, bound: &mut Bound, most: i64) {
        self.solver.undo_decisions();
        self.sums.tighten(bound.constraint, bound.most - most);
        bound.most = most;
    }

    /// Steers the next search towards these literals.
    pub fn prefer(&mut self, literals: &[Lit]) {
        self.solver.prefer(literals);
    }

    /// Seeks a model in which the assumptions hold, and pauses once `effort` has reached `max_effort`.
    pub fn solve_within(
        &mut self,
        assumptions: &[Lit],
        other: &mut impl Propagator,
        max_effort: u64,
    ) -> Result<Outcome, Cancelled> {
        let sums = &mut self.sums;
        let mut both = SumsFirst { sums, other };
        self.solver.solve(assumptions, &mut both, max_effort)
    }

    /// Whether there is a model.
    pub fn solve(&mut self) -> Result<bool, Cancelled> {
        Ok(self.solve_within(&[], &mut (), u64::MAX)? == Outcome::Model)
    }

    /// The work of all searches so far. Unlike a clock, it is the same in every run.
    pub fn effort(&self) -> u64 {
        self.solver.effort()
    }

    /// In the model that was just found.
    #[inline]
    pub fn holds(&self, literal: Lit) -> bool {
        self.solver.holds(literal)
    }

    /// The choices, beyond the assumptions, from which that model follows.
    pub fn decisions(&self) -> impl Iterator<Item = Lit> {
        self.solver.decisions()
    }

    /// Some assumptions of the search that was just refuted, which cannot all hold.
    pub fn core(&self) -> Vec<Lit> {
        self.solver.core()
    }
}

/// The other propagator runs only when clauses and sums imply nothing more.
struct SumsFirst<'a, P> {
    sums: &'a mut Sums,
    other: &'a mut P,
}

impl<P: Propagator> Propagator for SumsFirst<'_, P> {
    fn propagate(&mut self, assignment: &mut impl Assignment) {
        let length = assignment.length();
        if self.sums.propagate(assignment) && assignment.length() == length {
            self.other.propagate(assignment);
        }
    }

    fn backtrack(&mut self, length: usize) {
        self.sums.backtrack(length);
        self.other.backtrack(length);
    }

    fn explain(&self, token: u32, clause: &mut Vec<Lit>) {
        if token >= FIRST_TOKEN {
            self.sums.explain(token, clause);
        } else {
            self.other.explain(token, clause);
        }
    }

    fn is_from_wide_sum(&self, token: u32) -> bool {
        token >= FIRST_TOKEN && self.sums.is_wide(token)
    }
}
