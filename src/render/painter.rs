//! Finished pictures of scenes.

use glam::Vec4;
use image::{Rgba, RgbaImage, imageops};
use rayon::prelude::*;

use super::canvas::Canvas;
use super::error::PictureError;
use super::legend::{self, Legend};
use super::renderer::Extras;
use super::sampling::Quality;
use super::scale::{Scale, with_true_curvature};
use super::sheet::{Sheet, outline_aspect};
use super::software::Software;
use super::stage::Stage;
use super::survey::Survey;
use super::view::aspect;
use super::{Renderer, Shot, TargetFormat, View};
use crate::geometry::Bounds;
use crate::gpu::Gpu;
use crate::progress::Progress;
use crate::scene::{Color, Scene};
use crate::tessellate::Evaluator;

const FORMAT: TargetFormat = TargetFormat {
    color: wgpu::TextureFormat::Rgba8UnormSrgb,
    depth: wgpu::TextureFormat::Depth32Float,
    samples: 4,
};

/// The side of the largest piece of a picture that is drawn at once. It bounds memory.
const PIECE: u32 = 1024;

/// Makes antialiased sRGB pictures, with a labelled scale in the curvature and draft modes.
///
/// ```
/// # use sinuate::{Gpu, Painter, SceneFile};
/// let scene = SceneFile::from_gallery("vase").unwrap().scene()?;
/// let picture = Painter::new(&Gpu::new()?).picture(&scene, [320, 240])?;
/// assert_eq!(picture.dimensions(), (320, 240));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Painter {
    backend: Backend,
    progress: Progress,
}

#[derive(Debug)]
enum Backend {
    Gpu { gpu: Gpu, stage: Box<Stage>, renderer: Box<Renderer> },
    Software(Evaluator),
}

impl Painter {
    /// The most pixels along a side of a picture.
    pub(crate) const MAX_SIDE: u32 = 32_768;
    /// The most pixels in a picture.
    pub(crate) const MAX_PIXELS: u64 = 1 << 28;

    /// A painter on this device.
    pub fn new(gpu: &Gpu) -> Self {
        let (stage, renderer) = (Stage::new(gpu).into(), Renderer::new(gpu, FORMAT).into());
        Self {
            backend: Backend::Gpu { gpu: gpu.clone(), stage, renderer },
            progress: Progress::new(),
        }
    }

    /// A painter that rasterises on the processor what an evaluator tessellates. With any but
    /// [`Evaluator::Gpu`], it needs no adapter.
    pub fn software(evaluator: Evaluator) -> Self {
        Self { backend: Backend::Software(evaluator), progress: Progress::new() }
    }

    /// Reports on the pictures that follow to this handle, through which they can be cancelled.
    pub fn set_progress(&mut self, progress: &Progress) {
        self.progress = progress.clone();
    }

    pub(crate) fn check_size(size: [u32; 2]) -> Result<(), PictureError> {
        let fits = size.iter().all(|side| (1..=Self::MAX_SIDE).contains(side))
            && u64::from(size[0]) * u64::from(size[1]) <= Self::MAX_PIXELS;
        if fits { Ok(()) } else { Err(PictureError::Size { width: size[0], height: size[1] }) }
    }

    /// A picture of one scene.
    pub fn picture(&mut self, scene: &Scene, size: [u32; 2]) -> Result<RgbaImage, PictureError> {
        self.contact_sheet(&[("", scene)], None, size)
    }

    /// One frame of a film.
    pub fn frame(&mut self, scene: &Scene, shot: &Shot) -> Result<RgbaImage, PictureError> {
        Self::check_size(shot.size)?;
        let scale = shot.scale(scene);
        let mut picture =
            backdrop(shot.size, scene.display.background, Legend::of([scene], scale))?;
        let (view, standing) = (shot.view(scene), shot.standing);
        let panel = Panel { corner: [0, 0], view, standing, share: &|done| done };
        self.draw_guarded(&mut picture, &panel, scene, scale)?;
        Ok(picture)
    }

