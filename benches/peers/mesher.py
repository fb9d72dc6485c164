"""Our meshes against those of Open CASCADE's mesher, on the surfaces of our STEP files."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import gmsh  # type: ignore[import-untyped]
import numpy as np
import trimesh
from numpy.typing import NDArray
from scipy.spatial import KDTree

SCENES = ["sphere", "torus", "hull", "goblet", "vase"]
TOLERANCE = 0.001
# Triangles measured in each mesh, each at its centre and the middles of its edges.
SAMPLED = 1500
SHARES = np.array([[2, 2, 2], [3, 3, 0], [0, 3, 3], [3, 0, 3]]) / 6

Corners = NDArray[np.float64]


def measured_error(corners: Corners) -> float:
    """The greatest distance from sampled points of triangles to the imported face."""
    low, high = gmsh.model.getParametrizationBounds(2, 1)
    places = np.stack(np.meshgrid(*np.linspace(low, high, 402)[1:-1].T), -1).reshape(-1, 2)
    tree = KDTree(gmsh.model.getValue(2, 1, places.ravel()).reshape(-1, 3))
    chosen = np.random.default_rng(0).permutation(corners)[:SAMPLED]
    points = (SHARES @ chosen).reshape(-1, 3)
    least = np.full(len(points), np.inf)
    # From several starts, since a seam or a crease can stop the search.
    for at in places[tree.query(points, 4)[1].T]:
        for _ in range(12):
            miss = points - gmsh.model.getValue(2, 1, at.ravel()).reshape(-1, 3)
            least = np.minimum(least, np.linalg.norm(miss, axis=1))
            slopes = gmsh.model.getDerivative(2, 1, at.ravel()).reshape(-1, 2, 3)
            at = np.clip(at + (miss[:, None] @ np.linalg.pinv(slopes))[:, 0], low, high)
    return float(least.max())


def theirs(step: Path) -> tuple[Corners, float]:
    gmsh.clear()
    gmsh.model.occ.importShapes(str(step))
    gmsh.model.occ.synchronize()
    start = time.perf_counter()
    gmsh.model.mesh.importStl()
    seconds = time.perf_counter() - start
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    nodes = np.zeros((int(tags.max()) + 1, 3))
    nodes[tags] = coordinates.reshape(-1, 3)
    return nodes[gmsh.model.mesh.getElementsByType(2)[1]].reshape(-1, 3, 3), seconds


def export(program: str, scene: str, path: Path, *options: str) -> float:
    start = time.perf_counter()
    command = [program, "export", scene, "-o", str(path), *options]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def main(program: str, folder: Path) -> None:
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.StlLinearDeflection", TOLERANCE)
    gmsh.option.setNumber("Mesh.StlLinearDeflectionRelative", 0)
    gmsh.option.setNumber("Mesh.StlAngularDeflection", 1.0)
    print(f"Triangles, error and seconds at a tolerance of {TOLERANCE}: ours, then Open CASCADE's")
    for scene in SCENES:
        export(program, scene, folder / "model.step")
        seconds = export(program, scene, folder / "model.stl", "--tolerance", str(TOLERANCE))
        ours = np.asarray(trimesh.load_mesh(folder / "model.stl").triangles), seconds
        cells = [
            f"{len(corners):>8}{measured_error(corners):>10.1e}{seconds:>7.2f}"
            for corners, seconds in (ours, theirs(folder / "model.step"))
        ]
        print(f"  {scene:<8}", *cells)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch))
