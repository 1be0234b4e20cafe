//! Ends a solver, and whatever a wrapper script has started, when we end. That holds even if we are killed outright.
//!
//! A second copy of our program leads a process group that the solver joins. It waits for the end of a pipe that only we can
//! write to, and then kills the group.

use std::ffi::OsString;
use std::sync::OnceLock;

#[cfg(not(unix))]
pub use elsewhere::{Watchdog, run_if_asked};
#[cfg(unix)]
pub use unix::{Watchdog, run_if_asked};

/// The words that start our program, if it is not the executable itself.
static OWN_COMMAND: OnceLock<Vec<OsString>> = OnceLock::new();

pub fn start_by(words: Vec<OsString>) {
    OWN_COMMAND.get_or_init(|| words);
}

#[cfg(unix)]
mod unix {
    use std::io::{self, Read};
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command, Stdio};
    use std::sync::Arc;
    use std::sync::atomic::AtomicBool;

    use rustix::process::{Pid, Signal, getpgrp, getpid, kill_process_group};

    /// Set in the environment of that copy.
    const ROLE: &str = "NFNSOLVE_WATCHDOG";

    pub struct Watchdog(Child);

    impl Watchdog {
        pub fn start() -> io::Result<Watchdog> {
            let (program, arguments) =
                match super::OWN_COMMAND.get().and_then(|it| it.split_first()) {
                    Some((program, arguments)) => (program.into(), arguments),
                    None => (std::env::current_exe()?, &[][..]),
                };
            let mut command = Command::new(program);
            command.args(arguments);
            command.env(ROLE, "1").process_group(0);
            command
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .stderr(Stdio::null());
            command.spawn().map(Watchdog)
        }

        pub fn adopt(&self, solver: &mut Command) {
            solver.process_group(self.0.id() as i32);
        }

        /// A signal fails only if the group has ended already.
        pub fn interrupt_group(&self) {
            let _ = kill_process_group(Pid::from_child(&self.0), Signal::INT);
        }

        pub fn kill_group(&self) {
            let _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
        }
    }

    /// In the watchdog this never returns.
    pub fn run_if_asked() {
        if std::env::var_os(ROLE).is_some() && getpgrp() == getpid() {
            // An interrupt is meant for the solver alone.
            let _ = signal_hook::flag::register(
                signal_hook::consts::SIGINT,
                Arc::new(AtomicBool::new(false)),
            );
            let _ = io::stdin().read_to_end(&mut Vec::new());
            let _ = kill_process_group(getpid(), Signal::KILL);
        }
    }
}

#[cfg(not(unix))]
mod elsewhere {
    /// There are no process groups, so there is never one of these.
    pub enum Watchdog {}

    impl Watchdog {
        pub fn start() -> std::io::Result<Watchdog> {
            Err(std::io::ErrorKind::Unsupported.into())
        }

        pub fn adopt(&self, _: &mut std::process::Command) {}

        pub fn interrupt_group(&self) {}

        pub fn kill_group(&self) {}
    }

    pub fn run_if_asked() {}
}
