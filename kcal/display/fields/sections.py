"""Surfaces with their lines: a body's skin, a plane through it, and the plane across its front."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pyvista as pv

from kcal.display.fields.nodal import NodalField
from kcal.display.fields.shapes import (
    Shape,
    clipped,
    contour,
    facets_of,
    flattened,
    joined,
    shape_of,
    skin,
)
from kcal.display.figures import round_step
from kcal.fem.grid import components
from kcal.fem.wireframe import edges_of

_TRAVEL = 0.05  # of a panel's size: the most that an automatic magnification moves a point
_PIECES = 6  # of a cell's side, where cells are seen from close by
_MOST = 600_000  # flat cells into which those on a section are split
_HAIR = 5e-4  # of the tip elements' length: a plane of nodes is cut this far beside them


@dataclass(frozen=True)
class Patch:
    """A `surface` of triangles, and each kind of line on it."""

    surface: Shape
    lines: Mapping[str, Shape]

    @property
    def fitting(self) -> float:
        """A round magnification at which the deformation shows, and does not yet mislead."""
        travel = np.linalg.norm(self.surface.u, axis=1).max()
        return round_step(_TRAVEL * np.ptp(self.surface.points, axis=0).max() / travel, 2) if travel else 1.0

    def each(self, change: Callable[[Shape], Shape]) -> "Patch":
        """With the same `change` made to the surface and to the lines."""
        return Patch(change(self.surface), {kind: change(line) for kind, line in self.lines.items()})

    def where(self, excess: Callable[[np.ndarray], np.ndarray]) -> "Patch":
        """The part in which `excess` of the points at rest is negative."""
        magnify = self.fitting
        return self.each(lambda shape: clipped(shape, excess(shape.points), magnify))

    def laid_flat(self, origin: np.ndarray, axes: np.ndarray) -> "Patch":
        """In the coordinates of its own plane, which has these two `axes`."""
        onto = np.pad(axes, ((0, 1), (0, 0))).T
        return self.each(
            lambda shape: replace(shape, points=(shape.points - origin) @ onto, u=shape.u @ onto)
        )


def skin_patch(nodal: Shape, pieces: int) -> Patch:
    """The outside of a body, or all of a plane one."""
    facets = skin(nodal.cells)
    pieces = pieces if sum(map(len, facets)) < 15_000 else 2
    found = edges_of(nodal.points, facets)
    edges, outline = (flattened(nodal, own, pieces) for own in (found.nodes, found.nodes[found.sharp]))
    return Patch(
        joined(*(flattened(nodal, own, pieces) for own in facets)), {"edges": edges, "outline": outline}
    )


def behind(whole: NodalField, origin: np.ndarray, normal: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    """The height of points over a plane that lies a hair behind the given one."""
    hair = _HAIR * whole.condensed.front.reach.min()
    return lambda points: (points - origin) @ normal + hair


def section(whole: NodalField, height: Callable[[np.ndarray], np.ndarray], pieces: int = _PIECES) -> Patch:
    """The plane through a 3D body on which `height` is zero."""
    bare = replace(whole.shape, values={"height": height(whole.points)})
    magnify = Patch(bare, {}).fitting

    def crossed(cells: np.ndarray, heights: np.ndarray = bare.values["height"]) -> np.ndarray:
        return np.ptp(np.sign(heights)[cells], axis=1) > 0

    def trace(facets: list[np.ndarray]) -> Shape:
        parts = (flattened(bare, own[crossed(own)], pieces) for own in facets)
        return joined(*(contour(own, "height", 0.0, magnify) for own in parts if len(own.cells)))

    cells = whole.cells[crossed(whole.cells)]
    fine = flattened(whole.shape, cells, min(pieces, max(2, int(np.cbrt(_MOST / len(cells))))))
    fine = fine.within(crossed(fine.cells, height(fine.points)))
    grid = pv.UnstructuredGrid({pv.CellType.TETRA: fine.cells}, fine.moved(magnify))
    grid.point_data.update({**fine.values, "rest": fine.points, "u": fine.u, "height": height(fine.points)})
    surface = shape_of(grid.contour([0.0], scalars="height"), 3, whole.fields)
    return Patch(surface, {"edges": trace(facets_of(cells)), "outline": trace(skin(whole.cells))})


def across_front(whole: NodalField) -> Patch:
    """The plane across the front at mid-thickness or at the deepest point, which is at rest at the origin.

    In a mesh of layers it is one of them, unrolled, and keeps its x and y. Otherwise the crack grows along x.
    """
    model, front = whole.model, whole.model.fronts[0]
    node = front.nodes[front.middle]
    if len(model.skins):
        points = np.pad(model.drawn[:, :2] - model.drawn[node, :2], ((0, 0), (0, 1)))
        u = np.einsum("nij,nj->ni", model.coordinates.axes(model.drawn[:, 0]), whole.u[whole.own])
        values = {name: own[whole.own] for name, own in whole.fields.items()}
        layer = (
            model.skins[0] + node - front.nodes[0]
        )  # the nodes through the thickness are numbered in a row
        return skin_patch(Shape(points, (u - u[node]) * [1, 1, 0], layer, values), _PIECES)
    tip, frame = model.points[node], front.frames[front.middle]
    # Where a front ends on a plane of symmetry, either side of that is in the whole body.
    flat = section(whole, behind(whole, tip, frame[2]), 2 * _PIECES).laid_flat(tip, frame[:2])
    moved = np.append(frame[:2] @ whole.u[whole.own[node]], 0.0)
    return flat.each(lambda shape: replace(shape, u=shape.u - moved))


def plastic_reach(across: Patch, yield_stress: float) -> float:
    """How far from the tip, in mm, von Mises' stress stays above `yield_stress`; 0 if no cell shows it."""
    surface, stress = across.surface, across.surface.values["von_mises"]
    if stress[np.linalg.norm(surface.points, axis=1).argmin()] < yield_stress:
        return 0.0
    yielded = clipped(replace(surface, values={}), yield_stress - stress, 0.0)
    distance = np.linalg.norm(yielded.points, axis=1)
    # Other zones, as under a pin, do not count. Cells are joined by the points that they have in one place.
    place = np.unique((yielded.points / np.ptp(surface.points)).round(9), axis=0, return_inverse=True)[1]
    zones = components(len(place), place[yielded.cells[:, [0, 0]]], place[yielded.cells[:, 1:]])[place]
    return float(distance[zones == zones[distance.argmin()]].max())
