"""What `kcal view` draws and writes, and what it refuses."""

import json
import re
import sys

import meshio
import numpy as np
import pytest
import pyvista as pv
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import kcal
from kcal.common.units import SQRT_MM
from kcal.common.workers import Workers
from kcal.display.fields import screen
from kcal.display.fields.colours import round_scale
from kcal.display.fields.request import Cut, Request
from kcal.display.fields.scene import compose


def scene_of(case, **request):
    field, settings, solid = case
    return compose(field, solid, 0.0, settings, Request(**request))


def length(line):
    return np.linalg.norm(np.diff(line.points[line.cells], axis=1), axis=-1).sum()


@pytest.fixture(scope="module")
def opengl():
    """Workers whose child can draw."""
    with Workers(2) as workers:
        try:
            screen.try_opengl(workers, on_screen=False)()
        except kcal.SolveError:
            pytest.skip("there is no OpenGL here")
        yield workers


def test_curved_edges_give_the_compact_specimen_its_area_and_perimeter(solved):
    whole = scene_of(solved("ct", 0.5, density=0.5), panels=("whole",)).panels[0]
    assert whole.surface.areas.sum() == pytest.approx(62.5 * 60 - 2 * np.pi * 6.25**2, rel=2e-4)
    assert length(whole.lines["outline"]) == pytest.approx(2 * (122.5 + 37.5 + np.pi * 12.5), rel=3e-4)


def test_a_cut_shows_the_section_and_leaves_the_crack_open(solved):
    """Through the crack of a 3D strip, the section is B L, and its two halves stand apart."""
    case = solved("mt", 0.1, model="3d", load=6600, density=0.5)
    surface = scene_of(case, panels=("whole",), cut=Cut(0, 1.0)).panels[0].surface
    on_cut = np.isclose(surface.points[:, 0], 1, atol=1e-3)
    section = type(surface)(surface.points, surface.u, surface.cells[on_cut[surface.cells].all(axis=1)], {})
    assert surface.points[:, 0].min() == pytest.approx(1, abs=1e-3)
    assert section.areas.sum() == pytest.approx(1.1 * 180, rel=1e-3)
    corners = section.cells.ravel()
    lips = corners[np.abs(section.points[corners, 1]) < 1e-6]
    assert np.ptp(section.u[lips, 1]) == pytest.approx(4 * 100 * np.sqrt(3**2 - 1) / 210e3, rel=0.05)


@pytest.mark.slow
def test_the_scale_is_set_by_the_body_and_not_by_the_tip(solved):
    """Halving the elements raises the peak, and must leave the scale alone."""
    coarse, fine = (solved("inclined", 0.02, load=1, density=density, angle=90) for density in (1, 2))
    scales = [scene_of(case, zoom=3.0).panels[1].scales["von_mises"] for case in (coarse, fine)]
    assert fine[2].fields["von_mises"].max() > 1.5 * coarse[2].fields["von_mises"].max()
    assert scales[0].levels == scales[1].levels
    assert scales[0].beyond == (False, True)


def test_a_signed_scale_has_a_neutral_band_about_zero():
    scale = round_scale("", np.array([-20.0, 500]), 95, -20)
    band = np.searchsorted(scale.levels, 0.0)
    assert scale.levels[band - 1] == -scale.levels[band]
    assert np.ptp(to_rgb(scale.colours[band])) < 0.02
    assert scale.levels[0] <= -20 < 95 <= scale.levels[-1]


@pytest.mark.parametrize("low", [None, -5.0])
@pytest.mark.parametrize("usual", [1, 50, 66, 100, 250, 300, 1000])
def test_a_nominal_stress_lies_inside_a_band(usual, low):
    scale = round_scale("", np.array([0.0, usual]), 1.1 * usual, low, usual)
    assert np.abs(np.array(scale.levels) - usual).min() > 0.15 * np.diff(scale.levels).max()
    assert scale.levels[-1] >= 2 * usual


