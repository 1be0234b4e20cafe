//! Plain search for the values under which a conjunction may hold.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::bindings::{Bindings, State};
use super::instances::{Halt, Instantiator, MatchAttempt};
use super::rules::{Disjunction, NestedBody};
use crate::ground::{Call, CompiledAggregate, Goal, range};
use crate::store::{Expression, Lit, Stop, Value};
use crate::syntax::{Relation, Sign};

/// What a step of this search costs, in steps of the grounder's.
const STEP: usize = 16;

/// Which goal binds variables next. The earlier kinds give fewer values.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Priority {
    AtMostOneValue,
    AtomWithKey,
    AtomWithoutKey,
    Range,
    Aggregate,
}

/// A disjunction whose alternatives are being tried, and what follows each of them.
struct Branching<'g> {
    untried: std::slice::Iter<'g, NestedBody>,
    goals: Vec<&'g Goal>,
    disjunctions: Vec<&'g Disjunction>,
    found: Vec<Bindings>,
}

impl Instantiator {
    /// The values of the conjunction's own variables under which it may hold.
    pub fn instances(
        &mut self,
        conjunction: &NestedBody,
        given: &Bindings,
    ) -> MatchAttempt<IndexSet<Bindings>> {
        let mut own: Vec<usize> = conjunction
            .disjunctions
            .iter()
            .flat_map(|disjunction| disjunction.shared.iter().copied())
            .collect();
        for goal in &conjunction.goals {
            goal.each_slot(&mut |slot| own.push(slot));
        }
        own.extend(
            conjunction
                .implications
                .iter()
                .flat_map(|part| &part.inputs),
        );
        let (goals, disjunctions) = (
            Vec::from_iter(&conjunction.goals),
            Vec::from_iter(&conjunction.disjunctions),
        );
        let found = self.solutions(&goals, &disjunctions, vec![given.clone()])?;
        Ok(found
            .into_iter()
            .map(|bindings| bindings.restricted(given, &own))
            .collect())
    }

    /// Runs whatever can bind a variable, and branches on a disjunction only while it can.
    ///
    /// All of `found` bind the same variables.
    pub fn solutions(
        &mut self,
        goals: &[&Goal],
        disjunctions: &[&Disjunction],
        found: Vec<Bindings>,
    ) -> MatchAttempt<Vec<Bindings>> {
        let cells_each = found.first().map_or(0, Bindings::cells);
        let mut all = Vec::new();
        let mut branchings =
            Vec::from_iter(self.run_until_branching(goals, disjunctions, found, &mut all)?);
        while let Some(branching) = branchings.last_mut() {
            let Some(alternative) = branching.untried.next() else {
                branchings.pop();
                continue;
            };
            let goals: Vec<&Goal> = branching
                .goals
                .iter()
                .copied()
                .chain(&alternative.goals)
                .collect();
            let disjunctions: Vec<&Disjunction> = branching
                .disjunctions
                .iter()
                .copied()
                .chain(&alternative.disjunctions)
                .collect();
            let found = branching.found.clone();
            if let Some(inner) = self.run_until_branching(&goals, &disjunctions, found, &mut all)? {
                branchings.push(inner);
            }
            self.values()
                .meter
                .check_room((all.len() + branchings.len()) * cells_each)?;
        }
        Ok(all)
    }

    /// Runs the goals, and returns the first disjunction that can bind more. If none can, `found` joins `solutions`.
    fn run_until_branching<'g>(
        &mut self,
        goals: &[&'g Goal],
        disjunctions: &[&'g Disjunction],
        mut found: Vec<Bindings>,
        solutions: &mut Vec<Bindings>,
    ) -> MatchAttempt<Option<Branching<'g>>> {
        self.values()
            .meter
            .step(STEP + goals.len() + disjunctions.len())?;
        let waiting = self.run_goals(goals, &mut found)?;
        let Some(sample) = found.first() else {
            return Ok(None);
        };
        let can_bind = |group: &&Disjunction| {
            group
                .shared
                .iter()
                .any(|&slot| sample.states[slot] == State::Free)
        };
        if let Some(next) = disjunctions.iter().position(can_bind) {
            return Ok(Some(Branching {
                untried: disjunctions[next].alternatives.iter(),
                goals: waiting,
                disjunctions: disjunctions[next + 1..].to_vec(),
                found,
            }));
        }
        if !self.on_demand.is_empty() && !waiting.is_empty() {
            return Err(Halt::Refusal(
                "a query that depends on infinitely many atoms",
            ));
        }
        solutions.append(&mut found);
        Ok(None)
    }

