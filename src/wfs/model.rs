//! What is asked of `wfs`, and what it answers.

use super::strategy::StepStrategy;
use crate::ground::Listing;
use crate::store::{Limits, Truth};
use crate::text::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Method {
    /// The program remainder; with a query, the magic remainder
    Remainder,
    /// The incremental alternating fixpoint
    Alternating,
    /// The alternating fixpoint with a top-down search for false atoms
    TopDown,
    /// Tabled, goal-directed evaluation
    Slg,
}

#[derive(Default)]
pub struct Request {
    /// Without one, a query on a program that may not ground uses SLG, and all else the remainder.
    pub method: Option<Method>,
    pub steps: Option<StepStrategy>,
    pub wants_remainder: bool,
    pub limits: Limits,
}

pub struct Model {
    pub listing: Listing,
    pub(super) truth: Vec<Truth>,
    pub remainder: Option<String>,
    pub statistics: Vec<(String, String)>,
    pub notes: Vec<Diagnostic>,
}

impl Model {
    /// The shown atoms with this value, sorted.
    pub fn atoms(&self, truth: Truth) -> impl Iterator<Item = &str> {
        self.listing.with_truth(truth, &self.truth)
    }
}

pub fn violation(span: Span) -> Diagnostic {
    Diagnostic::warning(
        "violated-constraint",
        "the well-founded model violates a constraint, so there is no answer set",
    )
    .at(span)
}

pub fn statistics<N: ToString>(
    method: &str,
    numbers: impl IntoIterator<Item = (N, usize)>,
) -> Vec<(String, String)> {
    let numbers = numbers
        .into_iter()
        .map(|(name, number)| (name.to_string(), number.to_string()));
    [("method".to_owned(), method.to_owned())]
        .into_iter()
        .chain(numbers)
        .collect()
}
