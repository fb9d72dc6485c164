//! Writing a file so that a failure leaves the old one whole, and an interruption leaves no litter.
//!
//! While the content is being made, it is in a file without a name, which the system removes however
//! the process ends. On Linux that file is then given the target's name. Other systems cannot name
//! such a file, so there the finished content is copied first.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use super::FileError;

/// Replaces the target only once every byte is on the disk.
pub(crate) fn write(
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> Result<(), FileError> {
    let fill_file = |file: &File| {
        let mut writer = BufWriter::with_capacity(1 << 16, file);
        fill(&mut writer)?;
        writer.flush()
    };
    write_file(path, fill_file).map_err(|error| FileError::io("write", path.display(), error))
}

fn write_file(path: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    if let Ok(existing) = fs::metadata(path) {
        // A pipe or a device must be written to, not replaced.
        if !existing.is_file() {
            return fill(&File::options().write(true).open(path)?);
        }
        if existing.permissions().readonly() {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
    }
    let target = behind_links(path)?;
    let folder = target.parent().filter(|folder| folder.is_dir());
    let folder = folder
        .ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, "its folder does not exist"))?;
    if cfg!(target_os = "linux") {
        replace(&target, fill)
    } else {
        replace_by_copy(folder, &target, fill)
    }
}

/// The absolute path of the file that a link points to, which need not exist yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    /// Linux follows as many links before it takes them for a cycle.
    const MOST_LINKS: usize = 40;

    let mut target = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let Ok(next) = fs::read_link(&target) else { return Ok(target) };
        target.pop();
        target.push(next);
    }
    Err(io::Error::other("it is a link that leads back to itself"))
}

/// The new file gets the permissions and the owner of the old one.
#[cfg(not(target_family = "wasm"))]
fn replace(target: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    let replacement = atomic_write_file::AtomicWriteFile::open(target)?;
    fill(replacement.as_file())?;
    replacement.commit()
}

/// `atomic-write-file` does not build for WebAssembly, where the finished content is copied in place.
#[cfg(target_family = "wasm")]
fn replace(target: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    fill(&File::create(target)?)
}

/// Replaces the target on systems where a replacement has a name from its start. The named file then
/// exists only while the finished content is copied into it.
fn replace_by_copy(
    folder: &Path,
    target: &Path,
    fill: impl FnOnce(&File) -> io::Result<()>,
) -> io::Result<()> {
    let mut content = tempfile::tempfile_in(folder)?;
    fill(&content)?;
    content.rewind()?;
    replace(target, |mut replacement| io::copy(&mut content, &mut replacement).map(drop))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_that_fails_halfway_leaves_the_old_file_and_no_litter() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("model");
        fs::write(&path, "old").unwrap();
        let full_disk = |out: &mut BufWriter<&File>| {
            out.write_all(&vec![0; 1 << 20])?;
            Err(io::ErrorKind::StorageFull.into())
        };
        assert!(write(&path, full_disk).unwrap_err().to_string().contains("no storage space"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    #[cfg(unix)]
    fn content_that_is_copied_has_no_name_while_it_is_made() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("model");
        let fill = |mut file: &File| {
            assert_eq!(fs::read_dir(folder.path())?.count(), 0);
            file.write_all(b"new")
        };
        replace_by_copy(folder.path(), &path, fill).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "new");
    }
}
