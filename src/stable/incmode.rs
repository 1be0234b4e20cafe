//! `#include <incmode>`: grounds and solves one step after the other, until `imin`, `imax` and `istop` say that it is enough.

use super::growing::GrowingSolver;
use super::search::Search;
use crate::ground::{Listing, Simplify, StepGrounder};
use crate::plain::{Program, Term};
use crate::store::{Limits, Progress, StepResult};
use crate::text::{Diagnostic, Fault};
use crate::wfs::well_founded_truth;

/// As in clingo, a constant of the wrong kind counts as not given.
#[derive(Clone, Copy)]
pub struct StopRule {
    /// The fewest steps, and the most. Step 0 counts.
    least: i32,
    most: i32,
    /// Whether a step with an answer set is the last, or one without. `None` if neither is.
    stops_at: Option<bool>,
}

impl StopRule {
    pub fn new<'a>(constant: impl Fn(&str) -> Option<&'a Term>) -> StopRule {
        let number = |name: &str| constant(name).and_then(Term::own_value);
        let stops_at = match constant("istop") {
            Some(Term::String(word) | Term::Constant(word)) if word == "UNSAT" => Some(false),
            Some(Term::String(word) | Term::Constant(word)) if word != "SAT" => None,
            _ => Some(true),
        };
        StopRule {
            least: number("imin").unwrap_or(0),
            most: number("imax").unwrap_or(i32::MAX),
            stops_at,
        }
    }

    fn ends_with(self, result: StepResult) -> bool {
        let count = result.step + 1;
        count >= self.most || count >= self.least && self.stops_at == Some(result.has_answer_set)
    }
}

/// A search through the answer sets of the last step, and the atoms that are shown there.
pub fn prepare_steps(
    program: &Program,
    rule: StopRule,
    limits: &Limits,
) -> Result<(Search, Listing), Diagnostic> {
    if rule.most <= 0 {
        return Err(Diagnostic::limit(format!(
            "`imax` is {}, so not even step 0 is solved",
            rule.most
        )));
    }
    let mut latest = None;
    go_through_steps(program, rule, limits, &mut latest).map_err(|error| match latest {
        Some(result) if error.fault() == Some(Fault::NoVerdict) => {
            error.help(StepResult::words(result))
        }
        _ => error,
    })
}

fn go_through_steps(
    program: &Program,
    rule: StopRule,
    limits: &Limits,
    latest: &mut Option<StepResult>,
) -> Result<(Search, Listing), Diagnostic> {
    let mut model = |part: &_| well_founded_truth(part, &limits.cancellation);
    let simplify = &mut Simplify::ByModel(&mut model);
    let (mut grounder, mut solver) = (
        StepGrounder::new(program, limits)?,
        GrowingSolver::new(limits),
    );
    for step in 0.. {
        solver.add(&grounder.ground(step, simplify)?)?;
        let has_answer_set = solver.solve(&grounder.assumptions())?;
        let has_had_one = has_answer_set || latest.is_some_and(|before| before.has_had_one);
        let result = *latest.insert(StepResult {
            step,
            has_answer_set,
            has_had_one,
        });
        limits.report(Progress::Stepped(result));
        if rule.ends_with(result) {
            break;
        }
        if let Some(query) = grounder.release(step) {
            solver.require(!query);
        }
        // Steps only add clauses, so then none to come has an answer set. clingo would go on for ever.
        if !solver.propagate()? {
            break;
        }
        grounder.learn(|atom| solver.fixed(atom));
    }
    for literal in grounder.assumptions() {
        solver.require(literal);
    }
    let (last, listing) = grounder.finish(simplify)?;
    solver.add(&last)?;
    Ok((solver.into_search(&last.rules.costs), listing))
}
