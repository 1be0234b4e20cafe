//! Lets another thread end an evaluation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::text::{Diagnostic, Failure};

/// A flag that all its clones share. Once set, it stays set. `Limits::with_cancellation` has an example.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// Makes every evaluation that holds a clone of this flag end soon, with an error.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether `cancel` has been called on this flag or on a clone.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Runs `work` with a flag of its own, which is set after `time`, or soon after this one.
    pub(crate) fn within<T>(&self, time: Duration, work: impl FnOnce(&Cancellation) -> T) -> T {
        const POLL_INTERVAL: Duration = Duration::from_millis(10);
        let (own, start) = (&Cancellation::default(), Instant::now());
        thread::scope(|scope| {
            let (_is_running, has_ended) = mpsc::channel::<()>();
            scope.spawn(move || {
                while !self.is_cancelled() && start.elapsed() < time {
                    if has_ended.recv_timeout(POLL_INTERVAL) != Err(RecvTimeoutError::Timeout) {
                        return;
                    }
                }
                own.cancel();
            });
            work(own)
        })
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Cancelled> {
        if self.is_cancelled() {
            Err(Cancelled)
        } else {
            Ok(())
        }
    }
}

/// The work was ended from outside, so nothing is known about its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

impl Cancelled {
    pub const CODE: &str = "cancelled";
}

impl From<Cancelled> for Diagnostic {
    fn from(_: Cancelled) -> Diagnostic {
        Diagnostic {
            code: Cancelled::CODE,
            ..Diagnostic::limit("the evaluation was cancelled before it had a result")
        }
    }
}

impl From<Cancelled> for Failure {
    fn from(cancelled: Cancelled) -> Failure {
        Diagnostic::from(cancelled).into()
    }
}
