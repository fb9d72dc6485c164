//! The studio look, against closed forms. On a transparent background, a pixel's alpha is how much
//! the shadow darkens the ground there.

use sinuate::glam::DVec2;
use sinuate::image::{RgbaImage, imageops};
use sinuate::{Evaluator, Painter, Scene, Shot};

use crate::pictures::render_in;
use crate::support::program::Folder;
use crate::support::*;

/// Looks straight down on the square from −5 to 5, at 20 pixels to the unit.
const FROM_ABOVE: &str = "--studio --transparent --size 200x200 --view top --fov 90 \
    --projection orthographic --set camera.distance=5 --set camera.target=0,0,0";

/// The ground's darkness at a place in such a picture.
fn darkness(picture: &RgbaImage, at: DVec2) -> f64 {
    let pixel = picture.get_pixel((100.0 + 20.0 * at.x) as u32, (100.0 - 20.0 * at.y) as u32);
    assert_eq!(pixel.0[..3], [0; 3], "the model is at {at}");
    f64::from(pixel[3]) / 255.0
}

#[test]
fn a_spheres_shadow_falls_away_from_the_light() {
    for options in ["--device gpu", "--device cpu", "--device gpu --up y"] {
        let light = "--set light.azimuth=-50 --set light.elevation=0";
        let picture = render_in(&Folder::new(), &format!("sphere {FROM_ABOVE} {light} {options}"));
        // The sky's shadow is the same on opposite sides, so their ratio leaves the key's.
        let key = |x: f64, y: f64| {
            let at = DVec2::new(x, y) + 0.025;
            1.0 - (1.0 - darkness(&picture, at)) / (1.0 - darkness(&picture, -at))
        };
        // It is an ellipse, whose middle is tan 50° along x and whose half axes are 1/cos 50° and 1.
        let (sine, cosine) = 50_f64.to_radians().sin_cos();
        let (middle, tip) = (sine / cosine, (sine + 1.0) / cosine);
        let full = key(middle, 0.0);
        assert!(full > 0.15, "{options}: {full}");
        assert_near(key(middle, 1.0) / full, 0.5, 0.12);
        assert_near(key(middle, -1.0) / full, 0.5, 0.12);
        assert_near(key(middle, 1.8), 0.0, 0.02);
        assert!(key(tip - 1.0, 0.0) > 0.6 * full && key(tip + 1.0, 0.0) < 0.1 * full, "{options}");
    }
}

/// A level square with this half side, at this height.
fn plate(half: f64, z: f64, more: &str) -> String {
    let points = [-half, half].map(|x| [-half, half].map(|y| [x, y, z]));
    let flat = "{ family = 'bspline', degree = 1 }";
    format!("[[surface]]\ncolor = '#808080'\npoints = {points:?}\nu = {flat}\nv = {flat}\n{more}\n")
}

#[test]
fn a_hole_lets_the_light_through_and_a_section_takes_its_shadow_along() {
    let hole = "hole = [{ points = [[0.1, 0.1], [0.9, 0.1], [0.9, 0.9], [0.1, 0.9]], \
                u = { family = 'bspline', degree = 1, ends = 'closed' } }]";
    let folder = Folder::new()
        .with_file("frame.toml", plate(3.0, 0.0, hole))
        .with_file("plate.toml", plate(3.0, 0.0, ""));
    let frame = render_in(&folder, &format!("frame.toml {FROM_ABOVE}"));
    let half = render_in(&folder, &format!("plate.toml {FROM_ABOVE} --section=-x"));
    assert_eq!(darkness(&frame, DVec2::ZERO), 0.0);
    assert_eq!(darkness(&half, -1.5 * DVec2::X), 0.0);
    // Each still has a shadow beside the edge that is left.
    assert!(darkness(&frame, -2.35 * DVec2::X) > 0.1 && darkness(&half, -0.05 * DVec2::X) > 0.1);
}

#[test]
fn a_curve_casts_a_shadow() {
    let circle = "[[curve]]\npoints = [[3, 3], [-3, 3], [-3, -3], [3, -3]]
        u = { family = 'han-quadratic', ends = 'closed' }";
    let folder = Folder::new().with_file("circle.toml", circle);
    let picture = render_in(&folder, &format!("circle.toml {FROM_ABOVE}"));
    assert!(darkness(&picture, 3.1 * DVec2::X) > 0.03);
    assert_eq!(darkness(&picture, 1.5 * DVec2::X), 0.0);
}

