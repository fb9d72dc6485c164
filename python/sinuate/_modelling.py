"""Fitting and constraints."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Generic, Literal

import numpy as np

from . import _native
from ._arrays import Floats, Numbers, to_counts, to_floats, to_list, to_points, to_weights
from ._axis import AxisLike, to_axis
from ._curve import Curve
from ._shape import S, Shape
from ._surface import Surface
from ._types import expect
from ._warnings import warn

Parameters = Literal["uniform", "chord", "centripetal"] | Numbers | None


@dataclass(frozen=True, eq=False)
class Fitted:
    """What `fit` found.

    Attributes:
        shape: The curve or surface.
        u: The parameter of each datum, or of each row of a grid.
        v: The parameter of each column of a grid. It is empty for a curve.
        max_error: The greatest distance from a datum to the shape at its parameters.
        stray: The farthest that the shape was seen from the polygon of the data.
    """

    shape: Curve | Surface
    u: Floats
    v: Floats
    max_error: float
    stray: float


def fit(
    data: Numbers,
    u: AxisLike = None,
    v: AxisLike = None,
    *,
    parameters: Parameters | tuple[Parameters, Parameters] = None,
    points: int | tuple[int, int] | None = None,
    tolerance: float | None = None,
    smooth: float = 0.0,
    weights: Numbers | None = None,
    pin_ends: bool = False,
    per_span: bool = False,
) -> Fitted:
    """A curve through a list of points, or a surface through a grid of them.

    It meets every datum, unless `points`, `tolerance` or `smooth` asks for less. Several readings
    may then share a parameter.

    Args:
        data: Of shape (n, 3) or (n, 2) for a curve, and (n, m, 3) for a surface.
        u, v: The axes. Without knots, they get some that suit the data. Knots for fewer control
            points than data need `points` too.
        parameters: How the data get theirs, by default `chord`; or the parameters themselves. A
            surface may have a pair of these, for u and for v.
        points: Approximates by least squares, with this many control points.
        tolerance: Approximates with the fewest control points that come this near to every datum.
        smooth: Trades noisy data for calm, by this weight on bending. Try 1e-7 to 1e-3.
        weights: A factor on each datum's miss before it is squared, as in SciPy.
        pin_ends: Meets the first and the last datum exactly, while approximating the others.
        per_span: One datum in the middle of each span of a three-point family (Choubey and Ojha).
    """
    given = to_points(data, "data", "n, 3", "n, 2", "n, m, 3")
    size = given.shape[:-1]
    if len(size) == 1 and v is not None:
        raise ValueError(f"found the axis `v` for data of shape {given.shape}, expected (n, m, 3)")
    if points is not None and tolerance is not None:
        raise ValueError("found both `points` and `tolerance`, expected one")
    if per_span and (points, tolerance, smooth) != (None, None, 0):
        raise ValueError(
            "`per_span` meets every datum, so it takes no `points`, `tolerance` or `smooth`"
        )
    if weights is not None and (points, tolerance, smooth) == (None, None, 0):
        warn(
            [
                "the weights are not used, as every datum is met; they count with `points`, `tolerance` or `smooth`"
            ]
        )
    counts = (None, None) if points is None else to_counts(points, "points")
    if len(size) == 1 and points is not None and np.ndim(points) > 0 and counts[1] != 1:
        raise ValueError(
            f"found points={points!r}, which asks for a surface, for data of shape {given.shape}; "
            "expected a grid of shape (n, m, 3), or one number of points for a curve"
        )
    is_pair = len(size) == 2 and isinstance(parameters, tuple | list) and len(parameters) == 2
    spacings: Any = parameters if is_pair else (parameters, parameters)
    shared = {"smooth": smooth, "pin_ends": pin_ends, "per_span": per_span}
    wishes = [
        {
            "axis": to_axis(axis, count or data_count)._handle,
            "points": count,
            "parameters": _spacing(it),
            **shared,
        }
        for data_count, axis, count, it in zip(size, (u, v), counts, spacings, strict=False)
    ]
    columns, across = (size[1], wishes[1]) if len(size) == 2 else (1, None)
    shape, us, vs, max_error, stray, swing = _native.fit(
        given.reshape(-1), columns, to_weights(weights, given), wishes[0], across, tolerance
    )
    if swing is not None:
        message = (
            f"the shape strays up to {stray:.2e} from the polygon of the data, and swings wide after "
            f"datum {swing[1]} along {swing[0]}; try other `parameters`, a lower degree, or `smooth`"
        )
        warn([message])
    found = Curve._of(shape) if across is None else Surface._of(shape)
    return Fitted(found, np.array(us), np.array(vs), max_error, stray)


def _spacing(parameters: Parameters) -> str | list[float] | None:
    if parameters is None or isinstance(parameters, str):
        return parameters
    return list(to_list(parameters, "parameters"))


@dataclass(frozen=True, eq=False)
class Constrained(Generic[S]):
    """What `constrain` found.

    Attributes:
        shape: The new curve or surface.
        at: For each target, the u, or the u and v, at which the shape meets it.
        positions: For each target, the point of the shape there.
    """

    shape: S
    at: Floats
    positions: Floats


class UnreachableError(ValueError):
    """No allowed change lets the shape meet a target. `nearest` is the one that comes closest."""

    nearest: Constrained[Any]


def constrain(
    shape: S,
    through: Numbers,
    *,
    by: Literal["shape", "points"],
    at: Numbers | None = None,
    tangent: Numbers | None = None,
    tangent_v: Numbers | None = None,
    free: Iterable[int | tuple[int, int]] | None = None,
    beyond_hull: bool = False,
) -> Constrained[S]:
    """Pass a curve or a surface through a point, or raise `UnreachableError`.

    Args:
        shape: The curve or surface.
        through: The point. By `points`, it may be a list of them.
        by: `shape` changes only shape parameters (Troll and Hoffmann). `points` moves control points
            as little as can be (Mishra).
        at: The u, or the u and v, at which to meet each point. By default they are found.
        tangent, tangent_v: The derivatives by u and by v at each point, by `points`.
        free: The control points that may move: indices, or on a surface pairs. By default all.
        beyond_hull: Lets shape parameters leave their convex-hull ranges.
    """
    expect(shape, Shape, "a Curve or a Surface")
    if by not in ("shape", "points"):
        raise ValueError(f"found by={by!r}, expected 'shape' or 'points'")
    if by == "shape" and free is not None:
        raise ValueError("by='shape' moves no control points, so it takes no `free`")
    targets = to_points(through, "through", "3", "k, 3").reshape(-1, 3)
    count, size = len(targets), shape._size
    du, dv = (
        [None] * count
        if it is None
        else _each(to_points(it, name, "3", "k, 3"), name, count, 3).tolist()
        for it, name in ((tangent, "tangent"), (tangent_v, "tangent_v"))
    )
    places: list[Any] = [None] * count
    if at is not None:
        places = [(it[0], it[-1]) for it in _each(to_floats(at, "at"), "at", count, len(size))]
    found, met_at, positions, missed = _native.constrain(
        shape._handle,
        list(zip(targets.tolist(), places, du, dv, strict=True)),
        None if free is None else [_flat_index(it, size) for it in free],
        beyond_hull if by == "shape" else None,
    )
    parameters = np.array(met_at).reshape(-1, 2)
    result = Constrained(
        shape._of(found), parameters if len(size) == 2 else parameters[:, 0], np.array(positions)
    )
    if missed is None:
        return result
    distance = np.linalg.norm(targets[missed] - positions[missed])
    error = UnreachableError(
        f"the target is out of reach: the nearest reachable point is {positions[missed]}, "
        f"at a distance of {distance}"
    )
    error.nearest = result
    raise error


def _each(array: Floats, name: str, count: int, width: int) -> Floats:
    """A row for each target."""
    if array.size != count * width or (array.ndim > 1 and array.shape != (count, width)):
        raise ValueError(f"found `{name}` of shape {array.shape}, expected ({count}, {width})")
    return array.reshape(count, width)


def _flat_index(index: Any, size: tuple[int, ...]) -> int:
    parts = np.atleast_1d(index)
    if (
        parts.dtype.kind not in "iu"
        or parts.shape != (len(size),)
        or any((parts < 0) | (parts >= size))
    ):
        raise ValueError(f"found {index} in `free`, expected an index into a net of shape {size}")
    return int(np.ravel_multi_index(parts.tolist(), size))
