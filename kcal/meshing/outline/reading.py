"""Reading the plane elements and named groups of Gmsh's current model."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from kcal.common.errors import InputError
from kcal.meshing.groups import Groups
from kcal.meshing.outline.triangles import SIDES, Triangles, straight, twice_area

# The triangles of each Gmsh cell type: 3- and 6-node triangles, and 4-, 8- and 9-node quadrangles.
_HALVES = [[0, 1, 2, 4, 5, 8], [0, 2, 3, 8, 6, 7]]
_AS_TRIANGLES = {2: [[0, 1, 2]], 9: [[0, 1, 2, 3, 4, 5]], 3: [[0, 1, 2], [0, 2, 3]], 16: _HALVES, 10: _HALVES}
_CENTRE = np.array([-0.25] * 4 + [0.5] * 4)  # of an 8-node quadrangle, from its nodes


@dataclass(frozen=True)
class Cells:
    """Triangles as Gmsh numbers and orients them."""

    corners: np.ndarray  # (triangle, 3) node numbers
    xy: np.ndarray  # (triangle, 6, 2)
    surface: np.ndarray

    @property
    def sides(self) -> np.ndarray:
        """A number for each side, as (triangle, side), which the triangles that share it have in common."""
        return _keys(self.corners[:, SIDES[:, :2]])

    @property
    def distinct(self) -> tuple[np.ndarray, np.ndarray]:
        """The triangles without repeats, and which of those each is. Old files repeat one for each group."""
        _, first, which = np.unique(np.sort(self.corners), axis=0, return_index=True, return_inverse=True)
        kept = np.sort(first)
        return kept, np.searchsorted(kept, first[which.ravel()])


def _keys(ends: np.ndarray) -> np.ndarray:
    return ends.min(axis=-1) * 2**31 + ends.max(axis=-1)


def read_cells(gmsh: Any, surfaces: Iterable[int]) -> Cells:
    """The elements of `surfaces`, with each quadrangle cut in two."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    order = np.argsort(tags)
    tags, xyz = tags[order], coordinates.reshape(-1, 3)[order]
    if len(xyz) and np.ptp(xyz[:, 2]) > 1e-9 * np.ptp(xyz):
        raise InputError("the outline is not flat; draw it in the plane z = 0")
    corners, places, owners = [], [], []
    for surface in surfaces:
        for kind, numbers, nodes in zip(*gmsh.model.mesh.getElements(2, surface), strict=True):
            if kind not in _AS_TRIANGLES:
                raise InputError("the mesh has elements above second order; save it at first or second order")
            nodes = nodes.reshape(len(numbers), -1)
            xy = xyz[np.searchsorted(tags, nodes), :2]
            if kind == 16:
                xy = np.concatenate([xy, (_CENTRE @ xy)[:, None]], axis=1)
            for pattern in _AS_TRIANGLES[kind]:
                ends = nodes[:, pattern[:3]].astype(np.int64)
                real = (ends != np.roll(ends, 1, axis=1)).all(axis=1)  # half of a collapsed quadrangle is not
                corners.append(ends[real])
                places.append((xy[:, pattern] if len(pattern) == 6 else straight(xy[:, pattern]))[real])
                owners.append(np.full(real.sum(), surface))
    if not corners:
        raise InputError(
            "the outline has no plane elements; mesh its surfaces and name them in a physical group"
        )
    cells = Cells(*map(np.concatenate, (corners, places, owners)))
    _require_one_orientation(cells)
    return cells


def _require_one_orientation(cells: Cells) -> None:
    """A patch may face either way. An element is inverted if it does so alone, or is folded over another."""
    area, surface = twice_area(cells.xy), np.unique(cells.surface, return_inverse=True)[1]
    kept, side = cells.distinct[0], np.unique(cells.sides, return_inverse=True)[1].reshape(-1, 3)
    runs = np.sign(np.roll(cells.corners, -1, axis=1) - cells.corners)

    def net(directions: np.ndarray) -> np.ndarray:
        """Zero where two neighbours run along their side in opposite directions."""
        return np.abs(np.bincount(side[kept].ravel(), directions[kept].ravel()))[side]

    alone, folded = net(runs).all(axis=1), (net(runs * np.sign(area)[:, None]) > 1).any(axis=1)
    differs = area * np.sign(np.bincount(surface, area))[surface] <= 0
    inverted = (area == 0) | (differs & (alone | folded))
    if inverted.any():
        x, y = cells.xy[inverted][0].mean(axis=0)
        raise InputError(
            f"the mesh has {inverted.sum()} inverted or flat elements, one at ({x:.4g}, {y:.4g}); "
            "remesh it, and check that the outline does not cross itself"
        )


def with_groups(gmsh: Any, cells: Cells, groups: Groups, used: Collection[str]) -> Triangles:
    """The triangles with their named groups. Curves that are `used` must lie wholly on their sides."""
    kept, which = cells.distinct
    sides = cells.sides[kept]
    curves, zones, points = {}, {}, {}
    for (dim, name), members in groups.items():
        if dim == 0:
            points[name] = _places(gmsh, members)
        elif dim == 1:
            segments = _keys(_segments(gmsh, members))
            curves[name] = np.isin(sides, segments)
            if name in used and not (len(segments) and np.isin(segments, sides).all()):
                raise InputError(
                    f"the curve '{name}' does not lie wholly on edges of the mesh; mesh it with its surface, "
                    "and put every surface in a physical group before saving"
                )
        else:
            zones[name] = np.bincount(which, np.isin(cells.surface, members)) > 0
    return Triangles(cells.xy[kept], curves, zones, points)


def _segments(gmsh: Any, curves: Iterable[int]) -> np.ndarray:
    """The two end nodes of every line element on `curves`."""
    blocks = [np.zeros((0, 2), np.int64)]
    for curve in curves:
        _, numbers, nodes = gmsh.model.mesh.getElements(1, curve)
        blocks += [n.astype(np.int64).reshape(len(e), -1)[:, :2] for e, n in zip(numbers, nodes, strict=True)]
    return np.concatenate(blocks)


def _places(gmsh: Any, points: Iterable[int]) -> np.ndarray:
    """(x, y) of the node of every point element on `points`."""
    nodes = [node for point in points for block in gmsh.model.mesh.getElements(0, point)[2] for node in block]
    return np.reshape([gmsh.model.mesh.getNode(node)[0][:2] for node in nodes], (-1, 2))
