//! How a command ends when it does not succeed.

use std::io;

use super::output;
use crate::{Cancelled, CheckError, FileError, GpuError, PictureError, TessellationError};

pub(super) type Outcome<T = ()> = Result<T, Failure>;

pub(super) enum Failure {
    /// A check failed or a target was out of reach. Exit status 1.
    Missed(String),
    /// The input or the machine did not allow the work. Exit status 2.
    Refused(String),
    /// Whoever read the output has had enough, as `head` does. That is no fault.
    ClosedPipe,
}

impl Failure {
    pub fn refused(message: impl std::fmt::Display) -> Self {
        Self::Refused(message.to_string())
    }

    pub fn message(&self) -> &str {
        match self {
            Self::Missed(message) | Self::Refused(message) => message,
            Self::ClosedPipe => "",
        }
    }

    /// Returns the exit status.
    pub fn report(self) -> u8 {
        let status = match self {
            Self::Missed(_) => 1,
            Self::Refused(_) => 2,
            Self::ClosedPipe => return 0,
        };
        output::note(format_args!("error: {}", self.message()));
        status
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Refused(format!("cannot write the output: {error}")),
        }
    }
}

/// Lets `?` turn these errors of the library into refusals.
macro_rules! refusals {
    ($($error:ty),*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                Self::refused(error)
            }
        }
    )*};
}

refusals!(Cancelled, CheckError, FileError, GpuError, PictureError, TessellationError);
