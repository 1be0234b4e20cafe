//! Ends a command at its time limit, or at Ctrl-C.
//!
//! The evaluation is cancelled, so that the command can print what it has. One that has nothing yet may be anywhere: in
//! a pass, or waiting for its input. If it does not come back soon, the watcher ends the process in its place.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Once, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use signal_hook::consts::SIGINT;
use signal_hook::flag;

use super::exit::Exit;
use crate::api::{Cancellation, StepResult};

/// How often the clock and the signals are looked at.
pub const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// How long a command that is stopped may take to begin its result.
const GRACE: Duration = Duration::from_millis(500);

/// Why a search ended before it was done.
#[derive(Clone, Copy, PartialEq)]
pub enum StopReason {
    TimeLimit,
    Interrupt,
    /// One that the user gave the solver.
    SolverLimit,
}

impl StopReason {
    fn cause(self) -> &'static str {
        match self {
            StopReason::TimeLimit => "The time limit was reached",
            StopReason::Interrupt => "The search was interrupted",
            StopReason::SolverLimit => "The solver stopped early",
        }
    }

    pub fn message(self) -> String {
        format!("{}, so this result is not final.\n", self.cause())
    }
}

/// What a command says when it is stopped before it has found anything.
#[derive(Clone, Copy, Default)]
pub struct NothingFound {
    /// For standard output.
    pub result: &'static str,
    pub sought_answer_set: bool,
    /// Under incmode.
    pub latest_step: Option<StepResult>,
}

impl NothingFound {
    pub fn message(self, reason: StopReason) -> String {
        if let Some(latest) = self.latest_step {
            return format!("{}So far, {}.\n", reason.message(), latest.words());
        }
        if !self.sought_answer_set {
            return reason.message();
        }
        let cause = reason.cause();
        format!(
            "{cause}, so this result is not final.\nNo answer set was found so far; there may be one.\n"
        )
    }
}

#[derive(Clone)]
pub struct StopWatcher {
    reason: Arc<OnceLock<StopReason>>,
    pub cancellation: Cancellation,
    nothing_found: Arc<Mutex<NothingFound>>,
    /// Whoever runs this, the command or the watcher, has the last word.
    ending: Arc<Once>,
}

impl Default for StopWatcher {
    fn default() -> StopWatcher {
        StopWatcher {
            reason: Arc::default(),
            cancellation: Cancellation::default(),
            nothing_found: Arc::default(),
            ending: Arc::new(Once::new()),
        }
    }
}

impl StopWatcher {
    /// From now on Ctrl-C only ends the search. A second one ends the program.
    pub fn start(&self, deadline: Option<Instant>) {
        let is_interrupted = Arc::new(AtomicBool::new(false));
        // If a handler cannot be set, Ctrl-C ends the program as it did before.
        let _ = flag::register_conditional_shutdown(
            SIGINT,
            Exit::NoVerdict as i32,
            Arc::clone(&is_interrupted),
        )
        .and_then(|_| flag::register(SIGINT, Arc::clone(&is_interrupted)));
        let watcher = self.clone();
        thread::spawn(move || {
            let reason = loop {
                if is_interrupted.load(Ordering::Relaxed) {
                    break StopReason::Interrupt;
                }
                if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                    break StopReason::TimeLimit;
                }
                thread::sleep(POLL_INTERVAL);
            };
            watcher.reason.get_or_init(|| reason);
            watcher.cancellation.cancel();
            thread::sleep(GRACE);
            watcher.ending.call_once(|| watcher.end_process(reason));
        });
    }

    fn end_process(&self, reason: StopReason) -> ! {
        let nothing_found = self.nothing_found();
        // If a stream is closed, the exit code still tells.
        let _ = io::stdout().write_all(nothing_found.result.as_bytes());
        let _ = io::stderr().write_all(nothing_found.message(reason).as_bytes());
        std::process::exit(Exit::NoVerdict as i32)
    }

    /// From now on the command has something to lose, so it is left to end by itself.
    pub fn leave_ending_to_command(&self) {
        self.ending.call_once(|| {});
    }

    pub fn nothing_found(&self) -> NothingFound {
        *self
            .nothing_found
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    pub fn set_nothing_found(&self, words: NothingFound) {
        *self
            .nothing_found
            .lock()
            .unwrap_or_else(PoisonError::into_inner) = words;
    }

    pub fn reason(&self) -> Option<StopReason> {
        self.reason.get().copied()
    }
}
