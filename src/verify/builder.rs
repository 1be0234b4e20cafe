//! Adds formulas to a circuit, and folds their constants.

use super::circuit::{Circuit, Node};
use crate::store::{Lit, Stop, Values};

/// What a conjunction costs beyond its parts, in the meter's cells.
const CONJUNCTION_CELLS: usize = 16;

pub struct Builder<'a> {
    pub circuit: &'a mut Circuit,
    pub values: &'a mut Values,
}

impl Builder<'_> {
    fn add(&mut self, node: Node) -> Result<Lit, Stop> {
        let cells = match &node {
            Node::Gate(gate) => gate
                .iter()
                .map(|parts| CONJUNCTION_CELLS + parts.len())
                .sum(),
            Node::Atom | Node::Lacks(_) => CONJUNCTION_CELLS,
        };
        self.values.meter.add_cells(cells)?;
        Ok(self.circuit.add_node(node))
    }

    /// A literal that holds when one of the conjunctions does.
    pub fn any<C: AsRef<[Lit]>>(
        &mut self,
        conjunctions: impl IntoIterator<Item = C>,
    ) -> Result<Lit, Stop> {
        let mut gate = Vec::new();
        for conjunction in conjunctions {
            let mut parts = conjunction.as_ref().to_vec();
            parts.retain(|&part| part != Lit::TRUE);
            if !parts.contains(&Lit::FALSE) {
                gate.push(parts);
            }
        }
        match &gate[..] {
            [] => Ok(Lit::FALSE),
            _ if gate.iter().any(Vec::is_empty) => Ok(Lit::TRUE),
            [only] if only.len() == 1 => Ok(only[0]),
            _ => self.add(Node::Gate(gate)),
        }
    }

    pub fn not(&mut self, formula: Lit) -> Result<Lit, Stop> {
        if formula.is_negative() && !formula.is_constant() {
            Ok(!self.add(Node::Gate(vec![vec![formula]]))?)
        } else {
            Ok(!formula)
        }
    }

    pub fn not_not(&mut self, formula: Lit) -> Result<Lit, Stop> {
        let negated = self.not(formula)?;
        self.not(negated)
    }

    pub fn lacks(&mut self, formula: Lit) -> Result<Lit, Stop> {
        if formula.is_constant() {
            Ok(!formula)
        } else {
            self.add(Node::Lacks(formula))
        }
    }

    /// What Ferraris' reduct makes of a formula with `lacks`: it must hold in the answer set and in the smaller model.
    pub fn in_both_models(&mut self, formula: Lit) -> Result<Lit, Stop> {
        let in_answer_set = self.not_not(formula)?;
        self.any([[formula, in_answer_set]])
    }

    pub fn implies(&mut self, condition: Lit, conclusion: Lit) -> Result<Lit, Stop> {
        if condition == Lit::TRUE {
            return Ok(conclusion);
        }
        let excuse = self.lacks(condition)?;
        let classical = self.any([[excuse], [conclusion]])?;
        self.in_both_models(classical)
    }
}
