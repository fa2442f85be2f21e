"""The lines by which a solid of ten-node tetrahedra is drawn, as segments (segment, end, space)."""

from dataclasses import dataclass

import numpy as np

from kcal.fem.elements import TRIANGLE
from kcal.fem.model import Model
from kcal.fem.slices import SIMPLICES, sliced
from kcal.fem.whole import Whole

_CREASE = np.cos(np.radians(25))
_TURNED = [0, 2, 1, 5, 4, 3]
_HALVES = [[0, 2], [2, 1]]  # of an edge whose nodes are its start, its end and its middle


@dataclass(frozen=True)
class Skin:
    """Six-node triangles of the whole solid, with the outward normal at each of their nodes."""

    nodes: np.ndarray
    places: np.ndarray
    normals: np.ndarray


def skin_of(model: Model, whole: Whole, sides: np.ndarray) -> Skin:
    """These sides of the model, and their copies."""
    facets = model.facets(sides)
    copies = zip(whole.nodes, whole.turns, strict=True)
    nodes = np.concatenate([own[facets if np.linalg.det(T) > 0 else facets[:, _TURNED]] for own, T in copies])
    places, dN = whole.points[nodes], TRIANGLE.at(0.9 * TRIANGLE.nodes + 0.1 / 3).dN  # clear of a front
    normals = np.cross(dN[:, 0] @ places, dN[:, 1] @ places)
    return Skin(nodes, places, normals / np.linalg.norm(normals, axis=-1, keepdims=True))


def creases(skin: Skin, eye: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The sharp edges: those of a face that is turned toward the `eye`, and the others."""
    middles, normals = skin.nodes[:, 3:].ravel(), skin.normals[:, 3:].reshape(-1, 3)
    order = middles.argsort()
    one, other = (order[np.flatnonzero(np.diff(middles[order]) == 0) + k] for k in (0, 1))
    sharp = (normals[one] * normals[other]).sum(axis=1) < _CREASE
    seen = np.maximum(normals[one] @ eye, normals[other] @ eye) > 0
    edges = skin.places[:, TRIANGLE.sides].reshape(-1, 3, 3)[one]
    near, far = (edges[sharp & side][:, _HALVES].reshape(-1, 2, 3) for side in (seen, ~seen))
    return near, far


def silhouette(skin: Skin, eye: np.ndarray) -> np.ndarray:
    """Where a curved surface turns away from the `eye`."""
    mean = np.zeros((skin.nodes.max() + 1, 3))
    np.add.at(mean, skin.nodes, skin.normals)
    smooth = mean[skin.nodes] / np.linalg.norm(mean[skin.nodes], axis=-1, keepdims=True)
    is_smooth = (smooth * skin.normals).sum(axis=-1, keepdims=True) > _CREASE**0.25
    return _contour(skin.places, np.where(is_smooth, smooth, skin.normals) @ eye)


def _contour(values: np.ndarray, level: np.ndarray) -> np.ndarray:
    """The triangles' nodal `values` along the line `level` = 0, in steps that follow their curves."""
    corners, quarters = TRIANGLE.nodes[None, :3], SIMPLICES[TRIANGLE]
    for _ in range(2):
        corners = np.concatenate([corners, (corners + np.roll(corners, -1, axis=1)) / 2], axis=1)
        corners = corners[:, quarters].reshape(-1, 3, 2)
    N, crossed = TRIANGLE.at(corners.reshape(-1, 2)).N, (level.min(axis=1) <= 0) & (level.max(axis=1) > 0)
    return sliced(
        (N @ values[crossed]).reshape(-1, 3, values.shape[-1]), (level[crossed] @ N.T).reshape(-1, 3)
    )


def rim(skin: Skin) -> np.ndarray:
    """The edges that only one triangle has, each running with that on its left."""
    middles = skin.nodes[:, 3:]
    return skin.places[:, TRIANGLE.sides][np.bincount(middles.ravel())[middles] == 1][:, _HALVES].reshape(
        -1, 2, 3
    )


def cut(skin: Skin, origin: np.ndarray, normal: np.ndarray) -> np.ndarray:
    """The outline of the section just above this plane, with the body on its left as seen from above."""
    level = (skin.places - origin) @ normal - 1e-7 * np.ptp(skin.places, axis=(0, 1)).max()
    pieces = _contour(np.dstack([skin.places, skin.normals]), level)
    ends, outward = pieces[..., :3], pieces[:, 0, 3:]
    backward = np.cross(outward, ends[:, 1] - ends[:, 0]) @ normal < 0
    return np.where(backward[:, None, None], ends[:, ::-1], ends)


def loops(segments: np.ndarray) -> list[np.ndarray]:
    """Closed lines from segments that all run the same way round.

    A cut close to nodes leaves slivers, which are dropped. So each end is joined to the nearest start that is
    still free, and a line ends only when that is its own.
    """
    lengths = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)
    segments = segments[lengths > 1e-5 * np.ptp(segments, axis=(0, 1)).max()]
    found, free = [], np.ones(len(segments), bool)
    while free.any():
        loop = [int(free.argmax())]
        while len(loop) == 1 or loop[-1] != loop[0]:
            gaps = np.linalg.norm(segments[:, 0] - segments[loop[-1], 1], axis=1)
            loop.append(int(np.where(free, gaps, np.inf).argmin()))
            free[loop[-1]] = False
        found.append(segments[loop, 0])
    return [loop for loop in found if len(loop) > 3]
