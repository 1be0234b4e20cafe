//! What a comparison looks at, and which facts it tries.

use std::time::Duration;

use crate::syntax::{Predicate, Program};

pub struct Setup {
    pub counterpart: Counterpart,
    pub compared: Compared,
    /// Whether facts of its own are tried, beside the user's.
    pub invents_facts: bool,
    /// The only predicates that may get those, if the translation is closed.
    pub later_facts: Option<Vec<Predicate>>,
    /// How many random sets. Without a number, as many as the time allows, up to the usual.
    pub trials: Option<usize>,
    pub seed: u64,
    /// The most objects of a kind.
    pub scope: Option<usize>,
    /// For all but listing the answer sets of the programs as given.
    pub time: Duration,
    pub instances: Vec<Program>,
    pub assumption: Option<Program>,
}

/// What the source is compared with.
#[derive(Clone, Copy, PartialEq)]
pub enum Counterpart {
    /// It must also agree on facts for the predicates that rules derive.
    Translation {
        /// What it adds to each level of costs.
        level_raise: i32,
        is_optimized: bool,
        /// It need only keep an optimal answer set, and add none.
        may_drop_sets: bool,
    },
    Encoding,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Compared {
    AllOfSource,
    ShownBySource,
    ShownByEach,
}

impl Setup {
    pub fn allows_facts_of(&self, predicate: &Predicate) -> bool {
        (self.later_facts.as_ref()).is_none_or(|allowed| allowed.contains(predicate))
    }
}

impl Counterpart {
    pub fn may_drop_sets(self) -> bool {
        matches!(
            self,
            Counterpart::Translation {
                may_drop_sets: true,
                ..
            }
        )
    }

    pub fn level_raise(self) -> i32 {
        match self {
            Counterpart::Translation { level_raise, .. } => level_raise,
            Counterpart::Encoding => 0,
        }
    }
}
