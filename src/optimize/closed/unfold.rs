//! Unfolds the helpers that pass a number on to a rule, so that the rule shows where its numbers come from.
//!
//! ```text
//! end(J,T+D) :- at(J,T), lasts(J,D).      :- needs(J,K), at(J,T), at(K,U), lasts(K,D), T < U+D.
//! :- needs(J,K), at(J,T), end(K,E), T < E.
//! ```
//!
//! The helper is guessed, has only normal rules, and is not recursive. With several rules it gives several cases.
//! The result is kept only if another rewrite makes something of it, since a helper may be there to save a join.

use super::closing::{Carried, Closing};
use crate::optimize::equations::{as_link, with_terms_in_head};
use crate::optimize::instances::{instance, may_match};
use crate::plain::{
    Atom, FreshVariables, Literal, Relation, Rule, Term, Terms, Variable, VariableSet,
};

pub const MAX_CASES: usize = 8;
const MAX_UNFOLDINGS: usize = 40;
const MAX_LITERALS: usize = 40;

/// Finds the helpers that `unfolded` goes through.
pub fn find_carriers(closing: &mut Closing) {
    for predicate in closing.definitions.bottom_up() {
        let rules = closing.definitions.normal(&predicate).unwrap_or_default();
        if rules.len() > MAX_CASES || closing.definitions.is_recursive(&predicate) {
            continue;
        }
        let mut places = Vec::new();
        for rule in rules
            .iter()
            .map(|&number| &closing.definitions.rules[number])
        {
            let numbers = numbers_in(&rule.body, closing);
            for (place, term) in rule.head.terms().into_iter().enumerate() {
                let own = numbers
                    .iter()
                    .filter(|(variable, _)| term.variables().contains(variable));
                places.extend(own.map(|&(_, kind)| (place, kind)));
            }
        }
        places.dedup();
        if !places.is_empty() && places.len() <= MAX_LITERALS {
            closing.carried.insert(predicate, places);
        }
    }
}

/// The variables whose values come from a keyed guess, or from an aggregate over guesses.
fn numbers_in(body: &[Literal], closing: &Closing) -> Vec<(Variable, Carried)> {
    let mut numbers = Vec::new();
    for literal in body.iter().filter(|literal| closing.is_open(literal)) {
        numbers.extend(
            literal
                .as_assignment()
                .map(|(variable, _)| (variable.clone(), Carried::Aggregate)),
        );
        let Some(atom) = literal.as_positive_atom() else {
            continue;
        };
        let guessed = (0..atom.arguments.len())
            .filter(|&place| closing.keys.for_value(atom, place).is_some());
        let carried = closing
            .carried
            .get(&atom.predicate())
            .into_iter()
            .flatten()
            .copied();
        for (place, kind) in guessed.map(|place| (place, Carried::Guess)).chain(carried) {
            numbers.extend(
                atom.arguments[place]
                    .as_variable()
                    .map(|variable| (variable.clone(), kind)),
            );
        }
    }
    let equations = body
        .iter()
        .filter_map(as_link)
        .filter(|link| link.relation == Relation::Equal);
    let equations = Vec::from_iter(equations.flat_map(|link| [link, link.mirrored()]));
    let mut next = 0;
    while let Some((variable, kind)) = numbers.get(next).cloned() {
        for link in equations
            .iter()
            .filter(|link| link.right.variables().contains(&variable))
        {
            let computed = link.left.as_variable().map(|result| (result.clone(), kind));
            numbers.extend(computed.filter(|it| !numbers.contains(it)));
        }
        next += 1;
    }
    numbers
}

/// Rules that together say what `rule` does. It counts as a use of a number if it is in one of the `wanted` terms.
pub fn unfolded(rule: &Rule, wanted: &[Term], closing: &Closing) -> Option<Vec<Rule>> {
    let (mut pending, mut cases) = (vec![rule.clone()], Vec::new());
    for _ in 0..MAX_UNFOLDINGS {
        let Some(rule) = pending.pop() else {
            return (cases.len() <= MAX_CASES).then_some(cases);
        };
        (rule.body.len() <= MAX_LITERALS).then_some(())?;
        let Some((place, atom)) = next_carrier(&rule, wanted, closing) else {
            cases.extend(simplified(&rule, closing));
            continue;
        };
        for derivation in closing
            .context
            .catalog
            .get(&atom.predicate())
            .derivations
            .iter()
            .rev()
        {
            let body = instance(derivation, atom, &mut FreshVariables::for_rule(&rule));
            let mut case = rule.clone();
            case.body.splice(place..=place, body);
            pending.push(case);
        }
    }
    None
}

fn next_carrier<'a>(
    rule: &'a Rule,
    wanted: &[Term],
    closing: &Closing,
) -> Option<(usize, &'a Atom)> {
    let mut used: VariableSet = wanted.variables();
    for comparison in rule.body.iter().filter(|literal| literal.is_comparison()) {
        used.extend(comparison.variables());
    }
    rule.body.iter().enumerate().find_map(|(place, literal)| {
        let atom = literal.as_positive_atom()?;
        let is_used = |&(place, kind): &(usize, Carried)| {
            kind == Carried::Aggregate || !atom.arguments[place].variables().is_disjoint(&used)
        };
        closing
            .carried
            .get(&atom.predicate())?
            .iter()
            .any(is_used)
            .then_some((place, atom))
    })
}

/// Without the equations that unfolding has left. `None` if one of them cannot hold.
pub fn simplified(rule: &Rule, closing: &Closing) -> Option<Rule> {
    let mut rule = with_terms_in_head(rule);
    let mut body = Vec::new();
    for literal in rule.body {
        if let Some(link) = as_link(&literal).filter(|link| link.relation == Relation::Equal) {
            let [left, right] = [link.left, link.right].map(std::slice::from_ref);
            may_match(left, right, &closing.context.catalog.settable).then_some(())?;
            if left == right && left.is_total() {
                continue;
            }
        }
        if !body.contains(&literal) {
            body.push(literal);
        }
    }
    rule.body = body.clone();
    rule.body
        .retain(|literal| !body.iter().any(|other| is_weaker(literal, other)));
    Some(rule)
}

/// `bin(B,_)` says less than `bin(B,C)`.
fn is_weaker(literal: &Literal, other: &Literal) -> bool {
    let (Some(atom), Some(other)) = (literal.as_positive_atom(), other.as_positive_atom()) else {
        return false;
    };
    let mut pairs = atom.arguments.iter().zip(&other.arguments);
    atom != other
        && atom.predicate() == other.predicate()
        && pairs.all(|(own, its)| {
            own.is_anonymous() || own == its && !own.has_subterm(Term::is_many_valued)
        })
}
