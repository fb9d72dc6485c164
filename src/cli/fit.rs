//! `sinuate fit`

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::json;

use super::failure::{Failure, Outcome};
use super::{input, output, values};
use crate::{FitAxis, Fitted, Object, PointTable, Scene, SceneFile, Spacing};

#[derive(Args)]
pub(super) struct Options {
    /// A table of x, y and perhaps z. Columns i and j, or u and v, make it a grid
    data: PathBuf,
    /// The scene to write
    #[arg(short, long, value_name = "SCENE")]
    output: PathBuf,
    /// Choose an axis, such as u.family=qct, u.ends=closed or v.alpha=0.5 [default: cubic B-splines]
    #[arg(long = "set", value_name = "KEY=VALUE")]
    settings: Vec<String>,
    /// Take the rows as a grid of N x M, with M running fastest
    #[arg(long, visible_alias = "size", value_name = "NxM", value_parser = values::grid)]
    grid: Option<[usize; 2]>,
    /// How the data get their parameters [default: given if there is a column u, else chord]
    #[arg(long, value_enum)]
    parameters: Option<Parameters>,
    /// Approximate by least squares, with this many control points
    #[arg(long, value_name = "N[xM]", value_parser = values::grid, conflicts_with = "per_span")]
    points: Option<[usize; 2]>,
    /// One datum in the middle of each span of a three-point family (Choubey and Ojha)
    #[arg(long)]
    per_span: bool,
    /// A scene whose own families the axes may use
    #[arg(long, value_name = "SCENE")]
    families: Option<PathBuf>,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Parameters {
    /// Equal steps
    Uniform,
    /// Steps as long as the distances between the data
    #[value(alias = "chord-length")]
    Chord,
    /// Steps as long as the roots of those distances
    Centripetal,
    /// From the columns u and v
    Given,
}

impl Options {
    pub fn run(&self) -> Outcome {
        values::check_scene_name(&self.output, &self.data)?;
        let table = PointTable::open(&self.data, self.grid)?;
        output::warn(&table.warnings);
        output::warn(table.weights.as_ref().map(|_| "the column of weights is not used by a fit"));
        let counts = table.size.map_or(vec![table.points.len()], Vec::from);
        let wanted = self.points.map_or(counts.clone(), |points| points[..counts.len()].to_vec());
        let source = self
            .families
            .as_deref()
            .map_or_else(|| Ok(SceneFile::parse("--set", "")?), input::open)?;
        let specs = source.axes_for(&self.settings, &wanted)?;
        let axes = specs.into_iter().enumerate().map(|(index, spec)| {
            let (point_count, spacing) = (
                self.points.map(|points| points[index]),
                self.spacing(table.parameters[index].as_ref(), index)?,
            );
            Ok(FitAxis { spec, spacing, point_count, is_per_span: self.per_span })
        });
        let fitted = match &axes.collect::<Outcome<Vec<_>>>()?[..] {
            [u, v] => Fitted::surface(&table.points, counts[1], u, v),
            axes => Fitted::curve(&table.points, &axes[0]),
        };
        let Fitted { shape, u, v, max_error } = fitted
            .map_err(|error| Failure::refused(format!("{}: {error}", self.data.display())))?;

        let [rows, columns] = shape.net().size();
        let scene = Scene::new([Object::new(
            self.data.file_stem().unwrap_or_default().to_string_lossy(),
            shape,
        )]);
        output::warn(scene.warnings());
        scene.save(&self.output)?;
        if self.json {
            let mut report = json!({ "output": self.output.to_string_lossy(), "control_points": rows * columns, "max_error": max_error, "u": u });
            report
                .as_object_mut()
                .into_iter()
                .for_each(|it| it.extend((!v.is_empty()).then(|| ("v".into(), json!(v)))));
            return output::print_json(&report);
        }
        output::print(format_args!(
            "wrote {}: {} control points for {} data, which are at most {max_error:.2e} from the shape",
            self.output.display(),
            rows * columns,
            table.points.len(),
        ))
    }

    fn spacing(&self, given: Option<&Vec<f64>>, index: usize) -> Outcome<Option<Spacing>> {
        Ok(match (self.parameters, given) {
            (Some(Parameters::Uniform), _) => Some(Spacing::Uniform),
            (Some(Parameters::Chord), _) => Some(Spacing::Chord),
            (Some(Parameters::Centripetal), _) => Some(Spacing::Centripetal),
            (Some(Parameters::Given), None) => {
                return Err(Failure::refused(format!(
                    "{} has no column `{}` to give parameters",
                    self.data.display(),
                    ["u", "v"][index]
                )));
            }
            (_, given) => given.cloned().map(Spacing::Given),
        })
    }
}
