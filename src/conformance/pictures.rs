//! Holds a painter's pictures to what [rays](super::rays) find on the exact shapes.
//!
//! A scene's surfaces are drawn from four cameras, and twice from each: in the normals mode, and
//! shaded with a primary colour for each face. Its curves are drawn once, as wide strokes.
//!
//! Antialiasing blends what a pixel's neighbours show, and an outline may be half a pixel off. So a
//! pixel is wrong only if no mixture of the rays through it and its eight neighbours explains it. A
//! detail that is thinner than a pixel can slip between all those rays and still tint two pixels. So
//! a picture misses only where a whole block of 3 x 3 pixels is wrong.

use std::collections::BTreeMap;

use glam::{DVec4, UVec2, Vec3};
use image::{Rgba, RgbaImage};

use super::cameras;
use super::lens::Lens;
use super::rays::{self, Hit, Sight};
use crate::analysis::flipped;
use crate::geometry::Shape;
use crate::scene::{Camera, Color, Display, Mode, Object, Scene, Viewpoint};
use crate::{Painter, PictureError};

const SIZE: UVec2 = UVec2::new(200, 150);

/// The most that a channel may be off, of 255. In the normals mode that is a turn of 5°, about half
/// of the angle that a picture's triangles may span.
const ALLOWED_LEVELS: f64 = 11.0;

/// The width of curves in pixels. It leaves a block of 3 x 3 between the edges of a stroke.
const STROKE: f64 = 9.0;

/// How one view of a scene came out.
pub(crate) struct Verdict {
    pub view: &'static str,
    pub viewpoint: Viewpoint,
    /// The pixels whose ray meets a shape.
    pub covered_pixels: usize,
    /// Maps an object's name to the number of wrong pixels where that object should show or is cut away.
    pub wrong_pixels: BTreeMap<String, usize>,
}

impl Verdict {
    pub const PIXELS: usize = (SIZE.x * SIZE.y) as usize;

    pub fn has_passed(&self) -> bool {
        self.wrong_pixels.is_empty()
    }
}

/// Draws what shows of a scene, and judges each view.
pub(crate) fn check(painter: &mut Painter, scene: &Scene) -> Result<Vec<Verdict>, PictureError> {
    check_with(&mut |scene| painter.picture(scene, SIZE.to_array()), scene)
}

type Draw<'a> = dyn FnMut(&Scene) -> Result<RgbaImage, PictureError> + 'a;

fn check_with(draw: &mut Draw<'_>, scene: &Scene) -> Result<Vec<Verdict>, PictureError> {
    let only = |is_wanted: fn(&Object) -> bool| {
        let mut part = scene.clone();
        part.objects.retain(is_wanted);
        part.display = Display { background: Color([0; 4]), ..Display::default() };
        part
    };
    let mut verdicts = check_surfaces(draw, only(|object| object.shape.v().is_some()))?;
    verdicts.extend(check_curves(draw, only(|object| object.shape.v().is_none()))?);
    Ok(verdicts)
}

fn check_surfaces(draw: &mut Draw<'_>, mut scene: Scene) -> Result<Vec<Verdict>, PictureError> {
    for (index, object) in scene.objects.iter_mut().enumerate() {
        object.color = Some(PRIMARIES[index % PRIMARIES.len()]);
    }
    let placed = scene.as_shown().into_owned();
    let surfaces: Vec<_> = placed.shapes().filter_map(Shape::as_surface).collect();
    if surfaces.is_empty() {
        return Ok(Vec::new());
    }
    let is_flipped = flipped(placed.shapes());
    let paint_of = |hit: &Hit| match placed.objects[hit.surface].color {
        Some(front) if (hit.facing > 0.0) != is_flipped[hit.surface] => Paint::Front(front),
        _ => Paint::Back,
    };

    let whole = scene.viewpoint(f64::from(SIZE.x) / f64::from(SIZE.y));
    let (mut views, mut verdicts) = (vec![("whole", whole)], Vec::new());
    while let Some(&(view, viewpoint)) = views.get(verdicts.len()) {
        let lens = Lens::new(&viewpoint, SIZE);
        let sights = rays::cast(&surfaces, &lens);
        if verdicts.is_empty() {
            views.extend(cameras::nearer_views(&placed, whole, &lens, &sights));
        }
        scene.camera = viewpoint.into();
        scene.display.mode = Mode::Normals;
        let normals = draw(&scene)?;
        scene.display.mode = Mode::Shaded;
        let shaded = draw(&scene)?;

        let near = |pixel| lens.around(pixel).map(|other| &sights[lens.index_of(other)]);
        let is_excused = beside_near_outlines(&lens, &sights);
        let is_wrong = |pixel: UVec2| {
            let is_right = shows_normals(*normals.get_pixel(pixel.x, pixel.y), near(pixel))
                && shows_paint(*shaded.get_pixel(pixel.x, pixel.y), near(pixel), paint_of);
            !is_right && !is_excused[lens.index_of(pixel)]
        };
        let owner = |pixel| {
            let Sight { hits, passes_through } = &sights[lens.index_of(pixel)];
            hits.first().map(|hit| hit.surface).or(*passes_through)
        };
        let covered_pixels = sights.iter().filter(|sight| !sight.hits.is_empty()).count();
        let wrong_pixels = blame(&lens, &placed, is_wrong, owner);
        verdicts.push(Verdict { view, viewpoint, covered_pixels, wrong_pixels });
    }
    Ok(verdicts)
}

