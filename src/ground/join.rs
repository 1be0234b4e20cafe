//! Runs a plan: finds each instance of a body and adds its ground rule.
//!
//! The search backtracks over a stack of choice points, so a body may be as long as it likes.

mod overflow;

use std::ops::{Range, RangeInclusive};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::overflow::is_rejected;
use super::aggregate::GroundAggregate;
use super::database::Database;
use super::goal::{Call, CompiledAggregate, CompiledRule, Conclusion, Goal, Part, range};
use super::lookahead::Lookahead;
use super::plan::{Access, End, JoinPlan, Match, Step, Window};
use super::postponed::Postponed;
use super::tuples::{Tuple, Tuples};
use crate::plain::{Relation, Sign};
use crate::store::{Expression, Lit, Pattern, Stop, Value};

pub struct Join<'d> {
    pub database: &'d mut Database,
    pub postponed: Vec<Postponed>,
    slots: Vec<Value>,
    /// The undecided literals of the instance so far.
    body: Vec<Lit>,
    arguments: Vec<Value>,
    /// The tuples of the aggregate that is being collected, and their size in the meter's cells.
    collected: Tuples,
    collected_cells: usize,
    aggregates: FxHashMap<AggregateKey, GroundAggregate>,
}

/// The address of an aggregate and the values of its inputs.
type AggregateKey = (usize, Tuple);

/// A step that can succeed in several ways.
struct ChoicePoint<'p> {
    step: usize,
    /// The length of the body before the step.
    body_length: usize,
    untried: Candidates<'p>,
}

