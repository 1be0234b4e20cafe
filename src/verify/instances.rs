//! Turns a nested rule into its ground instances, as they stand.

use rustc_hash::{FxHashMap, FxHashSet};

use super::aggregates::TupleSet;
use super::bindings::{Bindings, State};
use super::builder::Builder;
use super::circuit::{Circuit, Node};
use super::directives::{Directives, ExternalValue};
use super::rules::{HeadPart, Implication, NestedBody, SourceHead, SourceRule};
use crate::ground::{Call, CompiledAggregate, Database, Goal};
use crate::store::{Expression, Lit, Stop, Value, Values};
use crate::syntax::Sign;

/// What things cost beyond their parts, in the meter's cells.
const ATOM_CELLS: usize = 16;
const RULE_CELLS: usize = 2;

/// What a run through the instances of a rule is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    FindAtoms,
    /// The instances also go into the circuit.
    RecordRules,
}

pub enum Halt {
    Stop(Stop),
    Refusal(&'static str),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stop(stop)
    }
}

pub type MatchAttempt<T> = Result<T, Halt>;

pub struct Instantiator {
    /// Its rows are the atoms that may be true.
    pub database: Database,
    pub circuit: Circuit,
    pub directives: Directives,
    /// Stands for a literal that cannot be decided yet.
    unknown: Lit,
    /// By table and row. A row that is missing here is a fact.
    atoms: FxHashMap<(u32, u32), Lit>,
    /// Tables whose atoms exist because the query depends on them, and those atoms in the order met.
    pub on_demand: FxHashSet<u32>,
    pub mentioned: Vec<(u32, Vec<Value>)>,
    /// The table and row of each atom that has become possible, or certain.
    pub changed: Vec<(u32, u32)>,
}

impl Instantiator {
    pub fn new(database: Database) -> Self {
        let mut circuit = Circuit::new();
        let unknown = circuit.add_node(Node::Atom);
        Instantiator {
            database,
            circuit,
            directives: Directives::default(),
            unknown,
            atoms: FxHashMap::default(),
            on_demand: FxHashSet::default(),
            mentioned: Vec::new(),
            changed: Vec::new(),
        }
    }

    pub fn values(&mut self) -> &mut Values {
        &mut self.database.values
    }

