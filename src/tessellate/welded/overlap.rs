//! Whether the solids of a mesh reach into each other.
//!
//! Solids that only touch, such as a pin in its hole, have meshes that cross each other by up to
//! their error. So crossing triangles prove nothing. A point proves an overlap if it is inside two
//! solids and farther than that error from the triangles of both. Two passes look for such a point,
//! and neither keeps any triangle:
//!
//! 1. Where the boxes of two solids meet, a square of parallel rays collects the places at which it
//!    enters and leaves each. The middles of the stretches that are inside both become probes.
//! 2. Every probe that a triangle comes near is dropped.
//!
//! An overlap that is found is real. One that is narrow enough to pass between the rays is missed.

use std::mem::take;

use glam::{DAffine3, DVec2, DVec3};

use super::{Pieces, TriangleError, WeldedMesh};
use crate::geometry::{Bounds, to_segment};
use crate::numeric::overlapping_boxes;

/// The most pairs of solids that are tested. Their crossings take about 50 MB.
const MOST_PAIRS: usize = 20_000;
/// The most triangles in all those pairs. A pass over them takes about a second.
const MOST_TRIANGLES: u64 = 200_000_000;
/// The rays that all pairs share, so that the test takes little time beside the meshing.
const RAYS: usize = 1 << 16;
/// The least and the greatest number of rays along a side of one pair's square.
const RAYS_A_SIDE: [usize; 2] = [6, 128];
/// The most probes for one pair, since each triangle near the pair is tested against them all.
const MOST_PROBES: usize = 32;
/// Where a ray is in its cell. Irrational shares keep rays off the edges of symmetric models.
const RAY_IN_CELL: DVec2 = DVec2::new(0.414_213_562_373_095_1, 0.618_033_988_749_894_9);

/// One instance of a closed piece, with the voids in it.
pub(super) struct Solid {
    /// The index of the piece.
    pub outer_shell: usize,
    pub placement: DAffine3,
    /// Before it is placed.
    pub bounds: Bounds,
}

/// Two solids whose boxes meet.
struct Pair {
    solids: [usize; 2],
    /// Where a point could be deep inside both.
    region: Bounds,
    /// The axis along which the rays run.
    axis: usize,
    crossings: Vec<Crossing>,
    probes: Vec<DVec3>,
}

/// A place at which a ray passes through a triangle.
struct Crossing {
    ray: u32,
    /// Which solid of the pair it is, 0 or 1.
    member: u8,
    is_entering: bool,
    /// The coordinate along the rays.
    depth: f64,
}

/// Whether any two solids overlap, or `None` if none was found and some pairs were not tested.
/// `outer_shells` has, for each closed piece, the piece that is the outside of its solid.
pub(super) fn among(
    solids: &[Solid],
    outer_shells: &[Option<usize>],
    mesh: &WeldedMesh<'_>,
    pieces: &Pieces,
) -> Result<Option<bool>, TriangleError> {
    /// Even flat faces meet only within this share of the size, since files round their numbers.
    const ROUNDING: f64 = 1e-6;

    let placed = |solid: &Solid| {
        Bounds::around(
            solid.bounds.corners().map(|corner| solid.placement.transform_point3(corner)),
        )
    };
    let boxes: Vec<_> = solids.iter().map(placed).map(|bounds| [bounds.min, bounds.max]).collect();
    let size = Bounds::around(boxes.iter().flatten().copied()).diagonal();
    let enlargement =
        solids.iter().map(|solid| solid.placement.x_axis.length()).fold(1.0, f64::max);
    let margin = enlargement * mesh.error + ROUNDING * size;

    let (mut pairs, mut triangles, mut is_complete) = (Vec::new(), 0, true);
    for [a, b] in overlapping_boxes(&boxes) {
        let min = boxes[a][0].max(boxes[b][0]) + margin;
        let region = Bounds { min, max: boxes[a][1].min(boxes[b][1]) - margin };
        if region.size().min_element() <= 0.0 {
            continue;
        }
        if pairs.len() == MOST_PAIRS || triangles > MOST_TRIANGLES {
            is_complete = false;
            break;
        }
        triangles += [a, b]
            .iter()
            .map(|&solid| pieces.all[solids[solid].outer_shell].triangles)
            .sum::<u64>();
        let axis = region.size().min_position();
        pairs.push(Pair {
            solids: [a, b],
            region,
            axis,
            crossings: Vec::new(),
            probes: Vec::new(),
        });
    }

    let passes = Passes { solids, outer_shells, mesh, pieces };
    let rays = (RAYS / pairs.len().max(1)).isqrt().clamp(RAYS_A_SIDE[0], RAYS_A_SIDE[1]);
    passes.visit(&mut pairs, |pair, member, corners| pair.add_crossings(rays, member, corners))?;
    pairs.iter_mut().for_each(|pair| pair.choose_probes(rays, margin));
    pairs.retain(|pair| !pair.probes.is_empty());
    passes.visit(&mut pairs, |pair, _, corners| pair.drop_probes_near(corners, margin))?;
    let is_found = pairs.iter().any(|pair| !pair.probes.is_empty());
    Ok((is_found || is_complete).then_some(is_found))
}

