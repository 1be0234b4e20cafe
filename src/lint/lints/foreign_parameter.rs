use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::syntax::{Name, Phase, Term};
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "foreign-parameter",
    is_default: true,
    summary: "The parameter of one `#program` part, in another part that never uses its own.",
    reason: "There it is a plain constant, and matches no step.",
    example: "#include <incmode>.\n#program step(t).\nat(t).\n#program check(k).\n:- query(t), not at(t).",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    let (program, mut findings) = (context.program, Vec::new());
    let is_defined = |name: &Name| program.constants().any(|(defined, _)| defined == name);
    let mut parameters = program.parameters();
    // incmode's own documentation calls it so.
    parameters.extend(program.has_incmode().then(|| "t".into()));
    parameters.retain(|name| !is_defined(name));
    let rules = Vec::from_iter(program.rules_by_phase());
    for part in rules.chunk_by(|first, second| first.0 == second.0) {
        let phase: &Phase = &part[0].0;
        let Some(own) = phase.parameter() else {
            continue;
        };
        let find =
            |test: &dyn Fn(&Term) -> bool| part.iter().find_map(|(_, rule)| rule.find_term(test));
        if find(&|term| phase.is_parameter(term)).is_none()
            && let Some(term) = find(&|term| {
                term.as_constant()
                    .is_some_and(|name| parameters.contains(name))
            })
        {
            let finding = LINT.finding(format!(
                "`{term}` is no parameter of this part, whose step is `{own}`"
            ));
            findings.push(
                finding
                    .at(term.span)
                    .help(format!("write `{own}`, or name the parameter `{term}`")),
            );
        }
    }
    findings
}

#[cfg(test)]
mod tests {
    use super::LINT;
    use crate::lint::testing::run;

    #[test]
    fn a_part_that_uses_its_own_parameter_may_have_any_constant() {
        let findings = |check: &str| {
            run(
                &LINT,
                &format!("#program step(t). at(t). #program check(k). {check}"),
            )
            .findings()
        };
        assert_eq!(
            findings(":- not at(t)."),
            "t => `t` is no parameter of this part, whose step is `k`"
        );
        assert_eq!(findings(":- at(k), flag(t)."), "");
    }
}
