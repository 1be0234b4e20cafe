//! Spellings that come from elsewhere: the operators of other languages, and typeset characters.

use crate::text::{Diagnostic, Span};

/// Each with what to write in its place.
const FOREIGN_OPERATORS: [(&str, &str); 8] = [
    ("\\+", "default negation is `not`"),
    ("\\=", "inequality is `!=`"),
    ("=<", "write `<=`"),
    ("=>", "write `>=`"),
    (":=", "a rule is written `head :- body.`"),
    ("//", "a comment starts with `%`"),
    ("/*", "a block comment is written `%* … *%`"),
    ("||", "disjunction is `v` or `|`"),
];

/// The error for another language's operator, if one touches one of the `offsets` in `text`.
pub fn foreign_operator(text: &str, span: Span, offsets: [usize; 2]) -> Option<Diagnostic> {
    for (operator, help) in FOREIGN_OPERATORS {
        for offset in offsets {
            for start in offset.saturating_sub(operator.len())..=offset {
                let range = start..start + operator.len();
                if text.get(range.clone()) == Some(operator) {
                    let error = Diagnostic::error("syntax", format!("unexpected `{operator}`"));
                    return Some(error.at(span.part(range)).help(help));
                }
            }
        }
    }
    None
}

/// Whether the character may stand only in strings and comments.
pub fn is_foreign(character: char) -> bool {
    !character.is_ascii_graphic() && !matches!(character, ' ' | '\t' | '\n' | '\x0c')
}

pub fn foreign_character(character: char, span: Span) -> Diagnostic {
    let (description, spelling) = describe_foreign(character);
    Diagnostic::error("syntax", format!("unexpected {description}"))
        .at(span)
        .help(format!("in its place write {spelling}"))
}

/// What a message calls the character, and what to write in its place.
pub fn describe_foreign(character: char) -> (String, &'static str) {
    let (name, spelling) = match character {
        '∨' => ("logical or", "`v`"),
        '∧' => ("logical and", "`,`"),
        '←' | '⟵' | '⇐' => ("arrow", "`:-`"),
        '¬' => ("not sign", "`not`, or `-` for strong negation"),
        '≠' => ("not-equal sign", "`!=`"),
        '≤' | '⩽' => ("less-or-equal sign", "`<=`"),
        '≥' | '⩾' => ("greater-or-equal sign", "`>=`"),
        '“' | '”' | '„' | '«' | '»' => ("curly quote", "`\"`"),
        '‘' | '’' | '′' => ("curly quote", "`\"` around a string, or `'` in a name"),
        '−' | '–' | '—' | '‐' | '‑' => ("dash", "`-`"),
        '×' | '·' | '∗' => ("multiplication sign", "`*`"),
        '…' => ("ellipsis", "`..`"),
        '∣' => ("divides sign", "`|`"),
        '，' => ("full-width comma", "`,`"),
        '\u{a0}' | '\u{202f}' => ("no-break space", "a plain space"),
        '\u{200b}' | '\u{feff}' | '\u{ad}' => ("invisible character", "nothing"),
        _ if character.is_whitespace() => ("special space", "a plain space"),
        _ if character.is_control() => ("control character", "nothing"),
        _ => ("character", "ASCII, or put the text in a `\"string\"`"),
    };
    let shown = if character.is_control() || character.is_whitespace() {
        String::new()
    } else {
        format!(" `{character}`")
    };
    (
        format!("{name}{shown} (U+{:04X})", character as u32),
        spelling,
    )
}
