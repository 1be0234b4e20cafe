//! Links each of some settled values to the next greater one.
//!
//! Inside a run of integers that is the value plus 1. Only the ends of the runs are ranked, by the number of lesser ends,
//! which is quadratic in their number. A value that is no integer is a run by itself.
//!
//! ```text
//! after(V+1) :- value(V), V < 2147483647.        rank(V,N) :- end(V), N = #count{ U : end(U), U < V }.
//! end(V)     :- value(V), not after(V).          next(V-1,V) :- value(V), after(V).
//! end(V-1)   :- after(V), not value(V).          next(U,V) :- rank(U,N), rank(V,N+1), not after(V).
//! end(V)     :- value(V), V = 2147483647.
//! ```

use super::build::{assignment, compare, compute, key_variables, keyed, named};
use super::catalog::HelperRole;
use super::context::{HelperName, RuleContext};
use super::helpers::negated;
use crate::plain::{AggregateFunction, BinaryOperator, Element, Literal, Relation, Term};

const ONE: Term = Term::Integer(1);

/// The helper `after`. Like all the others it has `key_count` keys first, and each key has values of its own.
pub fn afters(values: &HelperName, key_count: usize, context: &mut RuleContext) -> HelperName {
    let (keys, [value]) = (key_variables(key_count), named(["V"]));
    let following = compute(&value, BinaryOperator::Add, &ONE);
    let body = [
        values.of(keyed(&keys, &[&value])).into(),
        compare(&value, Relation::Less, &Term::Integer(i32::MAX)).into(),
    ];
    context.define(HelperRole::After, |after| {
        vec![after.rule(keyed(&keys, &[&following]), body.clone())]
    })
}

/// The helper `next`. It links no runs unless the `guards` hold.
pub fn successors(
    values: &HelperName,
    key_count: usize,
    guards: &[Literal],
    context: &mut RuleContext,
) -> HelperName {
    let (keys, [value, lower, number]) = (key_variables(key_count), named(["V", "U", "N"]));
    let with = |others: &[&Term]| keyed(&keys, others);
    let preceding = compute(&value, BinaryOperator::Subtract, &ONE);
    let has = |helper: &HelperName| Literal::from(helper.of(with(&[&value])));
    let lacks = |helper: &HelperName| negated(helper.of(with(&[&value])));

    let after = afters(values, key_count, context);
    let is_greatest = compare(&value, Relation::Equal, &Term::Integer(i32::MAX));
    let end = context.define(HelperRole::End, |end| {
        vec![
            end.rule(with(&[&value]), [has(values), lacks(&after)]),
            end.rule(with(&[&preceding]), [has(&after), lacks(values)]),
            end.rule(with(&[&value]), [has(values), is_greatest.clone().into()]),
        ]
    });
    let lesser = Element {
        tuple: vec![lower.clone()],
        condition: vec![
            end.of(with(&[&lower])).into(),
            compare(&lower, Relation::Less, &value),
        ],
    };
    let count = assignment(
        &number,
        AggregateFunction::Count,
        vec![lesser],
        &with(&[&value]),
    );
    let rank = context.define(HelperRole::Rank, |rank| {
        vec![rank.rule(
            with(&[&value, &number]),
            [guards, &[has(&end), count.clone()]].concat(),
        )]
    });
    let across_a_gap = [
        rank.of(with(&[&lower, &number])).into(),
        rank.of(with(&[
            &value,
            &compute(&number, BinaryOperator::Add, &ONE),
        ]))
        .into(),
        lacks(&after),
    ];
    let in_a_run =
        |next: &HelperName| next.rule(with(&[&preceding, &value]), [has(values), has(&after)]);
    let rules = |next: &HelperName| {
        vec![
            in_a_run(next),
            next.rule(with(&[&lower, &value]), across_a_gap.clone()),
        ]
    };
    context.define_like(HelperRole::Next, rules, |next| vec![in_a_run(next)])
}
