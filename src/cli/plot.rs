//! `sinuate plot`

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::failure::{Failure, Outcome};
use super::input::Selection;
use super::output;
use super::sweep::{Sweep, Sweeps};
use super::values;
use crate::{Curve, Direction, Figure, Location, Object, Scene};

#[derive(Args)]
pub(super) struct Options {
    /// A scene file, or the name of a built-in scene
    scene: PathBuf,
    /// The kind of figure
    #[arg(long, value_enum)]
    what: What,
    /// The figure to write
    #[arg(short, long, value_name = "FILE.svg")]
    output: PathBuf,
    #[command(flatten)]
    sweeps: Sweeps,
    /// The axis whose basis is drawn
    #[arg(long, value_parser = ["u", "v"], default_value = "u")]
    axis: String,
    /// The shape parameter that paths follow [default: all together]
    #[arg(long, value_name = "NAME")]
    parameter: Option<String>,
    /// The parameter for corner cutting, or one in the span of the diagram [default: mid-span]
    #[arg(long, value_name = "U", allow_hyphen_values = true, value_parser = values::number)]
    at: Option<f64>,
    /// The span for corner cutting or the diagram, counted from 0 [default: the first]
    #[arg(long, value_name = "N", conflicts_with = "at")]
    span: Option<usize>,
    /// Mark the inflections, cusps and loops of curves
    #[arg(long)]
    features: bool,
    /// Mark a point, such as a target
    #[arg(long, value_name = "X,Y[,Z]", allow_hyphen_values = true, value_parser = values::vector)]
    mark: Vec<glam::DVec3>,
    /// Mark the points of a table
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,
    /// The text above the figure; '' for none
    #[arg(long)]
    title: Option<String>,
    #[command(flatten)]
    selection: Selection,
    /// Report the file as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum What {
    /// The basis functions of an axis
    Basis,
    /// Curves with their control polygons
    Curve,
    /// The paths of points as shape parameters vary
    Paths,
    /// The levels of qct's corner cutting
    CornerCutting,
    /// The regions of the (U, V) plane, with a span marked
    Diagram,
    /// Curvature combs
    Comb,
    /// Curvature against the parameter
    Curvature,
}

impl Options {
    pub fn run(&self) -> Outcome {
        values::check_extension(&self.output, "svg")?;
        let steps = self.selection.load_sweep(&self.scene, &[], &self.sweeps)?;
        Selection::check_filled(&steps[0].1)?;
        let figure = match self.what {
            What::Basis => self.basis(&steps)?,
            What::Curve | What::Comb | What::Curvature => self.curves(&steps)?,
            _ if !self.sweeps.keys.is_empty() => {
                return Err(Failure::refused(
                    "--sweep is for the basis, curve, comb and curvature figures",
                ));
            }
            _ => self.of_one_curve(&steps[0].1.objects[self.selection.single(&steps[0].1)?])?,
        };
        let data = self
            .data
            .iter()
            .map(|path| crate::PointTable::open(path, None))
            .next()
            .transpose()?
            .unwrap_or_default();
        let figure = figure.with_marks("data", &data.points).with_marks("target", &self.mark);
        self.title
            .iter()
            .fold(figure, |figure, title| figure.with_title(title))
            .save(&self.output)?;
        if self.json {
            return output::print_json(
                &serde_json::json!({ "output": self.output.to_string_lossy() }),
            );
        }
        output::note(format_args!("wrote {}", self.output.display()));
        Ok(())
    }

