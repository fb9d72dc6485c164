//! Moving the camera.

use egui::Vec2;
use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::render::Survey;
use crate::viewer::keyword;
use crate::viewer::number::rounded;
use crate::{Camera, Projection, Scene, Up, Viewpoint};

/// How far the camera turns for each point that the pointer moves.
const DEGREES_PER_POINT: f64 = 0.4;

/// Shows about five units of an empty scene, which suits the shapes that one starts from.
const EMPTY_DISTANCE: f64 = 10.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::viewer) struct Navigator {
    #[serde(with = "StoredViewpoint")]
    pub viewpoint: Viewpoint,
    /// Whether the camera faces planar curves, where a drag pans and does not turn.
    pub is_flat: bool,
    /// The picture's width over its height.
    pub aspect: f64,
    /// The scene's own view.
    #[serde(with = "StoredViewpoint")]
    home: Viewpoint,
    /// A framing that a picture of another shape keeps as far as it can, in place of being framed anew.
    pinned: Option<Framing>,
}

/// A distance of the camera, and the aspect of the picture that it was chosen for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Framing {
    distance: f64,
    aspect: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Viewpoint")]
struct StoredViewpoint {
    azimuth: f64,
    elevation: f64,
    #[serde(with = "keyword")]
    projection: Projection,
    target: DVec3,
    distance: f64,
    fov: f64,
    #[serde(with = "keyword")]
    up: Up,
}

impl Navigator {
    /// `made_for` is the aspect that the scene's camera was chosen for, if it came in a link.
    pub fn new(scene: &Scene, aspect: f64, made_for: Option<f64>) -> Self {
        let mut viewpoint = scene.viewpoint(aspect);
        if scene.objects.is_empty() {
            viewpoint.distance = scene.camera.distance.unwrap_or(EMPTY_DISTANCE);
        }
        let is_faced = |[azimuth, elevation]: [f64; 2]| {
            (azimuth - viewpoint.azimuth).abs().max((elevation - viewpoint.elevation).abs()) < 0.01
        };
        let pinned = (made_for.filter(|_| scene.camera.distance.is_some()))
            .map(|aspect| Framing { distance: viewpoint.distance, aspect });
        let is_flat = scene.flat_view().is_some_and(is_faced);
        let mut navigator = Self { viewpoint, is_flat, aspect, home: viewpoint, pinned };
        pinned.into_iter().for_each(|framing| navigator.step_back(scene, framing));
        navigator
    }

    /// Keeps the present view from now on. Framing an edited shape anew would make the picture jump.
    pub fn pin(&mut self) {
        self.pinned.get_or_insert(Framing { distance: self.home.distance, aspect: self.aspect });
    }

    /// Until the user moves the camera, the scene stays in view in a picture of any shape.
    pub fn resize(&mut self, scene: &Scene, aspect: f64) {
        if std::mem::replace(&mut self.aspect, aspect) != aspect && self.viewpoint == self.home {
            match self.pinned {
                Some(framing) => self.step_back(scene, framing),
                None => *self = Self::new(scene, aspect, None),
            }
        }
    }

    /// In a narrower picture than that of the framing, the camera steps back until either the whole model
    /// fits, or all the width shows that the framing had.
    fn step_back(&mut self, scene: &Scene, Framing { distance, aspect }: Framing) {
        self.home.distance = distance;
        if self.aspect < aspect {
            let mut fitted = self.home;
            fitted.frame(&Survey::of([scene]).points, self.aspect, true);
            self.home.distance = fitted.distance.min(distance * aspect / self.aspect).max(distance);
        }
        self.viewpoint = self.home;
    }

    pub fn orbit(&mut self, by: Vec2) {
        let view = &mut self.viewpoint;
        view.azimuth =
            (view.azimuth - DEGREES_PER_POINT * f64::from(by.x) + 180.0).rem_euclid(360.0) - 180.0;
        view.elevation = (view.elevation + DEGREES_PER_POINT * f64::from(by.y)).clamp(-90.0, 90.0);
    }

    /// Magnifies about a point that stays where it is on the screen.
    pub fn zoom(&mut self, factor: f64, anchor: DVec3, model_size: f64) {
        let view = &mut self.viewpoint;
        // Closer than this, the f32 vertices would be coarser than pixels.
        let [least, most] = [1e-4, 1e3].map(|limit| limit * model_size.max(1e-25));
        let distance =
            (view.distance / factor).clamp(least.min(view.distance), most.max(view.distance));
        view.target = anchor.lerp(view.target, distance / view.distance);
        view.distance = distance;
    }

    pub fn frame_all(&mut self, scene: &Scene) {
        self.viewpoint.frame(&Survey::of([scene]).points, self.aspect, false);
    }

    /// Faces the upright plane, with the origin low in the picture, as for drawing a profile.
    pub fn face_front(&mut self, scene: &Scene) {
        let view = &mut self.viewpoint;
        (view.azimuth, view.elevation, view.projection) = (0.0, 0.0, Projection::Orthographic);
        if scene.objects.is_empty() {
            view.target = 0.6 * view.distance * view.slope() * view.up.axis();
        }
    }

    pub fn frame(&mut self, bounds: crate::Bounds) {
        self.viewpoint.frame(&bounds.corners(), self.aspect, false);
    }

    pub fn look_from(&mut self, angles: [f64; 2], scene: &Scene) {
        [self.viewpoint.azimuth, self.viewpoint.elevation] = angles;
        self.is_flat = false;
        self.frame_all(scene);
    }

    pub fn toggle_flat(&mut self, scene: &Scene) {
        match scene.flat_view() {
            Some(angles) if !self.is_flat => {
                self.viewpoint.projection = Projection::Orthographic;
                self.look_from(angles, scene);
                self.is_flat = true;
            }
            _ => self.is_flat = false,
        }
    }

    pub fn toggle_projection(&mut self) {
        self.viewpoint.projection = match self.viewpoint.projection {
            Projection::Perspective => Projection::Orthographic,
            Projection::Orthographic => Projection::Perspective,
        };
    }

    /// The camera to save, rounded so that it reads well and moves far less than a pixel.
    pub fn camera(&self) -> Camera {
        let view = self.viewpoint;
        let step = 1e-5 * view.distance;
        Camera::from(Viewpoint {
            azimuth: rounded(view.azimuth, 1e-3),
            elevation: rounded(view.elevation, 1e-3),
            target: view.target.map(|coordinate| rounded(coordinate, step)),
            distance: rounded(view.distance, step),
            ..view
        })
    }
}
