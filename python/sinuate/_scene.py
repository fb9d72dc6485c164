"""Scenes and their files."""

from __future__ import annotations

import re
import threading
from collections.abc import Iterable, Iterator, Mapping, MutableMapping
from typing import Any

import numpy as np

from . import _native
from ._assembly import Instance, Part
from ._axis import Axis
from ._curve import Curve
from ._family import Family
from ._model import Model, PathLike
from ._shape import Shape
from ._surface import Surface
from ._toml import to_toml
from ._types import expect
from ._warnings import warn


class Scene(Model, MutableMapping[str, Curve | Surface]):
    """Named curves and surfaces, with a camera and a look. It works as a dict.

    The parts of a CAD assembly are each in their place, and `instances` has their tree. Assigning to
    a name keeps that object's colour, and turns instances into separate copies. Each assignment copies
    the scene, so give many shapes to the constructor at once. A CAD face that is moved or reshaped
    comes away from its neighbours.

    >>> Scene([Curve([[0, 0], [1, 1]])])
    <Scene of 1 object: 'curve1'>
    """

    # The scene, and the index of each name. One assignment changes both, as other threads may read.
    _state: tuple[_native.Scene, dict[str, int]]

    def __init__(self, shapes: Mapping[str, Shape] | Iterable[Shape] = ()) -> None:
        if not isinstance(shapes, Mapping):
            listed = enumerate(map(_checked, shapes), 1)
            shapes = {f"{shape._NAME}{number}": shape for number, shape in listed}
        named = [(name, _checked(shape)._handle) for name, shape in shapes.items()]
        self._editing = threading.Lock()
        self._hold(_native.Scene().with_shapes(named))

    def _hold(self, handle: _native.Scene) -> Scene:
        self._state = handle, {name: at for at, name in enumerate(handle.names())}
        return self

    @staticmethod
    def parse(
        text: str, *, families: Iterable[Family] = (), folder: PathLike | None = None
    ) -> Scene:
        """Read the text of a scene, in TOML or JSON.

        Args:
            text: The scene.
            families: Some that the scene may name besides its own.
            folder: Where the tables are that the text or later settings name, as in
                `points = "net.csv"`. No file outside it is read, and without it no file at all.
        """
        return _read("scene", text, folder, {}, families)

    def to_toml(self) -> str:
        """The text of a scene file, with numbers that read back exactly."""
        return self._as_scene().to_toml()

    def replace(self, settings: Mapping[str, Any]) -> Scene:
        """A copy with other values, under the keys of `--set`.

        For example `{"u.lambda": 0.5, "lid.v.alpha[2]": 1, "display.mode": "zebra"}`. A surface
        that is made from curves follows them. `None` removes a key. A setting can name a table only
        if the scene came from `open`, or from `parse` with a folder.
        """
        return Scene()._hold(self._as_scene().with_settings(*_settings(settings)))

    def fair(self, *, local: bool = False) -> Scene:
        """A copy with the shape parameters of least bending energy. Surfaces that meet stay joined."""
        return Scene()._hold(self._as_scene().faired(local))

    def instances(self) -> list[Instance]:
        """The tree of an assembly, with each parent before its children. Other scenes have none."""
        found = self._as_scene().instances()
        for fields in found:
            fields.update({key: np.array(fields[key]) for key in ("placement", "to_scene")})
            fields["objects"] = tuple(fields["objects"])
        return [Instance(**fields) for fields in found]

    def parts(self) -> list[Part]:
        """The parts of an assembly, at the indices that `Instance.part` gives."""
        return [
            Part(
                fields["name"],
                {name: _wrapped(shape) for name, shape in fields["shapes"]},
                tuple(fields["instances"]),
            )
            for fields in self._as_scene().parts()
        ]

    def only_part(self, name: str) -> Scene:
        """A copy with only the instances that have this name or label, and whatever they hold.

        They stay where they are. This is what `--part` chooses.
        """
        return Scene()._hold(self._as_scene().only_part(name))

    def _as_scene(self) -> _native.Scene:
        return self._state[0]

    def __getitem__(self, name: str) -> Curve | Surface:
        handle, places = self._state
        return _wrapped(handle.shape(places[name]))

    def __setitem__(self, name: str, shape: Shape) -> None:
        with self._editing:
            self._hold(self._as_scene().with_shapes([(name, _checked(shape)._handle)]))

    def __delitem__(self, name: str) -> None:
        with self._editing:
            if name not in self._state[1]:
                raise KeyError(name)
            self._hold(self._as_scene().with_shapes([(name, None)]))

    def __iter__(self) -> Iterator[str]:
        return iter(self._state[1])

    def __len__(self) -> int:
        return len(self._state[1])

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.to_toml(),)

    def __copy__(self) -> Scene:
        return Scene()._hold(self._as_scene())

    def __deepcopy__(self, memo: object) -> Scene:
        return self.__copy__()

    def __repr__(self) -> str:
        names = [repr(it) for it in list(self)[:6]] + ["..."] * (len(self) > 6)
        count = "1 object" if len(self) == 1 else f"{len(self)} objects"
        return f"<Scene of {count}{': ' * bool(names)}{', '.join(names)}>"


def open(
    path: PathLike, settings: Mapping[str, Any] | None = None, *, families: Iterable[Family] = ()
) -> Scene:
    """Read a scene, a STEP or IGES file, another program's splines, or a scene of the gallery.

    Args:
        path: The file or, if there is none of that name, a built-in scene such as `"vase"`.
        settings: Changes to make first, as in `Scene.replace`.
        families: Some that the scene may name besides its own.
    """
    return _read(path, None, None, settings or {}, families)


def _read(
    path: PathLike,
    text: str | None,
    folder: PathLike | None,
    settings: Mapping[str, Any],
    families: Iterable[Family],
) -> Scene:
    lines, lent = _settings(settings)
    lent += [expect(it, Family, "a Family")._handle for it in families]
    scene, warnings = _native.Scene.open(path, text, folder, lines, lent)
    warn(warnings)
    return Scene()._hold(scene)


def _restore(text: str) -> Scene:
    return Scene()._hold(_native.Scene.open("pickle.toml", text, None, [], [])[0])


def _settings(settings: Mapping[str, Any]) -> tuple[list[str], list[_native.Family]]:
    """Each as the command line would have it, and the families that they name."""
    lent = []

    def plain(value: Any) -> Any:
        if isinstance(value, Family):
            lent.append(value._handle)
            return value.name
        if isinstance(value, Axis | Mapping):
            keys = value._keys() if isinstance(value, Axis) else value
            return {key: plain(it) for key, it in keys.items()}
        return value

    given = expect(settings, Mapping, 'a dict such as {"u.lambda": 0.5}').items()
    return [
        f"{_scene_path(key)}={'' if it is None else to_toml(plain(it))}" for key, it in given
    ], lent


def _scene_path(key: str) -> str:
    return re.sub(r"\.lambda_(?=$|\[)", ".lambda", key)


def _wrapped(shape: _native.Shape) -> Curve | Surface:
    return Curve._of(shape) if len(shape.axes) == 1 else Surface._of(shape)


def _checked(shape: Shape) -> Shape:
    return expect(shape, Shape, "a Curve or a Surface")
