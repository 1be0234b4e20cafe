//! Answer sets by the definition (Definitions 2.6 and 2.7 of Bria's thesis): models that are minimal for their
//! reduct. The reduct by an interpretation replaces each `not` by its value there.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::{Circuit, Edge, Node};
use crate::analysis::{Components, Lists, shortest_path};
use crate::sat::{Outcome, Sat};
use crate::stable::{Search, Stability, StableSolver, Variables};
use crate::store::{Cancellation, Cancelled, Limits, Lit};

/// A head with more atoms is not copied for each of them.
const NARROW_HEAD: usize = 4;

pub fn search(circuit: &Circuit, cancellation: &Cancellation) -> Search {
    let mut sat = Sat::new(circuit.nodes.len(), &Limits::until(cancellation));
    for (name, node) in (0..).map(Lit::positive).zip(&circuit.nodes) {
        if !matches!(node, Node::Atom) {
            let value = value_of(node, |input| input, &mut sat);
            sat.equate(name, &[value]);
        }
    }
    let mut deriving = vec![Vec::new(); circuit.nodes.len()];
    let mut needs = vec![Vec::new(); circuit.nodes.len()];
    for (index, &(head, body)) in circuit.rules.iter().enumerate() {
        sat.add([head, !body]);
        for (atom, need) in circuit.needs((head, body), &mut sat) {
            deriving[atom.atom() as usize].push(index);
            needs[atom.atom() as usize].push(need);
        }
    }
    // Without this, the search would propose nearly every model.
    for atom in circuit.atoms() {
        sat.add(needs[atom.atom() as usize].iter().copied().chain([!atom]));
    }
    let minimality = Minimality {
        circuit: circuit.clone(),
        deriving,
    };
    let variables = Variables::one_each(circuit.nodes.len());
    Search::new(
        StableSolver::new(sat, minimality),
        variables,
        &circuit.costs,
    )
}

impl Circuit {
    /// For each atom of the head, a literal that holds whenever dropping that atom alone breaks the rule.
    fn needs(&self, rule @ (head, body): (Lit, Lit), sat: &mut Sat) -> Vec<(Lit, Lit)> {
        let atoms = self.positive_atoms(head);
        if atoms.len() <= NARROW_HEAD {
            let need = |atom: Lit| {
                (
                    atom,
                    self.breaks(rule, &|other| other == atom, sat, &mut FxHashMap::default()),
                )
            };
            return atoms.into_iter().map(need).collect();
        }
        let mut needs = Vec::new();
        self.follow_need(head, body, sat, &mut needs);
        needs.sort_unstable();
        // An atom that stands in several alternatives may be all that holds each of them.
        let by_atom = needs.chunk_by(|first, second| first.0 == second.0);
        by_atom
            .map(|places| {
                if let [only] = places {
                    *only
                } else {
                    (places[0].0, body)
                }
            })
            .collect()
    }

    /// The parts of an alternative are needed when the whole is, and no other alternative holds.
    fn follow_need(&self, part: Lit, need: Lit, sat: &mut Sat, needs: &mut Vec<(Lit, Lit)>) {
        match self.node(part) {
            _ if part.is_negative() || part == Lit::TRUE => {}
            Node::Lacks(_) => {}
            Node::Atom => needs.push((part, need)),
            Node::Gate(alternatives) => {
                let values: Vec<Lit> = alternatives
                    .iter()
                    .map(|parts| sat.all(parts.iter().copied()))
                    .collect();
                for (parts, need) in alternatives
                    .iter()
                    .zip(sat.without_the_others(&values, need))
                {
                    for &inner in parts {
                        self.follow_need(inner, need, sat, needs);
                    }
                }
            }
        }
    }

    /// A literal that holds when the rule's reduct is false without the dropped atoms.
    fn breaks(
        &self,
        (head, body): (Lit, Lit),
        is_dropped: &dyn Fn(Lit) -> bool,
        sat: &mut Sat,
        done: &mut FxHashMap<Lit, Lit>,
    ) -> Lit {
        let without = |literal: Lit| {
            if is_dropped(literal) {
                Lit::FALSE
            } else {
                literal
            }
        };
        let [head, body] = [head, body].map(|side| self.substitute(side, &without, sat, done));
        sat.all([body, !head])
    }

    /// The formula with `leaf` in place of each atom and each negation.
    fn substitute(
        &self,
        literal: Lit,
        leaf: &dyn Fn(Lit) -> Lit,
        sat: &mut Sat,
        done: &mut FxHashMap<Lit, Lit>,
    ) -> Lit {
        let is_inner = |part: Lit| !part.is_negative() && !matches!(self.node(part), Node::Atom);
        // An aggregate's circuit is as deep as it has elements, so this does not recurse.
        let mut pending = vec![literal];
        while let Some(node) = pending.pop() {
            if !is_inner(node) || done.contains_key(&node) {
                continue;
            }
            let mut missing = self.node(node).inputs();
            missing.retain(|&part| is_inner(part) && !done.contains_key(&part));
            if missing.is_empty() {
                let input = |part: Lit| done.get(&part).copied().unwrap_or_else(|| leaf(part));
                let value = value_of(self.node(node), input, sat);
                done.insert(node, value);
            } else {
                pending.push(node);
                pending.extend(missing);
            }
        }
        done.get(&literal).copied().unwrap_or_else(|| leaf(literal))
    }

