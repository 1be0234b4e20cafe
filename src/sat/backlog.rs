//! Frees the search from a wide sum whose slack it has spent on the wrong terms.
//!
//! To pick 2000 of 4000 atoms, the search makes the first 2000 false, and the sum forces all the rest at once. If
//! those clash, a learned clause takes back one decision, and what is left is a pigeonhole problem. So the search starts
//! anew instead, and decides the forced literals first. They get the slack that they need, and fewer are forced next time.

use super::propagator::{Assignment, Propagator};
use super::trail::{Reason, Trail};
use crate::store::Lit;

/// Learning copes with fewer forced literals.
const MIN_LITERALS: usize = 4;
/// So many new starts in a row may fail to get further.
const PATIENCE: u32 = 8;

#[derive(Clone, Default)]
pub struct Backlog {
    /// The longest assignment so far on which a backlog was laid.
    furthest: usize,
    tries_left: u32,
}

impl Backlog {
    /// At a conflict: what wide sums have forced since the latest decision, if a new start is worth a try.
    pub fn take(&mut self, trail: &Trail, propagator: &impl Propagator) -> Option<Vec<Lit>> {
        let start = trail.length_at(trail.level() - 1);
        let is_further = start > self.furthest;
        if !is_further && self.tries_left == 0 {
            return None;
        }
        let mut forced = Vec::new();
        for position in start..trail.length() {
            let literal = trail.literal_at(position);
            if let Reason::Token(token) = trail.reason_of(literal)
                && propagator.is_from_wide_sum(token)
            {
                forced.push(literal);
            }
        }
        if forced.len() < MIN_LITERALS {
            return None;
        }
        if is_further {
            (self.furthest, self.tries_left) = (start, PATIENCE);
        } else {
            self.tries_left -= 1;
        }
        Some(forced)
    }
}
