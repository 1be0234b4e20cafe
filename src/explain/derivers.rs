//! A rule, seen from one atom of its head.

use std::convert::Infallible;
use std::slice::from_ref;

use super::report::StepKind;
use crate::analysis::{Substitution, match_terms};
use crate::nested::{Formula, NestedHead, NestedRule, formulas};
use crate::plain::{
    Atom, Directive, FreshVariables, Head, Literal, Reach, Sign, Simple, Term, Terms,
};
use crate::rewrite::split_choice;
use crate::text::Span;

pub struct Deriver {
    /// It computes nothing: `equations` do that.
    pub head: Atom,
    pub equations: Vec<Simple>,
    pub body: Vec<Formula>,
    pub kind: StepKind,
    /// The whole head, if the atom is one of its alternatives.
    pub disjunction: Option<NestedHead>,
    /// It is an `#external` whose value is false.
    pub is_switched_off: bool,
    pub statement: Span,
}

impl Deriver {
    /// The values that the head needs to be this atom. Only its ground arguments bind anything.
    pub fn values_for(&self, atom: &Atom) -> Option<Substitution> {
        let mut values = Substitution::default();
        for (pattern, value) in self.head.arguments.iter().zip(&atom.arguments) {
            if value.is_ground() && !match_terms(from_ref(pattern), from_ref(value), &mut values) {
                return None;
            }
        }
        Some(values)
    }

    pub fn whole_body(&self) -> Vec<Formula> {
        [formulas(self.equations.clone()), self.body.clone()].concat()
    }
}

pub fn derivers_of(rule: &NestedRule) -> Vec<Deriver> {
    let mut fresh = FreshVariables::for_rule(rule);
    let kind = kind_of(rule);
    let options = match rule.head.as_flat() {
        // An undefined bound or tuple rules an option out too.
        Some(Head::Choice(choice)) => split_choice(choice, &mut fresh).options,
        _ => rule.head.derivable(),
    };
    let mut derivers = Vec::new();
    for (mut head, condition) in options {
        let equations = fresh.lift(&mut head, Term::is_computed, Reach::Global);
        let body = [rule.body.clone(), formulas(condition)].concat();
        derivers.push(Deriver {
            head,
            equations,
            body: with_whole_atoms(body, &mut fresh),
            kind,
            disjunction: (kind == StepKind::Disjunction).then(|| rule.head.clone()),
            is_switched_off: is_false_external(rule),
            statement: rule.origin,
        });
    }
    derivers
}

fn is_false_external(rule: &NestedRule) -> bool {
    match rule.head.as_flat().and_then(Head::as_directive) {
        Some(Directive::External {
            value: Some(Term::Constant(value)),
            ..
        }) => value != "true" && value != "free",
        Some(Directive::External { value, .. }) => value.is_none(),
        _ => false,
    }
}

fn kind_of(rule: &NestedRule) -> StepKind {
    match rule.head.as_flat() {
        Some(Head::Choice(_)) => StepKind::Choice,
        Some(Head::Directive(_)) => StepKind::External,
        _ if !rule.head.is_definite() => StepKind::Disjunction,
        _ if rule.body.is_empty() => StepKind::Fact,
        _ => StepKind::Rule,
    }
}

/// Gives each range, and each `_` of a positive atom, a variable. Then values make each positive atom one ground atom.
pub fn with_whole_atoms(body: Vec<Formula>, fresh: &mut FreshVariables) -> Vec<Formula> {
    let mut spell_out = |literal: Literal| {
        let Literal::Simple(mut simple) = literal else {
            return Ok::<_, Infallible>(literal.into());
        };
        let span = simple.span;
        if simple.as_atom().is_none() {
            return Ok(simple.into());
        }
        if simple.sign() == Sign::Positive {
            fresh.name_anonymous(&mut simple, Reach::Global, span);
        }
        let equations = fresh.lift_innermost(&mut simple, Term::is_many_valued, Reach::Global);
        Ok(Formula::and(
            formulas([vec![simple], equations].concat()),
            span,
        ))
    };
    let Ok(body) = Formula::And(body, Span::default()).map_literals(&mut spell_out);
    body.into_conjuncts()
}
