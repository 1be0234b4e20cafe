//! Counts with the grounder, on the facts that the program or a sample has.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bits::{Bits, bit};
use super::catalog::Catalog;
use super::gain::{is_clearly_better, is_no_worse};
use super::plan::Plan;
use crate::analysis::Dependencies;
use crate::ground::{Count, GroundCost, Sample};
use crate::plain::{Atom, Atoms, Name, Predicate, Program, Rule, Term, Terms};
use crate::rewrite::rules_for_grounder;

/// What counting has found out about a rule.
pub enum CountResult {
    /// No plan is better.
    Source,
    Best(Plan, GroundCost),
    /// The facts at hand give the rule nothing to do.
    NoFacts,
    /// The source is too large to count, and no plan costs less than what was counted of it.
    OverBudget,
}

pub struct Counter {
    /// `None` if the facts could not be loaded.
    sample: Option<Sample>,
    constants: FxHashMap<Name, Term>,
    /// Those that depend on an input for which there is no fact.
    lacking_input: FxHashSet<Predicate>,
}

impl Counter {
    /// `instance` is ready for the grounder, and `rules` are the program's.
    pub fn new(
        instance: Option<&Program>,
        rules: &[&Rule],
        constants: FxHashMap<Name, Term>,
    ) -> Counter {
        let mut trials = Counter {
            sample: None,
            constants,
            lacking_input: FxHashSet::default(),
        };
        let Some(instance) = instance else {
            return trials;
        };
        let deriving = rules.iter().filter(|rule| !rule.derived_atoms().is_empty());
        let Some(mut lowered) = trials.lowered(deriving.map(|&rule| rule.clone()).collect()) else {
            return trials;
        };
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

    /// `None` if the grounder cannot take them, so that nothing can be counted.
    fn lowered(&self, mut rules: Vec<Rule>) -> Option<Vec<Rule>> {
        if !self.constants.is_empty() {
            rules.replace_subterms(&mut |term| match term {
                Term::Constant(name) => self.constants.get(name).cloned(),
                _ => None,
            });
        }
        rules_for_grounder(rules).ok()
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

    /// The `estimated` plan stands unless another is clearly better.
    pub fn best(
        &mut self,
        source: &Rule,
        estimated: Option<&Plan>,
        plans: Vec<Plan>,
        catalog: &Catalog,
    ) -> CountResult {
        if plans.is_empty() {
            return CountResult::Source;
        }
        let before = self.count(&Plan::unchanged(source), catalog);
        let mut atoms = source.atoms().into_iter();
        if before.cost.rules == 0.0
            && atoms.any(|(atom, _)| self.lacking_input.contains(&atom.predicate()))
        {
            return CountResult::NoFacts;
        }
        // Where the source's count was cut short, it costs at least so much.
        let mut gaining = Vec::new();
        for plan in plans {
            let after = self.count(&plan, catalog);
            if after.is_complete && is_no_worse(after.cost, before.cost) {
                gaining.push((plan, after.cost));
            }
        }
        let standing = gaining.iter().find(|(plan, _)| Some(plan) == estimated);
        let to_beat = standing.map_or(before.cost, |(_, cost)| *cost);
        let cheapest = gaining
            .iter()
            .min_by(|first, second| first.1.total().total_cmp(&second.1.total()));
        match cheapest
            .filter(|(_, cost)| is_clearly_better(*cost, to_beat))
            .or(standing)
        {
            Some((plan, cost)) => {
                self.keep_helpers(plan, catalog);
                CountResult::Best(plan.clone(), *cost)
            }
            None if before.is_complete => CountResult::Source,
            None => CountResult::OverBudget,
        }
    }

    /// Any head but a helper's stands for an atom over its variables.
    fn count(&mut self, plan: &Plan, catalog: &Catalog) -> Count {
        let mut rules = plan.rules.clone();
        for rule in &mut rules {
            if !rule.head.is_false() && catalog.helper_defined_by(rule).is_none() {
                let arguments = match rule.head.as_atom() {
                    Some(atom) => atom.arguments.to_vec(),
                    None => Term::variables(&rule.head.globals()),
                };
                rule.head = Atom::new("#head".into(), arguments, rule.origin).into();
            }
        }
        match (self.lowered(rules), &mut self.sample) {
            (Some(rules), Some(sample)) => sample.try_out(rules, |count, _| count),
            _ => Count::default(),
        }
    }

    /// Whether the rules derive the atom, and what it costs to find out. `None` past the budget.
    pub fn test(&mut self, rules: &[Rule], atom: &Atom) -> Option<(bool, GroundCost)> {
        let rules = self.lowered(rules.to_vec())?;
        self.sample.as_mut()?.try_out(rules, |count, sample| {
            let holds = sample.distinct(&atom.predicate(), &[])? > 0;
            count.is_complete.then_some((holds, count.cost))
        })
    }

    /// Grounds the plan's helpers for good, so that they cost later plans nothing.
    fn keep_helpers(&mut self, plan: &Plan, catalog: &Catalog) {
        let mut rules = plan.rules.clone();
        rules.retain(|rule| catalog.helper_defined_by(rule).is_some());
        if let (Some(rules), Some(sample)) = (self.lowered(rules), &mut self.sample) {
            sample.extend(rules);
        }
    }
}
