//! The body of a rule, for the case that it derives a given atom.

use rustc_hash::FxHashSet;

use super::catalog::DerivingRule;
use crate::analysis::Substitution;
use crate::plain::{Atom, FreshVariables, Literal, Name, Reach, Simple, Term, Terms};

/// The derivation's body, with variables of its own, for the case that it derives the atom.
pub fn instance(
    derivation: &DerivingRule,
    atom: &Atom,
    fresh: &mut FreshVariables,
) -> Vec<Literal> {
    let mut atom = atom.clone();
    fresh.name_anonymous(&mut atom, Reach::Global, derivation.atom.span);
    let (mut values, mut equations) = (Substitution::default(), Vec::new());
    unify(
        &derivation.atom.arguments,
        &atom.arguments,
        &mut values,
        &mut equations,
    );
    for variable in &derivation.atom.variables() | &derivation.body.variables() {
        let copy = || fresh.copy_of(&variable, variable.reach()).into();
        values.entry(variable.clone()).or_insert_with(copy);
    }
    let mut body = derivation.body.clone();
    body.substitute(|variable| values.get(variable).cloned());
    for (mut derived, wanted) in equations {
        derived.substitute(|variable| values.get(variable).cloned());
        if derived != wanted {
            body.push(Simple::equality(wanted, derived, atom.span).into());
        }
    }
    body
}

/// What `values` for the variables of the derived terms cannot bring about is left to equations.
fn unify(
    derived: &[Term],
    wanted: &[Term],
    values: &mut Substitution,
    equations: &mut Vec<(Term, Term)>,
) {
    for pair in derived.iter().zip(wanted) {
        match pair {
            (Term::Variable(variable), term)
                if term.is_total() && !values.contains_key(variable) =>
            {
                values.insert(variable.clone(), term.clone());
            }
            (Term::Function(own), Term::Function(other))
                if own.functor == other.functor && own.arguments.len() == other.arguments.len() =>
            {
                unify(&own.arguments, &other.arguments, values, equations)
            }
            (own, other) => equations.push((own.clone(), other.clone())),
        }
    }
}

/// Whether the terms may have the same values. A `settable` constant may have any, and each may be set to a number.
pub fn may_match(first: &[Term], second: &[Term], settable: &FxHashSet<Name>) -> bool {
    let is_fixed = |term: &Term| match term {
        Term::Constant(name) => !settable.contains(name),
        _ => !term.is_unknown() && !term.is_computed(),
    };
    first.len() == second.len()
        && first.iter().zip(second).all(|pair| match pair {
            (Term::Function(first), Term::Function(second)) => {
                first.functor == second.functor
                    && may_match(&first.arguments, &second.arguments, settable)
            }
            (Term::Constant(_), Term::Integer(_)) | (Term::Integer(_), Term::Constant(_)) => true,
            (first, second) => first == second || !is_fixed(first) || !is_fixed(second),
        })
}
