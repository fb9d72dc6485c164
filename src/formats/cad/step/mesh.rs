//! The tessellated shapes of AP242, as a flat face for each triangle.

use std::sync::Arc;

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::contents::Contents;
use super::entity::{Entity, Value};
use super::geometry::{Geometry, coordinates};
use super::occurrences::Sources;
use super::unread;
use crate::formats::MAX_OBJECTS;
use crate::formats::cad::product::{Item, Product};
use crate::formats::cad::surface::{CadSurface, frame};
use crate::formats::cad::{Fault, Result, shell};
use crate::geometry::brep::{Coedge, Edge, Spline, Vertex};
use crate::geometry::{Bounds, Surface};
use crate::progress::Progress;

struct Triangle<'a> {
    /// The tessellated face that lists it.
    face: Entity<'a>,
    /// In millimetres, and counter-clockwise as seen from outside.
    corners: [DVec3; 3],
}

/// Adds a product's meshes to it, unless they only repeat its faces. `room` is the number of faces
/// that the scene can still hold. A mesh that is broken or does not fit is returned as unread.
pub(super) fn add_meshes(
    (product, sources): (&mut Product, &mut Sources),
    listed: &[Contents<'_>],
    room: &mut usize,
    progress: &Progress,
) -> Result<Vec<Item>> {
    let (mut seen, mut meshes, mut unread) = (FxHashSet::default(), Vec::new(), Vec::new());
    let has_faces = !product.items.is_empty();
    for contents in listed {
        for &mesh in contents.meshes.iter().filter(|mesh| seen.insert(mesh.index)) {
            if has_faces && names_its_faces(mesh) {
                continue;
            }
            match triangles(mesh, contents.geometry) {
                Ok(triangles) => meshes.push((mesh, contents.lineage(mesh), triangles)),
                Err(Fault::Local(reason)) => unread.push(unread::shape(product, mesh, reason)),
                Err(fatal) => return Err(fatal),
            }
        }
    }
    let shapes = product.items.iter().filter_map(|item| item.shape.as_ref().ok());
    let of_faces = || Bounds::around(shapes.flat_map(|shape| shape.extent()).copied());
    let all = meshes.iter().flat_map(|(.., triangles)| triangles);
    if meshes.is_empty() || fill_the_box(all, of_faces()) {
        return Ok(unread);
    }
    for (mesh, lineage, triangles) in meshes {
        let count = triangles.len();
        let Some(left) = room.checked_sub(count) else {
            let reason =
                format!("its {count} triangles would pass the limit of {MAX_OBJECTS} faces");
            unread.push(unread::shape(product, mesh, reason));
            continue;
        };
        *room = left;
        let (mut welder, first) = (Welder::default(), product.items.len());
        for (triangle, number) in triangles.iter().zip(1..) {
            progress.check()?;
            let name = format!("{}-{number}", triangle.face);
            product.items.push(Item::new(name, None, welder.face(triangle).map(Into::into)));
            sources.lineages.push([&[triangle.face.index], &lineage[..]].concat());
        }
        shell::sew_and_orient(
            product.items[first..].iter_mut().map(|item| (item, shell::Company::Loose(0))),
            0.0,
        );
    }
    Ok(unread)
}

pub(super) fn is_mesh(entity: Entity<'_>) -> bool {
    entity.records().any(|(kind, _)| kind.starts_with("TESSELLATED") || kind.contains("TRIANGUL"))
}

/// Whether a mesh links to the exact solid, shell or face that it was made from.
fn names_its_faces(mesh: Entity<'_>) -> bool {
    mesh.field(if mesh.kind().starts_with("TESSELLATED") { 2 } else { 4 }).is_reference()
}

/// AP242 lets a product have its shape twice, as faces and as meshes, and need not link the two.
/// Triangles are taken for a copy if they fill the same box as the faces.
fn fill_the_box<'a>(triangles: impl Iterator<Item = &'a Triangle<'a>>, of_faces: Bounds) -> bool {
    /// Both boxes are around samples of the shape, so they may differ by this share of their size.
    const SLACK: f64 = 0.05;

    let own = Bounds::around(triangles.flat_map(|triangle| triangle.corners));
    let difference = (of_faces.min - own.min).abs().max((of_faces.max - own.max).abs());
    difference.max_element() < SLACK * of_faces.diagonal()
}

