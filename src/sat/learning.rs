//! Learns a clause from a conflict, by resolving up to the first unique implication point.

use super::clauses::Clauses;
use super::order::Order;
use super::propagator::Propagator;
use super::trail::{Reason, Trail};
use crate::store::Lit;

/// How far back the reasons are followed to show that a literal is redundant.
const MAX_DEPTH: usize = 100;
/// To shorten a longer clause by the reasons of a wide sum would take quadratic time.
const MAX_LENGTH_FOR_WIDE_SUMS: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    None,
    /// It is in the clause, or follows from what is.
    Covered,
    Needed,
}

/// All that explains an assignment.
pub struct Causes<'a, P> {
    pub trail: &'a Trail,
    pub clauses: &'a mut Clauses,
    pub propagator: &'a P,
}

impl<P: Propagator> Causes<'_, P> {
    /// Adds the false literals of the reason.
    #[inline]
    pub fn explain(&self, reason: Reason, literals: &mut Vec<Lit>) {
        match reason {
            Reason::Decision => {}
            Reason::Binary(other) => literals.push(other),
            Reason::Clause(place) => literals.extend_from_slice(&self.clauses.literals(place)[1..]),
            Reason::Token(token) => self.propagator.explain(token, literals),
        }
    }
}

#[derive(Clone, Default)]
pub struct Learner {
    /// The literal to imply comes first, and one of the highest level among the others second.
    pub clause: Vec<Lit>,
    /// False literals that are yet to be looked at.
    pub pending: Vec<Lit>,
    marks: Vec<Mark>,
    marked: Vec<Lit>,
    levels: LevelSet,
}

/// A set of decision levels that is emptied in constant time.
#[derive(Clone, Default)]
struct LevelSet {
    stamps: Vec<u64>,
    now: u64,
}

impl LevelSet {
    /// Makes it the set of the literals' levels, and returns its size.
    fn collect(&mut self, literals: &[Lit], trail: &Trail) -> u32 {
        self.now += 1;
        self.stamps
            .resize(self.stamps.len().max(trail.level() as usize + 1), 0);
        let mut count = 0;
        for &literal in literals {
            let stamp = &mut self.stamps[trail.level_of(literal) as usize];
            count += u32::from(*stamp != self.now);
            *stamp = self.now;
        }
        count
    }

    fn contains(&self, level: u32) -> bool {
        self.stamps[level as usize] == self.now
    }
}

impl Learner {
    pub fn new_variable(&mut self) {
        self.marks.push(Mark::None);
    }

    #[inline]
    fn mark(&mut self, literal: Lit, mark: Mark) {
        self.marks[literal.atom() as usize] = mark;
        self.marked.push(literal);
    }

    #[inline]
    fn mark_of(&self, literal: Lit) -> Mark {
        self.marks[literal.atom() as usize]
    }

    fn clear_marks(&mut self) {
        for literal in self.marked.drain(..) {
            self.marks[literal.atom() as usize] = Mark::None;
        }
    }

    pub fn note_use(&mut self, reason: Reason, causes: &mut Causes<impl Propagator>) {
        if let Reason::Clause(place) = reason {
            causes.clauses.note_use(place, |literals| {
                self.levels.collect(literals, causes.trail)
            });
        }
    }

    /// `pending` is a false clause with a literal of the current level. Returns the number of levels in `clause`.
    pub fn learn(&mut self, causes: &mut Causes<impl Propagator>, order: &mut Order) -> u32 {
        let trail = causes.trail;
        self.clause.clear();
        self.clause.push(Lit::FALSE);
        let mut unresolved = 0;
        for &latest in trail.literals.iter().rev() {
            while let Some(literal) = self.pending.pop() {
                if self.mark_of(literal) == Mark::None && trail.level_of(literal) > 0 {
                    self.mark(literal, Mark::Covered);
                    order.bump(literal.atom());
                    if trail.level_of(literal) == trail.level() {
                        unresolved += 1;
                    } else {
                        self.clause.push(literal);
                    }
                }
            }
            if self.mark_of(latest) == Mark::Covered {
                unresolved -= 1;
                if unresolved == 0 {
                    self.clause[0] = !latest;
                    break;
                }
                self.note_use(trail.reason_of(latest), causes);
                causes.explain(trail.reason_of(latest), &mut self.pending);
            }
        }
        let glue = self.levels.collect(&self.clause, trail);
        self.drop_redundant(causes);
        self.clear_marks();
        if let Some(highest) =
            (1..self.clause.len()).max_by_key(|&place| trail.level_of(self.clause[place]))
        {
            self.clause.swap(1, highest);
        }
        glue
    }

    fn drop_redundant(&mut self, causes: &Causes<impl Propagator>) {
        let mut kept = 1;
        for place in 1..self.clause.len() {
            let literal = self.clause[place];
            if !self.follows_from_clause(literal, causes, 0) {
                self.clause[kept] = literal;
                kept += 1;
            }
        }
        self.clause.truncate(kept);
    }

    /// Whether the clause's other literals make this one false.
    fn follows_from_clause(
        &mut self,
        literal: Lit,
        causes: &Causes<impl Propagator>,
        depth: usize,
    ) -> bool {
        let reason = causes.trail.reason_of(literal);
        if reason == Reason::Decision || depth > MAX_DEPTH {
            return false;
        }
        if self.clause.len() > MAX_LENGTH_FOR_WIDE_SUMS
            && matches!(reason, Reason::Token(token) if causes.propagator.is_from_wide_sum(token))
        {
            return false;
        }
        let start = self.pending.len();
        causes.explain(reason, &mut self.pending);
        let mut follows = true;
        while follows
            && self.pending.len() > start
            && let Some(cause) = self.pending.pop()
        {
            let level = causes.trail.level_of(cause);
            follows = match self.mark_of(cause) {
                Mark::Covered => true,
                Mark::Needed => false,
                Mark::None if level == 0 => true,
                Mark::None => {
                    let follows = self.levels.contains(level)
                        && self.follows_from_clause(cause, causes, depth + 1);
                    self.mark(cause, if follows { Mark::Covered } else { Mark::Needed });
                    follows
                }
            };
        }
        self.pending.truncate(start);
        follows
    }

    /// The assumption, and the decisions that made it false.
    pub fn core(&mut self, assumption: Lit, causes: &Causes<impl Propagator>) -> Vec<Lit> {
        let trail = causes.trail;
        let mut core = vec![assumption];
        self.mark(assumption, Mark::Covered);
        for &literal in trail.literals[trail.length_at(0)..].iter().rev() {
            if self.mark_of(literal) == Mark::Covered {
                if trail.reason_of(literal) == Reason::Decision {
                    core.push(literal);
                }
                causes.explain(trail.reason_of(literal), &mut self.pending);
                while let Some(cause) = self.pending.pop() {
                    self.mark(cause, Mark::Covered);
                }
            }
        }
        self.clear_marks();
        core
    }
}
