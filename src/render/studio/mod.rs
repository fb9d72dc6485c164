//! The studio look: soft shadows on a ground, and ambient occlusion.
//!
//! Two lamps light the model. The sky surrounds it and stays put; the key is a disc about the
//! scene's main light, and turns with the camera. Each is stood in for by many directions,
//! and for each direction a depth map records what it meets first. The share of the sky's maps in
//! which a point is in front is its ambient occlusion, and that of the key's is its soft shadow.
//!
//! Nothing is random or depends on the screen, so the pieces of a large picture meet without a seam
//! and a film does not flicker. The maps and the ground's shadow are made on the processor, for the
//! GPU and the software rasteriser alike. Only looking them up is written twice.

mod caster;
mod depth_map;
mod device;
mod ground;
mod lamp;

use glam::{DAffine3, DMat3, DMat4, DVec3, FloatExt, Vec3};

pub(super) use self::caster::{Caster, casts_shadow};
use self::depth_map::Exposure;
pub(super) use self::device::DeviceStudio;
pub(super) use self::ground::{Ground, footprint};
use self::lamp::Lamp;
use super::View;
use super::layout::Lighting;
use super::sampling::Quality;
use crate::geometry::Bounds;
use crate::scene::{Color, Scene};

/// The sky reaches this far down from its pole. What is below the horizon stands for light that the
/// ground throws back.
const SKY_HEIGHT: f32 = 1.6;
/// That of a disc with a radius of 14°.
const KEY_HEIGHT: f32 = 0.03;

/// All that the shadows depend on, besides the shapes.
pub(super) struct Setting<'a> {
    pub scene: &'a Scene,
    pub view: &'a View,
    pub quality: Quality,
    /// The box that the ground is under, if it is not the model's own.
    pub standing: Option<Bounds>,
}

impl Setting<'_> {
    /// From the sky's coordinates to the key's.
    fn key_turn(&self) -> DMat3 {
        let to_eye = DMat3::from_mat4(self.view.to_eye) / self.view.to_eye.x_axis.length();
        self.scene.light.axes().transpose() * to_eye * self.scene.camera.up.turn()
    }
}

/// How finely shadows are found.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Resolution {
    sky_maps: usize,
    key_maps: usize,
    map_side: usize,
    ground_side: usize,
}

impl Resolution {
    fn of(quality: Quality) -> Self {
        let (sky_maps, key_maps, map_side, ground_side) = match quality {
            Quality::Draft => (12, 4, 96, 64),
            Quality::Screen => (48, 16, 256, 256),
            // Multiples of the 3 or 4 samples that share them, and within WebGPU's 256 layers.
            Quality::Print => (180, 72, 320, 320),
        };
        Self { sky_maps, key_maps, map_side, ground_side }
    }
}

/// How a surface's shader finds its shadows. These are constants there, because lavapipe compiles
/// a shader again and again if a uniform bounds one of its loops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Lookups {
    pub quality: Quality,
    /// The pixels of a square with this side will be averaged, so they share out the directions.
    pub supersampling: u32,
    /// Quicker than for each pixel.
    pub per_vertex: bool,
}

impl Lookups {
    pub fn new(&Setting { scene, view, quality, .. }: &Setting<'_>) -> Self {
        // A CAD face has too few vertices to carry its shadows.
        let per_vertex = quality == Quality::Draft && !scene.has_faces();
        Self { quality, supersampling: view.supersampling, per_vertex }
    }

    /// What `studio.wgsl` needs.
    pub fn constants(self) -> String {
        let Resolution { sky_maps, key_maps, .. } = Resolution::of(self.quality);
        format!(
            "const SKY_MAPS = {sky_maps}u;\nconst KEY_MAPS = {key_maps}u;\nconst SUPERSAMPLING = {}u;\n",
            self.supersampling
        )
    }
}

/// What the sky's shadows depend on, besides the shapes. A camera that turns leaves it as it is.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Arrangement {
    /// To the sky's coordinates, in which z is up and the model is within the unit sphere.
    exposure: Exposure,
    /// Half the sides of the model's box, in those.
    half: DVec3,
    resolution: Resolution,
}

