"""Wrong shapes, NaN and the like each get a `ValueError` that names the cause."""

import numpy as np
import pytest
from support import WAVE, circle, waves

import sinuate
from sinuate import Axis, Curve, Family, Scene, Surface

NAN = float("nan")
CURVE, SURFACE = Curve(WAVE, "qct"), Surface(waves(), "qct", "nuat")

REFUSALS = {
    r"shape \(6,\), expected \(n, 3\)": lambda: Curve(WAVE[:, 0]),
    r"shape \(3, 6\)": lambda: Curve(WAVE.T),
    r"shape \(6, 3\), expected \(n, m, 3\)": lambda: Surface(WAVE),
    "found 0 ": lambda: Surface(np.zeros((4, 0, 3))),
    "found 1 ": lambda: Curve([[0, 0]]),
    "inhomogeneous": lambda: Curve([[0, 0], [1, 1, 1]]),
    r"nan at points\[1, 0\]": lambda: Curve([[0, 0], [NAN, 1]]),
    r"nan at points\[1, 1\]": lambda: Curve([[0, 0], [1, None]]),
    "1e40|1e\\+40": lambda: Curve([[0, 0], [1e40, 1]]),
    "complex": lambda: Curve(WAVE + 1j),
    "its type is <U": lambda: Curve([["0", "0"], ["1", "1"]]),
    "masked": lambda: Curve(np.ma.masked_less(WAVE, 1)),
    r"`weights` of shape \(7, 6\)": lambda: Surface(waves(), weights=np.ones((7, 6))),
    r"nan at weights\[2\]": lambda: Curve(WAVE, weights=[1, 1, NAN, 1, 1, 1]),
    "did you mean `qct`": lambda: Axis("qtc"),
    "did you mean `alpha`": lambda: Axis("qct", alhpa=1),
    "in `alpha`, found NaN": lambda: Axis("qct", alpha=NAN),
    "both `lambda` and `lambda_`": lambda: Axis("nuat", lambda_=1, **{"lambda": 0}),
    "clamped": lambda: Axis(ends="open"),
    "degree": lambda: Axis(degree=99),
    "expected a real number": lambda: Axis("qct", alpha=1j),
    "found 2 values of `alpha`, expected 3": lambda: Curve(WAVE, Axis("qct", alpha=[0, 1])),
    "found 3 knots": lambda: Curve(WAVE, Axis(knots=[0, 1, 2])),
    "no number of control points": lambda: Axis().basis([0.5]),
    "at most 4000000": lambda: Axis().basis([0.5], 10**9),
    "order 40": lambda: CURVE.u.basis([0.5], order=40),
    "-1 in `order`": lambda: CURVE.u.basis([0.5], order=-1),
    "unknown name `s`": lambda: Family("mine", kind="bezier", functions=["1 - s", "t"]),
    "u = NaN": lambda: CURVE(NAN),
    "v = 1.5": lambda: SURFACE(0.5, 1.5),
    "v = NaN": lambda: SURFACE.grid([0.5], [NAN], device="cpu"),
    "u = inf": lambda: SURFACE.grid([np.inf], [0.5], device="gpu"),
    "broadcast": lambda: SURFACE([0, 1], [0, 0.5, 1]),
    "one dimension": lambda: SURFACE.grid(np.zeros((2, 2)), [0]),
    "unknown device `cuda`": lambda: SURFACE.grid([0], [0], device="cuda"),
    "`u.alpha` or `v.alpha`": lambda: SURFACE.jacobian("alpha", 0, 0),
    "formula in t": lambda: (
        circle().replace(u=Axis("han-quadratic", lambda_="t/4")).jacobian("lambda", 0)
    ),
    r"nan at data\[2, 1\]": lambda: sinuate.fit([[0, 0], [1, 1], [2, NAN]]),
    "unknown parameters `even`": lambda: sinuate.fit(WAVE, parameters="even"),
    "found 2 parameters": lambda: sinuate.fit(WAVE, parameters=[0, 1]),
    "both `points` and `tolerance`": lambda: sinuate.fit(WAVE, points=4, tolerance=1),
    "tolerance NaN": lambda: sinuate.fit(WAVE, tolerance=NAN),
    "nan at through": lambda: sinuate.constrain(CURVE, [NAN, 0], by="shape"),
    r"`at` of shape \(\), expected \(1, 2\)": lambda: sinuate.constrain(
        SURFACE, [0, 0, 0], by="points", at=0.5
    ),
    r"\(9, 0\) in `free`": lambda: sinuate.constrain(
        SURFACE, [0, 0, 0], by="points", free=[(9, 0)]
    ),
    "only one point": lambda: sinuate.constrain(CURVE, WAVE[:2], by="shape"),
    "positive": lambda: SURFACE.mesh(NAN),
    "triangles|too fine|samples": lambda: SURFACE.mesh(1e-12),
    "grid of 1x1": lambda: SURFACE.mesh(grid=1),
    "picture of 0x5": lambda: SURFACE.render((0, 5)),
    "did you mean `zebra`": lambda: SURFACE.render(mode="zebar"),
    "`export` writes other formats": lambda: SURFACE.save("sheet.stl"),
    "name cannot be empty": lambda: Scene({"": CURVE}),
    "hole": lambda: SURFACE.trimmed([Curve([[0.2, 0.2], [0.8, 0.2], [0.5, 0.8]])]),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_bad_input_is_refused(cause):
    with pytest.raises(ValueError, match=cause):
        REFUSALS[cause]()


def test_a_grid_beyond_all_memory_is_an_error():
    us = np.zeros(3_000_000)
    with pytest.raises(MemoryError):
        SURFACE.grid(us, us)


def test_wrong_types_are_type_errors():
    with pytest.raises(TypeError, match="type ndarray, expected a Curve"):
        sinuate.constrain(WAVE, [0, 0], by="points")
    with pytest.raises(TypeError, match="type list, expected a dict"):
        sinuate.open("vase", ["u.lambda=1"])