/// Streams the triangles of solids to the pairs that they are in.
struct Passes<'a> {
    solids: &'a [Solid],
    outer_shells: &'a [Option<usize>],
    mesh: &'a WeldedMesh<'a>,
    pieces: &'a Pieces,
}

impl Passes<'_> {
    /// `visit` gets a pair, which member of it the triangle is of, and the placed corners.
    fn visit(
        &self,
        pairs: &mut [Pair],
        visit: impl Fn(&mut Pair, u8, [DVec3; 3]),
    ) -> Result<(), TriangleError> {
        /// A solid's place in a pair.
        #[derive(Clone, Copy)]
        struct Membership {
            pair: usize,
            member: u8,
        }

        let mut memberships = vec![Vec::new(); self.solids.len()];
        for (index, pair) in pairs.iter().enumerate() {
            for (member, solid) in (0..).zip(pair.solids) {
                memberships[solid].push(Membership { pair: index, member });
            }
        }
        let mut instances = vec![Vec::new(); self.outer_shells.len()];
        for (solid, own) in self.solids.iter().zip(&memberships).filter(|(_, own)| !own.is_empty())
        {
            let is_mirrored = solid.placement.matrix3.determinant() < 0.0;
            instances[solid.outer_shell].push((solid.placement, is_mirrored, own));
        }
        let instances_of =
            |piece: usize| self.outer_shells[piece].map_or(&[][..], |outer| &instances[outer]);
        let is_wanted = |piece: usize| !instances_of(piece).is_empty();
        self.pieces.visit(self.mesh, is_wanted, |piece, corners| {
            for &(placement, is_mirrored, memberships) in instances_of(piece) {
                let [a, b, c] = corners.map(|corner| placement.transform_point3(corner));
                let corners = if is_mirrored { [a, c, b] } else { [a, b, c] };
                for &Membership { pair, member } in memberships {
                    visit(&mut pairs[pair], member, corners);
                }
            }
        })
    }
}

impl Pair {
    /// The two coordinates of a vector that are across the rays.
    fn across(&self, vector: DVec3) -> DVec2 {
        DVec2::new(vector[(self.axis + 1) % 3], vector[(self.axis + 2) % 3])
    }

    fn add_crossings(&mut self, rays: usize, member: u8, corners: [DVec3; 3]) {
        // In these coordinates, the rays are at the whole numbers from 0 to `last`.
        let (scale, last) = (rays as f64 / self.across(self.region.size()), rays as f64 - 1.0);
        let flat =
            corners.map(|corner| self.across(corner - self.region.min) * scale - RAY_IN_CELL);
        let low = flat[0].min(flat[1]).min(flat[2]);
        let high = flat[0].max(flat[1]).max(flat[2]);
        if high.min_element() < 0.0 || low.max_element() > last {
            return;
        }
        for row in low.y.ceil() as usize..=high.y.min(last) as usize {
            let [left, right] = span_in_row(flat, row as f64);
            for column in left as usize..=right.ceil().min(last) as usize {
                let [a, b, c] = flat.map(|corner| corner - DVec2::new(column as f64, row as f64));
                let weights = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
                if weights.min_element() > 0.0 || weights.max_element() < 0.0 {
                    let depths = DVec3::from(corners.map(|corner| corner[self.axis]));
                    self.crossings.push(Crossing {
                        ray: (row * rays + column) as u32,
                        member,
                        is_entering: weights.x < 0.0,
                        depth: depths.x + (depths - depths.x).dot(weights) / weights.element_sum(),
                    });
                }
            }
        }
    }

