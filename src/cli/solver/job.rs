//! One run of a solver, from the translation to its last answer.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::collector::Collector;
use super::command::ExternalSolver;
use super::messages::with_source_places;
use super::output::{Line, OutputReader, SolverEnding};
use super::process::{Output, Process};
use super::question::{Answers, SolverQuestion, Steps};
use crate::api::{Error, Handover, Translation};
use crate::cli::exit::Abort;
use crate::cli::stop::StopReason;

/// How long a solver that was asked to stop may take to print what it has.
const GRACE: Duration = Duration::from_secs(1);

pub struct Job<'a> {
    pub solver: &'a ExternalSolver<'a>,
    pub question: SolverQuestion,
    pub steps: Steps,
    /// Says when the solver is to stop.
    pub stop: &'a dyn Fn() -> Option<StopReason>,
}

/// Why no more of the solver's output is read.
enum EndOfReading {
    Complete,
    HasEnough,
    Stopped(StopReason),
}

impl Job<'_> {
    /// Says why the search ended early, if it did.
    pub fn run(
        &self,
        translation: Translation,
        answers: &mut dyn Answers,
    ) -> Result<Option<StopReason>, Abort> {
        let (kind, name) = (self.solver.kind, self.solver.path.display());
        let handover = Handover::new(
            translation,
            matches!(self.question, SolverQuestion::Consequences(_)),
        );
        let mut traits = handover.traits;
        traits.has_costs |= self.solver.may_add_costs();
        let arguments = self.solver.arguments(self.question, traits)?;
        let mut process = Process::start(self.solver.path, &arguments, Arc::clone(&handover.text))
            .map_err(|error| Error::call("solver", format!("cannot start {name}: {error}")))?;
        let mut collector = Collector::new(answers, self.question, self.steps, self.solver, traits);
        let mut reader = OutputReader::new(kind);
        let reading = self.read(&mut process, &mut reader, &handover, &mut collector)?;
        if !matches!(reading, EndOfReading::Complete) {
            process.kill();
        }
        let (status, messages) = process
            .wait()
            .map_err(|error| Error::call("solver", format!("lost {name}: {error}")))?;
        let mut messages = with_source_places(&messages, &handover);
        if matches!(reading, EndOfReading::Stopped(_)) {
            // That is only the echo of our own signal.
            messages = messages
                .split_inclusive('\n')
                .filter(|line| !line.contains("INTERRUPTED"))
                .collect();
        }
        let stopped = match (
            reading,
            reader.ending(status.code(), &messages, self.solver, self.question, traits),
        ) {
            (EndOfReading::HasEnough, _) | (EndOfReading::Complete, SolverEnding::Done) => None,
            (EndOfReading::Stopped(reason), _) => Some(reason),
            (EndOfReading::Complete, SolverEnding::Stopped) => Some(StopReason::SolverLimit),
            (EndOfReading::Complete, SolverEnding::Failed) => {
                let said = if messages.trim().is_empty() {
                    reader.unexplained()
                } else {
                    &messages
                };
                return Err(Error::call(
                    "solver",
                    format!("{name} failed ({status})\n{}", said.trim_end()),
                )
                .into());
            }
        };
        match collector.finish(&messages, stopped.is_none()) {
            // The search is over, so its verdict stands whether or not the last answers are read.
            Ok(()) | Err(Abort::ClosedPipe) => Ok(stopped),
            Err(failure) => Err(failure),
        }
    }

    fn read(
        &self,
        process: &mut Process,
        reader: &mut OutputReader,
        handover: &Handover,
        collector: &mut Collector,
    ) -> Result<EndOfReading, Abort> {
        let mut asked_to_stop: Option<(StopReason, Instant)> = None;
        loop {
            match (asked_to_stop, (self.stop)()) {
                (None, Some(reason)) => {
                    process.interrupt();
                    asked_to_stop = Some((reason, Instant::now()));
                }
                (Some((reason, since)), _) if since.elapsed() > GRACE => {
                    return Ok(EndOfReading::Stopped(reason));
                }
                _ => {}
            }
            match process.next_output() {
                Output::Line(line) => match reader.read(line.trim_end()) {
                    Line::Atoms { atoms, is_optimal } => {
                        collector.add(handover.present(&atoms), is_optimal)?
                    }
                    Line::Assignment(values) => collector.set_assignment(&values)?,
                    Line::Cost(cost) => collector.set_cost(cost)?,
                    Line::Optimum => collector.confirm_best()?,
                    Line::Call => collector.begin_call(),
                    Line::Other => {}
                },
                Output::NotYet => collector.pause()?,
                Output::End => {
                    return Ok(asked_to_stop.map_or(EndOfReading::Complete, |(reason, _)| {
                        EndOfReading::Stopped(reason)
                    }));
                }
            }
            if collector.has_enough() {
                return Ok(EndOfReading::HasEnough);
            }
        }
    }
}
