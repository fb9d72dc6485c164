"""Has Open CASCADE make solids from seeds, and prints as JSON what it finds of them.

Usage: solids.py FOLDER FIRST END. Each solid is written as N.step and N.igs, and as
N-seamless.step without the seam edges, which many other systems leave out. N-spoilt.step has
the faults of other writers.
"""

import json
import math
import random
import re
import sys
from collections import Counter
from itertools import pairwise
from pathlib import Path

import gmsh
import numpy as np
from spoil import spoilt

occ = gmsh.model.occ


def profile(rng, is_closed):
    """A face in the xz plane with one free-form side, which may start and end on the z axis."""
    heights = np.linspace(-1, 1, 5)
    radii = [0 if is_closed and abs(z) == 1 else rng.uniform(0.5, 1) for z in heights]
    points = [occ.addPoint(r, 0, z) for r, z in zip(radii, heights, strict=True)]
    back = [] if is_closed else [occ.addPoint(0, 0, 1), occ.addPoint(0, 0, -1)]
    corners = [points[-1], *back, points[0]]
    lines = [occ.addLine(a, b) for a, b in pairwise(corners)]
    return [(2, occ.addPlaneSurface([occ.addCurveLoop([occ.addSpline(points), *lines])]))]


def blob(rng, z):
    angles = np.linspace(0, math.tau, 7)[:-1]
    radii = [rng.uniform(0.6, 1) for _ in angles]
    points = [
        occ.addPoint(r * math.cos(a), r * math.sin(a), z)
        for r, a in zip(radii, angles, strict=True)
    ]
    return occ.addCurveLoop([occ.addSpline([*points, points[0]])])


def primitive(rng, kind):
    turn = rng.choice([math.tau, math.tau, rng.uniform(1, 5)])
    match kind:
        case 0:
            return [(3, occ.addSphere(0, 0, 0, 1, angle3=turn))]
        case 1:
            return [(3, occ.addTorus(0, 0, 0, 0.8, rng.uniform(0.2, 0.6), angle=turn))]
        case 2:
            return [(3, occ.addCone(0, 0, -1, 0, 0, 2, 1, rng.choice([0, 0.4]), angle=turn))]
        case 3:
            return [(3, occ.addCylinder(0, 0, -1, 0, 0, 2, 0.8, angle=turn))]
        case 4:
            box = occ.addBox(-1, -0.8, -0.6, 2, 1.6, 1.2)
            edges = [tag for _, tag in occ.getEntities(1)][-12:]
            return occ.fillet([box], edges, [rng.uniform(0.1, 0.4)])
        case 5:
            made = occ.revolve(profile(rng, rng.random() < 0.5), 0, 0, 0, 0, 0, 1, turn)
        case 6:
            made = occ.extrude([(2, occ.addPlaneSurface([blob(rng, -0.7)]))], 0.2, 0, 1.4)
        case 7:
            made = occ.addThruSections([blob(rng, z) for z in (-1, 0, 1)])
        case _:
            made = [(3, occ.addSphere(0, 0, 0, 1))]
            occ.dilate(made, 0, 0, 0, 1, rng.uniform(0.5, 0.9), rng.uniform(0.5, 0.9))
    return [it for it in made if it[0] == 3]


KINDS = 9


def tool(rng):
    """A solid, often on a seam or a pole of the one that it cuts."""
    shape = primitive(rng, rng.randrange(4))
    if rng.random() < 0.3:
        # This also turns its surfaces into B-splines.
        occ.dilate(shape, 0, 0, 0, *[rng.uniform(0.25, 0.6)] * 3)
    if rng.random() < 0.7:
        occ.rotate(shape, 0, 0, 0, *[rng.gauss(0, 1) for _ in range(3)], rng.uniform(0, 3))
    anywhere = [rng.uniform(-1.2, 1.2) for _ in range(3)]
    occ.translate(shape, *rng.choice([anywhere, [1.23, 0, 0.11], [0, 0, 1.37]]))
    return shape