    fn choose_probes(&mut self, rays: usize, margin: f64) {
        /// A part of a ray that is inside both solids.
        struct Stretch {
            middle: DVec3,
            length: f64,
        }

        let mut crossings = take(&mut self.crossings);
        // Each triangle adds its rays in order, and a stable sort makes use of such runs.
        crossings.sort_by_key(|crossing| crossing.ray);
        let mut stretches = Vec::new();
        for on_ray in crossings.chunk_by_mut(|a, b| a.ray == b.ray) {
            on_ray.sort_unstable_by(|a, b| a.depth.total_cmp(&b.depth));
            let (before, mut windings) = (stretches.len(), [0; 2]);
            for (index, crossing) in on_ray.iter().enumerate() {
                windings[usize::from(crossing.member)] += if crossing.is_entering { 1 } else { -1 };
                let length = on_ray.get(index + 1).map_or(0.0, |next| next.depth - crossing.depth);
                if windings[0] > 0 && windings[1] > 0 && length > 2.0 * margin {
                    let middle = self.on_ray(rays, crossing.ray, crossing.depth + length / 2.0);
                    stretches.push(Stretch { middle, length });
                }
            }
            // A ray that runs exactly through an edge misses a crossing, and tells nothing.
            if windings != [0; 2] {
                stretches.truncate(before);
            }
        }
        // The longest stretches may only graze a common face, so shorter ones are taken too.
        stretches.sort_by(|a, b| b.length.total_cmp(&a.length));
        let step = stretches.len().div_ceil(MOST_PROBES).max(1);
        self.probes = stretches.iter().step_by(step).map(|stretch| stretch.middle).collect();
    }

    fn on_ray(&self, rays: usize, ray: u32, depth: f64) -> DVec3 {
        let cell = DVec2::new((ray as usize % rays) as f64, (ray as usize / rays) as f64);
        let offset = (cell + RAY_IN_CELL) * self.across(self.region.size()) / rays as f64;
        let mut point = self.region.min;
        point[self.axis] = depth;
        point[(self.axis + 1) % 3] += offset.x;
        point[(self.axis + 2) % 3] += offset.y;
        point
    }

    fn drop_probes_near(&mut self, corners: [DVec3; 3], margin: f64) {
        let Bounds { min, max } = Bounds::around(corners);
        self.probes.retain(|&probe| {
            probe != probe.clamp(min - margin, max + margin) || to_triangle(probe, corners) > margin
        });
    }
}

/// The least and the greatest x of a triangle at a height.
fn span_in_row([a, b, c]: [DVec2; 3], y: f64) -> [f64; 2] {
    let mut span = [f64::INFINITY, f64::NEG_INFINITY];
    for [start, end] in [[a, b], [b, c], [c, a]] {
        if (start.y < y) != (end.y < y) {
            let x = start.x + (end.x - start.x) * (y - start.y) / (end.y - start.y);
            span = [span[0].min(x), span[1].max(x)];
        }
    }
    span
}

fn to_triangle(point: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let (normal, sides) = ((b - a).cross(c - a), [[a, b], [b, c], [c, a]]);
    if sides.iter().all(|&[start, end]| (end - start).cross(point - start).dot(normal) > 0.0) {
        return (point - a).dot(normal).abs() / normal.length();
    }
    sides
        .map(|[start, end]| to_segment(point, start, end))
        .into_iter()
        .fold(f64::INFINITY, f64::min)
}
