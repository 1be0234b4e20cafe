//! Propagates weight constraints by counting.
//!
//! The slack of a constraint is the weight that may still become false. A literal that weighs more must hold.
//! Its reason is not stored: it is the first of the constraint's false literals, up to where they suffice.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::propagator::Assignment;
use crate::store::{Lit, Truth, Weighted};

/// The tokens of this propagator start here, and those of any other end here.
pub const FIRST_TOKEN: u32 = 1 << 31;
/// A wide constraint has this many terms, and this many are false before it implies others.
const MIN_WIDE_TERMS: u32 = 128;
const MIN_WIDE_FALSE_TERMS: u32 = 32;

#[derive(Clone, Default)]
pub struct Sums {
    constraints: Vec<Constraint>,
    /// Those of each constraint, the heaviest first.
    terms: Vec<SumTerm>,
    /// In the places of each constraint's terms, those that are false, in the order in which they became so.
    false_terms: Vec<u32>,
    /// For each literal, the terms that it makes false.
    falsified_by: Vec<SmallVec<[u32; 4]>>,
    undo: Vec<Undo>,
    /// Constraints that may imply something though no literal has changed.
    unchecked: Vec<u32>,
    seen: usize,
}

#[derive(Clone)]
struct Constraint {
    start: u32,
    end: u32,
    false_count: u32,
    /// The terms before this one are assigned.
    next_open: u32,
    slack: i64,
    initial_slack: i64,
}

#[derive(Clone, Copy)]
struct SumTerm {
    literal: Lit,
    constraint: u32,
    weight: i64,
}

/// A term was counted as false when the literal at `position` was seen.
#[derive(Clone)]
struct Undo {
    position: u32,
    term: u32,
    next_open: u32,
}

impl Sums {
    /// The terms that are false may weigh at most `slack`. None is assigned. Returns the constraint's number.
    pub fn add(&mut self, terms: &mut [Weighted], slack: i64) -> u32 {
        terms.sort_by_key(|&(_, weight)| Reverse(weight));
        let (constraint, start) = (self.constraints.len() as u32, self.terms.len() as u32);
        for &(literal, weight) in &*terms {
            let trigger = (!literal).index() as usize;
            if self.falsified_by.len() <= trigger {
                self.falsified_by.resize_with(trigger + 1, SmallVec::new);
            }
            self.falsified_by[trigger].push(self.terms.len() as u32);
            self.terms.push(SumTerm {
                literal,
                constraint,
                weight,
            });
        }
        self.false_terms.resize(self.terms.len(), 0);
        self.constraints.push(Constraint {
            start,
            end: self.terms.len() as u32,
            false_count: 0,
            next_open: start,
            slack,
            initial_slack: slack,
        });
        self.unchecked.push(constraint);
        constraint
    }

    /// Takes some slack away for good, and leaves at least none. No decision has been made.
    pub fn tighten(&mut self, constraint: u32, amount: i64) {
        let entry = &mut self.constraints[constraint as usize];
        entry.slack -= amount;
        entry.initial_slack -= amount;
        self.unchecked.push(constraint);
    }

    /// Returns `false` on a conflict.
    pub fn propagate(&mut self, assignment: &mut impl Assignment) -> bool {
        while let Some(constraint) = self.unchecked.pop() {
            self.imply_heavy_terms(constraint, assignment);
        }
        while self.seen < assignment.length() {
            let trigger = assignment.literal_at(self.seen).index() as usize;
            let count = self.falsified_by.get(trigger).map_or(0, SmallVec::len);
            self.seen += 1;
            for place in 0..count {
                if !self.count_false(self.falsified_by[trigger][place], assignment) {
                    return false;
                }
            }
        }
        true
    }

    #[inline]
    fn count_false(&mut self, term: u32, assignment: &mut impl Assignment) -> bool {
        let SumTerm {
            literal,
            constraint,
            weight,
        } = self.terms[term as usize];
        let entry = &mut self.constraints[constraint as usize];
        if entry.slack < weight {
            return assignment.imply(literal, FIRST_TOKEN + term);
        }
        self.undo.push(Undo {
            position: self.seen as u32 - 1,
            term,
            next_open: entry.next_open,
        });
        self.false_terms[(entry.start + entry.false_count) as usize] = term;
        entry.false_count += 1;
        entry.slack -= weight;
        self.imply_heavy_terms(constraint, assignment);
        true
    }

    /// A heavy term that is false has been counted, or will make a conflict when it is.
    #[inline]
    fn imply_heavy_terms(&mut self, constraint: u32, assignment: &mut impl Assignment) {
        let entry = &mut self.constraints[constraint as usize];
        for term in &self.terms[entry.next_open as usize..entry.end as usize] {
            if term.weight <= entry.slack {
                break;
            }
            if assignment.value(term.literal) == Truth::Undefined {
                assignment.imply(term.literal, FIRST_TOKEN + entry.next_open);
            }
            entry.next_open += 1;
        }
    }

    pub fn backtrack(&mut self, length: usize) {
        self.seen = self.seen.min(length);
        while let Some(undo) = self.undo.pop_if(|undo| undo.position as usize >= length) {
            let term = self.terms[undo.term as usize];
            let entry = &mut self.constraints[term.constraint as usize];
            entry.slack += term.weight;
            entry.false_count -= 1;
            entry.next_open = undo.next_open;
        }
    }

    pub fn is_wide(&self, token: u32) -> bool {
        let implied = self.terms[(token - FIRST_TOKEN) as usize];
        let entry = &self.constraints[implied.constraint as usize];
        entry.end - entry.start >= MIN_WIDE_TERMS && entry.false_count >= MIN_WIDE_FALSE_TERMS
    }

    pub fn explain(&self, token: u32, clause: &mut Vec<Lit>) {
        let implied = self.terms[(token - FIRST_TOKEN) as usize];
        let entry = &self.constraints[implied.constraint as usize];
        let false_terms = &self.false_terms[entry.start as usize..][..entry.false_count as usize];
        let mut surplus = implied.weight - entry.initial_slack - 1;
        let mut count = 0;
        while surplus < 0 {
            surplus += self.terms[false_terms[count] as usize].weight;
            count += 1;
        }
        // Leaving out the latest literals first gives the reason with the fewest decisions behind it.
        for &term in false_terms[..count].iter().rev() {
            let SumTerm {
                literal, weight, ..
            } = self.terms[term as usize];
            if weight <= surplus {
                surplus -= weight;
            } else {
                clause.push(literal);
            }
        }
    }
}
