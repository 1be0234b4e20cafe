//! `{"meeting": [["a", 2]], "slot": [1, 2]}` as facts.

use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::cell::{BadNumber, Cell};
use super::rows::Rows;
use crate::syntax::Program;
use crate::text::{Diagnostic, SourceFile, Span};

const FORM: &str = r#"write `{"meeting": [["a", 2], ["b", 3]], "slot": [1, 2]}`"#;

/// `predicate` names the rows of a file that is just a list of them.
pub fn read(file: &SourceFile, predicate: &str, program: &mut Program) -> Result<(), Diagnostic> {
    let whole: &RawValue =
        serde_json::from_str(&file.text).map_err(|error| syntax_error(&error, file))?;
    if whole.get().starts_with('[') {
        return read_rows(predicate, whole, file, program);
    }
    let members = serde_json::Deserializer::from_str(whole.get()).deserialize_map(Members);
    let members = members.map_err(|_| {
        error("this is neither an object nor a list of rows", whole, file).help(FORM)
    })?;
    members
        .into_iter()
        .try_for_each(|(key, rows)| read_rows(&key, rows, file, program))
}

/// Unlike a map, it keeps a key that occurs twice.
struct Members;

impl<'a> Visitor<'a> for Members {
    type Value = Vec<(String, &'a RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

/// The key is `at`, or `at/3` as `--format rows` writes it.
fn read_rows(
    key: &str,
    list: &RawValue,
    file: &SourceFile,
    program: &mut Program,
) -> Result<(), Diagnostic> {
    let with_arity = key
        .rsplit_once('/')
        .and_then(|(name, arity)| Some((name, Some(arity.parse().ok()?))));
    let (name, mut arity) = with_arity.unwrap_or((key, None));
    let place = span_of(list, file).part(0..1);
    let Some(list) = items(list) else {
        return Err(
            Diagnostic::error("table", format!("`{key}` is no list of rows"))
                .at(span_of(list, file).start())
                .help(FORM),
        );
    };
    let mut rows = Rows::new(name, place, program)?;
    for (number, row) in (1..).zip(list) {
        let cells = items(row).unwrap_or_else(|| vec![row]);
        let expected = *arity.get_or_insert(cells.len());
        if cells.len() != expected {
            let message = format!(
                "row {number} of `{key}` has {} values, but the table has {expected} columns",
                cells.len()
            );
            return Err(error(&message, row, file).help("give each row the same number of values"));
        }
        for (column, value) in (1..).zip(cells) {
            push_value(value, &mut rows).map_err(|(complaint, help)| {
                error(
                    &format!("row {number} of `{key}`, column {column}: {complaint}"),
                    value,
                    file,
                )
                .help(help)
            })?;
        }
        rows.end_row(span_of(row, file));
    }
    rows.finish(arity.unwrap_or_default(), place, Vec::new());
    Ok(())
}

/// An error is a complaint and the way out.
fn push_value(value: &RawValue, rows: &mut Rows) -> Result<(), (String, String)> {
    let written = value.get();
    let refuse = |bad: BadNumber, text: &str| {
        (
            bad.complaint(text),
            bad.help(&format!("write `\"'{text}\"`")),
        )
    };
    let cell = match written.as_bytes()[0] {
        b'"' => {
            let text: String = serde_json::from_str(written)
                .map_err(|error| (error.to_string(), "write whole characters".to_owned()))?;
            if text.contains(['\r', '\0']) {
                return Err((
                    "no string can hold a carriage return or a zero".to_owned(),
                    "remove it".to_owned(),
                ));
            }
            rows.push_cell(Cell::of(&text).map_err(|bad| refuse(bad, &text))?);
            return Ok(());
        }
        b'-' | b'0'..=b'9' if written.contains(['.', 'e', 'E']) => Err(BadNumber::Decimal),
        b'-' | b'0'..=b'9' => written
            .parse()
            .map(Cell::Integer)
            .map_err(|_| BadNumber::TooLarge),
        b'{' | b'[' => {
            return Err((
                "a value is an integer or a text, and a row a list of those".to_owned(),
                FORM.to_owned(),
            ));
        }
        _ => {
            return Err((
                format!("`{written}` is no integer or text"),
                format!("write `\"{written}\"` for a constant, or leave the row out"),
            ));
        }
    };
    rows.push_cell(cell.map_err(|bad| refuse(bad, written))?);
    Ok(())
}

fn items(list: &RawValue) -> Option<Vec<&RawValue>> {
    list.get()
        .starts_with('[')
        .then(|| serde_json::from_str(list.get()).ok())?
}

fn span_of(value: &RawValue, file: &SourceFile) -> Span {
    let start = value.get().as_ptr().addr() - file.text.as_ptr().addr();
    file.span(start..start + value.get().len())
}

fn error(message: &str, value: &RawValue, file: &SourceFile) -> Diagnostic {
    Diagnostic::error("table", message).at(span_of(value, file))
}

fn syntax_error(error: &serde_json::Error, file: &SourceFile) -> Diagnostic {
    let line = file.line_range(error.line().saturating_sub(1));
    let offset = file
        .text
        .floor_char_boundary((line.start + error.column().saturating_sub(1)).min(line.end));
    Diagnostic::error("table", format!("this is no JSON: {error}"))
        .at(file.span(offset..offset))
        .help("JSON has no comments, no single quotes and no comma before a closing bracket")
}
