//! Demand that would cost more than it saves.
//!
//! A predicate that grounds without demand may always be asked for more than is needed. So it loses the bindings that
//! narrow nothing, and patterns of calls that overlap are merged. If none is left, its rules stay as they are.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::adornment::{Adornment, Known, Mode};
use super::division::Division;
use crate::nested::{Formula, literals_of};
use crate::plain::{Atom, Atoms, Literal, NameSet, Predicate, Relation, Terms, Use, VariableSet};

/// Each further pattern repeats the predicate's joins.
const MAX_PATTERNS: usize = 2;
/// So many predicates below a call are looked at.
const MAX_BELOW: usize = 256;
/// So many rules deep is a domain traced to the predicates that it copies.
const MAX_DEPTH: usize = 3;

pub struct Economy<'a> {
    division: &'a Division,
    /// The places that a call may still bind.
    bindable: FxHashMap<Predicate, Vec<bool>>,
}

impl<'a> Economy<'a> {
    pub fn new(division: &'a Division) -> Self {
        Economy {
            division,
            bindable: FxHashMap::default(),
        }
    }

    /// Takes the values that do not pay out of a call. `prefix` holds when it is made.
    pub fn widen(
        &self,
        callee: &Predicate,
        call: &mut [Known],
        prefix: &[Formula],
        magic: &NameSet,
    ) {
        let narrow = self.narrow_variables(callee, prefix, magic);
        for (place, known) in call.iter_mut().enumerate() {
            let pays = matches!(known, Known::Value(term) if term.is_ground() || !term.variables().is_disjoint(&narrow));
            if !pays || !self.may_bind(callee, place) {
                *known = Known::Nothing;
            }
        }
    }

    pub fn may_bind(&self, callee: &Predicate, place: usize) -> bool {
        self.bindable.get(callee).is_none_or(|places| places[place])
    }

    /// Keeps only the bindings that all patterns share, if there are too many or one covers another. Says whether it did.
    pub fn merge(&mut self, predicate: &Predicate, patterns: &[&Adornment]) -> bool {
        let covers = |wide: &Adornment, narrow: &Adornment| {
            wide.iter()
                .zip(narrow)
                .all(|(&wide, &narrow)| wide == Mode::Free || wide == narrow)
        };
        let overlap = match patterns {
            [one, other] => covers(one, other) || covers(other, one),
            _ => patterns.len() > MAX_PATTERNS,
        };
        if !overlap || self.division.needs_demand(predicate) {
            return false;
        }
        let shared = (0..predicate.arity)
            .map(|place| patterns.iter().all(|pattern| pattern[place] == Mode::Bound));
        self.bindable.insert(predicate.clone(), shared.collect());
        true
    }

    /// The variables whose values come from a constant, from demand, or from data that the callee does not read.
    fn narrow_variables(
        &self,
        callee: &Predicate,
        prefix: &[Formula],
        magic: &NameSet,
    ) -> VariableSet {
        let below = std::cell::LazyCell::new(|| self.below(callee));
        let is_seed = |literal: &Literal| match literal.as_atom() {
            Some(atom) => magic.contains(&atom.name) || !self.is_domain(atom, &below, MAX_DEPTH),
            None => literal.links().any(|link| {
                link.relation == Relation::Equal
                    && (link.left.is_ground() || link.right.is_ground())
            }),
        };
        let only_tests = |literal: &Literal| {
            literal.is_comparison() && literal.links().all(|link| link.relation != Relation::Equal)
        };
        let mut waiting: Vec<&Literal> = literals_of(prefix)
            .filter(|literal| !only_tests(literal))
            .collect();
        let mut narrow = VariableSet::default();
        loop {
            let count_before = waiting.len();
            waiting.retain(|literal| {
                let variables = literal.variables();
                let narrows = !variables.is_disjoint(&narrow) || is_seed(literal);
                if narrows {
                    narrow.extend(variables);
                }
                !narrows
            });
            if waiting.len() == count_before {
                return narrow;
            }
        }
    }

    /// Whether the atom lists all of something that is `below` the callee, or of a predicate made of such atoms.
    fn is_domain(&self, atom: &Atom, below: &IndexSet<Predicate>, depth: usize) -> bool {
        if atom.arguments.iter().any(Terms::is_ground) {
            return false;
        }
        let predicate = atom.predicate();
        below.contains(&predicate)
            || depth > 0
                && self.division.defining(&predicate).any(|rule| {
                    let mut atoms = rule
                        .body_literals()
                        .filter_map(Literal::as_positive_atom)
                        .peekable();
                    atoms.peek().is_some()
                        && atoms.all(|atom| self.is_domain(atom, below, depth - 1))
                })
    }

    fn below(&self, callee: &Predicate) -> IndexSet<Predicate> {
        let mut below = IndexSet::from([callee.clone()]);
        for next in 0..MAX_BELOW {
            let Some(predicate) = below.get_index(next).cloned() else {
                break;
            };
            let atoms = self
                .division
                .defining(&predicate)
                .take(MAX_BELOW)
                .flat_map(Atoms::atoms);
            below.extend(
                atoms
                    .filter(|&(_, role)| role != Use::Derived)
                    .map(|(atom, _)| atom.predicate()),
            );
        }
        below
    }
}
