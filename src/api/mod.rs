//! The library, and the only door to the core. What only the front ends need is `pub(crate)`.
//!
//! No type of the core shows in a public signature, and every public call moves to a deep stack by itself.

mod analysis;
mod answers;
mod atoms;
mod candidates;
mod cases;
mod check;
mod comparison;
mod diagnostic;
mod error;
mod evaluator;
mod explanation;
mod format;
mod grounder;
mod handover;
mod input;
mod limits;
mod line_ends;
mod one_text;
mod place;
mod predicates;
mod presenter;
mod profile;
mod program;
mod read;
mod solver;
mod source;
mod source_map;
mod survey;
mod term;
mod translation;
mod well_founded;

pub use analysis::{Analysis, Class};
pub use answers::{AnswerSet, AnswerSets, Consequences, Reasoning};
pub(crate) use cases::{Answer, Backend, BuiltIn, Case, cases_of, is_test_file};
pub(crate) use check::neighbour;
pub use check::{Fixed, LintLevels, check, fix};
pub use comparison::{Comparison, Difference, Verdict, Verification};
pub use diagnostic::{Diagnostic, Edit, Fix, Label, Severity};
pub use error::{Error, ErrorKind};
pub use evaluator::Evaluator;
pub use explanation::{Explanation, Finding};
pub use format::format;
pub(crate) use format::format_in;
pub(crate) use grounder::GroundFormat;
pub use grounder::{GroundProgram, Grounder};
pub(crate) use handover::{Handover, Traits};
pub use input::{Include, Input};
pub use limits::Limits;
pub use one_text::{answer_sets, translate};
pub use place::Place;
pub use profile::{Profile, ProfileRow};
pub use program::Program;
pub use solver::{Assumptions, Solver};
pub(crate) use source::Identity;
pub use source::Source;
pub(crate) use survey::{Landmark, Survey};
pub use term::Term;
pub(crate) use translation::PrintedQuery;
pub use translation::Translation;
pub use well_founded::WellFoundedModel;

pub use crate::lint::Level;
pub use crate::rewrite::{Magic, Optimization, Options, Strategy, Target};
pub use crate::store::Cancellation;
pub use crate::syntax::Dialect;

// Plain values and helpers that the front ends share with the core.
pub(crate) use crate::lint::{
    LINTS, Lint, Neighbour, NeighbourCell, Neighbours, reference as lint_reference,
};
pub(crate) use crate::stack::with_deep_stack;
pub(crate) use crate::store::{Progress, StepResult};
pub(crate) use crate::syntax::{
    Mention, Neck, Predicate, Role, Style, describe_foreign, is_foreign,
};
pub(crate) use crate::tables::DataFormat;
pub(crate) use crate::text::{Encoding, Span, cost_text, shortened};
pub(crate) use crate::wfs::{Method, Request, StepStrategy};
pub(crate) use candidates::Rewriting;
