//! Default pictures of awkward models from awkward cameras, on the GPU and on the processor.

use std::collections::BTreeSet;
use std::path::Path;

use sinuate::glam::{DMat3, DVec3};
use sinuate::image::{Rgba, RgbaImage};
use sinuate::{
    Axis, Color, Direction, Edit, Evaluator, Mode, Object, Painter, Projection, Scene, Section,
    Shape, Surface,
};

use crate::support::program::Folder;
use crate::support::random::{Random, for_seeds};
use crate::support::trimming::linear;
use crate::support::*;

fn painters() -> [Painter; 2] {
    [Painter::new(&devices::gpu()), Painter::software(Evaluator::Cpu)]
}

fn open(name: &str) -> Scene {
    Scene::open(in_project("tests/files").join(name)).unwrap()
}

fn scene_of(shapes: impl IntoIterator<Item = impl Into<Shape>>) -> Scene {
    let named = |(index, shape)| Object::new(format!("shape{index}"), shape);
    let mut scene = Scene::new(shapes.into_iter().enumerate().map(named));
    scene.display.background = Color([0; 4]);
    scene
}

/// Heights over the whole numbers from 0 to `side` − 1, on a cubic B-spline.
fn terrain(side: u16, point: impl Fn(f64, f64) -> DVec3) -> Surface {
    let row = |x: u16| (0..side).map(|y| point(x.into(), y.into())).collect::<Vec<_>>();
    Surface::new((0..side).map(row), spec("bspline"), spec("bspline")).unwrap()
}

#[test]
fn a_floor_that_reaches_behind_the_eye_is_drawn() {
    let scene = open("floor-behind-eye.toml");
    for mut painter in painters() {
        // The camera looks down by 25° with a field of 30°, so every ray meets the floor or the ball.
        let picture = painter.picture(&scene, [80, 60]).unwrap();
        let is_green = |x, y| {
            let Rgba([red, green, blue, _]) = *picture.get_pixel(x, y);
            green > 2 * red.min(127) && green > 2 * blue.min(127)
        };
        assert!((0..60).all(|y| is_green(0, y) && is_green(79, y)));
    }
}

impl Random {
    /// A few surfaces, of which some are trimmed, over a floor that is far larger than they are.
    fn scene(&mut self) -> Scene {
        let mut shapes = vec![self.curve()];
        for _ in 0..self.0.usize(1..4) {
            let (u, v): (Axis, Axis) = (self.axis(), self.axis());
            shapes.push(if self.0.bool() { self.trimmed_on(&u, &v) } else { self.surface() });
        }
        let (reach, tilt) = (self.between(10.0, 200.0), 0.1 * self.vector());
        let corner = |x: f64, y: f64| DVec3::new(x, y, tilt.x * x + tilt.y * y - 5.0);
        let rows = [-reach, reach].map(|x| [-reach, reach].map(|y| corner(x, y)));
        shapes.push(Surface::new(rows, linear(), linear()).unwrap().into());
        let mut scene = scene_of(shapes);
        for object in &mut scene.objects {
            object.color = Some(Color::rgb(self.0.u32(..1 << 24)));
        }
        scene
    }

    /// Any camera, from outside the surfaces or from among them.
    fn look(&mut self, scene: &mut Scene) {
        let Scene { camera, display, .. } = scene;
        camera.azimuth = Some(self.between(-180.0, 180.0));
        camera.elevation = Some(self.between(-90.0, 90.0));
        camera.target = Some(DVec3::new(8.0, 8.0, 3.0) * self.vector());
        camera.distance = Some(10_f64.powf(self.between(0.0, 1.7)));
        camera.fov = self.between(15.0, 110.0);
        camera.projection = (self.0.usize(..5) == 0).then_some(Projection::Orthographic);
        display.mode =
            self.pick(&[Mode::Shaded, Mode::Normals, Mode::Mean, Mode::Gaussian, Mode::Draft]);
        (display.edges, display.net) = (self.0.usize(..4) == 0, self.0.usize(..4) == 0);
        display.section = (self.0.usize(..5) == 0).then(|| Section::new(self.vector()));
    }
}

