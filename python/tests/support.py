"""Shapes and paths that several tests use."""

from pathlib import Path

import numpy as np

import sinuate

PROJECT = Path(__file__).parents[2]
FILES = PROJECT / "tests/files"

SQUARE = [[1, 1], [-1, 1], [-1, -1], [1, -1]]
WAVE = np.array([[0, 0, 0], [1, 2.4, 1], [3, 3, 0], [4.2, 0.4, 2], [6, 0.8, 0], [6.6, 2.8, 1]])


def waves(rows=6, columns=7):
    i, j = np.mgrid[:rows, :columns]
    return np.stack([i, j, np.sin(0.5 * i) * np.cos(0.4 * j)], axis=-1)


def circle(radius=1, centre=(0, 0)):
    points = radius * np.array(SQUARE) + centre
    return sinuate.Curve(points, sinuate.Axis("han-quadratic", ends="closed"))


def tense(name="tense", default=4):
    parameters = {"p": {"default": default, "range": [3, 20]}}
    functions = ["1", "t", "(1-t)^p", "t^p"]
    return sinuate.Family(name, kind="space", functions=functions, parameters=parameters)


def only(scene):
    [shape] = scene.values()
    return shape


def assert_near(found, expected, tolerance=1e-13):
    np.testing.assert_allclose(
        found, expected, rtol=0, atol=tolerance, equal_nan=False, strict=False
    )
