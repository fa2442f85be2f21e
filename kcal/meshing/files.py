"""A mesh as a file for Gmsh or for ParaView."""

from pathlib import Path

import numpy as np

from kcal.meshing.grid import VTK_CELLS
from kcal.meshing.session import session
from kcal.meshing.sweep import Mesh

# By number of nodes: dimension, Gmsh's type, and kcal's nodes in Gmsh's order.
_GMSH_CELLS = {
    3: (1, 8, [0, 1, 2]),
    6: (2, 9, [0, 1, 2, 3, 4, 5]),
    9: (2, 10, [0, 1, 4, 3, 2, 7, 5, 6, 8]),
    18: (3, 13, [0, 1, 2, 6, 7, 8, 3, 5, 12, 4, 13, 14, 9, 11, 10, 15, 17, 16]),
}


def _in_space(mesh: Mesh) -> np.ndarray:
    return np.pad(mesh.points, ((0, 0), (0, 3 - mesh.dim)))


def write_msh(mesh: Mesh, path: Path) -> None:
    """Gmsh's format 4.1, with the body, the outline's named curves and the crack's faces as groups."""
    plane = mesh.plane
    groups = {"body": mesh.cells} | {name: mesh.facets(sides)[0] for name, sides in plane.curves.items()}
    for side, name in ((1, "upper crack face"), (-1, "lower crack face")):
        sides = np.any([plane.face(slit, side) for slit in mesh.layout.slits], axis=0)
        groups[name] = mesh.facets(sides)[0]
    with session() as gmsh:
        for name, cells in groups.items():
            dim, kind, order = _GMSH_CELLS[cells.shape[1]]
            tag = gmsh.model.addDiscreteEntity(dim)
            if cells is mesh.cells:
                gmsh.model.mesh.addNodes(dim, tag, np.arange(len(mesh.points)) + 1, _in_space(mesh).ravel())
            gmsh.model.mesh.addElementsByType(tag, kind, [], cells[:, order].ravel() + 1)
            gmsh.model.addPhysicalGroup(dim, [tag], name=name)
        gmsh.write(str(path))


def write_vtu(mesh: Mesh, path: Path) -> None:
    """VTK's XML format; a plane model carries the mean thickness of each cell."""
    import meshio

    name, _, order = VTK_CELLS[mesh.cells.shape[1]]
    data = {"thickness": [mesh.thickness[:, 3:].mean(axis=1)]} if mesh.dim == 2 else {}
    meshio.Mesh(_in_space(mesh), [(name, mesh.cells[:, order])], cell_data=data).write(
        path, file_format="vtu"
    )
