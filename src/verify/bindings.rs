//! The values that a rule's variables have so far.

use crate::ground::Goal;
use crate::store::{Expression, Pattern, Stop, Value, Values};

/// What bindings cost beyond their slots, and for each slot, in the meter's cells.
const BASE_CELLS: usize = 16;
const SLOT_CELLS: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum State {
    Free,
    Bound,
    /// The instance stands for the values that make every literal with this variable false.
    Unused,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Bindings {
    pub values: Vec<Value>,
    pub states: Vec<State>,
}

impl Bindings {
    pub fn new(slot_count: usize) -> Self {
        Bindings {
            values: vec![Value::ZERO; slot_count],
            states: vec![State::Free; slot_count],
        }
    }

    /// The memory that they take, as the meter counts it.
    pub fn cells(&self) -> usize {
        BASE_CELLS + SLOT_CELLS * self.values.len()
    }

    pub fn knows(&self, expression: &Expression) -> bool {
        expression.is_known(&|slot| self.states[slot] == State::Bound)
    }

    pub fn has(&self, state: State, goal: &Goal) -> bool {
        let mut found = false;
        goal.each_slot(&mut |slot| found |= self.states[slot] == state);
        found
    }

    pub fn can_match(&self, pattern: &Expression) -> bool {
        Pattern::new(
            pattern,
            &|slot| self.states[slot] == State::Bound,
            &mut Vec::new(),
        )
        .is_some()
    }

    /// These bindings, extended so that the patterns give `targets`.
    pub fn matching(
        &self,
        patterns: &[Expression],
        targets: &[Value],
        values: &mut Values,
    ) -> Result<Option<Bindings>, Stop> {
        let mut extended = self.clone();
        let mut binds = Vec::new();
        for (pattern, &target) in patterns.iter().zip(targets) {
            match Pattern::new(
                pattern,
                &|slot| self.states[slot] == State::Bound,
                &mut binds,
            ) {
                Some(pattern) if pattern.matches(target, &mut extended.values, values)? => {}
                _ => return Ok(None),
            }
        }
        for slot in binds {
            extended.states[slot] = State::Bound;
        }
        Ok(Some(extended))
    }

    /// Keeps the values of these slots only. Those of them that have none become `Unused`.
    pub fn restricted(&self, before: &Bindings, slots: &[usize]) -> Bindings {
        let mut restricted = before.clone();
        for &slot in slots {
            restricted.values[slot] = self.values[slot];
            restricted.states[slot] = if self.states[slot] == State::Bound {
                State::Bound
            } else {
                State::Unused
            };
        }
        restricted
    }
}
