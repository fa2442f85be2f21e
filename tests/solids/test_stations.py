"""The named places of a curved front, and the ligament from them."""

import re

import numpy as np
import pytest
from pytest import approx

import kcal
from kcal.analysis.geometry import MeasuredGeometry
from kcal.calibration.drafting import drawing_of
from kcal.meshing.models import make_model
from kcal.specimen.design import load_design
from kcal.specimen.settings import choose_settings
from kcal.specimen.stations import stations

FRONT = "centre = {}\nnormal = [0, 1, 0]\ndepth = [0, 0, 1]\n{}"


def named(first, last, closed=False):
    return sorted(
        (name, round(np.degrees(phi), 3)) for name, phi in stations(*np.radians([first, last]), closed)
    )


def surveyed(path, lam):
    design = load_design(path)
    return MeasuredGeometry(
        design, lam, make_model(design, lam, choose_settings(design, density=0.5, to_solve=False))
    )


@pytest.mark.parametrize(
    ("ends", "expected"),
    [
        ((0, 90), [("a", 85), ("c", 5)]),
        ((0, 180), [("a", 90), ("c", 5), ("c", 175)]),
        ((0, 105), [("a", 90), ("c", 5), ("surface", 100)]),
        ((-20, 170), [("a", 90), ("c", 0), ("c", 165), ("surface", -15)]),
        ((88.2, 91.8), [("a", 90), ("c", 88.3), ("c", 91.7)]),
    ],
)
def test_stations_follow_the_manual_s_table_on_either_side_of_the_normal(ends, expected):
    assert named(*ends) == expected
    assert named(180 - ends[1], 180 - ends[0]) == sorted(
        (name, round(180 - phi, 3)) for name, phi in expected
    )


@pytest.mark.slow
def test_Y_c_is_the_greater_of_two_ends_and_the_other_is_printed(block):
    """By the weight function of a penny, a stress x/a gives 2/3 of the K of an even one at x = a."""
    loads = "".join(
        f'[[load]]\non = "{on}"\ntraction = [0, "S*ny*(1 - x/t)", 0]\n' for on in ("top", "bottom")
    )
    path = block(
        shape="Box(1) = {-t, -t, 0, 2 * t, 2 * t, t};",
        front=FRONT.format([0, 0, 0], 'axes = ["a", "a"]'),
        faces='top = { y = "t" }\nbottom = { y = "-t" }',
        loads=loads,
    )
    s = kcal.solve(path, 0.2, density=0.75)
    right, deepest, left = s.stations
    assert (right.x, deepest.z, left.x) == approx((2, 2, -2), rel=5e-3)
    assert (s.Y, s.Y_c) == (deepest.Y, left.Y)
    assert (left.Y - right.Y) / (left.Y + right.Y) == approx(0.2 * 2 / 3, rel=0.1)
    assert re.search(rf"{right.Y:.5g} ± .* at its other end", str(s))


@pytest.mark.slow
def test_a_straight_front_has_its_ends_at_the_surface_as_an_ellipse_and_as_points(block):
    points = f"points = {[[u, 'a'] for u in (5, 2, -2, -5)]}"
    flat, straight = (
        kcal.solve(
            block(head="symmetry = { x = 5, y = 0 }", front=FRONT.format([5, 0, 0], shape)), 0.3, density=0.75
        )
        for shape in ('axes = ["10*t", "a"]', points)
    )
    assert (straight.Y, straight.Y_c) == approx((flat.Y, flat.Y_c), rel=0.01)
    for s in (flat, straight):
        assert sorted(point.x for point in s.stations) == approx([0.3, 5, 9.7], abs=0.05)
        assert 0.97 * s.Y > s.Y_c and s.measured.ligament == approx(7)


def test_a_ligament_does_not_run_along_the_surface_of_a_shaft(block):
    shape = """
        Cylinder(1) = {0, -2 * t, t, 0, 4 * t, 0, t};
        Cylinder(2) = {0, 0.5 * t, t, 0, t, 0, 1.5 * t};
        BooleanUnion{ Volume{1}; Delete; }{ Volume{2}; Delete; }"""
    path = block(head="symmetry = { x = 0 }", shape=shape)
    assert surveyed(path, 0.1).ligament == approx(19, rel=2e-3)


def test_the_ligament_of_an_embedded_crack_is_that_of_its_nearest_side(block):
    path = block(front=FRONT.format([6, 0, 5.5], 'axes = ["a", "a"]'))
    assert surveyed(path, 0.2).ligament == approx(2)


def test_the_section_at_a_weld_s_toe_is_drawn_whole(block):
    shape = """
        Point(1) = {-40, -50, 0}; Point(2) = {-40, 0, 0}; Point(3) = {-40, 5, -5}; Point(4) = {-40, 5, -25};
        Point(5) = {-40, 15, -25}; Point(6) = {-40, 15, -5}; Point(7) = {-40, 20, 0}; Point(8) = {-40, 70, 0};
        Point(9) = {-40, 70, t}; Point(10) = {-40, -50, t};
        For i In {1:10}
          Line(i) = {i, i % 10 + 1};
        EndFor
        Curve Loop(1) = {1:10}; Plane Surface(1) = {1}; Extrude{80, 0, 0}{Surface{1};}"""
    front, faces = FRONT.format([0, 0, 0], 'axes = ["2*a", "a"]'), "top = { y = 70 }\nbottom = { y = -50 }"
    path = block(head="symmetry = { x = 0 }", shape=shape, front=front, faces=faces)
    (outline,) = drawing_of(surveyed(path, 0.2), 100).section
    u, v = np.reshape(outline, (-1, 2)).T
    assert np.trapezoid(u, v) == approx(80 * 10, rel=1e-4)
