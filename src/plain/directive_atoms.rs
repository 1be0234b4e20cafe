//! The generated predicates that stand for directives. A pass derives them, and the evaluator reads them.

use super::atom::Atom;
use super::names::{Namer, Names};
use super::term::Term;
use crate::syntax::Predicate;
use crate::text::Span;

const SHOWN_TERMS: &str = "aux_show";

/// The predicate whose one argument is shown in place of the atom.
pub fn shown_terms(names: &Names) -> Predicate {
    Predicate {
        name: names.fixed(SHOWN_TERMS),
        arity: 1,
        negated: false,
    }
}

pub fn shown_term(term: Term, namer: &mut Namer, origin: Span) -> Atom {
    Atom::new(namer.shared(SHOWN_TERMS), [term], origin)
}

/// The generated predicates that speak of the atoms of one predicate. Their arguments start with that atom's.
#[derive(Clone, Copy)]
pub enum Guide {
    /// The atom is projected if this one can hold.
    Project,
    /// The heuristic applies while this atom holds. The bias, the priority and the modifier come last.
    Heuristic,
    /// Says that the atom exists. A heuristic needs no more of it, so this is to be made true once all is grounded.
    Exists,
}

impl Guide {
    pub const ALL: [Guide; 3] = [Guide::Project, Guide::Heuristic, Guide::Exists];

    pub fn predicate(self, guided: &Predicate, names: &Names) -> Predicate {
        let (stem, further_arguments) = self.stem(guided);
        Predicate {
            name: names.fixed(&stem),
            arity: guided.arity + further_arguments,
            negated: false,
        }
    }

    fn stem(self, guided: &Predicate) -> (String, usize) {
        let (role, further_arguments) = match self {
            Guide::Project => ("project", 0),
            Guide::Heuristic => ("heuristic", 3),
            Guide::Exists => ("exists", 0),
        };
        let sign = if guided.negated { "neg" } else { "pos" };
        (
            format!("aux_{role}_{}_{sign}", guided.name),
            further_arguments,
        )
    }

    pub fn atom(self, guided: &Atom, further: &[Term], namer: &mut Namer) -> Atom {
        let name = namer.shared(&self.stem(&guided.predicate()).0);
        Atom::new(name, [&guided.arguments, further].concat(), guided.span)
    }
}
