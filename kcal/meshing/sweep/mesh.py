"""The finished mesh: the plane mesh as it is, or swept through the thickness and wrapped into a tube."""

import functools
from dataclasses import dataclass

import numpy as np

from kcal.fem.elements import TRIANGLE, WEDGE
from kcal.fem.grid import CellGrid
from kcal.fem.model import divisions
from kcal.meshing.outline.layout import Layout
from kcal.meshing.outline.plane import Plane
from kcal.meshing.sweep.bodies import Plate, Tube, body_of

_GROWTH = 0.55  # the logarithm of the ratio of two layers under a groove


@dataclass(frozen=True, eq=False)
class Swept(CellGrid):
    """Six-node triangles or 18-node wedges, and where each came from on the plane mesh."""

    plane: Plane
    body: Plate | Tube
    base: np.ndarray  # the plane cell under each cell
    columns: np.ndarray  # (plane node, level): the nodes above it, from the inside out; −1 where none
    advance: np.ndarray  # how each node moves when the outline's point moves 1 mm the way the tip grows

    @property
    def layout(self) -> Layout:
        """The design and crack length that it is a mesh of."""
        return self.plane.layout

    @functools.cached_property
    def origin(self) -> np.ndarray:
        """The plane node under each node."""
        origin = np.empty(len(self.points), np.intp)
        origin[self.columns[self.columns >= 0]] = np.nonzero(self.columns >= 0)[0]
        return origin

    @property
    def level(self) -> np.ndarray:
        """How many nodes lie beneath each node, since those of a column are numbered in a row."""
        return np.arange(len(self.points)) - self.columns[self.origin, 0]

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

    def frame(self, x: np.ndarray, direction: np.ndarray) -> np.ndarray:
        """Rows: a crack's direction, its normal and (3D) their cross product, in space, at each `x`."""
        turn = np.tile(np.eye(self.dim), (*direction.shape[:-1], 1, 1))
        turn[..., 0, :2], turn[..., 1, :2] = direction, direction[..., ::-1] * [-1, 1]
        return turn @ self.body.axes(x)


def _zone_thickness(plane: Plane, xy: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every zone's thickness at the nodes `xy` as (node, zone), the body first; and each cell's zone."""
    zones = plane.layout.design.file.zones
    own = np.zeros(len(plane.cells), np.intp)
    for index, name in enumerate(zones, start=1):
        own[plane.zones[name]] = index
    return np.stack([plane.layout.thickness(xy, zone) for zone in (None, *zones)], axis=1), own


def _toward_root(layers: np.ndarray, layout: Layout) -> np.ndarray:
    """These borders of layers, from 0 to 1, or more of them if a groove's root at 1 is too narrow for them.

    K and T change steeply within the root's width w, and an element much longer than w + d, at the depth d,
    spreads that as a zigzag over the whole front. So the layers grow in proportion to w + d.
    """
    z = 1 - np.linspace(1, 0, 400) ** 3
    by_root = -np.diff(np.log1p((1 - z) / layout.root_width)) / _GROWTH
    wanted = divisions(by_root.sum(), 1.0)  # on the coarser meshes too, or T would seem to change with them
    if wanted <= max(2, len(layers) - 1):
        return layers
    count = np.cumsum([0, *np.maximum(by_root, np.diff(np.interp(z, layers, range(len(layers)))))])
    return np.interp(np.linspace(0, count[-1], wanted + 1), count, z)


def _fractions(layout: Layout, slabs: int) -> list[np.ndarray]:
    """For each slab, how far through it its levels of nodes lie, without the first."""
    core = _toward_root(body_of(layout).layers(layout.resolution), layout)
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
    return body_of(layout).place(xy[:, :1] + 0 * z, xy[:, 1:] + 0 * z, z)


def sweep(plane: Plane) -> Swept:
    """The mesh of the model that the plane mesh's resolution asks for."""
    layout, body, count = plane.layout, body_of(plane.layout), len(plane.xy)
    values, own = _zone_thickness(plane, plane.xy)
    thickness = values[plane.cells, own[:, None]]
    if not layout.resolution.is_3d:
        advance = np.tile(layout.tip.direction, (count, 1))
        base, columns = np.arange(len(own)), np.arange(count)[:, None]
        return Swept(TRIANGLE, plane.xy, plane.cells, thickness, plane, body, base, columns, advance)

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
    return Swept(WEDGE, points, cells, np.ones(cells.shape), plane, body, base, renumber[columns], advance)
