//! Pictures from the program, against closed forms. A failed test leaves its pictures in
//! `target/tmp`.

use std::path::Path;

use sinuate::glam::{DVec2, DVec3};
use sinuate::image::RgbaImage;

use crate::support::program::Folder;
use crate::support::*;

/// The unit sphere, seen so that it has a radius of 80 pixels in a picture of 200 x 200.
pub const SPHERE: &str = "sphere --size 200x200 --view front --projection orthographic --fov 90 \
                      --set camera.distance=1.25 --set camera.target=0,0,0 --set display.knots=false";

pub fn render_in(folder: &Folder, options: &str) -> RgbaImage {
    folder.succeed(&format!("render -o out.png {options}"));
    let picture = folder.picture("out.png");
    let test = std::thread::current().name().unwrap_or("picture").replace(':', "-");
    picture.save(Path::new(env!("CARGO_TARGET_TMPDIR")).join(test + ".png")).unwrap();
    picture
}

fn render(options: &str) -> RgbaImage {
    render_in(&Folder::new(), options)
}

/// The number of pixels that are covered, with partly covered ones counted in part.
fn covered(picture: &RgbaImage) -> f64 {
    picture.pixels().map(|pixel| f64::from(pixel[3]) / 255.0).sum()
}

/// The share of pixels that differ by more than a shade.
pub fn difference(a: &RgbaImage, b: &RgbaImage) -> f64 {
    assert_eq!(a.dimensions(), b.dimensions());
    let pairs = a.pixels().zip(b.pixels());
    let differing = pairs.filter(|(a, b)| (0..4).any(|i| a[i].abs_diff(b[i]) > 24));
    differing.count() as f64 / a.pixels().len() as f64
}

#[test]
fn render_needs_no_arguments() {
    let folder = Folder::new();
    folder.succeed("render");
    assert_eq!(folder.picture("vase.png").dimensions(), (1600, 1200));
}

#[test]
fn every_gallery_scene_is_framed_with_a_margin() {
    for name in sinuate::SceneFile::gallery() {
        let picture = render(&format!("{name} --size 160x120 --transparent --mode shaded"));
        let inked = picture.enumerate_pixels().filter(|(.., pixel)| pixel[3] > 0);
        let reach = inked.fold(DVec2::ZERO, |reach, (x, y, _)| {
            reach.max((DVec2::new(f64::from(x) / 80.0, f64::from(y) / 60.0) - 1.0).abs())
        });
        assert!((0.8..0.98).contains(&reach.max_element()), "{name}: {reach}");
    }
}

#[test]
fn a_sphere_covers_a_disc_with_a_smooth_edge() {
    let picture = render(&format!("{SPHERE} --transparent"));
    assert_near(covered(&picture), std::f64::consts::PI * 6400.0, 40.0);
    assert!(picture.pixels().filter(|pixel| (1..255).contains(&pixel[3])).count() > 400);
}

#[test]
fn the_normals_mode_shows_the_normals_of_a_sphere() {
    let picture = render(&format!("{SPHERE} --mode normals"));
    for (x, y, pixel) in picture.enumerate_pixels() {
        let place = DVec2::new(f64::from(x) - 99.5, 99.5 - f64::from(y)) / 80.0;
        if place.length() < 0.9 {
            let normal = DVec3::new(place.x, -(1.0 - place.length_squared()).sqrt(), place.y);
            let shown = DVec3::from([0, 1, 2].map(|i| f64::from(pixel[i]))) / 127.5 - 1.0;
            assert_close(shown, normal, 0.03);
        }
    }
}

#[test]
fn poles_and_facets_are_never_black() {
    for scene in ["sphere --view top --set display.knots=false", "gem", "torus --set u.lambda=-1"] {
        let picture = render(&format!("{scene} --size 200x200"));
        assert!(
            picture.pixels().all(|pixel| pixel.0[..3].iter().any(|&level| level > 50)),
            "{scene}"
        );
    }
}

