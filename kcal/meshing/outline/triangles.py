"""Six-node triangles, first loose and then welded into a mesh whose cracks are open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kcal.fem.elements import TRIANGLE, gradients
from kcal.fem.grid import components
from kcal.meshing.outline.layout import Slit

SIDES = TRIANGLE.sides
"""The nodes of each side of a triangle: its two ends, anticlockwise, and its middle."""

REVERSED = [0, 2, 1, 5, 4, 3]
"""The node order that turns a triangle over."""


@dataclass(frozen=True)
class Triangles:
    """Loose triangles, each with the coordinates of its own six nodes, and the outline's named groups."""

    xy: np.ndarray  # (triangle, 6, 2)
    curves: Mapping[str, np.ndarray]  # (triangle, side), true on the curve
    zones: Mapping[str, np.ndarray]  # (triangle,), true in the zone
    points: Mapping[str, np.ndarray]  # (point, 2)

    def take(self, chosen: np.ndarray) -> "Triangles":
        """The triangles `chosen`, with their groups."""
        curves, zones = ({k: v[chosen] for k, v in group.items()} for group in (self.curves, self.zones))
        return Triangles(self.xy[chosen], curves, zones, self.points)

    def extended(self, xy: np.ndarray, like: np.ndarray | int) -> "Triangles":
        """With more triangles, which lie on no named curve and in the zones of the triangles `like`."""
        count = len(self.xy)
        more = self.take(np.concatenate([np.arange(count), np.broadcast_to(like, len(xy))]))
        for sides in more.curves.values():
            sides[count:] = False
        return replace(more, xy=np.concatenate([self.xy, xy]))

    def mirrored(self) -> "Triangles":
        """With the mirror images in y = 0 appended, in the same order."""
        return self.extended(self.xy[:, REVERSED] * [1, -1], np.arange(len(self.xy)))


def straight(corners: np.ndarray) -> np.ndarray:
    """Six-node triangles with straight sides from their corners."""
    return np.concatenate([corners, (corners + np.roll(corners, -1, axis=1)) / 2], axis=1)


def twice_area(xy: np.ndarray) -> np.ndarray:
    """Positive where the corners run anticlockwise."""
    a, b = xy[:, 1] - xy[:, 0], xy[:, 2] - xy[:, 0]
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def anticlockwise(triangles: Triangles) -> Triangles:
    """With every clockwise triangle turned over."""
    turned = (twice_area(triangles.xy) < 0)[:, None]
    curves = {name: np.where(turned, sides[:, ::-1], sides) for name, sides in triangles.curves.items()}
    xy = np.where(turned[..., None], triangles.xy[:, REVERSED], triangles.xy)
    return replace(triangles, xy=xy, curves=curves)


def untangled(triangles: Triangles) -> Triangles:
    """Straighten the slivers whose curved side would cross another, as where a line grazes a hole."""
    det = gradients(triangles.xy, TRIANGLE.at(TRIANGLE.nodes))[1].min(axis=1)
    tangled = (det < 0.02 * twice_area(triangles.xy))[:, None, None]
    return replace(triangles, xy=np.where(tangled, straight(triangles.xy[:, :3]), triangles.xy))


def _side_labels(corners: np.ndarray) -> np.ndarray:
    following = np.roll(corners, -1, axis=1)
    keys = np.minimum(corners, following).astype(np.int64) * corners.size + np.maximum(corners, following)
    return np.unique(keys, return_inverse=True)[1].reshape(corners.shape)


def on_crack(xy: np.ndarray, slit: Slit) -> np.ndarray:
    """Which sides of the triangles lie on the crack, as (triangle, side)."""
    held = slit.holds(xy[:, :3])
    sides = held & np.roll(held, -1, axis=1)
    if slit.track.turns:  # a side may also cut across a corner or a bend
        sides[sides] = slit.holds(xy[:, 3:][sides])
    return sides


def weld(xy: np.ndarray, slits: Sequence[Slit]) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and cells: triangles that share a side are joined, unless that side lies on a crack."""
    places = np.unique(xy[:, :3, 0] + 1j * xy[:, :3, 1], return_inverse=True)[1].reshape(-1, 3)
    labels = _side_labels(places).ravel()
    order = np.argsort(labels, kind="stable")
    shared = labels[order[1:]] == labels[order[:-1]]
    cracked = np.any([on_crack(xy, slit) for slit in slits], axis=0).ravel()
    shared &= ~cracked[order[1:]]
    one, other = order[:-1][shared], order[1:][shared]

    def end(side: np.ndarray) -> np.ndarray:
        return side - side % 3 + (side + 1) % 3

    # Neighbours run along their common side in opposite directions.
    corners = components(places.size, np.stack([one, end(one)]), np.stack([end(other), other])).reshape(-1, 3)
    middles = components(places.size, one, other).reshape(-1, 3)
    cells = np.hstack([corners, middles + corners.max() + 1]).astype(np.intp)
    return xy.reshape(-1, 2)[np.unique(cells, return_index=True)[1]], cells
