//! Adds the rows of one predicate to a program.

use std::mem::take;

use super::cell::Cell;
use crate::syntax::{
    Atom, ColumnContent, Declaration, Dialect, Facts, Name, Predicate, Program, Rule, Statement,
    Table, Term, TermKind, is_name,
};
use crate::text::{Diagnostic, Span};

pub struct Rows<'a> {
    program: &'a mut Program,
    name: Name,
    is_negated: bool,
    facts: Facts,
    /// The arguments of the row in hand, as text without escapes.
    arguments: String,
    /// Where each ends there, and what it is.
    cells: Vec<(usize, Form)>,
    is_storable: bool,
    contents: Vec<ColumnContent>,
    first_row: Option<Span>,
}

#[derive(Clone, Copy)]
enum Form {
    Integer(i32),
    Constant,
    String,
}

impl<'a> Rows<'a> {
    pub fn new(
        predicate: &str,
        place: Span,
        program: &'a mut Program,
    ) -> Result<Rows<'a>, Diagnostic> {
        let name = predicate.strip_prefix('-').unwrap_or(predicate);
        if !is_name(name) {
            let error =
                Diagnostic::call("table", format!("`{predicate}` is no name for a predicate"))
                    .at(place);
            return Err(error.help("a name starts with a small letter, and has only letters, digits and `_`; `--facts NAME=FILE` gives one"));
        }
        program.reserve_names(name);
        Ok(Rows {
            program,
            name: name.into(),
            is_negated: name != predicate,
            facts: Facts::default(),
            arguments: String::new(),
            cells: Vec::new(),
            is_storable: true,
            contents: Vec::new(),
            first_row: None,
        })
    }

    #[inline(always)]
    pub fn push_cell(&mut self, cell: Cell) {
        if !self.cells.is_empty() {
            self.arguments.push(',');
        }
        if self.first_row.is_none() {
            self.contents.push(ColumnContent::Integers);
        }
        let content = &mut self.contents[self.cells.len()];
        *content = cell.content().max(*content);
        self.is_storable &= can_be_stored(cell);
        let form = match cell {
            Cell::Integer(number) => {
                self.arguments += itoa::Buffer::new().format(number);
                Form::Integer(number)
            }
            Cell::Constant(name) => {
                self.arguments += name;
                Form::Constant
            }
            Cell::String(content) => {
                self.arguments.push('"');
                self.arguments += content;
                self.arguments.push('"');
                Form::String
            }
        };
        self.cells.push((self.arguments.len(), form));
    }

    pub fn end_row(&mut self, span: Span) {
        self.first_row.get_or_insert(span);
        if !self.name.starts_with('_') && std::mem::replace(&mut self.is_storable, true) {
            self.facts.push(
                self.is_negated,
                &self.name,
                &self.arguments,
                self.cells.len(),
                span,
            );
        } else {
            let atom = Atom {
                negated: self.is_negated,
                name: self.name.clone(),
                arguments: self.row().map(|cell| term_of(cell, span)).collect(),
                span,
            };
            self.program.reserve_names(&self.arguments);
            self.program
                .statements
                .push(Statement::Rule(Rule::fact(atom, Dialect::Clingo)));
        }
        self.arguments.clear();
        self.cells.clear();
    }

    fn row(&self) -> impl Iterator<Item = Cell<'_>> {
        let mut start = 0;
        self.cells.iter().map(move |&(end, form)| {
            let text = &self.arguments[std::mem::replace(&mut start, end + 1)..end];
            match form {
                Form::Integer(number) => Cell::Integer(number),
                Form::Constant => Cell::Constant(text),
                Form::String => Cell::String(&text[1..text.len() - 1]),
            }
        })
    }

    /// `place` is that of the header, or of whatever else names the rows.
    pub fn finish(mut self, arity: usize, place: Span, headings: Vec<(Name, Span)>) {
        let predicate = Predicate {
            name: self.name,
            arity,
            negated: self.is_negated,
        };
        if !self.facts.is_empty() {
            self.program.reserve_names(self.facts.text());
            self.program
                .statements
                .push(Statement::Facts(take(&mut self.facts)));
        }
        if self.first_row.is_none() && headings.is_empty() {
            return;
        }
        if self.first_row.is_none() {
            self.program.statements.push(Statement::Declaration(
                Declaration::Defined(predicate.clone()),
                place,
            ));
        }
        self.program.tables.push(Table {
            predicate,
            place,
            headings,
            contents: self.contents,
        });
    }
}

fn can_be_stored(cell: Cell) -> bool {
    match cell {
        Cell::Integer(number) => number != i32::MIN,
        Cell::Constant(name) => !name.starts_with('_'),
        Cell::String(content) => !content
            .bytes()
            .any(|byte| matches!(byte, b'"' | b'\\' | b'\n')),
    }
}

fn term_of(cell: Cell, span: Span) -> Term {
    match cell {
        Cell::Integer(number) => Term::integer(number, span),
        Cell::Constant(name) => Term::function(name.into(), Vec::new(), span),
        Cell::String(content) => Term::leaf(TermKind::String(content.into()), span),
    }
}
