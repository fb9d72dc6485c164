//! The places at which a shape may meet a target: those that its trims or its edges leave.

use glam::{DVec2, DVec3};

use crate::geometry::trim::{Domain, Station, Stretch};
use crate::geometry::{PathPoint, Probe, Shape, Surface, nearest_on_path};

/// What remains of a shape's domain. It holds for any edit of the shape's points or shape parameters,
/// since trims and edges keep their places in the domain.
pub(crate) struct Landing<'a> {
    /// `None` if the whole domain remains.
    cut: Option<Cut<'a>>,
}

struct Cut<'a> {
    surface: &'a Surface,
    domain: Domain,
    /// For u and v, 1 if the rims may run on past the surface's seam, and otherwise 0.
    periods: DVec2,
    /// The boundary of what remains, in shares of the domain.
    rims: Vec<Stretch>,
}

/// A place on a rim.
pub(super) struct RimPlace {
    pub at: DVec2,
    /// The rim's direction there, in shares of the domain.
    pub along: DVec2,
}

impl<'a> Landing<'a> {
    pub fn of(shape: &'a Shape) -> Self {
        Self { cut: shape.as_surface().filter(|_| shape.is_cut()).map(Cut::of) }
    }

    pub fn contains(&self, at: DVec2) -> bool {
        self.cut.as_ref().is_none_or(|cut| cut.surface.has_material(at))
    }

    /// The parameters of the remaining point of a shape that is nearest to a target.
    pub fn nearest(&self, shape: &Shape, target: DVec3) -> DVec2 {
        let dips = Probe::new(shape, 64).candidates(target).into_iter();
        let inner =
            dips.map(|start| Probe::slide(shape, start, target)).filter(|&at| self.contains(at));
        let on_rim = self.cut.as_ref().and_then(|cut| {
            cut.nearest_on_rim(target, |shares| {
                let ([position, du, dv], size) =
                    (shape.frame(cut.parameters(shares)), cut.domain.size());
                [position, size.x * du, size.y * dv]
            })
        });
        let distance = |at: &DVec2| shape.frame(*at)[0].distance(target);
        let places = inner.chain(on_rim.map(|place| place.at));
        places.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or_default()
    }

    /// Finds the place on a rim that is nearest, in the domain, to a place that is cut away.
    pub(super) fn way_out(&self, at: DVec2) -> Option<RimPlace> {
        let cut = self.cut.as_ref().filter(|cut| !cut.surface.has_material(at))?;
        let wanted = cut.domain.shares(at);
        let nearest_copy = |shares: DVec2| shares + cut.periods * (wanted - shares).round();
        cut.nearest_on_rim(wanted.extend(0.0), |shares| {
            [nearest_copy(shares).extend(0.0), DVec3::X, DVec3::Y]
        })
    }
}

impl<'a> Cut<'a> {
    fn of(surface: &'a Surface) -> Self {
        let patches = surface.patches(|_, _| [vec![0.0, 1.0], vec![0.0, 1.0]]);
        let sides = patches.iter().flat_map(|patch| patch.sides.iter());
        let mut rims: Vec<_> = sides.map(|side| side.stretch.clone()).collect();
        rims.iter_mut().for_each(divide_long_steps);
        let wraps = surface.boundary().map_or([false; 2], |boundary| boundary.wraps);
        Self { surface, domain: Domain::open(surface), periods: wraps.map(f64::from).into(), rims }
    }

    fn parameters(&self, shares: DVec2) -> DVec2 {
        let in_domain = shares - self.periods * shares.floor();
        self.domain.parameters(in_domain).clamp(self.domain.start, self.domain.end)
    }

    /// The place on a rim whose image is nearest to a target. `frame` gives the image of some shares of the
    /// domain, and its derivatives by them.
    fn nearest_on_rim(
        &self,
        target: DVec3,
        frame: impl Fn(DVec2) -> [DVec3; 3],
    ) -> Option<RimPlace> {
        let foot = |rim: &Stretch| {
            let point =
                |station: &Station| PathPoint { t: station.t, position: frame(station.at)[0] };
            let path = |t: f64| {
                let [shares, slope] = rim.place_and_slope(t);
                let [position, du, dv] = frame(shares);
                [position, slope.x * du + slope.y * dv]
            };
            nearest_on_path(&rim.stations.iter().map(point).collect::<Vec<_>>(), path, target)
        };
        let feet = self.rims.iter().map(|rim| (rim, foot(rim)));
        let (rim, foot) = feet.min_by(|(_, a), (_, b)| a.distance.total_cmp(&b.distance))?;
        let along = rim.place_and_slope(foot.t)[1].normalize_or_zero();
        Some(RimPlace { at: self.parameters(rim.station(foot.t).at), along })
    }
}

/// Adds stations, so that the chord of each step stays near to the rim on a curved surface too.
fn divide_long_steps(rim: &mut Stretch) {
    /// As fine as the grid on which inner places are looked for.
    const LONGEST: f64 = 1.0 / 64.0;

    let divided = |ends: [Station; 2]| {
        let parts = (ends[0].at.distance(ends[1].at) / LONGEST).ceil().max(1.0) as usize;
        let rim = &*rim;
        (0..parts).map(move |part| rim.between(ends, part as f64 / parts as f64))
    };
    rim.stations = rim.steps().flat_map(divided).chain([rim.ends()[1]]).collect();
}
