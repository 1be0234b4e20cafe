use crate::analysis::{AtMostOne, key_by_pairs};
use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::lint::tuples::{Collected, check_elements};
use crate::nested::NestedRule;
use crate::plain::{Atom, Literal, Predicate, Term, Terms, Variable};
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "merged-weights",
    is_default: true,
    summary: "A sum or a cost whose tuple holds nothing but the weight, though its atoms can differ elsewhere.",
    reason: "Tuples form a set, so equal weights count once. The lint keeps quiet about a variable that a second atom or a \
        test narrows down, and where a choice or a constraint allows one atom for each weight.",
    example: "price(tea,2). price(milk,2).\ntotal(T) :- T = #sum{ P : price(_,P) }.",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    let keys = Vec::from_iter(context.normal_rules().iter().flat_map(keys_in));
    check_elements(context, |element, rule| merged(element, rule, &keys))
}

/// A predicate, and the places for whose values it has one atom at most.
type Key = (Predicate, Vec<usize>);

fn keys_in(rule: &NestedRule) -> Vec<Key> {
    let counts = rule.is_constraint()
        && rule
            .body_literals()
            .any(|it| matches!(it, Literal::Aggregate(_)));
    let body = Vec::from_iter(rule.ungrouped_literals().filter(|_| counts).cloned());
    let limits = rule
        .head
        .as_flat()
        .into_iter()
        .flat_map(|head| AtMostOne::in_rule(head, &body));
    let by_pairs = key_by_pairs(rule).map(|it| (it.predicate, it.key));
    limits
        .map(|it| (it.predicate(), it.key))
        .chain(by_pairs)
        .collect()
}

/// Whether there is one such atom at most for each weight.
fn has_key(atom: &Atom, element: &Collected, keys: &[Key]) -> bool {
    let is_fixed = |term: &Term| {
        let is_outside =
            element.function.is_some() && term.as_variable().is_some_and(Variable::is_global);
        term.is_ground() || is_outside || element.tuple.contains(&term)
    };
    let mut own = keys
        .iter()
        .filter(|(predicate, _)| *predicate == atom.predicate());
    own.any(|(_, places)| places.iter().all(|&place| is_fixed(&atom.arguments[place])))
}

fn merged(element: &Collected, rule: &NestedRule, keys: &[Key]) -> Option<Diagnostic> {
    let weight = element.weight()?;
    if !element.tuple[1..].iter().all(|term| term.is_ground()) {
        return None;
    }
    let is_loose = |term: &Term| {
        let mut count = 0;
        rule.each_subterm(&mut |other| count += usize::from(other == term));
        term.is_anonymous() || term.as_variable().is_some() && count == 1
    };
    let atom = element
        .sources
        .iter()
        .find(|atom| atom.has_subterm(is_loose) && !has_key(atom, element, keys))?;
    let message = if weight.is_ground() {
        "every instance gives the same tuple, which counts once"
    } else {
        "equal weights count only once here"
    };
    let finding = LINT
        .finding(message)
        .label(atom.span, "this can hold several times with one weight");
    Some(finding.help("add what tells the instances apart after the weight, as in `W,X : p(X,W)`"))
}
