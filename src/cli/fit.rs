//! `sinuate fit`

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::json;

use super::failure::{Failure, Outcome};
use super::input::Lenders;
use super::{output, values};
use crate::formats::memory;
use crate::{FitAxis, FitError, Fitted, Object, PointTable, Progress, Scene, SceneFile, Spacing};

#[derive(Args)]
pub(super) struct Options {
    /// A table of x, y and perhaps z and a weight w, an airfoil, or a grid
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
    /// Approximate by least squares, with this many control points. NxM needs data that form a grid
    #[arg(long, value_name = "N[xM]", value_parser = PointCounts::parse, conflicts_with = "per_span")]
    points: Option<PointCounts>,
    /// Approximate with the fewest control points that come this near to every datum
    #[arg(long, value_name = "T", conflicts_with_all = ["points", "per_span"], allow_hyphen_values = true, value_parser = values::number)]
    tolerance: Option<f64>,
    /// Trade noisy data for calm, by this weight on bending; try 1e-7 to 1e-3
    #[arg(long, value_name = "LAMBDA", conflicts_with = "per_span", allow_hyphen_values = true, value_parser = values::number)]
    smooth: Option<f64>,
    /// Meet the first and last datum exactly, while approximating the others
    #[arg(long)]
    pin_ends: bool,
    /// One datum in the middle of each span of a three-point family (Choubey and Ojha)
    #[arg(long)]
    per_span: bool,
    #[command(flatten)]
    lenders: Lenders,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

/// The value of `--points`.
#[derive(Clone, Copy)]
struct PointCounts {
    along: [usize; 2],
    /// Whether it was given as NxM, with more than one column.
    asks_for_surface: bool,
}

impl PointCounts {
    fn parse(text: &str) -> Result<Self, values::ValueError> {
        let along = values::grid(text)?;
        Ok(Self { along, asks_for_surface: text.parse::<usize>().is_err() && along[1] > 1 })
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Parameters {
    /// Equal steps
    Uniform,
    /// Steps as long as the distances between the data
    Chord,
    /// Steps as long as the roots of those distances
    Centripetal,
    /// From the columns u and v
    Given,
}

impl Options {
    pub fn run(&self) -> Outcome {
        values::check_scene_name(&self.output, &self.data)?;
        let table = match self.approximates() {
            true => PointTable::open_readings(&self.data, self.grid)?,
            false => PointTable::open(&self.data, self.grid)?,
        };
        output::warn(&table.warnings);
        let Fitted { shape, u, v, max_error, stray, swings_after, .. } = self.fit(&table)?;
        output::warn(swings_after.map(|(direction, index)| {
            format!(
                "the shape strays up to {stray:.2e} from the polygon of the data, and swings wide after \
                 datum {} along {direction}; try other --parameters, a lower degree, or --smooth",
                index + 1
            )
        }));

        let (count, name) = (shape.net().points().len(), self.data.file_stem().unwrap_or_default());
        let scene = Scene::new([Object::new(name.to_string_lossy(), shape)]);
        output::warn(scene.warnings());
        scene.save(&self.output)?;
        if self.json {
            let mut report = json!({ "output": self.output.to_string_lossy(), "control_points": count, "max_error": max_error, "stray": stray, "u": u });
            if !v.is_empty() {
                report["v"] = v.into();
            }
            return output::print_json(&report);
        }
        let data = table.columns().map_or(table.points.len().to_string(), |columns| {
            format!("{} x {columns}", table.points.len() / columns)
        });
        output::print(format_args!(
            "wrote {}: {count} control points for {data} data, which are at most {max_error:.2e} from the shape",
            self.output.display(),
        ))
    }

    fn approximates(&self) -> bool {
        self.points.is_some() || self.tolerance.or(self.smooth).is_some()
    }

    /// Refuses a request for a surface, since data that form no grid give a curve.
    fn check_curve_is_meant(&self) -> Outcome {
        let Some(PointCounts { along: [rows, columns], asks_for_surface: true }) = self.points
        else {
            return Ok(());
        };
        Err(Failure::refused(format!(
            "--points {rows}x{columns} asks for a surface, but the points of {} form no full grid; \
             give every place of a grid, as heights over x and y, with columns i and j or u and v, or \
             with --grid NxM; for a curve through the rows in their order, use --points {rows}",
            self.data.display()
        )))
    }

    fn fit(&self, table: &PointTable) -> Outcome<Fitted> {
        let (data, weights) = (&table.points[..], table.weights.as_deref());
        /// Its equation, its control point, and their text in the scene.
        const BYTES_A_DATUM: usize = 400;
        memory::check_room(
            &self.data.display().to_string(),
            BYTES_A_DATUM * data.len(),
            memory::USE_FEWER,
        )?;
        output::warn((weights.is_some() && !self.approximates()).then_some(
            "the column of weights is not used, as every datum is met; it counts with --points, --tolerance or --smooth",
        ));
        let columns = table.columns();
        if columns.is_none() {
            self.check_curve_is_meant()?;
        }
        let counts =
            columns.map_or(vec![data.len()], |columns| vec![data.len() / columns, columns]);
        let wanted =
            self.points.map_or(counts.clone(), |points| points.along[..counts.len()].to_vec());
        let source = SceneFile::parse("--set", "")?.with_families(self.lenders.families()?);
        let specs = source.axes_for(&self.settings, &wanted)?;
        let axes = specs.into_iter().enumerate().map(|(index, spec)| {
            Ok(FitAxis {
                spec,
                spacing: self.spacing(table.parameters[index].as_ref(), index)?,
                point_count: self.points.map(|points| points.along[index]),
                is_per_span: self.per_span,
                pins_ends: self.pin_ends,
                smoothing: self.smooth.unwrap_or(0.0),
            })
        });
        let (axes, columns) = (axes.collect::<Outcome<Vec<_>>>()?, columns.unwrap_or(1));
        let fitted = match self.tolerance {
            Some(tolerance) => Fitted::within(
                tolerance,
                data,
                weights,
                columns,
                (&axes[0], axes.get(1)),
                &Progress::new(),
            ),
            None => {
                Fitted::weighted(data, weights, columns, (&axes[0], axes.get(1)), &Progress::new())
            }
        };
        fitted.map_err(|error| {
            let message = format!("{}: {error}", self.data.display());
            let is_missed =
                matches!(error, FitError::OutOfReach { tolerance, .. } if tolerance > 0.0);
            if is_missed { Failure::Missed(message) } else { Failure::Refused(message) }
        })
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
