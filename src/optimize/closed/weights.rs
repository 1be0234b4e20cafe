//! Tests that the weights of a sum which a rewrite has put together fit 32 bits.

use super::closing::Closing;
use super::draft::Doubts;
use super::ladder::MAX_VALUE;
use super::totals::{members, possible_tuples};
use crate::optimize::build::{assignment, compare, compute, key_variables, keyed, named};
use crate::optimize::context::HelperName;
use crate::optimize::helpers::negated;
use crate::plain::BinaryOperator::{Add, Divide, Multiply};
use crate::plain::{
    Aggregate, AggregateFunction, Element, Literal, Relation, Simple, Term, UnaryOperator,
};
use crate::text::Span;

/// The facts on which a weight, or the sizes of all together, come near 32 bits.
pub fn doubts_on_weights(
    total: &Aggregate,
    keys: &[Term],
    mut domain: HelperName,
    closing: &mut Closing,
) -> Option<Doubts> {
    let mut doubts = Doubts::default();
    let mut tests = Vec::new();
    for (arguments, body) in possible_tuples(total, keys, &domain, closing)? {
        let test = may_overflow(&arguments[keys.len()]);
        tests.extend(test.map(|test| [body, vec![test.into()]].concat()));
    }
    if !tests.is_empty() {
        let is_huge = closing
            .define("huge", |huge| {
                Vec::from_iter(tests.iter().map(|body| huge.rule([], &body[..])))
            })
            .of([]);
        // The next test computes the products, so it has to wait for this one.
        let body = [negated(is_huge.clone()), domain.of(keys).into()];
        domain = closing.define("key", |modest| vec![modest.rule(keys, body.clone())]);
        doubts.insert(vec![is_huge.into()]);
    }
    doubts.insert(doubt_on_their_sum(total, keys, domain, closing)?);
    Some(doubts)
}

/// For a product: a test that holds if it may not fit. It only divides.
fn may_overflow(weight: &Term) -> Option<Simple> {
    let product = match weight {
        Term::Unary(UnaryOperator::Minus, operand, _) => operand,
        _ => weight,
    };
    let factors = factors_of(product);
    (factors.len() > 1 && product.value().is_none()).then_some(())?;
    // No factor is more than twice this.
    let half = |factor: &Term| {
        let half = compute(factor, Divide, &Term::Integer(2));
        let size = Term::unary(UnaryOperator::Absolute, half, Span::default());
        compute(&size, Add, &Term::Integer(1))
    };
    let mut room = Term::Integer(i32::MAX.checked_shr(factors.len() as u32).unwrap_or(0));
    for factor in &factors[1..] {
        room = compute(&room, Divide, &half(factor));
    }
    Some(compare(&half(factors[0]), Relation::Greater, &room))
}

pub fn factors_of(term: &Term) -> Vec<&Term> {
    match term {
        Term::Binary(Multiply, sides, _) => sides.iter().flat_map(factors_of).collect(),
        _ => vec![term],
    }
}

/// A body that holds if the sizes of the weights add up to nearly 32 bits, which clingo refuses. It divides before it adds.
fn doubt_on_their_sum(
    total: &Aggregate,
    keys: &[Term],
    domain: HelperName,
    closing: &mut Closing,
) -> Option<Vec<Literal>> {
    const DIVISOR: i32 = 1024;
    let members = members(total, keys, &domain, closing)?;
    let (keys, [weight, rest, sum]) = (key_variables(keys.len()), named(["W", "T", "S"]));
    let share = Term::unary(
        UnaryOperator::Absolute,
        compute(&weight, Divide, &Term::Integer(DIVISOR)),
        Span::default(),
    );
    let member = members.of(keyed(&keys, &[&weight, &rest]));
    let element = Element {
        tuple: vec![compute(&share, Add, &Term::Integer(1)), weight, rest],
        condition: vec![member.into()],
    };
    let is_large = compare(&sum, Relation::Greater, &Term::Integer(MAX_VALUE / DIVISOR));
    Some(vec![
        domain.of(&keys[..]).into(),
        assignment(&sum, AggregateFunction::Sum, vec![element], &keys),
        is_large.into(),
    ])
}
