//! `sinuate new` and `sinuate edit`

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use glam::DVec3;
use serde_json::json;

use super::failure::{Failure, Outcome};
use super::input::Selection;
use super::{output, values};
use crate::suggest::expected_one_of;
use crate::{Construction, Direction, Edit, Edited, Family, Primitive, Revolution, Scene, Side};

#[derive(Args)]
pub(super) struct New {
    /// The scene to write. It must not exist yet
    output: PathBuf,
    /// What it starts with
    #[arg(value_parser = values::keyword::<Primitive>())]
    shapes: Vec<Primitive>,
}

impl New {
    pub fn run(&self) -> Outcome {
        values::check_scene_name(&self.output, Path::new(""))?;
        if self.output.is_file() {
            return Err(Failure::refused(format!("{} exists already", self.output.display())));
        }
        let mut scene = Scene::default();
        self.shapes.iter().for_each(|it| _ = scene.add(it.object()));
        scene.save(&self.output)?;
        output::note(format_args!("wrote {}", self.output.display()));
        Ok(())
    }
}

#[derive(Args)]
#[command(
    subcommand_value_name = "OPERATION",
    subcommand_help_heading = "Operations",
    disable_help_subcommand = true
)]
#[command(mut_args = |it| if it.is_positional() { it } else { it.global(true) })]
pub(super) struct Options {
    /// A scene file, or the name of a built-in scene
    scene: PathBuf,
    #[command(subcommand)]
    operation: Operation,
    /// The scene to write. It keeps the comments and layout of the input [default: the input]
    #[arg(short, long, value_name = "SCENE")]
    output: Option<PathBuf>,
    /// Which curve of a constructed surface, counted from 0: 1 is a rail or a trajectory
    #[arg(long, value_name = "INDEX", default_value = "0")]
    curve: usize,
    #[command(flatten)]
    selection: Selection,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Args)]
struct Along {
    /// The axis
    #[arg(value_parser = values::keyword::<Direction>())]
    axis: Direction,
}

#[derive(Args)]
struct At {
    #[command(flatten)]
    along: Along,
    /// A parameter on it
    #[arg(allow_negative_numbers = true, value_parser = values::number)]
    at: f64,
}

#[derive(Subcommand)]
enum Operation {
    /// Add a shape to start from
    Add {
        #[arg(value_parser = values::keyword::<Primitive>())]
        shape: Primitive,
    },
    /// Give the object another name
    Rename { name: String },
    /// Copy the object
    Duplicate,
    /// Take the object out
    Delete,
    /// Add a point to a curve, or a row to a surface, before the one at an index from 0
    AddRow {
        #[command(flatten)]
        along: Along,
        index: usize,
    },
    /// Remove a point of a curve, or a row of a surface
    RemoveRow {
        #[command(flatten)]
        along: Along,
        index: usize,
    },
    /// Insert a knot, keeping the shape
    InsertKnot(At),
    /// Remove the nearest knot, keeping the shape as nearly as can be
    RemoveKnot(At),
    /// Raise the degree by one, keeping the shape
    RaiseDegree(Along),
    /// Change the family, keeping the shape as nearly as can be
    Family {
        #[command(flatten)]
        along: Along,
        /// As `sinuate families` lists them
        name: String,
        /// For a family that has a choice
        #[arg(long)]
        degree: Option<usize>,
    },
    /// Cut the object in two, or open a closed axis
    Split(At),
    /// Make an axis run the other way
    Reverse(Along),
    /// Exchange u and v
    Swap,
    /// Move the object's edge onto one of another surface
    Match {
        /// The surface that stays
        other: String,
        /// 0 to touch it, 1 to share its tangent plane, 2 to share its curvature
        #[arg(long, default_value = "1")]
        continuity: usize,
        /// The object's edge, and the other's [default: the nearest pair]
        #[arg(long, num_args = 2, value_names = ["OWN", "OTHER"], value_parser = values::keyword::<Side>())]
        edges: Option<Vec<Side>>,
    },
    /// Turn the curve about an axis
    Revolve {
        /// Its direction [default: a coordinate axis in the curve's plane]
        #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
        axis: Option<DVec3>,
        /// A point on it
        #[arg(long, value_name = "X,Y,Z", default_value = "0,0,0", allow_hyphen_values = true, value_parser = values::vector)]
        origin: DVec3,
        /// Degrees
        #[arg(long, default_value = "360", allow_negative_numbers = true, value_parser = values::number)]
        angle: f64,
    },
    /// Move the curve along a vector
    Extrude {
        /// [default: square to the curve's plane]
        #[arg(value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
        by: Option<DVec3>,
    },
    /// Join two curves by straight lines
    Ruled { first: String, second: String },
    /// Pass a surface through curves, in this order
    Loft {
        #[arg(num_args = 2.., required = true)]
        sections: Vec<String>,
    },
    /// Carry a profile along a rail
    Sweep {
        profile: String,
        rail: String,
        /// Degrees that it turns about the rail
        #[arg(long, default_value = "0", allow_negative_numbers = true, value_parser = values::number)]
        twist: f64,
        /// Its size at the end
        #[arg(long, default_value = "1", value_parser = values::number)]
        scale: f64,
    },
    /// Swing a profile about z, along a trajectory instead of a circle
    Swing { profile: String, trajectory: String },
    /// Forget a surface's construction, and keep its net
    Bake,
    /// Replace a constructed surface by its curves
    TakeApart,
}

/// How far the shape moved, for an operation that has one before and after.
type Moved = Option<Option<f64>>;

