//! Which of many places the trims or edges of a surface leave.

use glam::DVec2;

use crate::geometry::Surface;

impl Surface {
    /// [`Surface::contains`] for many pairs of u and v. It lays out the edges of a CAD face only once.
    pub fn contains_each(&self, places: impl IntoIterator<Item = (f64, f64)>) -> Vec<bool> {
        let is_inside = self.inside_test();
        let is_in_domain = |u, v| self.u().locate(u).and(self.v().locate(v)).is_ok();
        places.into_iter().map(|(u, v)| is_in_domain(u, v) && is_inside(DVec2::new(u, v))).collect()
    }
}
