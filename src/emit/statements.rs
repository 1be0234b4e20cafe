//! The statements of a program, in their order.

use std::convert::Infallible;

use super::query::{write_query, write_query_shows};
use crate::plain::{Block, Program, Rule, Speller, Statement};
use crate::rewrite::Target;
use crate::syntax::{Comment, Dialect, Printer};
use crate::text::Span;

pub fn emit(program: &Program, target: Target) -> String {
    // A long list of facts should not be copied whenever the text grows.
    let fact_bytes: usize = program.facts().map(|facts| facts.text().len()).sum();
    let mut text = String::with_capacity(fact_bytes + fact_bytes / 8);
    let Ok(()) = emit_pieces::<Infallible>(program, target, &mut |piece, _| {
        text += piece;
        Ok(())
    });
    text
}

/// Hands `sink` the text of each statement, with the source that it came from.
pub fn emit_pieces<E>(
    program: &Program,
    target: Target,
    sink: &mut dyn FnMut(&str, Span) -> Result<(), E>,
) -> Result<(), E> {
    let lists = program.names.lists();
    let is_classic = target == Target::Dlv;
    let mut out = Printer {
        classic: is_classic,
        lists: (!is_classic).then_some(&lists),
        ..Printer::default()
    };
    if let Some(max) = program.max_int {
        sink(&format!("#maxint = {max}.\n"), Span::default())?;
    }
    for statement in &program.statements {
        match statement {
            Statement::Facts(facts) => sink(facts.text(), origin_of(statement))?,
            Statement::Rules(block) => write_block(&mut out, block, target),
            Statement::Declaration(declaration, _) => {
                out.raw_strings = is_classic || target == Target::Portable && program.raw_strings;
                out.declaration(declaration);
                out.text.push('\n');
            }
            Statement::Comment(comment) => write_comment(&mut out.text, comment, target),
        }
        sink(&out.text, origin_of(statement))?;
        out.text.clear();
    }
    out.raw_strings = is_classic;
    if target == Target::Clingo && program.shown_predicates().is_none() {
        write_shows(&mut out, program);
    }
    if let Some(query) = &program.query {
        write_query(&mut out, query, target);
    }
    sink(&out.text, Span::default())
}

fn origin_of(statement: &Statement) -> Span {
    match statement {
        Statement::Rules(block) => block.origin,
        Statement::Declaration(_, span) => *span,
        Statement::Comment(comment) => comment.span,
        Statement::Facts(facts) => facts
            .lines()
            .next()
            .map(|(_, span)| span)
            .unwrap_or_default(),
    }
}

fn write_block(out: &mut Printer, block: &Block<Rule>, target: Target) {
    out.raw_strings = target == Target::Dlv || target == Target::Portable && block.raw_strings;
    if let Some(heading) = &block.heading {
        write_line_comments(&mut out.text, heading);
    }
    if !block.improvements().is_empty() {
        write_line_comments(
            &mut out.text,
            &format!("-O: {}.", block.improvements().join("; ")),
        );
    }
    if let Some(source) = block.as_written() {
        out.rule(source);
        return out.text.push('\n');
    }
    for rule in block.rules() {
        out.rule(&Speller::distinct(rule).rule(rule));
        out.text.push('\n');
    }
}

/// Only clingo's own block comments stay so, because the dialects disagree on where one ends.
fn write_comment(text: &mut String, comment: &Comment, target: Target) {
    if comment.dialect == Dialect::Clingo && matches!(target, Target::Portable | Target::Clingo) {
        text.extend([&comment.text, "\n"]);
    } else {
        write_line_comments(text, &comment.text);
    }
}

fn write_line_comments(text: &mut String, lines: &str) {
    for line in lines.split('\n') {
        let is_comment = line.starts_with('%') && !line.starts_with("%*");
        text.extend([if is_comment { "" } else { "% " }, line, "\n"]);
    }
}

/// Hides the generated atoms.
fn write_shows(out: &mut Printer, program: &Program) {
    match &program.query {
        Some(query) => write_query_shows(out, query, program),
        None => {
            for predicate in program.visible.keys() {
                out.text += &format!("#show {predicate}.\n");
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::{Recipient, Route};
    use crate::testing::source;

    fn for_clingo(text: &str) -> String {
        let program = Route::to(Recipient::Solver(Target::Clingo)).compile(source(text));
        emit(&program.unwrap(), Target::Clingo)
    }

    #[test]
    fn a_flat_rule_stays_as_it_is_written() {
        let text = "p(1;2) :- 1 <= { q(X) }, not 1 < 2 < 3.\n#maximize { 1@0 : p(1) }.\n#show.\n";
        assert_eq!(for_clingo(text), text);
    }

    #[test]
    fn unless_clingo_would_confuse_its_variables() {
        let output = for_clingo("{ p(V) : q(V) } :- #count{ V : r(V) } = 0. #show.");
        assert!(
            output.contains("\n{ p(V) : q(V) } :- #count{ V_2 : r(V_2) } = 0.\n"),
            "{output}"
        );
    }

    #[test]
    fn an_atom_is_not_shown_as_the_constant_of_its_name() {
        assert_eq!(
            for_clingo("#const r = 5. r?"),
            "#const r = 5.\n#show.\n#show r/0.\n% r?\n"
        );
    }
}
