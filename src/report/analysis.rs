//! The analysis of a scene, as JSON.

use serde_json::{Value, json};

use super::summaries::parameters_json;
use crate::scene::{Keyword, Totals};
use crate::{
    Border, Cancelled, CurveReport, Join, Object, Progress, Scene, Shape, SpanFeatures, Surface,
    SurfaceReport,
};

impl Scene {
    /// The measures and features of each object, the joins between surfaces, and the totals of a CAD
    /// model, as `sinuate analyze --json` prints them.
    pub fn analysis_json(&self, progress: &Progress) -> Result<Value, Cancelled> {
        let (mut curves, mut surfaces) = (Vec::new(), Vec::new());
        for object in &self.objects {
            match &object.shape {
                Shape::Curve(curve) => {
                    curves.push(curve_json(object, &CurveReport::of_watched(curve, progress)?));
                }
                Shape::Surface(surface) => {
                    surfaces.push(surface_json(object, &SurfaceReport::of(surface)));
                }
            }
            progress.check()?;
        }
        let (names, patches) = plain_surfaces(self);
        let joins: Vec<_> =
            Join::all(&patches).iter().map(|join| join_json(join, &names)).collect();
        progress.check()?;
        let mut report = json!({ "curves": curves, "surfaces": surfaces, "joins": joins });
        if let Some(totals) = self.totals() {
            report["model"] = model_json(&totals, self);
        }
        Ok(report)
    }
}

/// Those that can be joined, and their names. The borders of a CAD face's surface are not where it ends.
pub(crate) fn plain_surfaces(scene: &Scene) -> (Vec<&str>, Vec<&Surface>) {
    let plain = scene.objects.iter().filter(|it| it.shape.face().is_none());
    plain.filter_map(|it| Some((&*it.name, it.shape.as_surface()?))).unzip()
}

fn curve_json(object: &Object, report: &CurveReport) -> Value {
    let span = |it: &SpanFeatures| {
        json!({
            "span": it.span,
            "domain": object.shape.u().breaks()[it.span..it.span + 2],
            "planar": it.is_planar,
            "inflections": it.inflections,
            "cusps": it.cusps,
            "loops": it.loops,
            "convexity": format!("{:?}", it.convexity).to_lowercase(),
        })
    };
    json!({
        "name": object.name,
        "parameters": parameters_json(&object.shape),
        "planar": report.is_planar,
        "length": report.length,
        "bending_energy": report.bending_energy,
        "curvature": report.curvature,
        "polygon_distance": report.polygon_distance,
        "crossings": report.crossings,
        "knot_inflections": report.knot_inflections,
        "knot_cusps": report.knot_cusps,
        "spans": report.spans.iter().map(span).collect::<Vec<_>>(),
    })
}

fn surface_json(object: &Object, report: &SurfaceReport) -> Value {
    let degenerate = report
        .degenerate
        .iter()
        .map(|(at, position)| json!({ "u": at.x, "v": at.y, "position": position.to_array() }));
    json!({
        "name": object.name,
        "parameters": parameters_json(object.control()),
        "kind": object.shape.face().map(|it| it.kind.word()),
        "area": report.area,
        "bending_energy": report.bending_energy,
        "closed": report.volume.is_some(),
        "volume": report.volume,
        "gaussian": report.gaussian,
        "mean": report.mean,
        "degenerate_points": degenerate.collect::<Vec<_>>(),
    })
}

fn model_json(totals: &Totals, scene: &Scene) -> Value {
    json!({
        "faces": totals.faces,
        "solids": totals.solids,
        "loose_faces": totals.loose_faces,
        "missing": scene.assembly.missing,
        "closed": totals.loose_faces == 0 && scene.assembly.missing.is_empty(),
        "area": totals.area,
        "volume": totals.volume,
    })
}

pub(crate) fn border_name(border: Border) -> String {
    format!("{} {}", border.fixed, if border.is_at_end { "end" } else { "start" })
}

fn join_json(join: &Join, names: &[&str]) -> Value {
    json!({
        "surfaces": join.borders.map(|it| names[it.surface]),
        "borders": join.borders.map(border_name),
        "continuity": join.continuity,
        "gap": join.gap,
        "angle": join.degrees,
        "curvature_jump": join.curvature_jump,
    })
}
