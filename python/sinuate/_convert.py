"""Shapes from other packages, each of which is imported only when it is needed."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ._arrays import Floats, to_floats
from ._axis import Axis
from ._curve import Curve
from ._scene import Scene, open
from ._surface import Surface
from ._warnings import warn


def from_scipy(spline: Any) -> Curve | Surface:
    """A curve or a surface with the same values at the same parameters.

    It takes a `BSpline`, an `NdBSpline` of two variables, or the result of `UnivariateSpline`,
    `RectBivariateSpline` and their kin. A spline of numbers, and not of points, becomes its graph.
    """
    if hasattr(spline, "tck") and hasattr(spline, "degrees"):
        *knots, values = spline.tck
        degrees = spline.degrees
        values = values.reshape([len(t) - k - 1 for t, k in zip(knots, degrees, strict=True)])
    elif hasattr(spline, "_eval_args"):
        # A univariate spline tells its degree in no public way.
        only_knots, values, degree = spline._eval_args
        knots, degrees = [only_knots], [degree]
    elif all(hasattr(spline, it) for it in "tck"):
        degrees = np.atleast_1d(spline.k).tolist()
        knots, values = spline.t if np.ndim(spline.k) else [spline.t], spline.c
    else:
        raise TypeError(f"found a {type(spline).__name__}, expected one of SciPy's B-splines")
    if len(degrees) > 2:
        raise ValueError(f"found a spline of {len(degrees)} variables, expected one or two")

    pairs = list(zip(knots, degrees, strict=True))
    axes = [Axis(degree=degree, knots=it) for it, degree in pairs]
    # FITPACK pads its coefficients to the number of knots.
    points = to_floats(values, "c")[tuple(slice(it.point_count) for it in axes)]
    if points.ndim == len(axes):
        sites = np.meshgrid(*(_greville(*it) for it in pairs), indexing="ij")
        points = np.stack([*sites, points], axis=-1)
    return Curve(points, axes[0]) if len(axes) == 1 else Surface(points, axes[0], axes[1])


def _greville(knots: Floats, degree: int) -> Floats:
    """The coefficients with which B-splines sum to their own parameter."""
    return np.asarray(sliding_window_view(knots[1:-1], degree).mean(axis=1))


def from_geomdl(shape: Any) -> Curve | Surface | Scene:
    """A curve or a surface of geomdl, with its weights and trims. A container becomes a scene."""
    from geomdl import abstract, exchange, multi

    if not isinstance(shape, abstract.SplineGeometry | multi.AbstractContainer):
        raise TypeError(
            f"found a {type(shape).__name__}, expected a shape or a container of geomdl"
        )
    with tempfile.TemporaryDirectory() as folder:
        exchange.export_json(shape, path := str(Path(folder, "geomdl.json")))
        scene = open(path)
    return scene if isinstance(shape, multi.AbstractContainer) else next(iter(scene.values()))


def from_trimesh(path: Any) -> Scene:
    """The curves of a trimesh path, such as a section of a mesh or a drawing from DXF or SVG.

    Lines, Béziers and B-splines are exact. Arcs become trimesh's polygons, with a warning. A mesh
    itself is no spline: give `fit` a grid or a section of its points.
    """
    from trimesh.path import entities

    if not hasattr(path, "entities"):
        raise TypeError(f"found a {type(path).__name__}, expected a path, as `mesh.section` gives")
    curves = []
    for entity in path.entities:
        points = path.vertices[entity.points]
        if isinstance(entity, entities.BSpline):
            degree = len(entity.knots) - len(points) - 1
            curves.append(Curve(points, Axis(degree=degree, knots=entity.knots)))
        elif isinstance(entity, entities.Bezier):
            curves.append(Curve(points, Axis(degree=len(points) - 1)))
        elif isinstance(entity, entities.Line):
            curves.append(Curve(points, Axis(degree=1)))
        elif isinstance(entity, entities.Arc):
            warn(["an arc became a polygon"])
            polygon = entity.discrete(path.vertices)  # type: ignore[no-untyped-call]
            curves.append(Curve(polygon, Axis(degree=1)))
        else:
            warn([f"a {type(entity).__name__} is no curve, and was left out"])
    return Scene(curves)
