"""`kcal study` on the centre crack, whose Y and derivatives Tada's formula gives to 0.1 %."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import kcal
from kcal.calibration import points
from kcal.specimen.design import load_design
from kcal.specimen.handbook import centre_crack
from kcal.studies.sampling import sample
from kcal.studies.sensitivity import slope


def tada(a, W, B):
    return centre_crack(2 * a / W) * np.sqrt(a) / (B * W)


@pytest.fixture
def solves(monkeypatch):
    """The λ of every solve made in this process. Those in `failing` fail."""
    made, compute = [], points.compute

    def counted(design, lam, *rest):
        if lam in counted.failing:
            raise kcal.SolveError("the memory ran out")
        made.append(lam)
        return compute(design, lam, *rest)

    counted.failing, counted.made = set(), made
    monkeypatch.setattr(points, "compute", counted)
    return counted


@pytest.mark.slow
def test_tolerances_are_carried_through_to_K():
    tolerances = {"W": "±0.1mm", "B": "2%", "a": 0.05}
    study = kcal.study("mt", lam=0.6, tolerances=tolerances, jobs=1)
    found, nominal = {s.name: s for s in study.sensitivities}, {"a": 18, "W": 60, "B": 1.1}
    changes = []
    for name, band in {"W": 0.1, "B": 0.022, "a": 0.05}.items():
        up, down = (tada(**nominal | {name: nominal[name] + d}) for d in (1e-5, -1e-5))
        exact = np.log(up / down) / 2e-5
        assert (found[name].dK, found[name].K_change) == approx((exact, exact * band), rel=4e-3)
        assert found[name].dK_error < 0.01 * abs(exact)
        changes.append(exact * band)
    # With λ held the strip only changes its scale, which leaves Y as it is.
    assert abs(found["W"].dY) <= found["W"].dY_error
    assert found["W"].with_it == ("L", "probe")
    assert f"{100 * found['B'].K_change:+.3f} %" in str(study)
    assert study.points[0].K == approx(1e3 * tada(**nominal) * np.sqrt(np.pi / 1e3), rel=2e-3)
    (total,) = study.K_errors
    assert (total.worst, total.rss) == approx((np.abs(changes).sum(), np.linalg.norm(changes)), rel=4e-3)
    assert total.uncertainty == approx(sum(s.dK_error * s.tolerance for s in found.values() if s.tolerance))
    # At a fixed size, 1 mm more of W moves λ as a/W mm less of a does, and that slope has its own error.
    assert found["W"].dK_error == approx(
        np.hypot(found["W"].dY_error, found["a"].dY_error * 18 / 60), rel=1e-3
    )


def test_dimension_at_its_limit_is_stepped_to_one_side():
    """Bn cannot exceed B. For narrow grooves K goes as 1/√Bn (ASTM E399)."""
    _, net = kcal.study("ct", lam=0.5, tolerances={"Bn": 0.05}, density=0.75, jobs=1).sensitivities
    assert net.dK * 12.5 == approx(-0.5, abs=net.dK_error * 12.5)
    assert net.dK_error * 12.5 < 0.1


@pytest.mark.parametrize("steps", [[-2, -1, 0, 1, 2], [0, 1, 2, 3, 4]])
def test_uncertainty_covers_scatter_and_curvature(steps):
    """Y = x⁶, with the scatter that remeshing gives a 3D model whose error is 0.3 %."""
    offsets, random = 0.02 * np.array(steps), np.random.default_rng(1)
    trials = [slope(offsets, (1 + offsets) ** 6 * random.normal(1, 5e-4, 5), 3e-3) for _ in range(400)]
    assert np.mean([abs(found - 6) <= error for found, error in trials]) > 0.95
    assert np.median([error for _, error in trials]) < 0.3


@pytest.mark.slow
def test_grid_reports_invalid_designs_resumes_and_retries_failures(cli, solves):
    words = ["study", "mt", "--lam", 0.5, "--vary", "L=-5,180", "--density", 0.75, "--jobs", 1, "--json"]
    solves.failing = {0.52}
    broken = cli(*words)
    assert (broken.code, json.loads(broken.out)["sensitivities"]) == (1, [])
    assert "the memory ran out" in broken.err

    solves.failing, solves.made[:] = set(), []
    result = cli(*words).json
    assert (solves.made, result["resumed"]) == ([0.52], 8)
    invalid, solved = result["points"]
    assert (invalid["status"], invalid["Y"]) == ("invalid", None)
    assert "1 of 2 rows cannot be built" in result["warnings"][0]
    assert solved["Y"] == approx(centre_crack(0.5), rel=2e-3)

    folder = Path("mt-study")
    assert "kcal-earlier" in result["warnings"].pop()  # where the incomplete study went
    assert result["cautions"].pop()["code"] == "files-moved"
    assert json.loads((folder / "study.json").read_text("utf-8")) == result
    assert result["format"] == 1
    with (folder / "designs.csv").open(encoding="utf-8") as file:
        assert [(row["L [mm]"], row["status"]) for row in csv.DictReader(file)] == [
            ("-5.0", "invalid"),
            ("180.0", "solved"),
        ]
    assert (folder / "designs.png").read_bytes().startswith(b"\x89PNG")


def test_changed_outline_is_solved_again(tmp_path, solves):
    made = kcal.new(tmp_path / "mine", like="mt")
    outline = Path(made.outline)
    options = {"lam": 0.5, "tolerances": {"a": 0.1}, "density": 0.75, "jobs": 1, "out": tmp_path / "out"}
    long = kcal.study(made.design, **options)
    outline.write_text(outline.read_text("utf-8").replace("L / 2", "W / 2"), "utf-8")
    square = kcal.study(made.design, **options)
    assert (square.resumed, len(solves.made)) == (0, 10)
    assert (long.points[0].Y, square.points[0].Y) == approx((1.1867, 1.334), rel=2e-3)  # Isida's plates


def test_another_friction_is_not_taken_from_the_kept_solves(tmp_path, monkeypatch):
    """A short crack at 45° in compression has Y = (1 − f)/2."""
    monkeypatch.setattr("kcal.display.charts.study.plot_study", lambda *_: [])
    options = {"lam": 0.02, "load": -100, "tolerances": {"a": 0.1}, "density": 0.75, "jobs": 1}
    found = [kcal.study("inclined", friction=f, out=tmp_path, **options).points[0].Y for f in (0.5, 0.0, 0.5)]
    assert found == approx([0.25, 0.5, 0.25], rel=0.01)


def test_random_sample_is_repeatable_fills_its_box_and_can_be_extended():
    design, box = load_design("mt"), {"W": "2in:3in", "B": [1, 2]}
    few, many = sample(design, box, 8, seed=3), sample(design, box, 64, seed=3)
    assert many[:8] == few != sample(design, box, 8, seed=4)
    for name, ends in {"W": (50.8, 76.2), "B": (1, 2)}.items():
        assert np.histogram([row[name] for row in many], 4, ends)[0] == approx([16] * 4, abs=2)


def test_locked_crack_has_no_sensitivity():
    study = kcal.study(
        "inclined", lam=0.1, load=-100, friction=1.5, tolerances={"a": 1}, density=0.75, jobs=1
    )
    assert (study.points[0].Y, study.sensitivities, study.K_errors) == (0, (), ())
    assert "Y is zero" in study.warnings[0]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("--vary w=50,60", "did you mean 'W'"),
        ("--vary W=50:60", "has no step"),
        ("--vary W=50 --samples 5", "no range"),
        ("--vary W=-2,-1", "none of the designs"),
        ("--vary W=1:200:1 --vary L=1:200:1", "the limit is 10,000"),
        ("--samples 5", "nothing to sample"),
        ("--vary W=50,60 --seed 2", "give --samples"),
        ("--tolerance W=3kN", "unit of force"),
        ("--tolerance W=0", "more than zero"),
        ("--tolerance Q=1", "unknown dimension"),
        ("--scheduler tcp://127.0.0.1:1 --jobs 2", "drop --jobs"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(cli, tmp_path, words, said):
    cli("study", "mt", *words.split()).refused(said)
    assert not list(tmp_path.iterdir())
