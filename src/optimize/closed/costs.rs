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
use super::ladder::{Ladder, MAX_VALUE, lies_outside};
use super::ladders::{computes_with, ladder_of};
use super::quantities::{Quantity, quantities, variables_of, with_one_variable_each, without};
use super::sums::with_one_sum;
use super::unfold::unfolded;
use crate::analysis::Matching;
use crate::optimize::build::{assignment, compare, compute, key_variables, keyed, named};
use crate::optimize::equations::as_link;
use crate::optimize::instances::may_match;
use crate::optimize::linear_form::Summands;
use crate::plain::{
    AggregateFunction, BinaryOperator, Cost, Counting, Directive, Element, FreshVariables, Literal,
    Reach, Relation, Rule, Simple, Term, Terms, UnaryOperator,
};

/// Each cost is compared with all others.
const MAX_COSTS: usize = 300;

/// A cost as a function of one quantity.
struct Charge {
    quantity: Quantity,
    ladder: Ladder,
    weight: Term,
    tuple: Vec<Term>,
    /// Settled literals, with the quantity's comparisons.
    tests: Vec<Simple>,
    /// Guessed ones, over the keys alone.
    conditions: Vec<Literal>,
}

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
            !has(link.left, quantity) && !has(link.right, quantity)
                || !matches!(link.relation, Relation::Equal | Relation::NotEqual)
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
    ladder: Ladder,
    rest: &[Literal],
    closing: &Closing,
) -> Option<Charge> {
    let cost = case.head.as_cost()?;
    let (conditions, settled): (Vec<Literal>, Vec<Literal>) =
        rest.iter().cloned().partition(|it| closing.is_open(it));
    conditions
        .globals()
        .is_subset(&Matching::Structural.bound_by(&quantity.keys))
        .then_some(())?;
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
        conditions,
    })
}

impl Charge {
    /// Its tuple and its tests, for these keys and this value. Its other variables are new.
    fn element(&self, keys: &[Term], value: &Term) -> Element {
        let mut element = Element {
            tuple: [std::slice::from_ref(&self.weight), &self.tuple].concat(),
            condition: self.tests.clone(),
        };
        // The quantity and its keys ride along, to be renamed with the rest.
        element
            .tuple
            .extend(keyed(&self.quantity.keys, &[&self.quantity.term()]));
        FreshVariables::default().rename(&mut element, Reach::Global);
        let own = element.tuple.split_off(1 + self.tuple.len());
        let mut values = Vec::new();
        for (own, given) in own.into_iter().zip(keyed(keys, &[value])) {
            match own
                .as_variable()
                .filter(|variable| !values.iter().any(|(known, _)| known == *variable))
            {
                Some(variable) => values.push((variable.clone(), given)),
                None => element
                    .condition
                    .push(compare(&own, Relation::Equal, &given)),
            }
        }
        element.substitute(|variable| {
            values
                .iter()
                .find(|(known, _)| known == variable)
                .map(|(_, given)| given.clone())
        });
        element
    }
}

/// The charges have one ladder.
fn pay(
    charges: &[Charge],
    level: &Term,
    source: &Rule,
    draft: &mut Draft,
    closing: &mut Closing,
) -> Option<()> {
    let Charge {
        quantity,
        ladder,
        conditions,
        ..
    } = charges.first()?;
    let (keys, [value, amount]) = (key_variables(quantity.keys.len()), named(["V", "C"]));
    let elements = Vec::from_iter(charges.iter().map(|charge| charge.element(&keys, &value)));
    let rungs = [ladder.has_key(&keys), ladder.scale.has(&keys, &value)];
    let total = assignment(
        &amount,
        AggregateFunction::Sum,
        elements.clone(),
        &keyed(&keys, &[&value]),
    );
    let body = [&rungs[..], &[total]].concat();
    let price = closing.define("price", |price| {
        vec![price.rule(keyed(&keys, &[&value, &amount]), &body[..])]
    });
    draft.doubts.extend(ladder.doubts.clone());
    draft.doubts.insert(vec![
        price.of(keyed(&keys, &[&value, &amount])).into(),
        lies_outside(&amount, MAX_VALUE / 2),
    ]);

    let mark = Term::Constant(draft.label("step", source, closing).predicate(0).name);
    let paying = |weight: Term, tuple: Vec<Term>, body: Vec<Literal>| {
        let counting = Counting::Tuples([vec![mark.clone()], tuple].concat());
        Rule::new(
            Directive::Cost(Cost {
                weight,
                level: level.clone(),
                counting,
            }),
            body,
            source.origin,
        )
    };
    let keys = &quantity.keys;
    let mut fresh = FreshVariables::for_rule(&Rule::new(
        price.of(&keys[..]),
        conditions.clone(),
        source.origin,
    ));
    let [lower, upper, before, after] =
        [(); 4].map(|()| Term::from(fresh.generated(Reach::Global, source.origin)));
    let costs = |value, amount| Literal::from(price.of(keyed(keys, &[value, amount])));
    let reached = [
        &[ladder.reaches(keys, &upper).into(), costs(&upper, &after)],
        &conditions[..],
    ]
    .concat();
    let start = [
        ladder.scale.starts_at(keys, &upper),
        compare(&after, Relation::NotEqual, &Term::Integer(0)).into(),
    ];
    let step = [
        ladder.scale.step(keys, &lower, &upper),
        costs(&lower, &before),
        compare(&after, Relation::NotEqual, &before).into(),
    ];
    let rules = &mut draft.edit.finished;
    rules.push(paying(
        compute(&after, BinaryOperator::Subtract, &before),
        keyed(keys, &[&upper]),
        [&reached[..], &step].concat(),
    ));
    rules.push(paying(
        after.clone(),
        keyed(keys, &[&upper]),
        [&reached[..], &start].concat(),
    ));
    // These keep the level where all prices are 0.
    for element in elements {
        let tests = element.condition.into_iter().map(Literal::from);
        rules.push(paying(
            Term::Integer(0),
            Vec::new(),
            rungs.iter().cloned().chain(tests).collect(),
        ));
    }
    Some(())
}
