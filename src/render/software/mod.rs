//! Pictures without an adapter: the twin of `shaders/render`, on the processor.

mod raster;
mod shade;
mod studio;

use std::borrow::Cow;

use glam::{DAffine3, DMat3, Vec2, Vec3, Vec4};
use image::RgbaImage;
use rayon::prelude::*;

use self::raster::{Depth, Raster};
use self::shade::{HIGHLIGHT, Look, Material, Varyings};
use self::studio::StudioView;
use super::edges::EdgeLines;
use super::error::PictureError;
use super::grids::Grids;
use super::layout::{Paint, Stroke};
use super::renderer::{GHOST_CURVE, GHOST_WIDTH, Highlight, drawn_color, shared_uniforms};
use super::sampling::Quality;
use super::scale::Scale;
use super::stage::ghost_of;
use super::studio::{Caster, Setting, Studio, casts_shadow};
use super::{View, overlay};
use crate::analysis::flipped;
use crate::geometry::{Bounds, Shape};
use crate::progress::Progress;
use crate::scene::{Color, Mode, Scene};
use crate::tessellate::{Evaluator, Grid};

/// A scene's shapes, tessellated into the eye's coordinates.
pub(crate) struct Software<'a> {
    /// With its parts placed.
    scene: Cow<'a, Scene>,
    edges: EdgeLines,
    faces: Vec<Tessellated>,
    studio: Option<Studio>,
}

struct Tessellated {
    grid: Grid,
    vertices: Vec<Varyings>,
    color: Color,
    is_ghost: bool,
    is_flipped: bool,
    highlight: Option<Highlight>,
}

impl<'a> Software<'a> {
    pub fn new(
        evaluator: &Evaluator,
        scene: &'a Scene,
        view: &View,
        scale: Option<Scale>,
        progress: &Progress,
    ) -> Result<Self, PictureError> {
        let (bounds, mut placed) = (scene.bounds(), scene.as_shown());
        if let (Cow::Owned(placed), Some(plane)) = (&mut placed, scene.section_plane()) {
            placed.display.section.iter_mut().for_each(|it| it.offset = Some(-plane.w));
        }
        let scene = &*placed;
        let ghosts: Vec<_> =
            scene.objects.iter().filter(|_| scene.display.ghost).map(ghost_of).collect();
        let (mut faces, flipped) = (Vec::new(), flipped(scene.shapes()));
        for (shapes, is_ghost) in
            [(ghosts.iter().collect::<Vec<_>>(), true), (scene.shapes().collect(), false)]
        {
            let mut sampling = Grids::new(progress);
            sampling.update((&shapes, bounds), &scene.display, view, Quality::Print, true)?;
            let tessellate = |(index, (shape, grid)): (usize, (&Shape, Grid))| {
                progress.check()?;
                let scale = scale.filter(|_| !is_ghost).map(|scale| scale.for_side(flipped[index]));
                Ok(Tessellated {
                    vertices: vertices(evaluator, shape, &grid, view, scale)?,
                    grid,
                    color: if is_ghost { GHOST_CURVE } else { drawn_color(scene, index) },
                    is_ghost,
                    is_flipped: flipped[index],
                    highlight: None,
                })
            };
            // Work on a device stays on this thread.
            let least = if matches!(evaluator, Evaluator::Gpu(_)) { usize::MAX } else { 1 };
            let each = shapes.into_par_iter().zip(sampling.all).enumerate().with_min_len(least);
            faces.extend(each.map(tessellate).collect::<Result<Vec<_>, PictureError>>()?);
        }
        let mut edges = EdgeLines::default();
        edges.update(scene, view);
        Ok(Self { scene: placed, edges, faces, studio: None })
    }

    /// Draws some spans of an object in the signal colour. `scene` is the one that this was made from.
    #[cfg(feature = "interface")]
    pub fn with_highlight(mut self, scene: &Scene, highlight: Option<Highlight>) -> Self {
        // Hiding and placing change the indices of the objects, but each keeps its name.
        let object = highlight.and_then(|highlight| scene.objects.get(highlight.object));
        let shapes = self.faces.iter_mut().filter(|face| !face.is_ghost).zip(&self.scene.objects);
        for (face, placed) in shapes {
            face.highlight =
                highlight.filter(|_| object.is_some_and(|object| placed.name == object.name));
        }
        self
    }

