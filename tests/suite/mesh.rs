//! What `Mesh` does on the device: edits, batches and tiles.

use sinuate::glam::DVec3;
use sinuate::{
    Deviation, Direction, Evaluator, Gpu, GpuError, Grid, Kernel, Mesh, Progress, Shape, wgpu,
};

use crate::support::allowance::assert_current;
use crate::support::random::{Random, for_seeds};
use crate::support::*;

fn edit(random: &mut Random, shape: &mut Shape) {
    if random.0.bool() {
        let index = random.0.usize(..shape.net().points().len());
        return shape
            .set_point(index, shape.net().points()[index] + 0.1 * random.vector())
            .unwrap();
    }
    let (direction, axis) = random.pick(&shape.axes().collect::<Vec<_>>());
    if let Some(parameter) = axis.parameters().last() {
        let mut values = axis.values(&parameter.name).unwrap().to_vec();
        let index = random.0.usize(..values.len());
        values[index] = random.0.f64();
        shape.set_axis(direction, axis.spec().clone().with(&parameter.name, values)).unwrap();
    }
}

#[test]
fn a_mesh_follows_any_run_of_edits() {
    for_seeds(30, |random| {
        let gpu = devices::gpu().with_kernel(random.pick(&[Kernel::Wide, Kernel::Long]));
        let twin = random.surface();
        let mut shapes = [twin.clone(), random.curve(), twin];
        let grids = shapes.each_ref().map(|shape| Grid::on_knots(shape, 17));
        let mut mesh = Mesh::new(&gpu);
        mesh.set_derivatives(random.0.bool());
        for _ in 0..5 {
            mesh.update(shapes.iter().zip(&grids)).unwrap();
            (0..3).for_each(|index| assert_current(&mesh, index, &shapes[index], &grids[index]));
            for _ in 0..2 {
                let index = random.0.usize(..3);
                edit(random, &mut shapes[index]);
            }
        }
    });
}

#[test]
fn a_new_parameter_creates_nothing_and_no_change_computes_nothing() {
    let (gpu, mut shape) = (devices::own_gpu(), first_shape(gallery("torus")));
    let (mut mesh, grid) = (Mesh::new(&gpu), Grid::on_knots(&shape, 64));
    mesh.update([(&shape, &grid)]).unwrap();
    let before = gpu.activity();
    mesh.update([(&shape, &grid)]).unwrap();
    assert_eq!(gpu.activity(), before);

    shape.set_axis(Direction::U, shape.u().spec().clone().with("lambda", 0.5)).unwrap();
    mesh.update([(&shape, &grid)]).unwrap();
    let after = gpu.activity();
    assert_eq!(
        (after.buffers, after.pipelines, after.read_backs),
        (before.buffers, before.pipelines, 0)
    );
    assert!(after.uploaded_bytes - before.uploaded_bytes < 256);
    assert_current(&mesh, 0, &shape, &grid);
}

#[test]
fn a_point_dragged_far_outside_the_net_is_followed() {
    let mut shape = first_shape(gallery("torus"));
    let (mut mesh, grid) = (Mesh::new(&devices::gpu()), Grid::on_knots(&shape, 8));
    mesh.update([(&shape, &grid)]).unwrap();
    shape.set_point(0, DVec3::new(30.0, 30.0, 2.0)).unwrap();
    mesh.update([(&shape, &grid)]).unwrap();
    assert_current(&mesh, 0, &shape, &grid);
}

#[test]
fn a_grid_for_other_spans_is_refused() {
    let (torus, sphere) = (first_shape(gallery("torus")), first_shape(gallery("sphere")));
    let error = Mesh::new(&devices::gpu()).update([(&sphere, &Grid::on_knots(&torus, 8))]);
    assert_eq!(error, Err(GpuError::StaleGrid { index: 0 }));
}

fn cramped() -> [Gpu; 2] {
    let usual = wgpu::Limits::default;
    [
        wgpu::Limits { max_storage_buffer_binding_size: 16 << 10, ..usual() },
        wgpu::Limits { max_compute_workgroups_per_dimension: 8, ..usual() },
    ]
    .map(devices::gpu_with)
}

#[test]
fn tiles_under_small_limits_give_the_same_bits_as_one_piece() {
    let shape = first_shape(gallery("sphere"));
    for gpu in cramped() {
        for (kernel, counts) in [(Kernel::Wide, [61, 47]), (Kernel::Long, [5, 701])] {
            let grid = Grid::even(&shape, counts);
            let [tiled, whole] = [gpu.clone(), devices::gpu()].map(|gpu| {
                let mut mesh = Mesh::new(&gpu.with_kernel(kernel));
                mesh.set_derivatives(true);
                mesh.update([(&shape, &grid)]).unwrap();
                let triangles = mesh.parts().map(|batch| batch.index_count / 3).sum::<u32>();
                (mesh.parts().count(), triangles, mesh.read(0).unwrap())
            });
            assert!(tiled.0 > 4 && whole.0 == 1);
            assert!(
                tiled.1 as usize >= 2 * (counts[0] - 1) * (counts[1] - 1) && tiled.1 <= whole.1
            );
            assert!(tiled.2 == whole.2, "{kernel:?} {counts:?}");
        }
    }
}

