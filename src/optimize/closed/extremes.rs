//! The ladder of a `#max` or a `#min`, which stands on the ladders of the quantities in it.
//!
//! ```text
//! M = #max{ T+D : at(J,T), lasts(J,D) }      from(T+D) :- time(T), from_at(J,T), lasts(J,D).
//!                                            from(V) :- from(W), next(V,W).
//! ```
//!
//! So a bound on the maximum bounds each start at once. An element's quantity is relaxed like this only if a greater one
//! can never make the element smaller, or false.

use super::closing::Closing;
use super::draft::Doubts;
use super::ladder::{Ladder, Scale};
use super::quantities::{Quantity, quantities, with_one_variable_each, without};
use super::unfold::unfolded;
use crate::optimize::build::{key_variables, keyed, named};
use crate::optimize::context::HelperName;
use crate::optimize::equations::as_link;
use crate::optimize::helpers::negated;
use crate::optimize::linear_form::Summands;
use crate::plain::{Aggregate, AggregateFunction, Literal, Rule, Term, Terms, Variable};

/// Gives the ladder of a quantity, in a rule whose other literals are these.
pub type LadderSource = fn(&Quantity, &[Literal], &mut Closing) -> Option<Ladder>;

/// One way for the aggregate to get a value under its keys.
struct Contribution {
    /// The keys and the value.
    arguments: Vec<Term>,
    body: Vec<Literal>,
    /// Settled literals that follow from the body.
    possible: Vec<Literal>,
}

/// `domain` has the values of `keys`, which are the aggregate's global variables.
pub fn ladder_of_extreme(
    extreme: &Aggregate,
    keys: &[Term],
    domain: HelperName,
    inner: LadderSource,
    closing: &mut Closing,
) -> Option<Ladder> {
    let is_max = extreme.function == AggregateFunction::Max;
    let (mut contributions, mut doubts) = (Vec::new(), Doubts::default());
    for element in &extreme.elements {
        let mut element = element.clone();
        element.each_variable_mut(&mut Variable::make_global);
        element.tuple[1.min(element.tuple.len())..]
            .is_total()
            .then_some(())?;
        let value = element
            .tuple
            .first()
            .filter(|value| value.is_single_valued())?;
        let condition = element.condition.iter().cloned().map(Literal::from);
        let body = [domain.of(keys).into()]
            .into_iter()
            .chain(condition)
            .collect();
        let rule = Rule::new(domain.of(keyed(keys, &[value])), body, extreme.span);
        for case in unfolded(&rule, std::slice::from_ref(value), closing)? {
            if let Some(case) = with_one_variable_each(&case, &mut doubts, closing) {
                contributions.push(contribution(&case, is_max, &mut doubts, inner, closing)?);
            }
        }
    }
    (!contributions.is_empty()).then_some(())?;
    let values = closing.define("value", |values| {
        contributions
            .iter()
            .map(|own| values.rule(&own.arguments[..], &own.possible[..]))
            .collect()
    });
    let (scale, is_scattered) = Scale::sorted(values, keys.len(), closing);
    let starts = |helper: &HelperName| {
        Vec::from_iter(
            contributions
                .iter()
                .map(|own| helper.rule(&own.arguments[..], &own.body[..])),
        )
    };
    let from = if is_max {
        closing.define("from", |from| {
            [starts(from), vec![scale.descent(from, keys.len())]].concat()
        })
    } else {
        from_of_minimum(starts, &scale, keys.len(), closing)
    };
    doubts.extend([is_scattered, scale.doubt_on_numbers()]);
    let mut ladder = Ladder::new((domain, keys.len()), scale, from, |_| Vec::new(), closing);
    ladder.doubts = doubts;
    Some(ladder)
}

