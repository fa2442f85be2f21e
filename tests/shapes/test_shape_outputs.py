"""The report, the exports and `reduce` on a curved front."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

import kcal
from kcal.calibration.fit import Fit


def test_the_python_module_gives_both_ends_and_refuses_to_extrapolate(surface):
    own, module = surface[0].under("bending"), {}
    exec(kcal.export(surface[1], format="python", loading="bending").text, module)
    assert module["K"](3, 80, 0.7) == pytest.approx(own.K(3, 80, aspect=0.7))
    assert module["K_c"](3, 80, 0.7) == pytest.approx(own.K_c(3, 80, aspect=0.7))
    for lam, aspect in [(0.9, 1), (0.4, 1.6), (0.8, 0.2)]:
        with pytest.raises(ValueError, match="outside"):
            module["Y_c"](lam, aspect)


def test_the_sheet_gives_both_ends(surface):
    exported = kcal.export(surface[0], format="spreadsheet")
    assert "for bending give --loading" in exported.warnings[0]
    row = dict(zip("ABCDEFGHI", exported.text.splitlines()[1].split("\t"), strict=True))

    def filled(aspect):
        names = {
            "IF": lambda test, a, b: a if test else b,
            "AND": lambda *tests: all(tests),
            "NA": lambda: math.nan,
        }
        names |= {
            "COUNT": lambda *x: len(x),
            "ROUND": round,
            "LN": math.log,
            "SQRT": math.sqrt,
            "ABS": abs,
            "MAX": max,
        }
        names |= {"A2": 7.8, "B2": 80.0, "C2": 0.0, "G2": aspect}
        for column in "DEFHI":
            names[f"{column}2"] = eval(re.sub(r"\)=", ")==", row[column][1:]).replace("^", "**"), names)
        return names["F2"], names["I2"]

    assert filled(0.7) == pytest.approx(
        (surface[0].K(7.8, 80, aspect=0.7), surface[0].K_c(7.8, 80, aspect=0.7))
    )
    assert np.isnan([filled(1.6), filled(0.2)]).all()


def test_latex_names_both_ends_and_the_range(surface):
    text = kcal.export(surface[0], format="latex").text
    assert "Y_c &=" in text and r"0.2 \le q = a/c \le 1.5" in text and "aspect" not in text.split("align*")[1]


def test_the_report_has_a_part_for_each_loading(surface):
    page = kcal.export(surface[0], format="report").text
    assert page.count("<h1>") == 2 and page.count("</body>") == 1 and "front is straight" not in page
    assert all(fit.formula in page for each in surface[0].each_loading() for fit in each.fits.values())
    assert "Newman and Raju" in page


def test_what_has_one_size_needs_one_shape(cli, made, surface, tmp_path):
    """The record is that of Paris's law with n = 2 on Irwin's ellipse, in which a grows exponentially."""
    cycles = np.linspace(0, 1e5, 21)
    sizes = 4 * np.exp(1e-9 * (0.825726 * 100) ** 2 * np.pi * cycles)
    (tmp_path / "test.csv").write_text(
        "cycles,a [mm]\n" + "".join(f"{N},{a}\n" for N, a in zip(cycles, sizes, strict=True))
    )
    flags = ["reduce", "test.csv", "--load", 100, "--ratio", 0, "--json", "--calibration"]
    cli(*flags, surface[1]).refused("both a and c")
    made("embedded", made.irwin, out=tmp_path / "all", report=False)
    chosen = cli(*flags, "all", "--set", "aspect=0.5").json
    assert (chosen["paris"]["C"], chosen["paris"]["n"]) == pytest.approx((1e-9, 2), rel=0.01)
    assert any("keeps a/c = 0.5" in warning for warning in chosen["warnings"])
    cli("export", surface[1], "--format", "easigrow").refused("--set aspect")

    made("embedded", made.irwin, aspect=0.5, out=tmp_path / "one")
    found = cli(*flags, "one").json
    assert (found["paris"]["C"], found["paris"]["n"]) == pytest.approx((1e-9, 2), rel=5e-3)
    assert any("keeps a/c = 0.5" in warning for warning in found["warnings"])
    assert " 0.8257" in cli("export", "one", "--format", "easigrow").out


def test_latex_keeps_every_subscript_whole(surface):
    """`p_10` would be set as p₁ followed by a zero."""
    many = " + ".join(f"(1 + lam + lam**2 + lam**3 + lam**4 + lam**5 + {i}*lam**6)*lam" for i in range(12))
    text = kcal.export(replace(surface[0], fit=Fit(many, 0.0)), format="latex").text.partition(r"\begin")[2]
    assert text.count("p_{12}") == 2 and not re.search(r"[_^]\w\w", text)


def test_one_shape_can_be_chosen_from_a_range(made, surface):
    module = {}
    exec(
        kcal.export(surface[0], format="python", loading="tension", dimensions={"aspect": 0.25}).text, module
    )
    assert module["Y"](0.3) == pytest.approx(made.plate(0.3, 0.25, np.pi / 2, ""), rel=0.005)


@pytest.mark.slow
def test_a_front_grows_at_one_value_of_another_variable(made):
    """The made-up Y is the same at every thickness, which defines λ."""
    grid = {"lam": "0.2,0.5", "aspect": "0.5,1"}
    over, there = (
        made("surface", made.plate, **grid, **t) for t in ({"over": {"t": "8,12"}}, {"dimensions": {"t": 9}})
    )
    job = {
        "law": "paris",
        "constants": {"C": 1e-11, "n": 3},
        "load": 100,
        "ratio": 0,
        "from_size": 2,
        "to_size": 4,
    }
    found = kcal.life(calibration=over, dimensions={"t": 9, "aspect": 0.6}, **job)
    direct = kcal.life(calibration=there, dimensions={"aspect": 0.6}, **job)
    assert (found.cycles, found.final_b) == pytest.approx((direct.cycles, direct.final_b), rel=3e-3)
