//! What a `Renderer` draws in a pass of the caller's: instances, culling and reversed depth.

#![allow(clippy::disallowed_methods, reason = "a program has only wgpu's own methods")]

use sinuate::glam::dcamera::rh::proj::directx;
use sinuate::glam::{DAffine3, DMat4, DVec3};
use sinuate::image::RgbaImage;
use sinuate::{
    Gpu, Grid, Mesh, Mode, Painter, PictureError, Progress, Renderer, Scene, Shape, TargetFormat,
    View, wgpu,
};

use crate::pictures::difference;
use crate::support::*;

/// A row of this many pixels is a multiple of the 256 bytes of a copy.
const SIDE: u32 = 192;
const FORMAT: TargetFormat = TargetFormat {
    color: wgpu::TextureFormat::Rgba8UnormSrgb,
    depth: wgpu::TextureFormat::Depth32Float,
    samples: 1,
};

/// Looks down z at the square from −6 to 6.
fn from_above() -> View {
    let projection = directx::orthographic(-6.0, 6.0, -6.0, 6.0, 1.0, 20.0);
    View::from_matrices(DMat4::from_translation(-10.0 * DVec3::Z), projection, [SIDE; 2])
}

fn draw(gpu: &Gpu, scene: &Scene, mesh: &Mesh, view: &View, is_reversed: bool) -> RgbaImage {
    let renderer = Renderer::new(gpu, FORMAT);
    let mut renderer = if is_reversed { renderer.with_reversed_depth() } else { renderer };
    renderer.prepare(scene, mesh, view).unwrap();
    painted(gpu, &renderer, is_reversed)
}

fn painted(gpu: &Gpu, renderer: &Renderer, is_reversed: bool) -> RgbaImage {
    let [color, depth] = [FORMAT.color, FORMAT.depth].map(|format| {
        gpu.device().create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: SIDE, height: SIDE, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
            view_formats: &[],
        })
    });
    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    let load = wgpu::LoadOp::Clear(if is_reversed { 0.0 } else { 1.0 });
    renderer.paint(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &color.create_view(&Default::default()),
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        })],
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: &depth.create_view(&Default::default()),
            depth_ops: Some(wgpu::Operations { load, ..Default::default() }),
            stencil_ops: None,
        }),
        ..Default::default()
    }));
    let buffer = &gpu.device().create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: (4 * SIDE * SIDE).into(),
        usage: wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
        mapped_at_creation: false,
    });
    let layout =
        wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIDE), ..Default::default() };
    let target = wgpu::TexelCopyBufferInfo { buffer, layout };
    encoder.copy_texture_to_buffer(color.as_image_copy(), target, color.size());
    gpu.queue().submit([encoder.finish()]);
    buffer.map_async(wgpu::MapMode::Read, .., Result::unwrap);
    gpu.wait().unwrap();
    RgbaImage::from_raw(SIDE, SIDE, buffer.get_mapped_range(..).unwrap().to_vec()).unwrap()
}

fn meshed(gpu: &Gpu, scene: &Scene) -> Mesh {
    let grids: Vec<_> = scene.shapes().map(|shape| Grid::on_knots(shape, 24)).collect();
    let mut mesh = Mesh::new(gpu);
    mesh.set_derivatives(true);
    mesh.update(scene.shapes().zip(&grids)).unwrap();
    mesh
}

fn moved(shape: &Shape, placement: DAffine3) -> Shape {
    let mut moved = shape.clone();
    for (index, &point) in shape.net().points().iter().enumerate() {
        moved.set_point(index, placement.transform_point3(point)).unwrap();
    }
    moved
}

fn covered(picture: &RgbaImage) -> usize {
    picture.pixels().filter(|pixel| pixel[3] > 0).count()
}

/// Thirteen is three binary digits, and so three draw calls.
fn placements() -> Vec<DAffine3> {
    let place = |index: i32| {
        let at =
            DVec3::new(f64::from(index % 4) * 3.0 - 4.5, f64::from(index / 4) * 3.0 - 4.5, 0.0);
        DAffine3::from_translation(at)
            * DAffine3::from_rotation_x(0.4 * f64::from(index))
            * DAffine3::from_scale(DVec3::splat(0.2 + 0.01 * f64::from(index)))
    };
    (0..13).map(place).collect()
}

