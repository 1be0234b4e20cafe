//! Projection and decomposition: the literals that alone need some variables become a helper without them.
//!
//! ```text
//! h(A,D) :- p(A,B), q(B,C), r(C,D).      part(A,C) :- p(A,B), q(B,C).
//!                                        h(A,D) :- part(A,C), r(C,D).
//! ```
//!
//! Each step cuts one subtree off a tree decomposition of the rule. With a single literal it is a projection, and
//! with facts alone it takes their join out of the join of guesses. The helper is defined by a rule and used without
//! `not`, so this is right under any head and under recursion.

use indexmap::IndexSet;

use super::bits::{Bits, bit};
use super::catalog::HelperRole;
use super::context::{RuleContext, with_body};
use super::separation::Separation;
use crate::plain::{FreshVariables, Reach, Rule, Term, Terms, VariableSet};

/// How many groups of one rule are looked at. The small ones come first.
const MAX_GROUPS: usize = 40;

pub fn proposals(rule: &Rule, context: &mut RuleContext) -> Vec<Vec<Rule>> {
    let groups = groups_of_variables(rule);
    groups
        .iter()
        .filter_map(|own| Some(vec![split(rule, own, context)?]))
        .collect()
}

/// Connected sets of variables that the head does not need. Each has all those that only its literals have.
fn groups_of_variables(rule: &Rule) -> Vec<VariableSet> {
    let free = &rule.body.globals() - &rule.head.globals();
    let mut literals_of = vec![0; free.len()];
    for (place, literal) in rule.body.iter().enumerate() {
        for index in literal
            .globals()
            .iter()
            .filter_map(|variable| free.get_index_of(variable))
        {
            literals_of[index] |= bit(place);
        }
    }
    let mut groups: IndexSet<Bits> = literals_of.iter().copied().collect();
    let mut next = 0;
    while groups.len() < MAX_GROUPS
        && let Some(&group) = groups.get_index(next)
    {
        next += 1;
        groups.extend(
            literals_of
                .iter()
                .filter(|&literals| literals & group != 0)
                .map(|literals| literals | group),
        );
    }
    let variables_within = |group: Bits| {
        let within = free
            .iter()
            .zip(&literals_of)
            .filter(|&(_, literals)| literals & !group == 0);
        within.map(|(variable, _)| variable.clone()).collect()
    };
    groups
        .into_iter()
        .take(MAX_GROUPS)
        .map(variables_within)
        .collect()
}

fn split(rule: &Rule, own: &VariableSet, context: &mut RuleContext) -> Option<Rule> {
    let mut separation = Separation::new(&rule.body, own, &VariableSet::default(), context)?;
    if separation.outside.is_empty() {
        return None;
    }
    let arguments = Term::variables(&separation.interface(&rule.head.globals()));
    if let [only] = &mut separation.inside[..]
        && only.as_positive_atom().is_some()
    {
        // For `_`, clingo would make a second projection.
        FreshVariables::for_rule(rule).name_anonymous(only, Reach::Global, rule.origin);
    }
    let part = context.define(HelperRole::Part, |part| {
        vec![part.rule(&arguments[..], &separation.inside[..])]
    });
    Some(with_body(
        rule,
        &[&[part.of(arguments).into()], &separation.outside],
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::testing::proposed;

    #[test]
    fn a_join_of_facts_takes_its_filter_along() {
        assert_eq!(
            proposed(
                proposals,
                "{ at(1,1) }. h(E,F) :- at(E,1), at(F,1), sits(S,E), sits(S,F), E < F."
            ),
            [
                "aux_part(E,F) :- sits(S,E), sits(S,F), E < F. h(E,F) :- aux_part(E,F), at(E,1), at(F,1)."
            ]
        );
    }

    #[test]
    fn a_variable_that_only_the_rest_binds_gets_a_copy_of_its_atom() {
        assert_eq!(
            proposed(
                proposals,
                "{ at(1,1) }. h(A,B,T) :- at(A,S), at(B,T), S < T."
            ),
            [
                "aux_key(T) :- T = 1. aux_key(T) :- at(_,T). aux_part(A,T) :- at(A,S), S < T, aux_key(T). h(A,B,T) :- aux_part(A,T), at(B,T)."
            ]
        );
    }
}
