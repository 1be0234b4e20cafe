use indexmap::IndexMap;

use crate::analysis::Selection;
use crate::lint::data::{Data, plain_cell};
use crate::lint::definition::Lint;
use crate::plain::Terms;
use crate::syntax::{NameSet, Predicate};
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
    fn add(&mut self, value: Cell<'a>, row: Span, data: &Data, defined: &NameSet) {
        match value {
            Cell::Integer(_) => self.has_number = true,
            Cell::Constant(name) if defined.contains(name) => {}
            _ if data.is_in_table(row) => self.add_text(value, row),
            _ => {}
        }
    }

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

    fn finding(&self, (predicate, place): &(Predicate, usize), rule: Span) -> Option<Diagnostic> {
        let (value, row) = self.first_text?;
        let others = if self.texts > 1 {
            format!(", the first of {} such cells", self.texts)
        } else {
            String::new()
        };
        let message = format!(
            "column {} of `{predicate}` has the text `{value}`{others}",
            place + 1
        );
        let finding = LINT
            .finding(message)
            .at(row)
            .label(rule, "this needs a number there");
        Some(finding.help("write a plain integer, or delete the row"))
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
        for place in (0..table.predicate.arity).filter(|&place| table.may_have_text(place)) {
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
        |&number, value, _, row| tallies[number].add(value, row, data, &defined),
    );
    let mut findings = Vec::new();
    for ((column, rule), tally) in columns.iter().zip(tallies) {
        // Text alone may well be ordered.
        let needs_numbers = tally.has_number
            || tally.hides_numbers
            || data.columns.computing_rule(column).is_some();
        findings.extend(tally.finding(column, *rule).filter(|_| needs_numbers));
    }
    for selection in data.columns.numeric_selections() {
        let column = (selection.atom.predicate(), selection.place);
        let has_text = data
            .program
            .tables
            .iter()
            .any(|table| table.predicate == column.0 && table.may_have_text(column.1));
        if has_text && let Some(tally) = tally_of(selection, data, &defined) {
            let finding = tally.finding(&column, selection.rule);
            let is_new = |new: &Diagnostic| findings.iter().all(|it| it.span() != new.span());
            findings.extend(finding.filter(is_new));
        }
    }
    findings
}

/// `None` if a constant of the atom is no value of a cell.
fn tally_of<'a>(selection: &Selection, data: &Data<'a>, defined: &NameSet) -> Option<Tally<'a>> {
    let mut wanted = Vec::new();
    for (place, term) in selection.atom.arguments.iter().enumerate() {
        if term.is_ground() {
            wanted.push((place, plain_cell(term)?));
        }
    }
    let (predicate, mut tally) = (selection.atom.predicate(), Tally::default());
    data.each_row(
        |own| (*own == predicate).then_some(()),
        |(), values, row| {
            if wanted.iter().all(|&(place, it)| values[place] == Some(it))
                && let Some(value) = values[selection.place]
            {
                tally.add(value, row, data, defined);
            }
        },
    );
    Some(tally)
}
