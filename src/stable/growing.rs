//! A solver that takes a program piece by piece, and keeps what it has learnt.
//!
//! Each piece defines new atoms from those so far, so its completion only adds clauses, and no loop spans two pieces.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::completion::{Support, complete};
use super::foundedness::Foundedness;
use super::search::Search;
use super::stability::{Stability, StableSolver};
use super::variables::Variables;
use crate::ground::StepRules;
use crate::sat::{Outcome, Sat};
use crate::store::{Cancelled, CostLevel, GroundProgram, Limits, Lit, Truth};
use crate::wfs::unfounded::Loops;

pub struct GrowingSolver {
    sat: Sat,
    variables: Variables,
    /// The rules of all pieces for atoms on loops.
    cyclic: GroundProgram,
    supports: Vec<Support>,
    foundedness: Foundedness,
}

/// A piece over atoms of its own, so that its work does not grow with the pieces before it.
struct Piece {
    rules: GroundProgram,
    first_atom: u32,
    /// They come first, from 1 on.
    new_count: u32,
    earlier: IndexSet<u32, FxBuildHasher>,
}

impl Piece {
    fn of(step: &StepRules) -> Piece {
        let (first_atom, new_count) = (
            step.first_atom,
            step.rules.atom_count as u32 - step.first_atom,
        );
        let (mut rules, mut earlier) = (GroundProgram::default(), IndexSet::default());
        let mut defined = FxHashSet::default();
        for (_, rule) in step.rules.rules() {
            defined.extend(
                rule.head
                    .iter()
                    .map(|head| head.atom())
                    .filter(|&atom| atom < first_atom),
            );
            rules.add_renamed(rule, |atom| match atom.checked_sub(first_atom) {
                Some(place) => 1 + place,
                None => 1 + new_count + earlier.insert_full(atom).0 as u32,
            });
        }
        rules.atom_count += new_count as usize;
        // To this piece an earlier atom may have either value.
        for atom in &earlier {
            let own = rules.new_atom();
            if !defined.contains(atom) {
                rules.add([own], [], true);
            }
        }
        Piece {
            rules,
            first_atom,
            new_count,
            earlier,
        }
    }

    fn outer(&self, atom: u32) -> u32 {
        match (atom - 1).checked_sub(self.new_count) {
            Some(place) => self.earlier[place as usize],
            None => self.first_atom + atom - 1,
        }
    }
}

impl GrowingSolver {
    pub fn new(limits: &Limits) -> GrowingSolver {
        GrowingSolver {
            sat: Sat::new(1, limits),
            variables: Variables::one_each(1),
            cyclic: GroundProgram::default(),
            supports: Vec::new(),
            foundedness: Foundedness::default(),
        }
    }

    pub fn add(&mut self, step: &StepRules) -> Result<(), Cancelled> {
        let (piece, cancellation) = (Piece::of(step), self.sat.limits().cancellation.clone());
        let known = Vec::from_iter(
            piece
                .earlier
                .iter()
                .map(|&atom| self.variables.of(Lit::positive(atom))),
        );
        let loops = Loops::of(&piece.rules, &cancellation)?;
        let (variables, supports) = complete(&piece.rules, &loops, &known, &mut self.sat)?;
        self.variables
            .extend((1..=piece.new_count).map(|atom| variables.of(Lit::positive(atom))));
        step.decided
            .iter()
            .for_each(|&literal| self.require(literal));
        if supports.is_empty() {
            return Ok(());
        }
        let mut numbers = FxHashMap::default();
        for Support {
            atom,
            rule,
            literal,
        } in supports
        {
            let rule = *numbers.entry(rule).or_insert_with(|| {
                self.cyclic
                    .add_renamed(piece.rules.rule(rule), |atom| piece.outer(atom));
                self.cyclic.rule_count() - 1
            });
            self.supports.push(Support {
                atom: piece.outer(atom),
                rule,
                literal,
            });
        }
        self.cyclic.atom_count = step.rules.atom_count;
        let loops = Loops::of(&self.cyclic, &cancellation)?;
        self.sat.undo_decisions();
        self.foundedness = Foundedness::new(
            self.cyclic.clone(),
            &loops,
            &self.supports,
            &self.variables,
            &self.sat,
        );
        Ok(())
    }

    pub fn require(&mut self, literal: Lit) {
        self.sat.add([self.variables.of(literal)]);
    }

    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Cancelled> {
        let assumptions = Vec::from_iter(
            assumptions
                .iter()
                .map(|&literal| self.variables.of(literal)),
        );
        Ok(self
            .foundedness
            .solve(&mut self.sat, &assumptions, u64::MAX)?
            == Outcome::Model)
    }

    /// Draws all conclusions that need no search. Says whether they leave room for an answer set.
    pub fn propagate(&mut self) -> Result<bool, Cancelled> {
        Ok(self.foundedness.solve(&mut self.sat, &[], 0)? != Outcome::Refuted)
    }

    /// Its value in every answer set, now and with any further pieces, if that is known.
    pub fn fixed(&self, literal: Lit) -> Truth {
        match self.sat.fixed(self.variables.of(literal)) {
            Lit::TRUE => Truth::True,
            Lit::FALSE => Truth::False,
            _ => Truth::Undefined,
        }
    }

    pub fn into_search(self, levels: &[CostLevel]) -> Search {
        Search::new(
            StableSolver::new(self.sat, self.foundedness),
            self.variables,
            levels,
        )
    }
}
