//! A cost that grows with a quantity is paid along its ladder, so that a bound on the cost bounds the quantity.
//!
//! ```text
//! :~ at(J,T), due(J,D), T > D. [T-D,J]      price(J,T,C) :- key(J), value(T), C = #sum{ T-D,J : due(J,D), T > D }.
//!                                           :~ from(J,U), next(T,U), price(J,T,B), price(J,U,C). [C-B,J,U]
//! ```
//!
//! Equal tuples cost once, so all costs whose tuples may be equal are priced together, and a tuple must tell its key.
//! That covers an excess, a distance from a target, a maximum, and sums of those.

use super::closing::Closing;
use super::draft::{Draft, Replacement};
use super::guesses::doubts_about;
use super::ladder::Ladder;
use super::ladders::{computes_with, ladder_of};
use super::prices::{Charge, pay};
use super::quantities::{
    Quantity, QuantityOrigin, quantities, variables_of, with_one_variable_each, without,
};
use super::sums::with_one_sum;
use super::unfold::unfolded;
use crate::analysis::Matching;
use crate::optimize::build::keyed;
use crate::optimize::equations::as_link;
use crate::optimize::instances::may_match;
use crate::optimize::linear_form::Summands;
use crate::plain::{BinaryOperator, Cost, Counting, Literal, Rule, Term, Terms, UnaryOperator};

/// Each cost is compared with all others.
const MAX_COSTS: usize = 300;

/// `number` is that of the source rule. The first of the costs that are priced together gets the new rules.
pub fn rewrite(number: usize, closing: &mut Closing) -> Option<Replacement> {
    let source = closing.definitions.rules[number].clone();
    let level = source.head.as_cost()?.level.clone();
    let group = priced_together(number, closing)?;
    let (mut draft, mut cases) = (Draft::default(), Vec::new());
    for &member in &group {
        let rule = closing.definitions.rules[member].clone();
        for case in unfolded(
            &rule,
            std::slice::from_ref(&rule.head.as_cost()?.weight),
            closing,
        )? {
            let case = with_one_variable_each(&case, &mut draft.doubts, closing);
            cases.extend(case.map(|case| with_one_sum(&case, closing).unwrap_or(case)));
        }
    }
    let first = closing.definitions.rules[group[0]].clone();
    let accounts = match &cases[..] {
        [only] => charges_of_one(only, &mut draft, closing)?
            .into_iter()
            .map(|charge| vec![charge])
            .collect(),
        _ => vec![charges_of_many(&cases, closing)?],
    };
    for charges in accounts {
        pay(&charges, &level, &first, &mut draft, closing)?;
    }
    draft
        .edit
        .notes
        .insert("pays step by step along an order encoding");
    let mut replacement = draft.replacing(&source, closing)?;
    if number != group[0] {
        replacement.edit.finished.clear();
    }
    Some(replacement)
}

fn tuple_of(cost: &Cost) -> Option<&[Term]> {
    match &cost.counting {
        Counting::Tuples(tuple) => Some(tuple),
        Counting::Instances => None,
    }
}

/// The costs whose tuples may be equal to this one's. They have one level, and no further cost has such a tuple.
fn priced_together(number: usize, closing: &Closing) -> Option<Vec<usize>> {
    let rules = closing.definitions.rules.iter().enumerate();
    let costs =
        Vec::from_iter(rules.filter_map(|(number, rule)| Some((number, rule.head.as_cost()?))));
    (costs.len() <= MAX_COSTS).then_some(())?;
    let like = |own: &Cost| {
        let others = costs
            .iter()
            .filter(|(_, other)| may_coincide(own, other, closing));
        Vec::from_iter(others.map(|&(number, _)| number))
    };
    let own = closing.definitions.rules[number].head.as_cost()?;
    let group = like(own);
    for &member in &group {
        let cost = closing.definitions.rules[member].head.as_cost()?;
        (closing.definitions.may_change(member) && cost.level == own.level && like(cost) == group)
            .then_some(())?;
    }
    (own.level.is_ground() && own.level.is_single_valued()).then_some(group)
}

