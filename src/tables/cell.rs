//! The value of a cell, and the cell for a text.

use std::fmt;

use crate::syntax::{ColumnContent, is_name};

/// A value without parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cell<'a> {
    Integer(i32),
    Constant(&'a str),
    String(&'a str),
}

/// A number that no term can stand for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BadNumber {
    TooLarge,
    Decimal,
}

/// A spreadsheet takes a cell that starts so for a formula.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];
const DIGIT_GROUP_MARKS: [char; 6] = [',', '.', ' ', '\'', '\u{a0}', '\u{202f}'];

impl<'a> Cell<'a> {
    #[inline(always)]
    pub fn of(text: &'a str) -> Result<Cell<'a>, BadNumber> {
        if is_name(text) {
            Ok(Cell::Constant(text))
        } else if is_printed_integer(text) {
            text.parse()
                .map(Cell::Integer)
                .map_err(|_| BadNumber::TooLarge)
        } else if is_decimal(text) {
            Err(BadNumber::Decimal)
        } else {
            let unmarked = text.strip_prefix('\'').filter(|rest| needs_mark(rest));
            Ok(Cell::String(unmarked.unwrap_or(text)))
        }
    }

    #[inline(always)]
    pub fn content(self) -> ColumnContent {
        match self {
            Cell::Integer(_) => ColumnContent::Integers,
            Cell::Constant(name) if !name.bytes().any(|it| it.is_ascii_uppercase()) => {
                ColumnContent::PlainNames
            }
            Cell::Constant(_) | Cell::String(_) => ColumnContent::Anything,
        }
    }
}

impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Cell::Integer(number) => write!(f, "{number}"),
            Cell::Constant(name) => f.write_str(name),
            Cell::String(content) => write!(f, "{content:?}"),
        }
    }
}

impl BadNumber {
    pub fn complaint(self, text: &str) -> String {
        match self {
            BadNumber::TooLarge => format!("`{text}` does not fit in 32 bits"),
            BadNumber::Decimal => {
                format!("`{text}` is no plain integer, and there are no decimals")
            }
        }
    }

    /// `as_text` says how to keep it as text.
    pub fn help(self, as_text: &str) -> String {
        let unit = match self {
            BadNumber::TooLarge => "use a larger unit, or count from a later start",
            BadNumber::Decimal => {
                "write whole numbers without separators, in a smaller unit such as cents"
            }
        };
        format!("{unit}; if it is a label, {as_text}")
    }
}

/// The text with a `'` before it, if a spreadsheet would take it for a formula or we for a number.
pub fn protected(text: &str) -> String {
    if needs_mark(text) {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

fn needs_mark(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    bare.trim_start_matches(' ').starts_with(FORMULA_STARTS)
        || is_printed_integer(bare)
        || is_decimal(bare)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_printed_integer(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    text == "0" || is_digits(digits) && !digits.starts_with('0')
}

/// Such as `1.5`, `1,5`, `1E+06` or `1,000`.
fn is_decimal(text: &str) -> bool {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    if !unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        return false;
    }
    // `1e5` alone may be a label, but spreadsheets write a sign or a point.
    let (number, has_exponent) = match unsigned.split_once(['e', 'E']) {
        Some((number, exponent)) if is_digits(exponent) => (number, false),
        Some((number, exponent)) if exponent.strip_prefix(['-', '+']).is_some_and(is_digits) => {
            (number, true)
        }
        _ => (unsigned, false),
    };
    let has_fraction = number
        .rsplit_once(['.', ','])
        .is_some_and(|(whole, fraction)| {
            is_digits(fraction) && (whole.is_empty() || is_digits(whole) || is_grouped(whole))
        });
    has_fraction || is_grouped(number) || has_exponent && is_digits(number)
}

fn is_grouped(text: &str) -> bool {
    text.split_once(DIGIT_GROUP_MARKS)
        .is_some_and(|(first, rest)| {
            is_digits(first)
                && first.len() <= 3
                && rest
                    .split(DIGIT_GROUP_MARKS)
                    .all(|it| it.len() == 3 && is_digits(it))
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_printed_integer_is_one() {
        assert_eq!(Cell::of("-2147483648"), Ok(Cell::Integer(i32::MIN)));
        assert_eq!(Cell::of("2147483648"), Err(BadNumber::TooLarge));
        for text in [
            "007",
            "+5",
            "-0",
            "1e5",
            "1.2.3",
            "01.02.2024",
            "2024-01-02",
            "9:30",
            "not",
            "f(x)",
            "'90s",
            "",
        ] {
            assert_eq!(Cell::of(text), Ok(Cell::String(text)));
        }
        for text in [
            "1.5",
            "-1,5",
            ".5",
            "2.0",
            "1E+06",
            "1.5e3",
            "1,000",
            "1 000",
            "1.000.000",
            "1,234.50",
        ] {
            assert_eq!(Cell::of(text), Err(BadNumber::Decimal), "{text}");
        }
    }

    #[test]
    fn protected_text_comes_back() {
        for text in ["=1+1", "-5", "7", "1.5", "'=x", "''7", "@home", "Hall"] {
            assert_eq!(Cell::of(&protected(text)), Ok(Cell::String(text)));
        }
    }
}
