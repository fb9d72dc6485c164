//! How sharply each cell of a shape bends, where a cell is a span of u by a span of v.
//!
//! A polynomial of degree n is nowhere larger than its largest value at m + 1 Chebyshev nodes,
//! divided by cos(nπ/2m) (Ehlich and Zeller). By Videnskii's inequality, the same holds for a
//! trigonometric polynomial of degree n/2 on nodes bent to its arc. So for such weights a few
//! samples give a proved bound. For any other, they give an estimate.

use std::f64::consts::{FRAC_PI_4, FRAC_PI_8, PI};

use glam::{DVec3, DVec4, Vec3};
use rayon::prelude::*;

use crate::basis::{Axis, Form, Location, SHALLOW, Taps};
use crate::geometry::{Derivatives, Shape};
use crate::progress::{Cancelled, Progress};

/// What the bounds are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// A rough estimate will do.
    Picture,
    Export,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cell {
    /// The largest Sᵤᵤ, Sᵤᵥ and Sᵥᵥ, by the fractions of the spans and in units of the shape's size.
    pub second: Vec3,
    /// The angle that the normal, or a curve's tangent, would turn along u and along v at its
    /// fastest rate.
    pub turning: [f32; 2],
    /// About how long it is at most along u and v, in units of the shape's size. For a picture, it is
    /// the length at the cell's fastest pace, so that no even step is longer than its share of that.
    length: [f32; 2],
}

#[derive(Debug)]
pub(crate) struct Cells {
    /// The spans of each axis that are not empty. A curve has one along v.
    pub spans: [Vec<usize>; 2],
    /// With v running fastest.
    pub cells: Vec<Cell>,
    /// For each of those spans, about how long it is at most, in model units.
    pub lengths: [Vec<f64>; 2],
    pub size: f64,
}

/// The fractions at which to sample each span, and the factor from their largest value to a bound.
fn nodes(axis: &Axis, is_rational: bool, purpose: Purpose, cell_count: usize) -> (Vec<f64>, f64) {
    let chebyshev = |steps: usize| (0..=steps).map(move |i| -(PI * i as f64 / steps as f64).cos());
    let plain = |steps| chebyshev(steps).map(|x| (1.0 + x) / 2.0).collect();
    let per_degree = if cell_count < 20_000 { 4 } else { 2 };
    let factor = 1.0 / (PI / (2 * per_degree) as f64).cos();
    match (axis.form(), purpose) {
        (Form::Polynomial(1), _) if !is_rational => (plain(1), 1.0),
        (_, Purpose::Picture) => (
            plain(if cell_count > 5000 {
                2
            } else if axis.uses_formulas() {
                16
            } else {
                4 + axis.family().taps()
            }),
            1.0,
        ),
        (Form::Polynomial(degree), _) => {
            (plain(per_degree * if is_rational { degree + 2 } else { degree }), factor)
        }
        (Form::Trigonometric(degree), _) => {
            let bent = |x: f64| (0.5 + (FRAC_PI_8.sin() * x).asin() / FRAC_PI_4).clamp(0.0, 1.0);
            (chebyshev(per_degree * 2 * degree).map(bent).collect(), factor)
        }
        (Form::Rational(_) | Form::Other, _) => {
            (plain(per_degree * if axis.uses_formulas() { 12 } else { 5 }), factor)
        }
    }
}

impl Cells {
    /// `in_scene` counts the cells of all shapes. The more there are, the smaller each is in a
    /// picture, and the rougher its estimate may be.
    pub fn of(
        shape: &Shape,
        purpose: Purpose,
        in_scene: usize,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let (net, bounds) = (shape.net(), shape.net().bounds());
        let spans = [
            shape.u().spans().collect::<Vec<_>>(),
            shape.v().map_or(vec![0], |axis| axis.spans().collect()),
        ];
        let count =
            if purpose == Purpose::Picture { in_scene } else { spans[0].len() * spans[1].len() };
        let sample = |axis: &Axis| nodes(axis, net.weights().is_some(), purpose, count);
        // A stroke has no shading, so in a picture only its distance counts.
        let minds_turning = purpose == Purpose::Export || shape.v().is_some();
        let ((down, down_factor), (along, along_factor)) =
            (sample(shape.u()), shape.v().map_or((vec![0.0], 1.0), sample));
        let taps = |axis: &Axis, span, nodes: &[f64]| {
            nodes.iter().map(|&s| axis.taps(Location { span, s })).collect::<Vec<_>>()
        };
        let columns: Vec<_> = spans[1]
            .iter()
            .map(|&span| shape.v().map_or(vec![Taps::unit()], |axis| taps(axis, span, &along)))
            .collect();
        let size = bounds.diagonal().max(f64::MIN_POSITIVE);
        let point = |index| {
            net.weight(index) * ((net.points()[index] - bounds.center()) / size).extend(1.0)
        };

        let band = |&span: &usize| {
            progress.check()?;
            let contract = |row: &Taps<SHALLOW>| -> Vec<[DVec4; 3]> {
                let sum = |column, order| {
                    row.by_point()
                        .map(|(i, weight)| weight.nth(order) * point(net.index(i, column)))
                        .sum()
                };
                (0..net.size()[1]).map(|column| [0, 1, 2].map(|order| sum(column, order))).collect()
            };
            let polygons: Vec<_> = taps(shape.u(), span, &down).iter().map(contract).collect();
            let cell = |columns: &Vec<Taps<SHALLOW>>| {
                let samples = polygons
                    .iter()
                    .flat_map(|polygon| columns.iter().map(move |taps| Node::new(polygon, taps)));
                let cell = Cell::around(&samples.collect::<Vec<_>>(), [&down, &along], purpose);
                let factor = (down_factor * along_factor) as f32;
                let turning = cell.turning.map(|it| if minds_turning { it * factor } else { 0.0 });
                Cell { second: cell.second * factor, turning, ..cell }
            };
            Ok(columns.iter().map(cell).collect::<Vec<_>>())
        };
        let cells = spans[0].par_iter().map(band).collect::<Result<Vec<_>, _>>()?.concat();
        let mut lengths = spans.each_ref().map(|spans| vec![0.0_f64; spans.len()]);
        for (index, cell) in cells.iter().enumerate() {
            let ranks = [index / spans[1].len(), index % spans[1].len()];
            for axis in 0..2 {
                let longest = &mut lengths[axis][ranks[axis]];
                *longest = longest.max(size * f64::from(cell.length[axis]));
            }
        }
        Ok(Self { spans, cells, lengths, size })
    }
}

