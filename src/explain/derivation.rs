//! A derivation in which no atom rests on itself.
//!
//! Supports are looked for backwards from the atom. Within a recursion they are then taken forwards, each once its
//! premises have theirs.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::instances::Matcher;
use super::report::{Derivation, Premise, Step, StepKind};
use super::subject::Subject;
use super::supports::{Support, SupportFinder};
use super::wording::{named_values, statement_text};
use crate::ground::Reading;
use crate::nested::Formula;
use crate::plain::Atom;
use crate::syntax;
use crate::text::{Diagnostic, Span};

/// The atom is true in the matcher's interpretation. Past `max_steps`, premises are left out.
pub fn derive(
    atom: &Atom,
    subject: &Subject,
    matcher: &mut Matcher,
    max_steps: usize,
) -> Result<Derivation, Diagnostic> {
    let mut prover = Prover {
        finder: SupportFinder { subject, matcher },
        proofs: FxHashMap::default(),
    };
    let mut numbers: FxHashMap<Atom, usize> = FxHashMap::default();
    let mut entered = FxHashSet::default();
    let mut steps = Vec::new();
    let mut pending = vec![(atom.clone(), false)];
    while let Some((atom, has_premises)) = pending.pop() {
        if has_premises {
            steps.push(step(&atom, &prover.proofs[&atom], &numbers, subject));
            numbers.insert(atom, steps.len() - 1);
        } else if entered.len() < max_steps && entered.insert(atom.clone()) {
            prover.prove(&atom)?;
            pending.push((atom.clone(), true));
            if let Proof::By(support) = &prover.proofs[&atom] {
                let premises = support.premises.iter().flat_map(Premise::atoms);
                pending.extend(premises.rev().map(|premise| (premise.clone(), false)));
            }
        }
    }
    Ok(Derivation { steps })
}

/// `None` unless the atom is true whatever the undefined ones are, and its derivation can be told.
pub fn derive_if_certain(
    atom: &Atom,
    subject: &Subject,
    matcher: &mut Matcher,
    max_steps: usize,
) -> Result<Option<Derivation>, Diagnostic> {
    let reading = std::mem::replace(&mut matcher.reading, Reading::Certain);
    let derivation = matcher
        .holds(atom.clone())?
        .then(|| derive(atom, subject, matcher, max_steps).ok());
    matcher.reading = reading;
    Ok(derivation.flatten())
}

fn step(atom: &Atom, proof: &Proof, numbers: &FxHashMap<Atom, usize>, subject: &Subject) -> Step {
    match proof {
        Proof::Fact(statement) => Step {
            atom: atom.to_string(),
            kind: StepKind::Fact,
            statement: *statement,
            values: Vec::new(),
            instance: format!("{atom}."),
            alternatives: Vec::new(),
            premises: Vec::new(),
        },
        Proof::By(support) => Step {
            premises: support
                .premises
                .iter()
                .filter_map(|premise| premise.filter_map(&|atom| numbers.get(atom).copied()))
                .collect(),
            ..step_without_premises(atom, support, subject)
        },
    }
}

pub fn step_without_premises(atom: &Atom, support: &Support, subject: &Subject) -> Step {
    let Support {
        deriver, instance, ..
    } = support;
    let mut literals = instance.literals.clone();
    if deriver.kind == StepKind::Rule {
        literals.push(deriver.head.clone().into());
    }
    let text = statement_text(subject, deriver.statement, &instance.values, &literals);
    Step {
        atom: atom.to_string(),
        kind: deriver.kind,
        statement: deriver.statement,
        values: named_values(&instance.values),
        instance: text.unwrap_or_else(|| format!("{atom}.")),
        alternatives: written_alternatives(support, subject),
        premises: Vec::new(),
    }
}

/// Inside `not (a, b)` the alternative is `not b`, and its place has only `b`. The premises tell that one.
fn written_alternatives(support: &Support, subject: &Subject) -> Vec<Span> {
    let mut negated = Vec::new();
    let mut pending = Vec::from_iter(
        subject
            .written(support.deriver.statement)
            .into_iter()
            .flat_map(|rule| &rule.body),
    );
    while let Some(part) = pending.pop() {
        match part {
            syntax::Formula::Not(..) => negated.push(part.span()),
            _ => pending.extend(part.parts()),
        }
    }
    let mut alternatives = support.instance.alternatives.clone();
    alternatives.retain(|&own| {
        negated
            .iter()
            .all(|&group| group == own || !group.contains(own))
    });
    alternatives
}

enum Proof<'s> {
    Fact(Span),
    By(Box<Support<'s>>),
}

struct Prover<'s, 'm> {
    finder: SupportFinder<'s, 'm>,
    proofs: FxHashMap<Atom, Proof<'s>>,
}

/// The search within one recursion.
#[derive(Default)]
struct Frontier<'s> {
    unvisited: VecDeque<Atom>,
    seen: FxHashSet<Atom>,
    /// Each support that waits, under one premise that it lacks.
    waiting: FxHashMap<Atom, Vec<(Atom, Support<'s>)>>,
    /// Those that count only when no plain one does.
    doubtful: Vec<(Atom, Support<'s>)>,
}

impl Frontier<'_> {
    fn visit(&mut self, atom: &Atom) {
        if self.seen.insert(atom.clone()) {
            self.unvisited.push_back(atom.clone());
        }
    }
}

fn holds(formula: &Formula<Atom>, is_true: &impl Fn(&Atom) -> bool) -> bool {
    match formula {
        Formula::Literal(atom) => is_true(atom),
        Formula::And(parts, _) => parts.iter().all(|part| holds(part, is_true)),
        Formula::Or(parts, _) => parts.iter().any(|part| holds(part, is_true)),
    }
}

