//! A welded mesh, gathered into arrays.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use glam::{DAffine3, DVec3, Vec2, Vec3};

use super::numbering::Indices;
use super::{Corner, Numbering, TriangleError, TriangleOptions, WeldedMesh};
use crate::geometry::brep::Mover;
use crate::geometry::{Bounds, Shape};
use crate::progress::Progress;
use crate::scene::Scene;

/// Indexed triangles in memory: the mesh that an export would write. No GPU is needed.
///
/// ```
/// # use sinuate::{Progress, SceneFile, TriangleOptions, Triangles};
/// let scene = SceneFile::from_gallery("torus").unwrap().scene()?;
/// let mut options = TriangleOptions::default();
/// (options.tolerance, options.weld) = (Some(0.01), true);
/// let torus = Triangles::of_scene(&scene, &options, &Progress::new())?;
/// // Euler's formula for a closed surface with one handle.
/// assert_eq!(torus.indices.len(), 2 * torus.positions.len());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Triangles {
    /// For each vertex, in f64, so that a model far from the origin keeps its digits.
    pub positions: Vec<DVec3>,
    /// For each vertex, of unit length and on the side from which its triangles are
    /// counter-clockwise.
    pub normals: Vec<Vec3>,
    /// For each vertex, its shares of its surface's domain, from 0 to 1.
    pub uvs: Vec<Vec2>,
    /// The vertices of each triangle. Joined surfaces face the same way, and outward if they
    /// are closed.
    pub indices: Vec<[u32; 3]>,
    /// For each shape, its part of `indices`. That of a curve is empty.
    pub objects: Vec<Range<usize>>,
    /// The greatest distance from the shapes that was measured, before any thickness.
    pub error: f64,
    /// Whether the triangles enclose a solid, and nothing is missing.
    pub is_closed: bool,
    /// The faces and parts that a [partial](TriangleOptions::partial) mesh lacks.
    pub missing: Vec<String>,
    /// What an export of this mesh would warn of, such as a wall that crosses itself.
    pub warnings: Vec<String>,
}

impl Triangles {
    /// The most samples that are gathered. They take about 7 GB.
    pub const MAX_SAMPLES: u64 = 100_000_000;

    /// Tessellates what a scene shows, with the parts of an assembly in their places.
    ///
    /// [`Triangles::objects`] has a range for each object of [`Scene::flattened`]. That of a hidden
    /// object is empty. It fails if the scene [lacks](Scene::missing) anything or a face cannot be
    /// meshed, unless the mesh may be [partial](TriangleOptions::partial).
    pub fn of_scene(
        scene: &Scene,
        options: &TriangleOptions,
        progress: &Progress,
    ) -> Result<Self, TriangleError> {
        let placed = scene.flattened();
        let is_included =
            |index: &usize| options.include_hidden || !placed.objects[*index].is_hidden;
        let included: Vec<_> = (0..placed.objects.len()).filter(is_included).collect();
        let shapes: Vec<_> = included.iter().map(|&index| &placed.objects[index].shape).collect();
        let name = |shape: usize| placed.objects[included[shape]].name.clone();
        let mut triangles = Self::of_named(&shapes, name, scene.missing(), options, progress)?;
        let mut ranges = vec![0..0; placed.objects.len()];
        for (&index, range) in included.iter().zip(triangles.objects) {
            ranges[index] = range;
        }
        triangles.objects = ranges;
        Ok(triangles)
    }

