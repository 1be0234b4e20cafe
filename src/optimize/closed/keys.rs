//! The guesses that have one value for each key.
//!
//! A choice proves that by itself if it is the predicate's only rule, and its elements depend on nothing but the key.
//! Otherwise it takes facts that the output can test: see `guesses.rs`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::Definitions;
use crate::analysis::{AtMostOne, key_by_pairs};
use crate::optimize::catalog::Catalog;
use crate::plain::{Atom, Literal, Predicate, Terms};

/// True atoms that agree in the `places` agree in the `value` too.
#[derive(Clone)]
pub struct Key {
    pub places: Vec<usize>,
    pub value: usize,
    /// `None` if a constraint on pairs proves it, whatever the facts.
    pub limit: Option<AtMostOne>,
    /// Whether the predicate may have atoms that are no members of `limit`.
    pub may_have_others: bool,
}

#[derive(Default)]
pub struct Keys {
    keys: FxHashMap<Predicate, Vec<Key>>,
    /// The constraints that prove them. If a key were used to rewrite one, nothing would prove it.
    proofs: FxHashSet<usize>,
}

impl Keys {
    pub fn of(definitions: &Definitions, catalog: &Catalog) -> Keys {
        let mut found = Keys::default();
        for (number, rule) in definitions.rules.iter().enumerate() {
            if !definitions.may_copy(number) {
                continue;
            }
            let mut keys = Vec::new();
            if let Some(proven) =
                key_by_pairs(&rule.clone().into()).filter(|it| !assigns(&it.predicate, definitions))
            {
                let key = Key {
                    places: proven.key,
                    value: proven.value,
                    limit: None,
                    may_have_others: false,
                };
                keys.push((proven.predicate, key));
            }
            for limit in AtMostOne::in_rule(&rule.head, &rule.body) {
                let may_have_others = definitions.deriving(&limit.predicate()) != [number];
                if can_be_tested(&limit, may_have_others, catalog) {
                    for &value in &limit.values {
                        let key = Key {
                            places: limit.key.clone(),
                            value,
                            limit: Some(limit.clone()),
                            may_have_others,
                        };
                        keys.push((limit.predicate(), key));
                    }
                }
            }
            for (predicate, key) in keys {
                if catalog.get(&predicate).is_open && !definitions.surface.is_stated(&predicate) {
                    found.keys.entry(predicate).or_default().push(key);
                    found.proofs.extend(rule.head.is_false().then_some(number));
                }
            }
        }
        found
    }

    /// The first key for that argument of the atom.
    pub fn for_value(&self, atom: &Atom, value: usize) -> Option<&Key> {
        self.keys
            .get(&atom.predicate())?
            .iter()
            .find(|key| key.value == value)
    }

    pub fn is_proof(&self, rule: usize) -> bool {
        self.proofs.contains(&rule)
    }
}

/// `:- load(A,X), load(B,Y), X != Y.` proves a key too, but is worth more once `load` is unfolded.
fn assigns(predicate: &Predicate, definitions: &Definitions) -> bool {
    let rules = definitions.normal(predicate).unwrap_or_default();
    let mut literals = rules
        .iter()
        .flat_map(|&number| &definitions.rules[number].body);
    literals.any(|literal| literal.as_assignment().is_some())
}

/// Only the grounder can see that the members are all the atoms, so what makes them members must be settled.
fn can_be_tested(limit: &AtMostOne, may_have_others: bool, catalog: &Catalog) -> bool {
    let is_settled = |literal: &Literal| !catalog.is_open(literal);
    let has_settled_members = limit.members.iter().all(|(atom, condition)| {
        atom.is_total() && condition.iter().all(|it| is_settled(&it.clone().into()))
    });
    !may_have_others || has_settled_members && limit.body.iter().all(is_settled)
}
