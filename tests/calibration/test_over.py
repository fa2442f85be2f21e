"""Calibrating over dimensions. Most points come from closed forms, in place of the solver."""

import json
import math
import re

import numpy as np
import pytest
from pytest import approx

import kcal
from kcal.analysis.measures import Measures
from kcal.calibration import cases
from kcal.calibration.fixing import chosen
from kcal.calibration.loops import Loop
from kcal.calibration.points import Point

PARIS = {"law": "paris", "constants": {"C": 1e-11, "n": 3}}
COARSE = {"density": 0.75, "jobs": 1}


def slanted(angle, f, load):
    """Y_I, Y_II and T/|σ| of a slanted crack in an infinite plate. In compression its faces rub."""
    s, c = np.sin(np.radians(angle)), np.cos(np.radians(angle))
    if load > 0:
        return s * s, s * c, c * c - s * s
    return 0 * s, -np.sign(s * c) * np.maximum(np.abs(s * c) - f * s * s, 0), -c * c


def secant(lam, W, L):
    """Feddersen's Y of a centre crack, with a made-up effect of the length."""
    return np.sqrt(1 / np.cos(np.pi * lam / 2)) * (1 + 0.2 * (W / L) ** 2)


def made(specimen, modes, **options):
    """`kcal.calibrate`, where `modes` gives Y_I, Y_II, T/σ, σ and the share of the faces in contact."""

    def point(design, lam, f, settings):
        *Y, T, stress, touching = map(float, modes(lam, f, settings.load, **design.dimensions))
        a, per_Y = lam * design.length, float(design.K_per_Y(lam, settings.load))
        K_I, K_II = (own * stress * math.sqrt(math.pi * a / 1e3) for own in Y)
        K = K_I if design.mode == "I" else abs(K_II)
        return Point(
            **dict.fromkeys(("Y", "Y_displacement", "Y_middle"), K / per_Y),
            lam=lam,
            friction=f,
            size=a,
            K=K,
            K_I=K_I,
            K_II=K_II,
            K_III=0.0,
            Y_error=1e-3,
            T=T * stress,
            density=1.0,
            dofs=1,
            front=(),
            warnings=(),
            compliance=(1 + lam**2) / design.dimensions["E"],
            proportional=True,
            converged=True,
            faces=(1 - touching, 0.0, touching),
            measured=Measures(design.length - a, (design.length - a, 0.0), (), stress / (1 - lam)),
            loops=tuple(Loop(R, K / per_Y, K / per_Y * (1 + R) / 2, 0.0) for R in settings.ratios),
        )

    def solved(designs, lam, frictions, settings):
        return [[point(designs[0], lam, f, settings[0]) for f in frictions]]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cases, "compute_loadings", solved)
        return kcal.calibrate(specimen, **COARSE, **options)


def as_slanted(lam, f, load, angle, **_):
    return *slanted(angle, f, load), abs(load), 0


def as_panel(lam, f, load, W, L, B, **_):
    return secant(lam, W, L), 0, -1, load / (B * W), 0


@pytest.fixture(scope="module")
def angles(tmp_path_factory):
    folder = tmp_path_factory.mktemp("angles")
    return made(
        "inclined", as_slanted, lam="0.1,0.2", over={"angle": "20:140:30"}, out=folder, report=False
    ), folder


@pytest.fixture(scope="module")
def widths():
    """W enters λ, Y and the length of the panel, which follows it."""
    return made("mt", as_panel, lam="0.2,0.6", over={"W": "2in,4in"}, dimensions={"B": 4})


def test_each_mode_keeps_its_sign_and_Y_is_the_size_of_its_own(angles):
    own, angle = kcal.load_calibration(angles[1]), np.linspace(20, 140, 49)
    Y_I, Y_II, T = slanted(angle, 0, 100)
    assert own == angles[0] and own.points[1].at == {"angle": 50} and not own.warnings
    assert own.Y(0.13, angle=angle, mode="I") == approx(Y_I, abs=1e-3)
    assert own.Y(0.13, angle=angle, mode="II") == approx(Y_II, abs=1e-3)
    assert own.T(60, 50, angle=angle) == approx(50 * T, abs=0.05)
    assert np.all(np.abs(own.Y(0.13, angle=angle) - np.abs(Y_II)) <= own.Y_error(0.13, angle=angle))
    assert own.error < 0.01 and own.outputs["Y_III"].formula == "0"


@pytest.mark.slow
def test_the_files_show_every_output(angles):
    header = (angles[1] / "points.csv").read_text().splitlines()[0].split(",")
    assert {"angle", "Y_I", "Y_II_fit", "Y_T"} <= {*header}
    page = kcal.export(angles[0], format="report").text
    assert all(angles[0].outputs[name].formula in page for name in ("Y_I", "Y_II", "Y_T"))
    assert "20 ≤ angle ≤ 140" in page


