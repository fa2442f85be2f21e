"""`kcal check`: each criterion against a closed form, on a case that passes it and one that fails it."""

import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import kcal
from kcal.checks.criteria import calibration_checks, opening_kink, point_checks, shear_kink
from kcal.specimen.design import load_design
from kcal.specimen.handbook import centre_crack, compact_tension

KEYS = {"name", "passed", "value", "limit"}


def named(checks):
    return {check.name: check for check in checks}


def verdict(specimen, **options):
    result = kcal.check(specimen, jobs=1, **options)
    return result, named(result.checks)


@pytest.mark.parametrize(("t0", "passed"), [(2.1, False), (1.0, True)])
def test_neck_rule_and_zhuravskii_s_shear(cli, t0, passed):
    words = f"check ibeam --set t0={t0} --lam 0.5 --model plane-stress --load 2kN --material 65G-500 --json"
    outcome = cli(*words.split())
    result = json.loads(outcome.out)
    checks = {check["name"]: check for check in result["checks"]}
    assert all(check.keys() >= KEYS and isinstance(check["passed"], bool) for check in checks.values())
    assert (checks["neck"]["passed"], checks["neck"]["limit"]) == (passed, 0.34)
    assert checks["neck"]["value"] == approx(t0 / 3.2, abs=0.005)
    assert outcome.code == (0 if all(check["passed"] for check in checks.values()) else 1)
    assert result["points"][0]["friction"] == 0.72  # the material's
    # The source gives the peak shear as 1.34 P/(t0 H), and the rules of a shear test.
    assert (checks["peak shear"]["value"], checks["peak shear"]["limit"]) == approx(
        (1.34 * 2000 / (t0 * 27.8), 650), rel=5e-3
    )
    zone = 1e3 * (result["points"][0]["K"] / 650) ** 2
    assert checks["small-scale yielding"]["limit"] == approx(5.6 * zone, rel=0.03)
    assert checks["crack long enough"]["limit"] == approx(4 * zone, rel=0.03)
    assert checks["highest stress"]["limit"] == approx(3**0.5 * 650)  # von Mises' stress at yield in shear
    # The neck carries the shear flow of the whole length b, less the friction of arms that share P.
    net = checks["net-section stress"]
    assert (net["value"], net["limit"]) == (
        approx(2000 * (1.34 * 72 / 27.8 - 0.72) / (t0 * 36), rel=0.15),
        325,
    )


@pytest.mark.slow
def test_compact_specimen_follows_astm_e647():
    """K = P Y/(B √W), and W − a ≥ (4/π)(K/σ)². The load is too high for the longest crack only."""
    lam = np.array([0.3, 0.5, 0.7])
    result, checks = verdict("ct", lam=lam, load="12kN", strength=600, target_K=30)
    K_per_load = compact_tension(lam) / (12.5 * np.sqrt(50e3))
    assert [p.load_needed for p in result.points] == approx(30 / K_per_load, rel=6e-3)
    yielding = checks["small-scale yielding"]
    assert (yielding.passed, yielding.lam, yielding.value) == (False, 0.7, approx(15))
    assert yielding.limit == approx(4e3 / np.pi * (12e3 * K_per_load[2] / 600) ** 2, rel=0.012)
    assert (result.ok, result.usable_lam) == (False, (0.3, 0.5))
    # The nominal stress 2P(2W + a)/(B (W − a)²) reaches σ before the ligament's rule fails.
    assert [p.highest_load for p in result.points] == approx(
        600 * 12.5 * 50 * (1 - lam) ** 2 / (2 * (2 + lam))
    )


def test_centre_crack_is_checked_at_the_load_for_the_target():
    result, checks = verdict("mt", lam=0.5, target_K="20MPa√m", strength=300)
    stress = 20 / (centre_crack(0.5) * np.sqrt(np.pi * 0.015))
    net = checks["net-section stress"]
    assert (net.value, net.limit) == approx((2 * stress, 300 / 1.25), rel=2e-3)
    assert (result.ok, result.points[0].K) == (True, approx(20))
    assert result.points[0].T == approx(kcal.solve("mt", 0.5, load=stress * 60 * 1.1).T, rel=2e-3)


