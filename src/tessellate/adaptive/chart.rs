//! Flat coordinates in which a pane is triangulated.

use glam::{DMat2, DVec2};

use crate::basis::Location;
use crate::geometry::{Patch, Poles};

/// A pane's rectangle, stretched to about its proportions in space.
///
/// If one side is a pole, the rectangle is pinched into a triangle with that side as its tip. The
/// pole is then an ordinary vertex, and lines of constant u or v are still straight. With poles
/// at both ends of an axis, it is pinched into a lens.
#[derive(Debug)]
pub(super) struct Chart {
    bounds: [DVec2; 2],
    scale: DVec2,
    poles: Option<Poles>,
    /// For each span of u and of v, and for their end, how many before it are not empty.
    ranks: [Vec<u32>; 2],
}

impl Chart {
    pub fn new(patch: &Patch<'_>) -> Self {
        let (pane, poles) = (&patch.pane, patch.poles());
        let speeds = |place| {
            let [_, du, dv] = pane.frame(place);
            DVec2::new(du.length(), dv.length())
        };
        let middles =
            [(0.2, 0.3), (0.7, 0.2), (0.3, 0.8), (0.8, 0.7)].map(|it| pane.place(it.into()));
        let sides =
            middles.into_iter().map(speeds).sum::<DVec2>() * (pane.bounds[1] - pane.bounds[0]);
        let ratio =
            Some(sides.x / sides.y).filter(|it| !it.is_nan()).unwrap_or(1.0).clamp(1e-4, 1e4);
        let ranks = [pane.surface.u(), pane.surface.v()].map(|axis| {
            let counts = axis.breaks().windows(2).scan(0, |count, ends| {
                *count += u32::from(ends[0] < ends[1]);
                Some(*count)
            });
            [0].into_iter().chain(counts).collect()
        });
        Self { bounds: pane.bounds, scale: DVec2::new(ratio, 1.0), poles, ranks }
    }

    /// How many spans lie before a place along u and v, in parts of each. `tile` is the copy of the
    /// domain that it is in.
    pub fn rank(&self, at: [Location; 2], tile: DVec2) -> DVec2 {
        DVec2::from([0, 1].map(|axis| {
            let ranks = &self.ranks[axis];
            f64::from(ranks[at[axis].span])
                + at[axis].s
                + tile[axis] * f64::from(ranks[ranks.len() - 1])
        }))
    }

    pub fn is_pole(&self, place: DVec2) -> bool {
        self.poles.is_some_and(|Poles { axis, ends }| {
            (0..2).any(|end| ends[end] && place[axis] == self.bounds[end][axis])
        })
    }

    /// The place on a pole's side that is across from another place.
    pub fn pole_facing(&self, pole: DVec2, mut place: DVec2) -> DVec2 {
        if let Some(Poles { axis, .. }) = self.poles {
            place[axis] = pole[axis];
        }
        place
    }

    /// From the unit square.
    pub fn flatten(&self, place: DVec2) -> DVec2 {
        let mut shares = (place - self.bounds[0]) / (self.bounds[1] - self.bounds[0]);
        if let Some(Poles { axis, ends }) = self.poles {
            shares[1 - axis] = (shares[1 - axis] - 0.5) * width(ends, shares[axis])[0];
        }
        shares * self.scale
    }

    /// The derivatives of [`Self::place`], at a place that is no pole.
    pub fn slopes(&self, place: DVec2) -> DMat2 {
        let (size, mut slopes) = (self.bounds[1] - self.bounds[0], DMat2::IDENTITY);
        if let Some(Poles { axis, ends }) = self.poles {
            let shares = (place - self.bounds[0]) / size;
            let [width, slope] = width(ends, shares[axis]);
            slopes.col_mut(axis)[1 - axis] = (0.5 - shares[1 - axis]) * slope / width;
            slopes.col_mut(1 - axis)[1 - axis] = width.recip();
        }
        DMat2::from_diagonal(size) * slopes * DMat2::from_diagonal(self.scale.recip())
    }

    /// To the unit square.
    pub fn place(&self, flat: DVec2) -> DVec2 {
        let mut shares = flat / self.scale;
        if let Some(Poles { axis, ends }) = self.poles {
            shares[1 - axis] =
                0.5 + shares[1 - axis] / width(ends, shares[axis])[0].max(f64::MIN_POSITIVE);
        }
        self.bounds[0] + shares.clamp(DVec2::ZERO, DVec2::ONE) * (self.bounds[1] - self.bounds[0])
    }
}

/// How wide a pinched chart is at a share of the way between its ends, and the slope of that.
fn width(poles: [bool; 2], share: f64) -> [f64; 2] {
    match poles {
        [true, true] => [4.0 * share * (1.0 - share), 4.0 - 8.0 * share],
        [true, false] => [share, 1.0],
        _ => [1.0 - share, -1.0],
    }
}
