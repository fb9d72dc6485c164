"""Prints as JSON what other people's readers find in a file. `suite/readers.rs` judges it."""

import json
import sys
from pathlib import Path


def read_mesh(path):
    import trimesh

    mesh = trimesh.load(path, force="mesh")
    mesh.merge_vertices(merge_tex=True, merge_norm=True)
    return measures(mesh)


def measures(mesh):
    return {
        "triangles": len(mesh.faces),
        "closed": bool(mesh.is_watertight and mesh.is_winding_consistent),
        "euler": int(mesh.euler_number),
        "volume": float(mesh.volume),
        "bounds": mesh.bounds.tolist(),
    }


def read_3mf(path):
    """Through the 3MF Consortium's library, which here refuses any breach of the specification."""
    import lib3mf
    import trimesh

    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(path))
    assert reader.GetWarningCount() == 0
    objects, groups = model.GetMeshObjects(), model.GetBaseMaterialGroups()
    assert objects.MoveNext() and groups.MoveNext()
    mesh, group = objects.GetCurrentMeshObject(), groups.GetCurrentBaseMaterialGroup()
    vertices = [list(it.Coordinates) for it in mesh.GetVertices()]
    triangles = [list(it.Indices) for it in mesh.GetTriangleIndices()]
    meshes = [mesh]
    while objects.MoveNext():
        meshes.append(objects.GetCurrentMeshObject())
    colors = [group.GetDisplayColor(it) for it in group.GetAllPropertyIDs()]
    return measures(trimesh.Trimesh(vertices, triangles, process=False)) | {
        "closed": mesh.IsManifoldAndOriented(),
        "unit": lib3mf.ModelUnit(model.GetUnit()).name,
        "name": mesh.GetName(),
        "types": [lib3mf.ObjectType(each.GetType()).name for each in meshes],
        "valid": all(each.IsValid() for each in meshes),
        "colors": [[it.Red, it.Green, it.Blue] for it in colors],
    }


def read_film(path):
    """Also saves each frame beside it, as a player would show it."""
    from PIL import Image, ImageSequence

    film, delays = Image.open(path), []
    for index, frame in enumerate(ImageSequence.Iterator(film)):
        frame.convert("RGBA").save(f"{path}.{index}.png")
        delays.append(frame.info["duration"])
    return {"delays": delays, "loop": film.info["loop"]}


def read_step(path, points):
    """Through Open CASCADE. `points` are to lie on the faces, or else on the curves."""
    import gmsh
    import numpy as np

    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.model.occ.importShapes(str(path), highestDimOnly=False)
    gmsh.model.occ.synchronize()
    curves, faces, solids = (gmsh.model.getEntities(dim) for dim in (1, 2, 3))

    def distance(entity, point):
        # Open CASCADE's own search stops early, and can settle on a far side.
        dim, tag = entity
        low, high = gmsh.model.getParametrizationBounds(dim, tag)
        if entity not in samples:
            places = np.stack(np.meshgrid(*np.linspace(low, high, 60).T), -1).reshape(-1, dim)
            samples[entity] = places, gmsh.model.getValue(dim, tag, places.ravel()).reshape(-1, 3)
        places, values = samples[entity]
        least = np.inf
        for at in places[np.argsort(np.linalg.norm(values - point, axis=1))[:6]]:
            for _ in range(25):
                miss = point - gmsh.model.getValue(dim, tag, at)
                least = min(least, float(np.linalg.norm(miss)))
                slopes = gmsh.model.getDerivative(dim, tag, at).reshape(dim, 3).T
                at = np.clip(at + np.linalg.lstsq(slopes, miss, rcond=None)[0], low, high)
        return least

    samples = {}
    nearest = [min(distance(it, np.array(point)) for it in faces or curves) for point in points]
    # Its mesher integrates more closely than its own measures do, and needs sound boundaries.
    corners = np.zeros((0, 3, 3))
    if faces:
        gmsh.option.setNumber("Mesh.StlLinearDeflection", 2e-4)
        gmsh.model.mesh.importStl()
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        nodes = dict(zip(tags, coordinates.reshape(-1, 3), strict=True))
        corners = np.array([nodes[tag] for tag in gmsh.model.mesh.getElementsByType(2)[1]])
    a, b, c = corners.reshape(-1, 3, 3).transpose(1, 0, 2)
    found = {
        "faces": len(faces),
        "solids": len(solids),
        "area": float(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2),
        "volume": sum(gmsh.model.occ.getMass(*solid) for solid in solids),
        "names": [gmsh.model.getEntityName(*entity) for entity in solids or faces or curves],
        "distance": max(nearest, default=0.0),
    }
    gmsh.finalize()
    return found


def read_geomdl(path):
    from geomdl import exchange

    shapes = exchange.import_json(str(path))
    return [it.evaluate_single([0.5, 0.5] if it.pdimension == 2 else 0.5) for it in shapes]


if __name__ == "__main__":
    file = Path(sys.argv[1])
    if file.suffix == ".step":
        print(json.dumps(read_step(file, json.loads(sys.argv[2]))))
    else:
        readers = {".json": read_geomdl, ".3mf": read_3mf, ".gif": read_film, ".png": read_film}
        print(json.dumps(readers.get(file.suffix, read_mesh)(file)))
