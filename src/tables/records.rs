//! Splits a table's text into records, and those into fields.

use std::ops::Range;

use csv_core::{ReadFieldResult, ReaderBuilder, Terminator};

use crate::text::{Diagnostic, SourceFile, Span};

/// Old programs end a file with it.
const END_OF_FILE_MARK: char = '\u{1a}';

pub struct Records<'a> {
    file: &'a SourceFile,
    parser: csv_core::Reader,
    separator: u8,
    position: usize,
    /// As a spreadsheet counts them.
    rows_read: usize,
    unquoted: Vec<u8>,
}

/// It is filled again and again, so that a row allocates nothing.
#[derive(Clone, Default)]
pub struct Record {
    /// The texts of the fields that had quotes inside them.
    unescaped: String,
    fields: Vec<Field>,
    pub row: usize,
    pub span: Span,
}

#[derive(Clone)]
struct Field {
    /// In the file, without the spaces round it.
    place: Range<usize>,
    /// In `unescaped` if it `is_escaped`, and else in the file.
    text: Range<usize>,
    is_escaped: bool,
}

impl<'a> Records<'a> {
    /// `start` is the offset of the first line that holds a record.
    pub fn new(file: &'a SourceFile, start: usize, separator: u8) -> Records<'a> {
        Records {
            file,
            parser: ReaderBuilder::new()
                .delimiter(separator)
                .terminator(Terminator::Any(b'\n'))
                .build(),
            separator,
            position: start,
            rows_read: 0,
            unquoted: vec![0; 1024],
        }
    }

    /// Moves to the next record that has a value, if there is one.
    pub fn advance(&mut self, record: &mut Record) -> Result<bool, Diagnostic> {
        while self.position < self.file.text.len() {
            self.rows_read += 1;
            self.skip_spaces();
            if self.file.text[self.position..].starts_with(['\n', END_OF_FILE_MARK]) {
                self.position += 1;
                continue;
            }
            let start = self.position;
            record.row = self.rows_read;
            record.fields.clear();
            record.unescaped.clear();
            if !self.read_unquoted_line(record) {
                while !self.read_field(record)? {}
            }
            record.span = self
                .file
                .span(start..start + self.file.text[start..self.position].trim_end().len());
            if record.fields.iter().any(|field| !field.text.is_empty()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The parser would not take a quote after spaces for one.
    fn skip_spaces(&mut self) {
        let bytes = self.file.text.as_bytes();
        while bytes
            .get(self.position)
            .is_some_and(|&byte| matches!(byte, b' ' | b'\t') && byte != self.separator)
        {
            self.position += 1;
        }
    }

    /// The fast path for most lines. If the line has a quote, nothing is read.
    fn read_unquoted_line(&mut self, record: &mut Record) -> bool {
        let (text, mut start) = (&self.file.text, self.position);
        for (offset, byte) in (start..).zip(text[start..].bytes().chain([b'\n'])) {
            if byte == b'"' {
                break;
            }
            if byte == self.separator || byte == b'\n' {
                let place = trimmed(text, start..offset);
                record.fields.push(Field {
                    text: place.clone(),
                    place,
                    is_escaped: false,
                });
                start = offset + 1;
                if byte == b'\n' {
                    self.position = start.min(text.len());
                    return true;
                }
            }
        }
        record.fields.clear();
        false
    }

    /// Says whether it was the record's last.
    fn read_field(&mut self, record: &mut Record) -> Result<bool, Diagnostic> {
        self.skip_spaces();
        let (text, start) = (&self.file.text, self.position);
        let (is_last, has_terminator) = loop {
            let rest = &text.as_bytes()[self.position..];
            let (result, consumed, _) = self.parser.read_field(rest, &mut self.unquoted);
            self.position += consumed;
            match result {
                ReadFieldResult::Field { record_end } => break (record_end, !rest.is_empty()),
                ReadFieldResult::End => break (true, false),
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
            }
        };
        let place = trimmed(text, start..self.position - usize::from(has_terminator));
        let mut field = Field {
            text: place.clone(),
            place,
            is_escaped: false,
        };
        if let Some(rest) = text[field.place.clone()].strip_prefix('"') {
            let Some(inner) = rest
                .strip_suffix('"')
                .filter(|it| it.split("\"\"").all(|part| !part.contains('"')))
            else {
                return Err(self.broken_quote(field.place.start, record));
            };
            // Two ditto marks in a column would make one cell of all that lies between them.
            if self.separator == b'\t' && inner.starts_with('\t') && inner.contains('\n') {
                return Err(self.broken_quote(field.place.start, record));
            }
            field.text = trimmed(text, field.place.start + 1..field.place.end - 1);
            if inner.contains('"') {
                let start = record.unescaped.len();
                record.unescaped += &inner.trim().replace("\"\"", "\"");
                (field.text, field.is_escaped) = (start..record.unescaped.len(), true);
            }
        }
        record.fields.push(field);
        Ok(is_last)
    }

    fn broken_quote(&self, offset: usize, record: &Record) -> Diagnostic {
        let message = format!(
            "row {}, column {}: this quote is not closed at the end of its cell",
            record.row,
            record.fields.len() + 1
        );
        Diagnostic::error("table", message)
            .at(self.file.span(offset..offset + 1))
            .help("put the whole cell in quotes, and double each quote inside it")
    }
}

#[inline]
fn trimmed(text: &str, range: Range<usize>) -> Range<usize> {
    if let [first, .., last] | [first @ last] = text.as_bytes()[range.clone()]
        && first.is_ascii_graphic()
        && last.is_ascii_graphic()
    {
        return range;
    }
    let rest = text[range.clone()].trim_start();
    let start = range.end - rest.len();
    start..start + rest.trim_end().len()
}

impl Record {
    pub fn width(&self) -> usize {
        self.fields.len()
    }

    /// Empty past the record's end.
    #[inline(always)]
    pub fn text<'a>(&'a self, column: usize, file: &'a SourceFile) -> &'a str {
        match self.fields.get(column) {
            Some(field) if field.is_escaped => &self.unescaped[field.text.clone()],
            Some(field) => &file.text[field.text.clone()],
            None => "",
        }
    }

    pub fn place(&self, column: usize, file: &SourceFile) -> Span {
        self.fields
            .get(column)
            .map_or(self.span.end(), |field| file.span(field.place.clone()))
    }

    /// The columns that have a value.
    pub fn filled(&self) -> impl Iterator<Item = usize> {
        (0..self.fields.len()).filter(|&column| !self.fields[column].text.is_empty())
    }

    pub fn error(&self, column: usize, complaint: &str, file: &SourceFile) -> Diagnostic {
        let message = format!("row {}, column {}: {complaint}", self.row, column + 1);
        Diagnostic::error("table", message).at(self.place(column, file))
    }
}
