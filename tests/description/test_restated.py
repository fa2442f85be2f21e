"""One specimen, described in several ways, must give the same numbers. The seeds choose the ways.

No reference is needed: what changes follows from each number's dimensions, and the signs in docs/method.md.
"""

import functools
import re
import shutil
import tomllib
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import kcal

MM = {"mm": 1.0, "um": 1e-3, "in": 25.4, "m": 1e3}
MPA = {"MPa": 1.0, "GPa": 1e3, "ksi": 6.894757293168361}
# The power of the scale in each number. The load is a stress, which stays.
POWERS = {
    **dict.fromkeys(("K", "K_I", "K_II", "K_III", "K_max", "K_min", "K_mean", "delta_K"), 0.5),
    **dict.fromkeys(("size", "ligament", "edge", "start", "end", "compliance", "opening", "slip"), 1),
    **dict.fromkeys(("x", "y", "z", "at", "place", "G"), 1),
    "force": 2,
    "moment": 3,
    "dissipated": 3,
}
Y_OF = """[Y]
    mode = "{mode}"
    load = "S"
    load_kind = "stress"
    length = "{length}"
    K = "S*sqrt(pi*a)"
    lam = '0.4'"""


@dataclass(frozen=True)
class Wording:
    """The specimen's point p is written as scale (turn p + shift), with its dimensions in these units."""

    turn: np.ndarray = field(default_factory=lambda: np.eye(3))
    shift: np.ndarray = field(default_factory=lambda: np.zeros(3))
    scale: float = 1.0
    units: tuple[str, str] = ("mm", "MPa")
    backward: bool = False  # a solid's normal is turned; a plate's outline or crack runs the other way

    @property
    def hand(self):
        return round(np.linalg.det(self.turn))

    def way(self, *vector):
        return (self.turn @ np.pad(vector, (0, 3 - len(vector))))[: len(vector)]

    def place(self, *point):
        return (self.scale * (self.way(*point) + self.shift[: len(point)])).tolist()

    def times(self, name, *vector, at=None):
        """Formulas for `name` times a vector, from the point `at`."""
        origin = self.place(*at) if at else [0.0] * len(vector)
        return [f"{x!r} + {name}*({k!r})" for x, k in zip(origin, self.way(*vector).tolist(), strict=True)]

    def dimensions(self, **lengths):
        length, stress = self.units
        lines = [f'{name} = "{x * self.scale / MM[length]!r} {length}"' for name, x in lengths.items()]
        return "\n".join(["[dimensions]", *lines, f'E = "{70e3 / MPA[stress]!r} {stress}"'])

    def undone(self, solution):
        """Its JSON object in the specimen's own terms."""
        found, solid = _scaled(solution.to_dict(), 1 / self.scale), solution.Y_c is not None
        sense = -1 if solid and self.backward else 1
        across, along = (
            (sense, self.hand) if solid else (self.hand, self.hand)
        )  # the signs of x₂, and of K_III
        fronts = [found["front"], found["stations"], *(own["points"] for own in found["fronts"])]
        for row in (
            found,
            *(row for rows in fronts for row in rows),
            *(found["cycle"] or {}).get("loop", ()),
        ):
            row["K_II"] *= across
            if "K_III" in row:
                row["K_III"] *= along
            elif solution.mode == "II":
                row["K"] *= across
            if "phi" in row:
                row["x"], row["y"], row["z"] = (([row[x] for x in "xyz"] - self.shift) @ self.turn).tolist()
                row["phi"] = 90 + sense * self.hand * (row["phi"] - 90)
        if found["cycle"] and solution.mode == "II" and across < 0:
            found["cycle"] |= {"K_max": -found["cycle"]["K_min"], "K_min": -found["cycle"]["K_max"]}
        for rows in fronts if solid else ():
            rows.sort(key=lambda row: row["phi"])
        for own in found["fronts"]:
            own["place"] = ((np.pad(own["place"], (0, 3))[:3] - self.shift) @ self.turn).tolist()
        found["fronts"].sort(key=lambda own: own["place"])  # a crack drawn backward has its other tip first
        found["measured"]["edge"][1] *= across
        for each in found["measured"]["reactions"]:
            each["at"] = ((each["at"] - self.shift) @ self.turn).tolist()
            each["force"] = (each["force"] @ self.turn).tolist()
            each["moment"] = (self.hand * (each["moment"] @ self.turn)).tolist()
        return found


