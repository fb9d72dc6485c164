//! A window's surface, and the device that draws on it.

use std::error::Error;
use std::sync::Arc;
use std::time::{Duration, Instant};

use wgpu::CurrentSurfaceTexture;
use winit::event_loop::{ActiveEventLoop, EventLoopProxy};
use winit::window::Window;

use crate::Gpu;
use crate::viewer::app::App;
use crate::viewer::platform::screen::Screen;

pub(in crate::viewer) type Fallible<T> = Result<T, Box<dyn Error>>;

/// Everything that depends on the device, so that it can be made again if that is lost.
pub(in crate::viewer) struct Presenter {
    pub window: Arc<Window>,
    instance: wgpu::Instance,
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    pub screen: Screen,
    pub input: egui_winit::State,
    title: String,
}

impl Presenter {
    /// Passes over the `failed` adapters, as long as another is left.
    pub fn new(
        window: Arc<Window>,
        events: &ActiveEventLoop,
        proxy: EventLoopProxy<Instant>,
        failed: &[String],
    ) -> Fallible<Self> {
        let display = Box::new(events.owned_display_handle());
        let instance = Gpu::instance(wgpu::InstanceDescriptor::new_with_display_handle(display));
        let no_adapter = |_| crate::GpuError::NoAdapter { searched: " in a window".into() };
        let surface = instance.create_surface(Arc::clone(&window)).map_err(no_adapter)?;
        let mut adapters = Gpu::choose_adapters(&instance, Some(&surface))?;
        adapters
            .sort_by_key(|adapter| failed.contains(&crate::gpu::description(&adapter.get_info())));
        let adapter = adapters.swap_remove(0);
        let gpu = Gpu::open(&adapter)?;

        let mut configuration = surface
            .get_default_config(&adapter, 0, 0)
            .ok_or("the adapter cannot draw in this window")?;
        configuration.format =
            egui_wgpu::preferred_framebuffer_format(&surface.get_capabilities(&adapter).formats)?;
        configuration.present_mode = wgpu::PresentMode::AutoVsync;

        let screen = gpu.guard(|| Screen::new(&gpu, configuration.format))?;
        screen.context.set_request_repaint_callback(move |request| {
            // Sending fails only once the window has closed.
            Instant::now().checked_add(request.delay).map(|time| proxy.send_event(time));
        });
        let (scale, largest) =
            (window.scale_factor() as f32, gpu.limits().max_texture_dimension_2d as usize);
        let input = egui_winit::State::new(
            screen.context.clone(),
            egui::ViewportId::ROOT,
            &window,
            Some(scale),
            None,
            Some(largest),
        );
        window.request_redraw();
        Ok(Self { window, instance, surface, configuration, screen, input, title: String::new() })
    }

    pub fn draw(&mut self, app: &mut App) -> Fallible<()> {
        self.screen.gpu.clone().guard(|| self.draw_unguarded(app))?
    }

    /// Passes a touch on as it is. `egui_winit` would also make a mouse of it, which the viewer does itself.
    pub fn follow_touch(&mut self, touch: winit::event::Touch) {
        let scale = egui_winit::pixels_per_point(&self.screen.context, &self.window);
        let place = touch.location.to_logical::<f32>(scale.into());
        self.input.egui_input_mut().events.push(egui::Event::Touch {
            device_id: egui::TouchDeviceId(0),
            id: touch.id.into(),
            phase: match touch.phase {
                winit::event::TouchPhase::Started => egui::TouchPhase::Start,
                winit::event::TouchPhase::Moved => egui::TouchPhase::Move,
                winit::event::TouchPhase::Ended => egui::TouchPhase::End,
                winit::event::TouchPhase::Cancelled => egui::TouchPhase::Cancel,
            },
            pos: egui::pos2(place.x, place.y),
            force: None,
        });
    }

    /// Frees the window for another surface. On a lost device, wgpu may panic on the way.
    pub fn close(self) {
        let Self { surface, screen, .. } = self;
        screen.gpu.guard(|| drop(surface)).ok();
    }

    fn draw_unguarded(&mut self, app: &mut App) -> Fallible<()> {
        if let Some(texture) = self.acquire()? {
            let target = texture.texture.create_view(&wgpu::TextureViewDescriptor::default());
            let input = self.input.take_egui_input(&self.window);
            let output = self.screen.frame(app, input, &target, &mut App::keep_for_recovery);
            self.input.handle_platform_output(&self.window, output.platform_output);
            // Only reading the clipboard tells whether it has taken a link.
            if app.files.copied_link.is_some() {
                app.confirm_copy(self.input.clipboard_text() == app.files.copied_link);
            }
            self.screen.gpu.check()?;
            self.window.pre_present_notify();
            self.screen.gpu.queue().present(texture);
        }
        if self.title != app.title() {
            self.title = app.title();
            self.window.set_title(&self.title);
        }
        Ok(self.screen.gpu.check()?)
    }

    /// The texture to draw into, unless the window cannot be drawn just now.
    fn acquire(&mut self) -> Fallible<Option<wgpu::SurfaceTexture>> {
        let largest = self.screen.gpu.limits().max_texture_dimension_2d;
        let size = <[u32; 2]>::from(self.window.inner_size()).map(|side| side.min(largest));
        if size.contains(&0) || self.window.is_minimized() == Some(true) {
            return Ok(None);
        }
        if size != [self.configuration.width, self.configuration.height] {
            [self.configuration.width, self.configuration.height] = size;
            self.surface.configure(self.screen.gpu.device(), &self.configuration);
        }
        match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(texture)
            | CurrentSurfaceTexture::Suboptimal(texture) => return Ok(Some(texture)),
            CurrentSurfaceTexture::Occluded => return Ok(None),
            CurrentSurfaceTexture::Lost => {
                self.surface = self.instance.create_surface(Arc::clone(&self.window))?;
            }
            _ => {}
        }
        // A width that no window has makes the next frame configure the surface again.
        self.configuration.width = 0;
        self.screen.context.request_repaint_after(Duration::from_millis(50));
        Ok(None)
    }
}
