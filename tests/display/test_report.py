"""The plot, the sketch and the report: what they draw is read back from the markup."""

import re
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

import kcal
from kcal.calibration.drawing import draw
from kcal.calibration.file import save_calibration
from kcal.display.chart import Chart, Series, chart_svg
from kcal.display.curves import calibration_chart, residual_chart
from kcal.display.report import report_html, write_report
from kcal.display.sketch import sketch_svg
from kcal.display.solution import solution_chart
from kcal.lab.proportions import reproportioned
from kcal.specimen.design import load_design, make_design
from kcal.specimen.settings import choose_settings


def elements(svg, name):
    return list(ElementTree.fromstring(svg).iter(f"{{http://www.w3.org/2000/svg}}{name}"))


def words(svg):
    return ["".join(text.itertext()).replace("\u200b", "") for text in elements(svg, "text")]


def test_a_point_is_drawn_where_the_ticks_say():
    svg = chart_svg(Chart("", "x", "y", (Series([1.0, 3.0, 9.0], [-20.0, 0.0, 60.0], marker="dot"),)))
    ticks = {(text.text, text.get("text-anchor")): text for text in elements(svg, "text")}
    _, middle, last = elements(svg, "circle")
    assert middle.get("cx") == ticks["3", "middle"].get("x")
    for circle, tick in ((middle, "0"), (last, "60")):
        assert float(circle.get("cy")) == pytest.approx(float(ticks[tick, "end"].get("y")), abs=5)
    assert float(last.get("cy")) < float(middle.get("cy"))


def test_the_plot_has_the_published_points_of_the_friction_values_shown(calibrated):
    """Lenkovskyi's table 3.2 at f = 0.5, up to λ = 0.8."""
    chart = calibration_chart(calibrated("ibeam"))
    published = [series for series in chart.series if series.marker == "open" and len(series.x)]
    fitted = next(series for series in chart.series if series.label == "fit, f = 0.5")
    assert len(published) == 3
    assert (list(published[1].y), published[1].colour) == ([1.769, 2.330, 2.912, 3.553, 4.097], fitted.colour)
    assert (chart.y_label, chart.x_label) == ("Y = K_II t_0 √H / P", "λ = l / b")
    assert "for a 3D model" in chart.note


def test_the_plot_says_when_the_published_values_are_for_other_proportions(calibrated):
    c = calibrated("mt")
    assert (calibration_chart(c).note, calibration_chart(c).x_label) == ("", "λ = 2 a / W")
    short = calibration_chart(replace(c, dimensions={**c.dimensions, "L": 70.0}))
    assert "default proportions (here L differs)" in short.note
    assert short.series[-1].label.endswith("*")


@pytest.mark.parametrize(
    ("name", "model", "changes", "named"),
    [
        ("ibeam", "3d", {}, []),
        ("ibeam", "3d", {"t0": 1.0, "E": 70e3}, ["t0"]),
        ("ibeam", "3d", {"groove_angle": 90}, ["groove_angle"]),
        ("ct", "plane-strain", {"W": 100, "B": 10}, []),
        ("ct", "3d", {"W": 100, "B": 10}, ["B", "Bn"]),
        ("seb", "plane-strain", {"S": 75}, ["S", "L"]),
    ],
)
def test_only_changes_that_alter_Y_count_as_other_proportions(name, model, changes, named):
    assert reproportioned(load_design(name, changes), model) == named


def test_one_crack_length_is_plotted_against_friction():
    """A short crack at 45° in compression has Y = (1 − f)/2."""
    chart = calibration_chart(kcal.calibrate("inclined", lam=0.02, friction="0,0.8", load=-1, jobs=1))
    assert chart.x_label == "f, at λ = 2 a / W = 0.02"
    for series in chart.series:
        assert series.y == pytest.approx((1 - np.array(series.x)) / 2, rel=0.005)


def test_the_largest_residual_drawn_is_the_fits_own_error(calibrated):
    c = calibrated("ibeam")
    drawn = np.concatenate([series.y for series in residual_chart(c).series if series.marker])
    assert len(drawn) == len(c.points + c.extra_points)
    assert np.abs(drawn).max() == pytest.approx(100 * c.fit.max_error)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("ibeam", {"H = 27.8", "b = 72", "h = 25.2", "l = 43.2", "T = 9.6", "t = 3.2", "t0 = 1.1", "P"}),
        ("ct", {"W = 50", "a = 25", "B = 12.5", "hole = 12.5"}),
        ("tube", {"2l = 14.33", "notch = 5", "t0 = 1", "⌀ 25", "M"}),
        ("locking", {"1000", "2a = 200 at 45° to x", "σ"}),
    ],
)
def test_the_sketch_measures_the_specimen(calibrated, name, expected):
    assert expected <= set(words(sketch_svg(calibrated(name))))


def test_the_loads_of_the_bend_bar_balance(calibrated):
    assert sorted(w for w in words(sketch_svg(calibrated("seb"))) if w.endswith("P")) == [
        "0.5 P",
        "0.5 P",
        "P",
    ]


