//! The dependency graph of a program's predicates.
//!
//! Its nodes are the predicates and then the rules. An edge leads from a predicate to each rule that
//! derives it, and from a rule to each predicate that it reads, so the graph is linear in the program.

use super::graph::{Components, Lists, reachable};
use crate::plain::{Atoms, Predicate, Use};
use crate::text::Span;

pub struct Dependencies {
    /// The predicates of the rules.
    predicates: indexmap::IndexSet<Predicate, rustc_hash::FxBuildHasher>,
    rule_count: usize,
    pub(super) edges: Vec<Dependency>,
    outgoing: Lists,
    pub components: Components,
}

#[derive(Clone, Copy)]
pub(super) struct Dependency {
    pub from: u32,
    pub to: u32,
    pub role: Use,
    /// That of the atom.
    pub span: Span,
}

/// Predicates that depend on each other, and the indexes of the rules that are evaluated with them.
#[derive(Clone, Default)]
pub struct Module<'a> {
    pub predicates: Vec<&'a Predicate>,
    pub rules: Vec<usize>,
}

impl Dependencies {
    /// A rule goes by its place in `rules`.
    pub fn of<'a, R: Atoms + 'a>(rules: impl IntoIterator<Item = &'a R>) -> Dependencies {
        let mut predicates = indexmap::IndexSet::default();
        let mut edges = Vec::new();
        let mut rule_count = 0;
        for rule in rules {
            rule.each_atom(&mut |atom, role| {
                edges.push(Dependency {
                    from: rule_count as u32,
                    to: predicates.insert_full(atom.predicate()).0 as u32,
                    role,
                    span: atom.span,
                });
            });
            rule_count += 1;
        }
        for edge in &mut edges {
            edge.from += predicates.len() as u32;
            if edge.role == Use::Derived {
                std::mem::swap(&mut edge.from, &mut edge.to);
            }
        }
        let node_count = predicates.len() + rule_count;
        let outgoing = Lists::new(node_count, |add| {
            for (index, edge) in (0..).zip(&edges) {
                add(edge.from, index);
            }
        });
        Dependencies {
            components: Components::new(node_count, edges.iter().map(|edge| (edge.from, edge.to))),
            predicates,
            rule_count,
            edges,
            outgoing,
        }
    }

    /// In the order of their nodes.
    pub fn predicates(&self) -> impl Iterator<Item = &Predicate> {
        self.predicates.iter()
    }

    pub fn node_count(&self) -> usize {
        self.predicates.len() + self.rule_count
    }

    pub fn node(&self, predicate: &Predicate) -> Option<u32> {
        Some(self.predicates.get_index_of(predicate)? as u32)
    }

    pub fn rule_node(&self, rule: usize) -> u32 {
        (self.predicates.len() + rule) as u32
    }

    pub(super) fn predicate_at(&self, node: u32) -> Option<&Predicate> {
        self.predicates.get_index(node as usize)
    }

    pub fn component(&self, predicate: &Predicate) -> Option<u32> {
        Some(self.components.of(self.node(predicate)?))
    }

    pub(super) fn edges_from(&self, node: u32) -> impl Iterator<Item = Dependency> {
        self.outgoing[node]
            .iter()
            .map(|&index| self.edges[index as usize])
    }

    fn derivations(&self) -> impl Iterator<Item = &Dependency> {
        self.edges.iter().filter(|edge| edge.role == Use::Derived)
    }

    /// The indexes of the rules that derive `predicate`, each once.
    pub fn defining(&self, predicate: &Predicate) -> Vec<usize> {
        let edges = self
            .node(predicate)
            .into_iter()
            .flat_map(|node| self.edges_from(node));
        let mut rules: Vec<usize> = edges
            .map(|edge| edge.to as usize - self.predicates.len())
            .collect();
        rules.dedup();
        rules
    }

    pub fn is_derived(&self, predicate: &Predicate) -> bool {
        self.node(predicate)
            .is_some_and(|node| !self.outgoing[node].is_empty())
    }

    /// The components in the order of evaluation, and last one without predicates for the constraints.
    ///
    /// A disjunctive rule goes with the earliest of its head's predicates.
    pub fn modules(&self) -> Vec<Module<'_>> {
        let last = self.components.count();
        let mut modules = vec![Module::default(); last + 1];
        for (node, predicate) in (0..).zip(self.predicates()) {
            modules[self.components.of(node) as usize]
                .predicates
                .push(predicate);
        }
        let mut earliest = vec![last; self.rule_count];
        for edge in self.derivations() {
            let rule = edge.to as usize - self.predicates.len();
            earliest[rule] = earliest[rule].min(self.components.of(edge.from) as usize);
        }
        for (rule, component) in earliest.into_iter().enumerate() {
            modules[component].rules.push(rule);
        }
        modules.retain(|module| !module.predicates.is_empty() || !module.rules.is_empty());
        modules
    }

    /// Each pair of a predicate and one that it depends on directly, with how.
    pub fn arcs(&self) -> impl Iterator<Item = (u32, u32, Use)> {
        self.derivations().flat_map(|derivation| {
            let reads = self.edges_from(derivation.to);
            reads.map(|read| (derivation.from, read.to, read.role))
        })
    }

    pub(super) fn is_cyclic(&self, edge: &Dependency) -> bool {
        self.components.together(edge.from, edge.to)
    }

    /// For each node, whether one of `roots` depends on it. An atom also depends on the others in its head.
    pub fn below(&self, roots: impl IntoIterator<Item = u32>) -> Vec<bool> {
        let successors = Lists::new(self.node_count(), |add| {
            for edge in &self.edges {
                add(edge.from, edge.to);
                if edge.role == Use::Derived {
                    add(edge.to, edge.from);
                }
            }
        });
        reachable(&successors, roots)
    }

    /// The nodes of the predicates that a rule mentions.
    pub fn nodes_of(&self, rule: &impl Atoms) -> Vec<u32> {
        let atoms = rule.atoms().into_iter();
        atoms
            .filter_map(|(atom, _)| self.node(&atom.predicate()))
            .collect()
    }

    /// For each node, whether it is one of `roots` or depends on one.
    pub fn above(&self, roots: impl IntoIterator<Item = u32>) -> Vec<bool> {
        let predecessors = Lists::new(self.node_count(), |add| {
            for edge in &self.edges {
                add(edge.to, edge.from);
            }
        });
        reachable(&predecessors, roots)
    }

    /// One node from each cycle through an aggregate or a condition.
    pub fn aggregate_cycles(&self) -> impl Iterator<Item = u32> {
        let edges = self.unstratified_edges();
        edges
            .filter(|edge| edge.role == Use::Aggregated)
            .map(|edge| edge.to)
    }

    pub(super) fn unstratified_edges(&self) -> impl Iterator<Item = &Dependency> {
        let is_monotone = |edge: &Dependency| matches!(edge.role, Use::Positive | Use::Derived);
        self.edges
            .iter()
            .filter(move |edge| !is_monotone(edge) && self.is_cyclic(edge))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{lines, rules};

    #[test]
    fn modules_come_in_the_order_of_evaluation() {
        let dependencies = Dependencies::of(&rules(":- c. c :- a. a :- b. b :- a, e."));
        let describe = |module: Module| format!("{} {:?};", lines(module.predicates), module.rules);
        let modules = dependencies.modules().into_iter().map(describe);
        assert_eq!(lines(modules), "e/0 []; a/0 b/0 [2, 3]; c/0 [1];  [0];");
    }
}
