use crate::analysis::Domain;
use crate::lint::context::{Context, Values};
use crate::lint::definition::Lint;
use crate::lint::values::{Reading, place_of, readings, value_meant, with_value_meant};
use crate::plain::{Simple, Term, Terms};
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "impossible-value",
    is_default: true,
    summary: "A constant or a string that is looked for where it can never be, beside a value that looks like it.",
    reason: "The literal is always false, so under `not` or `!=` it lets everything through. The lint follows values through the rules, and reports a slip of the spelling, a string for a constant, and a constant for a string.",
    example: "label(payroll,pii).\nopen(R) :- resource(R), not label(R,pi).",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    let values = Values::of(context);
    let is_symbol = |term: &&Term| matches!(term, Term::Constant(_) | Term::String(_));
    let mut findings = Vec::new();
    for rule in &values.rules {
        for reading in readings(rule, |literal: &Simple| {
            literal.terms().iter().any(is_symbol)
        }) {
            for (term, possible) in sought_values(&reading, values) {
                let symbols = possible.symbols.filter(|symbols| !symbols.contains(term));
                let meant = symbols.and_then(|it| value_meant(term, it.iter(), context).cloned());
                let finding = meant.and_then(|meant| slip(term, &meant, &reading, context));
                findings.extend(finding.filter(|it| !findings.contains(it)));
            }
        }
    }
    findings
}

/// Each term that the literal looks for, with the values among which it looks.
fn sought_values<'r>(reading: &Reading<'r>, values: &Values) -> Vec<(&'r Term, Domain)> {
    let mut sought = Vec::new();
    if let Some(atom) = reading.literal.as_atom() {
        let possible = |place| values.domains.of_argument(&atom.predicate(), place).clone();
        sought.extend(
            atom.arguments
                .iter()
                .enumerate()
                .map(|(place, term)| (term, possible(place))),
        );
    }
    for link in reading
        .literal
        .links()
        .filter(|it| it.relation.is_equality())
    {
        for link in [link, link.mirrored()]
            .into_iter()
            .filter(|it| it.left.as_variable().is_some())
        {
            let possible = values.domains.of_terms(
                std::slice::from_ref(link.left),
                &Vec::from_iter(&reading.others),
            );
            sought.extend(possible.into_iter().map(|domain| (link.right, domain)));
        }
    }
    sought
}

fn slip(term: &Term, meant: &Term, reading: &Reading, context: &Context) -> Option<Diagnostic> {
    let place = place_of(term, reading.literal.span, context)?;
    let message = if std::mem::discriminant(term) == std::mem::discriminant(meant) {
        format!("nothing has `{term}` there")
    } else {
        format!("nothing has `{term}` there: `{term}` and `{meant}` are different terms")
    };
    Some(with_value_meant(
        LINT.finding(message).at(place),
        place,
        meant,
    ))
}
