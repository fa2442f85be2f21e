"""Outlines from DXF: against ASTM E399, against areas in closed form, and what is refused."""

import shutil
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from ezdxf.xclip import XClip

import kcal
from kcal.meshing.places import picked_curves
from kcal.meshing.session import open_outline, session
from kcal.specimen.design import load_design

EXAMPLE = Path(__file__).parents[2] / "examples" / "designs" / "drawn.toml"
DESIGN = """outline = "part.dxf"
thickness = "B"
dimensions = { B = 1, W = 20 }
crack = [{ start = [0, 0], tip = ["a", 0] }]
load = [{ on = "top", force = [0, "P"] }, { on = "bottom", force = [0, "-P"] }]
Y = { mode = "I", length = "W", K = "P/(B*W)*sqrt(pi*a)", lam = "0.3" }
"""
ENDS = "faces = { top = { y = 30 }, bottom = { y = -30 } }\n"
CORNERS = [(0, -30), (20, -30), (20, 30), (0, 30)]


def plate(space):
    space.add_lwpolyline(CORNERS, close=True)


def lines(space, short=0.0, layers="0000"):
    """The same in shuffled lines, of which one runs backward and one stops `short`."""
    a, b, c, d = CORNERS
    for (start, end), layer in zip([(a, b), (d, c), (d, a), (b, (20, 30 - short))], layers, strict=True):
        space.add_line(start, end, {"layer": layer})


@pytest.fixture
def drawn(tmp_path):
    """The design file of a drawing that these functions make."""

    def make(*parts, keys=ENDS, units=4, version="R2010", fmt="asc"):
        document = ezdxf.new(version, units=units)
        document.linetypes.add("DASHED", [3, 2, -1])
        for part in parts:
            part(document.modelspace())
        document.saveas(tmp_path / "part.dxf", fmt=fmt)
        (tmp_path / "part.toml").write_text(DESIGN + keys, encoding="utf-8")
        return tmp_path / "part.toml"

    return make


def measured(path):
    """The area of the body, and the size of each group."""
    design = load_design(path)
    with session() as gmsh:
        groups = {**open_outline(design, 0.3), **picked_curves(design, 0.3)}
        sizes = {
            name: sum(gmsh.model.occ.getMass(dim, tag) for tag in tags)
            for (dim, name), tags in groups.items()
        }
        return gmsh.model.occ.getMass(2, 1), sizes


def test_the_example_has_the_Y_of_astm_e399():
    solution = kcal.solve(EXAMPLE, 0.5)
    assert solution.Y == pytest.approx(9.659, rel=0.005)
    assert not solution.warnings


def test_layers_name_edges_parts_of_them_points_and_zones(drawn):
    """The load is spread over two halves of an end, and the thicker zone lies far from the crack.

    Y is that of the edge crack by Tada's formula.
    """

    def marks(space):
        space.add_line((0, 30), (10, 30), {"layer": "top"})
        space.add_line((20, 30), (10, 30), {"layer": "top"})
        space.add_point((20, -30), {"layer": "датчик"})
        space.add_lwpolyline(
            [(-5, 26), (25, 26), (25, 40), (-5, 40)], close=True, dxfattribs={"layer": "grip"}
        )

    keys = 'zones = { grip = 2 }\nsupport = [{ on = "датчик", hold = "x" }]'
    design = drawn(lambda space: lines(space, layers=["bottom", *"000"]), marks, keys=keys, version="R2000")
    assert measured(design)[1]["grip"] == pytest.approx(20 * 4)
    assert kcal.solve(design, 0.3).Y == pytest.approx(1.66, rel=0.01)


def hole_in_a_mirrored_block(space):
    block = space.doc.blocks.new("half")
    block.add_arc((-5, 0), 1, 90, 270)
    block.add_line((-5, -1), (-5, 1))
    space.add_blockref("half", (0, 10), {"xscale": -2, "yscale": 2})


def notes(space):
    space.add_text("R2")
    space.add_linear_dim((0, -40), *CORNERS[:2]).render()
    space.add_line((10, -35), (10, 35), {"linetype": "DASHED"})
    space.doc.layers.add("old").off()
    space.add_circle((10, 10), 2, {"layer": "old"})


