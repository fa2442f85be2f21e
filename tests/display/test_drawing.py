"""What is drawn from a model, against the dimensions of its design."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import kcal
from kcal.calibration.points import draw
from kcal.display.report import report_html
from kcal.specimen.catalogue import GEOMETRIES
from kcal.specimen.design import load_design
from kcal.specimen.settings import choose_settings

RELEASED = sorted((Path(__file__).parents[1] / "released").rglob("calibration.json"))


def drawing_of(specimen, lam, model=None, **dimensions):
    design = load_design(specimen, dimensions)
    return draw(design, lam, choose_settings(design, model=model, density=0.5, to_solve=False))


def test_a_tube_with_one_crack_is_unrolled_to_its_whole_circumference():
    """Its two edges are one line in space. The middle of the wall has a radius of 11.4 mm."""
    drawing = drawing_of("tube", 0.3, cracks=1)
    assert np.ptp(drawing.x) == approx(2 * np.pi * 11.4)
    assert drawing.cracks[0][2] - drawing.cracks[0][0] == approx(0.3 * 2 * np.pi * 11.4)


@pytest.mark.parametrize("model", ["plane-strain", "3d"])
def test_a_plate_has_its_outline_and_its_neck_whether_or_not_the_grooves_are_meshed(model):
    drawing = drawing_of("ct", 0.5, model, Bn=10)
    ((*piece,),) = drawing.section
    assert (np.ptp(drawing.x), np.ptp(drawing.y)) == approx((62.5, 30))
    assert (min(piece[1::2]), max(piece[1::2]), np.ptp(piece[::2])) == approx((10, 12.5, 60))
    assert set(drawing.groups) == {"hole"}


@pytest.mark.slow
@pytest.mark.parametrize("sign", [1, -1])
def test_a_corner_crack_is_seen_from_its_corner_whichever_way_its_normal_points(sign, tmp_path):
    """The block lies in x > 0 and z > 0, so the eye must be where both are negative."""
    (tmp_path / "corner.geo").write_bytes((GEOMETRIES / "corner.geo").read_bytes())
    text = (GEOMETRIES / "corner.toml").read_text("utf-8")
    assert "normal = [0, 1, 0]" in text
    (tmp_path / "c.toml").write_text(text.replace("normal = [0, 1, 0]", f"normal = [0, {sign}, 0]"), "utf-8")
    right, up = np.reshape(drawing_of(tmp_path / "c.toml", 0.3).axes, (3, 2)).T
    assert np.sign(np.cross(right, up)).tolist() == [-1, 1, -1]


@pytest.mark.slow
@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.parent.name)
def test_a_released_calibration_gives_a_report_with_its_sketch(path):
    calibration = kcal.load_calibration(path)
    page = report_html(calibration)
    sketch = page[page.index('aria-label="Sketch of') :].partition("</svg>")[0]
    assert ("the crack's plane" if calibration.design.is_solid else "section at the tip") in sketch
