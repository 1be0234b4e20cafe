//! The well-founded model.

use std::fmt;
use std::sync::Arc;

use super::diagnostic::Diagnostic;
use super::source_map::SourceMap;
use crate::store::Truth;
use crate::wfs;

/// The shown atoms that are true, and those that are undefined. All others are false. With a query, the atoms are
/// its instances.
///
/// ```
/// use nfn2dlp::{Limits, Options, Program};
///
/// let program = Program::read("a :- not b. b :- not a. c :- not d.")?;
/// let model = program.well_founded_model(&Options::default(), &Limits::default())?;
/// assert!(model.true_atoms().eq(["c"]));
/// assert!(model.undefined_atoms().eq(["a", "b"]));
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
pub struct WellFoundedModel {
    model: wfs::Model,
    notes: Vec<Diagnostic>,
}

impl WellFoundedModel {
    pub(super) fn new(mut model: wfs::Model, map: &Arc<SourceMap>) -> WellFoundedModel {
        WellFoundedModel {
            notes: Diagnostic::all(std::mem::take(&mut model.notes), map),
            model,
        }
    }

    /// Sorted by their text.
    pub fn true_atoms(&self) -> impl Iterator<Item = &str> {
        self.model.atoms(Truth::True)
    }

    /// Sorted by their text.
    pub fn undefined_atoms(&self) -> impl Iterator<Item = &str> {
        self.model.atoms(Truth::Undefined)
    }

    /// What the user should know, such as that the model violates a constraint.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// The program that remains, if it was asked for.
    pub(crate) fn remainder(&self) -> Option<&str> {
        self.model.remainder.as_deref()
    }

    pub(crate) fn statistics(&self) -> &[(String, String)] {
        &self.model.statistics
    }
}

impl fmt::Debug for WellFoundedModel {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("WellFoundedModel")
            .field("true", &Vec::from_iter(self.true_atoms()))
            .field("undefined", &Vec::from_iter(self.undefined_atoms()))
            .field("notes", &self.notes)
            .finish()
    }
}
