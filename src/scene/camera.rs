//! Where a picture is taken from, and how that is found when a scene does not say.

use glam::{DMat3, DVec2, DVec3};

use super::Scene;
use crate::geometry::Bounds;

/// How space is flattened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Projection {
    /// Farther things look smaller.
    Perspective,
    /// Parallel lines stay parallel.
    Orthographic,
}

/// The model's upright axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Up {
    /// As in most CAD programs.
    #[default]
    Z,
    /// As in most games.
    Y,
}

impl Up {
    pub(crate) fn axis(self) -> DVec3 {
        self.turn().z_axis
    }

    /// From coordinates with z up to the model's.
    pub(crate) fn turn(self) -> DMat3 {
        match self {
            Self::Z => DMat3::IDENTITY,
            Self::Y => DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y),
        }
    }
}

/// The `[camera]` table of a scene. Whatever is `None` is chosen to suit the shapes.
///
/// The fields mean what those of [`Viewpoint`] do.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Degrees around the upright axis.
    pub azimuth: Option<f64>,
    /// Degrees above the horizon.
    pub elevation: Option<f64>,
    /// Orthographic for planar curves, and otherwise perspective, unless given.
    pub projection: Option<Projection>,
    /// The point in the middle of the picture.
    pub target: Option<DVec3>,
    /// From the eye to the target.
    pub distance: Option<f64>,
    /// Divides the distance.
    pub zoom: f64,
    /// The vertical field of view, in degrees.
    pub fov: f64,
    /// The upright axis.
    pub up: Up,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            azimuth: None,
            elevation: None,
            projection: None,
            target: None,
            distance: None,
            zoom: 1.0,
            fov: 30.0,
            up: Up::default(),
        }
    }
}

impl Camera {
    /// Aimed, but not yet at its distance. `flat_view` is the [scene's](Scene::flat_view).
    pub(crate) fn unframed(&self, flat_view: Option<[f64; 2]>) -> Viewpoint {
        let flat = flat_view.filter(|_| self.azimuth.or(self.elevation).is_none());
        let [azimuth, elevation] = flat.unwrap_or(Viewpoint::OBLIQUE);
        let usual = if flat.is_some() { Projection::Orthographic } else { Projection::Perspective };
        Viewpoint {
            azimuth: self.azimuth.unwrap_or(azimuth),
            elevation: self.elevation.unwrap_or(elevation),
            projection: self.projection.unwrap_or(usual),
            target: self.target.unwrap_or_default(),
            distance: 1.0,
            fov: self.fov,
            up: self.up,
        }
    }
}

/// A camera with nothing left to choose.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Viewpoint {
    /// Degrees around the upright axis, counter-clockwise from above. At 0 the eye is in
    /// front, with x to the right.
    pub azimuth: f64,
    /// Degrees above the horizon.
    pub elevation: f64,
    /// How space is flattened.
    pub projection: Projection,
    /// The point in the middle of the picture.
    pub target: DVec3,
    /// From the eye to the target. Both projections show the same height there.
    pub distance: f64,
    /// The vertical field of view, in degrees.
    pub fov: f64,
    /// The upright axis.
    pub up: Up,
}

impl From<Viewpoint> for Camera {
    fn from(view: Viewpoint) -> Self {
        Self {
            azimuth: Some(view.azimuth),
            elevation: Some(view.elevation),
            projection: Some(view.projection),
            target: Some(view.target),
            distance: Some(view.distance),
            zoom: 1.0,
            fov: view.fov,
            up: view.up,
        }
    }
}

impl Viewpoint {
    /// In perspective, what is nearer to the eye than this share of the distance is cut away. A
    /// smaller share would leave the depth buffer too few digits to tell close surfaces apart.
    pub(crate) const NEAR_PLANE: f64 = 0.02;
    /// The azimuth and elevation of the default three-quarter view.
    pub(crate) const OBLIQUE: [f64; 2] = [35.0, 25.0];
    /// The standard views, each with its azimuth and elevation.
    pub(crate) const STANDARD: [(&str, [f64; 2]); 7] = [
        ("front", [0.0, 0.0]),
        ("back", [180.0, 0.0]),
        ("right", [90.0, 0.0]),
        ("left", [-90.0, 0.0]),
        ("top", [0.0, 90.0]),
        ("bottom", [0.0, -90.0]),
        ("oblique", Self::OBLIQUE),
    ];

