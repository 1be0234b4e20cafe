//! Removes the hidden predicates that nothing needs.
//!
//! A rule is needed if it can add or remove an answer set, a cost or a shown atom: anything but a normal rule, a rule
//! on a cycle through `not` or an aggregate, and whatever those and the shown predicates depend on.

use crate::analysis::{Dependencies, Surface};
use crate::plain::{Atoms, Predicate, Program, Rule, Statement, Use};

pub fn remove_unused_predicates(mut program: Program) -> Program {
    let (surface, dependencies) = (Surface::of(&program), Dependencies::of(program.rules()));
    let roots = needed_anyway(&program, &surface, &dependencies);
    let roots = roots
        .into_iter()
        .map(|number| dependencies.rule_node(number));
    let is_below = dependencies.below(roots);
    let is_unused = |predicate: &Predicate| {
        surface.is_hidden(predicate)
            && dependencies
                .node(predicate)
                .is_none_or(|node| !is_below[node as usize])
    };
    program.improve_rules("nothing needs it", |rule| {
        is_unused(&rule.head.as_atom()?.predicate()).then(Vec::new)
    });
    for statement in &mut program.statements {
        if let Statement::Facts(facts) = statement
            && facts
                .predicates()
                .any(|(predicate, _)| is_unused(predicate))
        {
            facts.extract(|fact| is_unused(&fact.predicate()));
        }
    }
    program
}

/// The numbers of the rules that are needed even if no other reads them.
pub fn needed_anyway(
    program: &Program,
    surface: &Surface,
    dependencies: &Dependencies,
) -> Vec<usize> {
    let mut needed = Vec::new();
    for (number, (rule, may_change)) in program.rules_with_freedom().enumerate() {
        let is_hidden = rule
            .head
            .as_atom()
            .is_some_and(|head| surface.is_hidden(&head.predicate()));
        if !may_change
            || !is_hidden
            || is_unstratified(rule, dependencies.rule_node(number), dependencies)
        {
            needed.push(number);
        }
    }
    needed
}

fn is_unstratified(rule: &Rule, node: u32, dependencies: &Dependencies) -> bool {
    let mut others = rule
        .atoms()
        .into_iter()
        .filter(|(_, role)| !matches!(role, Use::Derived | Use::Positive));
    others.any(|(atom, _)| {
        dependencies.component(&atom.predicate()) == Some(dependencies.components.of(node))
    })
}

#[cfg(test)]
mod tests {
    use crate::optimize::testing::as_whole_program;

    #[test]
    fn hidden_guesses_and_odd_cycles_stay() {
        assert_eq!(
            as_whole_program("{ a }. { b }. c :- a. d :- b, not d. #show a/0."),
            "{ a }. { b }. d :- b, not d."
        );
    }
}
