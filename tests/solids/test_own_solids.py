"""A user's own solids, on coarse meshes. The corner crack's F(45°) = 0.7468 is from an independent model."""

import os

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import kcal
from kcal.meshing.session import session
from kcal.meshing.solid import mesher
from kcal.verification.fronts import along_front

CORNER, COARSE = 0.7468, 0.75
HALF = "centre = [0, 0, 0]\nnormal = [0, 1, 0]\ndepth = [0, 0, 1]\n"


def midway(design, lam=0.3, **options):
    phi, F = along_front(kcal.solve(design, lam, density=COARSE, **options))
    return np.array([np.interp(np.pi / 4, phi, mode) for mode in F.T])


@pytest.mark.slow
def test_a_solid_may_lie_anywhere_in_any_orientation_at_any_scale(block):
    rng = np.random.default_rng(3)
    turn, shift = Rotation.from_rotvec(rng.normal(size=3)), rng.uniform(-900, 900, 3)
    (_, y, z), axis = turn.as_matrix().T, turn.as_rotvec()

    def place(*point):
        return (turn.apply(70 * np.array(point)) + shift).tolist()

    def braced(vector):
        return "{" + ", ".join(map(str, vector)) + "}"

    design = block(
        head="",
        shape="Box(1) = {0, -2 * t, 0, t, 4 * t, t};"
        f"Rotate {{{braced(axis)}, {{0, 0, 0}}, {turn.magnitude()}}} {{ Volume{{1}}; }}"
        f"Translate {braced(shift)} {{ Volume{{1}}; }}",
        front=f'centre = {place(0, 0, 0)}\nnormal = {y.tolist()}\ndepth = {z.tolist()}\naxes = ["a", "a"]',
        faces=f"top = {{ at = {place(0.5, 2, 0.5)} }}\nbottom = {{ at = {place(0.5, -2, 0.5)} }}",
        loads="\n".join(
            f'[[load]]\non = "{end}"\ntraction = ["S*nx", "S*ny", "S*nz"]' for end in ("top", "bottom")
        ),
    )
    assert midway(design, dimensions={"t": 70}) == pytest.approx([CORNER, 0, 0], abs=0.008)


def test_a_step_file_in_metres_is_read_in_mm(block, tmp_path):
    with session() as gmsh:
        gmsh.model.occ.addBox(0, -0.02, 0, 0.01, 0.04, 0.01)
        gmsh.model.occ.synchronize()
        gmsh.write(str(tmp_path / "bar.step"))
    text = (tmp_path / "bar.step").read_text()
    assert ".MILLI.,.METRE." in text
    (tmp_path / "bar.step").write_text(text.replace(".MILLI.,.METRE.", "$,.METRE."))
    assert midway(block(outline="bar.step"))[0] == pytest.approx(CORNER, rel=0.01)


@pytest.mark.slow
def test_a_moment_on_a_bar_that_is_built_in_bends_it_as_the_tractions_of_a_beam_do(block):
    """Saint-Venant's principle. The moment is S t³/6, in N·m."""
    by_tractions = block(
        loads="\n".join(
            f'[[load]]\non = "{end}"\ntraction = [0, "S*(1 - 2*z/t)*ny", 0]' for end in ("top", "bottom")
        )
    )
    expected = midway(by_tractions)
    built_in = block(
        loads='[[load]]\non = "top"\nmoment = ["S*t**3/6000", 0, 0]\n[[support]]\non = "bottom"\nhold = "all"'
    )
    assert midway(built_in) == pytest.approx(expected, abs=0.002)
    assert expected[0] > 0.4


@pytest.mark.slow
def test_ends_that_cannot_turn_lower_K_and_rigid_ends_that_can_do_not(block):
    def held(how):
        ends = f'[[support]]\non = "top"\nhold = "{how}"\n[[support]]\non = "bottom"\nhold = "{how}"\n'
        pulls = (
            '[[load]]\non = "top"\nforce = [0, "S*t*t", 0]\n[[load]]\non = "bottom"\nforce = [0, "-S*t*t", 0]'
        )
        return midway(block(loads=ends + pulls))[0]

    rigid, gripped = held("rigid"), held("grip")
    assert rigid == pytest.approx(CORNER, rel=0.01)
    assert 0.95 < gripped / rigid < 0.995