impl<'s> Prover<'s, '_> {
    /// Gives the goal a proof, and with it all its premises in the same recursion.
    fn prove(&mut self, goal: &Atom) -> Result<(), Diagnostic> {
        let mut frontier = Frontier::default();
        frontier.visit(goal);
        while !self.proofs.contains_key(goal) {
            if let Some(atom) = frontier.unvisited.pop_front() {
                self.look_for_supports(&atom, &mut frontier)?;
            } else if !self.settle_a_doubt(&mut frontier)? {
                let statement = self.finder.subject.first_definition(&goal.predicate());
                let construct =
                    format!("a step by step derivation of `{goal}` through this recursion");
                return Err(Diagnostic {
                    help: Vec::new(),
                    ..Diagnostic::unsupported(&construct, statement.unwrap_or_default())
                });
            }
        }
        Ok(())
    }

    /// Whether `premise` may be used for `atom` now. One from a lower component always has a derivation.
    fn is_available(&self, premise: &Atom, atom: &Atom) -> bool {
        self.proofs.contains_key(premise) || !self.finder.subject.are_recursive(atom, premise)
    }

    fn look_for_supports(
        &mut self,
        atom: &Atom,
        frontier: &mut Frontier<'s>,
    ) -> Result<(), Diagnostic> {
        let subject = self.finder.subject;
        if let Some(statement) = subject.plain_fact(atom) {
            self.settle(atom.clone(), Proof::Fact(statement), frontier);
        }
        for deriver in subject.derivers(&atom.predicate()) {
            if self.proofs.contains_key(atom) {
                break;
            }
            for support in self.finder.supports(atom, deriver)? {
                self.consider(atom, support, frontier);
            }
        }
        Ok(())
    }

    fn consider(&mut self, atom: &Atom, support: Support<'s>, frontier: &mut Frontier<'s>) {
        let rivals = support.rivals.iter().flat_map(Formula::literals);
        for premise in support
            .premises
            .iter()
            .flat_map(Premise::atoms)
            .chain(rivals)
        {
            if !self.is_available(premise, atom) {
                frontier.visit(premise);
            }
        }
        let has_true_rival = support
            .rivals
            .as_ref()
            .is_some_and(|head| holds(head, &|_| true));
        // An atom that is certain could be chosen too, but a rule is what forces it.
        let is_beside_the_point = support.deriver.kind == StepKind::Choice
            && matches!(self.finder.matcher.reading, Reading::Certain);
        if has_true_rival
            || !support.recursive_aggregates.is_empty()
            || support.deriver.kind == StepKind::External
            || is_beside_the_point
        {
            frontier.doubtful.push((atom.clone(), support));
        } else if let Some(proof) = self.ready_or_waiting(atom.clone(), support, frontier) {
            self.settle(atom.clone(), proof, frontier);
        }
    }

    fn ready_or_waiting(
        &self,
        atom: Atom,
        support: Support<'s>,
        frontier: &mut Frontier<'s>,
    ) -> Option<Proof<'s>> {
        let mut premises = support.premises.iter().flat_map(Premise::atoms);
        let Some(lacking) = premises
            .find(|premise| !self.is_available(premise, &atom))
            .cloned()
        else {
            return Some(Proof::By(Box::new(support)));
        };
        frontier
            .waiting
            .entry(lacking)
            .or_default()
            .push((atom, support));
        None
    }

    /// Records the proof, and those that waited only for it.
    fn settle(&mut self, atom: Atom, proof: Proof<'s>, frontier: &mut Frontier<'s>) {
        let mut proven = VecDeque::from([(atom, proof)]);
        while let Some((atom, proof)) = proven.pop_front() {
            if self.proofs.contains_key(&atom) {
                continue;
            }
            let woken = frontier.waiting.remove(&atom).unwrap_or_default();
            self.proofs.insert(atom, proof);
            for (head, support) in woken {
                proven.extend(
                    self.ready_or_waiting(head.clone(), support, frontier)
                        .map(|proof| (head, proof)),
                );
            }
        }
    }

    /// Takes a recursive aggregate that holds by now, or else a disjunction on a head cycle, a choice or an `#external`.
    fn settle_a_doubt(&mut self, frontier: &mut Frontier<'s>) -> Result<bool, Diagnostic> {
        frontier
            .doubtful
            .retain(|(atom, _)| !self.proofs.contains_key(atom));
        frontier.doubtful.sort_by_key(|(_, support)| {
            (
                support.deriver.kind,
                support.instance.literals.len() < support.deriver.body.len(),
            )
        });
        for (atom, support) in &frontier.doubtful {
            if let Some(usable) = self.as_far_as_available(atom, support)? {
                self.settle(atom.clone(), Proof::By(Box::new(usable)), frontier);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The support without the atoms that its aggregates can do without. `None` if it needs more.
    fn as_far_as_available(
        &mut self,
        atom: &Atom,
        support: &Support<'s>,
    ) -> Result<Option<Support<'s>>, Diagnostic> {
        let is_available = |premise: &Atom| self.is_available(premise, atom);
        if !support.required.iter().all(is_available)
            || support
                .rivals
                .as_ref()
                .is_some_and(|head| holds(head, &is_available))
        {
            return Ok(None);
        }
        let keep = |premise: &Atom| is_available(premise).then(|| premise.clone());
        let premises = support
            .premises
            .iter()
            .filter_map(|premise| premise.filter_map(&keep))
            .collect();
        let aggregates: Vec<_> = support
            .recursive_aggregates
            .iter()
            .map(|aggregate| aggregate.restricted(is_available))
            .collect();
        for aggregate in aggregates {
            if !self.finder.matcher.holds(aggregate)? {
                return Ok(None);
            }
        }
        Ok(Some(Support {
            premises,
            ..support.clone()
        }))
    }
}
