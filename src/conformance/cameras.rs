//! Cameras that are hard on a renderer, for any scene.

use glam::{DVec3, UVec2};

use super::lens::Lens;
use super::rays::{Hit, Sight};
use crate::scene::{Projection, Scene, Viewpoint};

/// How many times nearer than the scene's own camera a close-up comes.
const CLOSE_UP: f64 = 12.0;

/// The field of view, in degrees, of the cameras that stand in or on the model.
const WIDE: f64 = 80.0;

/// The height of the skimming eye, as a share of the model's size. It is about that of the near
/// plane, so the surface under the eye crosses that plane.
const HEIGHT: f64 = 0.01;

/// From the middle of the model's box to the eye that is inside it, as shares of the box's sides.
/// The very middle lies in a flat face of many a model, which could then show either side.
const OFF_CENTRE: DVec3 = DVec3::new(0.037, -0.051, 0.043);

/// A close-up of a rim or an outline, a view along the surface, and one from inside the model, each
/// with its name. `sights` are what the rays of `lens` meet in the view of the `whole` scene.
pub(super) fn nearer_views(
    scene: &Scene,
    whole: Viewpoint,
    lens: &Lens,
    sights: &[Sight],
) -> Vec<(&'static str, Viewpoint)> {
    let sight = |pixel| &sights[lens.index_of(pixel)];
    // The hit nearest to the picture's middle that has a suitable neighbour.
    let most_central = |is_suitable: fn(&Hit, &Sight) -> bool| {
        let suitable = lens.all_pixels().filter(|&pixel| {
            let hit = sight(pixel).hits.first();
            hit.is_some_and(|hit| lens.around(pixel).any(|other| is_suitable(hit, sight(other))))
        });
        let off_centre = |pixel: &UVec2| lens.middle_of(*pixel).length_squared();
        sight(suitable.min_by(|a, b| off_centre(a).total_cmp(&off_centre(b)))?).hits.first()
    };
    let Some(central) = most_central(|_, _| true) else { return Vec::new() };
    let on_rim = most_central(|hit, next| next.passes_through == Some(hit.surface));
    let on_outline = most_central(|hit, next| {
        next.hits.first().is_none_or(|other| other.surface != hit.surface)
    });
    let detail = on_rim.or(on_outline).unwrap_or(central);

    let bounds = scene.bounds();
    let wide = |eye: DVec3, ahead: DVec3| {
        let back = whole.up.turn().transpose() * -ahead.normalize_or(-whole.axes().z_axis);
        let mut view = Viewpoint {
            azimuth: back.x.atan2(-back.y).to_degrees(),
            elevation: back.z.clamp(-1.0, 1.0).asin().to_degrees(),
            projection: Projection::Perspective,
            fov: WIDE,
            distance: bounds.diagonal() / 2.0,
            ..whole
        };
        view.target = eye - view.distance * view.axes().z_axis;
        view
    };
    let up = central.facing.signum() * central.normal;
    let along =
        (central.position - lens.eye).reject_from(up).normalize_or(up.any_orthonormal_vector());
    let inside =
        bounds.center() + OFF_CENTRE * bounds.size().max(DVec3::splat(HEIGHT * bounds.diagonal()));
    vec![
        (
            "close-up",
            Viewpoint { target: detail.position, distance: whole.distance / CLOSE_UP, ..whole },
        ),
        ("skimming", wide(central.position + HEIGHT * bounds.diagonal() * up, along)),
        ("inside", wide(inside, detail.position - inside)),
    ]
}
