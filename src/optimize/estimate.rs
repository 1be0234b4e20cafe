//! What grounding a rule costs on one kind of instance. A wrong estimate costs time, never an answer set.

use rustc_hash::FxHashMap;

use super::bits::{Bits, bit, bits};
use super::catalog::{Catalog, DerivingRule, HelperRole};
use super::gain::InstanceShape;
use super::join_size::{SizedJoin, Sizes, element_count, range_size};
use super::trial::Counter;
use crate::ground::GroundCost;
use crate::plain::{
    Atoms, BinaryOperator, Literal, Predicate, Relation, Rule, Term, Terms, VariableSet,
};

/// Past this many columns, a recursive predicate is not taken to hold for every combination of values.
const MAX_FREE_COLUMNS: u32 = 3;
/// A predicate's further rules, and those below this many others, are not looked at.
const MAX_DERIVATIONS: usize = 16;
const MAX_DEPTH: usize = 32;
/// A chain is taken to have at most so many times the values of one column.
const CHAIN_LENGTH: f64 = 3.0;

pub struct Scenario {
    shape: InstanceShape,
    /// Whether all that was grounded of the program's own instance counts, or only what it lists as facts.
    trusts_instance: bool,
    sizes: FxHashMap<(Predicate, Bits), f64>,
    in_progress: Vec<Predicate>,
}

pub struct Estimator<'a> {
    pub scenario: &'a mut Scenario,
    pub catalog: &'a Catalog,
    pub trials: &'a Counter,
}

impl Scenario {
    pub fn new(shape: InstanceShape, trusts_instance: bool) -> Scenario {
        Scenario {
            shape,
            trusts_instance,
            sizes: FxHashMap::default(),
            in_progress: Vec::new(),
        }
    }
}

impl Sizes for Estimator<'_> {
    fn distinct(&mut self, predicate: &Predicate, columns: Bits) -> f64 {
        let key = (predicate.clone(), columns);
        if let Some(&size) = self.scenario.sizes.get(&key) {
            return size;
        }
        if self.scenario.in_progress.len() > MAX_DEPTH
            || self.scenario.in_progress.contains(predicate)
        {
            return self.in_recursion(predicate, columns);
        }
        self.scenario.in_progress.push(predicate.clone());
        let size = self
            .counted(predicate, columns)
            .unwrap_or_else(|| self.guessed(predicate, columns));
        self.scenario.in_progress.pop();
        self.scenario.sizes.insert(key, size);
        size
    }

    fn values(&self) -> f64 {
        self.scenario.shape.values
    }

    fn is_open(&self, literal: &Literal) -> bool {
        self.catalog.is_open(literal)
    }
}

