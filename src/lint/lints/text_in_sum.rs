use indexmap::IndexMap;

use crate::lint::data::Data;
use crate::lint::definition::Lint;
use crate::syntax::Content;
use crate::tables::Cell;
use crate::text::{Diagnostic, Span};

pub const LINT: Lint = Lint {
    name: "text-in-sum",
    is_default: true,
    summary: "Text in a column of a table that the rules add up, compute with, or order beside numbers.",
    reason: "A sum leaves such a row out, arithmetic drops the rule for it, and text is greater than every number.",
    example: "% room.csv:\n%   name,seats\n%   attic,4\n%   hall,many\n#include \"room.csv\".\n:- #sum{ S,R : room(R,S) } < 9.",
    check: |context| context.on_tables(findings),
};

/// What a column holds.
#[derive(Default)]
struct Tally<'a> {
    first_text: Option<(Cell<'a>, Span)>,
    texts: usize,
    has_number: bool,
    /// Its texts start with numbers that their order as text ignores, as in `9:00` and `10:00`, or `4 seats`.
    hides_numbers: bool,
}

impl<'a> Tally<'a> {
    fn add_text(&mut self, value: Cell<'a>, row: Span) {
        let (first, _) = *self.first_text.get_or_insert((value, row));
        self.texts += 1;
        if let (Some((digits, unit)), Some((first_digits, first_unit))) =
            (quantity(value), quantity(first))
        {
            let are_times = unit.starts_with(':') && digits.len() != first_digits.len();
            self.hides_numbers |= are_times || unit == first_unit && digits != first_digits;
        }
    }
}

/// The digits that a text starts with, and the rest.
fn quantity(value: Cell<'_>) -> Option<(&str, &str)> {
    let Cell::String(text) = value else {
        return None;
    };
    let unit = text.trim_start_matches(|it: char| it.is_ascii_digit());
    let digits = &text[..text.len() - unit.len()];
    (!digits.is_empty() && !unit.is_empty()).then_some((digits, unit))
}

pub fn findings(data: &Data) -> Vec<Diagnostic> {
    let defined = data.program.replaced_constants();
    let mut columns = IndexMap::new();
    for table in &data.program.tables {
        for place in
            (0..table.contents.len()).filter(|&place| table.contents[place] > Content::Integers)
        {
            let column = (table.predicate.clone(), place);
            let rule = data
                .columns
                .computing_rule(&column)
                .or(data.columns.ordering_rule(&column));
            columns.extend(rule.map(|rule| (column, rule)));
        }
    }
    let mut tallies = Vec::from_iter(columns.iter().map(|_| Tally::default()));
    data.each_value(
        |column| columns.get_index_of(column),
        |&number, value, _, row| match value {
            Cell::Integer(_) => tallies[number].has_number = true,
            Cell::Constant(name) if defined.contains(name) => {}
            _ if data.is_in_table(row) => tallies[number].add_text(value, row),
            _ => {}
        },
    );
    let mut findings = Vec::new();
    for ((column, rule), tally) in columns.iter().zip(tallies) {
        // Text alone may well be ordered.
        let needs_numbers = tally.has_number
            || tally.hides_numbers
            || data.columns.computing_rule(column).is_some();
        if let Some((value, row)) = tally.first_text.filter(|_| needs_numbers) {
            let others = if tally.texts > 1 {
                format!(", the first of {} such cells", tally.texts)
            } else {
                String::new()
            };
            let message = format!(
                "column {} of `{}` has the text `{value}`{others}",
                column.1 + 1,
                column.0
            );
            let finding = LINT
                .finding(message)
                .at(row)
                .label(*rule, "this needs a number there");
            findings.push(finding.help("write a plain integer, or delete the row"));
        }
    }
    findings
}
