//! The normal where Sᵤ × Sᵥ vanishes: at poles, collapsed edges and stationary points.
//!
//! Step a distance ε into the span, along both axes. Both tangents are then power series in
//! ε, and so is their cross product. Its first term that is not zero is the limit of the
//! normal. The twin is `shaders/tessellate/limit.wgsl`.

use std::array::from_fn;

use glam::DVec3;

use super::local::LocalPatch;
use crate::basis::{DEEP, Jet};

/// The sine of the angle below which two tangents count as parallel.
pub(super) const PARALLEL: f64 = 1e-9;

type Series = [DVec3; DEEP];

pub(super) fn normal(patch: &LocalPatch<'_, DEEP>) -> DVec3 {
    let [along_u, along_v] = tangents(patch);
    for order in 0..DEEP {
        let pairs = (0..=order).map(|i| (along_u[i], along_v[order - i]));
        let term: DVec3 = pairs.clone().map(|(a, b)| a.cross(b)).sum();
        let size: f64 = pairs.map(|(a, b)| a.length() * b.length()).sum();
        if term.length() > PARALLEL * size {
            return term.normalize();
        }
    }
    // The surface is only a curve or a point here, so any perpendicular will do.
    let tangent = along_u.iter().chain(&along_v).find_map(|term| term.try_normalize());
    tangent.map_or(DVec3::Z, |tangent| tangent.any_orthonormal_vector())
}

/// Positive multiples of Sᵤ and Sᵥ along the step, with terms that are only noise set to zero.
fn tangents(patch: &LocalPatch<'_, DEEP>) -> [Series; 2] {
    let [step_u, step_v] = [patch.u, patch.v].map(|taps| if taps.at.s > 0.5 { -1.0 } else { 1.0 });
    let mut sums = [[Jet::ZERO; 4]; 3];
    patch.for_each(|u, v, point| {
        for (sum, (u, v)) in sums.iter_mut().zip([(u, v), (u.derivative(), v), (u, v.derivative())])
        {
            let weight = u.stretched(step_u) * v.stretched(step_v);
            *sum = from_fn(|axis| sum[axis] + point[axis] * weight);
        }
    });
    let [place, slopes @ ..] = sums;
    let noise = patch.noise();
    from_fn(|direction| {
        // The quotient rule, without its denominator.
        let slope = slopes[direction];
        let tangent: [_; 3] = from_fn(|axis| slope[axis] * place[3] - place[axis] * slope[3]);
        from_fn(|order| {
            let term = DVec3::from(tangent.map(|coordinate| coordinate.0[order]));
            if term.length() > noise[direction] { term } else { DVec3::ZERO }
        })
    })
}
