//! The well-founded model by the definition: Van Gelder's alternating fixpoint, one component at a time.

use super::circuit::{Circuit, Node};
use crate::analysis::{Components, Lists};
use crate::store::{Cancellation, Cancelled, Lit, Truth};

/// The truth of each node. The rules of the circuit are normal.
pub fn well_founded_truth(
    circuit: &Circuit,
    cancellation: &Cancellation,
) -> Result<Vec<Truth>, Cancelled> {
    let program = HornClauses::of(circuit);
    let mut missing = vec![0; program.clauses.len()];
    let (mut known, mut possible) = (
        vec![false; circuit.nodes.len()],
        vec![false; circuit.nodes.len()],
    );
    for component in 0..program.components.count() as u32 {
        let mut known_count = 0;
        loop {
            cancellation.check()?;
            program.least_model(component, &known, &mut possible, &mut missing);
            let count = program.least_model(component, &possible, &mut known, &mut missing);
            if count == known_count {
                break;
            }
            known_count = count;
        }
    }
    let truth = |bounds| match bounds {
        (true, _) => Truth::True,
        (false, true) => Truth::Undefined,
        (false, false) => Truth::False,
    };
    Ok(known.into_iter().zip(possible).map(truth).collect())
}

/// The circuit as a normal program, with an atom for each node.
struct HornClauses<'a> {
    clauses: Vec<(u32, &'a [Lit])>,
    components: Components,
    by_component: Lists,
    /// For each node, the clauses of its own component with it in the positive body.
    readers: Lists,
}

impl<'a> HornClauses<'a> {
    fn of(circuit: &'a Circuit) -> Self {
        let mut clauses: Vec<(u32, &[Lit])> = vec![(Lit::TRUE.atom(), &[])];
        for (node, gate) in (0..).zip(&circuit.nodes) {
            // Only constraints have aggregates here, and no atom depends on those.
            if let Node::Gate(gate) = gate {
                clauses.extend(gate.iter().map(|parts| (node, &parts[..])));
            }
        }
        for (head, body) in &circuit.rules {
            clauses.extend(
                circuit
                    .positive_atoms(*head)
                    .into_iter()
                    .map(|atom| (atom.atom(), std::slice::from_ref(body))),
            );
        }
        let uses = || {
            (0..).zip(&clauses).flat_map(|(index, &(head, body))| {
                body.iter().map(move |&part| (index, head, part))
            })
        };
        let components = Components::new(
            circuit.nodes.len(),
            uses().map(|(_, head, part)| (head, part.atom())),
        );
        let by_component = Lists::new(components.count(), |add| {
            (0..)
                .zip(&clauses)
                .for_each(|(index, &(head, _))| add(components.of(head), index))
        });
        let readers = Lists::new(circuit.nodes.len(), |add| {
            let inner = uses().filter(|&(_, head, part)| {
                !part.is_negative() && components.together(head, part.atom())
            });
            inner.for_each(|(index, _, part)| add(part.atom(), index))
        });
        HornClauses {
            clauses,
            components,
            by_component,
            readers,
        }
    }

    /// Sets the component's part of `model` to the least model of the reduct by `assumed`, and returns its size.
    fn least_model(
        &self,
        component: u32,
        assumed: &[bool],
        model: &mut [bool],
        missing: &mut [usize],
    ) -> usize {
        for &node in &self.components.members[component] {
            model[node as usize] = false;
        }
        let mut fired = Vec::new();
        for &index in &self.by_component[component] {
            let fails = |part: &&Lit| {
                if part.is_negative() {
                    assumed[part.atom() as usize]
                } else {
                    !model[part.atom() as usize]
                }
            };
            missing[index as usize] = self.clauses[index as usize].1.iter().filter(fails).count();
            if missing[index as usize] == 0 {
                fired.push(index);
            }
        }
        let mut size = 0;
        while let Some(index) = fired.pop() {
            let head = self.clauses[index as usize].0;
            if !model[head as usize] {
                model[head as usize] = true;
                size += 1;
                for &reader in &self.readers[head] {
                    missing[reader as usize] -= 1;
                    if missing[reader as usize] == 0 {
                        fired.push(reader);
                    }
                }
            }
        }
        size
    }
}
