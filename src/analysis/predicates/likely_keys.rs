//! Guesses which columns name things, and which only describe them, as the second does in `length(Job,L)`.
//!
//! A column is a key if some rule joins, selects or guesses on it, or passes it on to a key.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::binding::Matching;
use crate::plain::{Atoms, Predicate, Rule, Use, Variable};

type Column = (Predicate, usize);

/// An estimate. It may steer a choice, and never justifies one.
pub struct LikelyKeys(FxHashSet<Column>);

impl LikelyKeys {
    pub fn of(rules: &[&Rule]) -> LikelyKeys {
        LikelyKeys(key_columns(rules))
    }

    pub fn columns(&self) -> impl Iterator<Item = &Column> {
        self.0.iter()
    }
}

fn key_columns(rules: &[&Rule]) -> FxHashSet<Column> {
    let mut pending: Vec<Column> = Vec::new();
    let mut sources: FxHashMap<Column, Vec<Column>> = FxHashMap::default();
    for rule in rules {
        let (mut read, mut passed): (FxHashMap<Variable, Vec<Column>>, Vec<_>) = Default::default();
        for (atom, role) in rule.atoms() {
            for (place, term) in atom.arguments.iter().enumerate() {
                let column = (atom.predicate(), place);
                let is_passed = role == Use::Derived && rule.head.as_atom().is_some();
                if !is_passed && !term.is_unknown() {
                    pending.push(column.clone());
                }
                for variable in Matching::Solving.bound_by(std::slice::from_ref(term)) {
                    if is_passed {
                        passed.push((variable, column.clone()));
                    } else {
                        read.entry(variable).or_default().push(column.clone());
                    }
                }
            }
        }
        for (variable, column) in passed {
            sources
                .entry(column)
                .or_default()
                .extend(read.get(&variable).into_iter().flatten().cloned());
        }
        pending.extend(
            read.into_values()
                .filter(|columns| columns.len() > 1)
                .flatten(),
        );
    }
    let mut keys = FxHashSet::default();
    while let Some(column) = pending.pop() {
        pending.extend(sources.remove(&column).into_iter().flatten());
        keys.insert(column);
    }
    keys
}
