//! PNG pictures.

use std::io::{self, Write};
use std::path::Path;

use image::RgbaImage;

use super::{FileError, atomic};

/// The keyword and the text of the chunk that names this program as a picture's maker.
const MAKER: [&str; 2] = ["Software", "sinuate"];

/// Writes a picture as a PNG that states its colours to be sRGB. If that fails, an existing file
/// stays whole.
pub(crate) fn save_png(picture: &RgbaImage, path: impl AsRef<Path>) -> Result<(), FileError> {
    atomic::write(path.as_ref(), |out| {
        let mut writer = encoder(out, picture)?.write_header().map_err(fault)?;
        writer.write_image_data(picture).and_then(|()| writer.finish()).map_err(fault)
    })
}

/// For pictures of this one's size.
pub(super) fn encoder<W: Write>(
    out: W,
    picture: &RgbaImage,
) -> io::Result<png::Encoder<'static, W>> {
    let mut encoder = png::Encoder::new(out, picture.width(), picture.height());
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    let [keyword, text] = MAKER.map(String::from);
    encoder.add_text_chunk(keyword, text).map_err(fault)?;
    Ok(encoder)
}

/// Whether a file is a PNG, still or animated, that this program wrote. An editor that keeps the
/// maker's name adds texts of its own, so a picture with any other text does not count.
#[cfg(feature = "cli")]
pub(super) fn is_own(file: std::fs::File) -> bool {
    png::Decoder::new(io::BufReader::new(file)).read_info().is_ok_and(|reader| {
        let info = reader.info();
        let texts = info.uncompressed_latin1_text.iter();
        texts.map(|chunk| [&*chunk.keyword, &*chunk.text]).eq([MAKER])
            && info.compressed_latin1_text.is_empty()
            && info.utf8_text.is_empty()
    })
}

pub(super) fn fault(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    }
}
