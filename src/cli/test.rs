//! `nfn2dlp test`.

use std::path::PathBuf;

use super::arguments::{FindingFormat, TestArguments, TimeArguments};
use super::exit::{Abort, Exit};
use super::reports;
use super::session::{Session, wants_colour};
use super::solver::{Answers, ExternalSolver, Job, SolverKind, SolverQuestion, Steps};
use super::stop::StopReason;
use crate::api::{
    Answer, Backend, BuiltIn, Case, Error, ErrorKind, Limits, Options, Program, cases_of,
    is_test_file,
};
use crate::disk::folders::StepFiles;

pub fn test(arguments: &TestArguments, session: &mut Session) -> Result<Exit, Abort> {
    session.watch(&TimeArguments { time_limit: None });
    let clingo = arguments
        .clingo
        .as_ref()
        .map(|path| ExternalSolver::new(SolverKind::Clingo, path, ""))
        .transpose()?;
    let backend: &dyn Backend = match &clingo {
        Some(clingo) => clingo,
        None => &BuiltIn,
    };
    let (paths, mut errors) = test_files(&arguments.paths, session)?;
    let mut cases: Vec<Case> = Vec::new();
    for path in &paths {
        match session
            .loader
            .read(path)
            .and_then(|(source, _)| cases_of(&source))
        {
            Ok(own) => cases.extend(own),
            Err(error) => errors.push(error),
        }
    }
    cases.retain(|case| {
        arguments
            .filter
            .as_ref()
            .is_none_or(|wanted| case.name.contains(wanted))
    });
    if cases.is_empty() && errors.is_empty() {
        let help = "a case starts at a line `% test: NAME`, in a file named like `plan.test.lp`";
        return Err(Error::call("usage", "there is no case to run")
            .with_help(help)
            .into());
    }
    let mut findings = Vec::from_iter(errors.iter().flat_map(Error::diagnostics).cloned());
    let limits = session.limits(&arguments.bounds);
    let mut passed = 0;
    for case in &cases {
        let input = arguments
            .constants
            .iter()
            .fold(session.loader.empty_input(), |input, it| {
                input.with_constant(it)
            });
        let own = limits.within(arguments.time_limit, |limits| {
            case.run(input, backend, limits)
        });
        passed += usize::from(own.is_empty());
        findings.extend(own);
        if session.stop.reason().is_some() {
            break;
        }
    }
    let findings = reports::without_repeats(findings);
    session.print(&reports::findings(
        &findings,
        &paths,
        arguments.format,
        wants_colour(&std::io::stdout()),
    ))?;
    session.flush()?;
    if arguments.format == FindingFormat::Human {
        let all = reports::counted(cases.len(), "case");
        session.tell(&format!("{passed} of {all} passed.\n"));
    }
    Ok(match ErrorKind::of(&findings) {
        Some(kind) => kind.into(),
        None if passed < cases.len() => Exit::NoVerdict,
        None => Exit::Done,
    })
}

/// The files that are named, and the test files under the folders.
fn test_files(
    paths: &[PathBuf],
    session: &mut Session,
) -> Result<(Vec<PathBuf>, Vec<Error>), Error> {
    let (mut found, errors) = session.programs_in(paths, StepFiles::Read)?;
    found.retain(|path| is_test_file(path) || paths.contains(path));
    Ok((found, errors))
}

impl Backend for ExternalSolver<'_> {
    fn solve(&self, program: Program, most: usize, limits: &Limits) -> Result<Vec<Answer>, Error> {
        let translation = program.translate(&Options {
            target: self.kind.target(),
            ..Options::default()
        })?;
        let job = Job {
            solver: self,
            question: SolverQuestion::AnswerSets { most: Some(most) },
            steps: Steps::Last,
            stop: &|| {
                limits
                    .check_cancellation()
                    .is_err()
                    .then_some(StopReason::TimeLimit)
            },
        };
        let mut answers = Vec::new();
        let stopped = job.run(translation, &mut answers);
        limits.check_cancellation()?;
        match stopped {
            Ok(None) => Ok(answers),
            Err(Abort::Failed(error)) => Err(error),
            Ok(Some(_)) | Err(Abort::ClosedPipe) => {
                Err(Error::call("solver", "the solver stopped early"))
            }
        }
    }
}

impl Answers for Vec<Answer> {
    fn answer(
        &mut self,
        atoms: Vec<&str>,
        _: Vec<String>,
        cost: Option<&str>,
    ) -> Result<(), Abort> {
        let costs = cost.unwrap_or_default().split_whitespace();
        self.push(Answer {
            atoms: atoms.into_iter().map(str::to_owned).collect(),
            costs: costs.filter_map(|cost| cost.parse().ok()).collect(),
        });
        Ok(())
    }
}
