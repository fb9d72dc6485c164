//! Curves and surfaces through data, by banded collocation. A surface takes two passes.

mod calm;
mod fewest;
mod layout;
mod readings;
mod solve;
mod weighted;

use glam::DVec3;

use self::calm::Lines;
use self::layout::{Layout, return_to_start};
use self::readings::Readings;
use crate::basis::{AxisError, Ends, is_usable};
use crate::geometry::{Bounds, Curve, Direction, Shape, ShapeError, Surface};
use crate::progress::{Cancelled, Progress};

pub use self::layout::{FitAxis, Spacing};

/// A shape fitted to data.
///
/// ```
/// # use sinuate::{AxisSpec, Family, Fitted, glam::DVec3};
/// let data: Vec<_> = (0..9).map(|i| DVec3::new(i.into(), f64::from(i).sin(), 0.0)).collect();
/// let fitted = Fitted::curve(&data, &AxisSpec::new(Family::named("qct").unwrap()).into())?;
/// assert!(fitted.max_error < 1e-14);
/// # Ok::<(), sinuate::FitError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fitted {
    /// The curve or surface.
    pub shape: Shape,
    /// The parameter of each datum, or of each row of a grid.
    pub u: Vec<f64>,
    /// The parameter of each column of a grid.
    pub v: Vec<f64>,
    /// The greatest distance from a datum to the shape at its parameters.
    pub max_error: f64,
    /// The farthest that the shape was seen from the polygon of the data, between two of them.
    pub stray: f64,
    /// The axis and the datum after which the shape swings wide of that polygon, if it does.
    pub swings_after: Option<(Direction, usize)>,
}

/// Why data cannot be fitted. Indices count from 0, and messages from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum FitError {
    #[error("{0}")]
    Shape(#[from] ShapeError),
    #[error("found {found} data along {direction}, expected at least 2")]
    TooFewData { direction: Direction, found: usize },
    #[error(
        "found a request for {found} control points, expected at most one for each of the {data} data at distinct places"
    )]
    PointCount { found: usize, data: usize },
    #[error("one datum a span needs a family whose spans use three points, which {family} is not")]
    NotThreePoint { family: String },
    #[error("found {found} parameters, expected {expected}, one for each datum")]
    ParameterCount { found: usize, expected: usize },
    #[error("data {} and {} along {direction} are at the same place, or their parameters do not rise; sort the rows, remove one, space the data uniformly, or approximate them by smoothing or with fewer points", data[0] + 1, data[1] + 1)]
    NotRising { direction: Direction, data: [usize; 2] },
    #[error("datum {} has {direction} = {found}, outside the domain {domain:?} that the family or the knots fix; scale the parameters into it, or space the data another way", index + 1)]
    OutsideDomain { direction: Direction, index: usize, found: f64, domain: [f64; 2] },
    #[error("the system is singular: data {} to {} along {direction} do not fix the control points near them; try fewer points, or other knots or parameters", data[0] + 1, data[1] + 1)]
    Singular { direction: Direction, data: [usize; 2] },
    #[error("found {found} weights, expected a positive one for each of the {data} data")]
    Weights { found: usize, data: usize },
    #[error("found the smoothing {found}, expected a number that is not negative")]
    Smoothing { found: f64 },
    #[error(
        "found the tolerance {tolerance:e}, but even with all control points a datum is {error:.2e} away"
    )]
    OutOfReach { tolerance: f64, error: f64 },
    #[error(
        "found a grid of {columns} columns but only one axis, expected an axis v for a surface"
    )]
    NoSecondAxis { columns: usize },
    #[error("{}", Cancelled)]
    Cancelled,
}

impl From<Cancelled> for FitError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl FitError {
    pub(super) fn from_axis(direction: Direction, error: AxisError) -> Self {
        ShapeError::Axis { direction, error }.into()
    }
}

impl Fitted {
    /// A curve through a list of points. On a closed axis, the last may repeat the first.
    pub fn curve(data: &[DVec3], axis: &FitAxis) -> Result<Self, FitError> {
        Self::weighted(data, None, 1, (axis, None), &Progress::new())
    }

    /// A surface through a grid, given row by row with `columns` points in each. A first or last
    /// line that is one point stays a pole.
    pub fn surface(
        data: &[DVec3],
        columns: usize,
        u: &FitAxis,
        v: &FitAxis,
    ) -> Result<Self, FitError> {
        Self::weighted(data, None, columns, (u, Some(v)), &Progress::new())
    }

    /// A curve or, with a second axis, a surface. Each datum's miss is multiplied by its weight
    /// before it is squared, as in SciPy. A curve has one column.
    ///
    /// An axis that smooths, or has fewer control points than data, may have several readings at one
    /// parameter.
    pub fn weighted(
        data: &[DVec3],
        weights: Option<&[f64]>,
        columns: usize,
        (u, v): (&FitAxis, Option<&FitAxis>),
        progress: &Progress,
    ) -> Result<Self, FitError> {
        let readings = checked(data, weights, columns, (u, v))?;
        let approximates = |axis: &FitAxis, count: usize| {
            axis.smoothing > 0.0 || axis.point_count.is_some_and(|points| points < count)
        };
        let [rows, columns] = readings.size;
        let approximate = [approximates(u, rows), v.is_some_and(|v| approximates(v, columns))];
        readings.fit_merged(approximate, |merged, report| {
            fit(merged, &merged.u, merged.v.as_ref(), progress).map(report)
        })
    }