/// The minimum reaches a value if there is an element, and none lies below.
fn from_of_minimum(
    starts: impl Fn(&HelperName) -> Vec<Rule>,
    scale: &Scale,
    key_count: usize,
    closing: &mut Closing,
) -> HelperName {
    let (keys, [lower, upper]) = (key_variables(key_count), named(["V", "W"]));
    let [at_lower, at_upper] = [&lower, &upper].map(|value| keyed(&keys, &[value]));
    let step = scale.step(&keys, &lower, &upper);
    let upto = closing.define("upto", |upto| {
        let ascent = upto.rule(&at_upper[..], [upto.of(&at_lower[..]).into(), step.clone()]);
        [starts(upto), vec![ascent]].concat()
    });
    let is_greatest = scale
        .step(&keys, &upper, &Term::Anonymous)
        .negate()
        .expect("it is an atom");
    let some =
        Literal::from(closing.fold("some", &keys, &[upto.of(&at_upper[..]).into(), is_greatest]));
    closing.define("from", |from| {
        vec![
            from.rule(
                &at_upper[..],
                [some.clone(), scale.starts_at(&keys, &upper)],
            ),
            from.rule(
                &at_upper[..],
                [some.clone(), step.clone(), negated(upto.of(&at_lower[..]))],
            ),
        ]
    })
}

/// The head of `case` has the keys and the value.
fn contribution(
    case: &Rule,
    is_max: bool,
    doubts: &mut Doubts,
    inner: LadderSource,
    closing: &mut Closing,
) -> Option<Contribution> {
    let arguments = case.head.as_atom()?.arguments.to_vec();
    let (value, keys) = arguments.split_last()?;
    let mut own = quantities(&case.body, closing);
    own.retain(|it| value.variables().contains(&it.variable));
    let (mut body, mut possible) = (case.body.clone(), case.body.clone());
    if let [quantity] = &own[..]
        && quantity.is_only_compared(&case.body)
        && !wins_if_empty(quantity, value, is_max)
        && !keys.variables().contains(&quantity.variable)
        && let Some(factor) = Summands::of(value)
            .and_then(|mut sum| sum.take(&quantity.variable))
            .filter(|&it| it != 0)
        && holds_further_on(quantity, &case.body, (factor > 0) == is_max)
    {
        let rest = without(&case.body, &own, &arguments.variables());
        let ladder = inner(quantity, &rest, closing)?;
        doubts.extend(ladder.all_doubts());
        let (term, keys) = (quantity.term(), &quantity.keys);
        let tests = case
            .body
            .iter()
            .filter(|it| it.is_comparison() && it.variables().contains(&quantity.variable));
        let rest = [rest, tests.cloned().collect()].concat();
        let relaxed = if (factor > 0) == is_max {
            ladder.at_least(keys, &term)
        } else {
            ladder.at_most(keys, &term, closing)
        };
        possible = [
            &rest[..],
            &[ladder.has_key(keys), ladder.scale.has(keys, &term)],
        ]
        .concat();
        body = [relaxed, rest].concat();
    }
    let possible = closing.possible(&possible, &arguments.variables())?;
    Some(Contribution {
        arguments,
        body,
        possible,
    })
}

/// An empty `#min` is `#sup`, which no ladder has, and which is then the maximum.
fn wins_if_empty(inner: &Quantity, value: &Term, is_max: bool) -> bool {
    let opposite = if is_max {
        AggregateFunction::Min
    } else {
        AggregateFunction::Max
    };
    *value == inner.term() && inner.aggregate().is_some_and(|it| it.function == opposite)
}

/// Whether each comparison that holds of a value holds of all greater ones, or of all smaller ones.
fn holds_further_on(quantity: &Quantity, body: &[Literal], upwards: bool) -> bool {
    let own = body
        .iter()
        .filter(|literal| literal.variables().contains(&quantity.variable));
    own.filter_map(as_link).all(|link| {
        let factor = Summands::slack(link).and_then(|mut slack| slack.take(&quantity.variable));
        factor.is_some_and(|factor| (factor > 0) == upwards)
    })
}
