"""The plot, the sketch and the report: what they draw is read back from the figures and the markup."""

import pickle
import re
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import rc_context
from matplotlib.colors import same_color
from matplotlib.patches import FancyArrow

import kcal
from kcal.calibration.file import save_calibration
from kcal.calibration.points import draw
from kcal.display.charts.calibration import calibration_chart, residual_chart
from kcal.display.charts.solution import solution_chart
from kcal.display.figures import COLOURS, mathtext, save, svg
from kcal.display.report import report_html, write_report
from kcal.display.sketch.drawn import drawn_of
from kcal.display.sketch.mesh import mesh_figure
from kcal.display.sketch.specimen import sketch_figure
from kcal.specimen.design import load_design, make_design
from kcal.specimen.proportions import reproportioned
from kcal.specimen.settings import choose_settings


def words(picture):
    """The texts of an SVG."""
    texts = ElementTree.fromstring(picture).iter("{http://www.w3.org/2000/svg}text")
    return ["".join(text.itertext()) for text in texts]


def labels(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def lines(figure):
    return {line.get_label(): line for line in figure.axes[0].lines}


@pytest.mark.slow
def test_the_plot_has_the_published_points_of_the_friction_values_shown(calibrated):
    """Lenkovskyi's table 3.2 at f = 0.5, up to λ = 0.8."""
    c = calibrated("ibeam")
    chart = calibration_chart(c)
    (axes,), fitted = chart.axes, lines(chart)["fit, f = 0.5"]
    published = [line for line in axes.lines if line.get_marker() == "s" and len(line.get_xdata())]
    assert len(published) == 3
    assert list(published[1].get_ydata()) == [1.769, 2.330, 2.912, 3.553, 4.097]
    assert published[1].get_color() == fitted.get_color()
    assert (axes.get_ylabel(), axes.get_xlabel()) == (mathtext("Y = K_II t_0 √H / P"), "λ = l / b")
    assert "for a 3D model" in labels(chart)[0]
    lam, Y = np.array([(p.lam, p.Y) for p in c.points if p.friction == 0.5]).T
    assert np.interp(lam, *fitted.get_data()) == pytest.approx(Y, rel=0.02)
    assert any(np.array_equal(line.get_data(), (lam, Y)) for line in axes.lines)


def test_the_plot_says_when_the_published_values_are_for_other_proportions(calibrated):
    c = calibrated("mt")
    assert labels(calibration_chart(c)) == [""]
    short = calibration_chart(replace(c, dimensions={**c.dimensions, "L": 70.0}))
    assert "default proportions (here L differs)" in labels(short)[0]
    assert list(lines(short))[-1].endswith("*")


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
    assert chart.axes[0].get_xlabel() == "f, at λ = 2 a / W = 0.02"
    for name in ("fit", "FE points"):
        f, Y = lines(chart)[name].get_data()
        assert Y == pytest.approx((1 - f) / 2, rel=0.005)


def test_the_largest_residual_drawn_is_the_fits_own_error(calibrated):
    c = calibrated("ibeam")
    drawn = np.concatenate([l.get_ydata() for l in residual_chart(c).axes[0].lines if l.get_marker() == "o"])
    assert len(drawn) == len(c.points + c.extra_points)
    assert np.abs(drawn).max() == pytest.approx(100 * c.fit.max_error)
    first = c.points[0]  # without friction, so the largest Y at its λ
    band = lines(residual_chart(c))["error of the mesh"].get_ydata()[0]
    assert band == pytest.approx(100 * max(p.Y * p.Y_error for p in c.points[:3]) / first.Y, rel=0.2)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("ibeam", {"H = 27.8", "b = 72", "h = 25.2", "l = 43.2", "T = 9.6", "t = 3.2", "t_0 = 1.1", "P"}),
        ("ct", {"W = 50", "a = 25", "B = 12.5", "hole = 12.5"}),
        ("tube", {"2l = 14.33", "notch = 5", "t_0 = 1", "⌀ 25", "M"}),
        ("locking", {"W = 1000", "2a = 200 at 45° to x", "σ"}),
    ],
)
def test_the_sketch_measures_the_specimen(calibrated, name, expected):
    assert set(map(mathtext, expected)) <= set(labels(sketch_figure(drawn_of(calibrated(name)))))


