//! When to start the search anew: after runs of conflicts whose lengths follow Luby's sequence, 1 1 2 1 1 2 4 …

const CONFLICTS_IN_SHORTEST_RUN: u64 = 128;

#[derive(Clone)]
pub struct Restarts {
    /// Runs double in length until they reach the greatest power of 2 that divides this.
    round: u64,
    length: u64,
    next: u64,
}

impl Restarts {
    pub fn new() -> Restarts {
        Restarts {
            round: 1,
            length: 1,
            next: CONFLICTS_IN_SHORTEST_RUN,
        }
    }

    /// Says whether it is time, and if so begins the next run.
    pub fn take(&mut self, conflicts: u64) -> bool {
        if conflicts < self.next {
            return false;
        }
        if self.round.is_multiple_of(2 * self.length) {
            self.length *= 2;
        } else {
            (self.round, self.length) = (self.round + 1, 1);
        }
        self.next = conflicts + CONFLICTS_IN_SHORTEST_RUN * self.length;
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_runs_follow_the_sequence() {
        let mut restarts = Restarts::new();
        let ends = (0..=12).filter(|units| restarts.take(units * CONFLICTS_IN_SHORTEST_RUN));
        assert_eq!(Vec::from_iter(ends), [1, 2, 4, 5, 6, 8, 12]);
    }
}
