"""Checks, fits, constraints, analysis, and derivatives by shape parameters."""

import numpy as np
import pytest
from scipy import interpolate, optimize
from support import WAVE, assert_near, circle, only, tense, waves

import sinuate
from sinuate import Axis, Curve, Family, Surface

US = np.linspace(0, 1, 41)


def test_check_passes_a_true_basis_and_reports_a_false_one():
    report = sinuate.check(Axis(knots=[0, 0, 0, 0, 1, 2, 2, 3, 3, 3, 3]))
    assert report["passed"]
    assert [it["parametric"] for it in report["axes"][0]["knots"]] == [2, 1]
    assert len(sinuate.check(Surface(waves(), tense(), "nuat"))["axes"]) == 2
    wrong = Family("wrong", kind="bezier", functions=["1 - t", "t^2"])
    report = sinuate.check(wrong)
    assert not report["passed"] and "sum" in report["failure"]
    with pytest.raises(ValueError, match="sum"):
        Curve(WAVE[:2], wrong)


def test_analyze_measures_a_circle_and_a_sphere():
    assert sinuate.analyze(circle(2))["length"] == pytest.approx(4 * np.pi, rel=1e-9)
    [sphere] = sinuate.analyze(sinuate.open("sphere"))["surfaces"]
    assert [sphere["area"], sphere["volume"]] == pytest.approx([4 * np.pi, 4 / 3 * np.pi], rel=1e-8)


def test_fit_interpolates_and_approximates():
    fitted = sinuate.fit(WAVE, Axis("nuat", lambda_=0.5), parameters="centripetal")
    assert_near(fitted.shape(fitted.u), WAVE, 1e-12)
    fitted = sinuate.fit(waves(), "qct", parameters=("uniform", np.arange(7) ** 1.1))
    assert_near(fitted.shape(fitted.u, fitted.v, grid=True), waves(), 1e-12)

    data, weights = np.c_[US, np.sin(5 * US), US**4], 1 + US
    knots = [0, 0, 0, 0, 0.3, 0.6, 1, 1, 1, 1]
    fitted = sinuate.fit(data, Axis(knots=knots), parameters=US, points=6, weights=weights)
    assert_near(
        fitted.shape.points, interpolate.make_lsq_spline(US, data, knots, w=weights).c, 1e-11
    )
    fitted = sinuate.fit(data, tolerance=1e-2)
    assert len(fitted.shape.points) < 20 and fitted.max_error <= 1e-2


def test_constrain_finds_the_parameter_that_made_a_point():
    curve = Curve(WAVE, "han-quadratic")
    target = curve.replace(u=curve.u.replace(lambda_=0.6))(0.4)
    found = sinuate.constrain(curve, target, by="shape")
    assert_near(found.shape(found.at), [target], 1e-8)
    assert_near(found.shape.u.values("lambda"), 0.6, 1e-6)
    with pytest.raises(sinuate.UnreachableError, match="out of reach") as caught:
        sinuate.constrain(curve, [3, 30, 0], by="shape")
    assert np.array_equal(caught.value.nearest.shape.points, WAVE)


def test_constrain_moves_only_the_free_points():
    surface, free = Surface(waves()), [(2, 3), (3, 3), (3, 4)]
    found = sinuate.constrain(
        surface, [2, 3, 4], by="points", at=[0.5, 0.6], tangent=[1, 0, 0], free=free
    )
    assert_near(found.shape(0.5, 0.6), [2, 3, 4], 1e-10)
    assert_near(found.shape.evaluate(0.5, 0.6).du, [1, 0, 0], 1e-9)
    assert {
        *zip(*np.any(found.shape.points != surface.points, axis=-1).nonzero(), strict=True)
    } == {*free}


