//! A range that moves with a quantity becomes two comparisons, which a ladder serves.
//!
//! ```text
//! busy(J,T..T+L-1) :- at(J,T), lasts(J,L).      busy(J,U) :- cover(J,L,U), at(J,T), lasts(J,L), T <= U, U <= T+L-1.
//! ```
//!
//! Both ends are the quantity plus an offset. `cover` is settled. Along a run of the quantity's values it takes the upper
//! ends, and the whole range only at the start of the run, so it costs what it holds.

use super::closing::Closing;
use super::draft::Replacement;
use super::order;
use super::quantities::{Quantity, quantities};
use crate::optimize::build::{compare, keyed};
use crate::optimize::context::with_body;
use crate::optimize::helpers::negated;
use crate::optimize::linear_form::Summands;
use crate::optimize::successors::afters;
use crate::plain::{FreshVariables, Literal, Reach, Relation, Rule, Term, Terms};

pub fn rewrite(source: &Rule, closing: &mut Closing) -> Option<Replacement> {
    let (mut rule, point, range) = without_range(source)?;
    let [low, high] = range.subterms() else {
        return None;
    };
    let moves_with = |quantity: &Quantity| {
        let factor_in = |end| Summands::of(end).and_then(|mut sum| sum.take(&quantity.variable));
        quantity.is_guess() && [low, high].map(factor_in) == [Some(1); 2]
    };
    let quantity = quantities(&rule.body, closing)
        .into_iter()
        .find(moves_with)?;
    (low != high
        && range.subterms().is_single_valued()
        && !range.variables().contains(point.as_variable()?))
    .then_some(())?;
    let cover = cover(&rule, &quantity, &point, &range, closing)?;
    rule.body.insert(0, cover);
    rule.body.extend(
        [(low, &point), (&point, high)]
            .map(|(lesser, greater)| compare(lesser, Relation::LessOrEqual, greater).into()),
    );
    let mut replacement = order::rewrite(&rule, closing)?;
    // Among symbols the comparisons would not say what the range does.
    for (flag, fallback) in &mut replacement.fallbacks {
        *fallback = with_body(source, &[&[flag.clone().into()], &source.body]);
    }
    Some(replacement)
}

/// The rule without a range of its head or of an equation; the variable for its values; and that range.
fn without_range(source: &Rule) -> Option<(Rule, Term, Term)> {
    let mut rule = source.clone();
    for (place, literal) in source.body.iter().enumerate() {
        let equation = literal
            .links()
            .next()
            .filter(|link| link.relation == Relation::Equal && literal.links().count() == 1);
        let mut sides = equation
            .into_iter()
            .flat_map(|link| [link, link.mirrored()]);
        if let Some(link) = sides.find(|it| it.left.as_variable().is_some() && it.right.is_range())
        {
            rule.body.remove(place);
            return Some((rule, link.left.clone(), link.right.clone()));
        }
    }
    let mut head = source.head.as_atom()?.clone();
    let point =
        Term::from(FreshVariables::for_rule(source).generated(Reach::Global, source.origin));
    let range = head
        .arguments_mut()
        .iter_mut()
        .find(|term| term.is_range())?;
    let range = std::mem::replace(range, point.clone());
    Some((Rule::new(head, rule.body, rule.origin), point, range))
}

/// An atom that holds for each point of each range that the rule may have.
fn cover(
    rule: &Rule,
    quantity: &Quantity,
    point: &Term,
    range: &Term,
    closing: &mut Closing,
) -> Option<Literal> {
    let mut others = &range.variables() | &quantity.keys.variables();
    others.shift_remove(&quantity.variable);
    let (others, value) = (Term::variables(&others), quantity.term());
    let arguments = keyed(&others, &[&value]);
    let mut body = rule.body.clone();
    body.retain(|literal| literal.variables().is_disjoint(&point.variables()));
    let possible = closing.possible(&body, &arguments.variables())?;
    let values = closing.define("value", |values| {
        vec![values.rule(&arguments[..], &possible[..])]
    });
    let starts_run =
        negated(afters(&values, others.len(), &mut closing.context).of(&arguments[..]));
    let has_value = Literal::from(values.of(&arguments[..]));
    let cover = closing.define("cover", |cover| {
        vec![
            cover.rule(keyed(&others, &[&range.subterms()[1]]), [has_value.clone()]),
            cover.rule(
                keyed(&others, &[range]),
                [has_value.clone(), starts_run.clone()],
            ),
        ]
    });
    Some(cover.of(keyed(&others, &[point])).into())
}
