"""Designs that open and solve, and yet are wrong; each with what kcal must say, and its right value."""

import pytest
from pytest import approx

import kcal
from kcal.analysis.geometry import MeasuredGeometry
from kcal.meshing.models import make_model
from kcal.specimen.cautions import cautions
from kcal.specimen.design import load_design
from kcal.specimen.settings import choose_settings

PULL, BASE = '[[load]]\non = "top"\nforce = [0, "P"]\n', '[[support]]\non = "bottom"\n'
Y_OF_W = 'mode = "I"\nlength = "W"\nK = "P/(B*sqrt(W))"\nlam = "0.4"\n'


def pinned(shape, x, y, radius, first="up", second="down"):
    """The parts of a specimen that two pins at (x, ±y) pull apart."""
    holes = f"Disk(11) = {{{x}, {y}, 0, {radius}}}; Disk(12) = {{{x}, -{y}, 0, {radius}}};"
    names = (
        f'Physical Curve("{name}") = Curve In BoundingBox{{{x} - r, {at} - r, -1, {x} + r, {at} + r, 1}};'
        for name, at in (("up", y), ("down", f"-{y}"))
    )
    return {
        "head": 'thickness = "B"',
        "Y": Y_OF_W,
        "shape": shape + holes + "BooleanDifference{ Surface{1}; Delete; }{ Surface{11, 12}; Delete; }",
        "names": f"r = 1.01 * {radius};" + "".join(names),
        "loads": f'[[load]]\non = "{first}"\npin = [0, "P"]\n[[load]]\non = "{second}"\npin = [0, "-P"]',
    }


def cut(shape):
    return f"{shape} BooleanDifference{{ Surface{{1}}; Delete; }}{{ Surface{{2}}; Delete; }}"


def eccentric(W="W", more=""):
    """ESE(T) of ASTM E647."""
    parts = pinned(
        f"Rectangle(1) = {{0, -1.85*{W}, 0, {W}, 3.7*{W}}};{more}", f"0.2*{W}", f"1.5*{W}", f"0.1*{W}"
    )
    return parts | {"dimensions": "W = 30\nB = 5"}


def disc(*order):
    """DC(T) of ASTM E399."""
    shape = cut("Disk(1) = {0.325*W, 0, 0, 0.675*W}; Rectangle(2) = {-W, -W, 0, 0.75*W, 2*W};")
    crack = '[[crack]]\nstart = ["-0.25*W", 0]\ntip = ["a", 0]'
    return pinned(shape, 0, "0.275*W", "0.125*W", *order) | {"dimensions": "W = 50\nB = 25", "cracks": crack}


def semicircle(right):
    """The semi-circular bend specimen, on two points 1.6 R apart."""
    return {
        "head": 'thickness = "B"',
        "dimensions": "R = 50\nB = 30",
        "Y": 'mode = "I"\nlength = "R"\nK = "P/(2*R*B)*sqrt(pi*a)"\nlam = "0.4"',
        "cracks": '[[crack]]\nstart = [0, 0]\ntip = [0, "a"]',
        "shape": cut("Disk(1) = {0, 0, 0, R}; Rectangle(2) = {-R, -R, 0, 2*R, R};")
        + "Point(21) = {-0.8*R, 0, 0}; Point(22) = {0.8*R, 0, 0}; Point(23) = {0, R, 0};",
        "names": 'Physical Point("left") = {21}; Physical Point("right") = {22};',
        "more_names": 'Physical Point("top") = {23};',
        "loads": f'[[load]]\non = "top"\nforce = [0, "-P"]\n[[support]]\non = "left"\n'
        f'[[support]]\non = "right"\nhold = "{right}"',
    }


def checked(path, **options):
    result = kcal.check(path, jobs=1, **options)
    return result, {check.name: check for check in result.checks}


def said(result, *words):
    return any(all(word in warning for word in words) for warning in result.warnings)


@pytest.mark.slow
def test_ligament_is_measured_where_lambda_does_not_end_at_the_edge(design):
    """A centre crack with λ = a/W: at 0.45 each ligament is 5 mm, and the two carry P."""
    parts = {
        "dimensions": "W = 100\nB = 3",
        "shape": "Rectangle(1) = {-W/2, -3*W, 0, W, 6*W};",
        "names": 'Physical Curve("top") = {3}; Physical Curve("bottom") = {1};',
        "cracks": '[[crack]]\nstart = ["-a", 0]\ntip = ["a", 0]\ntips = 2',
        "Y": design.parts["Y"] + '\nligament = "W - a"\nnet_stress = "P/(B*(W - a))"',
    }
    result, checks = checked(design(**parts), lam=0.45, load="18kN", strength=350)
    assert (checks["small-scale yielding"].value, checks["small-scale yielding"].passed) == (approx(5), False)
    assert checks["net-section stress"].value == approx(18e3 / (3 * 10))
    assert said(result, "Y.ligament is 55 mm", "has 5 mm")
    assert said(result, "Y.net_stress gives 109.1 MPa", "600 MPa")


