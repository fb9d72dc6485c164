//! curvo's regular sampling, in f64 on one thread. `benches/peers/others.rs` describes the
//! arguments and the output.

use std::time::Instant;

use curvo::prelude::NurbsSurface3D;
use nalgebra::Point4;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let steps = arguments.next().ok_or("expected the samples a side")?.parse::<usize>()? - 1;
    let point = |i: f64, j: f64| Point4::new(i, j, (0.5 * i).sin() * (0.4 * j).cos(), 1.0);
    let net = (0..32_u8).map(|i| (0..32_u8).map(|j| point(i.into(), j.into())).collect()).collect();
    let knots: Vec<f64> = (-3..33).map(f64::from).collect();
    let surface = NurbsSurface3D::new(3, 3, knots.clone(), knots, net);

    let start = Instant::now();
    let points = surface.regular_sample_points(steps, steps);
    let normals = surface.regular_sample_normals(steps, steps);
    println!("{}", start.elapsed().as_secs_f64());

    if let Some(path) = arguments.next() {
        let vertices = points.iter().flatten().zip(normals.iter().flatten());
        let numbers = vertices.flat_map(|(p, n)| [p.x, p.y, p.z, n.x, n.y, n.z]);
        std::fs::write(path, numbers.flat_map(|it| (it as f32).to_ne_bytes()).collect::<Vec<_>>())?;
    }
    Ok(())
}
