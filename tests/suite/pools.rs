//! Many faces that all differ, in one mesh.

use sinuate::glam::{DVec2, DVec3};
use sinuate::{
    Activity, CpuMesh, Deviation, Direction, Evaluator, Gpu, GpuError, Grid, GridError, Kernel,
    Mesh, Painter, Shape,
};

use crate::support::allowance::assert_current;
use crate::support::program::Folder;
use crate::support::random::{Random, for_seeds};
use crate::support::*;

fn grids(shapes: &[Shape], side: usize) -> Vec<Grid> {
    shapes.iter().map(|shape| Grid::even(shape, [side; 2])).collect()
}

/// What some work adds to the counts of buffers, dispatches, vertices and uploaded bytes.
fn cost(gpu: &Gpu, work: impl FnOnce()) -> [u64; 4] {
    let counts = |it: Activity| [it.buffers, it.dispatches, it.vertices, it.uploaded_bytes];
    let before = counts(gpu.activity());
    work();
    let after = counts(gpu.activity());
    std::array::from_fn(|index| after[index] - before[index])
}

#[test]
fn buffers_dispatches_and_draws_do_not_grow_with_the_model() {
    let [few, many] = [200, 3000].map(|count| {
        let scene = mixed::scene([mixed::patches(count), mixed::curves(count)].concat());
        let gpu = devices::own_gpu();
        Painter::new(&gpu).picture(&scene, [200, 100]).unwrap();
        gpu.activity()
    });
    assert_eq!((many.buffers, many.dispatches, many.draws), (few.buffers, few.dispatches, 2));
    // Three families; surfaces and curves, with weights and without; and the limits of normals.
    assert_eq!(many.dispatches, 3 + 4 + 1);
    assert!(many.buffers < 24, "{many:?}");
}

#[test]
fn uploads_are_in_proportion_up_to_a_hundred_thousand_patches() {
    let [few, many] = [1000, 100_000].map(|count| {
        let (gpu, shapes) = (devices::own_gpu(), mixed::patches(count));
        let (mut mesh, grids) = (Mesh::new(&gpu), grids(&shapes, 4));
        let cost = cost(&gpu, || mesh.update(shapes.iter().zip(&grids)).unwrap());
        for index in [0, count / 2, count - 1] {
            assert_current(&mesh, index, &shapes[index], &grids[index]);
        }
        cost
    });
    let [buffers, dispatches, vertices, bytes] = many;
    // The larger model may fill a second page.
    assert!(buffers <= 2 * few[0] && dispatches <= 2 * few[1], "{few:?} {many:?}");
    assert_eq!(vertices, 100 * few[2]);
    assert_near(bytes as f64 / few[3] as f64, 100.0, 5.0);
}

#[test]
fn a_change_to_one_face_touches_only_its_part_of_the_pools() {
    let (gpu, mut shapes) = (devices::own_gpu(), mixed::patches(1000));
    let (mut mesh, mut grids) = (Mesh::new(&gpu), grids(&shapes, 16));
    mesh.update(shapes.iter().zip(&grids)).unwrap();
    let ids = mesh.faces().to_vec();
    let mut follow = |shapes: &[Shape], grids: &[Grid], expected: u64| {
        let [buffers, _, vertices, bytes] =
            cost(&gpu, || mesh.update(shapes.iter().zip(grids)).unwrap());
        assert_eq!((buffers, vertices), (0, expected));
        assert!(bytes < 4096, "{bytes}");
        mesh.faces().to_vec()
    };

    let index = shapes.iter().position(|it| it.u().family().name() == "qct").unwrap();
    let spec = shapes[index].u().spec().clone().with("alpha", 0.25);
    shapes[index].set_axis(Direction::U, spec).unwrap();
    assert_eq!(follow(&shapes, &grids, 16 * 16), ids);

    grids[500] = Grid::even(&shapes[500], [8, 12]);
    assert_eq!(follow(&shapes, &grids, 8 * 12), ids);

    let (shape, grid) = (shapes.remove(100), grids.remove(100));
    assert_eq!(follow(&shapes, &grids, 0), [&ids[..100], &ids[101..]].concat());

    shapes.insert(0, shape);
    grids.insert(0, grid);
    let last = follow(&shapes, &grids, 16 * 16);
    assert!(!ids.contains(&last[0]) && last[1..101] == ids[..100]);
    for index in (0..1000).step_by(50) {
        assert_current(&mesh, index, &shapes[index], &grids[index]);
    }
}

