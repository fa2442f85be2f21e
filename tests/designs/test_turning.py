"""Kinked and curved cracks. `kcal verify arc kink` has the whole of their reference tables."""

from pathlib import Path

import numpy as np
import pytest

import kcal
from kcal.analysis.condensed import load_up, prepare
from kcal.calibration.file import load_calibration
from kcal.specimen.design import load_design
from kcal.specimen.settings import Settings
from kcal.specimen.track import track_through
from kcal.verification import rows

ARC = Path(rows.__file__).parent / "cases" / "arc.toml"
HALF = {
    "head": 'thickness = "B + y/60"\nmodel = "plane-stress"\nmirror = true',
    "shape": "Rectangle(1) = {0, 0, 0, W, 3 * W};",
    "names": 'Physical Curve("top") = {3};\nPhysical Curve("back") = {2};\nPhysical Point("corner") = {4};',
}


def crack(via, tip, more=""):
    return f"[[crack]]\nstart = [0, 0]\nvia = {via}\ntip = {tip}\n{more}"


def test_points_of_a_circle_give_that_circle_however_they_are_spaced():
    angles = np.cumsum(np.random.default_rng(1).uniform(0.05, 0.9, 7))
    track = track_through(3 * np.column_stack([np.cos(angles), np.sin(angles)]), smooth=True)
    assert track.length == pytest.approx(3 * np.ptp(angles), rel=1e-9)
    s = np.linspace(0, track.length, 50)
    assert track.heading(s) @ [1, 1j] == pytest.approx(1j * np.exp(1j * (angles[0] + s / 3)), abs=5e-5)
    on, along = track.locate(np.array([track.at(each) for each in s]))
    assert on.all() and along == pytest.approx(s, abs=1e-8)


def test_a_point_given_twice_is_a_corner_and_one_in_line_is_none():
    track = track_through(np.array([[0, 0], [1, 0], [2, 0], [2, 0], [3, 1], [4, 2], [4, 2], [5, 3.0]]), True)
    ((place, turn),) = track.corners()
    assert (*place, turn) == pytest.approx((2, 0, np.pi / 4))


def test_an_arc_has_its_exact_K():
    s, half = rows.solve("arc", 0.5, {"alpha": 60}), np.radians(30)
    exact = 100 * np.sqrt(np.pi * 0.01 * np.sin(2 * half)) / (1 + np.sin(half) ** 2)
    assert (s.K_I, s.K_II) == pytest.approx(exact * np.array([np.cos(half), -np.sin(half)]), rel=1e-3)


def test_a_kink_to_the_right_has_the_K_of_the_integral_equation():
    s = rows.solve("kinked", 0.005, {"share": 0.1, "theta": -45})
    (peer,) = (case for case in rows.peer_cases("kink") if (case["share"], case["theta"]) == (0.1, 45))
    assert (s.Y, -s.Y * s.K_II / s.K_I) == pytest.approx(peer["values"], rel=1e-3)


def test_curved_faces_carry_an_even_pressure_as_if_there_were_no_crack():
    """Exact. Without friction, any normal that is not the arc's own would let the faces slide."""
    settings = Settings("plane-stress", -100, density=0.75)
    field, _ = load_up(prepare(load_design(ARC, {"alpha": 100}), 0.5, settings), 0.0, settings)
    pressure = field.state.contact.force[:, 1] / field.tip.body.pairs.area
    assert np.median(pressure) == pytest.approx(100, rel=2e-3)
    assert field.intensity.energy.shear < 1e-3 * 100 * np.sqrt(np.pi * 0.01)


def test_friction_on_curved_faces_obeys_coulomb_in_the_circles_own_frame(tmp_path):
    text = ARC.read_text().replace('"sigma*nx"', '"sigma*nx/4"').replace("square", str(ARC.parent / "square"))
    (tmp_path / "arc.toml").write_text(text.replace("\\", "/"))
    settings = Settings("plane-stress", -100, density=0.75)
    tip = prepare(load_design(tmp_path / "arc.toml", {"alpha": 60}), 0.5, settings)
    free, rubbing, locked = (load_up(tip, f, settings)[0] for f in (0.0, 0.3, 2.0))
    assert free.intensity.energy.shear > rubbing.intensity.energy.shear > locked.intensity.energy.shear == 0
    pairs = tip.body.pairs
    radial = np.exp(1j * np.angle(tip.model.points[pairs.nodes[:, 0]] @ [1, 1j]))
    force = np.einsum("pi,pij->pj", rubbing.state.contact.force, pairs.frames) @ [1, 1j] / radial
    jump = -np.diff(rubbing.u[pairs.nodes], axis=1)[:, 0] @ [1, 1j] / radial
    sliding = (np.abs(jump.imag) > 0.05 * np.abs(jump).max()) & (force.real > 0)
    assert jump.real.min() > -0.01 * np.abs(jump).max()  # the straight ends lie within 0.01 rad of it
    assert sliding.sum() > 10
    assert force.imag[sliding] == pytest.approx(-0.3 * (np.sign(jump.imag) * force.real)[sliding], rel=0.05)


