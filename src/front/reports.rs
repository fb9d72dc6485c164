//! Short reports, as JSON.

use std::path::Path;

use serde_json::{Value, json};

use crate::scene::Keyword;
use crate::{ExportReport, Family, Shape};

/// A family's entry in `families --json`.
pub fn family_json(family: &Family) -> Value {
    let parameters = family.parameters().iter().map(|it| json!({ "name": it.name, "default": it.default, "range": it.range, "per": it.scope.word() }));
    json!({
        "name": family.name(),
        "summary": family.summary(),
        "taps": family.taps(),
        "degrees": family.degrees(),
        "takes_knots": family.takes_knots(),
        "parameters": parameters.collect::<Vec<_>>(),
    })
}

/// What `export --json` prints.
pub fn export_json(report: &ExportReport, output: &Path) -> Value {
    json!({
        "output": output.to_string_lossy(),
        "triangles": report.triangles,
        "vertices": report.triangles.map(|_| report.vertices),
        "exact": report.error.is_none(),
        "max_error": report.error.unwrap_or(0.0),
        "closed": report.is_closed,
        "bodies": report.bodies.map(|bodies| bodies.count),
        "open_bodies": report.bodies.map(|bodies| bodies.open),
        "voids": report.bodies.map(|bodies| bodies.voids),
        "overlap": report.bodies.and_then(|bodies| bodies.overlap),
        "missing": report.missing,
        "hidden": report.hidden,
        "scale": report.scale.unwrap_or(1.0),
        "size": report.size.map(|it| it.to_array()),
        "offset": report.offset.map(|offset| offset.to_array()),
        "unit": report.unit.map(Keyword::word),
    })
}

/// The values of each shape parameter, by keys such as `u.lambda`.
pub(crate) fn parameters_json(shape: &Shape) -> Value {
    let named = shape.axes().flat_map(|(direction, axis)| {
        axis.parameters()
            .map(move |it| (format!("{direction}.{}", it.name), json!(axis.values(&it.name))))
    });
    Value::Object(named.collect())
}
