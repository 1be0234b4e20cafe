//! The values in a program's facts, beside what its rules do with each column.

use crate::analysis::{Columns, normal_rules};
use crate::plain;
use crate::syntax::{Declaration, FactPart, Predicate, Program, Table, Term, TermKind, Use};
use crate::tables::Cell;
use crate::text::Span;

/// What the lints on tables share. It goes through the facts only when asked, since they may be millions.
pub struct Data<'a> {
    pub program: &'a Program,
    pub columns: Columns,
    /// Those that a rule, a query or a `#show` reads.
    pub read: Vec<(Predicate, Span)>,
}

impl<'a> Data<'a> {
    /// `None` unless the program has both tables and rules.
    pub fn of(program: &'a Program) -> Option<Data<'a>> {
        if program.tables.is_empty() || program.rules().all(|rule| rule.is_fact()) {
            return None;
        }
        let query = program.query.as_ref().map(|query| query.as_constraint());
        let mut read = Vec::new();
        for (atom, role) in program.rules().chain(&query).flat_map(|rule| rule.atoms()) {
            read.extend(
                atom.predicates()
                    .filter(|_| role != Use::Derived)
                    .map(|it| (it, atom.span)),
            );
        }
        for (declaration, span) in program.declarations() {
            if let Declaration::Show(Some(predicate)) = declaration {
                read.push((predicate.clone(), span));
            }
        }
        let rules = normal_rules(program, program.rules().filter(|rule| !rule.is_fact()));
        Some(Data {
            program,
            columns: Columns::of(&rules),
            read,
        })
    }

    /// The tables that nothing reads, each with a predicate of the same name that is read, if there is one.
    pub fn unread_tables(&self) -> Vec<(&'a Table, Option<&(Predicate, Span)>)> {
        let is_read = |table: &&Table| self.read.iter().any(|(it, _)| *it == table.predicate);
        let unread = self.program.tables.iter().filter(|table| !is_read(table));
        unread
            .map(|table| {
                (
                    table,
                    self.read
                        .iter()
                        .find(|(it, _)| it.name == table.predicate.name),
                )
            })
            .collect()
    }

    pub fn is_in_table(&self, row: Span) -> bool {
        self.program
            .tables
            .iter()
            .any(|table| table.place.file() == row.file())
    }

    /// Visits the values in the columns for which `pick` gives something, with that, their column from 0, and their fact.
    pub fn each_value<T>(
        &self,
        pick: impl Fn(&(Predicate, usize)) -> Option<T>,
        mut visit: impl FnMut(&T, Cell<'a>, usize, Span),
    ) {
        let picks_of = |predicate: &Predicate| {
            let picks =
                Vec::from_iter((0..predicate.arity).map(|place| pick(&(predicate.clone(), place))));
            picks.iter().any(Option::is_some).then_some(picks)
        };
        self.each_row(picks_of, |picks, values, row| {
            for (column, pair) in picks.iter().zip(values).enumerate() {
                if let (Some(picked), Some(value)) = pair {
                    visit(picked, *value, column, row);
                }
            }
        });
    }

    /// Visits the facts of the predicates for which `pick` gives something, with that. A value with parts is `None`.
    pub fn each_row<T>(
        &self,
        pick: impl Fn(&Predicate) -> Option<T>,
        mut visit: impl FnMut(&T, &[Option<Cell<'a>>], Span),
    ) {
        for facts in self.program.facts() {
            let wanted = Vec::from_iter(
                facts
                    .predicates()
                    .filter_map(|(it, _)| Some((it, pick(it)?))),
            );
            if wanted.is_empty() {
                continue;
            }
            let mut values = Vec::new();
            facts.each_part(|part| match part {
                FactPart::Integer(number) => values.push(Some(Cell::Integer(number))),
                FactPart::String(content) => values.push(Some(Cell::String(content))),
                FactPart::Function { name, arity } => {
                    values.truncate(values.len() - arity);
                    values.push((arity == 0).then_some(Cell::Constant(name)));
                }
                FactPart::Fact {
                    negated,
                    name,
                    arity,
                    span,
                } => {
                    if let Some((_, picked)) =
                        wanted.iter().find(|(it, _)| it.is(negated, name, arity))
                    {
                        visit(picked, &values, span);
                    }
                    values.clear();
                }
            });
        }
        for rule in self.program.rules().filter(|rule| rule.is_fact()) {
            for (atom, _) in rule.atoms() {
                for (predicate, arguments) in atom.predicates().zip(atom.argument_lists()) {
                    if let Some(picked) = pick(&predicate) {
                        let values = Vec::from_iter(arguments.iter().map(cell_of));
                        visit(&picked, &values, atom.span);
                    }
                }
            }
        }
    }
}

/// `None` if the term has parts.
fn cell_of(term: &Term) -> Option<Cell<'_>> {
    match &term.kind {
        TermKind::String(content) => Some(Cell::String(content)),
        TermKind::Integer(number) => Some(Cell::Integer(*number)),
        _ => term.as_constant().map(|name| Cell::Constant(name)),
    }
}

/// The same for a term of the normal form.
pub fn plain_cell(term: &plain::Term) -> Option<Cell<'_>> {
    match term {
        plain::Term::Constant(name) => Some(Cell::Constant(name)),
        plain::Term::String(content) => Some(Cell::String(content)),
        plain::Term::Integer(number) => Some(Cell::Integer(*number)),
        _ => None,
    }
}
