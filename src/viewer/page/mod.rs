//! The viewer in a web page. It runs in a worker, so that no work of its own can freeze the page.
//!
//! `web/worker.js` calls what is exported here, and passes messages on to `web/page.js`.

mod input;
mod raster;
mod report;

use std::path::Path;
use std::time::Duration;

use wasm_bindgen::prelude::*;
use web_sys::OffscreenCanvas;
use web_time::Instant;

use self::raster::Raster;
use super::app::App;
use super::dialog::Dialog;
use super::files::{Departure, Desktop, FileAction};
use super::link::Link;
use super::screen::Screen;
use super::{Document, theme};
use crate::formats::atomic;
use crate::{Gpu, GpuError, Scene, SceneFile};

#[wasm_bindgen(js_namespace = host)]
extern "C" {
    /// Sends the page a message of a kind that `web/page.js` knows.
    pub(crate) fn tell(kind: &str, text: &str);
    fn download(name: &str, bytes: &[u8]);
    /// Shows pixels that were drawn without WebGPU.
    fn present(pixels: &[u8], width: u32, height: u32);
    fn progress(fraction: f64);
}

#[wasm_bindgen(start)]
fn report_to_page() {
    crate::progress::OBSERVER.get_or_init(|| progress);
    std::panic::set_hook(Box::new(|panic| tell("failed", &panic.to_string())));
}

/// Where frames go.
enum Output {
    Gpu(Box<Screen>, wgpu::Surface<'static>, wgpu::SurfaceConfiguration),
    Software(Raster),
}

/// The viewer, as the worker's script holds it.
#[wasm_bindgen]
pub struct Viewer {
    app: App,
    context: egui::Context,
    output: Output,
    /// The revision that the page last stored, unless it has stored nothing.
    kept: Option<u64>,
    title: String,
}

#[wasm_bindgen]
impl Viewer {
    /// Opens a link's fragment, or the edits that the page `kept` of it before a reload.
    pub async fn start(
        canvas: OffscreenCanvas,
        site: String,
        fragment: String,
        kept: Option<String>,
    ) -> Self {
        let restored = kept.and_then(|it| Link::open(&it).ok()).map(|it| (it.0.unsaved(), None));
        let (opened, refusal) = match restored.map_or_else(|| Link::open(&fragment), Ok) {
            Ok(opened) => (opened, None),
            Err(error) => {
                let empty = Document::new(SceneFile::empty("untitled.toml"), &[], None);
                ((empty.expect("an empty scene opens"), None), Some(error))
            }
        };
        let output = open_device(canvas).await.unwrap_or_else(|_| {
            tell("software", "");
            Output::Software(Raster::default())
        });
        let (context, gpu) = match &output {
            Output::Gpu(screen, ..) => (screen.context.clone(), Some(&screen.gpu)),
            Output::Software(_) => (theme::context(), None),
        };
        let mut app = App::on(opened.0, &context, gpu);
        app.set_desktop(Desktop {
            takes_drops: true,
            has_chooser: true,
            site,
            ..Desktop::default()
        });
        (app.figure, app.dialog) =
            (opened.1, refusal.map(|it| Dialog::failed("The link cannot be opened", &it)));
        Self { app, context, output, kept: None, title: String::new() }
    }

    /// Opens the first of some files that is no table of a scene among them. `sizes` cut `bytes` apart.
    pub fn open(&mut self, names: Vec<String>, sizes: &[u32], mut bytes: &[u8]) {
        if self.app.figure.is_some() {
            return;
        }
        let contents =
            sizes.iter().map(|&size| bytes.split_off(..size as usize).unwrap_or_default().to_vec());
        let files: Vec<_> = names.into_iter().zip(contents).collect();
        self.app.perform_on_files(FileAction::Leave(Departure::Given(files.into())));
    }

