//! What the built-in evaluator does not run.

use crate::syntax::{Declaration, LiteralKind, Program, Rule, TermKind};
use crate::text::{Diagnostic, Span};

/// Fails on the first construct that the evaluator does not cover.
pub fn check_coverage(program: &Program) -> Result<(), Diagnostic> {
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
        Declaration::Library(_) => Some("multi-shot solving, as by `#include <incmode>`"),
        Declaration::Const { .. }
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
