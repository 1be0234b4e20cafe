use rustc_hash::FxHashMap;

use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::syntax::{Name, Term, TermKind};
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "integer-overflow",
    is_default: true,
    summary: "Arithmetic on numbers whose result passes 32 bits.",
    reason: "clingo wraps it round without a word, and the built-in evaluator stops with an error.",
    example: "budget(2000000*2000).",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    let constants = FxHashMap::from_iter(context.program.constants());
    let mut findings = Vec::new();
    let terms = context
        .rules()
        .flat_map(|rule| rule.terms())
        .chain(constants.values().copied());
    for term in terms {
        term.walk(&mut |operation| {
            if exact_value(operation, &constants).is_some_and(|it| i32::try_from(it).is_err()) {
                let message = "this passes 32 bits, and clingo wraps it round silently";
                findings.push(
                    LINT.finding(message)
                        .at(operation.span)
                        .help("use a larger unit: integers end at 2147483647"),
                );
            }
        });
    }
    findings
}

/// Of an operation on two numbers that fit.
fn exact_value(term: &Term, constants: &FxHashMap<&Name, &Term>) -> Option<i64> {
    let (TermKind::Binary(operator), [left, right]) = (&term.kind, &term.arguments[..]) else {
        return None;
    };
    let value = |operand: &Term| {
        operand
            .as_constant()
            .and_then(|name| constants.get(name).copied())
            .unwrap_or(operand)
            .value()
    };
    let right = value(right)?;
    operator.apply(value(left)?, right)
}