    /// The conditions of the edges along some cycle of the model's graph.
    fn cycle(&self, model: &Sat) -> Option<Vec<Lit>> {
        let edges = || self.edges.iter().filter(|edge| model.holds(edge.condition));
        let node_count = edges()
            .map(|edge| edge.from.max(edge.to) as usize + 1)
            .max()?;
        let components = Components::new(node_count, edges().map(|edge| (edge.from, edge.to)));
        let &Edge {
            from,
            to,
            condition,
        } = edges().find(|edge| components.together(edge.from, edge.to))?;
        let outgoing = Lists::new(node_count, |add| {
            edges().for_each(|edge| add(edge.from, (edge.condition, edge.to)))
        });
        let back = shortest_path([to], |node| node == from, |node| outgoing[node].to_vec())?;
        Some([back, vec![condition]].concat())
    }
}

/// A literal of the solver for a node that is no atom, given those for its inputs.
fn value_of(node: &Node, input: impl Fn(Lit) -> Lit, sat: &mut Sat) -> Lit {
    match node {
        Node::Atom => unreachable!("an atom has no inputs"),
        Node::Lacks(inner) => !input(*inner),
        Node::Gate(gate) => {
            let all = |parts: &Vec<Lit>| sat.all(parts.iter().map(|&part| input(part)));
            let alternatives: Vec<Lit> = gate.iter().map(all).collect();
            sat.any(alternatives)
        }
    }
}

#[derive(Clone)]
struct Minimality {
    circuit: Circuit,
    /// For each atom, the rules with it in the head.
    deriving: Vec<Vec<usize>>,
}

impl Minimality {
    /// The atoms that a smaller model of the reduct does without, if there is one.
    fn needless_atoms(&self, model: &Sat) -> Result<Option<Vec<Lit>>, Cancelled> {
        let mut smaller = Sat::new(1, model.limits());
        let true_atoms: Vec<Lit> = self
            .circuit
            .atoms()
            .filter(|&atom| model.holds(atom))
            .collect();
        let kept: FxHashMap<Lit, Lit> = true_atoms
            .iter()
            .map(|&atom| (atom, smaller.new_variable()))
            .collect();
        let reduct = |literal: Lit| {
            kept.get(&literal)
                .copied()
                .unwrap_or(Lit::TRUE.signed(model.holds(literal)))
        };
        let mut done = FxHashMap::default();
        for &(head, body) in self
            .circuit
            .rules
            .iter()
            .filter(|(_, body)| model.holds(*body))
        {
            let [head, body] = [head, body].map(|side| {
                self.circuit
                    .substitute(side, &reduct, &mut smaller, &mut done)
            });
            smaller.add([head, !body]);
        }
        smaller.add(true_atoms.iter().map(|atom| !kept[atom]));
        if !smaller.solve()? {
            return Ok(None);
        }
        let is_needless = |atom: &Lit| !smaller.holds(kept[atom]);
        Ok(Some(true_atoms.into_iter().filter(is_needless).collect()))
    }

    /// Where one of the atoms is true, dropping them all must break some rule of the reduct.
    fn forbid_dropping(&self, atoms: &[Lit], sat: &mut Sat) {
        let dropped: FxHashSet<Lit> = atoms.iter().copied().collect();
        let rules: BTreeSet<usize> = atoms
            .iter()
            .flat_map(|atom| self.deriving[atom.atom() as usize].iter().copied())
            .collect();
        let mut done = FxHashMap::default();
        let breaks = |rule: usize| {
            self.circuit.breaks(
                self.circuit.rules[rule],
                &|atom| dropped.contains(&atom),
                sat,
                &mut done,
            )
        };
        let breaks: Vec<Lit> = rules.into_iter().map(breaks).collect();
        let some_rule_breaks = sat.any(breaks);
        for &atom in atoms {
            sat.add([!atom, some_rule_breaks]);
        }
    }
}

impl Stability for Minimality {
    fn copy(&self) -> Box<dyn Stability> {
        Box::new(self.clone())
    }

    fn solve(
        &mut self,
        sat: &mut Sat,
        assumptions: &[Lit],
        max_effort: u64,
    ) -> Result<Outcome, Cancelled> {
        loop {
            let outcome = sat.solve_within(assumptions, &mut (), max_effort)?;
            if outcome != Outcome::Model {
                return Ok(outcome);
            }
            if let Some(cycle) = self.circuit.cycle(sat) {
                sat.add(cycle.into_iter().map(|condition| !condition));
                continue;
            }
            match self.needless_atoms(sat)? {
                Some(needless) => self.forbid_dropping(&needless, sat),
                None => return Ok(outcome),
            }
        }
    }
}
