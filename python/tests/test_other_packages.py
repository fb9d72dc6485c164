"""Agreement with SciPy, geomdl and trimesh, and conversions to and from them."""

import numpy as np
import pytest
import trimesh
from geomdl import NURBS, multi
from scipy import interpolate
from support import SQUARE, WAVE, assert_near, circle, only, waves

import sinuate
from sinuate import Axis, Curve, Surface

US = np.linspace(0, 1, 53)


def uneven_knots(random, count, degree):
    return np.r_[[0] * (degree + 1), np.sort(random.random(count - degree - 1)), [1] * (degree + 1)]


@pytest.mark.parametrize("degree", range(1, 8))
def test_curves_and_basis_matrices_are_scipys(degree):
    random = np.random.default_rng(degree)
    knots, points = uneven_knots(random, 12, degree), random.normal(size=(12, 3))
    axis, theirs = Axis(degree=degree, knots=knots), interpolate.BSpline(knots, points, degree)
    for order, found in enumerate(Curve(points, axis).evaluate(US)[:3]):
        tolerance = 1e-12 * max(1, abs(theirs(US, order)).max())
        assert_near(found, theirs(US, order), tolerance)
        assert_near(axis.basis(US, order=order) @ points, theirs(US, order), tolerance)
    assert_near(axis.basis(US).toarray(), theirs.design_matrix(US, knots, degree).toarray())


def test_surfaces_are_scipys_both_ways():
    random = np.random.default_rng(0)
    knots = uneven_knots(random, 6, 2), uneven_knots(random, 7, 4)
    theirs = interpolate.NdBSpline(knots, waves(), (2, 4))
    surface, at = sinuate.from_scipy(theirs), random.random((200, 2))
    found = surface.evaluate(*at.T)._asdict()
    orders = {
        "position": (0, 0),
        "du": (1, 0),
        "dv": (0, 1),
        "duu": (2, 0),
        "duv": (1, 1),
        "dvv": (0, 2),
    }
    for name, order in orders.items():
        assert_near(found[name], theirs(at, nu=order), 1e-9)
    assert_near(surface.to_scipy()(at), theirs(at))


@pytest.mark.parametrize("name", sinuate.families())
def test_every_family_has_a_basis_matrix_and_goes_to_scipy(name):
    family = sinuate.families()[name]
    points = np.random.default_rng(0).normal(size=(3 * family.taps - 2, 3))
    curve = Curve(points, family)
    assert_near(curve.u.basis(US) @ points, curve(US), 1e-12)
    assert_near(curve.to_scipy(1e-8)(US), curve(US), 1e-8)


@pytest.mark.parametrize(
    "curve", [circle(), Curve(WAVE, Axis(ends="closed")), Curve(WAVE, weights=[1, 3, 1, 0.5, 2, 1])]
)
def test_closed_and_rational_curves_keep_their_parameters_in_scipy(curve):
    assert_near(curve.to_scipy(1e-10)(US), curve(US), 1e-10)


def test_a_surface_that_needs_weights_is_refused_by_scipy():
    with pytest.raises(ValueError, match="no form without weights"):
        only(sinuate.open("sphere")).to_scipy()


def test_scipys_splines_of_numbers_become_graphs():
    x = np.linspace(0, 6, 15)
    at = np.linspace(0, 6, 40)
    periodic = interpolate.make_interp_spline(x, np.cos(x * np.pi / 3), bc_type="periodic")
    padded = interpolate.BSpline(*interpolate.splrep(x, np.sin(x)))
    for spline in [periodic, padded, interpolate.UnivariateSpline(x, np.sin(x), s=0.01)]:
        assert_near(sinuate.from_scipy(spline)(at), np.c_[at, spline(at), 0 * at])
    sheet = interpolate.RectBivariateSpline(x, x[:9], np.outer(np.sin(x), x[:9] ** 2), kx=2)
    found = sinuate.from_scipy(sheet)(at, at / 2, grid=True)
    assert_near(found, np.dstack([*np.meshgrid(at, at / 2, indexing="ij"), sheet(at, at / 2)]))


