//! Films: a GIF, an animated PNG, or numbered PNGs.

mod gif;
mod numbered;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use image::RgbaImage;

use self::numbered::Pattern;
use super::{FileError, FileErrorKind, atomic, png, save_png};

/// Where a film goes, and how fast it plays. Films loop for ever.
///
/// ```
/// # use sinuate::{Film, FileError, image::{Rgba, RgbaImage}};
/// # let folder = tempfile::tempdir()?;
/// let fade = (0..10).map(|step| RgbaImage::from_pixel(64, 48, Rgba([25 * step, 0, 0, 255])));
/// Film::new(folder.path().join("fade.gif"), 25.0)?.save(fade.map(Ok::<_, FileError>))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Film {
    path: PathBuf,
    format: Format,
    frame_rate: f64,
}

#[derive(Clone, Debug)]
enum Format {
    Gif,
    AnimatedPng,
    Numbered(Pattern),
}

/// Frames of one size, until the first that fails.
type Frames<'a> = &'a mut dyn Iterator<Item = io::Result<RgbaImage>>;

impl Film {
    /// The name chooses the format: `.gif`, an animated `.png` or `.apng`, or numbered PNGs from 0
    /// for a name like `f%03d.png`. The rate is in frames a second. Nothing is written yet.
    pub fn new(path: impl Into<PathBuf>, frame_rate: f64) -> Result<Self, FileError> {
        let path = path.into();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let format = match (&*extension, Pattern::of(&path)) {
            ("gif", None) => Format::Gif,
            ("png" | "apng", None) => Format::AnimatedPng,
            ("png", Some(pattern)) => Format::Numbered(pattern),
            _ => {
                let expected = "a name that ends in .gif, .png or .apng, or one like f%03d.png";
                let message = format!("found the film {}, expected {expected}", path.display());
                return Err(FileError::new(message).of_kind(FileErrorKind::Unsupported));
            }
        };
        // Browsers slow down any GIF that is faster.
        let fastest = if matches!(format, Format::Gif) { 50.0 } else { 240.0 };
        if !(0.1..=fastest).contains(&frame_rate) {
            let expected = format!("0.1 to {fastest} in a .{extension}");
            return Err(FileError::of_options(format!(
                "found {frame_rate} frames a second, expected {expected}"
            )));
        }
        Ok(Self { path, format, frame_rate })
    }

    /// Writes each frame as it comes, so a film of any length takes little memory. It stops at the
    /// first error, and an existing GIF or animated PNG then stays whole.
    pub fn save<E: From<FileError>>(
        &self,
        frames: impl ExactSizeIterator<Item = Result<RgbaImage, E>>,
    ) -> Result<(), E> {
        let (count, mut size, mut failure) = (frames.len(), None, None);
        if count == 0 {
            return Err(FileError::of_options("a film needs a frame").into());
        }
        let mut check = |frame: RgbaImage| {
            let (width, height) = frame.dimensions();
            if *size.get_or_insert((width, height)) == (width, height) && !frame.is_empty() {
                return Ok(frame);
            }
            let expected = "all of one size, and none empty";
            Err(FileError::of_options(format!(
                "found a frame of {width}x{height}, expected {expected}"
            ))
            .into())
        };
        let mut checked = frames.map(|frame| {
            frame.and_then(&mut check).map_err(|error| {
                failure = Some(error);
                io::Error::other("a frame failed")
            })
        });
        let outcome = self.write(&mut checked, count);
        failure.map_or_else(|| Ok(outcome?), Err)
    }

    /// Whether a path is a PNG or a GIF that this program wrote, as a film or as one picture.
    #[cfg(feature = "cli")]
    pub(crate) fn is_own_output(path: &Path) -> bool {
        let passes =
            |is_own: fn(std::fs::File) -> bool| std::fs::File::open(path).is_ok_and(is_own);
        // Opening a pipe would wait for ever.
        path.is_file() && (passes(png::is_own) || passes(gif::is_own))
    }

    fn write(&self, frames: Frames<'_>, count: usize) -> Result<(), FileError> {
        let failed = |path: &Path, error| FileError::io("write", path.display(), error);
        match &self.format {
            Format::Gif => {
                atomic::write(&self.path, |out| gif::write(out, frames, self.frame_rate))
            }
            Format::AnimatedPng => {
                atomic::write(&self.path, |out| self.write_png(out, frames, count))
            }
            Format::Numbered(pattern) => frames.enumerate().try_for_each(|(index, frame)| {
                let path = pattern.path(index);
                save_png(&frame.map_err(|error| failed(&path, error))?, &path)
            }),
        }
    }

    fn write_png(&self, out: impl Write, frames: Frames<'_>, count: usize) -> io::Result<()> {
        let Some(first) = frames.next().transpose()? else { return Ok(()) };
        let mut encoder = png::encoder(out, &first)?;
        encoder.set_compression(::png::Compression::Balanced);
        encoder
            .set_animated(u32::try_from(count).map_err(io::Error::other)?, 0)
            .map_err(png::fault)?;
        encoder
            .set_frame_delay(100, (100.0 * self.frame_rate).round() as u16)
            .map_err(png::fault)?;
        let mut writer = encoder.write_header().map_err(png::fault)?;
        for frame in [Ok(first)].into_iter().chain(frames) {
            writer.write_image_data(&frame?).map_err(png::fault)?;
        }
        writer.finish().map_err(png::fault)
    }
}
