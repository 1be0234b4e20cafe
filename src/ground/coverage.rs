//! What the built-in evaluator does not run.

use crate::syntax::{Declaration, Head, LiteralKind, Program, Query, Rule, Term, TermKind};
use crate::text::{Diagnostic, Span};

/// Fails on the first construct that the evaluator does not cover in one grounding.
pub fn check_coverage(program: &Program) -> Result<(), Diagnostic> {
    check_constructs(program)?;
    let Some((_, include)) = program
        .declarations()
        .find(|(it, _)| matches!(it, Declaration::Library(_)))
    else {
        return Ok(());
    };
    let mut error = Diagnostic::unsupported("steps", include);
    error.message =
        "this needs one ground program, and `#include <incmode>` gives one for each step"
            .to_owned();
    error.help = vec![
        "`--horizon N` takes the program at step N, and `nfnsolve` goes through the steps"
            .to_owned(),
    ];
    Err(error)
}

/// The same for grounding step by step. The rules that stand for these would span several steps.
pub fn check_coverage_of_steps(program: &Program) -> Result<(), Diagnostic> {
    check_constructs(program)?;
    program.check_names_of_steps()?;
    let spans_steps = |rule: &Rule| match rule.head {
        Head::Edge(_) => Some(("`#edge` under incmode", rule.span)),
        _ => rule
            .builtins()
            .next()
            .map(|_| ("DLV's built-ins under incmode", rule.span)),
    };
    let is_one_atom = |query: &&Query| matches!(&query.body[..], [only] if only.as_positive_atom().is_some_and(|atom| atom.arguments.iter().all(Term::is_total)));
    let query = program.query.as_ref().filter(|query| !is_one_atom(query));
    match program.rules().find_map(spans_steps).or(query.map(|query| {
        (
            "a query of more than one plain atom under incmode",
            query.span,
        )
    })) {
        Some((construct, span)) => {
            Err(Diagnostic::unsupported(construct, span).help("or give a `--horizon`"))
        }
        None => Ok(()),
    }
}

fn check_constructs(program: &Program) -> Result<(), Diagnostic> {
    let declared = program
        .declarations()
        .filter_map(|(declaration, span)| Some((in_declaration(declaration)?, span)));
    match declared.chain(program.rules().filter_map(in_rule)).next() {
        Some((construct, span)) => Err(Diagnostic::unsupported(construct, span)),
        None => Ok(()),
    }
}

fn in_declaration(declaration: &Declaration) -> Option<&'static str> {
    match declaration {
        Declaration::Script(_) => Some("scripts"),
        Declaration::Theory(_) => Some("theories"),
        Declaration::Const { .. }
        | Declaration::Library(_)
        | Declaration::Show(_)
        | Declaration::Defined(_)
        | Declaration::Project(_)
        | Declaration::Part(..)
        | Declaration::ListLibrary
        | Declaration::Include(_) => None,
    }
}

fn in_rule(rule: &Rule) -> Option<(&'static str, Span)> {
    if let Some(atom) = rule
        .literals()
        .find(|literal| matches!(literal.kind, LiteralKind::Theory(_)))
    {
        return Some(("theory atoms", atom.span));
    }
    let call = rule.find_term(|term| matches!(term.kind, TermKind::External(_)))?;
    Some(("calls of scripts", call.span))
}