    /// Finds the shadows, if the scene has the studio look.
    pub fn in_studio(
        mut self,
        view: &View,
        standing: Option<Bounds>,
    ) -> Result<Self, PictureError> {
        let scene = &*self.scene;
        if scene.display.studio {
            let (faces, has_faces) =
                (self.faces.iter().filter(|it| !it.is_ghost), scene.has_faces());
            let casting: Vec<_> = scene
                .objects
                .iter()
                .zip(faces)
                .filter(|it| casts_shadow(it.0, has_faces))
                .collect();
            let casters = casting
                .par_iter()
                .map(|(object, face)| Caster::new(&object.shape, &face.grid, &[DAffine3::IDENTITY]))
                .collect::<Result<Vec<_>, _>>()?;
            let setting = Setting { scene, view, quality: Quality::Print, standing };
            self.studio = Some(Studio::new(&casters, &setting));
        }
        Ok(self)
    }

    /// The pixels as a canvas stores them. `view` may crop and magnify the one given before.
    pub fn paint(&self, view: &View) -> RgbaImage {
        let edges = self.edges.strokes(&self.scene, view);
        let (draw, strokes) =
            (shared_uniforms(&self.scene, view, false), overlay::strokes(&self.scene, view));
        let mut raster = Raster::new(&draw, self.scene.display.background);
        let studio = self.studio.as_ref().map(|studio| StudioView {
            studio,
            lighting: studio.lighting(&self.scene, view),
            supersampling: view.supersampling as usize,
        });
        if let Some(seen) = studio.as_ref().filter(|it| it.studio.shows_ground(view)) {
            raster.ground(&seen.studio.ground, &seen.lighting);
        }
        let to_model = DMat3::from_mat4(view.to_eye).transpose() / view.to_eye.x_axis.length();
        let surfaces = |raster: &mut Raster<'_>, material: Material| {
            let are_ghosts = !matches!(material, Material::Surface(_));
            for face in
                self.faces.iter().filter(|it| it.is_ghost == are_ghosts && !it.grid.v().is_empty())
            {
                let look = Look {
                    draw: &draw,
                    material,
                    highlight: face.highlight,
                    studio: studio.as_ref(),
                    is_flipped: face.is_flipped,
                    paint: Paint::new(face.color),
                    to_model: to_model.as_mat3(),
                };
                for corners in face.grid.triangles() {
                    raster.triangle(corners.map(|corner| &face.vertices[corner]), &look);
                }
            }
        };
        surfaces(&mut raster, Material::Surface(self.scene.display.mode));
        surfaces(&mut raster, Material::Ghost(Depth::Hidden));
        strokes.iter().for_each(|stroke| raster.stroke(stroke, Depth::Hidden));
        for face in self.faces.iter().filter(|it| it.grid.v().is_empty()) {
            let width = draw.curve_width * if face.is_ghost { GHOST_WIDTH } else { 1.0 };
            for ends in face.grid.samples().0.steps() {
                let [start, end] = ends.map(|index| face.vertices[index].position);
                let is_lit = face
                    .highlight
                    .is_some_and(|lit| lit.covers(face.vertices[ends[0]].place.x as usize));
                let color =
                    if is_lit { HIGHLIGHT.extend(1.0).into() } else { face.color.to_linear() };
                raster.stroke(&Stroke { start, width, end, padding: 0, color }, Depth::Opaque);
            }
        }
        strokes.iter().chain(&edges).for_each(|stroke| raster.stroke(stroke, Depth::Opaque));
        surfaces(&mut raster, Material::Ghost(Depth::Opaque));
        raster.finish()
    }
}

fn vertices(
    evaluator: &Evaluator,
    shape: &Shape,
    grid: &Grid,
    view: &View,
    scale: Option<Scale>,
) -> Result<Vec<Varyings>, PictureError> {
    let (mut vertices, width) = (Vec::with_capacity(grid.vertex_count()), grid.v().len().max(1));
    let on_grid =
        (0..grid.u().len() * width).map(|it| Vec2::new((it / width) as f32, (it % width) as f32));
    let mut places = grid.places().zip(on_grid.chain(grid.loose_in_cells()));
    for band in grid.bands(1 << 16) {
        let points = evaluator.evaluate(shape, &band, scale.is_some())?;
        for (point, (place, in_cells)) in points.into_iter().zip(&mut places) {
            let in_spans = Vec2::from(place.map(|it| (it.span as f64 + it.s) as f32));
            let curvature = scale.and_then(|scale| {
                Some(
                    if scale.mode == Mode::Mean { point.mean? } else { point.gaussian? }
                        / scale.range,
                )
            });
            vertices.push(Varyings {
                position: view.to_eye.transform_point3(point.position).as_vec3(),
                normal: point
                    .normal
                    .map_or(Vec3::Z, |it| view.to_eye.transform_vector3(it).normalize().as_vec3()),
                place: Vec4::from((in_spans, in_cells)),
                curvature: curvature
                    .map_or([0.0, 1e-4], |it| [it.clamp(-1.5, 1.5) as f32, 1.0])
                    .into(),
            });
        }
    }
    Ok(vertices)
}