def test_the_loads_of_the_bend_bar_balance(calibrated):
    loads = [label for label in labels(sketch_figure(drawn_of(calibrated("seb")))) if label.endswith("P")]
    assert sorted(loads) == ["0.5 P", "0.5 P", "P"]


@pytest.mark.parametrize(("name", "ways"), [("ct", {(-1, -1), (1, 1)}), ("ibeam", {(1, -1)})])
def test_load_arrows_pull_the_pins_apart_and_press_the_beam_down(calibrated, name, ways):
    """Each is the side of the crack on which an arrow stands, and the way that it points."""
    arrows = [
        patch
        for patch in sketch_figure(drawn_of(calibrated(name))).axes[0].patches
        if type(patch) is FancyArrow
    ]
    heights = [a.get_xy()[:, 1] for a in arrows if same_color(a.get_facecolor(), COLOURS[0])]
    assert {(np.sign(y[0]), np.sign(y[0] - y.mean())) for y in heights} == ways  # the point comes first


def test_the_mesh_is_drawn_whole_with_its_quarter_points(calibrated):
    c = calibrated("ct")
    whole, _, close = mesh_figure(drawn_of(c)).axes
    xy = whole.lines[0].get_xydata()
    assert np.nanmax(xy, axis=0) - np.nanmin(xy, axis=0) == pytest.approx([62.5, 60])
    radii = np.linalg.norm(close.lines[-1].get_xydata() - c.drawing.cracks[0][2:], axis=1)
    assert np.isclose(radii, c.drawing.tip_element / 4, rtol=1e-3).sum() == c.drawing.sectors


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


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ct", "ibeam", "locking", "gap", "tube"])
def test_the_report_is_whole_and_can_be_made_again_from_the_file(calibrated, tmp_path, name):
    c = calibrated(name)
    save_calibration(c, tmp_path)
    page = report_html(c)
    assert page == report_html(kcal.load_calibration(tmp_path))
    assert f"<pre>{c.fit.formula}</pre>" in page
    assert all(f"<td>{point.Y:.4f}</td>" in page for point in c.points)
    p = c.points[0]
    assert f"<td>{p.K_I:.4g}</td><td>{p.K_II:.4g}</td><td>{p.T:.4g}</td>".replace("-", "−") in page
    size, unit = re.search(r"each ([\d.]+) (mm|µm) long", page).groups()
    assert float(size) * {"mm": 1, "µm": 1e-3}[unit] == pytest.approx(c.drawing.tip_element, rel=5e-3)
    charted = len(c.signals) > 1 and c.lam_range[0] < c.lam_range[1]
    assert page.count("<figure>") == 4 + (name == "tube") + charted
    assert ("only at" in page) == (name == "gap")
    assert ("Checks not met" in page) == ("FAIL" in page)
    assert not re.search(r"\b(nan|inf)\b", page)
    for figure in re.findall(r"<figure>(.*?)<figcaption>", page, re.DOTALL):
        assert any(re.search(r"\d", word) for word in words(figure))


def test_a_report_on_the_displacements_alone_claims_no_second_method():
    page = report_html(kcal.calibrate("mt", lam=0.5, k_from="displacement", jobs=1))
    assert "Y from the displacement with its error" in page
    assert "energy" not in page


