//! Copying a face back to the host.

use bytemuck::Pod;
use rayon::prelude::*;

use super::layout::{Detail, is_marked_unsure};
use super::page::Page;
use super::room::Pool;
use super::{Face, Mesh};
use crate::basis::Location;
use crate::geometry::Shape;
use crate::gpu::{DeviceArray, Gpu, GpuError};
use crate::tessellate::{GridPoint, Vertex};

/// The reference takes about as long for this many points as handing work to a thread does.
const POINTS_FOR_A_THREAD: usize = 256;

/// A face as the shaders left it.
struct Stored {
    points: Vec<GridPoint>,
    unsure: Vec<Unsure>,
}

/// A point with values that the shaders marked, since they may be outside their allowance.
struct Unsure {
    index: usize,
    place: [Location; 2],
    has_marked_normal: bool,
    has_marked_details: bool,
}

/// The values of a face. Those that the shaders marked as unsure come from the reference.
///
/// `wait` ends when the device has done what was submitted.
pub(super) async fn face(
    mesh: &Mesh,
    index: usize,
    wait: impl AsyncFn(&Gpu) -> Result<(), GpuError>,
) -> Result<Vec<GridPoint>, GpuError> {
    let Some(face) = mesh.faces.at(index) else { return Ok(Vec::new()) };
    let Stored { mut points, unsure } = stored(mesh, face, &wait).await?;
    let reference = |&Unsure { place: [u, v], .. }: &Unsure| match &face.shape {
        Shape::Curve(curve) => curve.at(u).into(),
        Shape::Surface(surface) => surface.at(u, v).into(),
    };
    let exact: Vec<GridPoint> =
        unsure.par_iter().with_min_len(POINTS_FOR_A_THREAD).map(reference).collect();
    for (marks, exact) in unsure.iter().zip(exact) {
        let point = &mut points[marks.index];
        if marks.has_marked_normal {
            (point.position, point.normal) = (exact.position, exact.normal);
        }
        if marks.has_marked_details {
            *point = GridPoint { position: point.position, normal: point.normal, ..exact };
        }
    }
    Ok(points)
}

async fn stored(
    mesh: &Mesh,
    face: &Face,
    wait: &impl AsyncFn(&Gpu) -> Result<(), GpuError>,
) -> Result<Stored, GpuError> {
    let vertices = gather(mesh, face, |page| Some(&page.vertices), wait).await?;
    let details = gather(mesh, face, |page| page.details.as_ref(), wait).await?;
    let marks = |(index, (vertex, place)): (usize, (&Vertex, _))| Unsure {
        index,
        place,
        has_marked_normal: is_marked_unsure(vertex.normal),
        has_marked_details: details.get(index).is_some_and(Detail::is_unsure),
    };
    let each = vertices.iter().zip(face.grid.places()).enumerate().map(marks);
    let unsure = each.filter(|marks| marks.has_marked_normal || marks.has_marked_details).collect();
    let mut points: Vec<_> =
        vertices.into_iter().map(|vertex| GridPoint::placed(face.frame, vertex)).collect();
    add_details(&mut points, &details, face);
    Ok(Stored { points, unsure })
}

/// A face's items from each page that has the array, without those that only fill up rows.
async fn gather<T: Pod>(
    mesh: &Mesh,
    face: &Face,
    array: fn(&Page) -> Option<&DeviceArray<T>>,
    wait: &impl AsyncFn(&Gpu) -> Result<(), GpuError>,
) -> Result<Vec<T>, GpuError> {
    let (mut items, [height, width]) = (Vec::new(), face.grid.size());
    for tile in &face.state.tiles {
        let Some(source) = array(&mesh.pages[tile.page]) else { continue };
        items.resize(face.grid.vertex_count(), T::zeroed());
        let range = &tile.ranges[Pool::Vertices];
        let [start, bytes] = [range.start, range.len()].map(|count| count * size_of::<T>());
        let read_back = mesh.gpu.start_read_back(bytes, |encoder, staging| {
            encoder.copy_buffer_to_buffer(source.buffer(), start as u64, staging, 0, bytes as u64);
        })?;
        wait(&mesh.gpu).await?;
        let ([along_u, along_v], steps) = (&tile.block, tile.steps(face));
        let spread = |stored: &[u8]| {
            let stored: &[T] = bytemuck::cast_slice(stored);
            for (line, i) in along_u.clone().enumerate() {
                for (rank, item) in items[i * width..][along_v.clone()].iter_mut().enumerate() {
                    *item = stored[line * steps[0] + rank * steps[1]];
                }
            }
            let loose = &stored[tile.first_loose()..][..face.grid.loose().len()];
            items[height * width..].copy_from_slice(loose);
        };
        read_back.finish(spread).await?;
    }
    Ok(items)
}

/// Turns derivatives by the fractions of spans, in the face's frame, into the model's.
fn add_details(points: &mut [GridPoint], details: &[Detail], face: &Face) {
    let scale = face.frame.scale;
    for ((point, detail), [u, v]) in points.iter_mut().zip(details).zip(face.grid.places()) {
        let has_bend = face.shape.axes().zip([u, v]).all(|((_, axis), at)| axis.has_bend(at));
        let curvature = |value: f32, power| {
            (has_bend && value < Detail::MOST_VALUE).then(|| f64::from(value) / scale.powi(power))
        };
        point.du = Some(detail.du.as_dvec3() * (scale / face.shape.u().span_length(u.span)));
        if let Some(v_axis) = face.shape.v() {
            point.dv = Some(detail.dv.as_dvec3() * (scale / v_axis.span_length(v.span)));
            point.gaussian = curvature(detail.gaussian, 2);
            point.mean = curvature(detail.mean, 1);
        } else {
            point.curvature = curvature(detail.gaussian, 1);
        }
    }
}
