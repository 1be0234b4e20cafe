//! The top-down search for false atoms (section 4 of Lonc and Truszczyński), for rules with at most one
//! positive body atom.
//!
//! Proofs are grown backwards for all atoms at once. Atoms that can only prove each other are glued into
//! a *potentially false set*, and the smallest such sets look for a way out first. A search that finds a
//! false set of `k` atoms takes `k` times the number of atoms, so all searches take that number squared.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::residual::Residual;
use crate::store::{Cancellation, Cancelled};

pub struct TopDown {
    atoms: Vec<u32>,
    /// For each atom, its rules by their one positive atom; `None` for the rules without one.
    back_rules: Vec<Vec<(Option<usize>, Vec<u32>)>>,
}

/// Where the proof of a potentially false set leads.
#[derive(Clone, Copy, PartialEq)]
enum Lead {
    Unknown,
    ToAtom(usize),
    ToProof,
}

/// The sets of one search. Each is named by one of its atoms.
struct Sets {
    set_of: Vec<usize>,
    members: Vec<Vec<usize>>,
    leads: Vec<Lead>,
    /// For each atom, how many of its back rules have been tried.
    tried: Vec<usize>,
}

impl TopDown {
    /// `None` if some rule has two positive atoms among `open`, or is a sum with one.
    pub fn new(residual: &Residual, open: &[u32]) -> Option<TopDown> {
        let place: FxHashMap<u32, usize> = open.iter().copied().zip(0..).collect();
        let back_rules = |&atom: &u32| {
            let mut by_tail: IndexMap<Option<usize>, Vec<u32>> = IndexMap::new();
            for &rule in residual.by_head[atom]
                .iter()
                .filter(|&&rule| !residual.is_blocked[rule as usize])
            {
                let tail = residual.inner_atoms(rule).next();
                let is_sum_with_tail = tail.is_some() && residual.is_sum(rule);
                if is_sum_with_tail || residual.inner_atoms(rule).any(|other| Some(other) != tail) {
                    return None;
                }
                by_tail
                    .entry(tail.map(|tail| place[&tail]))
                    .or_default()
                    .push(rule);
            }
            Some(by_tail.into_iter().collect())
        };
        Some(TopDown {
            atoms: open.to_vec(),
            back_rules: open.iter().map(back_rules).collect::<Option<_>>()?,
        })
    }

    /// Some atoms that have no proof; none only if every open atom has one.
    pub fn false_atoms(
        &mut self,
        residual: &Residual,
        cancellation: &Cancellation,
    ) -> Result<Vec<u32>, Cancelled> {
        let count = self.atoms.len();
        let mut sets = Sets {
            set_of: (0..count).collect(),
            members: vec![Vec::new(); count],
            leads: vec![Lead::Unknown; count],
            tried: vec![0; count],
        };
        let mut active: Vec<usize> = (0..count)
            .filter(|&atom| residual.is_open(self.atoms[atom]))
            .collect();
        while let Some(size) = active.iter().map(|&set| sets.size(set)).min() {
            cancellation.check()?;
            let smallest: Vec<usize> = active
                .extract_if(.., |&mut set| sets.size(set) == size)
                .collect();
            for &set in &smallest {
                sets.leads[set] = self.find_back_rule(set, &mut sets, residual);
            }
            let stuck = smallest
                .iter()
                .filter(|&&set| sets.leads[set] == Lead::Unknown);
            let false_atoms: Vec<u32> = stuck
                .flat_map(|&set| sets.atoms(set))
                .map(|atom| self.atoms[atom])
                .collect();
            if !false_atoms.is_empty() {
                return Ok(false_atoms);
            }
            active.extend(sets.glue_cycles(&smallest));
        }
        Ok(Vec::new())
    }

    fn find_back_rule(&mut self, set: usize, sets: &mut Sets, residual: &Residual) -> Lead {
        for atom in sets.atoms(set).collect::<Vec<_>>() {
            let back_rules = &mut self.back_rules[atom];
            while let Some((tail, rules)) = back_rules.get_mut(sets.tried[atom]) {
                while rules
                    .last()
                    .is_some_and(|&rule| residual.is_blocked[rule as usize])
                {
                    rules.pop();
                }
                if rules.is_empty() {
                    back_rules.swap_remove(sets.tried[atom]);
                    continue;
                }
                sets.tried[atom] += 1;
                match tail.filter(|&tail| residual.is_open(self.atoms[tail])) {
                    None => return Lead::ToProof,
                    Some(tail) if sets.set_of[tail] != set => return Lead::ToAtom(tail),
                    Some(_) => {}
                }
            }
        }
        Lead::Unknown
    }
}

impl Sets {
    fn size(&self, set: usize) -> usize {
        1 + self.members[set].len()
    }

    fn atoms(&self, set: usize) -> impl Iterator<Item = usize> {
        self.members[set].iter().copied().chain([set])
    }

    fn next(&self, set: usize) -> Option<usize> {
        match self.leads[set] {
            Lead::ToAtom(atom) => Some(self.set_of[atom]),
            Lead::Unknown | Lead::ToProof => None,
        }
    }

    /// Glues each cycle of leads that passes one of `starts` into one set, and returns those sets.
    fn glue_cycles(&mut self, starts: &[usize]) -> Vec<usize> {
        let mut visited_from = vec![None; self.leads.len()];
        let mut glued = Vec::new();
        for &start in starts {
            let mut current = Some(start);
            while let Some(set) = current.filter(|&set| visited_from[set].is_none()) {
                visited_from[set] = Some(start);
                current = self.next(set);
            }
            let Some(root) = current.filter(|&set| visited_from[set] == Some(start)) else {
                continue;
            };
            let cycle: Vec<usize> = std::iter::successors(self.next(root), |&set| self.next(set))
                .take_while(|&set| set != root)
                .collect();
            let absorbed: Vec<usize> = cycle.iter().flat_map(|&set| self.atoms(set)).collect();
            for &atom in &absorbed {
                self.set_of[atom] = root;
            }
            self.members[root].extend(absorbed);
            self.leads[root] = Lead::Unknown;
            glued.push(root);
        }
        glued
    }
}
