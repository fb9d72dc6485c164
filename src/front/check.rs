//! The properties of every axis in a scene.

use serde_json::{Value, json};

use crate::{Axis, AxisReport, AxisSpec, Finding, Joint, Progress, Scene};

/// An axis, and what was found about it.
pub struct Checked {
    /// The object and its direction. A family that no axis uses has neither.
    pub(crate) owner: Option<(String, &'static str)>,
    pub(crate) axis: Axis,
    pub(crate) report: AxisReport,
}

impl Checked {
    /// The axes of the objects, and then the families that none of them uses. Cancelling cuts the
    /// list short.
    pub fn all(scene: &Scene, progress: &Progress) -> Result<Vec<Self>, String> {
        let mut checked: Vec<Self> = Vec::new();
        for object in scene.objects.iter().take_while(|_| !progress.is_cancelled()) {
            for (direction, axis) in object.shape.axes() {
                // The patches of one model mostly have equal axes.
                let known = checked.iter().rev().take(2).find(|it| it.axis == *axis);
                let report = known.map_or_else(|| AxisReport::of(axis), |it| it.report.clone());
                let owner = Some((object.name.clone(), direction.key()));
                checked.push(Self { owner, axis: axis.clone(), report });
            }
        }
        for family in &scene.families {
            if checked.iter().all(|it| !it.axis.family().is_like(family)) {
                checked.push(Self::alone(AxisSpec::new(family.clone()), None)?);
            }
        }
        Ok(checked)
    }

    /// An axis of no object, by default on enough points for two spans. Weights that do not sum to 1
    /// are reported, and not refused.
    pub fn alone(mut spec: AxisSpec, point_count: Option<usize>) -> Result<Self, String> {
        let family = spec.family.without_sum_check();
        spec.family = family.clone();
        let axis = Axis::new(spec, point_count.unwrap_or(family.taps() + family.stride()));
        let axis = axis.map_err(|error| format!("in {family}, {error}"))?;
        Ok(Self { owner: None, report: AxisReport::of(&axis), axis })
    }

    /// What `check --json` prints.
    pub fn report(all: &[Self]) -> Value {
        let failure = all.iter().find_map(Self::failure);
        let axes: Vec<_> = all.iter().map(Self::json).collect();
        json!({ "passed": failure.is_none(), "failure": failure, "axes": axes })
    }

    pub(crate) fn failure(&self) -> Option<String> {
        self.report.failure(&self.axis)
    }

    fn json(&self) -> Value {
        let finding = |it: Finding| {
            let (evidence, t) =
                (it.evidence.word(), self.axis.t(it.place).unwrap_or(it.place.fraction()));
            json!({ "holds": it.holds, "evidence": evidence, "value": it.value, "span": it.place.span(), "t": t })
        };
        let joint = |it: &Joint| json!({ "knot": it.knot, "parametric": it.parametric, "geometric": it.geometric, "evidence": "measured" });
        let range = |(name, range): &(String, _)| json!({ "name": name, "non_negative_range": range, "evidence": "sampled" });
        let report = &self.report;
        json!({
            "object": self.owner.as_ref().map(|it| &it.0),
            "axis": self.owner.as_ref().map(|it| it.1),
            "family": self.axis.family().name(),
            "partition_of_unity": finding(report.partition_of_unity),
            "unity_fails_with": report.unity_fails_with.as_ref().map(|(name, value)| json!({ name: value })),
            "undefined_with": report.undefined_with.as_ref().map(|(name, value, _)| json!({ name: value })),
            "non_negative": finding(report.non_negative),
            "symmetric": finding(report.symmetric),
            "interpolates_ends": report.interpolates_ends.map(finding),
            "knots": report.joints.iter().map(joint).collect::<Vec<_>>(),
            "parameters": report.ranges.iter().map(range).collect::<Vec<_>>(),
        })
    }
}
