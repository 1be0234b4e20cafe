//! The runs so far, and how they rank the candidates.

use std::time::Duration;

use indexmap::IndexMap;

use super::runner::{Costs, Run};
use crate::api::Rewriting;

/// It is added to each time, so that the noise in very short ones decides nothing.
const NOISE: f64 = 0.05;
/// An earlier candidate, and above all the source, wins unless it takes this many times as long.
const TIE: f64 = 1.1;
/// A run that was cut off counts as this many times its limit.
const UNFINISHED: f64 = 2.0;

/// An instance, by its place, and a seed.
pub type Heat = (usize, u32);

pub struct Candidate<'a> {
    pub rewriting: &'a Rewriting,
    pub tuning: &'static str,
    pub runs: IndexMap<Heat, Run>,
    pub is_dropped: bool,
}

impl Candidate<'_> {
    pub fn name(&self) -> String {
        match self.tuning {
            "" => self.rewriting.name.clone(),
            tuning => format!("{}, with {tuning}", self.rewriting.name),
        }
    }

    /// For clingo.
    pub fn options(&self) -> String {
        format!("{} {}", self.rewriting.needs, self.tuning)
            .trim()
            .to_owned()
    }
}

/// The source comes first.
pub struct Standings<'a> {
    pub candidates: Vec<Candidate<'a>>,
}

impl Standings<'_> {
    fn runs_in(&self, heat: Heat) -> impl Iterator<Item = &Run> {
        self.candidates
            .iter()
            .filter_map(move |candidate| candidate.runs.get(&heat))
    }

    pub fn runs(&self) -> impl Iterator<Item = &Run> {
        self.candidates
            .iter()
            .flat_map(|candidate| candidate.runs.values())
    }

    pub fn has_any_result(&self) -> bool {
        self.runs()
            .any(|run| run.is_finished || run.best().is_some())
    }

    pub fn has_costs(&self) -> bool {
        self.runs()
            .filter_map(Run::best)
            .any(|costs| !costs.is_empty())
    }

    pub fn fastest(&self, heat: Heat) -> Option<Duration> {
        self.runs_in(heat)
            .filter(|run| run.is_finished)
            .map(|run| run.time)
            .min()
    }

    /// Seconds, more or less. Of two runs that were cut off, the one with the lower cost is the better.
    fn penalty(&self, run: &Run, heat: Heat) -> f64 {
        if run.is_finished {
            return run.time.as_secs_f64() + NOISE;
        }
        let is_ahead = |other: &&Run| {
            other
                .best()
                .is_some_and(|its| run.best().is_none_or(|own| its < own))
        };
        let ahead = self
            .runs_in(heat)
            .filter(|other| !other.is_finished)
            .filter(is_ahead)
            .count();
        UNFINISHED * run.time.as_secs_f64() * (1.0 + ahead as f64 / 2.0) + NOISE
    }

    /// How many times as long as the best of a heat it takes, by the geometric mean. `None` before its first run.
    pub fn score(&self, candidate: usize) -> Option<f64> {
        let runs = &self.candidates[candidate].runs;
        let mut logarithms = 0.0;
        for (&heat, run) in runs {
            let best = self
                .runs_in(heat)
                .map(|other| self.penalty(other, heat))
                .fold(f64::MAX, f64::min);
            logarithms += (self.penalty(run, heat) / best).ln();
        }
        (!runs.is_empty()).then(|| (logarithms / runs.len() as f64).exp())
    }

    /// Those that are still in the race, the best first.
    pub fn leaders(&self) -> Vec<usize> {
        let mut leaders = Vec::from_iter(
            (0..self.candidates.len()).filter(|&it| !self.candidates[it].is_dropped),
        );
        let score = |candidate| self.score(candidate).unwrap_or(f64::MAX);
        leaders.sort_by(|&first, &second| score(first).total_cmp(&score(second)));
        leaders
    }

    /// Drops those that take more than `factor` times as long as the leader.
    pub fn drop_losers(&mut self, factor: f64) {
        let best = self
            .leaders()
            .first()
            .and_then(|&leader| self.score(leader))
            .unwrap_or(1.0);
        for candidate in self.leaders() {
            self.candidates[candidate].is_dropped =
                self.score(candidate).is_some_and(|own| own > factor * best);
        }
    }

    /// After an interruption, only those count that have met as many of the instances as any.
    pub fn winner(&self, instance_count: usize) -> usize {
        let met = |candidate: usize| self.candidates[candidate].runs.len().min(instance_count);
        let mut leaders = self.leaders();
        let most = leaders.iter().map(|&it| met(it)).max();
        leaders.retain(|&it| Some(met(it)) == most);
        let best = leaders.first().and_then(|&leader| self.score(leader));
        let is_tied = |&candidate: &usize| {
            self.score(candidate)
                .zip(best)
                .is_some_and(|(own, best)| own <= TIE * best)
        };
        leaders.into_iter().filter(is_tied).min().unwrap_or(0)
    }

    /// An earlier run on the instance that cannot be right if this one is, and its candidate.
    pub fn contradicting(&self, run: &Run, instance: usize) -> Option<(usize, &Run)> {
        self.candidates
            .iter()
            .enumerate()
            .find_map(|(number, candidate)| {
                let mut own = candidate
                    .runs
                    .iter()
                    .filter(|((its, _), _)| *its == instance);
                let (_, other) =
                    own.find(|(_, other)| refutes(run, other) || refutes(other, run))?;
                Some((number, other))
            })
    }
}

