//! Prefetches the atoms that the next rows of a scan will lead to.

use std::ops::Range;

use super::database::Database;
use super::goal::{Call, CompiledRule, Goal};
use super::plan::Match;
use crate::store::{Expression, PREFETCH_BATCH, Pattern};

/// More would push each other out of the cache.
const MAX_CALLS: usize = 8;

pub struct Lookahead {
    scanned: u32,
    /// Each call's table, and the columns of the scanned row that are its arguments.
    calls: Vec<(u32, Vec<usize>)>,
}

impl Lookahead {
    pub fn new(scan: &Match, row_count: usize, rule: &CompiledRule) -> Option<Lookahead> {
        if row_count <= PREFETCH_BATCH {
            return None;
        }
        let column_of = |argument: &Expression| {
            let binds = |pattern: &Pattern| matches!((pattern, argument), (Pattern::Bind(a), Expression::Slot(b)) if a == b);
            scan.patterns
                .iter()
                .find(|(_, pattern)| binds(pattern))
                .map(|&(column, _)| column)
        };
        let body = rule.goals.iter().filter_map(|(goal, _)| {
            if let Goal::Atom(call, _) = goal {
                Some(call)
            } else {
                None
            }
        });
        let by_columns = |call: &Call| {
            Some((
                call.table,
                call.arguments
                    .iter()
                    .map(column_of)
                    .collect::<Option<Vec<_>>>()?,
            ))
        };
        let is_scanned =
            |(table, columns): &(u32, Vec<usize>)| *table == scan.table && columns.is_sorted();
        let calls = rule
            .head
            .calls()
            .iter()
            .chain(body)
            .filter_map(by_columns)
            .filter(|call| !is_scanned(call));
        Some(Lookahead {
            scanned: scan.table,
            calls: calls.take(MAX_CALLS).collect(),
        })
    }

    /// Called at each row of the scan, with the rows that are left. It fetches for a batch of them at once.
    #[inline]
    pub fn prefetch(&self, rows: Range<u32>, database: &Database) {
        if (rows.start as usize).is_multiple_of(PREFETCH_BATCH) {
            self.prefetch_batch(
                rows.start..rows.end.min(rows.start + PREFETCH_BATCH as u32),
                database,
            );
        }
    }

    fn prefetch_batch(&self, rows: Range<u32>, database: &Database) {
        let (scanned, mut cells) = (&database.table(self.scanned).rows, Vec::new());
        for (table, columns) in self
            .calls
            .iter()
            .filter(|(table, _)| database.table(*table).is_large())
        {
            cells.clear();
            for row in rows.clone() {
                cells.extend(columns.iter().map(|&column| scanned.row(row)[column]));
            }
            database.prefetch(*table, &cells);
        }
    }
}
