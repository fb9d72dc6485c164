//! The real window on a display of its own, worked by xdotool.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::sleep;
use std::time::{Duration, Instant};

use sinuate::image::{Rgb, RgbImage};

use super::program::Folder;

const ADVICE: &str = "this test needs Xvfb, xdotool and xwd; `tests/run` installs them";

/// Kills its process when the test ends, however it ends.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

pub struct Desktop {
    viewer: Process,
    _server: Process,
    display: String,
    pub window: String,
    /// Windows drawn by software would starve each other.
    _turn: MutexGuard<'static, ()>,
}

/// Waits for something that must happen. The deadline only turns a hang into a failure.
#[track_caller]
pub fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(120), "it never happened that {what}");
        sleep(Duration::from_millis(100));
    }
}

impl Desktop {
    pub fn open(folder: &Folder, line: &str) -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let mut server = Command::new("Xvfb");
        server.args("-displayfd 1 -screen 0 1400x900x24 -nolisten tcp -noreset".split(' '));
        let mut server =
            Process(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect(ADVICE));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next();
        let display = format!(":{}", number.expect("Xvfb did not start").unwrap());
        let mut viewer = folder.command(line);
        let viewer =
            Process(viewer.env("DISPLAY", &display).env_remove("WAYLAND_DISPLAY").spawn().unwrap());

        let mut desktop =
            Self { viewer, _server: server, display, window: String::new(), _turn: turn };
        desktop.window = eventually("a frame was drawn", || {
            assert_eq!(desktop.status(), None, "the viewer ended");
            Some(desktop.send("search --name .-.sinuate")).filter(|id| !id.is_empty())
        });
        desktop.send(&format!("windowfocus --sync {} mousemove 1399 899", desktop.window));
        desktop
    }

    fn run(&self, tool: &str, line: &str) -> Vec<u8> {
        Command::new(tool)
            .args(line.split(' '))
            .env("DISPLAY", &self.display)
            .output()
            .expect(ADVICE)
            .stdout
    }

    /// Runs a line of xdotool's commands.
    pub fn send(&self, line: &str) -> String {
        String::from_utf8(self.run("xdotool", line)).unwrap().trim().into()
    }

    pub fn status(&mut self) -> Option<i32> {
        self.viewer.0.try_wait().unwrap().map(|status| status.code().unwrap_or(-1))
    }

    pub fn is_edited(&self) -> bool {
        self.send(&format!("getwindowname {}", self.window)).contains('*')
    }

    pub fn drag(&self, [x, y]: [u32; 2], [to_x, to_y]: [u32; 2]) {
        for step in [
            &format!("mousemove {x} {y}"),
            "mousedown 1",
            &format!("mousemove {to_x} {to_y}"),
            "mouseup 1",
        ] {
            self.send(step);
            self.settled();
        }
    }

    fn screenshot(&self) -> RgbImage {
        let dump = self.run("xwd", "-root -silent");
        let field = |index: usize| u32::from_be_bytes(dump[4 * index..][..4].try_into().unwrap());
        let (start, stride, bytes) = (field(0) + 12 * field(19), field(12), field(11) / 8);
        RgbImage::from_fn(field(4), field(5), |x, y| {
            let pixel = &dump[(start + y * stride + bytes * x) as usize..];
            Rgb([pixel[2], pixel[1], pixel[0]])
        })
    }

    /// The screen, once the viewer has stopped using the processor. A window that drew while
    /// idle would never get there.
    pub fn settled(&self) -> RgbImage {
        let usage = || {
            let status =
                std::fs::read_to_string(format!("/proc/{}/stat", self.viewer.0.id())).unwrap();
            status.split(' ').skip(13).take(2).collect::<String>()
        };
        eventually("the window came to rest", || {
            let before = usage();
            sleep(Duration::from_millis(400));
            (usage() == before).then(|| self.screenshot())
        })
    }
}

/// The box around all pixels of a colour, as left, top, right and bottom.
pub fn extent_of(screen: &RgbImage, color: [u8; 3]) -> Option<[u32; 4]> {
    let found = screen.enumerate_pixels().filter(|(.., pixel)| pixel.0 == color);
    found
        .map(|(x, y, _)| [x, y, x, y])
        .reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])])
}
