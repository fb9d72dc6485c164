//! `sinuate constrain`

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use glam::{DVec2, DVec3};
use serde_json::{Value, json};

use super::failure::{Failure, Outcome};
use super::input::Selection;
use super::output;
use super::values::{self, Numbers};
use crate::{Constrained, ConstraintError, Object, Reach, Shape, Target};

#[derive(Args)]
pub(super) struct Options {
    /// A scene file, or the name of a built-in scene
    scene: PathBuf,
    /// A point to pass through. With --by points there may be several
    #[arg(long, required = true, value_name = "X,Y[,Z]", allow_hyphen_values = true, value_parser = values::vector)]
    through: Vec<DVec3>,
    /// What may change
    #[arg(long, value_enum)]
    by: Means,
    /// The parameters at which to meet each point [default: found]
    #[arg(long, value_name = "U[,V]", allow_hyphen_values = true, value_parser = values::numbers)]
    at: Vec<Numbers>,
    /// The derivative by u at each point in turn, with --by points
    #[arg(long, value_name = "X,Y[,Z]", allow_hyphen_values = true, value_parser = values::vector)]
    tangent: Vec<DVec3>,
    /// The derivative by v at each point in turn, with --by points
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::vector)]
    tangent_v: Vec<DVec3>,
    /// The control points that may move, counted from 0: I on a curve, I:J on a surface [default: all]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    free: Option<Vec<String>>,
    /// Let shape parameters leave their convex-hull ranges
    #[arg(long)]
    beyond_hull: bool,
    /// The scene to write. It keeps the comments and layout of the input
    #[arg(short, long, value_name = "SCENE")]
    output: PathBuf,
    #[command(flatten)]
    selection: Selection,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Means {
    /// Shape parameters alone (Troll and Hoffmann)
    Shape,
    /// Control points, as little as can be (Mishra)
    Points,
}

impl Options {
    pub fn run(&self) -> Outcome {
        values::check_scene_name(&self.output, Path::new(""))?;
        let file = self.selection.open(&self.scene)?;
        let mut scene = self.selection.whole(&file)?;
        let index = self.selection.single(&scene)?;
        let object = &mut scene.objects[index];
        let targets = self.targets(object)?;
        let (found, missed) = match self.solve(object, &targets)? {
            Ok(found) => (found, None),
            Err(ConstraintError::Unreachable { index, nearest }) => (*nearest, Some(index)),
            Err(error) => return Err(Failure::refused(error)),
        };
        let poles = object.pole_count();
        object.set_control(found.shape).map_err(Failure::refused)?;
        let entry = |((target, at), position): ((&Target, DVec2), DVec3)| {
            json!({
                "u": at.x,
                "v": object.shape.v().map(|_| at.y),
                "position": position.to_array(),
                "distance": position.distance(target.position),
            })
        };
        let entries: Vec<_> =
            targets.iter().zip(found.at).zip(found.positions).map(entry).collect();
        if missed.is_none() {
            let hole = "the profile has left the axis, which opens a hole; --free can hold its end";
            output::warn((object.pole_count() < poles).then_some(hole));
            output::warn(scene.warnings());
            file.save(&scene, &self.output)?;
        }
        self.report(scene.objects[index].control(), &entries, missed)
    }

    fn targets(&self, object: &Object) -> Outcome<Vec<Target>> {
        let (count, axes) = (self.through.len(), object.shape.axes().count());
        if (!self.at.is_empty() && self.at.len() != count)
            || self.tangent.len().max(self.tangent_v.len()) > count
        {
            return Err(Failure::refused(format!(
                "found {count} of --through, expected as many of --at if any, and no more tangents"
            )));
        }
        let target = |(index, &position): (usize, &DVec3)| {
            let at = self.at.get(index).map(|Numbers(at)| match at[..] {
                _ if at.len() != axes => Err(Failure::refused(format!(
                    "{:?} needs --at {}",
                    object.name,
                    ["U", "U,V"][axes - 1]
                ))),
                [u, v] => Ok(DVec2::new(u, v)),
                _ => Ok(DVec2::new(at[0], 0.0)),
            });
            let tangents = [&self.tangent, &self.tangent_v].map(|list| list.get(index).copied());
            Ok(Target { position, at: at.transpose()?, tangents })
        };
        self.through.iter().enumerate().map(target).collect()
    }

    fn solve(
        &self,
        object: &Object,
        targets: &[Target],
    ) -> Outcome<Result<Constrained, ConstraintError>> {
        let shape = object.control();
        if self.by == Means::Points {
            let free = self.free.as_ref().map(|list| {
                list.iter().map(|text| point_index(shape, text)).collect::<Outcome<Vec<_>>>()
            });
            return Ok(object.constrain_by_points(targets, free.transpose()?.as_deref()));
        }
        if targets.len() > 1 || self.free.is_some() {
            return Err(Failure::refused("--by shape takes one --through, and no --free"));
        }
        let reach = if self.beyond_hull { Reach::Unbounded } else { Reach::Hull };
        Ok(object.constrain_by_shape(&targets[0], reach, None))
    }

    fn report(&self, shape: &Shape, entries: &[Value], missed: Option<usize>) -> Outcome {
        let first = &entries[missed.unwrap_or(0)];
        if self.json {
            let mut report = first.clone();
            report["reached"] = missed.is_none().into();
            report["nearest"] = first["position"].clone();
            report["targets"] = entries.into();
            report["parameters"] = crate::report::parameters_json(shape);
            output::print_json(&report)?;
        }
        if missed.is_some() {
            let hint = if self.by == Means::Shape && !self.beyond_hull {
                "; --beyond-hull allows more"
            } else {
                ""
            };
            let message = format!(
                "the target is out of reach: the nearest reachable point is {}, at a distance of {}{hint}",
                first["position"], first["distance"]
            );
            return Err(Failure::Missed(message));
        }
        if !self.json {
            for entry in entries {
                let v = entry["v"].as_f64().map_or(String::new(), |v| format!(", v = {v}"));
                output::print(format_args!("met {} at u = {}{v}", entry["position"], entry["u"]))?;
            }
            for (direction, axis) in shape.axes().filter(|_| self.by == Means::Shape) {
                output::print(format_args!("axis {direction}: {}", axis.settings()))?;
            }
            output::note(format_args!("wrote {}", self.output.display()));
        }
        Ok(())
    }
}

fn point_index(shape: &Shape, text: &str) -> Outcome<usize> {
    let [rows, columns] = shape.net().size();
    let parts: Option<Vec<usize>> = text.split(':').map(|part| part.trim().parse().ok()).collect();
    match (parts.as_deref(), shape) {
        (Some(&[i]), Shape::Curve(_)) if i < rows => Ok(i),
        (Some(&[i, j]), Shape::Surface(_)) if i < rows && j < columns => Ok(i * columns + j),
        (_, Shape::Curve(_)) => {
            Err(Failure::refused(format!("found `{text}` in --free, expected 0 to {}", rows - 1)))
        }
        _ => Err(Failure::refused(format!(
            "found `{text}` in --free, expected 0:0 to {}:{}",
            rows - 1,
            columns - 1
        ))),
    }
}
