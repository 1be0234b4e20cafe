//! Guards: the few literals of a body that give a label's variables their values together.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::settled::Settled;
use crate::analysis::shortest_path;
use crate::analysis::{Matching, Reason, Scopes, as_offset};
use crate::nested::{Formula, literals_of};
use crate::plain::{Literal, Term, Terms, Variable, VariableSet};

/// How many literals are looked at for each variable. It keeps long bodies linear.
const MAX_CANDIDATES: usize = 32;
/// Further tests in a guard would hardly shrink its label, and lengthen each of its rules.
const MAX_GUARD_FILTERS: usize = 8;
/// In a longer body, searching for the atoms that connect a guard would be quadratic.
const MAX_ATOMS_FOR_PATHS: usize = 200;

/// Which ranges a label may list.
#[derive(Clone, Copy, PartialEq)]
pub enum Ranges {
    OnlySmall,
    Any,
}

/// The literals of a body that stand outside its groups, which guards are drawn from.
#[derive(Default)]
pub struct GuardSource {
    candidates: Vec<Candidate>,
    by_variable: FxHashMap<Variable, Vec<usize>>,
    /// For a variable that no atom binds: the literal that does, and that literal's inputs.
    derivations: FxHashMap<Variable, (Literal, VariableSet)>,
    pub bound: VariableSet,
}

struct Candidate {
    literal: Literal,
    variables: VariableSet,
    is_atom: bool,
    is_settled: bool,
}

pub struct Guard {
    pub parts: Vec<Formula>,
    /// What the guard and the guarded formula bind.
    pub bound: VariableSet,
    pub atom_count: usize,
}

impl GuardSource {
    pub fn new(body: &[Formula], settled: &Settled) -> GuardSource {
        let scopes = Scopes::of(body.iter().filter(|part| part.is_literal()));
        let mut source = GuardSource {
            bound: scopes.bound(),
            ..GuardSource::default()
        };
        for binding in &scopes.bindings {
            if let Reason::Literal(binder, _) = binding.reason
                && let (_, binder) = &scopes.binders[binder]
                && binder.literal.as_atom().is_none()
            {
                source.derivations.insert(
                    binding.variable.clone(),
                    (binder.weakened(), binder.inputs.clone()),
                );
            }
        }
        for literal in body.iter().filter_map(Formula::as_literal) {
            source.add(literal, settled);
        }
        source
    }

    pub fn add(&mut self, literal: &Literal, settled: &Settled) {
        if !literal.is_comparison() && literal.as_atom().is_none() {
            return;
        }
        let is_atom = literal.as_positive_atom().is_some();
        let mut literal = literal.clone();
        if is_atom {
            Matching::Solving.blank_computed(&mut literal);
            self.bound.extend(literal.variables());
        }
        let variables = literal.variables();
        for variable in &variables {
            self.by_variable
                .entry(variable.clone())
                .or_default()
                .push(self.candidates.len());
        }
        self.candidates.push(Candidate {
            is_settled: settled.has(&literal),
            literal,
            variables,
            is_atom,
        });
    }

    pub fn atom_variables(&self) -> impl Iterator<Item = &VariableSet> {
        let atoms = self.candidates.iter().filter(|candidate| candidate.is_atom);
        atoms.map(|atom| &atom.variables)
    }

    fn mentioning(&self, variable: &Variable) -> impl Iterator<Item = usize> {
        self.by_variable
            .get(variable)
            .into_iter()
            .flatten()
            .copied()
    }

    fn atoms_with(&self, variable: &Variable) -> impl Iterator<Item = usize> {
        self.mentioning(variable)
            .filter(|&index| self.candidates[index].is_atom)
            .take(MAX_CANDIDATES)
    }

    /// What `guarded` needs beside it to bind all of `wanted`. `None` if the body cannot supply it.
    pub fn guard(
        &self,
        guarded: &[Formula],
        wanted: &VariableSet,
        ranges: Ranges,
        settled: &Settled,
    ) -> Option<Guard> {
        let mut guard = self.gather(guarded, wanted);
        let matching = match ranges {
            Ranges::OnlySmall => Matching::Frugal,
            Ranges::Any => Matching::Solving,
        };
        if !wanted.is_subset(&guard.bound) || !guard.parts.is_empty() {
            guard.bound = bound_by(guarded, &guard.parts, matching);
        }
        if !wanted.is_subset(&guard.bound) {
            return None;
        }
        let stays_settled = settled.has_all(guarded) && settled.has_all(&guard.parts);
        if !guard.parts.is_empty() {
            self.add_filters(&mut guard, stays_settled);
        }
        guarded.each_subterm(&mut |term| {
            if term.is_computed() {
                // A step overflows only at the very edge, which is not worth a label that the solver must decide.
                self.restrict(term, &mut guard, stays_settled && as_offset(term).is_some());
            }
        });
        Some(guard)
    }

