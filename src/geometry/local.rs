//! The control points that count at one place, and the sums over them.

use glam::{DVec3, DVec4, Vec4Swizzles};

use super::Net;
use crate::basis::{Jet, SHALLOW, Taps};

/// A position and its derivatives by the fractions of the spans.
pub(crate) struct Derivatives {
    pub position: DVec3,
    pub du: DVec3,
    pub dv: DVec3,
    pub duu: DVec3,
    pub duv: DVec3,
    pub dvv: DVec3,
}

/// The twin of `shaders/tessellate/local.wgsl`.
pub(super) struct LocalPatch<'a, const N: usize> {
    net: &'a Net,
    pub u: &'a Taps<N>,
    pub v: &'a Taps<N>,
    /// The row and column of the control point that counts most.
    anchor: [usize; 2],
}

impl<'a, const N: usize> LocalPatch<'a, N> {
    pub fn new(net: &'a Net, u: &'a Taps<N>, v: &'a Taps<N>) -> Self {
        let mut anchor = [u.heaviest(), v.heaviest()];
        if let Some(weights) = net.weights() {
            // A very heavy point draws the shape close to itself, even where its taps are small.
            let mut greatest_share = 0.0;
            for (i, along_u) in u.by_point() {
                for (j, along_v) in v.by_point() {
                    let share =
                        (along_u.value() * along_v.value()).abs() * weights[net.index(i, j)];
                    if share > greatest_share {
                        (anchor, greatest_share) = ([i, j], share);
                    }
                }
            }
        }
        Self { net, u, v, anchor }
    }

    fn point(&self, [i, j]: [usize; 2]) -> DVec3 {
        self.net.points()[self.net.index(i, j)]
    }

    /// Visits each control point's weight in u, its weight in v, and its homogeneous offset
    /// from the anchor. The anchor's own rational weight counts as 1.
    pub fn for_each(&self, mut visit: impl FnMut(Jet<N>, Jet<N>, DVec4)) {
        let origin = self.point(self.anchor);
        let unit = self.net.weight(self.net.index(self.anchor[0], self.anchor[1]));
        for (i, along_u) in self.u.by_point() {
            for (j, along_v) in self.v.by_point() {
                let weight = self.net.weight(self.net.index(i, j)) / unit;
                visit(along_u, along_v, weight * (self.point([i, j]) - origin).extend(1.0));
            }
        }
    }

    /// The lengths below which the derivatives in u and in v cannot be told from zero.
    pub fn noise(&self) -> [f64; 2] {
        /// Far above the rounding of the sums, and far below any feature of a model.
        const RELATIVE: f64 = 1e-12;

        let (mut extent, mut heaviest_other) = ([0.0_f64; 2], 0.0_f64);
        for (i, _) in self.u.by_point() {
            for (j, _) in self.v.by_point() {
                let spread = |other| (self.point([i, j]) - self.point(other)).abs().max_element();
                extent[0] = extent[0].max(spread([self.anchor[0], j]));
                extent[1] = extent[1].max(spread([i, self.anchor[1]]));
                if [i, j] != self.anchor {
                    heaviest_other = heaviest_other.max(self.net.weight(self.net.index(i, j)));
                }
            }
        }
        // The points of a pole may differ in their last digits.
        let last_digits = 4.0 * f64::EPSILON * self.point(self.anchor).abs().max_element();
        // Near a very heavy anchor the shape hardly moves, and the noise shrinks with its speed.
        let anchor_weight = self.net.weight(self.net.index(self.anchor[0], self.anchor[1]));
        let pull = (heaviest_other / anchor_weight).min(1.0);
        [(self.u, extent[0]), (self.v, extent[1])]
            .map(|(taps, extent)| pull * taps.variation() * (RELATIVE * extent + last_digits))
    }
}

impl LocalPatch<'_, SHALLOW> {
    pub fn derivatives(&self) -> Derivatives {
        const ORDERS: [(usize, usize); 6] = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)];
        let mut sums = [DVec4::ZERO; 6];
        self.for_each(|along_u, along_v, point| {
            for (sum, (in_u, in_v)) in sums.iter_mut().zip(ORDERS) {
                *sum += along_u.nth(in_u) * along_v.nth(in_v) * point;
            }
        });

        let local = Derivatives::from_homogeneous(sums);
        Derivatives { position: self.point(self.anchor) + local.position, ..local }
    }
}

impl Derivatives {
    /// Leibniz's rule on A = wS, solved for S one order at a time. The sums are A and its
    /// derivatives, in the order of the fields.
    pub fn from_homogeneous(sums: [DVec4; 6]) -> Self {
        let scale = sums[0].w.recip();
        let [a, au, av, auu, auv, avv] = sums.map(|sum| sum * scale);
        let position = a.xyz();
        let du = au.xyz() - au.w * position;
        let dv = av.xyz() - av.w * position;
        Self {
            position,
            du,
            dv,
            duu: auu.xyz() - auu.w * position - 2.0 * au.w * du,
            duv: auv.xyz() - auv.w * position - au.w * dv - av.w * du,
            dvv: avv.xyz() - avv.w * position - 2.0 * av.w * dv,
        }
    }
}