@pytest.mark.parametrize(
    ("part", "less"),
    [
        (lambda s: s.add_circle((-10, 10), 2, {"extrusion": (0, 0, -1)}), 4 * np.pi),
        (
            lambda s: s.add_lwpolyline([(8, 5, -1), (8, 9, 0), (12, 9, -1), (12, 5, 0)], "xyb", close=True),
            16 + 4 * np.pi,
        ),
        (
            lambda s: s.add_polyline2d([(8, 5, 0), (12, 5, 1), (12, 9, 0), (8, 9, 1)], "xyb", close=True),
            16 + 4 * np.pi,
        ),
        (lambda s: s.add_ellipse((10, 10), (3, 4), 0.4), 10 * np.pi),
        (lambda s: (s.add_open_spline([(5, 5), (10, 11), (15, 5)], 2), s.add_line((5, 5), (15, 5))), 20),
        (hole_in_a_mirrored_block, 2 * np.pi),
        (lines, 0),  # all drawn twice
        (notes, 0),
    ],
)
def test_each_kind_of_curve_takes_its_exact_area(drawn, part, less):
    assert measured(drawn(plate, part))[0] == pytest.approx(1200 - less, rel=1e-5)  # as Gmsh integrates


@pytest.mark.parametrize("seed", range(3))
def test_a_rounded_plate_is_the_same_in_any_order_and_unit(drawn, seed):
    rng, (units, mm) = np.random.default_rng(seed), [(4, 1), (1, 25.4), (6, 1000)][seed]

    def rounded(space):
        centres, parts = np.array([(17, 27), (3, 27), (3, -27), (17, -27)]) / mm, []
        for k, out in enumerate(np.array([(1, 0), (0, 1), (-1, 0), (0, -1)]) * 3 / mm):
            ends = rng.permutation(centres[[k - 1, k]] + out) + rng.normal(0, 1e-5 / mm, (2, 2))
            parts += [(space.add_line, *ends), (space.add_arc, centres[k], 3 / mm, 90 * k, 90 * k + 90)]
        for index in rng.permutation(8):
            parts[index][0](*parts[index][1:])

    area, sizes = measured(drawn(rounded, units=units, fmt=["asc", "bin"][seed % 2]))
    assert (area, sizes["top"]) == pytest.approx((1200 - 9 * (4 - np.pi), 14), rel=1e-5)


def style(space):
    """Layers and linetypes for the tests of what is shown."""
    layers = space.doc.layers
    layers.add("frozen").freeze(), layers.add("off").off(), layers.add("Holes")
    layers.add("hidden", linetype="Dashed"), layers.add("unplotted", plot=False)
    space.doc.linetypes.add("THIN", [0]), space.doc.linetypes.add("LONG", [9, 9])


def nested(*levels):
    """A hole of area π within blocks. The attributes are those of each reference, and last its own."""

    def draw(space):
        for depth, attributes in enumerate(levels[:-1]):
            space.add_blockref(f"block{depth}", (0, 0) if depth else (10, 10), attributes)
            space = space.doc.blocks.new(f"block{depth}")
        space.add_circle((0, 0) if levels[:-1] else (10, 10), 1, levels[-1])

    return draw


SKEW = {"xscale": 2, "rotation": 20}, {"rotation": 30}


@pytest.mark.parametrize(
    ("levels", "listed", "area"),
    [
        ([{"layer": "frozen"}, {"layer": "Holes"}], [], 0),
        ([{"layer": "FROZEN"}, {"layer": "Holes"}, {"layer": "Holes"}], ["0", "holes"], 0),
        ([{"layer": "frozen"}, {"layer": "Holes"}], ["0", "Holes", "frozen"], 1),
        ([{"layer": "off"}, {"layer": "Holes"}], [], 1),
        ([{"layer": "off"}, {}, {}], [], 0),
        ([{"invisible": 1}, {"layer": "Holes"}], [], 0),
        ([{"invisible": 1}], ["0"], 0),
        ([{"layer": "off"}], ["0", "Off"], 1),
        ([{"layer": "HOLES"}], ["0", "Holes"], 1),
        ([{"linetype": "DASHED"}, {}], [], 1),
        ([{"layer": "hidden"}, {"linetype": "continuous"}], [], 1),
        ([{"linetype": "Thin"}], [], 1),
        ([{"linetype": "LONG"}], [], 1),
        ([*SKEW, {}], [], 2),
        ([SKEW[0], SKEW[1] | {"layer": "frozen"}, {"layer": "Holes"}], [], 0),
        ([{"column_count": 2, "row_count": 3, "column_spacing": 3, "row_spacing": 4}, {}], [], 6),
    ],
)
def test_a_hole_is_cut_out_if_cad_shows_it(drawn, levels, listed, area):
    """By AutoCAD's rules for layers and blocks."""
    design = drawn(style, plate, nested(*levels), keys=ENDS + f"dxf = {{ layers = {listed} }}")
    assert measured(design)[0] == pytest.approx(1200 - area * np.pi, abs=0.02)  # as Gmsh integrates


