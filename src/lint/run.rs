//! Runs the lints that are on.

use super::context::Context;
use super::data::Data;
use super::definition::Lint;
use super::levels::{Level, Levels};
use super::lints::{
    LINTS, head_comma, missed_join, table_width, text_in_sum, undefined_constant, unread_table,
};
use super::neighbours::Neighbours;
use super::overlap::one_for_each_mistake;
use super::suppress::apply_suppressions;
use crate::nested::NestedRule;
use crate::syntax::{Program, Remark};
use crate::text::{Diagnostic, Fault, Severity, Sources};

/// The program's `errors`, and the findings that are neither allowed nor suppressed, in the order of their places.
pub fn lint(
    program: &Program,
    sources: &Sources,
    normal_rules: Vec<NestedRule>,
    errors: Vec<Diagnostic>,
    levels: &Levels,
    neighbours: Neighbours,
) -> Vec<Diagnostic> {
    let is_on = |lint: &&Lint| levels.of(lint) != Level::Allow;
    let lints: Vec<&Lint> = LINTS.iter().filter(is_on).collect();
    let context = Context::new(program, sources, neighbours).with_normal_rules(normal_rules);
    let mut findings = run(&lints, &context);
    for finding in &mut findings {
        if Lint::named(finding.code).is_ok_and(|lint| levels.of(lint) == Level::Deny) {
            finding.severity = Severity::Error(Fault::Program);
        }
    }
    findings = one_for_each_mistake(errors, findings, program);
    findings.sort_by_key(|finding| finding.span().start());
    findings
}

/// The warnings that a translation gives too, because the answer sets may not be the ones that were meant.
pub fn translation_warnings(program: &Program, sources: &Sources) -> Vec<Diagnostic> {
    let is_comma =
        |remark: &Remark| matches!(remark, Remark::HeadComma(_) | Remark::ConjunctiveComma(_));
    // Most programs have none, and the lints' context goes through all their facts.
    if !program.remarks.iter().any(is_comma)
        && undefined_constant::undefined_operands(program).is_empty()
        && Data::of(program).is_none_or(|data| is_in_order(&data))
    {
        return Vec::new();
    }
    let context = Context::new(program, sources, Neighbours::default());
    let lints = [
        &head_comma::LINT,
        &undefined_constant::LINT,
        &unread_table::LINT,
        &table_width::LINT,
        &text_in_sum::LINT,
        &missed_join::LINT,
    ];
    run(&lints, &context)
}

fn is_in_order(data: &Data) -> bool {
    data.unread_tables().is_empty()
        && text_in_sum::findings(data).is_empty()
        && missed_join::findings(data).is_empty()
}

fn run(lints: &[&Lint], context: &Context) -> Vec<Diagnostic> {
    let findings = lints.iter().flat_map(|lint| (lint.check)(context));
    apply_suppressions(findings.collect(), lints, context)
}
