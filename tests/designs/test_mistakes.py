"""Slips in a design, most of which would otherwise give a plausible and wrong K."""

import pytest

PULL = '[[load]]\non = "top"\nforce = [0, "P"]\n'
BASE = '[[support]]\non = "bottom"\n'
EDGE = '[[crack]]\nstart = [0, 0]\ntip = ["a", 0]\n'
STRIP = "Rectangle(1) = {0, -3 * W, 0, W, 6 * W};\n"
HALF = {
    "head": 'thickness = "B"\nmirror = true',
    "shape": "Rectangle(1) = {0, 0, 0, W, 3 * W};",
    "loads": PULL,
}
CUT = "Disk(2) = {10, 30, 0, 3};\nBooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }"


def line(x0, y0, x1, y1):
    ends = f"Point(21) = {{{x0}, {y0}, 0}}; Point(22) = {{{x1}, {y1}, 0}};"
    return {"more_names": ends + 'Line(21) = {21, 22}; Physical Curve("it") = {21};'}


def point(x, y):
    return {"more_names": f'Point(21) = {{{x}, {y}, 0}}; Physical Point("it") = {{21}};'}


def load(what):
    return {"more": f'[[load]]\non = "it"\n{what}'}


def crack(start, tip, more=""):
    return f"[[crack]]\nstart = {start}\ntip = {tip}\n{more}\n"


FORCE, HOLD = load('force = ["P", 0]'), {"more": '[[support]]\non = "it"\nhold = "y"'}
MISTAKES = {
    "no support": ({"loads": PULL}, "unsupported"),
    "a support that lets it slide": ({"loads": PULL + BASE + 'hold = "x"'}, "unsupported"),
    "only the support is loaded": ({"loads": PULL + '[[support]]\non = "top"'}, "carries nothing"),
    "a load that ignores P": (
        {"loads": '[[load]]\non = "top"\nforce = [0, 100]\n' + BASE},
        "proportion to P",
    ),
    "a tip outside": ({"cracks": crack([0, 0], ["3*a", 0])}, "(30, 0) is not inside the body"),
    "a crack beside the body": ({"cracks": crack([0, 99], ["a", 99])}, "not inside the body"),
    "a tip in a hole": ({"shape": STRIP + CUT, "cracks": crack([0, 30], ["a", 30])}, "not inside the body"),
    "a mouth inside": ({"cracks": crack([2, 0], ["a", 0])}, "starts inside the body"),
    "a mouth 3 microns inside": ({"cracks": crack([0.003, 0], ["a", 0])}, "starts inside the body"),
    "a second tip on the edge": ({"cracks": EDGE + "tips = 2"}, "not inside the body"),
    "a crack that ignores its size": ({"cracks": crack([0, 0], [10, 0])}, "in terms of a"),
    "cracks that cross": ({"cracks": EDGE + crack([4, -3], [4, 3], "tips = 2")}, "two cracks meet at (4, "),
    "cracks from one mouth": ({"cracks": EDGE + crack([0, 0], [4, 4])}, "two cracks meet"),
    "a kinked crack": ({"cracks": EDGE + crack(["a", 0], [13, 3])}, "lies on another crack"),
    "a half without mirror": (HALF | {"head": 'thickness = "B"'}, "mirror = true"),
    "a whole with mirror": ({"head": HALF["head"]}, "half y ≥ 0"),
    "a mirrored crack off the plane": (HALF | {"cracks": crack([0, 0], ["a", 1])}, "on y = 0"),
    "a missing group": ({"loads": PULL.replace("top", "tpo") + BASE}, "did you mean 'top'"),
    "an empty group": (FORCE | {"more_names": 'Physical Curve("it") = {};'}, "selects something"),
    "a group that lost a curve": (FORCE | {"more_names": 'Physical Curve("it") = {2, 77};'}, "curve 77"),
    "a group named before a cut": ({"more_names": CUT}, "before a Boolean operation"),
    "a load on a surface": (FORCE | {"more_names": 'Physical Surface("it") = {1};'}, "not a curve or point"),
    "a zone that is a curve": ({"more": "[zones]\ntop = 3"}, "'top' is not a surface"),
    "one name for two kinds": ({"more_names": 'Physical Point("top") = {1};'}, "both a curve and a point"),
    "zones that overlap": (
        {
            "more_names": 'Physical Surface("p") = {1}; Physical Surface("q") = {1};',
            "more": "[zones]\np = 1\nq = 2",
        },
        "'p' and 'q' overlap",
    ),
    "a tip on a zone's border": (
        {"shape": STRIP + "Rectangle(2) = {10, -5, 0, 5, 10};"},
        "between two surfaces",
    ),
    "a point outside": (point(40, 0) | FORCE, "'it' is not on the body"),
    "a curve partly outside": (line(5, 30, 40, 30) | FORCE, "'it' is not wholly on the body"),
    "a pin on a point": (point(20, 30) | load('pin = ["P", 0]'), "takes only a force"),
    "a traction on an inner line": (line(0, 30, 20, 30) | load('traction = [0, "P"]'), "inside the body"),
    "a pin on a hole that was not cut": (
        {"more_names": 'Circle(21) = {10, 30, 0, 3}; Physical Curve("it") = {21};'} | load('pin = [0, "P"]'),
        "cut the hole out",
    ),
    "a force on both faces": (point(0, 0) | FORCE, "both faces"),
    "a load up to the tip": (line(0, 0, 10, 0) | load('traction = [0, "-P*ny"]'), "lies on 'it'"),
    "a point on the mirror plane": (HALF | point(20, 0) | FORCE, "count twice"),
    "a curve on the mirror plane": (HALF | line(15, 0, 20, 0) | FORCE, "count twice"),
    "a support on the faces": (HALF | line(0, 0, 5, 0) | HOLD, "supplies the symmetry"),
    "a traction out of the plane": (
        {"loads": '[[load]]\non = "top"\ntraction = [0, 0, "P"]\n' + BASE},
        "[x, y]",
    ),
    "surfaces apart": ({"shape": STRIP + "Rectangle(2) = {30, 0, 0, 5, 5};"}, "separate pieces"),
    "a thickness that runs out": ({"head": 'thickness = "B - x/5"'}, "not positive at"),
    "a script that sets a dimension": ({"shape": "W = 25;" + STRIP}, "assigns to W"),
    "a script with a slip": ({"shape": "Rectangel(1) = {0, 0, 0, 1, 1};"}, "line 2"),
    "a script that exits": ({"more_names": "Exit;"}, "remove that line"),
    "a script of the other kernel": (
        {
            "shape": 'SetFactory("Built-in"); Point(1) = {0, -60, 0}; Point(2) = {20, -60, 0};'
            "Line(1) = {1, 2}; Extrude {0, 120, 0} { Curve{1}; }"
        },
        "OpenCASCADE",
    ),
    "a solid": ({"shape": "Box(1) = {0, -60, 0, 20, 120, 2};"}, "no volume"),
    "an outline out of the plane": (
        {"more_names": "Rotate {{1, 0, 0}, {0, 0, 0}, 0.01} { Surface{1}; }"},
        "plane z = 0",
    ),
    "an outline above the plane": ({"more_names": "Translate {0, 0, 0.5} { Surface{1}; }"}, "plane z = 0"),
    "a hole that pokes through the edge": (
        {
            "shape": STRIP + "Circle(9) = {19, 40, 0, 3}; Curve Loop(9) = {9}; Delete { Surface{1}; }"
            "Plane Surface(2) = {1, 9};"
        },
        "crosses itself near (20, 42.83)",
    ),
    "a missing outline": ({"outline": "other.geo"}, "is missing"),
    "a rule without a bound": ({"more": '[[rule]]\nname = "r"\nvalue = "W"'}, "most, least or both"),
    "a rule with a slip": ({"more": '[[rule]]\nname = "r"\nvalue = "P"\nmost = "sigma_u"'}, "'sigma_y'"),
    "a net stress with a slip": ({"Y": 'mode="I"\nlength="W"\nK="P"\nlam="0.5"\nnet_stress="P/b"'}, "'B'"),
    "a key with a slip": ({"more": '[[suport]]\non = "top"'}, "did you mean 'support'"),
}


