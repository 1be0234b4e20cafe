//! Rows that stand among the data and are none: totals, notes, and the header of a further table.

use super::cell::Cell;
use super::records::Record;
use crate::text::{Diagnostic, SourceFile};

const WORDS_FOR_A_SUM: [&str; 7] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "zwischensumme",
];
/// With fewer rows above it, a number is their sum by chance, and a column holds only numbers by chance.
const MIN_ROWS: usize = 2;

/// What the rows so far add up to.
pub struct Summaries {
    columns: Vec<Column>,
    row_count: usize,
    latest_row: usize,
    /// The first row, if it is called a total.
    leading_total: Option<Record>,
    /// The latest row, if it has the sum of those above and no label.
    bare_total: Option<Record>,
    in_hand: Signs,
}

#[derive(Clone, Default)]
struct Column {
    sum: i64,
    first: i64,
    number_count: usize,
}

/// What the cells of one row show.
#[derive(Default)]
struct Signs {
    repeats_sum: bool,
    has_number: bool,
    has_text: bool,
    has_gap: bool,
}

impl Summaries {
    pub fn new(width: usize) -> Summaries {
        Summaries {
            columns: vec![Column::default(); width],
            row_count: 0,
            latest_row: 0,
            leading_total: None,
            bare_total: None,
            in_hand: Signs::default(),
        }
    }

    pub fn add_cell(&mut self, place: usize, cell: Cell) {
        match cell {
            Cell::Integer(number) => {
                let (column, number) = (&mut self.columns[place], i64::from(number));
                self.in_hand.repeats_sum |= column.sum == number && number != 0;
                self.in_hand.has_number = true;
                if self.row_count == 0 {
                    column.first = number;
                }
                column.sum += number;
                column.number_count += 1;
            }
            Cell::String("") => self.in_hand.has_gap = true,
            Cell::String(_) | Cell::Constant(_) => self.in_hand.has_text = true,
        }
    }

    pub fn end_row(&mut self, record: &Record, file: &SourceFile) -> Result<(), Diagnostic> {
        let signs = std::mem::take(&mut self.in_hand);
        if signs.repeats_sum && is_called_total(record, file) {
            return Err(total(record, "above", file));
        }
        if self.row_count == 0 {
            if record
                .filled()
                .all(|column| is_dashes(record.text(column, file)))
            {
                return Err(stray(record, "this row only underlines the header", file));
            }
            self.leading_total = is_called_total(record, file).then(|| record.clone());
        }
        let has_rows = self.row_count >= MIN_ROWS;
        let is_set_apart = record.row > self.latest_row + 1;
        if has_rows && is_set_apart && !signs.has_number && self.has_column_of_numbers() {
            let complaint = "this may be a note, or the header of a further table";
            return Err(stray(record, complaint, file));
        }
        let is_bare = has_rows && signs.repeats_sum && signs.has_gap && !signs.has_text;
        // Not `then`, which would copy a record's worth of bytes for every row.
        self.bare_total = None;
        if is_bare {
            self.bare_total = Some(record.clone());
        }
        (self.row_count, self.latest_row) = (self.row_count + 1, record.row);
        Ok(())
    }

    fn has_column_of_numbers(&self) -> bool {
        self.columns
            .iter()
            .any(|it| it.number_count == self.row_count)
    }

    pub fn finish(self, file: &SourceFile) -> Result<(), Diagnostic> {
        let starts_with_sum = self
            .columns
            .iter()
            .any(|it| it.first != 0 && it.sum == 2 * it.first);
        match (self.leading_total, self.bare_total) {
            (Some(first), _) if starts_with_sum => Err(total(&first, "below", file)),
            (_, Some(last)) => Err(total(&last, "above", file)),
            _ => Ok(()),
        }
    }
}

fn is_called_total(record: &Record, file: &SourceFile) -> bool {
    let label = record
        .filled()
        .next()
        .map(|column| record.text(column, file));
    let mut words = label
        .unwrap_or_default()
        .split(|it: char| !it.is_alphabetic());
    words.any(|word| {
        WORDS_FOR_A_SUM
            .iter()
            .any(|it| it.eq_ignore_ascii_case(word))
    })
}

/// As in Markdown's `|---|:--:|`.
fn is_dashes(text: &str) -> bool {
    let inner = text.trim_matches(':');
    text.len() > 2 && !inner.is_empty() && inner.bytes().all(|byte| byte == b'-')
}

fn total(record: &Record, side: &str, file: &SourceFile) -> Diagnostic {
    stray(record, &format!("this row adds up those {side} it"), file)
}

fn stray(record: &Record, complaint: &str, file: &SourceFile) -> Diagnostic {
    record
        .error(record.filled().next().unwrap_or_default(), complaint, file)
        .help("delete it; if it is data, put it elsewhere among the rows")
}