/// The shape at one Chebyshev node of a cell.
struct Node {
    position: DVec3,
    second: DVec3,
    /// A unit normal, a curve's unit tangent, or zero where there is none.
    heading: DVec3,
}

impl Node {
    fn new(polygon: &[[DVec4; 3]], taps: &Taps<SHALLOW>) -> Self {
        let mut sums = [DVec4::ZERO; 6];
        for (column, weight) in taps.by_point() {
            let ([point, slope, bend], [b, db, ddb]) =
                (polygon[column], [0, 1, 2].map(|order| weight.nth(order)));
            for (sum, term) in sums.iter_mut().zip([
                b * point,
                b * slope,
                db * point,
                b * bend,
                db * slope,
                ddb * point,
            ]) {
                *sum += term;
            }
        }
        let Derivatives { position, du, dv, duu, duv, dvv } = Derivatives::from_homogeneous(sums);
        let heading = if polygon.len() == 1 { du } else { du.cross(dv) };
        let is_sound = heading.length_squared()
            > 1e-18 * (du.length_squared() + dv.length_squared()).powi(2).max(1e-18);
        let lengths = DVec3::new(duu.length(), duv.length(), dvv.length());
        Self {
            position,
            // A pole of a rational shape has no bound.
            second: if lengths.is_finite() { lengths } else { DVec3::splat(1e30) },
            heading: if is_sound { heading.normalize_or_zero() } else { DVec3::ZERO },
        }
    }
}

impl Cell {
    fn around(samples: &[Node], nodes: [&[f64]; 2], purpose: Purpose) -> Self {
        let strides = [nodes[1].len(), 1];
        let turning = [0, 1].map(|axis| {
            let line = |first: usize| {
                let steps = nodes[axis].windows(2).enumerate().filter_map(|(step, ends)| {
                    let [a, b] =
                        [step, step + 1].map(|it| samples[first + it * strides[axis]].heading);
                    // A flip is a fold, which no number of samples would smooth.
                    (a.dot(b) > 0.0).then(|| (a.distance(b), ends[1] - ends[0]))
                });
                let (whole, fastest) =
                    steps.fold((0.0, 0.0_f64), |(whole, fastest), (angle, length)| {
                        (whole + angle, fastest.max(angle / length))
                    });
                // The rate is unbounded near a degenerate point.
                fastest.min(6.0 * whole)
            };
            (0..nodes[1 - axis].len())
                .map(|other| line(other * strides[1 - axis]))
                .fold(0.0, f64::max) as f32
        });
        let length = [0, 1].map(|axis| {
            let line = |other: usize| {
                let at = |step: usize| {
                    samples[other * strides[1 - axis] + step * strides[axis]].position
                };
                let chords = (1..nodes[axis].len()).map(|step| at(step - 1).distance(at(step)));
                let paces = chords.clone().zip(nodes[axis].windows(2));
                let paces = paces.map(|(chord, ends)| chord / (ends[1] - ends[0]));
                match purpose {
                    Purpose::Picture => paces.fold(0.0, f64::max),
                    Purpose::Export => chords.sum(),
                }
            };
            (0..nodes[1 - axis].len()).map(line).fold(0.0, f64::max) as f32
        });
        Self {
            length,
            second: samples.iter().fold(DVec3::ZERO, |most, it| most.max(it.second)).as_vec3(),
            turning,
        }
    }
}
