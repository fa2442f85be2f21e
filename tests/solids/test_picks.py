"""The faces of a solid from CAD: what a point or a range picks, against areas in closed form."""

import numpy as np
import pytest
from pytest import approx

import kcal
from kcal.meshing.session import gmsh, session
from kcal.meshing.solid.body import open_volume
from kcal.meshing.solid.tetrahedra import mesh_part
from kcal.specimen.design import load_design

occ = gmsh.model.occ


@pytest.fixture
def exported(block, tmp_path):
    """The design of a STEP file that `build` makes, in which "top" is picked so."""

    def write(build, top, name="part.step", **parts):
        with session():
            build()
            occ.synchronize()
            gmsh.write(str(tmp_path / "part.step"))
        (tmp_path / "part.step").rename(tmp_path / name)
        return block(outline=name, faces=f"top = {{ {top} }}\nbottom = {{ y = -20 }}", **parts)

    return write


def opened(path):
    """The volume, the area of "top", and the warnings."""
    with session():
        volume = open_volume(load_design(path), 0.3)
        return (
            occ.getMass(*volume.entity),
            sum(occ.getMass(2, tag) for tag in volume.groups["top"]),
            volume.notes,
        )


def bar():
    return [(3, occ.addBox(0, -20, 0, 10, 40, 10))]


def bored(spline=False):
    """A bore of radius 2 along z, in two halves."""
    if spline:
        corners = [(5 + 2 * z.real, 10 + 2 * z.imag) for z in np.array([1, 1 + 1j, 1j, -1 + 1j, -1])]
        ends = [occ.addPoint(x, y, 0) for x, y in corners[::4]]
        weights = [1, 0.5**0.5, 1, 0.5**0.5, 1]
        halves = [
            occ.addBSpline(
                [ends[0], *(occ.addPoint(x, 10 + side * (y - 10), 0) for x, y in corners[1:4]), ends[1]],
                -1, 2, weights, [0, 1, 2], [3, 2, 3],
            )
            for side in (1, -1)
        ]  # fmt: skip
    else:
        halves = [occ.addCircle(5, 10, 0, 2, angle1=k * np.pi, angle2=(k + 1) * np.pi) for k in (0, 1)]
    face = occ.cut(
        [(2, occ.addRectangle(0, -20, 0, 10, 40))], [(2, occ.addPlaneSurface([occ.addCurveLoop(halves)]))]
    )
    return [entity for entity in occ.extrude(face[0], 0, 0, 10) if entity[0] == 3]


def rounded():
    """The four long edges have fillets of radius 2."""
    occ.extrude([(2, occ.addRectangle(0, -20, 0, 10, 40, roundedRadius=2))], 0, 0, 10)


def padded():
    occ.fragment(bar(), [(2, occ.addDisk(5, 10, 10, 2, 2))])


def domed():
    """The end y = 20 is a spline that rises by 6/4 mm, and whose control point lies 6 mm out."""
    grid = [occ.addPoint(x, 20 + 6 * (x == z == 5), z) for x in (0, 5, 10) for z in (0, 5, 10)]
    ((_, solid),) = bar()
    occ.synchronize()
    sides = [tag for _, tag in gmsh.model.getEntities(2) if occ.getCenterOfMass(2, tag)[1] < 19]
    occ.remove([(3, solid)])
    occ.remove([face for face in occ.getEntities(2) if face[1] not in sides], recursive=True)
    occ.addBSplineSurface(grid, 3, degreeU=2, degreeV=2)
    occ.remove([(0, point) for point in grid])


@pytest.mark.parametrize(
    ("build", "top", "area"),
    [
        (bored, "at = [5, 12, 5]", 40 * np.pi),
        (bored, "at = [7, 10, 5]", 40 * np.pi),  # on the seam
        (lambda: bored(spline=True), "at = [5, 8, 5]", 40 * np.pi),
        (rounded, "at = [5, 20, 5]", 60),
        (rounded, 'at = ["8 + sqrt(2)", "18 + sqrt(2)", 5]', 10 * np.pi),
    ],
)
def test_a_point_picks_all_of_one_surface_and_no_fillet_beside_it(exported, build, top, area):
    assert opened(exported(build, top))[1:] == (approx(area, rel=1e-3), ())


def test_a_plane_of_symmetry_may_cut_a_spline_face(exported):
    front = 'centre = [5, 12, 0]\nnormal = [1, 0, 0]\ndepth = [0, 1, 0]\naxes = [2, "a"]'
    design = exported(lambda: bored(spline=True), "at = [5, 8, 5]", head="symmetry = { x = 5 }", front=front)
    part = mesh_part(load_design(design), 0.2, 0.75)
    assert [len(triangles) > 0 for triangles in part.groups["top"]] == [True, True]


def test_a_flat_face_that_was_split_on_purpose_is_taken_whole_with_a_warning(exported):
    _, area, (warning,) = opened(exported(padded, "at = [5, 10, 10]"))
    assert area == approx(400)
    assert "faces.top.at takes all 2 pieces of the flat face" in warning
    assert opened(exported(padded, "z = 10, y = [8, 12]"))[1:] == (approx(4 * np.pi), ())


def test_a_point_on_an_edge_between_two_faces_is_refused(exported):
    with pytest.raises(kcal.InputError, match="not on its edge"):
        opened(exported(rounded, "at = [8, 20, 5]"))


def test_a_range_takes_a_spline_face_by_its_own_extent(exported):
    """The loose faces are sewn, too. The dome adds 6 (1/3)² of 100 mm² to the volume."""
    volume, area, _ = opened(exported(domed, "y = [20, 21.5]"))
    assert volume == approx(4000 + 600 / 9)
    assert 100 < area < 115
    with pytest.raises(kcal.InputError, match=r"picks no face.*y from -20 to 21\.5,"):
        opened(exported(domed, "y = [20, 21.4]"))


def loose(solids, missing=0):
    occ.synchronize()
    occ.copy(gmsh.model.getBoundary(solids, oriented=False)[missing:])
    occ.remove(solids, recursive=True)


def drilled():
    return occ.cut(bar(), [(3, occ.addCylinder(5, 10, 0, 0, 0, 10, 2))])[0]


def test_loose_faces_are_sewn_whatever_the_suffix_and_no_options_are_run(exported, tmp_path):
    (tmp_path / "part.Step.opt").write_text('SetFactory("OpenCASCADE"); Sphere(99) = {99, 0, 0, 9};\n')
    design = exported(lambda: loose(drilled()), "y = 20", "part.Step")
    assert opened(design)[:2] == approx((4000 - 40 * np.pi, 100))


@pytest.mark.parametrize(
    ("build", "said"),
    [
        (lambda: loose(bar(), missing=1), "leave an opening at"),
        (lambda: (bar(), occ.addSphere(30, 0, 0, 1)), "2 OpenCASCADE volumes.*export the one part"),
    ],
)
def test_a_step_file_that_is_not_one_solid_gets_advice_for_cad(exported, build, said):
    with pytest.raises(kcal.InputError, match=said):
        opened(exported(build, "y = 20"))


@pytest.mark.slow
def test_a_pressure_on_the_face_that_the_crack_opens_into_is_warned_of(block):
    loads = '[[load]]\non = "top"\ntraction = [0, 0, "S"]\n[[support]]\non = "bottom"'
    design = block(faces="top = { z = 0 }\nbottom = { z = 10 }", loads=loads)
    warnings = kcal.solve(design, 0.3, density=0.75).warnings
    assert any("the pressure on 'top' does not act in the crack" in warning for warning in warnings)
