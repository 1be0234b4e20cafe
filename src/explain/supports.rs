//! The rule instances that give an atom a reason to hold.

use super::derivers::{Deriver, with_whole_atoms};
use super::instances::{Instance, Matcher, WantedInstances, evaluated, substituted};
use super::report::{Premise, StepKind};
use super::subject::Subject;
use super::wording::{atom_text, part_text};
use crate::analysis::Substitution;
use crate::ground::Reading;
use crate::nested::{Formula, NestedHead, formulas, literals_of};
use crate::plain::{
    Aggregate, Atom, Atoms, Conditional, Element, FreshVariables, Head, Literal, Sign, Simple,
    Term, Terms, Use, Variable,
};
use crate::text::Diagnostic;

#[derive(Clone)]
pub struct Support<'s> {
    pub deriver: &'s Deriver,
    pub instance: Instance,
    pub premises: Vec<Premise<Atom>>,
    /// The atoms of the premises, but for those that only a recursive aggregate counts.
    pub required: Vec<Atom>,
    /// The aggregates over the atom's own recursion. They must hold already for the atoms derived before it.
    pub recursive_aggregates: Vec<AggregateInstance>,
    /// The head, if it is a disjunction, with only the other true atoms in it.
    pub rivals: Option<Formula<Atom>>,
}

#[derive(Clone)]
pub struct AggregateInstance {
    pub literal: Aggregate,
    /// Each tuple that counts, with the atoms that make it count.
    pub tuples: Vec<(Vec<Term>, Vec<Atom>)>,
}

impl AggregateInstance {
    /// The aggregate over those tuples whose atoms all pass.
    pub fn restricted(&self, passes: impl Fn(&Atom) -> bool) -> Literal {
        let counted = self
            .tuples
            .iter()
            .filter(|(_, atoms)| atoms.iter().all(&passes));
        let elements = counted.map(|(tuple, _)| Element {
            tuple: tuple.clone(),
            condition: Vec::new(),
        });
        Aggregate {
            elements: elements.collect(),
            ..self.literal.clone()
        }
        .into()
    }
}

pub struct SupportFinder<'s, 'm> {
    pub subject: &'s Subject<'s>,
    pub matcher: &'m mut Matcher,
}

