import csv
import json
from dataclasses import replace
from math import sqrt
from pathlib import Path

import numpy as np
import pytest

import kcal
from kcal.analysis.point import solve_point
from kcal.checks.criteria import OF_Y, calibration_checks
from kcal.display.report import report_html
from kcal.specimen.catalogue import catalogue
from kcal.specimen.design import load_design
from kcal.specimen.settings import Settings

PLANE = {design.name for design in map(load_design, catalogue()) if design.file.model != "3d"}


def test_the_ibeam_fit_holds_at_points_that_it_has_not_seen(ibeam):
    calibration, _ = ibeam
    assert len(calibration.points) == 30 and calibration.fit.between < 0.01
    for lam in (0.42, 0.46, 0.53, 0.77):
        unseen = solve_point(load_design("ibeam"), lam, (0.02, 0.55, 0.7, 0.93, 1), Settings("3d", 1e3))
        for s in unseen:
            assert calibration.Y(lam, s.friction) == pytest.approx(
                s.Y, abs=calibration.fit.between * unseen[0].Y
            )


def test_the_ibeam_passes_its_own_checks_and_its_second_mode_is_a_finding(ibeam):
    calibration, folder = ibeam
    assert not calibration.warnings
    assert all(p.Y * p.Y_error <= max(0.01 * p.Y, 0.005) for p in calibration.points)
    for text in (str(calibration), page := (folder / "report.html").read_text("utf-8")):
        assert "The mode is not pure" in text and "our-term form" in text
    assert "other modes" in str(calibration).splitlines()[2]
    assert "Checks not met" not in page and "FAIL" not in page


@pytest.mark.parametrize(
    ("fault", "name"), [({"closed": True}, "driving force"), ({"faults": ("x",)}, "loads and supports")]
)
def test_a_fault_of_the_model_is_no_mere_finding(ibeam, fault, name):
    calibration, _ = ibeam
    first, *others = calibration.points
    faulty = replace(first, measured=replace(first.measured, **fault))
    assert f"Checks not met: {name}." in report_html(replace(calibration, points=(faulty, *others)), "<svg/>")


def test_the_tube_needs_no_warning_where_its_error_is_largest():
    found = kcal.solve("tube", 0.5)
    assert found.Y_error < 0.01 and found.density == 1 and not found.warnings


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(PLANE - {"ct", "mt"}))
def test_a_built_in_calibrates_with_no_warning_and_its_fit_holds_in_the_last_gap(name):
    calibration = kcal.calibrate(name, jobs=1)
    assert not calibration.warnings
    assert all(check.passed for check in calibration_checks(calibration) if check.name in OF_Y)
    assert "comparison" not in str(calibration) or calibration.four_term_fit.max_error < 0.2
    *_, before, last = sorted({point.lam for point in (*calibration.points, *calibration.extra_points)})
    unseen = kcal.solve(name, (before + last) / 2, friction=calibration.friction_range[0])
    allowed = calibration.fit.between + unseen.Y_error
    assert calibration.Y(unseen.lam, unseen.friction) == pytest.approx(unseen.Y, rel=allowed)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ct", "mt"])
def test_a_plane_fit_and_its_compliance_hold_between_the_points(name):
    calibration = kcal.calibrate(name, jobs=1)
    assert not calibration.warnings
    lams = np.array([point.lam for point in calibration.points])
    for lam in (lams[1:] + lams[:-1]) / 2:
        solution = kcal.solve(name, lam)
        assert calibration.Y(lam) == pytest.approx(solution.Y, rel=1e-3)
        assert calibration.lam_from_compliance(solution.compliance) == pytest.approx(lam, abs=1e-3)


def test_the_files_hold_the_calibration_whole(ibeam):
    calibration, folder = ibeam
    assert kcal.load_calibration(folder) == calibration
    rows = list(csv.DictReader((folder / "points.csv").read_text().splitlines()))
    assert [float(row["Y"]) for row in rows] == [point.Y for point in calibration.points]
    assert [float(row["Y_fit"]) for row in rows] == pytest.approx([float(row["Y"]) for row in rows], abs=0.05)


