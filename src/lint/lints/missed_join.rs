use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::lint::data::{Data, plain_cell};
use crate::lint::definition::Lint;
use crate::syntax::{ColumnContent, Facts, NameSet, Predicate, Table};
use crate::tables::Cell;
use crate::text::{Diagnostic, Span};

pub const LINT: Lint = Lint {
    name: "missed-join",
    is_default: true,
    summary: "A value in a table that misses a join only by case, spaces, quotes or leading zeros.",
    reason: "`Red` is the string `\"Red\"`, which is not `red`, so a rule or a constraint passes it by. The lint also finds a header that is a value elsewhere, and a cell that `#const` replaces.",
    example: "% wall.csv:\n%   room,colour\n%   attic,Red\n#include \"wall.csv\".\n:- wall(R,red).",
    check: |context| context.on_tables(findings),
};

/// Where a value was first seen in a group of joined columns.
#[derive(Clone, Copy)]
struct Sighting<'a> {
    value: Cell<'a>,
    place: Span,
    /// From 0, if it is in a fact.
    column: Option<usize>,
}

pub fn findings(data: &Data) -> Vec<Diagnostic> {
    let defined = data.program.replaced_constants();
    let mut findings = Vec::new();
    if is_plainly_fine(data, &defined) {
        return findings;
    }
    // Two plain spellings never look alike, so only the others are kept: in most large tables those are few.
    let mut unusual: FxHashMap<(usize, u64), Sighting> = FxHashMap::default();
    let mut pairs = IndexMap::new();
    let mut headings: FxHashMap<&str, Vec<(usize, Span)>> = FxHashMap::default();
    for table in &data.program.tables {
        for (column, (name, place)) in table.headings.iter().enumerate() {
            let group = data.columns.group(&(table.predicate.clone(), column));
            headings
                .entry(name)
                .or_default()
                .extend(group.map(|group| (group, *place)));
        }
    }
    let mut replaced = FxHashSet::default();
    each_sighting(data, &mut |group, seen| {
        let (Cell::Constant(text) | Cell::String(text)) = seen.value else {
            return;
        };
        if let Some(places) = headings.get_mut(text) {
            let matching = places.extract_if(.., |(own, _)| *own == group);
            findings.extend(matching.map(|(_, header)| header_is_value(text, header, seen.place)));
        }
        if seen.value == Cell::Constant(text)
            && defined.contains(text)
            && data.is_in_table(seen.place)
            && replaced.insert(text)
        {
            findings.push(is_replaced(text, seen.place));
        }
        if is_unusual(seen.value) {
            let first = *unusual.entry((group, likeness(seen.value))).or_insert(seen);
            if first.value != seen.value {
                pairs.entry((group, seen.value)).or_insert((seen, first));
            }
        }
    });
    if !unusual.is_empty() {
        each_sighting(data, &mut |group, seen| {
            if !is_unusual(seen.value)
                && let Some(other) = unusual.get(&(group, likeness(seen.value)))
            {
                pairs.entry((group, other.value)).or_insert((*other, seen));
            }
        });
    }
    let in_table_first = pairs.into_values().filter_map(|(one, other)| {
        [(one, other), (other, one)]
            .into_iter()
            .find(|(first, _)| data.is_in_table(first.place))
    });
    findings.extend(
        in_table_first
            .take(MAX_FINDINGS)
            .map(|(cell, other)| near_miss(cell, other)),
    );
    findings
}

/// A column that is spelt otherwise throughout would give one for each value.
const MAX_FINDINGS: usize = 10;

