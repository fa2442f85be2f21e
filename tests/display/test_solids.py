"""The pictures of a solid, against the penny-shaped crack in a large body (Sneddon; Kassir and Sih)."""

import numpy as np
import pytest
import pyvista as pv

from kcal.common.units import SQRT_MM
from kcal.display.fields.faces import face_map
from kcal.display.fields.page import page_html
from kcal.display.fields.request import Cut, Request
from kcal.display.fields.scene import compose

A = 5.0  # the penny's radius; its centre is at z = 50


def length(line):
    return np.linalg.norm(np.diff(line.points[line.cells], axis=1), axis=-1).sum()


@pytest.fixture(scope="module")
def penny(solved):
    return solved("embedded", 0.1, load=100, aspect=1, W=100)


@pytest.fixture(scope="module")
def scene(penny):
    field, settings, solid = penny
    return compose(field, solid, 0.0, settings, Request(cut=Cut(0, 0.0), yield_stress=200.0))


def test_the_cracks_plane_has_sneddons_stress_and_the_whole_front(scene):
    """Ahead of the front σ_yy = σ + (2σ/π) (a/√(r² − a²) − asin(a/r)), and the faces bear none."""
    plane = scene.panels[2]
    r, stress = np.linalg.norm(plane.surface.points, axis=1), plane.surface.values["yy"]
    ahead = r > 1.02 * A
    exact = 100 + 200 / np.pi * (A / np.sqrt(r[ahead] ** 2 - A**2) - np.arcsin(A / r[ahead]))
    assert np.average(np.abs(stress[ahead] / exact - 1), weights=plane.surface.areas[ahead]) < 0.02
    assert np.abs(stress[r < 0.4 * A]).max() < 3
    assert length(plane.lines["front"]) == pytest.approx(2 * np.pi * A, rel=1e-3)
    assert plane.notes["90°"] == pytest.approx(np.array([[0, A], [0, -1]]), abs=1e-6)
    assert scene.along_front[:, 1] == pytest.approx(200 * np.sqrt(A / np.pi) * SQRT_MM, rel=0.01)


def test_the_section_across_the_front_is_a_disc_whose_faces_open_as_an_ellipse(scene):
    """Each face moves by 4 (1 − ν²) σ √(a² − r²)/(π E)."""
    disc = scene.panels[1].surface
    radius = np.linalg.norm(disc.points, axis=1).max()
    lips = (np.abs(disc.points[:, 1]) < 1e-6) & (disc.points[:, 0] < -0.3 * radius)
    exact = 4 * 0.91 * 100 * np.sqrt(A**2 - (A + disc.points[lips, 0]) ** 2) / (np.pi * 210e3)
    assert disc.areas.sum() == pytest.approx(np.pi * radius**2, rel=0.01)
    assert np.abs(disc.u[lips, 1]) == pytest.approx(exact, rel=0.02)
    assert disc.u[lips, 1].min() < 0 < disc.u[lips, 1].max()


def test_a_cut_leaves_half_of_the_block_closed_by_its_section(scene):
    """The block is 100 × 600 × 100, and half of each face of the crack is inside."""
    assert scene.panels[0].surface.areas.sum() == pytest.approx(2 * 150 * 600 + 1e4 + np.pi * A**2, rel=1e-4)


def test_the_grid_has_vtks_own_order_of_nodes_and_K_on_the_front(penny, tmp_path):
    """Each node lies in the reference cell where VTK's own cell has it."""
    penny[2].grid().save(tmp_path / "a.vtu")
    grid = pv.read(tmp_path / "a.vtu")
    cell = grid.GetCell(0)
    X = np.reshape(cell.GetParametricCoords()[:60], (20, 3))
    assert X == pytest.approx(penny[2].condensed.model.element.nodes[_order(penny[2], grid)])
    on_front = np.isfinite(grid["K_I"])
    assert np.linalg.norm(grid.points[on_front] - [0, 0, 50], axis=1) == pytest.approx(A, rel=1e-3)
    assert grid.points[on_front, 2] - 50 == pytest.approx(
        A * np.sin(np.radians(grid["phi"][on_front])), abs=0.01
    )
    assert grid["yy"][np.abs(grid.points[:, 1]) > 100] == pytest.approx(100, rel=1e-3)


def _order(solid, grid):
    return [solid.cells[0].tolist().index(node) for node in grid.get_cell(0).point_ids]


@pytest.mark.slow
def test_pressed_faces_have_an_even_pressure_and_slide_as_an_ellipse(solved):
    """At 45°, p = τ = σ/2, and the slip is 16 (1 − ν²) (τ − f p) √(a² − r²)/(π E (2 − ν))."""
    faces = face_map(solved("embedded", 0.1, 0.4, load=-100, aspect=1, W=100, tilt=45)[2])
    r, values = np.linalg.norm(faces.surface.points, axis=1), faces.surface.values
    inner = r < 0.9 * A
    slip = 1e3 * 16 * 0.91 * 30 * np.sqrt(A**2 - r[inner] ** 2) / (np.pi * 210e3 * 1.7)
    assert values["pressure"][inner] == pytest.approx(50, rel=0.02)
    assert values["slip"][inner] == pytest.approx(slip, rel=0.02)
    assert faces.surface.areas.sum() == pytest.approx(np.pi * A**2, rel=2e-3)


@pytest.mark.slow
def test_the_page_has_the_three_views_and_the_graph(scene, browser, tmp_path):
    (tmp_path / "a.html").write_text(page_html(scene), encoding="utf-8")
    document, requests = browser(tmp_path / "a.html")
    assert document.count('data-drawn="true"') == 3
    assert "φ, degrees" in document
    assert '"initiator":"null"' not in requests


def test_the_loaded_ends_bear_their_rims_and_arrows_that_point_away(penny):
    field, settings, solid = penny
    loads = compose(field, solid, 0.0, settings, Request(panels=("whole",))).panels[0].lines["loads"]
    heights = np.abs(loads.points[loads.cells, 1])
    assert heights.min() == pytest.approx(300)
    assert heights.max() > 330
    assert length(loads.within((heights < 300.001).all(axis=1))) == pytest.approx(2 * 400)