/// Those of a tessellated solid, shell or face.
fn triangles<'a>(mesh: Entity<'a>, geometry: Geometry<'_>) -> Result<Vec<Triangle<'a>>> {
    let is_group = mesh.kind().starts_with("TESSELLATED");
    let faces = if is_group { mesh.field(1).entities()? } else { vec![mesh] };
    let mut triangles = Vec::new();
    for face in faces {
        geometry.budget.spend(1)?;
        // A set of triangles lacks the link to an exact face that comes before these lists.
        let first_list = match face.kind().trim_start_matches("COMPLEX_") {
            "TRIANGULATED_FACE" => 5,
            "TRIANGULATED_SURFACE_SET" => 4,
            "TESSELLATED_EDGE" | "TESSELLATED_CONNECTING_EDGE" | "TESSELLATED_VERTEX" => continue,
            _ => return Err(face.is_not("a face of triangles")),
        };
        let points = face.field(1).entity()?.expect("COORDINATES_LIST")?.at(2);
        let [chosen, strips, fans] = [0, 1, 2].map(|rank| face.field(first_list + rank));
        let corner = |number: Value<'_>| -> Result<_> {
            // Numbers count from 1, among the chosen points if the face chooses any.
            let mut index = number.count()?.wrapping_sub(1);
            if chosen.items().len() > 0 {
                index = chosen.at(index).count()?.wrapping_sub(1);
            }
            Ok(geometry.units.length * coordinates(points.at(index))?)
        };
        // A plain triangle is a strip of one.
        let runs =
            strips.items().map(|run| (run, false)).chain(fans.items().map(|run| (run, true)));
        for (run, is_fan) in runs {
            geometry.budget.spend(1 + run.items().len())?;
            let points = run.items().map(corner).collect::<Result<Vec<_>>>()?;
            triangles.extend((2..points.len()).map(|last| {
                let ranks = match (is_fan, last % 2) {
                    (true, _) => [0, last - 1, last],
                    (false, 0) => [last - 2, last - 1, last],
                    (false, _) => [last - 1, last - 2, last],
                };
                Triangle { face, corners: ranks.map(|rank| points[rank]) }
            }));
        }
    }
    triangles.retain(|triangle| triangle.normal().is_some());
    Ok(triangles)
}

impl Triangle<'_> {
    /// `None` if it has no area, as where a strip repeats a point in order to turn.
    fn normal(&self) -> Option<DVec3> {
        /// The sine of an angle that is only rounding.
        const FLAT: f64 = 1e-12;

        let [a, b, c] = self.corners;
        let normal = (b - a).cross(c - a);
        (normal.length() > FLAT * a.distance(b) * a.distance(c)).then(|| normal.normalize())
    }
}

type Position = [u64; 3];

/// Makes faces of triangles, and gives those that have the same corners the same vertices and edges.
#[derive(Default)]
struct Welder {
    vertices: FxHashMap<Position, Vertex>,
    edges: FxHashMap<[Position; 2], Arc<Edge>>,
}

impl Welder {
    fn face(&mut self, triangle: &Triangle<'_>) -> Result<Surface> {
        let [a, b, c] = triangle.corners;
        let plane = frame(a, triangle.normal().ok_or("it has no area")?, (b - a).normalize());
        let sides = [[a, b], [b, c], [c, a]].map(|ends| self.side(ends));
        CadSurface::Plane(plane).face(vec![sides.into()], &[], false)
    }

    fn side(&mut self, mut ends: [DVec3; 2]) -> Coedge {
        // Adding zero gives −0 the bits of 0.
        let key = |position: DVec3| (position + 0.0).to_array().map(f64::to_bits);
        let is_reversed = key(ends[0]) > key(ends[1]);
        ends.sort_by_key(|&end| key(end));
        let edge = self.edges.entry(ends.map(key)).or_insert_with(|| {
            let vertex = |end| self.vertices.entry(key(end)).or_insert_with(|| end.into()).clone();
            Arc::new(Edge { curve: Spline::line(ends[0], ends[1]), ends: ends.map(vertex) })
        });
        Coedge { edge: edge.clone(), is_reversed }
    }
}
