//! One mistake is one finding, though several lints may see it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lints::{
    impossible_value, lowercase_variable, merged_weights, misspelt_constant, misspelt_predicate,
    misspelt_variable, never_fires, semicolon_as_or, singleton_variable, split_neck,
    swapped_arguments, wrong_arity,
};
use super::places::StatementSpans;
use crate::syntax::Program;
use crate::text::{Diagnostic, Span};

/// The errors, and the findings that tell something more. Of two at one place the earlier stays, unless only the later
/// is denied.
pub fn one_for_each_mistake(
    mut errors: Vec<Diagnostic>,
    mut findings: Vec<Diagnostic>,
    program: &Program,
) -> Vec<Diagnostic> {
    if findings.is_empty() {
        return errors;
    }
    let statements = &StatementSpans::of(program);
    // What is wrong with a rule may well follow from its error, but a slip can be the cause.
    let mut first_errors = FxHashMap::default();
    for (index, error) in errors.iter().enumerate().rev() {
        first_errors.extend(
            statements
                .around(error.span())
                .map(|statement| (statement, index)),
        );
    }
    let mut kept = Vec::new();
    findings.sort_by_key(|finding| finding.fault().is_none());
    for finding in findings {
        let statement = statements.around(finding.span());
        match statement.and_then(|statement| first_errors.get(&statement)) {
            Some(&index) if is_cause_of_errors(&finding) => add_cause(&mut errors[index], finding),
            Some(_) => {}
            None => kept.push(finding),
        }
    }
    errors.extend(without_symptoms(first_at_each_place(kept), statements));
    errors
}

fn is_cause_of_errors(finding: &Diagnostic) -> bool {
    [
        misspelt_variable::LINT.name,
        lowercase_variable::LINT.name,
        misspelt_predicate::LINT.name,
        wrong_arity::LINT.name,
        split_neck::LINT.name,
    ]
    .contains(&finding.code)
}

fn add_cause(error: &mut Diagnostic, cause: Diagnostic) {
    error.labels.push((cause.span(), cause.message));
    error.help.splice(0..0, cause.help);
    error.remedy = cause.remedy;
}

fn first_at_each_place(findings: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut lints_by_place: FxHashMap<Span, &str> = FxHashMap::default();
    let mut kept = Vec::new();
    for finding in findings {
        if *lints_by_place.entry(finding.span()).or_insert(finding.code) == finding.code {
            kept.push(finding);
        }
    }
    kept
}

/// An argument that is missing, or a tuple that lacks a variable, leaves that variable alone in its rule.
fn without_symptoms(mut findings: Vec<Diagnostic>, statements: &StatementSpans) -> Vec<Diagnostic> {
    let is_cause = |finding: &&Diagnostic| {
        [
            wrong_arity::LINT.name,
            merged_weights::LINT.name,
            lowercase_variable::LINT.name,
            never_fires::LINT.name,
        ]
        .contains(&finding.code)
    };
    let statement_of = |finding: &Diagnostic| statements.around(finding.span());
    let explained: FxHashSet<Span> = findings
        .iter()
        .filter(is_cause)
        .filter_map(statement_of)
        .collect();
    let [swaps, semicolons] =
        [swapped_arguments::LINT.name, semicolon_as_or::LINT.name].map(|name| {
            FxHashSet::from_iter(
                findings
                    .iter()
                    .filter(|it| it.code == name)
                    .map(statement_of),
            )
        });
    // A rule that never fires says so at its atom, and has the same advice as the value inside that.
    let dead_atoms = Vec::from_iter(
        findings
            .iter()
            .filter(|it| it.code == never_fires::LINT.name)
            .map(Diagnostic::span),
    );
    findings.retain(|finding| {
        let is_repeat = [impossible_value::LINT.name, misspelt_constant::LINT.name]
            .contains(&finding.code)
            && dead_atoms.iter().any(|atom| atom.contains(finding.span()));
        let is_beside_swap =
            finding.code == semicolon_as_or::LINT.name && swaps.contains(&statement_of(finding));
        let is_beside_semicolon =
            finding.code == never_fires::LINT.name && semicolons.contains(&statement_of(finding));
        finding.fault().is_some() || !(is_repeat || is_beside_swap || is_beside_semicolon)
    });
    findings.retain(|finding| {
        let is_symptom =
            [misspelt_variable::LINT.name, singleton_variable::LINT.name].contains(&finding.code);
        let is_explained =
            statement_of(finding).is_some_and(|statement| explained.contains(&statement));
        finding.fault().is_some() || !(is_symptom && is_explained)
    });
    findings
}
