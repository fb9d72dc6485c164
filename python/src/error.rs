//! The library's errors as Python's, with the same messages.

use std::error::Error;
use std::fmt::Display;
use std::io;

use pyo3::PyErr;
use pyo3::exceptions::{PyOSError, PyValueError};
use sinuate::{FileError, FileErrorKind, GpuError, GpuErrorKind, PictureError, TessellationError};

/// For input that is refused.
pub fn invalid(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// A file that cannot be read or written gets the fitting subclass of `OSError`.
pub fn of_file(error: FileError) -> PyErr {
    match error.kind() {
        FileErrorKind::Io => {
            let cause = error.source().and_then(|it| it.downcast_ref::<io::Error>());
            let kind = cause.map_or(io::ErrorKind::Other, io::Error::kind);
            io::Error::new(kind, error.to_string()).into()
        }
        FileErrorKind::Gpu => PyOSError::new_err(error.to_string()),
        _ => invalid(error),
    }
}

/// For text that was made from Python's values, and that the user would not know if it were quoted.
pub fn of_values(error: FileError) -> PyErr {
    if error.kind() == FileErrorKind::Io { of_file(error) } else { invalid(error.message()) }
}

pub fn of_gpu(error: GpuError) -> PyErr {
    match error.kind() {
        GpuErrorKind::InvalidInput | GpuErrorKind::TooLarge => invalid(error),
        _ => PyOSError::new_err(error.to_string()),
    }
}

pub fn of_tessellation(error: TessellationError) -> PyErr {
    match error {
        TessellationError::Gpu(error) => of_gpu(error),
        error => invalid(error),
    }
}

pub fn of_picture(error: PictureError) -> PyErr {
    match error {
        PictureError::Gpu(error) => of_gpu(error),
        error => invalid(error),
    }
}
