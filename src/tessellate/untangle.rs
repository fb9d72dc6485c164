//! Triangles for a polygon that crosses or touches itself.
//!
//! Such a polygon has no proper triangulation. But a solid stays closed as long as each segment is the
//! side of one triangle, even if a few of those overlap. So the smallest corner at each tangle is cut off
//! as a *scrap*, until what remains is sound. The damage is then no larger than the tangle.

use std::iter::successors;

use rustc_hash::FxHashMap;

use super::polygon::Polygon;
use crate::geometry::trim::key;

pub(super) struct Untangled {
    /// What remains, and the triangles that fill it.
    pub polygon: Polygon,
    pub triangles: Vec<[usize; 3]>,
    /// The index that each remaining point had in the tangled polygon.
    pub old_points: Vec<usize>,
    /// The index that each remaining segment had there. A segment made by cutting off a scrap has none.
    pub old_segments: Vec<Option<usize>>,
    /// The triangles that were cut off, as indices of the tangled polygon's points.
    pub scraps: Vec<[usize; 3]>,
}

/// A segment in its loop.
#[derive(Clone, Copy)]
struct Link {
    ends: [usize; 2],
    previous: usize,
    next: usize,
    is_original: bool,
    is_gone: bool,
}

impl Polygon {
    /// `None` if its segments form no loops, or if it is tangled all over.
    pub fn untangled(&self) -> Option<Untangled> {
        /// Each round cuts a corner off every tangle, and a tangle of more corners is no slip of a file.
        const MOST_ROUNDS: usize = 300;

        let (mut links, mut scraps) = (self.links()?, Vec::new());
        for _ in 0..MOST_ROUNDS {
            let left: Vec<_> = (0..links.len()).filter(|&link| !links[link].is_gone).collect();
            let (polygon, old_points) = self.of_segments(left.iter().map(|&link| links[link].ends));
            // A tangle lists the corners that might go, each as the link that ends there.
            let around = |segment: usize| [links[left[segment]].previous, left[segment]];
            let mut tangles: Vec<_> = polygon
                .segments_to_doubled_points()
                .into_iter()
                .map(|segments| segments.map(|segment| left[segment]).to_vec())
                .collect();
            tangles.extend(
                polygon.crossings().into_iter().map(|segments| segments.map(around).concat()),
            );
            if tangles.is_empty() {
                let triangles = polygon.triangles();
                tangles.extend(
                    polygon
                        .unmatched_segments(&triangles)
                        .into_iter()
                        .map(|segment| around(segment).to_vec()),
                );
                if tangles.is_empty() {
                    let old_segments =
                        left.iter().map(|&link| links[link].is_original.then_some(link)).collect();
                    return Some(Untangled {
                        polygon,
                        triangles,
                        old_points,
                        old_segments,
                        scraps,
                    });
                }
            }
            let mut has_changed = vec![false; links.len()];
            for corners in tangles {
                if corners.iter().any(|&link| has_changed[link]) {
                    continue;
                }
                let with_bends = |link: usize| self.with_nearest_bends(&links, link);
                let corners: Vec<_> = corners.into_iter().flat_map(with_bends).collect();
                let is_untouched =
                    |&link: &usize| !has_changed[link] && !has_changed[links[link].next];
                let damage = |link: &usize| self.damage(corner_after(&links, *link));
                let least = corners.iter().copied().min_by(|a, b| damage(a).total_cmp(&damage(b)));
                if let Some(link) = least.filter(|_| corners.iter().all(is_untouched)) {
                    let [a, b, c] = corner_after(&links, link);
                    scraps.extend((a != c).then_some([a, b, c]));
                    cut_off(&mut links, link).into_iter().for_each(|link| has_changed[link] = true);
                }
            }
        }
        None
    }

