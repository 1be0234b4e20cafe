//! Many searches through one ground program. Each starts with what those before it have learnt.
//!
//! Assumptions leave only clauses behind that follow from the program. A search for the optimum adds bounds that do not,
//! so it works on a copy.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, PoisonError};

use super::foundedness::search;
use super::search::Search;
use crate::store::{Cancelled, GroundProgram, Limits, Lit};

type IdleSearches = Arc<Mutex<Vec<Search>>>;

pub struct SearchPool {
    /// For a further search, if all are in use.
    program: GroundProgram,
    idle: IdleSearches,
}

/// Which answer sets a search goes through.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Optimal,
    AtAnyCost,
}

/// A search that goes back to its pool, if it has one, when this is dropped.
pub struct LentSearch {
    /// It is there until the drop.
    search: Option<Box<Search>>,
    home: Option<IdleSearches>,
}

impl SearchPool {
    pub fn new(program: GroundProgram) -> SearchPool {
        SearchPool {
            program,
            idle: IdleSearches::default(),
        }
    }

    /// A search through the answer sets in which the assumptions hold.
    pub fn lend(
        &self,
        assumptions: &[Lit],
        wanted: Wanted,
        limits: &Limits,
    ) -> Result<LentSearch, Cancelled> {
        let idle = self
            .idle
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .pop();
        let mut own = match idle {
            Some(own) => own,
            None => search(self.program.clone(), limits)?,
        };
        own.start_over(assumptions, limits);
        let mut lent = LentSearch {
            search: Some(Box::new(own)),
            home: Some(Arc::clone(&self.idle)),
        };
        if wanted == Wanted::AtAnyCost || self.program.costs.is_empty() {
            return Ok(lent);
        }
        // What the first answer set teaches is worth keeping. A cancellation shows again when the copy is asked.
        let _ = lent.advance();
        Ok(lent.copy_for_optimum().into())
    }
}

impl From<Search> for LentSearch {
    fn from(search: Search) -> LentSearch {
        LentSearch {
            search: Some(Box::new(search)),
            home: None,
        }
    }
}

impl Deref for LentSearch {
    type Target = Search;

    fn deref(&self) -> &Search {
        self.search.as_ref().expect("it is there until the drop")
    }
}

impl DerefMut for LentSearch {
    fn deref_mut(&mut self) -> &mut Search {
        self.search.as_mut().expect("it is there until the drop")
    }
}

impl Drop for LentSearch {
    fn drop(&mut self) {
        // A panic may have left the search in any state.
        if let (Some(search), Some(home), false) =
            (self.search.take(), &self.home, std::thread::panicking())
        {
            home.lock()
                .unwrap_or_else(PoisonError::into_inner)
                .push(*search);
        }
    }
}
