use rustc_hash::FxHashMap;

use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::lint::usage::Usage;
use crate::syntax::{Name, Predicate};
use crate::text::{Diagnostic, Span};

pub const LINT: Lint = Lint {
    name: "wrong-arity",
    is_default: true,
    summary: "A predicate that nothing defines, while the same name has another number of arguments elsewhere.",
    reason: "`edge/1` and `edge/2` are unrelated, so the atom is false. The lint keeps quiet where both arities look like \
        inputs: when the other one is computed from this one, when one rule reads both and nothing defines either, or \
        when this one is read more than once and the other has no facts.",
    example: "edge(1,2).\nsource(X) :- edge(X).",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    let mut by_name: FxHashMap<&Name, Vec<(&Predicate, &Usage)>> = FxHashMap::default();
    for (predicate, usage) in &context.usages {
        by_name
            .entry(&predicate.name)
            .or_default()
            .push((predicate, usage));
    }
    let mut findings = Vec::new();
    for (predicate, usage) in &context.usages {
        // `table-width` speaks for a table.
        let is_of_table = context
            .program
            .tables
            .iter()
            .any(|it| it.predicate.name == predicate.name);
        if usage.is_defined() || is_of_table {
            continue;
        }
        let is_rival = |other: &Predicate| {
            other.name == predicate.name
                && other.arity != predicate.arity
                && other.negated == predicate.negated
        };
        let own = by_name[&predicate.name].iter().find(|(other, known)| {
            is_rival(other) && is_likelier(known, usage) && !is_deliberate(usage, known, context)
        });
        if context.may_be_defined(predicate) {
            continue;
        }
        if let Some((meant, known)) = own {
            findings.push(
                finding(predicate, usage, meant).label(known.place(), format!("`{meant}` is here")),
            );
            continue;
        }
        if usage.reads.len() > 1 || context.neighbours.readers(predicate) > 1 {
            continue;
        }
        let mut inputs = by_name[&predicate.name]
            .iter()
            .filter(|(other, known)| !known.is_defined() && context.neighbours.define(other));
        let input = inputs
            .find(|(other, _)| is_rival(other))
            .map(|&(other, _)| other);
        if let Some(meant) =
            input.or_else(|| context.vocabulary().iter().find(|other| is_rival(other)))
        {
            findings.push(finding(predicate, usage, meant));
        }
    }
    findings
}

fn finding(predicate: &Predicate, usage: &Usage, meant: &Predicate) -> Diagnostic {
    let message = format!("nothing defines `{predicate}`, but there is `{meant}`");
    let help = format!("if it is an input, declare it: `#defined {predicate}.`");
    LINT.finding(message).at(usage.place()).help(help)
}

/// Whether the uses of the `known` arity make it the one that was meant.
fn is_likelier(known: &Usage, undefined: &Usage) -> bool {
    let is_established = known.is_defined() || known.count() > 1;
    known.first_fact.is_some() || is_established && undefined.reads.len() == 1
}

/// Whether the rule that reads the undefined arity shows that its author knew of both.
fn is_deliberate(undefined: &Usage, other: &Usage, context: &Context) -> bool {
    let place = undefined.place();
    let Some(rule) = context.rules().find(|rule| rule.span.contains(place)) else {
        return false;
    };
    let has = |places: &[Span]| places.iter().any(|&place| rule.span.contains(place));
    if other.is_defined() {
        has(&other.heads) && !has(&other.reads)
    } else {
        has(&other.reads)
    }
}

#[cfg(test)]
mod tests {
    use super::LINT;
    use crate::lint::testing::run;

    #[test]
    fn finds_an_undefined_arity() {
        let linted = run(&LINT, "e(1,2). s(X) :- e(X).");
        assert_eq!(
            linted.findings(),
            "e(X) => nothing defines `e/1`, but there is `e/2`"
        );
    }

    #[test]
    fn a_projection_or_two_inputs_are_meant() {
        let linted = run(&LINT, "e(X) :- e(X,_).");
        assert_eq!(linted.findings(), "");
        let linted = run(&LINT, "s(X) :- e(X), e(X,Y), e(Y,X).");
        assert_eq!(linted.findings(), "");
    }
}