def build(seed):
    rng = random.Random(seed)
    shape = primitive(rng, seed % KINDS)
    if seed // KINDS % 3 == 1:
        inside = 0.8 * (seed % KINDS == 1)
        shape = occ.cut(shape, [(3, occ.addSphere(inside * 0.8, 0.48 * inside, 0, 0.15))])[0]
    for _ in range(seed // KINDS and rng.randint(1, 3)):
        shape = rng.choice([occ.cut, occ.cut, occ.fuse])(shape, tool(rng))[0]
    # Only the solids are to be written.
    for dimension in (2, 1, 0):
        occ.synchronize()
        loose = [it for it in occ.getEntities(dimension) if not len(adjacent(it))]
        occ.remove(loose)
    occ.synchronize()
    return shape


def adjacent(entity):
    return gmsh.model.getAdjacencies(*entity)[0]


def chains(uses, ends):
    while uses:
        chain = [uses.pop(0)]
        while ends[chain[-1]][1] != ends[chain[0]][0]:
            following = [it for it in uses if ends[it][0] == ends[chain[-1]][1]]
            if not following:
                break
            chain.append(following[0])
            uses.remove(following[0])
        yield chain


def without_seams(text):
    """Drops each edge that a loop uses twice, and joins the others up again."""
    text = re.sub(r"\s+", "", text).replace(";", ";\n")
    oriented = re.findall(r"(#\d+)=ORIENTED_EDGE\('',\*,\*,(#\d+),\.([TF])", text)
    edge_of = {use: edge for use, edge, _ in oriented}
    vertices = {it[0]: it[1:] for it in re.findall(r"(#\d+)=EDGE_CURVE\('',(#\d+),(#\d+)", text)}
    ends = {use: vertices[edge][:: 1 if way == "T" else -1] for use, edge, way in oriented}
    bounds = re.findall(r"(#\d+)=FACE_BOUND\('',(#\d+),(\.[TF]\.)\)", text)
    loops = dict(re.findall(r"(#\d+)=EDGE_LOOP\('',\(([^)]*)\)", text))
    added, new_bounds = [], {}
    for bound, loop, sense in bounds:
        uses = loops.get(loop, "").split(",")
        counts = Counter(edge_of.get(it) for it in uses)
        if max(counts.values()) == 1:
            continue
        new_bounds[bound] = []
        for part in chains([it for it in uses if counts[edge_of[it]] == 1], ends):
            number = 10_000_000 + 2 * len(added)
            added.append(
                f"#{number}=EDGE_LOOP('',({','.join(part)}));\n"
                f"#{number + 1}=FACE_BOUND('',#{number},{sense});\n"
            )
            new_bounds[bound].append(f"#{number + 1}")

    def face(found):
        listed = [new for it in found[1].split(",") for new in new_bounds.get(it, [it])]
        return f"ADVANCED_FACE('',({','.join(listed)})"

    text = re.sub(r"ADVANCED_FACE\('',\(([^)]*)\)", face, text)
    return text.replace("ENDSEC;\nEND-ISO", "".join(added) + "ENDSEC;\nEND-ISO")


def measure(seed, folder):
    gmsh.clear()
    try:
        solids = build(seed)
    except Exception:  # noqa: BLE001
        # Open CASCADE fails at some cuts, and gmsh raises nothing narrower.
        return None
    if sum(occ.getMass(*solid) for solid in solids) < 0.05:
        return None
    for extension in ("step", "igs"):
        gmsh.write(str(folder / f"{seed}.{extension}"))
    step = (folder / f"{seed}.step").read_text()
    (folder / f"{seed}-seamless.step").write_text(without_seams(step))
    (folder / f"{seed}-spoilt.step").write_text(spoilt(step, random.Random(seed)))
    faces = gmsh.model.getEntities(2)
    found = {
        "seed": seed,
        "faces": len(faces),
        "area": sum(occ.getMass(*face) for face in faces),
        "volume": sum(occ.getMass(*solid) for solid in solids),
    }
    gmsh.model.mesh.importStl()
    nodes = gmsh.model.mesh.getNodes()[1].reshape(-1, 3)
    chosen = np.random.default_rng(seed).permutation(nodes)[:300]
    return found | {"points": chosen.tolist(), "size": float(np.linalg.norm(np.ptp(nodes, axis=0)))}


if __name__ == "__main__":
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.StlLinearDeflection", 3e-3)
    seeds = range(int(sys.argv[2]), int(sys.argv[3]))
    print(json.dumps(list(filter(None, (measure(seed, Path(sys.argv[1])) for seed in seeds)))))
