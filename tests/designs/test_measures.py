"""What is measured on a model, against statics and closed forms; and supports, zones and references."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import kcal
from kcal.calibration.sources.calibrated import from_calibration
from kcal.checks.criteria import calibration_checks
from kcal.display.report import report_html
from kcal.fem.elements import TETRA, TRIANGLE, WEDGE
from kcal.fem.slices import SIMPLICES, sliced
from kcal.lab.validity import yielding
from kcal.specimen.design import load_design

ROOT = Path(__file__).parents[2]
PULL, BASE = '[[load]]\non = "top"\nforce = [0, "P"]\n', '[[support]]\non = "bottom"\n'
STRIP = "Rectangle(1) = {0, -3 * W, 0, W, 6 * W};"
HALF = {"head": 'thickness = "B"\nmirror = true', "shape": "Rectangle(1) = {0, 0, 0, W, 3 * W};"}


def less(*shapes):
    drawn = "".join(shape.replace("(", f"({tag}", 1) for tag, shape in enumerate(shapes, start=2))
    tools = f"Surface{{2:{len(shapes) + 1}}}"
    return f"{STRIP}{drawn} BooleanDifference{{ Surface{{1}}; Delete; }}{{ {tools}; Delete; }}"


def held(hold, more=""):
    return f'[[support]]\non = "top"\nhold = "{hold}"\n{more}\n'


def highest(path, **options):
    checks = kcal.check(path, lam=0.1, load=1000, strength=500, jobs=1, **options).checks
    return next(check.value for check in checks if check.name == "highest stress")


@pytest.mark.parametrize(("element", "volume"), [(TRIANGLE, 1 / 2), (WEDGE, 1 / 2), (TETRA, 1 / 6)])
def test_slices_of_a_cell_add_up_to_its_volume(element, volume):
    """Cavalieri's principle, along a random direction."""
    corners = element.nodes[SIMPLICES[element]]
    normal = np.random.default_rng(1).normal(size=corners.shape[-1])
    level = corners @ normal / np.linalg.norm(normal)
    heights, areas = np.linspace(level.min(), level.max(), 201), []
    for height in heights:
        pieces = sliced(corners, level - height)
        spans = pieces[:, 1:] - pieces[:, :1]
        areas.append(np.sqrt(np.abs(np.linalg.det(spans @ spans.swapaxes(1, 2)))).sum() / spans.shape[1])
    assert np.trapezoid(areas, heights) == approx(volume, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "lam", "ligament", "options"),
    [
        ("ct", 0.6, 20, {"model": "3d"}),
        ("ct", 0.3, 30, {"dimensions": {"Bn": 10}}),
        ("mt", 0.7, 9, {}),
        ("dent", 0.6, 20, {}),
        ("sent", 0.2, 20, {}),
        ("seb", 0.5, 12.5, {}),
    ],
)
def test_standard_specimens_have_their_handbook_net_stress(name, lam, ligament, options):
    solution = kcal.solve(name, lam, density=0.75, **options)
    handbook = load_design(name, options.get("dimensions")).net_stress(lam, 1000)
    assert (solution.measured.ligament, solution.measured.net_stress) == approx(
        (ligament, handbook), rel=1e-3
    )
    assert solution.measured.reactions == ()


def test_tube_is_measured_along_its_wall_to_the_next_crack(tmp_path):
    sketch = kcal.view("tube", 0.4, field="sketch", density=0.5, out=tmp_path / "tube.svg")
    assert np.hypot(*sketch.measured.edge) == approx(0.6 * np.pi * 11.4)


@pytest.mark.parametrize("path", ["kcal/specimen/starter/starter.toml", "geometries/cts.toml"])
def test_what_kcal_ships_has_no_fault(path):
    assert kcal.check(ROOT / path, lam=0.7, density=0.75, jobs=1).warnings == ()


