"""Growing a and c on a calibration, against closed forms and a separate integration."""

import json

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import kcal

PARIS = {"law": "paris", "constants": {"C": 1e-11, "n": 3}, "ratio": 0, "load": 100}
FLAGS = ["--law", "paris", "--constant", "C=1e-11", "--constant", "n=3", "--ratio", 0, "--load", 100]


def speed(F, a, load=100):
    """mm/cycle by `PARIS`."""
    return 1e-8 * (np.maximum(F, 0) * load * np.sqrt(np.pi * a / 1e3)) ** 3


def integrated(slopes, a, c, last):
    """N and c at a = `last`, from `slopes(a, c)` = (da/dN, dc/dN)."""

    def by_a(a, state):
        da, dc = slopes(a, state[1])
        return 1 / da, dc / da

    return solve_ivp(by_a, (a, last), [0, c], rtol=1e-9, atol=1e-9).y[:, -1]


def test_an_embedded_ellipse_has_the_life_of_the_closed_form(made):
    calibration = made("embedded", made.irwin)
    life = kcal.life(calibration=calibration, dimensions={"aspect": 0.4}, from_size=3, to_size=30, **PARIS)
    exact = kcal.life(geometry="ellipse", dimensions={"aspect": 2.5}, from_size=3, to_size=30, **PARIS)
    assert (life.cycles, life.final_b) == pytest.approx((exact.cycles, exact.final_b), rel=2e-3)
    assert life.band.high_K.cycles < exact.cycles < life.band.low_K.cycles
    assert (life.stop, life.limit, life.history[0].b) == ("size", None, pytest.approx(7.5))


@pytest.mark.parametrize("bending", [0, 60, -30])
def test_loadings_add_up_even_where_one_alone_would_shut_the_crack(made, surface, bending):
    def slopes(a, c):
        F = [made.plate(a / 10, a / c, np.array([np.pi / 2, 0]), name) for name in ("tension", "bending")]
        return speed(F[0] + bending / 100 * F[1], a)

    plus = {"bending": f"{bending}MPa"} if bending else None
    life = kcal.life(
        calibration=surface[1], plus=plus, dimensions={"aspect": 1}, from_size=4, to_size=7.8, **PARIS
    )
    assert (life.cycles, life.final_b) == pytest.approx(integrated(slopes, 4, 4, 7.8), rel=3e-3)


@pytest.mark.parametrize("aspect", [0.35, 1.0])
def test_on_a_round_bar_the_end_of_the_front_advances_normal_to_itself(made, aspect):
    """The ellipse's equation gives dc from the two normal speeds. A flat front's c shrinks."""

    def start(a, c, D=20):  # c² cos²φ + a² sin²φ = D a sin φ
        return np.arcsin(2 * c**2 / (D * a + np.sqrt((D * a) ** 2 + 4 * c**2 * (c**2 - a**2))))

    def F(lam, aspect, phi, **_):
        return np.where(np.isclose(phi, np.pi / 2), 1 - 0.3 * aspect, 0.5 + 0.2 * aspect + 0.1 * lam)

    def slopes(a, c):
        phi = start(a, c)
        da, normal = speed(F(a / 20, a / c, np.array([np.pi / 2, phi])), a)
        gradient = np.hypot(np.cos(phi) / c, np.sin(phi) / a)
        return da, c * (normal * gradient - np.sin(phi) ** 2 * da / a) / np.cos(phi) ** 2

    calibration = made("bar-surface", F, start)
    life = kcal.life(calibration=calibration, dimensions={"aspect": aspect}, from_size=4, to_size=7, **PARIS)
    assert (life.cycles, life.final_b) == pytest.approx(integrated(slopes, 4, 4 / aspect, 7), rel=2e-3)
    assert life.history[0].b == pytest.approx(4 / aspect)
    assert (life.history[3].b < life.history[0].b) == (aspect < 1)


def test_it_stops_at_break_through_and_says_so(cli, surface):
    ran = cli("life", "--calibration", surface[1], *FLAGS, "--from", 1, "--set", "aspect=0.5", "--json")
    life = ran.json
    assert (life["stop"], life["limit"], life["final_size"]) == ("range", "break-through", pytest.approx(8))
    assert "break through" in ran.err and "2 mm of ligament" in ran.err and life["final_b"] > 8


@pytest.mark.parametrize("spectrum", [None, {"max": [100, 50], "min": [0, 0], "count": [10, 30]}])
def test_it_stops_where_the_shape_leaves_the_range(made, spectrum):
    calibration = made("surface", made.plate, aspect="0.6,1", loading="bending")
    given = PARIS | ({"ratio": None, "load": 3, "spectrum": spectrum} if spectrum else {})
    life = kcal.life(calibration=calibration, dimensions={"aspect": 1}, from_size=1, **given)
    assert (life.stop, life.limit, life.final_size / life.final_b) == (
        "range",
        "shape",
        pytest.approx(0.6, 1e-4),
    )
    assert any("a wider --aspect" in warning for warning in life.warnings)


def test_it_stops_at_the_longest_crack(made):
    calibration = made("surface", made.plate, dimensions={"W": 30}, loading="bending")
    life = kcal.life(calibration=calibration, dimensions={"aspect": 0.5}, from_size=1, **PARIS)
    assert (life.stop, life.limit, life.final_b) == ("range", "length", pytest.approx(calibration.longest))


