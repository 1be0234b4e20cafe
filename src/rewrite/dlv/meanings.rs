//! What classic DLV reads, but means something else by: arithmetic, `#min` and `#max`.

use std::cmp::Ordering;

use super::refusals::{Refusals, Version};
use crate::nested::NestedProgram;
use crate::plain::{
    Aggregate, AggregateFunction, Head, Literal, Relation, Term, Terms, UnaryOperator,
};
use crate::syntax::Dialect;
use crate::text::{Diagnostic, Failure};

pub fn check_meanings(mut program: NestedProgram) -> Result<NestedProgram, Failure> {
    let mut refusals = Refusals::default();
    let mut arithmetic = None;
    for rule in program.rules() {
        let cost = rule.head.as_flat().and_then(Head::as_cost);
        if cost.is_some_and(|cost| may_be_negative(&cost.weight)) {
            refusals.add("a negative cost", rule.origin);
        }
        if rule.dialect == Dialect::Dlv {
            continue;
        }
        for literal in rule.body_literals() {
            if matches!(literal, Literal::Aggregate(aggregate) if holds_when_empty(aggregate)) {
                refusals.add(
                    "a `#min` or `#max` that holds for the empty set",
                    literal.span(),
                );
            }
        }
        // A level that is not constant is raised by an addition.
        let level = cost
            .map(|cost| &cost.level)
            .filter(|level| level.value().is_none());
        arithmetic = arithmetic.or(rule
            .find_subterm(Term::is_arithmetic)
            .or(level)
            .and_then(Term::span));
    }
    refusals.finish(Version::Classic.name())?;
    if let (Some(span), None) = (arithmetic, program.max_int) {
        let warning = Diagnostic::warning(
            "bounded-arithmetic",
            "classic DLV computes only within 0..N",
        );
        program.notes.push(
            warning
                .at(span)
                .help("run DLV with a large enough `-N`; a negative result is lost"),
        );
    }
    Ok(program)
}

pub fn may_be_negative(weight: &Term) -> bool {
    match weight.value() {
        Some(value) => value < 0,
        None => weight.has_subterm(|term| {
            matches!(
                term,
                Term::Integer(..0) | Term::Unary(UnaryOperator::Minus, ..)
            )
        }),
    }
}

/// In DLV such an aggregate is false there.
fn holds_when_empty(aggregate: &Aggregate) -> bool {
    let order = match aggregate.function {
        AggregateFunction::Min => Ordering::Greater,
        AggregateFunction::Max => Ordering::Less,
        _ => return false,
    };
    let mut bounds = aggregate.bounds.iter();
    bounds.all(|bound| {
        bound.relation.holds(order) || bound.relation == Relation::Equal && !bound.term.is_ground()
    })
}
