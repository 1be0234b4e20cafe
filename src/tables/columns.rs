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
    /// In a table that we have written, every row is data.
    pub may_have_summaries: bool,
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
        if let Some((second, rest)) = body.split_first().filter(|_| !is_our_own(header, file)) {
            let is_set_apart = second.row > header.row + 1
                && rest.windows(2).any(|pair| pair[1].row == pair[0].row + 1);
            let is_all_text = second
                .filled()
                .all(|column| !is_number(second, column, file));
            if heads_numbers(second, rest, file) || is_set_apart && is_all_text {
                let complaint =
                    "this may be data, or a header below a title, or a second row of the header";
                let help = "keep one header row, with no empty row below it; if this is data, put a row with numbers first";
                return Err(second
                    .error(second.filled().next().unwrap_or_default(), complaint, file)
                    .help(help));
            }
        }
        Ok(Columns {
            used: header.filled().collect(),
            header: Some(header.clone()),
            may_have_summaries: !is_our_own(header, file),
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
            may_have_summaries: true,
        })
    }
}

/// `at_1,at_2`, as `--format csv` writes it.
fn is_our_own(header: &Record, file: &SourceFile) -> bool {
    (0..header.width()).all(|column| {
        header
            .text(column, file)
            .ends_with(&format!("_{}", column + 1))
    })
}

fn is_number(record: &Record, column: usize, file: &SourceFile) -> bool {
    matches!(
        Cell::of(record.text(column, file)),
        Ok(Cell::Integer(_)) | Err(_)
    )
}

/// Whether the record is all text, above a column of several numbers.
fn heads_numbers(record: &Record, below: &[Record], file: &SourceFile) -> bool {
    let has_numbers = |column| below.iter().all(|it| is_number(it, column, file));
    below.len() > 1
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
    let (is_padded, is_set_apart) = (last.width() > 1, header.row > last.row + 1);
    // `name,` could be a header that names only its first column.
    let is_title = !is_padded
        || is_set_apart
        || last
            .filled()
            .any(|column| last.text(column, file).contains(' '));
    let is_plain = is_title && heads_numbers(header, body, file) || is_padded && is_set_apart;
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
        .help("delete a title; or else name every column, and quote a cell that holds a separator; numbers must be whole")
}