@pytest.mark.parametrize("name", [specimen.name for specimen in kcal.specimens().specimens])
def test_sketch_of_a_built_in_needs_no_solve_and_has_no_warning(name, tmp_path, monkeypatch):
    monkeypatch.delattr("kcal.fem.condensation.systems")
    sketch = kcal.view(name, field="sketch", density=0.5, out=tmp_path / "sketch.html")
    assert (sketch.warnings, sketch.Y) == ((), None)
    assert f"ligament {sketch.measured.ligament:.4g}" in (tmp_path / "sketch.html").read_text("utf-8")
    if name == "ibeam":  # a cantilever, 94.4 mm from the load to the clamp
        (clamp,) = sketch.measured.reactions
        assert (clamp.force, clamp.moment) == (approx((0, 1000, 0)), approx((0, 0, -94.4e3)))


def test_sketch_does_not_guess_a_reaction(design, tmp_path):
    sketch = kcal.view(design(loads=PULL + BASE + held("grip")), field="sketch", out=tmp_path / "s.svg")
    assert [reaction.force for reaction in sketch.measured.reactions] == [None, None]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("--out v.png", "give --lam"),
        ("--field sketch --zoom 2", "drop those"),
        ("--field sketch --out v.vtu", ".vtu"),
    ],
)
def test_view_refuses_what_does_not_go_together(cli, words, said):
    cli("view", "ct", *words.split()).refused(said)


def test_hole_beside_the_path_shortens_the_ligament(design):
    """Its centre is 5 mm from the tip, and its radius is 2."""
    measured = kcal.solve(design(shape=less("Disk() = {9, 4, 0, 2};")), 0.3, density=0.75).measured
    assert (measured.ligament, *measured.edge) == approx((3, 1.8, 2.4), rel=0.02)


def test_net_stress_of_a_slanted_crack_follows_from_statics(design):
    """On a section at 30° to x, P has a normal part, a shear and a moment. The mesh has no line along it."""
    crack = '[[crack]]\nstart = [0, 0]\ntip = ["a*cos(30)", "a*sin(30)"]'
    cos, a = np.cos(np.radians(30)), 8
    length = 20 / cos - a
    normal = 1000 * cos / (2 * length) + 6 * 1000 * (a / 2 * cos) / (2 * length**2)
    expected = np.hypot(normal, np.sqrt(3) * 500 / (2 * length))
    assert kcal.solve(design(cracks=crack), 0.4, density=0.75).measured.net_stress == approx(
        expected, rel=1e-6
    )


def test_highest_stress_is_that_of_a_hole_far_from_the_crack(design):
    """Howland's strip with d/W = 0.2 has 3.14 times the gross stress."""
    assert highest(design(shape=less("Disk() = {10, 30, 0, 2};"))) == approx(3.14 * 25, rel=0.04)


def test_quarter_model_is_measured_as_the_whole(design):
    """DEN(T) with Howland's hole on its axis, where a plane-strain model's stress is still the surface's."""
    parts = {
        "head": 'thickness = "B"\nmirror = true',
        "shape": less("Disk() = {0, 30, 0, 4};").replace(STRIP, HALF["shape"]),
        "cracks": '[[crack]]\nstart = ["W", 0]\ntip = ["W - a", 0]',
        "more_names": 'Physical Curve("axis") = Curve In BoundingBox{-1, -1, -1, 0.1, 4 * W, 1};',
        "loads": PULL + '[[support]]\non = "axis"\nhold = "x"',
    }
    checks = kcal.check(design(**parts), lam=0.1, load=1000, strength=500, jobs=1).checks
    value = {check.name: check.value for check in checks}
    assert value["net-section stress"] == approx(1000 / (2 * 18), rel=1e-3)
    assert value["small-scale yielding"] == approx(np.hypot(18, 30) - 4, rel=1e-3)
    assert value["highest stress"] == approx(3.14 * 25, rel=0.04)


@pytest.mark.slow
def test_highest_stress_sees_a_neck_and_not_its_sharp_corners(design):
    """The neck has five times the gross stress; at its corners stress would grow without end."""
    path = design(shape=less("Rectangle() = {0, 20, 0, 8, 12};", "Rectangle() = {12, 20, 0, 8, 12};"))
    assert 5 * 25 <= highest(path) < 6 * 25