    /// One picture of several scenes in a grid, each above its label. They share one framing and one
    /// colour scale, so that they can be compared. Without `columns`, the picture's size decides how
    /// many scenes are in a row.
    pub fn contact_sheet(
        &mut self,
        cells: &[(&str, &Scene)],
        columns: Option<usize>,
        size: [u32; 2],
    ) -> Result<RgbaImage, PictureError> {
        Self::check_size(size)?;
        let Some(&(_, first)) = cells.first() else { return Ok(RgbaImage::new(size[0], size[1])) };
        let background = first.display.background;
        let scenes: Vec<_> = cells.iter().map(|&(_, scene)| scene).collect();
        let (points, scale) = (Survey::of(scenes.iter().copied()).points, Scale::of(&scenes));
        let legend = Legend::of(scenes.iter().copied(), scale);
        let mut picture = backdrop(size, background, legend)?;
        let margin = legend.map_or(0, |it| legend::width(size, it));

        let is_labelled = cells.iter().any(|(label, _)| !label.is_empty());
        let sheet = Sheet::new(
            cells.len(),
            columns,
            [size[0] - margin, size[1]],
            outline_aspect(first, &points),
            is_labelled,
        );
        for (index, &(label, scene)) in cells.iter().enumerate() {
            let mut view =
                View::new(scene, &scene.viewpoint_on(&points, aspect(sheet.cell)), sheet.cell);
            // Lines in a small cell shrink less than the cell does, or they would vanish.
            view.line_unit *= (f64::from(size[1]) / f64::from(sheet.cell[1])).sqrt();
            let share = |done: f64| (index as f64 + done) / cells.len() as f64;
            let panel = Panel { corner: sheet.corner(index), view, standing: None, share: &share };
            self.draw_guarded(&mut picture, &panel, scene, scale)?;
            sheet.label(&mut picture, index, label, background.ink());
        }
        Ok(picture)
    }

    /// Turns a device's faults into errors.
    fn draw_guarded(
        &mut self,
        picture: &mut RgbaImage,
        panel: &Panel<'_>,
        scene: &Scene,
        scale: Option<Scale>,
    ) -> Result<(), PictureError> {
        match &self.backend {
            Backend::Gpu { gpu, .. } => {
                gpu.clone().guard(|| self.draw(picture, panel, scene, scale))?
            }
            Backend::Software(_) => self.draw(picture, panel, scene, scale),
        }
    }

    fn draw(
        &mut self,
        picture: &mut RgbaImage,
        panel: &Panel<'_>,
        scene: &Scene,
        scale: Option<Scale>,
    ) -> Result<(), PictureError> {
        let (scene, view, progress) = (&*with_true_curvature(scene), &panel.view, &self.progress);
        progress.report((panel.share)(0.0))?;
        // Multisampling smooths only edges. Supersampling smooths stripes and gloss as well.
        let factor = if view.size[0].max(view.size[1]) <= 4096 { 2 } else { 1 };
        let (gpu, stage, renderer) = match &mut self.backend {
            Backend::Gpu { gpu, stage, renderer } => (&*gpu, stage, renderer),
            Backend::Software(evaluator) => {
                let software = Software::new(evaluator, scene, view, scale, progress)?
                    .in_studio(view, panel.standing)?;
                let paint = |pieces: &[View]| {
                    Ok(pieces.par_iter().map(|piece| software.paint(piece)).collect())
                };
                let at_once = 4 * rayon::current_num_threads();
                return panel.in_pieces(picture, [factor + 1, PIECE], at_once, progress, paint);
            }
        };
        // A picture must not depend on what was drawn before it.
        stage.start_afresh(progress);
        renderer.forget_fronts();
        stage.plan(scene, view, Quality::Print, true)?;
        stage.update(scene)?;
        // The plan of a large model takes memory that drawing needs.
        stage.start_afresh(progress);
        let (side, mut canvas) = (PIECE.min(gpu.limits().max_texture_dimension_2d), None);
        let (quality, standing) = (Quality::Print, panel.standing);
        let extras = Extras { scale, quality, standing, ..stage.extras() };
        let mut paint = |piece: &View| {
            renderer.prepare_with(scene, &stage.mesh, piece, extras)?;
            let canvas = canvas.get_or_insert_with(|| Canvas::new(gpu, FORMAT, piece.size));
            canvas.paint(gpu, renderer, scene.display.background);
            Ok(canvas.read(gpu)?)
        };
        panel.in_pieces(picture, [factor, side], 1, progress, |pieces| {
            pieces.iter().map(&mut paint).collect()
        })
    }
}

