//! Turns a mesh into draw calls.

use bytemuck::Zeroable;
use glam::{DMat4, DVec3, Vec2};
use wgpu::BufferUsages;

use super::layout::{Draw, Paint, STROKE_VERTICES};
use super::pipelines::Layer;
use super::scale::{RAMP, Scale};
use super::survey::Survey;
use super::{TargetFormat, View, overlay};
use crate::geometry::Direction;
use crate::gpu::{Gpu, GpuError, GrowingBuffer};
use crate::scene::{Color, Scene};
use crate::tessellate::{Batch, Mesh};

pub(super) const GHOST_CURVE: Color = Color::rgb(0xa9_aeb6);

/// Draws a scene into a render pass that the caller owns.
///
/// Each frame, call [`prepare`](Self::prepare) and then [`paint`](Self::paint). The
/// [crate's front page](crate) has an example.
#[derive(Debug)]
pub struct Renderer {
    gpu: Gpu,
    target: TargetFormat,
    paints: GrowingBuffer,
    strokes: GrowingBuffer,
    /// One for each call, kept from frame to frame.
    uniforms: Vec<wgpu::Buffer>,
    calls: Vec<Call>,
}

/// What the program's own front ends add to a scene.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extras<'a> {
    pub scale: Option<Scale>,
    pub ghost: Option<&'a Mesh>,
    pub highlight: Option<Highlight>,
}

/// A run of spans to draw in a signal colour. It wraps if `last` is before `first`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Highlight {
    pub object: usize,
    pub direction: Direction,
    pub first: usize,
    pub last: usize,
}

#[derive(Debug)]
struct Call {
    layer: Layer,
    pipeline: wgpu::RenderPipeline,
    bindings: wgpu::BindGroup,
    geometry: Geometry,
}

#[derive(Debug)]
enum Geometry {
    Triangles { vertices: wgpu::Buffer, indices: wgpu::Buffer, count: u32 },
    Strokes(usize),
}

impl Renderer {
    /// A renderer for passes with these attachments.
    pub fn new(gpu: &Gpu, target: TargetFormat) -> Self {
        Self {
            gpu: gpu.clone(),
            target,
            paints: GrowingBuffer::new(gpu, "colours", BufferUsages::STORAGE),
            strokes: GrowingBuffer::new(gpu, "the control net's lines", BufferUsages::STORAGE),
            uniforms: Vec::new(),
            calls: Vec::new(),
        }
    }

    /// Uploads the camera and the look. `mesh` holds the scene's shapes, in order.
    ///
    /// This dispatches no compute work. Its uploads hold for one submission, so use a
    /// renderer for each view that a submission draws.
    pub fn prepare(&mut self, scene: &Scene, mesh: &Mesh, view: &View) -> Result<(), GpuError> {
        let scale = Scale::of(scene, || Survey::of([scene]));
        self.prepare_with(scene, mesh, view, Extras { scale, ..Extras::default() })
    }

    pub(crate) fn prepare_with(
        &mut self,
        scene: &Scene,
        mesh: &Mesh,
        view: &View,
        extras: Extras<'_>,
    ) -> Result<(), GpuError> {
        self.calls.clear();
        let shared = shared_uniforms(scene, view);
        let ghosts =
            extras.ghost.into_iter().flat_map(|mesh| &mesh.batches).map(|batch| (batch, true));
        let batches: Vec<_> =
            ghosts.chain(mesh.batches.iter().map(|batch| (batch, false))).collect();

        let paints = batches.iter().flat_map(|&(batch, is_ghost)| {
            batch.members.iter().map(move |&member| {
                Paint::new(if is_ghost { GHOST_CURVE } else { scene.color_of(member) })
            })
        });
        let paints = self.paints.fill(&self.gpu, &paints.collect::<Vec<_>>())?.clone();
        let mut first_paint = 0;
        for (batch, is_ghost) in batches {
            let mut draw = Draw { first_paint, ..batch_uniforms(shared, batch, view, extras) };
            let layer = match (batch.is_curves(), is_ghost) {
                (true, _) => Layer::Curve,
                (false, true) => Layer::GhostSurface,
                (false, false) => Layer::Surface {
                    mode: scene.display.mode,
                    lines: scene.display.knots || scene.display.wireframe,
                },
            };
            if is_ghost {
                draw.curve_width *= 0.6;
                draw.highlight = shared.highlight;
            }
            self.add_batch(layer, batch, draw, &paints)?;
            first_paint += batch.members.len() as u32;
        }

        let strokes = overlay::strokes(scene, view);
        if !strokes.is_empty() {
            let buffer = self.strokes.fill(&self.gpu, &strokes)?.clone();
            for layer in [Layer::HiddenOverlay, Layer::Overlay] {
                self.add(layer, shared, &[&buffer], Geometry::Strokes(strokes.len()));
            }
        }
        self.calls.sort_by_key(|call| call.layer.order());
        self.gpu.check()
    }

