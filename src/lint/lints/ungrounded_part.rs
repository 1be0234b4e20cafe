use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::syntax::{Declaration, Phase};
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "ungrounded-part",
    is_default: true,
    summary: "A `#program` part that `#include <incmode>` never grounds.",
    reason: "incmode grounds `base`, `step(t)` and `check(t)`, and passes over any other part without a word.",
    example: "#include <incmode>.\n#program steps(t).\ntick(t).",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    if !context.program.has_incmode() || context.program.has_script() {
        return findings;
    }
    for (declaration, span) in context.program.declarations() {
        if let Declaration::Part(name, parameters) = declaration
            && Phase::opened_by(declaration) == Some(Phase::Other)
        {
            let slips = |known: &&str| strsim::damerau_levenshtein(known, name);
            let parameter = parameters.first().map_or("t", |name| name.as_str());
            let help = match ["base", "step", "check"]
                .into_iter()
                .min_by_key(slips)
                .filter(|known| slips(known) <= 2)
            {
                Some("base") => "did you mean `#program base.`?".to_owned(),
                Some(meant) => format!("did you mean `#program {meant}({parameter}).`?"),
                None => "it grounds `base`, `step(t)` and `check(t)`".to_owned(),
            };
            findings.push(
                LINT.finding(format!(
                    "incmode never grounds the part `{name}/{}`",
                    parameters.len()
                ))
                .at(span)
                .help(help),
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
    fn only_three_parts_are_grounded() {
        let findings = |parts: &str| run(&LINT, &format!("#include <incmode>. {parts}")).findings();
        assert_eq!(
            findings("#program step. a."),
            "#program step. => incmode never grounds the part `step/0`"
        );
        assert_eq!(
            findings("#program step(k). a(k). #program check(t). #program base."),
            ""
        );
        assert_eq!(run(&LINT, "#program setup. a.").findings(), "");
    }
}
