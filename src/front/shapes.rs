//! Questions about one shape.

use glam::DVec2;

use crate::modelling::approximate;
use crate::{Shape, Surface};

/// Whether it has trims, or the edges of a CAD face.
pub fn is_cut(shape: &Shape) -> bool {
    shape.is_cut()
}

/// [`Surface::contains`] for many pairs of parameters, which lays a CAD face out only once.
pub fn contains_all(surface: &Surface, places: impl Iterator<Item = (f64, f64)>) -> Vec<bool> {
    let is_inside = surface.inside_test();
    let is_in_domain = |u, v| surface.u().locate(u).and(surface.v().locate(v)).is_ok();
    places.map(|(u, v)| is_in_domain(u, v) && is_inside(DVec2::new(u, v))).collect()
}

/// One open B-spline without weights or trims, that is within a tolerance of the shape at the same
/// parameters. Of a surface, there is one only if its NURBS form is such.
pub fn to_polynomial(shape: &Shape, tolerance: f64) -> Result<Shape, String> {
    let whole = shape.as_surface().map_or_else(|| shape.clone(), |it| it.unbounded().into());
    let is_polynomial = |it: &Shape| {
        it.net().weights().is_none()
            && it
                .axes()
                .all(|(_, axis)| !axis.is_closed() && *axis.family() == axis.plain_spec().family)
    };
    if is_polynomial(&whole) {
        return Ok(whole);
    }
    if whole.axes().any(|(_, axis)| axis.pieces().len() > 1) {
        return Err("the shape has gaps; convert each of its NURBS pieces".into());
    }
    let nurbs = whole.to_nurbs(tolerance).ok().and_then(|it| it.pieces.into_iter().next());
    match (nurbs.filter(is_polynomial), &whole) {
        (Some(exact), _) => Ok(exact),
        (None, Shape::Surface(_)) => Err("the surface has no form without weights; convert it to NURBS, or fit a B-spline to its points".into()),
        (None, Shape::Curve(curve)) => {
            let mut breaks = curve.u().breaks().to_vec();
            breaks.dedup();
            match approximate(&breaks, |u| curve.at(curve.u().nearest(u)).position, tolerance) {
                Some((near, error)) if error <= tolerance => Ok(near.into()),
                _ => Err(format!("found no B-spline within {tolerance:e} of the curve")),
            }
        }
    }
}