impl Estimator<'_> {
    /// For a predicate whose size is being worked out.
    fn in_recursion(&self, predicate: &Predicate, columns: Bits) -> f64 {
        let mut size = self
            .values()
            .powi(columns.count_ones().min(MAX_FREE_COLUMNS) as i32);
        // The column of the step has few values, and the size is divided by those to get one step's share.
        if self.catalog.get(predicate).is_stepwise {
            for column in (0..predicate.arity)
                .map(bit)
                .filter(|own| own & columns != 0)
            {
                let known = self.scenario.sizes.get(&(predicate.clone(), column));
                size *= known.map_or(1.0, |known| (known / self.values()).min(1.0));
            }
        }
        size.max(1.0)
    }

    fn counted(&self, predicate: &Predicate, columns: Bits) -> Option<f64> {
        let is_listed = |derivation: &DerivingRule| {
            derivation.body.is_empty() && range_size(&derivation.atom, f64::NAN).is_finite()
        };
        let entry = self.catalog.get(predicate);
        let is_trusted = entry.helper.is_none()
            && (self.scenario.trusts_instance || entry.derivations.iter().all(is_listed));
        is_trusted.then(|| self.trials.distinct(predicate, columns))?
    }

    fn guessed(&mut self, predicate: &Predicate, columns: Bits) -> f64 {
        let entry = self.catalog.get(predicate);
        if entry.derivations.is_empty() {
            return if entry.helper.is_some() {
                0.0
            } else {
                self.scenario.shape.input_rows(columns, entry.likely_keys)
            };
        }
        // The output counts a chain's values and runs, and keeps the source if they are many.
        let role = self.catalog.role(predicate);
        if columns == 0 || role == Some(HelperRole::End) {
            return 1.0;
        }
        let most = match role {
            Some(HelperRole::Value) => CHAIN_LENGTH * self.values(),
            _ => f64::MAX,
        };
        let derivations = entry.derivations.iter().take(MAX_DERIVATIONS);
        let sizes: Vec<f64> = derivations
            .map(|derivation| self.derived(derivation, columns))
            .collect();
        // The rules of one predicate overlap.
        let largest = sizes.iter().copied().fold(1.0, f64::max);
        sizes
            .iter()
            .sum::<f64>()
            .min(largest * (sizes.len() as f64).sqrt())
            .clamp(1.0, most)
    }

    fn derived(&mut self, derivation: &DerivingRule, columns: Bits) -> f64 {
        let arguments = derivation.atom.arguments.iter().enumerate();
        let terms: Vec<Term> = arguments
            .filter(|(place, _)| columns & bit(*place) != 0)
            .map(|(_, term)| computed_as(term, &derivation.body).clone())
            .collect();
        let mut join = SizedJoin::new(&derivation.body, self);
        self.values_of(&terms, &mut join)
    }

    fn values_of(&mut self, terms: &[Term], join: &mut SizedJoin) -> f64 {
        let (sums, others): (Vec<Term>, Vec<Term>) = terms
            .iter()
            .cloned()
            .partition(|term| is_sum(term) && term.variables().len() > 1 || is_moving_range(term));
        let size = self.rows(&terms.variables(), join) * range_size(terms, self.values());
        if sums.is_empty() {
            return size;
        }
        // Sums of different values often coincide, and their ranges overlap.
        let mut with_coinciding =
            self.rows(&others.variables(), join) * range_size(&others[..], self.values());
        for sum in sums {
            let alone = sum
                .variables()
                .into_iter()
                .map(|variable| self.rows(&VariableSet::from_iter([variable]), join));
            with_coinciding *= alone.sum::<f64>();
        }
        size.min(with_coinciding)
    }

    fn rows(&mut self, variables: &VariableSet, join: &mut SizedJoin) -> f64 {
        join.rows(join.bits(variables), self).found
    }

    pub fn cost(&mut self, rule: &Rule) -> GroundCost {
        let mut join = SizedJoin::new(&rule.body, self);
        let mut cost = GroundCost {
            steps: join.rows(join.all(), self).tried,
            ..GroundCost::default()
        };
        let open: Vec<Literal> = rule
            .body
            .iter()
            .filter(|literal| self.is_open(literal))
            .cloned()
            .collect();
        let heads = rule.derived_atoms();
        let is_settled = heads
            .iter()
            .all(|head| !self.catalog.get(&head.predicate()).is_open);
        if !open.is_empty() && (heads.is_empty() || !is_settled)
            || rule.head.as_atom().is_none() && !rule.head.is_false()
        {
            cost.rules = self.rows(&(&telling_variables(rule) | &open.globals()), &mut join);
            cost.literals = cost.rules * (open.len() + heads.len()) as f64;
            // To the solver a constraint is one clause. A body of several guesses under a head is a variable, tied to each.
            if open.len() > 1 && !heads.is_empty() {
                cost.literals += cost.rules * open.len() as f64;
            }
        } else if open.is_empty()
            && let Some(fact) = rule.head.as_atom()
        {
            cost.rules = self.values_of(&fact.arguments, &mut join);
            cost.literals = cost.rules;
        }
        for literal in rule
            .body
            .iter()
            .filter(|literal| literal.as_simple().is_none())
        {
            let elements = element_count(literal, self);
            let inputs = literal.conditions().concat().globals();
            cost.steps += self.rows(&inputs, &mut join) * elements;
            if self.is_open(literal) {
                let instances = self.rows(&literal.globals(), &mut join);
                cost += GroundCost::of_sums(instances, instances * elements);
            }
        }
        cost
    }

    /// What the atoms that the rule reads cost anyway. Next to that, a small loss does not matter.
    pub fn cost_of_inputs(&mut self, rule: &Rule) -> GroundCost {
        let atoms = rule.body.iter().flat_map(Atoms::atoms);
        let sizes =
            atoms.map(|(atom, _)| self.distinct(&atom.predicate(), bits(0..atom.arguments.len())));
        let rules = sizes.fold(0.0, f64::max);
        GroundCost {
            rules,
            literals: rules,
            steps: 0.0,
        }
    }
}

/// Such as `T..T+D`.
fn is_moving_range(term: &Term) -> bool {
    term.as_range()
        .is_some_and(|[low, high]| !low.variables().is_disjoint(&high.variables()))
}

/// The moving range that gives a variable its values, or else the term itself.
fn computed_as<'a>(term: &'a Term, body: &'a [Literal]) -> &'a Term {
    let links = body
        .iter()
        .flat_map(Literal::links)
        .flat_map(|link| [link, link.mirrored()]);
    let mut equations = links.filter(|link| link.relation == Relation::Equal && link.left == term);
    equations
        .find(|link| is_moving_range(link.right))
        .map_or(term, |link| link.right)
}

fn is_sum(term: &Term) -> bool {
    matches!(
        term,
        Term::Binary(BinaryOperator::Add | BinaryOperator::Subtract, ..)
    ) && term
        .subterms()
        .iter()
        .all(|inner| inner.subterms().is_empty() || is_sum(inner))
}

/// Those of the head, and those that join. A grounder repeats a ground rule for each of their values.
fn telling_variables(rule: &Rule) -> VariableSet {
    let (mut telling, mut seen) = (rule.head.globals(), VariableSet::default());
    for variable in rule.body.iter().flat_map(Terms::globals) {
        if !seen.insert(variable.clone()) {
            telling.insert(variable);
        }
    }
    telling
}
