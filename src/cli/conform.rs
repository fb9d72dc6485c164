//! `sinuate conform`

use std::collections::BTreeSet;
use std::fmt;
use std::path::PathBuf;

use clap::Args;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::failure::{Failure, Outcome};
use super::input::{self, Device, Selection};
use super::output;
use crate::conformance::pictures::{self, Verdict};
use crate::conformance::{self, Tallies, suite};
use crate::geometry::abridged;
use crate::scene::Keyword;
use crate::tessellate::reference;
use crate::{Deviation, Evaluator, Grid, Kernel, Scene, Shape, Viewpoint};

#[derive(Args)]
pub(super) struct Options {
    /// Scene files [default: a built-in suite of every family]
    scenes: Vec<PathBuf>,
    #[command(flatten)]
    selection: Selection,
    /// What is checked against the reference; auto is the GPU
    #[arg(long, value_enum, default_value = "auto")]
    device: Device,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

impl Options {
    pub fn run(&self) -> Outcome {
        let load = |path: &PathBuf| Ok((path.display().to_string(), self.selection.load(path)?));
        let given: Vec<_> = self.scenes.iter().map(load).collect::<Outcome<_>>()?;
        let objects = given.iter().flat_map(|(_, scene)| &scene.objects);
        let names: Vec<_> = objects.clone().map(|object| object.name.clone()).collect();
        let (shapes, scenes) = if given.is_empty() {
            (
                suite::conformance_shapes(&self.selection.lenders.families()?),
                suite::picture_scenes(),
            )
        } else {
            (objects.map(|object| object.shape.clone()).collect(), given)
        };

        let evaluator = self.device.evaluator(Device::Gpu)?;
        let (errors, mut tallies) = (measure(&evaluator, &shapes)?, Tallies::default());
        shapes.iter().zip(&errors).for_each(|(shape, &errors)| tallies.add(shape, errors));
        let is_missed =
            |index: &usize| !errors[*index].within(Deviation::f32_allowance(&shapes[*index]));
        let missed_objects: Vec<_> =
            (0..names.len()).filter(is_missed).map(|index| names[index].as_str()).collect();
        let pictures = Pictures::check(&evaluator, &scenes)?;

        let mut misses = Vec::new();
        if !tallies.missed().is_empty() {
            let place = if missed_objects.is_empty() { "" } else { ", in " };
            let (families, objects) = (tallies.missed().join(", "), abridged(&missed_objects));
            misses.push(format!("outside the allowance: {families}{place}{objects}"));
        }
        if !pictures.missed_faces().is_empty() {
            misses.push(format!("wrong in pictures: {}", abridged(&pictures.missed_faces())));
        }
        let adapter = input::adapter_name(&evaluator);
        if self.json {
            output::print_json(&json!({
                "adapter": adapter,
                "passed": misses.is_empty(),
                "allowed": errors_json(Deviation::F32),
                "families": families_json(&tallies),
                "missed_objects": missed_objects,
                "pictures": pictures.to_json(),
            }))?;
        } else {
            output::print(format_args!("adapter: {adapter}\n\n{tallies}\n\n{pictures}"))?;
        }
        if misses.is_empty() { Ok(()) } else { Err(Failure::Missed(misses.join("; "))) }
    }
}

fn families_json(tallies: &Tallies) -> Value {
    let families = tallies.0.iter().map(|(name, tally)| {
        json!({
            "family": name,
            "shapes": tally.shapes,
            "passed": !tally.missed,
            "errors": errors_json(tally.worst),
        })
    });
    families.collect()
}

/// The keys of a scene's `[camera]` that give the same view.
fn camera_json(viewpoint: &Viewpoint) -> Value {
    json!({
        "azimuth": viewpoint.azimuth,
        "elevation": viewpoint.elevation,
        "projection": viewpoint.projection.word(),
        "target": viewpoint.target.to_array(),
        "distance": viewpoint.distance,
        "zoom": 1.0,
        "fov": viewpoint.fov,
    })
}

/// The verdict on each view of some scenes, with the name of its scene. It prints as a table.
pub(super) struct Pictures(Vec<(String, Verdict)>);

impl Pictures {
    pub fn check(evaluator: &Evaluator, scenes: &[(String, Scene)]) -> Outcome<Self> {
        let (mut painter, mut verdicts) = (input::painter(evaluator.clone()), Vec::new());
        for (name, scene) in scenes {
            let of_scene = pictures::check(&mut painter, scene)?;
            verdicts.extend(of_scene.into_iter().map(|verdict| (name.clone(), verdict)));
        }
        Ok(Self(verdicts))
    }