def external(space):
    space.doc.add_xref_def("holes.dxf", "holes")
    space.add_blockref("holes", (0, 0))


def clipped(space):
    nested({}, {})(space)
    XClip(space[-1]).set_block_clipping_path([(0, 0), (2, 2)])


@pytest.mark.parametrize(
    ("part", "said"),
    [
        (nested({"linetype": "dashed"}, {"linetype": "ByBlock"}, {"linetype": "BYBLOCK"}), "dashed"),
        (nested({"layer": "hidden"}, {"layer": "Holes", "linetype": "BYBLOCK"}), "dashed"),
        (nested({"layer": "Hidden"}, {}), "dashed"),
        (external, "bind it"),
        (clipped, "clipped"),
    ],
)
def test_a_block_that_may_show_no_hole_is_asked_about(cli, drawn, part, said):
    cli("solve", drawn(style, plate, part), "--lam", 0.3).refused(said)


@pytest.mark.parametrize(
    ("part", "area", "said"),
    [
        (nested({"layer": "unplotted"}), 1200 - np.pi, "'unplotted' is not plotted"),
        (lambda s: s.add_line((5, 5), (9, 5), {"layer": "unplotted"}), 1200, "(5, 5) mm, are passed over"),
        (lambda s: s.add_line((5, 5), (9, 5), {"linetype": "THIN"}), 1200, "(5, 5) mm, are passed over"),
    ],
)
def test_what_may_be_a_construction_is_named(drawn, part, area, said):
    design = drawn(style, plate, part)
    assert measured(design)[0] == pytest.approx(area, rel=1e-5)
    (warning,) = kcal.solve(design, 0.3, density=0.75).warnings
    assert said in warning


def of_no_length(space):
    space.add_arc((10, 10), 2, 30, 30), space.add_ellipse((10, 20), (2, 0), 0.5, 1, 1)
    space.add_line((9e3, 0, 7), (9e3, 0, 7)), space.add_circle((5, 5), 0), space.add_spline([(5, 5)] * 3)


def smoothed(space):
    """The square of 4 mm is what is shown, and the larger triangle its frame."""
    polyline = space.add_polyline2d([], close=True, dxfattribs={"flags": 4})
    polyline.append_vertices([(2, 2), (18, 2), (10, 25)], {"flags": 16})
    polyline.append_vertices([(8, 8), (12, 8), (12, 12), (8, 12)], {"flags": 8})


def closed_spline(space, repeat):
    """Through the corners of a square of diagonal 2 r.

    By symmetry the periodic cubic has the slope 3 r/2 per span at each, and so the area 3.05 r².
    """
    space.add_spline([(14, 10), (10, 14), (6, 10), (10, 6), (14, 10)][: 4 + repeat]).closed = True


@pytest.mark.parametrize(
    ("part", "less"),
    [
        (of_no_length, 0),
        (lambda s: s.add_arc((10, 10), 2, 30, 390), 4 * np.pi),
        (lambda s: s.doc.paperspace().add_circle((10, 10), 2), 0),
        (lambda s: s.add_lwpolyline([(8, 5, 1e-16), (12, 5, 0), (12, 9, 0)], "xyb", close=True), 8),
        (smoothed, 16),
        (lambda s: closed_spline(s, repeat=0), 3.05 * 16),
        (lambda s: closed_spline(s, repeat=1), 3.05 * 16),
    ],
)
def test_a_curve_is_what_cad_shows_of_it(drawn, part, less):
    assert measured(drawn(plate, part))[0] == pytest.approx(1200 - less, abs=0.02)


@pytest.mark.parametrize(("units", "mm"), [(9, 0.0254), (8, 25.4e-6), (13, 1e-3), (21, 1200e3 / 3937)])
def test_the_rarer_units_are_known(drawn, units, mm):
    design = drawn(lambda space: space.add_lwpolyline(np.divide(CORNERS, mm), close=True), units=units)
    assert measured(design)[0] == pytest.approx(1200, rel=1e-9)


@pytest.mark.parametrize(("page", "name"), [("cp1250", "Část Ť"), ("cp1253", "Άκρο"), ("cp932", "外形線")])
def test_a_layer_is_named_in_the_stated_code_page(drawn, page, name):
    def named(space):
        space.doc.encoding = page
        space.add_lwpolyline(CORNERS, close=True, dxfattribs={"layer": name})

    design = drawn(named, nested({}), keys=ENDS + f'dxf = {{ layers = ["{name}"] }}', version="R2004")
    assert name.encode(page) in design.with_suffix(".dxf").read_bytes()
    assert measured(design)[0] == pytest.approx(1200)


