//! The CPU tessellator alone. These need no adapter and start no program, so `scripts/cross` can
//! run them under an emulator.

use sinuate::{CpuMesh, Deviation, Evaluator, Grid, Shape};

use crate::support::random::for_seeds;
use crate::support::*;
use crate::vectors::Case;

#[track_caller]
fn assert_agrees(shape: &Shape, grid: &Grid) {
    let [found, expected] =
        [Evaluator::Cpu, Evaluator::Reference].map(|it| it.evaluate(shape, grid, false).unwrap());
    let errors = Deviation::between(shape, &found, &expected);
    assert!(errors.within(allowance::F32), "{errors:?}");
}

#[test]
#[cfg(target_arch = "aarch64")]
fn arm_uses_neon() {
    assert_eq!(CpuMesh::instructions(), "NEON");
}

#[test]
fn it_meets_every_vector() {
    for case in Case::all() {
        let [u, v] = case.parameters();
        let found =
            Evaluator::Cpu.evaluate(&case.shape, &Grid::at(&case.shape, &u, &v).unwrap(), true);
        case.check(CpuMesh::instructions(), &found.unwrap(), allowance::f32_for(&case.shape));
    }
}

#[test]
fn it_fills_rows_of_any_length_in_both_directions() {
    for_seeds(40, |random| {
        let (surface, curve, side) = (random.surface(), random.curve(), random.0.usize(1..40));
        for counts in [[7, side], [side, 300], [300, side]] {
            assert_agrees(&surface, &Grid::even(&surface, counts));
            assert_agrees(&curve, &Grid::even(&curve, counts));
        }
    });
}

#[test]
fn it_finds_the_normals_of_poles_and_of_mixed_patches() {
    for shape in mixed::patches(60).iter().chain(gallery("sphere").shapes()) {
        assert_agrees(shape, &Grid::on_knots(shape, 13));
    }
}
