"""Which files Gmsh is given to read, and under which names."""

import pytest

import kcal
from kcal.meshing.session import open_geometry, session
from kcal.specimen.design import load_design

STRIP = "Rectangle(1) = {0, -60, 0, 20, 120};"


def area(path):
    with session() as gmsh:
        open_geometry(load_design(path), 0.3, print)
        return sum(gmsh.model.occ.getMass(*surface) for surface in gmsh.model.getEntities(2))


def write_strip(path):
    with session() as gmsh:
        gmsh.model.occ.addRectangle(0, -60, 0, 20, 120)
        gmsh.model.occ.synchronize()
        gmsh.model.mesh.generate(2)
        gmsh.write(str(path))


@pytest.mark.parametrize(
    "shape",
    [
        STRIP,
        'Include "parts/strip.inc.geo";',
        'Include StrCat("parts/", "strip.inc.geo");',
        'Merge "strip.brep";',
        'size() = ListFromFile("size.txt"); Rectangle(1) = {0, -60, 0, size(0), size(1)};',
    ],
)
def test_a_script_finds_its_neighbours_and_no_options_beside_them_are_run(design, tmp_path, shape):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "strip.inc.geo").write_text(STRIP + "\n")
    (tmp_path / "size.txt").write_text("20 120\n")
    write_strip(tmp_path / "strip.brep")
    for name in ("strip.geo", "strip.brep"):
        (tmp_path / f"{name}.opt").write_text('SetFactory("OpenCASCADE"); Disk(99) = {99, 0, 0, 9};\n')
    assert area(design(shape=shape)) == pytest.approx(2400)


def test_options_beside_a_mesh_are_not_run(design, tmp_path):
    write_strip(tmp_path / "strip.msh")
    (tmp_path / "strip.msh").rename(tmp_path / "part.Msh")
    (tmp_path / "part.Msh.opt").write_text("Point(99) = {99, 0, 0};\n")
    with session() as gmsh:
        open_geometry(load_design(design(outline="part.Msh")), 0.3, print)
        assert len(gmsh.model.getEntities(0)) == 4


def test_a_fault_in_a_script_is_named_without_the_scratch_folder(design):
    with pytest.raises(kcal.InputError, match=r"^Gmsh cannot read 'strip.geo': line 2: [^/]*$"):
        area(design(shape="Rectangle(1) = {;"))


@pytest.mark.parametrize("name", ["part.step", "part.STP", "part.Dxf"])
def test_an_outline_is_no_design(cli, tmp_path, name):
    (tmp_path / name).write_text("ISO-10303-21;\n")
    cli("view", name).refused("only an outline", "design file")
