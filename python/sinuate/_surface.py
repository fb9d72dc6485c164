"""Surfaces."""

from __future__ import annotations

from collections.abc import Iterable
from types import EllipsisType
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Floats, Numbers, to_floats, to_list, to_points, to_weights
from ._axis import Axis, AxisLike, to_axis
from ._curve import Curve
from ._devices import Device
from ._shape import Request, Shape, Vertices
from ._types import expect

Loop = Curve | Iterable[Curve]


class SurfacePoints(NamedTuple):
    """A surface's values. Each array has the shape of the parameters, and a vector adds a last 3.

    `normal` is along du x dv and of unit length; at a pole it is the limit. The curvatures are NaN
    there, and `mean` is positive where the surface bends towards its normal.
    """

    position: Floats
    normal: Floats
    du: Floats
    dv: Floats
    duu: Floats
    duv: Floats
    dvv: Floats
    gaussian: Floats
    mean: Floats


class Surface(Shape):
    """A tensor-product spline surface. Its two axes may be of different families.

    Args:
        points: The control net, of shape (n, m, 3), with n along u.
        u, v: Each an `Axis`, its keys, or just a family. By default a cubic B-spline.
        weights: Positive numbers, of shape (n, m), which make it rational.
    """

    _NAME = "surface"

    def __init__(
        self,
        points: Numbers,
        u: AxisLike = None,
        v: AxisLike = None,
        weights: Numbers | None = None,
    ) -> None:
        net = to_points(points, "points", "n, m, 3")
        rows, columns, _ = net.shape
        axes = to_axis(u, rows)._handle, to_axis(v, columns)._handle
        self._handle = _native.Shape(net.reshape(-1), columns, *axes, to_weights(weights, net))

    @property
    def v(self) -> Axis:
        """The second axis."""
        return self._axes[1]

    def __call__(self, u: Numbers, v: Numbers, *, grid: bool = False) -> Floats:
        """The positions at pairs of parameters, in f64. See `evaluate`."""
        return self._evaluate(*_request(u, v, grid), vectors=1)[0]

    def evaluate(self, u: Numbers, v: Numbers, *, grid: bool = False) -> SurfacePoints:
        """Positions, normals, derivatives and curvature in f64, whether or not trims leave them.

        `u` and `v` are broadcast against each other. With `grid` they are two lists, and each of
        the one goes with each of the other, which is several times faster.
        """
        return SurfacePoints(*self._evaluate(*_request(u, v, grid), vectors=7, numbers=2))

    def grid(
        self, us: Numbers, vs: Numbers, device: Device = "reference"
    ) -> tuple[Vertices, Vertices]:
        """The positions and the normals on a grid, each of shape (len(us), len(vs), 3).

        `reference` works in f64. `cpu` and `gpu` work in f32, to 2e-6 of the net's size, and `cpu`
        is by far the fastest way to arrays. It returns float32, unless the shape is so far from the
        origin, or so large or small, that this would lose digits; the reference then takes over.
        All else is float64.
        """
        positions, normals = self._tessellate(*_request(us, vs, True), device)
        return positions, normals

    def jacobian(self, parameter: str, u: Numbers, v: Numbers, *, grid: bool = False) -> Floats:
        """The derivatives of the positions by a shape parameter, such as `"v.alpha"`.

        The result has the shape of `surface(u, v)`. If the parameter was given as a list, a last
        dimension runs over its values.
        """
        return self._jacobian(parameter, *_request(u, v, grid))

    def contains(self, u: Numbers, v: Numbers, *, grid: bool = False) -> NDArray[np.bool_]:
        """Whether pairs of parameters are in the domain, and in the part that the trims leave."""
        if grid:
            u, v = to_list(u, "u")[:, None], to_list(v, "v")
        (us, vs, _), layout = _request(u, v, False)
        return _native.contains(self._handle, us, vs).reshape(layout)

    def trimmed(self, holes: Curve | Iterable[Loop] = (), outline: Loop | None = None) -> Surface:
        """A copy with these trims, in place of any that it has.

        A loop is a closed curve in the (u, v) domain, or a list of curves that lie end to end.
        """
        holes = [holes] if isinstance(holes, Curve) else holes
        rim = None if outline is None else _pieces(outline)
        return Surface._of(self._handle.trimmed(rim, [_pieces(it) for it in holes]))

    def replace(
        self,
        *,
        points: Numbers | None = None,
        u: AxisLike = None,
        v: AxisLike = None,
        weights: Numbers | EllipsisType | None = ...,
    ) -> Surface:
        """A copy with other points, axes or weights. `weights=None` removes them.

        Trims stay where they are in the domain.
        """
        whole = Surface(
            self.points if points is None else points,
            self.u if u is None else u,
            self.v if v is None else v,
            self.weights if isinstance(weights, EllipsisType) else weights,
        )
        return Surface._of(self._handle.reshaped(whole._handle)) if self._handle.is_cut else whole


def _pieces(loop: Loop) -> list[_native.Shape]:
    pieces = [loop] if isinstance(loop, Shape) else list(loop)
    return [expect(it, Curve, "a Curve, or a list of them")._handle for it in pieces]


def _request(u: Numbers, v: Numbers, is_grid: bool) -> tuple[Request, tuple[int, ...]]:
    if is_grid:
        us, vs = to_list(u, "u"), to_list(v, "v")
        return (us, vs, True), (len(us), len(vs))
    us, vs = to_floats(u, "u"), to_floats(v, "v")
    try:
        layout = np.broadcast_shapes(us.shape, vs.shape)
    except ValueError:
        raise ValueError(
            f"found `u` of shape {us.shape} and `v` of shape {vs.shape}, expected shapes that "
            "broadcast; `grid=True` pairs each with each"
        ) from None
    return (np.broadcast_to(us, layout).ravel(), np.broadcast_to(vs, layout).ravel(), False), layout
