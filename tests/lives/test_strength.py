"""The residual strength is capped by the yield of the section on every source of K, or says it is not."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import kcal
from kcal.material.steels import MATERIALS

STORED = Path(__file__).parents[1] / "released/files/calibration.json"
TOUGH = {"constants": {"K_fc": 5000}, "ratio": 0.1, "cycles": 0, "load": 10}
SIGMA, TAU = 910, 490  # of 65G-600


def said(life, words):
    return any(words in warning for warning in life.warnings)


@pytest.mark.parametrize(
    ("geometry", "a", "expected"),
    [
        ("ct", 25, SIGMA * 12.5 * (np.hypot(25, 75) - 75)),  # σ B (√(b² + 4e²) − 2e), with the lever e
        ("seb", 15, SIGMA * 12.5 * 10**2 / 4 / (100 / 4)),  # M = P S/4
        ("sent", 10, SIGMA * 5 * (np.hypot(15, 10) - 10)),
        ("eset", 20, SIGMA * 5 * (np.hypot(20, 44) - 44)),
        ("dct", 30, SIGMA * 25 * (np.hypot(20, 80) - 80)),
        ("sent-clamped", 10, SIGMA * 25 * 15),
        ("centre-crack", 15, SIGMA / 2),
        ("penny", 3, SIGMA),
    ],
)
def test_a_formula_is_capped_by_the_plastic_hinge_of_its_ligament(geometry, a, expected):
    dimensions = {"W": 60} if geometry == "centre-crack" else None
    life = kcal.life(geometry=geometry, dimensions=dimensions, material="65G-600-I", from_size=a, **TOUGH)
    assert (life.residual_strength, life.strength_cap) == (approx(expected), "net")


def test_an_ibeam_is_no_stronger_than_its_collapse():
    """`solve --yield-stress 490` finds 2,123 N at λ = 0.9, where K alone would allow 2,883 N."""
    given = {"material": "65G-600", "load": 1900, "ratio": -1, "from_size": 60}
    life = kcal.life(geometry="ibeam", **given)
    assert life.final_size == approx(0.9 * 72) and 1600 < life.history[-1].residual_strength < 2123
    assert said(life, "the net section yields (490 MPa) from about 6")


@pytest.mark.slow
def test_a_calibrated_ibeam_is_no_stronger_than_its_yielded_strip():
    given = {"friction": 0.48, "density": 0.75}
    calibration = kcal.calibrate("ibeam", lam="0.88,0.9", jobs=1, **given)
    collapse = kcal.solve("ibeam", 0.9, yield_stress=TAU, load=1000, **given).collapse_load
    life = kcal.life(calibration=calibration, material="65G-600", load=1000, ratio=-1, from_size=64)
    assert 0.75 * collapse < life.history[-1].residual_strength < collapse


def test_a_calibration_without_measures_is_capped_by_its_own_formula_and_warned_of():
    given = {"material": "65G-600", "friction": 0.5, "from_size": 40, **TOUGH}
    life = kcal.life(calibration=STORED, **given)
    assert life.residual_strength == approx(TAU * 1.1 * (72 - 40)) and said(life, "calibrate again")


def test_where_only_the_gross_section_is_known_that_is_said():
    given = {"material": "65G-600-I", "load": 200, "ratio": 0.1, "from_size": 1}
    life = kcal.life(y_table={"a": [1, 200], "Y": [1, 1]}, **given)
    assert (life.residual_strength, life.strength_cap) == (approx(SIGMA), "gross")
    assert "net section is not known" in life.inputs["strength"] and said(life, "may yield and collapse")


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"material": replace(MATERIALS["65G-600-I"], yield_stress=None)}, "no yield stress"),
        ({"geometry": lambda a, load: load * np.sqrt(np.pi * a / 1e3)}, "stress is not known"),
    ],
)
def test_a_strength_by_fracture_alone_says_so(changes, why):
    life = kcal.life(
        **{"geometry": "infinite-plate", "material": "65G-600-I", **changes}, from_size=1, **TOUGH
    )
    assert (life.residual_strength, life.strength_cap) == (approx(5000 / np.sqrt(np.pi / 1e3)), None)
    assert "not capped" in str(life) and why in life.inputs["strength"]


def test_a_nominal_stress_gives_your_own_K_a_cap():
    life = kcal.life(
        geometry=lambda a, P: P * a, nominal_stress=20, material="65G-600-I", from_size=1, **TOUGH
    )
    assert life.residual_strength == approx(SIGMA / 2) and not said(life, "did nothing")


@pytest.mark.parametrize(("phase", "at_the_peak"), [("in", 321), ("out", 430)])
def test_a_thermal_cycle_yields_at_the_temperature_of_its_peak_load(phase, at_the_peak):
    given = {"material": "25Kh1M1F", "temperature": "375,600", "phase": phase, "from_size": 1}
    assert kcal.life(geometry="infinite-plate", **given, **TOUGH).residual_strength == approx(at_the_peak)


@pytest.mark.parametrize("share", [0.98, 1.02])
def test_in_shear_the_ligament_must_be_lenkovskyis(share):
    """5.6 (K/τ_0.3)², which is 4.4 times the rule for opening. Here the ligament is 10 mm."""
    given = {"geometry": "afpb", "material": "65G-600", "ratio": -1, "from_size": 10, "cycles": 0}
    K = kcal.life(load=1000, **given).history[0].K_max
    life = kcal.life(load=1000 * share * TAU * np.sqrt(0.01 / 5.6) / K, **given)
    assert said(life, "ligament is too short") == (share > 1)
