//! The conformance suite and the benchmark, on a visitor's device.

use std::error::Error;
use std::fmt::Write;
use std::time::Duration;

use wasm_bindgen::prelude::wasm_bindgen;
use web_time::Instant;

use super::pace::{Pace, end_of_work};
use super::{adapter, progress};
use crate::conformance::{self, Tallies, suite};
use crate::tessellate::reference;
use crate::{CpuMesh, Deviation, Direction, Gpu, Grid, Kernel, Mesh, Scene, Shape};

const KERNELS: [Kernel; 2] = [Kernel::Wide, Kernel::Long];

/// The report as text. Its last line starts with `passed` or `FAILED`.
#[wasm_bindgen]
pub async fn report() -> String {
    let mut text = format!("sinuate {}\n", env!("CARGO_PKG_VERSION"));
    let verdict =
        fill(&mut text).await.map_or_else(|error| format!("FAILED: {error}"), |()| "passed".into());
    text + "\n" + &verdict
}

async fn fill(text: &mut String) -> Result<(), Box<dyn Error>> {
    let (_, adapter) = adapter().await?;
    let gpu = Gpu::open_async(&adapter).await?;
    writeln!(text, "adapter: {}\n", gpu.description())?;
    let (shapes, mut tallies) = (suite::conformance_shapes(&[]), Tallies::default());
    let gpus = KERNELS.map(|kernel| gpu.clone().with_kernel(kernel));
    for (index, shape) in shapes.iter().enumerate() {
        progress(index as f64 / shapes.len() as f64);
        let (grid, mut worst) = (conformance::grid(shape), Deviation::default());
        let expected = reference(shape, &grid);
        for gpu in &gpus {
            let mut mesh = Mesh::new(gpu);
            mesh.set_derivatives(true);
            mesh.update([(shape, &grid)])?;
            worst = worst.max(Deviation::between(shape, &mesh.read_async(0).await?, &expected));
        }
        tallies.add(shape, worst);
    }
    writeln!(text, "{tallies}\n\nA slider on the benchmark's net, 1024 x 1024 vertices (median):")?;

    let shape = Scene::parse(&suite::benchmark_scene())?.objects.swap_remove(0).shape;
    let delay = Pace::measure(&gpu).await.delay;
    for (kernel, gpu) in KERNELS.iter().zip(&gpus) {
        let mut mesh = Mesh::new(gpu);
        let update = |shape: &Shape, grid: &Grid| Ok(mesh.update([(shape, grid)])?);
        let figures = speed(&shape, update, Some((gpu, delay))).await?;
        writeln!(text, "{:<20}{figures}", format!("{kernel:?} kernel").to_lowercase())?;
    }
    let mut mesh = CpuMesh::default();
    let update = |shape: &Shape, grid: &Grid| Ok(mesh.update([(shape, grid)])?);
    writeln!(text, "{:<20}{}", "cpu, one thread", speed(&shape, update, None).await?)?;
    match tallies.missed() {
        missed if missed.is_empty() => Ok(()),
        missed => Err(format!("outside the allowance: {}", missed.join(", ")).into()),
    }
}

/// Times batches of updates, each of which follows a change of the first shape parameter so that none can
/// be passed over. A device comes with its browser's delay in telling that work is done.
async fn speed(
    shape: &Shape,
    mut update: impl FnMut(&Shape, &Grid) -> Result<(), Box<dyn Error>>,
    device: Option<(&Gpu, Duration)>,
) -> Result<String, Box<dyn Error>> {
    const BATCHES: usize = 5;
    /// A batch lasts this many times the browser's delay, which then adds a tenth to it at most.
    const DELAYS_IN_A_BATCH: u32 = 10;
    /// Browsers round their clocks to as much as a millisecond.
    const SHORTEST_BATCH: Duration = Duration::from_millis(50);

    let least =
        device.map_or(Duration::ZERO, |(_, delay)| DELAYS_IN_A_BATCH * delay).max(SHORTEST_BATCH);
    let (mut shape, grid, mut seconds) = (shape.clone(), Grid::even(shape, [1024; 2]), Vec::new());
    let name = shape.u().family().parameters()[0].name.clone();
    let (mut values, mut updates) = ([0.1, 0.4, 0.7].into_iter().cycle(), 1_u32);
    // The first batch compiles the shaders, and does not count.
    while seconds.len() <= BATCHES {
        let start = Instant::now();
        for value in values.by_ref().take(updates as usize) {
            shape.set_axis(Direction::U, shape.u().spec().clone().with(&name, value))?;
            update(&shape, &grid)?;
        }
        if let Some((gpu, _)) = device {
            end_of_work(gpu).await?;
            gpu.check()?;
        }
        match start.elapsed() {
            elapsed if elapsed < least && !seconds.is_empty() => updates *= 2,
            elapsed => seconds.push(elapsed.as_secs_f64() / f64::from(updates)),
        }
    }
    seconds.remove(0);
    seconds.sort_by(f64::total_cmp);
    let median = seconds[seconds.len() / 2];
    Ok(format!(
        "{:.2} ms: {:.1} million a second",
        1e3 * median,
        grid.vertex_count() as f64 / median / 1e6
    ))
}