    fn add_batch(
        &mut self,
        layer: Layer,
        batch: &Batch,
        draw: Draw,
        paints: &wgpu::Buffer,
    ) -> Result<(), GpuError> {
        for tile in &batch.tiles {
            let draw = Draw { size: tile.size().map(|count| count as u32), ..draw };
            let (rows, columns) = (&tile.rows.sample_buffer, &tile.columns.sample_buffer);
            if layer == Layer::Curve {
                let segments = Geometry::Strokes(tile.grids * tile.size()[1]);
                self.add(layer, draw, &[paints, columns, &tile.vertices], segments);
                continue;
            }
            if tile.details.is_none()
                && matches!(layer, Layer::Surface { mode, .. } if mode.shows_curvature())
            {
                return Err(GpuError::NoDerivatives);
            }
            let (indices, count) = tile.indices(&self.gpu).clone();
            if count > 0 {
                let triangles =
                    Geometry::Triangles { vertices: tile.vertices.clone(), indices, count };
                self.add(
                    layer,
                    draw,
                    &[paints, rows, columns, tile.details.as_ref().unwrap_or(paints)],
                    triangles,
                );
            }
        }
        Ok(())
    }

    fn add(&mut self, layer: Layer, draw: Draw, buffers: &[&wgpu::Buffer], geometry: Geometry) {
        if self.uniforms.len() == self.calls.len() {
            self.uniforms.push(self.gpu.buffer("draw", size_of::<Draw>(), BufferUsages::UNIFORM));
        }
        let uniforms = &self.uniforms[self.calls.len()];
        self.gpu.write(uniforms, 0, &[draw]);
        let pipeline = layer.pipeline(&self.gpu, self.target);
        let bindings =
            self.gpu.bind(&pipeline.get_bind_group_layout(0), &[&[uniforms], buffers].concat());
        self.calls.push(Call { layer, pipeline, bindings, geometry });
    }

    /// Records the draw calls that the last [`prepare`](Self::prepare) set up.
    pub fn paint(&self, pass: &mut wgpu::RenderPass<'_>) {
        for call in &self.calls {
            self.gpu.tally().draws += 1;
            pass.set_pipeline(&call.pipeline);
            pass.set_bind_group(0, &call.bindings, &[]);
            match &call.geometry {
                Geometry::Strokes(count) => pass.draw(0..STROKE_VERTICES, 0..*count as u32),
                Geometry::Triangles { vertices, indices, count } => {
                    pass.set_vertex_buffer(0, vertices.slice(..));
                    pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
                    pass.draw_indexed(0..*count, 0, 0..1);
                }
            }
        }
    }
}

pub(super) fn shared_uniforms(scene: &Scene, view: &View) -> Draw {
    let (display, light) = (&scene.display, scene.light);
    let width = |shown: bool, units: f64| if shown { (units * view.line_unit) as f32 } else { 0.0 };
    let toward_light = DMat4::from_rotation_y(light.azimuth.to_radians())
        * DMat4::from_rotation_x(-light.elevation.to_radians());
    Draw {
        projection: view.projection.as_mat4(),
        ramp: RAMP.map(Color::to_linear),
        ink: display.background.ink().to_linear(),
        light: toward_light.transform_vector3(DVec3::Z).as_vec3(),
        perspective: view.is_perspective().into(),
        viewport: Vec2::from(view.size.map(|side| side as f32)),
        highlight: [u32::MAX; 4],
        knot_width: width(display.knots, 2.0),
        wire_width: width(display.wireframe, 1.0),
        curve_width: width(true, display.line_width).max(1.0),
        ..Draw::zeroed()
    }
}

fn batch_uniforms(shared: Draw, batch: &Batch, view: &View, extras: Extras<'_>) -> Draw {
    let highlight = extras.highlight.and_then(|highlight| {
        let grid = batch.members.binary_search(&highlight.object).ok()?;
        let is_along_row = batch.is_curves() || highlight.direction == Direction::V;
        Some([grid, is_along_row.into(), highlight.first, highlight.last].map(|part| part as u32))
    });
    let factor =
        |scale: Scale| 1.0 / (scale.range * batch.frame.scale.powi(Scale::power(scale.mode)));
    Draw {
        to_eye: (view.to_eye * batch.frame.matrix()).as_mat4(),
        highlight: highlight.unwrap_or(shared.highlight),
        curvature_factor: extras.scale.map_or(0.0, factor) as f32,
        ..shared
    }
}
