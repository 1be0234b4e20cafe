//! The built-in evaluator.

use std::fmt;
use std::sync::Arc;

use super::answers::{AnswerSets, Consequences, Reasoning};
use super::diagnostic::Diagnostic;
use super::error::Error;
use super::limits::Limits;
use super::source_map::SourceMap;
use super::translation::PrintedQuery;
use crate::evaluate;
use crate::ground::{Listing, View};
use crate::rewrite::MAY_NOT_GROUND;
use crate::stable::{self, Search, StopRule};
use crate::stack::{Deep, with_deep_stack};
use crate::store::{self, Truth};
use crate::{plain, syntax};

/// Grounding and tabling each get so many atoms first, since either may run on where the other ends.
const QUICK_TRY: usize = 50_000;

/// A program that is ready for the built-in evaluator. Each question grounds it anew, under its own limits.
///
/// The results hold the atoms that are shown. With a query, those are its instances.
///
/// ```
/// use nfn2dlp::{Limits, Options, Program};
///
/// let evaluator = Program::read("p(1..100).")?.evaluator(&Options::default())?;
/// assert!(evaluator.answer_sets(&Limits::default().with_max_atoms(10)).is_err());
/// assert!(evaluator.answer_sets(&Limits::default()).is_ok());
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
pub struct Evaluator {
    tree: Deep<plain::Program>,
    /// The source, if tabling may answer its query where grounding does not.
    for_tabling: Option<Deep<syntax::Program>>,
    /// Under incmode.
    steps: Option<StopRule>,
    may_drop_sets: bool,
    notes: Vec<Diagnostic>,
    map: Arc<SourceMap>,
}

impl Evaluator {
    pub(super) fn new(
        tree: Deep<plain::Program>,
        for_tabling: Option<Deep<syntax::Program>>,
        map: Arc<SourceMap>,
    ) -> Evaluator {
        let mut notes = tree.notes.clone();
        notes.retain(|note| note.code != MAY_NOT_GROUND || for_tabling.is_none());
        Evaluator {
            notes: Diagnostic::all(notes, &map),
            for_tabling,
            steps: None,
            may_drop_sets: false,
            tree,
            map,
        }
    }

    pub(super) fn in_steps(self, rule: StopRule) -> Evaluator {
        Evaluator {
            steps: Some(rule),
            ..self
        }
    }

    pub(super) fn dropping_sets(self, may_drop_sets: bool) -> Evaluator {
        Evaluator {
            may_drop_sets,
            ..self
        }
    }

    /// What the user should know about the rewriting, such as why a query did not narrow the program.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// Grounds the program. Each answer set is searched for when it is asked for. [`AnswerSets`] has an example.
    pub fn answer_sets(&self, limits: &Limits) -> Result<AnswerSets, Error> {
        let (search, listing) = self.prepare(limits)?;
        Ok(AnswerSets::new(search.into(), Arc::new(listing)))
    }

    /// What holds in some answer set or in all, without listing them. `None` if there is no answer set.
    /// [`Consequences`] has an example.
    ///
    /// If the grounding passes a limit, a query on a program without guesses or constraints is tried by tabling.
    pub fn consequences(
        &self,
        reasoning: Reasoning,
        limits: &Limits,
    ) -> Result<Option<Consequences>, Error> {
        if self.may_drop_sets {
            return Err(Error::consequences_of_fewer_sets());
        }
        let by_grounding = |limits: &store::Limits| {
            let (mut search, listing) = self.prepare_within(limits)?;
            Consequences::find(&mut search, &listing, reasoning)
        };
        let limits = limits.for_core();
        let Some(source) = &self.for_tabling else {
            return by_grounding(limits);
        };
        let by_either = |limits: &store::Limits| {
            by_grounding(limits).or_else(|error| {
                let model = with_deep_stack(|| evaluate::decided_by_tabling(source, limits))
                    .ok_or(error)?;
                Ok(Some(Consequences::of(
                    model.atoms(Truth::True),
                    &model.listing,
                )))
            })
        };
        by_either(&limits.cut_down_to(QUICK_TRY)).or_else(|_| by_either(limits))
    }

    fn prepare(&self, limits: &Limits) -> Result<(Search, Listing), Error> {
        self.prepare_within(limits.for_core())
    }

    /// The search works on numbers alone, so it needs no deep stack.
    fn prepare_within(&self, limits: &store::Limits) -> Result<(Search, Listing), Error> {
        with_deep_stack(|| match self.steps {
            Some(rule) => stable::prepare_steps(&self.tree, rule, limits),
            None => stable::prepare(&self.tree, &View::of(&self.tree), limits),
        })
        .map_err(|error| Error::new(error, &self.map))
    }

    pub(crate) fn query(&self) -> Option<PrintedQuery> {
        PrintedQuery::of(&self.tree)
    }

    /// The shown atoms that the grounding does not rule out.
    pub(crate) fn possible_atoms(&self, limits: &Limits) -> Result<Vec<String>, Error> {
        let (_, listing) = self.prepare(limits)?;
        Ok(listing.select(|_| true).map(str::to_owned).collect())
    }
}

impl fmt::Debug for Evaluator {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Evaluator")
            .field("notes", &self.notes)
            .finish_non_exhaustive()
    }
}
