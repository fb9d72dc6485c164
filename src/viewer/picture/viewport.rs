//! The picture of the scene: a quick draft while things move, and a fine one at rest.

use std::time::Duration;

use web_time::Instant;

use crate::render::{
    Canvas, Extras, Highlight, Legend, Quality, Scale, Software, Stage, with_true_curvature,
};
use crate::viewer::platform::IS_WEB;
use crate::{
    Display, Evaluator, Gpu, Light, PictureError, Progress, Renderer, Scene, TargetFormat, View,
};

/// A fine frame that takes longer than this is too slow to follow a drag.
const SLOW_FRAME: Duration = Duration::from_millis(35);

/// Everything that the picture depends on.
#[derive(Clone, PartialEq)]
pub(in crate::viewer) struct Request {
    pub revision: u64,
    pub display: Display,
    pub light: Light,
    pub view: View,
    pub highlight: Option<Highlight>,
}

#[derive(Clone, Copy, Default)]
pub(in crate::viewer) struct Statistics {
    pub triangles: usize,
    pub tessellation: Duration,
}

pub(in crate::viewer) struct Viewport {
    /// The device, with its draft and its fine level.
    levels: Option<(Gpu, [Level; 2])>,
    /// The quality of a newly drawn picture, for a host that times it afterwards.
    pub untimed: Option<Quality>,
    is_slow: bool,
    /// What the picture shows, and whether it was drawn at rest.
    drawn: Option<(Request, bool)>,
    curvature: Option<Scale>,
    /// What the colours of the picture mean.
    pub scale: Option<Legend>,
    pub statistics: Statistics,
    /// A newly drawn picture, for the screen to take.
    pub picture: Option<Drawn>,
}

pub(in crate::viewer) enum Drawn {
    Texture(wgpu::TextureView),
    #[cfg_attr(
        not(any(test, feature = "web")),
        expect(dead_code, reason = "a window always has a device")
    )]
    Pixels(image::RgbaImage),
}

struct Level {
    quality: Quality,
    format: TargetFormat,
    stage: Stage,
    renderer: Renderer,
    canvas: Option<Canvas>,
    /// What the stage holds.
    staged: Option<(u64, Display)>,
}

impl Viewport {
    pub fn new(gpu: Option<&Gpu>) -> Self {
        let levels =
            |gpu: &Gpu| [Level::new(gpu, Quality::Draft, 1), Level::new(gpu, Quality::Screen, 4)];
        Self {
            levels: gpu.map(|gpu| (gpu.clone(), levels(gpu))),
            untimed: None,
            is_slow: gpu.is_none_or(Gpu::is_software),
            drawn: None,
            curvature: None,
            scale: None,
            statistics: Statistics::default(),
            picture: None,
        }
    }

    pub fn shows(&self, request: &Request) -> bool {
        self.drawn.as_ref().is_some_and(|(drawn, _)| drawn == request)
    }

    pub fn is_settled(&self) -> bool {
        self.drawn.as_ref().is_some_and(|&(_, is_settled)| is_settled)
    }

    /// Brings the picture up to date. Until things are `at_rest`, it keeps its grids and its
    /// colour scale, so that a drag allocates nothing.
    pub fn draw(
        &mut self,
        scene: &Scene,
        request: &Request,
        at_rest: bool,
    ) -> Result<(), PictureError> {
        if self.shows(request) && (self.is_settled() || !at_rest) {
            return Ok(());
        }
        let scene = &*with_true_curvature(scene);
        let previous = self.drawn.replace((request.clone(), at_rest));
        let at_rest = at_rest || previous.is_none();
        if at_rest || previous.is_some_and(|(drawn, _)| drawn.display != request.display) {
            self.curvature = Scale::of(&[scene]);
            self.scale = Legend::of([scene], self.curvature);
        }
        let is_draft = self.is_slow && !at_rest;
        self.untimed = Some(if is_draft { Quality::Draft } else { Quality::Screen });
        let Some((gpu, [draft, fine])) = &mut self.levels else {
            let size = request.view.size.map(|side| if is_draft { side.div_ceil(2) } else { side });
            let view = View::from_matrices(request.view.to_eye, request.view.projection, size);
            let software =
                Software::new(&Evaluator::Cpu, scene, &view, self.curvature, &Progress::new())?;
            let software = software.with_highlight(scene, request.highlight);
            let software = if is_draft { software } else { software.in_studio(&view, None)? };
            self.picture = Some(Drawn::Pixels(software.paint(&view)));
            return Ok(());
        };
        if at_rest {
            // The next drag must find the draft ready, with its shaders compiled.
            draft.draw(gpu, scene, request, self.curvature, true)?;
        }
        let (level, start) = (if is_draft { draft } else { fine }, Instant::now());
        let (picture, tessellation) = level.draw(gpu, scene, request, self.curvature, at_rest)?;
        self.picture = Some(Drawn::Texture(picture));
        self.statistics.triangles = level.renderer.triangle_count();
        self.statistics.tessellation = tessellation.unwrap_or(self.statistics.tessellation);
        // A browser cannot wait here, and times its whole frame instead.
        if !is_draft && !IS_WEB {
            gpu.wait()?;
            self.note_fine_time(start.elapsed());
        }
        Ok(())
    }

    /// Learns how long a fine picture took, which decides whether a drag gets drafts.
    pub fn note_fine_time(&mut self, elapsed: Duration) {
        self.is_slow =
            self.levels.as_ref().is_none_or(|(gpu, _)| gpu.is_software()) || elapsed > SLOW_FRAME;
    }
}

impl Level {
    fn new(gpu: &Gpu, quality: Quality, samples: u32) -> Self {
        // egui takes its textures already encoded.
        let (color, depth) = (wgpu::TextureFormat::Rgba8Unorm, wgpu::TextureFormat::Depth32Float);
        let format = TargetFormat { color, depth, samples };
        let (stage, renderer) = (Stage::new(gpu), Renderer::new(gpu, format));
        Self { quality, format, stage, renderer, canvas: None, staged: None }
    }

    /// Returns the picture, and the time that tessellation took if there was any.
    fn draw(
        &mut self,
        gpu: &Gpu,
        scene: &Scene,
        request: &Request,
        scale: Option<Scale>,
        may_plan: bool,
    ) -> Result<(wgpu::TextureView, Option<Duration>), PictureError> {
        let wanted = Some((request.revision, request.display.clone()));
        let is_replanned = self.stage.plan(scene, &request.view, self.quality, may_plan)?;
        let mut tessellation = None;
        if is_replanned || self.staged != wanted {
            gpu.wait()?;
            let (start, before) = (Instant::now(), gpu.activity().dispatches);
            self.stage.update(scene)?;
            gpu.wait()?;
            tessellation = (gpu.activity().dispatches > before).then(|| start.elapsed());
            self.staged = wanted;
        }
        let extras = Extras {
            scale,
            highlight: request.highlight,
            quality: self.quality,
            ..self.stage.extras()
        };
        self.renderer.prepare_with(scene, &self.stage.mesh, &request.view, extras)?;
        self.canvas.take_if(|canvas| canvas.size != request.view.size);
        let canvas =
            self.canvas.get_or_insert_with(|| Canvas::new(gpu, self.format, request.view.size));
        canvas.paint(gpu, &self.renderer, scene.display.background);
        Ok((canvas.color.clone(), tessellation))
    }
}
