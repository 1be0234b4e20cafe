//! Short ways to write the terms and literals of generated rules.

use crate::plain::{
    Aggregate, AggregateFunction, BinaryOperator, Bounds, Element, FreshVariables, Literal, Reach,
    Relation, Sign, Simple, Term, Terms, Variable,
};
use crate::text::Span;

/// Only for a rule that has none of the user's global variables.
pub fn named<const N: usize>(names: [&str; N]) -> [Term; N] {
    names.map(|name| Variable::named(name.into(), Span::default()).into())
}

/// `K1, K2, …`, on the same terms.
pub fn key_variables(count: usize) -> Vec<Term> {
    let key = |place| Variable::named(format!("K{place}").into(), Span::default()).into();
    (1..=count).map(key).collect()
}

/// The arguments of a helper: its keys, and then the others.
pub fn keyed(keys: &[Term], others: &[&Term]) -> Vec<Term> {
    keys.iter().chain(others.iter().copied()).cloned().collect()
}

pub fn compare(left: &Term, relation: Relation, right: &Term) -> Simple {
    Simple::comparison(left.clone(), relation, right.clone(), Span::default())
}

pub fn compute(left: &Term, operator: BinaryOperator, right: &Term) -> Term {
    Term::binary(operator, left.clone(), right.clone(), Span::default())
}

/// `result = #function{ elements }`. In the elements, all variables but those of `globals` become local.
pub fn assignment(
    result: &Term,
    function: AggregateFunction,
    mut elements: Vec<Element>,
    globals: &[Term],
) -> Literal {
    let kept = globals.variables();
    let mut fresh = FreshVariables::for_rule(&keyed(globals, &[result])[..]);
    for element in &mut elements {
        let own = &element.variables() - &kept;
        fresh.rename_some(element, &own, Reach::Local);
    }
    Literal::from(Aggregate {
        sign: Sign::Positive,
        function,
        bounds: Bounds::only(Relation::Equal, result.clone()),
        elements,
        span: Span::default(),
    })
}
