"""Element sizes: small at tips, singular points and small features, and growing with the distance."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from kcal.meshing.outline.curves import Polyline, distances
from kcal.meshing.outline.layout import Layout
from kcal.meshing.outline.rosette import Rosette
from kcal.meshing.outline.singular import Singular
from kcal.specimen.track import Bend, Ray

_ON_ARCS = 0.6  # the size on a curved edge or a tube, over g times its radius
_STEEPER = 2  # elements grow this much faster from a singular point than from a tip
_SINGULAR_ERROR = 0.025  # of g⁴, the order of the rest of the mesh's error
_FINEST = 1e-6  # of the body's size; Gmsh cannot tell closer nodes apart


class Spot(NamedTuple):
    """A place, the element size at it, and how fast that grows with the distance."""

    xy: np.ndarray
    size: float
    growth: float


@dataclass(frozen=True)
class Sizes:
    """h(x) = min(`largest`, `at[i]` + `growth[i]` |x − `spots[i]`|)."""

    spots: np.ndarray
    at: np.ndarray
    growth: np.ndarray
    largest: float

    def __call__(self, xy: np.ndarray) -> np.ndarray:
        apart = np.linalg.norm(xy[..., None, :] - self.spots, axis=-1)
        return np.minimum((self.at + self.growth * apart).min(axis=-1), self.largest)

    def formula(self, least: float) -> str:
        """The same, not below `least`, for Gmsh's MathEval field."""
        cones = (
            f"{at:.17g} + {growth:.17g} * sqrt((x - ({x:.17g}))^2 + (y - ({y:.17g}))^2)"
            for (x, y), at, growth in zip(self.spots, self.at, self.growth, strict=True)
        )
        return f"max({least:.17g}, min({self.largest:.17g}, {', '.join(cones)}))"


def choose_sizes(
    layout: Layout, rosettes: Sequence[Rosette], curves: Sequence[Polyline], singular: Iterable[Singular]
) -> Sizes:
    """The size field of the outline whose whole-body `curves` and `singular` points are given."""
    g, mirror = layout.resolution.growth, layout.mirrored
    edges = [curve for curve in curves if curve.outer]
    extent = np.ptp(np.concatenate([curve.xy for curve in edges]), axis=0)
    largest = 0.5 * g * extent.min()
    if wrap := layout.design.file.wrap:
        largest = min(largest, _ON_ARCS * g * layout.value(wrap.radius))
    features = [(rosette.ray.origin, 0.0) for rosette in rosettes]
    for curve in edges:
        features += [(end, 2 * g * curve.length) for end in curve.xy[[0, -1]]]
        features += _bends(curve, [other for other in curves if other is not curve], g)
    for slit in layout.slits:
        mouth = [c.length for c in edges if c.distance(slit.entry.origin) < 1e-6 * slit.length]
        features += [(slit.entry.origin, g**2 * min(slit.length, *mouth))] if mouth else []
        for bend in (piece for piece in slit.track.pieces if isinstance(piece, Bend)):
            features += _bends(Polyline(bend.xy, False), [], g)
    spots = [Spot(xy, size, g) for xy, size in features]

    plain = _deciding(spots, largest, mirror)
    for xy, exponent in singular:
        if all(np.linalg.norm(xy - rosette.ray.origin) > rosette.radius for rosette in rosettes):
            size = float(plain(xy)) / g * _singular_size(exponent, g)
            spots.append(Spot(xy, max(size, _FINEST * extent.max()), _STEEPER * g))
    return _deciding(spots, largest, mirror)


def _singular_size(exponent: float, growth: float) -> float:
    """h/ℓ at a point where the displacement varies as r^α, and the nearest other feature is ℓ away.

    The elements at it miss about (1 − α)² (h/ℓ)^2α of the energy there. That is made to fall as g⁴.
    """
    return (_SINGULAR_ERROR * growth**4 / (1 - exponent) ** 2) ** (0.5 / exponent)


def _deciding(spots: Sequence[Spot], largest: float, mirror: bool) -> Sizes:
    """The field of those spots that decide the size somewhere: Gmsh evaluates each of them at every node."""
    places, sizes, growths = map(np.array, zip(*sorted(spots, key=lambda spot: spot.size), strict=True))
    kept = (sizes < largest) & ~(mirror & (places[:, 1] < -1e-9 * largest))
    for i in range(len(sizes)):
        if kept[i]:  # it hides the later ones at which it gives no larger a size, and grows no faster
            reached = sizes[i] + growths[i] * np.linalg.norm(places[i + 1 :] - places[i], axis=1)
            kept[i + 1 :] &= (growths[i] > growths[i + 1 :]) | (reached > sizes[i + 1 :])
    return Sizes(places[kept], sizes[kept], growths[kept], largest)


