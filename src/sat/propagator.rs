//! What the solver and a propagator know of each other.

use crate::store::{Lit, Truth};

/// Draws conclusions that are not written as clauses, and explains them only when it is asked.
pub trait Propagator {
    /// Called whenever the clauses imply nothing more.
    fn propagate(&mut self, assignment: &mut impl Assignment);
    /// Only the first `length` literals of the assignment are left.
    fn backtrack(&mut self, length: usize);
    /// Adds the false literals that left no choice but what was implied with this `token`.
    fn explain(&self, token: u32, clause: &mut Vec<Lit>);
    /// Whether a long sum implied it, and many other choices of false terms would have done the same.
    fn is_from_wide_sum(&self, _token: u32) -> bool {
        false
    }
}

impl Propagator for () {
    fn propagate(&mut self, _: &mut impl Assignment) {}
    fn backtrack(&mut self, _: usize) {}
    fn explain(&self, _: u32, _: &mut Vec<Lit>) {}
}

/// The solver's partial assignment: the literals that are true, in the order in which they became so.
pub trait Assignment {
    fn length(&self) -> usize;
    fn literal_at(&self, position: usize) -> Lit;
    fn value(&self, literal: Lit) -> Truth;
    /// Makes a literal true that is not yet. Returns `false` on a conflict, after which nothing more may be implied.
    fn imply(&mut self, literal: Lit, token: u32) -> bool;

    #[inline]
    fn is_false(&self, literal: Lit) -> bool {
        self.value(literal) == Truth::False
    }
}
