//! Answer sets, and what holds in some or all of them.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

use super::atoms::{AtomList, AtomsSize};
use super::error::Error;
use super::term::Term;
use crate::ground::Listing;
use crate::stable::{LentSearch, Search};

/// The answer sets of a program, each once, in no promised order. They are not kept.
///
/// With weak constraints or `#minimize` they are the optimal ones, so the first comes only when the optimum is proved.
///
/// A search that is cancelled gives one error and then ends. So only an end without an error before it means that
/// there are no more.
///
/// ```
/// use nfn2dlp::{Limits, Options, Program};
///
/// let evaluator = Program::read("{ p(1..100) }.")?.evaluator(&Options::default())?;
/// let sets = evaluator.answer_sets(&Limits::default())?;
/// let three = sets.take(3).collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(three.len(), 3);
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
pub struct AnswerSets {
    /// `None` after the end or an error.
    search: Option<LentSearch>,
    listing: Arc<Listing>,
    latest_size: AtomsSize,
    best_so_far: Option<AnswerSet>,
    lower_bound: Vec<i64>,
}

/// The atoms of one answer set that are shown. It displays as `{a, b}`.
///
/// ```
/// use nfn2dlp::{Limits, Options, Program};
///
/// let evaluator = Program::read("b. a :- b.")?.evaluator(&Options::default())?;
/// let set = evaluator.answer_sets(&Limits::default())?.next().unwrap()?;
/// assert!(set.atoms().eq(["a", "b"]));
/// assert!(set.contains("a") && !set.contains("c"));
/// assert_eq!(set.to_string(), "{a, b}");
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AnswerSet {
    atoms: AtomList,
    costs: Vec<(i32, i64)>,
}

/// Which atoms count as [`Consequences`], which has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reasoning {
    /// Those that hold in some answer set.
    Brave,
    /// Those that hold in every answer set.
    Cautious,
}

/// The shown atoms that hold in some answer set, or in all.
///
/// ```
/// use nfn2dlp::{Limits, Options, Program, Reasoning};
///
/// let evaluator = Program::read("(a, c) v (b, c).")?.evaluator(&Options::default())?;
/// let brave = evaluator.consequences(Reasoning::Brave, &Limits::default())?.unwrap();
/// assert!(brave.atoms().eq(["a", "b", "c"]));
/// let cautious = evaluator.consequences(Reasoning::Cautious, &Limits::default())?.unwrap();
/// assert!(cautious.contains("c") && !cautious.contains("a"));
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Consequences {
    atoms: AtomList,
}

impl AnswerSets {
    pub(super) fn new(search: LentSearch, listing: Arc<Listing>) -> AnswerSets {
        AnswerSets {
            search: Some(search),
            listing,
            latest_size: AtomsSize::default(),
            best_so_far: None,
            lower_bound: Vec::new(),
        }
    }

    /// After a cancellation that came before the optimum was proved: the cheapest answer set that had been found.
    pub fn best_so_far(&self) -> Option<&AnswerSet> {
        self.best_so_far.as_ref()
    }

    /// Beside `best_so_far`: for each level, what an optimal answer set costs at least.
    pub(crate) fn lower_bound(&self) -> &[i64] {
        &self.lower_bound
    }

    fn current(&mut self, search: &Search) -> AnswerSet {
        let atoms = self.listing.select(|atom| search.holds(atom));
        let atoms = AtomList::new(atoms, self.listing.has_raw_strings, self.latest_size);
        self.latest_size = atoms.size();
        AnswerSet {
            atoms,
            costs: search.costs(),
        }
    }
}

impl Iterator for AnswerSets {
    type Item = Result<AnswerSet, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut search = self.search.take()?;
        match search.advance() {
            Ok(true) => {
                let set = self.current(&search);
                self.search = Some(search);
                Some(Ok(set))
            }
            Ok(false) => None,
            Err(cancelled) => {
                self.best_so_far = search.fall_back_on_best().then(|| self.current(&search));
                self.lower_bound = search.lower_bound().to_vec();
                Some(Err(Error::without_place(cancelled)))
            }
        }
    }
}

impl FusedIterator for AnswerSets {}

impl fmt::Debug for AnswerSets {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("AnswerSets").finish_non_exhaustive()
    }
}

impl AnswerSet {
    /// Each level of the program's costs, the highest first, with what this set costs there.
    ///
    /// ```
    /// use nfn2dlp::{Limits, Options, Program};
    ///
    /// let program = Program::read("a v b. :~ a. [1@2] :~ b. [5@1]")?;
    /// let best = program.evaluator(&Options::default())?.answer_sets(&Limits::default())?.next().unwrap()?;
    /// assert!(best.contains("b") && best.costs().eq([(2, 0), (1, 5)]));
    /// # Ok::<(), nfn2dlp::Error>(())
    /// ```
    pub fn costs(&self) -> impl ExactSizeIterator<Item = (i32, i64)> {
        self.costs.iter().copied()
    }

    /// The atoms, sorted by their text.
    pub fn atoms(&self) -> impl ExactSizeIterator<Item = &str> {
        self.atoms.iter()
    }

    /// The atoms and shown terms as values, in clingo's order. An instance of a query that is no atom is a string.
    ///
    /// ```
    /// use nfn2dlp::{Limits, Options, Program};
    ///
    /// let evaluator = Program::read("n(10). n(9).")?.evaluator(&Options::default())?;
    /// let set = evaluator.answer_sets(&Limits::default())?.next().unwrap()?;
    /// assert_eq!(set.terms()[0].arguments().next().unwrap().as_integer(), Some(9));
    /// # Ok::<(), nfn2dlp::Error>(())
    /// ```
    pub fn terms(&self) -> Vec<Term> {
        self.atoms.terms()
    }

    /// Whether one of the atoms has exactly this text.
    pub fn contains(&self, atom: &str) -> bool {
        self.atoms.contains(atom)
    }
}

impl fmt::Display for AnswerSet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let atoms: Vec<&str> = self.atoms().collect();
        write!(f, "{{{}}}", atoms.join(", "))
    }
}

impl Consequences {
    pub(super) fn find(
        search: &mut Search,
        listing: &Listing,
        reasoning: Reasoning,
    ) -> Result<Option<Consequences>, Error> {
        let found = search.consequences(&listing.open_atoms(), reasoning == Reasoning::Brave);
        let Some(holds) = found.map_err(Error::without_place)? else {
            return Ok(None);
        };
        Ok(Some(Consequences::of(
            listing.select(|atom| holds[atom.atom() as usize]),
            listing,
        )))
    }

    pub(super) fn of<'a>(atoms: impl Iterator<Item = &'a str>, listing: &Listing) -> Consequences {
        Consequences {
            atoms: AtomList::new(atoms, listing.has_raw_strings, AtomsSize::default()),
        }
    }

    /// The atoms, sorted by their text.
    pub fn atoms(&self) -> impl ExactSizeIterator<Item = &str> {
        self.atoms.iter()
    }

    /// As [`AnswerSet::terms`].
    pub fn terms(&self) -> Vec<Term> {
        self.atoms.terms()
    }

    /// Whether one of the atoms has exactly this text.
    pub fn contains(&self, atom: &str) -> bool {
        self.atoms.contains(atom)
    }
}
