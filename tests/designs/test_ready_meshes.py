"""Meshes as users bring them, against the handbook's long strip with an edge crack."""

import gmsh
import meshio
import numpy as np
import pytest
from pytest import approx

import kcal
from kcal.specimen.handbook import FORMULAS

EDGE = {lam: Y for (lam, _), Y in FORMULAS["edge_crack"].points.items()}


def write_mesh(path, *, split=None, half=False, hole=False, scale=1.0, join=True, **options):
    """The strip as two surfaces that meet on the crack's line, which has a point at x = 10."""
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        occ, model = gmsh.model.occ, gmsh.model
        surfaces = [(2, occ.addRectangle(0, y, 0, 20, 60)) for y in ([0] if half else [0, -60])]
        if hole:
            occ.cut(surfaces[:1], [(2, occ.addDisk(10, 45, 0, 3, 3))])
        if join:
            occ.fragment(surfaces, [(0, occ.addPoint(10, 0, 0))])
        occ.synchronize()

        def group(dim, name, x0, y0, x1, y1):
            inside = model.getEntitiesInBoundingBox(x0 - 0.1, y0 - 0.1, -1, x1 + 0.1, y1 + 0.1, 1, dim)
            return model.addPhysicalGroup(dim, [tag for _, tag in inside], name=name)

        group(1, "top", 0, 60, 20, 60), group(1, "bottom", 0, -60, 20, -60)
        group(2, "body", 0, -60, 20, 60), group(2, "upper", 0, 0, 20, 60), group(0, "corner", 20, 60, 20, 60)
        crack, mouth = group(1, "crack", 0, 0, 10, 0), group(0, "mouth", 0, 0, 0, 0)
        model.mesh.setSizeCallback(lambda dim, tag, x, y, z, size: 0.7 + 0.25 * np.hypot(x - 10, y))
        for name, value in {"ScalingFactor": scale, **options}.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        model.mesh.generate(2)
        if split:
            for name, value in {
                "Dimension": 1,
                "PhysicalGroup": crack,
                "OpenBoundaryPhysicalGroup": mouth,
            }.items():
                gmsh.plugin.setNumber("Crack", name, value)
            gmsh.plugin.run("Crack")
        gmsh.write(str(path))
    finally:
        gmsh.finalize()


@pytest.fixture
def ready(design, tmp_path):
    """Write a mesh, and the design that names it."""

    def write(parts=(), **how):
        write_mesh(tmp_path / "strip.msh", **how)
        return design(outline="strip.msh", **dict(parts))

    return write


def assert_within_its_error(solution, expected, most=0.02):
    assert solution.Y == approx(expected, rel=solution.Y_error)
    assert solution.Y_error < most


@pytest.mark.parametrize(
    "how",
    [
        {"RecombineAll": 1, "Binary": 1},
        {"RecombineAll": 1, "ElementOrder": 2, "hole": True},
        {"RecombineAll": 1, "ElementOrder": 2, "SecondOrderIncomplete": 1, "hole": True},
        {"MshFileVersion": 2.2, "Binary": 1},
        {"split": True},
    ],
    ids=str,
)
def test_every_kind_of_mesh_gives_the_handbook_value(ready, how):
    solution = kcal.solve(ready(**how), 0.5)
    assert_within_its_error(solution, EDGE[0.5])
    assert not solution.warnings


def test_refining_converges_and_keeps_the_body_whole(ready):
    """From the second splitting on, neighbours must compute their common nodes to the same bits."""
    path = ready(ElementOrder=2, hole=True, MeshSizeFactor=3)
    coarse, fine = (kcal.solve(path, 0.5, density=density) for density in (1, 2))
    assert abs(fine.Y / EDGE[0.5] - 1) < 0.25 * abs(coarse.Y / EDGE[0.5] - 1)
    assert_within_its_error(fine, EDGE[0.5], most=coarse.Y_error / 2)


def test_tip_may_lie_anywhere_on_a_meshed_line(ready):
    calibration = kcal.calibrate(ready(), lam="0.4,0.6", jobs=1)
    for lam in (0.4, 0.5, 0.6):
        assert calibration.Y(lam) == approx(EDGE[lam], abs=calibration.Y_error(lam))


