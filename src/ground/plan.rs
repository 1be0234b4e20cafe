//! Orders a body into the steps of a join.
//!
//! Tests run as soon as their variables are bound. Of the atoms, the one that should match the fewest
//! rows goes next. That is guessed from the size of its table, and measured in a body with tagged relations.

use std::collections::VecDeque;

use super::database::Database;
use super::goal::{Call, CompiledAggregate, CompiledRule, Conjunction, Goal};
use crate::store::{Expression, Pattern};
use crate::syntax::{Relation, Sign};
use crate::text::{Diagnostic, Span};

/// How many generators are compared for each step. It keeps long bodies linear.
const MAX_CANDIDATES: usize = 48;
/// The size taken for a table that is still growing, or a range with unknown ends.
const UNKNOWN_SIZE: f64 = 1000.0;
/// A smaller table is not worth a sample.
const MIN_ROWS_TO_MEASURE: u32 = 64;

pub struct JoinPlan<'r> {
    pub goals: &'r [(Goal, Span)],
    pub steps: Vec<Step<'r>>,
    /// For each slot, how many steps it takes to bind it.
    pub bound_after: Vec<usize>,
    pub end: End<'r>,
    /// From this step on, further matches would only repeat the result of the first.
    pub first_existential: usize,
    /// Growing tables, each with the number of rows at which its measure is out of date.
    measured: Vec<(u32, u32)>,
}

impl JoinPlan<'_> {
    pub fn is_outdated(&self, database: &Database) -> bool {
        let mut measured = self.measured.iter();
        measured.any(|&(table, count)| database.table(table).rows.count() >= count)
    }
}

