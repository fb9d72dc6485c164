//! `sinuate conform`

use std::path::PathBuf;

use clap::Args;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::failure::{Failure, Outcome};
use super::input::{self, Device, Selection};
use super::output;
use crate::conformance::{self, Tallies, suite};
use crate::tessellate::reference;
use crate::{Errors, Evaluator, Grid, Kernel, Shape};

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
        let mut shapes = if self.scenes.is_empty() {
            suite::conformance_shapes(&self.selection.lenders.families()?)
        } else {
            Vec::new()
        };
        for path in &self.scenes {
            shapes
                .extend(self.selection.load(path)?.objects.into_iter().map(|object| object.shape));
        }
        let evaluator = self.device.evaluator(Device::Gpu)?;
        let mut tallies = Tallies::default();
        shapes
            .iter()
            .zip(measure(&evaluator, &shapes)?)
            .for_each(|(shape, it)| tallies.add(shape, it));
        let missed = tallies.missed();
        let adapter = input::adapter_name(&evaluator);
        if self.json {
            let families = tallies.0.iter().map(|(name, tally)| json!({ "family": name, "shapes": tally.shapes, "passed": !tally.missed, "errors": errors_json(tally.worst) }));
            let families: Vec<_> = families.collect();
            let allowed = errors_json(Errors::F32);
            output::print_json(
                &json!({ "adapter": adapter, "passed": missed.is_empty(), "allowed": allowed, "families": families }),
            )?;
        } else {
            output::print(format_args!("adapter: {adapter}\n\n{tallies}"))?;
        }
        if missed.is_empty() {
            Ok(())
        } else {
            Err(Failure::Missed(format!("outside the allowance: {}", missed.join(", "))))
        }
    }
}

/// The worst errors of each shape on both sides of every knot and between them, with each kernel.
///
/// Shapes share their meshes, as they do in a picture.
pub(super) fn measure(evaluator: &Evaluator, shapes: &[Shape]) -> Outcome<Vec<Errors>> {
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
        worst.resize(first + items.len(), Errors::default());
        let expected: Vec<_> =
            items.par_iter().map(|&(shape, grid)| reference(shape, grid)).collect();
        for evaluator in &evaluators {
            evaluator.evaluate_all(items, true, |index, found| {
                let errors = Errors::between(items[index].0, &found, &expected[index]);
                worst[first + index] = errors.max(worst[first + index]);
            })?;
        }
    }
    Ok(worst)
}

pub(super) fn errors_json(Errors { position, normal, derivative, curvature }: Errors) -> Value {
    json!({ "position": position, "normal": normal, "derivative": derivative, "curvature": curvature })
}
