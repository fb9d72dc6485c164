//! `sinuate bench`

use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use serde_json::{Value, json};

use super::failure::{Failure, Outcome};
use super::input::{self, Device, Selection};
use super::{output, values};
use crate::conformance::suite;
use crate::{CpuMesh, Evaluator, Gpu, Grid, Kernel, Mesh, SceneFile, Shape};

#[derive(Args)]
pub(super) struct Options {
    /// A scene [default: a 32 x 32 qct net]
    scene: Option<PathBuf>,
    /// Samples along u and v of each object
    #[arg(long, value_name = "NxM", default_value = "1024x1024", value_parser = values::grid)]
    grid: [usize; 2],
    /// Threads of the cpu device [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    selection: Selection,
    /// What is timed; auto is a hardware GPU if there is one and no --threads, else the cpu
    #[arg(long, value_enum, default_value = "auto")]
    device: Device,
    /// Time the viewer instead, from a parameter change to a finished frame at 1280 x 720, as
    /// the scene is and with the studio look. Without a scene, do so for each built-in one
    #[cfg(feature = "viewer")]
    #[arg(long, conflicts_with_all = ["grid", "device", "threads"])]
    viewer: bool,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

type Items<'a> = [(&'a Shape, &'a Grid)];

/// The median seconds of one kernel shape.
struct Timing {
    kernel: Kernel,
    /// From the submission to its completion, by the host's clock.
    waited: f64,
    /// Within the compute pass, if the device has timestamp queries.
    on_device: Option<f64>,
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
        let items: Vec<_> = scene.shapes().zip(&grids).collect();
        self.time(&items)
    }

    fn time(&self, items: &Items<'_>) -> Outcome {
        let vertices: usize = items.iter().map(|(_, grid)| grid.vertex_count()).sum();
        if vertices > MOST_VERTICES {
            return Err(Failure::refused(format!(
                "found {vertices} vertices, expected at most {MOST_VERTICES}, as all are kept in memory"
            )));
        }
        let hardware = || Gpu::new().ok().filter(|gpu| !gpu.is_software()).map(Evaluator::Gpu);
        let fastest =
            (self.device == Device::Auto && self.threads.is_none()).then(hardware).flatten();
        let evaluator = fastest.map_or_else(|| self.device.evaluator(Device::Cpu), Ok)?;
        if self.threads.is_some() && !matches!(evaluator, Evaluator::Cpu) {
            output::warn(["--threads is for the cpu device, and has no effect here"]);
        }
        let mut timings = Vec::new();
        let seconds = match &evaluator {
            Evaluator::Gpu(gpu) => {
                timings = [Kernel::Wide, Kernel::Long]
                    .into_iter()
                    .map(|it| time_kernel(gpu, it, items))
                    .collect::<Outcome<_>>()?;
                timings[usize::from(gpu.kernel() == Kernel::Long)].waited
            }
            Evaluator::Cpu => time_cpu(self.threads, items)?,
            other => {
                let bands = || {
                    items.iter().flat_map(|&(shape, grid)| {
                        grid.bands(1 << 14).map(move |band| (shape, band))
                    })
                };
                median_seconds(|| {
                    Ok(bands().try_for_each(|(shape, band)| {
                        other.evaluate(shape, &band, false).map(black_box).map(drop)
                    })?)
                })?
            }
        };
        self.report(&input::adapter_name(&evaluator), vertices, seconds, &timings)
    }

    fn report(&self, adapter: &str, vertices: usize, seconds: f64, timings: &[Timing]) -> Outcome {
        let rate = |seconds: f64| vertices as f64 / seconds;
        let name = |timing: &Timing| format!("{:?}", timing.kernel).to_lowercase();
        if self.json {
            let entry = |it: &Timing| json!({ "kernel": name(it), "seconds": it.waited, "vertices_per_second": rate(it.waited), "device_seconds": it.on_device });
            let kernels: Value = timings.iter().map(entry).collect();
            return output::print_json(
                &json!({ "adapter": adapter, "vertices": vertices, "seconds": seconds, "vertices_per_second": rate(seconds), "kernels": kernels }),
            );
        }
        let figures = |seconds: f64| {
            format!("{:.2} ms: {:.1} million a second", 1e3 * seconds, rate(seconds) / 1e6)
        };
        output::print(format_args!(
            "adapter: {adapter}\n{vertices} vertices in {} (median)",
            figures(seconds)
        ))?;
        timings.iter().try_for_each(|timing| {
            let on_device = timing
                .on_device
                .map_or(String::new(), |it| format!("; by timestamps {}", figures(it)));
            output::print(format_args!(
                "  {} kernel, {}{on_device}",
                name(timing),
                figures(timing.waited)
            ))
        })
    }