def test_a_material_gives_its_yield_stresses_and_every_warning_is_printed(cli):
    """Lenkovskyi gives σ_0.2 and τ_0.3 of steel 65G tempered at 600 °C."""
    two_doubts = ["--gap", 0.01, "--set", "E=2.1e11"]
    outcome = cli("check", "inclined", "--lam", 0.1, *two_doubts, "--material", "65G-600", "--json")
    result = json.loads(outcome.out)
    assert result["strengths"] == {"sigma_y": 910, "tau_y": 490}
    assert len(result["warnings"]) > 1
    assert outcome.err.splitlines() == [f"warning: {warning}" for warning in result["warnings"]]


def test_what_lacks_its_input_is_skipped_and_never_passed(cli):
    result = cli("check", "ct", "--lam", 0.5, "--material", "20L", "--json").json
    skipped = {check["name"]: check for check in result["skipped"]}
    assert {"small-scale yielding", "net-section stress", "even front"} <= skipped.keys()
    assert "no notch" in skipped["notch stays open"]["meaning"]  # the two pin holes are not one
    assert not skipped.keys() & {check["name"] for check in result["checks"]}
    assert {check["passed"] for check in skipped.values()} == {None}
    assert result["points"][0]["highest_load"] is None
    assert "has no sigma_y" in result["warnings"][0]


def test_slanted_crack_has_the_exact_mode_ratio_and_T():
    """K_I/K_II = tan ψ, K = σ √(πa) sin ψ in all, and T = σ cos 2ψ."""
    result, checks = verdict("inclined", lam=0.02, dimensions={"angle": 20})
    psi = np.radians(20)
    assert (checks["mode purity"].value, checks["mode purity"].passed) == (
        approx(np.tan(psi), rel=5e-3),
        False,
    )
    assert (checks["T-stress"].value, checks["T-stress"].passed) == (
        approx(np.cos(2 * psi) / np.sin(psi), rel=5e-3),
        False,
    )
    assert result.points[0].kink == approx(opening_kink(np.sin(psi), np.cos(psi)), abs=0.1)


def test_kink_angles_are_those_of_erdogan_and_sih():
    assert [opening_kink(*K) for K in ((1, 0), (1, 1), (0, 1), (0, -1))] == approx(
        [0, -53.13, -70.53, 70.53], abs=0.01
    )
    # Near pure shear the derivative of σ_rθ vanishes at θ = (2/7) K_I/K_II.
    assert [shear_kink(0, 1), shear_kink(0.1, 1)] == approx([0, np.degrees(0.2 / 7)], abs=0.01)


def test_locked_crack_fails_and_no_load_gives_the_target():
    """Under compression the faces stick where f > cot ψ."""
    result, checks = verdict("inclined", lam=0.1, load=-100, friction=1.2, target_K=10)
    assert not checks["driving force"].passed
    assert not checks["target K"].passed
    assert (result.points[0].load_needed, result.usable_lam) == (None, None)


def test_load_for_a_target_is_searched_where_K_is_not_proportional():
    """With a wear gap the proof is to solve at the load found."""
    options = {"friction": 0.4, "gap": 0.005}
    result, _ = verdict("inclined", lam=0.1, load=-100, target_K=25, **options)
    assert kcal.solve("inclined", 0.1, load=result.points[0].load_needed, **options).K == approx(25, rel=1e-5)


PLATE = """
outline = "plate.geo"
model = "plane-stress"
thickness = 1
[Y]
mode = "I"
length = 100
load = "s"
load_kind = "stress"
K = "s*sqrt(pi*a)"
lam = "0.2"
[[crack]]
start = ["-a", 0]
tip = ["a", 0]
tips = 2
notch = {notch}
[[load]]
on = "ends"
traction = [0, "s*ny"]
"""
OUTLINE = """SetFactory("OpenCASCADE");
Rectangle(1) = {-500, -500, 0, 1000, 1000};
%s
Physical Curve("ends") = Curve In BoundingBox{-501, 499, -1, 501, 501, 1};
Physical Curve("ends") += Curve In BoundingBox{-501, -501, -1, 501, -499, 1};
"""


