"""The finished mesh: the plane mesh as it is, or swept through the thickness and wrapped into a tube."""

import functools
from dataclasses import dataclass

import numpy as np

from kcal.common.errors import InputError
from kcal.meshing.layout import Layout, Ray
from kcal.meshing.plane import Plane
from kcal.meshing.triangles import SIDES


@dataclass(frozen=True)
class Mesh:
    """Six-node triangles or 18-node wedges, in mm.

    A plate in 3D is modelled on z ≥ 0, the other half being its mirror image; a tube by one sector.
    """

    plane: Plane
    points: np.ndarray
    cells: np.ndarray
    base: np.ndarray  # the plane cell under each cell
    columns: np.ndarray  # (plane node, level): the nodes above it, from the inside out; −1 where none
    thickness: np.ndarray  # (cell, node): of a plane model, and 1 in 3D
    advance: np.ndarray  # how each node moves when the outline's point moves 1 mm the way the tip grows

    @property
    def layout(self) -> Layout:
        """The design and crack length that it is a mesh of."""
        return self.plane.layout

    @property
    def dim(self) -> int:
        """2 or 3."""
        return self.points.shape[1]

    @property
    def copies(self) -> float:
        """How many of this model make the specimen."""
        wrap = self.layout.design.file.wrap
        return self.layout.value(wrap.repeats) if wrap else self.dim - 1

    @functools.cached_property
    def origin(self) -> np.ndarray:
        """The plane node under each node."""
        origin = np.empty(len(self.points), np.intp)
        origin[self.columns[self.columns >= 0]] = np.nonzero(self.columns >= 0)[0]
        return origin

    @functools.cached_property
    def twin(self) -> np.ndarray:
        """Each node's mirror image in y = 0, for a mirrored design."""
        return self.lift(self.plane.images(*np.arange(len(self.plane.cells)).reshape(2, -1)))

    def lift(self, mapping: np.ndarray) -> np.ndarray:
        """A map between plane nodes as a map between nodes, level by level."""
        lifted = np.arange(len(self.points))
        both = (self.columns >= 0) & (self.columns[mapping] >= 0)
        lifted[self.columns[both]] = self.columns[mapping][both]
        return lifted

    def above(self, plane_nodes: np.ndarray) -> np.ndarray:
        """All nodes over these plane nodes."""
        nodes = np.unique(self.columns[plane_nodes])
        return nodes[nodes >= 0]

    def facets(self, sides: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Nodes and thickness of the edges (2D) or faces (3D) over plane `sides`, given as (cell, side)."""
        local = np.hstack([SIDES + offset for offset in range(0, self.cells.shape[1], 6)])
        cell, side = np.nonzero(sides[self.base])
        return self.cells[cell[:, None], local[side]], self.thickness[cell[:, None], local[side]]

    def axes(self, x: np.ndarray) -> np.ndarray:
        """Rows: the directions in space of the outline's x and y, and of the thickness, at each `x`."""
        axes = np.tile(np.eye(self.dim), (*np.shape(x), 1, 1))
        if wrap := self.layout.design.file.wrap:
            angle = x / self.layout.value(wrap.radius)
            axes[..., 0, 0] = axes[..., 2, 2] = np.cos(angle)
            axes[..., 0, 2], axes[..., 2, 0] = -np.sin(angle), np.sin(angle)
        return axes

    def seam(self) -> tuple[np.ndarray, np.ndarray]:
        """The nodes at the end of a tube's sector, and those at its start that the next sector puts there."""
        x, y = self.plane.xy.T
        ends = [np.flatnonzero(np.abs(x - edge) < 1e-9 * np.ptp(x)) for edge in (x.max(), x.min())]
        levels = [self.columns[nodes[np.argsort(y[nodes])]] for nodes in ends]
        end, start = (nodes[nodes >= 0] for nodes in levels)
        closes = np.allclose(self.axes(np.ptp(x) * self.copies), np.eye(3), atol=1e-6)
        if closes and len(ends[0]) > 2 and len(start) == len(end):
            miss = np.abs(self.points[start] @ self.axes(np.ptp(x)) - self.points[end]).max()
            if miss < 1e-6 * np.ptp(x):
                return end, start
        raise InputError(
            "the tube does not close: its outline must be 2π radius/repeats wide, with equal straight ends"
        )

    def frame(self, x: np.ndarray, direction: np.ndarray) -> np.ndarray:
        """Rows: a crack's direction, its normal and (3D) their cross product, in space, at each `x`."""
        turn = np.eye(self.dim)
        turn[:2, :2] = Ray(np.zeros(2), direction).axes
        return turn @ self.axes(x)


def _zone_thickness(plane: Plane, xy: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every zone's thickness at the nodes `xy` as (node, zone), the body first; and each cell's zone."""
    zones = plane.layout.design.file.zones
    own = np.zeros(len(plane.cells), np.intp)
    for index, name in enumerate(zones, start=1):
        own[plane.zones[name]] = index
    return np.stack([plane.layout.thickness(xy, zone) for zone in (None, *zones)], axis=1), own


def _fractions(layout: Layout, slabs: int) -> list[np.ndarray]:
    """For each slab, how far through it its levels of nodes lie, without the first."""
    if layout.sides == 2:  # finer toward a free surface, where K changes fastest
        core = np.sin(np.linspace(0, np.pi / 2, layout.resolution.times(2) + 1))
    else:
        core = (1 - np.cos(np.linspace(0, np.pi, layout.resolution.times(4) + 1))) / 2
    outer = np.linspace(0, 1, layout.resolution.times(1) + 1)
    layers = [core, *[outer] * (slabs - 1)]
    return [np.interp(np.arange(1, 2 * len(z) - 1) / 2, range(len(z)), z) for z in layers]


def _positions(plane: Plane, xy: np.ndarray) -> np.ndarray:
    """Places in space, as (plane node, level, 3).

    The zones' thicknesses, sorted at each node, divide the body into slabs; a zone takes those that it fills.
    """
    layout = plane.layout
    tops = np.sort(_zone_thickness(plane, xy)[0], axis=1) / layout.sides
    bottoms = np.hstack([np.zeros((len(xy), 1)), tops[:, :-1]])
    slabs = zip(bottoms.T, tops.T, _fractions(layout, tops.shape[1]), strict=True)
    z = np.hstack([bottoms[:, :1], *(low[:, None] + np.outer(high - low, part) for low, high, part in slabs)])
    x, y = xy[:, :1] + 0 * z, xy[:, 1:] + 0 * z
    if wrap := layout.design.file.wrap:
        angle, radius = x / layout.value(wrap.radius), layout.value(wrap.bore) + z
        x, z = radius * np.sin(angle), radius * np.cos(angle)
    return np.stack([x, y, z], axis=-1)


def sweep(plane: Plane) -> Mesh:
    """The mesh of the model that the plane mesh's resolution asks for."""
    layout, count = plane.layout, len(plane.xy)
    values, own = _zone_thickness(plane, plane.xy)
    thickness = values[plane.cells, own[:, None]]
    if not layout.resolution.solid:
        if layout.design.file.wrap:
            raise InputError("a tube has no plane model; use --model 3d")
        advance = np.tile(layout.tip.direction, (count, 1))
        return Mesh(
            plane, plane.xy, plane.cells, np.arange(len(own)), np.arange(count)[:, None], thickness, advance
        )

    places = _positions(plane, plane.xy)
    step = 1e-3 * plane.rosette.radius
    advance = (_positions(plane, plane.xy + step * layout.tip.direction) - places) / step
    # Where a slab runs out, its levels coincide and share one node.
    rises = np.linalg.norm(np.diff(places, axis=1), axis=-1) > 1e-7 * values.max()
    columns = np.cumsum(np.hstack([np.ones((count, 1), bool), rises])).reshape(count, -1) - 1
    tops = np.sort(values, axis=1)[plane.cells].sum(axis=1)
    fills = np.abs(tops - thickness.sum(axis=1)[:, None]).argmin(axis=1)
    slab = np.concatenate(
        [[k] * (len(part) // 2) for k, part in enumerate(_fractions(layout, values.shape[1]))]
    )
    base, layer = np.nonzero((slab <= fills[:, None]) & rises[:, ::2][plane.cells].any(axis=1))
    levels = 2 * layer[:, None] + [0, 2, 1]
    cells = columns[plane.cells[base][:, None, :], levels[:, :, None]].reshape(-1, 18)

    used, cells = np.unique(cells, return_inverse=True)
    renumber = np.full(columns.max() + 1, -1)
    renumber[used] = np.arange(len(used))
    first = np.searchsorted(columns.ravel(), used)
    cells = cells.reshape(-1, 18)
    points, advance = places.reshape(-1, 3)[first], advance.reshape(-1, 3)[first]
    return Mesh(plane, points, cells, base, renumber[columns], np.ones(cells.shape), advance)