pub enum End<'r> {
    Rule(&'r CompiledRule),
    Element(&'r [Expression]),
}

pub enum Step<'r> {
    Match(Match<'r>),
    /// A goal whose variables are all bound, other than a positive atom or an aggregate.
    Test(&'r Goal),
    Assign(Pattern, &'r Expression),
    Count(Pattern, &'r [Expression; 2]),
    /// With a pattern, runs through the values that the aggregate can take. Without, tests its bounds.
    Aggregate(&'r CompiledAggregate, Vec<JoinPlan<'r>>, Option<Pattern>),
}

pub struct Match<'r> {
    pub table: u32,
    pub window: Window,
    pub access: Access,
    pub key: Vec<&'r Expression>,
    pub patterns: Vec<(usize, Pattern)>,
}

#[derive(Clone, Copy)]
pub enum Access {
    Scan,
    Index(usize),
    Row,
}

/// Which rows of a growing table an atom sees.
#[derive(Clone, Copy, PartialEq)]
pub enum Window {
    Old,
    New,
    All,
}

/// The plan in which each positive atom sees the window that `window` gives for its goal's index.
pub fn plan<'r>(
    rule: &'r CompiledRule,
    window: &dyn Fn(usize) -> Window,
    database: &mut Database,
) -> Result<JoinPlan<'r>, Diagnostic> {
    JoinPlanner::new(&rule.goals, vec![false; rule.slot_count], window, database)
        .finish(End::Rule(rule))
}

struct JoinPlanner<'r, 'p> {
    goals: &'r [(Goal, Span)],
    window: &'p dyn Fn(usize) -> Window,
    database: &'p mut Database,
    is_bound: Vec<bool>,
    is_placed: Vec<bool>,
    by_slot: Vec<Vec<usize>>,
    /// Goals whose variables got values since they were last looked at.
    touched: VecDeque<usize>,
    /// Generators, those that share a bound variable first.
    candidates: VecDeque<usize>,
    steps: Vec<Step<'r>>,
    /// For each slot, how many steps it takes to bind it.
    bound_after: Vec<usize>,
    first_existential: usize,
    measures: bool,
}

impl<'r, 'p> JoinPlanner<'r, 'p> {
    fn new(
        goals: &'r [(Goal, Span)],
        is_bound: Vec<bool>,
        window: &'p dyn Fn(usize) -> Window,
        database: &'p mut Database,
    ) -> Self {
        let mut by_slot = vec![Vec::new(); is_bound.len()];
        for (index, (goal, _)) in goals.iter().enumerate() {
            goal.each_slot(&mut |slot| by_slot[slot].push(index));
        }
        by_slot.iter_mut().for_each(Vec::dedup);
        JoinPlanner {
            measures: tables_read(goals).any(|table| database.table(table).is_selection),
            goals,
            window,
            database,
            is_placed: vec![false; goals.len()],
            bound_after: vec![0; is_bound.len()],
            is_bound,
            by_slot,
            touched: (0..goals.len()).collect(),
            candidates: (0..goals.len())
                .filter(|&index| is_generator(&goals[index].0))
                .collect(),
            steps: Vec::new(),
            first_existential: 0,
        }
    }

    fn finish(mut self, end: End<'r>) -> Result<JoinPlan<'r>, Diagnostic> {
        if let Some(newest) =
            (0..self.goals.len()).find(|&index| (self.window)(index) == Window::New)
        {
            self.generate(newest)?;
        }
        loop {
            self.place_tests();
            let Some(next) = self.cheapest_generator() else {
                break;
            };
            self.generate(next)?;
        }
        if let Some(stuck) = self.is_placed.iter().position(|placed| !placed) {
            return Err(Diagnostic::unsupported(
                "a literal whose variables only its bounds restrict",
                self.goals[stuck].1,
            ));
        }
        let mut need = |it: &Expression| it.each_slot(&mut |slot| self.need_all_values_of(slot));
        match end {
            End::Rule(rule) => rule.head.expressions().for_each(&mut need),
            End::Element(tuple) => tuple.iter().for_each(&mut need),
        }
        Ok(JoinPlan {
            measured: self.measured_tables(),
            goals: self.goals,
            steps: self.steps,
            bound_after: self.bound_after,
            end,
            first_existential: self.first_existential,
        })
    }

    fn measured_tables(&self) -> Vec<(u32, u32)> {
        let mut measured = Vec::new();
        for number in tables_read(self.goals) {
            let table = self.database.table(number);
            if self.measures && !table.is_complete {
                let doubled = table.rows.count().saturating_mul(2);
                measured.push((number, doubled.max(MIN_ROWS_TO_MEASURE)));
            }
        }
        measured
    }

    fn is_known(&self, expression: &Expression) -> bool {
        expression.is_known(&|slot| self.is_bound[slot])
    }

    fn pattern(&self, expression: &Expression, binds: &mut Vec<usize>) -> Option<Pattern> {
        Pattern::new(expression, &|slot| self.is_bound[slot], binds)
    }

    fn push(&mut self, step: Step<'r>, binds: Vec<usize>) {
        self.steps.push(step);
        for slot in binds {
            (self.is_bound[slot], self.bound_after[slot]) = (true, self.steps.len());
            for &goal in self.by_slot[slot]
                .iter()
                .filter(|&&goal| !self.is_placed[goal])
            {
                self.touched.push_back(goal);
                if is_generator(&self.goals[goal].0) {
                    self.candidates.push_front(goal);
                }
            }
        }
    }

    /// A goal that leaves a literal in the ground rule needs all values of its variables.
    fn place(&mut self, index: usize) {
        self.is_placed[index] = true;
        let goal = &self.goals[index].0;
        if !self.leaves_literal(goal) {
            return;
        }
        if has_blank(goal) {
            self.first_existential = self.steps.len();
        }
        goal.each_slot(&mut |slot| self.need_all_values_of(slot));
    }

    fn leaves_literal(&self, goal: &Goal) -> bool {
        let Goal::Atom(call, _) = goal else {
            return matches!(goal, Goal::Aggregate(_));
        };
        let table = self.database.table(call.table);
        !(table.is_complete && table.has_only_facts() && self.database.simplifies)
    }

    fn need_all_values_of(&mut self, slot: usize) {
        self.first_existential = self.first_existential.max(self.bound_after[slot]);
    }

    /// Places the tests that are ready, then one assignment, and so on while that binds more.
    fn place_tests(&mut self) {
        let mut unready = VecDeque::new();
        loop {
            unready.extend(self.place_touched());
            while self.touched.is_empty() {
                let Some(index) = unready.pop_front() else {
                    return;
                };
                self.assign(index);
            }
        }
    }

    /// Comparisons go before lookups. Returns the goals that still lack a value.
    fn place_touched(&mut self) -> Vec<usize> {
        let goals = self.goals;
        let mut touched: Vec<usize> = self.touched.drain(..).collect();
        touched.sort_by_key(|&index| (matches!(goals[index].0, Goal::Atom(..)), index));
        let mut unready = Vec::new();
        for index in touched {
            let goal = &goals[index].0;
            if self.is_placed[index] || matches!(goal, Goal::Aggregate(_)) {
                continue;
            }
            if !goal.expressions().all(|it| self.is_known(it)) {
                unready.push(index);
            } else if let Goal::Atom(call, Sign::Positive) = goal {
                self.match_atom(index, call);
            } else {
                self.steps.push(Step::Test(goal));
                self.place(index);
            }
        }
        unready
    }

    fn assign(&mut self, index: usize) {
        let (Goal::Compare(left, Relation::Equal, right), false) =
            (&self.goals[index].0, self.is_placed[index])
        else {
            return;
        };
        for (target, value) in [(left, right), (right, left)] {
            let mut binds = Vec::new();
            if let Some(pattern) = self
                .is_known(value)
                .then(|| self.pattern(target, &mut binds))
                .flatten()
            {
                self.is_placed[index] = true;
                return self.push(Step::Assign(pattern, value), binds);
            }
        }
    }

    fn cheapest_generator(&mut self) -> Option<usize> {
        let (mut open, mut priced) = (Vec::new(), Vec::new());
        // Placed goals are dropped on the way, or every later step of a long body would pass them again.
        while priced.len() < MAX_CANDIDATES {
            let Some(index) = self.candidates.pop_front() else {
                break;
            };
            if !self.is_placed[index] {
                open.push(index);
                let goals = self.goals;
                let price = self.expected_matches(&goals[index].0);
                priced.extend(price.map(|price| (price, index)));
            }
        }
        open.into_iter()
            .rev()
            .for_each(|index| self.candidates.push_front(index));
        let best = priced
            .into_iter()
            .min_by(|first, second| first.0.total_cmp(&second.0).then(first.1.cmp(&second.1)));
        best.map(|(_, index)| index)
    }

    /// `None` if the goal cannot run yet.
    fn expected_matches(&mut self, goal: &Goal) -> Option<f64> {
        match goal {
            Goal::Atom(call, _) => Some(self.expected_rows(call)),
            Goal::Range(_, ends) => ends.iter().all(|end| self.is_known(end)).then(|| {
                let number = |end: &Expression| {
                    self.database
                        .values
                        .as_integer(end.as_value()?)
                        .ok()
                        .map(f64::from)
                };
                number(&ends[0])
                    .zip(number(&ends[1]))
                    .map_or(UNKNOWN_SIZE, |(low, high)| high - low + 1.0)
            }),
            Goal::Aggregate(aggregate)
                if aggregate.inputs.iter().all(|&slot| self.is_bound[slot]) =>
            {
                let is_test = goal.expressions().all(|bound| self.is_known(bound));
                // An atom that binds the result is better than trying each possible value.
                if is_test {
                    Some(1.0)
                } else {
                    self.assigned(aggregate, &mut Vec::new()).map(|_| f64::MAX)
                }
            }
            _ => None,
        }
    }

    fn expected_rows(&mut self, call: &Call) -> f64 {
        let arity = call.arguments.len();
        let known: Vec<usize> = (0..arity)
            .filter(|&column| self.is_known(&call.arguments[column]))
            .collect();
        let table = self.database.table_mut(call.table);
        if self.measures && table.rows.count() >= MIN_ROWS_TO_MEASURE {
            return table.rows.fan_out(&known);
        }
        let mut size = f64::from(table.rows.count());
        if !table.is_complete {
            size = size.max(UNKNOWN_SIZE);
        }
        let joins = known
            .iter()
            .any(|&column| call.arguments[column].as_value().is_none());
        let free_share = (arity - known.len()) as f64 / arity.max(1) as f64;
        // Keys are usually more selective than independent columns would be.
        size.powf(if joins { free_share / 2.0 } else { free_share })
    }

    fn assigned(&self, aggregate: &CompiledAggregate, binds: &mut Vec<usize>) -> Option<Pattern> {
        let open = aggregate.bounds.iter().filter(|(relation, bound)| {
            *relation == Relation::Equal
                && aggregate.sign == Sign::Positive
                && !self.is_known(bound)
        });
        open.into_iter().find_map(|(_, bound)| {
            binds.clear();
            self.pattern(bound, binds).filter(|_| !binds.is_empty())
        })
    }

    fn generate(&mut self, index: usize) -> Result<(), Diagnostic> {
        let (goal, _) = &self.goals[index];
        let mut binds = Vec::new();
        match goal {
            Goal::Atom(call, _) => self.match_atom(index, call),
            Goal::Range(value, ends) => {
                self.is_placed[index] = true;
                let pattern = self.pattern(value, &mut binds).unwrap_or(Pattern::Any);
                self.push(Step::Count(pattern, ends), binds);
            }
            Goal::Aggregate(aggregate) => {
                let pattern = self.assigned(aggregate, &mut binds);
                let is_test = pattern.is_none();
                let elements = self.plan_elements(aggregate)?;
                self.push(Step::Aggregate(aggregate, elements, pattern), binds);
                if is_test {
                    self.place(index)
                } else {
                    self.candidates.push_front(index)
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn plan_elements(
        &mut self,
        aggregate: &'r CompiledAggregate,
    ) -> Result<Vec<JoinPlan<'r>>, Diagnostic> {
        let plan = |(tuple, goals): &'r (Vec<Expression>, Conjunction)| {
            JoinPlanner::new(
                goals,
                self.is_bound.clone(),
                &|_| Window::All,
                self.database,
            )
            .finish(End::Element(tuple))
        };
        aggregate.elements.iter().map(plan).collect()
    }

    fn match_atom(&mut self, index: usize, call: &'r Call) {
        let window = (self.window)(index);
        let is_key =
            |&column: &usize| window != Window::New && self.is_known(&call.arguments[column]);
        let (columns, others): (Vec<usize>, Vec<usize>) =
            (0..call.arguments.len()).partition(is_key);
        let mut binds = Vec::new();
        let patterns = others
            .iter()
            .filter_map(|&column| {
                Some((column, self.pattern(&call.arguments[column], &mut binds)?))
            })
            .collect();
        let access = match (columns.is_empty(), others.is_empty()) {
            (_, true) => Access::Row,
            (true, _) => Access::Scan,
            _ => Access::Index(self.database.table_mut(call.table).rows.index(&columns)),
        };
        let key = columns
            .into_iter()
            .map(|column| &call.arguments[column])
            .collect();
        self.is_placed[index] = true;
        self.push(
            Step::Match(Match {
                table: call.table,
                window,
                access,
                key,
                patterns,
            }),
            binds,
        );
        self.place(index);
    }
}

fn tables_read(goals: &[(Goal, Span)]) -> impl Iterator<Item = u32> {
    goals.iter().filter_map(|(goal, _)| match goal {
        Goal::Atom(call, Sign::Positive) => Some(call.table),
        _ => None,
    })
}

fn has_blank(goal: &Goal) -> bool {
    let is_blank = |argument: &Expression| !argument.is_known(&|_| true);
    matches!(goal, Goal::Atom(call, _) if call.arguments.iter().any(is_blank))
}

fn is_generator(goal: &Goal) -> bool {
    matches!(
        goal,
        Goal::Atom(_, Sign::Positive) | Goal::Range(..) | Goal::Aggregate(_)
    )
}