impl Options {
    pub fn run(&self) -> Outcome {
        let file = self.selection.open(&self.scene)?.or_blank();
        let own = file.path().filter(|_| !file.is_imported());
        let path = self.output.as_deref().or(own).ok_or_else(|| {
            Failure::refused(format!(
                "{} is no scene file of yours, so -o must name one",
                file.name()
            ))
        })?;
        self.output.iter().try_for_each(|it| values::check_scene_name(it, Path::new("")))?;
        let mut scene = self.selection.whole(&file)?;
        let moved = self.apply(&mut scene)?;
        output::warn(scene.warnings());
        file.save(&scene, path)?;
        if self.json {
            let names: Vec<_> = scene.objects.iter().map(|it| &it.name).collect();
            let (exact, distance) =
                (moved.map(|it| it.is_none()), moved.map(|it| it.unwrap_or(0.0)));
            return output::print_json(
                &json!({ "objects": names, "exact": exact, "moved": distance }),
            );
        }
        let account = moved.map(|it| format!(": {}", Edited::account(it)));
        output::note(format_args!("wrote {}{}", path.display(), account.unwrap_or_default()));
        Ok(())
    }

    fn apply(&self, scene: &mut Scene) -> Outcome<Moved> {
        if let Some((direction, edit)) = self.edit(scene)? {
            let index = self.selection.single(scene)?;
            let moved = scene.objects[index].restructure(self.curve, direction, &edit);
            return moved.map(Some).map_err(Failure::refused);
        }
        if let Some((indices, construction)) = self.construction(scene)? {
            return scene.construct(&indices, construction).map(|_| None).map_err(Failure::refused);
        }
        if let Operation::Add { shape } = self.operation {
            scene.add(shape.object());
            return Ok(None);
        }
        let index = self.selection.single(scene)?;
        match &self.operation {
            Operation::Split(At { along, at }) => {
                return scene.split(index, along.axis, *at).map(Some).map_err(Failure::refused);
            }
            Operation::Match { other, continuity, edges } => {
                let other = scene.objects[Selection::named(scene, other)?].shape.clone();
                let sides = edges.as_ref().map(|it| [it[0], it[1]]);
                let moved = scene.objects[index].match_edge(&other, sides, *continuity);
                return moved.map(Some).map_err(Failure::refused);
            }
            Operation::Rename { name } => scene.rename(index, name).map_err(Failure::refused)?,
            Operation::Duplicate => _ = scene.duplicate(index),
            Operation::Delete => _ = scene.objects.remove(index),
            _ if scene.objects[index].construction().is_none() => {
                return Err(Failure::refused(format!(
                    "{:?} is not made from curves",
                    scene.objects[index].name
                )));
            }
            Operation::Bake => scene.objects[index].bake(),
            _ => scene.take_apart(index),
        }
        Ok(None)
    }

    /// For an operation on the structure of one axis.
    fn edit(&self, scene: &Scene) -> Outcome<Option<(Direction, Edit)>> {
        Ok(Some(match &self.operation {
            Operation::AddRow { along, index } => (along.axis, Edit::AddRow(*index)),
            Operation::RemoveRow { along, index } => (along.axis, Edit::RemoveRow(*index)),
            Operation::InsertKnot(At { along, at }) => (along.axis, Edit::InsertKnot(*at)),
            Operation::RemoveKnot(At { along, at }) => (along.axis, Edit::RemoveKnot(*at)),
            Operation::RaiseDegree(along) => (along.axis, Edit::RaiseDegree),
            Operation::Reverse(along) => (along.axis, Edit::Reverse),
            Operation::Swap => (Direction::U, Edit::Swap),
            Operation::Family { along, name, degree } => {
                let lent = self.selection.lenders.families()?;
                let known = scene
                    .families
                    .iter()
                    .chain(&lent)
                    .chain(Family::known().map(|it| -> &Family { it }));
                let family = known
                    .clone()
                    .find(|it| it.name().eq_ignore_ascii_case(name))
                    .ok_or_else(|| {
                        let expected = expected_one_of(name, known.map(Family::name));
                        Failure::refused(format!("unknown family `{name}`; {expected}"))
                    })?;
                let family = degree.map_or(Ok(family.clone()), |it| family.with_degree(it));
                (along.axis, Edit::Family(family.map_err(Failure::refused)?))
            }
            _ => return Ok(None),
        }))
    }

    /// For an operation that makes a surface, with the indices of its curves.
    fn construction(&self, scene: &Scene) -> Outcome<Option<(Vec<usize>, Construction)>> {
        let named = |names: &[&String]| {
            names.iter().map(|it| Selection::named(scene, it)).collect::<Outcome<_>>()
        };
        Ok(Some(match &self.operation {
            &Operation::Revolve { axis, origin, angle } => {
                let index = self.selection.single(scene)?;
                let usual = || scene.usual_revolution(&scene.objects[index].shape).axis();
                let turn = Revolution::new(origin, axis.unwrap_or_else(usual), angle);
                (vec![index], Construction::Revolve(turn.map_err(Failure::refused)?))
            }
            Operation::Extrude { by } => {
                let index = self.selection.single(scene)?;
                let usual = || scene.usual_extrusion(&scene.objects[index].shape);
                (vec![index], Construction::Extrude(by.unwrap_or_else(usual)))
            }
            Operation::Ruled { first, second } => (named(&[first, second])?, Construction::Ruled),
            Operation::Loft { sections } => {
                (named(&sections.iter().collect::<Vec<_>>())?, Construction::Loft(None))
            }
            &Operation::Sweep { ref profile, ref rail, twist, scale } => {
                (named(&[profile, rail])?, Construction::Sweep { twist, scale })
            }
            Operation::Swing { profile, trajectory } => {
                (named(&[profile, trajectory])?, Construction::Swing)
            }
            _ => return Ok(None),
        }))
    }
}
