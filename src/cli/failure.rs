//! The ways in which the command can fail, and their exit codes.

use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

const BAD_INPUT: u8 = 1;
// clap exits with 2 on a bad command line.
pub(super) const SYSTEM: u8 = 3;
const BUG: u8 = 4;

#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error(transparent)]
    Solver(#[from] viewsolve::Error),
    #[error("cannot write the output: {0}")]
    Output(io::Error),
    #[error("cannot {action}: {cause}")]
    System { action: String, cause: io::Error },
    #[error("{} was not written by viewsolve\nhelp: move it away, or name another directory with --install=DIR", .0.display())]
    InTheWay(PathBuf),
    #[error("the solver failed, which is a bug in viewsolve; no proof is claimed")]
    Panic,
}

impl Failure {
    /// For `map_err`: wraps the system's reason why `action` failed.
    pub(super) fn cannot(action: impl Into<String>) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::System { action: action.into(), cause }
    }

    /// Explains the failure on standard error, and gives the exit code.
    pub(super) fn report(&self) -> ExitCode {
        let code = match self {
            // A reader that closes the pipe, such as `head`, wants no more output.
            Self::Output(cause) if cause.kind() == ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
            Self::Solver(viewsolve::Error::WrongSolution(_) | viewsolve::Error::Unjustified(_))
            | Self::Panic => BUG,
            Self::Solver(viewsolve::Error::Write { .. }) => SYSTEM,
            Self::Solver(_) => BAD_INPUT,
            Self::Output(_) | Self::System { .. } | Self::InTheWay(_) => SYSTEM,
        };
        // If standard error is unwritable too, only the exit code reports the failure.
        let _ = writeln!(io::stderr(), "error: {self}");
        code.into()
    }
}
