//! Counts with the grounder, on the facts that the program or a sample has.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bits::{Bits, bit};
use super::catalog::Catalog;
use super::plan::Plan;
use crate::analysis::Dependencies;
use crate::eval::ground::Sample;
use crate::plain::{Atom, Atoms, Name, Predicate, Program, Rule, Term, Terms};
use crate::rewrite::{GroundCost, rules_for_grounder};

pub struct Trials {
    /// `None` if the facts could not be loaded.
    sample: Option<Sample>,
    constants: FxHashMap<Name, Term>,
    /// Those that depend on an input for which there is no fact.
    lacking_input: FxHashSet<Predicate>,
}

impl Trials {
    /// `instance` is ready for the grounder, and `rules` are the program's.
    pub fn new(
        instance: Option<&Program>,
        rules: &[&Rule],
        constants: FxHashMap<Name, Term>,
    ) -> Trials {
        let mut trials = Trials {
            sample: None,
            constants,
            lacking_input: FxHashSet::default(),
        };
        let Some(instance) = instance else {
            return trials;
        };
        let deriving = rules.iter().filter(|rule| !rule.derived_atoms().is_empty());
        let mut lowered = trials.lowered(deriving.map(|&rule| rule.clone()).collect());
        lowered.extend(instance.rules().cloned());
        lowered.retain(|rule| !rule.derived_atoms().is_empty());
        trials.sample = Sample::new(instance, lowered);
        let dependencies = Dependencies::of(rules.iter().copied());
        let is_missing = |predicate: &Predicate| {
            !dependencies.is_derived(predicate) && trials.distinct(predicate, 0).is_none()
        };
        let readers = (0..rules.len()).filter(|&rule| {
            rules[rule]
                .atoms()
                .iter()
                .any(|(atom, _)| is_missing(&atom.predicate()))
        });
        let is_lacking = dependencies.above(readers.map(|rule| dependencies.rule_node(rule)));
        let lacking = dependencies
            .predicates()
            .zip(is_lacking)
            .filter(|&(predicate, is_lacking)| is_lacking || is_missing(predicate));
        trials.lacking_input = lacking.map(|(predicate, _)| predicate.clone()).collect();
        trials
    }

    fn lowered(&self, mut rules: Vec<Rule>) -> Vec<Rule> {
        if !self.constants.is_empty() {
            rules.replace_subterms(&mut |term| match term {
                Term::Constant(name) => self.constants.get(name).cloned(),
                _ => None,
            });
        }
        rules_for_grounder(rules)
    }

    /// How many different rows the predicate has in these columns. `None` if it has none, or is not known.
    pub fn distinct(&self, predicate: &Predicate, columns: Bits) -> Option<f64> {
        let columns: Vec<usize> = (0..predicate.arity)
            .filter(|&place| columns & bit(place) != 0)
            .collect();
        let count = self.sample.as_ref()?.distinct(predicate, &columns)?;
        (count > 0).then_some(count as f64)
    }

    /// Whether counting can tell anything about the rule.
    pub fn has_facts_for(&self, rule: &Rule) -> bool {
        let mut joined = rule
            .body
            .iter()
            .filter_map(|literal| literal.as_positive_atom())
            .map(|atom| atom.predicate());
        self.sample.is_some()
            && !joined.any(|predicate| {
                self.lacking_input.contains(&predicate) && self.distinct(&predicate, 0).is_none()
            })
    }

    /// The best of the plans, or `None` for the source. The `estimated` one stands unless another is better.
    pub fn best(
        &mut self,
        source: &Rule,
        estimated: Option<Plan>,
        plans: Vec<Plan>,
        catalog: &Catalog,
    ) -> Option<Plan> {
        let mut counted = Vec::new();
        for plan in plans {
            counted.extend(self.count(&plan, catalog).map(|cost| (cost, plan)));
        }
        if counted.is_empty() {
            return estimated;
        }
        let before = self.count(&Plan::unchanged(source), catalog);
        let is_lacking = source
            .atoms()
            .iter()
            .any(|(atom, _)| self.lacking_input.contains(&atom.predicate()));
        if is_lacking && before.is_some_and(|cost| cost.rules == 0.0) {
            return estimated;
        }
        counted.retain(|(cost, _)| before.is_none_or(|before| cost.is_no_worse_than(before)));
        let standing = counted
            .iter()
            .position(|(_, plan)| Some(plan) == estimated.as_ref());
        let to_beat = standing.map(|place| counted[place].0).or(before);
        let cheapest = (0..counted.len()).min_by(|&first, &second| {
            counted[first]
                .0
                .total()
                .total_cmp(&counted[second].0.total())
        });
        let better = cheapest
            .filter(|&place| to_beat.is_none_or(|other| counted[place].0.is_clearly_below(other)));
        better
            .or(standing)
            .map(|place| counted.swap_remove(place).1)
    }

    /// `None` past the budget. Any head but a helper's stands for an atom over its variables.
    fn count(&mut self, plan: &Plan, catalog: &Catalog) -> Option<GroundCost> {
        let mut rules = plan.rules.clone();
        for rule in rules
            .iter_mut()
            .filter(|rule| !rule.head.is_false() && Plan::role_of(rule, catalog).is_none())
        {
            let arguments = rule.head.as_atom().map_or_else(
                || Term::variables(&rule.head.globals()),
                |atom| atom.arguments.to_vec(),
            );
            rule.head = Atom::new("#head".into(), arguments, rule.origin).into();
        }
        let rules = self.lowered(rules);
        self.sample.as_mut()?.cost_of(rules)
    }

    /// Grounds the plan's helpers for good, since later plans may use them.
    pub fn keep(&mut self, plan: &Plan, catalog: &Catalog) {
        let own = plan
            .rules
            .iter()
            .filter(|rule| Plan::role_of(rule, catalog).is_some());
        let rules = self.lowered(own.cloned().collect());
        if let Some(sample) = &mut self.sample {
            sample.extend(rules);
        }
    }
}
