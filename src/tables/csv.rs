//! A table's rows as facts.

use super::cell::{BadNumber, Cell};
use super::columns::{Columns, NO_HEADER_HELP};
use super::records::{Record, Records};
use super::rows::Rows;
use super::separator::Separator;
use super::summaries::Summaries;
use crate::syntax::{Name, Program};
use crate::text::{Diagnostic, SourceFile, Span};

pub fn read(
    file: &SourceFile,
    predicate: &str,
    has_header: bool,
    program: &mut Program,
) -> Result<(), Diagnostic> {
    let mut rows = Rows::new(predicate, file.span(0..0), program)?;
    let separator = Separator::of(file)?;
    let columns = match separator.sample.first() {
        None if has_header => {
            let error = Diagnostic::error(
                "table",
                format!("{} is empty, and has not even a header", file.name),
            );
            return Err(error.at(file.whole()).help(NO_HEADER_HELP));
        }
        Some(_) if has_header => Columns::by_header(&separator.sample, file)?,
        _ => Columns::by_values(&separator, file)?,
    };
    let (mut records, mut record) = (
        Records::new(file, separator.start, separator.byte),
        Record::default(),
    );
    let mut place = file.span(0..0);
    let mut headings: Vec<(Name, Span)> = Vec::new();
    if let Some(header) = &columns.header {
        while record.row < header.row && records.advance(&mut record)? {}
        place = header.span;
        headings.extend(
            columns
                .used
                .iter()
                .map(|&column| (header.text(column, file).into(), header.place(column, file))),
        );
    }
    let mut summaries = columns
        .may_have_summaries
        .then(|| Summaries::new(columns.used.len()));
    while records.advance(&mut record)? {
        check_width(&record, &columns, file)?;
        for (place, &column) in columns.used.iter().enumerate() {
            let text = record.text(column, file);
            if let Some(header) = &columns.header
                && *headings[place].0 == *text
            {
                return Err(repeated_heading(header, &record, column, file));
            }
            // Not `?`: to move each cell through a result as large as a diagnostic costs a fifth of the time.
            let cell = match Cell::of(text) {
                Ok(cell) => cell,
                Err(bad) => return Err(bad_number(bad, &record, column, file)),
            };
            if let Some(summaries) = &mut summaries {
                summaries.add_cell(place, cell);
            }
            rows.push_cell(cell);
        }
        if let Some(summaries) = &mut summaries {
            summaries.end_row(&record, file)?;
        }
        rows.end_row(record.span);
    }
    summaries.map_or(Ok(()), |it| it.finish(file))?;
    rows.finish(columns.used.len(), place, headings);
    Ok(())
}

fn check_width(record: &Record, columns: &Columns, file: &SourceFile) -> Result<(), Diagnostic> {
    let needed = columns.used.last().map_or(0, |last| last + 1);
    if record.width() < needed {
        let complaint = format!("the row ends here, but the table has {needed} columns");
        let help = "give each row all its separators, also before empty cells; delete titles, notes and totals";
        return Err(record.error(record.width(), &complaint, file).help(help));
    }
    if record.width() > columns.used.len()
        && let Some(column) = record
            .filled()
            .find(|column| !columns.used.contains(column))
    {
        let help = "name the column or delete it; quote a cell that holds a separator; delete a title above the header";
        return Err(record
            .error(column, "the header has no name for this column", file)
            .help(help));
    }
    Ok(())
}

fn repeated_heading(
    header: &Record,
    record: &Record,
    column: usize,
    file: &SourceFile,
) -> Diagnostic {
    let complaint = format!(
        "the first row is the header, but `{}` is a value in row {} too",
        record.text(column, file),
        record.row
    );
    let help =
        format!("{NO_HEADER_HELP}; or else delete the repeated header, or rename the column");
    header
        .error(column, &complaint, file)
        .label(record.place(column, file), "here")
        .help(help)
}

fn bad_number(bad: BadNumber, record: &Record, column: usize, file: &SourceFile) -> Diagnostic {
    let text = record.text(column, file);
    let help = bad.help(&format!("write `'{text}`"));
    record.error(column, &bad.complaint(text), file).help(help)
}
