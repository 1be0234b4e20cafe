//! Visits each model once, by backtracking over decisions. Unlike blocking clauses, that does not slow down.

use crate::store::Lit;

/// The path to the part of the search space that is being explored.
#[derive(Default)]
pub struct Branch {
    path: Vec<Lit>,
    /// The places on the path whose opposite is yet to be explored.
    open_places: Vec<usize>,
    has_started: bool,
}

impl Branch {
    /// The part of the search space in which the literals hold.
    pub fn under(assumptions: &[Lit]) -> Branch {
        Branch {
            path: assumptions.to_vec(),
            ..Branch::default()
        }
    }

    pub fn descend(&mut self, decisions: impl IntoIterator<Item = Lit>) {
        for literal in decisions {
            self.open_places.push(self.path.len());
            self.path.push(literal);
        }
    }

    /// The next part of the search space, if one is left.
    pub fn next_assumptions(&mut self) -> Option<&[Lit]> {
        if self.has_started {
            let place = self.open_places.pop()?;
            self.path.truncate(place + 1);
            self.path[place] = !self.path[place];
        }
        self.has_started = true;
        Some(&self.path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_decision_is_flipped_once_and_the_latest_first() {
        let [a, b, c] = [1, 2, 3].map(Lit::positive);
        let mut branch = Branch::default();
        assert_eq!(branch.next_assumptions(), Some(&[][..]));
        branch.descend([a, b]);
        assert_eq!(branch.next_assumptions(), Some(&[a, !b][..]));
        assert_eq!(branch.next_assumptions(), Some(&[!a][..]));
        branch.descend([c]);
        assert_eq!(branch.next_assumptions(), Some(&[!a, !c][..]));
        assert_eq!(branch.next_assumptions(), None);
        assert_eq!(branch.next_assumptions(), None);
    }
}
