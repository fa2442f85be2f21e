"""A lug gives the same numbers however its edges and faces are cut into pieces, and however it is drawn.

Its hole carries an even force, which is what a pick of one piece would get most wrong.
"""

import itertools

import ezdxf
import numpy as np
import pytest

import kcal
from kcal.meshing.session import gmsh, session

CORNERS = np.array([-20j, 20 - 20j, 20 + 30j, 30j])
CENTRE, RADIUS = 11 + 15j, 4
COMMON = """
dimensions = { W = { value = 20, modelled = false } }
support = [{ on = "end" }]
Y = { mode = "I", length = "W", K = "P/W^2*sqrt(pi*a)", lam = "0.3" }
"""
PLATE = """thickness = 5
faces = { hole = { at = [11, 19] }, end = { y = -20 } }
crack = [{ start = [0, 0], tip = ["a", 0] }]
load = [{ on = "hole", force = [0, "P"] }]
"""
SOLID = """faces = { hole = { at = [11, 19, 4] }, end = { y = -20 } }
front = { centre = [0, 0, 0], normal = [0, 1, 0], depth = [0, 0, 1], axes = ["a", "a"] }
load = [{ on = "hole", force = [0, "P", 0] }]
"""


def pieces(rng):
    """The corners of the rim, and the angles at which the hole is cut. Without `rng` neither is split."""
    if rng is None:
        return CORNERS, np.array([0, 2 * np.pi])
    sides = zip(CORNERS, np.roll(CORNERS, -1), strict=True)
    rim = [z for a, b in sides for z in (a, a + rng.uniform(0.1, 0.3) * (b - a))]
    count = rng.integers(2, 5)
    angles = rng.uniform(0, 2 * np.pi) + 2 * np.pi * (np.arange(count) + rng.uniform(0, 0.3, count)) / count
    return np.array(rim), np.append(angles, angles[0] + 2 * np.pi)


def script(path, rng=None):
    rim, angles = pieces(rng)
    n, lines = len(rim), ['SetFactory("OpenCASCADE");']
    lines += [f"Point({i + 1}) = {{{z.real}, {z.imag}, 0}};" for i, z in enumerate(rim)]
    lines += [f"Line({i + 1}) = {{{i + 1}, {(i + 1) % n + 1}}};" for i in range(n)]
    for i, (first, last) in enumerate(itertools.pairwise(angles)):
        lines.append(f"Circle({n + i + 1}) = {{{CENTRE.real}, {CENTRE.imag}, 0, {RADIUS}, {first}, {last}}};")
    lines += [f"Curve Loop(1) = {{1:{n}}}; Curve Loop(9) = {{{n + 1}:{n + len(angles) - 1}}};"]
    path.write_text("\n".join([*lines, "Plane Surface(1) = {1, 9};\n"]))


def drawing(path, rng):
    """In a random unit, within two blocks that are turned, scaled and perhaps mirrored."""
    units, mm = [(1, 25.4), (9, 0.0254), (6, 1e3), (5, 10.0)][rng.integers(4)]
    document = ezdxf.new(units=units)
    space, placed = document.modelspace(), ezdxf.math.Matrix44.scale(mm)
    for name in ("outer", "inner"):
        scale = rng.uniform(0.5, 2)
        how = {"rotation": rng.uniform(0, 360), "xscale": scale * rng.choice([-1, 1]), "yscale": scale}
        reference = space.add_blockref(name, rng.uniform(-50, 50, 2) / mm, how | {"zscale": scale})
        space = document.blocks.new(name, rng.uniform(-5, 5, 2) / mm)
        placed = reference.matrix44() @ placed
    rim, angles = pieces(rng)
    space.add_lwpolyline([(z.real, z.imag) for z in rim], close=True)
    for ends in itertools.pairwise(np.degrees(angles)):
        space.add_arc((CENTRE.real, CENTRE.imag), RADIUS, *ends)
    placed.inverse()
    for entity in space:
        entity.transform(placed)
    document.saveas(path)


def step(path, rng=None):
    script(path.with_suffix(".geo"), rng)
    with session():
        gmsh.merge(str(path.with_suffix(".geo")))
        occ = gmsh.model.occ
        rim, hole = ([(2, occ.addPlaneSurface([loop]))] for loop in occ.getCurveLoops(1)[0])
        occ.remove([(2, 1)])
        occ.extrude(occ.cut(rim, hole)[0], 0, 0, 10)
        occ.synchronize()
        gmsh.write(str(path))


@pytest.fixture
def solved(tmp_path):
    def solve(write, name, rng=None, keys=PLATE, **options):
        write(tmp_path / name, rng)
        (tmp_path / "lug.toml").write_text(f'outline = "{name}"{COMMON}{keys}')
        return kcal.solve(tmp_path / "lug.toml", 0.3, **options)

    return solve


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("write", "name"), [(script, "lug.geo"), (drawing, "lug.dxf")])
def test_a_plate(solved, same_numbers, write, name, seed):
    same_numbers(solved(write, name, np.random.default_rng(seed)), solved(script, "whole.geo"))


@pytest.mark.slow
def test_a_swept_plate(solved, same_numbers):
    options = {"model": "3d", "density": 0.75}
    whole = solved(script, "whole.geo", **options)
    split = solved(drawing, "lug.dxf", np.random.default_rng(3), **options)
    # A coarse mesh fixes the distance to the hole well, but not which of its points is the nearest.
    same_numbers(split, whole, within=5e-3, but=["edge"])


@pytest.mark.slow
def test_a_solid(solved, same_numbers):
    options = {"keys": SOLID, "density": 0.75}
    whole = solved(step, "whole.step", **options)
    same_numbers(solved(step, "lug.step", np.random.default_rng(4), **options), whole, within=1e-2)
