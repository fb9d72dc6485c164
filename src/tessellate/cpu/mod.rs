//! The separable scheme on the processor, with vector instructions and threads.
//!
//! The weights and the contracted polygons are few, and stay in f64. Combining them into vertices
//! is in f32. Nothing is kept between updates but the vertices: each job finds its own weights.

mod combine;
mod contract;
mod direct;
mod kernel;
mod lanes;

use std::ops::Range;

use glam::DMat4;
use rayon::prelude::*;

use self::kernel::{Job, SharedWeights};
use super::change::{Block, Change};
use super::faces::{Face, Faces};
use super::orientation::Orientation;
use super::{FaceId, Frame, Grid, GridPoint, TessellationError, Vertex};
use crate::geometry::Shape;

/// The most rows and columns of a job. Its polygons then stay in the first-level cache, and its
/// weights cost little beside its vertices.
const JOB_SIZE: [usize; 2] = [512, 128];

/// Vertices for one thread at a time: enough to make the hand-over cheap.
const BATCH: usize = 1 << 14;

/// Any number of curves and surfaces, tessellated into memory by the processor.
///
/// It uses AVX-512, AVX2 or NEON where the machine has them, and the threads of the rayon pool
/// that it is called in. [`Grid::triangles`] and [`Grid::uvs`] go with its vertices.
///
/// ```
/// # use sinuate::{CpuMesh, Grid, SceneFile};
/// let sphere = SceneFile::from_gallery("sphere").unwrap().scene()?.objects.remove(0).shape;
/// let mut mesh = CpuMesh::default();
/// mesh.update([(&sphere, &Grid::even(&sphere, [30, 40]))])?;
/// let (vertices, to_model) = mesh.vertices(0).unwrap();
/// let point = to_model.transform_point3(vertices[500].position.into());
/// assert!((point.length() - 1.0).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Default)]
pub struct CpuMesh {
    faces: Faces<Vec<Vertex>>,
}

impl CpuMesh {
    /// Brings the mesh up to date with these shapes on these grids, and computes only the vertices
    /// that have changed. Shapes find their faces as in [`MeshEdit::update`](super::MeshEdit::update).
    pub fn update<'a>(
        &mut self,
        items: impl IntoIterator<Item = (&'a Shape, &'a Grid)>,
    ) -> Result<(), TessellationError> {
        self.faces.update(items)?;
        self.catch_up()
    }

    /// Adds a face after the others. For many at once, [`CpuMesh::update`] is faster.
    pub fn insert(&mut self, shape: &Shape, grid: &Grid) -> Result<FaceId, TessellationError> {
        let id = self.faces.insert(shape, grid)?;
        self.catch_up().map(|()| id)
    }

    /// Gives a face another shape or grid.
    pub fn set(
        &mut self,
        face: FaceId,
        shape: &Shape,
        grid: &Grid,
    ) -> Result<(), TessellationError> {
        self.faces.set(face, shape, grid)?;
        self.catch_up()
    }

    /// Removes a face. Those after it move up in the order.
    pub fn remove(&mut self, face: FaceId) -> Result<(), TessellationError> {
        self.faces.remove(face)?;
        self.catch_up()
    }

    /// The faces in their order, which is that of [`CpuMesh::vertices`].
    pub fn faces(&self) -> &[FaceId] {
        self.faces.ids()
    }

    /// Computes everything again, the weights too, as a benchmark needs.
    pub fn recompute(&mut self) {
        compute(self.faces.iter_mut().map(|face| (face, &Change::Layout)).collect());
    }

    /// The vertices of the face at an index, with v running fastest, and the uniform scale and
    /// translation that take them to the model's coordinates.
    pub fn vertices(&self, index: usize) -> Option<(&[Vertex], DMat4)> {
        self.faces.at(index).map(|face| (&face.state[..], face.frame.matrix()))
    }

    pub(super) fn points(&self, index: usize) -> Vec<GridPoint> {
        let Some(face) = self.faces.at(index) else { return Vec::new() };
        face.state.iter().map(|&vertex| GridPoint::placed(face.frame, vertex)).collect()
    }

    /// The vector instructions in use.
    pub fn instructions() -> &'static str {
        lanes::name()
    }

    fn catch_up(&mut self) -> Result<(), TessellationError> {
        self.faces.take_removed();
        let (changes, mut outcome) = (self.faces.take_changes(), Ok(()));
        for &(id, _) in changes.iter().filter(|(_, change)| matches!(change, Change::Layout)) {
            let Face { grid, state: vertices, .. } = &mut self.faces[id];
            *vertices = Vec::new();
            if vertices.try_reserve_exact(grid.vertex_count()).is_ok() {
                vertices.resize(grid.vertex_count(), Vertex::default());
            } else {
                self.faces.mark_new(id);
                outcome = Err(TessellationError::OutOfMemory);
            }
        }
        compute(self.faces.each_mut(&changes));
        outcome
    }
}

