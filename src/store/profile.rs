//! What each source statement costs the grounder.

use std::ops::AddAssign;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::text::Span;

/// All clones share one table, so it outlasts a grounding that a limit has stopped.
#[derive(Clone, Default)]
pub struct CostTable(Arc<Mutex<FxHashMap<Span, StatementCost>>>);

#[derive(Clone, Copy, Default)]
pub struct StatementCost {
    /// Facts count too.
    pub rules: usize,
    pub steps: usize,
    pub time: Duration,
}

impl AddAssign for StatementCost {
    fn add_assign(&mut self, other: StatementCost) {
        self.rules += other.rules;
        self.steps += other.steps;
        self.time += other.time;
    }
}

impl CostTable {
    pub fn add(&self, statement: Span, cost: StatementCost) {
        let mut table = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *table.entry(statement).or_default() += cost;
    }

    pub fn statements(&self) -> Vec<(Span, StatementCost)> {
        let table = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        table
            .iter()
            .map(|(&statement, &cost)| (statement, cost))
            .collect()
    }
}
