//! The viewer in a web page. It runs in a worker, so that no work of its own can freeze the page.
//!
//! `web/worker.js` calls what is exported here, and passes messages on to the scripts in `web/page`.

mod input;
mod pace;
mod raster;
mod report;

use std::error::Error;
use std::time::Duration;

use egui::{FullOutput, RawInput};
use serde_json::json;
use wasm_bindgen::prelude::*;
use web_sys::OffscreenCanvas;
use web_time::Instant;

use self::pace::Pace;
use self::raster::Raster;
use super::screen::Screen;
use crate::formats::atomic;
use crate::viewer::app::App;
use crate::viewer::dialogs::Dialog;
use crate::viewer::files::link::{MOST_BYTES, MOST_BYTES_IN_PAGE};
use crate::viewer::files::tab_copy::TabCopy;
use crate::viewer::files::workspace::Ledger;
use crate::viewer::files::{Departure, FileAction, Host};
use crate::viewer::panels::fields;
use crate::viewer::{Document, theme};
use crate::{Gpu, SceneFile};

#[wasm_bindgen(js_namespace = host)]
extern "C" {
    /// Sends the page a message of a kind that `web/page/main.js` knows.
    pub(crate) fn tell(kind: &str, text: &str);
    fn download(name: &str, bytes: &[u8]);
    /// Has the page store the parts of a [`TabCopy`] that have changed.
    fn keep(
        file: Option<Vec<u8>>,
        edits: Option<Vec<u8>>,
        workspace: Option<Vec<u8>>,
        has_unsaved_work: bool,
    );
    /// Shows pixels that were drawn without WebGPU.
    fn present(pixels: &[u8], width: u32);
    fn progress(fraction: f64);
}

#[wasm_bindgen(start)]
fn report_to_page() {
    crate::progress::OBSERVER.get_or_init(|| progress);
    std::panic::set_hook(Box::new(|panic| tell("failed", &panic.to_string())));
}

/// Where frames go.
enum Output {
    Device(Box<Device>),
    Software(Raster),
}

struct Device {
    screen: Screen,
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    pace: Pace,
}

/// The viewer, as the worker's script holds it.
#[wasm_bindgen]
pub struct Viewer {
    app: App,
    output: Output,
    /// What the page has stored.
    ledger: Ledger,
}

#[wasm_bindgen]
impl Viewer {
    /// Starts with an empty scene. The page gives a canvas only if its browser may have WebGPU.
    pub async fn start(
        canvas: Option<OffscreenCanvas>,
        site: String,
        has_closed_hint: bool,
    ) -> Self {
        let device = match canvas {
            Some(canvas) => Device::open(canvas).await.ok(),
            None => None,
        };
        let empty = Document::new(SceneFile::empty("untitled.toml"), &[], None)
            .expect("an empty scene opens");
        let (mut app, output) = match device {
            Some(device) => (
                App::new(empty, &device.screen.context, Some(&device.screen.gpu)),
                Output::Device(device.into()),
            ),
            None => {
                tell("software", "");
                (App::new(empty, &theme::context(), None), Output::Software(Raster::default()))
            }
        };
        app.set_host(Host {
            takes_drops: true,
            has_chooser: true,
            site,
            has_closed_hint,
            ..Host::default()
        });
        Self { app, output, ledger: Ledger::default() }
    }

    /// Opens a link's fragment, which came in the address or is a saved page's own.
    pub fn open_link(&mut self, fragment: &str, is_own: bool) {
        if let Err(error) =
            self.app.open_link(fragment, if is_own { MOST_BYTES_IN_PAGE } else { MOST_BYTES })
        {
            self.app.dialog = Some(Dialog::failed("The link cannot be opened", &error));
        }
    }

    /// Goes on from what the page kept before a reload. Edits that cannot be opened are downloaded.
    pub fn resume(&mut self, file: Vec<u8>, edits: Vec<u8>, workspace: Vec<u8>) {
        let copy = TabCopy { file: Some(file), edits: Some(edits), workspace: Some(workspace) };
        match copy.open() {
            Ok(resumption) => self.app.resume(resumption),
            Err(error) => {
                copy.edits
                    .iter()
                    .filter(|edits| !edits.is_empty())
                    .for_each(|edits| download("recovered.toml", edits));
                self.app.dialog =
                    Some(Dialog::failed("This tab's earlier work cannot be opened", &error));
            }
        }
    }

    /// Opens the first of some files that is no table of a scene among them. `sizes` cut `bytes` apart.
    pub fn open(&mut self, names: Vec<String>, sizes: &[u32], mut bytes: &[u8]) {
        let contents =
            sizes.iter().map(|&size| bytes.split_off(..size as usize).unwrap_or_default().to_vec());
        let files: Vec<_> = names.into_iter().zip(contents).collect();
        self.app.requests.push(FileAction::Leave(Departure::Given(files.into())));
    }