def test_fracture_at_either_end_ends_the_life(surface):
    given = PARIS | {"constants": {"C": 1e-11, "n": 3, "K_fc": 8}, "dimensions": {"aspect": 0.6}}
    ends = [
        kcal.life(calibration=surface[0], loading=name, from_size=1, **given)
        for name in ("tension", "bending")
    ]
    assert [life.stop for life in ends] == ["fracture"] * 2
    assert (ends[0].history[-1].K_max, ends[1].history[-1].K_max_b) == pytest.approx((8, 8))


def test_the_safe_first_size_lasts_the_required_life(surface):
    given = PARIS | {"calibration": surface[0], "dimensions": {"aspect": 0.7}, "to_size": 0.7, "k_error": 0}
    life = kcal.life(from_size=0.6, **given)
    assert kcal.life(required_life=life.cycles, **given).first_size == pytest.approx(0.6)


def test_one_aspect_keeps_its_shape_and_says_so(made):
    calibration = made("embedded", made.irwin, aspect=0.5)
    life = kcal.life(calibration=calibration, dimensions={"aspect": 0.5}, from_size=4, to_size=16, **PARIS)
    assert life.cycles == pytest.approx(2 * 4 * (1 - 0.5) / speed(0.825726, 4), rel=1e-4)  # n = 3, exactly
    assert life.final_b == 32 and any("keeps a/c = 0.5" in warning for warning in life.warnings)
    with pytest.raises(kcal.InputError, match="--over aspect"):
        kcal.life(calibration=calibration, dimensions={"aspect": 0.6}, from_size=4, **PARIS)


@pytest.mark.parametrize("plus", [None, {"tension": 0}])
def test_an_end_that_only_the_reversed_load_opens_grows_by_that(made, surface, plus):
    given = PARIS | {"calibration": surface[0], "loading": "bending", "plus": plus, "k_error": 0}
    given |= {"dimensions": {"aspect": 1}, "from_size": 7.5, "cycles": 100}
    one_way, both_ways = (kcal.life(**given | {"ratio": ratio}) for ratio in (0, -1))
    reversed_rate = speed(-made.plate(0.75, 1, np.pi / 2, "bending"), 7.5) / 1e3
    assert (one_way.final_size, both_ways.history[0].rate) == (7.5, pytest.approx(reversed_rate, rel=0.03))
    assert any("contact of the faces" in warning for warning in both_ways.warnings)


def test_a_shut_end_whose_sign_is_not_known_is_warned_of(made):
    def propped(*at, **options):  # the depth is shut, and no smooth curve runs on below zero
        F = made.plate(*at, **options)
        return np.where(F < 0, 10 * F, F)

    given = PARIS | {"dimensions": {"aspect": 1}, "from_size": 7.5, "k_error": 0, "ratio": -1}
    life = kcal.life(calibration=made("surface", propped, loading="bending"), **given)
    assert life.final_size == 7.5 and any("growth is not counted" in warning for warning in life.warnings)


def test_a_lopsided_front_is_warned_of(made):
    calibration = made("embedded", lambda *at, **_: made.irwin(*at) * (1 - 0.1 * np.cos(at[2])))
    life = kcal.life(calibration=calibration, from_size=3, to_size=4, **PARIS)
    assert sum("opposite sides" in text or "no first shape" in text for text in life.warnings) == 2


def test_shear_does_not_add_up(made):
    calibration = made("bar-surface", made.irwin, loading="tension,torsion", aspect=0.8)
    with pytest.raises(kcal.InputError, match="only K_I adds up"):
        kcal.life(calibration=calibration, plus={"torsion": 50}, from_size=2, **PARIS)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--set aspect=2", "aspect 2"),
        ("--set aspect=0.2 --from 7.9", "c ≤"),
        ("--set t=20", "calibrate again"),
        ("--from 0.1", "0.5 to 8"),
        ("--loading pin", "tension"),
        ("--plus tension=5", "already"),
        ("--plus bending=5kN", "bending"),
        ("--scale compliance", "no compliance"),
    ],
)
def test_bad_input(cli, surface, flags, words):
    cli("life", "--calibration", surface[1], *FLAGS, "--from", 1, *flags.split()).refused(words)


def test_a_formula_has_no_loadings(cli):
    cli("life", "--geometry", "penny", *FLAGS, "--from", 1, "--plus", "bending=5").refused(
        "only a calibration"
    )


def test_a_stored_Y_c_that_is_a_copy_of_Y_is_corrected_from_the_fronts(made, surface, tmp_path):
    """An earlier release stored that for a corner crack whose front runs from φ = 90° to 180°."""
    tables = json.loads((surface[1] / "calibration.json").read_text())
    tables["other_loadings"] = []
    tables["fit_c"] = tables["fit"] | {"max_error": 0.01}
    for point in tables["points"] + tables["extra_points"]:
        point |= {"Y_c": point["Y"], "front": point["front"][10:]}
    (tmp_path / "calibration.json").write_text(json.dumps(tables))
    read = kcal.load_calibration(tmp_path)
    assert read.Y_c(0.3, aspect=0.5) == pytest.approx(made.plate(0.3, 0.5, np.radians(175), None), rel=0.01)
    corrected, right = (
        kcal.life(calibration=folder, from_size=2, to_size=4, dimensions={"aspect": 0.5}, **PARIS)
        for folder in (tmp_path, surface[1])
    )
    assert corrected.cycles == pytest.approx(right.cycles, rel=0.01)
    assert sum("wrong place" in text for text in corrected.warnings) == 1
