//! The state of the alternating fixpoint, and its general search for false atoms.

use rustc_hash::FxHashMap;

use crate::analysis::{Components, Lists};
use crate::store::{GroundProgram, Lit, Tally, Truth};

/// What is left of a normal program under the atoms decided so far.
pub struct Residual<'a> {
    program: &'a GroundProgram,
    pub truth: Vec<Truth>,
    pub is_blocked: Vec<bool>,
    pub by_head: Lists,
    pub components: Components,
    occurrences: Lists,
    literals_left: Vec<u32>,
    /// For the rules that are sums.
    tallies: FxHashMap<u32, Tally>,
    /// Room for `underivable`: what each rule still lacks, and the atoms reached.
    missing: Vec<i64>,
    is_possible: Vec<bool>,
}

impl<'a> Residual<'a> {
    pub fn new(program: &'a GroundProgram) -> Self {
        let uses = || {
            program.normal_rules().flat_map(|(index, head, rule)| {
                rule.body.iter().map(move |&literal| (index, head, literal))
            })
        };
        Residual {
            program,
            missing: vec![0; program.rule_count() as usize],
            tallies: program
                .sums()
                .map(|(rule, sum)| (rule, Tally::of(sum)))
                .collect(),
            is_possible: vec![false; program.atom_count],
            truth: vec![Truth::Undefined; program.atom_count],
            is_blocked: vec![false; program.rule_count() as usize],
            by_head: Lists::new(program.atom_count, |add| {
                program
                    .normal_rules()
                    .for_each(|(rule, head, _)| add(head, rule))
            }),
            components: Components::new(
                program.atom_count,
                uses().map(|(_, head, literal)| (head, literal.atom())),
            ),
            occurrences: Lists::new(2 * program.atom_count, |add| {
                uses().for_each(|(rule, _, literal)| add(literal.index(), rule))
            }),
            literals_left: program
                .rules()
                .map(|(_, rule)| rule.body.len() as u32)
                .collect(),
        }
    }

    pub fn is_open(&self, atom: u32) -> bool {
        self.truth[atom as usize] == Truth::Undefined
    }

    /// The rule's positive atoms that are still open in its head's component.
    pub fn inner_atoms(&self, rule: u32) -> impl Iterator<Item = u32> {
        let rule = self.program.rule(rule);
        let positive = rule
            .body
            .iter()
            .filter(|literal| !literal.is_negative())
            .map(|literal| literal.atom());
        positive.filter(move |&atom| {
            self.is_open(atom) && self.components.together(atom, rule.head[0].atom())
        })
    }

    pub fn is_sum(&self, rule: u32) -> bool {
        self.tallies.contains_key(&rule)
    }

    /// In a conjunction each literal weighs 1.
    fn weight(&self, literal: Lit, rule: u32) -> i64 {
        let sum = self.is_sum(rule).then(|| self.program.rule(rule).as_sum());
        sum.flatten().map_or(1, |sum| sum.weight_of(literal))
    }

    /// What the inner atoms of a rule must still bring, if every other open literal is taken for true.
    fn lacking(&self, rule: u32) -> i64 {
        let Some(sum) = self.program.rule(rule).as_sum() else {
            let inner = self.inner_atoms(rule).count() as i64;
            return inner + i64::from(self.is_blocked[rule as usize]);
        };
        let possible = sum
            .terms()
            .filter(|(literal, _)| literal.truth(&self.truth) != Truth::False);
        let inner = self
            .inner_atoms(rule)
            .map(|atom| sum.weight_of(Lit::positive(atom)));
        sum.bound - possible.map(|(_, weight)| weight).sum::<i64>() + inner.sum::<i64>()
    }

    /// Makes the literals true, and with them every atom that follows.
    pub fn decide(&mut self, mut pending: Vec<Lit>) {
        while let Some(literal) = pending.pop() {
            if !self.is_open(literal.atom()) {
                continue;
            }
            self.truth[literal.atom() as usize] = if literal.is_negative() {
                Truth::False
            } else {
                Truth::True
            };
            for &rule in &self.occurrences[(!literal).index()] {
                let weight = self.weight(!literal, rule);
                let tally = self.tallies.get_mut(&rule);
                self.is_blocked[rule as usize] |= tally.is_none_or(|tally| tally.lose(weight));
            }
            for &rule in &self.occurrences[literal.index()] {
                let weight = self.weight(literal, rule);
                self.literals_left[rule as usize] -= 1;
                let fires = match self.tallies.get_mut(&rule) {
                    Some(tally) => tally.gain(weight),
                    None => self.literals_left[rule as usize] == 0,
                };
                if fires {
                    pending.extend_from_slice(self.program.rule(rule).head);
                }
            }
        }
    }

    /// Van Gelder's step: the open atoms outside the least model that takes every open `not` for true.
    pub fn underivable(&mut self, open: &[u32]) -> Vec<u32> {
        let mut possible = Vec::new();
        for &atom in open {
            self.is_possible[atom as usize] = false;
            for &rule in &self.by_head[atom] {
                self.missing[rule as usize] = self.lacking(rule);
                if self.missing[rule as usize] <= 0 {
                    possible.push(atom);
                }
            }
        }
        while let Some(atom) = possible.pop() {
            if self.is_possible[atom as usize] {
                continue;
            }
            self.is_possible[atom as usize] = true;
            for &rule in &self.occurrences[Lit::positive(atom).index()] {
                let head = self.program.rule(rule).head[0].atom();
                if self.is_open(head) && self.components.together(head, atom) {
                    self.missing[rule as usize] -= self.weight(Lit::positive(atom), rule);
                    if self.missing[rule as usize] <= 0 {
                        possible.push(head);
                    }
                }
            }
        }
        open.iter()
            .copied()
            .filter(|&atom| !self.is_possible[atom as usize])
            .collect()
    }
}
