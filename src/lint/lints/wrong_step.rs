use crate::analysis::{Sight, StepHeads};
use crate::lint::context::Context;
use crate::lint::context::count_names;
use crate::lint::definition::Lint;
use crate::syntax::{Head, Phase, Term, Use};
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "wrong-step",
    is_default: true,
    summary: "An atom in a step that is read at a later step, or with a lone variable in the place of its step.",
    reason: "A later step is not grounded yet, so the atom is false. A variable that occurs nowhere else matches every step so \
        far; write `_` if that is meant.",
    example: "#include <incmode>.\nat(0).\n#program step(t).\nat(t) :- at(t+1).",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    if context.program.parameters().is_empty() {
        return Vec::new();
    }
    let (heads, mut findings) = (StepHeads::of(context.program), Vec::new());
    // A later step may give an external its rules, and a script may ground the parts in any order.
    let externals = Vec::from_iter(context.rules().filter_map(|rule| match &rule.head {
        Head::External { atom, .. } => Some(atom.predicate()),
        _ => None,
    }));
    for (phase, rule) in context
        .program
        .rules_by_phase()
        .filter(|(phase, _)| *phase != Phase::Other)
    {
        let counts = count_names(rule.terms(), Term::as_variable);
        for (atom, _) in rule
            .atoms()
            .into_iter()
            .filter(|(_, role)| *role != Use::Derived)
        {
            match (heads.sight(atom, &phase), phase.parameter()) {
                (Sight::Later(head), _)
                    if !externals.contains(&atom.predicate()) && !context.program.has_script() =>
                {
                    let finding = LINT.finding(format!(
                        "`{atom}` belongs to a later step, so it is false here"
                    ));
                    findings.push(finding.at(atom.span).label(head, "a step derives it here"));
                }
                (Sight::Depends(place, head), Some(step)) => {
                    let lone = place.term_in(&atom.arguments).filter(|term| {
                        term.as_variable()
                            .is_some_and(|name| counts[name] == 1 && !name.starts_with('_'))
                    });
                    findings.extend(lone.map(|term| {
                        let finding = LINT.finding(format!("`{term}` stands in the place of the step, and matches every step so far"));
                        finding.at(term.span).label(head, "this has the step there").help(format!("write `{step}` for this step, or `_` for any"))
                    }));
                }
                _ => {}
            }
        }
    }
    findings
}

#[cfg(test)]
mod tests {
    use super::LINT;
    use crate::lint::testing::run;

    #[test]
    fn the_past_may_be_read() {
        let findings =
            |rule: &str| run(&LINT, &format!("#program step(t). {{ go(a,t) }}. {rule}")).findings();
        assert_eq!(
            findings(":- go(a,t+1)."),
            "go(a,t+1) => `go(a,t+1)` belongs to a later step, so it is false here"
        );
        assert!(
            findings("at(t) :- go(a,T).").starts_with("T => `T` stands in the place of the step")
        );
        assert_eq!(
            findings(":- go(a,t-1), go(a,_), go(a,T), T < t, go(b,t+1)."),
            ""
        );
    }
}
