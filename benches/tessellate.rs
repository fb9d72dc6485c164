//! Vertices a second: positions and normals, all passes, waiting for completion.

use criterion::{Criterion, Throughput};
use sinuate::{AxisSpec, Ends, Family, Gpu, Grid, Mesh, Shape, Surface};

fn waves(family: &Family, side: u16) -> Shape {
    let point = |i: f64, j: f64| [i, j, (0.5 * i).sin() * (0.4 * j).cos()];
    let rows = (0..side).map(|i| (0..side).map(move |j| point(i.into(), j.into())));
    let axis = AxisSpec::new(family.clone()).with_ends(Ends::Free);
    Surface::new(rows, axis.clone(), axis).expect("the net is valid").into()
}

fn main() -> Result<(), sinuate::GpuError> {
    let gpu = Gpu::new()?;
    println!("adapter: {}", gpu.description());
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("families");
    group.throughput(Throughput::Elements(1 << 20));
    for family in Family::built_in() {
        let (shape, mut mesh) = (waves(family, 32), Mesh::new(&gpu));
        mesh.update([(&shape, &Grid::even(&shape, [1024, 1024]))])?;
        group
            .bench_function(family.name(), |timer| timer.iter(|| mesh.recompute().and(gpu.wait())));
    }
    group.finish();
    Ok(())
}
