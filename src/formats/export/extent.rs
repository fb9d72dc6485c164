//! The box around what an export writes.

use glam::{DVec2, DVec3};

use crate::geometry::trim::Domain;
use crate::geometry::{Bounds, Surface};
use crate::progress::Progress;
use crate::scene::Scene;
use crate::tessellate::{Numbering, TriangleError, TriangleOptions, Triangles, WeldedMesh};

/// The box around the mesh of a scene's shapes, wherever its instances place them.
pub(super) fn of_mesh(
    scene: &Scene,
    mesh: &WeldedMesh<'_>,
    holds_curves: bool,
) -> Result<Bounds, TriangleError> {
    let (placements, mut found) = (scene.assembly.placements(|_| true), None::<Bounds>);
    for (shape, object) in scene.objects.iter().enumerate() {
        let mut include = |point: DVec3| {
            for min in placements.of(object).iter().map(|it| it.transform_point3(point)) {
                let [low, high] = found.map_or([min; 2], |it| [it.min, it.max]);
                found = Some(Bounds::around([low, high, min]));
            }
        };
        if holds_curves {
            mesh.polylines(shape).into_iter().flatten().for_each(&mut include);
        }
        mesh.vertices::<TriangleError>(shape, &mut Numbering::default(), |corner, _| {
            include(corner.position);
            Ok(())
        })?;
    }
    Ok(found.unwrap_or(Bounds::around([])))
}

/// The box around the shapes themselves, which is smaller than that of their control points.
pub(super) fn of_shapes(scene: &Scene, progress: &Progress) -> Result<Bounds, TriangleError> {
    /// How many of a mesh's outermost vertices are followed outward, on each side of the box.
    const STARTS: usize = 16;

    let scene = scene.flattened();
    let (surfaces, curves): (Vec<_>, Vec<_>) = scene.shapes().partition(|it| it.v().is_some());
    let mut points = Vec::new();
    if !curves.is_empty() {
        let tolerance = Some(1e-8 * scene.bounds().diagonal()).filter(|&it| it > 0.0);
        let options = TriangleOptions { tolerance, ..TriangleOptions::default() };
        let lines = WeldedMesh::new(&curves, &options, progress)?;
        points.extend((0..curves.len()).flat_map(|it| lines.polylines(it)).flatten());
    }
    if !surfaces.is_empty() {
        // Whether anything may be missing is for the export to decide.
        let options = TriangleOptions { partial: true, ..TriangleOptions::default() };
        let mesh = Triangles::new(surfaces.iter().copied(), &options, &Progress::new())?;
        let owned = surfaces.iter().zip(&mesh.objects).flat_map(|(shape, triangles)| {
            let mut vertices = mesh.indices[triangles.clone()].concat();
            vertices.sort_unstable();
            vertices.dedup();
            vertices.into_iter().filter_map(|it| Some((shape.as_surface()?, it as usize)))
        });
        let mut vertices: Vec<_> = owned.collect();
        for outward in DVec3::AXES.into_iter().flat_map(|it| [it, -it]) {
            progress.check()?;
            let height = |vertex: usize| outward.dot(mesh.positions[vertex]);
            vertices.sort_unstable_by(|a, b| height(b.1).total_cmp(&height(a.1)));
            for &(surface, vertex) in vertices.iter().take(STARTS) {
                let summit = climb(surface, mesh.uvs[vertex].as_dvec2(), outward);
                points.extend(summit.into_iter().chain([mesh.positions[vertex]]));
            }
        }
    }
    Ok(Bounds::around(points))
}

/// A point that lies farthest along `outward` among those near it, by compass search from shares of
/// the domain. It stays inside the trims.
fn climb(surface: &Surface, mut shares: DVec2, outward: DVec3) -> Option<DVec3> {
    let domain = Domain::open(surface);
    let point_at = |shares: DVec2| {
        let at = (domain.start + shares * domain.size()).clamp(domain.start, domain.end);
        surface.has_material(at).then(|| surface.near(at).position)
    };
    let (mut best, mut step) = (point_at(shares)?, 0.02);
    for _ in 0..200 {
        let around = DVec2::AXES.into_iter().flat_map(|it| [it, -it]);
        let higher = around.map(|it| shares + step * it).find_map(|next| {
            Some((next, point_at(next).filter(|it| outward.dot(*it - best) > 0.0)?))
        });
        match higher {
            Some((next, point)) => (shares, best) = (next.clamp(DVec2::ZERO, DVec2::ONE), point),
            None if step < 1e-9 => break,
            None => step /= 2.0,
        }
    }
    Some(best)
}