    #[cfg(feature = "viewer")]
    fn time_viewer(&self) -> Outcome {
        let gallery = || SceneFile::gallery().map(PathBuf::from).collect();
        let (gpu, mut rows) = (Gpu::new()?, Vec::new());
        for path in self.scene.clone().map_or_else(gallery, |path| vec![path]) {
            let in_studio = self.selection.with(&["display.studio=true".into()]);
            let [own, studio] = [&self.selection, &in_studio].map(|it| time_drag(&gpu, it, &path));
            rows.push((path.display().to_string(), own?, studio?));
        }
        if self.json {
            let entry = |(scene, own, studio): &(String, [f64; 2], [f64; 2])| {
                json!({
                    "scene": scene,
                    "seconds": own[0],
                    "slowest_seconds": own[1],
                    "studio_seconds": studio[0],
                    "studio_slowest_seconds": studio[1],
                })
            };
            let frames: Value = rows.iter().map(entry).collect();
            return output::print_json(&json!({ "adapter": gpu.description(), "frames": frames }));
        }
        output::print(format_args!("adapter: {}", gpu.description()))?;
        let figures = |[median, slowest]: [f64; 2]| {
            format!("{:>7.1} ms, at most{:>6.1}", 1e3 * median, 1e3 * slowest)
        };
        rows.into_iter().try_for_each(|(scene, own, studio)| {
            output::print(format_args!("{scene:<16}{}; studio{}", figures(own), figures(studio)))
        })
    }
}

/// The median and the slowest seconds of the viewer's frames while a slider moves.
#[cfg(feature = "viewer")]
fn time_drag(gpu: &Gpu, selection: &Selection, path: &std::path::Path) -> Outcome<[f64; 2]> {
    use crate::viewer::{Document, Headless};

    let document = Document::new(selection.open(path)?, &selection.settings, selection.choice())?;
    let mut viewer = Headless::new(gpu, document, [1280, 720]);
    let mut shares = (1..10).map(|tenth| f64::from(tenth) / 10.0).cycle();
    let times = seconds_of_runs(|| Ok(viewer.nudge(shares.next().unwrap_or(0.5))?))?;
    let slowest = times.iter().copied().fold(0.0, f64::max);
    Ok([median(times), slowest])
}

/// About 6 GB.
const MOST_VERTICES: usize = 250_000_000;

/// Adapters must stay off this pool: its threads end while the program exits, and EGL then frees
/// their state twice.
fn time_cpu(threads: Option<u16>, items: &Items<'_>) -> Outcome<f64> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0).into());
    pool.build().map_err(Failure::refused)?.install(|| {
        let mut mesh = CpuMesh::default();
        mesh.update(items.iter().copied())?;
        median_seconds(|| {
            black_box(&mut mesh).recompute();
            Ok(())
        })
    })
}

fn time_kernel(gpu: &Gpu, kernel: Kernel, items: &Items<'_>) -> Outcome<Timing> {
    let mut mesh = Mesh::new(&gpu.clone().with_kernel(kernel));
    mesh.update(items.iter().copied())?;
    let waited = median_seconds(|| Ok(mesh.recompute().and_then(|()| gpu.wait())?))?;
    let stamped =
        (0..5).map(|_| gpu.time_pass(|timestamps| mesh.recompute_timed(Some(timestamps))));
    let on_device = stamped
        .collect::<Result<Option<Vec<_>>, _>>()?
        .map(median)
        .filter(|&seconds| seconds > 0.0);
    Ok(Timing { kernel, waited, on_device })
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn median_seconds(run: impl FnMut() -> Outcome) -> Outcome<f64> {
    seconds_of_runs(run).map(median)
}

/// The times of about a second of runs, after one to warm up.
fn seconds_of_runs(mut run: impl FnMut() -> Outcome) -> Outcome<Vec<f64>> {
    run()?;
    let (mut times, start) = (Vec::new(), Instant::now());
    while times.len() < 3 || (times.len() < 1001 && start.elapsed() < Duration::from_secs(1)) {
        let before = Instant::now();
        run()?;
        times.push(before.elapsed().as_secs_f64());
    }
    Ok(times)
}
