//! The transformations that move a rule forward: new subgoal, positive and negative return, suspension.

use std::rc::Rc;

use smallvec::SmallVec;

use super::engine::{EarlyEnd, Engine};
use super::tables::{Answer, Consumer, Delay, Frame, Subgoal, Task};
use super::unify::{Unifier, rename, variables};
use crate::ground::{Call, Goal, range};
use crate::store::{Expression, Pattern, Stop, Truth, Value};
use crate::syntax::{Relation, Sign};

/// What things cost, in the meter's cells and steps.
const SUBGOAL_CELLS: usize = 40;
const FRAME_CELLS: usize = 24;
const ANSWER_CELLS: usize = 8;
const DELAY_CELLS: usize = 2;
const TASK_STEPS: usize = 8;

type Arguments = SmallVec<[Value; 4]>;

enum Equation {
    Solved(Frame),
    /// No value satisfies it.
    Failed,
    /// No postponed goal is an equation that can be solved.
    NoneSolvable,
}

impl Engine {
    /// The subgoal for a call. A new one is resolved with the facts and rules at once.
    pub(super) fn subgoal(&mut self, table: u32, arguments: &[Value]) -> Result<u32, Stop> {
        let call = self.canonical(arguments)?;
        if let Some(known) = self.tables.subgoals.get_index_of(&(table, call)) {
            return Ok(known as u32);
        }
        self.values().meter.add_atom(SUBGOAL_CELLS)?;
        self.tables.statistics.subgoals += 1;
        let subgoal = self.tables.subgoals.len() as u32;
        let entry = Subgoal {
            open_work: 1,
            ..Subgoal::default()
        };
        self.tables.subgoals.insert((table, call), entry);
        for row in self.matching_facts(table, arguments) {
            let fact = Arguments::from_slice(self.database.table(table).rows.row(row));
            if Unifier::default().unify(arguments, &fact, self.values()) {
                self.answer(subgoal, &fact, Vec::new())?;
            }
        }
        if !self.tables.is_complete(subgoal) {
            for rule in self.matching_rules(table, arguments).into_iter().rev() {
                self.start_rule(rule, subgoal, call)?;
            }
        }
        self.tables.finish_work(subgoal);
        Ok(subgoal)
    }

    fn canonical(&mut self, arguments: &[Value]) -> Result<Value, Stop> {
        let tuple = self.values().tuple(arguments)?;
        rename(tuple, &mut 0, self.values())
    }

    /// The rows that agree with the ground arguments, newest first.
    fn matching_facts(&mut self, table: u32, arguments: &[Value]) -> Vec<u32> {
        let columns: Vec<usize> = (0..arguments.len())
            .filter(|&column| self.database.values.is_ground(arguments[column]))
            .collect();
        let key: Arguments = columns.iter().map(|&column| arguments[column]).collect();
        self.database.table_mut(table).rows.matching(&columns, &key)
    }

    fn matching_rules(&self, table: u32, arguments: &[Value]) -> Vec<u32> {
        let Some(definition) = self.definitions.get(&table) else {
            return Vec::new();
        };
        if !arguments
            .iter()
            .all(|&argument| self.database.values.is_ground(argument))
        {
            return definition.all.clone();
        }
        let mut rules = [
            definition
                .ground
                .get(arguments)
                .map_or(&[][..], Vec::as_slice),
            &definition.open,
        ]
        .concat();
        rules.sort_unstable();
        rules
    }

    fn start_rule(&mut self, rule: u32, subgoal: u32, call: Value) -> Result<(), Stop> {
        let rules = Rc::clone(&self.rules);
        let slots = variables(rules[rule as usize].slot_count, self.values())?;
        let variable_count = slots.len() as u32;
        let frame = Frame {
            subgoal,
            rule,
            position: 0,
            postponed: SmallVec::new(),
            slots: slots.into(),
            variable_count,
            delays: Vec::new(),
        };
        let head = self.instantiate(&rules[rule as usize].head.calls()[0], &frame)?;
        if let Some(frame) = self.resolve(frame, &head, call)? {
            self.tables.schedule(Task::Run(frame));
        }
        Ok(())
    }

    fn instantiate(&mut self, call: &Call, frame: &Frame) -> Result<Arguments, Stop> {
        call.arguments
            .iter()
            .map(|argument| argument.evaluate(&frame.slots, self.values()))
            .collect()
    }

    /// Unifies terms of the frame with a tuple that has variables of its own.
    fn resolve(
        &mut self,
        mut frame: Frame,
        own: &[Value],
        tuple: Value,
    ) -> Result<Option<Frame>, Stop> {
        let tuple = rename(tuple, &mut frame.variable_count, self.values())?;
        let other = Arguments::from_slice(self.values().arguments(tuple));
        self.unify(frame, own, &other)
    }

