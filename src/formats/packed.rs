//! CAD files that are compressed with gzip or zip, as `.stpZ` files are.
//!
//! A few kilobytes can unpack to gigabytes, and the size that an archive states may be false. So
//! the content is first unpacked only to be counted, which takes no memory and stops at the limit.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};
use std::path::Path;

use flate2::bufread::GzDecoder;
use zip::ZipArchive;

use super::format::{Format, extension, is_named_as_cad};
use super::text::{self, MAX_FILE_BYTES, Text};
use super::{FileError, FileErrorKind, memory};

const GZIP_START: &[u8] = b"\x1f\x8b\x08";
const ZIP_START: &[u8] = b"PK\x03\x04";

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// The content of a compressed CAD file. The bytes of any other file are returned as they are.
pub(super) fn unpacked<'a>(name: &str, bytes: Cow<'a, [u8]>) -> Result<Cow<'a, [u8]>, FileError> {
    let content = if bytes.starts_with(GZIP_START) {
        let size = unpacked_size(name, GzDecoder::new(&bytes[..]))?;
        content(name, GzDecoder::new(&bytes[..]), size)?
    } else if bytes.starts_with(ZIP_START) && is_named_as_archive(name) {
        let failed = |error: zip::result::ZipError| damaged(name, &error);
        let mut archive = ZipArchive::new(Cursor::new(&bytes[..])).map_err(failed)?;
        let model = model_index(name, &mut archive)?;
        let size = unpacked_size(name, archive.by_index(model).map_err(failed)?)?;
        content(name, archive.by_index(model).map_err(failed)?, size)?
    } else {
        return Ok(bytes);
    };
    if is_cad(&content) { Ok(content.into()) } else { Err(holds_no_model(name)) }
}

/// Spreadsheets and many other formats are zip archives too, and have messages of their own.
fn is_named_as_archive(name: &str) -> bool {
    is_named_as_cad(name) || ["zip", ""].contains(&&*extension(name))
}

/// The archive's only CAD file, or its only file of any name.
fn model_index(name: &str, archive: &mut Archive<'_>) -> Result<usize, FileError> {
    let (mut files, mut models) = (Vec::new(), Vec::new());
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(|error| damaged(name, &error))?;
        let path = String::from_utf8_lossy(entry.name_raw());
        // macOS adds a hidden file of attributes for each file.
        let own_name = Path::new(&*path).file_name().unwrap_or_default();
        if entry.is_dir() || own_name.as_encoded_bytes().starts_with(b".") {
            continue;
        }
        files.push(index);
        models.extend(is_named_as_cad(&path).then_some(index));
    }
    match (&models[..], &files[..]) {
        (&[only], _) | ([], &[only]) => Ok(only),
        ([], _) => Err(holds_no_model(name)),
        (several, _) => Err(FileError::new(format!(
            "found {} CAD files in {name}, expected one; unpack it, and open the one that you want",
            several.len()
        ))
        .of_kind(FileErrorKind::Unsupported)),
    }
}

fn unpacked_size(name: &str, content: impl Read) -> Result<usize, FileError> {
    let size = io::copy(&mut content.take(MAX_FILE_BYTES + 1), &mut io::sink())
        .map_err(|error| damaged(name, &error))?;
    if size > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        let message = format!("{name} is too large: it unpacks to over the limit of {limit} MiB");
        return Err(FileError::new(message).of_kind(FileErrorKind::TooLarge));
    }
    Ok(size as usize)
}

fn content(name: &str, mut reader: impl Read, size: usize) -> Result<Vec<u8>, FileError> {
    memory::check_room(name, size, "split the model")?;
    let mut bytes = vec![0; size];
    reader.read_exact(&mut bytes).map_err(|error| damaged(name, &error))?;
    Ok(bytes)
}

fn is_cad(content: &[u8]) -> bool {
    /// Enough bytes to reach past any comment before a file's first statement.
    const START: usize = 1 << 16;

    text::decode("", &content[..content.len().min(START)]).is_ok_and(|start| {
        matches!(Format::of(Text { name: "", whole: &start }), Ok(Format::Step | Format::Iges))
    })
}

fn holds_no_model(name: &str) -> FileError {
    FileError::new(format!("{name} is compressed, and holds no STEP or IGES file; unpack it first"))
        .of_kind(FileErrorKind::Unsupported)
}

fn damaged(name: &str, cause: &dyn std::fmt::Display) -> FileError {
    FileError::new(format!("cannot unpack {name}: {cause}"))
}
