//! The instances that `-O` imagines, and how much a rewrite must gain on them or on real ones.

use crate::ground::GroundCost;

/// A rewrite must save this much of the cost, by the geometric mean over the instances that are imagined.
const MIN_GAIN: f64 = 0.12;
/// On none of them may it cost more than this many times as much. A large gain on one allows for its root as a loss on
/// another, up to the second bound: what grows slowly is small where it loses.
const MAX_LOSS: std::ops::RangeInclusive<f64> = 1.3..=2.5;

/// The kind of instance that is imagined where there are no facts.
#[derive(Clone, Copy)]
pub struct InstanceShape {
    /// In each key column of an input predicate.
    pub values: f64,
    /// In each of its other columns.
    pub kinds: f64,
    /// The rows of an input predicate for each value in one column.
    pub partners: f64,
}

impl InstanceShape {
    pub const DENSE: InstanceShape = InstanceShape {
        values: 40.0,
        kinds: 40.0,
        partners: 20.0,
    };
    pub const SPARSE: InstanceShape = InstanceShape {
        values: 40.0,
        kinds: 20.0,
        partners: 4.0,
    };
    /// Nearly a function.
    pub const KEYED: InstanceShape = InstanceShape {
        values: 40.0,
        kinds: 10.0,
        partners: 1.5,
    };
    pub const SMALL: InstanceShape = InstanceShape {
        values: 10.0,
        kinds: 2.0,
        partners: 3.0,
    };

    /// The different rows of an input in some columns. Both sets of columns have a bit for each.
    pub fn input_rows(self, columns: u64, key_columns: u64) -> f64 {
        let by_keys = |columns: u64| match columns.count_ones() {
            0 => 1.0,
            1 => self.values,
            _ => self.values * self.partners,
        };
        let others = (columns & !key_columns).count_ones() as i32;
        by_keys(key_columns).min(by_keys(columns & key_columns) * self.kinds.powi(others))
    }
}

/// For costs that were counted: no larger in any way, and no slower to speak of.
pub fn is_no_worse(cost: GroundCost, other: GroundCost) -> bool {
    cost.rules <= other.rules && cost.size() <= other.size() && cost.total() <= other.total()
}

pub fn is_clearly_better(cost: GroundCost, other: GroundCost) -> bool {
    cost.total() < (1.0 - MIN_GAIN) * other.total()
}

/// From the new cost over the old one on each imagined instance: their mean, if the rewrite should be made.
pub fn worthwhile_ratio(ratios: impl Iterator<Item = f64>) -> Option<f64> {
    let (mut count, mut product, mut best, mut worst) = (0.0, 1.0, f64::MAX, 0.0);
    for ratio in ratios {
        if ratio > *MAX_LOSS.end() {
            return None;
        }
        (count, product) = (count + 1.0, product * ratio);
        (best, worst) = (ratio.min(best), ratio.max(worst));
    }
    let mean = f64::powf(product, 1.0 / count);
    (mean < 1.0 - MIN_GAIN && worst <= MAX_LOSS.start().max(1.0 / best.sqrt())).then_some(mean)
}
