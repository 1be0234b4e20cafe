//! Removes an argument of a hidden predicate that no rule looks at.
//!
//! If every body has `_` or a variable of its own in that place, `p(X,Y) :- B.` becomes `aux_p(X) :- B.` The
//! predicate has only normal rules, and the argument computes nothing.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::analysis::Surface;
use crate::plain::{
    Atom, Atoms, Head, Literal, Predicate, Program, Rule, Simple, SimpleKind, Term, Terms,
};

pub fn remove_unused_arguments(mut program: Program) -> Program {
    let surface = Surface::of(&program);
    let mut narrower = FxHashMap::default();
    for (predicate, usage) in usages(&program) {
        if usage.is_derived
            && usage.is_needed.contains(&false)
            && surface.is_hidden(&predicate)
            && !surface.is_stated(&predicate)
        {
            let name = program.names.unique(
                &format!(
                    "aux_{}",
                    predicate
                        .name
                        .replace(|letter: char| !letter.is_ascii_alphanumeric(), "_")
                ),
                Default::default(),
            );
            narrower.insert(predicate, (name, usage.is_needed));
        }
    }
    program.improve_rules("drops an argument that nothing needs", |rule| {
        let mut narrowed = rule.clone();
        each_changeable_atom(&mut narrowed, &mut |atom, _| {
            if let Some((name, is_needed)) = narrower.get(&atom.predicate()) {
                let kept = atom
                    .arguments
                    .iter()
                    .zip(is_needed)
                    .filter(|(_, is_needed)| **is_needed);
                *atom = Atom::new(
                    name.clone(),
                    Vec::from_iter(kept.map(|(term, _)| term.clone())),
                    atom.span,
                );
            }
        });
        (narrowed != *rule).then(|| vec![narrowed])
    });
    program
}

struct ArgumentUse {
    is_derived: bool,
    /// For each argument.
    is_needed: Vec<bool>,
    /// The occurrences that `each_changeable_atom` has not come to.
    others: usize,
}

fn usages(program: &Program) -> impl Iterator<Item = (Predicate, ArgumentUse)> + use<> {
    let mut usages: IndexMap<Predicate, ArgumentUse> = IndexMap::new();
    for (rule, may_change) in program.rules_with_freedom() {
        for (atom, _) in rule.atoms() {
            let new = || ArgumentUse {
                is_derived: false,
                is_needed: vec![false; atom.arguments.len()],
                others: 0,
            };
            usages.entry(atom.predicate()).or_insert_with(new).others += 1;
        }
        if may_change {
            note_uses(rule, &mut usages);
        }
    }
    usages.into_iter().filter(|(_, usage)| usage.others == 0)
}

fn note_uses(rule: &Rule, usages: &mut IndexMap<Predicate, ArgumentUse>) {
    let mut counts: FxHashMap<_, usize> = FxHashMap::default();
    rule.each_variable(&mut |variable| *counts.entry(variable).or_default() += 1);
    let is_ignored = |term: &Term| {
        term.is_anonymous()
            || term
                .as_variable()
                .is_some_and(|variable| counts[variable] == 1)
    };
    each_changeable_atom(&mut rule.clone(), &mut |atom, is_head| {
        let usage = &mut usages[&atom.predicate()];
        usage.others -= 1;
        usage.is_derived |= is_head;
        for (term, is_needed) in atom.arguments.iter().zip(&mut usage.is_needed) {
            *is_needed |= if is_head {
                !term.is_total()
            } else {
                !is_ignored(term)
            };
        }
    });
}

/// Visits the head of a normal rule, with `true`, and the atoms of the body and of all conditions.
fn each_changeable_atom(rule: &mut Rule, visit: &mut dyn FnMut(&mut Atom, bool)) {
    if let Head::Disjunction(atoms) = &mut rule.head
        && let [only] = &mut atoms[..]
    {
        visit(only, true);
    }
    let mut literals: Vec<&mut Simple> = rule
        .head
        .elements_mut()
        .into_iter()
        .flat_map(|element| element.condition)
        .collect();
    for literal in &mut rule.body {
        match literal {
            Literal::Simple(simple) => literals.push(simple),
            _ => literals.extend(
                literal
                    .elements_mut()
                    .into_iter()
                    .flat_map(|element| element.condition),
            ),
        }
    }
    for literal in literals {
        if let SimpleKind::Atom(_, atom) = &mut literal.kind {
            visit(atom, false);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::optimize::testing::as_whole_program;

    #[test]
    fn an_argument_goes_unless_it_is_read_or_may_be_undefined() {
        assert_eq!(
            as_whole_program("p(X,Y,Y+1) :- e(X,Y). h(X) :- p(X,_,Z). #show h/1."),
            "aux_p(X,Y+1) :- e(X,Y). h(X) :- aux_p(X,Z)."
        );
    }
}
