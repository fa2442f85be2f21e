"""The cracked plane mesh, which a plane model solves as it is and a 3D model sweeps."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from kcal.common.errors import InputError
from kcal.meshing.groups import acted_on, require_usable
from kcal.meshing.imported import adopt
from kcal.meshing.layout import Layout, Slit
from kcal.meshing.rosette import Rosette, fill
from kcal.meshing.scripted import triangulate
from kcal.meshing.triangles import REVERSED, SIDES, components, on_crack, weld


@dataclass(frozen=True)
class Plane:
    """Six-node triangles with open cracks. In a mirrored design the second half of `cells` is the image."""

    layout: Layout
    xy: np.ndarray
    cells: np.ndarray
    curves: Mapping[str, np.ndarray]  # (cell, side), true on the named curve; upper half only if mirrored
    zones: Mapping[str, np.ndarray]
    points: Mapping[str, np.ndarray]  # nodes of each named point
    rosette: Rosette  # at the reported tip
    rosette_cells: np.ndarray  # (2, n): cells on the side n > 0, and their mirror images

    @property
    def mirrored(self) -> bool:
        """Whether the mesh is its own mirror image in y = 0."""
        return self.layout.design.file.mirror

    def images(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Each node's mirror image, given cells and their images; other nodes are their own."""
        image = np.arange(len(self.xy))
        one, other = self.cells[first], self.cells[second][:, REVERSED]
        image[one], image[other] = other, one
        return image

    def face(self, slit: Slit, side: int) -> np.ndarray:
        """The sides, as (cell, side), that make the crack's face n > 0 (`side` 1) or n < 0 (−1)."""
        xy = self.xy[self.cells]
        return on_crack(xy, slit) & (side * slit.ray.local(xy.mean(axis=1))[:, 1:] > 0)

    def faces(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        """Crack `index`: the sides of its face n > 0 as (cell, side), and its node pairs (n > 0, n < 0)."""
        slit = self.layout.slits[index]
        sides, rows = self.face(slit, 1), []
        for face, ends in ((sides, [0, 2, 1]), (self.face(slit, -1), [1, 2, 0])):
            nodes = self.cells[:, SIDES][face][:, ends]
            rows.append(nodes[np.argsort(slit.ray.local(self.xy[nodes[:, 1]])[:, 0])].ravel())
        upper, lower = (self.xy[row] for row in rows)
        if upper.shape != lower.shape or np.abs(upper - lower).max() > 1e-6 * slit.length:
            raise InputError("the two faces of the crack have different nodes; mesh both along one curve")
        return sides, np.stack(rows, axis=1)[np.sort(np.unique(rows[0], return_index=True)[1])]


def mesh_plane(layout: Layout) -> Plane:
    """Mesh the outline, put in the rosettes and open the cracks."""
    file = layout.design.file
    triangles, rosettes = (adopt if layout.design.is_ready_mesh else triangulate)(layout)
    size = np.ptp(triangles.xy.reshape(-1, 2), axis=0).max()
    if file.mirror:
        triangles = replace(
            triangles, xy=np.where(np.abs(triangles.xy) < [0, 1e-10 * size], 0.0, triangles.xy)
        )

    start = len(triangles.xy)
    for rosette in rosettes:
        triangles = fill(triangles, rosette, file.mirror)
    first = start + np.arange(len(rosettes[0].upper_half()))
    halves = np.stack([first, first + (len(triangles.xy) if file.mirror else len(first))])
    if file.mirror:
        triangles = triangles.mirrored()
        halves = halves if layout.tip.direction[0] > 0 else halves[::-1]

    xy, cells = weld(triangles.xy, layout.slits)
    if components(len(xy), cells[:, :-1], cells[:, 1:]).max() > 0:
        raise InputError(
            "the body falls into separate pieces; join its surfaces, and let no crack cut right through"
        )
    # In a mirrored design a point on a crack is on its upper face.
    nodes = np.unique(cells[: len(cells) // (2 if file.mirror else 1)])
    points = {}
    for name, places in triangles.points.items():
        meets = np.linalg.norm(xy[nodes, None] - places, axis=-1) < 1e-7 * size
        points[name] = nodes[meets.any(axis=1)]
        if name in acted_on(file) and not (len(places) and meets.any(axis=0).all()):
            raise InputError(f"the point '{name}' is not on the body; move it onto the outline")
    plane = Plane(layout, xy, cells, triangles.curves, triangles.zones, points, rosettes[0], halves)
    _require_open_cracks(plane)
    require_usable(plane)
    return plane


def _require_open_cracks(plane: Plane) -> None:
    """Refuse cracks that meet, and a mouth that stops short of the edge, however little."""
    slits = plane.layout.slits
    if (shared := np.sum([slit.holds(plane.xy) for slit in slits], axis=0) > 1).any():
        x, y = plane.xy[shared.argmax()]
        raise InputError(
            f"two cracks meet at ({x:.4g}, {y:.4g}); only separate straight cracks can be solved"
        )
    for index, slit in enumerate(slits):
        upper, lower = plane.faces(index)[1][0]
        if upper == lower and not slit.two_tips:
            x, y = slit.ray.origin
            raise InputError(
                f"the crack starts inside the body, at ({x:.6g}, {y:.6g}); start it on or outside an edge, "
                "or set tips = 2"
            )