    /// Draws a frame for input as `web/worker.js` gathers it, and waits for the device. Returns the
    /// milliseconds until the next is due, or infinity.
    pub async fn frame(&mut self, input: String) -> f64 {
        let (start, (input, size)) = (Instant::now(), input::parse(&input));
        let output = match &mut self.output {
            Output::Software(raster) => raster.frame(&self.context, &mut self.app, input, size),
            Output::Gpu(screen, surface, configuration) => {
                let size = size.map(|it| it.min(screen.gpu.limits().max_texture_dimension_2d));
                if size != [configuration.width, configuration.height] {
                    [configuration.width, configuration.height] = size;
                    surface.configure(screen.gpu.device(), configuration);
                }
                let wgpu::CurrentSurfaceTexture::Success(texture) = surface.get_current_texture()
                else {
                    return 100.0;
                };
                let output = screen.frame(
                    &mut self.app,
                    input,
                    &texture.texture.create_view(&Default::default()),
                );
                screen.gpu.queue().present(texture);
                if let Err(fault) = finish(&screen.gpu).await {
                    tell("failed", &fault.to_string());
                }
                self.app.picture.note_time(start.elapsed());
                output
            }
        };
        self.tell_page(&output.platform_output);
        let delay = output
            .viewport_output
            .values()
            .map(|it| it.repaint_delay)
            .min()
            .unwrap_or(Duration::MAX);
        if delay == Duration::MAX { f64::INFINITY } else { 1e3 * delay.as_secs_f64() }
    }
}

impl Viewer {
    fn tell_page(&mut self, output: &egui::PlatformOutput) {
        tell("cursor", input::css_cursor(output.cursor_icon));
        tell("typing", if output.ime.is_some() { "yes" } else { "" });
        for command in &output.commands {
            if let egui::OutputCommand::CopyText(text) = command {
                tell("copy", text);
            }
        }
        atomic::take_written().into_iter().for_each(|(name, bytes)| download(&name, &bytes));
        if let Some((name, fragment)) = self.app.files.page.take() {
            tell("page", &serde_json::json!([name, fragment]).to_string());
        }
        if self.title != self.app.title() {
            // Another document counts its revisions anew.
            (self.title, self.kept) = (self.app.title(), self.kept.map(|_| u64::MAX));
            tell("title", &self.title);
        }
        self.keep_edits();
    }

    /// Has the page store unsaved edits, with the comments of their file, once a drag has ended.
    fn keep_edits(&mut self) {
        let document = &self.app.editor.document;
        let wanted =
            (document.is_edited() && self.app.figure.is_none()).then(|| document.revision());
        if wanted == self.kept || self.app.is_busy() {
            return;
        }
        let link = |_| {
            let (name, camera) = (document.name(), self.app.picture.navigator.camera());
            let scene = Scene { camera, ..document.scene().clone() };
            let file = document.file().revised(&scene, &Path::new(&name).with_extension("toml"));
            Link {
                name,
                scene: file.map_or_else(|_| scene.to_toml(), |it| it.text().into()),
                object: None,
                sliders: None,
            }
        };
        tell("keep", &wanted.map(link).map(|it| it.fragment()).unwrap_or_default());
        self.kept = wanted;
    }
}

/// The canvas is claimed last, since it can then no longer be drawn on without WebGPU.
async fn open_device(canvas: OffscreenCanvas) -> Result<Output, Box<dyn std::error::Error>> {
    let (instance, adapter) = adapter().await?;
    let gpu = Gpu::open_async(&adapter).await?;
    let surface = instance.create_surface(wgpu::SurfaceTarget::OffscreenCanvas(canvas))?;
    let configuration =
        surface.get_default_config(&adapter, 0, 0).ok_or("the canvas has no format")?;
    Ok(Output::Gpu(Screen::new(&gpu, configuration.format).into(), surface, configuration))
}

async fn adapter() -> Result<(wgpu::Instance, wgpu::Adapter), Box<dyn std::error::Error>> {
    if !wgpu::util::is_browser_webgpu_supported().await {
        return Err("this browser has no WebGPU".into());
    }
    let instance = Gpu::instance(wgpu::InstanceDescriptor::new_without_display_handle());
    let options = wgpu::RequestAdapterOptions {
        power_preference: wgpu::PowerPreference::HighPerformance,
        ..Default::default()
    };
    let adapter = instance.request_adapter(&options).await?;
    Ok((instance, adapter))
}

/// Ends when the device has done all that was submitted.
async fn finish(gpu: &Gpu) -> Result<(), GpuError> {
    let (sender, done) = futures_channel::oneshot::channel();
    gpu.queue().on_submitted_work_done(move || _ = sender.send(()));
    done.await.ok();
    gpu.check()
}