def test_a_load_names_its_layer_in_any_case(drawn):
    design = drawn(lambda space: lines(space, layers=["BOTTOM", "Top", "0", "0"]), keys="")
    assert measured(design)[1] == pytest.approx({"top": 20, "bottom": 20, "0": 120})


def test_a_point_picks_all_of_a_hole_that_is_drawn_in_two_arcs(drawn):
    def hole(space):
        space.add_lwpolyline([(8, 20, 1), (12, 20, 1)], "xyb", close=True)

    design = drawn(plate, hole, keys="faces = { top = { at = [10, 22] }, bottom = { y = -30 } }")
    assert measured(design)[1]["top"] == pytest.approx(4 * np.pi)


def polygon(count):
    turn = np.exp(2j * np.pi * np.arange(count) / count)
    return lambda space: space.add_lwpolyline([(10 + 2 * z.real, 20 + 2 * z.imag) for z in turn], close=True)


def oval(space):
    """Quarter circles of radii 3 and 1 in turn, which meet without a corner."""
    for k, radius in enumerate([3, 1, 3, 1]):
        centre = 10 + 20j + 1j**k * np.sqrt(2) * (1 if k % 2 else -1)
        space.add_arc((centre.real, centre.imag), radius, 90 * k - 45, 90 * k + 45)


def slot(space):
    space.add_lwpolyline([(8, 15, 1), (12, 15, 0), (12, 20, 1), (8, 20, 0)], "xyb", close=True)


@pytest.mark.parametrize(
    ("hole", "at", "length"),
    [
        (polygon(24), [12, 20], 96 * np.sin(np.pi / 24)),
        (polygon(4), [11, 21], np.sqrt(8)),
        (oval, [13 - np.sqrt(2), 20], 4 * np.pi),
        (slot, [10, 22], 2 * np.pi),
        (slot, [12, 17], 5),
    ],
)
def test_a_hole_is_one_curve_unless_it_has_a_corner_or_a_straight_side(drawn, hole, at, length):
    keys = f"faces = {{ top = {{ at = {np.array(at).tolist()} }}, bottom = {{ y = -30 }} }}"
    assert measured(drawn(plate, hole, keys=keys))[1]["top"] == pytest.approx(length)


def test_the_edges_of_a_zone_neither_end_a_pick_nor_add_to_it(drawn):
    """The zone holds the hole's upper arc, and its edges lie along the plate's sides."""

    def parts(space):
        space.add_lwpolyline([(8, 20, 1), (12, 20, 1)], "xyb", close=True)
        space.add_lwpolyline(
            [(-5, 21), (25, 21), (25, 40), (-5, 40)], close=True, dxfattribs={"layer": "grip"}
        )

    keys = "zones = { grip = 2 }\nfaces = { top = { at = [10, 18] }, bottom = { at = [20, 0] } }"
    design, notes = load_design(drawn(plate, parts, keys=keys)), []
    with session() as gmsh:
        open_outline(design, 0.3)
        top, bottom = (
            np.ptp([gmsh.model.getBoundingBox(1, tag)[1::3] for tag in tags])
            for tags in picked_curves(design, 0.3, notes.append).values()
        )
    assert (top, bottom, notes) == (pytest.approx(4, abs=1e-5), pytest.approx(60), [])


def test_the_mirror_closes_half_a_polygon(drawn):
    def half(space):
        turn = 10 + 2 * np.exp(1j * np.linspace(np.pi, 0, 9))
        space.add_lwpolyline(
            [(0, 0), *zip(turn.real, turn.imag, strict=True), (20, 0), (20, 30), (0, 30)], close=True
        )

    keys = "mirror = true\nfaces = { top = { at = [10, 2] }, bottom = { y = 30 } }"
    assert measured(drawn(half, keys=keys))[1]["top"] == pytest.approx(32 * np.sin(np.pi / 16))


def test_a_range_takes_a_spline_whose_control_points_lie_outside_it(drawn):
    """The parabola rises to y = 8, and its control point is at 11."""

    def hole(space):
        space.add_open_spline([(5, 5), (10, 11), (15, 5)], 2), space.add_line((5, 5), (15, 5))

    sizes = measured(drawn(plate, hole, keys=ENDS.replace("y = 30", "y = [5, 8]")))[1]
    assert sizes["top"] == pytest.approx(10 + 5 * (np.hypot(1, 1.2) + np.arcsinh(1.2) / 1.2), rel=1e-4)


