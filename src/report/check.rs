//! The properties of every axis in a scene.

use serde_json::{Value, json};

use crate::{
    Axis, AxisError, AxisReport, AxisSpec, Cancelled, Direction, Family, Finding, Joint, Progress,
    Scene,
};

/// What `sinuate check` finds about the bases of a scene.
///
/// ```
/// # use sinuate::{CheckReport, Progress, SceneFile};
/// let scene = SceneFile::from_gallery("torus").unwrap().scene()?;
/// assert_eq!(CheckReport::of_scene(&scene, &Progress::new())?.failure(), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CheckReport {
    /// The axes of the objects, and then one axis for each family that no object uses.
    pub axes: Vec<CheckedAxis>,
}

/// An axis, and what was found about it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CheckedAxis {
    /// The name of the object that has the axis, and the axis's direction in that object.
    pub owner: Option<(String, Direction)>,
    /// The axis that was measured.
    pub axis: Axis,
    /// The properties of its basis.
    pub report: AxisReport,
}

/// Why there is no [`CheckReport`]. A property that does not hold is no error.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message documents its variant")]
pub enum CheckError {
    #[error("in {family}, {error}")]
    Axis {
        family: Family,
        #[source]
        error: Box<AxisError>,
    },
    #[error("{}", Cancelled)]
    Cancelled,
}

impl From<Cancelled> for CheckError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl CheckReport {
    /// Checks each axis of each object, and each family of the scene that no axis uses.
    pub fn of_scene(scene: &Scene, progress: &Progress) -> Result<Self, CheckError> {
        let mut axes: Vec<CheckedAxis> = Vec::new();
        for object in &scene.objects {
            progress.check()?;
            for (direction, axis) in object.shape.axes() {
                // The patches of one model mostly have equal axes.
                let mut recent = axes.iter().rev().take(Direction::BOTH.len());
                let report = match recent.find(|known| known.axis == *axis) {
                    Some(known) => known.report.clone(),
                    None => AxisReport::of_watched(axis, progress)?,
                };
                let owner = Some((object.name.clone(), direction));
                axes.push(CheckedAxis { owner, axis: axis.clone(), report });
            }
        }
        for family in &scene.families {
            if axes.iter().all(|checked| !checked.axis.family().is_like(family)) {
                axes.extend(Self::of_axis(AxisSpec::new(family.clone()), None, progress)?.axes);
            }
        }
        Ok(Self { axes })
    }

    /// Checks an axis of no object, by default on enough points for two spans. Weights that do not sum
    /// to 1 are reported here, although [`Axis::new`] refuses them.
    pub fn of_axis(
        mut spec: AxisSpec,
        point_count: Option<usize>,
        progress: &Progress,
    ) -> Result<Self, CheckError> {
        let family = spec.family.without_sum_check();
        spec.family = family.clone();
        let axis = Axis::new(spec, point_count.unwrap_or(family.taps() + family.stride()))
            .map_err(|error| CheckError::Axis { family, error: error.into() })?;
        let report = AxisReport::of_watched(&axis, progress)?;
        Ok(Self { axes: vec![CheckedAxis { owner: None, axis, report }] })
    }

    /// Describes the first fault that makes a basis unusable, if there is one.
    pub fn failure(&self) -> Option<String> {
        self.axes.iter().find_map(|checked| checked.report.failure(&checked.axis))
    }

    /// What `sinuate check --json` prints.
    pub fn to_json(&self) -> Value {
        let failure = self.failure();
        let axes: Vec<_> = self.axes.iter().map(CheckedAxis::to_json).collect();
        json!({ "passed": failure.is_none(), "failure": failure, "axes": axes })
    }
}

impl CheckedAxis {
    fn to_json(&self) -> Value {
        let Self { owner, axis, report } = self;
        let finding = |Finding { holds, evidence, value, place }| {
            json!({
                "holds": holds,
                "evidence": evidence.word(),
                "value": value,
                "span": place.span(),
                "t": axis.t(place).unwrap_or(place.fraction()),
            })
        };
        let joint = |joint: &Joint| {
            json!({
                "knot": joint.knot,
                "parametric": joint.parametric,
                "geometric": joint.geometric,
                "evidence": "measured",
            })
        };
        let range = |(name, range): &(String, _)| {
            json!({
                "name": name,
                "non_negative_range": range,
                "evidence": "sampled",
            })
        };
        let (unity_fails, undefined) =
            (report.unity_fails_with.as_ref(), report.undefined_with.as_ref());
        json!({
            "object": owner.as_ref().map(|(object, _)| object),
            "axis": owner.as_ref().map(|(_, direction)| direction.key()),
            "family": axis.family().name(),
            "partition_of_unity": finding(report.partition_of_unity),
            "unity_fails_with": unity_fails.map(|(name, value)| json!({ name: value })),
            "undefined_with": undefined.map(|(name, value, _)| json!({ name: value })),
            "non_negative": finding(report.non_negative),
            "symmetric": finding(report.symmetric),
            "interpolates_ends": report.interpolates_ends.map(finding),
            "knots": report.joints.iter().map(joint).collect::<Vec<_>>(),
            "parameters": report.ranges.iter().map(range).collect::<Vec<_>>(),
        })
    }
}
