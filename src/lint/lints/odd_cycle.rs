use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::syntax::Use;
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "odd-cycle",
    is_default: false,
    summary: "A predicate that depends on itself through an odd number of negations.",
    reason: "Such a cycle can remove answer sets like a hidden constraint, and it limits magic sets. It is not \
        reported where an argument shrinks along it, as over time steps.",
    example: "shaves(barber,X) :- man(X), not shaves(X,X).",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    for node in context.dependencies().odd_nodes(context.normal_rules()) {
        let Some(cycle) = context.dependencies().odd_cycle(node) else {
            continue;
        };
        if let Some(negation) = cycle.steps.iter().find(|step| step.role == Use::Negative) {
            let finding = LINT
                .finding(format!("odd cycle: {cycle}"))
                .at(negation.span);
            findings
                .push(finding.help("if it is meant to rule answer sets out, write a constraint"));
        }
    }
    findings
}

#[cfg(test)]
mod tests {
    use super::LINT;
    use crate::lint::testing::run;

    #[test]
    fn finds_one_negation_on_a_cycle() {
        let linted = run(&LINT, "a :- not a.");
        assert_eq!(linted.findings(), "a => odd cycle: a/0 -> not a/0");
    }

    #[test]
    fn a_cycle_over_time_steps_is_none() {
        assert_eq!(run(&LINT, "on(T+1) :- step(T), not on(T).").findings(), "");
    }

    #[test]
    fn two_negations_are_even() {
        let linted = run(&LINT, "a :- not b. b :- not a.");
        assert_eq!(linted.findings(), "");
    }
}
