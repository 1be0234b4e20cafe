//! What the rules are used to writing in each argument of a predicate.

use rustc_hash::FxHashMap;

use super::spelling::stem;
use crate::syntax::{Name, Term, TermKind};

/// What tells an argument's sort to a reader.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Mark {
    /// Without its number or prime, and also inside arithmetic: `T`, `T2` and `T-1` have one mark.
    Variable(Name),
    Constant(Name),
    /// With its arity. A tuple has no name.
    Function(Name, usize),
}

impl Mark {
    /// `None` for `_` and for numbers.
    pub fn of(term: &Term) -> Option<Mark> {
        match &term.kind {
            TermKind::Variable(name) if name.starts_with('_') => None,
            TermKind::Variable(name) => Some(Mark::Variable(stem(name).into())),
            TermKind::String(text) => Some(Mark::Constant(text.clone())),
            TermKind::Function(name) if term.arguments.is_empty() => {
                Some(Mark::Constant(name.clone()))
            }
            TermKind::Function(name) => Some(Mark::Function(name.clone(), term.arguments.len())),
            _ if term.is_tuple() => Some(Mark::Function(Name::default(), term.arguments.len())),
            _ if term.is_arithmetic() => {
                match Vec::from_iter(term.arguments.iter().filter_map(Mark::of)).as_slice() {
                    [only @ Mark::Variable(_)] => Some(only.clone()),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

/// How many atoms of one predicate have each mark at each place.
#[derive(Clone, Default)]
pub struct Marks(FxHashMap<(usize, Mark), usize>);

impl Marks {
    pub fn add(&mut self, arguments: &[Term]) {
        for (place, term) in arguments.iter().enumerate() {
            if let Some(mark) = Mark::of(term) {
                *self.0.entry((place, mark)).or_default() += 1;
            }
        }
    }

    pub fn add_all(&mut self, other: &Marks) {
        for (key, count) in &other.0 {
            *self.0.entry(key.clone()).or_default() += count;
        }
    }

    pub fn count(&self, place: usize, mark: &Mark) -> usize {
        self.0.get(&(place, mark.clone())).copied().unwrap_or(0)
    }

    pub fn at(&self, place: usize) -> impl Iterator<Item = &Mark> {
        self.0
            .keys()
            .filter(move |(own, _)| *own == place)
            .map(|(_, mark)| mark)
    }
}
