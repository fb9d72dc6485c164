"""The Python package's speed beside Rust's, SciPy's and geomdl's, in shuffled rounds of one run.

The job is that of `sinuate bench`: positions and normals of a 32 x 32 net on a square grid.
"""

import json
import random
import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import numpy as np
import scipy_grid
from geomdl import operations
from numpy.typing import NDArray

import sinuate

SIDE = 1024
ROUNDS = 21

# Measures a rate in vertices a second.
Timer = Callable[[], float]


def timer(vertices: int, work: Callable[[], object], repeats: int = 1) -> Timer:
    def seconds() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return lambda: vertices / statistics.median(seconds() for _ in range(repeats))


def rust() -> float:
    command = [sys.executable, "-m", "sinuate", "bench", "--device", "cpu", "--json"]
    return float(json.loads(subprocess.check_output(command))["vertices_per_second"])


def timers() -> dict[str, Timer]:
    i, j = np.mgrid[:32, :32]
    net = np.stack([i, j, np.sin(0.5 * i) * np.cos(0.4 * j)], axis=-1)
    qct, cubic = (sinuate.Axis(it, ends="free") for it in ("qct", "bspline"))
    ours, plain = sinuate.Surface(net, qct, qct), sinuate.Surface(net, cubic, cubic)
    us, dense = np.linspace(0, 1, SIDE), np.linspace(0, 1, 2 * SIDE)
    pairs = np.stack(np.meshgrid(us, us, indexing="ij"), axis=-1)
    scattered = np.random.default_rng(0).random((2, SIDE**2))
    spline, nurbs = plain.to_scipy(), plain.to_geomdl()
    planes, blocked = (
        np.moveaxis(net, -1, 0).astype(np.float32),
        np.ones((SIDE, SIDE, 6), np.float32),
    )
    few = pairs[::32, ::32].reshape(-1, 2).tolist()

    def with_normals() -> tuple[NDArray[np.float64], ...]:
        across = np.cross(spline(pairs, nu=(1, 0)), spline(pairs, nu=(0, 1)))
        return spline(pairs), across / np.linalg.norm(across, axis=-1, keepdims=True)

    expected = np.concatenate(plain.grid(us, us), axis=-1)
    scipy_grid.evaluate(planes, blocked)
    np.testing.assert_allclose(blocked, expected, atol=1e-4)
    np.testing.assert_allclose(np.dstack(with_normals()), expected, atol=1e-11)
    by_geomdl = np.reshape(operations.normal(nurbs, few), (32, 32, 6))
    np.testing.assert_allclose(by_geomdl, expected[::32, ::32], atol=1e-9)

    def keeping_all() -> object:
        return [ours.grid(us, us, "cpu") for _ in range(16)]

    last: list[object] = [None]

    def holding_the_last() -> None:
        last[0] = ours.grid(us, us, "cpu")

    count = SIDE**2
    return {
        "Rust, cpu": rust,
        # For about a second, as in Rust.
        "cpu": timer(count, lambda: ours.grid(us, us, "cpu"), 1001),
        "cpu, holding the last result": timer(count, holding_the_last, 301),
        "cpu, keeping every result": timer(16 * count, keeping_all),
        "cpu, at 2048 x 2048": timer(4 * count, lambda: ours.grid(dense, dense, "cpu"), 5),
        "reference": timer(count, lambda: ours.grid(us, us), 3),
        "reference, scattered": timer(count, lambda: ours.evaluate(*scattered)),
        "SciPy, blocked": timer(count, lambda: scipy_grid.evaluate(planes, blocked), 9),
        "NdBSpline": timer(count, with_normals),
        "NdBSpline, positions alone": timer(count, lambda: spline(pairs), 3),
        "geomdl": timer(len(few), lambda: operations.normal(nurbs, few)),
    }


def main() -> None:
    contenders = timers()
    rounds: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(ROUNDS):
        for name in random.sample(list(contenders), len(contenders)):
            # Lets the threads of the one before fall asleep.
            time.sleep(0.2)
            rounds[name].append(contenders[name]())
    rates = {name: statistics.median(found) for name, found in rounds.items()}
    for name, rate in rates.items():
        print(f"{name:<28}{rate / 1e6:>10.4g} million vertices a second")
    targets = [
        ("cpu", "Rust, cpu", 0.8),
        ("cpu", "SciPy, blocked", 8),
        ("reference", "NdBSpline", 1),
    ]
    for ours, theirs, least in targets:
        ratio = rates[ours] / rates[theirs]
        print(
            f"{ours} to {theirs}: {ratio:.2f}, which {'meets' if ratio >= least else 'MISSES'} {least}"
        )


if __name__ == "__main__":
    main()
