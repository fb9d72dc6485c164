//! One named shape of a scene.

use super::recipe::Recipe;
use super::{Color, Transform};
use crate::basis::{Axis, AxisSpec};
use crate::geometry::brep::Mover;
use crate::geometry::{Curve, Direction, Revolution, Shape, ShapeError, Trims};
use crate::modelling::Construction;

/// A shape with a name and a look. A surface that was constructed remembers its curves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Object {
    /// What `--object` and output files call it.
    pub name: String,
    /// The curve or surface. To keep a constructed surface one, change it with [`Object::edit`].
    pub shape: Shape,
    /// Without one, surfaces are blue and curves take turns through a palette.
    pub color: Option<Color>,
    /// Pictures and exports leave a hidden object out. Measures and scene files do not.
    pub is_hidden: bool,
    /// In an assembly, the part that it belongs to.
    pub(crate) part: Option<usize>,
    made: Option<Box<Made>>,
}

#[derive(Clone, Debug, PartialEq)]
struct Made {
    recipe: Recipe,
    controls: Vec<Shape>,
    /// The surface that they give. If the object's shape is another, they no longer count.
    result: Shape,
}

impl Object {
    /// An object in the default colour. It is where its shape's points are, and in no part of an
    /// assembly, even if the shape was cloned from one.
    pub fn new(name: impl Into<String>, shape: impl Into<Shape>) -> Self {
        let (name, mut shape) = (name.into(), shape.into());
        shape.provenance_mut().placements = None;
        Self { name, shape, color: None, is_hidden: false, part: None, made: None }
    }

    /// A surface that is made from curves, and then transformed. It follows every [edit](Self::edit_controls)
    /// of those curves. Sections are first turned to run alike, as by [`Construction::surface`].
    pub fn constructed(
        name: impl Into<String>,
        construction: Construction,
        curves: impl IntoIterator<Item = Curve>,
        transform: Transform,
    ) -> Result<Self, ShapeError> {
        let curves = construction.aligned(curves.into_iter().collect());
        Self::constructed_as_given(name, construction, curves, transform)
    }

    /// As [`Object::constructed`], but sections keep their directions and starts, as in
    /// [`Construction::surface_as_given`].
    pub fn constructed_as_given(
        name: impl Into<String>,
        construction: Construction,
        curves: impl IntoIterator<Item = Curve>,
        transform: Transform,
    ) -> Result<Self, ShapeError> {
        let recipe = Recipe { construction, curves: curves.into_iter().collect(), transform };
        let mut object = Self::new(name, recipe.surface()?);
        object.remember(recipe);
        Ok(object)
    }

    fn remember(&mut self, recipe: Recipe) {
        self.made =
            Some(Made { controls: recipe.controls(), recipe, result: self.shape.clone() }.into());
    }

    fn made(&self) -> Option<&Made> {
        self.made.as_deref().filter(|made| made.result == self.shape)
    }

    pub(crate) fn recipe(&self) -> Option<&Recipe> {
        self.made().map(|it| &it.recipe)
    }

    /// Makes the surface anew. Its trims stay where they are in the domain.
    pub(crate) fn set_recipe(&mut self, recipe: Recipe) -> Result<(), ShapeError> {
        let surface = recipe.surface()?;
        self.shape = self.placed_alike(match &self.shape {
            Shape::Surface(old) => surface.trimmed_like(old)?.into(),
            Shape::Curve(_) => surface.into(),
        });
        self.remember(recipe);
        Ok(())
    }

    /// Forgets the construction, so that the surface's own control points can be edited.
    pub fn bake(&mut self) {
        self.made = None;
    }

    /// Replaces the trims of a surface. One that was constructed stays so.
    pub fn set_trims(&mut self, trims: Trims) -> Result<(), ShapeError> {
        let surface = self.shape.as_surface().ok_or(ShapeError::NoSecondAxis)?;
        let trimmed = Shape::from(surface.clone().with_trims(trims)?);
        self.made = self.made().map(|it| Made { result: trimmed.clone(), ..it.clone() }.into());
        self.shape = trimmed;
        Ok(())
    }

    /// How the surface is made from its [controls](Self::controls), if it is.
    pub fn construction(&self) -> Option<&Construction> {
        self.recipe().map(|it| &it.construction)
    }

