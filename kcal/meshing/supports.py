"""A design's supports as constraints, on any kind of mesh."""

import itertools
from collections.abc import Iterator

import numpy as np

from kcal.common.errors import InputError
from kcal.fem.constraints import Constraints, Guided, Held
from kcal.fem.elements import TRIANGLE
from kcal.fem.model import NamedGrid
from kcal.meshing.groups import image_of
from kcal.specimen.design import Design
from kcal.specimen.format import Support

HELD_AXES = {"x": slice(0, 1), "y": slice(1, 2), "z": slice(2, 3), "all": slice(None)}
"""The directions of each kind of support that holds every node by itself."""

_STRAIGHT = 0.9  # the length of an edge's mean normal, below which it faces no one way


def supports_of(design: Design, lam: float, grid: NamedGrid) -> Constraints:
    """Without the symmetries, which are the mesher's."""
    held: list[Held] = []
    guided: list[Guided] = []
    rigid = []
    for support in design.file.support:
        names = (support.on, image_of(support.on)) if design.file.mirror else (support.on,)
        groups = _halves(*(np.unique(grid.group(name).nodes) for name in names))
        if support.hold == "rigid":
            rigid += [nodes for nodes, _ in groups]
        elif support.on not in grid.boundaries:
            held += _at_points(design, lam, grid, support, names)
        elif support.hold in HELD_AXES:
            held += [
                Held(nodes, np.eye(grid.dim)[HELD_AXES[support.hold]], support.on) for nodes, _ in groups
            ]
        else:
            guided += [_guided(design, lam, grid, support, *group) for group in groups]
    for guide, other in itertools.product(guided, [*rigid, *(guide.nodes for guide in guided)]):
        if np.isin(guide.nodes, other).any() and not np.array_equal(guide.nodes, other):
            raise InputError(
                f"the support '{guide.name}' touches another that keeps its shape; make them one"
            )
    return Constraints(held=tuple(held), rigid=tuple(rigid), guided=tuple(guided))


def _halves(nodes: np.ndarray, image: np.ndarray | None = None) -> list[tuple[np.ndarray, int]]:
    """A group and any mirror image of it, with the side 1 and −1; or, if they meet, both with 0."""
    if image is None:
        return [(nodes, 1)]
    return [(np.union1d(nodes, image), 0)] if np.isin(image, nodes).any() else [(nodes, 1), (image, -1)]


def _at_points(
    design: Design, lam: float, grid: NamedGrid, support: Support, names: tuple[str, ...]
) -> Iterator[Held]:
    """Each point is a support of its own. Having no size, it is always free to turn."""
    if support.hold == "grip":
        raise InputError(f"'{support.on}' is a point, which a grip cannot keep from turning; name a curve")
    axes = np.eye(grid.dim)
    for lines in zip(*map(grid.lines, names), strict=True):
        for nodes, side in _halves(*lines):
            if support.hold == "roller":
                along = _way(design, lam, support, _normal_at(grid, lines[0][0]), side)
                yield Held(nodes, np.array([[-along[1], along[0]]]) @ axes[:2], support.on)
            else:
                yield Held(nodes, axes[HELD_AXES.get(support.hold, slice(None))], support.on)


def _guided(
    design: Design, lam: float, grid: NamedGrid, support: Support, nodes: np.ndarray, side: int
) -> Guided:
    """A group that keeps its shape: a grip slides, a pin turns about its centre, and a roller does both."""
    face, count = grid.group(support.on), 3 if design.is_solid else 2
    centre, normal = (
        np.tensordot(face.area, values, 2)[:count] / face.area.sum() for values in (face.points, face.normal)
    )
    if design.is_solid:  # whose model may hold only part of the face, so that the mean says nothing
        normal = face.normal[0, 0]
        if np.abs(face.normal @ normal).min() < 1 - 1e-6:
            raise InputError(
                f"the grip '{support.on}' slides normal to its face, which is not flat; name a flat one"
            )
    motions = []
    if support.hold != "pin":
        motions.append(np.tile(_way(design, lam, support, normal, side), (len(nodes), 1)))
    if support.hold != "grip":
        arms = grid.points[nodes, :2] - centre * [1, side]
        motions.append(arms[:, ::-1] * [-1, 1] / np.abs(arms).max())
    return Guided(nodes, np.array(motions) @ np.eye(grid.dim)[:count], support.on)


def _way(design: Design, lam: float, support: Support, normal: np.ndarray, side: int) -> np.ndarray:
    """The unit vector along which a grip or a roller moves on that `side`, given its mean `normal`."""
    if design.file.wrap:
        return np.array([0.0, 1.0])
    if support.along is not None:
        way = np.array([design.value(part, lam) for part in support.along], dtype=float)
    else:
        normal = normal * [1, 0] if side == 0 else normal  # with that of its image
        if np.linalg.norm(normal) <= _STRAIGHT:
            raise InputError(
                f"'{support.on}' faces no one way, so its {support.hold} has no direction; "
                "give the one in which it moves, as along = [0, 1]"
            )
        way = normal[::-1] * [-1, 1] if support.hold == "roller" else normal
    if not way.any():
        raise InputError(f"along of the support '{support.on}' is zero; give a direction, as [0, 1]")
    way = way / np.linalg.norm(way)
    if side == 0 and abs(way.prod()) > 1e-9:
        raise InputError(f"'{support.on}' crosses the mirror plane, so it can move only along x or y")
    return way * [1, -1] if side < 0 else way


def _normal_at(grid: NamedGrid, node: int) -> np.ndarray:
    """The mean of the unit normals that an outline's edges have at this node; zero inside the body."""
    edges = grid.skins[0][:, TRIANGLE.sides]
    edges = edges[(np.bincount(edges[..., 2].ravel())[edges[..., 2]] == 1) & (edges == node).any(axis=-1)]
    start, end, middle = grid.drawn[edges.T, :2]
    leaves = np.isin(edges[:, :1], edges[:, 1])
    tangents = np.where(leaves, 4 * middle - 3 * start - end, start + 3 * end - 4 * middle)
    tangents /= np.linalg.norm(tangents, axis=1, keepdims=True)
    return tangents.sum(axis=0)[::-1] * [1, -1] / max(len(edges), 1)
