//! A construct with elements that cannot be collected on the spot, because their atoms are still being derived.
//!
//! Rules that `split.rs` makes hand over its parts as they turn up. Whenever the component has come to rest,
//! the instances that may hold by now get an atom. Once it is done, those atoms get their rules.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::aggregate::{AggregateTerm, Dependence, GroundAggregate, Side};
use super::database::Database;
use super::goal::Role;
use super::outlook::{Outlook, weight_of};
use super::saturation::Saturation;
use super::tuples::{Literals, Tuple, Tuples, is_certain};
use crate::plain::{AggregateFunction, Relation};
use crate::store::{Lit, Stop, Value};
use crate::text::Span;

pub struct Postponed {
    pub construct: Construct,
    /// The values of the global variables, for each instance that some rule has come to.
    pub asked: u32,
    pub span: Span,
    instances: IndexMap<Tuple, PostponedInstance, FxBuildHasher>,
    changed: IndexSet<usize, FxBuildHasher>,
}

/// The table `answers` has an atom for each instance that may hold: the global variables, then the bounds.
pub enum Construct {
    Aggregate {
        function: AggregateFunction,
        relations: Vec<Relation>,
        answers: u32,
    },
    /// An aggregate that gives a variable its value. That value stands in the place of the bounds.
    Assignment {
        function: AggregateFunction,
        answers: u32,
    },
    Conditional {
        answers: u32,
    },
    /// A head with conditional literals.
    Head,
}

/// One list for each `Role`.
#[derive(Default)]
struct PostponedInstance {
    questions: Tuples,
    elements: Tuples,
    conclusions: Tuples,
    failures: Tuples,
}

impl Postponed {
    pub fn new(construct: Construct, asked: u32, span: Span) -> Postponed {
        Postponed {
            construct,
            asked,
            span,
            instances: IndexMap::default(),
            changed: IndexSet::default(),
        }
    }

    /// `key` are the values of the global variables.
    pub fn add(
        &mut self,
        role: Role,
        key: &[Value],
        tuple: &[Value],
        literals: &[Lit],
        database: &mut Database,
    ) -> Result<(), Stop> {
        let entry = self.instances.entry(Tuple::from_slice(key));
        self.changed.insert(entry.index());
        let instance = entry.or_default();
        let tuples = match role {
            Role::Question => {
                database.derive(self.asked, key, true)?;
                &mut instance.questions
            }
            Role::Element => &mut instance.elements,
            Role::Conclusion => &mut instance.conclusions,
            Role::Failure => &mut instance.failures,
        };
        database.values.meter.add_cells(tuples.add(tuple, literals))
    }

    /// Gives an atom to each instance that has changed and may hold.
    pub fn propose(&mut self, database: &mut Database) -> Result<(), Stop> {
        for number in std::mem::take(&mut self.changed) {
            let (key, instance) = self
                .instances
                .get_index(number)
                .expect("no instance is removed");
            database
                .values
                .meter
                .step(instance.elements.iter().count())?;
            match self.construct {
                Construct::Aggregate {
                    function,
                    ref relations,
                    answers,
                } => {
                    let outlook = instance.outlook(function, database);
                    for (bounds, _) in instance.questions.iter() {
                        if outlook.may_meet(&paired(relations, bounds), &mut database.values)? {
                            database.derive(answers, &[key, bounds].concat(), false)?;
                        }
                    }
                }
                Construct::Assignment { function, answers } => {
                    for value in instance
                        .outlook(function, database)
                        .possible_values(&mut database.values)?
                    {
                        database.derive(answers, &[key, &[value][..]].concat(), false)?;
                    }
                }
                Construct::Conditional { answers } if instance.may_be_implied() => {
                    database.derive(answers, key, false)?;
                }
                Construct::Conditional { .. } | Construct::Head => {}
            }
        }
        Ok(())
    }

    /// Adds the rules. The component has no further atoms.
    pub fn define(&self, saturation: &mut Saturation, database: &mut Database) -> Result<(), Stop> {
        match self.construct {
            Construct::Aggregate {
                function,
                ref relations,
                answers,
            } => self.define_aggregates(function, relations, answers, saturation, database),
            Construct::Assignment { function, answers } => {
                self.define_aggregates(function, &[Relation::Equal], answers, saturation, database)
            }
            Construct::Conditional { answers } => {
                for (atom, key) in answers_of(answers, database) {
                    let implications = self.instances[&key].implications(saturation, database)?;
                    database.add_unless_decided(&[atom], &implications)?;
                }
                Ok(())
            }
            Construct::Head => {
                let mut instances = self.instances.values();
                instances.try_for_each(|instance| instance.add_disjunction(saturation, database))
            }
        }
    }

    fn define_aggregates(
        &self,
        function: AggregateFunction,
        relations: &[Relation],
        answers: u32,
        saturation: &mut Saturation,
        database: &mut Database,
    ) -> Result<(), Stop> {
        let mut convex: IndexMap<Tuple, GroundAggregate, FxBuildHasher> = IndexMap::default();
        for (atom, row) in answers_of(answers, database) {
            let (key, bounds) = row.split_at(row.len() - relations.len());
            let mut aggregate = match convex.swap_remove(key) {
                Some(known) => known,
                None => self.instances[key]
                    .aggregate(function, relations, atom, saturation, database)?,
            };
            let body = aggregate.within(&paired(relations, bounds), database)?;
            database.add_unless_decided(&[atom], &body)?;
            // The terms of any other aggregate are made for one atom.
            if aggregate.is_convex() {
                convex.insert(Tuple::from_slice(key), aggregate);
            }
        }
        Ok(())
    }
}

