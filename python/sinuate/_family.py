"""Families: the kinds of basis."""

from __future__ import annotations

import json
from functools import cached_property
from typing import Any

from . import _native
from ._toml import to_toml


class Family:
    """A kind of basis. Calling the class types in a new one; `families` has the published ones.

    The keywords are the keys of a scene's `[family.NAME]` table: `kind`, `functions`,
    `parameters`, `degree`, `interval`, `define` and `summary`.

    >>> tense = Family("tense", kind="space", functions=["1", "t", "(1-t)^p", "t^p"],
    ...                parameters={"p": {"default": 4, "range": [3, 20]}})
    >>> tense.taps
    4
    """

    _handle: _native.Family

    def __init__(self, name: str, **keys: Any) -> None:
        lines = [f"{to_toml(key)} = {to_toml(it)}" for key, it in keys.items() if it is not None]
        self._handle = _native.Family.parse("\n".join([f"[family.{to_toml(name)}]", *lines]))

    @classmethod
    def _of(cls, handle: _native.Family) -> Family:
        family = cls.__new__(cls)
        family._handle = handle
        return family

    @cached_property
    def _entry(self) -> dict[str, Any]:
        return dict(json.loads(self._handle.to_json()))

    @property
    def name(self) -> str:
        """What axes and scene files call it."""
        return str(self._entry["name"])

    @property
    def summary(self) -> str:
        """One line on what it is, with its authors."""
        return str(self._entry["summary"])

    @property
    def taps(self) -> int:
        """How many control points one span uses."""
        return int(self._entry["taps"])

    @property
    def degrees(self) -> range:
        """The degrees that an axis may choose. There are none if the family has a fixed form."""
        lowest, highest = self._entry["degrees"] or (0, -1)
        return range(lowest, highest + 1)

    @property
    def takes_knots(self) -> bool:
        """Whether an axis of it may have knots. If not, its spans are equal."""
        return bool(self._entry["takes_knots"])

    @property
    def parameters(self) -> dict[str, dict[str, Any]]:
        """Each shape parameter's `default`, its convex-hull `range`, and what it has a value `per`."""
        listed = self._entry["parameters"]
        return {it["name"]: {key: it[key] for key in ("default", "range", "per")} for it in listed}

    def __eq__(self, other: object) -> bool:
        return self._handle == other._handle if isinstance(other, Family) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.name)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.name, self._handle.to_toml(), self._handle.degree)

    def __repr__(self) -> str:
        parameters = f", with {', '.join(self.parameters)}" if self.parameters else ""
        return f"<Family {self.name!r} of {self.taps} taps{parameters}>"


def _restore(name: str, definition: str | None, degree: int | None) -> Family:
    typed = None if definition is None else _native.Family.parse(definition)
    return Family._of(_native.Axis(to_toml({"family": name, "degree": degree}), typed).family)


def families() -> dict[str, Family]:
    """The built-in families and those of the catalogue, by name."""
    return {it.name: it for it in map(Family._of, _native.Family.known())}
