//! Atoms that the grounder makes up to name a disjunction, a conjunction or a sum.

use super::database::Database;
use super::tuples::{Conditions, Literals};
use crate::store::{Lit, Stop, Weighted};

impl Database {
    /// A literal that holds when one of the conjunctions does. It is new only if it has to be.
    pub fn any<C: AsRef<[Lit]>>(
        &mut self,
        conjunctions: impl IntoIterator<Item = C>,
    ) -> Result<Lit, Stop> {
        let mut open = Conditions::new();
        for conjunction in conjunctions {
            let decided = conjunction
                .as_ref()
                .iter()
                .map(|&literal| self.decided(literal));
            let literals: Literals = decided.filter(|&literal| literal != Lit::TRUE).collect();
            if literals.is_empty() {
                return Ok(Lit::TRUE);
            }
            if !literals.contains(&Lit::FALSE) {
                open.push(literals);
            }
        }
        match &open[..] {
            [] => Ok(Lit::FALSE),
            [only] if only.len() == 1 => Ok(only[0]),
            _ => {
                let gate = self.new_gate()?;
                for body in &open {
                    self.add_rule(&[gate], body, false)?;
                }
                Ok(gate)
            }
        }
    }

    pub fn all(&mut self, literals: &[Lit]) -> Result<Lit, Stop> {
        self.any([literals])
    }

    /// A literal that holds when the terms reach the bound. Each is undecided, and weighs more than 0.
    pub fn at_least(&mut self, terms: &[Weighted], bound: i64) -> Result<Lit, Stop> {
        let spare = terms.iter().map(|term| term.1).sum::<i64>() - bound;
        if bound <= 0 || spare < 0 {
            return Ok(Lit::TRUE.signed(bound <= 0));
        }
        if terms.iter().all(|term| term.1 > spare) {
            return self.all(&Vec::from_iter(terms.iter().map(|term| term.0)));
        }
        let gate = self.new_gate()?;
        self.add_sum(gate, terms, bound)?;
        Ok(gate)
    }

    /// `not literal`. For `not a` that is not `a`, which could then support itself.
    pub fn negate(&mut self, literal: Lit) -> Result<Lit, Stop> {
        if literal.is_constant() || !literal.is_negative() {
            return Ok(!literal);
        }
        if let Some(&name) = self.double_negations.get(&literal) {
            return Ok(!name);
        }
        let name = self.new_gate()?;
        self.add_rule(&[name], &[literal], false)?;
        self.double_negations.insert(literal, name);
        Ok(!name)
    }

    /// `not not literal`: it holds when the literal does, and nothing depends on it positively.
    pub fn without_support(&mut self, literal: Lit) -> Result<Lit, Stop> {
        if literal.is_negative() {
            Ok(literal)
        } else {
            self.negate(!literal)
        }
    }
}
