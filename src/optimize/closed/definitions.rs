//! The rules of a program, and what they say of each predicate.

use rustc_hash::FxHashMap;

use crate::analysis::{Dependencies, Surface};
use crate::plain::{Atoms, Freedom, Predicate, Program, Rule};

pub struct Definitions {
    pub rules: Vec<Rule>,
    freedoms: Vec<Freedom>,
    pub surface: Surface,
    pub dependencies: Dependencies,
    readers: FxHashMap<Predicate, Vec<usize>>,
}

impl Definitions {
    pub fn of(program: &Program) -> Definitions {
        let rules = Vec::from_iter(program.rules().cloned());
        let mut readers: FxHashMap<Predicate, Vec<usize>> = FxHashMap::default();
        for (number, rule) in rules.iter().enumerate() {
            for atom in rule.read_atoms() {
                let own = readers.entry(atom.predicate()).or_default();
                if own.last() != Some(&number) {
                    own.push(number);
                }
            }
        }
        let freedoms = program
            .blocks()
            .flat_map(|block| block.rules().iter().map(|_| block.freedom));
        Definitions {
            freedoms: freedoms.collect(),
            surface: Surface::of(program),
            dependencies: Dependencies::of(&rules),
            readers,
            rules,
        }
    }

    pub fn may_change(&self, rule: usize) -> bool {
        self.freedoms[rule] == Freedom::Change
    }

    pub fn may_copy(&self, rule: usize) -> bool {
        self.freedoms[rule] != Freedom::None
    }

    pub fn deriving(&self, predicate: &Predicate) -> Vec<usize> {
        self.dependencies.defining(predicate)
    }

    pub fn reading(&self, predicate: &Predicate) -> &[usize] {
        self.readers.get(predicate).map_or(&[], Vec::as_slice)
    }

    /// Its rules, if they give all its atoms and may all be changed.
    pub fn complete(&self, predicate: &Predicate) -> Option<Vec<usize>> {
        let rules = self.deriving(predicate);
        let is_free = rules.iter().all(|&rule| self.may_change(rule));
        (!rules.is_empty() && is_free && !self.surface.is_stated(predicate)).then_some(rules)
    }

    /// The same, if each of them has just one atom for its head.
    pub fn normal(&self, predicate: &Predicate) -> Option<Vec<usize>> {
        let is_normal = |&rule: &usize| self.rules[rule].head.as_atom().is_some();
        self.complete(predicate)
            .filter(|rules| rules.iter().all(is_normal))
    }

    /// Whether the predicate depends on the rule, and the rule on the predicate.
    pub fn is_on_a_cycle(&self, predicate: &Predicate, rule: usize) -> bool {
        let Definitions { dependencies, .. } = self;
        dependencies.component(predicate)
            == Some(dependencies.components.of(dependencies.rule_node(rule)))
    }

    pub fn is_recursive(&self, predicate: &Predicate) -> bool {
        let mut rules = self.deriving(predicate).into_iter();
        rules.any(|rule| self.is_on_a_cycle(predicate, rule))
    }

    /// Each predicate after those that it depends on, apart from cycles.
    pub fn bottom_up(&self) -> Vec<Predicate> {
        let modules = self.dependencies.modules().into_iter();
        modules
            .flat_map(|module| module.predicates)
            .cloned()
            .collect()
    }
}
