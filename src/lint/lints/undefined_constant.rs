use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::syntax::{AggregateFunction, Head, LiteralKind, Name, Program, Rule, Term, TermKind};
use crate::text::{Diagnostic, Span};

pub const LINT: Lint = Lint {
    name: "undefined-constant",
    is_default: false,
    summary: "A constant without a value, in a range, in arithmetic or as a weight.",
    reason: "Unless `-c` gives it a value, the solver drops each such instance of the rule. Every command that translates \
        or evaluates gives this warning. `check` does not, because it cannot know the `-c` of a later run.",
    example: "step(1..horizon).",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    let finding = |(name, span)| {
        LINT.finding(format!("nothing defines the constant `{name}`"))
            .label(span, "this needs a number")
            .help(format!(
                "give it a value with `-c {name}=…`, or with `#const {name} = ….`"
            ))
    };
    undefined_operands(context.program)
        .into_iter()
        .filter(|(name, _)| !context.gaps.may_mention(name))
        .map(finding)
        .collect()
}

/// Each constant that stands where only a number makes sense, at the first such place.
pub fn undefined_operands(program: &Program) -> Vec<(&Name, Span)> {
    let mut known = program.replaced_constants();
    let values = program.constants().map(|(_, value)| value);
    let mut operands: Vec<&Term> = program.rules().flat_map(weights).collect();
    for term in program.rules().flat_map(Rule::terms).chain(values) {
        term.walk(&mut |operation| {
            if matches!(operation.kind, TermKind::Binary(_)) {
                operands.extend(&operation.arguments);
            }
        });
    }
    operands.sort_by_key(|operand| operand.span);
    let mut found = Vec::new();
    for operand in operands {
        if let Some(name) = operand.as_constant()
            && known.insert(name.clone())
        {
            found.push((name, operand.span));
        }
    }
    found
}

/// The terms that the rule adds up.
fn weights(rule: &Rule) -> Vec<&Term> {
    let mut weights = Vec::new();
    if let Head::Cost { weight, .. } = &rule.head {
        weights.push(weight);
    }
    for literal in rule.literals() {
        if let LiteralKind::Aggregate(aggregate) = &literal.kind
            && matches!(
                aggregate.function,
                Some(AggregateFunction::Sum | AggregateFunction::SumPlus)
            )
        {
            weights.extend(
                aggregate
                    .elements
                    .iter()
                    .filter_map(|element| element.terms.first()),
            );
        }
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::LINT;
    use crate::lint::testing::run;

    #[test]
    fn finds_each_constant_once() {
        let linted = run(&LINT, "p(1..n). q(n+1). r(m).");
        assert_eq!(linted.findings(), "n => nothing defines the constant `n`");
    }

    #[test]
    fn definitions_and_parameters_count() {
        let linted = run(&LINT, "#const n=2. p(1..n). #program step(t). q(t-1).");
        assert_eq!(linted.findings(), "");
    }
}