/// Marks the pixels that are not judged, because they lie beside an outline that is very near to the eye.
/// The [tolerance](Lens::tolerance) is more than half a pixel there, so the outline may cover them.
fn beside_near_outlines(lens: &Lens, sights: &[Sight]) -> Vec<bool> {
    /// A neighbouring ray has left a surface if its hit is this many times as deep.
    const JUMP: f64 = 1.2;

    let first_hit = |pixel| sights[lens.index_of(pixel)].hits.first();
    let mut is_excused = vec![false; sights.len()];
    for pixel in lens.all_pixels() {
        let Some(hit) = first_hit(pixel) else { continue };
        // An outline that is seen at a slant, far from the picture's middle, moves twice as far.
        let reach = 2.0 * lens.tolerance / lens.pixel_side(hit.depth);
        let has_left = |other| {
            first_hit(other)
                .is_none_or(|next| next.surface != hit.surface || next.depth > JUMP * hit.depth)
        };
        if reach > 1.0 && lens.around(pixel).any(has_left) {
            let middle = lens.middle_of(pixel);
            let block = lens.pixels_between(middle - reach, middle + reach);
            block.pixels().for_each(|other| is_excused[lens.index_of(other)] = true);
        }
    }
    is_excused
}

/// Whether a pixel of the normals mode lies among the colours that some rays find.
fn shows_normals<'a>(found: Rgba<u8>, sights: impl Iterator<Item = &'a Sight>) -> bool {
    /// The normals mode dims the light of a surface's back by this factor.
    const BACK: f32 = 0.35;

    let color = |hit: &Hit| {
        let [red, green, blue] = (127.5 * (hit.normal + 1.0)).round().as_u8vec3().to_array();
        let light = Vec3::from_slice(&Color([red, green, blue, 255]).to_linear());
        let light = if hit.facing > 0.0 { light } else { BACK * light };
        DVec4::from(Color::from_linear(light.extend(1.0).into()).0.map(f64::from))
    };
    let (mut low, mut high) = (DVec4::INFINITY, DVec4::NEG_INFINITY);
    let mut has_background = false;
    for sight in sights {
        has_background |= sight.hits.is_empty();
        for color in sight.hits.iter().map(color) {
            (low, high) = (low.min(color), high.max(color));
        }
    }
    let found = DVec4::from(found.0.map(f64::from));
    if has_background {
        // Along an outline, the normal turns faster than rays can follow.
        return low.is_finite() || found.w <= ALLOWED_LEVELS;
    }
    (found.cmpge(low - ALLOWED_LEVELS) & found.cmple(high + ALLOWED_LEVELS)).all()
}

const PRIMARIES: [Color; 3] = [Color::rgb(0xff_0000), Color::rgb(0x00_ff00), Color::rgb(0x00_00ff)];

/// What a shaded pixel shows.
#[derive(Clone, Copy, PartialEq)]
enum Paint {
    Front(Color),
    Back,
}

/// Whether a shaded pixel has the paint that some rays find. Any pixel does, if they disagree.
fn shows_paint<'a>(
    found: Rgba<u8>,
    sights: impl Iterator<Item = &'a Sight>,
    paint_of: impl Fn(&Hit) -> Paint,
) -> bool {
    /// White light adds as much to each channel. Beyond that, a primary has less than this share of
    /// its light in another channel, and the colours of the back have far more.
    const PURE: f32 = 0.2;

    let mut expected = Vec::new();
    for sight in sights {
        if sight.hits.is_empty() {
            return true;
        }
        expected.extend(sight.hits.iter().map(&paint_of));
    }
    let light = Vec3::from_slice(&Color(found.0).to_linear());
    let tint = light - light.min_element();
    let is_primary = tint.element_sum() <= (1.0 + PURE) * tint.max_element();
    let shown = if is_primary { Paint::Front(PRIMARIES[tint.max_position()]) } else { Paint::Back };
    expected.contains(&shown) || expected.iter().any(|&paint| paint != expected[0])
}

