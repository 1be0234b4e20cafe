//! Errors, warnings and notes, with the files that they point into.

use std::fmt;
use std::sync::Arc;

use super::place::Place;
use super::source_map::SourceMap;
use crate::text::{self, render, render_short};

/// An error, a warning or a note. It displays as `nfn2dlp` prints it, with an excerpt of the source.
///
/// ```
/// use nfn2dlp::{LintLevels, Severity};
///
/// let findings = nfn2dlp::check("a :- b.\na :- b.", &LintLevels::default());
/// assert_eq!(findings[0].code(), "duplicate-rule");
/// assert_eq!(findings[0].severity(), Severity::Warning);
/// assert_eq!(findings[0].place().unwrap().line(), 2);
/// ```
#[derive(Clone)]
pub struct Diagnostic {
    pub(super) content: text::Diagnostic,
    map: Arc<SourceMap>,
}

/// How serious a [`Diagnostic`] is. It displays as `error`, `warning` or `note`.
///
/// ```
/// assert_eq!(nfn2dlp::Severity::Warning.to_string(), "warning");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// There is no result, or a lint is denied.
    Error,
    /// The program is legal, and probably not what was meant.
    Warning,
    /// Something to know about a result.
    Note,
}

/// A place that explains a [`Diagnostic`].
///
/// ```
/// let error = nfn2dlp::Program::read("a?\nb?").unwrap_err();
/// let label = error.diagnostics()[0].labels().next().unwrap();
/// assert_eq!((label.place.line(), label.message), (1, "the first query"));
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Label<'a> {
    /// What it points at.
    pub place: Place<'a>,
    /// What it says of that place.
    pub message: &'a str,
}

/// A change that settles a finding and keeps the program's meaning. [`fix`](crate::fix) applies them all.
///
/// ```
/// let mut text = "a :- b.\na :- b.\n".to_owned();
/// let findings = nfn2dlp::check(text.as_str(), &nfn2dlp::LintLevels::default());
/// let fix = findings[0].fixes().next().unwrap();
/// for edit in fix.edits.iter().rev() {
///     text.replace_range(edit.place.bytes(), &edit.replacement);
/// }
/// assert_eq!(text, "a :- b.\n");
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fix<'a> {
    /// They belong together, do not overlap, and come in the order of their places.
    pub edits: Vec<Edit<'a>>,
}

/// One replacement of a [`Fix`], which has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Edit<'a> {
    /// The text that goes.
    pub place: Place<'a>,
    /// The text that comes in its place.
    pub replacement: String,
}

impl Diagnostic {
    /// One that points into no file.
    pub(crate) fn warning(code: &'static str, message: String, help: Vec<String>) -> Diagnostic {
        let warning = text::Diagnostic::warning(code, message);
        Diagnostic {
            content: help.into_iter().fold(warning, text::Diagnostic::help),
            map: Arc::default(),
        }
    }

    pub(super) fn all(
        contents: impl IntoIterator<Item = text::Diagnostic>,
        map: &Arc<SourceMap>,
    ) -> Vec<Diagnostic> {
        let with_map = |content| Diagnostic {
            content,
            map: Arc::clone(map),
        };
        contents.into_iter().map(with_map).collect()
    }

    /// The name of a lint, or a kind of error such as `syntax` or `limit`.
    pub fn code(&self) -> &str {
        self.content.code
    }

    /// How serious it is.
    pub fn severity(&self) -> Severity {
        match self.content.severity {
            text::Severity::Error(_) => Severity::Error,
            text::Severity::Warning => Severity::Warning,
            text::Severity::Note => Severity::Note,
        }
    }

    /// What is the matter. The wording may change from one version to the next.
    pub fn message(&self) -> &str {
        &self.content.message
    }

    /// Where it is, unless it concerns no place in a file.
    pub fn place(&self) -> Option<Place<'_>> {
        Place::of(self.content.span(), &self.map)
    }

    /// The places that it comments on. Its own place may be one of them.
    pub fn labels(&self) -> impl Iterator<Item = Label<'_>> {
        let labels = self.content.labels.iter();
        labels
            .filter(|(_, message)| !message.is_empty())
            .filter_map(|(span, message)| {
                let place = Place::of(*span, &self.map)?;
                Some(Label { place, message })
            })
    }

    /// Advice on what to do.
    pub fn help(&self) -> impl Iterator<Item = &str> {
        self.content.help.iter().map(String::as_str)
    }

    /// The ways to settle it. Apply at most one.
    pub fn fixes(&self) -> impl Iterator<Item = Fix<'_>> {
        let edits: Option<Vec<Edit>> = self
            .content
            .fix()
            .iter()
            .map(|edit| self.located(edit))
            .collect();
        let edits = edits.filter(|edits| !edits.is_empty());
        edits.map(|edits| Fix { edits }).into_iter()
    }

    /// What was probably meant. Unlike a fix, it changes the program's meaning.
    pub(crate) fn suggestion(&self) -> Option<Edit<'_>> {
        match &self.content.remedy {
            text::Remedy::Suggestion(edit) => self.located(edit),
            text::Remedy::Fix(_) => None,
        }
    }

    fn located(&self, edit: &text::Edit) -> Option<Edit<'_>> {
        let place = Place::of(edit.span, &self.map)?;
        let replacement = place.with_own_line_ends(&edit.replacement);
        Some(Edit { place, replacement })
    }

    pub(crate) fn render(&self, colour: bool) -> String {
        render(&self.content, &self.map.sources, colour)
    }

    pub(crate) fn message_with_help(&self) -> String {
        let mut text = self.message().to_owned();
        for help in self.help() {
            text += &format!("\nhelp: {help}");
        }
        text
    }

    pub(crate) fn render_short(&self) -> String {
        render_short(&self.content, &self.map.sources)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.render(false).trim_end())
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.render_short().trim_end())
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        })
    }
}