def test_a_swept_curved_crack_is_the_plane_one_without_poissons_ratio(design):
    path = design(cracks=crack([[3, 0.3]], '["a", 1.2]', "smooth = true"), dimensions="W = 20\nB = 6\nnu = 0")
    plane, solid = (kcal.solve(path, lam=0.3, model=m, density=0.75) for m in ("plane-stress", "3d"))
    assert (solid.K_I, solid.K_II) == pytest.approx((plane.K_I, plane.K_II), abs=solid.Y_error * solid.K_I)


@pytest.mark.parametrize(
    "loads",
    [
        '[[load]]\non = "top"\ntraction = ["P*y/2e4", "P*ny*(1 + x/W)/40"]\n[[support]]\non = "back"',
        '[[load]]\non = "corner"\nforce = [0, "P"]\n[[load]]\non = "top"\nforce = ["P/9", 0]\n'
        'half = "lower"\n[[support]]\non = "back"\nhold = "grip"\nalong = [0, 1]',
    ],
)
def test_a_mirrored_design_is_the_same_round_a_crack_that_all_but_runs_straight(design, loads):
    straight, turned = (
        kcal.solve(design(**HALF, loads=loads, cracks=crack([[4, 0]], f'["a", {y}]')), lam=0.3, density=0.75)
        for y in (0, 1e-4)
    )
    assert turned.dofs != straight.dofs
    assert (turned.K_I, turned.K_II) == pytest.approx((straight.K_I, straight.K_II), abs=1e-3 * straight.K_I)


@pytest.mark.slow
def test_a_measured_path_is_calibrated_as_it_ran(design, cli):
    """A crack that covers a span of its path is the one that ends there."""
    via, more = [[4, 0], [4, 0], [6, 0.5], [8, 1.5]], 'smooth = true\nspan = [0, "a"]\nnotch = 4'
    path = design(cracks=crack(via, [10, 3], more))
    assert cli("calibrate", path, "--lam", "0.3,0.4", "--density", 0.75, "--jobs", 1, "--out", "c").code == 0
    calibration = load_calibration("c")
    assert np.reshape(calibration.drawing.paths[0], (-1, 2))[1].tolist() == [4, 0]
    cli("solve", path, "--lam", 0.6).refused("span", "10.", "long")

    track = track_through(np.array([[0, 0], *via, [10, 3.0]]), True)
    points = [track.at(s).tolist() for s in (4, 4, 5, 6, 7, 8)]
    cut = design(cracks=crack(points[:-1], points[-1], "smooth = true"), Y=design.parts["Y"][:-9] + '"0.4"')
    assert kcal.solve(cut, lam=0.4).Y == pytest.approx(calibration.Y(0.4), rel=1e-3)


@pytest.mark.parametrize(
    ("via", "more", "words"),
    [
        ([[8, 0], [8, 2], [4, 2], [4, -2]], "", ("crosses itself", "(4, 0)")),
        ([[8, 0], [8, 2], [4, 2], [4, 0], [4, -2]], "", ("crosses itself", "(4, 0)")),
        ([[8, 0], [7, 0]], "", ("crosses itself",)),
        ([[6, 0], [9, 2], [7, 4], [4, 2]], "smooth = true", ("crosses itself",)),
        ([[3, 1], [-2, 3], [-1, -3]], "", ("leaves the body", "(-2, 3)")),
        ([[12, 4], [21, 0], [15, -5]], "smooth = true", ("leaves the body",)),
        ([[9, 0], [1, 0.01], [9, 0.02], [1, 0.03]], "smooth = true", ("crack",)),
    ],
)
def test_an_impossible_path_gets_one_line(design, cli, via, more, words):
    cli("solve", design(cracks=crack(via, '["a", -3]', more)), "--lam", 0.3).refused(*words)


def test_a_crack_may_not_turn_out_of_its_grooves(design, cli):
    groove = "[groove]\nneck = 1\nradius = 0.1\nangle = 45"
    cli("solve", design(cracks=crack([[3, 0]], '["a", 1]'), more=groove), "--lam", 0.3).refused("grooves")
