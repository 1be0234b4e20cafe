//! The `#program` parts, as `#include <incmode>` sees them.

use super::program::{Declaration, Program, Statement};
use super::rule::Rule;
use super::term::{Name, Term};
use super::{Dialect, Predicate, PredicateMap, Use};
use crate::text::{Diagnostic, Span};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Phase {
    #[default]
    Base,
    /// Grounded at each step from 1 on, which this parameter stands for.
    Step(Name),
    /// Grounded at each step from 0 on.
    Check(Name),
    /// Only a script can ground it.
    Other,
}

impl Phase {
    /// `None` unless the declaration opens a part.
    pub fn opened_by(declaration: &Declaration) -> Option<Phase> {
        let Declaration::Part(name, parameters) = declaration else {
            return None;
        };
        Some(match (name.as_str(), &parameters[..]) {
            ("base", []) => Phase::Base,
            ("step", [parameter]) => Phase::Step(parameter.clone()),
            ("check", [parameter]) => Phase::Check(parameter.clone()),
            _ => Phase::Other,
        })
    }

    pub fn parameter(&self) -> Option<&Name> {
        match self {
            Phase::Step(parameter) | Phase::Check(parameter) => Some(parameter),
            Phase::Base | Phase::Other => None,
        }
    }

    pub fn is_parameter(&self, term: &Term) -> bool {
        term.as_constant()
            .is_some_and(|name| Some(name) == self.parameter())
    }

    pub fn first_step(&self) -> i32 {
        i32::from(matches!(self, Phase::Step(_)))
    }

    pub fn is_grounded_at(&self, step: i32) -> bool {
        match self {
            Phase::Base => step == 0,
            Phase::Step(_) | Phase::Check(_) => step >= self.first_step(),
            Phase::Other => false,
        }
    }
}

/// `query/1`, which holds of the latest step alone.
pub fn query_predicate() -> Predicate {
    Predicate {
        name: "query".into(),
        arity: 1,
        negated: false,
    }
}

impl Program {
    /// Each statement with the part that it stands in, or that it opens.
    pub fn by_phase(&self) -> impl Iterator<Item = (Phase, &Statement)> {
        self.statements
            .iter()
            .scan(Phase::Base, |phase, statement| {
                if let Statement::Declaration(declaration, _) = statement
                    && let Some(opened) = Phase::opened_by(declaration)
                {
                    *phase = opened;
                }
                Some((phase.clone(), statement))
            })
    }

    pub fn rules_by_phase(&self) -> impl Iterator<Item = (Phase, &Rule)> {
        self.by_phase()
            .filter_map(|(phase, statement)| match statement {
                Statement::Rule(rule) => Some((phase, rule)),
                _ => None,
            })
    }

    /// Each with the first place that derives it there.
    pub fn derived_outside_base(&self) -> PredicateMap<Span> {
        let mut found = PredicateMap::default();
        let mut add = |predicate, span| _ = found.entry(predicate).or_insert(span);
        for (_, statement) in self.by_phase().filter(|(phase, _)| *phase != Phase::Base) {
            match statement {
                Statement::Rule(rule) => rule.each_atom(&mut |atom, role| {
                    atom.predicates()
                        .filter(|_| role == Use::Derived)
                        .for_each(|own| add(own, rule.span))
                }),
                Statement::Facts(facts) => facts
                    .predicates()
                    .for_each(|(own, span)| add(own.clone(), span)),
                _ => {}
            }
        }
        found
    }

    pub fn has_incmode(&self) -> bool {
        self.declarations()
            .any(|(it, _)| matches!(it, Declaration::Library(_)))
    }

    /// A `#const` with the name of a step, which clingo then replaces. incmode itself adds `#external query(t)`.
    pub fn constant_in_place_of_step(&self) -> Option<(&Name, Span)> {
        let phases = self
            .declarations()
            .filter_map(|(it, _)| Phase::opened_by(it));
        let mut steps = Vec::from_iter(phases.filter_map(|it| it.parameter().cloned()));
        steps.extend(self.has_incmode().then(|| "t".into()));
        self.declarations().find_map(|(it, span)| match it {
            Declaration::Const { name, .. } if steps.contains(name) => Some((name, span)),
            _ => None,
        })
    }

    /// Fails on such a constant: the plan that clingo then finds is none that the author means.
    pub fn check_names_of_steps(&self) -> Result<(), Diagnostic> {
        match self.constant_in_place_of_step() {
            Some((name, span)) => {
                let message = format!(
                    "`{name}` names the step, and clingo would put this constant in its place"
                );
                Err(Diagnostic::error("steps", message)
                    .at(span)
                    .help("rename the constant"))
            }
            None => Ok(()),
        }
    }

    pub fn has_script(&self) -> bool {
        self.declarations()
            .any(|(it, _)| matches!(it, Declaration::Script(_)))
    }

    /// Makes rules of the facts in `step` and `check`, since they may have the parameter.
    pub fn spell_out_facts_of_steps(&mut self) {
        let phases = Vec::from_iter(self.by_phase().map(|(phase, _)| phase));
        for (phase, statement) in phases.into_iter().zip(std::mem::take(&mut self.statements)) {
            match statement {
                Statement::Facts(facts) if phase.parameter().is_some() => facts.each_atom(|atom| {
                    self.statements
                        .push(Statement::Rule(Rule::fact(atom, Dialect::Clingo)))
                }),
                _ => self.statements.push(statement),
            }
        }
    }
}
