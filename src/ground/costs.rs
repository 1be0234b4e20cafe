//! Sorts the tuples of weak constraints into levels.

use std::collections::BTreeMap;

use super::database::Database;
use crate::store::{CostLevel, Stop, Weighted};

impl Database {
    /// A tuple whose weight or level is no number is ignored.
    pub(super) fn collect_costs(&mut self) -> Result<(), Stop> {
        let mut levels: BTreeMap<i32, Vec<Weighted>> = BTreeMap::new();
        for (tuple, conditions) in std::mem::take(&mut self.costs).iter() {
            if let (Ok(weight), Ok(level)) = (
                self.values.as_integer(tuple[0]),
                self.values.as_integer(tuple[1]),
            ) {
                levels
                    .entry(level)
                    .or_default()
                    .push((self.any(conditions)?, weight.into()));
            }
        }
        let highest_first = levels.into_iter().rev();
        self.program.costs = highest_first
            .map(|(level, terms)| CostLevel { level, terms })
            .collect();
        Ok(())
    }
}
