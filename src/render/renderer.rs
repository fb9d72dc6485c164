//! Turns a mesh into draw calls.

use std::ops::Range;

use bytemuck::Zeroable;
use glam::{DVec4, Vec2, Vec4};
use wgpu::TextureUsages;

use super::calls::{Calls, Geometry};
use super::edges::EdgeLines;
use super::layout::{Draw, Instance, Paint, Placed, Stroke};
use super::pipelines::{Layer, Target};
use super::sampling::Quality;
use super::scale::{DRAFT_COLORS, RAMP, Scale};
use super::studio::{DeviceStudio, Lookups, Setting};
use super::visible::{Appearance, Batch, Visible};
use super::{TargetFormat, View, overlay};
use crate::analysis::flipped;
use crate::geometry::{Bounds, Direction};
use crate::gpu::{Gpu, GpuError, TexelArray};
use crate::scene::{Color, Mode, Scene};
use crate::tessellate::{DrawablePage, Mesh};

pub(super) const GHOST_CURVE: Color = Color::rgb(0xa9_aeb6);
/// The width of a ghost's curve, beside that of the curve itself.
pub(super) const GHOST_WIDTH: f32 = 0.6;

/// Draws a scene into a render pass that the caller owns.
///
/// Each frame, call [`prepare`](Self::prepare) and then [`paint`](Self::paint). The
/// [crate's front page](crate) has an example. Any number of faces takes a few draw calls, and
/// those out of view cost no triangles.
#[derive(Debug)]
pub struct Renderer {
    gpu: Gpu,
    instances: TexelArray<Instance>,
    placed: TexelArray<Placed>,
    strokes: TexelArray<Stroke>,
    edges: EdgeLines,
    calls: Calls,
    /// Only while the scene has that look.
    studio: Option<DeviceStudio>,
    /// Which objects face inward, and the version of the mesh that this was found for.
    flipped: Option<(Option<u64>, Vec<bool>)>,
}

/// What the program's own front ends add to a scene.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extras<'a> {
    pub scale: Option<Scale>,
    pub ghost: Option<&'a Mesh>,
    pub highlight: Option<Highlight>,
    /// Of the studio's shadows.
    pub quality: Quality,
    /// The box that the studio's ground is under, if it is not the model's own.
    pub standing: Option<Bounds>,
}

/// A run of spans to draw in a signal colour. It wraps if `last` is before `first`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Highlight {
    pub object: usize,
    pub direction: Direction,
    pub first: usize,
    pub last: usize,
}

impl Highlight {
    pub(super) fn covers(self, span: usize) -> bool {
        let (is_after_first, is_before_last) = (span >= self.first, span <= self.last);
        if self.first <= self.last {
            is_after_first && is_before_last
        } else {
            is_after_first || is_before_last
        }
    }
}

impl Renderer {
    /// A renderer for passes with these attachments.
    pub fn new(gpu: &Gpu, target: TargetFormat) -> Self {
        let read = TextureUsages::TEXTURE_BINDING;
        Self {
            gpu: gpu.clone(),
            instances: TexelArray::new(gpu, "instances", read),
            placed: TexelArray::new(gpu, "tiles", read),
            strokes: TexelArray::new(gpu, "the control net's lines", read),
            edges: EdgeLines::default(),
            calls: Calls::new(
                gpu,
                Target { format: target, is_depth_reversed: false, has_section: false },
            ),
            studio: None,
            flipped: None,
        }
    }

    /// For a depth buffer that is cleared to 0, where nearer is greater. A [`View`] of either
    /// convention serves either kind of renderer.
    #[must_use]
    pub fn with_reversed_depth(mut self) -> Self {
        self.calls.target.is_depth_reversed = true;
        self
    }

    /// Uploads the camera and the look. `mesh` holds the scene's shapes, in order.
    ///
    /// The shapes of an assembly's parts are drawn at each of their instances, and what the scene hides
    /// is left out. A face that you have [placed](crate::MeshEdit::place) is drawn only where you put it.
    ///
    /// This dispatches no compute work. Its uploads hold for one submission, so use a
    /// renderer for each view that a submission draws.
    ///
    /// With the [studio look](crate::Display::studio), it finds shadows on the processor whenever
    /// the shapes have changed or the camera has turned. The ground is blended over whatever the
    /// pass already holds, and writes no depth.
    pub fn prepare(&mut self, scene: &Scene, mesh: &Mesh, view: &View) -> Result<(), GpuError> {
        let scale = Scale::of(&[scene]);
        self.prepare_with(scene, mesh, view, Extras { scale, ..Extras::default() })
    }

