"""What curves, surfaces and scenes can all become: meshes, files and pictures."""

from __future__ import annotations

import json
import os
import tempfile
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import to_count, to_counts
from ._devices import Device, prepared
from ._mesh import Mesh
from ._toml import to_toml
from ._warnings import warn

PathLike = str | os.PathLike[str]

_CAMERA_KEYS = {"azimuth", "elevation", "projection", "target", "distance", "zoom", "fov", "up"}


class Model(ABC):
    """A shape or a scene."""

    @abstractmethod
    def _as_scene(self) -> _native.Scene: ...

    def mesh(
        self,
        tolerance: float | None = None,
        *,
        angle: float | None = None,
        grid: int | tuple[int, int] | None = None,
        thickness: float | None = None,
        sew: float | None = None,
        weld: bool = True,
        max_triangles: int | None = None,
        partial: bool = False,
        include_hidden: bool = False,
        device: Device = "auto",
    ) -> Mesh:
        """Triangles that follow the surfaces and their trims. Curves have none.

        Args:
            tolerance: The greatest distance from the true shape; by default 0.001 of its size.
            angle: The most that the normal should turn along an edge, in degrees.
            grid: Exactly this many samples along u and v, instead of those two.
            thickness: Makes each sheet a solid wall, half of it on either side.
            sew: Joins borders that stay within this distance of each other.
            weld: One vertex at each position. Without it, each side of a crease or a seam has its
                own, as shading and textures need.
            max_triangles: Refuses a tolerance that calls for more; by default ten million.
            partial: Meshes the rest although faces or parts are missing. Otherwise that is a
                `ValueError`.
            include_hidden: Also meshes hidden objects and parts.
            device: `auto` is the cpu for a large mesh whose tolerance allows f32.
        """
        scene = self._as_scene()
        sampling = _sampling(tolerance, angle, grid, thickness, sew, max_triangles, device)
        sampling |= {"partial": partial, "include_hidden": include_hidden}
        found = _native.mesh(scene, sampling, weld)
        vertices, faces, normals, uvs, parts, error, is_closed, missing, warnings = found
        warn(scene.warnings() + warnings)
        return Mesh(
            vertices.reshape(-1, 3),
            faces.reshape(-1, 3),
            normals.reshape(-1, 3),
            uvs.reshape(-1, 2),
            {name: slice(*part) for name, part in zip(scene.names(), parts, strict=True)},
            error,
            is_closed,
            tuple(missing),
        )

    def export(
        self,
        path: PathLike,
        tolerance: float | None = None,
        *,
        angle: float | None = None,
        grid: int | tuple[int, int] | None = None,
        thickness: float | None = None,
        sew: float | None = None,
        scale: float | None = None,
        scale_to: float | None = None,
        unit: Literal["mm", "cm", "m", "inch"] | None = None,
        nurbs: bool = False,
        max_triangles: int | None = None,
        partial: bool = False,
        include_hidden: bool = False,
        device: Device = "auto",
    ) -> dict[str, Any]:
        """Write a file, and return the report of `sinuate export --json`.

        The extension names the format: a mesh (glb, 3mf, stl, obj, ply), NURBS (step, or json for
        geomdl) or a scene (toml). If it fails or is interrupted, an existing file stays whole.
        The arguments are those of `mesh`, and:

        Args:
            scale: Multiplies the output. The other lengths stay in model units.
            scale_to: Scales the output so that the longest side of its box has this length, in
                `unit` or else in the output's unit.
            unit: Converts from the scene's unit to this one. A scene without a unit is taken to be
                in it. glTF is always written in metres.
            nurbs: Writes OBJ as free-form NURBS, and not as a mesh.
        """
        if scale is not None and scale_to is not None:
            raise ValueError("found both `scale` and `scale_to`, expected one")
        sampling = _sampling(tolerance, angle, grid, thickness, sew, max_triangles, device)
        sampling |= {"partial": partial, "include_hidden": include_hidden}
        finish = {"nurbs": nurbs, "unit": unit, "scale": scale, "scale_to": scale_to}
        scene = self._as_scene()
        report, warnings = _native.export(scene, path, sampling, finish)
        warn(scene.warnings() + warnings)
        return dict(json.loads(report))

    def save(self, path: PathLike) -> None:
        """Write a scene file: TOML, or JSON if the name says so. One that was opened keeps its comments."""
        if (extension := Path(path).suffix).lower() not in (".toml", ".json"):
            raise ValueError(
                f"found the extension `{extension}`, expected .toml or .json; `export` writes other formats"
            )
        self._as_scene().save(path)

    def render(
        self, size: tuple[int, int] = (800, 600), *, device: Device = "auto", **look: Any
    ) -> NDArray[np.uint8]:
        """A picture, as an array of shape (height, width, 4) in sRGB with alpha.

        Args:
            size: The width and the height.
            device: `auto` is a hardware GPU if there is one, and else the cpu.
            look: The keys of a scene's `[camera]` and `[display]`, such as `azimuth=60`,
                `mode="zebra"` or `net=True`, and `light={"elevation": 70}`.
        """
        scene, (width, height) = self._as_scene(), to_counts(size, "size")
        if settings := [
            f"{_path(key)}={to_toml(it)}" for key, it in look.items() if it is not None
        ]:
            scene = scene.with_settings(settings, [])
        return _native.render(scene, (width, height), prepared(device)).reshape(height, width, 4)

    def to_geomdl(self, tolerance: float | None = None) -> Any:
        """NURBS in geomdl, with their trims: one object, or a container of several.

        A family without an exact form is approximated within the tolerance, by default 1e-7 of the
        size. The shape is the same, but geomdl's parameters run from 0 to 1 and at their own pace.
        """
        from geomdl import exchange, multi

        with tempfile.TemporaryDirectory() as folder:
            self.export(path := Path(folder, "shape.json"), tolerance)
            shapes = exchange.import_json(str(path))
        if len(shapes) == 1:
            return shapes[0]
        return (multi.CurveContainer if shapes[0].pdimension == 1 else multi.SurfaceContainer)(
            shapes
        )

    def _repr_png_(self) -> bytes | None:
        scene = self._as_scene()
        return _native.png(scene, (560, 420)) if scene.names() else None


def _path(key: str) -> str:
    return key if key == "light" else f"{'camera' if key in _CAMERA_KEYS else 'display'}.{key}"


def _sampling(
    tolerance: float | None,
    angle: float | None,
    grid: int | tuple[int, int] | None,
    thickness: float | None,
    sew: float | None,
    max_triangles: int | None,
    device: Device,
) -> dict[str, Any]:
    if grid is not None and (tolerance, angle, sew) != (None, None, None):
        raise ValueError("a `grid` takes no `tolerance`, `angle` or `sew`")
    return {
        "tolerance": tolerance,
        "angle": angle,
        "grid": None if grid is None else to_counts(grid, "grid"),
        "thickness": thickness,
        "sew": sew,
        "max_triangles": None
        if max_triangles is None
        else to_count(max_triangles, "max_triangles"),
        "device": prepared(device) if device == "gpu" else device,
    }
