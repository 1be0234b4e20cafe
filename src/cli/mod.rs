//! The two programs. Only this folder writes output or starts processes.

mod analyze;
mod answer_printer;
mod answer_tables;
mod arguments;
mod check;
mod diff;
mod evaluate;
mod exit;
mod fmt;
#[cfg(test)]
mod manual;
mod reports;
mod sarif;
mod save;
mod session;
mod solve;
mod solver;
mod stop;
mod test;
mod translate;
mod tune;
mod verify;
mod why;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};

use crate::api::{Dialect, Input, with_deep_stack};
use crate::disk::{Language, Loader};
use arguments::{
    AnalysisFormat, AnswerFormat, CheckArguments, Command, FindingFormat, LanguageArguments,
    Nfn2dlp, Nfnsolve, TestArguments, VerdictFormat,
};
use exit::{Abort, Exit};
use session::{FailureReport, Session};

pub fn nfn2dlp() -> ExitCode {
    run_nfn2dlp(std::env::args_os().collect()).into()
}

pub fn nfnsolve() -> ExitCode {
    run_nfnsolve(std::env::args_os().collect()).into()
}

/// For the Python package, where each program is a script: the first of the `arguments`. Gives the exit code.
pub fn run_as_script(is_nfnsolve: bool, interpreter: OsString, arguments: Vec<OsString>) -> u8 {
    solver::watchdog::start_by(
        [interpreter]
            .into_iter()
            .chain(arguments.first().cloned())
            .collect(),
    );
    let run = if is_nfnsolve {
        run_nfnsolve
    } else {
        run_nfn2dlp
    };
    run(arguments) as u8
}

/// For the Python package: the files as the two programs read them.
pub fn input_of_files(paths: &[PathBuf], dialect: Option<Dialect>, has_headers: bool) -> Input {
    Loader::new(Language {
        from: dialect,
        max_int: None,
        has_headers,
    })
    .input(paths)
}

fn run_nfn2dlp(words: Vec<OsString>) -> Exit {
    solver::watchdog::run_if_asked();
    let mut parser = Nfn2dlp::command();
    let matches = match parser.try_get_matches_from_mut(words) {
        Ok(matches) => matches,
        Err(answer) => return print_parser_s_answer(&answer),
    };
    if let Some(argument) = argument_before_command(&parser, &matches) {
        let message = format!("write `{argument}` after the command");
        parser.error(ErrorKind::ArgumentConflict, message).exit();
    }
    let arguments = Nfn2dlp::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    if let Some(message) = arguments
        .translate
        .input
        .files
        .first()
        .and_then(|word| mistyped_command(word, &parser))
    {
        parser.error(ErrorKind::InvalidSubcommand, message).exit();
    }
    let report = arguments.command.as_ref().and_then(failure_report);
    run(arguments.language, report, |session| {
        match &arguments.command {
            None => translate::translate(&arguments.translate, session),
            Some(Command::Check(arguments)) => check::check(arguments, session),
            Some(Command::Fmt(arguments)) => fmt::fmt(arguments, session),
            Some(Command::Analyze(arguments)) => analyze::analyze(arguments, session),
            Some(Command::Ground(arguments)) => evaluate::ground(arguments, session),
            Some(Command::Wfs(arguments)) => evaluate::wfs(arguments, session),
            Some(Command::Verify(arguments)) => verify::verify(arguments, session),
            Some(Command::Test(arguments)) => test::test(arguments, session),
            Some(Command::Tune(arguments)) => tune::tune(arguments, session),
            Some(Command::Why(arguments)) => why::why(arguments, session),
            Some(Command::Lsp { .. }) => serve_editor(session),
            Some(Command::Completions { shell }) => {
                completions(*shell, Nfn2dlp::command(), session)
            }
        }
    })
}

fn run_nfnsolve(words: Vec<OsString>) -> Exit {
    solver::watchdog::run_if_asked();
    let arguments = match Nfnsolve::try_parse_from(words) {
        Ok(arguments) => arguments,
        Err(answer) => return print_parser_s_answer(&answer),
    };
    let is_json = matches!(arguments.format, AnswerFormat::Json | AnswerFormat::Rows);
    let report = is_json.then_some(reports::errors_as_json as FailureReport);
    run(arguments.language, report, |session| {
        match arguments.completions {
            Some(shell) => completions(shell, Nfnsolve::command(), session),
            None => solve::solve(&arguments, session),
        }
    })
}

