"""What curves and surfaces share."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Floats, read_only
from ._axis import Axis
from ._devices import Device, prepared
from ._memory import recycled
from ._model import Model
from ._toml import scene_keys

if TYPE_CHECKING:
    from typing_extensions import Self

S = TypeVar("S", bound="Shape")

Vertices = NDArray[np.floating[Any]]

# The parameters along u and along v, and whether each of the one goes with each of the other.
Request = tuple[Floats, Floats, bool]


class Shape(Model):
    """A `Curve` or a `Surface`. It never changes: `replace` makes another."""

    _NAME: ClassVar[str]
    _handle: _native.Shape

    @classmethod
    def _of(cls, handle: _native.Shape) -> Self:
        shape = cls.__new__(cls)
        shape._handle = handle
        return shape

    @cached_property
    def _axes(self) -> list[Axis]:
        return [Axis._of(*it) for it in self._handle.axes]

    @cached_property
    def _size(self) -> tuple[int, ...]:
        return tuple(count for _, count in self._handle.axes)

    @property
    def u(self) -> Axis:
        """The first axis."""
        return self._axes[0]

    @property
    def points(self) -> Floats:
        """The control points, of shape (n, 3) or (n, m, 3). Change a copy, and give it to `replace`."""
        return self._points

    @cached_property
    def _points(self) -> Floats:
        return read_only(self._handle.points).reshape(*self._size, 3)

    @property
    def weights(self) -> Floats | None:
        """The weight of each control point, if the shape is rational."""
        weights = self._handle.weights
        return None if weights is None else read_only(weights).reshape(self._size)

    def to_nurbs(self, tolerance: float | None = None) -> list[Self]:
        """The same shape as clamped NURBS: one piece, unless it has gaps or its trims part it.

        A family without an exact form is approximated within the tolerance, by default 1e-7 of the
        size. The knots stay, but a trigonometric family's pace between them changes.
        """
        return [self._of(it) for it in self._handle.to_nurbs(self._tolerance(tolerance))]

    def to_scipy(self, tolerance: float | None = None) -> Any:
        """A `scipy.interpolate.BSpline`, or for a surface an `NdBSpline`, with the same parameters.

        SciPy has no weights and no trigonometric bases. Such a curve is approximated within the
        tolerance, by default 1e-7 of its size, and such a surface is refused. Trims are left out.
        """
        from scipy import interpolate

        plain = self._of(self._handle.to_polynomial(self._tolerance(tolerance)))
        knots, degrees = zip(*((it.knots.copy(), it.degree) for it in plain._axes), strict=True)
        if len(knots) == 1:
            beyond = "periodic" if self.u.ends == "closed" else True
            return interpolate.BSpline(knots[0], plain.points.copy(), degrees[0], beyond)
        return interpolate.NdBSpline(knots, plain.points.copy(), degrees)

    def fair(self, *, local: bool = False) -> Self:
        """The same points with the shape parameters of least bending energy, within the convex hull.

        Each parameter gets one value for its axis or, with `local`, one for each span, edge or point.
        """
        return self._of(self._as_scene().faired(local).shape(0))

    def _tolerance(self, given: float | None) -> float:
        if given is not None and not 0 < given < np.inf:
            raise ValueError(f"found the tolerance {given}, expected a positive number")
        return 1e-7 * self._handle.diagonal if given is None else given

    def _as_scene(self) -> _native.Scene:
        return _native.Scene().with_shapes([(self._NAME, self._handle)])

    def _evaluate(
        self, request: Request, layout: Sequence[int], vectors: int, numbers: int = 0
    ) -> list[Floats]:
        """The first so many fields of `CurvePoints` or `SurfacePoints`."""
        fields = [np.empty((*layout, 3)) for _ in range(vectors)]
        fields += [np.empty(layout) for _ in range(numbers)]
        _native.evaluate(self._handle, request, [it.reshape(-1) for it in fields])
        return fields

    def _tessellate(
        self, request: Request, layout: Sequence[int], device: Device
    ) -> Sequence[Vertices]:
        """Positions and, of a surface, normals."""
        if prepared(device) == "gpu":
            fields = [np.empty((*layout, 3)) for _ in layout]
            _native.tessellate_on_gpu(self._handle, request, [it.reshape(-1) for it in fields])
            return fields
        if device == "cpu" and self._suits_f32:
            vertices = recycled((*layout, 2, 3))
            _native.tessellate_f32(self._handle, request, vertices.reshape(-1))
            return vertices[..., 0, :], vertices[..., 1, :]
        return self._evaluate(request, layout, len(layout))

    @cached_property
    def _suits_f32(self) -> bool:
        return self._handle.suits_f32

    def _jacobian(self, parameter: str, request: Request, layout: Sequence[int]) -> Floats:
        direction, _, name = parameter.rpartition(".")
        directions = ["u", "v"][: len(self._axes)]
        if direction not in directions and (direction or len(directions) > 1):
            expected = " or ".join(f"`{it}.{name}`" for it in directions)
            raise ValueError(f"found the parameter `{parameter}`, expected {expected}")
        [name], is_along_v = scene_keys({name: None}), direction == "v"
        given = self._axes[is_along_v].parameters.get(name)
        indices = list(range(len(given))) if isinstance(given, list) else [None]
        columns = np.empty((len(indices), *layout, 3))
        outputs = [(index, it.reshape(-1)) for index, it in zip(indices, columns, strict=True)]
        _native.parameter_derivatives(self._handle, request, (is_along_v, name), outputs)
        return np.moveaxis(columns, 0, -1) if isinstance(given, list) else columns[0]

    def __eq__(self, other: object) -> bool:
        return self._handle == other._handle if isinstance(other, Shape) else NotImplemented

    def __hash__(self) -> int:
        return hash((self._size, *self._axes))

    def __reduce__(self) -> tuple[Any, ...]:
        if self._handle.is_cut:
            return _restore, (type(self), self._as_scene().to_toml())
        return type(self), (self.points, *self._axes, self.weights)

    def __repr__(self) -> str:
        words = [f"{type(self).__name__} on {' x '.join(map(str, self._size))} points"]
        words += ["rational"] * (self.weights is not None) + ["trimmed"] * self._handle.is_cut
        words += [f"{key}={axis!r}" for key, axis in zip("uv", self._axes, strict=False)]
        return f"<{', '.join(words)}>"


def _restore(kind: type[S], text: str) -> S:
    scene, _ = _native.Scene.open("pickle.toml", text, None, [], [])
    return kind._of(scene.shape(0))