#[test]
fn instances_look_like_copies_and_are_tessellated_once() {
    for (name, mode) in [("torus", Mode::Shaded), ("torus", Mode::Mean), ("loop", Mode::Shaded)] {
        let (gpu, shape) = (devices::own_gpu(), first_shape(gallery(name)));
        let copies = placements().into_iter().map(|it| moved(&shape, it)).collect();
        let [mut one, mut all] = [vec![shape.clone()], copies].map(mixed::scene);
        for scene in [&mut one, &mut all] {
            (scene.display.mode, scene.display.curvature_range) = (mode, Some(5.0));
            scene.display.line_width = 15.0;
            scene
                .objects
                .iter_mut()
                .for_each(|it| it.color = Some(sinuate::Color([200, 90, 0, 255])));
        }
        let mut mesh = meshed(&gpu, &one);
        let (face, vertices) = (mesh.faces()[0], gpu.activity().vertices);
        let mut edit = mesh.edit();
        edit.place(face, placements()).and(edit.submit()).unwrap();
        let found = draw(&gpu, &one, &mesh, &from_above(), false);
        assert_eq!((gpu.activity().vertices, gpu.activity().draws), (vertices, 3));

        let expected = draw(&gpu, &all, &meshed(&gpu, &all), &from_above(), false);
        assert!(
            covered(&expected) > 500 && difference(&found, &expected) < 1e-3,
            "{name} {mode:?}"
        );
    }
}

#[test]
fn a_renderer_keeps_its_shadows_until_the_mesh_or_the_camera_moves() {
    let (gpu, sphere) = (devices::own_gpu(), first_shape(gallery("sphere")));
    let mut scene = mixed::scene(vec![sphere.clone()]);
    scene.display.studio = true;
    let (mut mesh, mut renderer) = (meshed(&gpu, &scene), Renderer::new(&gpu, FORMAT));
    // Returns the bytes that were uploaded.
    let mut check = |mesh: &Mesh, view: &View| {
        let before = gpu.activity().uploaded_bytes;
        renderer.prepare(&scene, mesh, view).unwrap();
        let uploaded = gpu.activity().uploaded_bytes - before;
        assert!(painted(&gpu, &renderer, false) == draw(&gpu, &scene, mesh, view, false));
        uploaded
    };
    let [first, again, turned] =
        [from_above(), from_above(), View::of(&scene, [SIDE; 2])].map(|it| check(&mesh, &it));
    assert!(again < 2000 && turned < first / 2, "{first} {again} {turned}");

    let stretched = moved(&sphere, DAffine3::from_scale(DVec3::new(3.0, 1.0, 1.0)));
    mesh.update([(&stretched, &Grid::on_knots(&sphere, 24))]).unwrap();
    check(&mesh, &from_above());
    let (face, mut edit) = (mesh.faces()[0], mesh.edit());
    edit.place(face, placements()).and(edit.submit()).unwrap();
    check(&mesh, &from_above());
}

#[test]
fn instances_cast_the_shadows_of_copies_with_either_depth() {
    let (gpu, torus) = (devices::gpu(), first_shape(gallery("torus")));
    let copies = placements().into_iter().map(|it| moved(&torus, it)).collect();
    let [mut one, mut all] = [vec![torus.clone()], copies].map(mixed::scene);
    let mut mesh = meshed(&gpu, &one);
    let (face, mut edit) = (mesh.faces()[0], mesh.edit());
    edit.place(face, placements()).and(edit.submit()).unwrap();
    let plain = draw(&gpu, &one, &mesh, &from_above(), false);
    (one.display.studio, all.display.studio) = (true, true);
    let expected = draw(&gpu, &all, &meshed(&gpu, &all), &from_above(), false);
    assert!(covered(&expected) > 2 * covered(&plain));
    for is_reversed in [false, true] {
        assert!(difference(&draw(&gpu, &one, &mesh, &from_above(), is_reversed), &expected) < 1e-3);
    }
}