#[test]
fn bands_of_rows_agree_in_any_order_across_shapes_and_after_edits() {
    // On one thread, this many rows make bands of several.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for_seeds(12, |random| {
        let (u, v) = (random.axis(), random.axis());
        let surface = random.surface_on(&u, &v);
        let mut shapes = vec![random.weighted(surface); 2];
        let [down, along] = [(&u, 509), (&v, 24)].map(|(axis, count)| {
            let mut parameters: Vec<_> = axis.even_parameters(count).collect();
            random.0.shuffle(&mut parameters[..count / 2]);
            parameters
        });
        let grid = Grid::at(&shapes[0], &down, &along).unwrap();
        let mut mesh = Mesh::new(&devices::gpu().with_kernel(Kernel::Long));
        for _ in 0..2 {
            pool.install(|| mesh.update(shapes.iter().map(|shape| (shape, &grid)))).unwrap();
            for (index, shape) in shapes.iter_mut().enumerate() {
                assert_current(&mesh, index, shape, &grid);
                edit(random, shape);
            }
        }
    });
}

#[test]
fn flat_and_narrow_grids_agree_with_the_reference() {
    for_seeds(8, |random| {
        let shape = random.surface();
        for counts in [[2, 4201], [4201, 2], [16, 1500], [1, 9], [9, 1]] {
            let grid = Grid::even(&shape, counts);
            allowance::assert_fast_paths_agree(&shape, &grid);
        }
    });
}

#[test]
fn a_mesh_on_the_processor_follows_any_run_of_edits() {
    for_seeds(20, |random| {
        let twin = random.surface();
        let mut shapes = [twin.clone(), twin, random.curve()];
        let mut mesh = sinuate::CpuMesh::default();
        for segments in [17, 17, 17, 17, 150, 150] {
            let grids = shapes.each_ref().map(|shape| Grid::on_knots(shape, segments));
            mesh.update(shapes.iter().zip(&grids)).unwrap();
            for (index, (shape, grid)) in shapes.iter().zip(&grids).enumerate() {
                let (vertices, to_model) = mesh.vertices(index).unwrap();
                let expected = Evaluator::Reference.evaluate(shape, grid, false).unwrap();
                let found = vertices.iter().map(|vertex| {
                    let mut point =
                        sinuate::GridPoint::at(to_model.transform_point3(vertex.position.into()));
                    point.normal = Some(vertex.normal.into());
                    point
                });
                assert!(
                    Deviation::between(shape, &found.collect::<Vec<_>>(), &expected)
                        .within(allowance::F32)
                );
            }
            let index = random.0.usize(..3);
            edit(random, &mut shapes[index]);
        }
    });
}

fn waves(side: u16, shift: f64) -> Shape {
    let rows = (0..side)
        .map(|i| (0..side).map(move |j| [f64::from(i) + shift, j.into(), f64::from(i * j % 3)]));
    sinuate::Surface::new(rows, spec("qct"), spec("qct")).unwrap().into()
}

#[test]
fn an_edit_recomputes_only_what_it_touches() {
    let (gpu, mut shape) = (devices::own_gpu(), waves(43, 0.0));
    // 40 spans of 4 samples, along each axis.
    let (mut mesh, grid) = (Mesh::new(&gpu), Grid::on_knots(&shape, 120));
    let mut recomputed = |shape: &Shape| {
        let before = gpu.activity().vertices;
        mesh.update([(shape, &grid)]).unwrap();
        assert_current(&mesh, 0, shape, &grid);
        gpu.activity().vertices - before
    };
    assert_eq!(recomputed(&shape), 160 * 160);
    shape.set_point(20 * 43 + 20, DVec3::new(20.0, 20.0, 5.0)).unwrap();
    assert_eq!(recomputed(&shape), 16 * 16);
    let alphas: Vec<_> = (0..40).map(|span| f64::from(span == 20)).collect();
    shape.set_axis(Direction::U, spec("qct").with("alpha", alphas)).unwrap();
    assert_eq!(recomputed(&shape), 7 * 4 * 160);
}

#[test]
fn pictures_and_exports_are_the_same_under_small_limits() {
    let small = wgpu::Limits {
        max_texture_dimension_2d: 128,
        max_storage_buffer_binding_size: 1 << 18,
        ..Default::default()
    };
    let (scene, folder) = (gallery("hull"), tempfile::tempdir().unwrap());
    let [whole, tiled] = [devices::gpu(), devices::gpu_with(small)].map(|gpu| {
        let (mut options, path) =
            (sinuate::ExportOptions::default(), folder.path().join("hull.ply"));
        (options.grid, options.evaluator) = (Some([300, 300]), Some(Evaluator::Gpu(gpu.clone())));
        scene.export_to_path(&path, &options, &Progress::new()).unwrap();
        (
            sinuate::Painter::new(&gpu).picture(&scene, [300, 200]).unwrap(),
            std::fs::read(path).unwrap(),
        )
    });
    assert!(whole.1 == tiled.1);
    assert!(whole.0.iter().zip(tiled.0.iter()).all(|(a, b)| a.abs_diff(*b) < 32));
}

#[test]
fn high_degrees_agree_with_the_reference() {
    for_seeds(12, |random| {
        let [high, other] = [[6, 7, 12, 25], [1, 3, 8, 25]].map(|degrees| {
            let family = sinuate::Family::bspline(random.pick(&degrees)).unwrap();
            random.axis_of(family)
        });
        let shapes: [Shape; 3] = [
            random.surface_on(&high, &other).into(),
            random.surface_on(&other, &high).into(),
            random.curve_on(&high).into(),
        ];
        for shape in shapes.map(|shape| random.weighted(shape)) {
            allowance::assert_fast_paths_agree(&shape, &Grid::on_knots(&shape, 23));
        }
    });
}
