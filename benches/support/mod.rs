//! What the benchmarks share.
#![allow(dead_code, reason = "each benchmark uses a part of this")]

use sinuate::{AxisSpec, Ends, Family, Shape, Surface};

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

/// A mesh on either tessellator.
pub enum AnyMesh {
    Gpu(sinuate::Gpu, sinuate::Mesh),
    Cpu(sinuate::CpuMesh),
}

impl AnyMesh {
    pub fn new(gpu: Option<&sinuate::Gpu>) -> Self {
        gpu.map_or_else(
            || Self::Cpu(Default::default()),
            |gpu| Self::Gpu(gpu.clone(), sinuate::Mesh::new(gpu)),
        )
    }

    pub fn with(mut self, shapes: &[Shape], side: usize) -> Self {
        self.update(shapes, &sinuate::Grid::even(&shapes[0], [side; 2]));
        self
    }

    /// Waits until the vertices are there.
    pub fn update(&mut self, shapes: &[Shape], grid: &sinuate::Grid) {
        let items = shapes.iter().map(|shape| (shape, grid));
        match self {
            Self::Gpu(gpu, mesh) => mesh.update(items).and_then(|()| gpu.wait()),
            Self::Cpu(mesh) => mesh.update(items),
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
    let (grid, [rows, columns]) = (sinuate::Grid::even(&shape, [side; 2]), shape.net().size());
    let (index, mut step) = (rows / 2 * columns + columns / 2, 0.5);
    move || {
        step = -step;
        shape.set_point(index, shape.net().points()[index] + step).expect("it is finite");
        mesh.update(std::slice::from_ref(&shape), &grid);
    }
}
