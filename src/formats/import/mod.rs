//! Files that other programs write.

mod blender;
mod geomdl;
pub(super) mod gotools;
mod net;
mod obj;
pub(super) mod patches;
mod trim;

use std::collections::HashSet;

use glam::DVec3;

use super::cad;
use super::format::Format;
use super::scene::tree::Node;
use super::text::Text;
use super::{FileError, MAX_OBJECTS, MAX_POINTS};
use crate::basis::{AxisSpec, Family};
use crate::geometry::{Curve, Shape, Surface};
use crate::progress::Progress;
use crate::scene::{Object, Scene};

/// The extensions of the files that open as scenes.
pub(crate) const EXTENSIONS: [&str; 17] = [
    "toml", "json", "step", "stp", "stpz", "iges", "igs", "obj", "g2", "bpt", "cpt", "cptw", "csv",
    "tsv", "txt", "dat", "xyz",
];

/// Gives the text of a file that an assembly names, by its path from the assembly's folder.
pub(super) type Resolver<'a> = dyn FnMut(&str) -> Result<String, FileError> + 'a;

/// A scene as it is being read.
#[derive(Clone, Debug, Default)]
pub(super) struct Import {
    pub scene: Scene,
    pub warnings: Vec<String>,
    /// Whether the text is a table, which a size can make a grid of.
    pub is_table: bool,
    /// Whether it is an assembly that asked for the file of a part.
    pub names_files: bool,
    names: HashSet<String>,
    points: usize,
    /// Between the pieces of a trim, as a share of the domain.
    widest_gap: f64,
}

impl Import {
    /// Reads a text, unless it is a scene.
    pub fn of(
        text: Text<'_>,
        resolve: &mut Resolver<'_>,
        progress: &Progress,
    ) -> Result<Option<Self>, FileError> {
        let mut import = Self::default();
        let read = match Format::of(text)? {
            format @ (Format::Step | Format::Iges) => {
                return cad::read(format, text, resolve, progress).map(Some);
            }
            Format::Scene | Format::Unknown => return Ok(None),
            Format::Obj => obj::read,
            Format::GoTools => gotools::read,
            Format::Bpt => patches::read_bpt,
            Format::IndexedPatches => patches::read_indexed,
            Format::GeomdlGrid | Format::Table => net::read_table,
        };
        text.check_room_for_points()?;
        read(text, &mut import).map(|()| Some(import))
    }

    /// Reads a table as a grid of this size.
    pub fn of_grid(text: Text<'_>, size: [usize; 2]) -> Result<Self, FileError> {
        let mut import = Self::default();
        net::add_table(text, &mut import, Some(size)).map(|()| import)
    }

    /// Reads JSON that is geomdl's.
    pub fn of_tree(text: Text<'_>, root: &Node) -> Option<Result<Self, FileError>> {
        let mut import = Self::default();
        Some(geomdl::read(text, root.get("shape")?, &mut import).map(|()| import))
    }

    /// A name that is taken gets a number.
    pub fn add(&mut self, name: &str, shape: Shape) -> Result<(), String> {
        self.points += shape.point_count_with_trims();
        if self.points > MAX_POINTS || self.scene.objects.len() == MAX_OBJECTS {
            return Err(format!(
                "found more than {MAX_POINTS} control points or {MAX_OBJECTS} objects, which are the limits"
            ));
        }
        let numbered = (self.scene.objects.len() + 1..).map(|number| format!("{name}-{number}"));
        let name =
            [name.into()].into_iter().chain(numbered).find(|name| self.names.insert(name.clone()));
        self.scene.objects.push(Object::new(name.unwrap_or_default(), shape));
        Ok(())
    }

    /// A name for the next object, for a file that gives none.
    fn numbered(&self, kind: &str) -> String {
        format!("{kind}{}", self.scene.objects.len() + 1)
    }
}

/// A B-spline axis. Without knots it is clamped, with equal spans.
fn axis(degree: usize, knots: Option<Vec<f64>>) -> Result<AxisSpec, String> {
    let mut spec = AxisSpec::new(Family::bspline(degree).map_err(|error| error.to_string())?);
    spec.knots = knots;
    Ok(spec)
}

/// A curve, or with a second axis a surface whose rows have `columns` points.
fn shape(
    points: &[DVec3],
    weights: Option<Vec<f64>>,
    u: AxisSpec,
    v: Option<(AxisSpec, usize)>,
) -> Result<Shape, String> {
    let shape = match v {
        Some((v, columns)) => {
            Surface::new(points.chunks(columns.max(1)).map(|row| row.iter().copied()), u, v)
                .map(Shape::from)
        }
        None => Curve::new(points.iter().copied(), u).map(Shape::from),
    };
    let mut shape = shape.map_err(|error| error.to_string())?;
    if let Some(weights) =
        weights.filter(|all| all.len() != points.len() || all.iter().any(|&weight| weight != 1.0))
    {
        shape.set_weights(weights).map_err(|error| error.to_string())?;
    }
    Ok(shape)
}

/// A whole number that is not negative.
fn count(word: &str) -> Result<usize, String> {
    let shown: String = word.chars().take(40).collect();
    word.parse()
        .map_err(|_| format!("found `{shown}`, expected a whole number that is not negative"))
}
