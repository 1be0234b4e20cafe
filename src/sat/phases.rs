//! Which value a decision gives its variable: the one from the longest assignment that had no conflict.
//!
//! From time to time that target is forgotten. The search goes on from the best values so far or the initial ones, in turn.

use crate::store::Lit;

/// Each later reset waits this much longer than the one before.
const CONFLICTS_TO_FIRST_RESET: u64 = 1000;

#[derive(Clone, Default)]
pub struct Phases {
    variables: Vec<Phase>,
    target_length: usize,
    best_length: usize,
    resets: u64,
    latest_reset: u64,
}

#[derive(Clone, Copy, Default)]
struct Phase {
    initial: bool,
    latest: bool,
    /// In the longest assignment since the latest reset.
    target: Option<bool>,
    /// In the longest one since the search last went on from it.
    best: bool,
}

impl Phases {
    pub fn new_variable(&mut self) {
        self.variables.push(Phase::default());
    }

    #[inline]
    fn of(&mut self, literal: Lit) -> &mut Phase {
        &mut self.variables[literal.atom() as usize]
    }

    #[inline]
    pub fn save(&mut self, literal: Lit) {
        self.of(literal).latest = !literal.is_negative();
    }

    pub fn prefer(&mut self, literal: Lit) {
        let value = !literal.is_negative();
        *self.of(literal) = Phase {
            initial: value,
            latest: value,
            target: None,
            best: value,
        };
    }

    /// The next decision on its variable makes the literal true.
    pub fn aim_at(&mut self, literal: Lit) {
        self.of(literal).target = Some(!literal.is_negative());
    }

    pub fn choose(&self, variable: u32) -> Lit {
        let phase = self.variables[variable as usize];
        Lit::positive(variable).signed(phase.target.unwrap_or(phase.latest))
    }

    /// These literals held together without a conflict.
    pub fn note_consistent(&mut self, literals: &[Lit]) {
        if literals.len() > self.target_length {
            self.target_length = literals.len();
            for &literal in literals {
                self.of(literal).target = Some(!literal.is_negative());
            }
        }
        if literals.len() > self.best_length {
            self.best_length = literals.len();
            for &literal in literals {
                self.of(literal).best = !literal.is_negative();
            }
        }
    }

    /// Other assumptions or clauses may rule out the longest assignments so far.
    pub fn begin_search(&mut self) {
        (self.target_length, self.best_length) = (0, 0);
    }

    /// `improve` may change the best values before the search goes on from them.
    pub fn reset_if_due(&mut self, conflicts: u64, improve: impl FnOnce(&mut [bool])) {
        if conflicts < self.latest_reset + CONFLICTS_TO_FIRST_RESET * (self.resets + 1) {
            return;
        }
        self.latest_reset = conflicts;
        self.resets += 1;
        let mut values = Vec::from_iter(self.variables.iter().map(|phase| phase.initial));
        if !self.resets.is_multiple_of(2) {
            values = self.variables.iter().map(|phase| phase.best).collect();
            self.best_length = 0;
            improve(&mut values);
        }
        for (phase, value) in self.variables.iter_mut().zip(values) {
            (phase.latest, phase.target) = (value, None);
        }
        self.target_length = 0;
    }
}
