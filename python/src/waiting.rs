//! Runs work on a thread of its own, while the caller heeds Ctrl-C and the clock without the interpreter's lock.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use nfn2dlp::{Cancellation, Limits};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::reports;

const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// How long work that is cancelled may take to hand over what it has. Reading and rewriting cannot be cancelled.
const GRACE: Duration = Duration::from_millis(500);
const STACK_BYTES: usize = 16 << 20;

pub fn run<T: Send + 'static>(
    py: Python,
    seconds: Option<f64>,
    work: impl FnOnce(&Limits) -> T + Send + 'static,
) -> PyResult<T> {
    let cancellation = Cancellation::default();
    let limits = Limits::default().with_cancellation(&cancellation);
    run_cancelling(py, seconds, &cancellation, move || work(&limits))
}

/// Work that is given up goes on until it notices, and its result is dropped.
pub fn run_cancelling<T: Send + 'static>(
    py: Python,
    seconds: Option<f64>,
    cancellation: &Cancellation,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let (start, limit) = (Instant::now(), duration(seconds)?);
    let (sender, mut receiver) = mpsc::channel();
    thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || _ = sender.send(work()))?;
    loop {
        let received;
        (received, receiver) = py.detach(move || (receiver.recv_timeout(POLL_INTERVAL), receiver));
        match received {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Disconnected) => return Err(reports::internal_error(py)),
            Err(RecvTimeoutError::Timeout) => {}
        }
        py.check_signals().inspect_err(|_| cancellation.cancel())?;
        if let Some(overrun) = start.elapsed().checked_sub(limit) {
            cancellation.cancel();
            if overrun > GRACE {
                return Err(reports::time_limit_error(py));
            }
        }
    }
}

pub fn duration(seconds: Option<f64>) -> PyResult<Duration> {
    match seconds {
        Some(seconds) if seconds.is_nan() || seconds < 0.0 => Err(PyValueError::new_err(
            "a time limit is a number of seconds from 0, or None",
        )),
        _ => Ok(seconds
            .and_then(|it| Duration::try_from_secs_f64(it).ok())
            .unwrap_or(Duration::MAX)),
    }
}
