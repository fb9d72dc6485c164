//! What stands in for the disk in a web page: a file that is written waits here for its download.

use std::cell::RefCell;
use std::io;
use std::path::Path;

use super::FileError;

thread_local! {
    static WRITTEN: RefCell<Vec<(String, Vec<u8>)>> = const { RefCell::new(Vec::new()) };
}

/// The twin of the desktop's `atomic::write`. After a failure there is no file.
pub(crate) fn write(
    path: &Path,
    fill: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
) -> Result<(), FileError> {
    let mut bytes = Vec::new();
    fill(&mut bytes).map_err(|error| FileError::io("write", path.display(), error))?;
    WRITTEN.with_borrow_mut(|it| it.push((path.display().to_string(), bytes)));
    Ok(())
}

/// The names and contents of the files written since the last call.
pub(crate) fn take_written() -> Vec<(String, Vec<u8>)> {
    WRITTEN.take()
}