    /// Where several segments leave a point, the one that is listed next is taken to follow.
    fn links(&self) -> Option<Vec<Link>> {
        let link = |&ends: &[usize; 2]| Link {
            ends,
            previous: 0,
            next: 0,
            is_original: true,
            is_gone: false,
        };
        let mut links: Vec<_> = self.segments.iter().map(link).collect();
        let mut leaving = vec![Vec::new(); self.points.len()];
        self.segments
            .iter()
            .enumerate()
            .for_each(|(index, &[start, _])| leaving[start].push(index));
        for (index, &[_, end]) in self.segments.iter().enumerate() {
            let rank = leaving[end]
                .iter()
                .position(|&next| next == index + 1)
                .or(leaving[end].len().checked_sub(1))?;
            let next = leaving[end].remove(rank);
            (links[index].next, links[next].previous) = (next, index);
        }
        Some(links)
    }

    /// The polygon of some segments between its points, and the index that each of the new points had.
    fn of_segments(&self, segments: impl Iterator<Item = [usize; 2]>) -> (Self, Vec<usize>) {
        let (mut polygon, mut old_points, mut new_points) =
            (Self::default(), Vec::new(), FxHashMap::default());
        for ends in segments {
            let ends = ends.map(|old| {
                *new_points.entry(old).or_insert_with(|| {
                    old_points.push(old);
                    polygon.push(self.points[old])
                })
            });
            polygon.segments.push(ends);
        }
        (polygon, old_points)
    }

    /// Pairs of segments that end at different points in one place.
    fn segments_to_doubled_points(&self) -> Vec<[usize; 2]> {
        let mut first_to = FxHashMap::default();
        let doubled = |(index, &[_, end]): (usize, &[usize; 2])| {
            let first: usize = *first_to.entry(key(self.points[end])).or_insert(index);
            (self.segments[first][1] != end).then_some([first, index])
        };
        self.segments.iter().enumerate().filter_map(doubled).collect()
    }

    /// The corner after a link and, if that is flat, the nearest real corner on each side of it.
    fn with_nearest_bends(&self, links: &[Link], link: usize) -> impl Iterator<Item = usize> {
        /// A bend that is more links away than this is no part of the tangle.
        const FARTHEST: usize = 32;

        let nearest = |step: fn(&Link) -> usize| {
            let walk = successors(Some(link), |&link| Some(step(&links[link])));
            walk.take(FARTHEST).find(|&link| !self.is_flat(corner_after(links, link)))
        };
        [Some(link), nearest(|link| link.previous), nearest(|link| link.next)].into_iter().flatten()
    }

    /// How large a scrap is: the product of its two sides, since one that is thin here may be wide in space.
    fn damage(&self, corner: [usize; 3]) -> f64 {
        /// A flat corner gives a triangle without area, so a bend that is this many times larger is preferred.
        const FLAT: f64 = 1e3;

        let [a, b, c] = corner.map(|point| self.points[point]);
        a.distance(b) * b.distance(c) * if self.is_flat(corner) { FLAT } else { 1.0 }
    }

    /// Whether three different points are in a line.
    fn is_flat(&self, corner: [usize; 3]) -> bool {
        /// The sine of the angle within which a corner is straight.
        const STRAIGHT: f64 = 1e-6;

        let [a, b, c] = corner.map(|point| self.points[point]);
        let greatest = a.distance(b) * b.distance(c);
        corner[0] != corner[2] && (b - a).perp_dot(c - b).abs() <= STRAIGHT * greatest
    }
}

fn corner_after(links: &[Link], link: usize) -> [usize; 3] {
    let Link { ends: [start, end], next, .. } = links[link];
    [start, end, links[next].ends[1]]
}

/// Has a link lead straight to the end of the next, and returns the links that have changed.
fn cut_off(links: &mut [Link], link: usize) -> [usize; 4] {
    let Link { previous, next: gone, ends: [start, _], .. } = links[link];
    let Link { next, ends: [_, end], .. } = links[gone];
    links[gone].is_gone = true;
    links[link] = Link { ends: [start, end], previous, next, is_original: false, is_gone: false };
    links[next].previous = link;
    if start == end {
        // It was a spike, of which nothing remains.
        (links[link].is_gone, links[previous].next, links[next].previous) = (true, next, previous);
    } else if next == previous {
        // The loop was this one triangle.
        (links[link].is_gone, links[next].is_gone) = (true, true);
    }
    [previous, link, gone, next]
}
