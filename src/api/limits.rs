//! Bounds on an evaluation.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::error::Error;
use crate::store::{self, Cancellation};

/// What ends an evaluation early, with an error of the kind [`NoVerdict`](crate::ErrorKind::NoVerdict). The defaults
/// are those of the command line.
///
/// ```
/// use nfn2dlp::{ErrorKind, Limits, Options, Program};
///
/// let evaluator = Program::read("n(z). n(s(X)) :- n(X).")?.evaluator(&Options::default())?;
/// let error = evaluator.answer_sets(&Limits::default().with_max_depth(10)).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::NoVerdict);
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Limits(store::Limits);

impl Limits {
    /// Stops a grounding at this many atoms. Its memory and steps are bounded in proportion.
    #[must_use]
    pub fn with_max_atoms(mut self, max_atoms: usize) -> Limits {
        self.0.max_atoms = max_atoms;
        self
    }

    /// Stops a grounding at a term this deep.
    #[must_use]
    pub fn with_max_depth(mut self, max_depth: usize) -> Limits {
        self.0.max_depth = max_depth;
        self
    }

    /// Stops grounding and search soon after `cancellation` is cancelled, from any thread.
    ///
    /// ```
    /// use nfn2dlp::{Cancellation, Limits, Options, Program};
    ///
    /// let cancellation = Cancellation::default();
    /// let limits = Limits::default().with_cancellation(&cancellation);
    /// let mut sets = Program::read("a v b.")?.evaluator(&Options::default())?.answer_sets(&limits)?;
    /// assert!(sets.next().unwrap().is_ok());
    /// cancellation.cancel();
    /// assert!(sets.next().unwrap().unwrap_err().is_cancelled());
    /// # Ok::<(), nfn2dlp::Error>(())
    /// ```
    #[must_use]
    pub fn with_cancellation(mut self, cancellation: &Cancellation) -> Limits {
        self.0.cancellation = cancellation.clone();
        self
    }

    /// The limit on atoms.
    pub fn max_atoms(&self) -> usize {
        self.0.max_atoms
    }

    /// The limit on the depth of a term.
    pub fn max_depth(&self) -> usize {
        self.0.max_depth
    }

    pub(crate) fn with_progress(
        mut self,
        report: impl Fn(store::Progress) + Send + Sync + 'static,
    ) -> Limits {
        self.0.progress = Some(Arc::new(report));
        self
    }

    /// Runs `work` under these limits, and cancels it after `time`.
    pub(crate) fn within<T>(&self, time: Duration, work: impl FnOnce(&Limits) -> T) -> T {
        self.0.within(time, |limits| work(&Limits(limits.clone())))
    }

    pub(crate) fn check_cancellation(&self) -> Result<(), Error> {
        self.0.cancellation.check().map_err(Error::without_place)
    }

    pub(super) fn for_core(&self) -> &store::Limits {
        &self.0
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Limits")
            .field("max_atoms", &self.0.max_atoms)
            .field("max_depth", &self.0.max_depth)
            .field("cancellation", &self.0.cancellation)
            .finish_non_exhaustive()
    }
}
