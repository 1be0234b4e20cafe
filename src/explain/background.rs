//! What makes an instance of a constraint apply: the facts behind it, and the atoms that it misses.

use indexmap::IndexSet;

use super::absence::{AbsenceFinder, without_open_aggregates};
use super::derivation::{derive_if_certain, step_without_premises};
use super::derivers::with_whole_atoms;
use super::instances::{Matcher, WantedInstances, evaluated, substituted};
use super::report::{Background, Premise, Step, StepKind};
use super::subject::Subject;
use super::supports::SupportFinder;
use crate::analysis::Substitution;
use crate::nested::{Formula, formulas};
use crate::plain::{Atom, FreshVariables, Literal, Sign, Simple, Terms, Variable};
use crate::text::Diagnostic;

/// Of the derivation of one atom.
const MAX_STEPS: usize = 40;
const ABSENCE_DEPTH: usize = 2;
/// Of the atoms that an aggregate counts.
const MAX_COUNTED: usize = 8;

/// `matcher` has what the grounding has decided.
pub fn background(
    body: &[Formula],
    values: &Substitution,
    subject: &Subject,
    matcher: &mut Matcher,
) -> Result<Background, Diagnostic> {
    let body = with_whole_atoms(body.to_vec(), &mut FreshVariables::for_rule(body));
    let simple: Vec<Formula> = body
        .iter()
        .map(|part| without_open_aggregates(part, matcher))
        .collect();
    let Some(instance) = matcher.first(&simple, values)? else {
        return Ok(Background::default());
    };
    let mut tracer = Tracer {
        subject,
        matcher,
        facts: IndexSet::new(),
        background: Background::default(),
    };
    for literal in instance.literals.iter().filter_map(Literal::as_simple) {
        match (
            literal
                .as_atom()
                .map(|atom| evaluated(atom, &instance.values)),
            literal.sign(),
        ) {
            (Some(atom), Sign::Positive) => tracer.present(&atom)?,
            (Some(atom), Sign::Not) => tracer.absent(&atom)?,
            (Some(_), Sign::NotNot) | (None, _) => {}
        }
    }
    for literal in body.iter().filter_map(Formula::as_literal) {
        let mut literal = substituted(literal, &instance.values);
        literal.each_variable_mut(&mut Variable::make_global);
        for element in literal.elements_mut() {
            tracer.element(element.literals, element.condition)?;
        }
    }
    Ok(Background {
        facts: tracer.facts.into_iter().collect(),
        ..tracer.background
    })
}

struct Tracer<'s, 'm> {
    subject: &'s Subject<'s>,
    matcher: &'m mut Matcher,
    facts: IndexSet<String>,
    background: Background,
}

impl Tracer<'_, '_> {
    fn present(&mut self, atom: &Atom) -> Result<(), Diagnostic> {
        if let Some(step) = self.add_facts_behind(atom)? {
            self.background
                .steps
                .extend(Some(step).filter(|step| step.kind != StepKind::Fact));
            return Ok(());
        }
        // It depends on choices. If just one rule instance can derive it, that says which.
        let mut finder = SupportFinder {
            subject: self.subject,
            matcher: self.matcher,
        };
        let mut supports = Vec::new();
        for deriver in self.subject.derivers(&atom.predicate()) {
            supports.extend(finder.supports(atom, deriver)?);
        }
        if let [support] = &supports[..]
            && support.deriver.kind == StepKind::Rule
        {
            self.background
                .steps
                .push(step_without_premises(atom, support, self.subject));
            for premise in support
                .premises
                .iter()
                .flat_map(Premise::atoms)
                .take(MAX_COUNTED)
            {
                self.add_facts_behind(premise)?;
            }
        }
        Ok(())
    }

    /// One instance of each rule that forces such atoms is shown, and the facts only if they are few.
    fn counted(&mut self, atom: &Atom, lists_facts: bool) -> Result<(), Diagnostic> {
        let fact_count = self.facts.len();
        let step = self
            .add_facts_behind(atom)?
            .filter(|step| step.kind != StepKind::Fact);
        if !lists_facts {
            self.facts.truncate(fact_count);
        }
        let steps = &mut self.background.steps;
        if let Some(step) =
            step.filter(|step| steps.iter().all(|known| known.statement != step.statement))
        {
            steps.push(step);
        }
        Ok(())
    }

    /// The last step of the atom's derivation. `None` if the facts do not settle it.
    fn add_facts_behind(&mut self, atom: &Atom) -> Result<Option<Step>, Diagnostic> {
        let derivation = derive_if_certain(atom, self.subject, self.matcher, MAX_STEPS)?;
        let mut steps = derivation
            .map(|derivation| derivation.steps)
            .unwrap_or_default();
        let facts = steps.iter().filter(|step| step.kind == StepKind::Fact);
        self.facts.extend(facts.map(|step| step.atom.clone()));
        Ok(steps.pop().map(|step| Step {
            premises: Vec::new(),
            ..step
        }))
    }

    fn absent(&mut self, atom: &Atom) -> Result<(), Diagnostic> {
        if !self.matcher.holds(atom.clone())? {
            let absence = AbsenceFinder::new(self.subject, self.matcher, None)
                .absence(atom, ABSENCE_DEPTH)?;
            self.background.absences.push(absence);
        }
        Ok(())
    }

    /// An element of an aggregate or a conditional literal: what limits it, or why it has no instance at all.
    fn element(&mut self, conclusions: &[Simple], condition: &[Simple]) -> Result<(), Diagnostic> {
        let mut fresh = FreshVariables::for_rule(&[conclusions, condition].concat()[..]);
        let body = with_whole_atoms(formulas(condition.to_vec()), &mut fresh);
        let cases = self.matcher.instances(
            &body,
            &Substitution::default(),
            WantedInstances::AllThatDiffer(&|_| true),
        )?;
        if cases.is_empty() {
            for atom in condition.iter().rev().filter_map(Simple::as_positive_atom) {
                let known = self.background.absences.len();
                self.absent(&evaluated(atom, &Substitution::default()))?;
                if self.background.absences.len() > known {
                    break;
                }
            }
        }
        for case in cases.iter().take(MAX_COUNTED) {
            for atom in case.literals.iter().filter_map(Literal::as_positive_atom) {
                self.counted(&evaluated(atom, &case.values), cases.len() <= MAX_COUNTED)?;
            }
        }
        if let Some(case) = cases.first() {
            let negated = conclusions
                .iter()
                .filter(|literal| literal.sign() == Sign::Not);
            for atom in negated.filter_map(Simple::as_atom) {
                self.absent(&evaluated(atom, &case.values))?;
            }
        }
        Ok(())
    }
}
