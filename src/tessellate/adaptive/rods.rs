//! Keeping thin rods, springs and wires round.
//!
//! A tolerance that suits the length of a rod may be as large as its radius. A hexagon would meet it, and
//! lack a sixth of the volume. So a face that is part of a slender tube gets a tolerance from its radius.
//! Fillets and short holes do not: they are many, and their error is small beside the body that they are on.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::Goal;
use crate::geometry::{Pane, SurfacePoint};
use crate::model::{Model, Shells};

/// A mesh is on average 0.6 of its tolerance inside a tube, and so lacks 1.2 times this share of the
/// radius from its volume.
const OF_RADIUS: f64 = 0.006;

/// A tube is slender if its area is this many times its radius squared, as that of a rod of 20 diameters is.
const SLENDER: f64 = 250.0;

/// A surface goes around if its normals average to less than this. Those of half a cylinder give 2/π.
const AROUND: f64 = 0.7;

/// What tells whether some faces are a tube.
#[derive(Clone, Copy, Default)]
struct Sheet {
    area: f64,
    /// The integral of the outward normal.
    flux: DVec3,
    /// How tightly it bends, if it does so everywhere and always to one side. Otherwise zero.
    bend: f64,
}

impl Sheet {
    fn is_slender_tube(&self) -> bool {
        self.area * self.bend * self.bend > SLENDER && self.flux.length() < AROUND * self.area
    }
}

/// For each face of a model, a goal with the tolerance that keeps it round.
pub(crate) fn round_goals(model: &Model<'_>, shells: &Shells, goal: Goal) -> Vec<Goal> {
    let sheet = |index: usize| {
        let (face, moments) = (&model.faces[index], model.rough_moments(index));
        Sheet {
            area: moments.area,
            flux: shells.sign(face.owner) * moments.flux,
            bend: least_bend(&face.patch.pane),
        }
    };
    let sheets: Vec<_> = (0..model.faces.len()).into_par_iter().map(sheet).collect();
    let mut bends: Vec<_> =
        sheets.iter().map(|sheet| if sheet.is_slender_tube() { sheet.bend } else { 0.0 }).collect();

    // A rod may also be made of many faces. It then bends as tightly as half of its shell's area does.
    for shell in &shells.all {
        let mut faces: Vec<_> =
            shell.members.iter().flat_map(|&member| model.faces_of(member)).collect();
        faces.sort_by(|&a, &b| sheets[a].bend.total_cmp(&sheets[b].bend));
        let area: f64 = faces.iter().map(|&face| sheets[face].area).sum();
        let mut passed = 0.0;
        let median = faces.iter().find(|&&face| {
            passed += sheets[face].area;
            passed > area / 2.0
        });
        let flux = faces.iter().map(|&face| sheets[face].flux).sum();
        let whole = Sheet { area, flux, bend: median.map_or(0.0, |&face| sheets[face].bend) };
        for &face in faces.iter().filter(|_| whole.is_slender_tube()) {
            bends[face] = bends[face].max(sheets[face].bend.min(whole.bend));
        }
    }
    bends
        .iter()
        .map(|bend| goal.with_distance(goal.tolerance.distance.min(OF_RADIUS / bend)))
        .collect()
}

/// The least of the greater principal curvature at some places, or zero if its sign changes.
fn least_bend(pane: &Pane<'_>) -> f64 {
    const SHARES: [f64; 3] = [0.47, 0.13, 0.83];
    /// A place that stands for less than this share of the area of another is passed over, as a rod's cap is.
    const SLIGHT: f64 = 0.05;

    if pane.surface.is_parallelogram() {
        return 0.0;
    }
    let points = SHARES.map(|u| SHARES.map(|v| pane.at(pane.place(DVec2::new(u, v)))));
    let area = |point: &SurfacePoint| point.du.cross(point.dv).length();
    let largest = points.as_flattened().iter().map(area).fold(0.0, f64::max);
    let (mut least, mut side) = (f64::MAX, None);
    for point in points.as_flattened().iter().filter(|point| area(point) >= SLIGHT * largest) {
        let Some(curvature) = point.curvature else { continue };
        if curvature.mean == 0.0
            || *side.get_or_insert(curvature.mean > 0.0) != (curvature.mean > 0.0)
        {
            return 0.0;
        }
        least = least.min(curvature.greatest());
    }
    if side.is_some() { least } else { 0.0 }
}