fn paired(relations: &[Relation], bounds: &[Value]) -> Vec<(Relation, Value)> {
    relations
        .iter()
        .copied()
        .zip(bounds.iter().copied())
        .collect()
}

fn answers_of(table: u32, database: &Database) -> Vec<(Lit, Tuple)> {
    let table = database.table(table);
    let answer = |row| (table.atom(row), Tuple::from_slice(table.rows.row(row)));
    (0..table.rows.count()).map(answer).collect()
}

impl PostponedInstance {
    fn weighted(
        &self,
        function: AggregateFunction,
        database: &Database,
    ) -> Vec<(Value, &[Literals])> {
        let weigh =
            |(tuple, conditions)| Some((weight_of(function, tuple, &database.values)?, conditions));
        self.elements.iter().filter_map(weigh).collect()
    }

    fn outlook(&self, function: AggregateFunction, database: &Database) -> Outlook {
        let weighted = self.weighted(function, database).into_iter();
        Outlook::new(
            function,
            weighted.map(|(weight, conditions)| (weight, is_certain(conditions))),
        )
    }

    fn dependence(
        &self,
        function: AggregateFunction,
        relations: &[Relation],
        database: &Database,
    ) -> Dependence {
        let mut side = None;
        for (weight, conditions) in self.weighted(function, database) {
            if !conditions
                .iter()
                .flatten()
                .any(|&literal| database.is_recursive(literal))
            {
                continue;
            }
            let own = match function {
                AggregateFunction::Times => return Dependence::Mixed,
                AggregateFunction::Min => Side::Below,
                AggregateFunction::Sum if database.values.compare(weight, Value::ZERO).is_lt() => {
                    Side::Below
                }
                AggregateFunction::Count
                | AggregateFunction::Sum
                | AggregateFunction::SumPlus
                | AggregateFunction::Max => Side::Above,
            };
            if *side.get_or_insert(own) != own || relations.contains(&Relation::NotEqual) {
                return Dependence::Mixed;
            }
        }
        Dependence::Towards(side.unwrap_or(Side::Above))
    }

    /// `atom` is the one that the aggregate is going to define.
    fn aggregate(
        &self,
        function: AggregateFunction,
        relations: &[Relation],
        atom: Lit,
        saturation: &mut Saturation,
        database: &mut Database,
    ) -> Result<GroundAggregate, Stop> {
        let dependence = self.dependence(function, relations, database);
        let mut terms = Vec::new();
        for (weight, conditions) in self.weighted(function, database) {
            let holds = database.any(conditions)?;
            let fails = match dependence {
                Dependence::Mixed => saturation.none_of(conditions, atom, database)?,
                Dependence::None | Dependence::Towards(_) => database.negate(holds)?,
            };
            terms.push(AggregateTerm {
                weight,
                holds,
                fails,
            });
        }
        Ok(GroundAggregate::new(function, terms, dependence))
    }

    /// Whether each case whose condition is certain has a conclusion that may hold.
    fn may_be_implied(&self) -> bool {
        let mut certain = self
            .elements
            .iter()
            .filter(|(_, conditions)| is_certain(conditions));
        certain.all(|(case, _)| !self.conclusions.conditions_of(case).is_empty())
    }

    fn implications(
        &self,
        saturation: &mut Saturation,
        database: &mut Database,
    ) -> Result<Vec<Lit>, Stop> {
        let mut implications = Vec::new();
        for (case, conditions) in self.elements.iter() {
            let conclusion = database.any(self.conclusions.conditions_of(case))?;
            implications.push(saturation.implication(conditions, conclusion, database)?);
        }
        Ok(implications)
    }

    fn add_disjunction(
        &self,
        saturation: &mut Saturation,
        database: &mut Database,
    ) -> Result<(), Stop> {
        let mut head = Vec::new();
        for (case, conditions) in self.elements.iter() {
            head.push(self.alternative(case, conditions, saturation, database)?);
        }
        for body in self.questions.conditions_of(&[]) {
            database.add_unless_decided(&head, body)?;
        }
        Ok(())
    }

    /// An atom that is equivalent to `not not condition, (condition -> atoms)`, which is what `atoms : condition` means.
    fn alternative(
        &self,
        case: &[Value],
        conditions: &[Literals],
        saturation: &mut Saturation,
        database: &mut Database,
    ) -> Result<Lit, Stop> {
        let atoms: Vec<Lit> = self
            .conclusions
            .conditions_of(case)
            .iter()
            .flatten()
            .copied()
            .collect();
        let condition = database.any(conditions)?;
        let failure = database.any(self.failures.conditions_of(case))?;
        let tests = [
            database.without_support(condition)?,
            database.negate(failure)?,
        ];
        let is_eligible = database.all(&tests)?;
        match (is_eligible, &atoms[..]) {
            (Lit::FALSE, _) | (Lit::TRUE, []) => return Ok(is_eligible),
            (Lit::TRUE, &[only]) => return Ok(only),
            _ => {}
        }
        let name = database.new_gate()?;
        let conclusion = database.all(&atoms)?;
        let implication = saturation.implication(conditions, conclusion, database)?;
        database.add_unless_decided(&[name], &[is_eligible, implication])?;
        database.add_unless_decided(&[], &[name, !is_eligible])?;
        for atom in atoms {
            database.add_unless_decided(&[atom], &[name, condition])?;
        }
        Ok(name)
    }
}
