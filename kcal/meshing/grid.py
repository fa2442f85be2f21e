"""The whole specimen, of which a 3D mesh is a half or a sector, and its cells in VTK's node order."""

from dataclasses import dataclass

import numpy as np

from kcal.meshing.sweep import Mesh
from kcal.meshing.triangles import components

VTK_CELLS = {
    6: ("triangle6", 22, [0, 1, 2, 3, 4, 5]),
    18: ("wedge18", 32, [0, 1, 2, 6, 7, 8, 3, 4, 5, 9, 10, 11, 12, 13, 14, 15, 16, 17]),
}
"""By number of nodes: meshio's name, VTK's type, and kcal's nodes in VTK's order."""

_UPSIDE_DOWN = [*range(6, 12), *range(6), *range(12, 18)]


@dataclass(frozen=True)
class Whole:
    """Copies of a mesh, joined where they meet and with the cracks still open. Cells are in kcal's order."""

    points: np.ndarray  # (node, 3)
    cells: np.ndarray  # copy after copy
    source: np.ndarray  # the mesh's node that each node copies
    turn: np.ndarray  # (node, 3, 3): takes a vector v there to turn·v here, and a tensor s to turn·s·turnᵀ

    def vectors(self, values: np.ndarray) -> np.ndarray:
        """Nodal vectors of the mesh, on the whole specimen and in three components."""
        return np.einsum("nij,nj->ni", self.turn[:, :, : values.shape[1]], values[self.source])


def whole(mesh: Mesh) -> Whole:
    """The whole specimen."""
    count, x = len(mesh.points), mesh.plane.xy[:, 0]
    leaving = arriving = np.zeros(0, np.intp)
    turns, cells = [np.eye(3)], [mesh.cells]
    if mesh.layout.design.file.wrap:
        turns = [mesh.axes(k * np.ptp(x)).T for k in range(round(mesh.copies))]
        cells *= len(turns)
        leaving, arriving = mesh.seam()
    elif mesh.dim == 3:
        turns, cells = [np.eye(3), np.diag([1.0, 1.0, -1.0])], [mesh.cells, mesh.cells[:, _UPSIDE_DOWN]]
        leaving = arriving = mesh.columns[:, 0]
    offsets = count * np.arange(len(turns))[:, None]
    joined = components(offsets.size * count, leaving + offsets, arriving + np.roll(offsets, -1))
    copy, source = np.divmod(np.unique(joined, return_index=True)[1], count)
    turn = np.array(turns)[copy]
    points = np.einsum("nij,nj->ni", turn[:, :, : mesh.dim], mesh.points[source])
    return Whole(points, joined[np.concatenate(cells + offsets[:, None])], source, turn)
