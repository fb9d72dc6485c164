//! What the frames of a film share.

use std::borrow::Borrow;

use glam::DVec3;

use super::View;
use super::legend::{self, Legend};
use super::scale::Scale;
use super::survey::Survey;
use super::view::aspect;
use crate::geometry::Bounds;
use crate::scene::{Camera, Scene};

/// One size, framing, colour scale and ground for all the frames of a film, so that only what is
/// animated moves. Give it to [`Painter::frame`](super::Painter::frame) with each scene in turn.
///
/// ```
/// # use sinuate::{Evaluator, Painter, SceneFile, Shot};
/// let vase = SceneFile::from_gallery("vase").unwrap().scene()?;
/// let scenes = [0.0, 40.0, 80.0].map(|degrees| {
///     let mut scene = vase.clone();
///     scene.camera.elevation = Some(degrees);
///     scene
/// });
/// let (shot, mut painter) = (Shot::of(&scenes, [160, 120]), Painter::software(Evaluator::Cpu));
/// for scene in &scenes {
///     assert_eq!(painter.frame(scene, &shot)?.dimensions(), (160, 120));
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Shot {
    pub(super) size: [u32; 2],
    /// The size without the margin for a legend.
    panel: [u32; 2],
    /// The angles that face the scenes, if all are curves in one plane.
    flat_view: Option<[f64; 2]>,
    /// For a camera that states none.
    target: DVec3,
    distance: f64,
    /// For each curvature mode, the widest that any frame needs.
    scales: Vec<Scale>,
    /// A box around the model in all frames that have the studio look. The ground is under it.
    pub(super) standing: Option<Bounds>,
}

/// A run of frames that show the same points, each through its own camera.
struct Take {
    points: Vec<DVec3>,
    cameras: Vec<Camera>,
}

impl Shot {
    /// Looks at every scene once, and keeps none, so they may be made one at a time.
    pub fn of(scenes: impl IntoIterator<Item = impl Borrow<Scene>>, size: [u32; 2]) -> Self {
        let (mut takes, mut flat_views) = (Vec::<Take>::new(), Vec::new());
        let (mut scales, mut margin) = (Vec::<Scale>::new(), 0);
        let mut standing = Vec::new();
        for scene in scenes {
            let scene = scene.borrow();
            let mut survey = Survey::of([scene]);
            let (points, camera) = (std::mem::take(&mut survey.points), scene.camera.clone());
            match takes.last_mut().filter(|it| it.points == points) {
                Some(take) => take.cameras.push(camera),
                None => takes.push(Take { points, cameras: vec![camera] }),
            }
            flat_views.push(scene.flat_view());
            standing.append(&mut survey.standing);
            let scale = Scale::of(&[scene]);
            margin = margin.max(Legend::of([scene], scale).map_or(0, |it| legend::width(size, it)));
            if let Some(scale) = scale {
                match scales.iter_mut().find(|it| it.mode == scale.mode) {
                    Some(known) => known.range = known.range.max(scale.range),
                    None => scales.push(scale),
                }
            }
        }
        let agree = |a: Option<[f64; 2]>, b: Option<[f64; 2]>| {
            a.filter(|a| b.is_some_and(|b| (a[0] - b[0]).hypot(a[1] - b[1]) < 1e-6))
        };
        let mut shot = Self {
            size,
            panel: [size[0] - margin, size[1]],
            flat_view: flat_views.into_iter().reduce(agree).flatten(),
            target: DVec3::ZERO,
            distance: 1.0,
            scales,
            standing: (!standing.is_empty()).then(|| Bounds::around(standing)),
        };
        shot.frame(&takes);
        shot
    }

    /// Chooses the target, and the least distance at which every frame fits.
    fn frame(&mut self, takes: &[Take]) {
        let all: Vec<_> = takes.iter().flat_map(|it| &it.points).copied().collect();
        let (flat_view, aspect) = (self.flat_view, aspect(self.panel));
        let mut aims = takes.iter().flat_map(|it| &it.cameras).map(|it| it.unframed(flat_view));
        let Some(mut first) = aims.next() else { return };
        self.target = if aims.all(|it| it == first) {
            first.frame(&all, aspect, false);
            first.target
        } else {
            // A camera that turns about any other point would make the model wander.
            Bounds::around(all).center()
        };
        let distances = takes.iter().flat_map(|Take { points, cameras }| {
            cameras.iter().map(|camera| {
                let mut viewpoint = camera.unframed(flat_view);
                (viewpoint.target, viewpoint.distance) =
                    (camera.target.unwrap_or(self.target), 0.0);
                viewpoint.frame(points, aspect, true);
                viewpoint.distance
            })
        });
        self.distance = distances.filter(|&it| it > 0.0).reduce(f64::max).unwrap_or(1.0);
    }

    pub(super) fn view(&self, scene: &Scene) -> View {
        let (camera, mut viewpoint) = (&scene.camera, scene.camera.unframed(self.flat_view));
        viewpoint.target = camera.target.unwrap_or(self.target);
        viewpoint.distance = camera.distance.unwrap_or(self.distance) / camera.zoom;
        View::new(scene, &viewpoint, self.panel)
    }

    /// A range that a scene states is its own, since it may be what is animated.
    pub(super) fn scale(&self, scene: &Scene) -> Option<Scale> {
        let shared = self.scales.iter().find(|it| it.mode == scene.display.mode)?;
        Some(Scale { range: scene.display.curvature_range.unwrap_or(shared.range), ..*shared })
    }
}
