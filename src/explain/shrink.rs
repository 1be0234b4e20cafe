//! Shrinks a set of assumptions that has been refuted, until none of them can go.

use rustc_hash::FxHashSet;

use crate::sat::Outcome;
use crate::stable::Search;
use crate::store::{Cancelled, Lit};

/// The effort that each assumption gets in the first round. A hard one waits, since dropping others may settle it.
const FIRST_PATIENCE: u64 = 200_000;

pub struct Shrinker<'s> {
    search: &'s mut Search,
    /// No answer set is left by the others alone. The search has them as facts.
    needed: Vec<Lit>,
    /// The last is tried first.
    open: Vec<Lit>,
    /// Whether an assumption that is dropped may be made false for good, which spares the search its rules.
    are_switches: bool,
}

impl<'s> Shrinker<'s> {
    /// The search has just refuted the assumptions.
    pub fn new(search: &'s mut Search, assumptions: Vec<Lit>, are_switches: bool) -> Shrinker<'s> {
        let mut shrinker = Shrinker {
            search,
            needed: Vec::new(),
            open: assumptions,
            are_switches,
        };
        shrinker.keep_only_core(None);
        shrinker
    }

    /// The smallest refuted set so far.
    pub fn core(&self) -> FxHashSet<Lit> {
        self.needed.iter().chain(&self.open).copied().collect()
    }

    pub fn run(&mut self, max_effort: u64) -> Result<(), Cancelled> {
        let mut patience = FIRST_PATIENCE;
        while !self.open.is_empty() && self.search.effort() < max_effort {
            for candidate in self.open.clone().into_iter().rev() {
                if self.search.effort() >= max_effort {
                    break;
                }
                self.try_without(
                    candidate,
                    self.search
                        .effort()
                        .saturating_add(patience)
                        .min(max_effort),
                )?;
            }
            patience = patience.saturating_mul(2);
        }
        Ok(())
    }

    fn try_without(&mut self, candidate: Lit, max_effort: u64) -> Result<(), Cancelled> {
        let Some(place) = self.open.iter().rposition(|&literal| literal == candidate) else {
            return Ok(());
        };
        let mut others = self.open.clone();
        others.remove(place);
        match self.search.solve_assuming(&others, max_effort)? {
            Outcome::Paused => {}
            Outcome::Model => {
                self.needed.push(self.open.remove(place));
                self.search.require(candidate);
            }
            Outcome::Refuted => self.keep_only_core(Some(candidate)),
        }
        Ok(())
    }

    /// `left_out` was not assumed, though the solver may have one literal for it and another.
    fn keep_only_core(&mut self, left_out: Option<Lit>) {
        let core: FxHashSet<Lit> = self.search.core_among(&self.open).collect();
        let is_needless = |literal: &mut Lit| !core.contains(literal) || Some(*literal) == left_out;
        for dropped in self.open.extract_if(.., is_needless) {
            if self.are_switches {
                self.search.require(!dropped);
            }
        }
    }
}
