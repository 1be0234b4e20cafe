//! Whether the grounder will know the truth of an atom by the time that it reaches a rule.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Predicates;
use crate::nested::{Formula, NestedRule, literals_of};
use crate::plain::{Atom, Atoms, Literal, Name};
use crate::rewrite::cost_model::Certainty;

/// What the rule itself helps to derive is open.
pub struct Settled<'a> {
    predicates: &'a Predicates,
    head_components: FxHashSet<u32>,
    labels: FxHashMap<Name, Certainty>,
}

impl<'a> Settled<'a> {
    pub fn for_rule(rule: &NestedRule, predicates: &'a Predicates) -> Self {
        let component = |atom: &Atom| predicates.dependencies.component(&atom.predicate());
        Settled {
            predicates,
            head_components: rule
                .derived_atoms()
                .into_iter()
                .filter_map(component)
                .collect(),
            labels: FxHashMap::default(),
        }
    }

    pub fn add_label(&mut self, name: Name, certainty: Certainty) {
        self.labels.insert(name, certainty);
    }

    fn has_atom(&self, atom: &Atom) -> bool {
        let predicate = atom.predicate();
        // An input is likely given by facts.
        if self.predicates.is_input(&predicate) {
            return self.labels.get(&atom.name) != Some(&Certainty::Open);
        }
        let component = self.predicates.dependencies.component(&predicate);
        let is_recursive = component.is_some_and(|own| self.head_components.contains(&own));
        !self.predicates.is_guessed(&predicate) && !is_recursive
    }

    pub fn has(&self, literal: &Literal) -> bool {
        let mut is_settled = !matches!(literal, Literal::Theory(..));
        literal.each_atom(&mut |atom, _| is_settled &= self.has_atom(atom));
        is_settled
    }

    pub fn has_all(&self, parts: &[Formula]) -> bool {
        literals_of(parts).all(|literal| self.has(literal))
    }

    pub fn certainty(&self, parts: &[Formula]) -> Certainty {
        if self.has_all(parts) {
            Certainty::Settled
        } else {
            Certainty::Open
        }
    }
}
