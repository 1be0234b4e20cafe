//! Whether a translation, or another program, means what a source does.

use std::fmt;
use std::time::Duration;

use super::error::Error;
use super::input::Input;
use super::limits::Limits;
use super::place::Place;
use super::program::Program;
use super::source::Source;
use super::source_map::SourceMap;
use super::term::Term;
use super::translation::Translation;
use crate::rewrite::{Optimization, Target};
use crate::stack::with_deep_stack;
use crate::syntax::{Dialect, Predicate};
use crate::text::Span;
use crate::verify::{Compared, Conclusion, Counterpart, Report, Setup, SideNames, verify};
use std::sync::Arc;

const USUAL_TIME: Duration = Duration::from_secs(9);
/// Whoever names a scope wants to see it searched.
const TIME_WITH_SCOPE: Duration = Duration::from_secs(60);
/// Longer times would overflow the clock.
const MAX_TIME: Duration = Duration::from_secs(u32::MAX as u64);

/// Which facts a comparison tries. The defaults are those of `nfn2dlp verify`.
///
/// ```
/// use nfn2dlp::{Limits, Options, Program, Verdict, Verification};
///
/// let source = Program::read("(a, b) v c :- d.")?;
/// let translation = source.clone().translate(&Options::default())?;
/// let how = Verification::default().with_trials(20).with_seed(7);
/// assert!(source.verify(&translation, &how, &Limits::default())?.verdict() == Verdict::Same);
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Verification {
    trials: Option<usize>,
    seed: u64,
    scope: Option<usize>,
    time: Option<Duration>,
    is_closed: bool,
    is_whole: bool,
    later_facts: Option<Vec<Predicate>>,
    instances: Vec<Input>,
    assumption: Option<Input>,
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
#[derive(Clone)]
pub struct Comparison {
    verdict: Verdict,
    difference: Option<Difference>,
    exhaustive_scope: Option<usize>,
    idle: Vec<Span>,
    text: String,
    #[cfg(feature = "json")]
    json: serde_json::Value,
    map: Arc<SourceMap>,
}

/// How a [`Comparison`] ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// No difference was found. That is the result of a test, not a proof.
    Same,
    /// [`Comparison::difference`] has facts that show it.
    Different,
    /// Nothing was compared, or not all that had to be. The text says why.
    Unknown,
}

/// Facts on which two programs disagree. [`Comparison`] has an example.
#[derive(Clone, Debug)]
pub struct Difference {
    facts: Vec<Term>,
    only_in_source: Vec<String>,
    only_in_other: Vec<String>,
}

impl Verification {
    /// How many random sets of facts are tried, however long that takes. With 0, no facts are invented at all.
    #[must_use]
    pub fn with_trials(mut self, trials: usize) -> Verification {
        self.trials = Some(trials);
        self
    }

    /// The seed of those sets.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Verification {
        self.seed = seed;
        self
    }

    /// The search may use so many objects of a kind.
    #[must_use]
    pub fn with_scope(mut self, objects: usize) -> Verification {
        self.scope = Some(objects);
        self
    }

    /// The search ends after about this long, with what it has covered.
    #[must_use]
    pub fn with_time(mut self, time: Duration) -> Verification {
        self.time = Some(time.min(MAX_TIME));
        self
    }

    /// Two encodings are compared on what each shows and pays, over input facts, the same in either order.
    #[must_use]
    pub fn closed(mut self) -> Verification {
        self.is_closed = true;
        self
    }

    /// Adds facts that both sides get. They also show what values each argument takes.
    #[must_use]
    pub fn with_instance(mut self, facts: impl Into<Input>) -> Verification {
        self.instances.push(facts.into());
        self
    }

    /// Only facts that give these rules an answer set count.
    #[must_use]
    pub fn with_assumption(mut self, rules: impl Into<Input>) -> Verification {
        self.assumption = Some(rules.into());
        self
    }

    /// No facts are invented, and only what is shown must agree.
    pub(crate) fn whole(mut self) -> Verification {
        self.is_whole = true;
        self
    }

    /// Reads the instances and the assumption, each beside all that has been read before it.
    fn setup(&self, counterpart: Counterpart, latest: &mut Program) -> Result<Setup, Error> {
        let mut read = |input: &Input| {
            let program = latest.read_beside(input.clone())?;
            latest.map = program.map;
            Ok::<_, Error>(program.tree.into_inner())
        };
        Ok(Setup {
            counterpart,
            compared: match (
                self.is_closed && counterpart == Counterpart::Encoding,
                self.is_whole || self.later_facts.is_some(),
            ) {
                (true, _) => Compared::ShownByEach,
                (false, true) => Compared::ShownBySource,
                (false, false) => Compared::AllOfSource,
            },
            invents_facts: !self.is_whole && (self.trials != Some(0) || self.scope.is_some()),
            later_facts: self.later_facts.clone(),
            trials: self.trials,
            seed: self.seed,
            scope: self.scope,
            time: self.time.unwrap_or(if self.scope.is_some() {
                TIME_WITH_SCOPE
            } else {
                USUAL_TIME
            }),
            instances: self
                .instances
                .iter()
                .map(&mut read)
                .collect::<Result<_, _>>()?,
            assumption: self.assumption.as_ref().map(read).transpose()?,
        })
    }
}

