//! `sinuate render`

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;

use super::animate::Animation;
use super::failure::{Failure, Outcome};
use super::input::{self, Device, Selection};
use super::output;
use super::sweep::Sweeps;
use super::values;
use super::values::ValueError;
use crate::formats::save_png;
use crate::{
    Evaluator, Film, Gpu, GpuError, GpuErrorKind, Mode, Painter, PictureError, Projection, Scene,
    Up,
};

#[derive(Args)]
pub(super) struct Options {
    /// A scene file, or the name of a built-in scene
    #[arg(default_value = "vase", hide_default_value = true)]
    scene: PathBuf,
    /// The picture to write. A film is a .gif, an animated .png, or numbered pictures as in
    /// f%03d.png [default: the scene's name with .png or .gif, in this folder, unless another
    /// program made that file]
    #[arg(short, long, value_name = "FILE.png")]
    output: Option<PathBuf>,
    /// The size of the whole picture, in pixels [default: 1600x1200, or 800x600 for a film]
    #[arg(long, value_name = "WxH", value_parser = values::picture_size)]
    size: Option<[u32; 2]>,
    #[command(flatten)]
    sweeps: Sweeps,
    #[command(flatten)]
    selection: Selection,
    /// What draws the picture; auto is the best adapter that works, or else the cpu
    #[arg(long, value_enum, default_value = "auto")]
    device: Device,
    /// Report the file, its size and the adapter as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    look: Look,
    #[command(flatten)]
    animation: Animation,
}

/// Short forms of the `display` and `camera` settings.
#[derive(Args)]
#[command(next_help_heading = "Look")]
pub(super) struct Look {
    /// How surfaces are coloured
    #[arg(long, value_parser = values::word::<Mode>())]
    mode: Option<String>,
    /// Stand the model on a ground, with soft shadows and ambient occlusion
    #[arg(long)]
    studio: bool,
    /// Draw the control net
    #[arg(long)]
    net: bool,
    /// Draw the borders of the spans
    #[arg(long)]
    knots: bool,
    /// Draw the cells of the mesh
    #[arg(long)]
    wireframe: bool,
    /// Draw the edges of faces, and the borders and rims of other surfaces
    #[arg(long)]
    edges: bool,
    /// Cut away all beyond a plane: x, -y, z=12.5 and so on. Without a number it halves the scene
    #[arg(long, value_name = "AXIS[=AT]", allow_hyphen_values = true, value_parser = section)]
    section: Option<String>,
    /// Draw the plain B-spline on the same net, see-through
    #[arg(long)]
    ghost: bool,
    /// Draw the curvature combs of curves
    #[arg(long)]
    comb: bool,
    /// Draw the paths of curves' points as their shape parameters vary
    #[arg(long)]
    paths: bool,
    /// Mark the inflections (green), cusps (red) and loops (purple) of curves
    #[arg(long)]
    features: bool,
    /// Leave the background transparent
    #[arg(long, conflicts_with = "background")]
    transparent: bool,
    /// The background, such as '#202830'
    #[arg(long, value_name = "COLOR")]
    background: Option<String>,
    /// A standard view
    #[arg(long, value_parser = crate::Viewpoint::STANDARD.map(|(name, _)| name), conflicts_with_all = ["azimuth", "elevation"])]
    view: Option<String>,
    /// Degrees around the upright axis; 0 is from the front
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true)]
    azimuth: Option<String>,
    /// Degrees above the horizon
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true)]
    elevation: Option<String>,
    /// Magnify by this factor
    #[arg(long, value_name = "FACTOR")]
    zoom: Option<String>,
    /// The vertical field of view
    #[arg(long, value_name = "DEGREES")]
    fov: Option<String>,
    /// How space is flattened
    #[arg(long, value_parser = values::word::<Projection>())]
    projection: Option<String>,
    /// The upright axis
    #[arg(long, value_parser = values::word::<Up>())]
    up: Option<String>,
}

/// A section as a scene states it.
fn section(text: &str) -> Result<String, ValueError> {
    const EXPECTED: ValueError =
        ValueError::Expected("x, y or z, perhaps with a minus before and =NUMBER after");

    let (axis, at) = text.split_once('=').map_or((text, None), |(axis, at)| (axis, Some(at)));
    let (sign, letter) =
        axis.strip_prefix('-').map_or((1.0, axis.trim_start_matches('+')), |letter| (-1.0, letter));
    let index = ["x", "y", "z"].iter().position(|name| name.eq_ignore_ascii_case(letter));
    let normal = sign * glam::DVec3::AXES[index.ok_or(EXPECTED)?];
    let offset =
        at.map(values::number).transpose()?.map(|at| format!(", offset = {:?}", sign * at));
    Ok(format!("{{ normal = {:?}{} }}", normal.to_array(), offset.unwrap_or_default()))
}

impl Look {
    pub fn settings(&self) -> Vec<String> {
        let on = |flag: bool, value: &str| flag.then(|| value.to_owned());
        let standard =
            crate::Viewpoint::STANDARD.iter().find(|(name, _)| self.view.as_deref() == Some(name));
        let angle = |index: usize| standard.map(|(_, angles)| angles[index].to_string());
        [
            ("display.mode", self.mode.clone()),
            ("display.studio", on(self.studio, "true")),
            ("display.net", on(self.net, "true")),
            ("display.knots", on(self.knots, "true")),
            ("display.wireframe", on(self.wireframe, "true")),
            ("display.edges", on(self.edges, "true")),
            ("display.section", self.section.clone()),
            ("display.ghost", on(self.ghost, "true")),
            ("display.comb", on(self.comb, "true")),
            ("display.paths", on(self.paths, "true")),
            ("display.features", on(self.features, "true")),
            ("display.background", on(self.transparent, "transparent").or(self.background.clone())),
            ("camera.azimuth", angle(0).or(self.azimuth.clone())),
            ("camera.elevation", angle(1).or(self.elevation.clone())),
            ("camera.zoom", self.zoom.clone()),
            ("camera.fov", self.fov.clone()),
            ("camera.projection", self.projection.clone()),
            ("camera.up", self.up.clone()),
        ]
        .into_iter()
        .filter_map(|(key, value)| Some(format!("{key}={}", value?)))
        .collect()
    }
}

