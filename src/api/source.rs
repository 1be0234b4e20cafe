//! One file of a program.

use std::path::PathBuf;

use crate::syntax::Dialect;
use crate::text::Sources;

/// A text with a name and a dialect.
///
/// The name appears in diagnostics, and tells files apart: a program reads each name once.
///
/// ```
/// use nfn2dlp::{Dialect, Source};
///
/// let source = Source::new("graph.lp", "edge(1,2).", Dialect::Clingo);
/// assert_eq!((source.name(), source.text()), ("graph.lp", "edge(1,2)."));
/// ```
#[derive(Clone, Debug)]
pub struct Source {
    pub(super) name: String,
    pub(super) text: String,
    pub(super) dialect: Dialect,
    pub(super) identity: Identity,
}

/// Sources with the same identity are one file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Identity {
    Name(String),
    /// The canonical path of a file on disk, which may go by many names.
    Path(PathBuf),
}

impl Source {
    pub(crate) const MAX_BYTES: usize = Sources::MAX_BYTES;

    /// The text may start with a byte-order mark, and may have any line ends.
    pub fn new(name: impl Into<String>, text: impl Into<String>, dialect: Dialect) -> Source {
        let name = name.into();
        Source {
            identity: Identity::Name(name.clone()),
            name,
            text: text.into(),
            dialect,
        }
    }

    /// The name that it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text, as it was given.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The language that it is read in.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    pub(super) fn unnamed(text: &str, dialect: Dialect) -> Source {
        Source::new("<input>", text, dialect)
    }

    pub(crate) fn with_identity(self, identity: Identity) -> Source {
        Source { identity, ..self }
    }
}