def test_a_wavy_front_through_points_has_the_K_of_gao_and_rice(block):
    """On r = a (1 + ε cos nφ) in a large body, F = (2/π)(1 − ε (n − 1)/2 cos nφ) to first order in ε."""
    n, epsilon, angles = 4, 0.02, np.linspace(0, 2 * np.pi, 32, endpoint=False)
    points = 3 * (1 + epsilon * np.cos(n * angles)) * np.array([np.cos(angles), np.sin(angles)])
    design = block(
        head="symmetry = { x = 0, y = 0, z = 0 }",
        shape="Box(1) = {-5 * t, -9 * t, -5 * t, 10 * t, 18 * t, 10 * t};",
        faces='top = { y = "9*t" }\nbottom = { y = "-9*t" }',
        front=f"{HALF}points = {points.T.tolist()}",
        loads="\n".join(f'[[load]]\non = "{end}"\ntraction = [0, "S*ny", 0]' for end in ("top", "bottom")),
    )
    phi, F = along_front(kcal.solve(design, 0.3))
    assert F[:, 0] == pytest.approx(2 / np.pi * (1 - epsilon * (n - 1) / 2 * np.cos(n * phi)), rel=0.005)


@pytest.mark.slow
def test_beach_marks_that_stop_just_short_of_the_surface_give_the_circle_that_they_lie_on(block):
    angles = np.radians([4, 17, 38, 60, 71, 87])
    points = 3 * np.column_stack([np.cos(angles), np.sin(angles)])
    assert midway(block(front=f"{HALF}points = {points.round(3).tolist()}"))[0] == pytest.approx(
        CORNER, rel=0.01
    )


@pytest.mark.parametrize(
    ("front", "words"),
    [
        (HALF.replace("[0, 0, 0]", "[-8, 0, -8]") + "axes = [3, 3]", "misses the body"),
        (HALF.replace("[0, 0, 0]", "[0, 50, 0]") + "axes = [3, 3]", "misses the body"),
        (HALF + "axes = [30, 30]", "cuts the body in two"),
        (HALF.replace("[0, 0, 0]", "[5, 0, 5]") + "axes = [2, 6]", "breaks through"),
        (HALF.replace("[0, 0, 0]", "[5, 0, 3]") + "axes = [3, 2.999]", "grazes the surface"),
        (HALF.replace("[0, 0, 0]", "[5, 0, 3]") + "axes = [3, 3]", "grazes the surface"),
        (HALF.replace("[0, 0, 0]", "[5, 0, 0]") + "axes = [3, 10]", "grazes the surface"),
        (HALF.replace("[0, 0, 0]", "[0, 20, 0]") + "axes = [3, 3]", "the surface"),
        (HALF + "points = [[2.6, 1.5], [2.1, 2.1], [1.5, 2.6], [1, 2.8]]", "stop short of the surface"),
        (HALF + "points = [[3, 0], [1.5, 2.6], [2.6, 1.5], [0, 3]]", "in order"),
        (HALF.replace("[0, 0, 1]", "[0, 1, 1]") + "axes = [3, 3]", "perpendicular"),
    ],
)
def test_a_crack_that_cannot_be_gets_one_line(cli, block, front, words):
    cli("solve", block(front=front, head=""), "--lam", 0.3).refused(words)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"head": "symmetry = { x = 2 }"}, "not symmetric about x = 2"),
        ({"faces": 'top = { y = 19 }\nbottom = { y = "-2*t" }'}, "faces.top picks no face"),
        ({"shape": "Rectangle(1) = {0, 0, 0, t, t};"}, "0 OpenCASCADE volumes"),
    ],
)
def test_a_solid_that_is_not_as_declared_gets_one_line(cli, block, change, words):
    cli("solve", block(**change), "--lam", 0.3).refused(words)


def test_a_crash_of_the_mesher_leaves_the_caller_alive(block, monkeypatch):
    class Fatal:
        def __reduce__(self):
            return os.abort, ()

    monkeypatch.setattr(mesher, "mesh_part", Fatal())
    with pytest.raises(kcal.SolveError, match="Gmsh crashed"):
        kcal.solve(block(), 0.3)
