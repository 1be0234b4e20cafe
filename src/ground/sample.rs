//! A grounding of some instance, on top of which rules can be tried out. All of it is held to a budget.

use rustc_hash::FxHashSet;

use super::database::Database;
use super::effort::GroundCost;
use super::grounder::{Simplify, ground_module};
use super::unused::{Unused, project_unused};
use crate::analysis::Dependencies;
use crate::plain::{Atoms, Predicate, Program, Rule};
use crate::store::{GroundProgram, Limits, Meter, Value};

/// The limit on atoms for one component. With it come about four million steps, or a fifth of a second.
const ATOMS_PER_COMPONENT: usize = 500_000;
/// The same for all components and trials together.
const ATOMS_IN_ALL: usize = 10 * ATOMS_PER_COMPONENT;

/// What grounding some rules has cost.
#[derive(Clone, Copy, Default)]
pub struct Count {
    pub cost: GroundCost,
    /// Otherwise they ran into a limit, and cost more.
    pub is_complete: bool,
}

pub struct Sample {
    database: Database,
    /// Those whose grounding ran into a limit, and all that depend on them.
    unknown: FxHashSet<Predicate>,
    budget: usize,
}

impl Sample {
    /// The program's facts, and `rules` in place of its rules.
    pub fn new(program: &Program, rules: Vec<Rule>) -> Option<Sample> {
        let database = Database::with_facts(program, true, &Limits::default()).ok()?;
        let mut sample = Sample {
            database,
            unknown: FxHashSet::default(),
            budget: ATOMS_IN_ALL,
        };
        sample.extend(rules);
        Some(sample)
    }

    /// Grounds the rules, but for those whose predicates are complete.
    pub fn extend(&mut self, rules: Vec<Rule>) -> Count {
        let rules = project_unused(rules, Unused::Anonymous);
        let mut total = Count {
            cost: GroundCost::default(),
            is_complete: true,
        };
        for module in Dependencies::of(&rules).modules() {
            let is_complete = |predicate: &&Predicate| {
                self.database
                    .tables
                    .get(*predicate)
                    .is_some_and(|table| table.is_complete)
            };
            if !module.predicates.is_empty() && module.predicates.iter().all(is_complete) {
                continue;
            }
            let own: Vec<&Rule> = module.rules.iter().map(|&rule| &rules[rule]).collect();
            let count = self.ground(&module.predicates, &own);
            total.cost += count.cost;
            if !count.is_complete {
                total.is_complete = false;
                let derived = own.iter().flat_map(|rule| rule.derived_atoms());
                self.unknown.extend(derived.map(|atom| atom.predicate()));
                self.unknown.extend(module.predicates.into_iter().cloned());
            }
        }
        total
    }

    fn ground(&mut self, predicates: &[&Predicate], rules: &[&Rule]) -> Count {
        let read = rules
            .iter()
            .flat_map(|rule| rule.atoms())
            .map(|(atom, _)| atom.predicate());
        if self.budget == 0
            || read
                .chain(predicates.iter().copied().cloned())
                .any(|predicate| self.unknown.contains(&predicate))
        {
            return Count::default();
        }
        let database = &mut self.database;
        database.values.meter = Meter::new(&Limits::default().for_trial(ATOMS_PER_COMPONENT));
        database.unstored_rules = 0;
        let grounded = ground_module(predicates, rules, &mut Simplify::ByFacts, database);
        self.budget = self.budget.saturating_sub(database.values.meter.effort());
        let program = std::mem::replace(
            &mut database.program,
            GroundProgram::over(database.truth.len()),
        );
        let facts = database.unstored_rules as f64;
        let mut cost = GroundCost {
            rules: facts,
            literals: facts,
            steps: database.values.meter.work() as f64,
        };
        for (_, rule) in program.rules() {
            let literals = (rule.head.len() + rule.body.len()) as f64;
            cost += match rule.as_sum() {
                Some(_) => GroundCost::of_sums(1.0, literals),
                None => GroundCost {
                    rules: 1.0,
                    literals,
                    steps: 0.0,
                },
            };
        }
        Count {
            cost,
            is_complete: grounded.is_ok(),
        }
    }

    /// Like `extend`, but forgets the rules once `look` has seen the result.
    pub fn try_out<T>(&mut self, rules: Vec<Rule>, look: impl FnOnce(Count, &Sample) -> T) -> T {
        let (table_count, atom_count, unknown) = (
            self.database.tables.len(),
            self.database.truth.len(),
            self.unknown.clone(),
        );
        let count = self.extend(rules);
        let result = look(count, self);
        self.unknown = unknown;
        self.database.forget_since(table_count, atom_count);
        result
    }

    pub fn distinct(&self, predicate: &Predicate, columns: &[usize]) -> Option<usize> {
        let rows = &self
            .database
            .tables
            .get(predicate)
            .filter(|_| !self.unknown.contains(predicate))?
            .rows;
        if columns.is_empty() || columns.len() == predicate.arity {
            return Some(
                rows.count()
                    .min(if columns.is_empty() { 1 } else { u32::MAX }) as usize,
            );
        }
        let project = |row| {
            columns
                .iter()
                .map(|&column| rows.row(row)[column])
                .collect()
        };
        Some(
            (0..rows.count())
                .map(project)
                .collect::<FxHashSet<smallvec::SmallVec<[Value; 4]>>>()
                .len(),
        )
    }
}