def test_half_mesh_with_mirror_and_in_3d(ready):
    loads = '[[load]]\non = "top"\nforce = [0, "P"]'
    path = ready({"head": 'thickness = "B"\nmirror = true', "loads": loads}, half=True)
    assert_within_its_error(kcal.solve(path, 0.5), EDGE[0.5])
    assert_within_its_error(kcal.solve(path, 0.5, model="3d", dimensions={"nu": 0}), EDGE[0.5])


def test_rubbing_faces_agree_with_the_scripted_mesh(ready, design):
    parts = {
        "Y": design.parts["Y"].replace('"I"', '"II"'),
        "loads": '[[load]]\non = "top"\nforce = ["-P/20", "-P/2"]\n[[support]]\non = "bottom"',
    }
    scripted = kcal.solve(design(**parts), 0.5, friction=0.03)
    assert scripted.contact.sliding > 0.3
    assert kcal.solve(ready(parts, split=True), 0.5, friction=0.03).Y == approx(scripted.Y, rel=0.01)


@pytest.mark.parametrize("version", [4.1, 2.2])
def test_zones_and_points_of_a_mesh(ready, version):
    """Format 2.2 repeats the elements of a surface that is in two groups."""
    parts = {"head": 'thickness = "9*B"', "more": '[zones]\nbody = "B/2"\n[[support]]\non = "corner"'}
    assert_within_its_error(kcal.solve(ready(parts, MshFileVersion=version), 0.5), 2 * EDGE[0.5])


def rewritten(path, change=lambda mesh: None):
    """As meshio writes a mesh of its own: format 2.2, with every element in one entity."""
    mesh = meshio.read(path, "gmsh")
    change(mesh)
    tags = mesh.cell_data["gmsh:physical"]
    data = {"gmsh:physical": tags, "gmsh:geometrical": [np.ones_like(block) for block in tags]}
    copy = meshio.Mesh(mesh.points, mesh.cells, cell_data=data, field_data=mesh.field_data)
    meshio.write(path, copy, "gmsh22", binary=False)


def test_groups_stay_apart_in_a_mesh_of_one_entity(ready):
    path = ready()
    rewritten(path.with_suffix(".msh"))
    assert_within_its_error(kcal.solve(path, 0.5), EDGE[0.5])


def test_a_surface_in_two_groups_of_format_2_may_face_either_way(ready):
    """That format repeats each element for each of its groups."""

    def turn_the_upper_half_over(mesh):
        for block in mesh.cells:
            if block.type == "triangle":
                upper = mesh.points[block.data, 1].mean(axis=1) > 0
                block.data[upper] = block.data[upper, ::-1]

    path = ready(MshFileVersion=2.2)
    rewritten(path.with_suffix(".msh"), turn_the_upper_half_over)
    assert_within_its_error(kcal.solve(path, 0.5), EDGE[0.5])


def test_a_rounded_mouth_is_snapped_to_its_node(ready):
    solution = kcal.solve(ready({"cracks": '[[crack]]\nstart = [0.0005, 0.0004]\ntip = ["a", 0]'}), 0.5)
    assert_within_its_error(solution, EDGE[0.5])
    assert any("snapped to it, at (0, 0)" in warning for warning in solution.warnings)


def test_a_mesh_may_mix_its_line_ends(ready):
    path = ready()
    mesh = path.with_suffix(".msh")
    mesh.write_bytes(mesh.read_bytes().replace(b"\n", b"\r\n", 1))
    assert_within_its_error(kcal.solve(path, 0.5), EDGE[0.5])


def test_mesh_saved_by_an_editor_in_utf_16(ready):
    path = ready()
    mesh = path.with_suffix(".msh")
    mesh.write_text(mesh.read_text(), encoding="utf-16", newline="\r\n")
    assert_within_its_error(kcal.solve(path, 0.5), EDGE[0.5])


def turn_one_over(mesh):
    cells = mesh.cells[-1].data
    cells[5] = cells[5, ::-1].copy()


def push_a_node_across(mesh):
    mesh.points[np.linalg.norm(mesh.points - [10, -20, 0], axis=1).argmin(), 0] += 15


@pytest.mark.parametrize("change", [turn_one_over, push_a_node_across])
def test_inverted_elements_are_named(cli, ready, change):
    path = ready()
    rewritten(path.with_suffix(".msh"), change)
    cli("solve", path, "--lam", 0.5).refused("inverted", "one at (")


