//! Diagnostics as text for people.

use std::fmt::Write;
use std::ops::Range;

use codespan_reporting::diagnostic as shown;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, termcolor};

use super::{Diagnostic, FileId, Severity, SourceFile, Sources, Span};

/// An excerpt longer than this would bury the message.
const MAX_EXCERPT_BYTES: usize = 1500;

/// The message with an excerpt of the source.
pub fn render(diagnostic: &Diagnostic, sources: &Sources, colour: bool) -> String {
    let severity = match diagnostic.severity {
        Severity::Error(_) => shown::Severity::Error,
        Severity::Warning => shown::Severity::Warning,
        Severity::Note => shown::Severity::Note,
    };
    let mut shown = shown::Diagnostic::new(severity)
        .with_code(diagnostic.code)
        .with_message(&diagnostic.message);
    for (index, (span, text)) in diagnostic.labels.iter().enumerate() {
        let Some(file) = sources.file_of(*span) else {
            continue;
        };
        let range = file.range(*span);
        let line_length = |offset| file.line_range(file.line_of(offset)).len();
        if line_length(range.start).max(line_length(range.end)) > MAX_EXCERPT_BYTES {
            shown.notes.push(
                format!("at {} {text}", place(*span, sources))
                    .trim_end()
                    .to_owned(),
            );
            continue;
        }
        let style = if index == 0 {
            shown::LabelStyle::Primary
        } else {
            shown::LabelStyle::Secondary
        };
        shown
            .labels
            .push(shown::Label::new(style, span.file(), range).with_message(text));
    }
    shown
        .notes
        .extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
    let mut buffer = if colour {
        termcolor::Buffer::ansi()
    } else {
        termcolor::Buffer::no_color()
    };
    match term::emit_to_write_style(&mut buffer, &term::Config::default(), sources, &shown) {
        Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
        Err(_) => render_short(diagnostic, sources),
    }
}

/// One line: `file:line:column: severity[code]: message`.
pub fn render_short(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let mut line = place(diagnostic.span(), sources);
    if !line.is_empty() {
        line.push_str(": ");
    }
    let _ = write!(
        line,
        "{}[{}]: {}",
        diagnostic.severity.name(),
        diagnostic.code,
        diagnostic.message
    );
    if let Some(help) = diagnostic.help.first() {
        let _ = write!(line, " ({help})");
    }
    escape_control_characters(&line) + "\n"
}

fn escape_control_characters(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        if character.is_control() {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// `file:line:column`, or nothing for a span that points nowhere.
pub fn place(span: Span, sources: &Sources) -> String {
    sources.file_of(span).map_or_else(String::new, |file| {
        let (line, column) = file.position(file.range(span).start);
        format!("{}:{line}:{column}", file.name)
    })
}

impl Sources {
    fn known_file(&self, id: FileId) -> Result<&SourceFile, Error> {
        self.file(id).ok_or(Error::FileMissing)
    }
}

impl<'a> Files<'a> for Sources {
    type FileId = FileId;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, id: FileId) -> Result<&'a str, Error> {
        Ok(&self.known_file(id)?.name)
    }

    fn source(&'a self, id: FileId) -> Result<&'a str, Error> {
        Ok(&self.known_file(id)?.text)
    }

    fn line_index(&'a self, id: FileId, offset: usize) -> Result<usize, Error> {
        Ok(self.known_file(id)?.line_of(offset))
    }

    fn line_range(&'a self, id: FileId, line: usize) -> Result<Range<usize>, Error> {
        Ok(self.known_file(id)?.line_range(line))
    }
}

/// `file:line: text`, on one short line.
pub fn excerpt(statement: Span, sources: &Sources) -> String {
    const MAX_STATEMENT_CHARACTERS: usize = 70;
    let Some(file) = sources.file_of(statement) else {
        return "(no statement)".to_owned();
    };
    let (line, _) = file.position(file.range(statement).start);
    let mut text = Vec::from_iter(file.slice(statement).split_whitespace()).join(" ");
    if let Some((end, _)) = text.char_indices().nth(MAX_STATEMENT_CHARACTERS) {
        text.replace_range(end.., "…");
    }
    format!("{}:{line}: {text}", file.name)
}

/// The costs of an answer set as clingo writes them.
pub fn cost_text(costs: impl IntoIterator<Item = impl ToString>) -> String {
    Vec::from_iter(costs.into_iter().map(|cost| cost.to_string())).join(" ")
}
