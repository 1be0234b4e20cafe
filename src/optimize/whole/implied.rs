//! Removes a literal that an atom beside it implies, because every rule for that atom has it.
//!
//! After `{ at(X) : cell(X) }.`, the body `at(X), cell(X)` is `at(X)`. The atom must have rules and no facts, and the
//! rule must stay safe. The atom must not be recursive through an aggregate or a condition: there a smaller model can
//! need it without its reasons.

use rustc_hash::FxHashSet;

use crate::analysis::{Dependencies, Given, Substitution, Surface, is_safe, match_terms};
use crate::optimize::catalog::{Catalog, DerivingRule};
use crate::plain::{Atom, Literal, Predicate, Program, Rule, Term, Terms};

pub fn remove_implied_literals(mut program: Program) -> Program {
    let surface = Surface::of(&program);
    let rules = Vec::from_iter(program.rules());
    let catalog = Catalog::of(&rules);
    let dependencies = Dependencies::of(rules.iter().copied());
    let cycles = dependencies.aggregate_cycles();
    let tangled: FxHashSet<u32> = cycles
        .map(|node| dependencies.components.of(node))
        .collect();
    let has_reasons = |predicate: &Predicate| {
        let component = dependencies.component(predicate);
        !surface.is_stated(predicate) && component.is_some_and(|own| !tangled.contains(&own))
    };
    program.improve_rules("drops what the rest of the body implies", |rule| {
        let mut shortest = None;
        for place in (0..rule.body.len()).rev() {
            let so_far = shortest.as_ref().unwrap_or(rule);
            shortest = without_if_implied(so_far, place, &catalog, &has_reasons).or(shortest);
        }
        Some(vec![shortest?])
    });
    program
}

fn without_if_implied(
    rule: &Rule,
    place: usize,
    catalog: &Catalog,
    has_reasons: &dyn Fn(&Predicate) -> bool,
) -> Option<Rule> {
    let mut shorter = rule.clone();
    let literal = shorter.body.remove(place);
    let implies_it = |atom: &Atom| {
        let derivations = &catalog.get(&atom.predicate()).derivations;
        has_reasons(&atom.predicate())
            && !derivations.is_empty()
            && derivations
                .iter()
                .all(|derivation| has(derivation, atom, &literal))
    };
    let is_implied = literal.as_simple().is_some()
        && literal.is_single_valued()
        && shorter
            .body
            .iter()
            .filter_map(Literal::as_positive_atom)
            .any(implies_it);
    (is_implied && is_safe(&shorter.clone().into(), Given::Nothing)).then_some(shorter)
}

/// Whether the literal is in the body wherever the derivation gives the atom.
fn has(derivation: &DerivingRule, atom: &Atom, literal: &Literal) -> bool {
    let mut values = Substitution::default();
    if atom.has_subterm(Term::is_many_valued)
        || !match_terms(&derivation.atom.arguments, &atom.arguments, &mut values)
    {
        return false;
    }
    let mut determined = derivation.body.iter().filter(|own| {
        own.variables()
            .iter()
            .all(|variable| values.contains_key(variable))
    });
    determined.any(|own| {
        let mut instance = own.clone();
        instance.substitute(|variable| values.get(variable).cloned());
        instance == *literal
    })
}

#[cfg(test)]
mod tests {
    use crate::optimize::testing::as_whole_program;

    #[test]
    fn nothing_is_implied_in_a_recursion_through_a_condition() {
        let rules = as_whole_program("a :- c. h :- a, c. c :- h : a.");
        assert!(rules.contains("h :- a, c."), "{rules}");
    }

    #[test]
    fn only_what_every_rule_has_is_implied() {
        let text = "{ at(X) : cell(X) }. hit :- at(Y), cell(Y), wall(Y).";
        assert_eq!(
            as_whole_program(text),
            "{ at(X) : cell(X) }. hit :- at(Y), wall(Y)."
        );
        for more in ["at(1).", "at(X) :- start(X)."] {
            assert!(as_whole_program(&format!("{more} {text}")).ends_with("cell(Y), wall(Y)."));
        }
    }
}