/// Whether `run` has an answer set that the `other` says does not exist.
fn refutes(run: &Run, other: &Run) -> bool {
    match (run.best(), other.best()) {
        (Some(_), None) => other.is_finished,
        (Some(own), Some(its)) if own.len() == its.len() => other.is_finished && own < its,
        // A grounder drops a level at which nothing can cost anything, and may see that in only one of them.
        (Some(own), Some(its)) => run.is_finished && other.is_finished && paid(own) != paid(its),
        (None, _) => false,
    }
}

fn paid(costs: &Costs) -> Costs {
    costs.iter().copied().filter(|&cost| cost != 0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(seconds: f64, is_finished: bool, best: Option<i64>) -> Run {
        let time = Duration::from_secs_f64(seconds);
        Run {
            time,
            is_finished,
            found: Vec::from_iter(best.map(|cost| (time, vec![cost]))),
        }
    }

    fn winner_of(runs: &[Run]) -> usize {
        let rewriting = Rewriting {
            name: String::new(),
            text: String::new(),
            needs: "",
            notes: Vec::new(),
        };
        let candidate = |run: &Run| Candidate {
            rewriting: &rewriting,
            tuning: "",
            runs: [((0, 0), run.clone())].into(),
            is_dropped: false,
        };
        Standings {
            candidates: runs.iter().map(candidate).collect(),
        }
        .winner(1)
    }

    #[test]
    fn the_source_wins_a_tie() {
        assert_eq!(winner_of(&[run(1.05, true, None), run(1.0, true, None)]), 0);
        assert_eq!(winner_of(&[run(1.3, true, None), run(1.0, true, None)]), 1);
        assert_eq!(
            winner_of(&[run(5.0, false, None), run(5.0, false, None)]),
            0
        );
    }

    #[test]
    fn where_none_finishes_the_least_cost_wins() {
        assert_eq!(
            winner_of(&[
                run(5.0, false, None),
                run(5.0, false, Some(9)),
                run(5.0, false, Some(7))
            ]),
            2
        );
    }

    #[test]
    fn only_a_finished_run_can_be_refuted() {
        assert!(refutes(&run(1.0, false, Some(3)), &run(1.0, true, Some(4))));
        assert!(refutes(&run(1.0, false, Some(3)), &run(1.0, true, None)));
        assert!(!refutes(
            &run(1.0, true, Some(3)),
            &run(1.0, false, Some(4))
        ));
        assert!(!refutes(&run(1.0, true, Some(3)), &run(1.0, false, None)));
    }
}
