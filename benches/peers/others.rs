//! The other programs. Each evaluates the bicubic B-spline on our net at SIDE x SIDE places, prints
//! the median seconds, and writes its positions and normals as f32 to the file that it is given.

use std::error::Error;
use std::process::Command;

use sinuate::{Evaluator, Grid, Vertex};

use crate::support::{family, waves};

pub const SIDE: usize = 1024;

pub struct Peer {
    pub name: &'static str,
    command: &'static [&'static str],
}

impl Peer {
    pub fn all() -> [Self; 4] {
        [
            Self { name: "OpenSubdiv", command: &["target/peers/opensubdiv"] },
            Self { name: "Open CASCADE", command: &["target/peers/opencascade"] },
            Self {
                name: "SciPy",
                command: &["target/tools/python/bin/python", "benches/peers/scipy_grid.py"],
            },
            Self { name: "curvo", command: &["target/peers/release/curvo-peer"] },
        ]
    }

    fn run(&self, output: Option<&std::path::Path>) -> Result<f64, Box<dyn Error>> {
        let run = Command::new(self.command[0])
            .args(&self.command[1..])
            .arg(SIDE.to_string())
            .args(output)
            .output();
        let run =
            run.map_err(|error| format!("{}: {error}; `scripts/compare` builds it", self.name))?;
        String::from_utf8(run.stdout)?
            .trim()
            .parse()
            .map_err(|_| format!("{}: {}", self.name, String::from_utf8_lossy(&run.stderr)).into())
    }

    pub fn time(&self) -> f64 {
        self.run(None).expect("it ran for its check")
    }

    /// The greatest difference of a position, relative to the net's size, or of a normal.
    pub fn check(&self) -> Result<f64, Box<dyn Error>> {
        let file = tempfile::NamedTempFile::new()?;
        self.run(Some(file.path()))?;
        let bytes = std::fs::read(file.path())?;
        let found =
            bytes.chunks_exact(size_of::<Vertex>()).map(bytemuck::pod_read_unaligned::<Vertex>);
        let shape = waves(&family("bspline"), 32, 0.0);
        let (expected, size) = (
            Evaluator::Cpu.evaluate(&shape, &Grid::even(&shape, [SIDE; 2]), false)?,
            shape.net().bounds().diagonal(),
        );
        let differences = found.clone().zip(&expected).flat_map(|(theirs, ours)| {
            [
                ours.position.distance(theirs.position.into()) / size,
                ours.normal.unwrap_or_default().distance(theirs.normal.into()),
            ]
        });
        let worst = differences.max_by(f64::total_cmp).unwrap_or(f64::NAN);
        if found.len() == expected.len() && worst < 1e-4 {
            Ok(worst)
        } else {
            Err(format!("{} differs by {worst:e}", self.name).into())
        }
    }
}
