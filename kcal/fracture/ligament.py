"""The ligament: how far the tip is from the boundary that it faces."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from kcal.fem.model import Front, Model
from kcal.fem.reactions import in_space
from kcal.fem.slices import SIMPLICES, sliced, snapped

_NEAR_END = np.radians(10)  # of φ
_GRAZING = 0.5  # a normal's part along the front, over that at its end: with more, it ends on such a surface
_TAPER = np.tan(np.radians(15))  # an edge with this slope still runs beside the crack
_FACETS = 0.998
_FAVOURED = 0.99  # of equal ways, that from the end of a


def frame_at(front: Front, node: int) -> np.ndarray:
    """The frame of that node of the front, in three dimensions."""
    frame, own = np.eye(3), front.frames[node]
    frame[: len(own), : len(own)] = own
    return frame


class Way(NamedTuple):
    """From the place `start` on a front to the boundary at `edge`, (x₁, x₂) in the `frame` there."""

    start: np.ndarray
    frame: np.ndarray
    edge: np.ndarray


def shortest_way(model: Model, front: Front, sides: np.ndarray) -> Way:
    """That from the middle of a straight front, or from whichever station of a curved one it is shortest."""
    ways = []
    for station in front.stations:
        end = _free_end_near(front, station.node)
        ways += [
            way_out(model, front, sides, end) if end else _way(model, sides, station.place, station.frame)
        ]
    return min(ways, key=lambda way: np.linalg.norm(way.edge) * (_FAVOURED if way is ways[0] else 1.0))


def way_out(model: Model, front: Front, sides: np.ndarray, node: int) -> Way:
    """From that node of the front to the `nearest_ahead` point of these `sides`."""
    inside = _free_end_near(front, node)
    end = model.points[front.nodes[0 if inside == 1 else -1]] if inside else None
    return _way(model, sides, in_space(model.points[front.nodes[node]]), frame_at(front, node), end)


def _way(
    model: Model, sides: np.ndarray, tip: np.ndarray, frame: np.ndarray, end: np.ndarray | None = None
) -> Way:
    """In 3D it lies in the plane across the front. Near its `end`, surfaces like that there do not count."""
    places, pattern = in_space(model.points)[model.facets(sides)], SIMPLICES[model.element.side]
    if model.dim == 2:  # edges are few, so they can follow their curves more closely
        places = model.element.side.at(np.linspace(0, 1, 17)[:, None]).N @ places
        pattern = np.arange(16)[:, None] + [0, 1]
    corners = places[:, pattern].reshape(-1, model.dim, 3)
    whole = np.concatenate([corners @ copy.turn.T + copy.shift for copy in model.copies])
    local = snapped((whole - tip) @ frame.T, model)
    if model.dim == 2:
        return Way(tip, frame, nearest_ahead(local[..., :2]))
    if end is None:
        return Way(tip, frame, nearest_ahead(sliced(local[..., :2], local[..., 2])))
    normals = np.cross(local[:, 1] - local[:, 0], local[:, 2] - local[:, 0])
    grazing = np.abs(normals[:, 2]) / np.linalg.norm(normals, axis=1)
    own = grazing[(snapped(whole - end, model) == 0).all(axis=-1).any(axis=1)].max()
    pieces = sliced(np.dstack([local[..., :2], np.tile(grazing[:, None], 3)]), local[..., 2])
    # What lies beside the end, such as a shoulder, stands on that surface too.
    x1, x2, slope = pieces.transpose(2, 0, 1)
    ahead = (x1 >= np.abs(x2)).all(axis=1) | (x2.prod(axis=1) <= 0)
    return Way(tip, frame, nearest_ahead(pieces[..., :2], (slope[:, 0] < _GRAZING * own) & ahead))


def _free_end_near(front: Front, node: int) -> int | None:
    """The last node but one at a free end of a curved front, if that end is near this `node`.

    The plane across the very last may be the surface itself.
    """
    if front.phi is None:
        return None
    near = min(_NEAR_END, np.ptp(front.phi) / 2.5)
    for kind, last, inside in zip(front.line.ends, (0, -1), (1, len(front.nodes) - 2), strict=True):
        if kind == "free" and (node == inside or abs(front.phi[last] - front.phi[node]) < near):
            return inside
    return None


def nearest_ahead(segments: np.ndarray, counted: np.ndarray | bool = True) -> np.ndarray:
    """Where the ligament from the origin ends, on the `counted` of these segments (segment, end, 2).

    That is straight ahead, abreast on an edge that runs beside the crack, or wherever ahead the boundary
    comes nearer than it does on either side. So a surface that only runs on past the tip, as that at the
    mouth of a slanted crack does, is no end.
    """
    start, step = segments[:, 0], segments[:, 1] - segments[:, 0]
    slack = 1e-9 * np.abs(segments).max(initial=0.0)
    foot = -(start * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-300)
    nearest = start + np.clip(foot, 0, 1)[:, None] * step
    distance = np.linalg.norm(nearest, axis=1)
    touching = KDTree(segments.reshape(-1, 2)).query_ball_point(nearest, slack)
    least = np.array([distance[np.array(ends, int) // 2].min(initial=np.inf) for ends in touching])
    facing = nearest[(distance <= least + 1e-3 * slack) & counted]
    ahead = _crossings(segments[np.broadcast_to(counted, len(step))], 1)
    abreast = _crossings(segments[(np.abs(step[:, 1]) <= _TAPER * np.abs(step[:, 0])) & counted], 0)
    points = np.concatenate([facing, ahead, abreast])
    points = points[(points[:, 0] >= 0) & (np.linalg.norm(points, axis=1) > slack)]
    if not len(points):
        return np.array([np.inf, 0.0])
    # Of those that only a curve's facets tell apart, the one straight ahead; of equals, that on the left.
    lengths = np.linalg.norm(points, axis=1) * np.where(points[:, 1] == 0, _FACETS, 1.0)
    return points[(lengths - 1e-9 * points[:, 1]).argmin()]


def _crossings(segments: np.ndarray, axis: int) -> np.ndarray:
    """The points of these segments at which that coordinate is zero."""
    level = segments[..., axis]
    crosses = (level.min(axis=1) <= 0) & (level.max(axis=1) >= 0) & (np.ptp(level, axis=1) > 0)
    start, step = segments[crosses, 0], segments[crosses, 1] - segments[crosses, 0]
    points = start - (start[:, axis] / step[:, axis])[:, None] * step
    return np.where(np.arange(2) == axis, 0.0, points)
