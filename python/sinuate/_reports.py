"""The reports of `sinuate check` and `sinuate analyze`."""

import json
from typing import Any

from ._axis import Axis, to_axis
from ._family import Family
from ._scene import Scene
from ._shape import Shape
from ._types import expect


def check(subject: Axis | Family | str | Shape | Scene) -> dict[str, Any]:
    """Test the claims that are made for a basis, and return the report of `sinuate check --json`.

    Its `passed` is false if the weights do not sum to 1, and `failure` then says where. Its `axes`
    give non-negativity, symmetry, continuity at each knot, and each parameter's convex-hull range.
    An axis without a number of control points gets enough for two spans.

    >>> check("qct")["passed"]
    True
    """
    if isinstance(subject, Shape | Scene):
        return dict(json.loads(subject._as_scene().check()))
    axis = to_axis(subject, 0)
    return dict(json.loads(axis._handle.check(axis.point_count)))


def analyze(subject: Shape | Scene) -> dict[str, Any]:
    """Measure a shape or a scene, as `sinuate analyze --json` does.

    A curve gets its `length`, `bending_energy` and `curvature`, and the inflections, cusps and loops
    of its `spans`. A surface gets its `area`, `volume`, energy and curvatures. A scene gets lists of
    those as `curves` and `surfaces`, their `joins`, and for a CAD model the totals as `model`.
    """
    expect(subject, (Shape, Scene), "a Curve, a Surface or a Scene")
    report = json.loads(subject._as_scene().analyze())
    return dict(report if isinstance(subject, Scene) else report[f"{subject._NAME}s"][0])
