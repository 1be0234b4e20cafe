//! The rules that pay a cost along a ladder: a price for each value, and the difference at each step.

use super::closing::Closing;
use super::draft::Draft;
use super::ladder::{Ladder, MAX_VALUE};
use super::quantities::Quantity;
use crate::optimize::build::{assignment, compare, compute, key_variables, keyed, named};
use crate::optimize::context::HelperName;
use crate::optimize::helpers::negated;
use crate::plain::{
    AggregateFunction, BinaryOperator, Bound, Bounds, Cost, Counting, Directive, Element,
    FreshVariables, Literal, Reach, Relation, Rule, Simple, Term, Terms,
};
use crate::text::Span;

/// So that the difference of two fits.
const MAX_PRICE: i32 = MAX_VALUE / 2;

/// A cost as a function of one quantity.
pub struct Charge {
    pub quantity: Quantity,
    pub ladder: Ladder,
    pub weight: Term,
    pub tuple: Vec<Term>,
    /// Settled literals, with the quantity's comparisons.
    pub tests: Vec<Simple>,
    /// The guessed ones.
    pub conditions: Vec<Literal>,
    /// Their variables beside the keys. No tuple is paid for two of their values.
    pub extras: Vec<Term>,
}

impl Charge {
    /// What a price depends on beside the value.
    fn account(&self) -> Vec<Term> {
        [&self.quantity.keys[..], &self.extras].concat()
    }

    /// A settled atom that lists the accounts.
    fn has_account(&self, terms: &[Term], closing: &mut Closing) -> Option<Literal> {
        if self.extras.is_empty() {
            return Some(self.ladder.has_key(terms));
        }
        let (account, keys) = (self.account(), self.ladder.has_key(&self.quantity.keys));
        let body = closing.possible(
            &[&self.conditions[..], &[keys]].concat(),
            &account.variables(),
        )?;
        let accounts = closing.define("key", |accounts| {
            vec![accounts.rule(&account[..], &body[..])]
        });
        Some(accounts.of(terms).into())
    }

    /// For each value, what it adds to the price of the one before. With both prices in one join, a grounder may try all pairs.
    fn payment(&self, price: &HelperName, closing: &mut Closing) -> Payment {
        let (scale, [lower, upper, before, after]) =
            (&self.ladder.scale, named(["V", "W", "B", "C"]));
        let accounts = key_variables(self.account().len());
        let with = |value, amount| keyed(&accounts, &[value, amount]);
        let previous = closing.define("before", |previous| {
            let step = [
                price.of(with(&lower, &before)).into(),
                scale.step(&accounts, &lower, &upper),
            ];
            let start = [
                price.of(with(&upper, &Term::Anonymous)).into(),
                scale.starts_at(&accounts, &upper),
            ];
            vec![
                previous.rule(with(&upper, &before), step),
                previous.rule(keyed(&accounts, &[&upper, &Term::Integer(0)]), start),
            ]
        });
        let difference = compute(&after, BinaryOperator::Subtract, &before);
        let body = [
            previous.of(with(&upper, &before)).into(),
            price.of(with(&upper, &after)).into(),
            compare(&after, Relation::NotEqual, &before).into(),
        ];
        let rise = closing.define("rise", |rise| {
            vec![rise.rule(with(&upper, &difference), body.clone())]
        });

        let account = self.account();
        let mut fresh = FreshVariables::for_rule(&price.rule(&account[..], &self.conditions[..]));
        let [value, weight] =
            [(); 2].map(|()| Term::from(fresh.generated(Reach::Global, Span::default())));
        let reached = [
            self.ladder.reaches(&self.quantity.keys, &value).into(),
            rise.of(keyed(&account, &[&value, &weight])).into(),
        ];
        Payment {
            tuple: keyed(&account, &[&value]),
            body: [&reached[..], &self.conditions].concat(),
            weight,
        }
    }

    /// Its tuple and its tests, for this account and this value. Its other variables are new.
    fn element(&self, account: &[Term], value: &Term) -> Element {
        let mut element = Element {
            tuple: [std::slice::from_ref(&self.weight), &self.tuple].concat(),
            condition: self.tests.clone(),
        };
        // The quantity and its account ride along, to be renamed with the rest.
        element
            .tuple
            .extend(keyed(&self.account(), &[&self.quantity.term()]));
        FreshVariables::default().rename(&mut element, Reach::Global);
        let own = element.tuple.split_off(1 + self.tuple.len());
        let mut values = Vec::new();
        for (own, given) in own.into_iter().zip(keyed(account, &[value])) {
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

/// The charges have one ladder. Only a single one may have conditions.
pub fn pay(
    charges: &[Charge],
    level: &Term,
    source: &Rule,
    draft: &mut Draft,
    closing: &mut Closing,
) -> Option<()> {
    let first = charges.first()?;
    let (accounts, [value, amount]) = (key_variables(first.account().len()), named(["V", "C"]));
    let elements = Vec::from_iter(
        charges
            .iter()
            .map(|charge| charge.element(&accounts, &value)),
    );
    let rungs = [
        first.has_account(&accounts, closing)?,
        first.ladder.scale.has(&accounts, &value),
    ];
    let total = assignment(
        &amount,
        AggregateFunction::Sum,
        elements.clone(),
        &keyed(&accounts, &[&value]),
    );
    // An assigned sum would overflow, where one that is compared does not.
    let rung = keyed(&accounts, &[&value]);
    let modest = closing.fold(
        "modest",
        &rung,
        &[&rungs[..], &[within_bounds(&total)]].concat(),
    );
    let (arguments, body) = (
        keyed(&accounts, &[&value, &amount]),
        [modest.clone().into(), total],
    );
    let price = closing.define("price", |price| vec![price.rule(&arguments[..], &body[..])]);
    draft.doubts.extend(first.ladder.doubts.clone());
    draft
        .doubts
        .insert([&rungs[..], &[negated(modest)]].concat());

    let mut payments = vec![first.payment(&price, closing)];
    // These keep the level where all prices are 0.
    for element in elements {
        let body = rungs
            .iter()
            .cloned()
            .chain(element.condition.into_iter().map(Literal::from));
        payments.push(Payment {
            weight: Term::Integer(0),
            tuple: Vec::new(),
            body: body.collect(),
        });
    }
    let mark = Term::Constant(draft.label("step", source, closing).predicate(0).name);
    for Payment {
        weight,
        tuple,
        body,
    } in payments
    {
        let counting = Counting::Tuples([vec![mark.clone()], tuple].concat());
        let cost = Cost {
            weight,
            level: level.clone(),
            counting,
        };
        draft
            .edit
            .finished
            .push(Rule::new(Directive::Cost(cost), body, source.origin));
    }
    Some(())
}

/// The same sum, held to `MAX_PRICE`.
fn within_bounds(total: &Literal) -> Literal {
    let mut total = total.clone();
    if let Literal::Aggregate(sum) = &mut total {
        let bound = |relation, limit| {
            Some(Bound {
                relation,
                term: Term::Integer(limit),
            })
        };
        sum.bounds = Bounds {
            left: bound(Relation::GreaterOrEqual, -MAX_PRICE),
            right: bound(Relation::LessOrEqual, MAX_PRICE),
        };
    }
    total
}

struct Payment {
    weight: Term,
    tuple: Vec<Term>,
    body: Vec<Literal>,
}
