"""What Python's users expect of any package."""

import copy
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from support import FILES, WAVE, assert_near, circle, tense, waves

import sinuate
from sinuate import Axis, Curve, Scene, Surface

US = np.linspace(0, 1, 300)
NET = np.arange(48).reshape(4, 4, 3) ** 2 % 17


def unaligned(array):
    return np.frombuffer(b"?" + array.astype(float).tobytes(), offset=1).reshape(array.shape)


@pytest.mark.parametrize(
    "points",
    [
        NET.tolist(),
        NET.astype(np.uint8),
        NET.astype(np.float16),
        NET.astype(">f8"),
        NET.astype(np.longdouble),
        NET.astype(object) * Fraction(1),
        np.asfortranarray(NET, float),
        NET[::-1].astype(float)[::-1],
        unaligned(NET),
    ],
)
def test_any_layout_and_number_type(points):
    assert np.array_equal(Surface(points).points, NET)


def test_axes_take_any_numbers():
    knots = np.array([0, 0, 0, 0, 1, 1, 1, 1], np.int16)
    axis = Axis("qct", knots=knots, alpha=np.float32(0.5), beta=[Fraction(1, 4)])
    assert axis == Axis(family="qct", knots=knots.tolist(), alpha=0.5, beta=(0.25,))
    assert Axis(degree=np.int64(2), knots=range(7)).domain == (2, 4)
    assert Axis("nuat", lambda_=1) == Axis("nuat", **{"lambda": 1}) != Axis("nuat")


def test_results_have_the_shape_of_the_parameters():
    curve, surface = Curve(WAVE), Surface(NET)
    assert [curve(it).shape for it in (0.5, [], np.zeros((2, 5)))] == [(3,), (0, 3), (2, 5, 3)]
    assert_near(surface(US[:, None], US[::-7]), surface(US, US[::-7], grid=True))
    assert surface.evaluate(0.5, US).mean.shape == US.shape


def test_a_shape_does_not_change_behind_its_back():
    points = WAVE.copy()
    curve = Curve(points)
    points += 1
    assert np.array_equal(curve.points, WAVE)
    with pytest.raises(ValueError, match="read-only"):
        curve.points[0] = 1


@pytest.mark.parametrize("device", ["reference", "cpu"])
def test_results_are_not_copied(device):
    surface = Surface(NET)
    tracemalloc.start()
    positions, normals = surface.grid(US, US, device)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert positions.nbytes + normals.nbytes <= peak < 1.1 * (positions.nbytes + normals.nbytes)
    assert not surface.mesh().vertices.flags.owndata


def test_memory_is_used_again_only_once_no_view_needs_it():
    def address(array):
        return array.__array_interface__["data"][0]

    us, first, second = US[:-1], Surface(NET), Surface(NET + 1)
    corner = first.grid(us, us, "cpu")[0][:2, :2].T
    place, expected = address(corner), corner.copy()
    other = second.grid(us, us, "cpu")[0]
    assert address(other) != place and np.array_equal(corner, expected)
    del corner
    assert address(second.grid(us, us, "cpu")[0]) == place


OBJECTS = [
    tense(),
    sinuate.families()["qct"],
    Axis(degree=5).family,
    Axis(tense(), p=[4, "2*pi", 5]),
    Axis("han-quadratic", ends="closed", lambda_="sin(t)/3"),
    Curve(WAVE, Axis("trigonometric", degree=4), weights=np.arange(1, 7) / 3),
    Surface(waves(), tense(default=5), tense(default=6)),
    Surface(waves()).trimmed([circle(0.2, (0.5, 0.5))]),
    Scene({"ring": circle(), "sheet": Surface(waves(), tense())}),
    Scene(),
]


@pytest.mark.parametrize("original", OBJECTS, ids=repr)
def test_pickling_and_copying(original):
    assert pickle.loads(pickle.dumps(original)) == copy.copy(original) == original


def test_cad_faces_are_pickled_with_their_edges():
    scene = sinuate.open(FILES / "pins.step")
    assert pickle.loads(pickle.dumps(scene)).mesh().is_closed
    for face in scene.values():
        area = sinuate.analyze(face)["area"]
        assert sinuate.analyze(pickle.loads(pickle.dumps(face)))["area"] == pytest.approx(area)


def test_reprs():
    axis = Axis("nuat", ends="closed", knots=range(5), lambda_=0.5)
    assert eval(repr(axis)) == axis
    assert (
        repr(Surface(NET, "qct"))
        == "<Surface on 4 x 4 points, u=Axis('qct'), v=Axis('bspline', degree=3)>"
    )
    assert repr(tense()) == "<Family 'tense' of 4 taps, with p>"


def test_no_threads_edit_of_a_scene_is_lost():
    scene = Scene()
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(scene.__setitem__, map(str, range(100)), [Curve(WAVE)] * 100))
    assert len(scene) == 100


def test_weights_are_kept_unless_they_are_removed():
    plain = Surface(NET)
    rational = plain.replace(weights=1 + NET[..., 0])
    for surface in [rational, rational.trimmed(circle(0.2, (0.5, 0.5)))]:
        assert surface.replace(points=NET) == surface
        assert_near(surface.replace(weights=None)(US, US), plain(US, US))


def middle(surface):
    return surface.grid(US, US)[0][150, 150].tolist()


def test_a_forked_process_does_not_wait_for_its_parents_threads():
    surface = Surface(NET)
    expected = middle(surface)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(middle, [surface] * 2).get(120) == [expected] * 2


def is_idle():
    before = time.process_time()
    time.sleep(0.1)
    return time.process_time() - before < 0.002


LONG_CALLS = {
    "analyze": lambda _: sinuate.analyze(Surface(waves(400, 400))),
    "analyze a curve": lambda _: sinuate.analyze(Curve(np.random.rand(100_000, 2))),
    "fair": lambda _: Surface(waves(200, 200), "qct", "qct").fair(),
    "fit": lambda _: sinuate.fit(np.random.rand(1_000_000, 2), tolerance=1e-3),
    "export": lambda path: Surface(NET).export(path, grid=30_000, device="reference"),
    "jacobian": lambda _: Curve(np.random.rand(3003, 3), Axis("qct", alpha=[0] * 3000)).jacobian(
        "alpha", np.zeros(20_000)
    ),
    "render": lambda _: Surface(NET).render((8000, 8000), device="cpu", studio=True),
}


@pytest.mark.parametrize("name", LONG_CALLS)
def test_another_thread_runs_in_a_long_call_and_interrupts_it(name, tmp_path):
    (path := tmp_path / "old.stl").write_text("old")
    # The timer could not fire if the call kept the GIL, and the call would then end without an error.
    timer = threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT])
    with pytest.raises(KeyboardInterrupt) as caught:
        timer.start()
        LONG_CALLS[name](path)
    assert any(it.path.parent.name == "sinuate" for it in caught.traceback)
    assert path.read_text() == "old"
    # Work that went on would use the processor for minutes yet.
    assert any(is_idle() for _ in range(100))
    assert Curve(WAVE)(1).tolist() == WAVE[-1].tolist()


def test_only_numpy_is_needed():
    script = "import sys, sinuate; sinuate.open('vase').mesh(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "numpy" in loaded and not {"scipy", "geomdl", "trimesh", "PIL"} & {*loaded}
