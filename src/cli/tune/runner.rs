//! One timed run of a candidate on an instance.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::api::{Dialect, ErrorKind, Input, Limits, Options, Program, Progress, Source, Target};
use crate::cli::exit::Abort;
use crate::cli::solver::{Answers, ExternalSolver, Job, SolverKind, SolverQuestion, Steps};
use crate::cli::stop::{StopReason, StopWatcher};

/// By itself a seed changes nothing in clingo's search. One random decision in a thousand lets it.
const RANDOM_DECISIONS: &str = "--rand-freq=0.001";

pub struct Instance {
    pub name: String,
    pub facts: Input,
}

/// The highest level comes first.
pub type Costs = Vec<i64>;

#[derive(Clone, Default)]
pub struct Run {
    pub time: Duration,
    /// It found an answer set, proved the optimum, or proved that there is none.
    pub is_finished: bool,
    /// Each better answer set, with the time at which it was found.
    pub found: Vec<(Duration, Costs)>,
}

impl Run {
    pub fn best(&self) -> Option<&Costs> {
        self.found.last().map(|(_, costs)| costs)
    }
}

pub struct Runner<'a> {
    /// Without it the built-in evaluator runs.
    pub clingo: Option<&'a Path>,
    pub limits: Limits,
    pub stop: StopWatcher,
}

impl Runner<'_> {
    /// Seed 0 is clingo's own search, as the user will get it.
    pub fn run(
        &self,
        text: &str,
        options: &str,
        instance: &Instance,
        seed: u32,
        limit: Duration,
    ) -> Result<Run, Abort> {
        let program = Program::read(instance.facts.clone().with_source(Source::new(
            "<candidate>",
            text,
            Dialect::Clingo,
        )))?;
        match self.clingo {
            Some(path) if seed == 0 => self.by_clingo(program, path, options, limit),
            Some(path) => self.by_clingo(
                program,
                path,
                &format!("{options} --seed={seed} {RANDOM_DECISIONS}"),
                limit,
            ),
            None => self.built_in(program, limit),
        }
    }

    fn by_clingo(
        &self,
        program: Program,
        path: &Path,
        options: &str,
        limit: Duration,
    ) -> Result<Run, Abort> {
        let translation = program.translate(&Options {
            target: Target::Clingo,
            ..Options::default()
        })?;
        let solver = ExternalSolver::new(
            SolverKind::Clingo,
            path,
            &format!("--opt-mode=opt {options}"),
        )?;
        let mut log = Log {
            start: Instant::now(),
            found: Vec::new(),
        };
        let start = log.start;
        let job = Job {
            solver: &solver,
            question: SolverQuestion::AnswerSets { most: Some(1) },
            steps: Steps::Last,
            stop: &|| {
                self.stop
                    .reason()
                    .or((start.elapsed() > limit).then_some(StopReason::TimeLimit))
            },
        };
        let stopped = job.run(translation, &mut log)?;
        Ok(log.into_run(stopped.is_none(), limit))
    }

    fn built_in(&self, program: Program, limit: Duration) -> Result<Run, Abort> {
        let evaluator = program.evaluator(&Options::default())?;
        let log = Arc::new(Mutex::new(Log {
            start: Instant::now(),
            found: Vec::new(),
        }));
        let shared = Arc::clone(&log);
        let limits = self
            .limits
            .clone()
            .with_cancellation(&self.stop.cancellation)
            .with_progress(move |progress| {
                if let Progress::Improved { costs } = progress {
                    shared
                        .lock()
                        .unwrap_or_else(PoisonError::into_inner)
                        .note(costs.to_vec());
                }
            });
        let first = limits.within(limit, |limits| {
            evaluator.answer_sets(limits)?.next().transpose()
        });
        let mut log = log.lock().unwrap_or_else(PoisonError::into_inner).clone();
        match first {
            Ok(set) => {
                set.into_iter()
                    .for_each(|set| log.note(set.costs().map(|(_, cost)| cost).collect()));
                Ok(log.into_run(true, limit))
            }
            Err(error) if error.kind() == ErrorKind::NoVerdict => Ok(log.into_run(false, limit)),
            Err(error) => Err(error.into()),
        }
    }
}

#[derive(Clone)]
struct Log {
    start: Instant,
    found: Vec<(Duration, Costs)>,
}

impl Log {
    fn note(&mut self, costs: Costs) {
        if self.found.last().is_none_or(|(_, best)| costs < *best) {
            self.found.push((self.start.elapsed(), costs));
        }
    }

    /// A run that met another limit than the time counts as one that used all of that.
    fn into_run(self, is_finished: bool, limit: Duration) -> Run {
        let time = if is_finished {
            self.start.elapsed()
        } else {
            limit
        };
        Run {
            time,
            is_finished,
            found: self.found,
        }
    }
}

impl Answers for Log {
    fn answer(&mut self, _: Vec<&str>, _: Vec<String>, cost: Option<&str>) -> Result<(), Abort> {
        self.improvement(cost.unwrap_or_default());
        Ok(())
    }

    fn improvement(&mut self, cost: &str) {
        self.note(
            cost.split_whitespace()
                .filter_map(|level| level.parse().ok())
                .collect(),
        );
    }
}