    fn unify(
        &mut self,
        mut frame: Frame,
        left: &[Value],
        right: &[Value],
    ) -> Result<Option<Frame>, Stop> {
        let mut unifier = Unifier::default();
        if !unifier.unify(left, right, self.values()) {
            return Ok(None);
        }
        for slot in &mut frame.slots {
            *slot = unifier.apply(*slot, self.values())?;
        }
        Ok(Some(frame))
    }

    fn answer(
        &mut self,
        subgoal: u32,
        arguments: &[Value],
        delays: Vec<Delay>,
    ) -> Result<(), Stop> {
        let arguments = self.canonical(arguments)?;
        self.values().meter.add_cells(DELAY_CELLS * delays.len())?;
        if self.tables.add_answer(subgoal, arguments, delays) {
            self.values().meter.add_atom(ANSWER_CELLS)
        } else {
            Ok(())
        }
    }

    fn charge_for_task(&mut self) -> Result<(), Stop> {
        let meter = &mut self.database.values.meter;
        meter.step(TASK_STEPS)?;
        meter.check_room(self.tables.tasks.len() * FRAME_CELLS)
    }

    /// Positive return: the consumer's frame after it has taken this answer.
    fn return_answer(&mut self, consumer: &Consumer, number: u32) -> Result<Option<Frame>, Stop> {
        let Answer { arguments, truth } = self.tables.answers[number as usize];
        let mut frame = consumer.frame.clone();
        match truth {
            Truth::False => return Ok(None),
            Truth::Undefined => frame.delays.push(Delay::Answer(number)),
            Truth::True => {}
        }
        self.resolve(frame, &consumer.call, arguments)
    }

    pub(super) fn perform(&mut self, task: Task) -> Result<(), EarlyEnd> {
        self.charge_for_task()?;
        let mut next = match task {
            Task::Run(frame) => Some(frame),
            Task::Return(consumer, answer) => self.return_answer(&consumer, answer)?,
        };
        let rules = Rc::clone(&self.rules);
        while let Some(mut frame) = next {
            let rule = &rules[frame.rule as usize];
            self.place = rule.span;
            next = match (self.select(&mut frame), frame.postponed.first()) {
                (Some(goal), _) => {
                    Stop::unless_undefined(self.run_goal(&rule.goals[goal].0, frame))?.flatten()
                }
                (None, Some(&stuck)) => match self.solve_an_equation(frame)? {
                    Equation::Solved(frame) => Some(frame),
                    Equation::Failed => None,
                    Equation::NoneSolvable => {
                        return Err(EarlyEnd::Floundered(rule.goals[stuck as usize].1));
                    }
                },
                (None, None) => {
                    let head = self.instantiate(&rule.head.calls()[0], &frame)?;
                    return Ok(self.answer(frame.subgoal, &head, frame.delays)?);
                }
            };
        }
        Ok(())
    }

    fn is_ground(&self, expression: &Expression, frame: &Frame) -> bool {
        expression.is_known(&|slot| self.database.values.is_ground(frame.slots[slot]))
    }

    /// The leftmost goal that can run.
    fn select(&self, frame: &mut Frame) -> Option<usize> {
        let goals = &self.rules[frame.rule as usize].goals;
        let can_run = |goal: u32, frame: &Frame| match &goals[goal as usize].0 {
            Goal::Atom(_, Sign::Positive) => true,
            Goal::Compare(left, Relation::Equal, right) => [left, right]
                .iter()
                .all(|side| !side.is_arithmetic() || self.is_ground(side, frame)),
            Goal::Range(_, ends) => ends.iter().all(|end| self.is_ground(end, frame)),
            goal => goal
                .expressions()
                .all(|expression| self.is_ground(expression, frame)),
        };
        // Postponed goals have lost their order anyway, and a test may save a call.
        let ready =
            (0..frame.postponed.len()).filter(|&place| can_run(frame.postponed[place], frame));
        if let Some(place) = ready
            .min_by_key(|&place| matches!(goals[frame.postponed[place] as usize].0, Goal::Atom(..)))
        {
            return Some(frame.postponed.remove(place) as usize);
        }
        while (frame.position as usize) < goals.len() {
            frame.position += 1;
            if can_run(frame.position - 1, frame) {
                return Some(frame.position as usize - 1);
            }
            frame.postponed.push(frame.position - 1);
        }
        None
    }

