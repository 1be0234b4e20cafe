//! The search for a model: decide, propagate, and learn from each conflict.

use super::backlog::Backlog;
use super::clauses::Clauses;
use super::learning::{Causes, Learner};
use super::order::Order;
use super::phases::Phases;
use super::propagator::{Assignment, Propagator};
use super::restarts::Restarts;
use super::trail::{Conflict, Reason, Trail};
use super::walk::walk;
use crate::store::{Cancelled, Limits, Lit, Progress, Truth};

const CONFLICTS_BETWEEN_REPORTS: u64 = 1 << 10;
const MIN_CONFLICTS_BETWEEN_CLEAN_UPS: u64 = 1000;
/// Clean-ups get further apart by this many times the root of all conflicts, so that a long search keeps more clauses.
const CLEAN_UP_GROWTH: u64 = 10;
/// So local search adds about a quarter to a search that it does not help.
const SEARCH_EFFORT_PER_WALK_EFFORT: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Model,
    Refuted,
    /// The allowed effort is used up.
    Paused,
}

#[derive(Clone)]
pub struct Solver {
    trail: Trail,
    clauses: Clauses,
    learner: Learner,
    order: Order,
    phases: Phases,
    restarts: Restarts,
    backlog: Backlog,
    /// Each has a level of its own. Those that the next search shares are not undone.
    assumptions: Vec<Lit>,
    /// The least length of the trail since the propagator last ran, if it got shorter.
    undone_to: Option<usize>,
    /// There is no model under any assumptions.
    is_refuted: bool,
    core: Vec<Lit>,
    conflicts: u64,
    next_clean_up: u64,
    effort: u64,
    effort_at_walk: u64,
    limits: Limits,
}

impl Solver {
    pub fn new(limits: &Limits) -> Solver {
        let mut solver = Solver {
            trail: Trail::default(),
            clauses: Clauses::default(),
            learner: Learner::default(),
            order: Order::new(),
            phases: Phases::default(),
            restarts: Restarts::new(),
            backlog: Backlog::default(),
            assumptions: Vec::new(),
            undone_to: None,
            is_refuted: false,
            core: Vec::new(),
            conflicts: 0,
            next_clean_up: MIN_CONFLICTS_BETWEEN_CLEAN_UPS,
            effort: 0,
            effort_at_walk: 0,
            limits: limits.clone(),
        };
        solver.new_variable(false);
        solver.add_clause(&mut vec![Lit::TRUE]);
        solver
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn set_limits(&mut self, limits: &Limits) {
        self.limits = limits.clone();
    }

    pub fn variable_count(&self) -> usize {
        self.trail.variable_count()
    }

    pub fn new_variable(&mut self, is_decidable: bool) -> Lit {
        self.clauses.new_variable();
        self.learner.new_variable();
        self.order.new_variable(is_decidable);
        self.phases.new_variable();
        self.trail.new_variable()
    }

    /// Its value if that rests on no decision.
    #[inline]
    pub fn fixed_value(&self, literal: Lit) -> Truth {
        match self.trail.value(literal) {
            value if value == Truth::Undefined || self.trail.level_of(literal) == 0 => value,
            _ => Truth::Undefined,
        }
    }

    pub fn add_clause(&mut self, clause: &mut Vec<Lit>) {
        self.undo_decisions();
        clause.retain(|&literal| !self.trail.is_false(literal));
        clause.sort_unstable();
        clause.dedup();
        let is_trivial = clause
            .iter()
            .any(|&literal| self.trail.value(literal) == Truth::True)
            || clause.windows(2).any(|pair| pair[0] == !pair[1]);
        match clause[..] {
            _ if is_trivial || self.is_refuted => {}
            [] => self.is_refuted = true,
            [only] => {
                self.trail.assign(only, Reason::Decision);
                self.is_refuted = self
                    .clauses
                    .propagate(&mut self.trail, &mut self.effort)
                    .is_err();
            }
            _ => _ = self.clauses.add(clause),
        }
    }

    #[inline]
    pub fn undo_decisions(&mut self) {
        self.undo_to(0);
    }

    #[inline]
    fn undo_to(&mut self, level: u32) {
        if level >= self.trail.level() {
            return;
        }
        self.trail.undo_to(level, |literal| {
            self.phases.save(literal);
            self.order.insert(literal.atom());
        });
        self.clauses.backtrack(self.trail.length());
        self.undone_to = Some(
            self.trail
                .length()
                .min(self.undone_to.unwrap_or(usize::MAX)),
        );
    }

    pub fn prefer(&mut self, literals: &[Lit]) {
        self.undo_decisions();
        for &literal in literals {
            self.phases.prefer(literal);
            self.order.bump(literal.atom());
        }
    }

    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        propagator: &mut impl Propagator,
        max_effort: u64,
    ) -> Result<Outcome, Cancelled> {
        let pairs = self.assumptions.iter().zip(assumptions);
        let shared = pairs.take_while(|(old, new)| old == new).count();
        self.undo_to(shared as u32);
        self.assumptions.truncate(shared);
        self.assumptions.extend_from_slice(&assumptions[shared..]);
        self.core.clear();
        self.phases.begin_search();
        while !self.is_refuted {
            self.limits.cancellation.check()?;
            if let Err(conflict) = self.propagate(propagator) {
                if !self.restart_with_backlog(propagator) {
                    self.resolve(conflict, propagator);
                }
            } else if self.effort >= max_effort {
                return Ok(Outcome::Paused);
            } else if let Some(outcome) = self.decide(propagator) {
                return Ok(outcome);
            }
        }
        Ok(Outcome::Refuted)
    }

