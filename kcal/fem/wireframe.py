"""The lines by which a body is drawn: the edges of its facets, its silhouette, and the outline of a cut.

Facets are rows of nodes. Segments are given as (segment, end, space).
"""

from dataclasses import dataclass

import numpy as np

from kcal.fem.elements import CUBIC_LINE, CUBIC_TETRA, CUBIC_TRIANGLE, LINE, QUAD, TRIANGLE, WEDGE
from kcal.fem.model import Model
from kcal.fem.slices import lattice, sliced
from kcal.fem.whole import Whole

ELEMENTS = {len(e.nodes): e for e in (LINE, CUBIC_LINE, TRIANGLE, QUAD, CUBIC_TRIANGLE, WEDGE, CUBIC_TETRA)}
"""What is drawn is known by its number of nodes. An edge has its two ends first."""

_QUAD_EDGES = np.array([[0, 1, 2], [3, 4, 5], [0, 3, 6], [1, 4, 7]])
_CREASE = np.cos(np.radians(25))
_TURNED = [0, 2, 1, 5, 4, 3]


@dataclass(frozen=True)
class Edges:
    """Those of some facets. A `lone` one has a single facet; if that is a triangle, on its left."""

    nodes: np.ndarray
    normals: np.ndarray  # (edge, 2, space): of the facets on its two sides
    lone: np.ndarray

    @property
    def sharp(self) -> np.ndarray:
        """Where the surface ends or creases."""
        return self.lone | (np.abs(self.normals.prod(axis=1).sum(axis=1)) < _CREASE)

    def segments(self, points: np.ndarray, chosen: np.ndarray) -> np.ndarray:
        """From node to node of the edges `chosen`."""
        line = points[self.nodes[chosen][:, [0, *range(2, self.nodes.shape[1]), 1]]]
        return np.stack([line[:, :-1], line[:, 1:]], axis=2).reshape(-1, 2, 3)


def edges_of(points: np.ndarray, facets: list[np.ndarray]) -> Edges:
    """Each edge once, but for any that has collapsed to a point."""
    sides, normals = [], []
    for own in facets:
        element = ELEMENTS[own.shape[1]]
        local = _QUAD_EDGES if element is QUAD else element.sides
        sides.append(own[:, local].reshape(-1, local.shape[1]))
        normals.append(_normals(points[own], element.nodes[local[:, :2]].mean(axis=1)).reshape(-1, 3))
    edges, normal = np.concatenate(sides), np.concatenate(normals)
    real = edges[:, 0] != edges[:, 1]
    edges, normal = edges[real], normal[real]
    keys = edges[:, 2:].min(axis=1)
    first, last = np.unique(keys, return_index=True)[1], -1 - np.unique(keys[::-1], return_index=True)[1]
    return Edges(edges[first], np.stack([normal[first], normal[last]], axis=1), first == last % len(keys))


def _normals(places: np.ndarray, X: np.ndarray) -> np.ndarray:
    """Of facets with their nodes at `places`, at the reference points X."""
    dN, places = ELEMENTS[places.shape[1]].at(X).dN, places - places[:, :1]
    normals = np.cross(dN[:, 0] @ places, dN[:, 1] @ places)
    return normals / (np.linalg.norm(normals, axis=-1, keepdims=True) + 1e-300)


def screen(eye: np.ndarray, up: int) -> np.ndarray:
    """Rows: the screen's right, its up, and the way to the `eye`, when the axis `up` points upward."""
    right = np.cross(np.eye(3)[up], eye)
    axes = np.array([right, np.cross(eye, right), eye])
    return axes / np.linalg.norm(axes, axis=1, keepdims=True)


def facets_on(model: Model, whole: Whole, sides: np.ndarray) -> np.ndarray:
    """These sides of a model of ten-node tetrahedra and their copies, all facing outward."""
    facets, copies = model.facets(sides), zip(whole.nodes, whole.turns, strict=True)
    return np.concatenate([own[facets if np.linalg.det(T) > 0 else facets[:, _TURNED]] for own, T in copies])


def _nodal_normals(places: np.ndarray) -> np.ndarray:
    return _normals(places, 0.9 * TRIANGLE.nodes + 0.1 / 3)  # clear of a front


def silhouette(points: np.ndarray, facets: np.ndarray, eye: np.ndarray) -> np.ndarray:
    """Where a curved surface of six-node triangles turns away from the `eye`."""
    normals, mean = _nodal_normals(points[facets]), np.zeros(points.shape)
    np.add.at(mean, facets, normals)
    smooth = mean[facets] / np.linalg.norm(mean[facets], axis=-1, keepdims=True)
    is_smooth = (smooth * normals).sum(axis=-1, keepdims=True) > _CREASE**0.25
    return _contour(points[facets], np.where(is_smooth, smooth, normals) @ eye)


def _contour(values: np.ndarray, level: np.ndarray) -> np.ndarray:
    """The triangles' nodal `values` along the line `level` = 0, in steps that follow their curves."""
    (X, pattern), crossed = lattice(TRIANGLE, 4), (level.min(axis=1) <= 0) & (level.max(axis=1) > 0)
    N = TRIANGLE.at(X).N[pattern.ravel()]
    corners = (N @ values[crossed]).reshape(-1, 3, values.shape[-1])
    return sliced(corners, (level[crossed] @ N.T).reshape(-1, 3))


def cut(points: np.ndarray, facets: np.ndarray, origin: np.ndarray, normal: np.ndarray) -> np.ndarray:
    """The outline of the section just above this plane, with the body on its left as seen from above."""
    places = points[facets]
    level = (places - origin) @ normal - 1e-7 * np.ptp(points, axis=0).max()
    pieces = _contour(np.dstack([places, _nodal_normals(places)]), level)
    ends, outward = pieces[..., :3], pieces[:, 0, 3:]
    backward = np.cross(outward, ends[:, 1] - ends[:, 0]) @ normal < 0
    return np.where(backward[:, None, None], ends[:, ::-1], ends)