#[test]
fn a_convex_shape_does_not_shade_itself_and_a_hollow_is_dark() {
    let folder = Folder::new()
        .with_file("open.toml", plate(3.0, 0.0, ""))
        .with_file("roofed.toml", plate(3.0, 0.0, "") + &plate(1.0, 0.3, ""));
    for device in ["gpu", "cpu"] {
        // With the key lamp behind the plate, only the sky lights it.
        let [open, roofed] = ["open", "roofed"].map(|name| {
            let options = format!("{name}.toml {FROM_ABOVE} --set light.azimuth=180");
            render_in(&folder, &format!("{options} --device {device}"))
        });
        let even = open.get_pixel(100, 100)[0];
        assert!((45..155).all(|it| open.get_pixel(it, it)[0].abs_diff(even) <= 1), "{device}");
        // On the roof, beside it, and far from it.
        let [top, beside, far] = [100, 121, 155].map(|x| roofed.get_pixel(x, 100)[0]);
        assert!(top.abs_diff(even) <= 1 && far.abs_diff(even) <= 2, "{device}: {top} {far} {even}");
        assert!(beside < even - 15, "{device}: {beside} {even}");
    }
}

#[test]
fn the_ground_is_not_seen_from_below() {
    let [plain, studio] = ["", "--studio"].map(|look| {
        render_in(
            &Folder::new(),
            &format!(
                "torus --size 80x80 --transparent --view bottom \
            --set camera.distance=14 --set camera.target=0,0,0 --device gpu {look}"
            ),
        )
    });
    assert!(plain != studio && plain.pixels().zip(studio.pixels()).all(|(a, b)| a[3] == b[3]));
}

fn in_studio(name: &str) -> Scene {
    let mut scene = gallery(name);
    scene.display.studio = true;
    scene
}

#[test]
fn a_picture_in_pieces_is_the_small_one_enlarged() {
    for mut painter in [Painter::new(&devices::gpu()), Painter::software(Evaluator::Cpu)] {
        let scene = in_studio("torus");
        let [small, large] =
            [1, 3].map(|it| painter.picture(&scene, [240 * it, 180 * it]).unwrap());
        let large = imageops::thumbnail(&large, 240, 180);
        let is_grey = |it: &sinuate::image::Rgba<u8>| it[0] == it[2];
        let ground = small.pixels().zip(large.pixels()).filter(|(a, b)| is_grey(a) && is_grey(b));
        let (darkest, error) = ground.fold((255, 0), |(least, most), (a, b)| {
            (a[0].min(least), a[0].abs_diff(b[0]).max(most))
        });
        assert!(darkest < 180 && error <= 4, "{darkest} {error}");
    }
}

#[test]
fn the_ground_stays_put_while_the_model_rises() {
    let file = sinuate::SceneFile::from_gallery("sphere").unwrap();
    let scenes = [0, 2].map(|z| {
        let settings = [
            format!("transform.translate=0,0,{z}"),
            "display.studio=true".into(),
            "display.background=transparent".into(),
        ];
        file.scene_with(&settings, None).unwrap()
    });
    let (shot, mut painter) = (Shot::of(&scenes, [120, 160]), Painter::software(Evaluator::Cpu));
    let [resting, risen] = scenes.each_ref().map(|it| painter.frame(it, &shot).unwrap());
    // The alpha of the darkest ground in the middle column, and its row.
    let darkest = |picture: &RgbaImage| {
        let column = (0..160).map(|y| (picture.get_pixel(60, y), y));
        column.filter(|it| it.0.0[..3] == [0; 3]).map(|(it, y)| (it[3], y)).max().unwrap()
    };
    let ((contact, row), (faint, later_row)) = (darkest(&resting), darkest(&risen));
    assert!(faint > 5 && faint < contact / 2, "{faint} {contact}");
    assert_near(later_row.into(), row.into(), 20.0);
}

#[test]
fn a_black_cad_model_shows_its_shape() {
    let folder = Folder::new();
    folder.succeed("export gem -o gem.step");
    let range = |name: &str| {
        let picture =
            render_in(&folder, &format!("{name} --set color=black --size 80x80 --transparent"));
        assert!(picture.pixels().all(|it| it[0] == it[2]));
        let levels = || picture.pixels().filter(|it| it[3] == 255).map(|it| it[0]);
        [levels().min().unwrap(), levels().max().unwrap()]
    };
    let ([darkest, brightest], [chosen, _]) = (range("gem.step"), range("gem"));
    assert!((20..50).contains(&darkest) && brightest > darkest + 30, "{darkest} {brightest}");
    assert!(chosen < 5, "a scene's own black stays black");
}
