"""Curved cells as flat triangles and straight segments, fine enough to look curved; and cuts through them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyvista as pv

from kcal.fem.elements import CUBIC_TETRA, WEDGE
from kcal.fem.slices import lattice
from kcal.fem.wireframe import ELEMENTS


@dataclass(frozen=True)
class Shape:
    """Triangles or segments at rest, with the displacement `u` and the `values` of each point."""

    points: np.ndarray
    u: np.ndarray
    cells: np.ndarray
    values: Mapping[str, np.ndarray]

    def moved(self, magnify: float) -> np.ndarray:
        """The points of the deformed shape."""
        return self.points + magnify * self.u

    @property
    def areas(self) -> np.ndarray:
        """Each point's share of the triangles' area."""
        a, b, c = self.points[self.cells].swapaxes(0, 1)
        thirds = np.linalg.norm(np.cross(b - a, c - a), axis=1) / 6
        return np.bincount(self.cells.ravel(), thirds.repeat(3), len(self.points))

    def within(self, chosen: np.ndarray) -> "Shape":
        """The cells `chosen`, without the points that they do not use."""
        used, cells = np.unique(self.cells[chosen], return_inverse=True)
        values = {name: own[used] for name, own in self.values.items()}
        return Shape(self.points[used], self.u[used], cells.reshape(-1, self.cells.shape[1]), values)

    def polydata(self, magnify: float) -> pv.PolyData:
        """The deformed shape for PyVista, with its values."""
        rows = np.column_stack([np.full(len(self.cells), self.cells.shape[1]), self.cells]).ravel()
        faces, lines = (rows, None) if self.cells.shape[1] == 3 else (None, rows)
        data = pv.PolyData(self.moved(magnify), faces, lines=lines)
        data.point_data.update({**self.values, "rest": self.points, "u": self.u})
        return data


def shape_of(data: pv.PolyData, corners: int, names: Mapping[str, object]) -> Shape:
    """What a filter made of `Shape.polydata`, in cells of that many `corners`, with the values in `names`."""
    if not data.n_cells:
        return Shape(
            np.zeros((0, 3)), np.zeros((0, 3)), np.zeros((0, corners), int), dict.fromkeys(names, np.zeros(0))
        )
    data = data.triangulate(pass_lines=corners == 2)
    cells = (data.faces if corners == 3 else data.lines).reshape(-1, corners + 1)[:, 1:]
    return Shape(
        np.array(data["rest"]), np.array(data["u"]), cells, {name: np.array(data[name]) for name in names}
    )


def joined(*shapes: Shape) -> Shape:
    """Several shapes as one."""
    starts = np.cumsum([0, *(len(shape.points) for shape in shapes)])
    return Shape(
        np.concatenate([shape.points for shape in shapes]),
        np.concatenate([shape.u for shape in shapes]),
        np.concatenate([shape.cells + start for shape, start in zip(shapes, starts, strict=False)]),
        {name: np.concatenate([shape.values[name] for shape in shapes]) for name in shapes[0].values},
    )


# VTK's filters weld points that coincide, as those of the two crack faces do at rest. So they are given
# the deformed shape, in which only points that move together coincide.


def clipped(shape: Shape, excess: np.ndarray, magnify: float) -> Shape:
    """The part of `shape` in which `excess`, which is given at its points, is negative."""
    if not len(shape.cells):
        return shape
    data = shape.polydata(magnify)
    data["excess"] = excess
    return shape_of(data.clip_scalar(scalars="excess", value=0.0), shape.cells.shape[1], shape.values)


def contour(surface: Shape, name: str, level: float, magnify: float) -> Shape:
    """The line on which the value `name` is `level`."""
    return shape_of(surface.polydata(magnify).contour([level], scalars=name), 2, {})


def facets_of(cells: np.ndarray) -> list[np.ndarray]:
    """The sides of every tetrahedron, or the 6-node ends and the 9-node sides of every wedge."""
    if cells.shape[1] == len(CUBIC_TETRA.nodes):
        return [cells[:, CUBIC_TETRA.sides].reshape(-1, 10)]
    return [cells[:, :12].reshape(-1, 6), cells[:, WEDGE.sides].reshape(-1, 9)]


def skin(cells: np.ndarray) -> list[np.ndarray]:
    """The facets that belong to one cell only; of a plane mesh, its triangles."""
    if cells.shape[1] == 6:
        return [cells]
    found = []
    for facets in facets_of(cells):
        _, first, uses = np.unique(np.sort(facets, axis=1), axis=0, return_index=True, return_counts=True)
        lone = facets[first[uses == 1]]
        # Where a flange runs out, a side collapses to a line.
        found.append(lone[(lone[:, :3] != lone[:, 3:6]).any(axis=1)] if facets.shape[1] == 9 else lone)
    return found


def flattened(nodal: Shape, cells: np.ndarray, pieces: int) -> Shape:
    """Curved `cells` over the points of `nodal`, each side in that many straight `pieces`."""
    element = ELEMENTS[cells.shape[1]]
    X, pattern = lattice(element, pieces)
    N = element.at(X).N
    points, u = ((N @ vectors[cells]).reshape(-1, 3) for vectors in (nodal.points, nodal.u))
    values = {name: (own[cells] @ N.T).ravel() for name, own in nodal.values.items() if pattern.shape[1] > 2}
    starts = len(N) * np.arange(len(cells))[:, None, None]
    return Shape(points, u, (starts + pattern).reshape(-1, pattern.shape[1]), values)
