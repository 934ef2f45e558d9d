//! The ways in which reading or solving can fail.

use std::io;
use std::path::PathBuf;

use crate::flatzinc::Error as Diagnostic;
use crate::proof::Failure;

/// Why a model could not be read or solved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file could not be read.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Read {
        /// The file's path, or the name given to a reader.
        path: PathBuf,
        /// What the operating system reported.
        cause: io::Error,
    },
    /// The model is not valid FlatZinc, is past a limit, or uses something unsupported.
    #[error(transparent)]
    Invalid(Diagnostic),
    /// [`Options::verify`](crate::Options::verify) rejected a solution, or an inference excluded
    /// [`Options::known_solution`](crate::Options::known_solution). Either is a bug in the solver.
    #[error(transparent)]
    WrongSolution(Diagnostic),
    /// A file of [`Options::proof`](crate::Options::proof) could not be written, so nothing is claimed.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file's path.
        path: PathBuf,
        /// What the operating system reported.
        cause: io::Error,
    },
    /// The proof could not justify this inference, so nothing is claimed. It is a bug in the solver.
    #[error("the proof cannot justify {0}, which is a bug in viewsolve")]
    Unjustified(String),
}

impl Error {
    pub(super) fn of_proof(failure: Failure) -> Self {
        match failure {
            Failure::Write { path, cause } => {
                Self::Write { path, cause: io::Error::new(cause.kind(), cause) }
            }
            Failure::Unjustified(inference) => Self::Unjustified(inference),
        }
    }
}
