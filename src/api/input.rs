//! All that a program is read from.

use std::sync::Arc;
use std::{fmt, io};

use super::error::Error;
use super::source::{Content, Identity, Source};
use super::term::Term;
use crate::lint::{NeighbourCell, Neighbours};
use crate::syntax::Dialect;

/// Gives the file that an `#include` means, or `None` if it knows that the file has been read.
type FindInclude = dyn Fn(&Include) -> Result<Option<Source>, Error> + Send + Sync;

/// The files of one program, with a way to find those that they include.
///
/// Where an input is expected, one [`Source`] will do, or a `&str` in the default dialect.
///
/// ```
/// use nfn2dlp::{Dialect, Input, Options, Program, Source};
///
/// let input = Input::new()
///     .with_source(Source::new("rules.nfn", "wet :- rain v hose.", Dialect::Nfn))
///     .with_source(Source::new("today.lp", "rain.", Dialect::Clingo));
/// let text = Program::read(input)?.translate(&Options::default())?.to_text();
/// assert!(text.ends_with("wet :- hose.\nrain.\n"));
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Input {
    pub(super) sources: Vec<Source>,
    /// The files that could not be had. They are reported with the errors of the others.
    pub(super) unreadable: Vec<Error>,
    pub(super) query: Option<String>,
    pub(super) max_int: Option<i32>,
    pub(super) constants: Vec<String>,
    pub(super) horizon: Option<u32>,
    pub(super) find_include: Option<Arc<FindInclude>>,
    pub(super) neighbours: Neighbours,
    pub(super) as_neighbour: Option<NeighbourCell>,
}

/// An `#include "path".` whose file is wanted. [`Input::with_includes`] has an example.
#[derive(Clone, Copy)]
pub struct Include<'a> {
    pub(super) path: &'a str,
    pub(super) from: &'a str,
    pub(super) dialect: Dialect,
    pub(super) has_read: &'a dyn Fn(&Identity) -> bool,
}

impl Input {
    /// An input without files.
    pub fn new() -> Input {
        Input::default()
    }

    /// Adds a file. Two different files with the same name are an error.
    #[must_use]
    pub fn with_source(mut self, source: Source) -> Input {
        self.sources.push(source);
        self
    }

    /// Adds a fact of the predicate for each row. A tuple holds its arguments, and any other value is its only one.
    /// A row that no program could state is an error when the program is read.
    ///
    /// ```
    /// use nfn2dlp::{Input, Options, Program};
    ///
    /// let input = Input::new().with_facts("room", [("attic", 4), ("Great Hall", 90)]).with_facts("slot", [1]);
    /// let text = Program::read(input)?.translate(&Options::default())?.to_text();
    /// assert_eq!(text, "room(attic,4).\nroom(\"Great Hall\",90).\nslot(1).\n");
    /// # Ok::<(), nfn2dlp::Error>(())
    /// ```
    #[must_use]
    pub fn with_facts(
        self,
        predicate: &str,
        rows: impl IntoIterator<Item = impl Into<Term>>,
    ) -> Input {
        // Two sources of one name would be an error.
        let name = format!("<facts of {predicate}, input {}>", self.sources.len() + 1);
        match facts_as_text(predicate, rows.into_iter().map(Into::into)) {
            Ok(text) => self.with_source(Source {
                content: Content::Values,
                ..Source::new(name, text, Dialect::Nfn)
            }),
            Err(error) => self.with_unreadable_file(error),
        }
    }

    /// Asks this query instead of the program's own. It is in the first file's dialect, and diagnostics name
    /// it `--query`.
    ///
    /// ```
    /// use nfn2dlp::{Input, Limits, Options, Program};
    ///
    /// let program = Program::read(Input::from("p(1). p(2). q(3).").with_query("p(X)"))?;
    /// let model = program.well_founded_model(&Options::default(), &Limits::default())?;
    /// assert!(model.true_atoms().eq(["p(1)", "p(2)"]));
    /// # Ok::<(), nfn2dlp::Error>(())
    /// ```
    #[must_use]
    pub fn with_query(mut self, query: impl Into<String>) -> Input {
        self.query = Some(query.into());
        self
    }

    /// Defines a constant by `NAME=TERM`. Like clingo's `-c`, it overrides `#const`. A translation carries the value.
    ///
    /// ```
    /// use nfn2dlp::{Input, Limits, Options, Program};
    ///
    /// let program = Program::read(Input::from("#const n=9. p(1..n).").with_constant("n=2"))?;
    /// let model = program.well_founded_model(&Options::default(), &Limits::default())?;
    /// assert!(model.true_atoms().eq(["p(1)", "p(2)"]));
    /// # Ok::<(), nfn2dlp::Error>(())
    /// ```
    #[must_use]
    pub fn with_constant(mut self, definition: impl Into<String>) -> Input {
        self.constants.push(definition.into());
        self
    }

    /// Takes a program with steps at this step, as one plain program: `base`, `check(0..N)`, `step(1..N)` and `query(N)`.
    ///
    /// ```
    /// use nfn2dlp::{Dialect, Input, Limits, Options, Program, Source};
    ///
    /// let source = Source::new("count.lp", "n(0). #program step(t). n(t) :- n(t-1).", Dialect::Clingo);
    /// let program = Program::read(Input::from(source).with_horizon(2))?;
    /// let model = program.well_founded_model(&Options::default(), &Limits::default())?;
    /// assert!(model.true_atoms().eq(["n(0)", "n(1)", "n(2)", "query(2)"]));
    /// # Ok::<(), nfn2dlp::Error>(())
    /// ```
    #[must_use]
    pub fn with_horizon(mut self, step: u32) -> Input {
        self.horizon = Some(step);
        self
    }

