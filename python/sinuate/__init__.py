"""Spline curves and surfaces with shape parameters, with NumPy arrays in and out.

>>> import numpy as np, sinuate
>>> square = [[1, 1], [-1, 1], [-1, -1], [1, -1]]
>>> circle = sinuate.Curve(square, sinuate.Axis("han-quadratic", ends="closed"))
>>> np.allclose(np.linalg.norm(circle([0.1, 0.3]), axis=-1), 1)
True

Input that is refused raises `ValueError`, and a file or a device that fails raises `OSError`.
"""

from . import _native
from ._assembly import Instance, Part
from ._axis import Axis
from ._convert import from_geomdl, from_scipy, from_trimesh
from ._curve import Curve, CurvePoints
from ._family import Family, families
from ._mesh import Mesh
from ._modelling import Constrained, Fitted, UnreachableError, constrain, fit
from ._reports import analyze, check
from ._scene import Scene, open
from ._shape import Shape
from ._surface import Surface, SurfacePoints
from ._warnings import SinuateWarning

__version__: str = _native.VERSION

__all__ = [
    "Axis",
    "Constrained",
    "Curve",
    "CurvePoints",
    "Family",
    "Fitted",
    "Instance",
    "Mesh",
    "Part",
    "Scene",
    "Shape",
    "SinuateWarning",
    "Surface",
    "SurfacePoints",
    "UnreachableError",
    "analyze",
    "check",
    "constrain",
    "families",
    "fit",
    "from_geomdl",
    "from_scipy",
    "from_trimesh",
    "open",
]