def test_searches_lower_the_energy_and_remove_a_loop():
    curve = Curve(WAVE, Axis("nuat", lambda_=0.9))
    energies = [sinuate.analyze(it)["bending_energy"] for it in (curve, curve.fair())]
    assert energies[1] < energies[0]
    looped = Curve([[0, 0], [1, 0], [-1, -0.05], [-1, 0.95]], Axis("qct", alpha=-0.8, beta=-0.8))
    loops = [sinuate.analyze(it)["spans"][0]["loops"] for it in (looped, looped.without_features())]
    assert [len(it) for it in loops] == [1, 0]


def test_the_derivative_by_a_parameter_has_its_closed_form():
    parameters = {"a": {"default": 2, "range": [1, 5]}}
    family = Family("power", kind="bezier", functions=["1 - t^a", "t^a"], parameters=parameters)
    t = US[1:]
    assert_near(Curve([[0, 0], [1, 0]], family).jacobian("a", t)[:, 0], t**2 * np.log(t), 1e-11)
    # With weights 1 and 3, x is 3b / (1 + 2b) for b = t^a.
    sheet = Surface(
        [[[0, 0, 0], [1, 0, 0]], [[0, 1, 0], [1, 1, 0]]], None, family, [[1, 3], [1, 3]]
    )
    expected = 3 * t**2 * np.log(t) / (1 + 2 * t**2) ** 2
    assert_near(sheet.jacobian("v.a", [0.3], t, grid=True)[0], np.outer(expected, [1, 0, 0]), 1e-11)


def test_the_derivative_at_the_end_of_what_a_family_allows():
    parameters = {"a": {"default": 0, "range": [0, 1]}}
    blend = "t + sqrt(a)^2 * exp(a) * t * (1-t)"
    family = Family(
        "edge", kind="bezier", functions=[f"1 - ({blend})", blend], parameters=parameters
    )
    assert_near(Curve([[0, 0], [1, 0]], family).jacobian("a", US)[:, 0], US * (1 - US), 1e-10)


@pytest.mark.parametrize("name", sinuate.families())
def test_derivatives_predict_a_small_change_in_every_family(name):
    family = sinuate.families()[name]
    points = np.random.default_rng(0).normal(size=(3 * family.taps - 2, 3))
    # Not in the middle of the range, where `x-spline` goes from one formula to another.
    changes = {it: np.dot(keys["range"], [0.6, 0.4]) for it, keys in family.parameters.items()}
    for parameter, value in changes.items():
        low, middle, high = (
            Curve(points, Axis(family, ends="free", **{parameter: value + it}))
            for it in (-1e-5, 0, 1e-5)
        )
        assert_near(middle.jacobian(parameter, US), (high(US) - low(US)) / 2e-5, 1e-7)
    with pytest.raises(ValueError, match="no parameter `absent`"):
        Curve(points, family).jacobian("absent", US)


def test_scipy_recovers_local_parameters_from_points():
    def shaped(p):
        return Curve(WAVE, Axis(tense(), p=p))

    wanted = shaped([4, 9, 6])(US)
    found = optimize.least_squares(
        lambda p: (shaped(p)(US) - wanted).ravel(),
        [5, 5, 5],
        jac=lambda p: shaped(p).jacobian("u.p", US).reshape(-1, 3),
        bounds=(3, 20),
        gtol=1e-14,
    )
    assert_near(found.x, [4, 9, 6], 1e-6)
    assert found.nfev < 20


def test_nurbs_of_a_torus_lie_on_it():
    torus = only(sinuate.open("torus"))
    [nurbs] = torus.to_nurbs()
    assert nurbs.u.family.name == nurbs.v.family.name == "bspline"
    assert sinuate.analyze(nurbs)["volume"] == pytest.approx(
        sinuate.analyze(torus)["volume"], rel=1e-9
    )


def test_a_list_takes_repeated_readings_but_no_request_for_a_surface():
    u = np.repeat(np.arange(11.0), 2)
    data = np.column_stack([u, u**2 / 10 + np.tile([-0.05, 0.05], 11)])
    assert sinuate.fit(data, parameters=u, tolerance=0.1).max_error == pytest.approx(0.05)
    with pytest.raises(ValueError, match="asks for a surface"):
        sinuate.fit(data, points=(4, 4))
