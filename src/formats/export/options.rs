//! What an export is asked for.

use super::Scaling;
use crate::formats::FileError;
use crate::scene::Unit;
use crate::tessellate::{Evaluator, TriangleOptions};

/// A format that a scene can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExportFormat {
    /// A mesh, as binary glTF.
    Glb,
    /// A mesh, as binary STL.
    Stl,
    /// A mesh as Wavefront OBJ, or with [`ExportOptions::nurbs`] its free-form NURBS.
    Obj,
    /// A mesh, as binary PLY.
    Ply,
    /// NURBS, as STEP.
    Step,
    /// NURBS, as the JSON of geomdl.
    Geomdl,
    /// The scene itself, as TOML.
    Toml,
    /// A mesh for printing, as 3MF.
    ThreeMf,
}

impl ExportFormat {
    /// Each extension that names a format.
    const BY_EXTENSION: [(&str, Self); 9] = [
        ("glb", Self::Glb),
        ("stl", Self::Stl),
        ("obj", Self::Obj),
        ("ply", Self::Ply),
        ("3mf", Self::ThreeMf),
        ("step", Self::Step),
        ("stp", Self::Step),
        ("json", Self::Geomdl),
        ("toml", Self::Toml),
    ];

    /// The format that an extension such as `glb` names, in either case and without its dot.
    pub fn from_extension(extension: &str) -> Option<Self> {
        let mut known = Self::BY_EXTENSION.into_iter();
        known.find(|(name, _)| name.eq_ignore_ascii_case(extension)).map(|(_, format)| format)
    }

    pub(super) fn extensions() -> [&'static str; 9] {
        Self::BY_EXTENSION.map(|(name, _)| name)
    }

    /// The usual extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Glb => "glb",
            Self::Stl => "stl",
            Self::Obj => "obj",
            Self::Ply => "ply",
            Self::Step => "step",
            Self::Geomdl => "json",
            Self::Toml => "toml",
            Self::ThreeMf => "3mf",
        }
    }

    fn is_mesh(self) -> bool {
        matches!(self, Self::Glb | Self::Stl | Self::Obj | Self::Ply | Self::ThreeMf)
    }
}

/// How to export. The default is a mesh within a thousandth of the scene's size.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// How far a mesh, or an approximate NURBS, may be from the shapes, in model units. For
    /// NURBS the default is a ten-millionth of the scene's size.
    pub tolerance: Option<f64>,
    /// How far the normal should turn at most along an edge of the mesh, in degrees.
    pub degrees: Option<f64>,
    /// Exactly this many samples of each shape, instead of a tolerance.
    pub grid: Option<[usize; 2]>,
    /// Makes each sheet of a mesh a solid wall, half of it on either side.
    pub thickness: Option<f64>,
    /// Borders and rims within this distance of each other become one edge, of a mesh or in STEP.
    /// By default it is 1e-5 of the size of the surfaces, and for a mesh at most half the tolerance.
    pub sew: Option<f64>,
    /// Writes OBJ as free-form NURBS with their trims, and not as a mesh.
    pub nurbs: bool,
    /// The unit that the output is converted to, from [that of the scene](crate::Scene::unit). The
    /// numbers of a scene without a unit are taken to be in this one. By default nothing is converted,
    /// and STEP and 3MF state the scene's unit, or else millimetres.
    ///
    /// glTF is always in metres. For it, this is only the unit of [`Scaling::To`], and that of a scene
    /// which has none.
    pub unit: Option<Unit>,
    /// Makes the output larger or smaller. All other lengths here stay in model units.
    pub scale: Option<Scaling>,
    /// By default [`Evaluator::Cpu`] for large grids whose tolerance allows f32, and otherwise
    /// the reference.
    pub evaluator: Option<Evaluator>,
    /// Refuses a tolerance that calls for more triangles than this. A grid is never refused.
    pub max_triangles: Option<u64>,
    /// Writes what it can although faces or parts are missing. Otherwise that is an error of the kind
    /// [`Incomplete`](crate::FileErrorKind::Incomplete), and nothing is written.
    pub partial: bool,
    /// Also writes hidden objects and parts. A scene file always keeps them.
    pub include_hidden: bool,
}

impl ExportOptions {
    /// The limit of the program and the viewer: half a gigabyte of STL.
    pub(crate) const USUAL_MAX_TRIANGLES: u64 = 10_000_000;

    pub(super) fn for_mesh(&self) -> TriangleOptions {
        let Self { tolerance, degrees, grid, thickness, sew, max_triangles, .. } = *self;
        let evaluator = self.evaluator.clone();
        TriangleOptions {
            tolerance,
            degrees,
            grid,
            thickness,
            sew,
            evaluator,
            max_triangles,
            weld: true,
            ..TriangleOptions::default()
        }
    }

    /// Messages call the format by `extension`.
    pub(super) fn check(&self, format: ExportFormat, extension: &str) -> Result<(), FileError> {
        self.for_mesh().check().map_err(FileError::of_mesh)?;
        self.scale.map_or(Ok(()), Scaling::check)?;
        let refuse = |message: String| Err(FileError::of_options(message));
        if self.nurbs
            && !matches!(format, ExportFormat::Obj | ExportFormat::Step | ExportFormat::Geomdl)
        {
            return refuse(format!(".{extension} cannot hold NURBS; .obj, .step and .json can"));
        }
        let for_meshes = [
            ("a grid", self.grid.is_some()),
            ("an angle", self.degrees.is_some()),
            ("a thickness", self.thickness.is_some()),
        ];
        match for_meshes.iter().find(|(_, is_given)| *is_given && (self.nurbs || !format.is_mesh()))
        {
            Some((name, _)) if format.is_mesh() => {
                refuse(format!("{name} is for meshes, not for NURBS"))
            }
            Some((name, _)) => refuse(format!("{name} is for meshes, which .{extension} is not")),
            None => Ok(()),
        }
    }
}
