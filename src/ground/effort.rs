//! What grounding costs, whether that is estimated or counted.

use std::ops::AddAssign;

/// What things cost, in literals of the ground program. clingo writes and reads one in about five steps of a join.
const RULE: f64 = 2.0;
const WEIGHTED_LITERAL: f64 = 1.4;
const STEP: f64 = 0.2;
/// clingo writes an aggregate as two rules.
const RULES_PER_SUM: f64 = 2.0;

#[derive(Clone, Copy, Debug, Default)]
pub struct GroundCost {
    /// Facts count too.
    pub rules: f64,
    pub literals: f64,
    pub steps: f64,
}

impl AddAssign for GroundCost {
    fn add_assign(&mut self, other: GroundCost) {
        self.rules += other.rules;
        self.literals += other.literals;
        self.steps += other.steps;
    }
}

impl GroundCost {
    pub fn of_sums(count: f64, elements: f64) -> GroundCost {
        GroundCost {
            rules: RULES_PER_SUM * count,
            literals: 2.0 * RULES_PER_SUM * count + WEIGHTED_LITERAL * elements,
            steps: 0.0,
        }
    }

    pub fn size(self) -> f64 {
        RULE * self.rules + self.literals
    }

    pub fn total(self) -> f64 {
        self.size() + STEP * self.steps
    }
}