def test_magnification_keeps_the_notch_open_and_a_closed_one_is_reported(solved):
    scene = scene_of(solved("ibeam", 0.8, model="plane-stress"))
    whole = scene.panels[0]
    x, y, _ = whole.surface.points.T
    mouth = np.isclose(x, x.min()) & np.isclose(np.abs(y), 0.7)
    moved = whole.surface.moved(whole.magnify)[:, 1]
    assert 0 < moved[mouth & (y > 0)].min() - moved[mouth & (y < 0)].max() < 1.2
    assert [panel.name for panel in scene.panels] == ["whole", "tip", "faces"]
    assert not scene.warnings
    assert "notch closes" in scene_of(solved("ibeam", 0.8, model="plane-stress", load=5e4)).warnings[0]


@pytest.mark.parametrize(("strength", "words"), [(1e6, "not resolved"), (100, "yielding is not small")])
def test_a_plastic_zone_that_means_little_says_so(solved, strength, words):
    assert words in scene_of(solved("ct", 0.5, load=20e3), yield_stress=strength).warnings[0]


def test_vtu_holds_the_whole_specimen_with_its_fields(cli):
    """The volume is B W L, and the far stress P/(B W)."""
    result = cli(
        "view", "mt", "--lam", 0.2, "--model", "3d", "--density", 0.5, "--out", "a.vtu", "--json"
    ).json
    grid = pv.read(result["file"])
    volumes = grid.compute_cell_sizes()["Volume"]
    assert volumes.min() > 0
    assert volumes.sum() == pytest.approx(1.1 * 60 * 180, rel=1e-4)
    assert grid["stress"][np.abs(grid.points[:, 1]) > 80, 1] == pytest.approx(1000 / 66, rel=0.01)
    faces = np.isfinite(grid["face_state"])
    assert np.abs(grid.points[faces, :2]).max(axis=0) == pytest.approx([6, 0], abs=0.01)


def test_view_reports_the_values_of_solve(tmp_path):
    shown = kcal.view("ct", 0.5, load="9kN", material="65G-600", out=tmp_path / "a.vtu")
    assert pytest.approx(9.659, rel=0.005) == shown.Y  # ASTM E399
    assert pytest.approx(kcal.solve("ct", 0.5, load="9kN", density=1).K_I) == shown.K_I
    assert 0 < shown.plastic_zone < (shown.K_I / SQRT_MM / 910) ** 2 / np.pi  # Irwin's, in plane stress
    assert meshio.read(shown.file).cells[0].type == "triangle6"


def test_a_pixel_has_the_colour_that_the_scale_gives_its_stress(solved, opengl):
    scene = scene_of(solved("mt", 0.1, load=66 * 112), field="yy", limits=(0.0, 150.0), edges=False)
    image, scale = screen.snapshots(opengl, scene)["whole"], scene.panels[0].scales["yy"]
    colour = scale.colours[np.searchsorted(scale.levels, 112)]
    assert np.abs(image[len(image) // 8, image.shape[1] // 2, :3] - 255 * np.array(to_rgb(colour))).max() <= 2


@pytest.mark.slow
def test_png_of_a_cut_solid_with_its_faces(cli, opengl):
    words = "view tube --lam 0.4 --density 0.5 --set axial=-2kN --friction 0.3 --cut z=0 --yield-stress 400"
    assert cli(*words.split(), "--out", "a.png").code == 0
    picture = imread("a.png")[..., :3]
    coloured = np.ptp(picture, axis=2) > 0.15
    assert (
        min(part.mean() for half in np.array_split(coloured, 2) for part in np.array_split(half, 2, 1)) > 0.08
    )


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="other systems bring OpenGL with them")
def test_without_opengl_there_is_one_line_and_no_crash(cli, monkeypatch, tmp_path):
    monkeypatch.delenv("DISPLAY", raising=False)
    for library in ("libOSMesa.so", "libOSMesa.so.6", "libOSMesa.so.8", "libEGL.so", "libEGL.so.1"):
        (tmp_path / library).touch()  # found first, and no library
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path), prepend=":")
    (tmp_path / "a.png").write_text("kept")
    outcome = cli("view", "ct", "--lam", 0.5, "--out", "a.png")
    assert (outcome.code, outcome.err.count("\n")) == (1, 1)
    assert "libosmesa6" in outcome.err
    assert (tmp_path / "a.png").read_text() == "kept"
    cli("view", "ct", "--lam", 0.5).refused("no screen", "--out")
    with pytest.raises(kcal.SolveError, match="libosmesa6"):
        kcal.view("ct", 0.5, density=0.5).plotter()