def test_net_section_of_the_I_beam_carries_the_shear_of_the_cracked_length_too():
    """A separate strip model gives 1,193 MPa; P/(t0 (b − l)) would be 444."""
    result, checks = checked("ibeam", material="65G-500", load="645kgf", lam=0.82, model="plane-stress")
    assert checks["net-section stress"].value == approx(1193, rel=0.1)
    assert result.warnings == ()


@pytest.mark.slow
def test_arms_of_a_double_cantilever_limit_its_load(design):
    """Each is a beam whose root has 6 P a/(B h²)."""
    parts = pinned("Rectangle(1) = {-h, -h, 0, W + h, 2*h};", 0, "h/2", "h/5") | {
        "head": design.parts["head"],
        "dimensions": "h = 5\nW = 150\nB = 20",
        "cracks": '[[crack]]\nstart = ["-h", 0]\ntip = ["a", 0]',
    }
    result, checks = checked(design(**parts), lam=0.2, load="3kN", strength=600)
    assert (checks["highest stress"].value, checks["highest stress"].passed) == (
        approx(1080, rel=0.05),
        False,
    )
    assert result.points[0].highest_load == approx(3000 * 600 / 1080, rel=0.05)
    assert checks["small-scale yielding"].value == approx(5)


def test_script_that_ignores_a_dimension(design):
    """With W in the script, Y is that of ASTM E647's formula for ESE(T)."""
    parts = eccentric("w")
    wrong = kcal.solve(design(**parts | {"shape": "DefineConstant[ w = 40 ];" + parts["shape"]}), 0.4)
    assert said(wrong, "'strip.geo' does not use W (it has w)")
    right = kcal.solve(design(**eccentric()), 0.4)
    assert (right.Y, right.warnings) == (approx(4.910, rel=1e-3), ())


@pytest.mark.slow
def test_loaded_group_that_takes_in_the_support_and_the_cracked_edge(design):
    names = design.parts["names"].replace("-1, 2.99 * W", "-1, -4 * W")
    result, checks = checked(design(names=names, loads=PULL + BASE), lam=0.4)
    assert said(result, "'top' takes in the support 'bottom' and the cracked edge")
    assert not checks["loads and supports"].passed


@pytest.mark.parametrize(
    ("extra", "words"),
    [
        ('Physical Curve("top") += {2};', "'top' takes in edges on both sides of a corner"),
        ('Physical Curve("bottom") += {4};', "'bottom' takes in the cracked edge"),
    ],
)
def test_other_groups_that_take_in_too_much(design, extra, words):
    assert said(kcal.solve(design(more_names=extra, loads=PULL + BASE), 0.4, density=0.75), words)


def three_points():
    points = "Point(21) = {0, -2*W, 0}; Point(22) = {0, 2*W, 0}; Point(23) = {W, 0, 0};"
    return {
        "more_names": points + 'Physical Point("s") = {21, 22}; Physical Point("it") = {22, 23};',
        "loads": '[[load]]\non = "it"\nforce = ["-P", 0]\n[[support]]\non = "s"\nhold = "x"',
    }


HOLE = "Rectangle(1) = {0, -3*W, 0, W, 6*W}; Disk(2) = {14, 9, 0, 2};"
MISDRAWN = {
    "a hole that is not cut": ({"shape": HOLE}, "the surface at (14, 9) in 'strip.geo' lies within another"),
    "a hole whose tool is kept": (
        {"shape": HOLE + "BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; }"},
        "the surface at (14, 9)",
    ),
    "a tip at λ": (
        {"cracks": '[[crack]]\nstart = [0, 0]\ntip = ["lam", 0]'},
        "grows 0.05 mm for each mm of a",
    ),
    "a pin in two holes": (
        eccentric() | {"more_names": 'Physical Curve("up") += Curve In BoundingBox{1, -50, -1, 11, 0, 1};'},
        "'up' takes in more than the one hole",
    ),
    "a force on a support": (three_points(), "point of 'it' is one of the support 's'"),
}


@pytest.mark.parametrize(("parts", "words"), MISDRAWN.values(), ids=MISDRAWN)
def test_what_is_misdrawn_shows_before_a_solve(design, parts, words):
    drawn = load_design(design(**parts))
    model = make_model(drawn, 0.4, choose_settings(drawn, density=0.75))
    (warning,) = MeasuredGeometry(drawn, 0.4, model).cautions
    assert words in warning


