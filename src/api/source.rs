//! One file of a program.

use std::path::PathBuf;

use crate::syntax::Dialect;
use crate::tables::DataFormat;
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
    pub(super) content: Content,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Content {
    Rules,
    Data(DataFormat),
    /// The text of facts that were given as values.
    Values,
}

/// Sources with the same identity are one file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Identity {
    Name(String),
    /// The canonical path of a file on disk, which may go by many names.
    Path(PathBuf),
    /// The same, for a file whose rows are facts of this predicate.
    Rows(PathBuf, String),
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
            content: Content::Rules,
        }
    }

    /// A table with a header, whose rows are facts of the predicate. Commas, semicolons or tabs part its cells, and each
    /// is read by [`Term::from_cell`](crate::Term::from_cell).
    ///
    /// ```
    /// use nfn2dlp::{Options, Program, Source};
    ///
    /// let table = Source::table("rooms.csv", "room", "name;seats\nattic;4\nGreat Hall;90\n");
    /// let text = Program::read(table)?.translate(&Options::default())?.to_text();
    /// assert_eq!(text, "room(attic,4).\nroom(\"Great Hall\",90).\n");
    /// # Ok::<(), nfn2dlp::Error>(())
    /// ```
    pub fn table(name: impl Into<String>, predicate: &str, text: impl Into<String>) -> Source {
        let predicate = predicate.to_owned();
        Source::data(
            name,
            text,
            DataFormat::Table {
                predicate,
                has_header: true,
            },
        )
    }

    /// Like [`table`](Source::table), where the first row is data too.
    pub fn table_without_header(
        name: impl Into<String>,
        predicate: &str,
        text: impl Into<String>,
    ) -> Source {
        let predicate = predicate.to_owned();
        Source::data(
            name,
            text,
            DataFormat::Table {
                predicate,
                has_header: false,
            },
        )
    }

    /// JSON with the rows of each predicate, as in `{"room": [["attic", 4]], "slot": [1, 2]}`.
    #[cfg(feature = "json")]
    pub fn json(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source::data(
            name,
            text,
            DataFormat::Json {
                predicate: String::new(),
            },
        )
    }

    pub(crate) fn data(
        name: impl Into<String>,
        text: impl Into<String>,
        format: DataFormat,
    ) -> Source {
        Source {
            content: Content::Data(format),
            ..Source::new(name, text, Dialect::Clingo)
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
