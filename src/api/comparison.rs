//! Whether a translation, or another program, means what a source does.

use std::fmt;

use super::error::Error;
use super::input::Input;
use super::limits::Limits;
use super::program::Program;
use super::source::Source;
use super::term::Term;
use super::translation::Translation;
use crate::rewrite::{Optimization, Target};
use crate::stack::with_deep_stack;
use crate::syntax::Dialect;
use crate::verify::{Report, SideNames, Trials, verify};

/// Which facts a comparison tries. The defaults are those of `nfn2dlp verify`.
///
/// ```
/// use nfn2dlp::{Limits, Options, Program, Verification};
///
/// let source = Program::read("(a, b) v c :- d.")?;
/// let translation = source.clone().translate(&Options::default())?;
/// let how = Verification::default().with_trials(20).with_seed(7);
/// assert!(source.verify(&translation, &how, &Limits::default())?.difference().is_none());
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Verification {
    trials: usize,
    seed: u64,
}

/// What a comparison has found. It displays as `nfn2dlp verify` prints it.
///
/// ```
/// use nfn2dlp::{Limits, Program, Verification};
///
/// let source = Program::read("ok :- p(X), X >= 2.")?;
/// let comparison = source.verify_against("ok :- p(X), X > 2.", &Verification::default(), &Limits::default())?;
/// let difference = comparison.difference().unwrap();
/// assert_eq!(difference.facts(), ["p(2)".parse()?]);
/// assert_eq!(difference.only_in_source()[0], "{ok, p(2)}");
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Comparison {
    difference: Option<Difference>,
    text: String,
}

/// Facts on which two programs disagree. [`Comparison`] has an example.
#[derive(Clone, Debug)]
pub struct Difference {
    facts: Vec<Term>,
    only_in_source: Vec<String>,
    only_in_other: Vec<String>,
}

impl Default for Verification {
    fn default() -> Verification {
        Verification {
            trials: 100,
            seed: 0,
        }
    }
}

impl Verification {
    /// How many random sets of facts are tried.
    #[must_use]
    pub fn with_trials(mut self, trials: usize) -> Verification {
        self.trials = trials;
        self
    }

    /// The seed of those sets.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Verification {
        self.seed = seed;
        self
    }
}

impl Program {
    /// Compares the program, read by its definition, with a translation of it. [`Verification`] has an example.
    ///
    /// A translation of a [whole program](Optimization::WholeProgram) gets no further facts, and only what is shown
    /// must agree.
    pub fn verify(
        &self,
        translation: &Translation,
        how: &Verification,
        limits: &Limits,
    ) -> Result<Comparison, Error> {
        let is_whole = translation.options.optimization == Optimization::WholeProgram;
        let trials = Trials {
            count: if is_whole { 0 } else { how.trials },
            seed: how.seed,
            includes_derived: true,
            compares_hidden: !is_whole,
        };
        let dialect = self.dialect_of_translation(translation.options.target);
        let mut other =
            self.read_beside(Source::new("<translation>", translation.to_text(), dialect).into())?;
        other.name = "its translation".to_owned();
        self.compare(other, translation.tree.level_raise, &trials, limits)
    }

    /// Compares the program with another, on the atoms of its own predicates. [`Comparison`] has an example.
    pub fn verify_against(
        &self,
        other: impl Into<Input>,
        how: &Verification,
        limits: &Limits,
    ) -> Result<Comparison, Error> {
        self.check_safety()?;
        let trials = Trials {
            count: how.trials,
            seed: how.seed,
            includes_derived: false,
            compares_hidden: true,
        };
        self.compare(self.read_beside(other.into())?, 0, &trials, limits)
    }

    /// The dialect in which its solver would read a translation.
    fn dialect_of_translation(&self, target: Target) -> Dialect {
        let has = |dialect| self.tree.dialects.contains(&dialect);
        match target {
            Target::Dlv => Dialect::Dlv,
            Target::Portable if has(Dialect::Dlv) => Dialect::Dlv,
            Target::Portable if has(Dialect::Mixed) && !has(Dialect::Clingo) => Dialect::Mixed,
            Target::Portable if !has(Dialect::Clingo) => Dialect::Nfn,
            Target::Portable | Target::Clingo | Target::Dlv2 => Dialect::Clingo,
        }
    }

    fn compare(
        &self,
        other: Program,
        level_raise: i32,
        trials: &Trials,
        limits: &Limits,
    ) -> Result<Comparison, Error> {
        let report = with_deep_stack(|| {
            verify(
                &self.tree,
                other.tree.into_inner(),
                level_raise,
                trials,
                limits.for_core(),
            )
        })
        .map_err(|failure| Error::new(failure, &other.map))?;
        let difference = match &report {
            Report::Agreement { .. } => None,
            Report::Difference(mismatch) => {
                let [only_in_source, only_in_other] = mismatch.unmatched();
                let facts = mismatch
                    .facts
                    .iter()
                    .map(|fact| Term::of_printed(fact, false));
                Some(Difference {
                    facts: facts.collect(),
                    only_in_source,
                    only_in_other,
                })
            }
        };
        let text = report.text(SideNames {
            source: &self.name,
            other: &other.name,
        });
        Ok(Comparison { difference, text })
    }
}

impl Comparison {
    /// `None` is the result of a test, not a proof.
    pub fn difference(&self) -> Option<&Difference> {
        self.difference.as_ref()
    }
}

impl Difference {
    /// What was added to both sides. There is nothing if they differ as given.
    pub fn facts(&self) -> &[Term] {
        &self.facts
    }

    /// The results that only the source has, as the report prints them: answer sets with their costs, a query's
    /// answers, or a part of the well-founded model.
    pub fn only_in_source(&self) -> &[String] {
        &self.only_in_source
    }

    /// Likewise for the other side.
    pub fn only_in_other(&self) -> &[String] {
        &self.only_in_other
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}
