"""Curves."""

from __future__ import annotations

from types import EllipsisType
from typing import NamedTuple

from . import _native
from ._arrays import NO_NUMBERS, Floats, Numbers, to_floats, to_list, to_points, to_weights
from ._axis import AxisLike, to_axis
from ._devices import Device
from ._shape import Request, Shape, Vertices


class CurvePoints(NamedTuple):
    """A curve's values. Each array has the shape of the parameters, and a vector adds a last 3.

    `curvature` has no sign, and is NaN where the first derivative vanishes.
    """

    position: Floats
    du: Floats
    duu: Floats
    curvature: Floats


class Curve(Shape):
    """A spline curve.

    Args:
        points: The control points, of shape (n, 3), or (n, 2) for the plane z = 0.
        u: An `Axis`, its keys, or just a family. By default a cubic B-spline.
        weights: A positive number for each point, which makes it rational.

    >>> Curve([[0, 0], [1, 2], [2, 0]])(0.5)
    array([1., 1., 0.])
    """

    _NAME = "curve"

    def __init__(self, points: Numbers, u: AxisLike = None, weights: Numbers | None = None) -> None:
        net = to_points(points, "points", "n, 3", "n, 2")
        axis = to_axis(u, len(net))._handle
        self._handle = _native.Shape(net.reshape(-1), 1, axis, None, to_weights(weights, net))

    def __call__(self, u: Numbers) -> Floats:
        """The positions at parameters of any shape, in f64."""
        return self._evaluate(*_request(u), vectors=1)[0]

    def evaluate(self, u: Numbers) -> CurvePoints:
        """Positions, derivatives and curvature at parameters of any shape, in f64."""
        return CurvePoints(*self._evaluate(*_request(u), vectors=3, numbers=1))

    def grid(self, us: Numbers, device: Device = "reference") -> Vertices:
        """The positions at a list of parameters, on any device. See `Surface.grid`."""
        return self._tessellate(*_request(to_list(us, "us")), device)[0]

    def jacobian(self, parameter: str, u: Numbers) -> Floats:
        """The derivatives of the positions by a shape parameter, such as `"alpha"` or `"u.alpha"`.

        The result has the shape of `curve(u)`. If the parameter was given as a list, a last
        dimension runs over its values.
        """
        return self._jacobian(parameter, *_request(u))

    def replace(
        self,
        *,
        points: Numbers | None = None,
        u: AxisLike = None,
        weights: Numbers | EllipsisType | None = ...,
    ) -> Curve:
        """A copy with other points, another axis or other weights. `weights=None` removes them."""
        return Curve(
            self.points if points is None else points,
            self.u if u is None else u,
            self.weights if isinstance(weights, EllipsisType) else weights,
        )

    def without_features(self) -> Curve:
        """The same points with shape parameters for which no span has a cusp, a loop or two inflections.

        It is a search of sampled values within the convex hull, and raises `ValueError` if that
        finds none.
        """
        if (found := self._handle.without_features()) is None:
            raise ValueError("found no shape parameters that remove the features of the curve")
        return Curve._of(found)


def _request(u: Numbers) -> tuple[Request, tuple[int, ...]]:
    at = to_floats(u, "u")
    return (at.reshape(-1), NO_NUMBERS, False), at.shape