fn check_curves(draw: &mut Draw<'_>, mut scene: Scene) -> Result<Option<Verdict>, PictureError> {
    let placed = scene.as_shown().into_owned();
    let curves: Vec<_> = placed.shapes().filter_map(Shape::as_curve).collect();
    if curves.is_empty() {
        return Ok(None);
    }
    scene.camera = Camera { target: None, distance: None, zoom: 1.0, ..scene.camera };
    let viewpoint = scene.viewpoint(f64::from(SIZE.x) / f64::from(SIZE.y));
    (scene.camera, scene.display.line_width) = (viewpoint.into(), 1e3 * STROKE / f64::from(SIZE.y));
    let (picture, lens) = (draw(&scene)?, Lens::new(&viewpoint, SIZE));
    let covered = rays::cover(&curves, &lens, STROKE / 2.0);
    let owner = |pixel| covered[lens.index_of(pixel)];
    let is_wrong = |pixel: UVec2| {
        let is_inked = picture.get_pixel(pixel.x, pixel.y)[3] > u8::MAX / 2;
        lens.around(pixel).all(|other| owner(other).is_some() != is_inked)
    };
    Ok(Some(Verdict {
        view: "curves",
        viewpoint,
        covered_pixels: covered.iter().flatten().count(),
        wrong_pixels: blame(&lens, &placed, is_wrong, owner),
    }))
}

/// Counts the pixels in the middle of a wrong block, by the name of the object that owns each.
fn blame(
    lens: &Lens,
    scene: &Scene,
    is_wrong: impl Fn(UVec2) -> bool,
    owner: impl Fn(UVec2) -> Option<usize>,
) -> BTreeMap<String, usize> {
    let is_wrong: Vec<_> = lens.all_pixels().map(is_wrong).collect();
    let is_in_wrong_block = |&pixel: &UVec2| {
        lens.around(pixel).filter(|&other| is_wrong[lens.index_of(other)]).count() == 9
    };
    let mut counts = BTreeMap::new();
    for pixel in lens.all_pixels().filter(is_in_wrong_block) {
        let name = owner(pixel).map_or("the background", |index| &scene.objects[index].name);
        *counts.entry(name.to_owned()).or_default() += 1;
    }
    counts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::conformance::suite;
    use crate::{Evaluator, Trims};

    /// The objects that are blamed when a scene is changed on its way to the painter.
    fn blamed(name: &str, fault: impl Fn(&mut Scene)) -> Vec<String> {
        let scenes = suite::picture_scenes();
        let (_, scene) = scenes.iter().find(|(known, _)| known == name).unwrap();
        let mut painter = Painter::software(Evaluator::Cpu);
        let mut draw = |scene: &Scene| {
            let mut faulty = scene.clone();
            fault(&mut faulty);
            painter.picture(&faulty, SIZE.to_array())
        };
        let verdicts = check_with(&mut draw, scene).unwrap();
        let mut names: Vec<_> =
            verdicts.into_iter().flat_map(|verdict| verdict.wrong_pixels.into_keys()).collect();
        names.sort();
        names.dedup();
        names
    }

    #[test]
    fn a_lost_face_is_named() {
        assert_eq!(blamed("floor", |_| ()), [""; 0]);
        assert_eq!(blamed("floor", |scene| scene.objects[1].is_hidden = true), ["floor"]);
    }

    #[test]
    fn a_face_that_shows_in_place_of_a_parallel_one_is_found() {
        assert_eq!(blamed("floor", |scene| scene.objects[2].is_hidden = true), ["mat"]);
    }

    #[test]
    fn a_face_whose_trims_are_ignored_is_named() {
        let untrim = |scene: &mut Scene| scene.objects[0].set_trims(Trims::default()).unwrap();
        assert!(blamed("leaf", untrim).contains(&"leaf".to_owned()));
    }

    #[test]
    fn a_lost_curve_is_named() {
        assert_eq!(blamed("loop", |scene| scene.objects[0].is_hidden = true).len(), 1);
    }
}
