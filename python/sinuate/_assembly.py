"""The tree of parts of a CAD assembly."""

from __future__ import annotations

from dataclasses import dataclass

from ._arrays import Floats
from ._curve import Curve
from ._surface import Surface


@dataclass(frozen=True, eq=False, repr=False)
class Part:
    """Shapes that an assembly stores once, however often it places them.

    Attributes:
        name: What the file calls it.
        shapes: Its faces and curves by name, in the part's own coordinates.
        instances: Where it is placed, as indices into `Scene.instances()`.
    """

    name: str
    shapes: dict[str, Curve | Surface]
    instances: tuple[int, ...]

    def __repr__(self) -> str:
        return f"<Part {self.name!r}: shapes {len(self.shapes)}, instances {len(self.instances)}>"


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """A node of an assembly's tree: a placed part, a group of other instances, or both.

    Attributes:
        name: What the part or the group is called, wherever it is placed.
        label: What this one placement is called, if it has a name of its own.
        parent: The index of the group that holds it, in `Scene.instances()`.
        part: The index of the part that it places, in `Scene.parts()`.
        placement: From its coordinates to its parent's, as a matrix of shape (4, 4) for columns.
        to_scene: From its coordinates to the scene's, likewise.
        is_hidden: Whether pictures and exports leave it out, with its children.
        objects: The names under which the scene has its placed faces and curves.
    """

    name: str
    label: str | None
    parent: int | None
    part: int | None
    placement: Floats
    to_scene: Floats
    is_hidden: bool
    objects: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Instance {self.label or self.name!r}>"