@pytest.mark.parametrize(
    ("how", "parts", "words", "said"),
    [
        ({"split": True}, {}, "--lam 0.3", "without sharing nodes"),
        ({"join": False}, {}, "--lam 0.5", "without sharing nodes"),
        ({"scale": 1e-3}, {}, "--lam 0.5", "spans x = 0 to 0.02"),
        ({"half": True}, {"loads": '[[load]]\non = "top"\nforce = [0, "P"]'}, "--lam 0.5", "mirror = true"),
        ({}, {"head": 'thickness = "B"\nmirror = true'}, "--lam 0.5", "half y ≥ 0"),
        ({}, {"cracks": '[[crack]]\nstart = [0, 3]\ntip = ["a", 0]'}, "--lam 0.5", "runs through elements"),
        ({}, {"cracks": '[[crack]]\nstart = [4, 0]\ntip = ["a", 0]'}, "--lam 0.5", "starts inside the body"),
        ({}, {"more": '[zones]\nupper = "2*B"'}, "--lam 0.5", "'upper' comes within one element"),
        ({}, {"more": '[[support]]\non = "crack"'}, "--lam 0.5", "'crack' comes within one element"),
        ({}, {"more": "[groove]\nneck = 1\nradius = 0.1\nangle = 60"}, "--lam 0.5", "as a script"),
        ({}, {}, "--lam 0.5 --set W=21", "W cannot be changed"),
        ({"MeshSizeMax": 1.5}, {}, "--lam 0.5 --density 16", "lower --density"),
        ({"ElementOrder": 3}, {}, "--lam 0.5", "above second order"),
    ],
)
def test_mistakes_are_named(cli, ready, how, parts, words, said):
    cli("solve", ready(parts, **how), *words.split()).refused(said)


def test_thickness_of_a_ready_mesh_can_be_changed(ready):
    assert_within_its_error(kcal.solve(ready(), 0.5, dimensions={"B": 7}), EDGE[0.5])


def test_script_disguised_as_a_mesh_is_not_run(cli, design, tmp_path):
    (tmp_path / "strip.msh").write_text('Printf("ran") > "ran.txt";\n')
    cli("solve", design(outline="strip.msh"), "--lam", 0.5).refused("not a Gmsh mesh")
    assert not (tmp_path / "ran.txt").exists()


def test_slanted_crack_already_split_and_with_quarter_points(tmp_path):
    """kcal's own mesh, taken back in. Under compression Y = sin ψ (cos ψ − f sin ψ) for a short crack."""
    made = kcal.new(tmp_path / "plate", like="inclined")
    kcal.mesh(made.design, 0.02, density=0.5, out=tmp_path / "plate.msh")
    path = tmp_path / "plate.toml"
    path.write_text(path.read_text("utf-8").replace("plate.geo", "plate.msh"), "utf-8")
    assert kcal.solve(path, 0.02, load=-100, friction=0.4).Y == approx(0.3, rel=3e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("columns", "rows"), [(100, 20), (4, 240)])
def test_slender_elements_at_the_tip(design, tmp_path, columns, rows):
    """A grid whose cells are 30 times as high as wide, or 10 times as wide as high."""
    x, y = np.meshgrid(np.linspace(0, 20, columns + 1), np.linspace(-60, 60, rows + 1))
    node = np.arange(x.size).reshape(x.shape)
    quads = np.stack([node[:-1, :-1], node[:-1, 1:], node[1:, 1:], node[1:, :-1]], axis=-1).reshape(-1, 4)
    cells = [("quad", quads), *(("line", np.c_[row[:-1], row[1:]]) for row in node[[-1, 0]])]
    tags = [np.full(len(block), tag) for tag, (_, block) in enumerate(cells, start=1)]
    mesh = meshio.Mesh(
        np.c_[x.ravel(), y.ravel(), 0 * x.ravel()],
        cells,
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags},
        field_data={"body": [1, 2], "top": [2, 1], "bottom": [3, 1]},
    )
    meshio.write(tmp_path / "strip.msh", mesh, "gmsh22", binary=False)
    solution = kcal.solve(design(outline="strip.msh"), 0.5)
    assert_within_its_error(solution, EDGE[0.5], most=0.3)
    assert any("larger than their distance" in warning for warning in solution.warnings)
