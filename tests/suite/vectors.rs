//! The program against `tests/vectors`, whose values a separate evaluator found to 40 digits.

use std::fs;
use std::path::Path;

use sinuate::{Deviation, Evaluator, Grid, Scene, Shape};

use crate::support::program::{Folder, Table};
use crate::support::{allowance, devices, first_shape};

pub struct Case {
    name: String,
    text: String,
    pub shape: Shape,
    expected: Table,
}

impl Case {
    pub fn all() -> Vec<Self> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/vectors");
        let mut cases = Vec::new();
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_string_lossy().into_owned();
            if path.extension().unwrap() == "toml" {
                cases.push(Self {
                    name,
                    text: fs::read_to_string(&path).unwrap(),
                    shape: first_shape(Scene::open(&path).unwrap()),
                    expected: Table::parse(
                        &fs::read_to_string(path.with_extension("csv")).unwrap(),
                    ),
                });
            }
        }
        assert_eq!(cases.len(), 67);
        cases
    }

    /// The parameters along u and along v.
    pub fn parameters(&self) -> [Vec<f64>; 2] {
        let (mut u, mut v) = (self.expected.column("u"), self.expected.column("v"));
        u.dedup();
        v.truncate(v.len() / u.len());
        [u, v]
    }

    pub fn check(&self, device: &str, found: &[sinuate::GridPoint], allowed: Deviation) {
        let errors = Deviation::between(&self.shape, found, &self.expected.points());
        assert!(errors.within(allowed), "{} on {device}: {errors:?}", self.name);
    }
}

fn check_program(folder: &Folder, device: &str, allowed: impl Fn(&Shape) -> Deviation) {
    for case in Case::all() {
        folder.write("case.toml", &case.text);
        let [u, v] =
            case.parameters().map(|list| list.iter().map(f64::to_string).collect::<Vec<_>>());
        let v = if v.is_empty() { String::new() } else { format!("--v {}", v.join(",")) };
        let line =
            format!("eval case.toml --derivatives --device {device} --u {} {v}", u.join(","));
        case.check(
            device,
            &Table::parse(&folder.succeed(&line).out).points(),
            allowed(&case.shape),
        );
    }
}

#[test]
fn the_reference_meets_every_vector() {
    check_program(&Folder::new(), "reference", |_| allowance::F64);
}

#[test]
#[cfg(target_os = "linux")]
fn vulkan_meets_every_vector() {
    check_program(&Folder::new().with_env("WGPU_BACKEND", "vulkan"), "gpu", allowance::f32_for);
}

#[test]
#[cfg(target_os = "linux")]
fn gl_meets_every_vector() {
    check_program(&Folder::new().with_env("WGPU_BACKEND", "gl"), "gpu", allowance::f32_for);
}

#[test]
#[cfg(target_os = "linux")]
fn swiftshader_meets_every_vector() {
    check_program(&Folder::new().on_swiftshader(), "gpu", allowance::f32_for);
}

#[test]
fn every_fast_evaluator_meets_every_vector() {
    for case in Case::all() {
        let [u, v] = case.parameters();
        let grid = Grid::at(&case.shape, &u, &v).unwrap();
        for (name, evaluator) in devices::fast_evaluators() {
            case.check(
                name,
                &evaluator.evaluate(&case.shape, &grid, true).unwrap(),
                allowance::f32_for(&case.shape),
            );
        }
    }
}

#[test]
fn a_value_that_is_not_finite_fails_the_comparison() {
    let case = &Case::all()[0];
    let grid = Grid::even(&case.shape, [3, 3]);
    let expected = Evaluator::Reference.evaluate(&case.shape, &grid, true).unwrap();
    let mut found = expected.clone();
    found[1].position.y = f64::NAN;
    assert!(!Deviation::between(&case.shape, &found, &expected).within(allowance::F32));
}
