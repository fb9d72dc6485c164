//! The document: named shapes, and how to look at them.

mod assembly;
mod baked;
mod camera;
mod color;
mod constrain;
mod display;
mod fair;
mod keyword;
mod list;
mod object;
mod parts;
mod primitive;
mod recipe;
mod restructure;
mod scaled;
mod shapes;
mod totals;
mod transform;
mod unit;
mod warnings;

pub use assembly::Instance;
pub use camera::{Camera, Projection, Up, Viewpoint};
pub use color::Color;
pub use display::{Display, Light, Mode, Section};
pub use fair::Fairing;
pub use object::Object;
pub use parts::Part;
pub use primitive::Primitive;
pub use shapes::NameError;
pub use transform::Transform;
pub use unit::Unit;

pub(crate) use assembly::Assembly;
pub(crate) use baked::has_square_axes;
pub(crate) use color::FEATURE_MARKS;
pub(crate) use keyword::Keyword;
pub(crate) use parts::Choice;
pub(crate) use recipe::Recipe;
pub(crate) use shapes::distinct_families;
pub(crate) use totals::Totals;
pub(crate) use transform::undone;

use crate::basis::Family;
use crate::geometry::{Bounds, Shape};

/// Curves and surfaces, with a camera and display settings.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// The shapes, in the order of their file.
    pub objects: Vec<Object>,
    /// What its lengths are measured in, if that is known. A scene that is read from a CAD file is in
    /// millimetres. Exports convert from this unit; changing it moves no point.
    pub unit: Option<Unit>,
    /// The families that the file defines, whether its axes use them or not.
    pub families: Vec<Family>,
    /// Where the picture is taken from.
    pub camera: Camera,
    /// What is drawn.
    pub display: Display,
    /// Where the main light comes from.
    pub light: Light,
    pub(crate) assembly: Assembly,
}

impl Scene {
    /// A scene of these objects, with the default look. Objects that come from the parts of an
    /// assembly keep their places, though not the names of those parts.
    pub fn new(objects: impl IntoIterator<Item = Object>) -> Self {
        let mut objects: Vec<_> = objects.into_iter().collect();
        Self { assembly: Assembly::adopting(&mut objects), objects, ..Self::default() }
    }

    /// The shape of each object, hidden or not. Those of an assembly's parts are there once, in
    /// their part's coordinates. Meshes and pictures place them, and so does [`Scene::flattened`].
    pub fn shapes(&self) -> impl ExactSizeIterator<Item = &Shape> + Clone {
        self.objects.iter().map(|object| &object.shape)
    }

    /// The names of the faces, curves and parts that the scene's CAD file has and that could not be
    /// read. If there are any, a mesh or an export fails unless it is allowed to be partial.
    pub fn missing(&self) -> &[String] {
        &self.assembly.missing
    }

    /// Records what could not be read, in the scene and in each of its shapes.
    pub(crate) fn set_missing(&mut self, names: Vec<String>) {
        let shared = (!names.is_empty()).then(|| names.as_slice().into());
        for object in &mut self.objects {
            object.shape.provenance_mut().missing.clone_from(&shared);
        }
        self.assembly.missing = names;
    }

    /// The box around all control points. For a CAD model, it is about that of the placed faces.
    pub fn bounds(&self) -> Bounds {
        self.placed_bounds(|_| true)
    }

    /// Whether any shape is a face of a CAD model.
    pub(crate) fn has_faces(&self) -> bool {
        self.shapes().any(|it| it.face().is_some())
    }

    /// Whether two scenes differ at most in their camera and look.
    pub(crate) fn has_same_model(&self, other: &Self) -> bool {
        self.objects == other.objects
            && self.known_unit() == other.known_unit()
            && self.families == other.families
            && self.assembly.is_same_but_for_hiding(&other.assembly)
    }

    /// The colour that the object at an index is drawn in.
    pub(crate) fn color_of(&self, index: usize) -> Color {
        let Some(object) = self.objects.get(index) else { return Color::SURFACE };
        object.color.unwrap_or(match object.shape {
            Shape::Surface(_) => Color::SURFACE,
            Shape::Curve(_) => Color::series(index),
        })
    }
}
