"""The points of an outline, other than crack tips, at which the stress is singular.

Near each the displacement varies as r^α, and the smaller α is, the more finely the mesh must be graded.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from kcal.meshing.outline.curves import Polyline, distances, is_inside, whole_body
from kcal.meshing.outline.layout import Layout
from kcal.specimen.format import DesignFile, Spot

_CRACK_LIKE = 0.5  # where closed faces end at a notch
_CLAMPED = 0.7  # where a support ends at a right angle; at a wider angle ω, it is about π/2ω
_MILD = 0.8  # serves for what disturbs K little: point forces, corners of zones, borders of slip or contact
_YIELDING = 0.6  # where a strip-yield zone begins: its opening varies as r log r, and is wanted just there
_READ = 0.85  # for the places of instruments, which are not singular but are read point by point
_STRAIGHT = np.radians(3)  # the polylines of two curves that meet smoothly may differ by this


class Singular(NamedTuple):
    """A place (x, y), and its exponent α."""

    xy: np.ndarray
    exponent: float


def singular_points(
    layout: Layout,
    curves: Sequence[Polyline],
    marks: Sequence[tuple[str, Polyline]],
    zones: Sequence[Sequence[Polyline]],
) -> Iterator[Singular]:
    """Of the body with these `curves`, its loaded or held `marks`, and the outline of each of its `zones`."""
    file, edges = layout.design.file, [curve for curve in curves if curve.outer]
    nodes = np.concatenate([edge.xy for edge in edges])
    slack, seams = 1e-7 * np.ptp(nodes, axis=0).max(), np.quantile(nodes[:, 0], [0, 1])
    for xy, steps in _joints(edges, slack):
        if not _is_smooth(steps) and (angle := _inner_angle(xy, edges, slack)) > np.pi + _STRAIGHT:
            yield Singular(xy, _free_wedge(angle))

    for name in (support.on for support in file.support):
        held = [curve for other, curve in marks if other == name and curve.length]
        for xy in _corners(held, layout.mirrored, slack):
            if not (file.wrap and np.abs(xy[0] - seams).min() < slack):
                yield Singular(xy, min(_CLAMPED, np.pi / 2 / _inner_angle(xy, edges, slack)))
    yield from (Singular(curve.xy[0], _MILD) for _, curve in marks if not curve.length)
    for outline in zones:
        inner = [curve for curve in outline if not _on_edge(curve.middle, edges, slack)]
        yield from (Singular(xy, _MILD) for xy in _corners(inner, layout.mirrored, slack))

    for slit in layout.slits:
        roots = [s for s in slit.notch_ends if s > 0]
        yield from (Singular(slit.track.at(s), _CRACK_LIKE) for s in roots)
        yield from (Singular(slit.track.at(s), _YIELDING) for s in slit.real_tips)
        kinks = [(xy, abs(turn)) for xy, turn in slit.track.corners() if abs(turn) > _STRAIGHT]
        yield from (Singular(xy, _free_wedge(np.pi + turn)) for xy, turn in kinks)
    for spot in _read_closely(file):
        x, y = map(layout.value, spot[:2])
        yield Singular(np.array([x, abs(y) if layout.mirrored else y]), _READ)
    for crack, along in layout.resolution.borders:
        yield Singular(layout.slits[crack].track.at(along), _MILD)


def _read_closely(file: DesignFile) -> list[Spot]:
    """The probes, and the ends of strain gauges: what they read is a small difference of large values."""
    strains = [gauge for gauge in file.gauges.values() if gauge.kind == "strain"]
    ends = [end for gauge in strains for end in (gauge.at, gauge.to or gauge.at)]
    return [*ends, *(file.potential.probes if file.potential else ())]


def _free_wedge(angle: float) -> float:
    """α at a re-entrant corner with free edges: the least root of sin αω + α sin ω = 0 (Williams 1952)."""
    alpha = np.linspace(0.5, 1, 101)
    return float(alpha[np.argmax(np.sin(alpha * angle) + alpha * np.sin(angle) <= 0)])


def _starts(curves: Sequence[Polyline]) -> np.ndarray:
    """The first two points, as x + iy, from each end of each curve."""
    points = [steps for curve in curves for steps in (curve.xy[:2], curve.xy[:-3:-1])]
    return np.reshape(points, (-1, 2, 2)) @ [1, 1j]


def _leaving(xy: np.ndarray, starts: np.ndarray, slack: float) -> np.ndarray:
    """The first step of each of the `_starts` that begins at `xy`."""
    return np.diff(starts[np.abs(starts[:, 0] - xy @ [1, 1j]) < slack]).ravel()


def _joints(curves: Sequence[Polyline], slack: float) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each place where curves end, once, with the steps by which they leave it."""
    ends = np.array([end for curve in curves for end in curve.xy[[0, -1]]]).reshape(-1, 2)
    starts = _starts(curves)
    for index, xy in enumerate(ends):
        if not (np.linalg.norm(ends[:index] - xy, axis=1) < slack).any():
            yield xy, _leaving(xy, starts, slack)


def _corners(chain: Sequence[Polyline], mirror: bool, slack: float) -> Iterator[np.ndarray]:
    """Where a chain of curves, with its image if there is a `mirror`, ends or turns."""
    for xy, steps in _joints(whole_body(list(chain), mirror) if chain else [], slack):
        if not _is_smooth(steps):
            yield xy


def _is_smooth(steps: np.ndarray) -> bool:
    return len(steps) == 2 and abs(np.angle(-steps[0] / steps[1])) <= _STRAIGHT


def _on_edge(xy: np.ndarray, edges: Sequence[Polyline], slack: float) -> bool:
    starts, ends = (np.concatenate([edge.xy[part] for edge in edges]) for part in (np.s_[:-1], np.s_[1:]))
    return bool(distances(xy, starts, ends).min() < 1e3 * slack)  # an arc bulges from its polyline


def _inner_angle(xy: np.ndarray, edges: Sequence[Polyline], slack: float) -> float:
    """The angle that the material fills at a point: π along an edge, and 2π inside the body."""
    steps = _leaving(xy, _starts(edges), slack)
    if not len(steps):
        return np.pi if _on_edge(xy, edges, slack) else 2 * np.pi
    starts = np.sort(np.angle(steps))
    angles = np.diff(starts, append=starts[0] + 2 * np.pi)
    probes = xy @ [1, 1j] + 1e-3 * np.abs(steps).min() * np.exp(1j * (starts + angles / 2))
    filled = [is_inside(np.array([probe.real, probe.imag]), edges) for probe in probes]
    return float(angles[filled].max(initial=_STRAIGHT))
