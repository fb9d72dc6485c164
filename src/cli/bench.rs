//! `sinuate bench`

use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use serde_json::json;

use super::failure::Outcome;
use super::input::{self, Device, Selection};
use super::{output, suite, values};
use crate::{Evaluator, Grid, Mesh, SceneFile};

#[derive(Args)]
pub(super) struct Options {
    /// A scene [default: a 32 x 32 qct net]
    scene: Option<PathBuf>,
    /// Samples along u and v of each object
    #[arg(long, value_name = "NxM", default_value = "1024x1024", value_parser = values::grid)]
    grid: [usize; 2],
    #[command(flatten)]
    selection: Selection,
    /// What is timed; auto is the GPU
    #[arg(long, value_enum, default_value = "auto")]
    device: Device,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

impl Options {
    pub fn run(&self) -> Outcome {
        let scene = match &self.scene {
            Some(path) => self.selection.load(path)?,
            None => self
                .selection
                .apply(&SceneFile::parse("the benchmark net", &suite::benchmark_scene())?)?,
        };
        scene.shapes().try_for_each(|shape| values::check_grid(shape, self.grid))?;
        let grids: Vec<_> = scene.shapes().map(|shape| Grid::even(shape, self.grid)).collect();
        let vertices: usize = grids.iter().map(Grid::vertex_count).sum();
        let evaluator = self.device.evaluator(Device::Gpu)?;
        let seconds = match &evaluator {
            Evaluator::Gpu(gpu) => {
                let mut mesh = Mesh::new(gpu);
                mesh.update(scene.shapes().zip(&grids))?;
                median_seconds(|| Ok(mesh.recompute().and_then(|()| gpu.wait())?))?
            }
            other => median_seconds(|| {
                for (shape, grid) in scene.shapes().zip(&grids) {
                    grid.bands(1 << 14).try_for_each(|band| {
                        other.evaluate(shape, &band, false).map(black_box).map(drop)
                    })?;
                }
                Ok(())
            })?,
        };
        let (adapter, rate) = (input::adapter_name(&evaluator), vertices as f64 / seconds);
        if self.json {
            return output::print_json(
                &json!({ "adapter": adapter, "vertices": vertices, "seconds": seconds, "vertices_per_second": rate }),
            );
        }
        output::print(format_args!(
            "adapter: {adapter}\n{vertices} vertices in {:.2} ms: {:.1} million a second (median)",
            1e3 * seconds,
            rate / 1e6
        ))
    }
}

/// The median time of about a second of runs, after one to warm up.
fn median_seconds(mut run: impl FnMut() -> Outcome) -> Outcome<f64> {
    run()?;
    let (mut times, start) = (Vec::new(), Instant::now());
    while times.len() < 3 || (times.len() < 1001 && start.elapsed() < Duration::from_secs(1)) {
        let before = Instant::now();
        run()?;
        times.push(before.elapsed());
    }
    times.sort();
    Ok(times[times.len() / 2].as_secs_f64())
}
