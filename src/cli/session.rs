//! What every command needs: the program, the two output streams, and a progress display.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish};

use super::arguments::{
    CompilingArguments, InputArguments, LanguageArguments, LimitArguments, TimeArguments,
};
use super::exit::{Abort, Exit};
use super::stop::{NothingFound, StopWatcher};
use crate::api::{Diagnostic, Error, Limits, Program, Progress, StepResult, cost_text};
use crate::disk::{Language, Loader, folders};

/// Work that ends sooner than this shows no progress.
const PROGRESS_DELAY: Duration = Duration::from_secs(1);
const SPINNER_TICK: Duration = Duration::from_millis(100);
/// As much as a pipe holds.
const OUTPUT_BUFFER_BYTES: usize = 64 * 1024;

pub type FailureReport = fn(&[Diagnostic]) -> String;
type Out = BufWriter<io::Stdout>;

pub struct Session {
    pub loader: Loader,
    out: Out,
    /// Whether standard output is a closed pipe. What is printed then goes nowhere.
    is_unread: bool,
    has_printed: bool,
    /// For a format that programs read: what stands for the result after an error.
    pub failure_report: Option<FailureReport>,
    progress: Option<ProgressBar>,
    started: Instant,
    pub stop: StopWatcher,
}

pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

pub fn output_error(error: &io::Error) -> Error {
    Error::call("io", format!("cannot write to standard output: {error}"))
}

pub fn improvement_text(cost: &str) -> String {
    format!("Best cost so far: {cost}\n")
}

/// `latest` is the step before the one in hand, under incmode.
fn show_progress(
    bar: &ProgressBar,
    progress: Progress,
    latest: Option<StepResult>,
    start: Instant,
) {
    let message = match progress {
        Progress::Stepped(result) if result.has_answer_set => {
            let line = format!("Step {} has an answer set.\n", result.step);
            return bar.suspend(|| _ = io::stderr().write_all(line.as_bytes()));
        }
        Progress::Stepped(_) => "evaluating".to_owned(),
        Progress::Grounding { atoms } => format!("evaluating: {atoms} atoms"),
        Progress::Searching { conflicts } => format!("searching: {conflicts} conflicts"),
        Progress::Improved { costs } => {
            let line = improvement_text(&cost_text(costs));
            return bar.suspend(|| _ = io::stderr().write_all(line.as_bytes()));
        }
    };
    if start.elapsed() > PROGRESS_DELAY && !bar.is_finished() {
        if bar.is_hidden() {
            bar.set_draw_target(ProgressDrawTarget::stderr());
            bar.enable_steady_tick(SPINNER_TICK);
        }
        let step = latest.map(|latest| format!("step {}: ", latest.step + 1));
        bar.set_message(step.unwrap_or_default() + &message);
    }
}

impl Session {
    pub fn new(language: LanguageArguments) -> Session {
        Session {
            loader: Loader::new(Language {
                from: language.from,
                max_int: language.maxint,
                has_headers: !language.no_header,
            }),
            out: BufWriter::with_capacity(OUTPUT_BUFFER_BYTES, io::stdout()),
            is_unread: false,
            has_printed: false,
            failure_report: None,
            progress: None,
            started: Instant::now(),
            stop: StopWatcher::default(),
        }
    }

    /// Reads the files as one program, and reports its warnings.
    pub fn read(&mut self, arguments: &InputArguments) -> Result<Program, Error> {
        let files = arguments
            .tables
            .added_to(self.loader.input(&arguments.files), &self.loader);
        let mut input = arguments.with_horizon(arguments.with_constants(files));
        if let Some(query) = &arguments.query {
            input = input.with_query(query);
        }
        let program = Program::read(input)?;
        self.report(&program.warnings());
        Ok(program)
    }

    /// Like `read`, with the predicates of `--input` and the sample of `--tune-for`.
    pub fn read_to_compile(
        &mut self,
        input: &InputArguments,
        compiling: &CompilingArguments,
    ) -> Result<Program, Error> {
        let program = compiling.promise.with_inputs(self.read(input)?)?;
        if compiling.tune_for.is_empty() {
            return Ok(program);
        }
        program.tuned_for(self.loader.input(&compiling.tune_for))
    }

    /// The programs under `paths`, and the errors of what cannot be listed.
    pub fn programs_in(
        &mut self,
        paths: &[PathBuf],
        steps: folders::StepFiles,
    ) -> Result<(Vec<PathBuf>, Vec<Error>), Error> {
        let found = folders::programs_in(paths, steps, &self.loader.configs)?;
        self.report(&found.warnings);
        Ok((found.programs, found.errors))
    }

