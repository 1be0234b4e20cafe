//! Follows the sorted values in a chain, instead of comparing all pairs of them.
//!
//! ```text
//! :- needs(J,K), at(J,T), at(K,U), T < U.      beyond(K,T) :- at(K,U), next(T,U).
//!                                              beyond(K,T) :- beyond(K,U), next(T,U).
//!                                              :- needs(J,K), at(J,T), beyond(K,T).
//! ```
//!
//! One side of the comparison must have variables that the head and the other side do not need. A witness that no asked
//! value can reach stays out of the chain. The source rule stays for exceptions. All of it is positive, so it is right under
//! recursion, as long as the values do not depend on the head.

use indexmap::IndexSet;

use super::build::keyed;
use super::catalog::HelperRole;
use super::chain_values::{Chain, Expected, Side, values};
use super::context::{Audience, HelperName, RuleContext, with_body};
use super::differences::LinearComparison;
use super::equations::as_link;
use super::helpers::negated;
use super::separation::Separation;
use crate::plain::{
    AggregateFunction, FreshVariables, Link, Literal, Reach, Relation, Rule, Simple, Term, Terms,
    Variable,
};

/// How many variables of one comparison are each tried on a side of their own.
const MAX_ISOLATED: usize = 4;

pub fn proposals(rule: &Rule, context: &mut RuleContext) -> Vec<Vec<Rule>> {
    let mut proposals = Vec::new();
    for (place, literal) in rule.body.iter().enumerate() {
        if let Some(link) = as_link(literal).filter(|link| link.relation != Relation::Equal)
            && context.reader != Audience::ClassicDlv
        {
            let others = [&rule.body[..place], &rule.body[place + 1..]].concat();
            proposals.extend(
                [link, link.mirrored()]
                    .into_iter()
                    .filter_map(|link| along_chain(rule, &others, link, context)),
            );
            if let Some(difference) = LinearComparison::of(link)
                && context.reader == Audience::Clingo
            {
                for variable in difference.variables().take(MAX_ISOLATED) {
                    proposals.extend(with_isolated(variable, &difference, rule, &others, context));
                }
            }
        }
    }
    proposals
}

/// Everything in the difference but this variable goes into the chain.
fn with_isolated(
    variable: &Variable,
    difference: &LinearComparison,
    rule: &Rule,
    others: &[Literal],
    context: &mut RuleContext,
) -> Option<Vec<Rule>> {
    let (mut rules, mut for_large_values) = (Vec::new(), IndexSet::new());
    for case in difference.isolating(variable, rule)? {
        let tested = [others, &case.conditions()].concat();
        let link = case.comparison.links().next()?;
        rules.extend(along_chain(rule, &tested, link, context)?);
        for_large_values.insert(case.rule_for_large_values(rule, others, context));
    }
    rules.extend(for_large_values);
    rules.extend(difference.rule_for_symbols(rule, others, context));
    Some(rules)
}