def test_in_a_browser_a_users_text_stays_text_and_nothing_is_fetched(calibrated, tmp_path, browser):
    c, text = calibrated("ct"), '</title></svg><img src="x.png"><script>1</script>&$x_1$ 試\x01'
    line = replace(c.design_file.sketch[0], label=text)
    file = replace(c.design_file, title=text, assumptions=(text,), sketch=(line,))
    plot, report = write_report(replace(c, specimen=text, design_file=file, warnings=(text,)), tmp_path)
    document, requests = browser(report)
    assert "<img" not in document
    assert "<script" not in document
    assert document.count("<figure>") == 5
    assert set(re.findall(r"\w+://([^/]*)", document)) == {"www.w3.org"}  # the names of SVG and XLink
    assert '"initiator":"null"' not in requests
    assert any(word.startswith(text[:-1]) for word in words(plot.read_text(encoding="utf-8")))


def test_the_report_needs_no_heavy_library(calibrated, tmp_path):
    save_calibration(calibrated("ct"), tmp_path)
    script = "import sys, kcal; kcal.export(sys.argv[1], format='report'); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script, tmp_path], capture_output=True, text=True
    ).stdout.split()
    assert "kcal.display.report" in loaded
    assert not {"gmsh", "scipy", "skfem", "vtkmodules"} & set(loaded)


def test_without_a_report_only_the_data_is_written_and_matplotlib_is_not_loaded(tmp_path):
    script = "import sys; from kcal.cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    options = ["calibrate", "mt", "--lam", "0.5", "--no-report", "--out", tmp_path]
    loaded = subprocess.check_output([sys.executable, "-c", script, *options], encoding="utf-8").split()
    assert "matplotlib" not in loaded
    assert sorted(path.name for path in tmp_path.glob("[!.]*")) == ["calibration.json", "points.csv"]


def test_a_picture_does_not_depend_on_the_users_own_style(calibrated, tmp_path):
    with rc_context({"svg.fonttype": "path", "text.usetex": True, "font.size": 30}):
        save(calibration_chart(calibrated("ct")), tmp_path / "a.svg")
    assert (tmp_path / "a.svg").read_text(encoding="utf-8") == svg(calibration_chart(calibrated("ct")))


def test_a_calibration_shows_its_plot_in_a_notebook(calibrated, tmp_path):
    save_calibration(calibrated("ct"), tmp_path)
    for c in (calibrated("ct"), pickle.loads(pickle.dumps(kcal.load_calibration(tmp_path)))):
        assert isinstance(c, kcal.Calibration)
        assert re.fullmatch(r"<svg.*ASTM E399.*</svg>.*<table>.*", c._repr_html_(), re.DOTALL)


def test_the_loop_of_a_rubbing_crack_unloads_above_its_loading_line(tmp_path):
    """Loading slides at K ∝ τ − f p, and unloading at K ∝ τ + f p: three times as much at f = 0.5."""
    solution = kcal.solve("inclined", 0.05, load=-100, friction=0.5, ratio=0, plot=tmp_path / "a.svg")
    down, up = (line.get_xydata() for line in solution_chart(solution).axes[0].lines[:2])
    assert np.interp(-25, *down.T) == pytest.approx(3 * np.interp(25, -up[:, 0], up[:, 1]), rel=0.01)
    assert (tmp_path / "a.svg").stat().st_size > 0


def test_the_front_is_drawn_through_the_whole_thickness():
    solution = kcal.solve("ct", 0.5, model="3d")
    drawn = lines(solution_chart(solution))
    (z, K), mean = drawn[mathtext("K_I")].get_data(), drawn["calibration value"].get_ydata()[0]
    assert (len(drawn), z[0], z[-1]) == (2, -6.25, 6.25)
    assert K.min() < mean < K.max()


def test_a_plot_that_cannot_be_written_is_refused_before_solving(cli, monkeypatch, tmp_path):
    monkeypatch.delattr("kcal.analysis.point.solve_point")
    (tmp_path / "file").touch()
    cli("solve", "ibeam", "--lam", 0.5, "--plot", "a.jpg").refused(".png")
    cli("solve", "ibeam", "--lam", 0.5, "--plot", "file/a.png").refused("cannot write")