    /// Adds what the body says about the term's variables, lest the label overflow on values that the rule rejects.
    fn restrict(&self, term: &Term, guard: &mut Guard, only_settled: bool) {
        for variable in term.variables().intersection(&guard.bound) {
            for index in self.mentioning(variable).take(MAX_CANDIDATES) {
                let candidate = &self.candidates[index];
                let is_usable = candidate.is_atom
                    || candidate.literal.is_comparison()
                        && candidate.variables.is_subset(&guard.bound);
                if !is_usable || only_settled && !candidate.is_settled {
                    continue;
                }
                let mut literal = candidate.literal.clone();
                literal.replace_subterms(&mut |inner| {
                    let is_open = (inner.is_unknown() || inner.is_computed())
                        && !inner.variables().is_subset(&guard.bound);
                    is_open.then_some(Term::Anonymous)
                });
                let part = Formula::from(literal);
                if !guard.parts.contains(&part) {
                    guard.parts.push(part);
                }
            }
        }
    }

    /// Picks a literal for each wanted variable that nothing binds cheaply so far.
    fn gather(&self, guarded: &[Formula], wanted: &VariableSet) -> Guard {
        let atoms = || guarded.iter().filter_map(Formula::as_positive_atom);
        // A join is guarded as if it bound nothing, lest it be a product that the body never forms.
        let is_join =
            atoms().count() > 1 && !atoms().any(|atom| wanted.is_subset(&atom.variables()));
        let has_equations =
            !is_join && literals_of(guarded).any(|literal| literal.as_atom().is_none());
        let mut guard = Guard {
            parts: Vec::new(),
            bound: if is_join {
                VariableSet::default()
            } else {
                bound_by(guarded, &[], Matching::Frugal)
            },
            atom_count: 0,
        };
        let mut missing = wanted.clone();
        let mut next = 0;
        while let Some(variable) = missing.get_index(next).cloned() {
            next += 1;
            if guard.bound.contains(&variable) {
                continue;
            }
            if let Some(best) = self.best_atom(&variable, &missing, &guard.bound) {
                for atom in self
                    .path_to(best, &guard.bound)
                    .into_iter()
                    .map(|index| &self.candidates[index])
                {
                    guard.atom_count += 1;
                    guard.parts.push(atom.literal.clone().into());
                    guard.bound.extend(atom.variables.iter().cloned());
                }
                if has_equations {
                    guard.bound = bound_by(guarded, &guard.parts, Matching::Frugal);
                }
            } else if let Some((literal, inputs)) = self.derivations.get(&variable) {
                guard.parts.push(literal.clone().into());
                missing.extend(inputs.iter().cloned());
            }
        }
        guard
    }

    /// Best is the atom with the most missing variables; then one that joins, is settled, and is narrow.
    fn best_atom(
        &self,
        variable: &Variable,
        missing: &VariableSet,
        known: &VariableSet,
    ) -> Option<usize> {
        self.atoms_with(variable).min_by_key(|&index| {
            let Candidate {
                variables,
                is_settled,
                ..
            } = &self.candidates[index];
            let useful = variables.intersection(missing).count();
            (
                Reverse(useful),
                variables.is_disjoint(known),
                !is_settled,
                variables.len(),
            )
        })
    }

    /// The atom, after the atoms that connect it with the known variables if some do.
    fn path_to(&self, atom: usize, known: &VariableSet) -> Vec<usize> {
        if known.is_empty() || self.candidates.len() > MAX_ATOMS_FOR_PATHS {
            return vec![atom];
        }
        let touches = |index: usize| !self.candidates[index].variables.is_disjoint(known);
        let neighbours = |index: usize| {
            let variables = self.candidates[index].variables.iter();
            variables
                .flat_map(|variable| self.atoms_with(variable))
                .map(|next| (next, next))
        };
        let mut path = shortest_path([atom], touches, neighbours).unwrap_or_default();
        path.reverse();
        path.push(atom);
        path
    }

    /// Literals over the bound variables cost nothing and can only make the label smaller.
    fn add_filters(&self, guard: &mut Guard, only_settled: bool) {
        let nearby = guard
            .bound
            .iter()
            .flat_map(|variable| self.mentioning(variable).take(MAX_CANDIDATES));
        let room = guard.parts.len() + MAX_GUARD_FILTERS;
        for index in nearby.collect::<BTreeSet<usize>>() {
            let candidate = &self.candidates[index];
            let is_harmless = candidate.is_settled || !only_settled && candidate.is_atom;
            let is_new = || {
                !guard
                    .parts
                    .iter()
                    .any(|part| part.as_literal() == Some(&candidate.literal))
            };
            if guard.parts.len() < room
                && is_harmless
                && candidate.variables.is_subset(&guard.bound)
                && is_new()
            {
                guard.parts.push(candidate.literal.clone().into());
            }
        }
    }
}

fn bound_by(guarded: &[Formula], guard: &[Formula], matching: Matching) -> VariableSet {
    Scopes::new(
        guarded.iter().chain(guard),
        matching,
        &VariableSet::default(),
    )
    .bound()
}
