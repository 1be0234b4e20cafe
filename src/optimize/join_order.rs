//! Lets clingo look a key up, instead of trying all pairs. No ground rule changes.
//!
//! In `cell(A), step(I), cell(A+I)` clingo may well start with the two `cell` atoms, and test each pair. With
//! `V = A+I` and `A = V-I` it can compute either from the other, so every order is a good one. Only implied
//! equations are added. An atom whose key cannot be solved for goes first, since clingo takes the last of equal ones.
//!
//! `V-I` may overflow where `A+I` does not, so the source rule stays for facts with very large numbers.

use super::build::compute;
use super::catalog::HelperRole;
use super::context::{RuleContext, different, with_body};
use super::equations::as_link;
use super::groups::binders;
use super::helpers::negated;
use super::overflow::Magnitude;
use super::shadows::{factors_with, short_shadow_of};
use crate::analysis::{Components, Linear, Matching};
use crate::plain::{
    BinaryOperator, FreshVariables, Link, Literal, Reach, Relation, Rule, Simple, Term, Terms,
    Variable, VariableSet,
};

/// An equation of n variables becomes n of them.
const MAX_VARIABLES: usize = 8;

/// `None` if there is nothing to help with.
pub fn with_computed_keys(source: &Rule, context: &mut RuleContext) -> Option<Vec<Rule>> {
    let mut rule = with_named_keys(source);
    let joins = Joins::of(&rule.body);
    let (mut solved, mut tests) = (Vec::new(), Vec::new());
    for literal in rule
        .body
        .iter()
        .filter(|it| joins.are_apart(&it.variables()))
    {
        for form in solved_forms(literal, &joins.variables) {
            if let Some(own) = tests_for_large_values(&form, &rule.body, context) {
                tests.extend(own);
                solved.push(form);
            }
        }
    }
    if solved.is_empty() {
        rule = source.clone();
        put_targets_first(&mut rule.body, &joins);
        return (rule != *source).then(|| vec![rule]);
    }
    put_targets_first(&mut rule.body, &joins);
    let large = context.define(HelperRole::Large, |large| {
        different(tests.iter().map(|body| large.rule([], &body[..])))
    });
    let is_small = negated(large.of([]));
    let small = context.define(HelperRole::Pays, |small| {
        vec![small.rule([], [is_small.clone()])]
    });
    Some(vec![
        with_body(&rule, &[&rule.body, &solved, &[is_small]]),
        with_body(source, &[&source.body, &[negated(small.of([]))]]),
    ])
}

/// Settled bodies, one of which holds if the equation might overflow. `None` if a variable has no shadow.
fn tests_for_large_values(
    equation: &Literal,
    body: &[Literal],
    context: &mut RuleContext,
) -> Option<Vec<Vec<Literal>>> {
    let link = as_link(equation)?;
    // clingo may solve `D = 1-T` for `T`, and dies if it then divides the least integer by -1.
    let computed = if is_negated_variable(link.right) {
        vec![compute(link.left, BinaryOperator::Subtract, link.right)]
    } else {
        vec![link.left.clone(), link.right.clone()]
    };
    let mut bodies = Vec::new();
    for side in computed.iter().filter(|side| side.is_computed()) {
        for test in Magnitude::of(side)?.tests_of_parts(context.origin)? {
            let variables = test.variables();
            let shadow = short_shadow_of(&binders(body, &variables, context), context)?;
            let mut own = factors_with(&variables, &shadow);
            variables.is_subset(&context.bound_by(&own)).then_some(())?;
            own.push(test.into());
            bodies.push(own);
        }
    }
    Some(bodies).filter(|bodies| !bodies.is_empty())
}

/// Such as `n-T`.
fn is_negated_variable(term: &Term) -> bool {
    Linear::with_constants(term).is_some_and(|linear| {
        linear.coefficients.len() == 1 && linear.coefficients[0].exact().is_none_or(|it| it == -1)
    })
}

fn put_targets_first(body: &mut [Literal], joins: &Joins) {
    let computed = computed_one_way(body, joins);
    body.sort_by_key(|literal| {
        literal
            .as_positive_atom()
            .is_none_or(|atom| atom.variables().is_disjoint(&computed))
    });
}

/// `cell(A+I)` becomes `cell(V), V = A+I`.
fn with_named_keys(source: &Rule) -> Rule {
    let joins = Joins::of(&source.body);
    let mut rule = source.clone();
    let mut fresh = FreshVariables::for_rule(source);
    let is_key =
        |term: &Term| is_sum(term) && term.variables().len() > 1 && term.is_single_valued();
    let mut equations = Vec::new();
    for literal in rule
        .body
        .iter_mut()
        .filter(|literal| literal.as_positive_atom().is_some())
    {
        let own = Matching::Solving
            .binders(literal)
            .pop()
            .map(|binder| binder.outputs)
            .unwrap_or_default();
        // An atom that shares a variable with all that its key needs is already looked up.
        let is_remote = |term: &Term| {
            is_key(term) && (own.is_empty() || joins.are_apart(&(&term.variables() | &own)))
        };
        equations.extend(fresh.lift(literal, is_remote, Reach::Global));
    }
    rule.body.extend(equations.into_iter().map(Literal::from));
    rule
}