    fn basis(&self, steps: &[(String, Scene)]) -> Outcome<Figure> {
        let direction = if self.axis == "u" { Direction::U } else { Direction::V };
        let axis = |(label, scene): &(String, Scene)| {
            let object = &scene.objects[0];
            let axis = object.shape.axis(direction).ok_or_else(|| {
                Failure::refused(format!("{:?} is a curve, and has no axis v", object.name))
            })?;
            let weights = object
                .control()
                .as_curve()
                .and_then(|it| it.net().weights())
                .filter(|_| direction == Direction::U);
            Ok((self.step_label(label, axis), axis.clone(), weights.map(Vec::from)))
        };
        let axes: Vec<_> = steps.iter().map(axis).collect::<Outcome<_>>()?;
        let figure = Figure::basis(
            &axes
                .iter()
                .map(|(label, axis, weights)| (label.as_str(), axis, weights.as_deref()))
                .collect::<Vec<_>>(),
        );
        let settings = if axes.len() == 1 { format!(", {}", axes[0].0) } else { String::new() };
        Ok(figure.with_title(&format!(
            "{}: {}{settings}",
            steps[0].1.objects[0].name,
            axes[0].1.family().name()
        )))
    }

    /// The shape parameters in their symbols, unless the sweep is over something else.
    fn step_label(&self, step: &str, axis: &crate::Axis) -> String {
        let is_shown = |sweep: &Sweep| {
            axis.parameters().any(|it| sweep.key.ends_with(&format!(".{}", it.name)))
        };
        if self.sweeps.keys.iter().all(is_shown) { axis.settings() } else { step.into() }
    }

    fn curves(&self, steps: &[(String, Scene)]) -> Outcome<Figure> {
        let objects: Vec<_> =
            steps[0].1.objects.iter().filter(|it| it.control().as_curve().is_some()).collect();
        let first = curve_of(objects.first().copied().unwrap_or(&steps[0].1.objects[0]))?;
        let mut curves = Vec::new();
        for (step, object) in
            steps.iter().flat_map(|(step, scene)| scene.objects.iter().map(move |it| (step, it)))
        {
            let Some(curve) = object.control().as_curve() else { continue };
            let name = if objects.len() > 1 { format!("{}: ", object.name) } else { String::new() };
            curves.push((name + &self.step_label(step, curve.u()), curve));
        }
        let curves: Vec<_> = curves.iter().map(|(label, curve)| (label.as_str(), *curve)).collect();
        let figure = match self.what {
            What::Comb => Figure::combs(&curves),
            What::Curvature => Figure::curvature(&curves),
            _ => Figure::curves(&curves, self.features),
        };
        let has_one_family = curves.iter().all(|it| it.1.u().family().is_like(first.u().family()));
        Ok(if objects.len() == 1 && has_one_family {
            figure.with_title(&format!("{}: {}", objects[0].name, first.u().family().name()))
        } else {
            figure
        })
    }

    fn of_one_curve(&self, object: &Object) -> Outcome<Figure> {
        let curve = curve_of(object)?;
        let title = format!("{}: {}", object.name, curve.u().family().name());
        let figure = match self.what {
            What::Paths => Figure::lambda_paths(curve, self.parameter.as_deref())
                .map(|it| it.with_title(&title)),
            What::Diagram => Figure::shape_diagram(curve, self.place(curve)?),
            _ => Figure::corner_cutting(curve, self.place(curve)?).map(|it| it.with_title(&title)),
        };
        figure.map_err(Failure::refused)
    }

    fn place(&self, curve: &Curve) -> Outcome<Location> {
        let axis = curve.u();
        let span = self.span.or(axis.spans().next()).unwrap_or(0);
        let no_span = || {
            Failure::refused(format!(
                "found the span {span}, expected one from 0 to {} that is not empty",
                axis.span_count() - 1
            ))
        };
        self.at.map_or_else(
            || axis.location(span, 0.5).ok_or_else(no_span),
            |u| axis.locate(u).map_err(Failure::refused),
        )
    }
}

fn curve_of(object: &Object) -> Outcome<&Curve> {
    object.control().as_curve().ok_or_else(|| {
        Failure::refused(format!(
            "{:?} is a surface, and this figure is of curves; `render` draws surfaces",
            object.name
        ))
    })
}
