"""Each thing that a design can say, against a closed form, a handbook, or the same body said another way."""

import numpy as np
import pytest
from pytest import approx
from scipy.special import ellipe, ellipk

import kcal
from kcal.specimen.handbook import compact_tension, three_point_bend

EDGE = 2.8246  # the handbook's long strip in tension, with an edge crack of half its width
TOP = '[[load]]\non = "top"\nforce = [0, "P"]\n'
MIRRORED = 'thickness = "B"\nmodel = "plane-stress"\nmirror = true'
HALF = "Rectangle(1) = {0, 0, 0, W, 3 * W};"
# A plate a hundred times as wide as the crack's half-length at λ = 1/2.
WIDE = {
    "dimensions": "W = 20\nB = 2",
    "cracks": '[[crack]]\nstart = ["-a", 0]\ntip = ["a", 0]\ntips = 2',
    "shape": "Rectangle(1) = {-50 * W, -50 * W, 0, 100 * W, 100 * W};",
    "names": 'Physical Curve("ends") = Curve In BoundingBox{-51*W, 49*W, -1, 51*W, 51*W, 1};\n'
    'Physical Curve("ends") += Curve In BoundingBox{-51*W, -51*W, -1, 51*W, -49*W, 1};',
    "loads": '[[load]]\non = "ends"\ntraction = [0, "P/(B*W)*ny"]',
}


def turned(angle):
    """The strip turned about the mouth of its crack."""
    return {
        "dimensions": f"W = 20\nB = 2\nturn = {{ value = {angle}, kind = 'angle' }}",
        "shape": "Rectangle(1) = {0, -3 * W, 0, W, 6 * W};\n"
        "Rotate {{0, 0, 1}, {0, 0, 0}, turn * Pi / 180} { Surface{1}; }",
        "names": 'Physical Curve("top") = {3};\nPhysical Curve("bottom") = {1};',
        "cracks": '[[crack]]\nstart = [0, 0]\ntip = ["a*cos(turn)", "a*sin(turn)"]',
        "loads": '[[load]]\non = "top"\nforce = ["-P*sin(turn)", "P*cos(turn)"]\n[[support]]\non = "bottom"',
    }


@pytest.mark.parametrize("angle", [37, 180, 251])
def test_edge_crack_at_any_angle_gives_the_handbook_value(design, angle):
    solution = kcal.solve(design(**turned(angle)), 0.5)
    assert solution.Y == approx(EDGE, rel=1e-3)
    assert abs(solution.K_II) < 1e-3 * solution.K_I


def test_crack_may_start_outside_the_body(design):
    assert kcal.solve(design(cracks='[[crack]]\nstart = [-7, 0]\ntip = ["a", 0]'), 0.5).Y == approx(
        EDGE, rel=1e-3
    )


def test_rigid_ends_that_may_turn_leave_a_long_strip_as_it_is(design):
    path = design(more='[[support]]\non = "top"\nhold = "rigid"\n[[support]]\non = "bottom"\nhold = "rigid"')
    assert kcal.solve(path, 0.5).Y == approx(EDGE, rel=1e-3)


def test_rigid_ends_of_a_short_strip_act_as_very_thick_tabs(design):
    """Tabs 10,000 times as thick are rigid by another mechanism. Soft ends would give 6 % more."""
    ends = 'Physical Curve("top") = Curve In BoundingBox{{-1, {0}-0.1, -1, 21, 99, 1}};\n'
    ends += 'Physical Curve("bottom") = Curve In BoundingBox{{-1, -99, -1, 21, 0.1-{0}, 1}};'
    held = '[[support]]\non = "top"\nhold = "rigid"\n[[support]]\non = "bottom"\nhold = "rigid"'
    short = "Rectangle(1) = {0, -10, 0, W, 20};"
    rigid = kcal.solve(design(shape=short, names=ends.format(10), more=held), 0.5)
    tabs = "Rectangle(2) = {0, 10, 0, W, 10};\nRectangle(3) = {0, -20, 0, W, 10};"
    names = ends.format(20) + '\nPhysical Surface("tabs") = {2, 3};'
    thick = kcal.solve(design(shape=short + tabs, names=names, more='[zones]\ntabs = "1e4*B"'), 0.5)
    assert rigid.Y == approx(thick.Y, rel=2e-3)
    assert rigid.Y < EDGE


