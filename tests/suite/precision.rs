//! Shapes that are hard for f32: tiny features, short spans, thin cells and extreme weights.

use sinuate::glam::{DVec3, Vec2};
use sinuate::{
    AxisSpec, Deviation, Direction, Evaluator, Family, Gpu, Grid, Mesh, Scene, Shape, Surface,
    Vertex, wgpu,
};

use crate::support::program::{Folder, Table};
use crate::support::random::{Random, for_seeds};
use crate::support::*;

/// The shapes of each random kind.
const SEEDS: u64 = 40;

fn open(name: &str) -> Shape {
    first_shape(Scene::open(in_project("tests/files").join(name)).unwrap())
}

/// Checks every tessellator against the reference, with derivatives and without.
#[track_caller]
fn assert_conforms(shape: &Shape) {
    for grid in [Grid::on_knots(shape, 37), Grid::even(shape, [41, 41])] {
        let expected = Evaluator::Reference.evaluate(shape, &grid, true).unwrap();
        for (name, evaluator) in devices::fast_evaluators() {
            let found = evaluator.evaluate(shape, &grid, true).unwrap();
            let errors = Deviation::between(shape, &found, &expected);
            assert!(errors.within(allowance::f32_for(shape)), "{name}: {errors:?}");
        }
    }
}

/// A B-spline on spans of about 1, with a run of very short spans from the parameter 2 on. The means
/// of its knots come with it, and points at those means give a smooth shape.
fn crowded_axis(degree: usize, short_spans: u8, gap: f64) -> (AxisSpec, Vec<f64>) {
    let run = (0..=short_spans).map(|step| 2.0 + gap * f64::from(step));
    let knots: Vec<_> = [vec![0.0; degree + 1], run.collect(), vec![4.0; degree + 1]].concat();
    let means = knots[1..knots.len() - 1].windows(degree);
    let means = means.map(|knots| knots.iter().sum::<f64>() / degree as f64).collect();
    (AxisSpec::new(Family::bspline(degree).unwrap()).with_knots(knots), means)
}

/// An upright wall on the parabola y = (x − 2)², whose spans at x = 2 are 1e-9 long.
fn wall_with_short_spans() -> Shape {
    let (along_x, means) = crowded_axis(3, 4, 1e-9);
    let row = |x: f64| [0.0, 3.0].map(|z| DVec3::new(x, (x - 2.0).powi(2), z));
    Surface::new(means.into_iter().map(row), along_x, trimming::linear()).unwrap().into()
}

#[test]
fn the_hard_shapes_conform() {
    assert_conforms(&wall_with_short_spans());
    for name in ["pimple-on-plate.json", "extreme-weight.json"] {
        assert_conforms(&open(name));
        let folder = Folder::new()
            .with_file(name, std::fs::read(in_project("tests/files").join(name)).unwrap());
        folder.succeed(&format!("conform {name}"));
    }
}

#[test]
fn the_normal_in_a_very_short_span_is_that_of_the_wall() {
    let loft = std::fs::read(in_project("tests/files/short-spans.toml")).unwrap();
    let folder = Folder::new().with_file("wall.toml", loft);
    // The wall is symmetric about x = 2, so there it runs along x and rises along z.
    let table = Table::parse(&folder.succeed("eval wall.toml --u 0.5 --v 0.5 --device gpu").out);
    assert_close(table.points()[0].normal.unwrap(), DVec3::NEG_Y, 1e-4);
}

#[expect(clippy::disallowed_methods, reason = "this is a caller's own code")]
fn contents<T: bytemuck::Pod>(gpu: &Gpu, source: &wgpu::Buffer) -> Vec<T> {
    let size = source.size() / size_of::<T>() as u64 * size_of::<T>() as u64;
    let copy = gpu.device().create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size,
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    encoder.copy_buffer_to_buffer(source, 0, &copy, 0, size);
    gpu.queue().submit([encoder.finish()]);
    copy.map_async(wgpu::MapMode::Read, .., Result::unwrap);
    gpu.wait().unwrap();
    bytemuck::cast_slice(&copy.get_mapped_range(..).unwrap()).to_vec()
}

/// `Mesh::read` has the reference mend what the shaders mark. Pictures have no such help.
#[test]
fn the_vertex_buffer_itself_has_the_right_normals() {
    const SIDE: usize = 41;
    let mut facets = first_shape(gallery("torus"));
    for direction in [Direction::U, Direction::V] {
        facets.set_axis(direction, facets.u().spec().clone().with("lambda", -1.0)).unwrap();
    }
    let shapes = [
        ("short spans", wall_with_short_spans()),
        ("loft", open("short-spans.toml")),
        ("pimple", open("pimple-on-plate.json")),
        ("extreme weight", open("extreme-weight.json")),
        ("poles", first_shape(gallery("sphere"))),
        ("stationary knots", facets),
    ];
    for (name, shape) in shapes {
        let (gpu, grid) = (devices::gpu(), Grid::even(&shape, [SIDE; 2]));
        let mut mesh = Mesh::new(&gpu);
        mesh.update([(&shape, &grid)]).unwrap();
        let part = mesh.parts().next().unwrap();
        let vertices: Vec<Vertex> = contents(&gpu, part.vertices);
        let (uvs, indices): (Vec<Vec2>, Vec<u32>) =
            (contents(&gpu, part.uvs), contents(&gpu, part.indices));
        let expected = Evaluator::Reference.evaluate(&shape, &grid, false).unwrap();
        for &index in &indices[..part.index_count as usize] {
            let place = (uvs[index as usize] * (SIDE - 1) as f32).round().as_usizevec2();
            let normal = expected[place.x * SIDE + place.y].normal.unwrap();
            let error = vertices[index as usize].normal.as_dvec3().distance(normal);
            assert!(error < allowance::F32.normal, "{name} at {place}: {error:e}");
        }
    }
}