@pytest.mark.parametrize("model", ["plane-stress", "3d"])
def test_grips_of_a_mirrored_strip_are_those_of_the_whole(design, model):
    options = {"model": model, "density": 0.75}
    whole = kcal.solve(design(loads=PULL + BASE + held("grip")), 0.5, **options)
    half = kcal.solve(design(**HALF, loads=PULL + held("grip")), 0.5, **options)
    assert half.Y == approx(whole.Y, rel=half.Y_error + whole.Y_error)
    assert half.measured.reactions[0].moment == approx(whole.measured.reactions[1].moment, rel=0.02)


def test_pin_and_roller_on_curves_carry_no_moment(design):
    """The strip is then a beam on two supports with a load at its middle: M = P L/4 on the ligament."""
    parts = {
        "more_names": 'Point(21) = {W, 0, 0}; Physical Point("middle") = {21};',
        "loads": '[[load]]\non = "middle"\nforce = ["-P", 0]\n'
        + BASE
        + 'hold = "pin"\n'
        + held("roller", "along = [0, 1]"),
    }
    solution = kcal.solve(design(**parts), 0.5, density=0.75)
    assert [(r.force, r.moment) for r in solution.measured.reactions] == [
        (approx((500, 0, 0)), (0, 0, 0))
    ] * 2
    assert solution.measured.net_stress == approx(6 * 1000 * 30 / (2 * 10**2), rel=1e-3)


def test_slanted_roller_pushes_normal_to_its_track(design):
    loads = (
        '[[load]]\non = "top"\nforce = ["P", 0]\n'
        + BASE
        + 'hold = "pin"\n'
        + held("roller", "along = [1, 1]")
    )
    reactions = kcal.solve(design(loads=loads), 0.5, density=0.75).measured.reactions
    assert [reaction.force for reaction in reactions] == [approx((0, -1000, 0)), approx((-1000, 1000, 0))]


WELD = {
    "shape": STRIP + "Rectangle(2) = {0, W, 0, W, 2 * W};",
    "more_names": 'Physical Surface("weld") = {2};',
    "dimensions": "W = 20\nB = 2\nnu = 0",
}


@pytest.mark.parametrize(
    ("zone", "stiffness"), [('{ E = "70 GPa" }', 70e3 * 2), ('{ E = "2*E", thickness = 3 }', 420e3 * 3)]
)
def test_zone_with_a_modulus_is_a_spring_in_series(design, zone, stiffness):
    """With ν = 0 its 2 W of length add 2/(E B) in place of the body's, and leave K alone."""
    plain, welded = (kcal.solve(design(**WELD, more=more), 0.2) for more in ("", f"[zones]\nweld = {zone}"))
    assert welded.compliance - plain.compliance == approx(2 / stiffness - 2 / (210e3 * 2), rel=0.01)
    assert welded.Y == approx(plain.Y, rel=5e-3)


def test_K_is_found_with_the_modulus_at_the_tip(design):
    """Under forces K does not depend on E, so a soft band round the crack gives the handbook's 1.367."""
    band = WELD | {"shape": STRIP + "Rectangle(2) = {0, -2 * W, 0, W, 4 * W};"}
    solution = kcal.solve(
        design(**band, more='[zones]\nweld = { E = "70 GPa" }'), 0.2, model="3d", density=0.75
    )
    assert (solution.Y, solution.Y_displacement) == approx((1.367, 1.367), rel=0.015)