def test_the_error_at_a_point_is_that_of_its_mesh_plus_that_of_the_fit(ibeam):
    calibration, _ = ibeam
    point, fit = calibration.points[0], calibration.fit  # without friction, so the largest Y at its λ
    expected = point.Y * (point.Y_error + fit.max_error + fit.cv_error)
    assert calibration.Y_error(point.lam, 0) == pytest.approx(expected)
    assert calibration.Y_absolute_error(point.lam, 0) == pytest.approx(expected)
    assert point.Y_relative_error == point.Y_error


def test_soft_faces_are_calibrated_as_they_are_solved():
    options = {"lam": 0.1, "friction": 0.5, "load": -100, "density": 0.75}
    soft = kcal.calibrate("inclined", face_compliance=1e-3, jobs=1, **options).points[0].Y
    assert soft == pytest.approx(kcal.solve("inclined", face_compliance=1e-3, **options).Y)
    assert soft > 1.1 * kcal.solve("inclined", **options).Y


@pytest.mark.parametrize(
    ("size", "load", "friction", "said"),
    [
        (28.7, 1e3, 0.5, "outside"),
        ([40, 65], 1e3, 0.5, "outside"),
        (float("nan"), 1e3, 0.5, "outside"),
        (40, 1e3, 1.01, "outside"),
        (40, 1e3, None, "friction"),
        (40, -1e3, 0.5, "sign"),
    ],
)
def test_a_calibration_refuses_to_leave_its_range(ibeam, size, load, friction, said):
    with pytest.raises(kcal.InputError, match=said):
        ibeam[0].K(size, load, friction)


def test_with_a_gap_it_holds_at_one_load_only():
    calibration = kcal.calibrate("ibeam", lam=0.5, friction=0.5, model="plane-stress", gap="2um", load="3kN")
    assert calibration.K(36, "3kN") > 0
    with pytest.raises(kcal.InputError, match="only at 3000 N"):
        calibration.K(36, 2000)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda d: d.update(format=2), "upgrade"),
        (lambda d: d["range"].update(lam=[0.3, 0.9]), "range"),
        (lambda d: d["fit"].update(formula="lam"), "formula"),
        (lambda d: d["fit"].update(formula="open('x')"), "function"),
        (lambda d: d["dimensions"].update(b=80), "dimensions"),
        (lambda d: d["dimensions"].update(t0=1.3), "dimensions"),
        (lambda d: d.pop("fit"), "missing"),
    ],
)
def test_a_later_or_edited_file_is_refused(ibeam, tmp_path, change, said):
    data = json.loads((ibeam[1] / "calibration.json").read_text())
    change(data)
    (tmp_path / "calibration.json").write_text(json.dumps(data))
    with pytest.raises(kcal.InputError, match=said):
        kcal.load_calibration(tmp_path)


def test_the_command_prints_the_promised_keys_and_a_formula_that_python_runs(cli):
    result = cli("calibrate", "mt", "--lam", "0.2:0.6:0.2", "--jobs", 1, "--json").json
    assert [point["lam"] for point in result["points"]] == [0.2, 0.4, 0.6]
    Y = eval(result["fit"]["formula"], {"sqrt": sqrt, "lam": 0.5, "f": 0})
    assert pytest.approx(1.1867, rel=1e-3) == Y and result["fit"]["max_error"] < 1e-3  # Isida
    assert Path("mt-calibration/calibration.json").is_file()


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("--lam 0.3,0.5", "notch"),
        ("--lam 0.9:0.4:0.1", "start:stop:step"),
        ("--friction 0,-1", "friction"),
        ("--jobs 0", "jobs"),
        ("--out taken/folder", "cannot write"),
    ],
)
def test_impossible_input_leaves_nothing_behind(cli, words, said):
    Path("taken").write_text("a file")
    cli("calibrate", "ibeam", *words.split()).refused(said)
    assert [path.name for path in Path().iterdir()] == ["taken"]
