//! An overflow is no error on values that another literal of the body rejects.
//!
//! The planner may well compute `X*X` before it asks whether `small(X,Y)` has such an `X`. The rule has no instance
//! there, so its result should not depend on that order.

use crate::ground::database::Database;
use crate::ground::goal::{Call, Goal};
use crate::ground::plan::JoinPlan;
use crate::plain::Sign;
use crate::store::Value;

/// Whether some goal fails on the values that the slots have before this step.
pub fn is_rejected(plan: &JoinPlan, step: usize, slots: &[Value], database: &mut Database) -> bool {
    let is_bound = |slot: usize| plan.bound_after[slot] <= step;
    plan.goals.iter().any(|(goal, _)| match goal {
        Goal::Atom(call, Sign::Positive) => has_no_row(call, &is_bound, slots, database),
        _ => {
            goal.expressions().all(|term| term.is_known(&is_bound))
                && goal.decide(slots, &mut database.values) == Ok(Some(false))
        }
    })
}

/// If a growing table gets such a row later, the rule is run again.
fn has_no_row(
    call: &Call,
    is_bound: &impl Fn(usize) -> bool,
    slots: &[Value],
    database: &mut Database,
) -> bool {
    let (mut columns, mut key) = (Vec::new(), Vec::new());
    for (column, argument) in call.arguments.iter().enumerate() {
        if argument.is_known(is_bound)
            && let Ok(value) = argument.evaluate(slots, &mut database.values)
        {
            columns.push(column);
            key.push(value);
        }
    }
    let rows = &mut database.table_mut(call.table).rows;
    if columns.is_empty() {
        return rows.count() == 0;
    }
    let index = rows.index(&columns);
    rows.newest(index, &key, rows.count()).is_none()
}