def _scaled(value, scale, name=None):
    if isinstance(value, dict):
        return {key: _scaled(item, scale, key) for key, item in value.items()}
    if isinstance(value, list):
        return [_scaled(item, scale, name) for item in value]
    return value * scale ** POWERS.get(name, 0) if isinstance(value, float) else value


def chosen(seed, dim):
    """The seed's two lowest bits mirror and reverse. Seeds 1 and 2 of every four shrink to micrometres."""
    random = np.random.default_rng(seed)
    axis = random.normal(size=3) if dim == 3 else np.array([0, 0, 1.0])
    turn = Rotation.from_rotvec(random.uniform(0, 2 * np.pi) * axis / np.linalg.norm(axis)).as_matrix()
    return Wording(
        turn=turn @ np.diag([-1 if seed & 1 else 1, 1, 1]),
        shift=random.uniform(-300, 300, 3) * (np.arange(3) < dim),
        scale=10 ** (random.uniform(-3.7, -3) if seed % 4 in (1, 2) else random.uniform(-1, 2)),
        units=(str(random.choice([*MM])), str(random.choice([*MPA]))),
        backward=bool(seed & 2),
    )


def polygon(places):
    """A script's Plane Surface(1), whose line i starts at the ith place."""
    count = len(places)
    points = [f"Point({i}) = {{{', '.join(map(repr, [*p, 0.0][:3]))}}};" for i, p in enumerate(places, 1)]
    lines = [f"Line({i}) = {{{i}, {i % count + 1}}};" for i in range(1, count + 1)]
    loop = f"Curve Loop(1) = {{1:{count}}}; Plane Surface(1) = {{1}};"
    return "\n".join(['SetFactory("OpenCASCADE");', *points, *lines, loop, ""])


def plate(w, mode, model, more=""):
    """A tapered plate with a slanted edge crack, clamped below. In mode II it is pressed shut and sheared."""
    corners = [(0, -20), (20, -20), (17, 22), (0, 22)]
    pull = (0.2, 1.0) if mode == "I" else (-0.1, -1.0)
    file = f"""
        outline = "body.geo"
        model = "{model}"
        thickness = "B"
        {w.dimensions(W=20, B=5)}
        {Y_OF.format(mode=mode, length="W")}
        [[crack]]
        start = {w.place(0, -3)}
        tip = {w.times("a", 0.8, 0.6, at=(0, -3))}
        [faces]
        top = {{ at = {w.place(9, 22)} }}
        foot = {{ at = {w.place(9, -20)} }}
        [[load]]
        on = "top"
        traction = {w.times("S", *pull)}
        [[support]]
        on = "foot"
        [potential]
        leads = ["top", "foot"]
        probes = [{w.place(0, 5)}, {w.place(0, -9)}]
        [gauges]
        slip = {{ kind = "slip", at = {w.place(0, -3)} }}
        strain = {{ kind = "strain", at = {w.place(17, -10)}, to = {w.place(16, 10)} }}
        {more}"""
    return file, polygon([w.place(*corner) for corner in corners[:: -1 if w.backward else 1]])


def centre_cracked(w):
    """A parallelogram that is the same from either tip, so that its crack may be drawn either way."""
    corners = [(-22, -25), (18, -25), (22, 25), (-18, 25)]
    start, tip = (w.times("a", k * 0.8, k * 0.6, at=(0, 0)) for k in ((1, -1) if w.backward else (-1, 1)))
    file = f"""
        outline = "body.geo"
        thickness = "B"
        {w.dimensions(W=20, B=5)}
        {Y_OF.format(mode="II", length="W")}
        [[crack]]
        start = {start}
        tip = {tip}
        tips = 2
        [faces]
        top = {{ at = {w.place(0, 25)} }}
        foot = {{ at = {w.place(0, -25)} }}
        [[load]]
        on = "top"
        traction = {w.times("S", -0.08, -1)}
        [[load]]
        on = "foot"
        traction = {w.times("S", 0.08, 1)}
        """
    return file, polygon([w.place(*corner) for corner in corners])


def grooved(w):
    groove = '[groove]\nneck = "0.8*B"\nradius = "0.15*B"\nangle = 90'
    return plate(w, "I", "3d", groove)


