"""Residual stress and the strip-yield zone in one solve, against closed forms."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import kcal

pytestmark = pytest.mark.filterwarnings("ignore::kcal.KcalWarning")
E = 210e3


def root(a):
    return np.sqrt(np.pi * a / 1e3)


def dugdale(a, s, strength):
    secant = 1 / np.cos(np.pi * s / 2)
    return a * (secant - 1), 8 * strength * a * np.log(secant) / (np.pi * E)


def test_a_linear_stress_on_an_edge_crack_has_its_exact_K(cli):
    Path("weld.csv").write_text("x [in],residual stress [GPa]\n0,0\n0.01,0.254\n")  # 1000 MPa a mm
    found = cli("solve", "sent", "--lam", 0.002, "--load", 12500, "--residual", "weld.csv", "--json").json
    assert found["K_residual"] == approx(0.6829 * 50 * root(0.05), rel=2e-3)
    assert found["K_I"] == approx(found["K_residual"] + 1.1215 * 100 * root(0.05), rel=2e-3)


@pytest.mark.parametrize("c", [0.1, 0.28])
def test_a_step_in_the_stress_is_followed_within_an_element(c):
    """On a centre crack, σ out to x = c gives K = 2 σ √(a/π) arcsin(c/a)."""
    profile = {"x": [0, c, c + 1e-6, 1], "stress": [-80, -80, 0, 0]}
    share = kcal.solve("mt", 0.01, load=66 * 200, residual=profile).K_residual / (-80 * root(0.3))
    assert share == approx(2 / np.pi * np.arcsin(c / 0.3), abs=2e-3)


def test_contact_keeps_a_pressed_crack_shut():
    solution = kcal.solve(
        "mt", 0.01, load=66 * 50, residual={"x": [0, 1], "stress": [-80, -80]}, density=0.75
    )
    assert (solution.K_I, solution.K_residual) == (0, approx(-80 * root(0.3), rel=2e-3))
    assert "stays closed" in solution.warnings[0]


def test_residual_pressure_makes_sliding_faces_rub():
    """At 45° the load gives the shear σ/2 and the tension σ/2; Coulomb's friction acts on what is left."""
    pressed = {"x": [0, 5], "stress": [-90, -90]}
    assert kcal.solve("inclined", 0.01, friction=0.5, residual=pressed, density=0.75).K == approx(
        (50 - 0.5 * 40) * root(5), rel=5e-3
    )


def test_pressure_on_the_faces_equals_tension_on_the_ends_in_3d():
    given = {"model": "3d", "density": 0.75, "dimensions": {"B": 10}}
    pulled = kcal.solve("dent", 0.4, load=100 * 500, residual={"x": [0, 10], "stress": [100, 100]}, **given)
    assert pulled.K_I == approx(2 * pulled.K_residual, rel=2e-3)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("0,5\n10,5", ["does not cover", "15 mm"]),
        ("2,5\n30,5", ["does not cover"]),
        ("-30,-5\n30,5", ["two sides"]),
        ("0,5\n30,5\n20,5", ["line 4", "does not rise"]),
    ],
)
def test_an_unfit_profile_is_refused(cli, rows, words):
    Path("r.csv").write_text(f"x,stress\n{rows}\n")
    cli("solve", "mt", "--lam", 0.5, "--density", 0.75, "--residual", "r.csv").refused(*words)


def test_a_curved_front_takes_no_profile_and_no_strip(cli):
    cli("solve", "surface", "--lam", 0.5, "--yield-stress", 500).refused("curved")


def test_a_notch_before_the_load_line_may_go_without_a_profile():
    solution = kcal.solve("ct", 0.5, residual={"x": [0, 50], "stress": [10, 10]}, density=0.75)
    assert any("zero on the notch from x = -12.5" in warning for warning in solution.warnings)


@pytest.mark.parametrize("s", [0.01, 0.7])
def test_the_strip_is_dugdales(cli, s):
    given = ("--lam", 0.005, "--load", 66 * 400 * s, "--yield-stress", "0.4GPa", "--density", 0.75, "--json")
    found, (zone, ctod) = cli("solve", "mt", *given).json, dugdale(0.15, s, 400)
    assert (found["zone"], found["ctod"]) == (approx(zone, rel=1e-2), approx(ctod, rel=5e-3))
    assert found["collapse_load"] == approx(400 * 66 * 0.995, rel=2e-3)


def test_friction_takes_from_both_the_load_and_the_strip_in_shear():
    """The faces carry the friction 25 MPa, so Dugdale's solution holds for 50 − 25 against 80 − 25."""
    solution = kcal.solve("inclined", 0.004, load=-100, friction=0.5, yield_stress=80, density=0.75)
    zone, ctod = dugdale(2, 25 / 55, 55)
    assert (solution.zone, solution.ctod) == (approx(zone, rel=1e-2), approx(ctod, rel=5e-3))


def test_a_uniform_residual_stress_adds_to_the_load_on_a_strip():
    given = {"yield_stress": 400, "residual": {"x": [0, 1], "stress": [100, 100]}, "density": 0.75}
    solution = kcal.solve("mt", 0.005, load=66 * 100, **given)
    assert (solution.zone, solution.ctod) == approx(dugdale(0.15, 0.5, 400), rel=5e-3)


def test_a_load_past_a_plastic_hinge_is_refused_with_the_limit_load(cli):
    """With ±σ_y on the ligament, P = σ_y B (√(2W² + 2a²) − W − a)."""
    outcome = cli("solve", "ct", "--lam", 0.5, "--load", "26kN", "--yield-stress", 500, "--density", 0.75)
    outcome.refused("past collapse")
    stated = float(outcome.err.partition("comes at ")[2].split()[0])
    assert stated == approx(500 * 12.5 * 50 * (2.5**0.5 - 1.5), rel=5e-3)


def test_grips_allow_no_hinge_and_yielding_opens_the_mouth_further():
    given = {"load": 1e5, "density": 0.75}
    elastic, yielded = (kcal.solve("sent-clamped", 0.4, yield_stress=s, **given) for s in (None, 500))
    assert 0.95 < yielded.collapse_load / (500 * 25 * 15) < 1  # free ends would give 0.54
    assert yielded.gauges["mouth"] > 1.05 * elastic.gauges["mouth"]
