//! Tuples of values, each with the conditions under which it counts.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::store::{Lit, Value};

/// What a tuple or a further condition costs beyond its parts, in the meter's cells.
const ENTRY_CELLS: usize = 20;

pub type Tuple = SmallVec<[Value; 4]>;
pub type Literals = SmallVec<[Lit; 4]>;
/// A disjunction of conjunctions.
pub type Conditions = SmallVec<[Literals; 1]>;

/// A tuple counts once, however many conditions it has.
#[derive(Default)]
pub struct Tuples {
    conditions: IndexMap<Tuple, Conditions, FxBuildHasher>,
}

impl Tuples {
    /// Returns the memory that this takes, in the meter's cells.
    pub fn add(&mut self, tuple: &[Value], condition: &[Lit]) -> usize {
        let conditions = self.conditions.entry(Tuple::from_slice(tuple)).or_default();
        if is_certain(conditions) {
            return 0;
        }
        if condition.is_empty() {
            conditions.clear();
        }
        conditions.push(Literals::from_slice(condition));
        ENTRY_CELLS + tuple.len() + condition.len()
    }

    /// There are none for a tuple that was never added.
    pub fn conditions_of(&self, tuple: &[Value]) -> &[Literals] {
        self.conditions.get(tuple).map_or(&[], |found| found)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[Value], &[Literals])> + Clone {
        let entries = self.conditions.iter();
        entries.map(|(tuple, conditions)| (&tuple[..], &conditions[..]))
    }

    pub fn clear(&mut self) {
        self.conditions.clear();
    }
}

pub fn is_certain(conditions: &[Literals]) -> bool {
    matches!(conditions, [only] if only.is_empty())
}