    /// Learns whether the text that was last given to the page has reached the clipboard.
    pub fn confirm_copy(&mut self, is_copied: bool) {
        self.app.confirm_copy(is_copied);
    }

    /// Draws a frame for input as `web/worker.js` gathers it. Returns the `View` of `web/types.d.ts`, as JSON.
    pub async fn frame(&mut self, input: String) -> String {
        let (input, size) = input::parse(&input);
        let (app, ledger) = (&mut self.app, &mut self.ledger);
        let keep = &mut |app: &mut App| {
            if let Some(TabCopy { file, edits, workspace }) = TabCopy::update(ledger, app) {
                keep(file, edits, workspace, app.has_unsaved_work());
            }
        };
        let (output, fault) = match &mut self.output {
            Output::Software(raster) => (raster.frame(app, input, size, keep), None),
            Output::Device(device) => device.frame(app, input, size, keep).await,
        };
        self.hand_over(&output.platform_output);
        let delay = if fault.is_some() { Some(Duration::ZERO) } else { repaint_delay(&output) };
        if let Some(fault) = fault {
            tell("software", &fault);
            self.output = Output::Software(Raster::default());
            self.app.change_device(&theme::context(), None);
        }
        self.view(&output.platform_output, delay)
    }
}

impl Viewer {
    /// Gives the page what only it can copy or save.
    fn hand_over(&mut self, output: &egui::PlatformOutput) {
        for command in &output.commands {
            if let egui::OutputCommand::CopyText(text) = command {
                tell("copy", text);
            }
        }
        atomic::take_written().into_iter().for_each(|(name, bytes)| download(&name, &bytes));
        if let Some((name, fragment)) = self.app.files.page.take() {
            tell("page", &json!([name, fragment]).to_string());
        }
    }

    fn view(&self, output: &egui::PlatformOutput, delay: Option<Duration>) -> String {
        let (app, fields) = (&self.app, fields::all(&self.app.context));
        let focused = app.context.memory(egui::Memory::focused);
        let sides = |field: &fields::Field| {
            [field.rect.left(), field.rect.top(), field.rect.right(), field.rect.bottom()]
        };
        json!({
            "delay": delay.map(|delay| 1e3 * delay.as_secs_f64()),
            "title": app.title(),
            "cursor": input::css_cursor(output.cursor_icon),
            "isTyping": app.context.text_edit_focused(),
            "fields": fields.iter().map(sides).collect::<Vec<_>>(),
            "focus": fields.iter().position(|field| Some(field.id) == focused),
            "isFigure": app.figure.is_some(),
            "hasClosedHint": app.files.host.has_closed_hint,
        })
        .to_string()
    }
}

/// The time until the next frame is due, unless the viewer is at rest.
fn repaint_delay(output: &FullOutput) -> Option<Duration> {
    output
        .viewport_output
        .values()
        .map(|viewport| viewport.repaint_delay)
        .min()
        .filter(|&delay| delay < Duration::MAX)
}

impl Device {
    async fn open(canvas: OffscreenCanvas) -> Result<Self, Box<dyn Error>> {
        let (instance, adapter) = adapter().await?;
        let gpu = Gpu::open_async(&adapter).await?;
        let surface = instance.create_surface(wgpu::SurfaceTarget::OffscreenCanvas(canvas))?;
        let configuration =
            surface.get_default_config(&adapter, 0, 0).ok_or("the canvas has no format")?;
        let pace = Pace::measure(&gpu).await;
        Ok(Self { screen: Screen::new(&gpu, configuration.format), surface, configuration, pace })
    }

    /// Also returns why the device can draw no more, if it has failed. The input is acted on in any case.
    async fn frame(
        &mut self,
        app: &mut App,
        input: RawInput,
        size: [u32; 2],
        keep: &mut dyn FnMut(&mut App),
    ) -> (FullOutput, Option<String>) {
        let (start, gpu) = (Instant::now(), self.screen.gpu.clone());
        let size = size.map(|side| side.min(gpu.limits().max_texture_dimension_2d));
        if size != [self.configuration.width, self.configuration.height] {
            [self.configuration.width, self.configuration.height] = size;
            self.surface.configure(gpu.device(), &self.configuration);
        }
        let wgpu::CurrentSurfaceTexture::Success(texture) = self.surface.get_current_texture()
        else {
            let mut output = app.frame(input, keep);
            output.textures_delta.clear();
            return (output, Some("the canvas can no longer be drawn on".into()));
        };
        let output =
            self.screen.frame(app, input, &texture.texture.create_view(&Default::default()), keep);
        gpu.queue().present(texture);
        self.pace.follow(&gpu, &mut app.picture, start, repaint_delay(&output).is_none()).await;
        (output, gpu.check().err().map(|fault| fault.to_string()))
    }
}

async fn adapter() -> Result<(wgpu::Instance, wgpu::Adapter), Box<dyn Error>> {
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
