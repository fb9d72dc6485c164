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

use crate::viewer::Document;
use crate::viewer::Loading;
use crate::viewer::app::App;
use crate::viewer::dialogs::Dialog;
use crate::viewer::files::recent::Recent;
use crate::viewer::files::recovery::Recovery;
use crate::viewer::files::{Departure, FileAction, Host, create_private_folder, rescue};
use crate::viewer::platform::Chooser;
use crate::viewer::platform::presenter::{Fallible, Presenter};

/// An adapter whose new device fails sooner than this would only fail again.
const LEAST_TIME_BETWEEN_FAULTS: Duration = Duration::from_secs(5);

/// A file of this name in the state folder says that the hint for newcomers has been closed.
const HINT_MARK: &str = "hint-closed";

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

/// If the mark cannot be written, the hint merely shows again.
fn note_closed_hint() {
    state_folder().map(|folder| {
        create_private_folder(&folder).and_then(|()| std::fs::write(folder.join(HINT_MARK), ""))
    });
}

/// Copies the work for recovery at once, even in the middle of a drag.
fn keep_at_once(app: &mut App) {
    app.files.recovery.iter_mut().for_each(Recovery::hurry);
    app.keep_for_recovery();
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
    let mut handler = Handler {
        waiting: Some((document, start, size)),
        open: None,
        proxy,
        recovered: None,
        failed: Vec::new(),
        outcome: Ok(()),
    };
    events.run_app(&mut handler)?;
    handler.outcome
}

/// What winit calls with events.
struct Handler {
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

impl Handler {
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
        let mut app = App::new(document, &presenter.screen.context, Some(&presenter.screen.gpu));
        let state = state_folder();
        app.set_host(Host {
            takes_drops,
            has_chooser: Chooser::is_available(),
            recent: state.as_deref().map(Recent::in_folder).unwrap_or_default(),
            site: std::env::var("SINUATE_SITE").unwrap_or_default(),
            has_closed_hint: state.as_ref().is_some_and(|folder| folder.join(HINT_MARK).exists()),
        });
        if let Some(Ok(recovery)) =
            state.map(|folder| Recovery::new(folder.join("recovery"), &app.context))
        {
            app.start_recovery(recovery);
        }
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
        keep_at_once(&mut app);
        if self.recovered.is_some_and(|time| time.elapsed() < LEAST_TIME_BETWEEN_FAULTS) {
            self.failed.push(presenter.screen.gpu.description());
        }
        let window = Arc::clone(&presenter.window);
        presenter.close();
        match Presenter::new(window, events, self.proxy.clone(), &self.failed) {
            Ok(presenter) if !self.failed.contains(&presenter.screen.gpu.description()) => {
                app.change_device(&presenter.screen.context, Some(&presenter.screen.gpu));
                app.dialog = Some(Dialog::Fault(fault.to_string()));
                (self.open, self.recovered) = (Some((app, presenter)), Some(Instant::now()));
                Ok(())
            }
            _ => {
                let whereabouts = rescue(&mut app.editor.document);
                keep_at_once(&mut app);
                Err(format!("{fault}{whereabouts}").into())
            }
        }
    }

    fn exit_if_done(&mut self, events: &ActiveEventLoop, outcome: Fallible<()>) {
        if outcome.is_err() || self.open.as_ref().is_some_and(|(app, _)| app.is_done) {
            let failure = self.open.as_mut().and_then(|(app, _)| app.failure.take());
            self.outcome = failure.map_or(outcome, |error| Err(error.into()));
            events.exit();
        }
    }

    fn redraw(&self) {
        self.open.iter().for_each(|(_, presenter)| presenter.window.request_redraw());
    }
}

impl ApplicationHandler<Instant> for Handler {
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
                let had_hint = !app.files.host.has_closed_hint;
                let drawn = presenter.draw(app);
                if had_hint && app.files.host.has_closed_hint {
                    note_closed_hint();
                }
                outcome = drawn.or_else(|fault| self.recover(events, &*fault));
            }
            // A minimised window draws no frame in which to finish typing.
            WindowEvent::CloseRequested if presenter.window.is_minimized() == Some(true) => {
                app.perform_on_files(FileAction::Leave(Departure::Quit));
                presenter.window.set_minimized(false);
            }
            WindowEvent::CloseRequested => {
                app.requests.push(FileAction::Leave(Departure::Quit));
                self.redraw();
            }
            WindowEvent::Touch(touch) => {
                presenter.follow_touch(touch);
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
        keep_at_once(&mut app);
        drop(app);
        // The surface must go before the connection to the display does.
        presenter.close();
    }
}
