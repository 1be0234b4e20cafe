//! Which ground atoms a user sees, and how they are written.

use super::database::Database;
use super::implied::answers;
use crate::plain::shown_terms;
use crate::plain::{Predicate, Program, QueryAtom};
use crate::store::{Value, Values};
use crate::syntax::query_predicate;

pub struct View<'a> {
    predicates: Vec<Predicate>,
    /// Its one argument is shown in place of the atom.
    pub(super) terms: Option<Predicate>,
    pub(super) query: Option<&'a QueryAtom>,
}

impl<'a> View<'a> {
    /// The query's instances if there is a query; else what `#show` says, or all of the source's atoms.
    pub fn of<R>(program: &'a Program<R>) -> Self {
        if let Some(query) = &program.query {
            return View {
                predicates: vec![answers(program, query)],
                terms: None,
                query: Some(query),
            };
        }
        let all = || program.visible.keys().cloned().collect();
        let mut predicates = program.shown_predicates().unwrap_or_else(all);
        let terms = shown_terms(&program.names);
        predicates.push(terms.clone());
        View {
            predicates,
            terms: Some(terms),
            query: None,
        }
    }

    /// Step by step, a shown term has its step for a second argument, and `query/1` is there even if no rule has it.
    pub fn with_steps(mut self, program: &Program) -> Self {
        if self.query.is_none()
            && program.shown_predicates().is_none()
            && !self.predicates.contains(&query_predicate())
        {
            self.predicates.push(query_predicate());
        }
        if let Some(terms) = &mut self.terms {
            self.predicates.retain(|predicate| predicate != terms);
            terms.arity += 1;
            self.predicates.push(terms.clone());
        }
        self
    }

    pub fn predicates(&self) -> &[Predicate] {
        &self.predicates
    }

    pub fn write(
        &self,
        predicate: &Predicate,
        arguments: &[Value],
        values: &Values,
        out: &mut String,
    ) {
        match self.query {
            Some(query) if query.is_generated => {
                let texts: Vec<String> =
                    arguments.iter().map(|&value| values.text(value)).collect();
                *out += &query.instance(&texts);
            }
            Some(query) => write_atom(&query.atom.predicate(), arguments, values, out),
            None if self.terms.as_ref() == Some(predicate) => values.write(arguments[0], out),
            None => write_atom(predicate, arguments, values, out),
        }
    }
}

#[inline]
pub(super) fn write_atom(
    predicate: &Predicate,
    arguments: &[Value],
    values: &Values,
    out: &mut String,
) {
    if predicate.negated {
        out.push('-');
    }
    values.write_call(&predicate.name, arguments, out);
}

impl Database {
    pub fn atom_text(&self, predicate: &Predicate, arguments: &[Value]) -> String {
        let mut text = String::new();
        write_atom(predicate, arguments, &self.values, &mut text);
        text
    }
}
