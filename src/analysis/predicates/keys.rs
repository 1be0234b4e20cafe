//! Arguments that have at most one value for each value of some others, in every answer set.

use rustc_hash::FxHashMap;

use super::at_most_one::AtMostOne;
use super::surface::Surface;
use crate::nested::{NestedProgram, NestedRule};
use crate::plain::{Atom, Atoms, Head, Literal, Predicate, Relation, Term, VariableSet};

/// Two true atoms that agree in the `key` agree in the `value` too. Both are places among the arguments.
#[derive(Debug, PartialEq)]
pub struct ProvenKey {
    pub predicate: Predicate,
    pub key: Vec<usize>,
    pub value: usize,
}

/// What a constraint proves holds whatever is added. What a choice proves holds until its predicate gets a fact.
pub fn proven_keys(program: &NestedProgram, surface: &Surface) -> Vec<ProvenKey> {
    let mut rule_counts: FxHashMap<Predicate, usize> = FxHashMap::default();
    for rule in program.rules() {
        for predicate in derived_predicates(rule) {
            *rule_counts.entry(predicate).or_default() += 1;
        }
    }
    let mut keys = Vec::new();
    for rule in program.rules() {
        keys.extend(key_by_pairs(rule));
        if let Some(choice @ Head::Choice(_)) = rule.head.as_flat() {
            for limit in AtMostOne::in_rule(choice, &[]) {
                let predicate = limit.predicate();
                if limit.others.is_empty()
                    && rule_counts[&predicate] == 1
                    && !surface.is_stated(&predicate)
                {
                    keys.extend(limit.values.iter().map(|&value| ProvenKey {
                        predicate: predicate.clone(),
                        key: limit.key.clone(),
                        value,
                    }));
                }
            }
        }
    }
    keys
}

fn derived_predicates(rule: &NestedRule) -> indexmap::IndexSet<Predicate> {
    rule.derived_atoms()
        .into_iter()
        .map(Atom::predicate)
        .collect()
}

/// `:- at(J,T), at(J,U), T != U.`
pub fn key_by_pairs(rule: &NestedRule) -> Option<ProvenKey> {
    (rule.is_constraint() && rule.is_flat() && rule.body.len() == 3).then_some(())?;
    let [one, other] =
        Vec::from_iter(rule.body_literals().filter_map(Literal::as_positive_atom))[..]
    else {
        return None;
    };
    let [link] = Vec::from_iter(rule.body_literals().flat_map(Literal::links))[..] else {
        return None;
    };
    let tells_apart = matches!(
        link.relation,
        Relation::NotEqual | Relation::Less | Relation::Greater
    );
    (tells_apart && one.predicate() == other.predicate()).then_some(())?;
    let (mut seen, mut key, mut value) = (VariableSet::default(), Vec::new(), None);
    let mut is_new = |term: &Term| {
        term.is_anonymous() || term.as_variable().is_some_and(|it| seen.insert(it.clone()))
    };
    for (place, pair) in one.arguments.iter().zip(&other.arguments).enumerate() {
        is_new(pair.0).then_some(())?;
        if pair.0 == pair.1 && !pair.0.is_anonymous() {
            key.push(place);
            continue;
        }
        is_new(pair.1).then_some(())?;
        if pair == (link.left, link.right) || pair == (link.right, link.left) {
            value = Some(place);
        }
    }
    Some(ProvenKey {
        predicate: one.predicate(),
        key,
        value: value?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{lines, program};

    #[test]
    fn a_bound_or_a_constraint_proves_a_key() {
        for (text, expected) in [
            ("{ at(J,T) : time(T) } = 1 :- job(J,_).", "[0] 1"),
            (":- at(T,J,_), at(U,J,_), U > T.", "[1] 0"),
            ("{ at(J,T) : time(T,K) } = 1 :- job(J,K).", ""),
            ("{ at(J,T) : time(T) } = 1 :- job(J). at(1,1).", ""),
            ("{ at(J,T) : time(T) } >= 1 :- job(J).", ""),
            (":- at(J,T), at(J,U), T <= U.", ""),
            (":- at(J,J,T), at(J,J,U), T != U.", ""),
        ] {
            let program = program(text);
            let keys = proven_keys(&program, &Surface::of(&program));
            assert_eq!(
                lines(keys.iter().map(|it| format!("{:?} {}", it.key, it.value))),
                expected,
                "{text}"
            );
        }
    }
}