def test_friction_that_locks_the_faces_leaves_zero_and_the_loops_follow():
    own = made(
        "inclined", as_slanted, lam="0.1,0.2", over={"angle": "10,80"}, friction=0.5, load=-100, ratio=0
    )
    angle = np.linspace(10, 80, 29)
    assert own.Y(0.15, angle=angle, mode="II") == approx(slanted(angle, 0.5, -1)[1], abs=2e-3)
    life = kcal.life(
        calibration=own, dimensions={"angle": 33}, load=-100, ratio=0, from_size=50, to_size=100, **PARIS
    )
    half_range = abs(slanted(33, 0.5, -1)[1]) / 2 * 100 * math.sqrt(math.pi)
    assert life.cycles == approx(2 * (0.05**-0.5 - 0.1**-0.5) / (1e-11 * half_range**3), rel=0.03)


def test_a_corner_where_the_faces_touch_does_not_spoil_the_rest():
    """A made-up Y_I, which contact raises beyond 80°."""

    def touching(lam, f, load, angle, **_):
        return np.cos(np.radians(angle)) + 0.015 * max(angle - 80, 0), 0, 0, load, angle > 80

    own, angle = made("inclined", touching, lam=0.1, over={"angle": "0:90:15"}), np.linspace(0, 90, 37)
    exact = np.array([touching(0.1, 0, 1, x)[0] for x in angle])
    misses = np.abs(own.Y(0.1, angle=angle, mode="I") / exact - 1)
    assert misses[angle < 76].max() < 1e-3 and misses.max() < 0.02


def test_a_dimension_may_define_lam_and_Y(widths):
    length = kcal.specimens("mt", dimensions={"W": 70}).dimensions["L"]
    K = secant(30 / 70, 70, length) * 5000 / (4 * 70) * math.sqrt(math.pi * 0.015)
    assert widths.K(15, "5kN", W="7cm") == approx(K, rel=1e-3)
    assert widths.T(15, 5000, W=70) == approx(-5000 / (4 * 70), rel=2e-3)
    assert widths.lam_from_compliance(1.16 / widths.dimensions["E"], W=70) == approx(0.4, rel=1e-3)
    with pytest.raises(kcal.InputError, match="depends on W"):
        _ = widths.size_range


def test_a_life_and_a_reduction_at_one_value_are_those_of_a_calibration_there(widths, tmp_path):
    there = made("mt", as_panel, lam="0.2,0.6", dimensions={"W": 70, "B": 4})
    job = {"load": "20kN", "ratio": 0.1}
    sources = [{"calibration": widths, "dimensions": {"W": 70}}, {"calibration": there}]
    lives = [kcal.life(**source, **job, **PARIS, from_size=8, to_size=20) for source in sources]
    assert lives[0].cycles == approx(lives[1].cycles, rel=3e-3) and "W = 70" in str(lives[0])
    rows = "".join(f"{point.cycles},{point.size}\n" for point in lives[1].history)
    (tmp_path / "test.csv").write_text("cycles,a [mm]\n" + rows)
    paris = kcal.reduce(tmp_path / "test.csv", **sources[0], **job).paris
    assert (paris.C, paris.n) == (approx(1e-11, rel=0.03, abs=0), approx(3, rel=3e-3))


def test_the_exports_take_the_variable_or_one_value_of_it(widths):
    module, at_one = {}, {}
    exec(kcal.export(widths, format="python").text, module)
    exec(kcal.export(widths, format="python", dimensions={"W": 70}).text, at_one)
    assert [module["K"](15, 5000, 70), at_one["K"](15, 5000)] == approx([widths.K(15, 5000, W=70)] * 2)
    assert module["T"](15, 5000, 70) == approx(widths.T(15, 5000, W=70))
    with pytest.raises(ValueError, match="W = 110 is outside"):
        module["Y"](0.4, 110)
    row = dict(
        zip(
            "ABCDEFGHI",
            kcal.export(widths, format="spreadsheet").text.splitlines()[1].split("\t"),
            strict=True,
        )
    )
    cells = {
        "IF": lambda test, a, b: a if test else b,
        "AND": lambda *tests: all(tests),
        "NA": lambda: math.nan,
    }
    cells |= {"COUNT": lambda *x: len(x), "ROUND": round, "LN": math.log, "SQRT": math.sqrt, "ABS": abs}
    cells |= {"A2": 15, "B2": 5000, "C2": 0, "G2": 70}
    for column in "DEFHI":
        cells[f"{column}2"] = eval(re.sub(r"\)=", ")==", row[column][1:]).replace("^", "**"), cells)
    assert [cells["F2"], cells["I2"]] == approx([widths.K(15, 5000, W=70), widths.T(15, 5000, W=70)])
    assert r"50.8 \le W \le 101.6" in kcal.export(widths, format="latex").text
    assert "width = 0.035 m" in kcal.export(widths, format="easigrow", dimensions={"W": 70}).text


