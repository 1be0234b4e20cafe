//! Ground nested rules. Heads and bodies are circuits over atoms, and a negative literal stands for `not`.

use crate::store::{CostLevel, Lit};

#[derive(Clone)]
pub struct Circuit {
    /// Each reads only earlier ones. Node 0 is true.
    pub nodes: Vec<Node>,
    /// Heads and bodies.
    pub rules: Vec<(Lit, Lit)>,
    /// The highest level first.
    pub costs: Vec<CostLevel>,
    pub edges: Vec<Edge>,
}

#[derive(Clone)]
pub enum Node {
    Atom,
    /// A disjunction of conjunctions.
    Gate(Vec<Vec<Lit>>),
    /// The literal does not hold. Unlike `not`, the reduct keeps this, and reads it in the smaller model.
    Lacks(Lit),
}

/// Of the graph that `#edge` wants to have no cycle.
#[derive(Clone, Copy)]
pub struct Edge {
    pub from: u32,
    pub to: u32,
    pub condition: Lit,
}

impl Circuit {
    pub fn new() -> Circuit {
        Circuit {
            nodes: vec![Node::Atom],
            rules: Vec::new(),
            costs: Vec::new(),
            edges: Vec::new(),
        }
    }

    pub fn add_node(&mut self, node: Node) -> Lit {
        self.nodes.push(node);
        Lit::positive(self.nodes.len() as u32 - 1)
    }

    pub fn node(&self, literal: Lit) -> &Node {
        &self.nodes[literal.atom() as usize]
    }

    pub fn atoms(&self) -> impl Iterator<Item = Lit> {
        (1..self.nodes.len() as u32)
            .map(Lit::positive)
            .filter(|&node| matches!(self.node(node), Node::Atom))
    }

    /// The atoms that a head can make true.
    pub fn positive_atoms(&self, head: Lit) -> Vec<Lit> {
        match self.node(head) {
            _ if head.is_negative() || head == Lit::TRUE => Vec::new(),
            Node::Gate(gate) => gate
                .iter()
                .flatten()
                .flat_map(|&inner| self.positive_atoms(inner))
                .collect(),
            Node::Atom => vec![head],
            Node::Lacks(_) => Vec::new(),
        }
    }
}

impl Node {
    pub fn inputs(&self) -> Vec<Lit> {
        match self {
            Node::Atom => Vec::new(),
            Node::Gate(gate) => gate.concat(),
            Node::Lacks(inner) => vec![*inner],
        }
    }
}
