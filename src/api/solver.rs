//! A program that is ground once and solved many times.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use indexmap::IndexMap;

use super::answers::{AnswerSets, Consequences, Reasoning};
use super::diagnostic::Diagnostic;
use super::error::Error;
use super::limits::Limits;
use super::source_map::SourceMap;
use super::term::Term;
use crate::ground::{Database, Externals, Listing, View};
use crate::plain::{self, Predicate};
use crate::stable::{self, LentSearch, SearchPool, Wanted};
use crate::store::{self, Lit, Meter};

/// A ground program, from [`Program::ground`](crate::Program::ground). Each call searches it under assumptions of its
/// own, and none limits a later one. What a search has learnt about the program speeds up the next.
///
/// Calls may overlap, also from several threads. Each of those has a search of its own, which takes memory.
///
/// ```
/// use nfn2dlp::{Assumptions, Limits, Options, Program};
///
/// let limits = Limits::default();
/// let program = Program::read("#external rain. walk v bus. :- walk, rain.")?;
/// let solver = program.ground(&Options::default(), &limits)?;
/// assert_eq!(solver.answer_sets(&Assumptions::new(), &limits)?.count(), 2);
///
/// let in_rain = Assumptions::new().with("rain", true);
/// let only = solver.answer_sets(&in_rain, &limits)?.next().unwrap()?;
/// assert_eq!(only.to_string(), "{bus, rain}");
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
pub struct Solver {
    searches: SearchPool,
    listing: Arc<Listing>,
    /// Looking an atom up interns its arguments.
    database: Mutex<Database>,
    /// Those that the source mentions.
    predicates: Vec<Predicate>,
    notes: Vec<Diagnostic>,
}

/// What some atoms must be, for one call of a [`Solver`]. They may be hidden ones.
///
/// An assumption picks among the answer sets as a constraint would, and makes nothing true. Only an `#external` atom
/// takes the value that is assumed, in place of the one that it was declared with.
#[derive(Clone, Debug, Default)]
pub struct Assumptions(IndexMap<Term, Option<bool>>);

impl Assumptions {
    /// None yet.
    pub fn new() -> Assumptions {
        Assumptions::default()
    }

    /// The atom must hold, or must not. This replaces what was assumed of it before.
    #[must_use]
    pub fn with(mut self, atom: impl Into<Term>, holds: bool) -> Assumptions {
        self.0.insert(atom.into(), Some(holds));
        self
    }

    /// The atom may have either value, even if it is `#external`.
    #[must_use]
    pub fn with_free(mut self, atom: impl Into<Term>) -> Assumptions {
        self.0.insert(atom.into(), None);
        self
    }
}

impl Solver {
    /// Call this on a deep stack.
    pub(super) fn new(
        program: &plain::Program,
        map: &Arc<SourceMap>,
        limits: &Limits,
    ) -> Result<Solver, Error> {
        let prepared = stable::ground_and_list(
            program,
            &View::of(program),
            Externals::Open,
            limits.for_core(),
        );
        let (mut database, rules, listing) = prepared.map_err(|error| Error::new(error, map))?;
        // The limits of the grounding have no say over later calls.
        database.values.meter = Meter::new(&store::Limits::until(&Default::default()));
        Ok(Solver {
            searches: SearchPool::new(rules),
            listing: Arc::new(listing),
            database: Mutex::new(database),
            predicates: program.visible.keys().cloned().collect(),
            notes: Diagnostic::all(program.notes.clone(), map),
        })
    }

    /// What the user should know about the rewriting.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// The answer sets that meet the assumptions. With costs, they are the cheapest of those.
    ///
    /// It is an error to assume an atom whose predicate the program does not mention.
    pub fn answer_sets(
        &self,
        assumptions: &Assumptions,
        limits: &Limits,
    ) -> Result<AnswerSets, Error> {
        let search = self.search(assumptions, Wanted::Optimal, limits)?;
        Ok(AnswerSets::new(search, Arc::clone(&self.listing)))
    }

    /// Like [`answer_sets`](Solver::answer_sets), but all of them, each with its costs.
    pub fn answer_sets_at_any_cost(
        &self,
        assumptions: &Assumptions,
        limits: &Limits,
    ) -> Result<AnswerSets, Error> {
        let search = self.search(assumptions, Wanted::AtAnyCost, limits)?;
        Ok(AnswerSets::new(search, Arc::clone(&self.listing)))
    }

    /// What holds in some or in all of what [`answer_sets`](Solver::answer_sets) would give. `None` if that is nothing.
    pub fn consequences(
        &self,
        reasoning: Reasoning,
        assumptions: &Assumptions,
        limits: &Limits,
    ) -> Result<Option<Consequences>, Error> {
        let mut search = self.search(assumptions, Wanted::Optimal, limits)?;
        Consequences::find(&mut search, &self.listing, reasoning)
    }

    fn search(
        &self,
        assumptions: &Assumptions,
        wanted: Wanted,
        limits: &Limits,
    ) -> Result<LentSearch, Error> {
        let literals = self.literals_of(assumptions)?;
        let search = self.searches.lend(&literals, wanted, limits.for_core());
        search.map_err(Error::without_place)
    }

    /// The externals that nothing is assumed of come first, so that calls share the start of their search.
    fn literals_of(&self, assumptions: &Assumptions) -> Result<Vec<Lit>, Error> {
        let mut database = self.database.lock().unwrap_or_else(PoisonError::into_inner);
        let mut declared = database.open_externals.clone();
        let mut assumed = Vec::new();
        for (atom, holds) in &assumptions.0 {
            let predicate = self.predicate_of(atom)?;
            let arguments: Option<Vec<_>> = atom
                .arguments()
                .map(|it| it.interned(&mut database.values))
                .collect();
            let literal =
                arguments.map_or(Lit::FALSE, |arguments| database.atom(predicate, &arguments));
            declared.swap_remove(&literal);
            assumed.extend(holds.map(|holds| literal.signed(holds)));
        }
        let declared = declared.into_iter().map(|(atom, holds)| atom.signed(holds));
        Ok(declared.chain(assumed).collect())
    }

    fn predicate_of(&self, atom: &Term) -> Result<&Predicate, Error> {
        let name = atom.name().unwrap_or_default();
        let is_its_own =
            |predicate: &&Predicate| predicate.is(atom.is_negated(), name, atom.arguments().len());
        self.predicates.iter().find(is_its_own).ok_or_else(|| {
            let error = Error::call(
                "unknown-atom",
                format!("cannot assume `{atom}`: the program has no such predicate"),
            );
            match atom.as_string() {
                Some(_) => error.with_help(
                    "that is a string; make an atom with `Term::function`, or parse one",
                ),
                None => error,
            }
        })
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Solver")
            .field("notes", &self.notes)
            .finish_non_exhaustive()
    }
}