/// The pixels of one picture that are unlike all the nine nearest pixels of another, and unlike any
/// mixture of those. The two rasterisers place their samples differently along outlines.
fn stray_pixels(found: &RgbaImage, expected: &RgbaImage) -> BTreeSet<[u32; 2]> {
    const LEVELS: u8 = 24;
    let (width, height) = expected.dimensions();
    let premultiplied = |pixel: &Rgba<u8>, channel: usize| {
        let factor = if channel == 3 { 255 } else { u16::from(pixel[3]) };
        (u16::from(pixel[channel]) * factor / 255) as u8
    };
    let is_stray = |&(x, y, pixel): &(u32, u32, &Rgba<u8>)| {
        (0..4).any(|channel| {
            let row = |y| (x.max(1) - 1..width.min(x + 2)).map(move |x| expected.get_pixel(x, y));
            let near = (y.max(1) - 1..height.min(y + 2)).flat_map(row);
            let levels = near.map(|pixel| premultiplied(pixel, channel));
            let (low, high) = (levels.clone().min().unwrap(), levels.max().unwrap());
            let range = low.saturating_sub(LEVELS)..=high.saturating_add(LEVELS);
            !range.contains(&premultiplied(pixel, channel))
        })
    };
    found.enumerate_pixels().filter(is_stray).map(|(x, y, _)| [x, y]).collect()
}

#[test]
fn the_gpu_and_the_processor_agree_on_random_scenes_from_random_cameras() {
    const SIZE: [u32; 2] = [160, 120];
    /// A line that is thinner than a pixel comes out dashed, and differently on each rasteriser. That
    /// leaves stray pixels in one or two rows, up to one in a hundred, but never a block of 3 x 3.
    const MOST_STRAY: usize = 192;

    let (mut painters, mut covered) = (painters(), 0);
    for_seeds(16, |random| {
        let mut scene = random.scene();
        for _ in 0..4 {
            random.look(&mut scene);
            let [gpu, cpu] =
                painters.each_mut().map(|painter| painter.picture(&scene, SIZE).unwrap());
            covered += gpu.pixels().filter(|pixel| pixel[3] > 0).count();
            let stray = &stray_pixels(&gpu, &cpu) | &stray_pixels(&cpu, &gpu);
            let starts_block = |&[x, y]: &[u32; 2]| {
                (0..9).all(|rank| stray.contains(&[x + rank % 3, y + rank / 3]))
            };
            if stray.len() > MOST_STRAY || stray.iter().any(starts_block) {
                let kept = Path::new(env!("CARGO_TARGET_TMPDIR"));
                gpu.save(kept.join("random-gpu.png")).unwrap();
                cpu.save(kept.join("random-cpu.png")).unwrap();
                scene.save(kept.join("random.toml")).unwrap();
                panic!("these pixels differ: {stray:?}; see {}", kept.display());
            }
        }
    });
    assert!(covered > 32 * (SIZE[0] * SIZE[1]) as usize, "the cameras should see the scenes");
}

fn touches_border(picture: &RgbaImage) -> bool {
    let (width, height) = picture.dimensions();
    let is_on_border = |x, y| x == 0 || y == 0 || x == width - 1 || y == height - 1;
    picture.enumerate_pixels().any(|(x, y, pixel)| is_on_border(x, y) && pixel[3] > 0)
}

