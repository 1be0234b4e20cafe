use crate::analysis::AtMostOne;
use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::lint::tuples::{Collected, check_elements};
use crate::nested::NestedRule;
use crate::plain::{Atom, Term, Terms, Variable};
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "merged-weights",
    is_default: true,
    summary: "A sum or a cost whose tuple holds nothing but the weight, though its atoms can differ elsewhere.",
    reason: "Tuples form a set, so equal weights count once. The lint keeps quiet about a variable that a second atom or a \
        test narrows down, and where a choice allows one atom for each weight.",
    example: "price(tea,2). price(milk,2).\ntotal(T) :- T = #sum{ P : price(_,P) }.",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    let heads = context
        .normal_rules()
        .iter()
        .filter_map(|rule| rule.head.as_flat());
    let limits = Vec::from_iter(
        heads
            .filter(|head| head.is_choice())
            .flat_map(|head| AtMostOne::in_rule(head, &[])),
    );
    check_elements(context, |element, rule| merged(element, rule, &limits))
}

/// Whether a choice allows one such atom at most for each weight.
fn has_key(atom: &Atom, element: &Collected, limits: &[AtMostOne]) -> bool {
    let is_fixed = |term: &Term| {
        let is_outside =
            element.function.is_some() && term.as_variable().is_some_and(Variable::is_global);
        term.is_ground() || is_outside || element.tuple.contains(&term)
    };
    let mut own = limits
        .iter()
        .filter(|limit| limit.predicate() == atom.predicate());
    own.any(|limit| {
        limit
            .key
            .iter()
            .all(|&place| is_fixed(&atom.arguments[place]))
    })
}

fn merged(element: &Collected, rule: &NestedRule, limits: &[AtMostOne]) -> Option<Diagnostic> {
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
        .find(|atom| atom.has_subterm(is_loose) && !has_key(atom, element, limits))?;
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
