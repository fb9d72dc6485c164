//! Families, exports and shape parameters, as JSON.

use std::path::Path;

use serde_json::{Value, json};

use crate::scene::Keyword;
use crate::{ExportReport, Family, Parameter, Shape};

impl Family {
    /// The family's entry in `sinuate families --json`.
    pub fn to_json(&self) -> Value {
        let parameters = self.parameters().iter().map(|Parameter { name, default, range, scope, .. }| {
json!({ "name": name, "default": default, "range": range, "per": scope.word() })
});
        json!({
            "name": self.name(),
            "summary": self.summary(),
            "taps": self.taps(),
            "degrees": self.degrees(),
            "takes_knots": self.takes_knots(),
            "parameters": parameters.collect::<Vec<_>>(),
        })
    }
}

impl ExportReport {
    /// What `sinuate export --json` prints for an export to this path.
    pub fn to_json(&self, output: &Path) -> Value {
        json!({
            "output": output.to_string_lossy(),
            "triangles": self.triangles,
            "vertices": self.triangles.map(|_| self.vertices),
            "exact": self.error.is_none(),
            "max_error": self.error.unwrap_or(0.0),
            "closed": self.is_closed,
            "bodies": self.bodies.map(|bodies| bodies.count),
            "open_bodies": self.bodies.map(|bodies| bodies.open),
            "voids": self.bodies.map(|bodies| bodies.voids),
            "overlap": self.bodies.and_then(|bodies| bodies.overlap),
            "missing": self.missing,
            "hidden": self.hidden,
            "scale": self.scale.unwrap_or(1.0),
            "size": self.size.map(|size| size.to_array()),
            "offset": self.offset.map(|offset| offset.to_array()),
            "unit": self.unit.map(Keyword::word),
        })
    }
}

/// The values of each shape parameter, by keys such as `u.lambda`.
pub(crate) fn parameters_json(shape: &Shape) -> Value {
    let named = shape.axes().flat_map(|(direction, axis)| {
        axis.parameters().map(move |Parameter { name, .. }| {
            (format!("{direction}.{name}"), json!(axis.values(name)))
        })
    });
    Value::Object(named.collect())
}
