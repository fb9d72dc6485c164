"""Arguments of the wrong type."""

from typing import TypeVar

T = TypeVar("T")


def expect(value: T, kinds: type | tuple[type, ...], expected: str) -> T:
    """The value, unless it would fail later with a message about this package's insides."""
    if not isinstance(value, kinds):
        raise TypeError(f"found a value of type {type(value).__name__}, expected {expected}")
    return value
