//! What each statement costs the grounder.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::error::Error;
use super::place::Place;
use super::source_map::SourceMap;
use crate::ground::GroundCost;
use crate::store::{CostTable, StatementCost};
use crate::text::{Span, excerpt};

/// What each statement costs to ground. It displays as the table of `nfn2dlp ground --profile`.
///
/// ```
/// use nfn2dlp::{Limits, Options, Program};
///
/// let program = Program::read("{ p(1..10) }.\n:- p(X), p(Y), X < Y.")?;
/// let profile = program.grounder(&Options::default())?.profile(&Limits::default());
/// let costliest = profile.rows().next().unwrap();
/// assert_eq!((costliest.place.unwrap().line(), costliest.rules), (2, 45));
/// # Ok::<(), nfn2dlp::Error>(())
/// ```
pub struct Profile {
    /// The costliest first.
    statements: Vec<(Span, StatementCost)>,
    error: Option<Error>,
    map: Arc<SourceMap>,
}

/// One statement of a [`Profile`], which has an example. It takes in all rules that were made of the statement.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ProfileRow<'a> {
    /// `None` for work that belongs to no statement.
    pub place: Option<Place<'a>>,
    /// Ground rules and facts.
    pub rules: usize,
    /// The steps of its joins.
    pub steps: usize,
    /// Unlike the counts, this differs from run to run.
    pub time: Duration,
}

impl Profile {
    pub(super) fn new(costs: &CostTable, error: Option<Error>, map: &Arc<SourceMap>) -> Profile {
        let mut statements = costs.statements();
        statements.sort_by(|(first, first_cost), (second, second_cost)| {
            let by_weight = weight(second_cost).total_cmp(&weight(first_cost));
            by_weight.then(first.cmp(second))
        });
        Profile {
            statements,
            error,
            map: Arc::clone(map),
        }
    }

    /// The costliest first, by rules and steps.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = ProfileRow<'_>> {
        self.statements.iter().map(|&(statement, cost)| ProfileRow {
            place: Place::of(statement, &self.map),
            rules: cost.rules,
            steps: cost.steps,
            time: cost.time,
        })
    }

    /// What stopped the grounding, if it did not end. The rows then count up to that point.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(
            f,
            "{:>10} {:>12} {:>9}  Statement",
            "Rules", "Join steps", "Seconds"
        )?;
        let mut write_row = |StatementCost { rules, steps, time }, what: &str| {
            writeln!(
                f,
                "{rules:>10} {steps:>12} {:>9.3}  {what}",
                time.as_secs_f64()
            )
        };
        let mut total = StatementCost::default();
        for &(statement, cost) in &self.statements {
            write_row(cost, &excerpt(statement, &self.map.sources))?;
            total += cost;
        }
        match self.error {
            None => write_row(total, "in all"),
            Some(_) => write_row(total, "in all, until the grounding was stopped"),
        }
    }
}

impl fmt::Debug for Profile {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Profile")
            .field("rows", &Vec::from_iter(self.rows()))
            .field("error", &self.error)
            .finish()
    }
}

fn weight(cost: &StatementCost) -> f64 {
    let (rules, steps) = (cost.rules as f64, cost.steps as f64);
    GroundCost {
        rules,
        literals: rules,
        steps,
    }
    .total()
}
