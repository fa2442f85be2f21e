"""The files and the names of each release still give its numbers.

A release's `files/` holds what it wrote or accepted, and its `names.json` what it answered. The first release
has them here, and each later one in the folder of its commit. Never regenerate them: a change of format adds
a migration, and a new file beside the old one.
"""

import json
import shutil
import tomllib
from math import sqrt
from pathlib import Path

import pytest

import kcal

HERE = Path(__file__).parent
FILES, SECOND = HERE / "files", HERE / "ca6c548/files"


def read(path):
    """A stored file as plain data, without the numbers of its format and its release."""
    stored = (json if path.suffix == ".json" else tomllib).loads(path.read_text(encoding="utf-8"))
    return {key: value for key, value in stored.items() if key not in ("format", "kcal_version")}


def short(value):
    return value.relative_to(HERE).as_posix() if isinstance(value, Path) else None


def each(*patterns):
    """Run the test on every stored `path` that matches."""
    paths = sorted(path for pattern in patterns for path in HERE.rglob(pattern))
    assert paths
    return pytest.mark.parametrize("path", paths, ids=short)


def each_of(kind):
    """Run the test on every `name` of a kind, with what was `released` under it, and its `files`."""
    cases = [
        pytest.param(name, released, path.with_name("files"), id=f"{short(path)} {name}")
        for path in sorted(HERE.rglob("names.json"))
        for name, released in read(path)[kind].items()
    ]
    return pytest.mark.parametrize(("name", "released", "files"), cases)


def leaves(value, path=""):
    """Every number and text of a JSON value, by its path."""
    if not isinstance(value, dict | list):
        return {path: value}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {at: leaf for key, item in items for at, leaf in leaves(item, f"{path}/{key}").items()}


def assert_holds(found, stored, rel=1e-12, abs=0):
    found = leaves(found)
    for path, value in leaves(stored).items():
        expected = pytest.approx(value, rel=rel, abs=abs) if isinstance(value, float) else value
        assert found[path] == expected, path


@each("calibration.json")
def test_a_calibration_opens_whole(path):
    stored = leaves(read(path))
    if "/fit_c/formula" in stored:  # ca6c548 measured a solid's ligament along its surface
        stored = {at: value for at, value in stored.items() if not at.endswith("/ligament")}
    assert_holds(leaves(kcal.load_calibration(path).to_dict()), stored)


def test_a_calibration_gives_K_by_the_definition_of_Y():
    calibration = kcal.load_calibration(FILES / "calibration.json")
    for point in read(FILES / "calibration.json")["points"]:
        K = point["Y"] * 2000 / (1.1 * sqrt(27.8)) / sqrt(1e3)
        assert calibration.K(point["size"], 2000, point["friction"]) == pytest.approx(K, rel=1e-3)


def test_a_calibration_over_shapes_gives_both_ends_under_each_loading():
    calibration, stored = kcal.load_calibration(SECOND / "shapes"), read(SECOND / "shapes/calibration.json")
    for loading in (stored, *stored["other_loadings"]):
        under = calibration.under(loading["loading"])
        for point in loading["points"]:
            found = [end(point["lam"], aspect=point["aspect"]) for end in (under.Y, under.Y_c)]
            assert found == pytest.approx([point["Y"], point["Y_c"]], rel=0.01)


@pytest.mark.parametrize(
    ("record", "options", "C", "n"),
    [
        (
            "voltage.csv",
            {"calibration": "signals", "load": "6kN", "ratio": 0.1, "reference": 6},
            9.787e-12,
            3.0078,
        ),
        ("rates.csv", {}, 1.1215e-11, 2.9538),
        ("life.csv", {"specimen": "ct", "load": "8kN", "ratio": 0.1}, 1e-11, 3),
    ],
)
def test_a_record_gives_the_released_constants(record, options, C, n, monkeypatch):
    monkeypatch.chdir(SECOND)
    paris = kcal.reduce(record, **options).paris
    assert (paris.C, paris.n) == (pytest.approx(C, rel=1e-3, abs=0), pytest.approx(n, rel=1e-4))


@each("material.toml", "refit.toml")
def test_a_material_opens_whole(path):
    assert_holds(kcal.materials(path).to_dict()["materials"][0], read(path))


def test_a_case_gives_the_released_life():
    life = kcal.life(FILES / "case.toml")
    assert (life.cycles, life.final_size, life.stop) == (pytest.approx(200_077, rel=1e-4), 45, "size")
    assert "188,0" in str(life)  # with K higher by the case's k_error
    assert "20 samples, seed 3" in str(life)