@pytest.mark.slow
def test_the_page_draws_in_a_browser_and_asks_for_nothing(tmp_path, browser):
    name = "<img src=x onerror=alert(1)>&$heading" if sys.platform != "win32" else "a&b"
    design = tmp_path / f"{name}.toml"
    kcal.new(tmp_path / "own", like="inclined")
    (tmp_path / "own.toml").rename(design)
    kcal.view(design, 0.3, load=-100, density=0.5, out=tmp_path / "a.html")
    document, requests = browser(tmp_path / "a.html")
    assert document.count('data-drawn="true"') == 3
    assert "<img" not in document
    assert not re.search(r"https?://", (tmp_path / "a.html").read_text(encoding="utf-8"))
    assert '"initiator":"null"' not in requests


def test_a_view_hands_on_its_grid_and_a_plotter(opengl):
    """The far stress is P/(B W). What is added to the plotter stands at the specimen's own coordinates."""
    shown = kcal.view("mt", 0.1, load=6600, density=0.5, magnify=0, show=False)
    assert shown.grid["yy"][np.abs(shown.grid.points[:, 1]) > 80] == pytest.approx(100, rel=0.005)
    assert len(json.dumps(shown.to_dict())) < 300
    plotter = shown.plotter("whole", off_screen=True, window_size=[300, 300])
    plotter.add_mesh(pv.Sphere(radius=9, center=(0, 0, 0)), color="#0000ff", lighting=False)
    assert plotter.screenshot(return_img=True)[150, 150, :3].tolist() == [0, 0, 255]
    plotter.close()
    with pytest.raises(kcal.InputError, match="whole, tip"):
        shown.plotter("faces")


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("--field mises", ["did you mean 'von_mises'"]),
        ("--field xz", ["zero", "3d"]),
        ("--panels tips", ["did you mean 'tip'"]),
        ("--panels front", ["solid", "--plot"]),
        ("--cut z=0", ["plane model"]),
        ("--cut w=0 --model 3d", ["x, y or z"]),
        ("--cut z=7 --model 3d --density 0.5", ["misses", "-6.25 and 6.25"]),
        ("--cut z=0 --model 3d --panels tip", ["whole"]),
        ("--zoom 1nm", ["tip elements"]),
        ("--limits 5,1", ["rising"]),
        ("--limits 0,1mm", ["unit of length"]),
        ("--magnify -1", ["magnify"]),
        ("--yield-stress 0", ["more than zero"]),
        ("--material 65G", ["material"]),
        ("--out a.jpg", [".png"]),
    ],
)
def test_bad_requests_are_refused_before_solving(cli, monkeypatch, words, said):
    monkeypatch.delattr("kcal.analysis.condensed.condense_alike")
    cli("view", "ct", "--lam", 0.5, "--out", "a.html", *words.split()).refused(*said)


def test_a_shear_yield_stress_alone_stands_for_root_three_times_itself(tmp_path):
    """By von Mises' criterion."""
    steel = tmp_path / "steel.toml"
    steel.write_text('law = "paris"\nshear_yield = 300\n[constants]\nC = 1e-11\nn = 3')
    zones = [
        kcal.view("ct", 0.5, load="9kN", density=0.5, out=tmp_path / "a.vtu", **given).plastic_zone
        for given in ({"material": steel}, {"yield_stress": 519.615})
    ]
    assert zones[0] == pytest.approx(zones[1], rel=1e-4)