impl Arrangement {
    fn new(casters: &[Caster], &Setting { scene, quality, standing, .. }: &Setting<'_>) -> Self {
        /// Room for the width of curves, and for what a film's survey missed.
        const MARGIN: f64 = 1.06;

        let bounds =
            standing.unwrap_or_else(|| Bounds::around(casters.iter().flat_map(Caster::placed)));
        let radius =
            Some(MARGIN * bounds.diagonal() / 2.0).filter(|it| it.is_normal()).unwrap_or(1.0);
        let upright = scene.camera.up.turn().transpose() / radius;
        let exposure = Exposure {
            to_lamp: DAffine3::from_mat3(upright) * DAffine3::from_translation(-bounds.center()),
            section: scene.section_plane(),
            // A picture is about two radii high, and a shadow is made twice as wide to be seen.
            curve_radius: 2.0 * scene.display.line_width as f32 / 1000.0,
        };
        Self {
            exposure,
            half: (upright * bounds.size()).abs() / 2.0,
            resolution: Resolution::of(quality),
        }
    }

    fn key(&self, casters: &[Caster], turn: DMat3) -> Lamp {
        let Resolution { key_maps, map_side, .. } = self.resolution;
        Lamp::new(casters, self.exposure.turned(turn), KEY_HEIGHT, [key_maps, map_side])
    }
}

/// The shadows of one model.
#[derive(Debug)]
pub(super) struct Studio {
    arrangement: Arrangement,
    key_turn: DMat3,
    pub sky: Lamp,
    pub key: Lamp,
    pub ground: Ground,
}

impl Studio {
    pub fn new(casters: &[Caster], setting: &Setting<'_>) -> Self {
        let arrangement = Arrangement::new(casters, setting);
        let Arrangement { exposure, half, resolution } = arrangement;
        let sky =
            Lamp::new(casters, exposure, SKY_HEIGHT, [resolution.sky_maps, resolution.map_side]);
        let key_turn = setting.key_turn();
        let key = arrangement.key(casters, key_turn);
        let mut ground = Ground::new(half.as_vec3(), resolution.ground_side, &sky);
        ground.set_key(&key, key_turn.as_mat3());
        Self { arrangement, key_turn, sky, key, ground }
    }

    /// Whether the sky's shadows of the same casters still hold.
    fn suits(&self, casters: &[Caster], setting: &Setting<'_>) -> bool {
        self.arrangement == Arrangement::new(casters, setting)
    }

    /// Moves the key lamp with the camera. Returns whether it had to.
    fn follow_camera(&mut self, casters: &[Caster], setting: &Setting<'_>) -> bool {
        let turn = setting.key_turn();
        // Zooming changes only its rounding.
        let has_turned = !turn.abs_diff_eq(self.key_turn, 1e-12);
        if has_turned {
            (self.key, self.key_turn) = (self.arrangement.key(casters, turn), turn);
            self.ground.set_key(&self.key, turn.as_mat3());
        }
        has_turned
    }

    /// From the eye's coordinates.
    fn sky_matrix(&self, view: &View) -> DMat4 {
        self.arrangement.exposure.to_lamp * view.to_eye.inverse()
    }

    /// False from below, where the ground would hide the model.
    pub fn shows_ground(&self, view: &View) -> bool {
        let to_sky = self.sky_matrix(view);
        if view.is_perspective() {
            to_sky.w_axis.z > self.ground.floor.into()
        } else {
            to_sky.z_axis.normalize().z > 1e-6
        }
    }

    pub fn lighting(&self, scene: &Scene, view: &View) -> Lighting {
        let (to_sky, background) = (self.sky_matrix(view), scene.display.background);
        let is_dark = background.ink() != Color::WHITE.ink();
        Lighting {
            to_sky: to_sky.as_mat4(),
            to_key: (DMat4::from_mat3(self.key_turn) * to_sky).as_mat4(),
            from_ground: (to_sky.inverse() * self.ground.placement().as_dmat4()).as_mat4(),
            to_whole: view.to_whole.as_vec4(),
            background: background.to_linear().into(),
            sky_cap: self.sky.cap(),
            key_cap: self.key.cap(),
            floor: self.ground.floor,
            glow: if is_dark {
                3.5 * Vec3::from_slice(&background.to_linear()) + 0.04
            } else {
                Vec3::ZERO
            },
        }
    }
}

/// As in WGSL.
pub(super) fn smoothstep(low: f32, high: f32, value: f32) -> f32 {
    let share = ((value - low) / (high - low)).saturate();
    share * share * (3.0 - 2.0 * share)
}
