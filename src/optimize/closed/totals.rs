//! Counts and sums: several as one, and the ladder of one.
//!
//! ```text
//! from(P,N) :- value(P,N), #count{ D : works(P,D) } >= N.
//! ```
//!
//! A sum's values go in steps of the greatest common divisor of its weights. Few large weights reach few of those steps,
//! so such facts are irregular.

use super::closing::Closing;
use super::conservation::Sharing;
use super::draft::Doubts;
use super::ladder::{Ladder, MAX_VALUE, Scale, lies_outside};
use crate::optimize::build::{assignment, compare, compute, key_variables, keyed, named};
use crate::optimize::context::HelperName;
use crate::optimize::helpers::negated;
use crate::plain::BinaryOperator::{Add, Divide, Modulo, Multiply, Subtract};
use crate::plain::{
    Aggregate, AggregateFunction, Atom, Bounds, Element, FreshVariables, Functor, Literal, Reach,
    Relation, Sign, Simple, Term, Terms, UnaryOperator, Variable,
};
use crate::text::Span;

const ZERO: Term = Term::Integer(0);

/// `factor · multipliers · total`
pub struct Weighted<'a> {
    pub factor: i32,
    pub multipliers: Vec<Term>,
    /// `None` stands for 1.
    pub total: Option<&'a Aggregate>,
}

/// One `#sum` without bounds. A number in each tuple keeps the parts apart.
pub fn sum_of(parts: &[Weighted], fresh: &mut FreshVariables) -> Aggregate {
    let mut elements = Vec::new();
    for (number, part) in (0..).zip(parts) {
        let one = || {
            vec![Element {
                tuple: vec![Term::Integer(1)],
                condition: Vec::new(),
            }]
        };
        for mut element in part.total.map_or_else(one, weighted_elements) {
            fresh.rename_locals(&mut element);
            element.tuple[0] = product(part.factor, &part.multipliers, &element.tuple[0]);
            element.tuple.insert(1, Term::Integer(number));
            elements.push(element);
        }
    }
    Aggregate {
        sign: Sign::Positive,
        function: AggregateFunction::Sum,
        bounds: Bounds::default(),
        elements,
        span: Span::default(),
    }
}

fn product(factor: i32, multipliers: &[Term], weight: &Term) -> Term {
    let mut factors = multipliers
        .iter()
        .chain([weight])
        .filter(|term| **term != Term::Integer(1));
    let Some(first) = factors.next() else {
        return Term::Integer(factor);
    };
    let product = factors.fold(first.clone(), |product, term| {
        compute(&product, Multiply, term)
    });
    match factor {
        1 => product,
        -1 => Term::unary(UnaryOperator::Minus, product, Span::default()),
        _ => compute(&Term::Integer(factor), Multiply, &product),
    }
}

/// The elements of a `#sum` with the same value.
pub fn weighted_elements(total: &Aggregate) -> Vec<Element> {
    let mut elements = Vec::new();
    for mut element in total.elements.iter().cloned() {
        match (total.function, element.tuple.first().cloned()) {
            (AggregateFunction::Count, _) => element.tuple.insert(0, Term::Integer(1)),
            (_, None) => continue,
            (AggregateFunction::SumPlus, Some(weight)) => {
                element
                    .condition
                    .push(compare(&weight, Relation::Greater, &ZERO))
            }
            _ => {}
        }
        elements.push(element);
    }
    elements
}

/// Whether a guess gives each tuple to one key at most.
pub fn is_shared_out(total: &Aggregate, keys: &[Term], closing: &Closing) -> bool {
    Sharing::of(&weighted_elements(total), keys, closing).is_some()
}

/// `domain` has the values of `keys`, which are the aggregate's global variables. A sum with more than `max_steps` is irregular.
pub fn ladder_of_total(
    total: &Aggregate,
    keys: &[Term],
    max_steps: Option<i32>,
    domain: HelperName,
    closing: &mut Closing,
) -> Option<Ladder> {
    let members = members(total, keys, &domain, closing)?;
    let sums = Sums {
        members,
        domain: &domain,
        keys: key_variables(keys.len()),
        max_steps,
    };
    let (scale, doubt) = match total.function {
        AggregateFunction::Count => (sums.scale_of_count(closing), None),
        _ => {
            let (scale, doubt) = sums.scale_of_sum(closing);
            (scale, Some(doubt))
        }
    };
    let value = Term::from(FreshVariables::for_rule(total).generated(Reach::Global, total.span));
    let reaches = Aggregate {
        bounds: Bounds::only(Relation::GreaterOrEqual, value.clone()),
        ..total.clone()
    };
    let body = [scale.has(keys, &value), reaches.into()];
    let conservation = Sharing::of(&weighted_elements(total), keys, closing)
        .and_then(|it| it.conservation(&domain, &scale, Doubts::from_iter(doubt.clone()), closing));
    // Rules that pass it down the values would be right too, and make the search twice as long.
    let from = closing.define("from", |from| {
        let mut rules = vec![from.rule(keyed(keys, &[&value]), body.clone())];
        rules.extend(conservation.iter().flat_map(|it| it.constraints(from)));
        rules
    });
    let mut ladder = Ladder::new((domain, keys.len()), scale, from, |_| Vec::new(), closing);
    ladder.doubts.extend(doubt);
    Some(ladder)
}