    pub(crate) fn prepare_with(
        &mut self,
        scene: &Scene,
        mesh: &Mesh,
        view: &View,
        Extras { scale, ghost, highlight, quality, standing }: Extras<'_>,
    ) -> Result<(), GpuError> {
        self.calls.clear();
        self.calls.target.has_section = scene.display.section.is_some();
        let mut shared = shared_uniforms(scene, view, self.calls.target.is_depth_reversed);
        if let Some(Highlight { direction, first, last, .. }) = highlight {
            shared.highlight = [direction as usize, first, last].map(|part| part as u32).into();
        }

        let setting = Setting { scene, view, quality, standing };
        let lookups = scene.display.studio.then(|| Lookups::new(&setting));
        self.studio.take_if(|it| !scene.display.studio || !it.has_quality(quality));
        if scene.display.studio {
            let studio = self.studio.get_or_insert_with(|| DeviceStudio::new(&self.gpu, quality));
            if studio.update(mesh, &setting)? {
                self.calls.add(Layer::Ground, shared, studio.for_ground(), Geometry::Quad, 0..1);
            }
        }

        // Finding the shells takes too long for every frame, and a drag seldom turns one inside out.
        let version = mesh.drawable_pages().first().map(|page| page.version);
        self.flipped.take_if(|(known, _)| *known != version);
        let (_, flipped) = self.flipped.get_or_insert_with(|| (version, flipped(scene.shapes())));

        let shown = scene.assembly.shown();
        let (mut visible, mut groups) = (Visible::default(), Vec::new());
        for (mesh, is_ghost) in ghost.map(|ghost| (ghost, true)).into_iter().chain([(mesh, false)])
        {
            let look = |index: usize| Appearance {
                placements: scene.objects.get(index).map(|object| shown.of(object)),
                paint: Paint::new(if is_ghost { GHOST_CURVE } else { drawn_color(scene, index) }),
                is_highlighted: !is_ghost && highlight.is_some_and(|it| it.object == index),
                is_flipped: flipped.get(index) == Some(&true),
            };
            let (pages, faces) =
                (mesh.drawable_pages(), mesh.drawable_faces().zip((0..).map(look)));
            let batches = visible.add(&pages, faces, (view, shared.curve_width.into()), scale);
            groups.push((pages, batches, is_ghost));
        }
        self.placed.fill(&visible.placed)?;
        self.instances.fill(&visible.instances)?;
        for (pages, batches, is_ghost) in groups {
            let width = shared.curve_width * if is_ghost { GHOST_WIDTH } else { 1.0 };
            for (batch, ranges) in batches {
                let draw =
                    Draw { curve_width: width, first_tile: batch.first_tile as u32, ..shared };
                let layer = Layer::of(&scene.display, batch.is_curves, is_ghost, lookups);
                if layer == Layer::GhostSurface {
                    self.add_batch(
                        Layer::HiddenGhost,
                        draw,
                        (&pages[batch.page], batch, ranges.clone()),
                    )?;
                }
                self.add_batch(layer, draw, (&pages[batch.page], batch, ranges))?;
            }
        }

        // Edges come last, since they do not show through surfaces as the other strokes do.
        let mut strokes = overlay::strokes(scene, view);
        let see_through = strokes.len();
        self.edges.update(scene, view);
        strokes.extend(self.edges.strokes(scene, view));
        if !strokes.is_empty() {
            self.strokes.fill(&strokes)?;
        }
        for (layer, count) in [(Layer::HiddenOverlay, see_through), (Layer::Overlay, strokes.len())]
        {
            if count > 0 {
                self.calls.add(
                    layer,
                    shared,
                    [self.strokes.binding()],
                    Geometry::Strokes(count),
                    0..1,
                );
            }
        }
        self.gpu.check()
    }

