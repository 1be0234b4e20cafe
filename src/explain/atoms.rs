//! Finds out what is the case, and picks the explanation for it.

use std::collections::BTreeSet;

use super::absence::AbsenceFinder;
use super::cores::find_core;
use super::derivation::derive;
use super::instances::{Matcher, evaluated};
use super::rejectors::added_rule;
use super::report::{Account, ModelChange};
use super::subject::{GroundSubject, Subject, literal_of};
use super::undefined::cycle_from;
use crate::evaluate::check_normal;
use crate::ground::{Database, Reading};
use crate::nested::NestedRule;
use crate::plain::{Atom, Head, Simple, Term, Terms};
use crate::rewrite::{Recipient, Route};
use crate::sat::Outcome;
use crate::stable::{self, Search};
use crate::store::{Limits, Lit, Truth};
use crate::syntax::{self, Statement};
use crate::text::{Diagnostic, Failure};
use crate::wfs::{check_ground_normal, well_founded_truth};

/// So often the atom that a rule lacks is explained in turn.
const ABSENCE_DEPTH: usize = 3;

#[derive(Clone, Copy)]
pub enum Question<'a> {
    AnyAnswerSet,
    InAnswerSets(&'a syntax::Query),
    InWellFoundedModel(&'a syntax::Query),
}

pub fn explain(
    source: &syntax::Program,
    question: Question,
    limits: &Limits,
) -> Result<Account, Failure> {
    let subject = Subject::new(source, limits)?;
    match question {
        Question::AnyAnswerSet => Ok(match find_core(&subject, &[])? {
            Some(core) => Account::NoAnswerSet {
                core,
                cycle: Vec::new(),
            },
            None => Account::HasAnswerSet,
        }),
        Question::InAnswerSets(asked) => {
            in_answer_sets(&ground_atom(asked, source)?, source, &subject)
        }
        Question::InWellFoundedModel(asked) => {
            check_normal(source)?;
            in_well_founded_model(&ground_atom(asked, source)?, &subject)
        }
    }
}

/// The atom that was asked about, with the program's constants and its arithmetic worked out.
fn ground_atom(asked: &syntax::Query, source: &syntax::Program) -> Result<Atom, Failure> {
    let mut alone = source.cut_down_to(|_| false);
    alone.max_int = None;
    alone.return_to_base();
    alone
        .statements
        .push(Statement::Rule(asked.as_constraint()));
    let normal = Route::to(Recipient::Grounder).normal_form(alone).ok();
    let rules: Vec<&NestedRule> = normal.iter().flat_map(|program| program.rules()).collect();
    if let [rule] = rules[..]
        && let [only] = &rule.body[..]
        && let Some(atom) = only
            .as_positive_atom()
            .map(|atom| evaluated(atom, &Default::default()))
        && atom.is_ground()
        && !atom.has_subterm(|term| matches!(term, Term::Binary(..)))
    {
        return Ok(atom);
    }
    let error = Diagnostic::call("usage", "this is not one atom without variables").at(asked.span);
    Err(error
        .help("`nfnsolve --brave --query` lists the instances of an atom that can hold")
        .into())
}

fn matcher_for(
    search: &Search,
    database: &Database,
    subject: &Subject,
) -> Result<Matcher, Diagnostic> {
    let truth = |atom: Lit| {
        if search.holds(database.decided(atom)) {
            Truth::True
        } else {
            Truth::False
        }
    };
    Ok(Matcher {
        interpretation: subject.interpretation(database, truth)?,
        reading: Reading::Certain,
    })
}

fn sorted_atoms(matcher: &Matcher) -> BTreeSet<String> {
    matcher.interpretation.true_atoms().into_iter().collect()
}

fn in_answer_sets(
    atom: &Atom,
    source: &syntax::Program,
    subject: &Subject,
) -> Result<Account, Failure> {
    let GroundSubject { database, rules } = subject.ground()?;
    let literal = literal_of(atom, &database)?;
    let mut search = stable::search(rules, subject.limits)?;
    if !search.advance().map_err(Diagnostic::from)? {
        return without_answer_set(atom, source, subject);
    }
    let mut first = matcher_for(&search, &database, subject)?;
    if search.holds(literal) {
        let derivation = derive(atom, subject, &mut first, usize::MAX)?;
        return Ok(Account::True {
            derivation,
            model: Vec::from_iter(sorted_atoms(&first)),
        });
    }
    let demand = added_rule(
        Head::FALSE,
        vec![Simple::from(atom.clone()).negate().into()],
        atom.span,
    );
    let costs = |search: &Search| Vec::from_iter(search.costs().into_iter().map(|(_, cost)| cost));
    let least_costs = costs(&search);
    search.stay_close();
    if search
        .solve_assuming(&[literal], u64::MAX)
        .map_err(Diagnostic::from)?
        == Outcome::Model
    {
        return elsewhere(
            atom,
            &first,
            matcher_for(&search, &database, subject)?,
            None,
            subject,
        );
    }
    if literal != Lit::FALSE && !least_costs.is_empty() {
        let GroundSubject { database, rules } = subject.ground_with(vec![demand.clone()])?;
        let mut search = stable::search(rules, subject.limits)?;
        if search.advance().map_err(Diagnostic::from)? {
            let other = matcher_for(&search, &database, subject)?;
            return elsewhere(
                atom,
                &first,
                other,
                Some([least_costs, costs(&search)]),
                subject,
            );
        }
    }
    if literal != Lit::FALSE
        && let Some(core) = find_core(subject, &[demand])?.filter(|core| !core.entries.is_empty())
    {
        return Ok(Account::Forbidden(core));
    }
    let mut possible = Matcher {
        interpretation: subject.decided(&database)?,
        reading: Reading::Possible,
    };
    Ok(Account::Underivable(
        AbsenceFinder::new(subject, &mut possible, Some(&mut first))
            .absence(atom, ABSENCE_DEPTH)?,
    ))
}

fn elsewhere(
    atom: &Atom,
    first: &Matcher,
    mut other: Matcher,
    costs: Option<[Vec<i64>; 2]>,
    subject: &Subject,
) -> Result<Account, Failure> {
    let (before, after) = (sorted_atoms(first), sorted_atoms(&other));
    let difference = ModelChange {
        gained: after.difference(&before).cloned().collect(),
        lost: before.difference(&after).cloned().collect(),
        costs,
    };
    let derivation = derive(atom, subject, &mut other, usize::MAX)?;
    Ok(Account::TrueElsewhere {
        difference,
        derivation,
        model: Vec::from_iter(after),
    })
}

fn without_answer_set(
    atom: &Atom,
    source: &syntax::Program,
    subject: &Subject,
) -> Result<Account, Failure> {
    let core = find_core(subject, &[])?.expect("the same program has just had no answer set");
    let cycle = match (core.is_minimal && check_normal(source).is_ok())
        .then(|| in_well_founded_model(atom, subject))
    {
        Some(Ok(Account::Undefined(cycle))) => cycle,
        _ => Vec::new(),
    };
    Ok(Account::NoAnswerSet { core, cycle })
}

fn in_well_founded_model(atom: &Atom, subject: &Subject) -> Result<Account, Failure> {
    let grounding = subject.ground()?;
    check_ground_normal(&grounding.rules)?;
    let database = &grounding.database;
    let truth = well_founded_truth(&grounding.rules, &subject.limits.cancellation)
        .map_err(Diagnostic::from)?;
    let value = |atom: Lit| database.decided(atom).truth(&truth);
    let mut matcher = Matcher {
        interpretation: subject.interpretation(database, value)?,
        reading: Reading::Possible,
    };
    let literal = literal_of(atom, database)?;
    Ok(match value(literal) {
        Truth::Undefined => Account::Undefined(cycle_from(
            literal,
            &grounding,
            &truth,
            subject,
            &mut matcher,
        )?),
        Truth::False => Account::Underivable(
            AbsenceFinder::new(subject, &mut matcher, None).absence(atom, ABSENCE_DEPTH)?,
        ),
        Truth::True => {
            matcher.reading = Reading::Certain;
            let derivation = derive(atom, subject, &mut matcher, usize::MAX)?;
            Account::True {
                derivation,
                model: Vec::from_iter(sorted_atoms(&matcher)),
            }
        }
    })
}