    /// Sets the largest integer of classic DLV, in place of `#maxint`. A negative one is an error.
    ///
    /// ```
    /// use nfn2dlp::{Dialect, Input, Limits, Options, Program, Source};
    ///
    /// let source = Source::new("count.dl", "n(X) :- #int(X).", Dialect::Dlv);
    /// let program = Program::read(Input::from(source).with_max_int(1))?;
    /// let model = program.well_founded_model(&Options::default(), &Limits::default())?;
    /// assert!(model.true_atoms().eq(["n(0)", "n(1)"]));
    /// # Ok::<(), nfn2dlp::Error>(())
    /// ```
    #[must_use]
    pub fn with_max_int(mut self, max_int: i32) -> Input {
        self.max_int = Some(max_int);
        self
    }

    /// Lets `find` supply the file of each `#include "path"`, which is otherwise an error.
    ///
    /// Give a file the same name however it is reached: then it is read once, and cycles end. `find` is called on
    /// another thread.
    ///
    /// ```
    /// use nfn2dlp::{Input, Options, Program, Source};
    ///
    /// let input = Input::from(r#"#include "facts"."#).with_includes(|include| match include.path() {
    ///     "facts" => Ok(Source::new("facts", "rain.", include.dialect())),
    ///     _ => Err(std::io::ErrorKind::NotFound.into()),
    /// });
    /// assert_eq!(Program::read(input)?.translate(&Options::default())?.to_text(), "rain.\n");
    /// # Ok::<(), nfn2dlp::Error>(())
    /// ```
    #[must_use]
    pub fn with_includes(
        self,
        find: impl Fn(&Include) -> io::Result<Source> + Send + Sync + 'static,
    ) -> Input {
        self.with_unread_includes(move |include| match find(include) {
            Ok(source) => Ok(Some(source)),
            Err(error) => {
                let message = format!("cannot include {}: {error}", include.path);
                Err(Error::call("io", message))
            }
        })
    }

    /// Like [`Input::with_includes`], but `find` words its own errors, and gives `None` for a file that has been read.
    pub(crate) fn with_unread_includes(
        mut self,
        find: impl Fn(&Include) -> Result<Option<Source>, Error> + Send + Sync + 'static,
    ) -> Input {
        self.find_include = Some(Arc::new(find));
        self
    }

    /// Replaces the files by new versions of them. An `#include` of one of them gets the new version too.
    pub(super) fn with_changed_sources(mut self, sources: Vec<Source>) -> Input {
        self.sources = sources.clone();
        let Some(find) = self.find_include.take() else {
            return self;
        };
        self.with_unread_includes(move |include| {
            let newest = |found: Source| {
                let changed = sources.iter().find(|own| own.identity == found.identity);
                changed.cloned().unwrap_or(found)
            };
            Ok(find(include)?.map(newest))
        })
    }

    /// For the lints, what these files define is possible input.
    pub(crate) fn with_neighbours(mut self, neighbours: Neighbours) -> Input {
        self.neighbours = neighbours;
        self
    }

    /// A check of a single file leaves there what the file says, so that it need not be parsed again as its own neighbour.
    pub(crate) fn sharing_its_reading(mut self, cell: NeighbourCell) -> Input {
        self.as_neighbour = Some(cell);
        self
    }

    pub(crate) fn with_unreadable_file(mut self, error: Error) -> Input {
        self.unreadable.push(error);
        self
    }
}

impl<'a> Include<'a> {
    /// What stands between the quotes.
    pub fn path(&self) -> &'a str {
        self.path
    }

    /// The name of the file that holds the `#include`.
    pub fn including_file(&self) -> &'a str {
        self.from
    }

    /// The dialect of that file.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    pub(crate) fn has_read(&self, file: &Identity) -> bool {
        (self.has_read)(file)
    }
}

impl From<Source> for Input {
    fn from(source: Source) -> Input {
        Input::new().with_source(source)
    }
}

/// One file, named `<input>`, in the default dialect.
impl From<&str> for Input {
    fn from(text: &str) -> Input {
        Source::unnamed(text, Dialect::default()).into()
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Input")
            .field("sources", &self.sources)
            .field("query", &self.query)
            .field("constants", &self.constants)
            .field("max_int", &self.max_int)
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for Include<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Include")
            .field("path", &self.path)
            .field("including_file", &self.from)
            .finish_non_exhaustive()
    }
}

/// Plain facts stay text until they are grounded, so this is the form in which a program holds them anyway.
fn facts_as_text(predicate: &str, rows: impl Iterator<Item = Term>) -> Result<String, Error> {
    let mut text = String::new();
    for (number, row) in (1..).zip(rows) {
        let fact = match row.name() {
            Some("") if !row.is_negated() => Term::function(predicate, row.arguments())?,
            _ => Term::function(predicate, [row])?,
        };
        if !fact.can_be_written() {
            let message = format!(
                "row {number} of `{predicate}` has a string with a carriage return or a zero byte"
            );
            return Err(Error::call("term", message));
        }
        text += &format!("{fact}.\n");
    }
    Ok(text)
}