/// A settled helper with the keys, a weight and the rest of the tuple, for each tuple that may count.
pub fn members(
    total: &Aggregate,
    keys: &[Term],
    domain: &HelperName,
    closing: &mut Closing,
) -> Option<HelperName> {
    let rules = possible_tuples(total, keys, domain, closing)?;
    (!rules.is_empty()).then_some(())?;
    Some(closing.define("member", |member| {
        rules
            .iter()
            .map(|(arguments, body)| member.rule(&arguments[..], &body[..]))
            .collect()
    }))
}

/// For each element: the keys, the weight and the rest of the tuple, and a settled body that holds where it may count.
pub fn possible_tuples(
    total: &Aggregate,
    keys: &[Term],
    domain: &HelperName,
    closing: &mut Closing,
) -> Option<Vec<(Vec<Term>, Vec<Literal>)>> {
    let mut rules = Vec::new();
    for mut element in weighted_elements(total) {
        element.tuple.is_single_valued().then_some(())?;
        element.each_variable_mut(&mut Variable::make_global);
        let rest = Term::function(Functor::Tuple, element.tuple[1..].to_vec(), total.span);
        let arguments = keyed(keys, &[&element.tuple[0], &rest]);
        let mut body = vec![Literal::from(domain.of(keys))];
        body.extend(element.condition.into_iter().map(Literal::from));
        let body = closing.possible(&body, &arguments.variables())?;
        rules.push((arguments, body));
    }
    Some(rules)
}

struct Sums<'a> {
    members: HelperName,
    domain: &'a HelperName,
    keys: Vec<Term>,
    max_steps: Option<i32>,
}

