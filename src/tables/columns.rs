//! Where a table starts, and which of its columns hold the arguments.

use super::cell::Cell;
use super::records::{Record, Records};
use super::separator::Separator;
use crate::text::{Diagnostic, SourceFile};

pub const NO_HEADER_HELP: &str = "if the table has no header, give `--no-header`";

pub struct Columns {
    /// Counted from 0, in order.
    pub used: Vec<usize>,
    pub header: Option<Record>,
}

impl Columns {
    /// The header is the first record that is no title. The sample is not empty.
    pub fn by_header(sample: &[Record], file: &SourceFile) -> Result<Columns, Diagnostic> {
        let (header, body) = sample[title_count(sample, file)?..]
            .split_first()
            .expect("a header follows the titles");
        for column in header.filled() {
            if is_number(header, column, file) {
                let complaint = format!(
                    "the first row is the header, but `{}` looks like data",
                    header.text(column, file)
                );
                return Err(header
                    .error(column, &complaint, file)
                    .help(format!("{NO_HEADER_HELP}; or else give the column a name")));
            }
        }
        if let Some((second, rest)) = body.split_first() {
            let is_set_apart = second.row > header.row + 1
                && rest.windows(2).any(|pair| pair[1].row == pair[0].row + 1);
            let is_lacking = header.filled().count() < second.filled().count();
            let is_alone = header.filled().count() == 1;
            if (is_set_apart || is_lacking || is_alone) && heads_numbers(second, rest, file)
                || is_alone && is_set_apart
            {
                return Err(may_be_title(header, second, file));
            }
        }
        Ok(Columns {
            used: header.filled().collect(),
            header: Some(header.clone()),
        })
    }

    /// From the first column that has a value in any row to the last.
    pub fn by_values(separator: &Separator, file: &SourceFile) -> Result<Columns, Diagnostic> {
        let (mut records, mut record) = (
            Records::new(file, separator.start, separator.byte),
            Record::default(),
        );
        let (mut first, mut end) = (usize::MAX, 0);
        while records.advance(&mut record)? {
            for column in record.filled() {
                (first, end) = (first.min(column), end.max(column + 1));
            }
        }
        Ok(Columns {
            used: (first..end).collect(),
            header: None,
        })
    }
}

fn is_number(record: &Record, column: usize, file: &SourceFile) -> bool {
    matches!(
        Cell::of(record.text(column, file)),
        Ok(Cell::Integer(_)) | Err(_)
    )
}

/// Whether the record is all text, above a column that is all numbers.
fn heads_numbers(record: &Record, below: &[Record], file: &SourceFile) -> bool {
    let has_numbers = |column| below.iter().all(|it| is_number(it, column, file));
    !below.is_empty()
        && record
            .filled()
            .all(|column| !is_number(record, column, file))
        && record.filled().any(has_numbers)
}

/// A title fills one cell above a wider table. It is skipped only if the next row is plainly a header.
fn title_count(sample: &[Record], file: &SourceFile) -> Result<usize, Diagnostic> {
    let count = sample
        .iter()
        .take_while(|record| record.filled().count() == 1)
        .count();
    let (Some(last), Some((header, body))) =
        (sample[..count].last(), sample[count..].split_first())
    else {
        return Ok(0);
    };
    // One column, with a separator in some cell: that is reported at its row.
    if body.iter().any(|record| record.width() == 1) || body.is_empty() && last.width() == 1 {
        return Ok(0);
    }
    let is_plain =
        heads_numbers(header, body, file) || header.row > last.row + 1 && last.width() > 1;
    if is_plain {
        Ok(count)
    } else {
        Err(may_be_title(last, header, file))
    }
}

fn may_be_title(first: &Record, next: &Record, file: &SourceFile) -> Diagnostic {
    let column = first.filled().next().unwrap_or_default();
    first
        .error(column, "this may be a title, or the header", file)
        .label(next.span, "this may be the header, or data")
        .help("delete a title; or else name every column, leave no empty row below the header, and quote a cell that holds a separator")
}
