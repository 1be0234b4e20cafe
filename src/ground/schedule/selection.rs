//! Gives each relation that a tag marks inside a predicate a table of its own.
//!
//! A body reads `prop(flag,P,O)` from a table of the pairs `P,O`, and `holds(edge(X,Y))` from one of the pairs `X,Y`.
//! So the planner sees each relation's own size, an index can reach into a function term, and a round of a recursion
//! runs only the rules whose relation has grown. The rows stand for the same atoms as those that they come from.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use crate::ground::database::{Database, internal_predicate};
use crate::ground::goal::{Call, CompiledRule, Conjunction, Goal};
use crate::plain::Sign;
use crate::store::{Expression, Pattern, Stop, Value};

/// A complete table with fewer rows is cheap in any plan.
const MIN_ROWS: u32 = 64;

/// The rows of `source` that have some tags, without the tags.
pub struct Selection {
    source: u32,
    pub table: u32,
    /// The columns that hold a constant, and those constants.
    columns: Vec<usize>,
    key: Vec<Value>,
    /// For each column. They bind the slots that make up a row of `table`.
    patterns: Vec<Pattern>,
    width: usize,
    /// The rows of `source` before this one have been looked at.
    seen: u32,
}

/// Points the tagged atoms of the rules at selections. Returns those that are yet to be filled.
pub fn select_by_tags(rules: &mut [CompiledRule], database: &mut Database) -> Vec<Selection> {
    let mut selections = Vec::new();
    let mut listed = FxHashSet::default();
    for rule in rules {
        let mut calls = Vec::new();
        collect_positive_calls(&mut rule.goals, &mut calls);
        let is_join = calls.len() > 1;
        for call in calls {
            let source = database.table(call.table);
            let pays = !source.is_complete || is_join && source.rows.count() >= MIN_ROWS;
            if pays && has_tag(call) {
                let selection = Selection::replacing(call, database);
                if !database.table(selection.table).is_complete && listed.insert(selection.table) {
                    selections.push(selection);
                }
            }
        }
    }
    selections
}

fn collect_positive_calls<'r>(goals: &'r mut Conjunction, calls: &mut Vec<&'r mut Call>) {
    for (goal, _) in goals {
        match goal {
            Goal::Atom(call, Sign::Positive) => calls.push(call),
            Goal::Aggregate(aggregate) => {
                for (_, condition) in &mut aggregate.elements {
                    collect_positive_calls(condition, calls);
                }
            }
            _ => {}
        }
    }
}

/// An atom without variables is one row, and needs no table.
fn has_tag(call: &Call) -> bool {
    let is_tag =
        |argument: &Expression| matches!(argument, Expression::Value(_) | Expression::Function(..));
    let is_open = |argument: &Expression| argument.as_value().is_none();
    call.arguments.iter().any(is_tag) && call.arguments.iter().any(is_open)
}

/// The pattern for an argument. What is no tag goes to `open`, and `name` gets the outline.
fn take_apart(argument: Expression, open: &mut Vec<Expression>, name: &mut String) -> Pattern {
    match argument {
        Expression::Value(value) => {
            let _ = write!(name, " {value:?}");
            Pattern::Equal(argument)
        }
        Expression::Function(symbol, arguments) => {
            let _ = write!(name, " {symbol:?}/{}", arguments.len());
            let inner = arguments.into_iter();
            let inner = inner.map(|argument| take_apart(argument, open, name));
            Pattern::Function(symbol, inner.collect())
        }
        _ => {
            name.push_str(" _");
            open.push(argument);
            Pattern::Bind(open.len() - 1)
        }
    }
}

impl Selection {
    /// Calls with the same tags share one table, in later components too.
    fn replacing(call: &mut Call, database: &mut Database) -> Selection {
        let source = call.table;
        let mut name = format!("selection of {source}:");
        let (mut columns, mut key, mut patterns) = (Vec::new(), Vec::new(), Vec::new());
        for (column, argument) in std::mem::take(&mut call.arguments).into_iter().enumerate() {
            if let Some(tag) = argument.as_value() {
                columns.push(column);
                key.push(tag);
            }
            patterns.push(take_apart(argument, &mut call.arguments, &mut name));
        }
        let width = call.arguments.len();
        call.table = database.table_of(&internal_predicate(&name, width));
        database.table_mut(call.table).is_selection = true;
        Selection {
            source,
            table: call.table,
            columns,
            key,
            patterns,
            width,
            seen: 0,
        }
    }

    /// Takes over the rows that the source has gained, and says whether any had the tags.
    pub fn catch_up(&mut self, database: &mut Database) -> Result<bool, Stop> {
        let count_before = database.table(self.table).rows.count();
        let rows = &mut database.table_mut(self.source).rows;
        if rows.count() > self.seen {
            let candidates = rows.matching_since(self.seen, &self.columns, &self.key);
            self.seen = rows.count();
            let mut selected = vec![Value::ZERO; self.width];
            for row in candidates.into_iter().rev() {
                if self.matches(row, &mut selected, database)? {
                    let atom = database.table(self.source).atom(row);
                    database.add_selected_row(self.table, &selected, atom)?;
                }
            }
        }
        if database.table(self.source).is_complete {
            database.complete(&[self.table]);
        }
        Ok(database.table(self.table).rows.count() > count_before)
    }

    fn matches(
        &self,
        row: u32,
        selected: &mut [Value],
        database: &mut Database,
    ) -> Result<bool, Stop> {
        let Database { tables, values, .. } = database;
        let cells = tables[self.source as usize].rows.row(row);
        for (pattern, &cell) in self.patterns.iter().zip(cells) {
            if !pattern.matches(cell, selected, values)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
