use crate::analysis::{Recursion, query_recursion};
use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "endless-query",
    is_default: true,
    summary: "A ground query that is not finitely recursive, because each call makes a deeper one.",
    reason: "Neither magic sets nor a top-down evaluation end on it. Only a program that grounds finitely as a whole can \
        still answer it.",
    example: "low(X) :- low(s(X)).\nlow(z)?",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    let Some(query) = &context.program.query else {
        return Vec::new();
    };
    let Recursion::Growing { term, certain } =
        query_recursion(context.program, context.normal_rules(), query)
    else {
        return Vec::new();
    };
    let finding = LINT.finding(if certain {
        "the query is not finitely recursive"
    } else {
        "the query may not be finitely recursive"
    });
    vec![
        finding
            .label(term, "this term gets deeper with each call")
            .label(query.span, "the query")
            .help("make the body's terms smaller than the head's"),
    ]
}

#[cfg(test)]
mod tests {
    use super::LINT;
    use crate::lint::testing::run;

    #[test]
    fn finds_calls_that_get_deeper() {
        let linted = run(&LINT, "low(X) :- low(s(X)). low(z)?");
        assert_eq!(
            linted.findings(),
            "s(X) => the query is not finitely recursive"
        );
    }

    #[test]
    fn calls_that_shrink_are_fine() {
        let linted = run(&LINT, "n(z). n(s(X)) :- n(X). n(s(z))?");
        assert_eq!(linted.findings(), "");
    }
}