/// If the shaders marked many values, the reference would be checking itself.
#[test]
fn the_shaders_answer_for_nearly_all_of_an_ordinary_surface() {
    let (mut normals, mut curvatures, mut count) = (0, 0, 0);
    for_seeds(16, |random| {
        let shape = random.surface();
        let grid = Grid::on_knots(&shape, 37);
        let [found, expected] = [Evaluator::Gpu(devices::gpu()), Evaluator::Reference]
            .map(|evaluator| evaluator.evaluate(&shape, &grid, true).unwrap());
        for (found, expected) in found.iter().zip(&expected) {
            normals += usize::from(found.normal == expected.normal);
            curvatures += usize::from(found.gaussian == expected.gaussian);
        }
        count += found.len();
    });
    println!("{normals} normals and {curvatures} curvatures of {count} came from the reference");
    assert!(normals < count / 1000 && curvatures < count / 20);
}

impl Random {
    /// A power of ten between two exponents.
    fn magnitude(&mut self, low: f64, high: f64) -> f64 {
        10_f64.powf(self.between(low, high))
    }

    fn curve_or_surface(&mut self) -> Shape {
        if self.0.usize(..4) == 0 { self.curve() } else { self.surface() }
    }
}

fn with_points(mut shape: Shape, mut moved: impl FnMut([usize; 2], DVec3) -> DVec3) -> Shape {
    let (points, width) = (shape.net().points().to_vec(), shape.net().size()[1]);
    for (index, point) in points.into_iter().enumerate() {
        shape.set_point(index, moved([index / width, index % width], point)).unwrap();
    }
    shape
}

#[test]
fn any_extreme_weights_conform() {
    for_seeds(SEEDS, |random| {
        let mut shape = random.curve_or_surface();
        let mut weights = vec![random.magnitude(-20.0, 10.0); shape.net().points().len()];
        for _ in 0..random.0.usize(1..5) {
            let index = random.0.usize(..weights.len());
            weights[index] = weights[0] * random.magnitude(-4.0, 9.0);
        }
        shape.set_weights(weights).unwrap();
        assert_conforms(&shape);
    });
}

#[test]
fn any_tiny_feature_conforms() {
    for_seeds(SEEDS, |random| {
        let (shape, factor) = (random.curve_or_surface(), random.magnitude(-9.0, -2.0));
        let ([rows, _], middle) = (shape.net().size(), 5.0 * random.vector());
        // All but the last row shrink towards one point.
        assert_conforms(&with_points(shape, |[row, _], point| {
            if row + 1 < rows { middle + factor * point } else { point }
        }));
    });
}

#[test]
fn any_thin_shape_conforms() {
    for_seeds(SEEDS, |random| {
        let (shape, factor) = (random.curve_or_surface(), random.magnitude(-8.0, -1.0));
        let (along, is_long_in_u) = (random.vector().normalize(), random.0.bool());
        assert_conforms(&with_points(shape, |[row, column], point| {
            along * (if is_long_in_u { row } else { column }) as f64 + factor * point
        }));
    });
}

#[test]
fn any_short_spans_and_any_degree_conform() {
    for_seeds(SEEDS, |random| {
        let [(u, along_u), (v, along_v)] = [0, 1].map(|_| {
            let degree = random.pick(&[1, 2, 3, 3, 5, 9, 13, 25]);
            crowded_axis(degree, random.0.u8(0..6), random.magnitude(-10.0, -1.0))
        });
        let (tilt, waves) = (random.vector(), 2.0 * random.vector());
        let point = |x: f64, y: f64| {
            let height = (waves.x * x).sin() * (waves.y * y).cos();
            DVec3::new(x + tilt.x * height, y + tilt.y * x, height)
        };
        let rows = along_u.iter().map(|&x| along_v.iter().map(move |&y| point(x, y)));
        let mut shape: Shape = Surface::new(rows, u, v).unwrap().into();
        if random.0.bool() {
            let weights =
                shape.net().points().iter().map(|point| 1.5 + point.x.sin() * point.y.cos());
            shape.set_weights(weights.collect::<Vec<_>>()).unwrap();
        }
        assert_conforms(&shape);
    });
}