    fn propagate(&mut self, propagator: &mut impl Propagator) -> Result<(), Conflict> {
        if let Some(length) = self.undone_to.take() {
            propagator.backtrack(length);
        }
        loop {
            self.clauses.propagate(&mut self.trail, &mut self.effort)?;
            let length = self.trail.length();
            propagator.propagate(&mut self.trail);
            if let Some(conflict) = self.trail.conflict.take() {
                return Err(conflict);
            }
            if self.trail.length() == length {
                return Ok(());
            }
        }
    }

    /// Says whether it has left the conflict by a new start.
    fn restart_with_backlog(&mut self, propagator: &impl Propagator) -> bool {
        let assumed = self.assumptions.len() as u32;
        if self.trail.level() <= assumed + 1 {
            return false;
        }
        let Some(forced) = self.backlog.take(&self.trail, propagator) else {
            return false;
        };
        self.undo_to(assumed);
        for &literal in &forced {
            self.phases.aim_at(literal);
        }
        self.order
            .put_first(forced.iter().map(|literal| literal.atom()));
        true
    }

    /// Learns a clause, and jumps back to where it implies a literal.
    fn resolve(&mut self, (literal, reason): Conflict, propagator: &impl Propagator) {
        let mut causes = Causes {
            trail: &self.trail,
            clauses: &mut self.clauses,
            propagator,
        };
        self.learner.pending.push(literal);
        causes.explain(reason, &mut self.learner.pending);
        self.learner.note_use(reason, &mut causes);
        let levels = self
            .learner
            .pending
            .iter()
            .map(|&literal| self.trail.level_of(literal));
        let level = levels.max().unwrap_or(0);
        if level == 0 {
            self.is_refuted = true;
            return;
        }
        self.undo_to(level);
        self.phases
            .note_consistent(&self.trail.literals[..self.trail.length_at(level - 1)]);
        let mut causes = Causes {
            trail: &self.trail,
            clauses: &mut self.clauses,
            propagator,
        };
        let glue = self.learner.learn(&mut causes, &mut self.order);
        let second = self.learner.clause.get(1);
        self.undo_to(second.map_or(0, |&second| self.trail.level_of(second)));
        let clause = &self.learner.clause;
        let reason = match clause.len() {
            1 => Reason::Decision,
            _ => self.clauses.learn(clause, glue),
        };
        self.trail.assign(clause[0], reason);
        self.order.decay();
        self.conflicts += 1;
        if self.conflicts.is_multiple_of(CONFLICTS_BETWEEN_REPORTS) {
            self.limits.report(Progress::Searching {
                conflicts: self.conflicts,
            });
        }
    }

    /// Makes the next assumption or decision, unless the search is over.
    fn decide(&mut self, propagator: &impl Propagator) -> Option<Outcome> {
        if self.conflicts >= self.next_clean_up {
            self.next_clean_up = self.conflicts
                + MIN_CONFLICTS_BETWEEN_CLEAN_UPS
                + CLEAN_UP_GROWTH * self.conflicts.isqrt();
            self.clauses.clean_up(&mut self.trail);
        }
        if self.restarts.take(self.conflicts) {
            self.undo_to(self.assumptions.len() as u32);
            self.phases.reset_if_due(self.conflicts, |values| {
                let allowed = (self.effort - self.effort_at_walk) / SEARCH_EFFORT_PER_WALK_EFFORT;
                self.effort_at_walk = self.effort;
                let cancellation = &self.limits.cancellation;
                walk(&self.clauses, &self.trail, values, allowed, cancellation);
            });
            return None;
        }
        while let Some(&assumption) = self.assumptions.get(self.trail.level() as usize) {
            match self.trail.value(assumption) {
                Truth::True => self.trail.open_level(),
                Truth::Undefined => return self.open_level_with(assumption),
                Truth::False => {
                    let causes = Causes {
                        trail: &self.trail,
                        clauses: &mut self.clauses,
                        propagator,
                    };
                    self.core = self.learner.core(assumption, &causes);
                    return Some(Outcome::Refuted);
                }
            }
        }
        while self.trail.length() < self.variable_count()
            && let Some(variable) = self.order.pop()
        {
            if self.trail.value(Lit::positive(variable)) == Truth::Undefined {
                return self.open_level_with(self.phases.choose(variable));
            }
        }
        self.phases.note_consistent(&self.trail.literals);
        Some(Outcome::Model)
    }

    fn open_level_with(&mut self, decision: Lit) -> Option<Outcome> {
        self.trail.open_level();
        self.trail.assign(decision, Reason::Decision);
        None
    }

    pub fn effort(&self) -> u64 {
        self.effort
    }

    #[inline]
    pub fn holds(&self, literal: Lit) -> bool {
        debug_assert!(
            self.trail.value(literal) != Truth::Undefined,
            "there is no model"
        );
        self.trail.value(literal) == Truth::True
    }

    pub fn decisions(&self) -> impl Iterator<Item = Lit> {
        let levels = self.assumptions.len() as u32..self.trail.level();
        levels.map(|level| self.trail.literal_at(self.trail.length_at(level)))
    }

    pub fn core(&self) -> Vec<Lit> {
        self.core.clone()
    }
}
