//! The isophote and draft modes, against closed forms, on the GPU and on the processor.

use sinuate::glam::{DVec2, DVec3};
use sinuate::image::{Rgba, RgbaImage};

use crate::pictures::{SPHERE, render_in};
use crate::support::program::Folder;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Draft {
    Along,
    TooLittle,
    Against,
}

/// Green, orange and blue, however they are shaded.
fn draft(pixel: &Rgba<u8>) -> Draft {
    let strongest = (0..3).max_by_key(|&channel| pixel[channel]).unwrap();
    [Draft::TooLittle, Draft::Along, Draft::Against][strongest]
}

/// Each pixel well within the unit sphere of [`SPHERE`], with the normal in the eye's coordinates.
/// A legend narrows the part of the picture that the sphere is in the middle of.
fn on_sphere(picture: &RgbaImage) -> impl Iterator<Item = (DVec3, &Rgba<u8>)> {
    let left = (0..).find(|&x| picture.get_pixel(x, 100)[3] > 127).unwrap();
    picture.enumerate_pixels().filter_map(move |(x, y, pixel)| {
        let at = DVec2::new(f64::from(x) - f64::from(left) - 79.5, 99.5 - f64::from(y)) / 80.0;
        (at.length() < 0.8).then(|| (at.extend((1.0 - at.length_squared()).sqrt()), pixel))
    })
}

#[test]
fn the_isophotes_of_a_sphere_are_circles_about_the_light() {
    let light = DVec3::new(30_f64.to_radians().sin(), 0.0, 30_f64.to_radians().cos());
    for device in ["gpu", "cpu"] {
        let options = format!(
            "{SPHERE} --mode isophote --transparent --device {device} \
             --set light.azimuth=30 --set light.elevation=0"
        );
        let (picture, mut count) = (render_in(&Folder::new(), &options), 0);
        for (normal, pixel) in on_sphere(&picture) {
            let band = normal.angle_between(light).to_degrees() / 5.0;
            if (0.25..0.75).contains(&band.fract()) {
                assert_eq!(pixel[0] > 128, (band as u32).is_multiple_of(2), "{device}: {normal}");
                count += 1;
            }
        }
        assert!(count > 5000);
    }
}

#[test]
fn a_sphere_has_too_little_draft_in_a_belt_about_the_pull_direction() {
    let sphere = SPHERE.replace("200x200", "300x200");
    for (settings, pull) in [
        ("", DVec3::Y),
        ("--up y", DVec3::Y),
        ("--set display.pull_direction=3,0,4", DVec3::new(0.6, 0.8, 0.0)),
    ] {
        for device in ["gpu", "cpu"] {
            let options = format!(
                "{sphere} --mode draft --transparent --set display.draft_angle=20 {settings} \
                 --device {device}"
            );
            let picture = render_in(&Folder::new(), &options);
            for (normal, pixel) in on_sphere(&picture) {
                let expected = match normal.dot(pull).asin().to_degrees() {
                    21.0.. => Draft::Along,
                    -19.0..19.0 => Draft::TooLittle,
                    ..-21.0 => Draft::Against,
                    _ => continue,
                };
                assert_eq!(draft(pixel), expected, "{settings} on the {device} at {normal}");
            }
            let in_legend = [60, 107, 150].map(|y| {
                let is_bright =
                    |it: &&Rgba<u8>| it[3] == 255 && it.0[..3].iter().any(|&it| it > 150);
                (240..300).map(|x| picture.get_pixel(x, y)).find(is_bright).map(draft)
            });
            assert_eq!(in_legend, [Draft::Along, Draft::TooLittle, Draft::Against].map(Some));
        }
    }
}

#[test]
fn a_cone_has_enough_draft_up_to_its_own_angle() {
    let top = 1.0 - 2.0 * 5_f64.to_radians().tan();
    let ring = |r: f64, z: f64| [[r, r, z], [-r, r, z], [-r, -r, z], [r, -r, z]];
    let cone = format!(
        "[[surface]]\npoints = {:?}\nu = {{ family = 'bspline', degree = 1 }}\n\
         v = {{ family = 'han-quadratic', ends = 'closed' }}",
        [ring(1.0, 0.0), ring(top, 2.0)]
    );
    let folder = Folder::new().with_file("cone.toml", cone);
    for (setting, expected) in [
        ("draft_angle=5", Draft::Along),
        ("draft_angle=5.1", Draft::TooLittle),
        ("pull_direction=0,0,-1", Draft::Against),
    ] {
        for device in ["gpu", "cpu"] {
            let options = format!(
                "cone.toml --size 200x120 --view front --mode draft --set display.{setting} \
                 --device {device}"
            );
            let picture = render_in(&folder, &options);
            assert!((45..105).all(|x| draft(picture.get_pixel(x, 60)) == expected), "{options}");
        }
    }
}

#[test]
fn the_settings_are_saved_and_bad_ones_refused() {
    let folder = Folder::new();
    folder.succeed(
        "export vase -o a.toml --set display.mode=draft --set display.studio=true \
         --set display.pull_direction=0,2,0 --set display.draft_angle=1.5",
    );
    let display = folder.scene("a.toml").display;
    assert_eq!(
        (display.mode, display.studio, display.pull_direction, display.draft_angle),
        (sinuate::Mode::Draft, true, Some(2.0 * DVec3::Y), 1.5)
    );
    folder.refuse("render --set display.pull_direction=0,0,0", &["a direction"]);
    folder.refuse("render --set display.draft_angle=-1", &["draft_angle", "90"]);
    folder.refuse("render --set display.studio=soft", &["true"]);
}
