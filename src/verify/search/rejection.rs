//! Adds rules to one side, the seeker, so that only those answer sets remain which the other, the judge, may reject.
//!
//! The judge's guesses take their values from the seeker's atoms of the same name, and its other atoms follow from its
//! rules. It rejects if a constraint fires, if a guess is not what its rules derive, or if it shows or pays something
//! else. What both sides derive in the same way is one atom, and needs no test.
//!
//! No difference is lost so. But the judge may yet accept an answer set by a hidden guess or a head cycle, so each
//! one has to be put to it.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::side::GroundSide;
use super::supports::{Reason, Supports, conjunction, mapped};
use crate::analysis::Components;
use crate::store::{Cancellation, Cancelled, GroundProgram, Lit, Weighted, merge_terms};

pub struct Rejection {
    /// `None` if the judge accepts all that the seeker has.
    pub program: Option<GroundProgram>,
    /// Then the judge may have one answer set several times.
    pub has_hidden_guess: bool,
}

pub fn rejected_by(
    judge: &GroundSide,
    seeker: &GroundSide,
    cancellation: &Cancellation,
) -> Result<Rejection, Cancelled> {
    let mut copy = JudgeCopy {
        judge,
        seeker,
        own: Supports::of(&judge.rules),
        seeker_s: Supports::of(&seeker.rules),
        program: seeker.rules.clone(),
        values: vec![Lit::TRUE; judge.rules.atom_count],
        objections: Vec::new(),
    };
    copy.program.costs.clear();
    let is_guess = copy.guesses();
    let has_hidden_guess = copy.atoms().any(|atom| is_guess[atom] && judge.hides(atom));
    cancellation.check()?;
    copy.give_values(&is_guess);
    cancellation.check()?;
    copy.object_to_constraints();
    copy.object_to_guesses(&is_guess);
    copy.object_to_shown_atoms();
    copy.object_to_costs();
    let JudgeCopy {
        mut program,
        objections,
        ..
    } = copy;
    if objections.is_empty() {
        return Ok(Rejection {
            program: None,
            has_hidden_guess,
        });
    }
    let is_rejected = program.new_atom();
    for objection in objections {
        program.add([is_rejected], objection, false);
    }
    program.add([], [!is_rejected], false);
    Ok(Rejection {
        program: Some(program),
        has_hidden_guess,
    })
}

struct JudgeCopy<'a> {
    judge: &'a GroundSide,
    seeker: &'a GroundSide,
    own: Supports,
    seeker_s: Supports,
    program: GroundProgram,
    /// For each atom of the judge, the literal of `program` that stands for it.
    values: Vec<Lit>,
    /// Conjunctions, of which one must hold.
    objections: Vec<Vec<Lit>>,
}

