//! Sweeping a profile along a rail.
//!
//! The profile rides in a frame that turns no more than it must, found by the double reflection of
//! Wang, Jüttler, Zheng and Liu. That frame is no spline, so its origin and its three axes are fitted
//! by B-splines. The surface is linear in them, and so keeps the profile's own axis exactly.

use std::f64::consts::TAU;

use glam::{DAffine3, DMat3, DQuat, DVec3};

use super::bspline;
use crate::basis::{Axis, AxisSpec, Location};
use crate::geometry::{ConstructionError, Curve, Direction, Shape, ShapeError};
use crate::modelling::rows::Rows;
use crate::numeric::Band;

const DEGREE: usize = 5;
/// How near the fit comes to the true sweep, as a share of its size.
const CLOSE: f64 = 1e-7;
/// Frames on each span of the fit.
const STEPS: usize = 12;
/// A rail that all but stops turns too fast for any fit, so the halving of spans must end.
const MOST_PARTS: usize = 64;

/// The frame at one place of the rail.
#[derive(Clone, Copy)]
struct Station {
    place: Location,
    position: DVec3,
    /// Across the rail, across it again, and along it.
    axes: DMat3,
    /// The length of the rail up to here.
    length: f64,
}

/// The frame at the start of a rail.
pub(super) fn start(rail: &Curve) -> DAffine3 {
    let place = rail.u().nearest(rail.u().domain()[0]);
    let along = tangent(rail, place).unwrap_or(DVec3::Z);
    let up = if along.z.abs() < 1.0 - 1e-9 { DVec3::Z } else { DVec3::Y };
    let x = up.cross(along).normalize();
    DAffine3::from_mat3_translation(
        DMat3::from_cols(x, along.cross(x), along),
        rail.at(place).position,
    )
}

/// The rows along u, and the axis along the rail, which has the rail's parameters.
pub(super) fn along(
    profile: &Shape,
    rail: &Curve,
    twist: f64,
    scale: f64,
) -> Result<(Rows, AxisSpec), ShapeError> {
    if !(0.0..=1e6).contains(&scale) || !(0.0..=36_000.0).contains(&twist.abs()) {
        return Err(ConstructionError::SweepRange { twist, scale }.into());
    }
    if rail.u().pieces().len() > 1 {
        return Err(ConstructionError::RailGap.into());
    }
    let reach =
        scale.max(1.0) * profile.net().points().iter().map(|it| it.length()).fold(0.0, f64::max);
    let allowed = CLOSE * (rail.net().bounds().diagonal() + reach);
    // A long rail has short spans already, and a fit of many parts each would not be drawn in time.
    let most = (4096 / rail.u().spans().count()).clamp(1, MOST_PARTS);
    let mut parts = 1;
    let (axis, frames) = loop {
        let mut spans = stations(rail, parts * STEPS)?;
        shape_sections(&mut spans, twist.to_radians(), scale)?;
        let (axis, frames, error) = fit(rail, &spans, parts, reach)?;
        if error <= allowed || 2 * parts > most {
            break (axis, frames);
        }
        parts *= 2;
    };
    let row = |point: glam::DVec4| {
        let offset =
            |frame: &[DVec3]| DMat3::from_cols(frame[1], frame[2], frame[3]) * point.truncate();
        frames.chunks(4).map(|frame| (frame[0] + offset(frame)).extend(point.w)).collect()
    };
    Ok((profile.rows(Direction::U).concat().into_iter().map(row).collect(), axis.spec().clone()))
}

/// Where the rail stops for a moment, the way in which it sets off or arrives.
fn tangent(rail: &Curve, place: Location) -> Option<DVec3> {
    let point = rail.at(place);
    let inward = if place.s < 0.5 { 1.0 } else { -1.0 };
    let speed = point.du.length() * rail.u().span_length(place.span);
    if speed > 1e-9 * rail.net().bounds().diagonal() {
        return point.du.try_normalize();
    }
    rail.at(Location { s: place.s + inward * 1e-4, ..place }).du.try_normalize()
}

/// For each span of the rail, the frames from its start to its end.
fn stations(rail: &Curve, steps: usize) -> Result<Vec<Vec<Station>>, ConstructionError> {
    let first = start(rail);
    let mut last = Station {
        place: Location::START,
        position: first.translation,
        axes: first.matrix3,
        length: 0.0,
    };
    let mut station = |place: Location| {
        let at = rail.u().parameter_at(place);
        let along = tangent(rail, place).ok_or(ConstructionError::RailStops { at })?;
        if along.dot(last.axes.z_axis) < -0.95 {
            return Err(ConstructionError::RailStops { at });
        }
        let position = rail.at(place).position;
        let reflect = |vector: DVec3, normal: DVec3| vector.reflect(normal.normalize_or_zero());
        // At a corner there is no step to reflect in, and the frame turns about the corner's normal.
        let step = if place.s == 0.0 { last.axes.z_axis + along } else { position - last.position };
        let (x, turned) = (reflect(last.axes.x_axis, step), reflect(last.axes.z_axis, step));
        let x = reflect(x, along - turned).reject_from_normalized(along).normalize();
        // An arc is longer than its chord by a 24th of the square of its angle.
        let arc = position.distance(last.position)
            * (1.0 + along.distance_squared(last.axes.z_axis) / 24.0);
        let axes = DMat3::from_cols(x, along.cross(x), along);
        last = Station { place, position, axes, length: last.length + arc };
        Ok(last)
    };
    let places =
        |span| (0..=steps).map(move |step| Location { span, s: step as f64 / steps as f64 });
    rail.u().spans().map(|span| places(span).map(&mut station).collect()).collect()
}

