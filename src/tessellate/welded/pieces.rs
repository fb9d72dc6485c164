//! Counting the triangles of a mesh, and sorting them into connected pieces, in one pass.
//!
//! This is connected-component labelling as it is done on pictures. A triangle takes the label of
//! its corners, or a new one if they have none, and labels that meet in a triangle are joined. Only
//! stitches and the last two rows need to remember their labels, so the pass takes little memory.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::{Corner, Face, Numbering, TriangleError, WeldedMesh};
use crate::numeric::Groups;

/// The sizes of a mesh, and which piece each of its triangles is in.
pub(crate) struct Pieces {
    /// How many triangles each shape has.
    pub triangles: Vec<u64>,
    /// The distinct positions of all shapes.
    pub point_count: u64,
    /// The distinct pairs of a position and a normal.
    pub vertex_count: u64,
    pub(super) all: Vec<Piece>,
    /// For each shape, its triangles in the order in which they stream.
    runs: Vec<Vec<Run>>,
}

/// Triangles that hang together.
pub(super) struct Piece {
    pub first_shape: usize,
    pub is_closed: bool,
    pub triangles: u64,
}

/// Triangles that follow each other and are in one piece.
struct Run {
    /// While the pass lasts, a label.
    piece: usize,
    length: u64,
}

/// What tells a corner from the others.
#[derive(Clone, Copy, Default)]
struct CornerId {
    /// Counts the corners of a shape from 1.
    serial: usize,
    /// The point that it is welded to, if it is a stitch.
    point: Option<u64>,
}

/// The label of a corner that is no stitch.
#[derive(Clone, Copy, Default)]
struct Recent {
    serial: usize,
    label: usize,
}

struct Labels {
    groups: Groups,
    /// By shell and point, so that solids which only touch stay apart.
    of_stitches: FxHashMap<(usize, u64), usize>,
    /// A ring, indexed by the serial numbers of corners. Its length is a power of two.
    recent: Vec<Recent>,
}

impl Labels {
    /// Makes room for two rows of a face, or for all its loose corners.
    fn start(&mut self, face: &Face<'_>) {
        /// The side of a wall comes as two rows of two corners.
        const ON_A_RIM: usize = 4;

        let corners = (2 * face.lines[1].places.len()).max(face.loose.places.len()).max(ON_A_RIM);
        self.recent.clear();
        self.recent.resize(corners.next_power_of_two(), Recent::default());
    }

    /// Joins the labels of a triangle's corners, gives the result to all three, and returns it.
    fn of_triangle(&mut self, shell: usize, corners: [CornerId; 3]) -> usize {
        let mask = self.recent.len() - 1;
        let known = corners.map(|CornerId { serial, point }| match point {
            Some(point) => self.of_stitches.get(&(shell, point)).copied(),
            None => {
                let recent = self.recent[serial & mask];
                (recent.serial == serial).then_some(recent.label)
            }
        });
        let label = known.into_iter().flatten().next().unwrap_or_else(|| self.groups.add());
        for (CornerId { serial, point }, known) in corners.into_iter().zip(known) {
            match (known, point) {
                (Some(other), _) if other == label => {}
                (Some(other), _) => _ = self.groups.join(label, other, false),
                (None, Some(point)) => _ = self.of_stitches.insert((shell, point), label),
                (None, None) => self.recent[serial & mask] = Recent { serial, label },
            }
        }
        self.groups.leader(label)
    }
}

fn extend(runs: &mut Vec<Run>, piece: usize, length: u64) {
    match runs.last_mut() {
        Some(last) if last.piece == piece => last.length += length,
        _ => runs.push(Run { piece, length }),
    }
}

impl Pieces {
    pub fn of(mesh: &WeldedMesh<'_>) -> Result<Self, TriangleError> {
        let mut labels = Labels {
            groups: Groups::new(0),
            of_stitches: FxHashMap::default(),
            recent: Vec::new(),
        };
        let (mut numbering, mut runs) = (Numbering::default(), Vec::new());
        for (shape, face) in mesh.faces.iter().enumerate() {
            let mut own = Vec::new();
            if let Some(face) = face {
                labels.start(face);
                let mut serial = 0;
                let identify = |corner: &Corner| {
                    numbering.number(corner);
                    serial += 1;
                    CornerId { serial, point: corner.weld.map(|weld| weld.point) }
                };
                mesh.cells::<_, TriangleError>(shape, false, identify, |corners| {
                    extend(&mut own, labels.of_triangle(face.shell, corners), 1);
                    Ok(())
                })?;
            }
            // Most of a shape's labels have been joined by now, which leaves few runs to keep.
            let mut joined = Vec::new();
            own.iter()
                .for_each(|run| extend(&mut joined, labels.groups.leader(run.piece), run.length));
            runs.push(joined);
        }

        let (mut all, mut by_leader) = (Vec::new(), FxHashMap::default());
        for (shape, runs) in runs.iter_mut().enumerate() {
            for run in runs {
                run.piece =
                    *by_leader.entry(labels.groups.leader(run.piece)).or_insert_with(|| {
                        all.push(Piece { first_shape: shape, is_closed: true, triangles: 0 });
                        all.len() - 1
                    });
                all[run.piece].triangles += run.length;
            }
        }
        // A wall closes every rim.
        for face in mesh.faces.iter().flatten().filter(|_| mesh.thickness == 0.0) {
            for &[stitch, _] in &face.rim {
                let weld = mesh.stitched(face, stitch, false).weld;
                let label = weld.and_then(|weld| labels.of_stitches.get(&(face.shell, weld.point)));
                if let Some(&label) = label {
                    all[by_leader[&labels.groups.leader(label)]].is_closed = false;
                }
            }
        }
        Ok(Self {
            triangles: runs.iter().map(|own| own.iter().map(|run| run.length).sum()).collect(),
            point_count: numbering.point_count,
            vertex_count: numbering.vertex_count,
            all,
            runs,
        })
    }

    /// Visits each triangle of the pieces that are wanted, with the index of its piece.
    pub(super) fn visit(
        &self,
        mesh: &WeldedMesh<'_>,
        is_wanted: impl Fn(usize) -> bool,
        mut visit: impl FnMut(usize, [DVec3; 3]),
    ) -> Result<(), TriangleError> {
        for (shape, runs) in self.runs.iter().enumerate() {
            if !runs.iter().any(|run| is_wanted(run.piece)) {
                continue;
            }
            let mut pieces = runs.iter().flat_map(|run| (0..run.length).map(|_| run.piece));
            mesh.facets::<TriangleError>(shape, |corners| {
                if let Some(piece) = pieces.next().filter(|&piece| is_wanted(piece)) {
                    visit(piece, corners);
                }
                Ok(())
            })?;
        }
        Ok(())
    }
}
