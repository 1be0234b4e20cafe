use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "constant-as-step",
    is_default: true,
    summary: "A `#const` with the name of the parameter of `step` or `check`, or named `t` beside `#include <incmode>`.",
    reason: "clingo puts the constant in place of the step, also in incmode's own `query(t)`. The goal is then never asked for, and step 0 passes for a plan.",
    example: "#const t = 5.\n#program step(t).\nat(t).",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    let finding = context
        .program
        .constant_in_place_of_step()
        .map(|(name, span)| {
            LINT.finding(format!(
                "clingo puts this constant in place of the step `{name}`"
            ))
            .at(span)
            .help("rename the constant")
        });
    Vec::from_iter(finding)
}

#[cfg(test)]
mod tests {
    use super::LINT;
    use crate::lint::testing::run;

    #[test]
    fn only_incmode_has_a_step_that_the_program_does_not_name() {
        let findings = |include: &str| {
            run(
                &LINT,
                &format!("{include} #const t=7. #program step(k). a(k,t)."),
            )
            .findings()
        };
        assert_eq!(
            findings("#include <incmode>."),
            "#const t=7. => clingo puts this constant in place of the step `t`"
        );
        assert_eq!(findings(""), "");
    }
}
