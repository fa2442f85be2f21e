"""The outline's curves as polylines, to measure clearances and to see whether a crack fits."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from kcal.common.errors import InputError
from kcal.meshing.groups import Groups
from kcal.meshing.outline.layout import Layout, Slit
from kcal.meshing.outline.rosette import Rosette
from kcal.specimen.track import Ray

_SMALL = 0.02  # of a crack's length; a rosette that a turn keeps smaller than this can spare rings
_ON_EDGE = "an edge of the outline; draw no crack into it, and write mirror = true if it is a half"
_ON_LINE = "a line between two surfaces of the outline; remove the line, or take another λ"


@dataclass(frozen=True)
class Polyline:
    """Points along one curve of the outline; two for a straight line."""

    xy: np.ndarray
    outer: bool  # on the boundary of the body, not between two of its surfaces

    @cached_property
    def length(self) -> float:
        """Its length in mm."""
        return float(np.linalg.norm(np.diff(self.xy, axis=0), axis=1).sum())

    @property
    def middle(self) -> np.ndarray:
        """A point about halfway along it."""
        return self.xy[[len(self.xy) // 2, (len(self.xy) - 1) // 2]].mean(axis=0)

    def distance(self, point: np.ndarray) -> float:
        """The least distance to `point`."""
        return float(distances(point, self.xy[:-1], self.xy[1:]).min())


def distances(point: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """From `point` to each of the straight segments."""
    along = ends - starts
    share = np.clip(
        ((point - starts) * along).sum(axis=-1) / np.maximum((along**2).sum(axis=-1), 1e-300), 0, 1
    )
    return np.linalg.norm(starts + share[..., None] * along - point, axis=-1)


def require_plain(gmsh: Any) -> None:
    """Refuse a surface that is off the plane z = 0, or whose edges cross: Gmsh would crash on that."""
    for _, surface in gmsh.model.getEntities(2):
        x0, y0, z0, x1, y1, z1 = gmsh.model.getBoundingBox(2, surface)
        if max(-z0, z1) > 1e-6 * (1 + x1 - x0 + y1 - y0):
            raise InputError("the outline is not flat; draw it in the plane z = 0")
        lines = [_polyline(gmsh, tag) for tag in gmsh.model.getAdjacencies(2, surface)[1]]
        low, high = (np.array([end(line, axis=0) for line in lines]) for end in (np.min, np.max))
        reaches = (low[:, None] <= high).all(axis=-1)
        for one, other in ((lines[a], lines[b]) for a, b in np.argwhere(np.triu(reaches & reaches.T, 1))):
            for i, j in np.argwhere(_straddles(one, other) & _straddles(other, one).T):
                x, y = _meeting(one[i : i + 2], other[j : j + 2])
                raise InputError(
                    f"the outline crosses itself near ({x:.4g}, {y:.4g}); mend its curve loop, "
                    "or cut a hole that reaches the edge with BooleanDifference"
                )


def _meeting(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Where two segments, each given by its ends, cross."""
    along, across = one[1] - one[0], other[1] - other[0]
    return one[0] + along * np.linalg.solve(np.c_[along, across], other[0] - one[0])[0]