def test_closed_curves_and_tcks():
    loop = np.r_[WAVE, WAVE[:1]]
    periodic = interpolate.make_interp_spline(np.linspace(0, 1, 7) ** 2, loop, bc_type="periodic")
    curve = sinuate.from_scipy(periodic)
    assert (curve.u.ends, len(curve.points)) == ("closed", 6)
    assert_near(curve(US), periodic(US), 1e-12)
    assert_near(curve.to_scipy()(US + 2), periodic(US), 1e-11)

    tck, _ = interpolate.splprep(WAVE.T, s=0)
    assert_near(sinuate.from_scipy(tck)(US).T, interpolate.splev(US, tck))
    tck = interpolate.splrep(US, np.sin(US))
    assert_near(sinuate.from_scipy(tck)(US)[:, 1], np.sin(US))


def test_geomdl_both_ways():
    weights = np.random.default_rng(0).uniform(0.5, 2, (6, 7))
    surface = Surface(waves(), Axis(degree=2), weights=weights)
    theirs = surface.to_geomdl()
    assert isinstance(theirs, NURBS.Surface)
    assert_near(theirs.evaluate_single((0.3, 0.8)), surface(0.3, 0.8))
    assert_near(sinuate.from_geomdl(theirs)(US, US), surface(US, US))

    ring = circle(2).to_geomdl()
    assert_near(np.linalg.norm(ring.evaluate_list(list(US)), axis=1), 2)
    assert len(sinuate.from_geomdl(multi.CurveContainer(ring, Curve(SQUARE).to_geomdl()))) == 2


def test_trims_go_through_geomdl():
    pierced = Surface(waves()).trimmed([circle(0.2, (0.5, 0.5))])
    back = sinuate.from_geomdl(pierced.to_geomdl())
    assert back.contains([0.5, 0.69, 0.71, 1.1], 0.5).tolist() == [False, False, True, False]


def test_trimesh_both_ways():
    mesh = sinuate.open("sphere").mesh(1e-4)
    theirs = mesh.to_trimesh()
    assert mesh.is_closed and theirs.is_watertight
    assert theirs.volume == pytest.approx(4 / 3 * np.pi, rel=5e-4)
    assert_near(mesh.normals, mesh.vertices, 1e-4)

    section = trimesh.creation.box([2, 3, 4]).section([0, 0, 1], [0, 0, 0])
    assert sinuate.analyze(only(sinuate.from_trimesh(section)))["length"] == pytest.approx(10)
    entities = trimesh.path.entities
    knots = [0, 0, 0, 0, 0.2, 0.7, 1, 1, 1, 1]
    drawn = [entities.BSpline(range(6), knots), entities.Bezier([0, 1, 2])]
    spline, bezier = sinuate.from_trimesh(trimesh.path.Path3D(drawn, WAVE, process=False)).values()
    assert_near(spline(US), interpolate.BSpline(knots, WAVE, 3)(US))
    assert_near(bezier(0.5), np.array([1, 2, 1]) @ WAVE[:3] / 4)


@pytest.mark.parametrize(("closed", "turn"), [(False, 1.5 * np.pi), (True, 2 * np.pi)])
def test_an_arc_of_trimesh_is_exact(closed, turn):
    arc = trimesh.path.entities.Arc([0, 1, 2], closed=closed)
    drawing = trimesh.path.Path2D([arc], [[3, 5], [1, 3], [1, 7]], process=False)
    curve = only(sinuate.from_trimesh(drawing))
    assert_near(np.linalg.norm(curve(US) - [1, 5, 0], axis=1), np.full(len(US), 2))
    assert sinuate.analyze(curve)["length"] == pytest.approx(2 * turn)
