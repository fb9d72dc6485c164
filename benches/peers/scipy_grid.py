"""SciPy's design matrices times the net, in f32 through BLAS, a few rows at a time.

`others.rs` describes the arguments and the output.
"""

import statistics
import sys
import time

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import BSpline

NET = 32
# Small enough that the products stay in the cache.
BLOCK = 16

Floats = NDArray[np.float32]


def evaluate(net: Floats, out: Floats) -> None:
    places = np.linspace(0, NET - 3, len(out))
    basis = BSpline(np.arange(NET + 4.0) - 3, np.eye(NET), 3)
    weights, slopes = (basis(places, order).astype(np.float32) for order in (0, 1))
    polygons, tangents = net @ weights.T, net @ slopes.T
    for start in range(0, len(out), BLOCK):
        rows = slice(start, start + BLOCK)
        point, du, dv = weights[rows] @ polygons, slopes[rows] @ polygons, weights[rows] @ tangents
        normal = [du[a] * dv[b] - du[b] * dv[a] for a, b in ((1, 2), (2, 0), (0, 1))]
        scale = 1 / np.sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2])
        for axis in range(3):
            out[rows, :, axis] = point[axis]
            np.multiply(normal[axis], scale, out=out[rows, :, 3 + axis])


def main(side: int, outputs: list[str]) -> None:
    i, j = np.mgrid[:NET, :NET]
    net = np.stack([i, j, np.sin(0.5 * i) * np.cos(0.4 * j)]).astype(np.float32)
    out = np.ones((side, side, 6), np.float32)
    times = []
    for _ in range(9):
        start = time.perf_counter()
        evaluate(net, out)
        times.append(time.perf_counter() - start)
    print(statistics.median(times))
    for path in outputs:
        out.tofile(path)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2:])
