//! The variables of a rule that have one value in an answer set, once their keys are given.

use super::closing::Closing;
use super::draft::Doubts;
use super::guesses::doubts_about;
use super::keys::Key;
use super::unfold::simplified;
use crate::optimize::build::compare;
use crate::optimize::equations::as_link;
use crate::plain::{
    Aggregate, AggregateFunction, Atom, FreshVariables, Literal, Reach, Relation, Rule, Term,
    Terms, Variable, VariableSet,
};

#[derive(Clone)]
pub struct Quantity {
    pub variable: Variable,
    pub keys: Vec<Term>,
    pub origin: QuantityOrigin,
    /// The place in the body of the literal that gives it.
    pub place: usize,
    /// For a sum whose ladder only pays while it is short.
    pub max_steps: Option<i32>,
}

#[derive(Clone)]
pub enum QuantityOrigin {
    Guess(Atom, Box<Key>),
    /// `#count`, `#sum` or `#sum+`.
    Total(Aggregate),
    /// `#min` or `#max`. Without elements it is no number.
    Extreme(Aggregate),
}

impl Quantity {
    pub fn term(&self) -> Term {
        self.variable.clone().into()
    }

    pub fn is_guess(&self) -> bool {
        matches!(self.origin, QuantityOrigin::Guess(..))
    }

    pub fn is_extreme(&self) -> bool {
        matches!(self.origin, QuantityOrigin::Extreme(_))
    }

    pub fn aggregate(&self) -> Option<&Aggregate> {
        match &self.origin {
            QuantityOrigin::Guess(..) => None,
            QuantityOrigin::Total(aggregate) | QuantityOrigin::Extreme(aggregate) => {
                Some(aggregate)
            }
        }
    }

    pub fn is_count(&self) -> bool {
        self.aggregate()
            .is_some_and(|it| it.function == AggregateFunction::Count)
    }

    /// Whether the rest of the body only compares it.
    pub fn is_only_compared(&self, body: &[Literal]) -> bool {
        let mut uses = 0;
        body[self.place]
            .each_variable(&mut |variable| uses += usize::from(*variable == self.variable));
        let mut others = body
            .iter()
            .enumerate()
            .filter(|&(place, _)| place != self.place);
        uses == 1
            && others.all(|(_, literal)| {
                as_link(literal).is_some() || !literal.variables().contains(&self.variable)
            })
    }
}

/// None of them depends on the head of the source rule. Later arguments come first, being values more often.
pub fn quantities(body: &[Literal], closing: &Closing) -> Vec<Quantity> {
    let mut found = Vec::new();
    for (place, literal) in body.iter().enumerate() {
        if !closing.is_open(literal) || closing.context.is_recursive(literal) {
            continue;
        }
        if let Some((variable, aggregate)) = literal.as_assignment() {
            let origin = match aggregate.function {
                AggregateFunction::Min | AggregateFunction::Max => {
                    QuantityOrigin::Extreme(aggregate.clone())
                }
                AggregateFunction::Times => continue,
                _ => QuantityOrigin::Total(aggregate.clone()),
            };
            let keys = aggregate.elements.globals();
            if !keys.contains(variable) {
                found.push(Quantity {
                    variable: variable.clone(),
                    keys: Term::variables(&keys),
                    origin,
                    place,
                    max_steps: None,
                });
            }
        }
        let Some(atom) = literal.as_positive_atom() else {
            continue;
        };
        for (value, term) in atom.arguments.iter().enumerate().rev() {
            if let (Some(variable), Some(key)) =
                (term.as_variable(), closing.keys.for_value(atom, value))
            {
                let keys = Vec::from_iter(
                    key.places
                        .iter()
                        .map(|&place| atom.arguments[place].clone()),
                );
                if keys.is_total() && keys.is_single_valued() {
                    let origin = QuantityOrigin::Guess(atom.clone(), Box::new(key.clone()));
                    found.push(Quantity {
                        variable: variable.clone(),
                        keys,
                        origin,
                        place,
                        max_steps: None,
                    });
                }
            }
        }
    }
    found
}

pub fn variables_of<'a>(quantities: impl IntoIterator<Item = &'a Quantity>) -> VariableSet {
    quantities
        .into_iter()
        .map(|quantity| quantity.variable.clone())
        .collect()
}

