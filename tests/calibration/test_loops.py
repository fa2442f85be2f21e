"""The effective range of rubbing faces, on the slanted crack, whose loop is a closed form.

Pressed by σ, the faces slide out against τ − f p and back against τ + f p; in tension they are open.
"""

import shutil

import numpy as np
import pytest

import kcal
from kcal.specimen.catalogue import GEOMETRIES

PSI, F, STRESS = np.radians(30), 0.3, 400
SHEAR, PRESSURE = np.sin(PSI) * np.cos(PSI), np.sin(PSI) ** 2
PEAK = SHEAR - F * PRESSURE
PARIS = {"law": "paris", "constants": {"C": 1e-11, "n": 3}, "from_size": 2, "to_size": 6}


def swing(R):
    return PEAK - (R * SHEAR if R < 0 else min(PEAK, R * (SHEAR + F * PRESSURE)))


def cycles(R, last=6.0):
    return 2 * (0.002**-0.5 - (last / 1e3) ** -0.5) / (1e-11 * (swing(R) * STRESS * np.pi**0.5) ** 3)


@pytest.fixture(scope="module")
def slanted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("loops")
    given = {"dimensions": {"angle": 30}, "load": -100, "density": 0.75, "jobs": 1, "report": False}
    kcal.calibrate("inclined", lam="0.004,0.012", friction=F, ratio="-1,0,0.4,0.8", out=folder, **given)
    return folder


def life(folder, R, **more):
    return kcal.life(calibration=folder, load=-STRESS, ratio=R, **PARIS | more)


@pytest.mark.parametrize("R", [-1, -0.5, 0, 0.2, 0.4])
def test_a_life_has_the_range_of_the_true_loop(slanted, R):
    found = life(slanted, R)
    assert found.cycles == pytest.approx(cycles(R), rel=0.015)  # 0.5 % in K, cubed
    assert not any("memory" in w or "tensile part" in w for w in found.warnings)
    assert any("interpolated" in w for w in found.warnings) == (R in (-0.5, 0.2))


def test_the_open_half_of_a_reversed_cycle_has_the_higher_K(slanted):
    assert life(slanted, -1).history[0].K_max == pytest.approx(
        SHEAR * STRESS * (np.pi * 0.002) ** 0.5, rel=0.005
    )


def test_between_the_points_the_peak_follows_the_fit_and_no_straight_line(slanted):
    """K goes as √a, which lies 0.15 % above its chord from 2 to 2.5 mm."""
    at_point, between = (life(slanted, 0, from_size=a, cycles=0).history[0].K_max for a in (2, 2.25))
    assert between / at_point == pytest.approx((2.25 / 2) ** 0.5, rel=3e-4)


def test_faces_that_stay_stuck_arrest_the_crack_under_any_law(slanted):
    for law, more in (("paris-kmax", {}), ("forman", {"K_c": 50})):
        assert life(slanted, 0.8, law=law, constants=PARIS["constants"] | more).stop == "arrest"


def test_a_ratio_that_was_not_calibrated_keeps_its_warning(slanted):
    assert any("friction has memory" in w and "0.9" in w for w in life(slanted, 0.9).warnings)


def test_the_files_hold_the_range(slanted):
    table = np.genfromtxt(slanted / "points.csv", delimiter=",", skip_header=1)
    assert table[0, -4:] == pytest.approx([swing(R) for R in (-1, 0, 0.4, 0.8)], abs=0.003)
    assert "ΔY, f = 0.3" in str(kcal.load_calibration(slanted))


def test_a_reduction_gives_back_the_law_in_the_effective_range(slanted, tmp_path):
    sizes = np.linspace(2, 6, 41)
    np.savetxt(tmp_path / "r.csv", np.column_stack([cycles(0.4, sizes), sizes]), delimiter=",")
    found = kcal.reduce(tmp_path / "r.csv", calibration=slanted, load=STRESS, ratio=0.4, law="paris")
    exact = swing(0.4) * STRESS * np.sqrt(np.pi * found.points.size / 1e3)
    assert found.points.delta_K == pytest.approx(exact, rel=0.005)
    assert found.law.constants["C"] == pytest.approx(1e-11, rel=0.03)
    assert found.closing.ratio == pytest.approx(1, abs=0.005)


@pytest.mark.slow
def test_a_reduction_by_finite_elements_follows_the_cycle_of_its_test(tmp_path):
    pressed = (GEOMETRIES / "inclined.toml").read_text(encoding="utf-8").replace('"sigma*ny"', '"-sigma*ny"')
    pressed = pressed.replace("[Y]", '[Y]\nfriction = "0,0.3"').replace('"inclined.geo"', '"plate.geo"')
    (tmp_path / "plate.toml").write_text(pressed, encoding="utf-8")
    shutil.copy(GEOMETRIES / "inclined.geo", tmp_path / "plate.geo")
    sizes = np.linspace(22, 28, 13)
    test = {"dimensions": {"angle": 30}, "load": STRESS, "ratio": 0.2, "friction": F}
    found = kcal.reduce({"N": cycles(0.2, sizes), "a": sizes}, specimen=tmp_path / "plate.toml", **test)
    exact = swing(0.2) * STRESS * np.sqrt(np.pi * found.points.size / 1e3)
    assert found.points.delta_K == pytest.approx(exact, rel=0.01)  # the plate is 40 half lengths wide
    assert not any("memory" in warning for warning in found.warnings)


def test_an_impossible_ratio_is_refused(cli):
    cli("calibrate", "inclined", "--ratio", "0,1").refused("below 1")
