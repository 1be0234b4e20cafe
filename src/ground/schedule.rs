//! Semi-naive evaluation of one component: each round joins only with the rows of the round before.

mod selection;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::selection::{Selection, select_by_tags};
use super::database::Database;
use super::goal::{Call, CompiledRule, Goal};
use super::join::Join;
use super::plan::{JoinPlan, Window, plan};
use super::profiling::Start;
use super::saturation::Saturation;
use super::split::CompiledComponent;
use crate::store::{Expression, Stop, Value};
use crate::syntax::Sign;
use crate::text::{Diagnostic, Span};

/// What a step of a stored plan costs, in the meter's cells. A body of n recursive atoms has n plans of n steps.
const PLAN_STEP_CELLS: usize = 32;

/// A rule waits until its recursive atoms without variables have been derived, so that a large ground
/// program is not scanned again in every round.
struct Schedule<'r> {
    rules: &'r [CompiledRule],
    /// By the table and arguments of the atom that they wait for.
    waiting: FxHashMap<u32, FxHashMap<Vec<Value>, Vec<WaitingRule>>>,
    /// By the table whose new rows they read.
    delta_rules: FxHashMap<u32, Vec<DeltaRule<'r>>>,
}

struct WaitingRule {
    rule: usize,
    /// The goals before this one have been derived.
    next_goal: usize,
}

/// A rule in which one goal sees only new rows, and the delta goals before it only old ones.
struct DeltaRule<'r> {
    rule: &'r CompiledRule,
    goal: usize,
    delta_goals: Rc<[DeltaGoal]>,
    /// Made when it is first needed, and again when the tables have outgrown it.
    plan: Option<JoinPlan<'r>>,
}

/// A recursive atom with variables.
struct DeltaGoal {
    goal: usize,
    table: u32,
}

pub fn ground_component(
    mut component: CompiledComponent,
    database: &mut Database,
) -> Result<(), Diagnostic> {
    let mut selections = Vec::new();
    if database.selects_by_tags {
        selections = select_by_tags(&mut component.rules, database);
    }
    let (rules, tables) = (&component.rules[..], &component.tables);
    let first_rule = database.program.rule_count();
    let mut schedule = Schedule {
        rules,
        waiting: FxHashMap::default(),
        delta_rules: FxHashMap::default(),
    };
    let own_tables: FxHashSet<u32> = tables.iter().copied().collect();
    let mut join = Join::new(database, component.postponed);
    let mut resumed: Vec<WaitingRule> = (0..rules.len())
        .map(|rule| WaitingRule { rule, next_goal: 0 })
        .collect();
    let mut grown_tables = tables.to_vec();
    loop {
        update_selections(&mut selections, &mut grown_tables, join.database)
            .map_err(|stop| blame(stop, rules[0].span, join.database))?;
        for &table in &grown_tables {
            schedule.reveal_new_rows(table, join.database, &mut resumed);
        }
        join.database.changed.clear();
        for rule in resumed.drain(..) {
            schedule.resume(rule, &mut join)?;
        }
        for &table in &grown_tables {
            schedule.join_new_rows(table, &mut join)?;
        }
        for table in grown_tables.drain(..) {
            let entry = join.database.table_mut(table);
            entry.old_end = entry.new_end;
        }
        // Only now have the postponed constructs seen all the atoms so far.
        if !join
            .database
            .changed
            .iter()
            .any(|table| own_tables.contains(table))
        {
            propose_postponed(&mut join)?;
        }
        let changed = join.database.changed.iter();
        grown_tables.extend(changed.filter(|table| own_tables.contains(table)));
        if grown_tables.is_empty() {
            define_postponed(&mut join, first_rule)?;
            join.database.complete(tables);
            for selection in selections {
                join.database.complete(&[selection.table]);
            }
            return Ok(());
        }
    }
}

fn update_selections(
    selections: &mut Vec<Selection>,
    grown_tables: &mut Vec<u32>,
    database: &mut Database,
) -> Result<(), Stop> {
    for selection in selections.iter_mut() {
        if selection.catch_up(database)? {
            grown_tables.push(selection.table);
        }
    }
    selections.retain(|selection| !database.table(selection.table).is_complete);
    Ok(())
}

fn propose_postponed(join: &mut Join) -> Result<(), Diagnostic> {
    for postponed in &mut join.postponed {
        let proposed = postponed.propose(join.database);
        proposed.map_err(|stop| blame(stop, postponed.span, join.database))?;
    }
    Ok(())
}

fn define_postponed(join: &mut Join, first_rule: u32) -> Result<(), Diagnostic> {
    let mut saturation = Saturation::default();
    let mut latest = Span::default();
    for postponed in &join.postponed {
        latest = postponed.span;
        let start = Start::now(join.database);
        let defined = postponed.define(&mut saturation, join.database);
        start.charge(latest, join.database);
        defined.map_err(|stop| blame(stop, latest, join.database))?;
    }
    let finished = saturation.finish(first_rule, join.database);
    finished.map_err(|stop| blame(stop, latest, join.database))
}

impl<'r> Schedule<'r> {
    /// Lets this round see the rows of the last one. The rules that waited for them go into `resumed`.
    fn reveal_new_rows(
        &mut self,
        table: u32,
        database: &mut Database,
        resumed: &mut Vec<WaitingRule>,
    ) {
        let entry = database.table_mut(table);
        entry.new_end = entry.rows.count();
        if let Some(waiting) = self.waiting.get_mut(&table)
            && !waiting.is_empty()
        {
            for row in entry.old_end..entry.new_end {
                if let Some(rules) = waiting.remove(entry.rows.row(row)) {
                    resumed.extend(rules);
                }
            }
        }
    }

