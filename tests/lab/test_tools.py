"""The small tools against the numbers that Lenkovskyi (2015) printed, and the manual's commands."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import kcal
from kcal.lab.intervals import jackknife
from kcal.material.file import Material

ROOT = Path(__file__).parents[2]
RECORDS = ROOT / "examples" / "records"


def test_friction_of_65G_tempered_at_500(cli):
    result = cli("friction", RECORDS / "sliding.csv", "--json").json
    assert result["friction"] == pytest.approx(0.72, abs=0.005)
    interval = stats.ttest_1samp(result["ratios"], 0).confidence_interval()
    assert (result["low"], result["high"]) == pytest.approx(tuple(interval))


def test_friction_refuses_forces_that_cannot_be_divided(cli, save):
    cli("friction", save({"pressing [kgf]": [2, 6], "sliding": [1.4, 4.3]})).refused("--unit sliding")
    cli("friction", save({"pressing": [2, 0], "sliding": [1.4, 4.3]})).refused("line 3")


def test_the_experimental_calibration_of_the_ibeam(cli, save):
    test = ("--specimen", "ibeam", "--using", "formula", "--friction", 0.72, "--toughness", 103)
    points = cli("experiment", RECORDS / "fractures.csv", *test, "--out", "Y.svg", "--json").json["points"]
    loads = 9.80665e-6 * np.array([1165, 955, 800, 875, 625, 645])
    assert [p["Y"] for p in points] == pytest.approx(103 * 0.0011 * 0.0278**0.5 / loads)
    assert [p["Y_computed"] for p in points] == pytest.approx([1.48, 1.96, 2.24, 2.29, 3.38, 3.71], abs=0.01)
    assert "<svg" in Path("Y.svg").read_text(encoding="utf-8")
    by_size = cli("experiment", save({"l [mm]": [36, 27], "Pc [kgf]": [955, 1200]}), *test, "--json").json
    assert by_size["points"][0]["Y"] == pytest.approx(points[1]["Y"])
    assert by_size["points"][1]["Y_computed"] is None
    cli("experiment", save({"lam": [0.5, 1.2], "P": [1, 1]}), *test).refused("line 3", "impossible")


def test_beta_and_the_ranking_of_65G(cli):
    result = cli("compare", "65G-400", "65G-500,65G-500-I", "65G-600", "--json").json
    assert [(s["name"], s["rank"]) for s in result["steels"]] == [
        ("65G-600", 1),
        ("65G-500", 2),
        ("65G-400", None),
    ]
    assert result["steels"][0]["beta"] == pytest.approx({"th": 1.14, "star": 0.78, "fc": 0.63}, abs=0.005)
    cli("compare", "65G-600,65G-500").refused("one in opening")


def material(mode, K_fc, ratio=0.0):
    constants = {"V0": 1e-7, "n": 2, "K_th": 10, "K_fc": K_fc}
    return Material(name=f"{K_fc}", law="yarema", constants=constants, mode=mode, ratio=(ratio, ratio))


def test_a_law_that_bends_is_read_at_the_defining_rates():
    """From V = V0 [(K − K_th)/(K_fc − K)]², K = (K_th + s K_fc)/(1 + s) with s = √(V/V0)."""
    levels = kcal.compare(material("II", 60)).steels[0].shear
    s = np.sqrt([1e-3, 1, 1e3])
    assert (levels.th, levels.star, levels.fc) == pytest.approx(tuple((10 + 60 * s) / (1 + s)))


def test_modes_that_disagree_are_reported():
    result = kcal.compare((material("II", 60), material("I", 80)), (material("II", 50), material("I", 120)))
    assert [steel.name for steel in result.steels] == ["50", "60"]
    assert "differently" in result.warnings[0]


def test_the_wheels_pressure(cli):
    test = ("--load", "130kgf", "--width", 4, "--radius", 20, "--E", "20000kgf/mm2")  # η = 0.91e-4 mm²/kgf
    result = cli("wheel", *test, "--json").json
    assert result["pressure"] / 9.80665 == pytest.approx(75, abs=0.5)
    # The elliptical pressure carries the load.
    assert np.pi / 2 * result["pressure"] * result["half_width"] * 4 == pytest.approx(130 * 9.80665)
    cli("wheel", *test, "--nu", 0.5).refused("below 0.5")


def test_the_synthetic_beams_give_back_the_law_in_their_header():
    result = kcal.reduce(
        RECORDS / "beams.csv", specimen="ibeam", using="formula", ratio=-1, material="65G-400", law="yarema"
    )
    for name, truth in {"V0": 3e-7, "n": 2.2, "K_th": 13, "K_fc": 36}.items():
        estimate = result.law.fitted[name]
        assert 0.8 * truth < estimate.low < truth < estimate.high < 1.2 * truth


def test_where_the_modes_disagree_the_product_ranks_and_not_the_sum():
    result = kcal.compare((material("II", 30), material("I", 150)), (material("II", 70), material("I", 80)))
    assert [steel.name for steel in result.steels] == ["70", "30"]


def test_the_jackknife_of_a_mean_is_students_interval():
    values = np.array([1.0, 2.5, 2.0, 4.0, 3.2])
    low, high = stats.ttest_1samp(values, 0).confidence_interval()
    assert jackknife(lambda kept: values[kept].mean(), np.arange(5)) == pytest.approx((high - low) / 2)


def test_a_fracture_on_a_calibration_is_judged_by_its_net_stress():
    """P/(B (W − 2a)) of a centre crack, on both sides of the strength."""
    calibration = kcal.calibrate("mt", lam=0.5, density=0.75, jobs=1)
    tests = {"lam": [0.5, 0.5], "P": [33 * 290, 33 * 310]}
    points = kcal.experiment(tests, calibration=calibration, toughness=40, strength=300).points
    assert [p.net_stress for p in points] == pytest.approx([290, 310], rel=1e-3)
    assert [p.valid for p in points] == [True, False]
