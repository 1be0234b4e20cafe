//! Removes a rule of which an instance of another has the same head and a part of the body.
//!
//! Beside `:- p(X), q(Y).`, the rule `:- p(1), q(Z), r(Z).` says nothing new. The general rule has only simple literals.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Substitution, match_terms};
use crate::plain::{Atom, FreshVariables, Head, Literal, Predicate, Program, Reach, Rule, Terms};

/// Rules with the same predicates in their heads are compared in pairs, up to this many.
const MAX_COMPARED: usize = 300;
/// How many matches of atoms are tried for one pair.
const MAX_STEPS: usize = 200;

/// A rule, with its number among those that may change.
type NumberedRule = (usize, Rule);

pub fn remove_subsumed_rules(mut program: Program) -> Program {
    let mut removed = FxHashSet::default();
    for mut group in groups_by_head(&program) {
        for special in (0..group.len()).rev() {
            let is_more_general = |general: usize| {
                general != special && subsumes(&group[general].1, &group[special].1)
            };
            if (0..group.len()).any(is_more_general) {
                removed.insert(group.remove(special).0);
            }
        }
    }
    let mut numbers = 0..;
    program.improve_rules("another rule says as much", |_| {
        removed.contains(&numbers.next()?).then(Vec::new)
    });
    program
}

fn groups_by_head(program: &Program) -> impl Iterator<Item = Vec<NumberedRule>> {
    let mut by_head: FxHashMap<Vec<Predicate>, Vec<NumberedRule>> = FxHashMap::default();
    let changeable = program
        .rules_with_freedom()
        .filter(|&(_, may_change)| may_change);
    for (number, (rule, _)) in changeable.enumerate() {
        if let Head::Disjunction(atoms) = &rule.head {
            let group = by_head
                .entry(atoms.iter().map(Atom::predicate).collect())
                .or_default();
            if group.len() < MAX_COMPARED {
                group.push((number, with_named_blanks(rule)));
            }
        }
    }
    by_head.into_values()
}

fn with_named_blanks(rule: &Rule) -> Rule {
    let (mut named, mut fresh) = (rule.clone(), FreshVariables::for_rule(rule));
    for literal in named
        .body
        .iter_mut()
        .filter(|literal| literal.as_positive_atom().is_some())
    {
        fresh.name_anonymous(literal, Reach::Global, rule.origin);
    }
    named
}

fn subsumes(general: &Rule, special: &Rule) -> bool {
    let patterns: Vec<&Atom> = general
        .body
        .iter()
        .filter_map(Literal::as_positive_atom)
        .collect();
    let mut pending = vec![(0, Substitution::default())];
    for _ in 0..MAX_STEPS {
        let Some((matched, values)) = pending.pop() else {
            break;
        };
        let Some(pattern) = patterns.get(matched) else {
            if is_part_of(general, &values, special) {
                return true;
            }
            continue;
        };
        for atom in special
            .body
            .iter()
            .filter_map(Literal::as_positive_atom)
            .filter(|atom| atom.predicate() == pattern.predicate())
        {
            let mut values = values.clone();
            if match_terms(&pattern.arguments, &atom.arguments, &mut values) {
                pending.push((matched + 1, values));
            }
        }
    }
    false
}

fn is_part_of(general: &Rule, values: &Substitution, special: &Rule) -> bool {
    let mut instance = general.clone();
    instance.substitute(|variable| values.get(variable).cloned());
    values.values().all(Terms::is_single_valued)
        && instance.head == special.head
        && instance
            .body
            .iter()
            .all(|literal| literal.as_simple().is_some() && special.body.contains(literal))
}

#[cfg(test)]
mod tests {
    use crate::optimize::testing::as_whole_program;

    #[test]
    fn of_two_equal_rules_one_stays() {
        assert_eq!(
            as_whole_program(":- p(X), q(X). :- q(Y), p(Y). :- p(1), q(1), r."),
            ":- p(X), q(X)."
        );
        assert_eq!(
            as_whole_program(":- p(X), q(X). :- p(1..2), q(1..2)."),
            ":- p(X), q(X). :- p(1..2), q(1..2)."
        );
    }
}
