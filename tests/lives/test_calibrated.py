"""Lives on calibrations that kcal has computed, against the closed forms of the same specimens."""

from dataclasses import replace

import numpy as np
import pytest

import kcal
from kcal.material.steels import MATERIALS

PARIS = {"law": "paris", "constants": {"C": 1e-11, "n": 3}, "ratio": 0}


@pytest.fixture(scope="module")
def compact(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ct")
    return kcal.calibrate("ct", lam="0.3:0.7:0.1", jobs=1, out=folder), folder / "calibration.json"


@pytest.mark.parametrize("scale", [None, "compliance"])
def test_a_calibrated_ct_has_the_life_of_the_standard_formula(compact, scale):
    given = PARIS | {"load": "10kN", "from_size": 16, "to_size": 30, "scale": scale}
    life = kcal.life(calibration=compact[0], **given)
    assert life.cycles == pytest.approx(kcal.life(geometry="ct", **given).cycles, rel=0.03)  # 1 % in K, cubed
    assert life.cycles == kcal.life(calibration=compact[1], **given).cycles
    assert life.band.high_K.cycles < life.cycles < life.band.low_K.cycles


def test_a_calibration_is_never_used_beyond_its_range(cli, compact):
    flags = ["life", "--calibration", compact[1], "--material", "65G-600-I", "--load", "10kN", "--json"]
    life = cli(*flags, "--from", 16, "--to", 45).json
    assert (life["stop"], life["final_size"]) == ("range", pytest.approx(35))
    cli(*flags, "--from", 10).refused("15 to 35")
    cli(*flags, "--from", 16, "--set", "W=100").refused("calibrate again")
    cli(*flags, "--from", 16, "--friction", 0.5).refused("friction")


def test_rubbing_faces_in_compression_give_the_exact_life_of_an_inclined_crack():
    calibration = kcal.calibrate("inclined", lam="0.01,0.02,0.03", friction=0.5, load=-100, jobs=1)
    given = PARIS | {"calibration": calibration, "from_size": 5, "to_size": 15}
    life = kcal.life(**given, load=-400)
    shear = 400 * 0.5 * (1 - 0.5)  # σ sin ψ (cos ψ − f sin ψ) at 45°
    exact = 2 * (0.005**-0.5 - 0.015**-0.5) / (1e-11 * (shear * np.pi**0.5) ** 3)
    assert life.cycles == pytest.approx(exact, rel=0.015)  # 0.5 % in K, cubed
    assert any("friction has memory" in warning for warning in life.warnings)
    with pytest.raises(kcal.InputError, match="negative load"):
        kcal.life(**given, load=400)


def test_a_calibrated_strip_is_no_stronger_than_its_net_section():
    calibration = kcal.calibrate("mt", lam="0.2:0.5:0.1", jobs=1)
    life = kcal.life(calibration=calibration, material="65G-600-I", load="40kN", ratio=0.1, from_size=8)
    # σ_0.2 B (W − 2a); the net section comes from the solved forces, so it is not exact.
    assert life.residual_strength == pytest.approx(910 * 1.1 * (60 - 16), rel=1e-4)
    assert life.history[0].stress == pytest.approx(40e3 / (60 * 1.1))
    assert any("net section yields" in warning for warning in life.warnings)


@pytest.mark.parametrize(
    ("dimensions", "warned"), [({}, False), ({"H": 55.6, "t0": 2.2, "b": 144}, False), ({"H": 20}, True)]
)
def test_the_published_fit_is_for_the_published_proportions(dimensions, warned):
    given = {"material": "65G-600", "load": "2kN", "ratio": -1, "from_size": 60}
    life = kcal.life(geometry="ibeam-published", dimensions=dimensions, **given)
    assert any("other proportions" in warning for warning in life.warnings) == warned


def test_constants_from_a_calibration_are_warned_of_on_the_published_fit():
    steel = replace(MATERIALS["65G-600"], reduced_with="calibration of ibeam")
    life = kcal.life(geometry="ibeam-published", material=steel, load="2kN", ratio=-1, from_size=36)
    assert any("the life is biased" in warning for warning in life.warnings)


def test_a_locked_crack_arrests():
    """Closed form: in compression at 45° the faces lock for f ≥ 1."""
    calibration = kcal.calibrate("inclined", lam="0.01,0.02", friction=1.2, load=-100, jobs=1)
    life = kcal.life(
        calibration=calibration, material="65G-600", friction=1.2, load=-400, ratio=0, from_size=6
    )
    assert (life.stop, life.cycles) == ("arrest", None)


def test_a_calibrated_ct_is_no_stronger_than_the_plastic_hinge_of_its_ligament(compact):
    given = {"material": "65G-600-I", "constants": {"K_fc": 5000}, "ratio": 0.1, "cycles": 0}
    life = kcal.life(calibration=compact[0], load=1000, from_size=25, **given)
    assert life.residual_strength == pytest.approx(910 * 12.5 * (np.hypot(25, 75) - 75), rel=5e-3)