def test_clamped_grip(design):
    """Shen, Gianetto and Tyson's SE(T) with H = 10 W has Y = 2.191; free to turn, the handbook's 2.825."""

    def solved(hold):
        loads = f'{PULL}{BASE}[[support]]\non = "top"\nhold = "{hold}"'
        names = 'Physical Curve("top") = {3}; Physical Curve("bottom") = {1};'
        return kcal.solve(
            design(shape="Rectangle(1) = {0, -5*W, 0, W, 10*W};", names=names, loads=loads), 0.5
        )

    grip = solved("grip")
    assert (grip.Y, grip.warnings, solved("rigid").Y) == (
        approx(2.191, rel=0.01),
        (),
        approx(2.825, rel=2e-3),
    )
    bottom, top = grip.measured.reactions
    assert (bottom.force, bottom.moment[2]) == (
        approx((0, -1000, 0), abs=0.2),
        approx(-top.moment[2], rel=0.02),
    )


def test_two_fixed_points_cannot_converge_and_a_roller_can(design):
    """Separate code gives 5.43 on a roller."""
    result, checks = checked(design(**semicircle("all")), density=0.75)
    assert said(result, "Y cannot converge", "'left' and 'right'", "roller")
    assert not checks["loads and supports"].passed
    rolling = kcal.solve(design(**semicircle("roller")), 0.4)
    assert rolling.Y == approx(5.43, rel=2e-3)
    assert not said(rolling, "cannot converge")
    assert [reaction.force for reaction in rolling.measured.reactions] == [approx((0, 500, 0))] * 2


def test_point_that_only_repeats_a_support_and_carries_nothing_is_no_fault(design):
    """The strip is symmetric about its axis, on which all three points lie."""
    parts = {
        "cracks": '[[crack]]\nstart = ["W/2 - a/2", 0]\ntip = ["W/2 + a/2", 0]\ntips = 2',
        "more_names": "Point(21) = {W/2, -W, 0}; Point(22) = {W/2, W, 0}; Point(23) = {W/2, 2*W, 0};"
        'Physical Point("axis") = {21:23};',
        "more": '[[support]]\non = "axis"\nhold = "x"',
    }
    assert kcal.solve(design(**parts), 0.4, density=0.75).warnings == ()


def test_load_that_closes_the_crack(design):
    """Contact under the pins levers the tip open, so Y is small but not zero."""
    path = design(**disc("down", "up"))
    (warning,) = kcal.solve(path, 0.4).warnings
    assert "the load closes the crack" in warning
    result, checks = checked(path)
    assert (result.ok, checks["driving force"].passed) == (False, False)
    assert kcal.solve(path, 0.4, load=-1000, density=0.75).warnings == ()


def K_of(formula, kind="force"):
    return {"Y": Y_OF_W.replace("P/(B*sqrt(W))", formula) + f'load_kind = "{kind}"'}


def on_top(load):
    return {"loads": f'[[load]]\non = "top"\n{load}\n{BASE}'}


def slanted(angle):
    return {"cracks": f'[[crack]]\nstart = [0, 0]\ntip = ["a*cos({angle})", "a*sin({angle})"]'}


STRIP = "Rectangle(1) = {0, -3*W, 0, W, 6*W};"
ANGLE = {"dimensions": "W = 20\nB = 2\nbeta = 30"}


