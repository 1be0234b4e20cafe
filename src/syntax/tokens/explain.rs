//! Says in the author's terms why the grammar rejected a statement.

use super::foreign::{foreign_character, foreign_operator, is_foreign};
use super::keywords::{is_keyword, unknown_keyword};
use crate::syntax::characters::{is_word_part, outside_strings};
use crate::syntax::limits::MAX_QUOTED_LENGTH;
use crate::text::{Diagnostic, Span};

/// The error for `text`, which stands at `span` and which the grammar read up to `offset`.
pub fn explain(text: &str, span: Span, offset: usize) -> Diagnostic {
    let rejection = Rejection::new(text, span, offset);
    rejection
        .foreign_character()
        .or_else(|| foreign_operator(text, span, [rejection.offset, rejection.before.len()]))
        .or_else(|| rejection.unknown_directive())
        .or_else(|| rejection.unclosed_bracket())
        .or_else(|| rejection.missing_period())
        .unwrap_or_else(|| rejection.unexpected_token())
}

/// A statement, split at the token that the grammar could not take.
struct Rejection<'a> {
    text: &'a str,
    span: Span,
    /// The text up to the end of the last good token.
    before: &'a str,
    /// The token. Empty at the end of the file.
    found: &'a str,
    /// Where it starts.
    offset: usize,
}

impl<'a> Rejection<'a> {
    fn new(text: &'a str, span: Span, offset: usize) -> Self {
        let rest = text[offset..].trim_start();
        Rejection {
            text,
            span,
            before: text[..offset].trim_end(),
            found: first_token(rest),
            offset: text.len() - rest.len(),
        }
    }

    fn foreign_character(&self) -> Option<Diagnostic> {
        let (offset, character) = outside_strings(self.text)
            .into_iter()
            .find(|&(_, character)| is_foreign(character))?;
        let span = self.span.part(offset..offset + character.len_utf8());
        Some(foreign_character(character, span))
    }

    fn unknown_directive(&self) -> Option<Diagnostic> {
        let word = self.before;
        let looks_like_keyword = word.starts_with('#') && word != "#" && first_token(word) == word;
        (looks_like_keyword && !is_keyword(word))
            .then(|| unknown_keyword(word, self.span.part(0..word.len())))
    }

    fn unclosed_bracket(&self) -> Option<Diagnostic> {
        let (opener, closer) = self.open_bracket()?;
        let ends_bracket = matches!(self.found, "" | "." | ":-" | ")" | "]" | "}");
        if !ends_bracket || !ends_operand(self.before) {
            return None;
        }
        let error = self.error(format!(
            "expected `{closer}`, found {}",
            describe(self.found)
        ));
        Some(error.label(self.span.part(opener..opener + 1), "this is never closed"))
    }

    fn missing_period(&self) -> Option<Diagnostic> {
        let gap = self.before.len()..self.offset;
        let starts_statement = self.text[gap.clone()].contains('\n')
            && (starts_operand(self.found) || self.found == ":-");
        let is_complete = ends_operand(self.before) && self.open_bracket().is_none();
        (is_complete && (self.found.is_empty() || starts_statement)).then(|| {
            Diagnostic::error("syntax", "expected `.` at the end of the statement")
                .label(self.span.part(gap).start(), "add `.` here")
        })
    }

    fn unexpected_token(&self) -> Diagnostic {
        let found = describe(self.found);
        let follows_operand = ends_operand(self.before);
        self.error(if follows_operand && starts_operand(self.found) {
            format!("expected `,` or an operator before {found}")
        } else if follows_operand || self.before.is_empty() {
            format!("unexpected {found}")
        } else {
            format!("expected a term or a literal, found {found}")
        })
    }

    fn error(&self, message: String) -> Diagnostic {
        let token = self.span.part(self.offset..self.offset + self.found.len());
        Diagnostic::error("syntax", message).at(token)
    }

    /// The offset of the innermost bracket that is still open, and what would close it.
    fn open_bracket(&self) -> Option<(usize, char)> {
        let mut open = Vec::new();
        for (offset, character) in outside_strings(self.before) {
            match character {
                '(' => open.push((offset, ')')),
                '[' => open.push((offset, ']')),
                '{' => open.push((offset, '}')),
                ')' | ']' | '}' => {
                    open.pop();
                }
                _ => {}
            }
        }
        open.pop()
    }
}

fn ends_operand(text: &str) -> bool {
    let ends_in_not = text
        .strip_suffix("not")
        .is_some_and(|rest| !rest.ends_with(char::is_alphanumeric));
    let last = text.bytes().next_back();
    !ends_in_not && last.is_some_and(|byte| is_word_part(byte) || b")]}\"".contains(&byte))
}

fn starts_operand(text: &str) -> bool {
    let first = text.bytes().next();
    first.is_some_and(|byte| is_word_part(byte) || b"\"#".contains(&byte))
}

/// A word, a `#keyword`, `:-`, or else one character.
fn first_token(text: &str) -> &str {
    if text.starts_with(":-") {
        return ":-";
    }
    let hash = usize::from(text.starts_with('#'));
    let word = text[hash..].bytes().take_while(|&byte| is_word_part(byte));
    let length = match hash + word.count() {
        0 => text.chars().next().map_or(0, char::len_utf8),
        length => length.min(MAX_QUOTED_LENGTH),
    };
    &text[..length]
}

fn describe(token: &str) -> String {
    if token.is_empty() {
        "the end of the file".to_owned()
    } else {
        format!("`{token}`")
    }
}
