//! Changes to the structure of a shape: its knots, degree, family and number of points.

mod cuts;
mod distance;
mod join;
mod polygon;
mod refit;
mod restart;

use glam::DVec2;

use self::refit::{Pair, Refit};
use super::rows::{Rows, transposed};
use crate::basis::{Axis, AxisError, AxisSpec, Family, NewEnds};
use crate::geometry::{Direction, Shape, ShapeError};
use crate::numeric::descend;

pub use self::join::Side;

pub(super) use self::join::on_one_axis;

/// A change along one axis of a shape, for [`Shape::edited`].
///
/// A row is all the points with one index on that axis: on a curve, a single point. Local shape
/// parameters stay with their spans, and trims with their places on the surface.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Edit {
    /// Puts a row before the one at this index, halfway to its neighbour. The other points stay, so
    /// the shape moves. A chain of Bézier pieces gains the rows of a whole piece.
    AddRow(usize),
    /// Takes out the row at this index, or the rows of a whole Bézier piece there.
    RemoveRow(usize),
    /// Divides the span at this parameter, and keeps the shape.
    InsertKnot(f64),
    /// Joins the spans at the knot nearest to this parameter, and keeps the shape.
    RemoveKnot(f64),
    /// Raises the degree by one, and keeps the shape.
    RaiseDegree,
    /// Changes the family, and keeps the spans and the shape. The new family's shape parameters
    /// are chosen to help, unless the net is large.
    Family(Family),
    /// Makes the axis run the other way, which turns a surface's normal over.
    Reverse,
    /// Exchanges u and v, whichever is named. This too turns the normal over.
    Swap,
}

/// A shape after a change to its structure.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edited {
    /// The new curve or surface.
    pub shape: Shape,
    /// The greatest distance from the old shape that sampling found, or `None` if the change was
    /// exact: within 1e-12 of the shape's size.
    pub moved: Option<f64>,
}

/// Why the structure of a shape cannot be changed so.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum EditError {
    #[error("{0}")]
    Shape(#[from] ShapeError),
    #[error("found the index {found}, expected 0 to {last}")]
    Index { found: usize, last: usize },
    #[error("found the parameter {found:?}, expected one between {:?} and {:?}", domain[0], domain[1])]
    Parameter { found: f64, domain: [f64; 2] },
    #[error("the shape may already have a corner at {at:?}, so one more knot there would tear it")]
    Corner { at: f64 },
    #[error("the axis has only one span, and so no knot to remove")]
    NoKnot,
    #[error(
        "{family} has only one degree; change the family to one with a choice, such as bspline"
    )]
    NoDegree { family: String },
    #[error("the functions of the new axis depend on each other, so no control points fit them")]
    Singular,
    #[error(
        "the result would need a weight that is not positive; use more even weights, or more points"
    )]
    Weights,
    #[error(
        "a face of a CAD model cannot be split, reversed or swapped, as its neighbours share its edges"
    )]
    Face,
    #[error("the outline crosses the seam that this split opens; move it or remove it first")]
    OutlineOnSeam,
    #[error("this surface is made from curves, so edit those; or bake it, to edit its own net")]
    Constructed,
    #[error("found no edge to match: a curve has none, and neither has a closed axis")]
    NoEdge,
    #[error("found the continuity G{found}, expected G0, G1 or G2")]
    Continuity { found: usize },
    #[error("{family} does not allow G{order} at this edge: it cannot set that derivative there")]
    Unmatchable { family: String, order: usize },
    #[error("G{order} would move the opposite edge too; insert a knot across the edge first")]
    TooFewRows { order: usize },
}

impl Edited {
    /// What to tell of a distance that a shape has `moved`.
    pub(crate) fn account(moved: Option<f64>) -> String {
        match moved {
            Some(distance) => format!("the shape moved by up to {distance:.2e}"),
            None => "the shape is exactly as it was".into(),
        }
    }

    fn new(shape: Shape, distance: f64) -> Self {
        Self { moved: (!Self::is_rounding(distance, &shape)).then_some(distance), shape }
    }

    fn is_rounding(distance: f64, shape: &Shape) -> bool {
        let bounds = shape.net().bounds();
        distance <= 5e-13 * bounds.diagonal() + 8.0 * f64::EPSILON * bounds.center().length()
    }
}

