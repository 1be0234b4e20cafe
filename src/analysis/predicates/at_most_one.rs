//! Statements that allow at most one of some atoms: a choice with a bound, or a constraint on a count.

use indexmap::IndexSet;

use crate::plain::{
    Aggregate, AggregateFunction, Atom, Bounds, Choice, Head, Literal, Predicate, Sign, Simple,
    Terms, VariableSet,
};

/// Wherever `body` holds, the true `members` agree in the places `values`, in every answer set.
#[derive(Clone)]
pub struct AtMostOne {
    pub body: Vec<Literal>,
    /// Atoms of one predicate, each with its condition.
    pub members: Vec<(Atom, Vec<Simple>)>,
    /// The places at which each member has the same variable of the body.
    pub key: Vec<usize>,
    pub values: Vec<usize>,
    /// The further variables of the body that the members depend on. With several values for a key, the key proves nothing.
    pub others: VariableSet,
    /// Whether one of the members must hold too.
    pub is_exact: bool,
}

impl AtMostOne {
    pub fn in_rule(head: &Head, body: &[Literal]) -> Vec<AtMostOne> {
        match head {
            Head::Choice(choice) => in_choice(choice, body),
            _ if head.is_false() => Vec::from_iter(in_constraint(body)),
            _ => Vec::new(),
        }
    }

    pub fn predicate(&self) -> Predicate {
        self.members[0].0.predicate()
    }

    fn new(body: &[Literal], members: Vec<(Atom, Vec<Simple>)>, is_exact: bool) -> AtMostOne {
        let arity = members[0].0.arguments.len();
        let mut globals = VariableSet::default();
        for (atom, condition) in &members {
            globals.extend(&atom.globals() | &condition.globals());
        }
        let (mut key, mut others) = (Vec::new(), VariableSet::default());
        for variable in globals {
            let holds_it = |&place: &usize| {
                let mut atoms = members.iter();
                atoms.all(|(atom, _)| atom.arguments[place].as_variable() == Some(&variable))
            };
            match (0..arity).find(holds_it) {
                Some(place) => key.push(place),
                None => _ = others.insert(variable),
            }
        }
        key.sort_unstable();
        AtMostOne {
            body: body.to_vec(),
            values: (0..arity).filter(|place| !key.contains(place)).collect(),
            members,
            key,
            others,
            is_exact,
        }
    }
}

/// `{ at(J,T) : time(T) } <= 1 :- job(J).`
fn in_choice(choice: &Choice, body: &[Literal]) -> Vec<AtMostOne> {
    let allows = |count| admits(&choice.bounds, count);
    // An instance with an undefined bound is dropped.
    let is_counted = choice.function.is_none()
        && choice
            .bounds
            .iter()
            .all(|bound| bound.term.is_total() || bound.term.value().is_some());
    if !is_counted || telling_counts(&choice.bounds).any(|count| allows(count) != Some(false)) {
        return Vec::new();
    }
    let chosen = choice.elements.iter().filter_map(|element| {
        Some((
            element.literal.as_positive_atom()?.clone(),
            element.condition.clone(),
        ))
    });
    let chosen = Vec::from_iter(chosen);
    let mut found = Vec::new();
    for predicate in
        IndexSet::<Predicate>::from_iter(chosen.iter().map(|(atom, _)| atom.predicate()))
    {
        let mut members = chosen.clone();
        members.retain(|(atom, _)| atom.predicate() == predicate);
        let is_exact = allows(0) == Some(false) && members.len() == choice.elements.len();
        found.push(AtMostOne::new(body, members, is_exact));
    }
    found
}

/// `:- job(J), #count{ T : at(J,T) } != 1.`
fn in_constraint(body: &[Literal]) -> Option<AtMostOne> {
    let (place, count) = body
        .iter()
        .enumerate()
        .find_map(|(place, literal)| match literal {
            Literal::Aggregate(aggregate) => Some((place, aggregate)),
            _ => None,
        })?;
    let [element] = &count.elements[..] else {
        return None;
    };
    let forbids_two =
        telling_counts(&count.bounds).all(|number| holds(count, number) == Some(true));
    let has_numbers = count
        .bounds
        .iter()
        .all(|bound| bound.term.value().is_some());
    (count.function == AggregateFunction::Count
        && has_numbers
        && forbids_two
        && element.tuple.is_total())
    .then_some(())?;
    let mut condition = element.condition.clone();
    let counted = element.tuple.variables();
    let has_counted = |atom: &Atom| !counted.is_empty() && counted.is_subset(&atom.variables());
    let own = condition
        .iter()
        .position(|it| it.as_positive_atom().is_some_and(has_counted))?;
    let atom = condition.remove(own).as_atom()?.clone();
    let rest = [&body[..place], &body[place + 1..]].concat();
    let mut found = AtMostOne::new(&rest, vec![(atom.clone(), condition)], holds(count, 0)?);
    found.values.retain(|&place| {
        let value = atom.arguments[place].as_variable();
        value.is_some_and(|value| counted.contains(value))
    });
    Some(found)
}

/// Counts of 2 or more, enough to tell whether the bounds treat all such counts alike.
fn telling_counts(bounds: &Bounds) -> impl Iterator<Item = i32> {
    let limits = bounds.iter().filter_map(|bound| bound.term.value());
    let near = limits.flat_map(|limit| [limit, limit.saturating_add(1)]);
    near.chain([2]).filter(|&count| count >= 2)
}

/// `None` if that depends on a bound that is no number.
fn admits(bounds: &Bounds, count: i32) -> Option<bool> {
    let mut is_known = true;
    for bound in bounds.iter() {
        match bound.term.value() {
            Some(limit) if !bound.relation.holds(count.cmp(&limit)) => return Some(false),
            Some(_) => {}
            None => is_known = false,
        }
    }
    is_known.then_some(true)
}

fn holds(aggregate: &Aggregate, count: i32) -> Option<bool> {
    Some(admits(&aggregate.bounds, count)? != (aggregate.sign == Sign::Not))
}