    fn add_batch(
        &mut self,
        layer: Layer,
        draw: Draw,
        (page, batch, ranges): (&DrawablePage, Batch, Vec<Range<usize>>),
    ) -> Result<(), GpuError> {
        let details = page.details.as_ref().filter(|_| layer.shows_curvature());
        if details.is_none() && layer.shows_curvature() {
            return Err(GpuError::NoDerivatives);
        }
        let (indices, range) = self.calls.indices(page, batch.page, ranges)?;
        let draw = Draw { first_index: range.start, ..draw };
        let (buffers, geometry) = if batch.is_curves {
            (vec![&indices, &page.vertices, &page.tags], Geometry::Strokes(range.len() / 2))
        } else {
            let (vertices, indices) = ([page.vertices.clone(), page.tags.clone()], indices.clone());
            (vec![details.unwrap_or(&page.tags)], Geometry::Triangles { vertices, indices, range })
        };
        let buffers = buffers.into_iter().map(wgpu::Buffer::as_entire_binding);
        let studio = self.studio.iter().filter(|_| matches!(layer, Layer::StudioSurface { .. }));
        let resources =
            [self.placed.binding(), self.instances.binding()].into_iter().chain(buffers);
        let resources = resources.chain(studio.flat_map(DeviceStudio::for_surfaces));
        // From the index of an instance, the shader can then tell how many the call has.
        self.calls.add(layer, draw, resources, geometry, batch.instances..2 * batch.instances);
        Ok(())
    }

    /// Has the next frame find out again which objects face inward.
    pub(crate) fn forget_fronts(&mut self) {
        self.flipped = None;
    }

    /// The triangles of surfaces that [`paint`](Self::paint) draws.
    pub(crate) fn triangle_count(&self) -> usize {
        self.calls.triangle_count()
    }

    /// Records the draw calls that the last [`prepare`](Self::prepare) set up.
    pub fn paint(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.calls.record(pass);
    }
}

/// A CAD model's darkest faces are lightened, since black would show no shape.
pub(super) fn drawn_color(scene: &Scene, index: usize) -> Color {
    /// A colour with a channel this bright stays. Black comes two thirds of the way to it.
    const BRIGHT_ENOUGH: u8 = 0x6c;

    let Color([red, green, blue, alpha]) = scene.color_of(index);
    let is_face = scene.objects.get(index).is_some_and(|it| it.shape.face().is_some());
    let lift = u8::from(is_face) * (2 * BRIGHT_ENOUGH.saturating_sub(red.max(green).max(blue)) / 3);
    Color([red + lift, green + lift, blue + lift, alpha])
}

pub(super) fn shared_uniforms(scene: &Scene, view: &View, is_depth_reversed: bool) -> Draw {
    /// In degrees. A wall made with just the least draft must pass, however its normals round.
    const DRAFT_SLACK: f64 = 0.01;

    let display = &scene.display;
    let width = |shown: bool, units: f64| if shown { (units * view.line_unit) as f32 } else { 0.0 };
    let mut ramp = RAMP;
    if display.mode == Mode::Draft {
        ramp[..DRAFT_COLORS.len()].copy_from_slice(&DRAFT_COLORS);
    }
    let pull = view.to_eye.transform_vector3(scene.pull_direction()).normalize();
    let scale = view.to_eye.x_axis.length();
    Draw {
        projection: view.projection_for(is_depth_reversed).as_mat4(),
        normals_to_model: [0, 1, 2]
            .map(|row| view.to_eye.row(row).with_w(0.0) / scale)
            .map(DVec4::as_vec4),
        ramp: ramp.map(Color::to_linear),
        ink: display.background.ink().to_linear(),
        section: scene
            .section_plane()
            .map_or(Vec4::ZERO, |it| (scale * (view.to_eye.inverse().transpose() * it)).as_vec4()),
        pull: pull.extend((display.draft_angle - DRAFT_SLACK).to_radians().sin()).as_vec4(),
        light: scene.light.axes().z_axis.as_vec3(),
        perspective: view.is_perspective().into(),
        viewport: Vec2::from(view.size.map(|side| side as f32)),
        knot_width: width(display.knots, 2.0),
        wire_width: width(display.wireframe, 1.0),
        curve_width: view.stroke_width(display.line_width),
        ..Draw::zeroed()
    }
}
