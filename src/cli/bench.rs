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
    /// Time the viewer instead, from a parameter change to a finished frame at 1280 x 720.
    /// Without a scene, do so for each built-in one
    #[cfg(feature = "viewer")]
    #[arg(long, conflicts_with_all = ["grid", "device"])]
    viewer: bool,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

impl Options {
    pub fn run(&self) -> Outcome {
        #[cfg(feature = "viewer")]
        if self.viewer {
            return self.time_viewer();
        }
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

#[cfg(feature = "viewer")]
impl Options {
    fn time_viewer(&self) -> Outcome {
        use crate::viewer::{Document, Headless};

        let gallery = || SceneFile::gallery().map(PathBuf::from).collect();
        let gpu = crate::Gpu::new()?;
        let mut times = Vec::new();
        for path in self.scene.clone().map_or_else(gallery, |path| vec![path]) {
            let Selection { object, settings } = &self.selection;
            let document = Document::new(input::open(&path)?, settings, object.as_deref())?;
            let mut viewer = Headless::new(&gpu, document, [1280, 720]);
            let mut shares = (1..10).map(|tenth| f64::from(tenth) / 10.0).cycle();
            let seconds = median_seconds(|| Ok(viewer.nudge(shares.next().unwrap_or(0.5))?))?;
            times.push((path.display().to_string(), seconds));
        }
        if self.json {
            let entry =
                |(scene, seconds): &(String, f64)| json!({ "scene": scene, "seconds": seconds });
            let frames: Vec<_> = times.iter().map(entry).collect();
            return output::print_json(&json!({ "adapter": gpu.description(), "frames": frames }));
        }
        output::print(format_args!("adapter: {}", gpu.description()))?;
        times.iter().try_for_each(|(scene, seconds)| {
            output::print(format_args!("{scene:<16}{:>7.1} ms", 1e3 * seconds))
        })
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