    /// Each face that is wrong in any view, as `FACE of SCENE`.
    pub fn missed_faces(&self) -> Vec<String> {
        let faces = self.0.iter().flat_map(|(scene, verdict)| {
            verdict.wrong_pixels.keys().map(move |face| format!("{face} of {scene}"))
        });
        faces.collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The share of all pixels that are wrong.
    pub fn wrong_share(&self) -> f64 {
        let wrong = self.0.iter().flat_map(|(_, verdict)| verdict.wrong_pixels.values());
        wrong.sum::<usize>() as f64 / (self.0.len() * Verdict::PIXELS) as f64
    }

    fn to_json(&self) -> Value {
        let views = self.0.iter().map(|(scene, verdict)| {
            json!({
                "scene": scene,
                "view": verdict.view,
                "camera": camera_json(&verdict.viewpoint),
                "passed": verdict.has_passed(),
                "covered_pixels": verdict.covered_pixels,
                "wrong_pixels": verdict.wrong_pixels,
            })
        });
        views.collect()
    }
}

impl fmt::Display for Pictures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.0.iter().map(|(scene, _)| scene.chars().count());
        let width = names.fold("picture of".len(), usize::max);
        write!(
            f,
            "{:<width$}  {:<9}{:>16}{:>14}",
            "picture of", "view", "covered pixels", "wrong pixels"
        )?;
        for (scene, verdict) in &self.0 {
            let Verdict { view, covered_pixels, wrong_pixels, .. } = verdict;
            let wrong: usize = wrong_pixels.values().sum();
            let result = if verdict.has_passed() { "ok" } else { "MISS: " };
            let faces = abridged(&wrong_pixels.keys().collect::<Vec<_>>());
            write!(
                f,
                "\n{scene:<width$}  {view:<9}{covered_pixels:>16}{wrong:>14}  {result}{faces}"
            )?;
        }
        Ok(())
    }
}

/// The worst errors of each shape on both sides of every knot and between them, with each kernel.
///
/// Shapes share their meshes, as they do in a picture.
pub(super) fn measure(evaluator: &Evaluator, shapes: &[Shape]) -> Outcome<Vec<Deviation>> {
    /// Their reference values take about 100 MB.
    const VERTICES_AT_ONCE: usize = 1 << 19;

    let evaluators = match evaluator {
        Evaluator::Gpu(gpu) => [Kernel::Wide, Kernel::Long]
            .map(|kernel| Evaluator::Gpu(gpu.clone().with_kernel(kernel)))
            .into(),
        other => vec![other.clone()],
    };
    let grids: Vec<_> = shapes.iter().map(conformance::grid).collect();
    let (all, mut worst) = (shapes.iter().zip(&grids).collect::<Vec<_>>(), Vec::new());
    let mut held = 0;
    let has_room = |(_, grid): &(_, &Grid), _: &_| {
        held = Some(held + grid.vertex_count()).filter(|&it| it < VERTICES_AT_ONCE).unwrap_or(0);
        held > 0
    };
    for items in all.chunk_by(has_room) {
        let first = worst.len();
        worst.resize(first + items.len(), Deviation::default());
        let expected: Vec<_> =
            items.par_iter().map(|&(shape, grid)| reference(shape, grid)).collect();
        for evaluator in &evaluators {
            evaluator.evaluate_all(items, true, |index, found| {
                let errors = Deviation::between(items[index].0, &found, &expected[index]);
                worst[first + index] = errors.max(worst[first + index]);
            })?;
        }
    }
    Ok(worst)
}

pub(super) fn errors_json(
    Deviation { position, normal, derivative, curvature }: Deviation,
) -> Value {
    json!({ "position": position, "normal": normal, "derivative": derivative, "curvature": curvature })
}
