//! A surface whose shape parameter swings, in a window, device and render pass of one's own.
//!
//!     cargo run --example own_window

use std::error::Error;
use std::sync::Arc;
use std::time::Instant;

use sinuate::{
    AxisSpec, Direction, Family, Gpu, Grid, Mesh, Object, Renderer, Scene, Surface, TargetFormat,
    View, Viewpoint, wgpu,
};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// All that sinuate needs. The rest of this file is winit and wgpu.
struct Waves {
    scene: Scene,
    grid: Grid,
    viewpoint: Viewpoint,
    mesh: Mesh,
    renderer: Renderer,
}

impl Waves {
    fn new(device: &wgpu::Device, queue: &wgpu::Queue, color: wgpu::TextureFormat) -> Result<Self> {
        let qct = AxisSpec::new(Family::named("qct").ok_or("qct is built in")?);
        let net = (0..7).map(|i| (0..7).map(move |j| [i, j, i * j % 2 * 2].map(f64::from)));
        let scene = Scene::new([Object::new("waves", Surface::new(net, qct.clone(), qct)?)]);
        let gpu = Gpu::from_device(device, queue);
        Ok(Self {
            // A grid stays valid while shape parameters and control points change.
            grid: Grid::on_knots(&scene.objects[0].shape, 128),
            // Framed once, so that the camera holds still.
            viewpoint: scene.viewpoint(1.0),
            mesh: Mesh::new(&gpu),
            renderer: Renderer::new(&gpu, TargetFormat { color, depth: DEPTH, samples: 1 }),
            scene,
        })
    }

    /// Uploads the few bytes that changed, and reruns the compute passes. Nothing is read back.
    fn prepare(&mut self, seconds: f64, size: [u32; 2]) -> Result<()> {
        let shape = &mut self.scene.objects[0].shape;
        shape.set_axis(Direction::U, shape.u().spec().clone().with("alpha", seconds.sin()))?;
        self.mesh.update([(&*shape, &self.grid)])?;
        let view = View::new(&self.scene, &self.viewpoint, size);
        Ok(self.renderer.prepare(&self.scene, &self.mesh, &view)?)
    }
}

struct Screen {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    device: wgpu::Device,
    queue: wgpu::Queue,
    /// `None` until the surface is configured for the window's size.
    depth: Option<wgpu::TextureView>,
    waves: Waves,
    opened: Instant,
}

impl Screen {
    async fn new(events: &ActiveEventLoop) -> Result<Self> {
        let window =
            Arc::new(events.create_window(Window::default_attributes().with_title("Waves"))?);
        let display = Box::new(events.owned_display_handle());
        let descriptor = wgpu::InstanceDescriptor::new_with_display_handle(display);
        let instance = wgpu::Instance::new(descriptor.with_env());
        let surface = instance.create_surface(Arc::clone(&window))?;
        let wanted = wgpu::RequestAdapterOptions {
            compatible_surface: Some(&surface),
            ..Default::default()
        };
        let adapter = instance.request_adapter(&wanted).await?;
        // The default limits are enough, and no feature is needed.
        let (device, queue) = adapter.request_device(&Default::default()).await?;
        let configuration = surface.get_default_config(&adapter, 1, 1).ok_or("cannot draw here")?;
        let waves = Waves::new(&device, &queue, configuration.format)?;
        let opened = Instant::now();
        Ok(Self { window, surface, configuration, device, queue, depth: None, waves, opened })
    }

    /// Fits the surface to the window, and returns a depth buffer to match.
    fn configure(&mut self) -> wgpu::TextureView {
        let [width, height] = <[u32; 2]>::from(self.window.inner_size()).map(|side| side.max(1));
        (self.configuration.width, self.configuration.height) = (width, height);
        self.surface.configure(&self.device, &self.configuration);
        let texture = self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("depth"),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: DEPTH,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
            view_formats: &[],
        });
        texture.create_view(&Default::default())
    }

    fn draw(&mut self) -> Result<()> {
        use wgpu::CurrentSurfaceTexture::{Suboptimal, Success};

        self.window.request_redraw();
        let depth = self.depth.take().unwrap_or_else(|| self.configure());
        let (Success(frame) | Suboptimal(frame)) = self.surface.get_current_texture() else {
            return Ok(());
        };
        let size = [self.configuration.width, self.configuration.height];
        self.waves.prepare(self.opened.elapsed().as_secs_f64(), size)?;

        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &frame.texture.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: cleared_to(wgpu::Color::WHITE),
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &depth,
                depth_ops: Some(cleared_to(1.0)),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        // Your own draws can share this pass and its depth.
        self.waves.renderer.paint(&mut pass);
        drop(pass);
        self.queue.submit([encoder.finish()]);
        self.queue.present(frame);
        self.depth = Some(depth);
        Ok(())
    }
}

fn cleared_to<T>(value: T) -> wgpu::Operations<T> {
    wgpu::Operations { load: wgpu::LoadOp::Clear(value), store: wgpu::StoreOp::Store }
}

#[derive(Default)]
struct App {
    screen: Option<Screen>,
    failure: Option<Box<dyn Error>>,
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        match pollster::block_on(Screen::new(events)) {
            Ok(screen) => self.screen = Some(screen),
            Err(error) => self.failure = Some(error),
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(screen) = &mut self.screen else { return };
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::Resized(_) => screen.depth = None,
            WindowEvent::RedrawRequested => self.failure = screen.draw().err(),
            _ => {}
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if self.failure.is_some() {
            events.exit();
        }
    }

    /// The surface must go before the connection to the display does.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.screen = None;
    }
}

fn main() -> Result<()> {
    let mut app = App::default();
    EventLoop::new()?.run_app(&mut app)?;
    app.failure.map_or(Ok(()), Err)
}
