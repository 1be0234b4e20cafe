use rustc_hash::FxHashSet;

use crate::lint::context::Context;
use crate::lint::definition::Lint;
use crate::nested::{NestedHead, NestedRule};
use crate::plain::{Atoms, Declaration, Head, Predicate};
use crate::text::Diagnostic;

pub const LINT: Lint = Lint {
    name: "unused-predicate",
    is_default: false,
    summary: "A predicate that no `#show`, query, constraint or directive needs.",
    reason: "It costs grounding time and changes no result. A program without `#show` or a query shows everything, so \
        there the lint finds nothing.",
    example: "wet :- rain.\ncold :- snow.\n#show wet/0.",
    check,
};

fn check(context: &Context) -> Vec<Diagnostic> {
    let Some(wanted) = wanted_predicates(context) else {
        return Vec::new();
    };
    let dependencies = context.dependencies();
    let rules = (0..context.normal_rules().len())
        .filter(|&rule| restricts(&context.normal_rules()[rule]))
        .map(|rule| dependencies.rule_node(rule));
    let roots = wanted
        .iter()
        .filter_map(|predicate| dependencies.node(predicate))
        .chain(rules)
        .chain(dependencies.odd_nodes(context.normal_rules()));
    let needed = dependencies.below(roots);
    let mut findings = Vec::new();
    for (predicate, usage) in &context.usages {
        let is_needed = wanted.contains(predicate)
            || dependencies
                .node(predicate)
                .is_some_and(|node| needed[node as usize]);
        if usage.is_defined() && !usage.is_declared && !is_needed {
            let message = format!("nothing that is shown or asked needs `{predicate}`");
            findings.push(LINT.finding(message).at(usage.place()));
        }
    }
    findings
}

/// Those that are shown, asked, in a pair `p`, `-p`, or in a broken statement. `None` if the program shows everything.
fn wanted_predicates(context: &Context) -> Option<FxHashSet<Predicate>> {
    let mut wanted = FxHashSet::default();
    let mut shows_everything = true;
    for (declaration, _) in context.program.declarations() {
        if let Declaration::Show(shown) = declaration {
            shows_everything = false;
            if let Some(predicate) = shown {
                wanted.insert(predicate.clone());
            }
        }
    }
    if let Some(query) = &context.query {
        shows_everything = false;
        query.each_atom(&mut |atom, _| wanted.extend(atom.predicates()));
    }
    for predicate in context.usages.keys() {
        if context.usages.contains_key(&predicate.complement())
            || context.gaps.may_mention(&predicate.name)
        {
            wanted.insert(predicate.clone());
        }
    }
    (!shows_everything).then_some(wanted)
}

/// Whether the rule matters even if nothing reads what it derives.
fn restricts(rule: &NestedRule) -> bool {
    let is_bounded_choice =
        matches!(&rule.head, NestedHead::Flat(Head::Choice(choice)) if !choice.bounds.is_empty());
    is_bounded_choice || rule.derived_atoms().is_empty()
}

#[cfg(test)]
mod tests {
    use super::LINT;
    use crate::lint::testing::run;

    #[test]
    fn finds_what_is_not_shown() {
        let linted = run(&LINT, "wet :- rain. cold :- snow. #show wet/0.");
        assert_eq!(
            linted.findings(),
            "cold => nothing that is shown or asked needs `cold/0`"
        );
    }

    #[test]
    fn a_constraint_needs_what_it_reads() {
        let linted = run(&LINT, "wet. cold :- snow. :- cold. #show wet/0.");
        assert_eq!(linted.findings(), "");
    }

    #[test]
    fn without_show_everything_is_shown() {
        let linted = run(&LINT, "wet :- rain. cold :- snow.");
        assert_eq!(linted.findings(), "");
    }
}
