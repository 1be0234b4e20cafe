//! A running solver. It ends when this is dropped, or when we end.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::watchdog::Watchdog;
use crate::cli::stop::POLL_INTERVAL;

/// A solver that is this far ahead of us waits.
const MAX_UNREAD_LINES: usize = 256;
/// The rest of what a solver writes to standard error is dropped.
const MAX_MESSAGE_BYTES: u64 = 1 << 20;

/// A solver that has closed its output is usually about to end.
const EXIT_POLL_INTERVAL: Duration = Duration::from_millis(1);

pub struct Process {
    child: Child,
    /// The solver can run without one.
    watchdog: Option<Watchdog>,
    lines: Receiver<String>,
    /// `None` once the solver has been waited for.
    messages: Option<JoinHandle<String>>,
}

pub enum Output {
    Line(String),
    NotYet,
    End,
}

impl Process {
    pub fn start(path: &Path, arguments: &[String], input: Arc<String>) -> io::Result<Process> {
        let mut command = Command::new(path);
        let watchdog = Watchdog::start().ok();
        if let Some(watchdog) = &watchdog {
            watchdog.adopt(&mut command);
        }
        command
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn()?;
        // Each pipe needs a thread of its own, or a solver that fills one would block for ever.
        let mut stdin = child.stdin.take().expect("it is piped");
        let stdout = child.stdout.take().expect("it is piped");
        let stderr = child.stderr.take().expect("it is piped");
        let (sender, lines) = sync_channel(MAX_UNREAD_LINES);
        // A solver that stops reading says why in its messages.
        thread::spawn(move || stdin.write_all(input.as_bytes()));
        thread::spawn(move || send_lines(stdout, &sender));
        let messages = Some(thread::spawn(move || gather(stderr)));
        Ok(Process {
            child,
            watchdog,
            lines,
            messages,
        })
    }

    /// Waits for a moment at most.
    pub fn next_output(&mut self) -> Output {
        match self.lines.recv_timeout(POLL_INTERVAL) {
            Ok(line) => Output::Line(line),
            Err(RecvTimeoutError::Timeout) => Output::NotYet,
            Err(RecvTimeoutError::Disconnected) if matches!(self.child.try_wait(), Ok(None)) => {
                thread::sleep(EXIT_POLL_INTERVAL);
                Output::NotYet
            }
            Err(RecvTimeoutError::Disconnected) => Output::End,
        }
    }

    /// Asks the solver to stop, as Ctrl-C would.
    pub fn interrupt(&self) {
        if let Some(watchdog) = &self.watchdog {
            watchdog.interrupt_group();
        }
    }

    pub fn kill(&mut self) {
        if let Some(watchdog) = &self.watchdog {
            watchdog.kill_group();
        }
        let _ = self.child.kill();
    }

    /// The solver's status, and what it wrote to standard error.
    pub fn wait(&mut self) -> io::Result<(ExitStatus, String)> {
        let status = self.child.wait()?;
        // What it has left running would keep its messages from ending.
        self.kill();
        let messages = self.messages.take().and_then(|thread| thread.join().ok());
        Ok((status, messages.unwrap_or_default()))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if self.messages.is_some() {
            self.kill();
            let _ = self.child.wait();
        }
    }
}

fn send_lines(output: impl Read, sender: &SyncSender<String>) {
    let mut output = BufReader::new(output);
    let mut line = Vec::new();
    // A line without its end was cut off, and half an answer set would be a wrong one. DLV closes a whole one.
    while output.read_until(b'\n', &mut line).is_ok() && matches!(line.last(), Some(b'\n' | b'}')) {
        if sender
            .send(String::from_utf8_lossy(&line).into_owned())
            .is_err()
        {
            return;
        }
        line.clear();
    }
}

fn gather(mut errors: impl Read) -> String {
    let mut bytes = Vec::new();
    let _ = errors
        .by_ref()
        .take(MAX_MESSAGE_BYTES)
        .read_to_end(&mut bytes);
    let _ = io::copy(&mut errors, &mut io::sink());
    String::from_utf8_lossy(&bytes).into_owned()
}