    /// The turn, if this is a surface of revolution. Any transform comes after it.
    pub fn revolution(&self) -> Option<Revolution> {
        match self.construction()? {
            Construction::Revolve(revolution) => Some(*revolution),
            _ => None,
        }
    }

    /// What a designer edits: the curves of a constructed surface, where they are in the scene, or
    /// else the shape.
    pub fn controls(&self) -> &[Shape] {
        self.made().map_or(std::slice::from_ref(&self.shape), |it| &it.controls)
    }

    /// The first of the [controls](Self::controls), such as the profile of a surface of revolution.
    pub fn control(&self) -> &Shape {
        &self.controls()[0]
    }

    /// Changes [`Object::control`], and the shape with it.
    pub fn edit(
        &mut self,
        change: impl FnOnce(&mut Shape) -> Result<(), ShapeError>,
    ) -> Result<(), ShapeError> {
        self.edit_controls(|controls| change(&mut controls[0]))
    }

    /// Changes [`Object::controls`], and the shape with them. A surface in the first place takes the
    /// place of the construction.
    pub fn edit_controls(
        &mut self,
        change: impl FnOnce(&mut [Shape]) -> Result<(), ShapeError>,
    ) -> Result<(), ShapeError> {
        let Some(made) = self.made() else {
            // The change may put another shape in the place of this one.
            let placements = self.shape.provenance_mut().placements.take();
            let outcome = change(std::slice::from_mut(&mut self.shape));
            self.shape.provenance_mut().placements = placements;
            return outcome;
        };
        let mut controls = made.controls.clone();
        change(&mut controls)?;
        if controls[0].v().is_some() {
            (self.shape, self.made) = (self.placed_alike(controls.swap_remove(0)), None);
            return Ok(());
        }
        self.set_recipe(made.recipe.with_controls(&made.controls, &controls)?)
    }

    /// An axis that can be edited: one of a control, or the one across the sections of a loft.
    pub(crate) fn live_axis(&self, control: usize, direction: Direction) -> Option<&Axis> {
        match (self.construction(), direction) {
            (Some(Construction::Loft(_)), Direction::V) => self.shape.v(),
            _ => self.controls().get(control)?.axis(direction),
        }
    }

    /// Changes the [live axis](Self::live_axis) of some controls.
    pub(crate) fn change_axes(
        &mut self,
        controls: &[usize],
        direction: Direction,
        change: impl Fn(&Axis) -> AxisSpec,
    ) -> Result<(), ShapeError> {
        if let (Some(recipe), Some(across), Direction::V) =
            (self.recipe(), self.shape.v(), direction)
            && let Construction::Loft(given) = &recipe.construction
        {
            // Knots that followed the sections go on doing so, until one is moved.
            let (mut spec, were_given) =
                (change(across), given.as_ref().is_some_and(|it| it.knots.is_some()));
            spec.knots.take_if(|it| !were_given && it == across.knots());
            return self.set_recipe(Recipe {
                construction: Construction::Loft(Some(spec)),
                ..recipe.clone()
            });
        }
        self.edit_controls(|shapes| {
            controls.iter().try_for_each(|&index| {
                let spec = change(shapes[index].axis(direction).ok_or(ShapeError::NoSecondAxis)?);
                shapes[index].set_axis(direction, spec)
            })
        })
    }

    /// Replaces [`Object::control`].
    pub(crate) fn set_control(&mut self, new: Shape) -> Result<(), ShapeError> {
        self.edit(|shape| {
            *shape = new;
            Ok(())
        })
    }

    /// Larger or smaller, by a mover that only scales evenly about the origin.
    pub(crate) fn scaled(&self, mover: &mut Mover) -> Result<Self, ShapeError> {
        let mut object = self.with_shape(self.shape.moved(mover));
        if let Some(recipe) = self.recipe() {
            object.set_recipe(recipe.scaled(mover.placement.x_axis.x)?)?;
        }
        Ok(object)
    }

    /// The same name and look on another shape.
    pub(crate) fn with_shape(&self, shape: Shape) -> Self {
        Self { name: self.name.clone(), shape: self.placed_alike(shape), made: None, ..*self }
    }

    /// Gives a shape that is to replace the object's own the placements of the object's part.
    fn placed_alike(&self, mut shape: Shape) -> Shape {
        shape.provenance_mut().placements.clone_from(&self.shape.provenance().placements);
        shape
    }
}