#[test]
fn a_narrow_peak_is_inside_the_picture_wherever_it_stands() {
    let mut painter = Painter::software(Evaluator::Cpu);
    for_seeds(6, |random| {
        let peak = [0, 1].map(|_| f64::from(random.0.u8(5..195)));
        let height = |x, y| if [x, y] == peak { 900.0 } else { 0.0 };
        let surface = terrain(200, |x, y| DVec3::new(x, y, height(x, y)));
        let line = (0..5000).map(f64::from).map(|x| [x / 25.0, 0.0, height(x - 2000.0, peak[1])]);
        let curve = sinuate::Curve::new(line, spec("bspline")).unwrap();
        for scene in [scene_of([surface]), scene_of([curve])] {
            // A uniform cubic reaches 2/3 of a control point's height along each of its axes.
            let top = 900.0 * (2.0_f64 / 3.0).powi(scene.objects[0].shape.axes().count() as i32);
            let viewpoint = scene.viewpoint(4.0 / 3.0);
            let shown = 2.0 * viewpoint.distance * (viewpoint.fov / 2.0).to_radians().tan();
            assert!((top..1.6 * top).contains(&shown), "{shown} for {top}");
            assert!(!touches_border(&painter.picture(&scene, [120, 90]).unwrap()));
        }
    });
}

#[test]
fn a_narrow_peak_on_a_cad_face_is_inside_the_picture() {
    let height = |x, y| if [x, y] == [7.0, 22.0] { 200.0 } else { 0.0 };
    let folder = Folder::new();
    scene_of([terrain(40, |x, y| DVec3::new(x, y, height(x, y)))])
        .save(folder.path("a.toml"))
        .unwrap();
    folder.succeed("export a.toml -o a.step");
    folder.succeed("render a.step --size 160x120 --transparent -o a.png");
    assert!(!touches_border(&folder.picture("a.png")));
}

#[test]
fn a_long_rod_that_is_seen_end_on_keeps_its_end() {
    let square = |z| [-1.0, 1.0].map(|x| [-1.0, 1.0].map(|y| [x, y, z]));
    let ends = [0.0, 1000.0].map(|z| Surface::new(square(z), linear(), linear()).unwrap());
    let mut scene = scene_of(ends);
    (scene.camera.azimuth, scene.camera.elevation) = (Some(0.0), Some(90.0));
    for mut painter in painters() {
        let picture = painter.picture(&scene, [100, 100]).unwrap();
        // The framing fills 88% of each side.
        let covered = picture.pixels().filter(|pixel| pixel[3] > 127).count();
        assert_near(covered as f64, 88.0 * 88.0, 200.0);
    }
}

/// The colour in the middle of a picture's left part, which leaves out the legend.
fn middle_color(painter: &mut Painter, scene: &Scene) -> DVec3 {
    let picture = painter.picture(scene, [400, 300]).unwrap();
    DVec3::from([0, 1, 2].map(|channel| f64::from(picture.get_pixel(165, 150)[channel])))
}

/// How far the most coloured pixel of the model is from grey, in levels.
fn strongest_tint(painter: &mut Painter, scene: &Scene) -> u8 {
    let picture = painter.picture(scene, [400, 300]).unwrap();
    let model = picture.enumerate_pixels().filter(|&(x, _, pixel)| x < 280 && pixel[3] == 255);
    model.map(|(.., pixel)| pixel[0].abs_diff(pixel[2])).max().unwrap()
}

#[test]
fn the_scale_of_a_gentle_panel_ends_at_its_own_curvature() {
    // The panel is z = 10 − (x² + y²) / 25000, less 10, so it has these curvatures within 0.7%.
    for (mode, curvature, range) in [(Mode::Gaussian, 6.4e-9, 8e-9), (Mode::Mean, 8e-5, 8e-5)] {
        let mut scene = open("gentle-curvature.toml");
        let middle =
            surface_of(&scene.objects[0].shape).evaluate(0.5, 0.5).unwrap().curvature.unwrap();
        let found = if mode == Mode::Mean { -middle.mean } else { middle.gaussian };
        assert_near(found, curvature, 1e-6 * curvature);
        scene.display.mode = mode;
        let mut stated = scene.clone();
        stated.display.curvature_range = Some(range);
        for mut painter in painters() {
            assert_eq!(middle_color(&mut painter, &scene), middle_color(&mut painter, &stated));
            assert!(strongest_tint(&mut painter, &scene) > 80);
        }
    }
}

