"""`kcal grow` in a plane. `kcal verify measured-paths stability` has the longer paths."""

import csv
import math

import numpy as np
import pytest

import kcal
from kcal.common.errors import SolveError
from kcal.growth import steering

PARIS = {"C": 1e-11, "n": 3}
SLANT = '[[crack]]\nstart = [0, 0]\ntip = ["0.8*a", "0.6*a"]'
SHORT = {"shape": "Rectangle(1) = {0, -W, 0, W, 2 * W};"} | {
    "names": 'Physical Curve("top") = {3};\nPhysical Curve("bottom") = {1};'
}


@pytest.mark.slow
def test_a_slanted_crack_kinks_then_runs_in_mode_I_and_is_calibrated_as_it_ran(cli, design, tmp_path):
    path, law = (
        design(cracks=SLANT, **SHORT),
        ["--law", "paris", "--constant", "C=1e-11", "--constant", "n=3"],
    )
    found = cli("grow", path, "--from", 5, "--to", 6.5, "--step", 1, *law, "--jobs", 1, "--json").json
    first, *_, last = found["points"]
    K_I, K_II = first["K_I"], first["K_II"]
    hoop = 2 * math.atan((K_I - math.sqrt(K_I**2 + 8 * K_II**2)) / (4 * K_II))  # Erdogan and Sih
    assert found["kink"] == pytest.approx(math.degrees(hoop), abs=0.2) and found["kink"] < -30
    assert (found["stop"], last["size"]) == ("size", 6.5) and abs(last["K_II"]) < 0.005 * last["K_I"]
    xy = np.array([(p["x"], p["y"]) for p in found["points"]])
    assert np.linalg.norm(np.diff(xy, axis=0), axis=1).sum() == pytest.approx(1.5, rel=1e-3)

    folder = tmp_path / "strip-grown"
    life = cli("life", "--calibration", folder, *law, "--load", 1000, "--from", 5, "--to", 6.5, "--json").json
    assert life["cycles"] == pytest.approx(found["cycles"], rel=0.01)  # the fit against the steps
    with (folder / "path.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    (tmp_path / "record.csv").write_text("N,a (mm)\n" + "".join(f"{r['cycles']},{r['size']}\n" for r in rows))
    test = ["--load", 1000, "--ratio", 0, "--method", "secant", "--json"]
    rate = cli("reduce", "record.csv", "--calibration", folder, *test).json["points"][-1]
    assert rate["rate"] == pytest.approx(1e-11 * rate["delta_K"] ** 3, rel=0.02)

    again = kcal.solve(design(cracks=(folder / "crack.toml").read_text(), **SHORT), lam=6.5 / 20)
    assert again.K_I == pytest.approx(last["K_I"], rel=0.005)


def test_both_tips_of_a_centre_crack_grow_and_stay_on_their_line():
    """Feddersen's secant formula, to its 0.3 %."""
    found = kcal.grow("mt", from_size=9, to_size=12, step=1.5, calibration=False)
    assert [(p.x, p.y, p.K_II) for p in found.points] == [pytest.approx((a, 0, 0)) for a in (9, 10.5, 12)]
    K = 1000 / 66 * math.sqrt(math.pi * 0.012 / math.cos(math.pi * 12 / 60))
    assert found.points[-1].K_I == pytest.approx(K, rel=0.004) and found.cycles is None


def test_in_pure_shear_the_hoop_stress_kinks_a_crack_and_the_shear_does_not(design):
    sides = [("top", '["P", 0]'), ("bottom", '["-P", 0]'), ("right", '[0, "P"]'), ("left", '[0, "-P"]')]
    path = design(
        shape="Rectangle(1) = {-W, -W, 0, 2 * W, 2 * W};",
        names="".join(
            f'Physical Curve("{n}") = {{{i}}};' for (n, _), i in zip(sides, (3, 1, 2, 4), strict=True)
        ),
        loads="".join(f'[[load]]\non = "{name}"\nforce = {force}\n' for name, force in sides),
        cracks='[[crack]]\nstart = ["-a", 0]\ntip = ["a", 0]\ntips = 2',
    )
    short = {"from_size": 2, "to_size": 2.03, "step": 0.5, "calibration": False}
    assert kcal.grow(path, **short).kink == pytest.approx(-70.53, abs=0.1)
    last = kcal.grow(path, criterion="shear", **short).points[-1]
    assert (last.x, last.y) == pytest.approx((2.03, 0), abs=1e-4)


def test_it_stops_at_an_edge_at_fracture_and_at_rest():
    ct = {"specimen": "ct", "calibration": False, "step": 2}
    through = kcal.grow(from_size=49, **ct)
    assert through.stop == "edge" and 49.7 < through.points[-1].x < 50
    forman = {"C": 1e-9, "n": 3, "K_c": 4}
    broken = kcal.grow(from_size=26, law="forman", constants=forman, **ct)
    assert broken.stop == "fracture" and broken.points[-1].K_I == pytest.approx(4, rel=0.02)
    with pytest.warns(kcal.KcalWarning, match="closes the crack"):
        closed = kcal.grow(from_size=25, load=-1000, constants=PARIS, **ct)
    assert (closed.stop, closed.cycles, len(closed.points)) == ("arrest", None, 1)


@pytest.mark.parametrize("trouble", [KeyboardInterrupt, SolveError])
def test_the_steps_before_an_interrupt_or_a_failure_are_kept(monkeypatch, tmp_path, trouble):
    solved, real, broken = [], steering.prepare, [True]

    def prepare(design, lam, settings):
        if broken and lam > 0.43:
            raise trouble("no mesh")
        solved.append(round(50 * lam, 6))
        return real(design, lam, settings)

    monkeypatch.setattr(steering, "prepare", prepare)
    monkeypatch.setattr("kcal.display.charts.path.draw_path", lambda *_: None)
    ct = {"from_size": 20, "to_size": 23, "step": 1.5, "calibration": False, "out": tmp_path}
    if trouble is SolveError:
        with pytest.warns(kcal.KcalWarning, match="beyond 21.5 mm: no mesh"):
            failed = kcal.grow("ct", **ct)
        assert (failed.stop, failed.ok, len(failed.points)) == ("failed", False, 2)
        return
    with pytest.raises(trouble):
        kcal.grow("ct", **ct)
    broken.clear()
    assert kcal.grow("ct", **ct).stop == "size" and solved == [20, 21.5, 23]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("--from 60", "impossible"),
        ("--from 20 --to 19", "larger"),
        ("--from 20 --step 1e-5", "at least"),
        ("--from 20 --step 2kN", "unit of force"),
        ("--from 20 --criterion hop", "hoop"),
        ("--from 20 --constant m=3", "'m'"),
    ],
)
def test_bad_input_is_refused(cli, words, said):
    cli("grow", "ct", *words.split()).refused(said)