#[test]
fn faces_keep_their_identities_through_any_run_of_changes() {
    for_seeds(6, |random| {
        let gpu = devices::gpu().with_kernel(random.pick(&[Kernel::Wide, Kernel::Long]));
        let (mut mesh, mut on_cpu, mut faces) = (Mesh::new(&gpu), CpuMesh::default(), Vec::new());
        let pool = [mixed::patches(12), mixed::curves(4)].concat();
        for _ in 0..8 {
            let mut edit = mesh.edit();
            for _ in 0..6 {
                let shape = random.pick(&pool);
                let grid = Grid::on_knots(&shape, random.0.usize(1..40));
                let index = random.0.usize(..=faces.len());
                if index == faces.len() || random.0.bool() {
                    let ids = [
                        edit.insert(&shape, &grid),
                        on_cpu.insert(&shape, &grid).map_err(GpuError::from),
                    ];
                    faces.push((ids.map(Result::unwrap), shape, grid));
                } else if random.0.bool() {
                    let ([id, cpu_id], ..) = faces.remove(index);
                    edit.remove(id).and(on_cpu.remove(cpu_id).map_err(GpuError::from)).unwrap();
                    assert_eq!(edit.set(id, &shape, &grid), Err(GpuError::NoSuchFace));
                } else {
                    let ids @ [id, cpu_id] = faces[index].0;
                    edit.set(id, &shape, &grid)
                        .and(on_cpu.set(cpu_id, &shape, &grid).map_err(GpuError::from))
                        .unwrap();
                    faces[index] = (ids, shape, grid);
                }
            }
            edit.submit().unwrap();
            for (index, (ids, shape, grid)) in faces.iter().enumerate() {
                assert_eq!([mesh.faces()[index], on_cpu.faces()[index]], *ids);
                assert_current(&mesh, index, shape, grid);
                assert_eq!(on_cpu.vertices(index).unwrap().0.len(), grid.vertex_count());
            }
        }
    });
}

fn with_loose_samples(random: &mut Random, shape: &Shape) -> Grid {
    let domains: Vec<_> = shape.axes().map(|(_, axis)| axis.domain()).collect();
    let mut loose: Vec<_> = (0..random.0.usize(1..70))
        .map(|_| [0, 1].map(|side| random.between(domains[side][0], domains[side][1])))
        .collect();
    loose.push([domains[0][1], domains[1][0]]);
    let counts = random.pick(&[[5, 7], [0, 0], [2, 90]]);
    Grid::even(shape, counts).with_triangles(shape, &loose, vec![[0, 1, 0]]).unwrap()
}

#[test]
fn loose_samples_agree_with_the_reference_and_follow_edits() {
    for_seeds(16, |random| {
        let mut shape = random.surface();
        let grid = with_loose_samples(random, &shape);
        allowance::assert_fast_paths_agree(&shape, &grid);
        let mut mesh = Mesh::new(&devices::gpu());
        mesh.set_derivatives(true);
        for _ in 0..2 {
            mesh.update([(&shape, &grid)]).unwrap();
            assert_current(&mesh, 0, &shape, &grid);
            shape.set_point(1, shape.net().points()[1] + DVec3::splat(0.1)).unwrap();
        }
    });
}

#[test]
fn a_loose_sample_on_a_pole_has_the_limit_of_the_normals() {
    let sphere = first_shape(gallery("sphere"));
    let poles = sphere.u().domain().map(|u| [u, 0.3]);
    let grid = Grid::even(&sphere, [0, 0]).with_triangles(&sphere, &poles, Vec::new()).unwrap();
    for (name, evaluator) in devices::fast_evaluators() {
        for point in evaluator.evaluate(&sphere, &grid, false).unwrap() {
            assert!(point.normal.unwrap().distance(point.position) < 1e-4, "{name}: {point:?}");
        }
    }
}

