//! A range that moves with a quantity becomes two comparisons, which a ladder serves.
//!
//! ```text
//! busy(J,T..T+L-1) :- at(J,T), lasts(J,L).      busy(J,U) :- cover(J,L,U), at(J,T), lasts(J,L), T <= U, U <= T+L-1.
//! ```
//!
//! Both ends are the quantity plus an offset. `cover` is settled. Along a run of the quantity's values it takes the upper
//! ends, and the whole range only at the start of the run, so it costs what it holds. The ladder pays where long ranges
//! overlap, so other facts are irregular.

use super::closing::Closing;
use super::draft::{Doubts, Replacement};
use super::order;
use super::quantities::{Quantity, quantities};
use crate::analysis::Linear;
use crate::optimize::build::{assignment, compare, compute, keyed};
use crate::optimize::context::{HelperName, with_body};
use crate::optimize::helpers::negated;
use crate::optimize::linear_form::Summands;
use crate::optimize::successors::afters;
use crate::plain::BinaryOperator::{Divide, Subtract};
use crate::plain::{
    AggregateFunction, Atom, Element, FreshVariables, Literal, Reach, Relation, Rule, Simple, Term,
    Terms,
};

/// A ladder takes about as many rules for each value as a range with its ends this far apart.
const MIN_SPAN: i32 = 4;
/// The first range of a run is listed whole, which takes so many long ones to make up for.
const COST_OF_A_RUN: i32 = 8;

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
    let span = Linear::between(high, low).and_then(|it| it.as_number());
    let is_short = span.is_some_and(|span| span < MIN_SPAN.into());
    (!is_short
        && range.subterms().is_single_valued()
        && !range.variables().contains(point.as_variable()?))
    .then_some(())?;
    let ranges = Ranges::of(&rule, &quantity, &point, &range, closing)?;
    // The grounder may know a denied guess to hold, which no shadow can tell.
    let may_clip = |literal: &Literal| {
        !literal.variables().is_disjoint(&point.variables())
            || closing.is_open(literal) && literal.as_positive_atom().is_none()
    };
    let is_clipped = rule.body.iter().any(may_clip);
    let is_wasteful = ranges.is_wasteful(is_clipped, closing);
    rule.body
        .insert(0, ranges.cover(&point, &is_wasteful, closing));
    rule.body.extend(
        [(low, &point), (&point, high)]
            .map(|(lesser, greater)| compare(lesser, Relation::LessOrEqual, greater).into()),
    );
    let doubts = Doubts::from([vec![is_wasteful.into()]]);
    let mut replacement = order::rewrite_unless(doubts, &rule, closing)?;
    (replacement.fallbacks.len() == 1).then_some(())?;
    // Among symbols the comparisons would not say what the range does. Short ranges are common, so `-O` may go on with it.
    let (flag, _) = replacement.fallbacks.pop()?;
    let fallback = with_body(source, &[&[flag.into()], &source.body]);
    replacement.edit.rules.push(fallback);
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

/// All the ranges that a rule may have.
struct Ranges<'a> {
    range: &'a Term,
    /// The quantity's keys, and the other variables of the range.
    others: Vec<Term>,
    value: Term,
    /// A settled helper over `others` and `value`.
    values: HelperName,
    /// That the value before is there too.
    continues_run: Atom,
}

impl<'a> Ranges<'a> {
    fn of(
        rule: &Rule,
        quantity: &Quantity,
        point: &Term,
        range: &'a Term,
        closing: &mut Closing,
    ) -> Option<Ranges<'a>> {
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
        let continues_run = afters(&values, others.len(), &mut closing.context).of(arguments);
        Some(Ranges {
            range,
            others,
            value,
            values,
            continues_run,
        })
    }

    fn has_value(&self) -> Atom {
        self.values.of(keyed(&self.others, &[&self.value]))
    }

    /// An atom that holds for each point of each range.
    fn cover(&self, point: &Term, is_wasteful: &Atom, closing: &mut Closing) -> Literal {
        let each = [negated(is_wasteful.clone()), self.has_value().into()];
        let first = [&each[..], &[negated(self.continues_run.clone())]].concat();
        let high = &self.range.subterms()[1];
        let cover = closing.define("cover", |cover| {
            vec![
                cover.rule(keyed(&self.others, &[high]), each.clone()),
                cover.rule(keyed(&self.others, &[self.range]), &first[..]),
            ]
        });
        cover.of(keyed(&self.others, &[point])).into()
    }

    /// Holds if the ladder would take more rules than the ranges. Where a test clips them, they may be far longer than what is left.
    fn is_wasteful(&self, is_clipped: bool, closing: &mut Closing) -> Atom {
        // Halved, so that the difference fits.
        let [low, high] =
            [0, 1].map(|end| compute(&self.range.subterms()[end], Divide, &Term::Integer(2)));
        let half_span = compute(&high, Subtract, &low);
        let half_span_is = |relation, term| compare(&half_span, relation, term);
        let result = Term::from(
            FreshVariables::for_rule(&self.has_value())
                .generated(Reach::Global, closing.context.origin),
        );
        let element = |weight: i32, tests: &[Simple]| Element {
            tuple: [&[Term::Integer(weight)], &self.has_value().arguments[..]].concat(),
            condition: [&[self.has_value().into()], tests].concat(),
        };
        let least = Term::Integer(MIN_SPAN / 2);
        let gains = vec![
            element(1, &[half_span_is(Relation::GreaterOrEqual, &least)]),
            element(-1, &[half_span_is(Relation::Less, &least)]),
            element(
                -COST_OF_A_RUN,
                &[Simple::from(self.continues_run.clone()).negate()],
            ),
        ];
        let mut bodies = vec![vec![
            assignment(&result, AggregateFunction::Sum, gains, &[]),
            compare(&result, Relation::Less, &Term::Integer(0)).into(),
        ]];
        if is_clipped {
            let count = assignment(
                &result,
                AggregateFunction::Count,
                vec![element(1, &[])],
                &self.others,
            );
            let key = self.values.of(keyed(&self.others, &[&Term::Anonymous]));
            let counted = closing.fold(
                "size",
                &keyed(&self.others, &[&result]),
                &[key.into(), count],
            );
            bodies.push(vec![
                counted.into(),
                self.has_value().into(),
                half_span_is(Relation::Greater, &result).into(),
            ]);
        }
        let flag = closing.define("wasteful", |flag| {
            Vec::from_iter(bodies.iter().map(|body| flag.rule([], &body[..])))
        });
        flag.of([])
    }
}
