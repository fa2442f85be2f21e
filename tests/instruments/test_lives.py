"""Residual stress and the strip-yield zone, from a calibration to a life and a reduction."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import cumulative_simpson, quad
from scipy.optimize import brentq

import kcal
from kcal.calibration.sources.calibrated import from_calibration

pytestmark = pytest.mark.filterwarnings("ignore::kcal.KcalWarning")
WALKER = {"law": "walker", "constants": {"C": 1e-11, "n": 3, "gamma": 0.6}}
CTOD = {"alpha": 0.1, "flow_stress": 300, "delta_th": 0, "delta_fc": 1, "E": 70e3}
WELD = {"x": [0, 30], "stress": [80, -160]}
PER_MPA = 2000  # N


def root(a):
    return np.sqrt(np.pi * a / 1e3)


def K_weld(a):
    """Exact, for σ = 80 − 8 |x| on a centre crack in a large plate."""
    return root(a) * (80 - 8 * a * 2 / np.pi)


def rate(a, high=100, low=10):
    K_max = high * root(a) + K_weld(a)
    return 1e-11 * (K_max**0.4 * ((high - low) * root(a)) ** 0.6) ** 3


@pytest.fixture(scope="module")
def yielding():
    return kcal.calibrate("ct", lam="0.45,0.55", yield_stress=600, density=0.75, jobs=1)


def test_a_life_under_residual_stress_is_the_integral_of_the_shifted_cycle(wide):
    life = kcal.life(
        calibration=wide, residual=WELD, load=100 * PER_MPA, ratio=0.1, from_size=5, to_size=20, **WALKER
    )
    assert life.cycles == approx(quad(lambda a: 1e-3 / rate(a), 5, 20)[0], rel=5e-3)
    assert life.history[0].K_max == approx(100 * root(5) + K_weld(5), rel=2e-3)
    assert any("R < 0" in warning for warning in life.warnings)


def test_the_crack_stops_where_the_residual_stress_shuts_it(wide):
    life = kcal.life(calibration=wide, residual=WELD, load=20 * PER_MPA, ratio=0, from_size=5, **WALKER)
    assert (life.stop, life.final_size) == ("arrest", approx(100 * np.pi / 16, rel=3e-3))


def test_tension_in_the_body_opens_cycles_that_are_wholly_compressive(wide):
    block = {"max": [10, 0, -10], "min": [-30, -20, -40], "count": [1, 3, 2]}
    life = kcal.life(
        calibration=wide, residual=WELD, spectrum=block, load=PER_MPA, from_size=5, to_size=6, **WALKER
    )
    mean = lambda a: sum(n * rate(a, high, low) for high, low, n in zip(*block.values(), strict=True)) / 6  # noqa: E731
    assert life.cycles == approx(quad(lambda a: 1e-3 / mean(a), 5, 6)[0], rel=5e-3)


def test_residual_stress_takes_from_the_strength(wide):
    given = {"law": "paris", "constants": {"C": 1e-11, "n": 3, "K_fc": 30}, "ratio": 0, "cycles": 0}
    life = kcal.life(calibration=wide, residual=WELD, load=1000, from_size=5, **given)
    assert life.residual_strength == approx((30 - K_weld(5)) / root(5) * PER_MPA, rel=2e-3)


def test_a_record_under_residual_stress_gives_back_its_law(wide):
    a = np.linspace(5, 16, 81)
    record = {"N": cumulative_simpson(1e-3 / rate(a), x=a, initial=0), "a": a}
    given = {"load": 100 * PER_MPA, "ratio": 0.1, "law": "walker", "window": "1:100"}
    found = kcal.reduce(record, calibration=wide, residual=WELD, **given)
    assert dict(found.law.constants) == approx(WALKER["constants"] | {"K_th": 0}, rel=0.02)
    assert found.points.K_residual == approx(K_weld(found.points.size), abs=0.02)
    assert found.closing.ratio == approx(1, abs=2e-3)


def test_the_stored_weight_function_agrees_with_a_solve_between_its_points(yielding):
    """A rough profile, on a specimen whose notch begins before x = 0."""
    profile = {"x": np.linspace(-13, 40, 30), "stress": np.random.default_rng(5).uniform(0, 100, 30)}
    given = {"calibration": yielding, "load": 1000, "from_size": 24.3, "cycles": 0}
    shifted, plain = (kcal.life(**given, residual=own).history[0].K_max for own in (profile, None))
    assert shifted - plain == approx(kcal.solve("ct", 24.3 / 50, residual=profile).K_residual, rel=5e-3)


def test_a_life_ends_with_its_profile_and_cannot_be_asked_beyond(cli, wide):
    given = {
        "calibration": wide,
        "residual": {"x": [0, 12], "stress": [5, 5]},
        "load": 1e5,
        "ratio": 0,
        **WALKER,
    }
    life = kcal.life(from_size=5, **given)
    assert (life.stop, life.final_size) == ("range", 12) and "residual stress" in life.warnings[0]
    for sizes in ({"from_size": 13}, {"from_size": 5, "to_size": 15}):
        with pytest.raises(kcal.InputError, match="does not cover the crack"):
            kcal.life(**sizes, **given)
    Path("r.csv").write_text("x,stress\n0,5\n40,5\n")
    closed_form = ("--geometry", "ct", "--load", 1000, "--from", 20, "--cycles", 0)
    cli("life", *closed_form, "--residual", "r.csv").refused("no weight function")


def test_the_ctod_law_takes_dugdales_opening_at_its_own_flow_stress_and_modulus():
    given = {"dimensions": {"W": 2000, "B": 1}, "density": 0.75, "jobs": 1}
    one = kcal.calibrate("mt", lam=0.01, yield_stress=500, **given)
    stresses = np.array([15, 90, 200, 255])
    found = from_calibration(one, None, "").strip
    exact = -8 * 300 * 10 * np.log(np.cos(np.pi * stresses / 600)) / (np.pi * 70e3)
    assert found(10, stresses * root(10), 300, 70e3) == approx(exact, rel=1e-2)


def test_a_life_has_the_solves_opening_and_ends_at_collapse(yielding):
    given = {"calibration": yielding, "law": "ctod", "constants": CTOD, "ratio": 0, "from_size": 23.3}
    life = kcal.life(load=14e3, **given)
    solved = kcal.solve("ct", 23.3 / 50, load=14e3, yield_stress=300, dimensions={"E": 70e3}, density=0.75)
    assert life.history[0].ctod == approx(solved.ctod, rel=1e-2) and "strip" in life.inputs["law"]
    hinge = brentq(lambda a: 300 * 12.5 * (np.sqrt(2 * 50**2 + 2 * a**2) - 50 - a) - 14e3, 20, 30)
    assert (life.stop, life.final_size) == ("fracture", approx(hinge, rel=2e-3))
    with pytest.raises(kcal.InputError, match="past collapse"):
        kcal.life(load=20e3, **given)
    with pytest.raises(kcal.InputError, match="does not hold for a residual stress"):
        kcal.life(load=1e3, residual={"x": [0, 50], "stress": [1, 1]}, **given)


@pytest.mark.slow
def test_fracture_tests_whose_ligament_had_yielded_are_flagged(cli):
    """Lenkovskyi's two longest cracks, in his steel."""
    tests = Path(__file__).parents[2] / "examples/records/fractures.csv"
    given = ("experiment", tests, "--specimen", "ibeam", "--using", "formula", "--toughness", 103, "--json")
    found = cli(*given, "--material", "65G-500").json
    assert [p["lam"] for p in found["points"] if p["valid"] is False] == [0.76, 0.82]
    assert any("0.76, 0.82 the ligament had yielded" in warning for warning in found["warnings"])
    assert any("not checked" in warning for warning in cli(*given, "--friction", 0.72).json["warnings"])


def test_the_strength_on_calibrated_strips_is_their_collapse(yielding):
    """The plastic hinge of the ligament, at another yield stress than the calibration's."""
    given = {"material": "65G-600-I", "constants": {"K_fc": 5000}, "ratio": 0.1, "cycles": 0}
    life = kcal.life(calibration=yielding, load=1000, from_size=24, **given)
    assert life.residual_strength == approx(910 * 12.5 * (np.hypot(50, 24) * 2**0.5 - 74), rel=5e-3)