def _bends(curve: Polyline, others: Sequence[Polyline], growth: float) -> list[tuple[np.ndarray, float]]:
    """A spot for every 30° through which the curve turns, and one where it passes close to another."""
    steps = np.diff(curve.xy[:, 0] + 1j * curve.xy[:, 1])
    turns = np.abs(np.angle(steps[1:] / steps[:-1]))
    if turns.sum() < 1e-6:
        return []
    xy, radius = curve.xy[1:-1], np.abs(steps[1:]) / np.maximum(turns, 1e-12)
    firsts = np.unique(np.cumsum(turns) // (np.pi / 6), return_index=True)[1]
    spots = [(xy[i], _ON_ARCS * growth * radius[i]) for i in firsts]
    for other in others:
        corners = other.xy[:: max(1, len(other.xy) // 16)]
        gaps = distances(xy[::4, None], corners[:-1], corners[1:]).min(axis=1)
        if 0 < (i := gaps.argmin()) < len(gaps) - 1:  # the gap stays narrow over a length √(gap × radius)
            spots.append((xy[4 * i], growth * np.sqrt(max(gaps[i], 0.01 * radius[4 * i]) * radius[4 * i])))
    return spots


def align_along_groove(
    gmsh: Any, tags: Iterable[int], ray: Ray, lines: Sequence[float], sizes: Sizes
) -> None:
    """Give the straight curves that run along the groove the same stations.

    The strips between them are far narrower than their elements are long. With nodes opposite each
    other the triangles are thin but right-angled, which costs no accuracy; obtuse ones would.
    """
    parallel = {}
    for tag in tags:
        (first,), (last,) = gmsh.model.getParametrizationBounds(1, tag)
        s, n = ray.local(gmsh.model.getValue(1, tag, [first, last]).reshape(2, 3)[:, :2]).T
        level = gmsh.model.getType(1, tag) == "Line" and abs(n[1] - n[0]) < 1e-9 * abs(s[1] - s[0])
        if level and abs(n[0]) < 1.5 * lines[-1]:
            parallel[tag] = (s, n[0], (first, last))
    stations = _stations(np.unique([s for s, _, _ in parallel.values()]), ray, sizes, 0.2 * lines[0])
    for tag, (s, n, bounds) in parallel.items():
        # Away from the crack's line a station may be skipped, but only where the strip is wide enough.
        room = 0.6 * np.minimum(sizes(ray.place(np.stack([stations, n + 0 * stations], 1))), abs(n))
        room = np.maximum(room, 0.2 * np.minimum(lines[0], sizes(ray.place(stations[:, None] * [1, 0]))))
        kept = [s.min()]
        for station, gap in zip(stations, room, strict=True):
            if kept[-1] + gap <= station <= s.max() - gap:
                kept.append(station)
        shares = np.sort((np.array(kept[1:]) - s[0]) / (s[1] - s[0]))
        _put_nodes(gmsh, tag, bounds[0] + shares * (bounds[1] - bounds[0]))


def _stations(corners: np.ndarray, ray: Ray, sizes: Sizes, least: float) -> np.ndarray:
    """Values of s that include `corners` and follow the size field on the crack's line."""
    stations = [corners]
    crowded = (1 - np.cos(np.linspace(0, np.pi, 201))) / 2
    for start, end in itertools.pairwise(corners):
        s = start + (end - start) * crowded
        middle = (s[1:] + s[:-1]) / 2
        local = np.maximum(sizes(ray.place(middle[:, None] * [1, 0])), 1e-3 * least)
        count = np.concatenate([[0], np.cumsum(np.diff(s) / local)])
        stations.append(np.interp(np.linspace(0, count[-1], max(1, round(count[-1])) + 1)[1:-1], count, s))
    return np.sort(np.concatenate(stations))


def _put_nodes(gmsh: Any, curve: int, parameters: np.ndarray) -> None:
    mesh = gmsh.model.mesh
    ends = [mesh.getNodes(0, point)[0][0] for point in gmsh.model.getAdjacencies(1, curve)[1]]
    inner = mesh.getMaxNodeTag() + 1 + np.arange(len(parameters))
    mesh.clear([(1, curve)])
    if len(inner):
        mesh.addNodes(1, curve, inner, gmsh.model.getValue(1, curve, parameters), parameters)
    chain = np.array([ends[0], *inner, ends[1]], dtype=np.uint64)
    mesh.addElementsByType(curve, 1, [], np.stack([chain[:-1], chain[1:]], axis=1).ravel())
