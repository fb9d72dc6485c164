//! From the scene's lengths to those of a file: units, and the scale that is asked for.

use std::borrow::Cow;

use super::{ExportFormat, ExportOptions, ExportReport, extent};
use crate::formats::FileError;
use crate::geometry::Bounds;
use crate::progress::Progress;
use crate::scene::{Scene, Unit};

/// How much larger or smaller an export is than its scene. The origin stays where it is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Scaling {
    /// The model is enlarged by this factor, besides any conversion of its unit.
    By(f64),
    /// The longest side of the box around the output gets this length, any wall included. It is in
    /// [`ExportOptions::unit`], or without that in the unit of the output.
    To(f64),
}

impl Scaling {
    /// The lengths that every format holds.
    const LENGTHS: std::ops::RangeInclusive<f64> = 1e-30..=1e30;

    pub(super) fn check(self) -> Result<(), FileError> {
        let (Self::By(found) | Self::To(found)) = self;
        let name = if self == Self::To(found) { "a longest side" } else { "a scale" };
        if Self::LENGTHS.contains(&found) {
            return Ok(());
        }
        Err(FileError::of_options(format!("found {name} of {found:?}, expected a positive number")))
    }
}

impl ExportFormat {
    /// The unit of a file's numbers, given that of its scene and the one that is asked for.
    pub(crate) fn unit(self, of_scene: Option<Unit>, asked: Option<Unit>) -> Option<Unit> {
        match self {
            Self::Glb => asked.or(of_scene).map(|_| Unit::Metre),
            Self::Step | Self::ThreeMf => Some(asked.or(of_scene).unwrap_or_default()),
            Self::Toml => asked.or(of_scene),
            // These formats state no unit, so one that is asked for only counts if it converts.
            Self::Stl | Self::Obj | Self::Ply | Self::Geomdl => of_scene.and(asked).or(of_scene),
        }
    }
}

/// All that decides the factor from a scene's numbers to a file's.
pub(super) struct Sizing {
    /// The unit of the file's numbers, if that is known.
    pub unit: Option<Unit>,
    /// The factor from the scene's unit to that one.
    conversion: f64,
    /// The scaling that was asked for. A length in it is in the unit of the file.
    scaling: Option<Scaling>,
    is_unit_ignored: bool,
}

impl Sizing {
    pub fn new(scene: &Scene, format: ExportFormat, options: &ExportOptions) -> Self {
        let (own, asked) = (scene.known_unit(), options.unit);
        let unit = format.unit(own, asked);
        let factor_from =
            |from: Option<Unit>| from.zip(unit).map_or(1.0, |(from, to)| from.factor_to(to));
        let scaling = options.scale.map(|scaling| match scaling {
            Scaling::To(length) => Scaling::To(length * factor_from(asked)),
            by => by,
        });
        let is_unit_ignored = asked.is_some() && unit.is_none();
        Self { unit, conversion: factor_from(own.or(asked)), scaling, is_unit_ignored }
    }

    /// A report with the unit, the scale and the size. `measured` is the box around the output in the
    /// scene's coordinates, which is needed if the export is scaled.
    pub fn report(
        &self,
        scene: &Scene,
        measured: Option<Bounds>,
    ) -> Result<ExportReport, FileError> {
        let bounds = measured.unwrap_or_else(|| scene.bounds());
        let longest = bounds.size().max_element();
        let scale = match self.scaling {
            None => (self.conversion != 1.0).then_some(self.conversion),
            Some(Scaling::By(factor)) => Some(factor * self.conversion),
            Some(Scaling::To(length)) if longest > 0.0 => Some(length / longest),
            Some(Scaling::To(_)) => {
                return Err(FileError::of_options("the shapes have no extent to scale"));
            }
        };
        let factor = scale.unwrap_or(1.0);
        let farthest = factor * bounds.min.abs().max(bounds.max.abs()).max_element();
        if scale.is_some() && farthest != 0.0 && !Scaling::LENGTHS.contains(&farthest) {
            return Err(FileError::of_options(format!(
                "a scale of {factor:e} gives coordinates of {farthest:.1e}, expected 1e-30 to 1e30"
            )));
        }
        let ignored = "the scene has no unit to convert from, and only STEP, 3MF and glTF have one \
                       of their own, so the unit changes nothing here; give the scene a `unit`";
        Ok(ExportReport {
            scale,
            enlargement: self.scaling.map(|_| factor / self.conversion),
            size: measured.map(|bounds| factor * bounds.size()),
            unit: self.unit,
            warnings: self.is_unit_ignored.then(|| ignored.into()).into_iter().collect(),
            ..ExportReport::default()
        })
    }
}

impl Scene {
    /// The scene as a scene file is to hold it, and a report of its scale and size.
    pub(super) fn scaled_for(
        &self,
        options: &ExportOptions,
        progress: &Progress,
    ) -> Result<(Cow<'_, Self>, ExportReport), FileError> {
        let (mut scene, report) = self.sized(ExportFormat::Toml, options, progress)?;
        if scene.unit != report.unit {
            scene.to_mut().unit = report.unit;
        }
        Ok((scene, report))
    }

    /// The scene with the numbers that a format without a mesh is to hold, and a report of them.
    pub(super) fn sized(
        &self,
        format: ExportFormat,
        options: &ExportOptions,
        progress: &Progress,
    ) -> Result<(Cow<'_, Self>, ExportReport), FileError> {
        options.scale.map_or(Ok(()), Scaling::check)?;
        let measured = options.scale.map(|_| extent::of_shapes(self, progress)).transpose();
        let measured = measured.map_err(FileError::of_mesh)?;
        let report = Sizing::new(self, format, options).report(self, measured)?;
        let Some(factor) = report.scale else { return Ok((Cow::Borrowed(self), report)) };
        let scene = self
            .scaled(factor)
            .map_err(|error| FileError::of_options(format!("cannot scale the scene: {error}")))?;
        Ok((Cow::Owned(scene), report))
    }
}