@pytest.mark.parametrize(("stress", "passed"), [(-400, True), (-2000, False)])
def test_notch_closes_as_griffith_s_slit_does(tmp_path, stress, passed):
    """A slot of half-length c closes by 4 σ c/E at its middle. The cracks beyond it carry the pressure."""
    slot = "Rectangle(2) = {-10, -0.1, 0, 20, 0.2};"
    slot += "BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }"
    (tmp_path / "plate.geo").write_text(OUTLINE % slot)
    (tmp_path / "plate.toml").write_text(PLATE.format(notch=0))
    notch = verdict(tmp_path / "plate.toml", load=stress)[1]["notch stays open"]
    assert (notch.value, notch.passed) == (approx(4 * -stress * 10 / 210e3 / 0.2, rel=0.05), passed)


@pytest.mark.slow
def test_notch_without_a_width_reports_the_width_that_it_needs(tmp_path):
    (tmp_path / "plate.geo").write_text(OUTLINE % "")
    (tmp_path / "plate.toml").write_text(PLATE.format(notch=20))
    meaning = named(verdict(tmp_path / "plate.toml", load=-2100)[0].skipped)["notch stays open"].meaning
    assert float(meaning.split()[-2]) == approx(4 * 2100 * 10 / 210e3, rel=0.05)
    assert verdict(tmp_path / "plate.toml", load=100)[1]["notch stays open"].passed


def test_calibration_is_judged_at_its_worst_point():
    """Each fault is put into one point of a sound calibration, and must be found there."""
    sound = kcal.calibrate("mt", lam="0.3,0.5", jobs=1)
    assert {check.passed for check in calibration_checks(sound)} == {True, None}
    first, last = sound.points
    z = np.linspace(-1, 1, 9)
    faults = {
        "mesh convergence": ({"Y_error": 0.011}, 0.011),
        "K methods agree": ({"Y_displacement": 0.97 * last.Y}, 0.03),
        "mode purity": ({"K_III": 0.2 * last.K_I}, 0.2),
        "kink angle": ({"K_II": last.K_I}, 53.13),
        "even front": ({"front": tuple((x, 1 + 0.25 * x, 0, 0) for x in z)}, 0.25 * 0.8),
    }
    for name, (change, value) in faults.items():
        check = named(calibration_checks(replace(sound, points=(first, replace(last, **change)))))[name]
        assert (check.passed, check.value, check.lam) == (False, approx(value, rel=1e-3), 0.5)
    assert not named(calibration_checks(replace(sound, fit=replace(sound.fit, cv_error=0.02))))["fit"].passed
    even = replace(last, front=tuple((x, 9 if abs(x) == 1 else 1, 0, 0) for x in np.linspace(-1, 1, 21)))
    assert named(point_checks(sound.design, even))["even front"].passed  # the surface points do not count
    # Half way along a front, K_II gives way to the K_III that releases as much: K_III² = (1 − ν) K_II².
    front = tuple((x, 0, *((1, 0) if x < 0 else (0, 0.7**0.5))) for x in z)
    in_shear = named(point_checks(load_design("afpb"), replace(last, front=front)))
    assert in_shear["even front"].value == approx(0, abs=1e-9)
    torn = replace(last, K_I=3, K_II=0, K_III=4, T=5 / np.sqrt(np.pi * last.size / 1e3))
    assert named(point_checks(sound.design, torn))["T-stress"].value == approx(1)
    for design, allowed in ((sound.design, 0.02), (load_design("surface"), 0.03)):  # the manual's limits
        assert named(point_checks(design, last))["K methods agree"].limit == approx(allowed)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("--target-k 0", "more than zero"),
        ("--target-k 3mm", "unit of length"),
        ("--material 65G-50", "did you mean"),
        ("--lam 0.5,1.2", "impossible"),
    ],
)
def test_bad_input(cli, words, said):
    cli("check", "ct", *words.split()).refused(said)
