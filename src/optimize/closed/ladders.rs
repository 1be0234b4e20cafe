//! The ladder of any quantity. Equal quantities get the same one, whichever rules they stand in.

use super::closing::Closing;
use super::extremes::ladder_of_extreme;
use super::guesses::ladder_of_guess;
use super::ladder::Ladder;
use super::quantities::{Quantity, QuantityOrigin};
use super::totals::ladder_of_total;
use crate::optimize::context::HelperName;
use crate::optimize::groups::binders;
use crate::plain::{Literal, Term, Terms};

/// `rest` are the other literals of its rule.
pub fn ladder_of(quantity: &Quantity, rest: &[Literal], closing: &mut Closing) -> Option<Ladder> {
    let keys = &quantity.keys;
    match &quantity.origin {
        QuantityOrigin::Guess(atom, key) => ladder_of_guess(&atom.predicate(), key, closing),
        QuantityOrigin::Total(total) => ladder_of_total(
            total,
            keys,
            quantity.max_steps,
            domain(keys, rest, closing)?,
            closing,
        ),
        QuantityOrigin::Extreme(extreme) => ladder_of_extreme(
            extreme,
            keys,
            domain(keys, rest, closing)?,
            ladder_of,
            closing,
        ),
    }
}

/// An aggregate has a value for any keys, so the rule has to say which matter.
pub fn domain(keys: &[Term], rest: &[Literal], closing: &mut Closing) -> Option<HelperName> {
    let variables = keys.variables();
    let mut body = Vec::new();
    if !variables.is_empty() {
        body = binders(
            &closing.possible(rest, &variables)?,
            &variables,
            &closing.context,
        );
    }
    Some(closing.define("key", |domain| vec![domain.rule(keys, &body[..])]))
}

/// For an extreme: whether the term has no value without an element, as `#inf+1` has none.
pub fn computes_with(term: &Term, quantity: &Quantity) -> bool {
    let is_operation =
        |term: &Term| term.is_arithmetic() && term.variables().contains(&quantity.variable);
    term.has_subterm(is_operation)
}