impl Options {
    pub fn run(&self) -> Outcome {
        let is_film = self.animation.is_asked_for();
        let (extension, size) = if is_film { ("gif", [800, 600]) } else { ("png", [1600, 1200]) };
        let path = self.output.clone().map_or_else(|| self.default_output(extension), Ok)?;
        let size = self.size.unwrap_or(size);
        let (frames, adapter) =
            if is_film { self.film(&path, size)? } else { (1, self.picture(&path, size)?) };

        let [width, height] = size;
        if self.json {
            return output::print_json(&json!({
                "output": path.to_string_lossy(),
                "width": width,
                "height": height,
                "frames": frames,
                "adapter": adapter,
            }));
        }
        let length = if is_film { format!(", {frames} frames") } else { String::new() };
        output::note(format_args!(
            "wrote {} ({width}x{height}{length}) on {adapter}",
            path.display()
        ));
        Ok(())
    }

    /// The scene's name with an extension. No one chose that name, so it may replace only a picture
    /// that this program made.
    fn default_output(&self, extension: &str) -> Outcome<PathBuf> {
        let path = Path::new(self.scene.file_name().unwrap_or_default()).with_extension(extension);
        if path.symlink_metadata().is_ok() && !Film::is_own_output(&path) {
            let name = path.display();
            return Err(Failure::refused(format!(
                "{name} exists, and is not marked as a picture that sinuate made; choose another \
                 name with -o, or replace it with -o {name}"
            )));
        }
        Ok(path)
    }

    /// Returns the name of the adapter.
    fn picture(&self, path: &Path, size: [u32; 2]) -> Outcome<String> {
        values::check_extension(path, "png")?;
        let cells = self.selection.load_sweep(&self.scene, &self.look.settings(), &self.sweeps)?;
        let cells: Vec<_> = cells.iter().map(|(label, scene)| (label.as_str(), scene)).collect();
        let hardware_only = cells.iter().any(|(_, scene)| suits_the_processor(scene));
        let (picture, adapter) = self.on_device(hardware_only, |painter| {
            painter.contact_sheet(&cells, self.sweeps.columns(), size)
        })?;
        save_png(&picture, path)?;
        Ok(adapter)
    }

    /// Returns the number of frames, and the name of the adapter.
    fn film(&self, path: &Path, size: [u32; 2]) -> Outcome<(usize, String)> {
        let selection = self.selection.with(&self.look.settings());
        let script = self.animation.script((&selection, &self.scene), path, size)?;
        let (saved, adapter) =
            self.on_device(suits_the_processor(&script.first_scene()?), |it| script.shoot(it))?;
        saved.map(|()| (script.frame_count(), adapter))
    }

    fn on_device<T>(
        &self,
        hardware_only: bool,
        paint: impl Fn(&mut Painter) -> Result<T, PictureError>,
    ) -> Outcome<(T, String)> {
        let draw = |evaluator: Evaluator| {
            let adapter = input::adapter_name(&evaluator);
            Ok((paint(&mut input::painter(evaluator))?, adapter))
        };
        Ok(match self.device {
            Device::Auto => on_any_device(draw, hardware_only)?,
            device => draw(device.evaluator(Device::Gpu)?)?,
        })
    }
}

/// Whether the processor draws a scene sooner than a software adapter, which is slow to compile the
/// shaders for a CAD model's many degrees, and to look up the studio's shadows.
fn suits_the_processor(scene: &Scene) -> bool {
    scene.has_faces() || scene.display.studio
}

/// Tries each adapter from the best on, and then the processor. One line tells of all that failed.
fn on_any_device<T>(
    draw: impl Fn(Evaluator) -> Result<(T, String), PictureError>,
    hardware_only: bool,
) -> Result<(T, String), PictureError> {
    let instance = Gpu::instance(wgpu::InstanceDescriptor::new_without_display_handle());
    let (adapters, mut faults) = match Gpu::choose_adapters(&instance, None) {
        Err(error @ GpuError::NoAdapter { .. }) => (Vec::new(), vec![error.to_string()]),
        adapters => (adapters?, Vec::new()),
    };
    let tell = |device: &str, faults: &[String]| {
        // A driver's message may have many lines.
        let causes = faults.join("; ").split_whitespace().collect::<Vec<_>>().join(" ");
        output::warn((!faults.is_empty()).then(|| format!("drawing on {device}: {causes}")));
    };
    let is_worth_it =
        |it: &wgpu::Adapter| !hardware_only || it.get_info().device_type != wgpu::DeviceType::Cpu;
    for adapter in adapters.into_iter().filter(is_worth_it) {
        let name = crate::gpu::description(&adapter.get_info());
        let gpu = Gpu::open(&adapter).map_err(PictureError::Gpu);
        match gpu.and_then(|gpu| draw(Evaluator::Gpu(gpu))) {
            Err(PictureError::Gpu(error)) if error.kind() != GpuErrorKind::InvalidInput => {
                faults.push(format!("on {name}, {error}"));
            }
            outcome => return outcome.inspect(|_| tell(&name, &faults)),
        }
    }
    tell("the processor", &faults);
    draw(Evaluator::Cpu)
}
