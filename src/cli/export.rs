//! `sinuate export`

use std::error::Error;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::failure::{Failure, Outcome};
use super::input::{Device, Selection};
use super::{output, values};
use crate::formats::is_same_file;
use crate::{ExportFormat, ExportOptions, ExportReport, Scaling, TriangleError, Unit};

#[derive(Args)]
pub(super) struct Options {
    /// A scene file, or the name of a built-in scene
    scene: PathBuf,
    /// A mesh (.glb, .3mf, .stl, .obj, .ply), NURBS (.step, or .json for geomdl) or a scene (.toml)
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The greatest distance from the true shape, in model units [default: 0.001 of the scene's
    /// size for a mesh, and 1e-7 of it for NURBS that cannot be exact]
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = values::number)]
    tolerance: Option<f64>,
    /// The most that the normal should turn along one edge of the mesh. With 180 the tolerance alone decides,
    /// even on thin rods
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, value_parser = values::number)]
    angle: Option<f64>,
    /// Exactly N x M samples of each shape, evenly over its domain
    #[arg(long, value_name = "NxM", value_parser = values::grid, conflicts_with_all = ["tolerance", "angle"])]
    grid: Option<[usize; 2]>,
    /// Make each sheet a solid wall this thick, half of it on either side
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = values::number)]
    thickness: Option<f64>,
    /// Join borders that stay within this distance of each other [default: 1e-5 of the scene's
    /// size, and at most half the tolerance]
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = values::number, conflicts_with = "grid")]
    sew: Option<f64>,
    /// Write OBJ as free-form NURBS with their trims, and not as a mesh
    #[arg(long)]
    nurbs: bool,
    /// Refuse a tolerance that calls for more triangles than this
    #[arg(long, value_name = "N", default_value_t = ExportOptions::USUAL_MAX_TRIANGLES)]
    max_triangles: u64,
    /// Multiply the output by this factor. The tolerance and the thickness stay in model units
    #[arg(long, value_name = "F", allow_hyphen_values = true, value_parser = values::number)]
    scale: Option<f64>,
    /// Scale the output so that the longest side of its box has this length, in the output's unit or
    /// in --unit
    #[arg(long, value_name = "L", allow_hyphen_values = true, value_parser = values::number, conflicts_with = "scale")]
    scale_to: Option<f64>,
    /// Convert from the scene's unit to this one; a scene without a unit is taken to be in it. glTF
    /// is always written in metres [default: the scene's unit, or else mm for STEP and 3MF]
    #[arg(long, value_enum)]
    unit: Option<UnitName>,
    /// Write the rest although faces or parts are missing, which otherwise fails with status 1
    #[arg(long)]
    partial: bool,
    /// Also write hidden objects and parts. A .toml scene always keeps them
    #[arg(long)]
    include_hidden: bool,
    #[command(flatten)]
    selection: Selection,
    /// What evaluates a mesh; auto is the cpu for a large one, if its tolerance allows f32
    #[arg(long, value_enum, default_value = "auto")]
    device: Device,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum UnitName {
    Mm,
    Cm,
    M,
    Inch,
}

impl From<UnitName> for Unit {
    fn from(name: UnitName) -> Self {
        match name {
            UnitName::Mm => Self::Millimetre,
            UnitName::Cm => Self::Centimetre,
            UnitName::M => Self::Metre,
            UnitName::Inch => Self::Inch,
        }
    }
}

impl Options {
    pub fn run(&self) -> Outcome {
        let file = self.selection.open(&self.scene)?;
        let mut scene = self.selection.apply(&file)?;
        output::warn(scene.warnings());
        let format =
            self.output.extension().and_then(|it| ExportFormat::from_extension(it.to_str()?));
        let is_scene = format == Some(ExportFormat::Toml);
        if self.selection.is_narrow() && is_same_file(&self.output, &self.scene) {
            return Err(Failure::refused(format!(
                "the output would replace the input, {}",
                self.scene.display()
            )));
        }
        if !is_scene && self.selection.object.is_some() {
            // One object that is asked for by name lacks nothing, and is wanted even if it is hidden.
            scene.set_missing(Vec::new());
            scene.objects.iter_mut().for_each(|object| object.is_hidden = false);
        }
        let options = ExportOptions {
            tolerance: self.tolerance,
            degrees: self.angle,
            grid: self.grid,
            thickness: self.thickness,
            sew: self.sew,
            nurbs: self.nurbs,
            scale: self.scale.map(Scaling::By).or(self.scale_to.map(Scaling::To)),
            max_triangles: Some(self.max_triangles),
            unit: self.unit.map(Unit::from),
            partial: self.partial,
            include_hidden: self.include_hidden,
            evaluator: (self.device != Device::Auto)
                .then(|| self.device.evaluator(Device::Cpu))
                .transpose()?,
        };
        let outcome =
            output::Bar::follow(|progress| file.export(&scene, &self.output, &options, progress));
        self.report(&outcome.map_err(
            |error| match error.source().and_then(|it| it.downcast_ref()) {
                Some(TriangleError::TooManyTriangles { .. }) => Failure::refused(format!(
                    "{error}; raise --tolerance, or ask for them with --max-triangles"
                )),
                Some(TriangleError::Incomplete { .. }) => Failure::Missed(format!(
                    "{error}; nothing was written, but --partial writes the rest"
                )),
                _ => error.into(),
            },
        )?)
    }

    fn report(&self, report: &ExportReport) -> Outcome {
        output::warn(&report.warnings);
        if !self.json {
            return output::print(format_args!("wrote {}: {report}", self.output.display()));
        }
        output::print_json(&report.to_json(&self.output))
    }
}
