//! One run of a solver, from the translation to its last answer.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::collector::Collector;
use super::command::{Solver, SolverKind, Traits};
use super::messages::with_source_places;
use super::output::{Ending, Line, OutputReader};
use super::presenter::Presenter;
use super::process::{Output, Process};
use super::question::{Answers, Question};
use crate::api::Error;
use crate::cli::exit::Abort;
use crate::cli::stop::{StopReason, StopWatcher};
use crate::emit::emit;
use crate::plain::{Declaration, Directive, Head, Literal, Predicate, Program, Rule, Statement};
use crate::rewrite::needs_no_finite_check;
use crate::text::Sources;

/// How long a solver that was asked to stop may take to print what it has.
const GRACE: Duration = Duration::from_secs(1);

pub struct Job<'a> {
    pub solver: &'a Solver<'a>,
    pub question: Question,
    /// The files that the program came from.
    pub sources: &'a Sources,
    pub stop: &'a StopWatcher,
}

/// Why no more of the solver's output is read.
enum Reading {
    Complete,
    HasEnough,
    Stopped(StopReason),
}

impl Job<'_> {
    /// Says why the search ended early, if it did.
    pub fn run(
        &self,
        mut program: Program,
        answers: &mut dyn Answers,
    ) -> Result<Option<StopReason>, Abort> {
        let (kind, name) = (self.solver.kind, self.solver.path.display());
        let presenter = Presenter::new(&program, kind.target());
        // The solver shows all of the query's predicate, and the presenter picks out the instances.
        if let Some(query) = program.query.take()
            && kind == SolverKind::Clingo
        {
            program = showing_only(program, query.atom.predicate());
        }
        if matches!(self.question, Question::Consequences(_)) {
            program = without_projection(program);
        }
        let traits = traits_of(&program, self.solver);
        let arguments = self.solver.arguments(self.question, traits)?;
        let emitted = Arc::new(emit(&program, kind.target()));
        let mut process = Process::start(self.solver.path, &arguments, Arc::clone(&emitted))
            .map_err(|error| Error::call("solver", format!("cannot start {name}: {error}")))?;
        let mut collector = Collector::new(answers, self.question, self.solver, traits);
        let mut reader = OutputReader::new(kind);
        let reading = self.read(&mut process, &mut reader, &presenter, &mut collector)?;
        if !matches!(reading, Reading::Complete) {
            process.kill();
        }
        let (status, messages) = process
            .wait()
            .map_err(|error| Error::call("solver", format!("lost {name}: {error}")))?;
        let mut messages = with_source_places(&messages, &emitted, self.sources);
        if matches!(reading, Reading::Stopped(_)) {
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
            (Reading::HasEnough, _) | (Reading::Complete, Ending::Done) => None,
            (Reading::Stopped(reason), _) => Some(reason),
            (Reading::Complete, Ending::Stopped) => Some(StopReason::SolverLimit),
            (Reading::Complete, Ending::Failed) => {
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
        presenter: &Presenter,
        collector: &mut Collector,
    ) -> Result<Reading, Abort> {
        let mut asked_to_stop: Option<(StopReason, Instant)> = None;
        loop {
            match (asked_to_stop, self.stop.reason()) {
                (None, Some(reason)) => {
                    process.interrupt();
                    asked_to_stop = Some((reason, Instant::now()));
                }
                (Some((reason, since)), _) if since.elapsed() > GRACE => {
                    return Ok(Reading::Stopped(reason));
                }
                _ => {}
            }
            match process.next_output() {
                Output::Line(line) => match reader.read(line.trim_end()) {
                    Line::Atoms { atoms, is_optimal } => {
                        collector.add(presenter.present(&atoms), is_optimal)?
                    }
                    Line::Assignment(values) => collector.set_assignment(&values)?,
                    Line::Cost(cost) => collector.set_cost(cost)?,
                    Line::Optimum => collector.confirm_best()?,
                    Line::Other => {}
                },
                Output::NotYet => collector.pause()?,
                Output::End => {
                    return Ok(asked_to_stop
                        .map_or(Reading::Complete, |(reason, _)| Reading::Stopped(reason)));
                }
            }
            if collector.has_enough() {
                return Ok(Reading::HasEnough);
            }
        }
    }
}

fn showing_only(mut program: Program, predicate: Predicate) -> Program {
    let shows_term = |rule: &Rule| matches!(rule.head.as_directive(), Some(Directive::Show(_)));
    program.show_only([predicate]);
    without_rules(program, shows_term)
}

/// clingo would look for consequences only among the projected atoms.
fn without_projection(mut program: Program) -> Program {
    let projects = |rule: &Rule| matches!(rule.head.as_directive(), Some(Directive::Project(_)));
    program.statements.retain(|statement| {
        !matches!(
            statement,
            Statement::Declaration(Declaration::Project(_), _)
        )
    });
    without_rules(program, projects)
}

fn without_rules(program: Program, test: impl Fn(&Rule) -> bool) -> Program {
    let rest = program.rewrite_rules(test, |_, _| Ok(Vec::new()));
    rest.expect("dropping a rule cannot fail")
}

fn has_theory_atom(rule: &Rule) -> bool {
    let is_theory_atom = |literal: &Literal| matches!(literal, Literal::Theory(..));
    matches!(rule.head, Head::Theory(_)) || rule.body.iter().any(is_theory_atom)
}

fn traits_of(program: &Program, solver: &Solver) -> Traits {
    let has_head = |test: fn(&Head) -> bool| program.rules().any(|rule| test(&rule.head));
    let is_disjunction = |head: &Head| match head {
        Head::Disjunction(atoms) => atoms.len() > 1,
        _ => matches!(head, Head::Conditional(_)),
    };
    let declares = |test: fn(&Declaration) -> bool| {
        program
            .declarations()
            .any(|(declaration, _)| test(declaration))
    };
    let has_script = declares(|declaration| matches!(declaration, Declaration::Script(_)));
    Traits {
        has_costs: has_head(|head| head.as_cost().is_some())
            || has_script
            || solver.may_add_costs(),
        is_multi_shot: has_script
            || declares(|declaration| matches!(declaration, Declaration::Library(_))),
        has_theory: program.rules().any(has_theory_atom),
        mixes_guesses: has_head(is_disjunction) && has_head(|head| matches!(head, Head::Choice(_))),
        is_finite: solver.kind == SolverKind::Dlv && needs_no_finite_check(program),
    }
}