    /// Extends and filters `found` by the goals, and returns those that still wait for a variable.
    fn run_goals<'g>(
        &mut self,
        goals: &[&'g Goal],
        found: &mut Vec<Bindings>,
    ) -> MatchAttempt<Vec<&'g Goal>> {
        let mut waiting: Vec<Option<&Goal>> = goals.iter().copied().map(Some).collect();
        // A goal is looked at again only when one of its variables gets a value.
        let mut by_slot: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for (index, goal) in goals.iter().enumerate() {
            goal.each_slot(&mut |slot| by_slot.entry(slot).or_default().push(index));
        }
        let mut touched: BTreeSet<usize> = (0..goals.len()).collect();
        let mut ready = BTreeSet::new();
        while let Some(sample) = found.first() {
            if let Some(index) = touched.pop_first() {
                match waiting[index] {
                    Some(goal) if sample.has(State::Free, goal) => {
                        if let Some(priority) = self.priority(goal, sample) {
                            ready.insert((priority, index));
                        }
                    }
                    Some(goal) => {
                        *found = self.passing(goal, std::mem::take(found))?;
                        waiting[index] = None;
                    }
                    None => {}
                }
                continue;
            }
            let Some((_, index)) = ready.pop_first() else {
                break;
            };
            if let Some(goal) = waiting[index].take_if(|goal| self.priority(goal, sample).is_some())
            {
                let before = sample.states.clone();
                *found = self.extended(goal, found)?;
                let is_new = |slot: usize| {
                    found
                        .first()
                        .is_some_and(|after| after.states[slot] != before[slot])
                };
                goal.each_slot(&mut |slot| {
                    if is_new(slot)
                        && let Some(readers) = by_slot.remove(&slot)
                    {
                        touched.extend(readers);
                    }
                });
            }
        }
        Ok(waiting.into_iter().flatten().collect())
    }

    /// Drops the bindings under which a goal without free variables is false.
    fn passing(&mut self, goal: &Goal, found: Vec<Bindings>) -> MatchAttempt<Vec<Bindings>> {
        let is_decided = !matches!(goal, Goal::Aggregate(_))
            && !matches!(goal, Goal::Atom(call, _) if self.on_demand.contains(&call.table));
        self.values().meter.step(found.len())?;
        let mut passing = Vec::new();
        for bindings in found {
            let fails = bindings.has(State::Unused, goal)
                || is_decided && self.literal(goal, &bindings)? == Lit::FALSE;
            if !fails {
                passing.push(bindings);
            }
        }
        Ok(passing)
    }

    fn extended(&mut self, goal: &Goal, found: &[Bindings]) -> MatchAttempt<Vec<Bindings>> {
        let mut extended = Vec::new();
        for bindings in found {
            extended.extend(self.extensions(goal, bindings)?);
            self.values().meter.step(STEP)?;
            self.values()
                .meter
                .check_room(extended.len() * bindings.cells())?;
        }
        Ok(extended)
    }

    /// `None` if the goal cannot bind anything yet.
    fn priority(&self, goal: &Goal, bindings: &Bindings) -> Option<Priority> {
        match goal {
            _ if bindings.has(State::Unused, goal) => Some(Priority::AtMostOneValue),
            Goal::Compare(left, Relation::Equal, right) => (bindings.knows(left)
                && bindings.can_match(right)
                || bindings.knows(right) && bindings.can_match(left))
            .then_some(Priority::AtMostOneValue),
            Goal::Atom(call, Sign::Positive) if !self.on_demand.contains(&call.table) => Some(
                if call
                    .arguments
                    .iter()
                    .any(|argument| bindings.knows(argument))
                {
                    Priority::AtomWithKey
                } else {
                    Priority::AtomWithoutKey
                },
            ),
            Goal::Range(_, ends) => ends
                .iter()
                .all(|end| bindings.knows(end))
                .then_some(Priority::Range),
            Goal::Aggregate(aggregate)
                if aggregate
                    .inputs
                    .iter()
                    .all(|&slot| bindings.states[slot] == State::Bound) =>
            {
                (!assigned(aggregate, bindings).is_empty()).then_some(Priority::Aggregate)
            }
            _ => None,
        }
    }

    fn extensions(&mut self, goal: &Goal, bindings: &Bindings) -> MatchAttempt<Vec<Bindings>> {
        let (patterns, targets) = match goal {
            _ if bindings.has(State::Unused, goal) => return Ok(Vec::new()),
            Goal::Atom(call, _) => {
                return Ok(self
                    .rows(call, bindings)?
                    .into_iter()
                    .map(|(_, extended)| extended)
                    .collect());
            }
            Goal::Compare(left, _, right) => {
                let (pattern, value) = if bindings.knows(left) {
                    (right, left)
                } else {
                    (left, right)
                };
                (
                    vec![pattern.clone()],
                    Stop::unless_undefined(value.evaluate(&bindings.values, self.values()))?
                        .into_iter()
                        .collect(),
                )
            }
            Goal::Range(pattern, ends) => (vec![pattern.clone()], self.numbers(ends, bindings)?),
            Goal::Aggregate(aggregate) => {
                let tuples = self.tuples(aggregate, bindings)?;
                let values = self
                    .builder()
                    .possible_values(aggregate.function, &tuples)?;
                (assigned(aggregate, bindings), values)
            }
            _ => return Ok(Vec::new()),
        };
        let extend = |target| {
            bindings
                .matching(&patterns, &vec![target; patterns.len()], self.values())
                .transpose()
        };
        Ok(targets
            .into_iter()
            .filter_map(extend)
            .collect::<Result<_, _>>()?)
    }

    fn numbers(&mut self, ends: &[Expression; 2], bindings: &Bindings) -> Result<Vec<Value>, Stop> {
        let numbers = Stop::unless_undefined(range(ends, &bindings.values, self.values()))?
            .into_iter()
            .flatten();
        self.values()
            .meter
            .check_room(numbers.clone().count() * bindings.cells())?;
        numbers
            .map(|number| self.values().integer(number.into()))
            .collect()
    }

    /// The atoms that match the call, each with the bindings that it gives.
    pub fn rows(&mut self, call: &Call, bindings: &Bindings) -> MatchAttempt<Vec<(Lit, Bindings)>> {
        let columns: Vec<usize> = (0..call.arguments.len())
            .filter(|&column| bindings.knows(&call.arguments[column]))
            .collect();
        let key = columns
            .iter()
            .map(|&column| call.arguments[column].evaluate(&bindings.values, self.values()))
            .collect::<Result<Vec<_>, _>>()?;
        let mut found = Vec::new();
        for row in self
            .database
            .table_mut(call.table)
            .rows
            .matching(&columns, &key)
        {
            let targets = self.database.table(call.table).rows.row(row).to_vec();
            self.values().meter.step(STEP)?;
            if let Some(extended) = bindings.matching(&call.arguments, &targets, self.values())? {
                found.push((self.atom(call.table, row), extended));
            }
        }
        Ok(found)
    }
}

/// The bounds that the aggregate's value can be assigned to.
fn assigned(aggregate: &CompiledAggregate, bindings: &Bindings) -> Vec<Expression> {
    let mut open = Vec::new();
    for (relation, bound) in &aggregate.bounds {
        let is_equated = *relation == Relation::Equal && aggregate.sign == Sign::Positive;
        if is_equated && !bindings.knows(bound) && bindings.can_match(bound) {
            open.push(bound.clone());
        }
    }
    open
}