    /// From now on, the time limit and Ctrl-C end the command with what it has found.
    pub fn watch(&self, arguments: &TimeArguments) {
        self.stop.start(
            arguments
                .time_limit
                .and_then(|limit| self.started.checked_add(limit)),
        );
    }

    /// On a terminal, an evaluation under these limits shows its progress.
    pub fn limits(&mut self, arguments: &LimitArguments) -> Limits {
        let limits = arguments
            .limits()
            .with_cancellation(&self.stop.cancellation);
        let bar = io::stderr().is_terminal().then(|| {
            let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::hidden())
                .with_finish(ProgressFinish::AndClear);
            bar.with_style(indicatif::ProgressStyle::default_spinner())
        });
        self.progress = bar.clone();
        let (start, stop) = (Instant::now(), self.stop.clone());
        limits.with_progress(move |progress| {
            if let Progress::Stepped(result) = progress {
                stop.set_nothing_found(NothingFound {
                    latest_step: Some(result),
                    ..stop.nothing_found()
                });
            }
            if let Some(bar) = &bar {
                show_progress(bar, progress, stop.nothing_found().latest_step, start);
            }
        })
    }

    fn end_progress(&mut self) {
        if let Some(bar) = self.progress.take() {
            bar.finish_and_clear();
        }
    }

    pub fn print(&mut self, text: &str) -> Result<(), Abort> {
        self.print_bytes(text.as_bytes())
    }

    pub fn print_bytes(&mut self, bytes: &[u8]) -> Result<(), Abort> {
        self.stop.leave_ending_to_command();
        self.end_progress();
        self.has_printed = true;
        self.write(|out| out.write_all(bytes))
    }

    /// A closed pipe is no error here, since a command has to go on to its verdict.
    fn write(&mut self, write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<(), Abort> {
        if self.is_unread {
            return Ok(());
        }
        match write(&mut self.out) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.is_unread = true,
            Err(error) => return Err(output_error(&error).into()),
            Ok(()) => {}
        }
        Ok(())
    }

    pub fn is_unread(&self) -> bool {
        self.is_unread
    }

    /// For output that may be endless. A run that was stopped goes on, to say that it has no verdict.
    pub fn end_if_unread(&self) -> Result<(), Abort> {
        if self.is_unread && self.stop.reason().is_none() {
            return Err(Abort::ClosedPipe);
        }
        Ok(())
    }

    /// Prints a piece of a program, after which only further pieces come.
    pub fn print_piece(&mut self, text: &str) -> Result<(), Abort> {
        self.print(text)?;
        self.end_if_unread()
    }

    /// `{a, b}`
    pub fn print_set<'a>(&mut self, atoms: impl IntoIterator<Item = &'a str>) -> Result<(), Abort> {
        self.print("{")?;
        for (index, atom) in atoms.into_iter().enumerate() {
            if index > 0 {
                self.write(|out| out.write_all(b", "))?;
            }
            self.write(|out| out.write_all(atom.as_bytes()))?;
        }
        self.print("}\n")
    }

    pub fn flush(&mut self) -> Result<(), Abort> {
        self.write(Out::flush)
    }

    /// Writes to standard error. If that fails there is nobody left to tell.
    pub fn tell(&mut self, text: &str) {
        if let Some(bar) = &self.progress {
            bar.set_draw_target(ProgressDrawTarget::hidden());
        }
        let _ = io::stderr().write_all(text.as_bytes());
    }

    pub fn report(&mut self, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics {
            self.tell(&diagnostic.render(wants_colour(&io::stderr())));
        }
    }

    /// Writes what is left to write of a command's result.
    pub fn finish(mut self, result: Result<Exit, Abort>) -> Exit {
        self.stop.leave_ending_to_command();
        self.end_progress();
        match result.and_then(|exit| self.flush().map(|()| exit)) {
            Ok(exit) => exit,
            Err(Abort::ClosedPipe) => Exit::Done,
            Err(Abort::Failed(error))
                if error.is_cancelled()
                    && let Some(reason) = self.stop.reason() =>
            {
                let nothing_found = self.stop.nothing_found();
                let _ = self.print(nothing_found.result).and_then(|()| self.flush());
                self.tell(&nothing_found.message(reason));
                Exit::NoVerdict
            }
            Err(Abort::Failed(error)) => {
                if let Some(report) = self.failure_report.filter(|_| !self.has_printed) {
                    let _ = self
                        .print(&report(error.diagnostics()))
                        .and_then(|()| self.flush());
                }
                self.report(error.diagnostics());
                error.kind().into()
            }
        }
    }
}