    pub fn builder(&mut self) -> Builder<'_> {
        Builder {
            circuit: &mut self.circuit,
            values: &mut self.database.values,
        }
    }

    fn any<C: AsRef<[Lit]>>(
        &mut self,
        conjunctions: impl IntoIterator<Item = C>,
    ) -> Result<Lit, Stop> {
        self.builder().any(conjunctions)
    }

    pub fn atom(&self, table: u32, row: u32) -> Lit {
        self.atoms.get(&(table, row)).copied().unwrap_or(Lit::TRUE)
    }

    /// Derives the heads of the instances that extend `given`.
    pub fn rule(
        &mut self,
        rule: &SourceRule,
        given: &Bindings,
        purpose: Purpose,
    ) -> MatchAttempt<()> {
        for bindings in self.instances(&rule.body, given)? {
            let known = self.mentioned.len();
            let body = self.conjunction(&rule.body, &bindings)?;
            if body == Lit::FALSE {
                self.mentioned.truncate(known);
                continue;
            }
            self.values().meter.add_cells(RULE_CELLS)?;
            self.conclude(rule, body, &bindings, purpose)?;
        }
        Ok(())
    }

    fn conclude(
        &mut self,
        rule: &SourceRule,
        body: Lit,
        bindings: &Bindings,
        purpose: Purpose,
    ) -> MatchAttempt<()> {
        let is_recorded = purpose == Purpose::RecordRules;
        match &rule.head {
            SourceHead::Formula(formula) => {
                let head = self.head(formula, bindings, body == Lit::TRUE && !is_recorded)?;
                if is_recorded && head != Lit::TRUE {
                    self.circuit.rules.push((head, body));
                }
            }
            SourceHead::External(call, value) => {
                if let Some(value) = self.defined(std::slice::from_ref(value), bindings)?
                    && let Some(value) = ExternalValue::named(&self.values().text(value[0]))
                {
                    let atom = self.derive(call, bindings, false)?;
                    if is_recorded && atom != Lit::TRUE {
                        self.directives
                            .externals
                            .entry(atom)
                            .or_default()
                            .insert(rule.span, value);
                    }
                }
            }
            SourceHead::Cost(tuple) => {
                if let Some(tuple) = self.defined(tuple, bindings)? {
                    self.directives
                        .costs
                        .entry(tuple)
                        .or_default()
                        .push(vec![body]);
                }
            }
            SourceHead::Edge(ends) => {
                if let Some(ends) = self.defined(ends, bindings)? {
                    self.directives.edges.push(([ends[0], ends[1]], body));
                }
            }
        }
        Ok(())
    }

    fn head(
        &mut self,
        part: &HeadPart,
        bindings: &Bindings,
        is_certain: bool,
    ) -> MatchAttempt<Lit> {
        Ok(match part {
            HeadPart::Choice(call) => {
                let atom = self.derive(call, bindings, false)?;
                self.any([[atom], [!atom]])?
            }
            HeadPart::Atom(call, equations) => {
                let instances = self.instances(equations, bindings)?;
                let mut atoms = Vec::new();
                for bindings in instances {
                    atoms.push(self.derive(call, &bindings, is_certain)?);
                }
                self.any([atoms])?
            }
            HeadPart::And(parts) => {
                let parts = parts
                    .iter()
                    .map(|part| self.head(part, bindings, is_certain))
                    .collect::<MatchAttempt<Vec<_>>>()?;
                self.any([parts])?
            }
            HeadPart::Or(parts) => {
                let parts = parts
                    .iter()
                    .map(|part| Ok([self.head(part, bindings, false)?]))
                    .collect::<MatchAttempt<Vec<_>>>()?;
                self.any(parts)?
            }
            HeadPart::Unless(opposite) => {
                let broken = self.some_instance(std::slice::from_ref(opposite), bindings)?;
                self.builder().not(broken)?
            }
            HeadPart::Conditional(conclusion, condition) => {
                self.refuse_on_demand(&condition.goals)?;
                let mut alternatives = Vec::new();
                for (case, holds) in self.cases(condition, bindings)? {
                    let conclusion = self.head(conclusion, &case, false)?;
                    let mut builder = self.builder();
                    alternatives
                        .push([builder.not_not(holds)?, builder.implies(holds, conclusion)?]);
                }
                self.any(alternatives)?
            }
        })
    }

    fn derive(&mut self, call: &Call, bindings: &Bindings, is_fact: bool) -> MatchAttempt<Lit> {
        if !call
            .arguments
            .iter()
            .all(|argument| bindings.knows(argument))
        {
            return Err(Halt::Refusal(
                "a query that depends on infinitely many atoms",
            ));
        }
        let arguments = self.evaluate(&call.arguments, bindings)?;
        let (row, is_new) = self.database.table_mut(call.table).rows.insert(&arguments);
        if is_new {
            self.values().meter.add_atom(ATOM_CELLS + arguments.len())?;
            self.atoms
                .insert((call.table, row), self.circuit.add_node(Node::Atom));
        }
        let mut has_changed = is_new;
        if is_fact && let Some(atom) = self.atoms.remove(&(call.table, row)) {
            self.circuit.rules.push((atom, Lit::TRUE));
            has_changed = true;
        }
        if has_changed {
            self.changed.push((call.table, row));
        }
        if self.on_demand.contains(&call.table) {
            self.mentioned.push((call.table, arguments));
        }
        Ok(self.atom(call.table, row))
    }

    fn evaluate(
        &mut self,
        expressions: &[Expression],
        bindings: &Bindings,
    ) -> Result<Vec<Value>, Stop> {
        expressions
            .iter()
            .map(|expression| expression.evaluate(&bindings.values, self.values()))
            .collect()
    }

    fn defined(
        &mut self,
        expressions: &[Expression],
        bindings: &Bindings,
    ) -> Result<Option<Vec<Value>>, Stop> {
        Stop::unless_undefined(self.evaluate(expressions, bindings))
    }

    /// The instances of a condition that may hold, each with its formula.
    fn cases(
        &mut self,
        condition: &NestedBody,
        bindings: &Bindings,
    ) -> MatchAttempt<Vec<(Bindings, Lit)>> {
        let mut cases = Vec::new();
        for case in self.instances(condition, bindings)? {
            let holds = self.conjunction(condition, &case)?;
            if holds != Lit::FALSE {
                cases.push((case, holds));
            }
        }
        Ok(cases)
    }

    fn some_instance(
        &mut self,
        alternatives: &[NestedBody],
        bindings: &Bindings,
    ) -> MatchAttempt<Lit> {
        let mut instances = Vec::new();
        for alternative in alternatives {
            instances.extend(
                self.cases(alternative, bindings)?
                    .into_iter()
                    .map(|case| [case.1]),
            );
        }
        Ok(self.any(instances)?)
    }

    fn implication(&mut self, implication: &Implication, bindings: &Bindings) -> MatchAttempt<Lit> {
        let Implication {
            condition,
            conclusions,
            inputs,
        } = implication;
        if inputs
            .iter()
            .any(|&slot| bindings.states[slot] == State::Unused)
        {
            return Ok(Lit::FALSE);
        }
        let goals = || {
            conclusions
                .iter()
                .chain([condition])
                .flat_map(|part| &part.goals)
        };
        self.refuse_on_demand(goals())?;
        let mut parts = Vec::new();
        for (case, holds) in self.cases(condition, bindings)? {
            let conclusion = self.some_instance(conclusions, &case)?;
            parts.push(self.builder().implies(holds, conclusion)?);
        }
        let all = self.any([parts])?;
        Ok(self.so_far(all, goals()))
    }

    /// While the goals can get further instances, a formula over them is not certain to hold.
    fn so_far<'g>(&self, formula: Lit, goals: impl IntoIterator<Item = &'g Goal>) -> Lit {
        let is_growing = |goal: &Goal| matches!(goal, Goal::Atom(call, _) if !self.database.table(call.table).is_complete);
        if formula != Lit::FALSE && goals.into_iter().any(is_growing) {
            self.unknown
        } else {
            formula
        }
    }

    fn refuse_on_demand<'g>(&self, goals: impl IntoIterator<Item = &'g Goal>) -> MatchAttempt<()> {
        let is_on_demand = |goal: &Goal| matches!(goal, Goal::Atom(call, _) if self.on_demand.contains(&call.table));
        if goals.into_iter().any(is_on_demand) {
            return Err(Halt::Refusal(
                "an aggregate or a condition in a source that does not ground",
            ));
        }
        Ok(())
    }

    fn conjunction(&mut self, conjunction: &NestedBody, bindings: &Bindings) -> MatchAttempt<Lit> {
        let mut parts = conjunction
            .goals
            .iter()
            .map(|goal| self.literal(goal, bindings))
            .collect::<MatchAttempt<Vec<_>>>()?;
        for disjunction in &conjunction.disjunctions {
            parts.push(self.some_instance(&disjunction.alternatives, bindings)?);
        }
        for implication in &conjunction.implications {
            parts.push(self.implication(implication, bindings)?);
        }
        Ok(self.any([parts])?)
    }

    pub fn literal(&mut self, goal: &Goal, bindings: &Bindings) -> MatchAttempt<Lit> {
        Ok(match goal {
            _ if bindings.has(State::Unused, goal) => Lit::FALSE,
            Goal::Atom(call, sign) => {
                let atom = if self.on_demand.contains(&call.table) {
                    self.derive(call, bindings, false)?
                } else {
                    let matches: Vec<[Lit; 1]> = self
                        .rows(call, bindings)?
                        .into_iter()
                        .map(|(atom, _)| [atom])
                        .collect();
                    self.any(matches)?
                };
                match sign {
                    Sign::Positive => atom,
                    _ if atom != Lit::TRUE && !self.database.table(call.table).is_complete => {
                        self.unknown
                    }
                    Sign::Not => self.builder().not(atom)?,
                    Sign::NotNot => self.builder().not_not(atom)?,
                }
            }
            Goal::Aggregate(aggregate) => {
                let bounds = aggregate.bounds.iter().map(|(relation, bound)| {
                    Ok((*relation, bound.evaluate(&bindings.values, self.values())?))
                });
                let Some(bounds) =
                    Stop::unless_undefined(bounds.collect::<Result<Vec<_>, Stop>>())?
                else {
                    return Ok(Lit::FALSE);
                };
                let tuples = self.tuples(aggregate, bindings)?;
                let holds = self
                    .builder()
                    .aggregate(aggregate.function, &tuples, &bounds)?;
                let goals = || {
                    aggregate
                        .elements
                        .iter()
                        .flat_map(|element| &element.1)
                        .map(|goal| &goal.0)
                };
                match aggregate.sign {
                    Sign::Positive => self.so_far(holds, goals()),
                    _ if self.so_far(Lit::TRUE, goals()) == self.unknown => self.unknown,
                    Sign::Not => self.builder().not(holds)?,
                    Sign::NotNot => self.builder().not_not(holds)?,
                }
            }
            _ => Lit::TRUE.signed(goal.holds(&bindings.values, self.values())?),
        })
    }

    pub fn tuples(
        &mut self,
        aggregate: &CompiledAggregate,
        bindings: &Bindings,
    ) -> MatchAttempt<TupleSet> {
        let mut tuples = TupleSet::new();
        for (tuple, goals) in &aggregate.elements {
            let goals: Vec<&Goal> = goals.iter().map(|goal| &goal.0).collect();
            self.refuse_on_demand(goals.iter().copied())?;
            for extended in self.solutions(&goals, &[], vec![bindings.clone()])? {
                let condition = goals
                    .iter()
                    .map(|goal| self.literal(goal, &extended))
                    .collect::<MatchAttempt<_>>()?;
                if let Some(tuple) = self.defined(tuple, &extended)? {
                    tuples.entry(tuple).or_default().push(condition);
                }
            }
        }
        Ok(tuples)
    }
}
