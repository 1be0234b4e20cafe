//! What the forms of an explanation share: its words, and a derivation cut down to what a person can read.

use crate::explain::{Account, Derivation, NamedValues, Premise, Rejection, StepKind};
use crate::text::{Sources, Span};

/// A chain is folded if it comes back to its rule after so many steps or more.
const MIN_FOLDED: usize = 4;
/// Of one step's premises, and of the atoms that one aggregate counts.
const MAX_PARTS: usize = 12;
const MAX_EXPANDED_STEPS: usize = 150;

pub struct ExplanationPage<'a> {
    pub account: &'a Account,
    /// As it was asked. Empty if none was.
    pub atom: &'a str,
    pub is_well_founded: bool,
    pub sources: &'a Sources,
}

impl ExplanationPage<'_> {
    pub fn file_and_line(&self, span: Span) -> (&str, usize) {
        let file = self.sources.file_of(span);
        file.map_or(("", 0), |file| {
            (&file.name, file.line_of(span.range().start) + 1)
        })
    }

    /// `file:line`
    pub fn place(&self, span: Span) -> String {
        let (file, line) = self.file_and_line(span);
        format!("{file}:{line}")
    }

    /// The source, on one line.
    pub fn excerpt(&self, span: Span) -> String {
        Vec::from_iter(self.sources.slice(span).lines().map(str::trim)).join(" ")
    }
}

/// `X = 1, Y = a`
pub fn values_text(values: &NamedValues) -> String {
    Vec::from_iter(
        values
            .iter()
            .map(|(name, value)| format!("{name} = {value}")),
    )
    .join(", ")
}

impl StepKind {
    pub(super) fn name(self) -> &'static str {
        match self {
            StepKind::Fact => "fact",
            StepKind::Rule => "rule",
            StepKind::Disjunction => "disjunction",
            StepKind::Choice => "choice",
            StepKind::External => "external",
        }
    }
}

impl Rejection {
    pub(super) fn name(&self) -> &'static str {
        match self {
            Rejection::Constraint => "constraint",
            Rejection::Bounds => "bounds",
            Rejection::StrongNegation(_) => "strong-negation",
            Rejection::OddCycle | Rejection::CycleWithoutNot => "odd-cycle",
            Rejection::ConditionalHead | Rejection::SelfConditioned => "conditional-head",
            Rejection::Edge => "edge",
            Rejection::Rule => "rule",
        }
    }
}

pub enum Outline<'d> {
    Step(usize, Vec<Outline<'d>>),
    /// A step that the outline has elsewhere.
    Repeated(usize),
    /// So many steps of a chain are left out before this one.
    Folded(usize, Box<Outline<'d>>),
    Group(&'d str, Vec<Outline<'d>>),
    Absent(&'d str),
    Assumed(&'d str),
    /// So many parts are left out.
    More(usize),
}

pub fn outline(derivation: &Derivation) -> Outline<'_> {
    let mut heights: Vec<usize> = Vec::new();
    let mut tallest_premises = Vec::new();
    for step in &derivation.steps {
        let tallest = step
            .premises
            .iter()
            .flat_map(Premise::atoms)
            .copied()
            .max_by_key(|&premise| heights[premise]);
        heights.push(tallest.map_or(0, |premise| heights[premise] + 1));
        tallest_premises.push(tallest);
    }
    let is_shown = vec![false; derivation.steps.len()];
    Outliner {
        derivation,
        tallest_premises,
        is_shown,
        expanded: 0,
    }
    .step(derivation.steps.len() - 1)
}

struct Outliner<'d> {
    derivation: &'d Derivation,
    tallest_premises: Vec<Option<usize>>,
    is_shown: Vec<bool>,
    expanded: usize,
}

impl<'d> Outliner<'d> {
    fn step(&mut self, number: usize) -> Outline<'d> {
        let premises = &self.derivation.steps[number].premises;
        if premises.is_empty() {
            return Outline::Step(number, Vec::new());
        }
        if std::mem::replace(&mut self.is_shown[number], true) {
            return Outline::Repeated(number);
        }
        self.expanded += 1;
        if self.expanded > MAX_EXPANDED_STEPS {
            return Outline::Step(number, vec![Outline::More(premises.len())]);
        }
        Outline::Step(number, self.parts(premises, number))
    }

    fn parts(&mut self, premises: &'d [Premise], owner: usize) -> Vec<Outline<'d>> {
        let mut parts = Vec::new();
        for premise in premises.iter().take(MAX_PARTS) {
            parts.push(match premise {
                Premise::Atom(number) => self.chain(*number, owner),
                Premise::Group(text, inner) => Outline::Group(text, self.parts(inner, owner)),
                Premise::Absent(text) => Outline::Absent(text),
                Premise::Assumed(text) => Outline::Assumed(text),
                // The step's instance shows it.
                Premise::Test(_) => continue,
            });
        }
        if premises.len() > MAX_PARTS {
            parts.push(Outline::More(premises.len() - MAX_PARTS));
        }
        parts
    }

    /// Goes on at the last use of the owner's rule along the longest way down, if that is far.
    fn chain(&mut self, first: usize, owner: usize) -> Outline<'d> {
        if self.tallest_premises[owner] != Some(first) || self.is_shown[first] {
            return self.step(first);
        }
        let steps = &self.derivation.steps;
        let chain = std::iter::successors(Some(first), |&number| self.tallest_premises[number]);
        let repeats = chain
            .enumerate()
            .filter(|&(_, number)| steps[number].statement == steps[owner].statement);
        match repeats.last() {
            Some((skipped, last)) if skipped >= MIN_FOLDED => {
                Outline::Folded(skipped, Box::new(self.step(last)))
            }
            _ => self.step(first),
        }
    }
}