def test_two_variables_are_fitted_and_chosen_together():
    own = made("mt", as_panel, lam=0.4, over={"W": "50,80", "L": "100,200"}, dimensions={"B": 4})
    module = {}
    exec(kcal.export(own, format="python", dimensions={"L": 130}).text, module)
    K = secant(0.4, 60, 130) * 1000 / (4 * 60) * math.sqrt(math.pi * 0.012)
    assert [own.K(12, 1000, W=60, L=130), module["K"](12, 1000, 60)] == approx([K, K], rel=own.fit.between)
    assert own.fit.between < 0.01 and "<svg" in kcal.export(own, format="plot").text


def test_a_life_in_opening_is_warned_of_the_shear_that_it_ignores():
    def mixed(lam, f, load, alpha, W, B, **_):
        return np.cos(np.radians(alpha)), np.sin(np.radians(alpha)), 0, load / (B * W), 0

    job = {
        "calibration": made("cts", mixed, lam="0.5,0.6", over={"alpha": "0,60"}),
        "load": "10kN",
        "ratio": 0,
    }
    lives = [kcal.life(**job, **PARIS, dimensions={"alpha": alpha}, from_size=46) for alpha in (3, 30)]
    assert [[own.code for own in life.warnings].count("other-mode-ignored") for life in lives] == [0, 1]


def test_the_error_does_not_shrink_with_a_Y_that_vanishes(angles):
    there = chosen(angles[0], {"angle": 89})
    assert there.Y_error(0.1) == approx(angles[0].Y_error(0.1, angle=89), rel=0.05)
    assert (
        there.error == approx(there.Y_error(0.1) / there.Y(0.1), rel=0.05)
        and there.error > 10 * angles[0].error
    )


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "give --set angle=X, from 20 to 140"),
        ("--set angle=141", "outside"),
        ("--set angle=30 --set W=900", "--over W=LIST"),
        ("--set angel=30", "angle"),
    ],
)
def test_a_life_asks_for_a_value_inside_the_range(cli, angles, flags, words):
    job = "--law paris --constant C=1e-11 --constant n=3 --load 100 --ratio 0 --from 50"
    cli("life", "--calibration", angles[1], *job.split(), *flags.split()).refused(words)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("cts --over alfa=0,30", "alpha"),
        ("cts --over alpha=0,30 --set alpha=10", "twice"),
        ("cts --over alpha=0,30mm", "deg"),
        ("cts --over friction=0,0.5", "--friction"),
        ("cts --over D=10,60", "holes must stand apart"),
        ("cts --over alpha=0,30 --yield-stress 300", "--set"),
        ("surface --over aspect=0.5,1 --aspect 0.5,1", "twice"),
        ("surface --over W=10,100 --aspect 0.5 --lam 0.4", "at W 10, λ = 0.4 is impossible"),
    ],
)
def test_bad_variables_are_refused_before_any_solve(cli, flags, words):
    cli("calibrate", *flags.split(), "--jobs", 1).refused(words)


def test_an_edited_file_is_refused(angles, tmp_path):
    edits = {
        "range": lambda file: file["range"]["over"].update(angle=[0, 140]),
        "formula": lambda file: file["outputs"]["Y_T"].update(formula="0.7"),
        "variables": lambda file: file["points"][1].update(at={}),
    }
    for word, edit in edits.items():
        edit(file := json.loads((angles[1] / "calibration.json").read_text()))
        (tmp_path / "edited.json").write_text(json.dumps(file))
        with pytest.raises(kcal.InputError, match=word):
            kcal.load_calibration(tmp_path / "edited.json")


@pytest.mark.slow
def test_a_small_slanted_crack_has_the_closed_form_between_the_solved_angles():
    own, angle = (
        kcal.calibrate("inclined", lam=0.02, over={"angle": "15:75:20"}, **COARSE),
        np.array([22, 47, 68]),
    )
    found = [*(own.Y(0.02, angle=angle, mode=mode) for mode in ("I", "II")), own.T(10, 1, angle=angle)]
    assert np.abs(found) == approx(np.abs(slanted(angle, 0, 1)), abs=0.006)
    assert np.sign(found[2]) == approx([1, -1, -1])


@pytest.mark.slow
def test_the_mixed_mode_specimen_follows_richard():
    """His fitted formulas of both modes at a/W = 0.5, within 3 %."""
    own, alpha = kcal.calibrate("cts", lam=0.5, over={"alpha": "0:75:25"}, **COARSE), np.array([10, 40, 60])
    opening, shear = 2 * math.sqrt(2.91 / 1.47), 2 * math.sqrt(1.17 / 2.41)
    assert own.Y(0.5, alpha=alpha) == approx(opening * np.cos(np.radians(alpha)), rel=0.03)
    assert own.Y(0.5, alpha=alpha, mode="II") == approx(shear * np.sin(np.radians(alpha)), rel=0.03)