fn failure_report(command: &Command) -> Option<FailureReport> {
    let is_json = match command {
        Command::Check(CheckArguments { format, .. })
        | Command::Test(TestArguments { format, .. }) => {
            return match format {
                FindingFormat::Json => {
                    Some(|errors| reports::findings(errors, &[], FindingFormat::Json, false))
                }
                FindingFormat::Sarif => {
                    Some(|errors| reports::findings(errors, &[], FindingFormat::Sarif, false))
                }
                FindingFormat::Human | FindingFormat::Short | FindingFormat::Github => None,
            };
        }
        Command::Analyze(arguments) => matches!(arguments.format, AnalysisFormat::Json),
        Command::Why(arguments) => matches!(arguments.format, AnalysisFormat::Json),
        Command::Verify(arguments) => arguments.format == VerdictFormat::Json,
        _ => false,
    };
    is_json.then_some(reports::errors_as_json)
}

/// Prints the help, the version or a mistake in the arguments. clap itself would pass over a failed write.
fn print_parser_s_answer(answer: &clap::Error) -> Exit {
    match answer.print().and_then(|()| io::stdout().flush()) {
        _ if answer.use_stderr() => Exit::CallAtFault,
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let _ = writeln!(io::stderr(), "{}", session::output_error(&error));
            Exit::CallAtFault
        }
        _ => Exit::Done,
    }
}

/// An argument of the translation would have no effect on the command that follows it.
fn argument_before_command(parser: &clap::Command, matches: &ArgMatches) -> Option<String> {
    matches.subcommand()?;
    let is_given = |argument: &&clap::Arg| {
        matches.value_source(argument.get_id().as_str()) == Some(ValueSource::CommandLine)
    };
    parser
        .get_arguments()
        .filter(|argument| !argument.is_global_set())
        .find(is_given)
        .map(ToString::to_string)
}

/// What to say if `word` names no file and looks like a command.
fn mistyped_command(word: &Path, parser: &clap::Command) -> Option<String> {
    const MAX_SLIPS: usize = 2;
    let is_word =
        |text: &&str| text.len() > 1 && text.bytes().all(|byte| byte.is_ascii_alphabetic());
    let word = word.to_str().filter(is_word).filter(|_| !word.exists())?;
    let meant = match word {
        "solve" | "run" => "nfnsolve FILE".to_owned(),
        "translate" | "compile" => "nfn2dlp FILE".to_owned(),
        "lint" => "nfn2dlp check".to_owned(),
        "format" => "nfn2dlp fmt".to_owned(),
        "help" => "nfn2dlp --help".to_owned(),
        _ => {
            let slips = |name: &&str| strsim::damerau_levenshtein(name, word);
            let closest = parser
                .get_subcommands()
                .map(clap::Command::get_name)
                .min_by_key(slips)?;
            (slips(&closest) <= MAX_SLIPS.min(closest.len() / 2))
                .then(|| format!("nfn2dlp {closest}"))?
        }
    };
    Some(format!(
        "there is no file or command `{word}`; did you mean `{meant}`?"
    ))
}

fn run(
    language: LanguageArguments,
    failure_report: Option<FailureReport>,
    command: impl FnOnce(&mut Session) -> Result<Exit, Abort> + Send,
) -> Exit {
    with_deep_stack(|| {
        let mut session = Session::new(language);
        session.failure_report = failure_report;
        let result = command(&mut session);
        session.finish(result)
    })
}

fn serve_editor(session: &mut Session) -> Result<Exit, Abort> {
    let was_announced = crate::lsp::serve(session.loader.language, |reply| {
        session.print_bytes(reply)?;
        session.flush()
    })?;
    // The protocol wants 1 for an end that was not announced.
    Ok(if was_announced {
        Exit::Done
    } else {
        Exit::ProgramAtFault
    })
}

fn completions(
    shell: clap_complete::Shell,
    mut parser: clap::Command,
    session: &mut Session,
) -> Result<Exit, Abort> {
    let (name, mut script) = (parser.get_name().to_owned(), Vec::new());
    clap_complete::generate(shell, &mut parser, name, &mut script);
    session.print_bytes(&script)?;
    Ok(Exit::Done)
}
