"""A crack's mouth that is rounded, a cut that never closes, and a pressure that stops at the mouth."""

import numpy as np
import pytest
from pytest import approx

import kcal

HOLE = """Rectangle(1) = {-3 * W, -3 * W, 0, 6 * W, 6 * W}; Disk(2) = {0, 0, 0, 5};
    BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};"""
ENDS = "[faces]\ntop = { y = 60 }\nbottom = { y = -60 }\nhole = { at = [-3, 4] }"
MOUTH = 5 * np.array([np.cos(0.7), np.sin(0.7)])  # (3.82421…, 3.22108…)
COARSE = {"density": 0.75}


def at_a_hole(design, start, more=""):
    crack = f'[[crack]]\nstart = {np.asarray(start).tolist()}\ntip = ["4 + a", 4]\n{more}'
    return kcal.solve(design(shape=HOLE, names="", more=ENDS, cracks=crack), 0.3, **COARSE)


@pytest.mark.parametrize(
    ("typed", "more"),
    [
        ([3.825, 3.221], "notch = 2"),
        ([3.824, 3.221], "gauge = 0"),  # in the hole, where the gauge would have no faces
        ([3.825, 3.221], "via = [[6, 4]]\nsmooth = true\ngauge = 0"),
    ],
)
def test_a_mouth_typed_to_a_micron_is_snapped_to_the_edge(design, typed, more):
    exact, rounded = (at_a_hole(design, start, more) for start in (MOUTH, typed))
    assert (rounded.Y, rounded.compliance) == approx((exact.Y, exact.compliance), rel=1e-3)
    (said,) = (warning for warning in rounded.warnings if "snapped" in warning)
    assert "crack[1].start" in said
    assert len(rounded.warnings) == len(exact.warnings) + 1


@pytest.mark.parametrize("mirror", [False, True])
def test_a_mouth_beside_the_root_of_a_notch_is_snapped_to_that(design, mirror):
    corners = [(20, 0), (20, 60), (0, 60), (0, 1), (10 / 3, 0)]
    corners += [] if mirror else [(0, -1), (0, -60), (20, -60)]
    n = len(corners)
    shape = "".join(f"Point({i + 1}) = {{{x}, {y}, 0}};" for i, (x, y) in enumerate(corners))
    shape += "".join(f"Line({i + 1}) = {{{i + 1}, {(i + 1) % n + 1}}};" for i in range(n))
    parts = {"shape": shape + f"Curve Loop(1) = {{1:{n}}}; Plane Surface(1) = {{1}};"}
    if mirror:
        parts |= {"head": 'thickness = "B"\nmirror = true', "loads": '[[load]]\non = "top"\nforce = [0, "P"]'}
    path = design(**parts, cracks=f'[[crack]]\nstart = [3.334, {0 if mirror else 4e-4}]\ntip = ["a", 0]')
    solution = kcal.solve(path, 0.5, **COARSE)
    assert solution.Y == approx(2.825, rel=0.005)  # the notch lies in the shadow of Tada's edge crack
    assert [warning for warning in solution.warnings if "at (3.333333333, 0)" in warning]


def test_a_start_just_outside_is_left_alone(design):
    assert not kcal.solve(
        design(cracks='[[crack]]\nstart = [-0.001, 0]\ntip = ["a", 0]'), 0.3, **COARSE
    ).warnings


@pytest.mark.parametrize(
    ("crack", "model"),
    [
        ('start = [0, 0]\ntip = ["a*cos(50)", "a*sin(50)"]\nnotch = "a"', "plane-stress"),
        ('start = ["10 - a/2", 0]\ntip = ["10 + a/2", 0]\ntips = 2\nnotch = "a"', "plane-strain"),
        pytest.param('start = [0, 0]\ntip = ["a", 0]\nnotch = "a"', "3d", marks=pytest.mark.slow),
    ],
)
def test_a_cut_whose_faces_never_touch_is_linear_in_the_load(design, crack, model):
    """So under compression it has minus the K of a crack that is pulled open."""
    pulled = kcal.solve(design(cracks=f"[[crack]]\n{crack.split('notch')[0]}"), 0.3, model=model, **COARSE)
    pressed = kcal.solve(
        design(cracks=f"[[crack]]\n{crack}"), 0.3, load=-1000, friction=0.5, model=model, **COARSE
    )
    assert (pressed.K_I, pressed.K_II) == approx((-pulled.K_I, -pulled.K_II), abs=2e-3 * pulled.K_I)
    assert any("K_I is negative" in warning for warning in pressed.warnings)


def test_a_second_crack_that_is_a_cut_does_not_stop_the_first_from_closing(design):
    cracks = (
        '[[crack]]\nstart = [0, 0]\ntip = ["a", 0]\n[[crack]]\nstart = [20, 30]\ntip = [16, 30]\nnotch = 4'
    )
    assert kcal.solve(design(cracks=cracks), 0.3, load=-1000, **COARSE).K_I == 0


@pytest.mark.parametrize("notch", ['"1.01*a"', '[2, "a"]'])
def test_a_notch_reaches_the_tip_only_as_a_whole_cut(cli, design, notch):
    path = design(cracks=f'[[crack]]\nstart = [0, 0]\ntip = ["a", 0]\nnotch = {notch}')
    cli("solve", path, "--lam", 0.3).refused("notch")


@pytest.mark.parametrize(
    ("traction", "start", "mirror", "warned"),
    [
        ('["-P*nx", "-P*ny"]', 5, False, True),
        ('["P*x/5", "P*y/5"]', 5, True, True),
        ('["P*nx", "P*ny"]', 5, False, False),
        ('["-P*ny", "P*nx"]', 5, False, False),
        ('["-P*nx", "-P*ny"]', 60, False, False),
    ],
)
def test_a_pressure_that_stops_at_the_mouth_is_warned_of(design, traction, start, mirror, warned):
    """But neither a tension, nor a shear, nor a pressure on an edge that the crack does not reach."""
    path = design(
        head=f'thickness = "B"\nmirror = {str(mirror).lower()}',
        shape=HOLE.replace("-3 * W, 0, 6 * W, 6 * W", "0, 0, 6 * W, 3 * W") if mirror else HOLE,
        names="",
        cracks=f'[[crack]]\nstart = [{start}, 0]\ntip = ["{start} {"+" if start == 5 else "-"} a", 0]',
        loads=f'[[load]]\non = "hole"\ntraction = {traction}\n[[support]]\non = "top"',
        more=ENDS.replace("bottom = { y = -60 }", ""),
    )
    warnings = kcal.solve(path, 0.3, **COARSE).warnings
    assert any("the pressure on 'hole' does not act in the crack" in line for line in warnings) == warned