    /// The directions of the picture's right, its top and the eye, as columns.
    pub fn axes(&self) -> DMat3 {
        let spin = DMat3::from_rotation_z(self.azimuth.to_radians());
        self.up.turn() * spin * DMat3::from_rotation_x((90.0 - self.elevation).to_radians())
    }

    /// Half the height of the picture, at unit distance.
    pub(crate) fn slope(&self) -> f64 {
        (self.fov.to_radians() / 2.0).tan()
    }

    /// Moves the eye, without turning it, until the points just fill a picture of this shape.
    pub(crate) fn frame(&mut self, points: &[DVec3], aspect: f64, keep_target: bool) {
        /// The share of the picture that the points may fill.
        const FILL: f64 = 0.88;

        if !keep_target {
            self.target = Bounds::around(points.iter().copied()).center();
        }
        let slope = FILL * self.slope() * DVec2::new(aspect, 1.0);
        let lean = if self.projection == Projection::Perspective { slope } else { DVec2::ZERO };
        // Push the four sides of the viewing pyramid in until each touches a point.
        let (mut ahead, mut behind) = (DVec2::NEG_INFINITY, DVec2::NEG_INFINITY);
        let (to_view, mut foremost) = (self.axes().transpose(), f64::NEG_INFINITY);
        for point in points.iter().map(|&point| to_view * (point - self.target)) {
            ahead = ahead.max(lean * point.z + point.truncate());
            behind = behind.max(lean * point.z - point.truncate());
            foremost = foremost.max(point.z);
        }
        let reach = if keep_target { ahead.max(behind) } else { (ahead + behind) / 2.0 };
        let distance = (reach / slope).max_element();
        if distance.is_normal() && distance > 0.0 {
            self.distance = distance;
            if !keep_target {
                self.target += self.axes() * ((ahead - behind) / 2.0).extend(0.0);
            }
            if self.projection == Projection::Perspective {
                self.clear_near_plane(foremost, keep_target);
            }
        }
    }

    /// Keeps the near plane short of a point that lies this far from the target, towards the eye. A
    /// long rod that is seen end on would otherwise lose its end.
    fn clear_near_plane(&mut self, foremost: f64, keep_target: bool) {
        /// The least depth of that point, as a share of the distance.
        const CLEARANCE: f64 = 2.0 * Viewpoint::NEAR_PLANE;
        /// The target comes no nearer than this share of its distance, even for a point at the eye.
        const NEAREST_TARGET: f64 = 0.05;

        let depth = self.distance - foremost;
        if depth >= CLEARANCE * self.distance {
            return;
        }
        // Moving the target along the line of sight moves the near plane, and keeps the picture.
        let wanted = (depth / CLEARANCE).max(NEAREST_TARGET * self.distance);
        let shift = if keep_target { 0.0 } else { self.distance - wanted };
        self.target += shift * self.axes().z_axis;
        self.distance = (self.distance - shift).max((foremost - shift) / (1.0 - CLEARANCE));
    }
}

impl Scene {
    /// The camera with its gaps filled, so that `points` fit a picture of this shape.
    pub(crate) fn viewpoint_on(&self, points: &[DVec3], aspect: f64) -> Viewpoint {
        let (camera, mut view) = (&self.camera, self.camera.unframed(self.flat_view()));
        view.frame(points, aspect, camera.target.is_some());
        view.distance = camera.distance.unwrap_or(view.distance) / camera.zoom;
        view
    }

    /// The azimuth and elevation that face the scene, if it is only curves in one plane.
    pub(crate) fn flat_view(&self) -> Option<[f64; 2]> {
        if self.shapes().any(|shape| shape.v().is_some()) {
            return None;
        }
        let points = self.shapes().flat_map(|shape| shape.net().points()).copied();
        let normal = self.camera.up.turn().transpose() * crate::geometry::plane_normal(points)?;
        // Of its two sides, take the one seen from above, else the front, else the right.
        let leading = [normal.z, -normal.y, normal.x].into_iter().find(|part| part.abs() > 1e-9)?;
        let eye = normal * leading.signum();
        let azimuth = if eye.truncate().length() > 1e-9 { eye.x.atan2(-eye.y) } else { 0.0 };
        Some([azimuth, eye.z.atan2(eye.truncate().length())].map(f64::to_degrees))
    }
}
