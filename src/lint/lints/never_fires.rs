use rustc_hash::FxHashMap;

use crate::analysis::is_contradictory;
use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::lint::spelling;
use crate::lint::unify::may_unify;
use crate::lint::values::{value_meant, with_value_meant};
use crate::plain;
use crate::syntax::*;
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "never-fires",
    is_default: true,
    summary: "A rule whose body cannot hold.",
    reason: "Its literals contradict each other, or one asks for arguments that no fact or head in the file gives its \
        predicate. If an instance that is not checked with it supplies further atoms, say so with `#defined`.",
    example: "size(1).\nbig(x) :- size(x).",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    let first_reason = |rule| {
        underivable(rule, context)
            .or_else(|| opposite_literals(rule))
            .or_else(|| contradictory_comparisons(rule, context))
    };
    context.rules().filter_map(first_reason).collect()
}

fn finding(reason: &str) -> Diagnostic {
    LINT.finding(format!("this rule never fires: {reason}"))
}

/// A positive body atom that matches no fact and no head.
pub fn underivable_atom<'r>(rule: &'r Rule, context: &Context) -> Option<&'r Atom> {
    rule.plain_body()
        .filter_map(Literal::as_positive_atom)
        .find(|atom| is_underivable(atom, context))
}

fn is_underivable(atom: &Atom, context: &Context) -> bool {
    let Some(derivable) = context.argument_lists_of(&atom.predicate()) else {
        return false;
    };
    let has_pool = atom.argument_lists().count() > 1;
    let matches =
        |arguments: &Vec<Term>| may_unify(arguments, &atom.arguments, &context.replaced_constants);
    !has_pool
        && !derivable.iter().any(matches)
        && !is_case_of_a_family(atom, context)
        && !may_stand_for_anything(atom, context)
        && !context
            .neighbours
            .may_derive(atom, &context.replaced_constants)
}

/// Whether the first argument is a tag that the same name has with another arity. Then the rule is one of a
/// set of cases, and these facts happen not to need it.
fn is_case_of_a_family(atom: &Atom, context: &Context) -> bool {
    let Some((tag, rest)) = atom.arguments.split_first() else {
        return false;
    };
    let family = context
        .usages
        .iter()
        .filter(|(other, _)| other.name == atom.name);
    let mut lists = family
        .filter_map(|(_, usage)| usage.argument_lists())
        .flatten();
    !rest.is_empty()
        && rest.iter().all(Term::is_unknown)
        && lists.any(|list| list.first() == Some(tag))
}

/// Whether a broken statement may be the `#const` of one of the atom's arguments.
fn may_stand_for_anything(atom: &Atom, context: &Context) -> bool {
    let mut constants = atom.arguments.iter().filter_map(Term::as_constant);
    constants.any(|name| context.gaps.may_mention(name))
}

fn underivable(rule: &Rule, context: &Context) -> Option<Diagnostic> {
    let atom = underivable_atom(rule, context)?;
    let predicate = atom.predicate();
    let definition = context.usages[&predicate].place();
    let finding = finding(&format!("nothing derives `{atom}`"))
        .at(atom.span)
        .label(
            definition,
            format!("`{predicate}` is defined here, for other arguments"),
        );
    Some(with_advice(finding, atom, context))
}

/// What may have been meant by a constant or a string that the atom's predicate never has.
fn with_advice(finding: Diagnostic, atom: &Atom, context: &Context) -> Diagnostic {
    let symbol = |term: &Term| match &term.kind {
        TermKind::String(content) => Some(plain::Term::String(content.clone())),
        TermKind::Integer(number) => Some(plain::Term::Integer(*number)),
        _ => term.as_constant().cloned().map(plain::Term::Constant),
    };
    let lists = context
        .argument_lists_of(&atom.predicate())
        .unwrap_or_default();
    let known = Vec::from_iter(lists.iter().flatten().filter_map(symbol));
    let written = atom
        .arguments
        .iter()
        .filter_map(|term| Some((symbol(term)?, term.span)));
    let mut unknown = written.filter(|(it, _)| !known.contains(it));
    let with_meant = |(term, place)| Some((value_meant(&term, known.iter(), context)?, place));
    if let Some((meant, place)) = unknown.clone().find_map(with_meant) {
        return with_value_meant(finding, place, meant);
    }
    match unknown.find_map(|(term, _)| match term {
        plain::Term::Constant(name) => Some(name),
        _ => None,
    }) {
        Some(name) if name.len() <= 2 => {
            let variable = spelling::capitalised(&name);
            finding.help(format!(
                "`{name}` is a constant; for a variable write `{variable}`"
            ))
        }
        Some(name) => finding.help(format!(
            "correct `{name}`; or if other facts may have it, declare `#defined {}.`",
            atom.predicate()
        )),
        None => finding,
    }
}

fn opposite_literals(rule: &Rule) -> Option<Diagnostic> {
    let has_many_values = |term: &Term| term.is_anonymous() || term.is_range() || term.is_pool();
    let mut first_uses: FxHashMap<&Atom, &Literal> = FxHashMap::default();
    for literal in rule.plain_body() {
        let Some(atom) = literal.as_atom() else {
            continue;
        };
        if atom.arguments.iter().any(|term| term.any(&has_many_values)) {
            continue;
        }
        let first = *first_uses.entry(atom).or_insert(literal);
        if (first.sign == Sign::Not) != (literal.sign == Sign::Not) {
            let finding = finding("it needs an atom to be both true and false");
            return Some(finding.at(literal.span).label(first.span, "the opposite"));
        }
    }
    None
}

fn contradictory_comparisons(rule: &Rule, context: &Context) -> Option<Diagnostic> {
    let cases = context.normal_form(rule);
    let has_comparison = rule.plain_body().any(Literal::is_comparison);
    if !has_comparison
        || !cases
            .iter()
            .all(|case| is_contradictory(case.ungrouped_literals()))
    {
        return None;
    }
    let mut finding = finding("its comparisons cannot all hold");
    for comparison in rule.plain_body().filter(|literal| literal.is_comparison()) {
        finding = finding.at(comparison.span);
    }
    Some(finding)
}

#[cfg(test)]
mod tests {
    use super::LINT;
    use crate::lint::testing::run;

    #[test]
    fn finds_an_atom_that_nothing_derives() {
        let linted = run(&LINT, "s(1). b :- s(2).");
        assert_eq!(
            linted.findings(),
            "s(2) => this rule never fires: nothing derives `s(2)`"
        );
    }

    #[test]
    fn finds_literals_that_contradict_each_other() {
        let linted = run(&LINT, "b :- s(X), not s(X).");
        assert_eq!(
            linted.findings(),
            "not s(X) => this rule never fires: it needs an atom to be both true and false"
        );
        let linted = run(&LINT, "b :- s(X), X < 1, X > 2.");
        assert_eq!(
            linted.findings(),
            "X < 1 => this rule never fires: its comparisons cannot all hold"
        );
    }

    #[test]
    fn inputs_constants_and_ranges_leave_it_open() {
        let linted = run(&LINT, "#defined s/1. s(1). b :- s(2).");
        assert_eq!(linted.findings(), "");
        let linted = run(&LINT, "#const n=1. s(1). b :- s(n).");
        assert_eq!(linted.findings(), "");
        let linted = run(&LINT, "b :- s(1..2), not s(1..2).");
        assert_eq!(linted.findings(), "");
    }
}