impl JudgeCopy<'_> {
    fn atoms(&self) -> impl Iterator<Item = usize> + use<> {
        1..self.values.len()
    }

    fn value(&self, literal: Lit) -> Lit {
        self.values[literal.atom() as usize].signed(!literal.is_negative())
    }

    fn reasons(&self, atom: usize) -> Vec<Reason> {
        mapped(&self.own.reasons[atom], |literal| self.value(literal))
    }

    fn reads(&self, atom: usize) -> impl Iterator<Item = Lit> {
        self.own.reasons[atom].iter().flat_map(Reason::literals)
    }

    /// The atoms, grouped by the cycles through the literals that `counts` picks. Each group follows those that it reads.
    fn cycles(&self, counts: impl Fn(Lit) -> bool) -> (Components, Vec<Vec<usize>>) {
        let mut edges = Vec::new();
        for atom in self.atoms() {
            edges.extend(
                self.reads(atom)
                    .filter(|&read| counts(read))
                    .map(|read| (atom as u32, read.atom())),
            );
        }
        let components = Components::new(self.values.len(), edges);
        let mut groups = vec![Vec::new(); components.count()];
        for atom in self.atoms() {
            groups[components.of(atom as u32) as usize].push(atom);
        }
        (components, groups)
    }

    /// The seeker's atom of the same name.
    fn namesake(&self, atom: usize) -> Option<Lit> {
        let (text, predicate) = self.judge.names[atom].as_ref()?;
        if self.judge.shown.contains_key(text) {
            return Some(self.seeker.shows(text));
        }
        let named = self.seeker.named.get(text).copied();
        self.seeker
            .predicates
            .contains(predicate)
            .then(|| named.unwrap_or(Lit::FALSE))
    }

    /// The atoms that are chosen, and enough of those on cycles through `not` that all others follow from them.
    fn guesses(&self) -> Vec<bool> {
        let is_chosen = |reasons: &Vec<Reason>| {
            reasons
                .iter()
                .any(|reason| matches!(reason, Reason::Choice(_)))
        };
        let mut is_guess = Vec::from_iter(self.own.reasons.iter().map(is_chosen));
        for needs_namesake in [true, false] {
            let (components, groups) = self.cycles(|read| !is_guess[read.atom() as usize]);
            for group in groups {
                let is_negated_within = |&atom: &usize| {
                    self.reads(atom).any(|read| {
                        read.is_negative()
                            && !is_guess[read.atom() as usize]
                            && components.together(atom as u32, read.atom())
                    })
                };
                if group.iter().any(is_negated_within) {
                    for atom in group {
                        is_guess[atom] |= !needs_namesake || self.namesake(atom).is_some();
                    }
                }
            }
        }
        is_guess
    }

    fn give_values(&mut self, is_guess: &[bool]) {
        for atom in self.atoms().filter(|&atom| is_guess[atom]) {
            self.values[atom] = self.namesake(atom).unwrap_or_else(|| {
                let free = self.program.new_atom();
                self.program.add([free], [], true);
                free
            });
        }
        let mut by_reasons = FxHashMap::default();
        for (atom, reasons) in (0..).zip(&self.seeker_s.reasons).skip(1) {
            by_reasons
                .entry(reasons.clone())
                .or_insert(Lit::positive(atom));
        }
        let (_, groups) = self.cycles(|read| !is_guess[read.atom() as usize]);
        for group in groups
            .iter()
            .filter(|group| group.iter().any(|&atom| !is_guess[atom]))
        {
            for &atom in group {
                self.values[atom] = self.namesake(atom).unwrap_or(Lit::FALSE);
            }
            if self.is_derived_alike(group) {
                continue;
            }
            if let [atom] = group[..]
                && self.reads(atom).all(|read| read.atom() as usize != atom)
                && let Some(&twin) = by_reasons.get(&self.reasons(atom))
            {
                self.values[atom] = twin;
                continue;
            }
            for &atom in group {
                self.values[atom] = self.program.new_atom();
            }
            for &atom in group {
                for reason in self.reasons(atom) {
                    reason.derive(self.values[atom], Lit::FALSE, &mut self.program);
                }
            }
        }
    }

    /// Whether the atoms stand for different atoms of the seeker that have the same reasons there.
    fn is_derived_alike(&self, group: &[usize]) -> bool {
        let mut seen = FxHashSet::default();
        group.iter().all(|&atom| {
            let value = self.values[atom];
            let is_atom = !value.is_constant() && !value.is_negative() && seen.insert(value);
            is_atom && self.seeker_s.reasons.get(value.atom() as usize) == Some(&self.reasons(atom))
        })
    }

    fn object_if(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.objections.extend(conjunction(literals));
    }

    fn object_unless_equal(&mut self, one: Lit, other: Lit) {
        self.object_if([one, !other]);
        self.object_if([!one, other]);
    }

    fn object_to_constraints(&mut self) {
        let shared = FxHashSet::from_iter(&self.seeker_s.constraints);
        for constraint in &self.own.constraints {
            let body = conjunction(constraint.iter().map(|&literal| self.value(literal)));
            self.objections
                .extend(body.filter(|body| !shared.contains(body)));
        }
    }

    /// Each positive cycle with a guess in it gets a copy that computes the least model of its reduct.
    fn object_to_guesses(&mut self, is_guess: &[bool]) {
        let (_, groups) = self.cycles(|read| !read.is_negative());
        for group in groups {
            if !group.iter().any(|&atom| is_guess[atom]) || self.is_derived_alike(&group) {
                continue;
            }
            let least = FxHashMap::from_iter(
                group
                    .iter()
                    .map(|&atom| (Lit::positive(atom as u32), self.program.new_atom())),
            );
            for atom in group {
                let (derived, value) = (least[&Lit::positive(atom as u32)], self.values[atom]);
                let in_reduct = |literal| {
                    least
                        .get(&literal)
                        .copied()
                        .unwrap_or_else(|| self.value(literal))
                };
                for reason in mapped(&self.own.reasons[atom], in_reduct) {
                    reason.derive(derived, value, &mut self.program);
                }
                self.object_unless_equal(derived, value);
            }
        }
    }

    fn object_to_shown_atoms(&mut self) {
        let (judge, seeker) = (self.judge, self.seeker);
        let only_seeker_s = seeker
            .shown
            .keys()
            .filter(|&text| !judge.shown.contains_key(text));
        for text in judge.shown.keys().chain(only_seeker_s) {
            self.object_unless_equal(self.value(judge.shows(text)), seeker.shows(text));
        }
    }

    fn object_to_costs(&mut self) {
        let mut excess: BTreeMap<i32, Vec<Weighted>> = BTreeMap::new();
        for level in &self.judge.rules.costs {
            excess
                .entry(level.level)
                .or_default()
                .extend(level.map(|literal| self.value(literal)).terms);
        }
        for level in &self.seeker.rules.costs {
            let negated = level
                .terms
                .iter()
                .map(|&(literal, weight)| (literal, -weight));
            excess.entry(level.level).or_default().extend(negated);
        }
        for mut terms in excess.into_values() {
            merge_terms(&mut terms);
            terms.retain(|&(literal, weight)| weight != 0 && literal != Lit::FALSE);
            for sign in [1, -1].into_iter().filter(|_| !terms.is_empty()) {
                self.object_if_positive(
                    terms
                        .iter()
                        .map(|&(literal, weight)| (literal, sign * weight)),
                );
            }
        }
    }

    fn object_if_positive(&mut self, terms: impl Iterator<Item = Weighted>) {
        let (mut positive, mut bound) = (Vec::new(), 1);
        for (literal, weight) in terms {
            positive.push((literal.signed(weight > 0), weight.abs()));
            bound -= weight.min(0);
        }
        let is_positive = self.program.new_atom();
        self.program.add_sum(is_positive, positive, bound);
        self.object_if([is_positive]);
    }
}