impl Sums<'_> {
    /// `result = #function{ W,T : member(keys,W,T), tests }`
    fn over_members(
        &self,
        result: &Term,
        function: AggregateFunction,
        tests: &[Simple],
    ) -> Literal {
        let [weight, rest] = named(["W", "T"]);
        let member = Simple::from(self.members.of(keyed(&self.keys, &[&weight, &rest])));
        let element = Element {
            tuple: vec![weight, rest],
            condition: [&[member], tests].concat(),
        };
        assignment(result, function, vec![element], &self.keys)
    }

    fn has_key(&self) -> Literal {
        self.domain.of(&self.keys[..]).into()
    }

    fn scale_of_count(&self, closing: &mut Closing) -> Scale {
        let [count] = named(["N"]);
        let body = [
            self.has_key(),
            self.over_members(&count, AggregateFunction::Count, &[]),
        ];
        let range = Term::range(ZERO, count, Span::default());
        let values = closing.define("value", |values| {
            vec![values.rule(keyed(&self.keys, &[&range]), body.clone())]
        });
        self.scale_in_steps(values, &Term::Integer(1), &[], closing)
    }

    /// With the doubt that the sums may reach few of its values.
    fn scale_of_sum(&self, closing: &mut Closing) -> (Scale, Vec<Literal>) {
        let [weight, low, high, unit, step] = named(["W", "L", "H", "U", "I"]);
        let sum_of_those = |result, relation| {
            self.over_members(
                result,
                AggregateFunction::Sum,
                &[compare(&weight, relation, &ZERO)],
            )
        };
        let ends = [
            self.has_key(),
            sum_of_those(&low, Relation::Less),
            sum_of_those(&high, Relation::Greater),
        ];
        let span = Literal::from(closing.fold("span", &keyed(&self.keys, &[&low, &high]), &ends));
        let has_unit = self.unit(&unit, closing);
        let [first, last] = [&low, &high].map(|end| compute(end, Divide, &unit));
        let is_sparse = self.is_sparse(&[span.clone(), has_unit.clone()], [&first, &last], closing);
        let steps = compare(
            &step,
            Relation::Equal,
            &Term::range(first, last, Span::default()),
        );
        let body = [
            negated(is_sparse.clone()),
            span,
            has_unit.clone(),
            steps.into(),
        ];
        let arguments = keyed(&self.keys, &[&compute(&step, Multiply, &unit)]);
        let values = closing.define("value", |values| {
            vec![values.rule(&arguments[..], body.clone())]
        });
        (
            self.scale_in_steps(values, &unit, &[has_unit], closing),
            vec![is_sparse.into()],
        )
    }

    fn scale_in_steps(
        &self,
        values: HelperName,
        unit: &Term,
        binders: &[Literal],
        closing: &mut Closing,
    ) -> Scale {
        let [lower, upper] = named(["V", "W"]);
        let has = |value| Literal::from(values.of(keyed(&self.keys, &[value])));
        let step = compare(&lower, Relation::Equal, &compute(&upper, Subtract, unit));
        let body = [binders, &[has(&upper), step.into(), has(&lower)]].concat();
        let next = closing.define("next", |next| {
            vec![next.rule(keyed(&self.keys, &[&lower, &upper]), &body[..])]
        });
        Scale::new(values, next, self.keys.len(), closing)
    }

    /// Binds `unit` to the greatest common divisor of all weights, by Euclid's remainders.
    fn unit(&self, unit: &Term, closing: &mut Closing) -> Literal {
        let [weight, divisor, smaller] = named(["W", "G", "R"]);
        let size = Term::unary(UnaryOperator::Absolute, weight.clone(), Span::default());
        let member = self
            .members
            .of(keyed(&self.keys, &[&weight, &Term::Anonymous]));
        let sizes = closing.define("weight", |sizes| {
            vec![sizes.rule([size.clone()], [member.clone().into()])]
        });
        let remainder = compute(&weight, Modulo, &divisor);
        let condition = vec![
            sizes.of([weight]).into(),
            compare(&remainder, Relation::Greater, &ZERO),
        ];
        let element = Element {
            tuple: vec![remainder],
            condition,
        };
        let least = assignment(
            &smaller,
            AggregateFunction::Min,
            vec![element],
            std::slice::from_ref(&divisor),
        );
        let divisors = closing.define("divisor", |divisors| {
            let is_smaller = compare(&smaller, Relation::Less, &divisor);
            let body = [
                divisors.of([divisor.clone()]).into(),
                least.clone(),
                is_smaller.into(),
            ];
            vec![
                divisors.rule([Term::Integer(MAX_VALUE + 1)], []),
                divisors.rule([smaller.clone()], body),
            ]
        });
        let element = Element {
            tuple: vec![divisor.clone()],
            condition: vec![divisors.of([divisor]).into()],
        };
        let least = assignment(unit, AggregateFunction::Min, vec![element], &[]);
        closing
            .fold("unit", std::slice::from_ref(unit), &[least])
            .into()
    }

    /// Holds if a key with `N` tuples of `D` different weights has more than about `4·D·(N+D²)` steps, or a huge sum.
    fn is_sparse(
        &self,
        binders: &[Literal],
        [first, last]: [&Term; 2],
        closing: &mut Closing,
    ) -> Atom {
        let [weight, count, different, low, high] = named(["W", "N", "D", "L", "H"]);
        let member = self
            .members
            .of(keyed(&self.keys, &[&weight, &Term::Anonymous]));
        let weights = Element {
            tuple: vec![weight],
            condition: vec![member.into()],
        };
        let share = compute(
            &compute(&Term::Integer(4), Multiply, &different),
            Add,
            &Term::Integer(1),
        );
        let steps = compute(
            &compute(last, Divide, &share),
            Subtract,
            &compute(first, Divide, &share),
        );
        let allowed = compute(
            &compute(&count, Add, &compute(&different, Multiply, &different)),
            Add,
            &Term::Integer(25),
        );
        let counts = [
            self.over_members(&count, AggregateFunction::Count, &[]),
            assignment(
                &different,
                AggregateFunction::Count,
                vec![weights],
                &self.keys,
            ),
            compare(&steps, Relation::Greater, &allowed).into(),
        ];
        let is_huge = |end| lies_outside(end, MAX_VALUE / 2);
        let rules = |sparse: &HelperName| {
            let mut tests = vec![counts.to_vec(), vec![is_huge(&low)], vec![is_huge(&high)]];
            // Halved, so that the difference fits.
            let [first, last] = [first, last].map(|end| compute(end, Divide, &Term::Integer(2)));
            let is_long = |most| {
                compare(
                    &compute(&last, Subtract, &first),
                    Relation::Greater,
                    &Term::Integer(most / 2),
                )
            };
            tests.extend(self.max_steps.map(|most| vec![is_long(most).into()]));
            tests
                .iter()
                .map(|test| sparse.rule([], [binders, test].concat()))
                .collect()
        };
        closing.define("sparse", rules).of([])
    }
}