#[test]
fn curvature_has_the_colour_of_its_sign() {
    let middle = |mode| {
        let picture = render(&format!("{SPHERE} --mode {mode} --set display.curvature_range=1"));
        let drawn = picture.get_pixel(72, 100).0;
        DVec3::from([0, 1, 2].map(|i| f64::from(drawn[i])))
    };
    assert_close(middle("gaussian"), DVec3::new(178.0, 24.0, 43.0), 6.0);
    assert_close(middle("mean"), DVec3::new(33.0, 102.0, 172.0), 6.0);
}

const SHEET: &str = "[[surface]]
    points = [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 0]], [[2, 0, 0], [2, 1, 0]], [[3, 0, 0], [3, 1, 0]]]
    u = { family = 'bspline', degree = 1, knots = [0, 0, 1, 1, 2, 2] }
    v = { family = 'bspline', degree = 1 }";

#[test]
fn a_gap_stays_open_and_the_back_has_its_own_colour() {
    let folder = Folder::new().with_file("sheet.toml", SHEET);
    let [front, back] = ["top", "bottom"].map(|view| {
        render_in(&folder, &format!("sheet.toml --size 90x40 --transparent --view {view}"))
    });
    assert_eq!([20, 45, 70].map(|x| front.get_pixel(x, 20)[3]), [255, 0, 255]);
    let ([red, _, blue, _], [back_red, _, back_blue, _]) =
        (front.get_pixel(20, 20).0, back.get_pixel(20, 20).0);
    assert!(blue > red && back_red > back_blue);
}

#[test]
fn a_curve_has_the_width_that_is_asked_for() {
    let circle = "[[curve]]\npoints = [[1, 1], [-1, 1], [-1, -1], [1, -1]]
        u = { family = 'han-quadratic', ends = 'closed' }
        [display]\nline_width = 25\n[camera]\ndistance = 1.25\nfov = 90";
    let folder = Folder::new().with_file("circle.toml", circle);
    let picture = render_in(&folder, "circle.toml --size 200x200 --transparent");
    assert_near(covered(&picture) / (std::f64::consts::TAU * 80.0), 5.0, 0.15);
}

#[test]
fn each_overlay_and_mode_changes_the_picture() {
    let plain = render("vase --size 300x300");
    for option in ["--net", "--knots", "--wireframe", "--ghost", "--mode zebra"] {
        assert!(
            difference(&plain, &render(&format!("vase --size 300x300 {option}"))) > 0.002,
            "{option}"
        );
    }
}

#[test]
fn a_sweep_draws_a_different_labelled_cell_for_each_value() {
    let picture = render("sphere --size 600x200 --transparent --sweep u.lambda=-1..1:3");
    let part =
        |x, y, height| sinuate::image::imageops::crop_imm(&picture, x, y, 200, height).to_image();
    let cells = [0, 200, 400].map(|x| covered(&part(x, 0, 184)));
    assert!(cells[0] < cells[1] && cells[1] < cells[2], "{cells:?}");
    assert!([0, 200, 400].iter().all(|&x| covered(&part(x, 184, 16)) > 10.0));
}

#[test]
#[cfg(target_os = "linux")]
fn gl_draws_what_vulkan_does() {
    for options in ["vase --size 200x200 --net", "trefoil --size 200x200 --studio --device gpu"] {
        let [vulkan, gl] = ["vulkan", "gl"]
            .map(|backend| render_in(&Folder::new().with_env("WGPU_BACKEND", backend), options));
        assert!(difference(&vulkan, &gl) < 0.01, "{options}");
    }
}

#[test]
fn a_png_states_that_it_is_srgb() {
    let folder = Folder::new();
    folder.succeed("render torus --size 8x8 --device cpu");
    let file = std::io::BufReader::new(std::fs::File::open(folder.path("torus.png")).unwrap());
    assert!(png::Decoder::new(file).read_info().unwrap().info().srgb.is_some());
}
