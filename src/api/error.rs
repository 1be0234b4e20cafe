//! Why a call has no result.

use std::fmt;
use std::sync::Arc;

use super::diagnostic::Diagnostic;
use super::source_map::SourceMap;
use crate::store::Cancelled;
use crate::text::{self, Failure, Fault};

/// What is wrong with a program. It displays as the messages that `nfn2dlp` would print.
///
/// ```
/// let error = nfn2dlp::translate("city(Rome).", &nfn2dlp::Options::default()).unwrap_err();
/// assert!(error.to_string().contains("write `rome`"));
/// assert_eq!(error.diagnostics()[0].place().unwrap().column(), 6);
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
}

/// Who can mend an [`Error`]. The programs' exit codes say the same.
///
/// ```
/// let error = nfn2dlp::Program::read("p(").unwrap_err();
/// assert_eq!(error.kind(), nfn2dlp::ErrorKind::Program);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The program is at fault, as with a syntax error or an unsafe rule.
    Program,
    /// The call is at fault, as with a missing file or an unknown lint.
    Call,
    /// Nothing is known: a limit was reached, the work was cancelled, or the evaluator does not cover a construct.
    NoVerdict,
}

impl Error {
    /// All that is wrong. There is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// With several kinds among its diagnostics, the one that [`ErrorKind`] lists first.
    pub fn kind(&self) -> ErrorKind {
        ErrorKind::of(&self.diagnostics).expect("an error holds an error")
    }

    /// Whether a [`Cancellation`](crate::Cancellation) ended the work.
    pub fn is_cancelled(&self) -> bool {
        let has_code = |diagnostic: &Diagnostic| diagnostic.code() == Cancelled::CODE;
        self.diagnostics.iter().any(has_code)
    }

    pub(super) fn new(failure: impl Into<Failure>, map: &Arc<SourceMap>) -> Error {
        Error {
            diagnostics: Diagnostic::all(failure.into().0, map),
        }
    }

    /// For errors that point into no file.
    pub(crate) fn without_place(failure: impl Into<Failure>) -> Error {
        Error::new(failure, &Arc::default())
    }

    /// The call is at fault.
    pub(crate) fn call(code: &'static str, message: impl Into<String>) -> Error {
        Error::without_place(text::Diagnostic::call(code, message))
    }

    /// The program is at fault, and no place in it.
    pub(crate) fn of_program(code: &'static str, message: impl Into<String>) -> Error {
        Error::without_place(text::Diagnostic::error(code, message))
    }

    pub(crate) fn with_help(mut self, help: &str) -> Error {
        for diagnostic in &mut self.diagnostics {
            diagnostic.content.help.push(help.to_owned());
        }
        self
    }

    /// One error that says all that `errors` say, if there are any.
    pub(crate) fn join(errors: Vec<Error>) -> Option<Error> {
        errors.into_iter().reduce(|mut all, next| {
            all.diagnostics.extend(next.diagnostics);
            all
        })
    }

    /// The first diagnostic, apart from its files. For errors that were made without a place.
    pub(super) fn into_content(mut self) -> text::Diagnostic {
        self.diagnostics.swap_remove(0).content
    }
}

impl ErrorKind {
    /// `None` if there are only warnings and notes.
    pub(crate) fn of<'a>(
        diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
    ) -> Option<ErrorKind> {
        let contents = diagnostics.into_iter().map(|each| &each.content);
        Fault::foremost(contents).map(|fault| match fault {
            Fault::Program => ErrorKind::Program,
            Fault::Call => ErrorKind::Call,
            Fault::NoVerdict => ErrorKind::NoVerdict,
        })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let render = |diagnostic: &Diagnostic| diagnostic.render(false);
        let messages: String = self.diagnostics.iter().map(render).collect();
        f.write_str(messages.trim_end())
    }
}

impl std::error::Error for Error {}

impl Error {
    pub(crate) fn consequences_of_fewer_sets() -> Error {
        Error::call(
            "usage",
            "`--break-symmetry` drops answer sets, which would change the brave and cautious answers; `--closed` keeps them all",
        )
    }
}
