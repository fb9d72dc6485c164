"""Whatever passes for numbers in Python, as the plain arrays that the compiled part takes."""

import operator
from collections.abc import Sequence
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

# Type checkers take a nested list that mixes ints and floats for one of objects.
Numbers = ArrayLike | Sequence[Any]

NO_NUMBERS: Floats = np.empty(0)


def to_floats(value: Numbers, name: str) -> Floats:
    """A contiguous array of doubles. It is the one that was given, if that is such."""
    if isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value):
        raise ValueError(f"found masked values in `{name}`, expected numbers")
    try:
        array = np.asarray(value)
        # NumPy would read text, count the days of a date, and drop an imaginary part.
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its type is {array.dtype}")
        return np.require(array, np.float64, ["C_CONTIGUOUS", "ALIGNED"])
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"`{name}` is not an array of real numbers: {error}") from None


def to_list(value: Numbers, name: str) -> Floats:
    """An array of one dimension. A single number is a list of one."""
    array = to_floats(value, name)
    if array.ndim > 1:
        raise ValueError(f"found `{name}` of shape {array.shape}, expected one dimension")
    return array.reshape(-1)


def to_points(value: Numbers, name: str, *layouts: str) -> Floats:
    """Points in space, in one of some layouts such as `"n, 3"`. Those in a plane get z = 0."""
    array = to_floats(value, name)
    if array.ndim not in [it.count(",") + 1 for it in layouts] or array.shape[-1] not in (2, 3):
        expected = " or ".join(f"({it})" for it in layouts)
        raise ValueError(f"found `{name}` of shape {array.shape}, expected {expected}")
    _check_finite(array, name)
    if array.shape[-1] == 2:
        return np.concatenate([array, np.zeros_like(array[..., :1])], axis=-1)
    return array


def _check_finite(array: Floats, name: str) -> None:
    if not np.isfinite(array).all():
        index = np.argwhere(~np.isfinite(array))[0].tolist()
        raise ValueError(f"found {array[tuple(index)]} at {name}{index}, expected a finite number")


def to_weights(value: Numbers | None, points: Floats) -> Floats | None:
    """One number for each point, flattened."""
    if value is None:
        return None
    weights, expected = to_floats(value, "weights"), points.shape[:-1]
    if weights.shape not in (expected, (points.size // 3,)):
        raise ValueError(f"found `weights` of shape {weights.shape}, expected {expected}")
    _check_finite(weights, "weights")
    return weights.reshape(-1)


def to_count(value: SupportsIndex, name: str) -> int:
    """A whole number that the compiled part can hold."""
    count = operator.index(value)
    if not 0 <= count < 2**32:
        raise ValueError(f"found {count} in `{name}`, expected 0 to {2**32 - 1}")
    return count


def to_counts(value: Any, name: str) -> tuple[int, int]:
    """Two whole numbers. A single one serves for both."""
    if np.shape(value) not in ((), (2,)):
        raise ValueError(f"found `{name}` of shape {np.shape(value)}, expected one or two numbers")
    first, second = value if np.ndim(value) else (value, value)
    return to_count(first, name), to_count(second, name)


def read_only(array: Floats) -> Floats:
    """For a copy of a shape's data, since writing to it would not change the shape."""
    array.flags.writeable = False
    return array
