//! A guessed predicate whose possible atoms the grounder can list.

use crate::optimize::closed::closing::Closing;
use crate::plain::{Atom, Literal, Predicate, Terms};

pub struct Guess {
    pub atom: Atom,
    /// Settled literals that hold wherever the atom can.
    pub possible: Vec<Literal>,
}

impl Guess {
    pub fn listed(predicate: &Predicate, closing: &mut Closing) -> Option<Guess> {
        let atom = Atom::open(predicate, closing.context.origin);
        let possible = closing.possible(&[atom.clone().into()], &atom.variables())?;
        Some(Guess { atom, possible })
    }
}