@pytest.mark.parametrize(("parts", "said"), MISTAKES.values(), ids=MISTAKES)
def test_mistake_is_named_in_one_line(cli, design, parts, said):
    cli("solve", design(**parts), "--lam", 0.5).refused(said)


def test_dimension_that_the_script_ignores_cannot_be_changed(cli, design):
    """The strip would stay 20 wide while Y was scaled for 25."""
    parts = {key: design.parts[key].replace("W", "width") for key in ("shape", "names")}
    path = design(**parts | {"shape": "DefineConstant[ W = 20, width = 20 ]; // W\n" + parts["shape"]})
    cli("solve", path, "--lam", 0.5, "--set", "W=25").refused("W cannot be changed", "strip.geo")
    assert cli("solve", path, "--lam", 0.5, "--set", "B=3").code == 0


def test_design_named_without_its_suffix(cli, design):
    design()
    cli("solve", "strip", "--lam", 0.5).refused("write strip.toml")


def test_slip_in_one_script_does_not_spoil_the_next(cli, design):
    cli("solve", design(shape="Rectangel(1) = {0, 0, 0, 1, 1};"), "--lam", 0.5).refused("syntax error")
    assert cli("solve", design(), "--lam", 0.5).code == 0


def test_crack_that_does_not_grow_as_its_size_gets_a_warning(cli, design):
    outcome = cli("solve", design(cracks=crack([0, 0], ["lam", 0])), "--lam", 0.5)
    assert "grows 0.05 mm for each mm of a" in outcome.err