/// The rule with one variable for each quantity, and one quantity for each aggregate's variable. `None` if it cannot fire.
pub fn with_one_variable_each(
    rule: &Rule,
    doubts: &mut Doubts,
    closing: &mut Closing,
) -> Option<Rule> {
    let mut rule = with_named_keys(rule, closing);
    while let Some((kept, twin)) = twins(&quantities(&rule.body, closing)) {
        let QuantityOrigin::Guess(atom, key) = &kept.origin else {
            break;
        };
        let Some(own) = doubts_about(&atom.predicate(), key, closing) else {
            break;
        };
        doubts.extend(own);
        rule.substitute(|variable| (*variable == twin).then(|| kept.term()));
        rule = simplified(&rule, closing)?;
    }
    Some(with_aggregates_apart(rule, closing))
}

/// `at(_,T)` has a key only once that has a name.
fn with_named_keys(rule: &Rule, closing: &Closing) -> Rule {
    let (mut named, mut fresh) = (rule.clone(), FreshVariables::for_rule(rule));
    for literal in &mut named.body {
        let Some(mut atom) = literal.as_positive_atom().cloned() else {
            continue;
        };
        for value in 0..atom.arguments.len() {
            let key = closing
                .keys
                .for_value(&atom, value)
                .filter(|_| atom.arguments[value].as_variable().is_some());
            for &place in key.iter().flat_map(|key| &key.places) {
                fresh.name_anonymous(&mut atom.arguments_mut()[place], Reach::Global, rule.origin);
            }
        }
        *literal = atom.into();
    }
    named
}

/// A guess, and another variable for the same value under the same key.
fn twins(quantities: &[Quantity]) -> Option<(Quantity, Variable)> {
    let argument = |quantity: &Quantity| match &quantity.origin {
        QuantityOrigin::Guess(atom, key) => {
            Some((atom.predicate(), key.value, quantity.keys.clone()))
        }
        _ => None,
    };
    for (index, kept) in quantities
        .iter()
        .enumerate()
        .filter(|(_, it)| it.is_guess())
    {
        for twin in &quantities[index + 1..] {
            if argument(kept) == argument(twin) && kept.variable != twin.variable {
                return Some((kept.clone(), twin.variable.clone()));
            }
        }
    }
    None
}

/// `N = #sum{ A }, N = #sum{ B }` becomes `N = #sum{ A }, M = #sum{ B }, N = M`.
fn with_aggregates_apart(mut rule: Rule, closing: &Closing) -> Rule {
    let (mut fresh, mut assigned) = (FreshVariables::for_rule(&rule), VariableSet::default());
    for quantity in quantities(&rule.body, closing) {
        if !quantity.is_guess() && !assigned.insert(quantity.variable.clone()) {
            let copy = Term::from(fresh.copy_of(&quantity.variable, Reach::Global));
            rule.body[quantity.place]
                .substitute(|own| (*own == quantity.variable).then(|| copy.clone()));
            rule.body
                .push(compare(&quantity.term(), Relation::Equal, &copy).into());
        }
    }
    rule
}

/// The body without the quantities and their comparisons. It no longer says that they have values.
pub fn without(body: &[Literal], gone: &[Quantity], head: &VariableSet) -> Vec<Literal> {
    let variables = variables_of(gone);
    let mut rest = Vec::new();
    for (place, literal) in body.iter().enumerate() {
        let Some(own) = gone.iter().find(|quantity| quantity.place == place) else {
            if literal.variables().is_disjoint(&variables) {
                rest.push(literal.clone());
            }
            continue;
        };
        if let QuantityOrigin::Guess(atom, key) = &own.origin {
            let elsewhere = &[&body[..place], &body[place + 1..]].concat().variables() | head;
            let mut blanked = atom.clone();
            blanked.substitute(|variable| variables.contains(variable).then_some(Term::Anonymous));
            let says_nothing = |(place, term): (usize, &Term)| {
                let is_alone = term.as_variable().is_some_and(|variable| {
                    let own = atom
                        .arguments
                        .iter()
                        .filter(|it| it.variables().contains(variable));
                    !elsewhere.contains(variable) && own.count() == 1
                });
                key.places.contains(&place) || term.is_anonymous() || is_alone
            };
            if !blanked.arguments.iter().enumerate().all(says_nothing) {
                rest.push(blanked.into());
            }
        }
    }
    rest
}

/// How many aggregates over guesses list their values.
pub fn assignment_count(body: &[Literal], closing: &Closing) -> usize {
    let open = body.iter().filter(|literal| closing.is_open(literal));
    open.filter_map(Literal::as_assignment).count()
}
