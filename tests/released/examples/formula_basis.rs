//! A basis typed in as formulas, as from a paper: checked, then evaluated in f64 and on the GPU.
//!
//!     cargo run --example formula_basis

use std::error::Error;

use sinuate::{
    AxisReport, AxisSpec, Chaining, Curve, Definition, Evaluator, Family, Gpu, Grid, Shape,
};

fn main() -> Result<(), Box<dyn Error>> {
    // One function for each control point of a span. With p = 0 they are Bernstein's.
    let functions = ["(1-t)^2 * (1 - p*t)", "t * (1-t) * (2 + p)", "t^2 * (1 - p + p*t)"];
    let definition =
        Definition::new("taut", Chaining::Bezier, functions).with_parameter("p", 0.0, [-2.0, 1.0]);
    let family = Family::define(definition)?;

    // The formulas become a compute shader, once. A new value of p only changes a buffer.
    let evaluator = Gpu::new().map(Evaluator::Gpu).unwrap_or_else(|error| {
        eprintln!("using the CPU: {error}");
        Evaluator::Cpu
    });

    let arch = [[0.0, 0.0, 0.0], [1.0, 2.0, 0.0], [2.0, 0.0, 0.0]];
    for p in [-1.0, 0.0, 1.0, 2.0] {
        let curve = Curve::new(arch, AxisSpec::new(family.clone()).with("p", p))?;
        // While no weight is negative, the curve stays in the hull of its control points.
        let stays_in_hull = AxisReport::of(curve.u()).non_negative.holds;
        let exact = curve.evaluate(0.5)?.position.y;

        let shape = Shape::from(curve);
        let middle = Grid::at(&shape, &[0.5], &[])?;
        let fast = evaluator.evaluate(&shape, &middle, false)?[0].position.y;
        println!("p = {p:2}: height {exact:.6}, in f32 {fast:.6}, in the hull: {stays_in_hull}");
    }
    Ok(())
}