def test_the_design_can_settle_the_unit_the_layers_and_a_gap(drawn):
    def frame(space):
        space.add_circle((0, 0), 100, {"layer": "frame"})

    keys = ENDS + 'dxf = { unit = "mm", layers = ["0"], gap = "0.1 mm" }'
    design = drawn(lambda space: lines(space, 0.05), frame, keys=keys, units=6)
    assert measured(design)[0] == pytest.approx(1200, rel=1e-3)


@pytest.mark.parametrize(
    ("parts", "options", "said"),
    [
        ([plate], {"units": 0}, ["no unit", 'unit = "mm"']),
        ([plate], {"units": 1}, ["25.4 mm", "508 × 1524"]),
        ([plate], {"keys": ENDS + 'dxf = { unit = "kN" }'}, ["dxf.unit", "force"]),
        ([plate], {"keys": ENDS + 'dxf = { layers = ["O"] }'}, ["unknown layer 'O'"]),
        ([plate], {"keys": ""}, ["unknown layer 'top'"]),
        ([plate], {"keys": ENDS.replace("30 }, b", "31 }, b")}, ["picks no curve", "y from -30 to 30"]),
        ([], {}, ["no curves"]),
        ([lambda s: lines(s, 0.05)], {}, ["gap of 0.05 mm at (20, ", "dxf.gap"]),
        ([plate, lambda s: s.add_line((5, 5), (6, 5), {"layer": "x"})], {}, ["layer 'x' ends at (5, 5)"]),
        ([plate, lambda s: s.add_line((0, 30), (20, -30))], {}, ["3 curves meet"]),
        ([plate, lambda s: s.add_circle((20, 10), 2)], {}, ["crosses another"]),
        ([plate, lambda s: s.add_circle((50, 10), 2)], {}, ["outside the outline"]),
        ([plate, lambda s: [s.add_circle((10, 10), r) for r in (2, 3)]], {}, ["inside a hole"]),
        ([plate, lambda s: s.add_circle((10, 10), 2, {"linetype": "DASHED"})], {}, ["dashed"]),
        ([plate, lambda s: s.add_circle((10, 10, 5), 2)], {}, ["not flat"]),
        ([plate, lambda s: s.add_3dface([(0, 0), (1, 0), (1, 1)])], {}, ["3DFACE", "explode"]),
        ([plate, lambda s: s.add_blockref("missing", (0, 0))], {}, ["cannot be read", "missing"]),
        (
            [lambda s: s.add_lwpolyline([(0, -30), (20, -30), (0, 30), (30, 30)], close=True)],
            {},
            ["crosses itself"],
        ),
    ],
)
def test_a_faulty_drawing_gets_one_line(cli, drawn, parts, options, said):
    cli("solve", drawn(*parts, **options), "--lam", 0.3).refused(*said)


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda data: b"", "empty"),
        (lambda data: b"0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n40\n5\n0\nENDSEC\n0\nEOF\n", "no unit"),
        (lambda data: b"AC1032\0\0\0", "DWG"),
        (lambda data: data[: len(data) // 2], "cannot be read"),
        (lambda data: data.replace(b"0.55", b"0,55"), "cannot be read"),
        (lambda data: data.replace(b"0.55", b"nan"), "no number"),
        (lambda data: b"x,y\n1,2\n", "cannot be read"),
    ],
)
def test_a_damaged_file_gets_one_line(cli, tmp_path, damage, said):
    (tmp_path / "drawn.dxf").write_bytes(damage(EXAMPLE.with_suffix(".dxf").read_bytes()))
    cli("solve", shutil.copy(EXAMPLE, tmp_path), "--lam", 0.5).refused("'drawn.dxf'", said)


@pytest.mark.parametrize(
    ("encoding", "line_end"), [("utf-8", "  \n"), ("utf-8-sig", "\r\n"), ("utf-16", "\n")]
)
def test_a_drawing_is_the_same_after_an_editor_has_saved_it(tmp_path, encoding, line_end):
    text = EXAMPLE.with_suffix(".dxf").read_text("utf-8").replace("\n", line_end)
    (tmp_path / "drawn.dxf").write_bytes(text.encode(encoding))
    assert measured(shutil.copy(EXAMPLE, tmp_path)) == measured(EXAMPLE)


def test_a_drawing_cannot_follow_a_new_size(cli):
    cli("solve", EXAMPLE, "--lam", 0.5, "--set", "W=60").refused("does not follow")
