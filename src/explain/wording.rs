//! Instances in the words of their source.

use super::instances::{evaluated, substituted};
use super::report::NamedValues;
use super::subject::Subject;
use crate::analysis::Substitution;
use crate::nested::Formula;
use crate::plain::{Atom, Literal, SimpleKind, Speller, Terms};
use crate::syntax::{self, Dialect, Head, LiteralKind, Printer};
use crate::text::Span;

/// A variable that is left has the user's name.
pub fn atom_text(atom: &Atom) -> String {
    Speller::default().atom(atom).to_string()
}

/// In the order in which the variables first occur.
pub fn named_values(values: &Substitution) -> NamedValues {
    let mut named: Vec<_> = values
        .iter()
        .filter(|(variable, _)| variable.written().is_some_and(|name| name != "_"))
        .collect();
    named.sort_by_key(|(variable, _)| variable.span);
    let spelt = named
        .into_iter()
        .filter_map(|(variable, value)| Some((variable.written()?.to_string(), value.to_string())));
    spelt.collect()
}

/// The statement as it was written, with values for its variables, and for the `_` of the atoms among `literals`.
pub fn statement_text(
    subject: &Subject,
    statement: Span,
    values: &Substitution,
    literals: &[Literal],
) -> Option<String> {
    let mut rule = subject.written(statement)?.clone();
    // A horizon adds literals, which have the place of their part.
    rule.body.retain(|part| statement.contains(part.span()));
    let mut fill = |literal: &mut syntax::Literal| {
        fill_variables(literal, values);
        let LiteralKind::Atom(written) = &mut literal.kind else {
            return;
        };
        let mut atoms = literals.iter().filter_map(Literal::as_atom);
        if let Some(atom) = atoms
            .find(|atom| atom.span == written.span)
            .map(|atom| evaluated(atom, values))
            && atom.is_ground()
        {
            *written = Speller::default().atom(&atom);
        }
    };
    rule.body
        .iter_mut()
        .for_each(|part| part.each_literal_mut(&mut fill));
    match &mut rule.head {
        Head::Formula(head) => head.each_literal_mut(&mut fill),
        Head::External { atom, .. } => atom
            .arguments
            .iter_mut()
            .for_each(|term| fill_term(term, values)),
        Head::Edge(term) => fill_term(term, values),
        Head::Cost { .. } | Head::Show(_) | Head::Heuristic { .. } | Head::Project(_) => {}
    }
    let mut printer = Printer {
        classic: rule.dialect != Dialect::Clingo,
        ..Printer::default()
    };
    printer.rule(&rule);
    Some(printer.text)
}

/// A part of the statement's body with its values. The normal form would show an aggregate in other words.
pub fn part_text(
    subject: &Subject,
    statement: Span,
    part: &Formula,
    values: &Substitution,
) -> String {
    let mut literals = subject
        .written(statement)
        .into_iter()
        .flat_map(syntax::Rule::body_literals);
    match part.as_literal() {
        Some(Literal::Simple(simple)) if simple.as_atom().is_some() => {
            let mut simple = simple.clone();
            if let SimpleKind::Atom(_, atom) = &mut simple.kind {
                *atom = evaluated(atom, values);
            }
            Speller::default().literal(&simple.into()).to_string()
        }
        Some(literal @ (Literal::Aggregate(_) | Literal::Conditional(_)))
            if let Some(written) = literals.find(|written| written.span == literal.span()) =>
        {
            let mut written = written.clone();
            written.sign = literal.sign();
            fill_variables(&mut written, values);
            written.to_string()
        }
        None if let Some(written) = written_group(subject, statement, part.span()) => {
            let mut written = written.clone();
            written.each_literal_mut(&mut |literal| fill_variables(literal, values));
            written.to_string()
        }
        _ => substituted(part, values)
            .to_syntax(&Speller::default())
            .to_string(),
    }
}

fn written_group<'s>(
    subject: &Subject<'s>,
    statement: Span,
    place: Span,
) -> Option<&'s syntax::Formula> {
    let mut parts = &subject.written(statement)?.body[..];
    loop {
        let around = parts.iter().find(|part| part.span().contains(place))?;
        if around.span() == place {
            return Some(around);
        }
        parts = around.parts();
    }
}

fn fill_variables(literal: &mut syntax::Literal, values: &Substitution) {
    literal.each_term_mut(&mut |term| fill_term(term, values));
}

/// Local variables stay.
fn fill_term(term: &mut syntax::Term, values: &Substitution) {
    term.replace(&mut |inner| {
        let name = inner.as_variable()?;
        let (_, value) = values
            .iter()
            .find(|(variable, _)| variable.is_named() && variable.written() == Some(name))?;
        Some(Speller::default().term(value))
    });
}
