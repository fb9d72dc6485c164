//! GIF, with a palette for each frame. A frame stores only the pixels that changed, which keeps the
//! file small and what stands still from flickering.

use std::io::{self, Write};

use color_quant::NeuQuant;
use gif::{DisposalMethod, Encoder, EncodingError, Extension, Frame, Repeat};
use image::RgbaImage;
use rustc_hash::FxHashMap;

use super::Frames;

/// The index of a pixel that is not drawn. Those below it are colours.
const CLEAR: u8 = 255;

/// The comment that names this program as a film's maker. It comes before every other block.
const MAKER: &[u8] = b"Made with sinuate";

type Rgb = [u8; 3];

/// Whether a file is a GIF that this program wrote.
#[cfg(feature = "cli")]
pub(super) fn is_own(mut file: std::fs::File) -> bool {
    /// The header, a palette of two colours, and the three bytes that open a comment.
    const BEFORE_MAKER: usize = 13 + 6 + 3;

    let mut start = [0; BEFORE_MAKER + MAKER.len()];
    io::Read::read_exact(&mut file, &mut start).is_ok()
        && start.starts_with(b"GIF89a")
        && start.ends_with(MAKER)
}

pub(super) fn write(out: impl Write, frames: Frames<'_>, frame_rate: f64) -> io::Result<()> {
    let Some(mut frame) = frames.next().transpose()? else { return Ok(()) };
    let side = |pixels| {
        u16::try_from(pixels)
            .map_err(|_| io::Error::other("a GIF has at most 65,535 pixels a side"))
    };
    let (width, height) = (side(frame.width())?, side(frame.height())?);
    let mut encoder = Encoder::new(out, width, height, &[]).map_err(fault)?;
    encoder.write_raw_extension(Extension::Comment.into(), &[MAKER]).map_err(fault)?;
    encoder.set_repeat(Repeat::Infinite).map_err(fault)?;
    // Delays are whole hundredths of a second, so they take turns to keep the rate.
    let start_of = |index: u32| (100.0 * f64::from(index) / frame_rate).round();
    let (starts_opaque, mut on_screen) = (is_opaque(&frame), None);
    for index in 0.. {
        let next = frames.next().transpose()?;
        // Nothing can be made transparent again, except by clearing the screen before.
        let is_kept = next.as_ref().map_or(starts_opaque, is_opaque);
        let stored = Frame {
            width,
            height,
            delay: (start_of(index + 1) - start_of(index)) as u16,
            dispose: if is_kept { DisposalMethod::Keep } else { DisposalMethod::Background },
            ..indexed(&frame, on_screen.as_ref())
        };
        encoder.write_frame(&stored).map_err(fault)?;
        let Some(next) = next else { break };
        on_screen = Some(std::mem::replace(&mut frame, next)).filter(|_| is_kept);
    }
    encoder.into_inner().map(drop).map_err(fault)
}

/// GIF has no partial transparency.
fn color_of([r, g, b, alpha]: [u8; 4]) -> Option<Rgb> {
    (alpha >= 128).then_some([r, g, b])
}

fn is_opaque(frame: &RgbaImage) -> bool {
    frame.pixels().all(|it| color_of(it.0).is_some())
}

fn indexed(frame: &RgbaImage, on_screen: Option<&RgbaImage>) -> Frame<'static> {
    let is_new = |x, y, pixel| on_screen.is_none_or(|it| it.get_pixel(x, y) != pixel);
    let drawn =
        frame.enumerate_pixels().map(|(x, y, it)| color_of(it.0).filter(|_| is_new(x, y, it)));
    let drawn: Vec<_> = drawn.collect();
    // The corner shows the background. If that came back a little off, it would leave a trail.
    let background = color_of(frame.get_pixel(0, 0).0);
    let (mut palette, mut known) = (palette_for(&drawn, background), FxHashMap::default());
    let mut index_of = |color: Rgb| *known.entry(color).or_insert_with(|| nearest(&palette, color));
    let buffer = drawn.iter().map(|it| it.map_or(CLEAR, &mut index_of)).collect();
    palette.resize(usize::from(CLEAR) + 1, [0; 3]);
    Frame {
        buffer,
        palette: Some(palette.into_flattened()),
        transparent: Some(CLEAR),
        ..Frame::default()
    }
}

/// It has `exact` as it is, and all the colours if they are few.
fn palette_for(drawn: &[Option<Rgb>], exact: Option<Rgb>) -> Vec<Rgb> {
    /// About how many pixels the quantiser learns from. With much fewer, it learns badly.
    const SAMPLES: usize = 50_000;

    let others: Vec<_> = drawn.iter().flatten().copied().filter(|&it| Some(it) != exact).collect();
    let (mut colors, room) = (others.clone(), usize::from(CLEAR) - 1);
    colors.sort_unstable();
    colors.dedup();
    if colors.len() > room {
        let opaque = others.iter().flat_map(|&[r, g, b]| [r, g, b, 255]).collect::<Vec<_>>();
        let stride = (others.len() / SAMPLES).clamp(1, 30) as i32;
        let network = NeuQuant::new(stride, room, &opaque.repeat(SAMPLES.div_ceil(others.len())));
        colors = network.color_map_rgb().as_chunks().0.into();
    }
    exact.into_iter().chain(colors).collect()
}

fn nearest(palette: &[Rgb], color: Rgb) -> u8 {
    let distance = |other: &Rgb| -> u32 {
        other.iter().zip(color).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
    };
    palette.iter().zip(0..CLEAR).min_by_key(|it| distance(it.0)).map_or(CLEAR, |it| it.1)
}

fn fault(error: EncodingError) -> io::Error {
    match error {
        EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}