/// Which variables the positive atoms connect.
struct Joins {
    variables: VariableSet,
    components: Components,
}

impl Joins {
    fn of(body: &[Literal]) -> Joins {
        let mut variables = VariableSet::default();
        let mut edges = Vec::new();
        for atom in body.iter().filter_map(Literal::as_positive_atom) {
            let bound = Matching::Solving.bound_by(&atom.arguments).into_iter();
            let nodes: Vec<u32> = bound
                .map(|variable| variables.insert_full(variable).0 as u32)
                .collect();
            edges.extend(
                nodes
                    .iter()
                    .flat_map(|&node| [(nodes[0], node), (node, nodes[0])]),
            );
        }
        Joins {
            components: Components::new(variables.len(), edges),
            variables,
        }
    }

    /// Whether two of the variables come from atoms that no shared variable connects.
    fn are_apart(&self, variables: &VariableSet) -> bool {
        let nodes: Vec<u32> = variables
            .iter()
            .filter_map(|variable| Some(self.variables.get_index_of(variable)? as u32))
            .collect();
        nodes
            .iter()
            .any(|&node| !self.components.together(nodes[0], node))
    }
}

/// Where such a term is defined, all its variables are numbers. `-X` alone is defined for a symbol too.
fn is_sum(term: &Term) -> bool {
    matches!(term, Term::Binary(..)) && Linear::with_constants(term).is_some()
}

/// The equation, solved for each of the `wanted` variables that clingo cannot solve it for.
fn solved_forms(literal: &Literal, wanted: &VariableSet) -> Vec<Literal> {
    let is_solvable =
        |link: &Link| link.relation == Relation::Equal && (is_sum(link.left) || is_sum(link.right));
    let difference = as_link(literal).filter(is_solvable).and_then(|link| {
        Linear::with_constants(link.left)?.minus(Linear::with_constants(link.right)?)
    });
    let Some(difference) =
        difference.filter(|difference| difference.coefficients.len() <= MAX_VARIABLES)
    else {
        return Vec::new();
    };
    let known: VariableSet = Matching::Solving
        .binders(literal)
        .into_iter()
        .flat_map(|binder| binder.outputs)
        .collect();
    let solve = |variable: &Variable| {
        let (multiple, value) = difference.solved_for(variable)?;
        Some(Simple::equality(multiple, value, literal.span()).into())
    };
    difference
        .coefficients
        .keys()
        .filter(|&variable| wanted.contains(variable) && !known.contains(variable))
        .filter_map(solve)
        .collect()
}

/// Each `V` of an equation such as `V = A*A` between two joins.
fn computed_one_way(body: &[Literal], joins: &Joins) -> VariableSet {
    let between = body
        .iter()
        .filter(|literal| joins.are_apart(&literal.variables()))
        .filter_map(as_link);
    let sides = between
        .filter(|link| link.relation == Relation::Equal)
        .flat_map(|link| [link, link.mirrored()]);
    let one_way = sides
        .filter(|link| link.right.is_arithmetic() && Linear::with_constants(link.right).is_none());
    one_way
        .filter_map(|link| link.left.as_variable().cloned())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::testing::{last_rule_in_context, with_helpers};

    fn helped(text: &str) -> Option<String> {
        let (rule, mut context) = last_rule_in_context(text);
        let rules = with_computed_keys(&rule, &mut context)?;
        Some(with_helpers(rules, &context.catalog))
    }

    #[test]
    fn a_sum_is_solved_both_ways_for_small_numbers() {
        assert_eq!(
            helped(":- c(A), s(I), c(A+I).").unwrap(),
            "aux_large :- c(V1), V1/1073741823 != 0. aux_large :- s(I), I/1073741823 != 0. aux_pays :- not aux_large. \
             :- c(A), s(I), c(V1), V1 = A+I, A = V1-I, I = V1-A, not aux_large. :- c(A), s(I), c(A+I), not aux_pays."
        );
        assert_eq!(
            helped(":- n(A), n(B), B = A*A.").unwrap(),
            ":- n(B), n(A), B = A*A."
        );
    }

    #[test]
    fn both_sides_must_be_small_where_clingo_divides_by_minus_one() {
        let rules = helped(":- h(D), c(T), 1 = D+T.").unwrap();
        assert!(
            rules.contains("aux_large :- h(D), D/") && rules.contains("D = 1-T"),
            "{rules}"
        );
    }

    #[test]
    fn what_is_looked_up_anyway_stays() {
        for text in [
            ":- c(A), c(A+1).",
            ":- c(A,I), c(A,A+I).",
            ":- c(A), c(B), -A = B.",
        ] {
            assert_eq!(helped(text), None, "{text}");
        }
    }
}
