"""The program's warnings, as Python's."""

import sys
import warnings
from collections.abc import Iterable


class SinuateWarning(UserWarning):
    """Something that is allowed, but may surprise."""


def warn(messages: Iterable[str]) -> None:
    """Issue each from the line that called into the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, SinuateWarning, stacklevel=level)
