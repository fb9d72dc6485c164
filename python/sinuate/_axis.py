"""Axes: a family with its ends, knots and shape parameters."""

from __future__ import annotations

import reprlib
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _native
from ._arrays import Floats, Numbers, read_only, to_count, to_list
from ._family import Family
from ._toml import scene_keys, to_toml

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Ends = Literal["clamped", "closed", "free"]


class Axis:
    """The basis along one direction of a shape. The keywords are the keys of an axis in a scene.

    Args:
        family: A name among `families()`, or a `Family` of your own.
        ends: `clamped`, the default, meets the outer control points; `closed` makes a loop of
            them; `free` stops short of them. With `knots`, it only tells closed from open.
        knots: Points + taps of them, or points + 1 if closed. Without them, spans are equal and
            the domain is [0, 1].
        degree: For a family that lets you choose one.
        parameters: Shape parameters: each a number, a formula, or a list with one of those for each
            span, edge or point. Write `lambda_` for `lambda`.

    >>> Axis("nuat", ends="closed", lambda_=0.5)
    Axis('nuat', ends='closed', lambda_=0.5)
    """

    _handle: _native.Axis
    _point_count: int | None = None

    def __init__(
        self,
        family: str | Family = "bspline",
        *,
        ends: Ends | None = None,
        knots: Numbers | None = None,
        degree: int | None = None,
        **parameters: Numbers | None,
    ) -> None:
        name, typed = (
            (family.name, family._handle) if isinstance(family, Family) else (family, None)
        )
        keys = {"ends": ends, "knots": knots, "degree": degree, **scene_keys(parameters)}
        try:
            self._handle = _native.Axis(to_toml({"family": name, **keys}), typed)
        except ValueError:
            # In a file, a message points at its place. Here, the key must be named.
            for key, value in {"family": name, **keys}.items():
                try:
                    _native.Axis(to_toml({"family": name, key: value}), typed)
                except ValueError as error:
                    raise ValueError(f"in `{key}`, {error}") from None
            raise

    @classmethod
    def _of(cls, handle: _native.Axis, point_count: int | None) -> Axis:
        axis = cls.__new__(cls)
        axis._handle, axis._point_count = handle, point_count
        return axis

    @property
    def family(self) -> Family:
        """The kind of basis."""
        return Family._of(self._handle.family)

    @property
    def ends(self) -> Ends:
        """How it behaves at the ends of its domain."""
        return self._handle.ends

    @property
    def degree(self) -> int | None:
        """The degree, if the family lets you choose one."""
        return self._handle.family.degree

    @property
    def parameters(self) -> dict[str, Any]:
        """The shape parameters that were given. The others have the family's defaults."""
        return self._handle.parameters

    @property
    def point_count(self) -> int | None:
        """The number of control points, if the knots or a shape tell it. See `on`."""
        knots = self._handle.knots
        if knots is None:
            return self._point_count
        return max(0, len(knots) - (1 if self.ends == "closed" else self.family.taps))

    @property
    def knots(self) -> Floats:
        """The knots, given or default. For a family that takes none, the ends of the spans."""
        return read_only(np.array(self._handle.layout(self._counted())[0]))

    @property
    def domain(self) -> tuple[float, float]:
        """The first and the last parameter."""
        if self._handle.knots is None:
            return 0.0, 1.0
        first, last = self._handle.layout(self._counted())[1]
        return first, last

    def on(self, point_count: int) -> Axis:
        """The same axis over this many control points, as that of a shape is."""
        point_count = to_count(point_count, "point_count")
        self._handle.layout(point_count)
        return Axis._of(self._handle, point_count)

    def values(self, parameter: str) -> Floats:
        """A shape parameter's value for each span, edge or point, whether it was given or not.

        An optional one, such as the `tension` of `lambda-mu`, is in use only once it is given.
        """
        values = self._handle.layout(self._counted())[2]
        [name] = scene_keys({parameter: None})
        if name not in values:
            raise ValueError(f"the axis has no parameter `{name}` in use; it has {list(values)}")
        return np.array(values[name])

    def basis(self, u: Numbers, point_count: int | None = None, *, order: int = 0) -> csr_array:
        """The basis functions, or their derivatives of some `order`, as a SciPy sparse array.

        It has a row for each of `u` and a column for each control point, so that `basis @ points`
        is the curve. Give `point_count` unless the knots or a shape tell it.

        >>> Axis(degree=1).basis([0.25], 3).toarray()
        array([[0.5, 0.5, 0. ]])
        """
        from scipy.sparse import csr_array

        count = self._counted() if point_count is None else to_count(point_count, "point_count")
        at = to_list(u, "u")
        points, weights = self._handle.taps(count, at, to_count(order, "order"))
        rows = self.family.taps * np.arange(len(at) + 1)
        matrix = csr_array((weights, points, rows), shape=(len(at), count))
        # Around a closed axis the columns come out of order, and may come twice.
        matrix.sum_duplicates()
        return matrix

    def replace(self, **keys: Any) -> Axis:
        """A copy with other values of some keys. `None` restores a default.

        Another family drops the degree and the shape parameters, which would mean other things.
        """
        kept = self._keys()
        if keys.get("family", self.family) not in (self.family, self.family.name):
            kept = {"ends": kept["ends"], "knots": kept["knots"]}
        elif "family" in keys:
            del keys["family"]
        return Axis._of(Axis(**kept | scene_keys(keys))._handle, self._point_count)

    def _keys(self) -> dict[str, Any]:
        keys = {"ends": self.ends, "knots": self._handle.knots, "degree": self.degree}
        return {"family": self.family, **keys, **self.parameters}

    def _counted(self) -> int:
        if (count := self.point_count) is None:
            raise ValueError("the axis has no number of control points yet; give it one with `on`")
        return count

    def __eq__(self, other: object) -> bool:
        return self._handle == other._handle if isinstance(other, Axis) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.family, self.ends))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._keys(), self._point_count)

    def __repr__(self) -> str:
        keys = self._keys()
        words = [repr(keys.pop("family").name)]
        for key, value in keys.items():
            if value is not None and (key, value) != ("ends", "clamped"):
                words.append(f"{'lambda_' if key == 'lambda' else key}={reprlib.repr(value)}")
        return f"Axis({', '.join(words)})"


AxisLike = Axis | Family | str | Mapping[str, Any] | None


def _restore(keys: dict[str, Any], point_count: int | None) -> Axis:
    return Axis._of(Axis(**keys)._handle, point_count)


def to_axis(axis: AxisLike, point_count: int) -> Axis:
    """From a family or the keys. `None` is a B-spline, cubic if there are enough points."""
    if axis is None:
        return Axis(degree=min(max(point_count - 1, 1), 3))
    if isinstance(axis, Mapping):
        return Axis(**axis)
    return axis if isinstance(axis, Axis) else Axis(axis)