    /// As [`Fitted::weighted`], with the fewest control points that keep `max_error` within a
    /// tolerance. On many data, it may be a few more.
    pub fn within(
        tolerance: f64,
        data: &[DVec3],
        weights: Option<&[f64]>,
        columns: usize,
        (u, v): (&FitAxis, Option<&FitAxis>),
        progress: &Progress,
    ) -> Result<Self, FitError> {
        let least = [Some(u), v].map(|axis| match axis {
            Some(axis) if axis.spec.ends == Ends::Closed => 3,
            Some(axis) => axis.spec.family.taps(),
            None => 1,
        });
        checked(data, weights, columns, (u, v))?.fit_merged([true; 2], |merged, report| {
            fewest::within(tolerance, [least, merged.size], |counts| {
                // With a point for each datum, the layout decides whether a repeated one counts.
                let with_count = |axis: &FitAxis, index: usize| FitAxis {
                    point_count: Some(counts[index]).filter(|&count| count < merged.size[index]),
                    ..axis.clone()
                };
                let v = merged.v.as_ref().map(|v| with_count(v, 1));
                fit(merged, &with_count(&merged.u, 0), v.as_ref(), progress).map(report)
            })
        })
    }

    /// Measures a shape between its data, given those along each axis.
    fn measured(
        shape: Shape,
        max_error: f64,
        axes: &[(&Layout, &[Vec<DVec3>])],
        progress: &Progress,
    ) -> Result<Self, FitError> {
        /// A circle through three points leaves each edge by 0.29 of its length.
        const OF_EDGE: f64 = 0.3;
        /// A swing below this share of the data's size does not show.
        const OF_SIZE: f64 = 0.01;

        let size = Bounds::around(axes[0].1.iter().flatten().copied()).diagonal();
        let (mut stray, mut widest, mut swings_after) = (0.0_f64, OF_SIZE * size, None);
        for (direction, (layout, lines)) in Direction::BOTH.into_iter().zip(axes) {
            let steps = Lines::new(lines).strays(layout, direction, progress)?;
            for (index, step) in steps.iter().enumerate() {
                stray = stray.max(step.from_edge);
                if step.from_edge > widest.max(OF_EDGE * step.edge + 2.0 * max_error) {
                    (widest, swings_after) = (step.from_edge, Some((direction, index)));
                }
            }
        }
        let [u, v] = [0, 1].map(|index| {
            axes.get(index).map_or(Vec::new(), |(layout, _)| layout.parameters.clone())
        });
        Ok(Self { shape, u, v, max_error, stray, swings_after })
    }
}

/// Refuses data that are no list or full grid of usable points and weights.
fn checked<'a>(
    data: &'a [DVec3],
    weights: Option<&'a [f64]>,
    columns: usize,
    (u, v): (&FitAxis, Option<&FitAxis>),
) -> Result<Readings<'a>, FitError> {
    if let Some(weights) = weights {
        let found = weights.iter().filter(|&&weight| weight > 0.0 && is_usable(weight)).count();
        if [found, weights.len()] != [data.len(); 2] {
            return Err(FitError::Weights { found, data: data.len() });
        }
    }
    if v.is_none() && columns > 1 {
        return Err(FitError::NoSecondAxis { columns });
    }
    let columns = if v.is_some() { columns } else { 1 };
    let rows = data.len() / columns.max(1);
    check_counts([rows, if v.is_some() { columns } else { 2 }])?;
    let coordinates = data.iter().flat_map(DVec3::to_array);
    if let Some((index, found)) = coordinates.enumerate().find(|&(_, number)| !is_usable(number)) {
        return Err(ShapeError::Coordinate { index: index / 3, found }.into());
    }
    if rows * columns != data.len() {
        let (found, expected) = (data.len() % columns, columns);
        return Err(ShapeError::Ragged { row: rows, found, expected }.into());
    }
    let (data, weights) = (data.into(), weights.map(Into::into));
    Ok(Readings { data, weights, size: [rows, columns], u: u.clone(), v: v.cloned() })
}

fn check_counts(counts: [usize; 2]) -> Result<(), FitError> {
    match Direction::BOTH.into_iter().zip(counts).find(|&(_, found)| found < 2) {
        Some((direction, found)) => Err(FitError::TooFewData { direction, found }),
        None => Ok(()),
    }
}