@pytest.mark.parametrize(
    ("path", "lam", "model", "Y", "error"),
    [
        (FILES / "ibeam.toml", 0.5, "plane-stress", 2.12717, 0.002),
        (FILES / "ct.toml", 0.5, None, 9.61447, 0.002),
        (FILES / "tube.toml", 0.3, None, 1.02928, 0.03),
        (SECOND / "ct.toml", 0.5, None, 9.61642, 0.002),
        (SECOND / "arc.toml", 0.5, None, 0.80598, 0.001),
        (SECOND / "drawn.toml", 0.5, None, 9.61279, 0.004),
        (SECOND / "strip.toml", 0.4, None, 2.11203, 0.002),
        pytest.param(SECOND / "surface.toml", 0.3, None, 0.92881, 0.007, marks=pytest.mark.slow),
        pytest.param(SECOND / "bracket.toml", 0.35, None, 0.84967, 0.007, marks=pytest.mark.slow),
    ],
    ids=short,
)
def test_a_design_gives_the_released_Y_within_its_error(path, lam, model, Y, error):
    assert kcal.solve(path, lam, friction=0.5, model=model, density=0.75).Y == pytest.approx(Y, rel=error)


@pytest.mark.slow
def test_a_design_follows_the_stored_path(tmp_path):
    """`crack.toml` takes the place of the design's own crack; K is that of the calibration along the path."""
    grown = kcal.load_calibration(SECOND / "grown")
    design = (SECOND / "inclined.toml").read_text(encoding="utf-8")
    own = design[design.index("[[crack]]") : design.index("[[load]]")]
    crack = (SECOND / "grown/crack.toml").read_text(encoding="utf-8")
    (tmp_path / "grown.toml").write_text(design.replace(own, crack), encoding="utf-8")
    shutil.copy(SECOND / "inclined.geo", tmp_path)
    K_I = kcal.solve(tmp_path / "grown.toml", 55 / 500, density=0.75).K_I
    assert K_I == pytest.approx(grown.K(55, 100), rel=0.01)


@pytest.mark.slow
@each("study.json")
def test_a_study_is_repeated_from_its_file(path):
    """kcal has no reader of `study.json`: users' programs read it, so each key must keep its meaning."""
    stored = read(path)
    again = kcal.study(
        stored["specimen"],
        vary={"L": [point["dimensions"]["L"] for point in stored["points"]]},
        tolerances={s["name"]: s["tolerance"] for s in stored["sensitivities"] if s["tolerance"]},
        **{key: stored[key] for key in ("dimensions", "model", "density", "friction", "load")},
        lam=0.5,
        jobs=1,
    )
    assert_holds(again.to_dict(), stored, rel=2e-3, abs=2e-3)


def test_a_calibration_is_repeated_over_its_kept_points(tmp_path):
    """They may be used or solved again, but never misread."""
    out = shutil.copytree(SECOND / "signals", tmp_path / "signals")
    again = kcal.calibrate("mt", lam="0.1:0.5:0.1", density=0.75, jobs=1, report=False, out=out)
    stored = read(SECOND / "signals/calibration.json")["points"]
    kept = [{key: point[key] for key in ("lam", "Y", "K", "compliance", "potential")} for point in stored]
    assert_holds(again.to_dict()["points"], kept, rel=2e-3)


@pytest.mark.slow
def test_a_path_is_repeated_over_its_kept_steps(tmp_path):
    out = shutil.copytree(SECOND / "grown", tmp_path / "grown")
    law = {"law": "paris", "constants": {"C": 1e-11, "n": 3}}
    grown = kcal.grow("inclined", from_size=50, to_size=56, step=2, **law, calibration=False, jobs=1, out=out)
    last = grown.to_dict()["points"][-1]
    assert_holds(last, {"size": 56.0, "x": 41.2514, "y": 34.2461, "K_I": 38.9254}, rel=2e-3)


@each_of("lives")
def test_a_name_or_a_file_gives_the_released_life(name, released, files, monkeypatch):
    monkeypatch.chdir(files)
    assert kcal.life(**released["arguments"]).cycles == pytest.approx(released["cycles"], rel=1e-4)


@each_of("materials")
def test_a_material_keeps_its_constants(name, released, files):
    assert_holds(kcal.materials(name).to_dict()["materials"][0], released)


@each_of("specimens")
def test_a_specimen_keeps_its_dimensions(name, released, files):
    assert_holds(kcal.specimens(name).to_dict()["dimensions"], released)