@pytest.mark.parametrize("mirror", [False, True])
def test_torque_bends_the_strip_as_brown_and_srawley_found(design, mirror):
    top = '[[load]]\non = "top"\ntorque = "-M"\n'
    path = design(
        Y='mode = "I"\nlength = "W"\nload = "M"\nload_kind = "torque"\nlam = "0.4"\n'
        'K = "6000*M/(B*W^2)*sqrt(pi*a)"',
        **(
            {"head": MIRRORED, "shape": HALF, "loads": top}
            if mirror
            else {"loads": top + '[[support]]\non = "bottom"'}
        ),
    )
    expected = np.polynomial.polynomial.polyval(0.4, (1.122, -1.40, 7.33, -13.08, 14.0))  # good to 0.2 %
    assert kcal.solve(path, 0.4, load=10).Y == approx(expected, rel=4e-3)


@pytest.mark.parametrize("model", ["plane-strain", "3d"])
def test_point_force_and_point_supports_give_the_standard_bend_bar(design, model):
    """ASTM E399's formula is good to 1 %; in 3D the front's mean is up to 1/√(1 − ν²) of the plane value."""
    path = design(
        Y='mode = "I"\nlength = "W"\nK = "P*4*W/(B*W^1.5)"\nlam = "0.5"',
        names="Point(11) = {W, 0, 0}; Point(12) = {0, 2 * W, 0}; Point(13) = {0, -2 * W, 0};\n"
        'Physical Point("middle") = {11}; Physical Point("rollers") = {12, 13};',
        loads='[[load]]\non = "middle"\nforce = ["-P", 0]\n[[support]]\non = "rollers"\nhold = "x"',
    )
    solution = kcal.solve(path, 0.5, model=model)
    thin = 1 / np.sqrt(1 - 0.3**2) if model == "3d" else 1
    assert solution.Y == approx(three_point_bend(0.5) * thin, rel=0.012)
    assert any("compliance" in warning for warning in solution.warnings)


def test_pins_without_mirror_give_the_standard_compact_specimen(design):
    path = design(
        Y='mode = "I"\nlength = "W"\nK = "P/(B*sqrt(W))"\nlam = "0.5"',
        shape="Rectangle(1) = {-0.25 * W, -0.6 * W, 0, 1.25 * W, 1.2 * W};\n"
        "Disk(2) = {0, 0.275 * W, 0, W / 8}; Disk(3) = {0, -0.275 * W, 0, W / 8};\n"
        "BooleanDifference{ Surface{1}; Delete; }{ Surface{2, 3}; Delete; }",
        names='Physical Curve("top") = Curve In BoundingBox{-W / 7, 0, -1, W / 7, W / 2, 1};\n'
        'Physical Curve("bottom") = Curve In BoundingBox{-W / 7, -W / 2, -1, W / 7, 0, 1};',
        cracks='[[crack]]\nstart = ["-W/4", 0]\ntip = ["a", 0]',
        loads=design.parts["loads"].replace("force", "pin"),
    )
    assert kcal.solve(path, 0.5).Y == approx(compact_tension(0.5), rel=5e-3)


def test_pin_that_the_mirror_plane_halves_acts_as_the_whole_pin(design):
    def lug(low, force, head):
        return design(
            head=head,
            shape=f"Rectangle(1) = {{-3 * W, {low}, 0, 4 * W, W - ({low})}}; Disk(2) = {{0, 0, 0, 5}};\n"
            "BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }",
            names='Physical Curve("hole") = Curve In BoundingBox{-6, -6, -1, 6, 6, 1};\n'
            'Physical Curve("end") = Curve In BoundingBox{-61, -21, -1, -59, 21, 1};',
            cracks='[[crack]]\nstart = [0, 0]\ntip = ["5 + a", 0]',
            loads=f'[[load]]\non = "hole"\npin = ["{force}", 0]\narc = 150\n[[support]]\non = "end"',
        )

    whole = kcal.solve(lug("-W", "P", design.parts["head"]), 0.25)
    assert kcal.solve(lug(0, "P/2", MIRRORED), 0.25).Y == approx(whole.Y, rel=3e-3)