    /// Makes the rule wait for its next missing atom, or else starts it.
    fn resume(&mut self, waiting: WaitingRule, join: &mut Join) -> Result<(), Diagnostic> {
        let rule = &self.rules[waiting.rule];
        for (index, (goal, _)) in rule.goals.iter().enumerate().skip(waiting.next_goal) {
            if let Some(call) = recursive_call(goal, join.database)
                && let Some(arguments) = ground_arguments(call)
                && !is_visible(call.table, &arguments, join.database)
            {
                let by_arguments = self.waiting.entry(call.table).or_default();
                by_arguments
                    .entry(arguments)
                    .or_default()
                    .push(WaitingRule {
                        next_goal: index + 1,
                        ..waiting
                    });
                return Ok(());
            }
        }
        self.start(rule, join)
    }

    /// Enters the rule for the rounds to come, and runs it on the rows of the rounds that it has missed.
    fn start(&mut self, rule: &'r CompiledRule, join: &mut Join) -> Result<(), Diagnostic> {
        let delta_goals = delta_goals(rule, join.database);
        for &DeltaGoal { goal, table } in delta_goals.iter() {
            self.delta_rules.entry(table).or_default().push(DeltaRule {
                rule,
                goal,
                delta_goals: Rc::clone(&delta_goals),
                plan: None,
            });
        }
        if !all_have_old_rows(&delta_goals, join.database) {
            return Ok(());
        }
        let window = |goal| {
            if includes(&delta_goals, goal) {
                Window::Old
            } else {
                Window::All
            }
        };
        let plan = plan(rule, &window, join.database)?;
        run(rule, &plan, join)
    }

    fn join_new_rows(&mut self, table: u32, join: &mut Join) -> Result<(), Diagnostic> {
        let entry = join.database.table(table);
        if entry.old_end < entry.new_end
            && let Some(delta_rules) = self.delta_rules.get_mut(&table)
        {
            for delta_rule in delta_rules {
                delta_rule.run(join)?;
            }
        }
        Ok(())
    }
}

impl<'r> DeltaRule<'r> {
    fn run(&mut self, join: &mut Join) -> Result<(), Diagnostic> {
        let is_outdated = |plan: &JoinPlan| plan.is_outdated(join.database);
        if self.plan.as_ref().is_none_or(is_outdated) {
            self.plan = self.make_plan(join.database)?;
        }
        match &self.plan {
            Some(plan) => run(self.rule, plan, join),
            None => Ok(()),
        }
    }

    /// `None` while the rule cannot have an instance.
    fn make_plan(&self, database: &mut Database) -> Result<Option<JoinPlan<'r>>, Diagnostic> {
        let place = self
            .delta_goals
            .partition_point(|delta| delta.goal < self.goal);
        let earlier = &self.delta_goals[..place];
        if !all_have_old_rows(earlier, database) {
            return Ok(None);
        }
        let window = |goal| {
            if goal == self.goal {
                Window::New
            } else if includes(earlier, goal) {
                Window::Old
            } else {
                Window::All
            }
        };
        let plan = plan(self.rule, &window, database)?;
        let charged = database
            .values
            .meter
            .add_cells(PLAN_STEP_CELLS * plan.steps.len());
        charged.map_err(|stop| blame(stop, self.rule.span, database))?;
        Ok(Some(plan))
    }
}

fn run(rule: &CompiledRule, plan: &JoinPlan, join: &mut Join) -> Result<(), Diagnostic> {
    let start = Start::now(join.database);
    let result = join.run(rule, plan);
    start.charge(rule.span, join.database);
    result.map_err(|stop| blame(stop, rule.span, join.database))
}

fn blame(stop: Stop, rule: Span, database: &Database) -> Diagnostic {
    stop.at(rule, &database.values.meter.limits)
}

fn recursive_call<'r>(goal: &'r Goal, database: &Database) -> Option<&'r Call> {
    match goal {
        Goal::Atom(call, Sign::Positive) if !database.table(call.table).is_complete => Some(call),
        _ => None,
    }
}

fn ground_arguments(call: &Call) -> Option<Vec<Value>> {
    call.arguments.iter().map(Expression::as_value).collect()
}

/// Whether the atom was derived before this round.
fn is_visible(table: u32, arguments: &[Value], database: &Database) -> bool {
    let table = database.table(table);
    table
        .rows
        .find(arguments)
        .is_some_and(|row| row < table.new_end)
}

/// In the order of the body.
fn delta_goals(rule: &CompiledRule, database: &Database) -> Rc<[DeltaGoal]> {
    let mut found = Vec::new();
    for (index, (goal, _)) in rule.goals.iter().enumerate() {
        if let Some(call) = recursive_call(goal, database)
            && ground_arguments(call).is_none()
        {
            found.push(DeltaGoal {
                goal: index,
                table: call.table,
            });
        }
    }
    found.into()
}

fn includes(goals: &[DeltaGoal], goal: usize) -> bool {
    goals
        .binary_search_by_key(&goal, |delta| delta.goal)
        .is_ok()
}

fn all_have_old_rows(goals: &[DeltaGoal], database: &Database) -> bool {
    goals
        .iter()
        .all(|delta| database.table(delta.table).old_end > 0)
}