fn compute(faces: Vec<(&mut Face<Vec<Vertex>>, &Change)>) {
    let vertices: usize = faces.iter().map(|(face, _)| face.state.len()).sum();
    let faces_in_batch = (BATCH * faces.len()).div_ceil(vertices.max(1)).max(1);
    faces.into_par_iter().chunks(faces_in_batch).for_each(|faces| {
        let mut jobs = Vec::new();
        for (Face { shape, grid, frame, orientation, state: vertices, .. }, change) in faces {
            let (frame, noise) = (*frame, frame.noise());
            Work { shape, grid, frame, noise, orientation: *orientation, vertices }
                .add_jobs(change, &mut jobs);
        }
        run(&mut jobs);
    });
}

/// Shares the jobs out among the threads, if there is enough to do.
fn run(jobs: &mut [Job<'_>]) {
    let vertices: usize = jobs.iter().map(|job| job.places[0].len() * job.places[1].len()).sum();
    if vertices < 2 * BATCH {
        return lanes::dispatch(jobs);
    }
    let jobs_in_batch = (BATCH * jobs.len()).div_ceil(vertices);
    jobs.par_chunks_mut(jobs_in_batch).for_each(lanes::dispatch);
}

/// A face, and where its vertices go.
struct Work<'a> {
    shape: &'a Shape,
    grid: &'a Grid,
    frame: Frame,
    /// The length, in the frame, that rounding may have added to a difference of points.
    noise: f64,
    orientation: Orientation,
    vertices: &'a mut [Vertex],
}

impl<'a> Work<'a> {
    /// Adds jobs for what has changed on the grid. Loose samples are left to the reference, at once.
    fn add_jobs(self, change: &Change, jobs: &mut Vec<Job<'a>>) {
        let Self { shape, grid, frame, noise, orientation, vertices } = self;
        let [height, width] = grid.size();
        let Some((on_grid, loose)) = vertices.split_at_mut_checked(height * width) else { return };
        if let Some(surface) = shape.as_surface().filter(|_| !loose.is_empty()) {
            loose.par_iter_mut().zip(grid.loose()).for_each(|(vertex, &[u, v])| {
                let point = surface.at(u, v);
                let position = frame.to_local(point.position).as_vec3();
                *vertex = Vertex { position, normal: point.normal.as_vec3() };
            });
        }

        let blocks: Vec<Block> = match change.touched() {
            Some(touched) => touched.blocks(shape, grid).collect(),
            None => vec![[0..height, 0..width]],
        };
        // Blocks come in the order of memory, so each line is split off the front of what is left.
        let (mut rest, mut passed) = (on_grid, 0);
        let mut take = |range: Range<usize>| {
            let (_, from) = std::mem::take(&mut rest).split_at_mut(range.start - passed);
            let line;
            ((line, rest), passed) = (from.split_at_mut(range.len()), range.end);
            line
        };
        let ([u, v], [most_u, most_v]) = (grid.sides(), orientation.order(JOB_SIZE));
        for side_by_side in blocks.chunk_by(|a, b| a[0] == b[0]) {
            let across: Vec<_> =
                side_by_side.iter().flat_map(|block| pieces(&block[1], most_v)).collect();
            let down = pieces(&side_by_side[0][0], most_u);
            let count = side_by_side[0][0].len().div_ceil(most_u);
            let v_weights: Vec<_> = across.iter().map(|_| SharedWeights::for_jobs(count)).collect();
            for along_u in down {
                let (first, u_weights) = (jobs.len(), SharedWeights::for_jobs(across.len()));
                jobs.extend(across.iter().zip(&v_weights).map(|(along_v, v_weights)| Job {
                    shape,
                    frame,
                    noise,
                    orientation,
                    places: [&u[along_u.clone()], &v[along_v.clone()]],
                    weights: [u_weights.clone(), v_weights.clone()],
                    lines: Vec::with_capacity(along_u.len()),
                }));
                if shape.v().is_none() {
                    jobs[first].lines.push(take(along_u));
                    continue;
                }
                for start in along_u.map(|i| i * width) {
                    for (job, along_v) in jobs[first..].iter_mut().zip(&across) {
                        job.lines.push(take(start + along_v.start..start + along_v.end));
                    }
                }
            }
        }
    }
}

fn pieces(range: &Range<usize>, most: usize) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(most).map(move |start| start..range.end.min(start + most))
}