enum Candidates<'p> {
    Rows {
        atom: &'p Match<'p>,
        rows: Range<u32>,
        lookahead: Option<Box<Lookahead>>,
    },
    /// The rows before `end` that have the same key as `next`, newest first.
    RowsWithKey {
        atom: &'p Match<'p>,
        index: usize,
        next: Option<u32>,
        end: u32,
    },
    Numbers(&'p Pattern, RangeInclusive<i32>),
    Values(&'p Pattern, std::vec::IntoIter<Value>),
}

/// What comes of starting a step.
enum Started<'p> {
    /// It has one result at most, and this says whether it has one.
    Decided(bool),
    Branches(Candidates<'p>),
}

impl<'d> Join<'d> {
    pub fn new(database: &'d mut Database, postponed: Vec<Postponed>) -> Self {
        Join {
            database,
            postponed,
            slots: Vec::new(),
            body: Vec::new(),
            arguments: Vec::new(),
            collected: Tuples::default(),
            collected_cells: 0,
            aggregates: FxHashMap::default(),
        }
    }

    pub fn run(&mut self, rule: &CompiledRule, plan: &JoinPlan) -> Result<(), Stop> {
        self.slots.resize(rule.slot_count, Value::ZERO);
        self.search(plan)
    }

    /// Hands each instance to the plan's end. The body is empty before and after.
    fn search(&mut self, plan: &JoinPlan) -> Result<(), Stop> {
        let mut choices = Vec::new();
        let mut next_step = Some(0);
        while let Some(step) = next_step {
            if self.advance(plan, step, &mut choices)? {
                self.finish(&plan.end)?;
                // Other values from here on would only repeat this result.
                while choices
                    .last()
                    .is_some_and(|choice| choice.step >= plan.first_existential)
                {
                    choices.pop();
                }
            }
            next_step = self.next_candidate(&mut choices)?;
        }
        self.body.clear();
        Ok(())
    }

    /// Runs the steps from `first` on, until one fails or opens a choice point. Says whether it got to the end.
    #[inline]
    fn advance<'p>(
        &mut self,
        plan: &'p JoinPlan,
        first: usize,
        choices: &mut Vec<ChoicePoint<'p>>,
    ) -> Result<bool, Stop> {
        for step in first..plan.steps.len() {
            let started = match self.start(plan, step) {
                Err(Stop::Overflow) if is_rejected(plan, step, &self.slots, self.database) => {
                    return Ok(false);
                }
                started => started?,
            };
            match started {
                Started::Decided(true) => {}
                Started::Decided(false) => return Ok(false),
                Started::Branches(untried) => {
                    choices.push(ChoicePoint {
                        step,
                        body_length: self.body.len(),
                        untried,
                    });
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Takes the next match of the latest choice point that has one. Returns the step to go on with.
    #[inline]
    fn next_candidate(&mut self, choices: &mut Vec<ChoicePoint>) -> Result<Option<usize>, Stop> {
        while let Some(choice) = choices.last_mut() {
            self.body.truncate(choice.body_length);
            if self.take_match(&mut choice.untried)? {
                return Ok(Some(choice.step + 1));
            }
            choices.pop();
        }
        Ok(None)
    }

    /// Uses up candidates until one matches, and says whether one did.
    #[inline]
    fn take_match(&mut self, candidates: &mut Candidates) -> Result<bool, Stop> {
        match candidates {
            Candidates::Rows {
                atom,
                rows,
                lookahead,
            } => {
                while let Some(row) = rows.next() {
                    if let Some(lookahead) = lookahead {
                        lookahead.prefetch(row..rows.end, self.database);
                    }
                    if self.match_row(atom, row)? {
                        return Ok(true);
                    }
                }
            }
            Candidates::RowsWithKey {
                atom,
                index,
                next,
                end,
            } => {
                while let Some(row) = *next {
                    *next = self.database.table(atom.table).rows.older(*index, row);
                    if row < *end && self.match_row(atom, row)? {
                        return Ok(true);
                    }
                }
            }
            Candidates::Numbers(pattern, numbers) => {
                let values = &mut self.database.values;
                for number in numbers {
                    values.meter.unbounded_steps(1)?;
                    if pattern.matches(values.integer(number.into())?, &mut self.slots, values)? {
                        return Ok(true);
                    }
                }
            }
            Candidates::Values(pattern, untried) => {
                let values = &mut self.database.values;
                for value in untried {
                    values.meter.step(1)?;
                    if pattern.matches(value, &mut self.slots, values)? {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }

    #[inline]
    fn start<'p>(&mut self, plan: &'p JoinPlan, step: usize) -> Result<Started<'p>, Stop> {
        let values = &mut self.database.values;
        Ok(match &plan.steps[step] {
            Step::Match(atom) => self.start_match(atom, plan, step)?,
            Step::Test(Goal::Atom(call, sign)) => Started::Decided(self.negate(call, *sign)?),
            Step::Test(goal) => Started::Decided(goal.holds(&self.slots, values)?),
            Step::Assign(pattern, expression) => {
                match Stop::unless_undefined(expression.evaluate(&self.slots, values))? {
                    Some(value) => {
                        Started::Decided(pattern.matches(value, &mut self.slots, values)?)
                    }
                    None => Started::Decided(false),
                }
            }
            Step::Count(pattern, ends) => {
                match Stop::unless_undefined(range(ends, &self.slots, values))? {
                    Some(numbers) => Started::Branches(Candidates::Numbers(pattern, numbers)),
                    None => Started::Decided(false),
                }
            }
            Step::Aggregate(aggregate, elements, Some(pattern)) => {
                let possible = self.possible_values(aggregate, elements)?;
                Started::Branches(Candidates::Values(pattern, possible.into_iter()))
            }
            Step::Aggregate(aggregate, elements, None) => {
                Started::Decided(self.require_aggregate(aggregate, elements)?)
            }
        })
    }

    #[inline]
    fn start_match<'p>(
        &mut self,
        atom: &'p Match,
        plan: &JoinPlan,
        step: usize,
    ) -> Result<Started<'p>, Stop> {
        if !self.evaluate(atom.key.iter().copied())? {
            return Ok(Started::Decided(false));
        }
        let table = self.database.table_mut(atom.table);
        let rows = match atom.window {
            Window::Old => 0..table.old_end,
            Window::New => table.old_end..table.new_end,
            Window::All => 0..table.new_end,
        };
        Ok(match atom.access {
            Access::Scan => {
                let lookahead = match plan.end {
                    End::Rule(rule) if step == 0 => Lookahead::new(atom, rows.len(), rule),
                    End::Rule(_) | End::Element(_) => None,
                };
                Started::Branches(Candidates::Rows {
                    atom,
                    rows,
                    lookahead: lookahead.map(Box::new),
                })
            }
            Access::Row => Started::Decided(match table.rows.find(&self.arguments) {
                Some(row) => rows.contains(&row) && self.match_row(atom, row)?,
                None => false,
            }),
            Access::Index(index) => Started::Branches(Candidates::RowsWithKey {
                atom,
                index,
                next: table.rows.newest(index, &self.arguments, rows.end),
                end: rows.end,
            }),
        })
    }

    /// Fills `arguments`, and says whether they are all defined.
    #[inline]
    fn evaluate<'e>(
        &mut self,
        expressions: impl IntoIterator<Item = &'e Expression>,
    ) -> Result<bool, Stop> {
        self.arguments.clear();
        for expression in expressions {
            let value = expression.evaluate(&self.slots, &mut self.database.values);
            match Stop::unless_undefined(value)? {
                Some(value) => self.arguments.push(value),
                None => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Puts the literal into the body unless it is decided. Says whether the body can still hold.
    #[inline]
    fn require(&mut self, literal: Lit) -> bool {
        if !literal.is_constant() {
            self.body.push(literal);
        }
        literal != Lit::FALSE
    }

    /// Requires `not call` or `not not call`.
    fn negate(&mut self, call: &Call, sign: Sign) -> Result<bool, Stop> {
        if !self.evaluate(&call.arguments)? {
            return Ok(false);
        }
        let mut literal = self.database.negation(call.table, &self.arguments)?;
        if sign == Sign::NotNot {
            literal = self.database.negate(literal)?;
        }
        Ok(self.require(literal))
    }

    #[inline(always)]
    fn match_row(&mut self, atom: &Match, row: u32) -> Result<bool, Stop> {
        let Database { tables, values, .. } = &mut *self.database;
        values.meter.step(1)?;
        let table = &tables[atom.table as usize];
        let cells = table.rows.row(row);
        for (column, pattern) in &atom.patterns {
            if !pattern.matches(cells[*column], &mut self.slots, values)? {
                return Ok(false);
            }
        }
        let literal = table.atom(row);
        Ok(self.require(self.database.decided(literal)))
    }

    #[inline]
    fn finish(&mut self, end: &End) -> Result<(), Stop> {
        match *end {
            End::Rule(rule) => self.add_rule(rule),
            End::Element(tuple) => self.add_element(tuple),
        }
    }

    #[inline]
    fn add_rule(&mut self, rule: &CompiledRule) -> Result<(), Stop> {
        let (head, is_choice) = match &rule.head {
            Conclusion::Disjunction(calls) if calls.len() == 1 => (&calls[0], false),
            Conclusion::Choice(call) => (call, true),
            _ => return self.add_other(rule),
        };
        if !self.evaluate(&head.arguments)? {
            return Ok(());
        }
        self.database
            .add_normal_rule(head.table, &self.arguments, &self.body, is_choice)
    }

    /// Any rule but the usual one with one head atom.
    fn add_other(&mut self, rule: &CompiledRule) -> Result<(), Stop> {
        if let Conclusion::Disjunction(calls) = &rule.head
            && calls.is_empty()
        {
            return self.database.add_rule(&[], &self.body, false);
        }
        if !self.evaluate(rule.head.expressions())? {
            return Ok(());
        }
        let (database, mut values) = (&mut *self.database, &self.arguments[..]);
        let mut take = |count: usize| {
            values
                .split_off(..count)
                .expect("there is a value for each expression")
        };
        match &rule.head {
            Conclusion::Disjunction(_) | Conclusion::Choice(_) => {
                let calls = rule.head.calls().iter();
                let atoms: SmallVec<[_; 4]> = calls
                    .map(|call| (call.table, take(call.arguments.len())))
                    .collect();
                database.add_disjunction(&atoms, &self.body)
            }
            Conclusion::External(call, _) => {
                let value = take(1)[0];
                database.declare_external(call.table, take(call.arguments.len()), value, rule.span)
            }
            Conclusion::Cost(tuple) => {
                database.unstored_rules += 1;
                let cells = database.costs.add(take(tuple.len()), &self.body);
                database.values.meter.add_cells(cells)
            }
            Conclusion::Part(Part {
                construct,
                role,
                key,
                tuple,
                atom,
            }) => {
                let (key, tuple) = (take(key.len()), take(tuple.len()));
                let derive =
                    |call: &Call| database.derive(call.table, take(call.arguments.len()), false);
                let atom = atom.as_ref().map(derive).transpose()?;
                let literals = atom.as_ref().map_or(&self.body[..], std::slice::from_ref);
                self.postponed[*construct].add(*role, key, tuple, literals, database)
            }
        }
    }

    fn add_element(&mut self, tuple: &[Expression]) -> Result<(), Stop> {
        if self.evaluate(tuple)? {
            self.collected_cells += self.collected.add(&self.arguments, &self.body);
            self.database
                .values
                .meter
                .check_room(self.collected_cells)?;
        }
        Ok(())
    }

    fn possible_values(
        &mut self,
        aggregate: &CompiledAggregate,
        elements: &[JoinPlan],
    ) -> Result<Vec<Value>, Stop> {
        let (key, ground) = self.take_aggregate(aggregate, elements)?;
        let possible = ground
            .outlook()
            .possible_values(&mut self.database.values)?;
        self.aggregates.insert(key, ground);
        Ok(possible)
    }

    /// Like `require`, for an aggregate with its bounds and its sign.
    fn require_aggregate(
        &mut self,
        aggregate: &CompiledAggregate,
        elements: &[JoinPlan],
    ) -> Result<bool, Stop> {
        if !self.evaluate(aggregate.bounds.iter().map(|(_, bound)| bound))? {
            return Ok(false);
        }
        let relations = aggregate.bounds.iter().map(|&(relation, _)| relation);
        let bounds: SmallVec<[(Relation, Value); 2]> =
            relations.zip(self.arguments.iter().copied()).collect();
        let (key, mut ground) = self.take_aggregate(aggregate, elements)?;
        let literals = ground.within(&bounds, self.database)?;
        self.aggregates.insert(key, ground);
        if aggregate.sign == Sign::Not {
            let literal = self.database.all(&literals)?;
            return Ok(self.require(!literal));
        }
        Ok(literals.into_iter().all(|literal| self.require(literal)))
    }

    /// The aggregate for the current values of its inputs: out of the cache, or else newly collected.
    fn take_aggregate(
        &mut self,
        aggregate: &CompiledAggregate,
        elements: &[JoinPlan],
    ) -> Result<(AggregateKey, GroundAggregate), Stop> {
        // One step of a join may go through a long aggregate.
        self.database.values.meter.limits.cancellation.check()?;
        let inputs = aggregate.inputs.iter().map(|&slot| self.slots[slot]);
        let key = (std::ptr::from_ref(aggregate).addr(), inputs.collect());
        if let Some(known) = self.aggregates.remove(&key) {
            return Ok((key, known));
        }
        let outer_body = std::mem::take(&mut self.body);
        self.collected.clear();
        self.collected_cells = 0;
        let searched = elements.iter().try_for_each(|element| self.search(element));
        self.body = outer_body;
        searched?;
        let ground =
            GroundAggregate::stratified(aggregate.function, &self.collected, self.database)?;
        Ok((key, ground))
    }
}