ZONES = {
    "shape": "Rectangle(1) = {0, -3 * W, 0, W, 6 * W};\n"
    "Rectangle(2) = {0, 2 * W, 0, W, W};\nRectangle(3) = {0, -3 * W, 0, W, W};",
    "more_names": 'Physical Surface("thick") = {2};\nPhysical Surface("thin") = {3};',
    "more": '[zones]\nthick = "3*B"\nthin = "B/4"',
}


def test_zones_far_from_the_crack_add_only_the_compliance_of_their_bars(design):
    """A length W of thickness t stretches by P/(E t), and by Saint-Venant K does not notice."""
    plain, zoned = (kcal.solve(design(**parts), 0.5, dimensions={"nu": 0}) for parts in ({}, ZONES))
    assert zoned.Y == approx(EDGE, rel=1e-3)
    assert zoned.compliance - plain.compliance == approx((1 / 6 + 1 / 0.5 - 2 / 2) / 210e3, rel=5e-3)


@pytest.mark.slow
def test_thicker_and_thinner_zones_in_3d(design):
    """With ν = 0 the 3D field near the crack is the plane one."""
    solution = kcal.solve(design(**ZONES), 0.5, model="3d", dimensions={"nu": 0})
    assert solution.Y == approx(EDGE, rel=3e-3)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["plane-stress", "3d"])
def test_crack_in_a_zone_feels_that_zone_s_thickness(design, model):
    path = design(
        shape=design.parts["shape"] + "Rectangle(2) = {0, -2 * W, 0, W, 4 * W};",
        more_names='Physical Surface("gauge") = {2};',
        more='[zones]\ngauge = "B/2"',
    )
    assert kcal.solve(path, 0.5, model=model, dimensions={"nu": 0}).Y == approx(2 * EDGE, rel=3e-3)


def test_narrow_groove_in_a_zone_follows_the_standard_s_root_of_B_Bn(design):
    path = design(
        shape=design.parts["shape"] + "Rectangle(2) = {0, -2 * W, 0, W, 4 * W};",
        more_names='Physical Surface("gauge") = {2};',
        more='[zones]\ngauge = "B/2"\n'
        '[groove]\nneck = "B/4"\nradius = 0.1\nangle = 60\nin_plane_models = false',
    )
    assert kcal.solve(path, 0.5).Y == approx(EDGE / np.sqrt(1 / 2 * 1 / 4), rel=2e-3)


def test_grooves_on_a_slanted_crack_act_as_on_a_mirrored_one(design):
    """ASTM E399's √(B/Bn) for a narrow groove is the independent value; the groove's width adds a little."""
    groove = '[groove]\nneck = "0.7*B"\nradius = 0.1\nangle = 45'
    options = {"model": "3d", "density": 0.75, "dimensions": {"nu": 0}}
    slanted = kcal.solve(design(**turned(28), more=groove), 0.5, **options)
    mirrored = kcal.solve(design(head=MIRRORED, shape=HALF, loads=TOP, more=groove), 0.5, **options)
    assert slanted.Y == approx(mirrored.Y, rel=min(slanted.Y_error, 0.015))
    assert slanted.Y == approx(EDGE / np.sqrt(0.7), rel=0.025)


def test_crack_through_a_hole_gives_newman_s_value(design):
    """Two cracks, each a radius l long, from a hole in a wide plate: K = 1.472 σ √(πl) (Newman 1971)."""
    hole = "\nDisk(2) = {0, 0, 0, 5};\nBooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }"
    through = WIDE | {"shape": WIDE["shape"] + hole}
    radial = '[[crack]]\nstart = [0, 0]\ntip = ["a", 0]\n[[crack]]\nstart = [0, 0]\ntip = ["-a", 0]'
    for parts in (through, through | {"cracks": radial}):
        assert kcal.solve(design(**parts), 0.5).Y == approx(1.472 / np.sqrt(2), rel=2e-3)


def test_two_collinear_cracks_give_willmore_s_solution(design):
    """Between b and c on either side: K = σ √(πc) (1 − E/K)/k at the outer tip, with k² = 1 − b²/c²."""
    cracks = '[[crack]]\nstart = [1, 0]\ntip = ["a", 0]\ntips = 2\n'
    cracks += '[[crack]]\nstart = [-1, 0]\ntip = ["-a", 0]\ntips = 2'
    m = 1 - (1 / 10) ** 2
    expected = (1 - ellipe(m) / ellipk(m)) / np.sqrt(m)
    assert kcal.solve(design(**WIDE | {"cracks": cracks}), 0.5).Y == approx(expected, rel=1e-3)


