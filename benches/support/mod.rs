//! What the benchmarks share.
#![allow(dead_code, reason = "each benchmark uses a part of this")]

pub mod mixed;

use sinuate::{AxisSpec, Direction, Ends, Family, Grid, Shape, Surface};

pub fn family(name: &str) -> Family {
    Family::named(name).expect("it is built in")
}

/// The net that speeds are quoted for, `side` points square and shifted along x.
pub fn waves(family: &Family, side: u16, shift: f64) -> Shape {
    let point = |i: f64, j: f64| [i, j, (0.5 * i).sin() * (0.4 * j).cos()];
    let rows = (0..side).map(|i| (0..side).map(move |j| point(f64::from(i) + shift, j.into())));
    let axis = AxisSpec::new(family.clone()).with_ends(Ends::Free);
    Surface::new(rows, axis.clone(), axis).expect("the net is valid").into()
}

fn grids(shapes: &[Shape], counts: [usize; 2]) -> Vec<Grid> {
    shapes.iter().map(|shape| Grid::even(shape, counts)).collect()
}

/// A mesh on either tessellator.
pub enum AnyMesh {
    Gpu(sinuate::Gpu, Box<sinuate::Mesh>),
    Cpu(sinuate::CpuMesh),
}

impl AnyMesh {
    pub fn new(gpu: Option<&sinuate::Gpu>) -> Self {
        gpu.map_or_else(
            || Self::Cpu(Default::default()),
            |gpu| Self::Gpu(gpu.clone(), sinuate::Mesh::new(gpu).into()),
        )
    }

    pub fn with(mut self, shapes: &[Shape], counts: [usize; 2]) -> Self {
        self.update(shapes, &grids(shapes, counts));
        self
    }

    /// Waits until the vertices are there.
    pub fn update(&mut self, shapes: &[Shape], grids: &[Grid]) {
        let items = shapes.iter().zip(grids);
        match self {
            Self::Gpu(gpu, mesh) => mesh.update(items).and_then(|()| gpu.wait()),
            Self::Cpu(mesh) => mesh.update(items).map_err(Into::into),
        }
        .expect("the device works");
    }

    /// Runs every pass, and waits.
    pub fn recompute(&mut self) {
        match self {
            Self::Gpu(gpu, mesh) => {
                mesh.recompute().and_then(|()| gpu.wait()).expect("the device works");
            }
            Self::Cpu(mesh) => std::hint::black_box(mesh).recompute(),
        }
    }
}

/// Moves the middle point of a net to and fro, and has a mesh follow it.
pub fn point_mover(mut mesh: AnyMesh, mut shape: Shape, side: usize) -> impl FnMut() {
    let (grid, [rows, columns]) = (Grid::even(&shape, [side; 2]), shape.net().size());
    let (index, mut step) = (rows / 2 * columns + columns / 2, 0.5);
    move || {
        step = -step;
        shape.set_point(index, shape.net().points()[index] + step).expect("it is finite");
        mesh.update(std::slice::from_ref(&shape), std::slice::from_ref(&grid));
    }
}

/// Changes a parameter of one shape to and fro, and hands a mesh the whole list again.
pub fn parameter_mover(mut mesh: AnyMesh, mut shapes: Vec<Shape>, side: usize) -> impl FnMut() {
    let (grids, mut alpha) = (grids(&shapes, [side; 2]), 0.25);
    let index = shapes.iter().rposition(|it| it.u().values("alpha").is_some()).expect("one has it");
    move || {
        alpha = -alpha;
        let spec = shapes[index].u().spec().clone().with("alpha", alpha);
        shapes[index].set_axis(Direction::U, spec).expect("it is in range");
        mesh.update(&shapes, &grids);
    }
}