SLIPS = {
    "metres": ({"dimensions": "W = 50\nB = 0.025"}, "the thickness, B, is 0.025 mm"),
    "all in metres": ({"dimensions": "W = 0.05\nB = 0.025"}, "Y.length, W, is 0.05 mm"),
    "microns": ({"dimensions": "W = 50\nB = 25000"}, "the thickness, B, is 25000 mm"),
    "gigapascals": ({"dimensions": "W = 50\nB = 25\nE = 210"}, "modulus E is 210 MPa, which looks like GPa"),
    "pascals": ({"dimensions": "W = 50\nB = 25\nE = 2.1e11"}, "looks like Pa"),
    "a zone in gigapascals": ({"more": "[zones]\nweld = { E = 70 }"}, "zones.weld.E is 70 MPa"),
    "a length named E": (
        {"dimensions": "W = 50\nB = 25\nE = 22.5", "shape": "Rectangle(1) = {0, -E, 0, W, 2*E};"},
        "E is used as a size",
    ),
    "K without its root": (K_of("P/(B*W)"), "Y.K, P/(B*W), has the wrong dimension: MPa in place of"),
    "K without the thickness": (K_of("P/sqrt(W)"), "wrong dimension: N·mm^-0.5"),
    "K in metres": (K_of("P/(B*W)*sqrt(pi*a/1000)"), "seems to convert units"),
    "a thickness that ignores B": ({"head": "thickness = 3"}, "does not use B, so Y may be scaled"),
    "a hole that is not drawn": ({"dimensions": "W = 50\nB = 25\nD = 8"}, "does not use D;"),
    "a size that only selects": ({"shape": "e = W/100; Rectangle(1) = {0, -60, 0, 40, 120};"}, "not use W"),
    "a force as a traction": (on_top('traction = [0, "P"]'), "traction on 'top', P, has the wrong dimension"),
    "a force on a line": (on_top('traction = [0, "P/W"]'), "N/mm in place of MPa"),
    "a stress as a force": (K_of("P*sqrt(a)", "stress") | on_top('force = [0, "P"]'), "MPa in place of N,"),
    "a load in kN": (on_top('force = [0, "1000*P"]'), "1000*P, seems to convert units"),
    "a torque in N·mm": (on_top('torque = "P*W"'), "divide it by 1000"),
    "K of a torque in N·mm": (K_of("P/(B*W^1.5)", "torque") | on_top('torque = "P"'), "multiply P in it by"),
    "radians": (ANGLE | slanted("beta*pi/180"), "in [[crack]] looks like radians"),
    "a handbook's secant": (
        {"more": '[reference]\nY = "cos(pi*lam/2)^-0.5"'},
        "reference.Y looks like radians",
    ),
    "degrees in a script": (
        ANGLE | {"shape": STRIP + "Rotate {{0, 0, 1}, {0, 0, 0}, beta} { Surface{1}; }"},
        "takes beta for radians",
    ),
}
MEANT = {
    "a foil": {"dimensions": 'W = 50\nB = "0.025 mm"'},
    "rubber": {"dimensions": 'W = 50\nB = 25\nE = "5 MPa"'},
    "a soft zone": {"more": '[zones]\nglue = { E = "500 MPa" }'},
    "a size for the drawing": {"dimensions": "W = 50\nB = 25\nD = { value = 8, modelled = false }"},
    "a size through another": {"dimensions": 'D = 50\nW = "D"\nB = 25'},
    "half of a size": {"dimensions": 'W = 50\nB = 25\nhalf = "W/2"'} | K_of("P/(B*sqrt(half))"),
    "a size through the script's own": {"shape": "h = 3*W; H = 2*h; Rectangle(1) = {0, -H/2, 0, H/6, H};"},
    "an angle without its kind": ANGLE | slanted("beta") | K_of("P*cos(beta)^2/(B*sqrt(W))"),
    "a ratio without its kind": {"dimensions": "W = 20\nB = 2\nk = 0.5"} | on_top('force = ["k*P", "P"]'),
    "radians made degrees": slanted("180*B/(pi*W)"),
    "a bending traction": K_of("6000*P/(B*W^1.5)", "torque") | on_top('traction = [0, "12e3*P*x/(B*W^3)"]'),
    "a torque in N·m": on_top('torque = "P*W/1000"'),
    "a steady part": on_top('force = [0, "P + 1000"]'),
}


@pytest.mark.parametrize(("parts", "words"), SLIPS.values(), ids=SLIPS)
def test_slip_in_a_quantity_is_named(design, parts, words):
    (warning,) = cautions(load_design(design(**parts)))
    assert words in warning


@pytest.mark.parametrize("parts", MEANT.values(), ids=MEANT)
def test_what_is_meant_draws_no_warning(design, parts):
    assert cautions(load_design(design(**parts))) == []


def test_slip_reaches_every_use_of_the_design(design, tmp_path):
    path = design(dimensions="W = 50\nB = 0.025")
    calibration = kcal.calibrate(path, lam="0.3,0.32", density=0.75, jobs=1)
    law = {"law": "paris", "constants": {"C": 1e-11, "n": 3}}
    life = kcal.life(calibration=calibration, load=10, ratio=0, from_size=15, to_size=16, **law)
    sketch = kcal.view(path, field="sketch", out=tmp_path / "sketch.svg")
    assert all(said(result, "looks like metres") for result in (calibration, life, sketch))
    assert said(kcal.solve("ct", 0.5, dimensions={"B": 0.0125}, density=0.75), "looks like metres")


REFUSED = {
    "a notch off the crack's line": (
        eccentric(more=cut("Rectangle(2) = {0, 0, 0, 8, 2};")),
        ("crack[1].start", "8 mm along an edge"),
    ),
    "a gauge outside the body": (
        eccentric() | {"cracks": '[[crack]]\nstart = [-10, 0]\ntip = ["a", 0]\ngauge = 0'},
        ("crack.gauge", "begin 10 mm from crack.start"),
    ),
    "a chevron": ({"more": '[groove]\nneck = "B*(x - 4)/16"\nradius = 0.1\nangle = 10'}, ("groove.neck",)),
}


@pytest.mark.parametrize(("parts", "words"), REFUSED.values(), ids=REFUSED)
def test_refusal_names_the_user_s_key(cli, design, parts, words):
    cli("solve", design(**parts), "--lam", 0.4).refused(*words)