/// Fits readings that each have a parameter of their own.
fn fit(
    readings: &Readings<'_>,
    u: &FitAxis,
    v: Option<&FitAxis>,
    progress: &Progress,
) -> Result<Fitted, FitError> {
    progress.check()?;
    let (weights, [rows, columns]) = (readings.weights.as_deref(), readings.size);
    // Merging may have left too few.
    check_counts([rows, if v.is_some() { columns } else { 2 }])?;
    match v {
        None => curve(&readings.data, weights, u, progress),
        Some(v) => surface(&readings.data, weights, columns, [u, v], progress),
    }
}

fn curve(
    data: &[DVec3],
    weights: Option<&[f64]>,
    axis: &FitAxis,
    progress: &Progress,
) -> Result<Fitted, FitError> {
    let (origin, local) = centred(data);
    let lines = std::slice::from_ref(&local);
    let mut layout =
        axis.calmed(axis.lay_out(lines, Direction::U)?, lines, Direction::U, progress)?;
    if layout.approximates() {
        layout.weights = weights.unwrap_or_default().into();
    }
    let points = layout.solve(&local, 1, Direction::U, progress)?;
    let curve = Curve::new(points.iter().map(|&point| origin + point), layout.axis.spec().clone())?;
    let misses =
        layout.places().zip(data).map(|(place, datum)| curve.at(place).position.distance(*datum));
    let max_error = misses.fold(0.0, f64::max);
    Fitted::measured(curve.into(), max_error, &[(&layout, lines)], progress)
}

fn surface(
    data: &[DVec3],
    weights: Option<&[f64]>,
    columns: usize,
    axes: [&FitAxis; 2],
    progress: &Progress,
) -> Result<Fitted, FitError> {
    let (rows, (origin, mut local)) = (data.len() / columns, centred(data));
    let split = |grid: &[DVec3], width| grid.chunks(width).map(Vec::from).collect::<Vec<_>>();
    let lines = [split(&transposed(&local, columns), rows), split(&local, columns)];
    let lay_out = |direction: Direction| {
        let (axis, lines) = (axes[direction as usize], &lines[direction as usize]);
        let mut layout =
            axis.calmed(axis.lay_out(lines, direction)?, lines, direction, progress)?;
        if layout.approximates() && !layout.axis.is_closed() {
            // Least squares would open a pole or a seam.
            let (is_seam, last) = (return_to_start(lines), lines[0].len() - 1);
            layout.pins[0] |= is_seam || is_pole(lines, [0, 1]);
            layout.pins[1] |= is_seam || is_pole(lines, [last, last - 1]);
        }
        Ok::<_, FitError>(layout)
    };
    let (u, v) = (lay_out(Direction::U)?, lay_out(Direction::V)?);
    let (height, width) = (u.axis.point_count(), v.axis.point_count());
    let solve = |data: &[DVec3]| {
        let halfway = transposed(&u.solve(data, columns, Direction::U, progress)?, columns);
        v.solve(&halfway, height, Direction::V, progress)
    };
    if let Some(weights) = weights.filter(|_| u.approximates() || v.approximates()) {
        // A datum that is pinned, or only repeats another, must stay where it is.
        let heaviest = weights.iter().copied().fold(0.0, f64::max);
        let weight = |(index, &weight): (usize, &f64)| {
            if u.is_fixed(index / columns) || v.is_fixed(index % columns) {
                heaviest
            } else {
                weight
            }
        };
        let weights: Vec<_> = weights.iter().enumerate().map(weight).collect();
        local = weighted::equivalent_data(&local, &weights, |data| {
            let halfway = transposed(&v.evaluate(&solve(data)?, height, &v.parameters), height);
            Ok(u.evaluate(&halfway, columns, &u.parameters))
        })?;
    }
    let net = transposed(&solve(&local)?, height);
    let net = net.chunks(width).map(|row| row.iter().map(|&point| origin + point));
    let surface = Surface::new(net, u.axis.spec().clone(), v.axis.spec().clone())?;

    let (down, along): (Vec<_>, Vec<_>) = (u.places().collect(), v.places().collect());
    let bands = down.chunks(64).flat_map(|band| surface.grid(band, &along));
    let max_error =
        bands.zip(data).map(|(point, datum)| point.position.distance(*datum)).fold(0.0, f64::max);
    Fitted::measured(surface.into(), max_error, &[(&u, &lines[0]), (&v, &lines[1])], progress)
}

/// Whether the lines meet at one end, far more closely than at the next datum.
fn is_pole(lines: &[Vec<DVec3>], ends: [usize; 2]) -> bool {
    let [end, next] = ends.map(|index| Bounds::around(lines.iter().map(|it| it[index])).diagonal());
    end <= 0.01 * next
}

/// The middle of the data and their offsets from it, so that far-away data keep their digits.
fn centred(data: &[DVec3]) -> (DVec3, Vec<DVec3>) {
    let origin = Bounds::around(data.iter().copied()).center();
    (origin, data.iter().map(|&datum| datum - origin).collect())
}

fn transposed(grid: &[DVec3], columns: usize) -> Vec<DVec3> {
    (0..columns).flat_map(|column| grid[column..].iter().step_by(columns).copied()).collect()
}
