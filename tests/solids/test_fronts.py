"""K along fronts. `kcal verify` holds the default meshes to their references."""

import math

import numpy as np
import pytest

import kcal
from kcal.verification.fronts import along_front, irwin

LARGE = {"W": 100, "L": 200}


def test_both_methods_give_irwins_ellipse_and_the_estimate_covers_the_error():
    sizes = LARGE | {"aspect": 0.6}
    for method, tolerance in (("energy", 0.003), ("displacement", 0.01)):
        s = kcal.solve("embedded", 0.03, dimensions=sizes, k_from=method)
        phi, F = along_front(s)
        assert F[:, 0] == pytest.approx(irwin(phi, 0.6), rel=tolerance)
        assert (np.diff(phi) > 0).all() and np.ptp(phi) > 6
        assert abs(s.Y / irwin(np.pi / 2, 0.6) - 1) < s.Y_error < 3 * tolerance
        assert s.Y_c == pytest.approx(irwin(0, 0.6), rel=tolerance)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("specimen", "lam", "sizes", "loading", "finer"),
    [
        ("corner", 0.34445, {"t": 24.449, "W": 97.234, "aspect": 0.58074}, "tension", 0.9699),
        ("bar-surface", 0.39305, {"D": 10.875, "aspect": 1.18634}, "bending", 0.3976),
    ],
)
def test_the_estimate_covers_what_the_spline_of_K_misses(specimen, lam, sizes, loading, finer):
    """Beside a free surface, and in a trough of K. `finer` is kcal's own Y on a far denser mesh."""
    s = kcal.solve(specimen, lam, dimensions=sizes, loading=loading, density=1)
    assert abs(s.Y / finer - 1) < s.Y_error < 0.015


@pytest.mark.slow
def test_a_rubbing_penny_slides_by_what_friction_leaves_of_the_shear():
    """F_II = 4 (τ − f p) sin φ/(π σ (2 − ν)), and F_III is (1 − ν) times that with cos φ."""
    sizes, f = LARGE | {"aspect": 1, "tilt": 45}, 0.4
    s = kcal.solve("embedded", 0.04, dimensions=sizes, load=-100, friction=f, density=0.75)
    (phi, F), peak = along_front(s), 4 * (1 - f) / 2 / (math.pi * 1.7)
    exact = peak * np.abs([0 * phi, np.sin(phi), 0.7 * np.cos(phi)]).T
    assert np.abs(F) == pytest.approx(exact, abs=0.01 * peak)
    assert s.contact.sliding == 1
    assert any("read K_II and K_III" in warning for warning in s.warnings)


@pytest.mark.parametrize(("specimen", "name"), [("ct", "K_I"), ("ibeam", "K_II")])
def test_K_along_a_straight_front_does_not_zigzag(specimen, name):
    """Its slope changes sign at the middle, and at most once more toward each surface."""
    K = np.array([getattr(point, name) for point in kcal.solve(specimen, 0.5, model="3d").front])
    steps = np.diff(K)
    turns = np.diff(np.sign(steps[np.abs(steps) > 1e-3 * np.abs(K).max()]))
    assert len(K) > 8 and np.count_nonzero(turns) <= 3


@pytest.mark.slow
@pytest.mark.parametrize("D", [10, 1])
def test_the_two_methods_agree_where_the_fronts_curve_runs_on_through_a_hole(D):
    """The far wall of the hole, which is not cracked, must stay out of the integral."""
    s = kcal.solve("hole-corner", 0.35, dimensions={"D": D, "W": 60, "aspect": 0.4}, density=0.75)
    F = along_front(s)[1][:, 0]
    assert s.Y == pytest.approx(s.Y_displacement, rel=0.02)
    assert F[-1] < 1.3 * s.Y
