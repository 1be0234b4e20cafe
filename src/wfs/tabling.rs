//! The model of a program, or the answers to its query, from the SLG engine.

use super::model::{Model, statistics, violation};
use super::slg::{Engine, beyond_tabling};
use crate::ground::{Listing, View, all_rules};
use crate::plain::{Atom, Predicate, Program, Rule, Term};
use crate::store::{Limits, Lit, Truth};
use crate::text::{Diagnostic, Failure, Span};

/// `program` is made for a top-down evaluation, so its rules need not be safe.
pub fn by_tabling(program: &Program, limits: &Limits) -> Result<Model, Failure> {
    let mut rules = all_rules(program);
    if let Some(external) = rules
        .iter()
        .find(|rule| rule.head.is_decided_by_grounding())
    {
        return Err(beyond_tabling("`#external`", external.origin).into());
    }
    let mut constraints = Constraints {
        violated: Predicate {
            name: program.names.fixed("aux_violated"),
            arity: 1,
            negated: false,
        },
        origins: Vec::new(),
    };
    if program.query.is_none() {
        constraints.give_heads(&mut rules);
    }
    let mut engine = Engine::new(program, &rules, limits)?;
    Ok(Model {
        listing: listing(&mut engine, &View::of(program))?,
        truth: vec![Truth::True, Truth::Undefined],
        remainder: None,
        notes: constraints.violations(&mut engine)?,
        statistics: statistics_of(engine),
    })
}

/// Atom 1 stands for every undefined answer.
fn listing(engine: &mut Engine, view: &View) -> Result<Listing, Diagnostic> {
    let mut answers = Vec::new();
    for predicate in view.predicates() {
        for (arguments, truth) in engine.solve(predicate, None)? {
            let atom = if truth == Truth::True {
                Lit::TRUE
            } else {
                Lit::positive(1)
            };
            answers.push((predicate, arguments, atom));
        }
    }
    let atoms = answers
        .iter()
        .map(|(predicate, arguments, atom)| (*predicate, &arguments[..], *atom));
    Listing::of_atoms(atoms, view, engine.values())
}

/// The engine only answers calls, so constraint number `n` becomes a rule for `violated(n)`.
struct Constraints {
    violated: Predicate,
    origins: Vec<Span>,
}

impl Constraints {
    fn give_heads(&mut self, rules: &mut [Rule]) {
        for rule in rules.iter_mut().filter(|rule| rule.head.is_false()) {
            let number = Term::Integer(self.origins.len() as i32);
            rule.head = Atom::new(self.violated.name.clone(), [number], rule.origin).into();
            self.origins.push(rule.origin);
        }
    }

    fn violations(&self, engine: &mut Engine) -> Result<Vec<Diagnostic>, Diagnostic> {
        let mut origins = Vec::new();
        if !self.origins.is_empty() {
            for (arguments, truth) in engine.solve(&self.violated, None)? {
                if let (Truth::True, Ok(number)) = (truth, engine.values().as_integer(arguments[0]))
                {
                    origins.push(self.origins[number as usize]);
                }
            }
        }
        origins.sort();
        origins.dedup();
        Ok(origins.into_iter().map(violation).collect())
    }
}

fn statistics_of(engine: Engine) -> Vec<(String, String)> {
    let counts = engine.statistics();
    let order = match counts.flummoxed {
        None => "yes, no delay was needed".to_owned(),
        Some((subgoal, _)) => format!("no, flummoxed at `not {subgoal}`"),
    };
    let numbers = [
        ("subgoals", counts.subgoals),
        ("answers", counts.answers),
        ("suspensions", counts.suspensions),
        ("early completions", counts.early_completions),
        ("delays", counts.delays),
    ];
    let mut statistics = statistics("slg", numbers);
    statistics.push(("fixed order".to_owned(), order));
    statistics
}
