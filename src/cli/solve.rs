//! `nfnsolve`: chooses a solver and asks it.

use rustc_hash::FxHashSet;

use super::answer_printer::{AnswerPrinter, nothing_found};
use super::arguments::{AnswerFormat, Nfnsolve};
use super::exit::{Abort, Exit};
use super::session::Session;
use super::solver::{ExternalSolver, Job, SolverKind, SolverQuestion, Steps};
use super::stop::StopWatcher;
use crate::api::{AnswerSet, Error, Evaluator, Limits, Options, Program, Reasoning, cost_text};

pub fn solve(arguments: &Nfnsolve, session: &mut Session) -> Result<Exit, Abort> {
    let solver = solver_of(arguments)?;
    if arguments.compiling.promise.break_symmetry && (arguments.brave || arguments.cautious) {
        return Err(Error::consequences_of_fewer_sets().into());
    }
    if arguments.format == AnswerFormat::Csv && arguments.models > 1 {
        return Err(Abort::usage(
            "`--format csv` prints one answer set; `--format rows` prints several",
        ));
    }
    let stop = session.stop.clone();
    stop.set_nothing_found(nothing_found(
        question_of(arguments, false),
        arguments.format,
    ));
    session.watch(&arguments.time);
    let program = session.read_to_compile(&arguments.input, &arguments.compiling)?;
    let limits = session.limits(&arguments.bounds);
    let question = question_of(arguments, program.has_query());
    stop.set_nothing_found(nothing_found(question, arguments.format));
    let hidden = if arguments.no_facts && !program.has_query() {
        facts_of(&program, &limits)?
    } else {
        FxHashSet::default()
    };
    let options = arguments.compiling.options();
    let may_add_files = solver.as_ref().is_some_and(ExternalSolver::may_add_files);
    let program = if may_add_files {
        program
    } else {
        program.complete()
    };
    if let Some(solver) = solver {
        let translation = program.translate(&Options {
            target: solver.kind.target(),
            ..options
        })?;
        session.report(translation.notes());
        let mut printer =
            AnswerPrinter::new(session, arguments, question, translation.query(), hidden);
        let job = Job {
            solver: &solver,
            question,
            steps: steps_of(question, arguments.format),
            stop: &|| stop.reason(),
        };
        stop.leave_ending_to_command();
        let stopped = job.run(translation, &mut printer)?;
        return printer.finish(stopped);
    }
    let evaluator = program.evaluator(&options)?;
    session.report(evaluator.notes());
    let mut printer = AnswerPrinter::new(session, arguments, question, evaluator.query(), hidden);
    match (
        solve_built_in(&evaluator, question, &limits, &stop, &mut printer),
        stop.reason(),
    ) {
        (Ok(()), _) => printer.finish(None),
        (Err(Abort::Failed(error)), Some(reason)) if error.is_cancelled() => {
            printer.finish(Some(reason))
        }
        (Err(abort), _) => Err(abort),
    }
}

fn question_of(arguments: &Nfnsolve, has_query: bool) -> SolverQuestion {
    if arguments.brave {
        SolverQuestion::Consequences(Reasoning::Brave)
    } else if arguments.cautious || has_query {
        SolverQuestion::Consequences(Reasoning::Cautious)
    } else if arguments.format == AnswerFormat::Csv {
        SolverQuestion::AnswerSets { most: Some(1) }
    } else {
        let most = Some(arguments.models).filter(|&most| most > 0);
        SolverQuestion::AnswerSets { most }
    }
}

/// A plain list has the answer sets of each step, as clingo prints them.
fn steps_of(question: SolverQuestion, format: AnswerFormat) -> Steps {
    match (question, format) {
        (SolverQuestion::Consequences(_), _) | (_, AnswerFormat::Csv | AnswerFormat::Rows) => {
            Steps::Last
        }
        (SolverQuestion::AnswerSets { .. }, _) => Steps::Each,
    }
}

fn solver_of(arguments: &Nfnsolve) -> Result<Option<ExternalSolver<'_>>, Error> {
    let (kind, path, options) = match (&arguments.clingo, &arguments.dlv, &arguments.dlv2) {
        (Some(path), ..) => (SolverKind::Clingo, path, &arguments.clingo_options),
        (_, Some(path), _) => (SolverKind::Dlv, path, &arguments.dlvoptions),
        (.., Some(path)) => (SolverKind::Dlv2, path, &arguments.dlvoptions),
        (None, None, None) => return Ok(None),
    };
    ExternalSolver::new(kind, path, options.as_deref().unwrap_or_default()).map(Some)
}

fn solve_built_in(
    evaluator: &Evaluator,
    question: SolverQuestion,
    limits: &Limits,
    stop: &StopWatcher,
    printer: &mut AnswerPrinter,
) -> Result<(), Abort> {
    match question {
        SolverQuestion::AnswerSets { most } => {
            let mut sets = evaluator.answer_sets(limits)?;
            stop.leave_ending_to_command();
            let mut found = sets.by_ref().take(most.unwrap_or(usize::MAX));
            let printed = found.try_for_each(|set| print_answer_set(&set?, printer));
            if let Some(best) = sets.best_so_far() {
                printer.set_lower_bound(cost_text(sets.lower_bound()));
                print_answer_set(best, printer)?;
            }
            // The process is about to end, which frees a large search sooner.
            std::mem::forget(sets);
            printed?;
        }
        SolverQuestion::Consequences(reasoning) => {
            if let Some(consequences) = evaluator.consequences(reasoning, limits)? {
                printer.print(consequences.atoms(), None)?;
            }
        }
    }
    Ok(())
}

fn print_answer_set(set: &AnswerSet, printer: &mut AnswerPrinter) -> Result<(), Abort> {
    let cost = (set.costs().len() > 0).then(|| cost_text(set.costs().map(|(_, cost)| cost)));
    printer.print(set.atoms(), cost.as_deref())
}

/// The facts that the program states, as they are printed.
fn facts_of(program: &Program, limits: &Limits) -> Result<FxHashSet<String>, Error> {
    let evaluator = program.stated_facts().evaluator(&Options::default())?;
    Ok(evaluator.possible_atoms(limits)?.into_iter().collect())
}