def _straddles(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Whether the line of each segment of the polyline `one` parts the ends of each segment of `other`."""
    z, w = one @ [1, 1j], other @ [1, 1j]
    offset = ((w - z[:-1, None]) * np.exp(-1j * np.angle(np.diff(z)))[:, None]).imag
    side = np.sign(offset) * (np.abs(offset) > 1e-6 * np.ptp(one, axis=0).max())
    return side[:, :-1] * side[:, 1:] < 0


def read_curves(gmsh: Any) -> list[Polyline]:
    """Every curve that bounds a surface of the model, as it will be once the surfaces are joined."""
    surfaces, copies = gmsh.model.getEntities(2), []
    if len(surfaces) > 1:  # where they touch or overlap, their own edges are not the body's
        surfaces = copies = gmsh.model.occ.fragment(gmsh.model.occ.copy(surfaces), [])[0]
        gmsh.model.occ.synchronize()
    uses = Counter(tag for _, surface in surfaces for tag in gmsh.model.getAdjacencies(2, surface)[1])
    curves = [Polyline(_polyline(gmsh, tag), uses[tag] == 1) for tag in sorted(uses)]
    if copies:
        gmsh.model.occ.remove(copies, recursive=True)
        gmsh.model.occ.synchronize()
    return curves


def read_marks(gmsh: Any, groups: Groups) -> list[tuple[str, Polyline]]:
    """Each curve and point of `groups`, with its name. They need not bound a surface."""
    return [
        (
            name,
            Polyline(
                _polyline(gmsh, tag) if dim else np.tile(gmsh.model.getValue(0, tag, [])[:2], (2, 1)), False
            ),
        )
        for (dim, name), tags in groups.items()
        for tag in tags
        if dim < 2
    ]


def read_outline(gmsh: Any, surfaces: Sequence[int]) -> list[Polyline]:
    """The curves round some of the surfaces, without those that two of them share."""
    uses = Counter(tag for surface in surfaces for tag in gmsh.model.getAdjacencies(2, surface)[1])
    return [Polyline(_polyline(gmsh, tag), False) for tag in sorted(uses) if uses[tag] == 1]


def _polyline(gmsh: Any, curve: int) -> np.ndarray:
    (first,), (last,) = gmsh.model.getParametrizationBounds(1, curve)
    samples = np.linspace(first, last, 2 if gmsh.model.getType(1, curve) == "Line" else 257)
    return gmsh.model.getValue(1, curve, samples).reshape(-1, 3)[:, :2]


def whole_body(curves: list[Polyline], mirror: bool) -> list[Polyline]:
    """The curves of the whole body: a mirrored outline gains its image and loses the plane y = 0."""
    if not mirror:
        return curves
    slack = 1e-9 * np.ptp(np.concatenate([curve.xy for curve in curves]), axis=0).max()
    if min(curve.xy[:, 1].min() for curve in curves) < -slack:
        raise InputError(
            "with mirror = true the outline must be the half y ≥ 0; draw that half or drop mirror"
        )
    upper = [curve for curve in curves if curve.xy[:, 1].max() > slack]
    return upper + [Polyline(curve.xy * [1, -1], curve.outer) for curve in upper]


def _crossings(ray: Ray, curves: Sequence[Polyline], offset: float) -> np.ndarray:
    """The values of s at which the line n = `offset` crosses the boundary."""
    edges = [curve.xy for curve in curves if curve.outer]
    s, n = (ray.local(np.concatenate(edges)) - [0, offset]).T
    crossed = (n[:-1] > 0) != (n[1:] > 0)
    crossed[np.cumsum([len(edge) for edge in edges])[:-1] - 1] = False  # the steps from one edge to the next
    i = np.flatnonzero(crossed)
    return s[i] + (s[i + 1] - s[i]) * n[i] / (n[i] - n[i + 1])


def is_inside(xy: np.ndarray, curves: Sequence[Polyline]) -> bool:
    """Whether a point is in the body: a line from it then crosses the boundary an odd number of times."""
    return bool((_crossings(Ray(xy, np.array([1.0, 0.0])), curves, 0.0) > 0).sum() % 2)


def require_fit(slit: Slit, curves: list[Polyline], lam: float) -> None:
    """Refuse a crack whose tips are not inside the body, or whose path leaves it or crosses itself."""
    if slit.track.turns:
        _require_simple(slit.track.polyline, lam)
    for tip in slit.tips:
        # Just beside the crack's line, which often runs through a corner of the outline.
        crossings = _crossings(tip, curves, 1e-8 * slit.length)
        if (crossings < 0).sum() % 2 == 0 or np.abs(crossings).min() < 1e-4 * slit.length:
            raise InputError(
                f"at λ = {lam:g} the crack tip {_named(tip.origin)} is not inside the body; "
                "check the crack and λ"
            )
    if slit.track.turns:
        _require_within(slit.track.polyline, curves, lam)


def _named(xy: np.ndarray) -> str:
    return "({:.4g}, {:.4g})".format(*xy + 0.0)


def _require_simple(path: np.ndarray, lam: float) -> None:
    straddles = _straddles(path, path)
    apart = distances(path[:, None], path[:-1], path[1:])
    own = np.isin(np.arange(len(path))[:, None] - np.arange(len(path) - 1), (0, 1))
    touching = (apart < 1e-7 * np.ptp(path, axis=0).max()) & ~own
    crossing = [_meeting(path[i : i + 2], path[j : j + 2]) for i, j in np.argwhere(straddles & straddles.T)]
    for xy in [*crossing, *path[touching.any(axis=1)]]:
        raise InputError(f"at λ = {lam:g} the crack's path crosses itself near {_named(xy)}; mend crack.via")


def _require_within(path: np.ndarray, curves: Sequence[Polyline], lam: float) -> None:
    """A path may begin outside the body, and a straight piece may cross a hole."""
    places = np.vstack([path[0] + 1e-4 * (path[1] - path[0]), path[1:]])
    starts, ends = (np.vstack([c.xy[part] for c in curves if c.outer]) for part in (np.s_[:-1], np.s_[1:]))
    spans = (starts[:, 1] > places[:, 1:]) != (ends[:, 1] > places[:, 1:])
    to_the_left = (((places[:, None] - starts) @ [1, 1j]) * ((ends - starts) @ [1, -1j])).imag > 0
    inside = (spans & (to_the_left == (ends[:, 1] > starts[:, 1]))).sum(axis=1) % 2 == 1
    for xy in places[np.maximum.accumulate(inside) & ~inside]:
        raise InputError(f"at λ = {lam:g} the crack's path leaves the body near {_named(xy)}; mend crack.via")


def rosettes_of(layout: Layout, curves: list[Polyline], marks: list[tuple[str, Polyline]]) -> list[Rosette]:
    """One at each tip, clear of every edge, groove line, turn and other crack, and of the loads' `marks`."""
    rosettes, resolution = [], layout.resolution
    for slit in layout.slits:
        for tip, path in zip(slit.tips, (slit.track.polyline, slit.track.polyline[::-1]), strict=False):
            radius = radius_within(_clearance(layout, slit, path, curves, marks), layout, tip)
            depth = math.log(_SMALL * slit.length / radius) / resolution.growth if slit.track.turns else 0
            rosettes.append(Rosette(tip, radius, resolution, int(np.clip(depth, 0, 0.4 * resolution.rings))))
    return rosettes


def _clearance(
    layout: Layout, slit: Slit, path: np.ndarray, curves: list[Polyline], marks: list[tuple[str, Polyline]]
) -> float:
    """Round the tip at which `path`, the polyline of `slit`, ends."""
    tip, behind = path[-1], np.vstack([path[0], path[:-1]])
    lines = [(f"'{name}', which is loaded or held; keep that clear of it", curve) for name, curve in marks]
    lines += [(_ON_EDGE if curve.outer else _ON_LINE, curve) for curve in curves]
    others = [other.track.polyline for other in layout.slits if other is not slit]
    lines += [("another crack; keep them apart", Polyline(other, False)) for other in others]
    lines += [("a corner of its own path; move it further from that", Polyline(behind, False))]
    clear = [(curve.distance(tip), what) for what, curve in lines]
    stations = (*slit.notch, slit.gauge or 0.0, *slit.real_tips)
    apart = np.linalg.norm([slit.track.at(s) - tip for s in stations], axis=1)
    clear += [(d, "its notch or gauge; take a larger λ") for d in apart[apart > 1e-9 * slit.length]]
    for distance, what in clear:
        if distance < 1e-5 * layout.slits[0].length:
            raise InputError(f"at λ = {layout.lam:g} the crack tip {_named(tip)} lies on {what}")
    return min(clear)[0]


def radius_within(clearance: float, layout: Layout, tip: Ray) -> float:
    """The radius of a rosette that has this `clearance` round its tip."""
    radii = [0.35 * clearance, *(0.7 * offset for offset in layout.groove_lines()[:1])]
    if layout.resolution.is_3d:  # plane strain, on which K from displacements rests, needs r ≪ thickness
        radii.append(0.15 * float(layout.thickness(tip.origin)))
    return min(radii)