fn may_coincide(first: &Cost, second: &Cost, closing: &Closing) -> bool {
    let (Some(own), Some(other)) = (tuple_of(first), tuple_of(second)) else {
        return true;
    };
    // No fact has a generated constant.
    let mark = |tuple: &[Term]| match tuple.first() {
        Some(Term::Constant(name)) => closing.context.names.origin(name).map(|_| name.clone()),
        _ => None,
    };
    let [own_terms, other_terms] =
        [(own, first), (other, second)].map(|(tuple, cost)| keyed(tuple, &[&cost.level]));
    mark(own) == mark(other)
        && may_match(&own_terms, &other_terms, &closing.context.catalog.settable)
}

/// The quantities that the weight or a comparison depends on. `None` if one of them has other uses.
fn charged(case: &Rule, closing: &Closing) -> Option<Vec<Quantity>> {
    let weight = &case.head.as_cost()?.weight;
    let links = Vec::from_iter(case.body.iter().filter_map(as_link));
    let mut own = quantities(&case.body, closing);
    own.retain(|it| {
        !it.is_guess()
            || weight.variables().contains(&it.variable)
            || it.is_only_compared(&case.body)
                && links
                    .iter()
                    .any(|link| has(link.left, it) || has(link.right, it))
                && !tuple_has(case, it)
    });
    for quantity in &own {
        let is_ordered = links.iter().all(|link| {
            !has(link.left, quantity) && !has(link.right, quantity) || !link.relation.is_equality()
        });
        let is_smooth =
            is_ordered && !case.has_subterm(|term| is_jagged(term) && has(term, quantity));
        let needs_a_value = has(weight, quantity)
            || links.iter().any(|link| {
                computes_with(link.left, quantity) || computes_with(link.right, quantity)
            });
        let is_suited = if quantity.is_extreme() {
            needs_a_value
        } else {
            is_smooth || !quantity.is_guess()
        };
        let is_key = own
            .iter()
            .any(|other| other.keys.variables().contains(&quantity.variable));
        (is_suited && !is_key && quantity.is_only_compared(&case.body)).then_some(())?;
    }
    // A bound on an aggregate serves where only a test depends on it.
    own.iter()
        .any(|it| has(weight, it) || it.is_guess())
        .then_some(own)
}

fn has(term: &Term, quantity: &Quantity) -> bool {
    term.variables().contains(&quantity.variable)
}

fn tuple_has(case: &Rule, quantity: &Quantity) -> bool {
    let tuple = case.head.as_cost().and_then(tuple_of);
    tuple.is_some_and(|tuple| tuple.variables().contains(&quantity.variable))
}

/// It goes up and down, so that steps would have to be paid back.
fn is_jagged(term: &Term) -> bool {
    use BinaryOperator::{Add, Divide, Multiply, Power, Subtract};
    match term {
        Term::Binary(operator, ..) => {
            !matches!(operator, Add | Subtract | Multiply | Divide | Power)
        }
        Term::Unary(operator, ..) => {
            !matches!(operator, UnaryOperator::Minus | UnaryOperator::Absolute)
        }
        _ => false,
    }
}

