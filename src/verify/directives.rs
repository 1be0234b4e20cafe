//! The instances of `#external`, `#edge` and weak constraints, which count only once all of them are known.

use std::collections::BTreeMap;

use indexmap::{IndexMap, IndexSet};

use super::aggregates::TupleSet;
use super::builder::Builder;
use super::circuit::{Circuit, Edge, Node};
use crate::store::{CostLevel, Lit, Stop, Value};
use crate::text::Span;

#[derive(Default)]
pub struct Directives {
    /// A tuple starts with the weight and the level.
    pub costs: TupleSet,
    /// The values that each atom is declared with, by their place in the source.
    pub externals: IndexMap<Lit, BTreeMap<Span, ExternalValue>>,
    pub edges: Vec<([Value; 2], Lit)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ExternalValue {
    False,
    True,
    Free,
    /// False, whatever is declared later.
    Released,
}

impl ExternalValue {
    pub fn named(name: &str) -> Option<ExternalValue> {
        match name {
            "false" => Some(ExternalValue::False),
            "true" => Some(ExternalValue::True),
            "free" => Some(ExternalValue::Free),
            "release" => Some(ExternalValue::Released),
            _ => None,
        }
    }
}

impl Directives {
    pub fn add_to(mut self, builder: &mut Builder) -> Result<(), Stop> {
        self.add_externals(builder)?;
        let mut nodes = IndexSet::new();
        for (ends, condition) in self.edges {
            let [from, to] = ends.map(|end| nodes.insert_full(end).0 as u32);
            builder.circuit.edges.push(Edge {
                from,
                to,
                condition,
            });
        }
        let mut levels: BTreeMap<i32, Vec<(Lit, i64)>> = BTreeMap::new();
        for (tuple, conditions) in self.costs {
            if let [Ok(weight), Ok(level)] =
                [0, 1].map(|place| builder.values.as_integer(tuple[place]))
            {
                let is_paid = builder.any(conditions)?;
                levels
                    .entry(level)
                    .or_default()
                    .push((is_paid, weight.into()));
            }
        }
        for (level, terms) in levels.into_iter().rev() {
            builder.circuit.costs.push(CostLevel { level, terms });
        }
        Ok(())
    }

    /// A declaration counts only for an atom that no rule can derive.
    fn add_externals(&mut self, builder: &mut Builder) -> Result<(), Stop> {
        if self.externals.is_empty() {
            return Ok(());
        }
        for &(head, body) in &builder.circuit.rules {
            for atom in builder.circuit.positive_atoms(head) {
                if can_derive(atom, body, builder.circuit) {
                    self.externals.swap_remove(&atom);
                }
            }
        }
        for (&atom, values) in &self.externals {
            let head = match values.values().next_back() {
                _ if values
                    .values()
                    .any(|&value| value == ExternalValue::Released) =>
                {
                    continue;
                }
                Some(ExternalValue::True) => atom,
                Some(ExternalValue::Free) => builder.any([[atom], [!atom]])?,
                Some(ExternalValue::False | ExternalValue::Released) | None => continue,
            };
            builder.circuit.rules.push((head, Lit::TRUE));
        }
        Ok(())
    }
}

/// It cannot if the body asks for the atom, for its absence, or for a literal and its opposite.
fn can_derive(atom: Lit, body: Lit, circuit: &Circuit) -> bool {
    let parts = match circuit.node(body) {
        Node::Gate(gate) if gate.len() == 1 && !body.is_negative() => &gate[0][..],
        _ => &[body],
    };
    parts
        .iter()
        .all(|&part| part.atom() != atom.atom() && !parts.contains(&!part))
}