    /// Tessellates these shapes, hidden or not. A shape of an assembly's part is placed at each
    /// instance of that part, and its range in [`Triangles::objects`] holds all those copies.
    ///
    /// A shape knows its instances if it came with its scene or through [`Object::edit`](crate::Object::edit).
    /// One that was assigned to [`Object::shape`](crate::Object::shape) is only placed right by
    /// [`Triangles::of_scene`], which also leaves out what is hidden.
    ///
    /// It fails if a face cannot be meshed, or if the shapes come from a file that could not be read
    /// whole, unless the mesh may be [partial](TriangleOptions::partial).
    pub fn new<'a>(
        shapes: impl IntoIterator<Item = &'a Shape>,
        options: &TriangleOptions,
        progress: &Progress,
    ) -> Result<Self, TriangleError> {
        let shapes: Vec<_> = shapes.into_iter().collect();
        // The shapes of one file share one list.
        let mut seen = HashSet::new();
        let lists = shapes.iter().filter_map(|shape| shape.provenance().missing.as_deref());
        let unread = lists.filter(|list| seen.insert(list.as_ptr())).collect::<Vec<_>>().concat();

        let copies = placed_copies(&shapes);
        let placed: Vec<_> = copies.iter().map(|copy| &*copy.shape).collect();
        let name = |copy: usize| format!("shape {}", copies[copy].original);
        let mut triangles = Self::of_named(&placed, name, &unread, options, progress)?;
        let mut ranges = vec![None::<Range<usize>>; shapes.len()];
        for (copy, range) in copies.iter().zip(triangles.objects) {
            ranges[copy.original].get_or_insert(range.clone()).end = range.end;
        }
        triangles.objects = ranges.into_iter().map(Option::unwrap_or_default).collect();
        Ok(triangles)
    }

    /// `unread` names what is known to be missing before any meshing.
    fn of_named(
        shapes: &[&Shape],
        name: impl Fn(usize) -> String,
        unread: &[String],
        options: &TriangleOptions,
        progress: &Progress,
    ) -> Result<Self, TriangleError> {
        TriangleError::unless_whole(unread, options.partial)?;
        let mut mesh = WeldedMesh::new(shapes, options, progress)?;
        let samples = mesh.sample_count();
        if samples > Self::MAX_SAMPLES {
            return Err(TriangleError::TooLarge { found: samples });
        }
        // One pass lists the vertices, and one the triangles.
        let on_progress = |done: u64| progress.report(done as f64 / (2 * samples) as f64);
        mesh.on_progress = &on_progress;

        let mut triangles = Self { error: mesh.error, ..Self::default() };
        if options.weld {
            triangles.gather_welded(&mesh)?;
        } else {
            triangles.gather_apart(&mesh)?;
        }
        let counts: Vec<_> = triangles.objects.iter().map(|range| range.len() as u64).collect();
        triangles.missing = [unread, &mesh.lost_surfaces(&counts, &name)].concat();
        TriangleError::unless_whole(&triangles.missing, options.partial)?;
        triangles.is_closed = mesh.is_solid() && triangles.missing.is_empty();
        let bounds = Bounds::around(shapes.iter().flat_map(|shape| shape.extent()).copied());
        let tolerance = options.grid.is_none().then(|| options.distance(bounds.diagonal()));
        triangles.warnings = mesh.warnings(bounds, tolerance, name);
        progress.report(1.0)?;
        Ok(triangles)
    }

    /// A vertex for each point of the mesh.
    fn gather_welded(&mut self, mesh: &WeldedMesh<'_>) -> Result<(), TriangleError> {
        /// The squared length below which a sum of unit normals has no direction left.
        const CANCELLED_OUT: f32 = 1e-6;

        let (mut listed, mut used) = (Numbering::default(), Numbering::default());
        for shape in 0..mesh.shapes.len() {
            mesh.vertices::<TriangleError>(shape, &mut listed, |corner, point| {
                if point.is_new {
                    self.push(corner);
                    return Ok(());
                }
                // Normals are opposed where a one-sided surface meets itself.
                let normal = &mut self.normals[point.index as usize];
                let sum = *normal + corner.normal.as_vec3();
                if sum.length_squared() > CANCELLED_OUT {
                    *normal = sum;
                }
                Ok(())
            })?;
            self.add_object(mesh, shape, &mut used, |indices| indices.point as u32)?;
        }
        self.normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
        Ok(())
    }

    /// Each object is numbered by itself, so that it shares no vertex.
    fn gather_apart(&mut self, mesh: &WeldedMesh<'_>) -> Result<(), TriangleError> {
        for shape in 0..mesh.shapes.len() {
            let first = self.positions.len() as u32;
            let [mut listed, mut used] = [(); 2].map(|()| Numbering::splitting_seams());
            mesh.vertices::<TriangleError>(shape, &mut listed, |corner, _| {
                self.push(corner);
                Ok(())
            })?;
            self.add_object(mesh, shape, &mut used, |indices| first + indices.vertex as u32)?;
        }
        Ok(())
    }

    fn push(&mut self, corner: &Corner) {
        self.positions.push(corner.position);
        self.normals.push(corner.normal.as_vec3());
        self.uvs.push(corner.uv);
    }

    fn add_object(
        &mut self,
        mesh: &WeldedMesh<'_>,
        shape: usize,
        numbering: &mut Numbering,
        index: impl Fn(Indices) -> u32,
    ) -> Result<(), TriangleError> {
        let start = self.indices.len();
        mesh.triangles::<TriangleError>(shape, numbering, |corners| {
            self.indices.push(corners.map(&index));
            Ok(())
        })?;
        self.objects.push(start..self.indices.len());
        Ok(())
    }
}

/// A shape in the coordinates of its scene.
struct PlacedCopy<'a> {
    shape: Cow<'a, Shape>,
    /// The index of the shape that it is a copy of.
    original: usize,
}

/// Each shape at each of its placements, with the copies of one shape next to each other.
fn placed_copies<'a>(shapes: &[&'a Shape]) -> Vec<PlacedCopy<'a>> {
    // The faces of one instance share a mover, so that their copies share edges as they do.
    let (mut movers, mut copies) = (HashMap::new(), Vec::new());
    for (original, &shape) in shapes.iter().enumerate() {
        let placements = shape.provenance().placements.as_deref();
        let Some(placements) = placements.filter(|&list| list != [DAffine3::IDENTITY]) else {
            copies.push(PlacedCopy { shape: Cow::Borrowed(shape), original });
            continue;
        };
        let of_part = (movers.entry(placements.as_ptr()))
            .or_insert_with(|| placements.iter().copied().map(Mover::new).collect::<Vec<_>>());
        let moved = of_part.iter_mut().map(|mover| Cow::Owned(shape.moved(mover)));
        copies.extend(moved.map(|shape| PlacedCopy { shape, original }));
    }
    copies
}
