//! What a picture shows.

use glam::{DMat3, DVec3, DVec4};

use super::{Color, Scene};

/// How surfaces are coloured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Lit, in each object's colour, with a different colour on the back.
    #[default]
    Shaded,
    /// The normal's x, y and z as red, green and blue.
    Normals,
    /// Reflected stripes, which kink where curvature jumps and break at a crease.
    Zebra,
    /// Gaussian curvature.
    Gaussian,
    /// Mean curvature.
    Mean,
    /// Bands of equal angle between the normal and the main light, each 5° wide.
    Isophote,
    /// Which half of a mould each point can leave, and where it has too little
    /// [draft](Display::draft_angle) for either.
    Draft,
}

impl Mode {
    /// Whether the mesh needs [derivatives](crate::Mesh::set_derivatives).
    pub(crate) fn shows_curvature(self) -> bool {
        matches!(self, Self::Gaussian | Self::Mean)
    }

    /// The power of length that its curvature is the inverse of.
    pub(crate) fn curvature_power(self) -> i32 {
        if self == Self::Gaussian { 2 } else { 1 }
    }
}

/// The `[display]` table of a scene.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Display {
    /// How surfaces are coloured.
    pub mode: Mode,
    /// Whether to draw control points and the lines between them.
    pub net: bool,
    /// Whether to draw the borders of the spans.
    pub knots: bool,
    /// Whether to draw the cells of the mesh.
    pub wireframe: bool,
    /// Whether to draw the plain B-spline on the same net, see-through, for comparison.
    pub ghost: bool,
    /// Whether to draw the curvature combs of curves.
    pub comb: bool,
    /// Whether to draw the paths on which points of curves move as their parameters vary.
    pub paths: bool,
    /// Whether to mark the inflections, cusps and loops of curves.
    pub features: bool,
    /// Whether to draw the edges of faces, and the borders and rims of other surfaces.
    pub edges: bool,
    /// A plane that cuts the scene open.
    pub section: Option<Section>,
    /// The colour behind everything.
    pub background: Color,
    /// The width of curves, in thousandths of the picture's height.
    pub line_width: f64,
    /// The curvature at the ends of the colour scale. Without it, the scene's values decide.
    pub curvature_range: Option<f64>,
    /// A factor on the number of cells along each axis.
    pub density: f64,
    /// Whether the model stands on a ground, with soft shadows and ambient occlusion.
    pub studio: bool,
    /// The direction in which a mould opens, for [`Mode::Draft`]. Without it, the upright axis.
    pub pull_direction: Option<DVec3>,
    /// The least angle between a surface and the pull direction that is enough, in degrees.
    pub draft_angle: f64,
}

impl Default for Display {
    fn default() -> Self {
        Self {
            mode: Mode::default(),
            net: false,
            knots: false,
            wireframe: false,
            ghost: false,
            comb: false,
            paths: false,
            features: false,
            edges: false,
            section: None,
            background: Color::WHITE,
            line_width: 5.0,
            curvature_range: None,
            density: 1.0,
            studio: false,
            pull_direction: None,
            draft_angle: 3.0,
        }
    }
}

/// A plane beyond which nothing is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Section {
    /// Points to the side that is cut away.
    pub normal: DVec3,
    /// The distance from the origin along the normal. Without it, the plane halves the scene.
    pub offset: Option<f64>,
}

impl Section {
    /// Through the middle of the scene.
    pub fn new(normal: impl Into<DVec3>) -> Self {
        Self { normal: normal.into(), offset: None }
    }
}

impl Scene {
    /// Of unit length.
    pub(crate) fn pull_direction(&self) -> DVec3 {
        let stated = self.display.pull_direction.and_then(DVec3::try_normalize);
        stated.unwrap_or(self.camera.up.turn().z_axis)
    }

    /// The plane of the section, whose product with a point is positive where that is cut away.
    pub(crate) fn section_plane(&self) -> Option<DVec4> {
        let Section { normal, offset } = self.display.section?;
        let normal = normal.try_normalize()?;
        Some(normal.extend(-offset.unwrap_or_else(|| normal.dot(self.bounds().center()))))
    }
}

/// The direction of the main light, in degrees from the line of sight. It moves with the camera.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// Positive to the viewer's right.
    pub azimuth: f64,
    /// Positive above the viewer.
    pub elevation: f64,
}

impl Light {
    /// In the eye's coordinates, with z towards the light.
    pub(crate) fn axes(self) -> DMat3 {
        DMat3::from_rotation_y(self.azimuth.to_radians())
            * DMat3::from_rotation_x(-self.elevation.to_radians())
    }
}

impl Default for Light {
    fn default() -> Self {
        Self { azimuth: -35.0, elevation: 40.0 }
    }
}
