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

    It takes a `BSpline`, an `NdBSpline` of two variables, a `tck`, or a `UnivariateSpline`,
    `RectBivariateSpline` and their kin. A spline of numbers, and not of points, becomes its graph,
    and a periodic one of points a closed curve.
    """
    knots, values, degrees = _parts(spline)
    if len(degrees) > 2:
        raise ValueError(f"found a spline of {len(degrees)} variables, expected one or two")

    pairs = list(zip(knots, degrees, strict=True))
    axes = [Axis(degree=degree, knots=it) for it, degree in pairs]
    # FITPACK pads its coefficients to the number of knots.
    points = to_floats(values, "c")[tuple(slice(it.point_count) for it in axes)]
    if points.ndim == len(axes):
        sites = np.meshgrid(*(_greville(*it) for it in pairs), indexing="ij")
        points = np.stack([*sites, points], axis=-1)
    if len(axes) == 2:
        return Surface(points, axes[0], axes[1])
    return _closed_if_periodic(Curve(points, axes[0]), degrees[0])


def _parts(spline: Any) -> tuple[list[Any], Any, list[int]]:
    """The knots of each variable, the coefficients, and the degrees."""
    if all(hasattr(spline, it) for it in "tck"):
        knots = list(spline.t) if np.ndim(spline.k) else [spline.t]
        return knots, spline.c, np.atleast_1d(spline.k).tolist()
    if hasattr(spline, "tck"):
        spline = (*spline.tck, *spline.degrees)
    # A univariate spline tells its degree in no public way.
    match getattr(spline, "_eval_args", spline):
        case [t, list(coordinates), k] if np.ndim(coordinates) == 2:
            return [t], np.transpose(coordinates), [k]
        case [t, c, k]:
            return [t], c, [k]
        case [tx, ty, c, kx, ky]:
            return [tx, ty], np.reshape(c, (len(tx) - kx - 1, len(ty) - ky - 1)), [kx, ky]
    raise TypeError(
        f"found a value of type {type(spline).__name__}, expected a BSpline, an NdBSpline or a tck; "
        "`BSpline.from_power_basis` converts a CubicSpline"
    )


def _closed_if_periodic(curve: Curve, degree: int) -> Curve:
    """SciPy closes a curve by repeating its first points and spans at the end."""
    points, knots = curve.points, curve.u.knots
    count, lengths = len(points) - degree, np.diff(knots)
    if count <= degree or not np.array_equal(points[:degree], points[count:]):
        return curve
    if not np.allclose(lengths[count:], lengths[:-count], rtol=1e-12, atol=0):
        return curve
    return Curve(points[:count], Axis(degree=degree, ends="closed", knots=knots[degree:-degree]))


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
        try:
            scene = open(path)
        except ValueError as error:
            # The other lines point into a file that the caller never saw.
            raise ValueError(str(error).splitlines()[0].removeprefix(f"{path}: ")) from None
    return scene if isinstance(shape, multi.AbstractContainer) else next(iter(scene.values()))


def _arc_through(points: Floats, *, is_whole_circle: bool) -> Curve:
    """The circular arc from the first of three points through the second to the third."""
    start, middle, end = np.pad(points, [(0, 0), (0, 3 - points.shape[1])])
    to_middle, to_end = middle - start, end - start
    normal = np.cross(to_middle, to_end)
    if not normal.any():
        return Curve(points, Axis(degree=1))
    spread = (to_middle @ to_middle) * to_end - (to_end @ to_end) * to_middle
    first_radius = np.cross(normal, spread) / (2 * normal @ normal)
    second_radius = np.cross(normal / np.linalg.norm(normal), first_radius)
    centre = start - first_radius
    turn = np.arctan2((end - centre) @ second_radius, (end - centre) @ first_radius) % (2 * np.pi)
    turn = 2 * np.pi if is_whole_circle else turn

    # A rational quadratic holds each piece of up to a quarter turn. Its middle point lies where the
    # tangents at its ends meet, and weighs the cosine of half the piece's angle.
    pieces = int(np.ceil(turn / (np.pi / 2)))
    angles = np.linspace(0, turn, 2 * pieces + 1)
    weights = np.ones_like(angles)
    weights[1::2] = np.cos(turn / pieces / 2)
    radii = np.outer(np.cos(angles), first_radius) + np.outer(np.sin(angles), second_radius)
    knots = [0.0, *np.repeat(np.linspace(0, 1, pieces + 1), 2), 1.0]
    return Curve(centre + radii / weights[:, None], Axis(degree=2, knots=knots), weights)


def from_trimesh(path: Any) -> Scene:
    """The curves of a trimesh path, such as a section of a mesh or a drawing from DXF or SVG.

    Lines, arcs, Béziers and B-splines are all exact. A mesh itself is no spline: give `fit` a grid or
    a section of its points.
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
            curves.append(_arc_through(points, is_whole_circle=entity.closed))
        else:
            warn([f"a {type(entity).__name__} is no curve, and was left out"])
    return Scene(curves)
