//! The part of a body that gives a call its arguments.

use crate::analysis::Scopes;
use crate::nested::formulas;
use crate::plain::{Literal, Terms, Variable, VariableSet};

/// A safe conjunction without `not`, which some literals imply.
pub struct CallBinders {
    literals: Vec<Literal>,
    pub bound: VariableSet,
}

impl CallBinders {
    pub fn of<'a>(literals: impl IntoIterator<Item = &'a Literal>) -> CallBinders {
        let mut given: Vec<Literal> = literals.into_iter().cloned().collect();
        // An aggregate costs more than an atom that binds the same.
        given.sort_by_key(|literal| literal.as_simple().is_none());
        let parts = formulas(given.clone());
        let scopes = Scopes::of(&parts);
        let bound = scopes.bound();
        let mut literals = given;
        literals.retain(|literal| {
            let is_plain = literal.as_positive_atom().is_some() || literal.is_comparison();
            is_plain && literal.variables().is_subset(&bound)
        });
        for binder in scopes.binding_literals(&bound) {
            if !literals.contains(&binder) {
                literals.push(binder);
            }
        }
        CallBinders { literals, bound }
    }

    /// A body for the literals that a chain of shared variables connects with `wanted`.
    pub fn body_for(&self, mut wanted: VariableSet) -> Vec<Literal> {
        let touches =
            |literal: &Literal, wanted: &VariableSet| !literal.variables().is_disjoint(wanted);
        loop {
            let count_before = wanted.len();
            for literal in &self.literals {
                if touches(literal, &wanted) {
                    wanted.extend(literal.variables());
                }
            }
            if wanted.len() == count_before {
                break;
            }
        }
        let mut body: Vec<Literal> = self
            .literals
            .iter()
            .filter(|literal| touches(literal, &wanted))
            .cloned()
            .collect();
        for literal in body
            .iter_mut()
            .filter(|literal| literal.as_simple().is_some())
        {
            literal.each_variable_mut(&mut Variable::make_global);
        }
        body
    }
}
