//! Runs the shipped binary in a folder of its own.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use sinuate::image::{self, RgbaImage};
use tempfile::TempDir;

pub struct Folder {
    root: TempDir,
    environment: Vec<(&'static str, String)>,
}

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        Self { root: tempfile::tempdir().unwrap(), environment: Vec::new() }
    }

    pub fn with_env(mut self, name: &'static str, value: &str) -> Self {
        self.environment.push((name, value.into()));
        self
    }

    /// Leaves the program only Chromium's software adapter, whose `sin` is as rough as WGSL allows.
    #[cfg(target_os = "linux")]
    pub fn on_swiftshader(self) -> Self {
        const DRIVER: &str = "/usr/lib/chromium/vk_swiftshader_icd.json";
        assert!(fs::exists(DRIVER).unwrap(), "this test needs Chromium; `tests/run` installs it");
        self.with_env("VK_ICD_FILENAMES", DRIVER).with_env("WGPU_BACKEND", "vulkan")
    }

    pub fn with_file(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        self.write(name, content);
        self
    }

    /// With a copy of a file of `tests/files`.
    pub fn with_sample(self, name: &str) -> Self {
        self.with_file(name, fs::read(super::in_project("tests/files").join(name)).unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn scene(&self, name: &str) -> sinuate::Scene {
        sinuate::Scene::open(self.path(name)).unwrap()
    }

    pub fn picture(&self, name: &str) -> RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    /// `line` holds the arguments, separated by spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sinuate"));
        command.args(line.split_whitespace()).current_dir(&self.root);
        // Recovery copies stay out of the home folder.
        command.env("XDG_STATE_HOME", self.path("state"));
        command.env("SINUATE_FILE_DIALOG", "built-in");
        command.envs(self.environment.iter().cloned());
        command
    }

    pub fn run(&self, line: &str) -> Run {
        Self::finish(&mut self.command(line), line)
    }

    /// After some shell commands that set limits.
    #[cfg(target_os = "linux")]
    pub fn run_limited(&self, limits: &str, line: &str) -> Run {
        let script = format!("{limits}; exec \"$0\" {line}");
        Self::finish(
            Command::new("bash")
                .args(["-c", &script, env!("CARGO_BIN_EXE_sinuate")])
                .current_dir(&self.root),
            line,
        )
    }

    fn finish(command: &mut Command, line: &str) -> Run {
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        let status = output.status.code().unwrap_or_else(|| panic!("`{line}` was killed: {err}"));
        Run { status, out, err }
    }

    #[track_caller]
    pub fn succeed(&self, line: &str) -> Run {
        let run = self.run(line);
        assert_eq!(run.status, 0, "`{line}` failed:\n{}{}", run.out, run.err);
        run
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.succeed(&format!("{line} --json")).out).unwrap()
    }

    /// Expects bad input: status 2, no results, and a message with all these parts.
    #[track_caller]
    pub fn refuse(&self, line: &str, parts: &[&str]) {
        let Run { status, out, err } = self.run(line);
        assert_eq!((status, &*out), (2, ""), "`{line}`:\n{err}");
        for part in parts {
            assert!(err.contains(part), "`{line}` should say {part:?}, but said:\n{err}");
        }
    }
}

/// A CSV table of numbers, by the names in its header. Cells that are no number are `None`.
pub struct Table {
    header: Vec<String>,
    pub rows: Vec<Vec<Option<f64>>>,
}

impl Table {
    pub fn parse(text: &str) -> Self {
        let mut lines =
            text.lines().filter(|line| !line.starts_with('#')).map(|line| line.split(','));
        let header = lines.next().unwrap().map(String::from).collect();
        Self {
            header,
            rows: lines.map(|row| row.map(|cell| cell.parse().ok()).collect()).collect(),
        }
    }

    pub fn cell(&self, row: usize, name: &str) -> Option<f64> {
        self.rows[row][self.header.iter().position(|head| head == name)?]
    }

    pub fn column(&self, name: &str) -> Vec<f64> {
        (0..self.rows.len()).filter_map(|row| self.cell(row, name)).collect()
    }

    pub fn points(&self) -> Vec<sinuate::GridPoint> {
        let point = |row| {
            let cell = |name| self.cell(row, name);
            let vector = |[x, y, z]: [_; 3]| Some([cell(x)?, cell(y)?, cell(z)?].into());
            let mut point = sinuate::GridPoint::at(vector(["x", "y", "z"]).unwrap());
            point.normal = vector(["nx", "ny", "nz"]);
            (point.du, point.dv) = (vector(["xu", "yu", "zu"]), vector(["xv", "yv", "zv"]));
            (point.gaussian, point.mean) = (cell("gaussian"), cell("mean"));
            point.curvature = cell("curvature");
            point
        };
        (0..self.rows.len()).map(point).collect()
    }
}