impl<'s> SupportFinder<'s, '_> {
    /// One instance, or for a recursive rule all of them.
    pub fn supports(
        &mut self,
        atom: &Atom,
        deriver: &'s Deriver,
    ) -> Result<Vec<Support<'s>>, Diagnostic> {
        let Some(given) = deriver
            .values_for(atom)
            .filter(|_| !deriver.is_switched_off)
        else {
            return Ok(Vec::new());
        };
        let subject = self.subject;
        let is_recursive = |other: &Atom| subject.are_recursive(atom, other);
        let mut read = literals_of(&deriver.body).flat_map(Atoms::atoms);
        let needs_all = deriver.disjunction.is_some()
            || read.any(|(other, role)| {
                matches!(role, Use::Positive | Use::Aggregated) && is_recursive(other)
            });
        let wanted = if needs_all {
            WantedInstances::AllThatDiffer(&is_recursive)
        } else {
            WantedInstances::First
        };
        let mut instances = self
            .matcher
            .instances(&deriver.whole_body(), &given, wanted)?;
        // Only the grounder reads the body of `#external`, so it need not hold.
        if instances.is_empty() && deriver.kind == StepKind::External {
            instances =
                self.matcher
                    .instances(&formulas(deriver.equations.clone()), &given, wanted)?;
        }
        instances
            .into_iter()
            .map(|instance| self.support(atom, deriver, instance))
            .collect()
    }

    fn support(
        &mut self,
        atom: &Atom,
        deriver: &'s Deriver,
        mut instance: Instance,
    ) -> Result<Support<'s>, Diagnostic> {
        instance.literals.sort_by_key(Literal::span);
        let (mut premises, mut required, mut recursive_aggregates) =
            (Vec::new(), Vec::new(), Vec::new());
        for literal in &instance.literals {
            let known = premises.len();
            let text = || {
                part_text(
                    self.subject,
                    deriver.statement,
                    &literal.clone().into(),
                    &instance.values,
                )
            };
            match literal {
                // The user did not write the equations of generated variables.
                Literal::Simple(simple) if simple.as_atom().is_none() && is_generated(simple) => {}
                Literal::Simple(simple) if simple.as_atom().is_none() => {
                    premises.push(Premise::Test(text()))
                }
                Literal::Simple(simple) => premises.extend(premise(simple, &instance.values)),
                Literal::Aggregate(aggregate) => {
                    let text = text();
                    let (ground, mut parts) =
                        self.aggregate(substituted(&**aggregate, &instance.values))?;
                    let is_recursive = |other: &Atom| self.subject.are_recursive(atom, other);
                    if aggregate.sign != Sign::Positive {
                        parts.retain(|part| !part.atoms().into_iter().any(is_recursive));
                    } else if parts.iter().flat_map(Premise::atoms).any(is_recursive) {
                        recursive_aggregates.push(ground);
                        premises.push(Premise::Group(text, parts));
                        continue;
                    }
                    premises.push(Premise::Group(text, parts));
                }
                Literal::Conditional(conditional) => {
                    let text = text();
                    premises.push(Premise::Group(
                        text,
                        self.conditional(atom, substituted(&**conditional, &instance.values))?,
                    ));
                }
                Literal::Theory(..) => unreachable!("the evaluator refuses theory atoms"),
            }
            required.extend(premises[known..].iter().flat_map(Premise::atoms).cloned());
        }
        let rivals = deriver
            .disjunction
            .as_ref()
            .map(|head| self.rivals(substituted(head, &instance.values), atom))
            .transpose()?;
        Ok(Support {
            deriver,
            instance,
            premises,
            required,
            recursive_aggregates,
            rivals,
        })
    }

    /// The instances of a condition, whose variables are all local.
    fn cases(
        &mut self,
        condition: &[Simple],
        mut fresh: FreshVariables,
    ) -> Result<Vec<Instance>, Diagnostic> {
        let body = with_whole_atoms(formulas(condition.to_vec()), &mut fresh);
        self.matcher.instances(
            &body,
            &Substitution::default(),
            WantedInstances::AllThatDiffer(&|_| true),
        )
    }

    fn aggregate(
        &mut self,
        literal: Aggregate,
    ) -> Result<(AggregateInstance, Vec<Premise<Atom>>), Diagnostic> {
        let (mut tuples, mut parts) = (Vec::new(), Vec::new());
        for mut element in literal.elements.iter().cloned() {
            element.each_variable_mut(&mut Variable::make_global);
            for case in self.cases(&element.condition, FreshVariables::for_rule(&element))? {
                let own = premises_of(&case);
                let tuple = element
                    .tuple
                    .iter()
                    .map(|term| substituted(term, &case.values));
                tuples.push((
                    tuple.collect(),
                    own.iter().flat_map(Premise::atoms).cloned().collect(),
                ));
                parts.extend(own);
            }
        }
        Ok((AggregateInstance { literal, tuples }, parts))
    }

    /// A condition that comes from the atom's own recursion only says which conclusions are needed.
    fn conditional(
        &mut self,
        atom: &Atom,
        mut conditional: Conditional,
    ) -> Result<Vec<Premise<Atom>>, Diagnostic> {
        conditional.each_variable_mut(&mut Variable::make_global);
        let mut fresh = FreshVariables::for_rule(&conditional);
        let conclusions = Formula::or(formulas(conditional.conclusions.clone()), conditional.span);
        let conclusions = with_whole_atoms(vec![conclusions], &mut fresh);
        let mut parts = Vec::new();
        // A condition that is undefined needs its conclusion too.
        let reading = std::mem::replace(&mut self.matcher.reading, Reading::Possible);
        let cases = self.cases(&conditional.condition, fresh);
        self.matcher.reading = reading;
        for case in cases? {
            let is_certain = self
                .matcher
                .first(&formulas(case.literals.clone()), &case.values)?
                .is_some();
            let mut own = premises_of(&case);
            own.retain(|part| {
                is_certain
                    && !part
                        .atoms()
                        .iter()
                        .any(|other| self.subject.are_recursive(atom, other))
            });
            parts.extend(own);
            parts.extend(
                self.matcher
                    .first(&conclusions, &case.values)?
                    .iter()
                    .flat_map(premises_of),
            );
        }
        Ok(parts)
    }

    /// What else makes the head hold, whose global variables have their values.
    fn rivals(&mut self, head: NestedHead, left_out: &Atom) -> Result<Formula<Atom>, Diagnostic> {
        let (span, no_values) = (left_out.span, Substitution::default());
        let NestedHead::Flat(Head::Conditional(head)) = head else {
            let formula = head
                .to_formula(span)
                .unwrap_or(Formula::Or(Vec::new(), span));
            return self.true_part(&formula, left_out, &no_values);
        };
        let all = |atoms: Vec<Atom>| atoms.into_iter().map(Formula::Literal).collect();
        let mut alternatives =
            vec![self.true_part(&Formula::or(all(head.atoms), span), left_out, &no_values)?];
        for mut conditional in head.conditionals {
            conditional.each_variable_mut(&mut Variable::make_global);
            let atoms: Vec<Atom> = conditional
                .conclusions
                .iter()
                .filter_map(Simple::as_positive_atom)
                .cloned()
                .collect();
            for case in self.cases(
                &conditional.condition,
                FreshVariables::for_rule(&conditional),
            )? {
                if !atoms.is_empty() {
                    alternatives.push(self.true_part(
                        &Formula::and(all(atoms.clone()), span),
                        left_out,
                        &case.values,
                    )?);
                } else if self
                    .matcher
                    .first(&formulas(conditional.conclusions.clone()), &case.values)?
                    .is_some()
                {
                    alternatives.push(Formula::And(Vec::new(), span));
                }
            }
        }
        Ok(Formula::or(alternatives, span))
    }

    /// A false atom, and `left_out`, become the empty disjunction. A range stands for all its atoms.
    fn true_part(
        &mut self,
        head: &Formula<Atom>,
        left_out: &Atom,
        values: &Substitution,
    ) -> Result<Formula<Atom>, Diagnostic> {
        head.clone().map_literals(&mut |pattern: Atom| {
            let (pattern, reading) = (substituted(&pattern, values), self.matcher.reading);
            let mut parts = Vec::new();
            for arguments in self.matcher.interpretation.solutions(
                Vec::new(),
                pattern.arguments.to_vec(),
                reading,
            )? {
                let mut atom = pattern.clone();
                atom.arguments = arguments.into();
                let holds = atom != *left_out && self.matcher.holds(atom.clone())?;
                parts.push(if holds {
                    Formula::Literal(atom)
                } else {
                    Formula::Or(Vec::new(), pattern.span)
                });
            }
            Ok(Formula::and(parts, pattern.span))
        })
    }
}

fn is_generated(simple: &Simple) -> bool {
    simple
        .variables()
        .iter()
        .any(|variable| variable.written().is_none())
}

/// `None` for a literal that is no atom.
fn premise(literal: &Simple, values: &Substitution) -> Option<Premise<Atom>> {
    let atom = evaluated(literal.as_atom()?, values);
    Some(match literal.sign() {
        Sign::Positive => Premise::Atom(atom),
        Sign::Not => Premise::Absent(atom_text(&atom)),
        Sign::NotNot => Premise::Assumed(atom_text(&atom)),
    })
}

fn premises_of(case: &Instance) -> Vec<Premise<Atom>> {
    let simple = case.literals.iter().filter_map(Literal::as_simple);
    simple
        .filter_map(|literal| premise(literal, &case.values))
        .collect()
}