def solid(w, mode):
    """A clamped bar with a crack at one edge. In mode III it is pressed shut and sheared."""
    pull = (0.15, 1.0, 0.1) if mode == "I" else (0.5, -1.0, 0.1)
    file = f"""
        outline = "body.geo"
        {w.dimensions(t=8)}
        {Y_OF.format(mode=mode, length="t")}
        mode_c = "{"I" if mode == "I" else "II"}"
        [front]
        centre = {w.place(0, 0, 0)}
        normal = {w.way(0, -1 if w.backward else 1, 0).tolist()}
        depth = {w.way(0, 0, 1).tolist()}
        axes = ["1.1*a", "a"]
        [faces]
        top = {{ at = {w.place(7, 9, 4)} }}
        foot = {{ at = {w.place(7, -9, 4)} }}
        [[load]]
        on = "top"
        traction = {w.times("S", *pull)}
        [[support]]
        on = "foot"
        """
    base = polygon([w.place(x, y, 0) for x, y in ((0, -9), (16, -9), (16, 9), (0, 9))])
    return (
        file,
        base + f"Extrude{{{', '.join(map(repr, (w.scale * w.way(0, 0, 8)).tolist()))}}}{{Surface{{1}};}}\n",
    )


# Each with its dimensions in space, the options of its solve, and how far two meshes of it may differ.
SPECIMENS = {
    "open plate": (lambda w: plate(w, "I", "plane-stress"), 2, {}, 3e-3),
    "rubbing plate": (lambda w: plate(w, "II", "plane-strain"), 2, {"friction": 0.3, "ratio": 0.1}, 3e-3),
    "centre crack": (centre_cracked, 2, {"friction": 0.2}, 3e-3),
    "open swept plate": (lambda w: plate(w, "I", "3d"), 2, {}, 6e-3),
    "rubbing swept plate": (lambda w: plate(w, "II", "3d"), 2, {"friction": 0.3}, 1e-2),
    "grooved plate": (grooved, 2, {}, 6e-3),
    "corner crack": (lambda w: solid(w, "I"), 3, {}, 1e-2),
    "rubbing corner crack": (lambda w: solid(w, "III"), 3, {"friction": 0.2}, 1e-2),
}


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    """A specimen's numbers in its own terms, as it stands or in the wording of a seed."""

    @functools.cache
    def solve(name, seed=None):
        write, dim, options, _ = SPECIMENS[name]
        wording, folder = Wording() if seed is None else chosen(seed, dim), tmp_path_factory.mktemp("worded")
        for path, text in zip(("body.toml", "body.geo"), write(wording), strict=True):
            (folder / path).write_text(text)
        return wording.undone(kcal.solve(folder / "body.toml", 0.4, load=100, density=0.75, **options))

    return solve


CASES = [
    *((name, seed) for name in ("open plate", "rubbing plate", "centre crack") for seed in range(4)),
    ("open swept plate", 1),
    ("rubbing swept plate", 3),
    ("grooved plate", 5),
    pytest.param("corner crack", 2, marks=pytest.mark.slow),
    pytest.param("rubbing corner crack", 1, marks=pytest.mark.slow),
]


@pytest.mark.parametrize(("name", "seed"), CASES)
def test_every_number_is_the_same_however_the_specimen_is_described(solved, same_numbers, name, seed):
    same_numbers(solved(name, seed), solved(name), within=SPECIMENS[name][-1])


@pytest.mark.slow
def test_declared_symmetry_changes_no_number(tmp_path, same_numbers):
    """Torsion is antisymmetric, so one end of c is read from the image of the other, with its signs."""
    built_in = Path(kcal.__file__).parents[1] / "geometries" / "bar-surface.toml"
    text, count = re.subn(r"(?m)^symmetry = .*", "symmetry = { y = 0 }", built_in.read_text(encoding="utf-8"))
    outline = tomllib.loads(text)["outline"]
    shutil.copy(built_in.with_name(outline), tmp_path)
    (tmp_path / "bar.toml").write_text(text, encoding="utf-8")
    half, whole = (kcal.solve(path, 0.25, loading="torsion") for path in (built_in, tmp_path / "bar.toml"))
    assert count == 1 and whole.dofs > 1.5 * half.dofs
    same_numbers(half, whole, within=0.01)
