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

use super::catalog::HelperRole;
use super::context::{HelperName, RuleContext};
use crate::plain::{
    Aggregate, AggregateFunction, BinaryOperator, Bounds, Element, FreshVariables, Literal, Reach,
    Relation, Sign, Simple, Term,
};

pub fn successors(values: &HelperName, context: &mut RuleContext) -> HelperName {
    let origin = context.origin;
    let mut fresh = FreshVariables::default();
    let [value, lower, number] =
        [(); 3].map(|()| Term::from(fresh.generated(Reach::Global, origin)));
    let by_one =
        |operator, term: &Term| Term::binary(operator, term.clone(), Term::Integer(1), origin);
    let [following, preceding] =
        [BinaryOperator::Add, BinaryOperator::Subtract].map(|operator| by_one(operator, &value));
    let has = |label: &HelperName| Literal::from(label.of([value.clone()]));
    let lacks =
        |label: &HelperName| Literal::from(Simple::from(label.of([value.clone()])).negate());
    let to_greatest = |relation| {
        Literal::from(Simple::comparison(
            value.clone(),
            relation,
            Term::Integer(i32::MAX),
            origin,
        ))
    };

    let after = context.define(HelperRole::After, |after| {
        vec![after.rule(
            [following.clone()],
            [has(values), to_greatest(Relation::Less)],
        )]
    });
    let end = context.define(HelperRole::End, |end| {
        vec![
            end.rule([value.clone()], [has(values), lacks(&after)]),
            end.rule([preceding.clone()], [has(&after), lacks(values)]),
            end.rule([value.clone()], [has(values), to_greatest(Relation::Equal)]),
        ]
    });
    let lesser = Term::from(fresh.generated(Reach::Local, origin));
    let count = Literal::from(Aggregate {
        sign: Sign::Positive,
        function: AggregateFunction::Count,
        bounds: Bounds::only(Relation::Equal, number.clone()),
        elements: vec![Element {
            tuple: vec![lesser.clone()],
            condition: vec![
                end.of([lesser.clone()]).into(),
                Simple::comparison(lesser, Relation::Less, value.clone(), origin),
            ],
        }],
        span: origin,
    });
    let rank = context.define(HelperRole::Rank, |rank| {
        vec![rank.rule([value.clone(), number.clone()], [has(&end), count.clone()])]
    });
    let across_a_gap = [
        rank.of([lower.clone(), number.clone()]).into(),
        rank.of([value.clone(), by_one(BinaryOperator::Add, &number)])
            .into(),
        lacks(&after),
    ];
    let in_a_run = |next: &HelperName| {
        next.rule(
            [preceding.clone(), value.clone()],
            [has(values), has(&after)],
        )
    };
    let rules = |next: &HelperName| {
        vec![
            in_a_run(next),
            next.rule([lower.clone(), value.clone()], across_a_gap.clone()),
        ]
    };
    context.define_like(HelperRole::Next, rules, |next| vec![in_a_run(next)])
}
