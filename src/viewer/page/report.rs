//! The conformance suite and the benchmark, on a visitor's device.

use std::error::Error;
use std::fmt::Write;

use wasm_bindgen::prelude::wasm_bindgen;
use web_time::Instant;

use super::{adapter, finish, progress};
use crate::conformance::{self, Tallies, suite};
use crate::tessellate::reference;
use crate::{CpuMesh, Direction, Errors, Gpu, Grid, Kernel, Mesh, Scene, Shape};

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
    let gpu = Gpu::open_async(&adapter().await?.1).await?;
    writeln!(text, "adapter: {}\n", gpu.description())?;
    let (shapes, mut tallies) = (suite::conformance_shapes(&[]), Tallies::default());
    let gpus = KERNELS.map(|it| gpu.clone().with_kernel(it));
    for (index, shape) in shapes.iter().enumerate() {
        progress(index as f64 / shapes.len() as f64);
        let (grid, mut worst) = (conformance::grid(shape), Errors::default());
        let expected = reference(shape, &grid);
        for gpu in &gpus {
            let mut mesh = Mesh::new(gpu);
            mesh.set_derivatives(true);
            mesh.update([(shape, &grid)])?;
            worst = worst.max(Errors::between(shape, &mesh.read_async(0).await?, &expected));
        }
        tallies.add(shape, worst);
    }
    writeln!(text, "{tallies}\n\nA slider on the benchmark's net, 1024 x 1024 vertices (median):")?;

    let shape = Scene::parse(&suite::benchmark_scene())?.objects.swap_remove(0).shape;
    for (kernel, gpu) in KERNELS.iter().zip(&gpus) {
        let mut mesh = Mesh::new(gpu);
        let update = async |shape: &Shape, grid: &Grid| {
            mesh.update([(shape, grid)])?;
            Ok(finish(gpu).await?)
        };
        writeln!(
            text,
            "{:<20}{}",
            format!("{kernel:?} kernel").to_lowercase(),
            speed(&shape, update).await?
        )?;
    }
    let mut mesh = CpuMesh::default();
    let update = async |shape: &Shape, grid: &Grid| Ok(mesh.update([(shape, grid)])?);
    writeln!(text, "{:<20}{}", "cpu, one thread", speed(&shape, update).await?)?;
    match tallies.missed() {
        missed if missed.is_empty() => Ok(()),
        missed => Err(format!("outside the allowance: {}", missed.join(", ")).into()),
    }
}

/// Each update follows a change of the first shape parameter, so that none can be passed over.
async fn speed(
    shape: &Shape,
    mut update: impl AsyncFnMut(&Shape, &Grid) -> Result<(), Box<dyn Error>>,
) -> Result<String, Box<dyn Error>> {
    const RUNS: u8 = 15;

    let (mut shape, grid, mut seconds) = (shape.clone(), Grid::even(shape, [1024; 2]), Vec::new());
    let name = shape.u().family().parameters()[0].name.clone();
    for run in 0..RUNS {
        shape.set_axis(
            Direction::U,
            shape.u().spec().clone().with(&name, f64::from(run) / f64::from(RUNS)),
        )?;
        let start = Instant::now();
        update(&shape, &grid).await?;
        seconds.push(start.elapsed().as_secs_f64());
    }
    seconds.sort_by(f64::total_cmp);
    let median = seconds[seconds.len() / 2];
    Ok(format!(
        "{:.2} ms: {:.1} million a second",
        1e3 * median,
        grid.vertex_count() as f64 / median / 1e6
    ))
}