impl Shape {
    /// The shape after an edit. Where the family cannot keep the shape exactly, it is fitted again,
    /// and the result says how far it moved.
    ///
    /// ```
    /// # use sinuate::{AxisSpec, Curve, Direction, Edit, Family, Shape};
    /// let points = [[0.0, 0.0, 0.0], [1.0, 2.0, 0.0], [3.0, 2.0, 0.0], [4.0, 0.0, 0.0]];
    /// let cubic = Shape::from(Curve::new(points, AxisSpec::new(Family::bspline(3)?))?);
    /// let finer = cubic.edited(Direction::U, &Edit::InsertKnot(0.3))?;
    /// assert_eq!((finer.shape.net().points().len(), finer.moved), (5, None));
    ///
    /// let qct = cubic.edited(Direction::U, &Edit::Family(Family::named("qct").unwrap()))?;
    /// assert!(qct.moved.unwrap() < 0.05);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn edited(&self, direction: Direction, edit: &Edit) -> Result<Edited, EditError> {
        let axis = self.axis(direction).ok_or(ShapeError::NoSecondAxis)?;
        let (family, mut breaks) = (axis.family(), axis.breaks().to_vec());
        let on = |family: &Family, breaks: &[f64]| {
            self.respanned(direction, family, breaks, axis.same_ends())
        };
        match edit {
            &Edit::AddRow(index) => self.with_row_added(direction, axis, index),
            &Edit::RemoveRow(index) => self.with_row_removed(direction, axis, index),
            &Edit::InsertKnot(at) => {
                let at = inner_parameter(axis, at)?;
                let times = axis.multiplicity(at);
                if times > 0 && (!family.takes_knots() || times + 1 >= family.taps()) {
                    return Err(EditError::Corner { at });
                }
                breaks.insert(breaks.partition_point(|&it| it < at), at);
                on(family, &breaks)
            }
            &Edit::RemoveKnot(at) => {
                axis.locate(at)
                    .map_err(|_| EditError::Parameter { found: at, domain: axis.domain() })?;
                let apart = |&index: &usize| (breaks[index] - at).abs();
                let nearest = (1..breaks.len() - 1).min_by(|a, b| apart(a).total_cmp(&apart(b)));
                breaks.remove(nearest.ok_or(EditError::NoKnot)?);
                on(family, &breaks)
            }
            Edit::RaiseDegree => {
                let degree = family
                    .degree()
                    .ok_or_else(|| EditError::NoDegree { family: family.to_string() })?;
                let higher = family.with_degree(degree + 1).map_err(of_axis(direction))?;
                on(&higher, &axis.breaks_for(&higher))
            }
            Edit::Family(other) => self.in_family(direction, axis, other),
            Edit::Reverse => self.reversed(direction, axis),
            Edit::Swap => self.swapped(),
        }
    }

    /// The two parts on either side of a parameter. A closed axis opens there, and gives one.
    pub fn split(&self, direction: Direction, at: f64) -> Result<Vec<Edited>, EditError> {
        let axis = self.axis(direction).ok_or(ShapeError::NoSecondAxis)?;
        self.refuse_face()?;
        let (at, [start, end]) = (inner_parameter(axis, at)?, axis.domain());
        let (mut knots, period) = (axis.breaks().to_vec(), end - start);
        let ranges = if axis.is_closed() {
            knots.extend(axis.breaks()[1..].iter().map(|it| it + period));
            vec![[at, at + period]]
        } else {
            vec![[start, at], [at, end]]
        };
        let part = |[from, to]: [f64; 2]| {
            let inner = knots.iter().copied().filter(|&it| from < it && it < to);
            let breaks: Vec<_> = [from].into_iter().chain(inner).chain([to]).collect();
            let with = |ends| self.respanned(direction, axis.family(), &breaks, ends);
            let clamped = with(NewEnds::Open);
            let is_loose_better =
                !clamped.as_ref().is_ok_and(|it| it.moved.is_none()) && axis.multiplicity(at) > 0;
            let loose = is_loose_better.then(|| with(NewEnds::Loose).ok()).flatten();
            loose.filter(|it| it.moved.is_none()).map_or(clamped, Ok)
        };
        ranges.into_iter().map(part).collect()
    }

    /// The best of a few ways, if the family does not hold the shape on the same spans.
    fn in_family(
        &self,
        direction: Direction,
        axis: &Axis,
        family: &Family,
    ) -> Result<Edited, EditError> {
        let on = |breaks: &[f64]| self.respanned(direction, family, breaks, axis.same_ends());
        let mut breaks = axis.breaks_for(family);
        let best = on(&breaks)?;
        let lost = axis.point_count().saturating_sub(best.shape.net().size()[direction as usize]);
        if lost == 0 || best.moved.is_none() || family.is_like(axis.family()) {
            return Ok(best);
        }
        // With fewer taps, those spans have fewer points. Knots halfway between the old ones give one
        // more, and leave each point about where it was.
        for _ in 0..lost {
            let middles = breaks.array_windows().map(|[a, b]| a.midpoint(*b));
            breaks = [breaks[0]].into_iter().chain(middles).chain([axis.domain()[1]]).collect();
        }
        let mut same_points = self.clone();
        let is_kept = !self.is_cut()
            && same_points.set_axis(direction, axis.with_family(family.clone())).is_ok();
        let unfitted = is_kept
            .then(|| Edited { moved: Some(self.distance_to(&same_points)), shape: same_points });
        let others = on(&breaks).into_iter().chain(unfitted);
        Ok(others.fold(best, |best, other| if other.moved < best.moved { other } else { best }))
    }

    fn refuse_face(&self) -> Result<(), EditError> {
        self.face().map_or(Ok(()), |_| Err(EditError::Face))
    }

    /// Fitted to the axis of a family between breaks of the old one.
    fn respanned(
        &self,
        direction: Direction,
        family: &Family,
        breaks: &[f64],
        ends: NewEnds,
    ) -> Result<Edited, EditError> {
        let old = self.axis(direction).ok_or(ShapeError::NoSecondAxis)?;
        let axis = old.respanned(family, breaks, ends).map_err(of_axis(direction))?;
        let range = [breaks[0], breaks[breaks.len() - 1]];
        // Trims would not follow a map that has kinks.
        let joints = if self.is_cut() || family.takes_knots() {
            even_joints(&axis, range)
        } else {
            let mut distinct = breaks.to_vec();
            distinct.dedup();
            distinct.iter().zip(axis.breaks()).map(|(&old, &new)| Pair { old, new }).collect()
        };
        let refit = Refit::new(self, direction, &joints, family.taps());
        let tuned = if family.is_like(old.family()) { None } else { self.tuned(&refit, &axis) };
        let axis = tuned.unwrap_or(axis);
        let edited = refit.onto(&axis, self.corrections(&refit))?;
        self.carry_cuts(edited, direction, range)
    }

    /// Corrections would slide a surface under its trims.
    fn corrections(&self, refit: &Refit<'_>) -> usize {
        /// Keeps an edit of a large net to about a second.
        const BUDGET: usize = 3_000_000;
        if self.is_cut() { 0 } else { (BUDGET / refit.cost()).min(60) }
    }

    /// The axis with the one value of each shape parameter that fits best, if a search is worth it.
    fn tuned(&self, refit: &Refit<'_>, axis: &Axis) -> Option<Axis> {
        const MOST_COST: usize = 12_000;
        /// The search stays this share away from the ends of a range, where a basis may degenerate.
        const MARGIN: f64 = 0.05;

        let ranges = axis.parameters().map(|it| Some((it, axis.hull_range(&it.name)?)));
        let ranges: Vec<_> = ranges.collect::<Option<_>>()?;
        let corrections = self.corrections(refit).min(2);
        let miss = |axis: &Axis| {
            refit.onto(axis, corrections).map_or(f64::INFINITY, |it| it.moved.unwrap_or(0.0))
        };
        if ranges.is_empty() || refit.cost() * ranges.len() > MOST_COST {
            return None;
        }
        let at = |shares: &[f64]| {
            let values = ranges.iter().zip(shares).map(|((parameter, [low, high]), share)| {
                let value = low + (high - low) * (MARGIN + (1.0 - 2.0 * MARGIN) * share);
                (&parameter.name, (100.0 * value).round() / 100.0)
            });
            let spec =
                values.fold(axis.spec().clone(), |spec, (name, value)| spec.with(name, value));
            Axis::new(spec, axis.point_count()).ok()
        };
        let usual = Some(miss(axis)).filter(|&it| it > 0.0)?;
        let search = |shares: &[f64]| at(shares).map_or(f64::INFINITY, |it| miss(&it));
        let (shares, least) = descend(vec![0.5; ranges.len()], 0.25, 0.01, search);
        at(&shares).filter(|_| least < 0.9 * usual)
    }

    fn reversed(&self, direction: Direction, axis: &Axis) -> Result<Edited, EditError> {
        self.refuse_face()?;
        let ((mirrored, is_exact), [start, end]) = (axis.mirrored(), axis.domain());
        let edited = if is_exact {
            let rows = self.rows(direction);
            let rows = (0..rows.len()).map(|it| rows[axis.mirrored_point(it)].clone()).collect();
            Edited { shape: self.with_rows(direction, mirrored.spec(), &rows)?, moved: None }
        } else {
            let joints = even_joints(&mirrored, [end, start]);
            let refit = Refit::new(self, direction, &joints, axis.family().taps());
            refit.onto(&mirrored, self.corrections(&refit))?
        };
        self.carry_cuts(edited, direction, [end, start])
    }

    fn swapped(&self) -> Result<Edited, EditError> {
        self.refuse_face()?;
        let Self::Surface(old) = self else { return Err(ShapeError::NoSecondAxis.into()) };
        let shape = Self::of_rows(&self.rows(Direction::V), old.v().spec(), Some(old.u().spec()))?;
        let trims = old.trims().map(|it| it.moved(|at| DVec2::new(at.y, at.x)));
        Ok(Edited { shape: shape.with_trims_if_any(trims)?, moved: None })
    }

    /// Edits curves that share an axis as the lines of one net, so that they still share it.
    pub(crate) fn edited_together(
        curves: &[&Self],
        edit: &Edit,
    ) -> Result<(Vec<Self>, Option<f64>), EditError> {
        if let [only] = curves {
            return only.edited(Direction::U, edit).map(|it| (vec![it.shape], it.moved));
        }
        let lines: Rows = curves.iter().map(|it| it.rows(Direction::U).concat()).collect();
        let across = AxisSpec::new(Family::bspline(1).map_err(of_axis(Direction::V))?);
        let bundle = Self::of_rows(&transposed(&lines), curves[0].u().spec(), Some(&across))?;
        let Edited { shape, moved } = bundle.edited(Direction::U, edit)?;
        let curve = |line: Vec<_>| Self::of_rows(&transposed(&vec![line]), shape.u().spec(), None);
        Ok((shape.rows(Direction::V).into_iter().map(curve).collect::<Result<_, _>>()?, moved))
    }
}

fn of_axis(direction: Direction) -> impl Fn(AxisError) -> ShapeError {
    move |error| ShapeError::Axis { direction, error }
}

/// A parameter at which an axis can be divided. One that is all but a knot becomes that knot.
fn inner_parameter(axis: &Axis, found: f64) -> Result<f64, EditError> {
    let domain @ [start, end] = axis.domain();
    let knot = axis.breaks().iter().find(|&knot| (knot - found).abs() <= 1e-6 * (end - start));
    match knot.copied().unwrap_or(found) {
        at if start < at && at < end => Ok(at),
        at if axis.is_closed() && (at == start || at == end) => Ok(start),
        _ => Err(EditError::Parameter { found, domain }),
    }
}

/// The ends of an axis's spans, where its domain stands for a range of old parameters.
fn even_joints(axis: &Axis, range: [f64; 2]) -> Vec<Pair> {
    let ([start, end], mut breaks) = (axis.domain(), axis.breaks().to_vec());
    breaks.dedup();
    let old = |new: f64| {
        let share = (new - start) / (end - start);
        if range == [start, end] { new } else { range[0] * (1.0 - share) + range[1] * share }
    };
    breaks.into_iter().map(|new| Pair { old: old(new), new }).collect()
}