/// A look at the text of the facts, which is much quicker than one at their values.
fn is_plainly_fine(data: &Data, defined: &NameSet) -> bool {
    let is_joined = |table: &Table, column: usize| {
        data.columns
            .group(&(table.predicate.clone(), column))
            .is_some()
    };
    let headings = data.program.tables.iter().flat_map(|table| {
        let joined = (0..)
            .zip(&table.headings)
            .filter(|&(column, _)| is_joined(table, column));
        joined.map(|(_, (name, _))| name)
    });
    let names = Vec::from_iter(headings.chain(defined));
    let has_name = |text: &str| names.iter().any(|name| text.contains(name.as_str()));
    let is_plain = |text: &str| {
        let is_unusual = |byte: u8| byte == b'"' || byte.is_ascii_uppercase();
        !text
            .bytes()
            .fold(false, |found, byte| found | is_unusual(byte))
            && !has_name(text)
    };
    let has_plain_table = |(predicate, row): (&Predicate, Span)| {
        let is_own =
            |table: &&Table| table.predicate == *predicate && table.place.file() == row.file();
        let mut own = data.program.tables.iter().filter(is_own).peekable();
        own.peek().is_some()
            && own.all(|table| {
                let mut contents = table.contents.iter().enumerate();
                contents
                    .all(|(column, &it)| it < ColumnContent::Anything || !is_joined(table, column))
            })
    };
    let are_plain = |facts: &Facts| match facts.predicates().all(has_plain_table) {
        true => !has_name(facts.text()),
        false => is_plain(facts.text()),
    };
    data.program.facts().all(are_plain)
        && data
            .columns
            .named()
            .all(|(_, term, _)| is_plain(&term.to_string()))
        && !data
            .program
            .rules()
            .any(|rule| rule.is_fact() && !is_plain(&rule.to_string()))
}

/// The rules' own values come first, each with its group.
fn each_sighting<'a>(data: &'a Data, visit: &mut dyn FnMut(usize, Sighting<'a>)) {
    for (group, term, place) in data.columns.named() {
        let Some(value) = plain_cell(term) else {
            continue;
        };
        visit(
            group,
            Sighting {
                value,
                place,
                column: None,
            },
        );
    }
    data.each_value(
        |column| data.columns.group(column),
        |&group, value, column, place| {
            visit(
                group,
                Sighting {
                    value,
                    place,
                    column: Some(column),
                },
            )
        },
    );
}

fn is_unusual(value: Cell) -> bool {
    value.content() == ColumnContent::Anything
}

/// A hash of the text in small letters, without quotes or leading zeros, and with one `_` for the spaces between words.
fn likeness(value: Cell) -> u64 {
    let mut digits = itoa::Buffer::new();
    let text = match value {
        Cell::Constant(text) | Cell::String(text) => text,
        Cell::Integer(number) => digits.format(number),
    };
    let bare =
        text.trim_matches(|it: char| it.is_whitespace() || "\"'“”‘’\u{200b}\u{feff}".contains(it));
    let is_number = bare.bytes().all(|byte| byte.is_ascii_digit());
    let bare = if is_number {
        bare.trim_start_matches('0')
    } else {
        bare
    };
    let mut plain = SmallVec::<[u8; 64]>::new();
    // Zero is no empty cell.
    plain.extend((is_number && !text.is_empty()).then_some(b'0'));
    for word in bare.split_whitespace() {
        if word.is_ascii() {
            plain.extend(word.bytes().map(|byte| byte.to_ascii_lowercase()));
        } else {
            plain.extend(word.to_lowercase().into_bytes());
        }
        plain.push(b'_');
    }
    BuildHasherDefault::<DefaultHasher>::default().hash_one(plain)
}

fn near_miss(cell: Sighting, other: Sighting) -> Diagnostic {
    let column = cell.column.unwrap_or_default() + 1;
    LINT.finding(format!("`{}` in column {column} is not `{}`, so the two do not join", cell.value, other.value))
        .at(cell.place)
        .label(other.place, format!("this has `{}`", other.value))
        .help("spell them alike; a cell is a constant if it starts with a small letter and has no spaces, and else a string")
}

fn header_is_value(text: &str, header: Span, value: Span) -> Diagnostic {
    LINT.finding(format!(
        "`{text}` is read as a header, but it is a value elsewhere"
    ))
    .at(header)
    .label(value, "here")
    .help("if the table has no header, give `--no-header`")
}

fn is_replaced(name: &str, row: Span) -> Diagnostic {
    LINT.finding(format!(
        "the cell `{name}` is replaced by the value of the constant of that name"
    ))
    .at(row)
    .help("rename the constant, or the value in the table")
}
