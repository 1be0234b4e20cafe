use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::syntax::{Phase, query_predicate};
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "missing-query",
    is_default: true,
    summary: "A constraint in `check(t)`, in a program with `#include <incmode>` that never reads `query(t)`.",
    reason: "Without `query(t)` a goal must hold at every step from 0 on, so there is no plan, and clingo searches for ever.",
    example: "#include <incmode>.\n#program step(t).\n{ done(t) }.\n#program check(t).\n:- not done(t).",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    let (program, query) = (context.program, query_predicate());
    let is_read = context
        .usages
        .get(&query)
        .is_some_and(|usage| !usage.reads.is_empty())
        || context.may_be_read_elsewhere(&query);
    // With these, the steps may end without a goal.
    let has_own_end = program
        .constants()
        .any(|(name, _)| name == "istop" || name == "imin");
    if !program.has_incmode() || is_read || has_own_end {
        return Vec::new();
    }
    let checks = program
        .rules_by_phase()
        .filter(|(phase, rule)| matches!(phase, Phase::Check(_)) && rule.is_constraint());
    let finding = checks.last().map(|(phase, rule)| {
        let step = phase.parameter().map_or("t", |name| name.as_str());
        let finding =
            LINT.finding("nothing reads `query/1`, so this constraint holds at every step");
        finding.at(rule.span).help(format!(
            "if it is the goal, add `query({step})` to its body"
        ))
    });
    Vec::from_iter(finding)
}

#[cfg(test)]
mod tests {
    use super::LINT;
    use crate::lint::testing::run;

    #[test]
    fn an_invariant_may_stand_beside_the_goal() {
        let findings = |check: &str| {
            run(
                &LINT,
                &format!("#include <incmode>. #program check(t). :- bad(t). {check}"),
            )
            .findings()
        };
        assert!(
            findings(":- not done(t).").starts_with(":- not done(t). => nothing reads `query/1`")
        );
        assert_eq!(findings(":- query(t), not done(t)."), "");
    }
}