WRONG = {
    "along on a clamp": ({"more": held("all", "along = [0, 1]")}, "only a grip or a roller"),
    "no direction": ({"more": held("grip", "along = [0, 0]")}, "is zero"),
    "a grip on both ends": (
        {"more_names": 'Physical Curve("top") += {1};', "more": held("grip")},
        "faces no one way",
    ),
    "a grip on a point": (
        {"more_names": 'Physical Point("it") = {1};', "more": held("grip").replace("top", "it")},
        "name a curve",
    ),
    "a zone's modulus in mm": (WELD | {"more": '[zones]\nweld = { E = "3 mm" }'}, "zones.weld.E"),
    "a zone's nu": (WELD | {"more": "[zones]\nweld = { nu = 0.5 }"}, "zones.weld.nu"),
    "a slip in the reference": ({"more": '[reference]\nY = "1 + lamda"'}, "reference.Y"),
    "per cent for a share": ({"more": '[reference]\nY = "1"\nwithin = 2'}, "write 1 % as 0.01"),
}


@pytest.mark.parametrize(("parts", "said"), WRONG.values(), ids=WRONG)
def test_slip_in_a_new_key_is_named(cli, design, parts, said):
    cli("solve", design(**parts), "--lam", 0.5).refused(said)


def test_calibration_keeps_its_reference_and_its_measures(design, tmp_path):
    """The reference is Brown and Srawley's polynomial, good to 0.5 %, made 3 % too high."""
    polynomial = "1.12 - 0.231*lam + 10.55*lam^2 - 21.72*lam^3 + 30.39*lam^4"
    own = f'[reference]\nY = "1.03*({polynomial})"\nsource = "<mine>"\nlam = [0, 0.45]\nwithin = 0.01'
    Y = design.parts["Y"] + '\nnet_stress = "P/(B*W)"'
    made = kcal.calibrate(design(more=own, Y=Y), lam="0.3,0.4,0.5", density=0.75, jobs=1, out=tmp_path / "c")
    calibration = kcal.load_calibration(tmp_path / "c")
    assert calibration.points == made.points
    assert [(p.lam, p.Y / Y) for p, Y in calibration.compared] == [
        (x, approx(0.97, abs=0.005)) for x in (0.3, 0.4)
    ]
    assert not next(c for c in calibration_checks(calibration) if c.name == "reference formula").passed
    assert "of <mine>" in str(calibration)
    page = report_html(calibration)
    assert "&lt;mine&gt;, within" in page
    assert "deviation, %" in page

    # Between the points, and against the design's wrong formula: σ = P (W + 2a)/(B (W − a)²).
    source, a = from_calibration(calibration, None, ""), np.array([6.5, 9.3])
    assert source.measured(a) == (approx(20 - a), approx((20 + 2 * a) / (2 * (20 - a) ** 2), rel=2e-3))
    assert source.net_stress(a) == approx(source.measured(a)[1])
    K = 500 * np.sqrt(np.pi / 4 * 0.012)  # needs a ligament of 12 mm
    assert yielding(calibration.design, source, a, np.ones(2), K, 500)["ligament"].tolist() == [False, True]


def test_the_edge_that_a_slanted_crack_starts_from_is_not_its_ligament(design):
    """At 45° that edge passes abreast of the tip, 2.8 mm from it. The far edge is W − a away."""
    crack = '[[crack]]\nstart = [0, 0]\ntip = ["a", "a"]'
    measured = kcal.solve(design(cracks=crack), 0.1, density=0.75).measured
    assert (measured.ligament, *measured.edge) == approx((18, 18 / 2**0.5, -18 / 2**0.5))


def test_a_neck_too_narrow_for_the_layers_gets_a_warning(design):
    """A slot drawn as a zone gets no layers of its own. With six, K in the middle is 3 % higher."""
    path = design(
        head='thickness = "B"\nmodel = "3d"\nmirror = true',
        dimensions="W = 20\nB = 20",
        loads='[[load]]\non = "top"\nforce = [0, "P"]',
        more='[zones]\nneck = "0.6*B"\n[faces]\ntop = { y = "W" }',
        shape="Rectangle(1) = {0, 0, 0, W, W}; Rectangle(2) = {0, 0, 0, W, 0.4};",
        names='Physical Surface("neck") = {2};',
    )
    assert any("zigzags" in text for text in kcal.solve(path, 0.3).warnings)