    /// The last resort before floundering: `3 = X+1` gives `X` a value.
    fn solve_an_equation(&mut self, mut frame: Frame) -> Result<Equation, Stop> {
        let rules = Rc::clone(&self.rules);
        for place in 0..frame.postponed.len() {
            let Goal::Compare(left, Relation::Equal, right) =
                &rules[frame.rule as usize].goals[frame.postponed[place] as usize].0
            else {
                continue;
            };
            let (known, unknown) = if self.is_ground(left, &frame) {
                (left, right)
            } else {
                (right, left)
            };
            let mut binds = Vec::new();
            let pattern = Pattern::new(
                unknown,
                &|slot| self.database.values.is_ground(frame.slots[slot]),
                &mut binds,
            );
            let Some(pattern) = pattern.filter(|_| self.is_ground(known, &frame)) else {
                continue;
            };
            frame.postponed.remove(place);
            let mut solved = frame.slots.clone();
            let value = Stop::unless_undefined(known.evaluate(&frame.slots, self.values()))?;
            let Some(value) = value else {
                return Ok(Equation::Failed);
            };
            if !pattern.matches(value, &mut solved, self.values())? {
                return Ok(Equation::Failed);
            }
            let slots = frame.slots.clone();
            let unified = self.unify(frame, &slots, &solved)?;
            return Ok(unified.map_or(Equation::Failed, Equation::Solved));
        }
        Ok(Equation::NoneSolvable)
    }

    /// The frame after the goal, if it can go on at once.
    fn run_goal(&mut self, goal: &Goal, frame: Frame) -> Result<Option<Frame>, Stop> {
        match goal {
            Goal::Atom(call, Sign::Positive) => {
                self.call_positive(call, frame)?;
                Ok(None)
            }
            Goal::Atom(call, _) => self.call_negative(call, frame),
            Goal::Compare(left, Relation::Equal, right) => {
                let (left, right) = (
                    left.evaluate(&frame.slots, self.values())?,
                    right.evaluate(&frame.slots, self.values())?,
                );
                self.unify(frame, &[left], &[right])
            }
            Goal::Range(value, ends) if !self.is_ground(value, &frame) => {
                let target = value.evaluate(&frame.slots, self.values())?;
                for number in range(ends, &frame.slots, self.values())?.rev() {
                    let number = self.values().integer(number.into())?;
                    self.branch(&frame, &[target], &[number])?;
                }
                Ok(None)
            }
            _ => Ok(goal.holds(&frame.slots, self.values())?.then_some(frame)),
        }
    }

    /// Schedules the frame for each fact or answer that matches the call.
    fn call_positive(&mut self, call: &Call, frame: Frame) -> Result<(), Stop> {
        let arguments = self.instantiate(call, &frame)?;
        if self.definitions.contains_key(&call.table) {
            return self.consume(
                call.table,
                Consumer {
                    frame,
                    call: arguments,
                },
            );
        }
        for row in self.matching_facts(call.table, &arguments) {
            let fact = Arguments::from_slice(self.database.table(call.table).rows.row(row));
            self.branch(&frame, &arguments, &fact)?;
        }
        Ok(())
    }

    /// The frame after `not call`. It is suspended instead if the call is not complete.
    fn call_negative(&mut self, call: &Call, mut frame: Frame) -> Result<Option<Frame>, Stop> {
        let arguments = self.instantiate(call, &frame)?;
        if !self.definitions.contains_key(&call.table) {
            let passes = self.matching_facts(call.table, &arguments).is_empty();
            return Ok(passes.then_some(frame));
        }
        let callee = self.subgoal(call.table, &arguments)?;
        if self.tables.is_complete(callee) {
            let passes = self.tables.pass_negation(callee, &mut frame);
            return Ok(passes.then_some(frame));
        }
        self.values().meter.add_cells(FRAME_CELLS)?;
        self.tables.statistics.suspensions += 1;
        self.tables.add_edge(frame.subgoal, callee);
        self.tables.get(callee).suspended.push(frame);
        Ok(None)
    }

    /// Schedules a copy of the frame in which `open` has the values `ground`.
    fn branch(&mut self, frame: &Frame, open: &[Value], ground: &[Value]) -> Result<(), Stop> {
        self.charge_for_task()?;
        if let Some(frame) = self.unify(frame.clone(), open, ground)? {
            self.tables.schedule(Task::Run(frame));
        }
        Ok(())
    }

    fn consume(&mut self, table: u32, consumer: Consumer) -> Result<(), Stop> {
        let callee = self.subgoal(table, &consumer.call)?;
        let consumer = Rc::new(consumer);
        let known: Vec<u32> = self
            .tables
            .answers_of(callee)
            .rev()
            .map(|answer| answer.0)
            .collect();
        for answer in known {
            self.tables
                .schedule(Task::Return(Rc::clone(&consumer), answer));
        }
        if !self.tables.is_complete(callee) {
            self.values().meter.add_cells(FRAME_CELLS)?;
            self.tables.add_edge(consumer.frame.subgoal, callee);
            self.tables.get(callee).consumers.push(consumer);
        }
        Ok(())
    }
}