#[test]
fn a_mirrored_instance_still_shows_its_front() {
    let (gpu, scene) = (devices::gpu(), mixed::scene(vec![first_shape(gallery("sphere"))]));
    let [plain, mirrored] = [5.0, -5.0].map(|x| {
        let mut mesh = meshed(&gpu, &scene);
        let (face, scale) = (mesh.faces()[0], DAffine3::from_scale(DVec3::new(x, 5.0, 5.0)));
        let mut edit = mesh.edit();
        edit.place(face, [scale]).and(edit.submit()).unwrap();
        draw(&gpu, &scene, &mesh, &from_above(), false)
    });
    assert!(covered(&plain) > 15_000 && difference(&plain, &mirrored) < 1e-3);
}

#[test]
fn faces_out_of_view_cost_no_triangles() {
    let (gpu, sphere) = (devices::own_gpu(), first_shape(gallery("sphere")));
    // The view ends at 6, so the second sphere reaches into it and the others do not.
    let at = |x: f64| moved(&sphere, DAffine3::from_translation(x * DVec3::X));
    let [all, shown] = [vec![-40.0, 6.5, 7.5, 0.0, 300.0], vec![6.5, 0.0]].map(|places| {
        let (scene, before) = (mixed::scene(places.into_iter().map(at).collect()), gpu.activity());
        let picture = draw(&gpu, &scene, &meshed(&gpu, &scene), &from_above(), false);
        (gpu.activity().triangles - before.triangles, picture)
    });
    assert_eq!(all.0, 2 * Grid::on_knots(&sphere, 24).triangles().count() as u64);
    assert!(all.1 == shown.1);
}

#[test]
fn a_face_is_drawn_with_its_own_triangles() {
    let flat = sinuate::AxisSpec::new(sinuate::Family::bspline(1).unwrap());
    let net = [-4.0, 4.0].map(|x| [-4.0, 4.0].map(|y| [x, y, 0.0]));
    let square = Shape::from(sinuate::Surface::new(net, flat.clone(), flat).unwrap());
    // From the side where u is 0 to a loose point three quarters of the way across.
    let grid = Grid::even(&square, [2, 2]).with_triangles(&square, &[[0.75, 0.4]], vec![[0, 4, 1]]);
    let (gpu, scene) = (devices::gpu(), mixed::scene(vec![square.clone()]));
    let mut mesh = Mesh::new(&gpu);
    mesh.update([(&square, &grid.unwrap())]).unwrap();
    let pixels = covered(&draw(&gpu, &scene, &mesh, &from_above(), false));
    assert_near(pixels as f64, 8.0 * 6.0 / 2.0 * f64::from(SIDE / 12).powi(2), 40.0);
}

#[test]
fn reversed_depth_gives_the_same_picture() {
    let gpu = devices::gpu();
    for name in ["trefoil", "loop"] {
        let mut scene = gallery(name);
        scene.display.net = true;
        let (mesh, view) = (meshed(&gpu, &scene), View::of(&scene, [SIDE; 2]));
        let [usual, reversed] = [false, true].map(|it| draw(&gpu, &scene, &mesh, &view, it));
        assert!(covered(&usual) > 300 && difference(&usual, &reversed) < 2e-3, "{name}");
    }
}

#[test]
fn a_crowded_picture_looks_like_a_finely_meshed_one() {
    let (scene, mut painter) = (mixed::scene(mixed::patches(400)), Painter::new(&devices::gpu()));
    let crowded = painter.picture(&scene, [400, 300]).unwrap();
    let fine = painter.picture(&scene, [1600, 1200]).unwrap();
    let fine = sinuate::image::imageops::thumbnail(&fine, 400, 300);
    assert!(difference(&crowded, &fine) < 0.03, "{}", difference(&crowded, &fine));
}

#[test]
fn a_picture_reports_its_progress_and_can_be_cancelled() {
    for mut painter in [Painter::new(&devices::gpu()), Painter::software(sinuate::Evaluator::Cpu)] {
        let (scene, progress) = (gallery("torus"), Progress::new());
        painter.set_progress(&progress);
        let whole = painter.picture(&scene, [64, 48]).unwrap();
        assert_eq!(progress.fraction(), 1.0);
        progress.cancel();
        assert_eq!(painter.picture(&scene, [64, 48]), Err(PictureError::Cancelled));
        painter.set_progress(&Progress::new());
        assert!(painter.picture(&scene, [64, 48]).unwrap() == whole);
    }
}
