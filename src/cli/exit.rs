//! How a command ends.

use std::process::ExitCode;

use crate::api::{Error, ErrorKind, Verdict};

/// The values are the exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    ProgramAtFault = 1,
    CallAtFault = 2,
    NoVerdict = 3,
}

/// Why a command ends before it has said all that it has to say.
pub enum Abort {
    /// The error has yet to be reported.
    Failed(Error),
    /// This is no fault: the reader of our output has what it wanted, and no verdict is left to give.
    ClosedPipe,
}

impl Abort {
    pub fn usage(message: &str) -> Abort {
        Error::call("usage", message).into()
    }
}

impl From<Error> for Abort {
    fn from(error: Error) -> Abort {
        Abort::Failed(error)
    }
}

impl From<ErrorKind> for Exit {
    fn from(kind: ErrorKind) -> Exit {
        match kind {
            ErrorKind::Program => Exit::ProgramAtFault,
            ErrorKind::Call => Exit::CallAtFault,
            ErrorKind::NoVerdict => Exit::NoVerdict,
        }
    }
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Exit {
        match verdict {
            Verdict::Same => Exit::Done,
            Verdict::Different => Exit::ProgramAtFault,
            Verdict::Unknown => Exit::NoVerdict,
        }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> ExitCode {
        ExitCode::from(exit as u8)
    }
}
