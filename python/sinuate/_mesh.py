"""Triangles."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats

if TYPE_CHECKING:
    from trimesh import Trimesh


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """Triangles, as `Surface.mesh` and `Scene.mesh` make them.

    Attributes:
        vertices: Positions, of shape (n, 3).
        faces: The vertices of each triangle, counter-clockwise from outside, of shape (m, 3).
        normals: Of unit length, of shape (n, 3).
        uvs: Each vertex's shares of its surface's domain, of shape (n, 2).
        objects: For each name, that object's rows of `faces`. A hidden object has none.
        max_error: The greatest distance from the surfaces that was measured.
        is_closed: Whether the triangles enclose a solid, and nothing is missing.
        missing: The faces and parts that a partial mesh lacks.
    """

    vertices: Floats
    faces: NDArray[np.uint32]
    normals: NDArray[np.float32]
    uvs: NDArray[np.float32]
    objects: dict[str, slice]
    max_error: float
    is_closed: bool
    missing: tuple[str, ...] = ()

    def to_trimesh(self) -> Trimesh:
        """The same vertices, faces and normals in trimesh."""
        from trimesh import Trimesh

        return Trimesh(self.vertices, self.faces, vertex_normals=self.normals, process=False)

    def __repr__(self) -> str:
        state = "closed" if self.is_closed else "open"
        return f"<Mesh of {len(self.vertices)} vertices and {len(self.faces)} faces, {state}>"
