//! The form of a program that passes and the evaluator work on.
//!
//! Its rules are flat. They hold no pool and no dialect, each local variable is its element's own, and
//! each rule knows the statement that it came from.

mod aggregate;
mod atom;
mod block;
mod counting;
mod derivable;
mod directive_atoms;
mod elements;
mod fresh;
mod head;
mod literal;
mod names;
mod program;
mod query;
mod rule;
mod simple;
mod sites;
mod spelling;
mod term;
mod uses;
mod variable;
mod visit;

pub use aggregate::{Aggregate, Bound, Bounds, Choice, ChoiceElement, Element};
pub use atom::Atom;
pub use block::{Block, Freedom};
pub use counting::count_literals;
pub use directive_atoms::{Guide, shown_term, shown_terms};
pub use elements::ElementParts;
pub use fresh::FreshVariables;
pub use head::{ConditionalHead, Cost, Counting, Directive, Head};
pub use literal::{Conditional, Literal, TheoryAtom, TheoryElement, TheoryTerm};
pub use names::{Namer, Names, ProgramPart};
pub use program::{Program, Statement};
pub use query::QueryAtom;
pub use rule::Rule;
pub use simple::{Comparison, Link, Simple, SimpleKind};
pub use sites::Site;
pub use spelling::Speller;
pub use term::{Function, Functor, ScriptCall, Term};
pub use uses::Atoms;
pub use variable::{Reach, Variable, VariableSet};
pub use visit::Terms;

pub use crate::syntax::{
    AggregateFunction, BinaryOperator, Builtin, Declaration, ListBuiltin, Name, NameSet, Predicate,
    PredicateMap, Relation, Sign, UnaryOperator, Use,
};
