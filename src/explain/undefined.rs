//! The cycle through `not` that leaves an atom undefined in the well-founded model.

use super::instances::{Matcher, WantedInstances, evaluated};
use super::report::CycleLink;
use super::subject::{GroundSubject, Subject};
use crate::analysis::{Components, Lists, shortest_path};
use crate::nested::literals_of;
use crate::plain::{Atom, Atoms, Literal};
use crate::store::{Lit, Truth};
use crate::text::{Diagnostic, Span};

/// The links from the atom to such a cycle, and around it. `start` is its literal, and `truth` the model.
pub fn cycle_from(
    start: Lit,
    grounding: &GroundSubject,
    truth: &[Truth],
    subject: &Subject,
    possible: &mut Matcher,
) -> Result<Vec<CycleLink>, Diagnostic> {
    let named = |atom: u32| {
        let described = grounding.database.describe(atom);
        let described =
            described.filter(|(predicate, _)| subject.program.visible.contains_key(*predicate));
        described
            .map(|(predicate, row)| grounding.database.plain_atom(predicate, row))
            .transpose()
    };
    let mut visited: indexmap::IndexSet<Atom> = named(start.atom())?.into_iter().collect();
    let (mut links, mut is_negative) = (Vec::new(), false);
    // Generated atoms lie between the user's, and are passed over.
    for literal in walk(start.atom(), grounding, truth) {
        is_negative |= literal.is_negative();
        let (Some(from), Some(to)) = (visited.last(), named(literal.atom())?) else {
            continue;
        };
        let place = place_of_link(from, &to, subject, possible)?;
        links.push(CycleLink {
            from: from.to_string(),
            to: to.to_string(),
            is_negative: std::mem::take(&mut is_negative),
            place,
        });
        if !visited.insert(to) {
            break;
        }
    }
    Ok(links)
}

/// The body literals on the way to the nearest cycle through `not`, and then twice around it.
fn walk(start: u32, grounding: &GroundSubject, truth: &[Truth]) -> Vec<Lit> {
    let remainder = grounding.rules.simplified(truth);
    let mut edges = Vec::new();
    for (_, head, rule) in remainder.normal_rules() {
        edges.extend(rule.body.iter().map(|&literal| (head, literal)));
    }
    let bodies = Lists::from_pairs(remainder.atom_count, &edges);
    let components = Components::new(
        remainder.atom_count,
        edges.iter().map(|&(head, literal)| (head, literal.atom())),
    );
    let closing = |atom: u32| {
        bodies[atom]
            .iter()
            .copied()
            .find(|literal| literal.is_negative() && components.together(atom, literal.atom()))
    };
    let steps = |atom: u32| {
        bodies[atom]
            .iter()
            .map(|&literal| (literal, literal.atom()))
    };
    let around = || {
        let lead = shortest_path([start], |atom| closing(atom).is_some(), steps)?;
        let turn = lead.last().map_or(start, |literal| literal.atom());
        let negation = closing(turn)?;
        let back = shortest_path([negation.atom()], |atom| atom == turn, steps)?;
        Some([lead, vec![negation], back.clone(), vec![negation], back].concat())
    };
    around().unwrap_or_default()
}

/// The literal that holds `to` in an instance for `from`, or else the first that has its predicate.
fn place_of_link(
    from: &Atom,
    to: &Atom,
    subject: &Subject,
    possible: &mut Matcher,
) -> Result<Span, Diagnostic> {
    let is_alike = |atom: &Atom| atom.predicate() == to.predicate();
    let mut first = None;
    for deriver in subject.derivers(&from.predicate()) {
        let Some(given) = deriver.values_for(from) else {
            continue;
        };
        let mut literals = literals_of(&deriver.body);
        first = first.or(literals
            .find(|literal| literal.atoms().iter().any(|(atom, _)| is_alike(atom)))
            .map(Literal::span));
        for instance in possible.instances(
            &deriver.whole_body(),
            &given,
            WantedInstances::AllThatDiffer(&is_alike),
        )? {
            let holds_it = |literal: &&Literal| {
                literal
                    .as_atom()
                    .is_some_and(|atom| evaluated(atom, &instance.values) == *to)
            };
            if let Some(literal) = instance.literals.iter().find(holds_it) {
                return Ok(literal.span());
            }
        }
    }
    Ok(first.unwrap_or_default())
}
