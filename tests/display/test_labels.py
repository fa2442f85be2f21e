"""Formulas, scale bars and dimensions that can be read as they are meant."""

import itertools
import re
from pathlib import Path

import pytest

import kcal
from kcal.calibration.fit import _less_f_times
from kcal.calibration.points import draw
from kcal.display.notation import PLAIN, PYTHON, write
from kcal.display.sketch.drawn import Drawn
from kcal.display.sketch.mesh import mesh_figure
from kcal.specimen.design import load_design
from kcal.specimen.expressions import parse
from kcal.specimen.settings import Settings


@pytest.mark.parametrize("sign", "+-")
@pytest.mark.parametrize(
    "term", ["(-7.3e-5)", "f*(-7.3e-5)", "-2*f/(-3)", "(-f)**2", "f*(-1 + f)", "-(1 - f)"]
)
def test_a_term_has_one_sign_and_keeps_its_value(sign, term):
    """Python evaluates the formula before and after."""
    formula = f"1 {sign} {term}"
    assert eval(write(parse(formula), PYTHON), {"f": 0.3}) == pytest.approx(eval(formula, {"f": 0.3}))
    assert not re.search(r"\(−[\d.e-]+\)|[+−] −", write(parse(formula), PLAIN))


@pytest.mark.parametrize("factor", ["-7.3e-05", "2", "-1 + 3*lam", "-2*lam"])
def test_a_fits_friction_term_keeps_its_value(factor):
    text, scope = _less_f_times(factor), {"f": 0.3, "lam": 0.7}
    assert eval(text, scope) == pytest.approx(-0.3 * eval(factor, scope))
    assert "(-7" not in text


def test_the_scale_bars_of_a_slender_specimen_keep_their_labels():
    design = load_design("sent", {"L": 1500})
    figure = mesh_figure(
        Drawn(design, draw(design, 0.3, Settings("plane-stress", 1.0, density=0.5)), 1.0, None)
    )
    figure.draw_without_rendering()
    boxes = [axes.get_tightbbox() for axes in figure.axes]
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


def test_a_sketch_counts_a_and_W_from_the_load_line():
    """The example has no dimension lines of its own, and its slit starts at a notch, 0.2 W from that line."""
    design = Path(__file__).parents[2] / "examples" / "designs" / "drawn.toml"
    sketch = kcal.view(design, 0.5, field="sketch", density=0.5, show=False)._repr_html_()
    assert all(words in sketch for words in (">a = 25.4<", ">W = 50.8<"))
    assert "crack =" not in sketch
