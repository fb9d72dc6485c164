//! PNG pictures.

use std::io;
use std::path::Path;

use image::codecs::png::PngEncoder;
use image::{ImageError, RgbaImage};

use super::{FileError, atomic};

/// Writes a picture as PNG. If that fails, an existing file stays whole.
pub fn save_png(picture: &RgbaImage, path: impl AsRef<Path>) -> Result<(), FileError> {
    atomic::write(path.as_ref(), |out| {
        picture.write_with_encoder(PngEncoder::new(out)).map_err(|error| match error {
            ImageError::IoError(error) => error,
            other => io::Error::other(other),
        })
    })
}
