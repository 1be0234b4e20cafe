//! Who runs when, and for how long.
//!
//! All rewritings meet each instance once. Then the best of them and the source try clingo's options. Those that are left
//! meet further seeds, and after each the losers drop out. A run ends once it is far behind the fastest of its heat.

use std::time::Duration;

use super::runner::{Instance, Run, Runner};
use super::standings::{Candidate, Heat, Standings};
use super::table::outcome;
use crate::api::{Error, Rewriting};
use crate::cli::exit::Abort;

const TUNINGS: [&str; 3] = [
    "--configuration=trendy",
    "--configuration=crafty",
    "--configuration=frumpy",
];
const TUNINGS_FOR_COSTS: [&str; 2] = [
    "--opt-strategy=usc",
    "--opt-strategy=usc --configuration=trendy",
];
/// A run may take this many times as long as the fastest of its heat, and a little more.
const PATIENCE: (u32, Duration) = (3, Duration::from_millis(200));
/// After the first seed, and after each later one, a candidate that takes so many times as long as the leader drops out.
const LOSING: [f64; 2] = [2.5, 1.6];

pub type Report<'a> = &'a mut dyn FnMut(&str);

pub struct Race<'a> {
    pub standings: Standings<'a>,
    instances: &'a [Instance],
    runner: Runner<'a>,
    limit: Duration,
}

impl<'a> Race<'a> {
    pub fn new(
        rewritings: &'a [Rewriting],
        instances: &'a [Instance],
        runner: Runner<'a>,
        limit: Duration,
    ) -> Race<'a> {
        let candidates = rewritings
            .iter()
            .map(|rewriting| entrant(rewriting, ""))
            .collect();
        Race {
            standings: Standings { candidates },
            instances,
            runner,
            limit,
        }
    }

    /// It ends early at Ctrl-C.
    pub fn run(&mut self, seeds: u32, report: Report) -> Result<(), Abort> {
        // The likely winner comes first, so that it sets the pace, and Ctrl-C has something to keep.
        let mut order = Vec::from_iter(0..self.standings.candidates.len());
        order.rotate_left(1);
        self.round(&order, 0, report)?;
        if self.runner.clingo.is_none() {
            // The built-in evaluator has neither options nor seeds.
            return Ok(());
        }
        let tuned = self.add_tunings();
        self.round(&tuned, 0, report)?;
        for seed in 1..seeds {
            self.standings.drop_losers(LOSING[usize::from(seed > 1)]);
            let leaders = self.standings.leaders();
            if leaders.len() > 1 {
                self.round(&leaders, seed, report)?;
            }
        }
        Ok(())
    }

    fn add_tunings(&mut self) -> Vec<usize> {
        let for_costs = if self.standings.has_costs() {
            &TUNINGS_FOR_COSTS[..]
        } else {
            &[]
        };
        let best = self.standings.winner(self.instances.len());
        let candidates = &mut self.standings.candidates;
        let first = candidates.len();
        for &tuning in for_costs.iter().chain(&TUNINGS) {
            candidates.push(entrant(candidates[best].rewriting, tuning));
        }
        // Another way to optimise may suit the source better than any rewriting. Another heuristic seldom does.
        for &tuning in for_costs.iter().take(1).filter(|_| best != 0) {
            candidates.push(entrant(candidates[0].rewriting, tuning));
        }
        (first..candidates.len()).collect()
    }

    fn round(&mut self, candidates: &[usize], seed: u32, report: Report) -> Result<(), Abort> {
        for &number in candidates {
            for (place, instance) in self.instances.iter().enumerate() {
                let (candidate, limit) = (
                    &self.standings.candidates[number],
                    self.limit_for(number, (place, seed)),
                );
                if self.runner.stop.reason().is_some() {
                    return Ok(());
                }
                let run = self.runner.run(
                    &candidate.rewriting.text,
                    &candidate.options(),
                    instance,
                    seed,
                    limit,
                )?;
                if self.runner.stop.reason().is_some() && !run.is_finished {
                    return Ok(());
                }
                report(&format!(
                    "{}, seed {seed}, {}: {}\n",
                    instance.name,
                    candidate.name(),
                    outcome(&run)
                ));
                self.check(number, &run, place)?;
                self.standings.candidates[number]
                    .runs
                    .insert((place, seed), run);
            }
        }
        Ok(())
    }

    /// The source gets all the time once, since its result is what the others must match.
    fn limit_for(&self, candidate: usize, heat: Heat) -> Duration {
        match self.standings.fastest(heat) {
            Some(fastest) if (candidate, heat.1) != (0, 0) => {
                self.limit.min(fastest * PATIENCE.0 + PATIENCE.1)
            }
            _ => self.limit,
        }
    }

    fn check(&self, candidate: usize, run: &Run, instance: usize) -> Result<(), Error> {
        let Some((other, its_run)) = self.standings.contradicting(run, instance) else {
            return Ok(());
        };
        let [own, other] = [candidate, other].map(|it| self.standings.candidates[it].name());
        Err(Error::of_program(
            "tune",
            format!(
                "the candidates disagree on {}, so nothing is written\n{own}: {}\n{other}: {}\n\
                 If the instance has rules, or facts of a guessed predicate, the flags promise too much; see `--input`. \
                 Otherwise that is a fault of nfn2dlp or of the solver.",
                self.instances[instance].name,
                outcome(run),
                outcome(its_run)
            ),
        ))
    }
}

fn entrant<'a>(rewriting: &'a Rewriting, tuning: &'static str) -> Candidate<'a> {
    Candidate {
        rewriting,
        tuning,
        runs: Default::default(),
        is_dropped: false,
    }
}
