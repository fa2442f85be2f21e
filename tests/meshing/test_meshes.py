import re
from math import pi
from pathlib import Path

import meshio
import numpy as np
import pytest
import pyvista

import kcal
from kcal.fem.elements import VTK_CELLS, WEDGE
from kcal.fem.whole import whole
from kcal.meshing.request import MeshRequest
from kcal.meshing.resolution import Resolution
from kcal.meshing.session import session
from kcal.meshing.sweep.mesher import swept
from kcal.meshing.sweep.model import model_of
from kcal.specimen.catalogue import GEOMETRIES, catalogue
from kcal.specimen.design import load_design
from kcal.specimen.settings import Settings


def mesh_of(name, lam=0.5, model="3d", density=1.0, **dimensions):
    request = MeshRequest((load_design(name, dimensions),), lam, Settings(model, 1.0, density))
    return swept(request, Resolution(density, request.settings.is_3d))


OUTLINES = [name for name in catalogue() if not load_design(name).is_solid]


def volume(mesh):
    return len(mesh.body.copies) * mesh.integration(np.arange(len(mesh.cells)))[1].sum()


@pytest.mark.parametrize("name", OUTLINES)
@pytest.mark.parametrize("share", [0.005, 0.5, 0.99])
def test_no_element_is_inverted_across_the_range(name, share):
    design = load_design(name)
    low, high = design.lam_limits
    assert (
        volume(mesh_of(name, low + share * (high - low), design.file.model)) > 0
    )  # `integration` refuses any


@pytest.mark.parametrize("model", ["3d", "plane-stress"])
def test_the_ibeam_has_the_volume_of_its_drawing(model):
    """Against a fine midpoint rule on the thickness as the docs describe it."""
    x, y = np.meshgrid(np.linspace(-15.8, 94.4, 2205)[1::2], np.linspace(0, 16, 6401)[1::2])
    rise = 20 - np.sqrt(400 - np.clip(x - 72, 0, 20) ** 2)
    flank = np.where(y < 0.3 * np.cos(pi / 6), 0.3 - np.sqrt(np.abs(0.09 - y**2)), y * 3**0.5 - 0.3)
    thickness = np.where(y > 7.95, 9.6, np.minimum(9.6, 2 * rise + np.minimum(3.2, 1.1 + 2 * flank)))
    inside = (y < np.minimum(16, 13.9 + rise)) & (y > np.minimum(0.7, (25.2 - x) * np.tan(pi / 6)))
    assert volume(mesh_of("ibeam", model=model)) == pytest.approx(
        2 * (thickness * inside).mean() * 110.2 * 16, rel=1e-3
    )


def test_a_plain_tube_has_the_volume_of_its_annulus():
    assert volume(mesh_of("tube", t0=2.1)) == pytest.approx(pi * (12.5**2 - 10.4**2) * 60, rel=1e-3)


@pytest.mark.parametrize("name", ["ct", "inclined", "dent"])
def test_the_crack_is_open_and_the_tip_has_quarter_points(name):
    plane = mesh_of(name, model="plane-strain").plane
    upper, lower = plane.faces(0)[1].T
    assert (upper == lower).sum() == len(plane.layout.slits[0].tips)
    r = np.linalg.norm(plane.xy - plane.layout.tip.origin, axis=1)
    fan = plane.cells[(r[plane.cells] == 0).any(axis=1)]
    assert len(fan) == plane.layout.resolution.sectors
    np.testing.assert_allclose(r[fan[:, [3, 5]]], r[fan[:, [1, 2]]] / 4, rtol=1e-9)


@pytest.mark.parametrize("lam", [0.1, 0.2, 0.3, 0.4, 0.5, 0.6])
def test_a_crack_without_a_notch_touches_all_along(lam):
    """Even where an element lies across its middle. The tips' own nodes stand for no area."""
    mesh = mesh_of("inclined", lam, "plane-stress", density=0.75, B=2)
    faces = model_of(mesh, mesh.layout.design, "plane-stress").faces
    assert not faces.notch.any() and not len(faces.apart.area)
    assert faces.touching.area.sum() == pytest.approx(2 * mesh.layout.slits[0].length, rel=1e-9)


@pytest.mark.parametrize("name", ["tube", "ibeam"])
def test_the_whole_specimen_is_its_copies_joined(name):
    mesh = mesh_of(name, density=0.5)
    copies = whole(model_of(mesh, mesh.layout.design, "3d"))
    kind, order = VTK_CELLS[WEDGE]
    grid = pyvista.UnstructuredGrid({kind: copies.cells[:, order]}, copies.points)
    assert len(copies.cells) == 2 * len(mesh.cells) and grid.connectivity()["RegionId"].max() == 0
    assert abs(grid.volume) == pytest.approx(volume(mesh), rel=0.05)  # VTK takes the cells as straight


