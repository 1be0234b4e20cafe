//! The partial assignment, and why each of its literals holds.

use super::propagator::Assignment;
use crate::store::{Lit, Truth};

#[derive(Clone, Copy, PartialEq)]
pub enum Reason {
    Decision,
    /// The other literal of a clause of two.
    Binary(Lit),
    /// The place of a clause whose first literal is the implied one.
    Clause(u32),
    /// The propagator can explain it by this token.
    Token(u32),
}

/// A literal that is false, and why it has to be true.
pub type Conflict = (Lit, Reason);

#[derive(Clone, Default)]
pub struct Trail {
    /// For each literal.
    values: Vec<Truth>,
    /// For each variable, the level and the reason of its latest value.
    causes: Vec<(u32, Reason)>,
    pub literals: Vec<Lit>,
    /// The position of each decision.
    level_starts: Vec<u32>,
    pub conflict: Option<Conflict>,
}

impl Trail {
    pub fn variable_count(&self) -> usize {
        self.causes.len()
    }

    pub fn new_variable(&mut self) -> Lit {
        self.values.extend([Truth::Undefined; 2]);
        self.causes.push((0, Reason::Decision));
        Lit::positive(self.causes.len() as u32 - 1)
    }

    /// The number of decisions.
    #[inline]
    pub fn level(&self) -> u32 {
        self.level_starts.len() as u32
    }

    #[inline]
    pub fn level_of(&self, literal: Lit) -> u32 {
        self.causes[literal.atom() as usize].0
    }

    #[inline]
    pub fn reason_of(&self, literal: Lit) -> Reason {
        self.causes[literal.atom() as usize].1
    }

    pub fn set_reason(&mut self, literal: Lit, reason: Reason) {
        self.causes[literal.atom() as usize].1 = reason;
    }

    /// How many literals belong to this level and those below it.
    pub fn length_at(&self, level: u32) -> usize {
        let end = self.level_starts.get(level as usize);
        end.map_or(self.literals.len(), |&end| end as usize)
    }

    #[inline]
    pub fn assign(&mut self, literal: Lit, reason: Reason) {
        self.values[literal.index() as usize] = Truth::True;
        self.values[(!literal).index() as usize] = Truth::False;
        self.causes[literal.atom() as usize] = (self.level(), reason);
        self.literals.push(literal);
    }

    pub fn open_level(&mut self) {
        self.level_starts.push(self.literals.len() as u32);
    }

    /// Undoes the levels above `level`, and hands each of their literals to `undone`.
    pub fn undo_to(&mut self, level: u32, mut undone: impl FnMut(Lit)) {
        for literal in self.literals.drain(self.length_at(level)..).rev() {
            self.values[literal.index() as usize] = Truth::Undefined;
            self.values[(!literal).index() as usize] = Truth::Undefined;
            undone(literal);
        }
        self.level_starts.truncate(level as usize);
    }
}

impl Assignment for Trail {
    #[inline]
    fn length(&self) -> usize {
        self.literals.len()
    }

    #[inline]
    fn literal_at(&self, position: usize) -> Lit {
        self.literals[position]
    }

    #[inline]
    fn value(&self, literal: Lit) -> Truth {
        self.values[literal.index() as usize]
    }

    #[inline]
    fn imply(&mut self, literal: Lit, token: u32) -> bool {
        if self.is_false(literal) {
            self.conflict = Some((literal, Reason::Token(token)));
            return false;
        }
        self.assign(literal, Reason::Token(token));
        true
    }
}
