from types import SimpleNamespace

import numpy as np
import pytest

from kcal.calibration.fit import _strays, fit_four_terms, fit_surface
from kcal.calibration.fitting.curve import FittedCurve
from kcal.calibration.summary import agreement
from kcal.specimen.design import load_design
from kcal.specimen.handbook import centre_crack, compact_tension, ibeam_published, three_point_bend

FRICTION = np.linspace(0, 1, 5)


@pytest.mark.parametrize("formula", [centre_crack, compact_tension, three_point_bend])
def test_a_steep_handbook_curve_is_followed_between_its_points(formula):
    lam, between = np.linspace(0.15, 0.95, 9), np.linspace(0.15, 0.95, 201)
    fit = fit_surface(lam, np.zeros(1), formula(lam)[:, None], 1.0)
    assert fit(between, 0.0) == pytest.approx(formula(between), rel=1e-3)


def test_the_published_four_terms_come_back():
    lam = np.linspace(0.4, 0.9, 6)
    fit = fit_four_terms(lam, FRICTION, ibeam_published(lam[:, None], FRICTION))
    assert fit.formula == "0.22 + 6.29*lam - f*(1.34 + 1.2*lam)"


def test_a_crack_that_locks_gets_its_corner_and_no_negative_Y():
    def exact(lam, f):
        return (1 + lam**2) * np.maximum(0, 0.6 - f)

    lam, f = np.linspace(0.1, 0.5, 5), np.linspace(0, 1, 101)
    fit = fit_surface(lam, FRICTION, exact(lam[:, None], FRICTION), 1.0)
    assert fit(0.33, f) == pytest.approx(exact(0.33, f), abs=1e-4)


def test_scatter_is_not_chased_and_shows_in_the_error():
    lam = np.linspace(0.1, 0.9, 12)
    noisy = (1 + lam) * (1 + 2e-3 * np.random.default_rng(3).normal(size=12))
    fit = fit_surface(lam, np.zeros(1), noisy[:, None], 1.0, noise=2e-3)
    assert "**" not in fit.formula and fit.cv_error > 1e-3


def test_the_errors_of_a_fit_are_its_misses_with_and_without_each_point():
    """The scatter is too large for anything but a straight line, which NumPy fits again."""
    lam = np.linspace(0.1, 0.9, 12)
    Y = (1 + lam) * (1 + 2e-3 * np.random.default_rng(3).normal(size=12))
    fit = fit_surface(lam, np.zeros(1), Y[:, None], 1.0, noise=2e-3)
    assert fit.max_error == pytest.approx(np.abs(fit(lam, 0.0) / Y - 1).max())
    misses = []
    for left_out in range(1, 11):
        x, y = np.delete([lam, Y], left_out, axis=1)
        misses.append(np.polyval(np.polyfit(x, y, 1, w=1 / y), lam[left_out]) / Y[left_out] - 1)
    assert fit.cv_error == pytest.approx(np.abs(misses).max())


def test_one_point_gives_its_value():
    assert fit_surface(np.array([0.5]), np.array([0.3]), np.array([[2.5]]), 1.0)(0.5, 0.3) == pytest.approx(
        2.5
    )


def test_a_crack_that_nearly_locks_gets_no_negative_Y():
    lam = np.linspace(0.36, 0.8, 7)
    fit = fit_surface(lam, np.ones(1), 1e-3 + 9 * np.maximum(lam - 0.45, 0)[:, None], 1.0)
    assert fit(np.linspace(0.36, 0.8, 201), 1.0).min() >= 0  # Y is a magnitude


def test_a_formula_that_waves_in_a_wide_gap_says_so():
    """Points crowd at a corner, which a polynomial follows at the cost of the gaps beyond."""
    lam, between = (
        np.r_[np.linspace(0.45, 0.47, 9), 0.5, 0.55, 0.6, 0.65, 0.75, 0.85],
        np.linspace(0.45, 0.85, 401),
    )

    def exact(lam):
        return 1 + lam + np.maximum(lam - 0.46, 0) + np.maximum(lam - 0.62, 0)

    fit = fit_surface(lam, np.ones(1), exact(lam)[:, None], 1.0)
    assert np.abs(fit(between, 1.0) / exact(between) - 1).max() < fit.between


def test_a_wave_between_the_points_is_measured_against_their_parabolas():
    """The points lie on the line 1 + λ, and the formula passes through them all. Midway it is 0.05 off."""
    lam = np.linspace(0.1, 0.6, 6)
    strays = _strays("1 + lam + 0.05*sin(1800*lam)", lam, np.zeros(1), 1 + lam[:, None])
    assert strays == pytest.approx([0, 0.05 / 1.25, 0.05 / 1.35, 0.05 / 1.45, 0])


def test_such_a_wave_enters_the_error_between_the_points(monkeypatch):
    lam = np.linspace(0.1, 0.6, 6)
    monkeypatch.setattr(FittedCurve, "formula", lambda *_: "1 + lam + 0.05*sin(1800*lam)")
    fit = fit_surface(lam, np.zeros(1), 1 + lam[:, None], 1.0)
    assert (fit.max_error, fit.cv_error) == pytest.approx((0, 0.05 / 1.25))


def test_the_agreement_with_a_designs_formula_is_its_worst():
    points = [SimpleNamespace(Y=Y, lam=0.2, aspect=None) for Y in (1.01, 1.9)]
    design = load_design("brazilian")
    solved = SimpleNamespace(design_file=design.file, design_at=lambda _: design, points=points, load=1.0)
    (line,) = agreement(solved, list(zip(points, (1, 2), strict=True)))
    assert "within 5 % of Atkinson" in line
