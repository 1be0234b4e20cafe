//! Runs the grammar on one statement.

mod blank;
mod explain;
mod foreign;
mod keywords;

use pest::Parser as _;
use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::Pairs;

pub use blank::blanked;
pub use foreign::{describe_foreign, is_foreign};
pub use keywords::{refuse_set, unknown_keyword};

use crate::text::{Diagnostic, Span};

mod generated {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar.pest"]
    pub struct Grammar;
}

/// The names of the grammar's rules.
pub use generated::Rule as Kind;

/// A token, or a bracket with the tokens inside it.
#[derive(Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
    pub children: Vec<Token<'a>>,
}

impl Token<'_> {
    pub fn is(&self, kind: Kind, text: &str) -> bool {
        self.kind == kind && self.text == text
    }
}

/// Parses `text`, which stands at `span`.
pub fn tokenize(text: &str, span: Span) -> Result<Vec<Token<'_>>, Diagnostic> {
    match generated::Grammar::parse(Kind::statement, text) {
        Ok(pairs) => Ok(collect(pairs, span)),
        Err(error) => {
            let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;

            Err(match error.variant {
                ErrorVariant::CustomError { .. } => {
                    Diagnostic::limit("this statement nests too deep").at(span.start())
                }
                ErrorVariant::ParsingError { .. } => explain::explain(text, span, at),
            })
        }
    }
}

fn collect(pairs: Pairs<'_, Kind>, span: Span) -> Vec<Token<'_>> {
    let mut tokens = Vec::with_capacity(pairs.len());
    for pair in pairs.filter(|pair| pair.as_rule() != Kind::EOI) {
        let place = pair.as_span();

        tokens.push(Token {
            kind: pair.as_rule(),
            text: place.as_str(),
            span: span.part(place.start()..place.end()),
            children: collect(pair.into_inner(), span),
        });
    }
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The message, the text that it points at, and the help.
    fn error(text: &str) -> String {
        let mut sources = crate::text::Sources::default();
        let file = sources.add("input", text.to_owned()).unwrap();
        let error = tokenize(text, file.whole()).unwrap_err();
        let summary = format!("{} at <{}>", error.message, file.slice(error.span()));
        [vec![summary], error.help].concat().join("; ")
    }

    #[test]
    fn each_kind_of_rejection_has_its_own_words() {
        for (text, expected) in [
            (
                "a ← b.",
                "unexpected arrow `←` (U+2190) at <←>; in its place write `:-`",
            ),
            (
                "a :- \\+ b.",
                "unexpected `\\+` at <\\+>; default negation is `not`",
            ),
            ("a :- p(\"(←\", 1.", "expected `)`, found `.` at <.>"),
            (
                "a :- b\nc :- d.",
                "expected `.` at the end of the statement at <>",
            ),
            ("a :- b c.", "expected `,` or an operator before `c` at <c>"),
            (
                "a :- not .",
                "expected a term or a literal, found `.` at <.>",
            ),
            (
                "#shows p/1.",
                "unknown keyword `#shows` at <#shows>; did you mean `#show`?",
            ),
        ] {
            assert_eq!(error(text), expected);
        }
    }
}
