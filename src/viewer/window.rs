//! The window and the event loop.

use std::error::Error;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use etcetera::BaseStrategy;
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::window::{Window, WindowId};

use super::action::Action;
use super::app::App;
use super::dialog::Dialog;
use super::files::{Desktop, rescue};
use super::platform::Chooser;
use super::presenter::{Fallible, Presenter};
use super::recent::Recent;
use super::recovery::Recovery;
use super::{Document, Loading};

/// An adapter whose new device fails sooner than this would only fail again.
const LEAST_TIME_BETWEEN_FAULTS: Duration = Duration::from_secs(5);

/// What a new window does with its document.
pub(crate) enum Start {
    Show,
    /// It only stands in for a file that is still being read.
    Load(Loading),
    /// It offers to save it as this file.
    Create(PathBuf),
}

/// The user's folder for the state of programs, if there is one.
fn state_folder() -> Option<PathBuf> {
    let folders = etcetera::choose_base_strategy().ok()?;
    // On Windows, the cache folder is the one that stays on this machine.
    Some(folders.state_dir().unwrap_or_else(|| folders.cache_dir()).join("sinuate"))
}

/// Shows a document until the user closes the window.
pub(crate) fn run(document: Document, start: Start, size: [u32; 2]) -> Fallible<()> {
    let no_display = |_| {
        "cannot open a window, as there is no display; `sinuate render` draws a scene into a \
         PNG file without one"
    };
    let mut builder = EventLoop::with_user_event();
    // That menu takes Cmd+Q and ends the program, with no question about unsaved edits.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
    let events = builder.build().map_err(no_display)?;
    let proxy = events.create_proxy();
    let mut host = Host {
        waiting: Some((document, start, size)),
        open: None,
        proxy,
        recovered: None,
        failed: Vec::new(),
        outcome: Ok(()),
    };
    events.run_app(&mut host)?;
    host.outcome
}

/// What winit calls with events.
struct Host {
    /// The document and the size of its window, until winit lets a window be made.
    waiting: Option<(Document, Start, [u32; 2])>,
    open: Option<(App, Presenter)>,
    /// Carries the time at which the interface wants its next frame.
    proxy: EventLoopProxy<Instant>,
    /// When a new device last took over from one that failed.
    recovered: Option<Instant>,
    /// The adapters that failed again at once.
    failed: Vec<String>,
    outcome: Fallible<()>,
}

impl Host {
    fn start(&mut self, events: &ActiveEventLoop) -> Fallible<()> {
        let Some((document, start, [width, height])) = self.waiting.take() else { return Ok(()) };
        let attributes = Window::default_attributes()
            .with_title("sinuate")
            .with_inner_size(LogicalSize::new(width, height))
            .with_min_inner_size(LogicalSize::new(720, 400));
        let window = Arc::new(events.create_window(attributes)?);
        // winit 0.30 sends no dropped files on Wayland.
        let takes_drops = !matches!(window.window_handle()?.as_raw(), RawWindowHandle::Wayland(_));
        let presenter = Presenter::new(window, events, self.proxy.clone(), &[])?;
        let mut app = App::new(document, &presenter.screen);
        let state = state_folder();
        let recent = state.as_deref().map(Recent::in_folder).unwrap_or_default();
        app.set_desktop(Desktop {
            takes_drops,
            has_chooser: Chooser::is_available(),
            recent,
            site: std::env::var("SINUATE_SITE").unwrap_or_default(),
        });
        state
            .and_then(|it| Recovery::new(it.join("recovery")).ok())
            .into_iter()
            .for_each(|it| app.start_recovery(it));
        match start {
            Start::Show => {}
            Start::Load(loading) => (app.files.loading, app.is_starting) = (Some(loading), true),
            Start::Create(path) => app.dialog = Some(Dialog::Create(path)),
        }
        self.open = Some((app, presenter));
        Ok(())
    }

    /// Goes on with a new device: on the same adapter, as after a reset, and on another if that
    /// fails again at once. When none is left, the edits go to a file.
    fn recover(&mut self, events: &ActiveEventLoop, fault: &dyn Error) -> Fallible<()> {
        let Some((mut app, presenter)) = self.open.take() else { return Ok(()) };
        app.keep_edits(false);
        if self.recovered.is_some_and(|it| it.elapsed() < LEAST_TIME_BETWEEN_FAULTS) {
            self.failed.push(presenter.screen.gpu.description());
        }
        let window = Arc::clone(&presenter.window);
        presenter.close();
        match Presenter::new(window, events, self.proxy.clone(), &self.failed) {
            Ok(presenter) if !self.failed.contains(&presenter.screen.gpu.description()) => {
                app.recover(&presenter.screen, &fault.to_string());
                (self.open, self.recovered) = (Some((app, presenter)), Some(Instant::now()));
                Ok(())
            }
            _ => {
                let whereabouts = rescue(&mut app.editor.document);
                app.keep_edits(false);
                Err(format!("{fault}{whereabouts}").into())
            }
        }
    }

    fn exit_if_done(&mut self, events: &ActiveEventLoop, outcome: Fallible<()>) {
        if outcome.is_err() || self.open.as_ref().is_some_and(|(app, _)| app.is_done) {
            let failure = self.open.as_mut().and_then(|(app, _)| app.failure.take());
            self.outcome = failure.map_or(outcome, |it| Err(it.into()));
            events.exit();
        }
    }

    fn redraw(&self) {
        self.open.iter().for_each(|(_, presenter)| presenter.window.request_redraw());
    }
}

impl ApplicationHandler<Instant> for Host {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let outcome = self.start(events);
        self.exit_if_done(events, outcome);
    }

    fn new_events(&mut self, events: &ActiveEventLoop, cause: StartCause) {
        if matches!(cause, StartCause::ResumeTimeReached { .. }) {
            events.set_control_flow(ControlFlow::Wait);
            self.redraw();
        }
    }

    fn user_event(&mut self, events: &ActiveEventLoop, time: Instant) {
        if !matches!(events.control_flow(), ControlFlow::WaitUntil(sooner) if sooner < time) {
            events.set_control_flow(ControlFlow::WaitUntil(time));
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some((app, presenter)) = &mut self.open else { return };
        let mut outcome = Ok(());
        match event {
            WindowEvent::RedrawRequested => {
                outcome = presenter.draw(app).or_else(|fault| self.recover(events, &*fault));
            }
            // A minimised window draws no frame in which to finish typing.
            WindowEvent::CloseRequested if presenter.window.is_minimized() == Some(true) => {
                app.perform(Action::Quit);
                presenter.window.set_minimized(false);
            }
            WindowEvent::CloseRequested => {
                app.perform_after_typing(Action::Quit);
                self.redraw();
            }
            WindowEvent::Destroyed => {
                outcome =
                    Err(format!("the window was destroyed{}", rescue(&mut app.editor.document))
                        .into());
            }
            _ if presenter.input.on_window_event(&presenter.window, &event).repaint => {
                self.redraw();
            }
            _ => {}
        }
        self.exit_if_done(events, outcome);
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        let Some((mut app, presenter)) = self.open.take() else { return };
        // The system may end the program unasked, as macOS does from the Dock.
        app.keep_edits(false);
        drop(app);
        // The surface must go before the connection to the display does.
        presenter.close();
    }
}