@pytest.mark.parametrize(("name", "ways"), [("ct", {-1, 1}), ("ibeam", {1})])
def test_load_arrows_pull_the_pins_apart_and_press_the_beam_down(calibrated, name, ways):
    paths = [
        p.get("d") for p in elements(sketch_svg(calibrated(name)), "path") if p.get("stroke") == "#0072B2"
    ]
    tails, heads = np.array([re.findall(r"-?[\d.]+", d)[1::2] for d in paths], float).T
    assert set(np.sign(heads - tails)) == ways  # pixels run downward
    assert (np.sign(heads - tails) == (np.sign(tails - tails.mean()) if name == "ct" else 1)).all()


def test_the_section_has_the_area_of_the_I_less_its_grooves():
    """Each groove is a 60° V, less the tip that its root radius leaves standing."""
    design = load_design("ibeam")
    ((*piece,),) = draw(design, 0.5, choose_settings(design, model="plane-stress")).section
    rho, depth = 0.3, (3.2 - 1.1) / 2
    groove = (depth + rho) ** 2 / 3**0.5 - rho**2 * (3**0.5 - np.pi / 3)
    assert np.trapezoid(piece[1::2], piece[::2]) == pytest.approx(
        9.6 * 11.9 + 3.2 * 15.9 - 2 * groove, rel=1e-4
    )


def test_a_slip_in_a_dimension_line_is_refused_before_solving(calibrated, tmp_path):
    tables = calibrated("ct").to_dict()["design_file"]
    tables["sketch"][0]["end"] = ["lenght", 0]
    with pytest.raises(kcal.InputError, match="did you mean 'length'"):
        make_design("own", tables, tmp_path)


@pytest.mark.parametrize("name", ["ct", "ibeam", "locking", "gap", "tube"])
def test_the_report_is_whole_and_can_be_made_again_from_the_file(calibrated, tmp_path, name):
    c = calibrated(name)
    save_calibration(c, tmp_path)
    page = report_html(c)
    assert page == report_html(kcal.load_calibration(tmp_path))
    assert f"<pre>{c.fit.formula}</pre>" in page
    assert all(f"<td>{point.Y:.4f}</td>" in page for point in c.points)
    assert page.count("<figure>") == (5 if name == "tube" else 4)
    assert ("only at" in page) == (name == "gap")
    assert ("Checks not met" in page) == ("FAIL" in page)
    assert not re.search(r"\b(nan|inf)\b", page)
    for figure in re.findall(r"<figure>(.*?)<figcaption>", page, re.DOTALL):
        assert elements(figure, "path")


def test_in_a_browser_a_users_text_stays_text_and_nothing_is_fetched(calibrated, tmp_path, browser):
    c, text = calibrated("ct"), '</title></svg><img src="x.png"><script>1</script>&\x01'
    line = replace(c.design_file.sketch[0], label=text)
    file = replace(c.design_file, title=text, assumptions=(text,), sketch=(line,))
    plot, report = write_report(replace(c, specimen=text, design_file=file, warnings=(text,)), tmp_path)
    document, requests = browser(report)
    assert "<img" not in document
    assert "<script" not in document
    assert document.count("<figure>") == 4
    assert re.findall(r"\w+://[^\"]*", document) == ["http://www.w3.org/2000/svg"] * 4
    assert '"initiator":"null"' not in requests
    assert words(plot.read_text(encoding="utf-8"))[-1].startswith(text[:-1])


def test_the_report_needs_no_heavy_library(calibrated, tmp_path):
    save_calibration(calibrated("ct"), tmp_path)
    script = "import sys, kcal; kcal.export(sys.argv[1], format='report'); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script, tmp_path], capture_output=True, text=True
    ).stdout.split()
    assert "kcal.display.report" in loaded
    assert not {"gmsh", "scipy", "skfem", "matplotlib", "vtkmodules"} & set(loaded)


def test_a_calibration_shows_its_plot_in_a_notebook(calibrated):
    assert re.fullmatch(r"<svg.*ASTM E399.*</svg>.*<table>.*", calibrated("ct")._repr_html_(), re.DOTALL)


def test_the_loop_of_a_rubbing_crack_unloads_above_its_loading_line(tmp_path):
    """Loading slides at K ∝ τ − f p, and unloading at K ∝ τ + f p: three times as much at f = 0.5."""
    solution = kcal.solve("inclined", 0.05, load=-100, friction=0.5, ratio=0, plot=tmp_path / "a.svg")
    down, up = solution_chart(solution).series[:2]
    assert np.interp(-25, down.x, down.y) == pytest.approx(3 * np.interp(25, -up.x, up.y), rel=0.01)
    assert (tmp_path / "a.svg").stat().st_size > 0


def test_the_front_is_drawn_through_the_whole_thickness():
    solution = kcal.solve("ct", 0.5, model="3d")
    opening, mean = solution_chart(solution).series
    assert (opening.label, opening.x[0], opening.x[-1]) == ("K_I", -6.25, 6.25)
    assert opening.y.min() < mean.y[0] < opening.y.max()


def test_a_plot_that_cannot_be_written_is_refused_before_solving(cli, monkeypatch, tmp_path):
    monkeypatch.delattr("kcal.fracture.point.solve_point")
    (tmp_path / "file").touch()
    cli("solve", "ibeam", "--lam", 0.5, "--plot", "a.jpg").refused(".png")
    cli("solve", "ibeam", "--lam", 0.5, "--plot", "file/a.png").refused("cannot write")
