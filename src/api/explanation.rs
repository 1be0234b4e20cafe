//! Why there is no answer set, or why an atom is true or false.

use std::fmt;
use std::sync::Arc;

use super::diagnostic::Label;
use super::error::Error;
use super::limits::Limits;
use super::place::Place;
use super::program::Program;
use super::source_map::SourceMap;
use crate::explain::forms::{self, ExplanationPage};
use crate::explain::{Account, Question, explain};
use crate::stack::with_deep_stack;
use crate::syntax::Reader;

/// An answer to "why?", in the program's own rules. It displays as `nfn2dlp why` prints it.
///
/// ```
/// use nfn2dlp::{Finding, Limits, Program};
///
/// let program = Program::read("room(1). { use(R) } :- room(R).\n:- not use(2).")?;
/// let explanation = program.why(&Limits::default())?;
/// assert_eq!(explanation.finding(), Finding::NoAnswerSet);
/// assert_eq!(explanation.reasons()[0].place.line(), 2);
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
pub struct Explanation {
    account: Account,
    /// As it was asked. Empty if none was.
    atom: String,
    is_well_founded: bool,
    map: Arc<SourceMap>,
}

/// What an [`Explanation`] explains, and what its [reasons](Explanation::reasons) are then.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Finding {
    /// The program has an answer set, and no atom was asked about. There are no reasons.
    HasAnswerSet,
    /// The reasons are instances of statements that clash.
    NoAnswerSet,
    /// The atom holds in the first answer set, or in the well-founded model. The reasons are the instances that
    /// derive it, each after those that it needs.
    True,
    /// The same, for an atom that the first answer set lacks. The one that has it may not be optimal.
    TrueElsewhere,
    /// Rules can derive the atom, but no answer set has it. The reasons are the instances that rule it out.
    Forbidden,
    /// No rule derives the atom. The reasons are what fails in each rule whose head matches.
    Underivable,
    /// The atom is undefined in the well-founded model. The reasons are the literals of a cycle through `not`.
    Undefined,
}

impl Program {
    /// Why the program has no answer set. A query plays no part. [`Explanation`] has an example.
    pub fn why(self, limits: &Limits) -> Result<Explanation, Error> {
        self.explain(None, false, limits)
    }

    /// Why a ground atom, given as text or as a [`Term`](crate::Term), is in an answer set or in none.
    ///
    /// ```
    /// use nfn2dlp::{Limits, Program};
    ///
    /// let explanation = Program::read("p(1). q(X) :- p(X).")?.why_atom("q(1)", &Limits::default())?;
    /// assert_eq!(explanation.reasons().last().unwrap().message, "q(1) :- p(1).");
    /// # Ok::<(), nfn2dlp::Error>(())
    /// ```
    pub fn why_atom(self, atom: impl fmt::Display, limits: &Limits) -> Result<Explanation, Error> {
        self.explain(Some(atom.to_string()), false, limits)
    }

    /// Like [`why_atom`](Program::why_atom), for the atom's value in the well-founded model.
    pub fn why_well_founded(
        self,
        atom: impl fmt::Display,
        limits: &Limits,
    ) -> Result<Explanation, Error> {
        self.explain(Some(atom.to_string()), true, limits)
    }

    fn explain(
        self,
        atom: Option<String>,
        is_well_founded: bool,
        limits: &Limits,
    ) -> Result<Explanation, Error> {
        let mut map = SourceMap::clone(&self.map);
        let account = with_deep_stack(|| {
            let mut reader = Reader::default();
            reader.program = self.tree.into_inner();
            if let Some(atom) = &atom {
                reader.read_query("--atom", atom, &mut map.sources);
            }
            let tree = reader.finish()?;
            let question = match tree.query.as_ref().filter(|_| atom.is_some()) {
                None => Question::AnyAnswerSet,
                Some(atom) if is_well_founded => Question::InWellFoundedModel(atom),
                Some(atom) => Question::InAnswerSets(atom),
            };
            explain(&tree, question, limits.for_core())
        });
        let map = Arc::new(map);
        Ok(Explanation {
            account: account.map_err(|failure| Error::new(failure, &map))?,
            atom: atom.unwrap_or_default().trim().to_owned(),
            is_well_founded,
            map,
        })
    }
}

impl Explanation {
    /// What is the case.
    pub fn finding(&self) -> Finding {
        match self.account {
            Account::HasAnswerSet => Finding::HasAnswerSet,
            Account::NoAnswerSet { .. } => Finding::NoAnswerSet,
            Account::True { .. } => Finding::True,
            Account::TrueElsewhere { .. } => Finding::TrueElsewhere,
            Account::Forbidden(_) => Finding::Forbidden,
            Account::Underivable(_) => Finding::Underivable,
            Account::Undefined(_) => Finding::Undefined,
        }
    }

    /// Why it is so: places in the source, each with its text for the values that matter. [`Finding`] says which.
    pub fn reasons(&self) -> Vec<Label<'_>> {
        let mut labels = Vec::new();
        for (span, instance) in self.account.reasons() {
            if let Some(place) = Place::of(span, &self.map) {
                let message = instance.unwrap_or_else(|| self.map.sources.slice(span));
                labels.push(Label { place, message });
            }
        }
        labels
    }

    /// False if a cancellation cut the search short, so that fewer statements may clash already.
    pub fn is_minimal(&self) -> bool {
        match &self.account {
            Account::NoAnswerSet { core, .. } | Account::Forbidden(core) => core.is_minimal,
            _ => true,
        }
    }

    /// All of it, as `--format json` prints it.
    #[cfg(feature = "json")]
    pub fn to_json(&self) -> String {
        format!("{:#}\n", forms::json(&self.page()))
    }

    /// A graph for Graphviz.
    pub fn to_dot(&self) -> String {
        forms::dot(&self.page())
    }

    pub(crate) fn render(&self, colour: bool) -> String {
        forms::text(&self.page(), colour)
    }

    fn page(&self) -> ExplanationPage<'_> {
        ExplanationPage {
            account: &self.account,
            atom: &self.atom,
            is_well_founded: self.is_well_founded,
            sources: &self.map.sources,
        }
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Debug for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Explanation")
            .field("finding", &self.finding())
            .field("reasons", &self.reasons())
            .finish_non_exhaustive()
    }
}