/// A weight such as `M-L` is paid part by part, if the tuple tells all else that it depends on.
fn charges_of_one(case: &Rule, draft: &mut Draft, closing: &mut Closing) -> Option<Vec<Charge>> {
    let (cost, own) = (case.head.as_cost()?, charged(case, closing)?);
    let told = Matching::Structural.bound_by(tuple_of(cost)?);
    own.iter()
        .all(|it| it.keys.variables().is_subset(&told))
        .then_some(())?;
    let rest = without(&case.body, &own, &case.head.globals());
    let ladders: Vec<Ladder> = own
        .iter()
        .map(|it| ladder_of(it, &rest, closing))
        .collect::<Option<_>>()?;
    if let ([quantity], [ladder]) = (&own[..], &ladders[..]) {
        return Some(vec![charge(
            case,
            quantity,
            ladder.clone(),
            &rest,
            closing,
        )?]);
    }
    let variables = variables_of(&own);
    let is_compared = case
        .body
        .iter()
        .any(|it| it.is_comparison() && !it.variables().is_disjoint(&variables));
    let is_told =
        (&cost.weight.variables() - &variables).is_subset(&told) && told.is_disjoint(&variables);
    (!is_compared && is_told).then_some(())?;
    let mut sum = Summands::of(&cost.weight)?;
    let mut charges = Vec::new();
    for (quantity, ladder) in own.iter().zip(&ladders) {
        draft.doubts.extend(ladder.all_doubts());
        let (parts, others): (Vec<_>, Vec<_>) = sum
            .parts
            .into_iter()
            .partition(|(_, part)| has(part, quantity));
        // One part that is no number would void the whole weight, so there is none but quantities.
        parts
            .iter()
            .all(|(_, part)| *part == quantity.term())
            .then_some(())?;
        let weight = Summands {
            parts,
            constant: std::mem::take(&mut sum.constant),
        }
        .to_term()?;
        sum.parts = others;
        let mut rest = rest.clone();
        let present = own
            .iter()
            .zip(&ladders)
            .filter(|(other, _)| other.variable != quantity.variable);
        rest.extend(present.map(|(other, ladder)| ladder.is_present(&other.keys)));
        charges.push(Charge {
            weight,
            ..charge(case, quantity, ladder.clone(), &rest, closing)?
        });
    }
    sum.parts.is_empty().then_some(charges)
}

/// They have one ladder, and their keys at the same places of their tuples.
fn charges_of_many(cases: &[Rule], closing: &mut Closing) -> Option<Vec<Charge>> {
    let mut charges = Vec::new();
    for case in cases {
        let [quantity] = &charged(case, closing)?[..] else {
            return None;
        };
        let rest = without(
            &case.body,
            std::slice::from_ref(quantity),
            &case.head.globals(),
        );
        let ladder = ladder_of(quantity, &rest, closing)?;
        charges.push(charge(case, quantity, ladder, &rest, closing)?);
    }
    let places = |charge: &Charge| -> Option<Vec<usize>> {
        let keys = charge.quantity.keys.iter();
        keys.map(|key| charge.tuple.iter().position(|term| term == key))
            .collect()
    };
    let first = charges.first()?;
    let own = places(first)?;
    let fits = |other: &Charge| {
        other.ladder == first.ladder
            && other.conditions.is_empty()
            && places(other).as_ref() == Some(&own)
    };
    charges.iter().all(fits).then_some(charges)
}

fn charge(
    case: &Rule,
    quantity: &Quantity,
    mut ladder: Ladder,
    rest: &[Literal],
    closing: &mut Closing,
) -> Option<Charge> {
    let cost = case.head.as_cost()?;
    let (conditions, settled): (Vec<Literal>, Vec<Literal>) =
        rest.iter().cloned().partition(|it| closing.is_open(it));
    let keys = Matching::Structural.bound_by(&quantity.keys);
    let extras = &conditions.globals() - &keys;
    for untold in &extras - &Matching::Structural.bound_by(tuple_of(cost)?) {
        // The machine of a job has one value, so it need not be in the tuple.
        let mut guesses = quantities(&conditions, closing).into_iter();
        let own =
            guesses.find(|it| it.variable == untold && it.keys.variables().is_subset(&keys))?;
        let QuantityOrigin::Guess(atom, key) = &own.origin else {
            return None;
        };
        ladder
            .doubts
            .extend(doubts_about(&atom.predicate(), key, closing)?);
    }
    let comparisons = case
        .body
        .iter()
        .filter(|it| it.is_comparison() && it.variables().contains(&quantity.variable));
    let tests = settled
        .iter()
        .chain(comparisons)
        .map(|literal| literal.as_simple().cloned());
    Some(Charge {
        quantity: quantity.clone(),
        ladder,
        weight: cost.weight.clone(),
        tuple: tuple_of(cost)?.to_vec(),
        tests: tests.collect::<Option<_>>()?,
        extras: Term::variables(&extras),
        conditions,
    })
}