/// Twists and scales the frames, and mitres them at corners.
fn shape_sections(
    spans: &mut [Vec<Station>],
    twist: f64,
    scale: f64,
) -> Result<(), ConstructionError> {
    let ends = |span: &[Station]| [span[0], span[span.len() - 1]];
    let (first, last) = (ends(&spans[0])[0], ends(&spans[spans.len() - 1])[1]);
    if !last.length.is_normal() {
        return Err(ConstructionError::RailStops { at: 0.0 });
    }
    let is_loop = first.position.distance(last.position) <= 1e-9 * last.length
        && first.axes.z_axis.dot(last.axes.z_axis) > -0.95;
    // A frame comes back turned from a loop in space. That turn is undone evenly along the way.
    let back = DQuat::from_rotation_arc(last.axes.z_axis, first.axes.z_axis) * last.axes.x_axis;
    let lag =
        if is_loop { back.dot(first.axes.y_axis).atan2(back.dot(first.axes.x_axis)) } else { 0.0 };
    let tangents: Vec<_> = spans.iter().map(|it| ends(it).map(|it| it.axes.z_axis)).collect();
    for (index, span) in spans.iter_mut().enumerate() {
        let ([leaving, arriving], count) = (tangents[index], tangents.len());
        let before =
            if index > 0 || is_loop { tangents[(index + count - 1) % count][1] } else { leaving };
        let after =
            if index + 1 < count || is_loop { tangents[(index + 1) % count][0] } else { arriving };
        let corners = [(leaving, before), (arriving, after)];
        let turned = |it: &Station| {
            let share = it.length / last.length;
            let size = 1.0 + (scale - 1.0) * share;
            it.axes
                * DMat3::from_rotation_z((twist - lag) * share % TAU)
                * DMat3::from_diagonal(DVec3::new(size, size, size))
        };
        // How far x and y must slide along the rail at each end to lie in the plane that halves the corner.
        let slides = [0, 1].map(|end| {
            let (axes, (own, other)) = (turned(&ends(span)[end]), corners[end]);
            [axes.x_axis, axes.y_axis].map(|it| -it.dot(other) / (1.0 + own.dot(other)))
        });
        for station in span.iter_mut() {
            let (along, s) = (station.axes.z_axis, station.place.s);
            station.axes = turned(station);
            for (axis, (start, end)) in slides[0].into_iter().zip(slides[1]).enumerate() {
                *station.axes.col_mut(axis) += along * (start * (1.0 - s) + end * s);
            }
        }
    }
    Ok(())
}

/// The axis, each control point's origin and three axes, and the error at `reach` from the rail.
fn fit(
    rail: &Curve,
    spans: &[Vec<Station>],
    parts: usize,
    reach: f64,
) -> Result<(Axis, Vec<DVec3>, f64), ShapeError> {
    /// Makes the ends exact, so that a loop closes.
    const PINNED: f64 = 1e8;

    // The frame is a step less smooth than the rail, so at the rail's knots the fit is only continuous.
    let mut knots = vec![rail.u().domain()[0]; DEGREE + 1];
    for span in spans {
        let at = |part: usize| rail.u().parameter_at(span[part * STEPS].place);
        knots.extend((1..parts).map(at).chain([at(parts); DEGREE]));
    }
    knots.push(rail.u().domain()[1]);
    let count = knots.len() - DEGREE - 1;
    let axis = Axis::new(bspline(DEGREE).with_knots(knots), count)
        .map_err(|error| ShapeError::Axis { direction: Direction::V, error })?;

    let origin = spans[0][0].position;
    let values =
        |it: &Station| [it.position - origin, it.axes.x_axis, it.axes.y_axis, it.axes.z_axis];
    let weights = |it: &Station| axis.taps(axis.nearest(rail.u().parameter_at(it.place)));
    let mut system = Band::new(count, DEGREE + 1, 0, 4);
    for station in spans.iter().flatten() {
        let weight = if station.place.s.fract() == 0.0 { PINNED } else { 1.0 };
        let taps = weights(station);
        system.add(
            taps.by_point().map(|it| (it.0, weight * it.1.value())),
            &values(station).map(|it| weight * it),
        );
    }
    let mut frames = system.solve(0.0).map_err(|_| ConstructionError::Singular)?;
    // The axis along the rail jumps at a corner, which no number of parts would mend.
    let miss = |station: &Station| {
        let taps = weights(station);
        let found = |slot: usize| {
            taps.by_point().map(|it| it.1.value() * frames[4 * it.0 + slot]).sum::<DVec3>()
        };
        let [position, x, y] = [0, 1, 2].map(|slot| found(slot).distance(values(station)[slot]));
        position + reach * x.hypot(y)
    };
    let error = spans.iter().flatten().map(miss).fold(0.0, f64::max);
    frames.iter_mut().step_by(4).for_each(|it| *it += origin);
    Ok((axis, frames, error))
}