/// A picture with only its background and its legend.
fn backdrop(
    size: [u32; 2],
    background: Color,
    legend: Option<Legend>,
) -> Result<RgbaImage, PictureError> {
    let (mut pixels, count) = (Vec::new(), size[0] as usize * size[1] as usize);
    pixels.try_reserve_exact(count).map_err(|_| PictureError::OutOfMemory)?;
    pixels.resize(count, background.0);
    let mut picture = RgbaImage::from_raw(size[0], size[1], pixels.into_flattened())
        .ok_or(PictureError::OutOfMemory)?;
    if let Some(legend) = legend {
        legend::draw(&mut picture, legend, background.ink());
    }
    Ok(picture)
}

/// The part of a picture that shows one scene.
struct Panel<'a> {
    corner: [u32; 2],
    view: View,
    /// The box that the studio's ground is under, if it is not the model's own.
    standing: Option<Bounds>,
    /// How much of the picture is done, given how much of the panel is.
    share: &'a dyn Fn(f64) -> f64,
}

impl Panel<'_> {
    /// Has `paint` draw the view in equal pieces, each magnified by `factor` to at most `side` pixels.
    fn in_pieces(
        &self,
        picture: &mut RgbaImage,
        [factor, side]: [u32; 2],
        at_once: usize,
        progress: &Progress,
        mut paint: impl FnMut(&[View]) -> Result<Vec<RgbaImage>, PictureError>,
    ) -> Result<(), PictureError> {
        let Self { corner, view, share, .. } = self;
        let step = view.size.map(|whole| whole.div_ceil(whole.div_ceil(side / factor)));
        let [across, down] = [0, 1].map(|axis| view.size[axis].div_ceil(step[axis]));
        let starts: Vec<_> =
            (0..across * down).map(|it| [it % across * step[0], it / across * step[1]]).collect();
        for (rank, batch) in starts.chunks(at_once).enumerate() {
            let parts: Vec<_> =
                batch.iter().map(|&it| view.cropped(it, step).magnified(factor)).collect();
            let resolved = paint(&parts)?.into_par_iter().zip(batch).map(|(stored, &[x, y])| {
                resolve(
                    &stored,
                    [step[0].min(view.size[0] - x), step[1].min(view.size[1] - y)],
                    factor,
                )
            });
            for (piece, [x, y]) in resolved.collect::<Vec<_>>().iter().zip(batch) {
                imageops::replace(picture, piece, (corner[0] + x).into(), (corner[1] + y).into());
            }
            progress.report(share((rank * at_once + batch.len()) as f64 / starts.len() as f64))?;
        }
        Ok(())
    }
}

/// Averages blocks of premultiplied pixels in linear light, into pixels with straight alpha.
fn resolve(stored: &RgbaImage, [width, height]: [u32; 2], factor: u32) -> RgbaImage {
    let light: [f32; 256] =
        std::array::from_fn(|level| Color([level as u8, 0, 0, 255]).to_linear()[0]);
    RgbaImage::from_fn(width, height, |x, y| {
        let block = (0..factor * factor)
            .map(|i| stored.get_pixel(x * factor + i % factor, y * factor + i / factor).0);
        let corner = *stored.get_pixel(x * factor, y * factor);
        if corner[3] == 255 && block.clone().all(|pixel| pixel == corner.0) {
            return corner;
        }
        let decode = |[r, g, b, a]: [u8; 4]| {
            Vec4::new(light[r as usize], light[g as usize], light[b as usize], f32::from(a) / 255.0)
        };
        Rgba(
            Color::from_linear((block.map(decode).sum::<Vec4>() / (factor * factor) as f32).into())
                .0,
        )
    })
}
