//! Lofting: once the sections share an axis, each line of the net passes through one control point
//! of every section.

use glam::{DVec2, DVec4};

use crate::basis::AxisSpec;
use crate::geometry::{ConstructionError, Direction, Shape, ShapeError};
use crate::modelling::rows::{Homogeneous, Rows, transposed};
use crate::modelling::structure::on_one_axis;
use crate::modelling::{FitAxis, FitError, approximate};
use crate::numeric::Band;

/// The rows along u, and the two axes.
pub(super) fn through(
    sections: &[Shape],
    across: &AxisSpec,
) -> Result<(Rows, AxisSpec, AxisSpec), ShapeError> {
    // Points on the sections set their spacing, so that it does not depend on their knots.
    let line = |step: u8| {
        sections.iter().map(|it| it.at_shares(DVec2::new(f64::from(step) / 16.0, 0.0))).collect()
    };
    let lines: Vec<Vec<_>> = (0..=16).map(line).collect();
    let sections = compatible(sections).ok_or(ConstructionError::NoCommonAxis)?;
    let data: Rows = sections.iter().map(|it| it.rows(Direction::U).concat()).collect();
    let layout =
        FitAxis::from(across.clone()).lay_out(&lines, Direction::V).map_err(
            |error| match error {
                FitError::Shape(error) => error,
                FitError::NotRising { data, .. } => {
                    ConstructionError::SameSections { indices: data }.into()
                }
                _ => ConstructionError::Singular.into(),
            },
        )?;
    let (axis, data) = (&layout.axis, Homogeneous::new(&data, data[0][0].truncate()));
    let (count, taps, width) = (axis.point_count(), axis.family().taps(), data.rows[0].len());
    let mut system = Band::new(count, taps, if axis.is_closed() { taps - 1 } else { 0 }, width);
    // A family that passes through its points needs one more beyond each end.
    let beyond = |[outer, inner]: [usize; 2], steps: f64| -> Vec<DVec4> {
        data.rows[outer].iter().zip(&data.rows[inner]).map(|(a, b)| a.lerp(*b, -steps)).collect()
    };
    layout.overhang.into_iter().for_each(|it| system.add([(0, 1.0)], &beyond([0, 1], it)));
    for (&parameter, row) in layout.parameters.iter().zip(&data.rows).take(layout.used) {
        system
            .add(axis.taps(axis.nearest(parameter)).by_point().map(|it| (it.0, it.1.value())), row);
    }
    let last = [layout.used - 1, layout.used - 2];
    layout.overhang.into_iter().for_each(|it| system.add([(count - 1, 1.0)], &beyond(last, it)));

    let solved = system.solve(1e-10).map_err(|_| ConstructionError::Singular)?;
    if !solved.iter().all(|it| it.w > 0.0) {
        return Err(ConstructionError::Weights.into());
    }
    let net =
        Homogeneous { origin: data.origin, rows: solved.chunks(width).map(Vec::from).collect() };
    Ok((transposed(&net.projected()), sections[0].u().spec().clone(), axis.spec().clone()))
}

/// The sections on one axis. Between three or more, weights that differ would ripple the surface,
/// so such sections are first followed closely by curves that have none.
fn compatible(sections: &[Shape]) -> Option<Vec<Shape>> {
    /// As a share of a section's size.
    const CLOSE: f64 = 1e-8;

    let exact = on_one_axis(sections)?;
    let are_alike = exact.iter().all(|it| it.net().weights() == exact[0].net().weights());
    if are_alike || sections.len() == 2 || exact[0].u().pieces().len() > 1 {
        return Some(exact);
    }
    let polynomial = |section: &Shape| {
        let mut breaks = section.u().breaks().to_vec();
        breaks.dedup();
        let point = |u| section.frame(DVec2::new(u, 0.0))[0];
        Some(approximate(&breaks, point, CLOSE * section.net().bounds().diagonal())?.0.into())
    };
    on_one_axis(&sections.iter().map(polynomial).collect::<Option<Vec<_>>>()?)
}