#[test]
fn triangles_of_a_grids_own_are_checked() {
    let (hull, curve) = (first_shape(gallery("hull")), first_shape(gallery("loop")));
    let make = |shape, loose, triangle| {
        Grid::even(shape, [2, 2]).with_triangles(shape, &[loose], vec![triangle]).unwrap_err()
    };
    assert_eq!(make(&curve, [0.5; 2], [0, 1, 2]), GridError::NotItsSurface);
    assert!(matches!(make(&hull, [0.5, 1e3], [0, 1, 2]), GridError::Outside { index: 0, .. }));
    assert_eq!(
        make(&hull, [0.5; 2], [0, 1, 5]),
        GridError::NoSuchVertex { triangle: 0, found: 5, count: 5 }
    );
}

#[test]
fn uvs_are_the_shares_of_the_domain() {
    for_seeds(20, |random| {
        let shape = random.surface();
        let [u, v] = [shape.u(), shape.v().unwrap()].map(|axis| axis.domain());
        let loose = [[u[0] + 0.3 * (u[1] - u[0]), v[1]]];
        let grid = Grid::even(&shape, [2, 3]).with_triangles(&shape, &loose, Vec::new()).unwrap();
        let expected =
            [[0.0, 0.0], [0.0, 0.5], [0.0, 1.0], [1.0, 0.0], [1.0, 0.5], [1.0, 1.0], [0.3, 1.0]];
        assert_eq!(grid.uvs(&shape).count(), expected.len());
        for (found, expected) in grid.uvs(&shape).zip(expected) {
            assert!(found.as_dvec2().distance(DVec2::from(expected)) < 1e-6);
        }
    });
}

#[test]
fn recorded_work_waits_for_the_callers_submission() {
    let (gpu, before) = (devices::gpu(), first_shape(gallery("torus")));
    let (mut mesh, grid, mut after) = (Mesh::new(&gpu), Grid::on_knots(&before, 9), before.clone());
    after.set_axis(Direction::U, before.u().spec().clone().with("lambda", -0.5)).unwrap();
    mesh.update([(&before, &grid)]).unwrap();

    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    let mut edit = mesh.edit();
    edit.update([(&after, &grid)]).unwrap();
    edit.record(&mut encoder).unwrap();
    assert_current(&mesh, 0, &before, &grid);
    gpu.queue().submit([encoder.finish()]);

    let found = pollster::block_on(mesh.read_async(0)).unwrap();
    let expected = Evaluator::Reference.evaluate(&after, &grid, false).unwrap();
    assert!(Deviation::between(&after, &found, &expected).within(allowance::F32));
}

/// `conform` runs both kernels.
fn assert_mixed_scene_conforms(folder: &Folder, device: &str, adapter: &str) {
    let scene = mixed::scene([mixed::patches(150), mixed::curves(50)].concat());
    scene.save(folder.path("mixed.json")).unwrap();
    let report = folder.json(&format!("conform mixed.json --device {device}"));
    assert!(report["adapter"].as_str().unwrap().contains(adapter), "{report}");
    assert_eq!(report["families"].as_array().unwrap().len(), 3);
    for family in report["families"].as_array().unwrap() {
        let [position, normal, derivative, curvature] =
            ["position", "normal", "derivative", "curvature"]
                .map(|measure| family["errors"][measure].as_f64().unwrap());
        let errors = Deviation { position, normal, derivative, curvature };
        assert!(position > 0.0 && errors.within(allowance::F32), "{family}");
    }
}

#[test]
fn a_mixed_scene_conforms_on_the_processor() {
    assert_mixed_scene_conforms(&Folder::new(), "cpu", "cpu");
}

#[test]
#[cfg(target_os = "linux")]
fn a_mixed_scene_conforms_on_vulkan() {
    assert_mixed_scene_conforms(&Folder::new().with_env("WGPU_BACKEND", "vulkan"), "gpu", "vulkan");
}

#[test]
#[cfg(target_os = "linux")]
fn a_mixed_scene_conforms_on_gl() {
    assert_mixed_scene_conforms(&Folder::new().with_env("WGPU_BACKEND", "gl"), "gpu", "[gl");
}

#[test]
#[cfg(target_os = "linux")]
fn a_mixed_scene_conforms_on_swiftshader() {
    assert_mixed_scene_conforms(&Folder::new().on_swiftshader(), "gpu", "SwiftShader");
}