@pytest.mark.parametrize("script", sorted(GEOMETRIES.glob("*.geo")), ids=lambda path: path.name)
def test_a_script_opened_alone_has_the_default_dimensions(script):
    design = load_design(script.stem.replace("bar", "bar-ring"))
    defaults = re.findall(
        r"(\w+) = ([\d.]+)", re.search(r"DefineConstant\[(.*?)\]", script.read_text(), re.S)[1]
    )
    assert {n: float(v) for n, v in defaults} == pytest.approx(
        {n: design.value(n) for n, _ in defaults}, rel=1e-3
    )


def test_gmsh_and_vtk_files_hold_the_same_solid(tmp_path):
    """Gmsh integrates the file's own elements, so a wrong node order would change the volume."""
    expected = 60 * 180 * 1.1 / 2
    kcal.mesh("mt", 0.5, model="3d", density=0.5, out=tmp_path / "a.msh")
    with session() as gmsh:
        gmsh.open(str(tmp_path / "a.msh"))
        points, weights = gmsh.model.mesh.getIntegrationPoints(13, "Gauss4")
        det = gmsh.model.mesh.getJacobians(13, points)[1].reshape(-1, len(weights))
        names = {gmsh.model.getPhysicalName(*group) for group in gmsh.model.getPhysicalGroups()}
    assert det.min() > 0 and (det @ weights).sum() == pytest.approx(expected)
    assert names == {"body", "end", "end (image)", "upper crack face", "lower crack face"}
    written = kcal.mesh("mt", 0.5, model="3d", density=0.5, out=tmp_path / "a.vtu")
    assert abs(pyvista.read(written.file).volume) == pytest.approx(expected)
    kcal.mesh("ct", 0.5, out=tmp_path / "b.vtu")
    assert meshio.read(tmp_path / "b.vtu").cells[0].type == "triangle6"


def test_the_files_of_a_solid_hold_its_volume_and_its_open_crack(cli):
    """A quarter of the bar, π D² L/16, with a quarter of the ring between the radii 5 and 10 on each face."""
    assert cli("mesh", "bar-ring", "--lam", 0.5, "--loading", "torsion", "--out", "a.msh").code == 0
    sizes, nodes = {}, {}
    with session() as gmsh:
        gmsh.open("a.msh")
        for dim, group in gmsh.model.getPhysicalGroups():
            name, kind = gmsh.model.getPhysicalName(dim, group), {2: 9, 3: 11}[dim]
            (tag,) = gmsh.model.getEntitiesForPhysicalGroup(dim, group)
            points, weights = gmsh.model.mesh.getIntegrationPoints(kind, "Gauss4")
            det = gmsh.model.mesh.getJacobians(kind, points, tag)[1].reshape(-1, len(weights))
            sizes[name], nodes[name] = (
                (det @ weights).sum(),
                {*gmsh.model.mesh.getElementsByType(kind, tag)[1]},
            )
    assert sizes["body"] == pytest.approx(pi * 20**2 * 80 / 16, rel=1e-3)
    assert sizes["upper crack face"] == pytest.approx(pi * 75 / 4, rel=1e-3)
    assert len(nodes["upper crack face"] & nodes["lower crack face"]) < len(nodes["upper crack face"]) / 4
    written = kcal.mesh("bar-ring", 0.5, out="a.vtu")
    assert pyvista.read(written.file).volume == pytest.approx(sizes["body"], rel=0.02)  # VTK's are straight


def test_every_specimen_has_a_sample_mesh():
    samples = (Path(__file__).parents[2] / "meshes").glob("*.msh")
    assert sorted(path.stem for path in samples) == sorted(catalogue())


def test_an_unknown_mesh_format_is_refused(cli):
    cli("mesh", "ct", "--lam", 0.5, "--out", "a.stl").refused(".inp")


def test_the_tip_elements_of_a_tube_are_as_long_as_their_arcs():
    """K from displacements takes this length, which grows with the radius: measured here between nodes."""
    mesh = mesh_of("tube", 0.4, density=0.5, t=6, t0=5)
    model = model_of(mesh, mesh.layout.design, "3d")
    front = model.fronts[0]
    corners = model.faces.touching.nodes[front.behind[1], 0]
    chords = np.linalg.norm(model.points[corners] - model.points[front.nodes], axis=1)
    assert chords[-1] / chords[0] == pytest.approx(11.5 / 6.5, rel=1e-3)  # the groove's root over the bore
    assert front.reach == pytest.approx(chords, rel=1e-3)
