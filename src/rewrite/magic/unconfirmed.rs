//! Values that only the demand has so far. The source may never touch them, so nothing counts or multiplies with them.
//!
//! In `s(X) :- s(X+1), X < 1000000000, d(X)` a call for 3 gives `X` a value before `d` has confirmed it. To pass `X+1` on
//! would count through every number up to the bound.

use crate::analysis::{Matching, as_offset};
use crate::plain::{BinaryOperator, Literal, Term, Terms, VariableSet};

/// It stays empty in a rule that cannot be grounded without demand, since the calls are all that such a rule has.
#[derive(Clone, Default)]
pub struct Unconfirmed {
    variables: VariableSet,
    /// Those of them that were computed by adding a constant.
    stepped: VariableSet,
}

impl Unconfirmed {
    pub fn of(variables: VariableSet) -> Unconfirmed {
        Unconfirmed {
            variables,
            stepped: VariableSet::default(),
        }
    }

    fn occur_in(&self, terms: &impl Terms) -> bool {
        !self.variables.is_empty() && !terms.variables().is_disjoint(&self.variables)
    }

    /// Whether some arithmetic on them may pass 32 bits, and no simple test can tell in advance.
    pub fn may_overflow_in(&self, terms: &impl Terms) -> bool {
        terms.has_subterm(|term| term.is_computed() && !is_harmless(term) && self.occur_in(term))
    }

    /// Whether the term is some steps away from what the call has asked for.
    pub fn are_stepped_in(&self, terms: &impl Terms) -> bool {
        terms.has_subterm(|term| match term.as_variable() {
            Some(variable) => self.stepped.contains(variable),
            None => as_offset(term).is_some() && self.occur_in(term),
        })
    }

    /// `outputs` get their values from the others in `source`.
    pub fn pass_on(&mut self, source: &impl Terms, outputs: &VariableSet) {
        if self.are_stepped_in(source) {
            self.stepped.extend(outputs.iter().cloned());
        }
        if self.occur_in(source) {
            self.variables.extend(outputs.iter().cloned());
        }
    }

    pub fn confirm(&mut self, confirmed: &VariableSet) {
        self.variables
            .retain(|variable| !confirmed.contains(variable));
        self.stepped
            .retain(|variable| !confirmed.contains(variable));
    }

    /// A test confirms what it could give a value to by itself, as `X = 1..9` does.
    pub fn confirm_by(&mut self, test: &Literal) {
        for binder in Matching::Frugal.binders(test) {
            if binder.inputs.is_disjoint(&self.variables) {
                self.confirm(&binder.outputs);
            }
        }
    }

    /// After a disjunction, what one alternative leaves unconfirmed is so.
    pub fn add(&mut self, other: Unconfirmed) {
        self.variables.extend(other.variables);
        self.stepped.extend(other.stepped);
    }
}

/// A step from a variable gets a test in `edges`, and a division only shrinks.
fn is_harmless(term: &Term) -> bool {
    match term {
        Term::Binary(BinaryOperator::Divide | BinaryOperator::Modulo, operands, _) => {
            operands[1].value().is_some_and(|divisor| divisor > 0)
        }
        _ => as_offset(term).is_some_and(|(operand, _)| operand.as_variable().is_some()),
    }
}
