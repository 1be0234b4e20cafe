use std::cell::OnceCell;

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
    let vocabulary = OnceCell::new();
    let mut findings = Vec::new();
    for rule in &values.rules {
        for reading in readings(rule, |literal: &Simple| {
            literal.terms().iter().any(is_symbol)
        }) {
            for (term, possible) in sought_values(&reading, values) {
                let meant = match &possible.symbols {
                    Some(symbols) if symbols.contains(term) => None,
                    Some(symbols) if !symbols.is_empty() => {
                        value_meant(term, symbols.iter(), context).cloned()
                    }
                    _ => usual_spelling(term, &reading, &vocabulary, context),
                };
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

/// In a shorter name, one changed letter often makes another word.
const MIN_LENGTH_WITHOUT_VALUES: usize = 5;

/// Where the values come from outside: the constant that the program defines or has several times, beside one that it has once.
fn usual_spelling(
    term: &Term,
    reading: &Reading,
    vocabulary: &OnceCell<Vec<Term>>,
    context: &Context,
) -> Option<Term> {
    let Term::Constant(name) = term else {
        return None;
    };
    if name.len() < MIN_LENGTH_WITHOUT_VALUES || context.mentions(name) > 1 {
        return None;
    }
    let predicate = reading.literal.as_atom().map(|atom| atom.predicate());
    let lists = predicate
        .iter()
        .flat_map(|it| context.neighbours.argument_lists(it))
        .flatten()
        .flatten();
    let nearby = Vec::from_iter(
        lists
            .flatten()
            .filter_map(|it| it.as_constant().cloned())
            .map(Term::Constant),
    );
    let own = vocabulary.get_or_init(|| {
        context
            .usual_constants()
            .cloned()
            .map(Term::Constant)
            .collect()
    });
    let meant =
        value_meant(term, own.iter().chain(&nearby), context).filter(|_| !nearby.contains(term))?;
    // `request` and `requests` are two words.
    let is_ending = |long: &str, short: &str| {
        long.strip_prefix(short)
            .is_some_and(|rest| rest == "s" || rest == "d")
    };
    let text = meant.to_string();
    (!is_ending(name, &text) && !is_ending(&text, name)).then(|| meant.clone())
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