def test_wedge_force_on_a_mirrored_crack_is_the_closed_form(design):
    """A pair of forces P/B at the middle of a centre crack: K = P/(B √(πa))."""
    parts = {
        "head": MIRRORED,
        "Y": 'mode = "I"\nlength = "W"\nK = "P/(B*sqrt(pi*a))"\nlam = "0.5"',
        "shape": "Rectangle(1) = {-50 * W, 0, 0, 100 * W, 50 * W};",
        "names": 'Point(11) = {0, 0, 0};\nPhysical Point("wedge") = {11};',
        "loads": '[[load]]\non = "wedge"\nforce = [0, "P"]',
    }
    assert kcal.solve(design(**WIDE | parts), 0.5).Y == approx(1, rel=2e-3)


def test_pressure_on_part_of_a_crack_is_the_closed_form(design):
    """Pressure p on |x| < c: K = p √(πa) (2/π) asin(c/a)."""
    parts = {
        "names": "Point(11) = {-8, 0, 0}; Point(12) = {8, 0, 0}; Line(11) = {11, 12};"
        'Physical Curve("wet") = {11};',
        "loads": '[[load]]\non = "wet"\ntraction = ["-P/(B*W)*nx", "-P/(B*W)*ny"]',
    }
    assert kcal.solve(design(**WIDE | parts), 0.5).Y == approx(2 / np.pi * np.arcsin(0.8), rel=2e-3)


def test_force_on_an_inner_line_counts_once(design):
    path = design(
        more_names="Point(11) = {0, 2 * W, 0}; Point(12) = {W, 2 * W, 0}; Line(11) = {11, 12};\n"
        'Physical Curve("weld") = {11};',
        loads='[[load]]\non = "weld"\nforce = [0, "P"]\n[[support]]\non = "bottom"',
    )
    assert kcal.solve(path, 0.5).Y == approx(EDGE, rel=1e-3)


def test_script_s_own_mesh_settings_and_loose_lines_change_nothing(design):
    plain = kcal.solve(design(), 0.5)
    extras = """
        Point(11) = {9, -1, 0}; Point(12) = {12, 0.7, 0}; Line(11) = {11, 12}; Line{11} In Surface{1};
        Physical Curve("sketch") = {11};
        Transfinite Curve{1:4} = 3; Recombine Surface{1};
        Mesh.SubdivisionAlgorithm = 1; Mesh.MeshSizeMax = 50; Mesh.ElementOrder = 2;
        Mesh 2;"""
    dressed = kcal.solve(design(more_names=extras), 0.5)
    assert (dressed.Y, dressed.dofs) == approx((plain.Y, plain.dofs), rel=1e-4)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_script_and_its_includes_may_be_in_any_encoding(design, tmp_path, encoding):
    path = design(names='Include "parts/names.geo";', loads=design.parts["loads"].replace("top", "верх"))
    (tmp_path / "parts").mkdir()
    names = design.parts["names"].replace("top", "верх")
    (tmp_path / "parts/names.geo").write_text(names, encoding=encoding, newline="\r\n")
    script = tmp_path / "strip.geo"
    script.write_text("// смуга\n" + script.read_text(), encoding=encoding)
    assert kcal.solve(path, 0.5).Y == approx(EDGE, rel=1e-3)


@pytest.mark.parametrize("loops", [(9, -10), (-9, -10)])
def test_hole_s_loop_may_run_either_way(design, loops):
    """Holes far from the crack leave the handbook's value. One is loaded, to show that its name survives."""
    shape = """Rectangle(1) = {0, -3 * W, 0, W, 6 * W}; Delete { Surface{1}; }
        Circle(9) = {10, 50, 0, 4}; Circle(10) = {10, -50, 0, 4};
        Curve Loop(9) = {%d}; Curve Loop(10) = {%d}; Plane Surface(2) = {1, 9, 10};"""
    names = 'Physical Curve("top") = {9}; Physical Curve("bottom") = {1}; Physical Surface("all") = {2};'
    path = design(shape=shape % loops, names=names, more='[zones]\nall = "B/2"')
    assert kcal.solve(path, 0.5).Y == approx(2 * EDGE, rel=1e-3)