#[test]
fn rounded_planes_and_cylinders_stay_grey() {
    let turn = DMat3::from_rotation_x(0.3) * DMat3::from_rotation_y(0.2);
    let to_f32: fn(DVec3) -> DVec3 = |point| point.as_vec3().as_dvec3();
    let to_six_decimals: fn(DVec3) -> DVec3 = |point| (point * 1e6).round() / 1e6;
    for (round, side, shift) in [(to_f32, 6, 0.0), (to_f32, 60, 30.0), (to_six_decimals, 12, 0.0)] {
        let placed = |height: fn(f64) -> f64| {
            let step = 1.0 / f64::from(side);
            terrain(side, |x, y| {
                round(shift + turn * DVec3::new(step * x, step * y, height(step * x)))
            })
        };
        let (plane, arch) = (placed(|_| 0.0), placed(|x| x * (1.0 - x)));
        let mut cases = vec![(plane.clone(), Mode::Mean), (plane, Mode::Gaussian)];
        cases.extend((shift == 0.0).then_some((arch, Mode::Gaussian)));
        for (surface, mode) in cases {
            let mut scene = scene_of([surface]);
            scene.display.mode = mode;
            for mut painter in painters() {
                let tint = strongest_tint(&mut painter, &scene);
                assert!(tint <= 8, "{tint} levels in {mode:?} on a net of {side}");
            }
        }
    }
}

#[test]
fn a_ball_in_map_coordinates_has_the_scale_of_one_at_the_origin() {
    let file = sinuate::SceneFile::from_gallery("sphere").unwrap();
    for place in ["500000,5400000,300", "3000.123456789,0,0"] {
        let settings =
            ["display.mode=mean", "display.knots=false", &format!("transform.translate={place}")];
        let scene = file.scene_with(&settings.map(String::from), None).unwrap();
        let found = middle_color(&mut Painter::software(Evaluator::Cpu), &scene);
        assert_close(found, DVec3::new(33.0, 102.0, 172.0), 6.0);
    }
}

#[test]
fn mean_curvature_has_one_sign_across_a_sewn_shell() {
    let sphere = first_shape(gallery("sphere"));
    let halves = sphere.split(Direction::U, 0.5).unwrap();
    let (north, south) = (halves[0].shape.clone(), &halves[1].shape);
    let inside_out = south.edited(Direction::V, &Edit::Reverse).unwrap().shape;
    let folder = Folder::new();
    scene_of([north, inside_out]).save(folder.path("ball.toml")).unwrap();
    folder.succeed("export ball.toml -o ball.step");
    for (file, device) in
        [("ball.toml", "gpu"), ("ball.toml", "cpu"), ("ball.step", "gpu"), ("ball.step", "cpu")]
    {
        let options = "--mode mean --view front --size 400x300 --set display.curvature_range=1";
        folder.succeed(&format!("render {file} --device {device} {options} -o {device}.png"));
        let picture = folder.picture(&format!("{device}.png"));
        // A unit sphere has −1 against its outside, which is the blue end of the scale.
        for y in [120, 180] {
            let found =
                DVec3::from([0, 1, 2].map(|channel| f64::from(picture.get_pixel(165, y)[channel])));
            assert_close(found, DVec3::new(33.0, 102.0, 172.0), 6.0);
        }
    }
}

#[test]
fn a_stretched_instance_shows_its_own_curvature() {
    // Twice as wide, the unit sphere has the mean curvature −1/4 at its pole, and no longer −1.
    let text = gallery("sphere").to_toml().replacen("[[surface]]", "[[surface]]\npart = 1", 1)
        + "[[assembly.instances]]\npart = 1\nmatrix = [2, 0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0]";
    let mut scene = Scene::parse(&text).unwrap();
    (scene.camera.elevation, scene.camera.zoom) = (Some(90.0), 3.0);
    (scene.display.mode, scene.display.knots) = (Mode::Mean, false);
    scene.display.curvature_range = Some(1.0);
    for mut painter in painters() {
        // A quarter of the way from white to blue, the scale has the colour #d1e5f0.
        assert_close(middle_color(&mut painter, &scene), DVec3::new(209.0, 229.0, 240.0), 4.0);
    }
}
