//! Compares a source with its translation, or with any other program.
//!
//! The source is read by the definition: its nested rules are instantiated as they stand, and an answer
//! set is a minimal model of its reduct. Neither a strategy nor magic sets run on that side.

mod aggregates;
mod answer_sets;
mod bindings;
mod builder;
mod circuit;
mod directives;
mod instances;
mod instantiate;
mod invent;
mod outcome;
mod report;
mod results;
mod rules;
mod solutions;
mod trials;
mod well_founded;

pub use report::{Report, SideNames};
pub use trials::Trials;

use crate::ground::check_coverage;
use crate::rewrite::{Recipient, Route};
use crate::store::Limits;
use crate::syntax::{Atom, Program};
use crate::text::{Diagnostic, Failure, Fault};
use invent::Inventor;
use outcome::{Results, Sides};
use report::{Mismatch, Tried};

/// `level_raise` is what `other` adds to each level of costs.
pub fn verify(
    source: &Program,
    other: Program,
    level_raise: i32,
    trials: &Trials,
    limits: &Limits,
) -> Result<Report, Failure> {
    check_coverage(source)?;
    check_coverage(&other)?;
    let mut sides = Sides::new(source, other, limits);
    sides.level_raise = level_raise;
    if !trials.compares_hidden {
        sides.compared_predicates = Route::to(Recipient::Definition)
            .normal_form(source.clone())?
            .shown_predicates();
    }
    let given = sides.compare(&[])?;
    sides.effort_as_given = given.effort;
    if given.differs() {
        return Ok(difference(given, &[]));
    }
    let mut inventor = Inventor::new(source, trials);
    let mut tried = Tried {
        seed: trials.seed,
        ..Tried::default()
    };
    for _ in 0..trials.count {
        let facts = inventor.facts();
        if facts.is_empty() {
            continue;
        }
        let Some((facts, outcome)) = compare_within_limits(facts, &sides, limits)? else {
            tried.given_up += 1;
            continue;
        };
        if outcome.differs() {
            let (facts, outcome) = shrink(facts, outcome, &sides);
            return Ok(difference(outcome, &facts));
        }
        tried.fact_sets += 1;
        tried.most_facts = tried.most_facts.max(facts.len());
    }
    Ok(Report::Agreement {
        compared: given.compared,
        tried,
    })
}

fn difference(outcome: Results, facts: &[Atom]) -> Report {
    Report::Difference(Mismatch {
        facts: facts.iter().map(Atom::to_string).collect(),
        source: outcome.source,
        other: outcome.other,
    })
}

/// Only a fact set that can be checked to the end counts, so one that is too much is halved. `None` if none is left.
fn compare_within_limits(
    mut facts: Vec<Atom>,
    sides: &Sides,
    limits: &Limits,
) -> Result<Option<(Vec<Atom>, Results)>, Failure> {
    while !facts.is_empty() {
        match sides.compare(&facts) {
            Ok(outcome) => return Ok(Some((facts, outcome))),
            Err(failure) if failure.fault() == Fault::NoVerdict => {
                limits.cancellation.check()?;
                facts.truncate(facts.len() / 2);
            }
            Err(failure) => return Err(naming_facts(failure, &facts)),
        }
    }
    Ok(None)
}

fn naming_facts(failure: Failure, facts: &[Atom]) -> Failure {
    let help = format!(
        "this happened with the invented facts {}; `--trials 0` invents none",
        Vec::from_iter(facts.iter().map(|fact| format!("{fact}."))).join(" ")
    );
    let explain = |error: Diagnostic| error.help(&help);
    Failure(failure.0.into_iter().map(explain).collect())
}

/// Drops facts for as long as a difference remains.
fn shrink(mut facts: Vec<Atom>, mut outcome: Results, sides: &Sides) -> (Vec<Atom>, Results) {
    while let Some(smaller) = difference_with_one_fact_less(&facts, sides) {
        (facts, outcome) = smaller;
    }
    (facts, outcome)
}

fn difference_with_one_fact_less(facts: &[Atom], sides: &Sides) -> Option<(Vec<Atom>, Results)> {
    for index in 0..facts.len() {
        let mut fewer = facts.to_vec();
        fewer.remove(index);
        if let Ok(outcome) = sides.compare(&fewer)
            && outcome.differs()
        {
            return Some((fewer, outcome));
        }
    }
    None
}
