//! What DLV may refuse to run or may report otherwise, though its language can say it.

use rustc_hash::FxHashMap;

use super::meanings::may_be_negative;
use crate::analysis::{Standard, growth};
use crate::nested::NestedRule;
use crate::plain::{Atoms, Program, Rule, Statement, Term, Terms};
use crate::syntax::{Comment, Dialect, Facts, has_outside_strings};
use crate::text::{Diagnostic, Failure, Span};

pub fn warn_of_classic_limits(mut program: Program) -> Result<Program, Failure> {
    let warnings = [
        arity_clashes(&program),
        Vec::from_iter(negative_integer(&program)),
    ];
    program.notes.extend(warnings.concat());
    if needs_no_finite_check(&program) {
        let comment = Comment {
            text:
                "% This program grounds finitely. Run DLV with -nofinitecheck, or it may refuse it."
                    .to_owned(),
            dialect: Dialect::Dlv,
            span: Span::default(),
        };
        program.statements.insert(0, Statement::Comment(comment));
    }
    Ok(program)
}

/// DLV2's solver has no negative weights. Its grounder charges the opposite weight where the body fails.
pub fn note_negative_weights(mut program: Program) -> Result<Program, Failure> {
    let rewards = |rule: &&Rule| {
        rule.head
            .as_cost()
            .is_some_and(|cost| may_be_negative(&cost.weight))
    };
    let first = program.rules().find(rewards).map(|rule| rule.origin);
    if let Some(span) = first {
        let note = Diagnostic::note(
            "shifted-costs",
            "DLV2 counts a negative weight as a cost of its absence",
        );
        let help = "the optimal answer sets are the same, but each cost that it prints is higher by a constant";
        program.notes.push(note.at(span).help(help));
    }
    Ok(program)
}

/// Whether magic sets bound a recursion over function terms, which DLV's own check need not see.
pub fn needs_no_finite_check(program: &Program) -> bool {
    let is_magic = |name: &str| name.starts_with("magic_") && program.names.origin(name).is_some();
    let has_magic = program
        .rules()
        .flat_map(Atoms::derived_atoms)
        .any(|atom| is_magic(&atom.name));
    let builds_term = |term: &Term| matches!(term, Term::Function(_)) && !term.is_ground();
    if !has_magic || !program.rules().any(|rule| rule.has_subterm(builds_term)) {
        return false;
    }
    let rules: Vec<NestedRule> = program.rules().cloned().map(NestedRule::from).collect();
    growth(&rules, false, Standard::Proof).is_empty()
}

fn arity_clashes(program: &Program) -> Vec<Diagnostic> {
    let mut first_uses = FxHashMap::default();
    let mut warnings = Vec::new();
    for (predicate, &span) in &program.visible {
        let (first, first_span) = *first_uses
            .entry(&predicate.name)
            .or_insert((predicate, span));
        if first.arity != predicate.arity {
            let message = format!(
                "classic DLV allows one arity for a name, and here are `{first}` and `{predicate}`"
            );
            let warning = Diagnostic::warning("dlv-arity", message)
                .at(span)
                .label(first_span, "the first use");
            warnings.push(warning.help("rename one of them, or use `--to dlv2`"));
        }
    }
    warnings
}

fn negative_integer(program: &Program) -> Option<Diagnostic> {
    let is_negative = |term: &Term| matches!(term, Term::Integer(..0));
    let in_rule = program.rules().find(|rule| rule.has_subterm(is_negative));
    // A stored fact has a minus only as a sign, and one at its start is strong negation.
    let has_sign = |fact: &str| has_outside_strings(fact.trim_start_matches('-'), '-');
    let in_fact = || {
        program
            .facts()
            .flat_map(Facts::lines)
            .find(|(fact, _)| has_sign(fact))
    };
    let span = in_rule
        .map(|rule| rule.origin)
        .or_else(|| Some(in_fact()?.1))?;
    let warning = Diagnostic::warning("dlv-negative", "classic DLV has no negative integers");
    Some(
        warning
            .at(span)
            .help("shift the numbers so that they start at 0, or use `--to dlv2`"),
    )
}