impl Program {
    /// Compares the program, read by its definition, with a translation of it. [`Verification`] has an example.
    ///
    /// A translation of a [whole program](Optimization::WholeProgram) gets no further facts, and only what is shown
    /// must agree. A [closed](Optimization::Closed) one is compared on the same, with the facts that it may get.
    /// One that [breaks symmetry](crate::Options::break_symmetry) must add no answer set, and keep an optimal one.
    pub fn verify(
        &self,
        translation: &Translation,
        how: &Verification,
        limits: &Limits,
    ) -> Result<Comparison, Error> {
        let optimization = translation.options.optimization;
        let how = Verification {
            is_whole: optimization == Optimization::WholeProgram,
            later_facts: translation.tree.later_facts.clone(),
            ..how.clone()
        };
        let counterpart = Counterpart::Translation {
            level_raise: translation.tree.level_raise,
            is_optimized: optimization != Optimization::Off,
            may_drop_sets: translation.options.break_symmetry,
        };
        let dialect = self.dialect_of_translation(translation.options.target);
        let mut other =
            self.read_beside(Source::new("<translation>", translation.to_text(), dialect).into())?;
        other.name = "its translation".to_owned();
        self.compare(other, counterpart, &how, limits)
    }

    /// Compares the program with another, on the atoms of its own predicates. [`Comparison`] has an example.
    pub fn verify_against(
        &self,
        other: impl Into<Input>,
        how: &Verification,
        limits: &Limits,
    ) -> Result<Comparison, Error> {
        self.check_safety()?;
        self.compare(
            self.read_beside(other.into())?,
            Counterpart::Encoding,
            how,
            limits,
        )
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
        mut other: Program,
        counterpart: Counterpart,
        how: &Verification,
        limits: &Limits,
    ) -> Result<Comparison, Error> {
        with_deep_stack(|| {
            let setup = how.setup(counterpart, &mut other)?;
            let names = SideNames {
                source: &self.name,
                other: &other.name,
            };
            let report = verify(
                self.tree.clone().into_inner(),
                other.tree.into_inner(),
                &setup,
                names,
                limits.for_core(),
            );
            let report = report.map_err(|failure| Error::new(failure, &other.map))?;
            Ok(Comparison::new(report, names, &other.map))
        })
    }
}

impl Comparison {
    fn new(report: Report, names: SideNames, map: &Arc<SourceMap>) -> Comparison {
        let (verdict, difference) = match &report.conclusion {
            Conclusion::Same => (Verdict::Same, None),
            Conclusion::Unknown(_) => (Verdict::Unknown, None),
            Conclusion::Different(mismatch) => {
                let [only_in_source, only_in_other] = mismatch.unmatched();
                let facts = mismatch
                    .facts
                    .iter()
                    .map(|fact| Term::of_printed(&fact.to_string(), false));
                (
                    Verdict::Different,
                    Some(Difference {
                        facts: facts.collect(),
                        only_in_source,
                        only_in_other,
                    }),
                )
            }
        };
        Comparison {
            verdict,
            difference,
            text: report.text(names, &map.sources),
            #[cfg(feature = "json")]
            json: report.json(&map.sources),
            exhaustive_scope: report.coverage.exhaustive.map(|(size, _)| size),
            idle: report.coverage.idle,
            map: Arc::clone(map),
        }
    }

    /// Whether the programs agree.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// It is there if the verdict is [`Verdict::Different`].
    pub fn difference(&self) -> Option<&Difference> {
        self.difference.as_ref()
    }

    /// Up to so many objects of each kind, no set of facts gives one side an answer set that the other lacks.
    pub fn exhaustive_scope(&self) -> Option<usize> {
        self.exhaustive_scope
    }

    /// The statements that never mattered in the search, so that it says nothing of them.
    pub fn idle_statements(&self) -> impl Iterator<Item = Place<'_>> {
        self.idle
            .iter()
            .filter_map(|&statement| Place::of(statement, &self.map))
    }

    /// As `--format json` prints it.
    #[cfg(feature = "json")]
    pub fn to_json(&self) -> String {
        format!("{:#}\n", self.json)
    }
}

impl fmt::Debug for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Comparison")
            .field("verdict", &self.verdict)
            .field("difference", &self.difference)
            .finish_non_exhaustive()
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
