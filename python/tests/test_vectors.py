"""Shapes made from Python's values, against `tests/vectors`, within the allowances of the manual."""

import numpy as np
import pytest
import tomllib
from support import PROJECT, assert_near, only

import sinuate

CASES = sorted((PROJECT / "tests/vectors").glob("*.toml"))


def build(path):
    scene = tomllib.loads(path.read_text())
    typed = {name: sinuate.Family(name, **keys) for name, keys in scene.get("family", {}).items()}
    [table] = scene.get("curve") or scene["surface"]
    keys = [table[it] for it in "uv" if it in table]
    axes = [sinuate.Axis(**it | {"family": typed.get(it["family"], it["family"])}) for it in keys]
    kind = sinuate.Curve if len(axes) == 1 else sinuate.Surface
    return kind(table["points"], *axes, weights=table.get("weights"))


class Case:
    def __init__(self, path):
        self.shape = build(path)
        self.table = np.genfromtxt(path.with_suffix(".csv"), delimiter=",", names=True)
        self.size = np.linalg.norm(np.ptp(self.shape.points.reshape(-1, 3), axis=0))
        self.is_curve = isinstance(self.shape, sinuate.Curve)
        self.pairs = [self.table[it] for it in "uv"[: 2 - self.is_curve]]
        self.lists = [list(dict.fromkeys(it)) for it in self.pairs]

    def assert_vectors(self, found, pattern, tolerance):
        expected = np.stack([self.table[pattern.format(it)] for it in "xyz"], axis=-1)
        assert np.linalg.norm(found.reshape(-1, 3) - expected, axis=-1).max() <= tolerance

    def assert_curvature(self, found, name, floor):
        expected = self.table[name]
        given = np.isfinite(expected)
        assert (abs(found.ravel() - expected) <= 1e-7 * (abs(expected) + floor))[given].all()


def test_all_the_vectors_are_here():
    assert len(CASES) == 67


@pytest.mark.filterwarnings("ignore:.*convex hull")
@pytest.mark.parametrize("path", CASES, ids=lambda it: it.stem)
def test_values_and_derivatives(path):
    case = Case(path)
    shape = case.shape
    assert shape == only(sinuate.Scene.parse(path.read_text()))
    on_grid = [] if case.is_curve else [shape.evaluate(*case.lists, grid=True)]
    for found in [shape.evaluate(*case.pairs), *on_grid]:
        case.assert_vectors(found.position, "{}", 1e-10 * case.size)
        case.assert_vectors(found.du, "{}u", 1e-8 * np.linalg.norm(found.du, axis=-1).max())
        if case.is_curve:
            case.assert_curvature(found.curvature, "curvature", 1 / case.size)
            continue
        case.assert_vectors(found.dv, "{}v", 1e-8 * np.linalg.norm(found.dv, axis=-1).max())
        case.assert_vectors(found.normal, "n{}", 1e-8)
        case.assert_curvature(found.mean, "mean", 1 / case.size)
        case.assert_curvature(found.gaussian, "gaussian", 1 / case.size**2)


@pytest.mark.parametrize("device", ["reference", "cpu", "gpu"])
@pytest.mark.parametrize("path", CASES, ids=lambda it: it.stem)
def test_grids(path, device):
    case = Case(path)
    slack = 10 if path.stem.startswith(("basis", "formula")) else 1
    position, angle = (1e-10, 1e-8) if device == "reference" else (2e-6 * slack, 1e-4 * slack)
    found = case.shape.grid(*case.lists, device=device)
    case.assert_vectors(found if case.is_curve else found[0], "{}", position * case.size)
    if not case.is_curve:
        assert found[0].shape == found[1].shape == (*map(len, case.lists), 3)
        case.assert_vectors(found[1], "n{}", angle)


@pytest.mark.parametrize("scale", [1e-12, 1.1e-3, 1, 9e4, 1e12])
@pytest.mark.parametrize("shift", [0, 7, 1e6])
def test_grids_keep_a_sphere_and_its_poles_at_any_size_and_place(scale, shift):
    unit = only(sinuate.open("sphere"))
    sphere = unit.replace(points=scale * (unit.points + shift))
    us, vs = np.linspace(*unit.u.domain, 41), np.linspace(*unit.v.domain, 57)
    positions, normals = sphere.grid(us, vs, device="cpu")
    outward = unit(us, vs, grid=True)
    assert_near(positions.astype(float) / scale - shift, outward, 2e-6 * np.sqrt(12))
    assert_near(normals, outward, 1e-4)
    plain = sphere.evaluate(us, vs, grid=True)
    positions, normals = sphere.grid(us, vs)
    assert_near(positions / scale, plain.position / scale, 1e-14 * (1 + shift))
    assert_near(normals, plain.normal, 1e-11)


@pytest.mark.parametrize("counts", [(1, 40_000), (40_000, 1), (3, 20_001), (800, 701), (0, 5)])
@pytest.mark.parametrize("device", ["reference", "cpu", "gpu"])
def test_grids_that_are_cut_into_pieces_and_are_in_no_order(counts, device):
    saddle = sinuate.Surface([[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]])
    us, vs = (np.random.default_rng(1).random(it) for it in counts)
    u, v = np.meshgrid(us, vs, indexing="ij")
    assert_near(saddle.grid(us, vs, device)[0], np.stack([u, v, u * v], axis=-1), 2e-6)