/// The right side of `link` goes into the chain. `others` is the rest of the body.
fn along_chain(
    rule: &Rule,
    others: &[Literal],
    link: Link,
    context: &mut RuleContext,
) -> Option<Vec<Rule>> {
    let needed = &rule.head.globals() | &link.left.variables();
    let own = &link.right.variables() - &needed;
    if own.is_empty() || link.left.is_ground() {
        return None;
    }
    let separation = Separation::new(others, &own, &link.right.variables(), context)?;
    // Otherwise the rule would run through the chain to find the value that it asks about.
    if link.left.is_computed()
        && !link
            .left
            .variables()
            .is_subset(&context.bound_by(&separation.outside))
    {
        return None;
    }
    let asked = Side {
        term: link.left.clone(),
        scope: others.to_vec(),
    };
    let held = Side {
        term: link.right.clone(),
        scope: separation.inside.clone(),
    };
    let mut expected = [asked.expected(context)?, held.expected(context)?];
    let mut fresh =
        FreshVariables::for_rule(&with_body(rule, &[&rule.body, others, &expected[1].body]));
    let mut new_variable = || Term::from(fresh.generated(Reach::Global, rule.origin));
    let limit = Limit::new(link, &expected, new_variable(), context);
    expected[1].body.extend(limit.reaches_witness.clone());
    let values = values(&expected, context);

    let keys = Term::variables(&separation.interface(&needed));
    let (witness, value) = match (&separation.inside[..], link.right) {
        ([only], Term::Variable(_)) => (only.clone(), link.right.clone()),
        (inside, term) => {
            let body = [inside, &limit.reaches_witness].concat();
            let part = context.define(HelperRole::Part, |part| {
                vec![part.rule(keyed(&keys, &[term]), &body[..])]
            });
            let value = new_variable();
            (part.of(keyed(&keys, &[&value])).into(), value)
        }
    };
    let relations = match link.relation {
        Relation::NotEqual => vec![Relation::Less, Relation::Greater],
        other => vec![other],
    };
    let mut rules = Vec::new();
    for relation in relations {
        let chain = Chain {
            witness: &witness,
            keys: &keys,
            value: &value,
            values: &values,
            relation,
        };
        let beyond = chain
            .links(&new_variable(), &[], context)
            .of(keyed(&keys, &[link.left]));
        rules.push(with_body(rule, &[&separation.outside, &[beyond.into()]]));
    }

    let unexpected = |side: &Side| vec![negated(values.of([side.term.clone()]))];
    let held_exceptions = [[limit.reaches_witness, unexpected(&held)].concat()];
    let asked_exceptions = Vec::from_iter([unexpected(&asked)].into_iter().chain(limit.is_passed));
    rules.push(rule_for_exceptions(rule, &held, &held_exceptions, context));
    rules.push(rule_for_exceptions(
        rule,
        &asked,
        &asked_exceptions,
        context,
    ));
    Some(rules)
}

/// What the least of the asked values rules out, or the greatest. It is nothing where both sides have the same values.
#[derive(Default)]
struct Limit {
    /// They hold for a witness that is of use to some asked value.
    reaches_witness: Vec<Literal>,
    /// They hold for an asked value that lies past all the expected ones.
    is_passed: Option<Vec<Literal>>,
}

impl Limit {
    fn new(
        link: Link,
        [asked, held]: &[Expected; 2],
        limit: Term,
        context: &mut RuleContext,
    ) -> Limit {
        let (function, past) = match link.relation {
            Relation::Less | Relation::LessOrEqual => (AggregateFunction::Min, Relation::Less),
            Relation::Greater | Relation::GreaterOrEqual => {
                (AggregateFunction::Max, Relation::Greater)
            }
            Relation::Equal | Relation::NotEqual => return Limit::default(),
        };
        if context.reader != Audience::Clingo || asked.is_the_same_as(held, context) {
            return Limit::default();
        }
        let Some(bound) = asked.extreme(function, context) else {
            return Limit::default();
        };
        let test = |left: &Term, relation, right: &Term| {
            let comparison =
                Simple::comparison(left.clone(), relation, right.clone(), context.origin);
            vec![bound.of([limit.clone()]).into(), comparison.into()]
        };
        Limit {
            reaches_witness: test(&limit, link.relation, link.right),
            is_passed: Some(test(link.left, past, &limit)),
        }
    }
}

/// The source rule, for the instances in which the side passes one of the tests.
fn rule_for_exceptions(
    rule: &Rule,
    side: &Side,
    tests: &[Vec<Literal>],
    context: &mut RuleContext,
) -> Rule {
    let (arguments, binders) = (
        Term::variables(&side.term.variables()),
        side.binders(context),
    );
    let rules = |exception: &HelperName| {
        let rules = tests
            .iter()
            .map(|test| exception.rule(&arguments[..], [&binders[..], test].concat()));
        rules.collect()
    };
    let exception = context.define_like(HelperRole::Exception, rules, |_| Vec::new());
    with_body(rule, &[&[exception.of(arguments).into()], &rule.body])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::testing::proposed;

    #[test]
    fn a_value_that_the_head_needs_stays_out_of_the_chain() {
        let guess = "{ at(J,T) : time(T) } :- job(J). ";
        let found = proposed(
            proposals,
            &format!("{guess}h(J,K,T) :- at(J,T), at(K,U), T < U."),
        );
        assert!(
            found.len() == 1 && found[0].contains("h(J,K,T) :- at(J,T), aux_beyond(K,T)."),
            "{found:?}"
        );
        assert!(
            proposed(
                proposals,
                &format!("{guess}h(T,U) :- at(J,T), at(K,U), T < U.")
            )
            .is_empty()
        );
    }
}
