"""The plain way: scikit-fem assembles the weak form, and SuperLU solves. Shortcuts are tested against it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import splu
from skfem import Basis, ElementTriP2, ElementVector, MeshTri1, MeshWedge1

from kcal.fem.elasticity import Elastic, weak_form
from kcal.meshing.elements import ELEMENTS, ElementWedge18, gauss
from kcal.meshing.sweep import Mesh


class _LooseTriangle(ElementTriP2):
    nodal_dofs = facet_dofs = 0
    interior_dofs = 6
    dofnames = ["u"] * 6


def plain_stiffness(mesh: Mesh, elastic: Elastic) -> csr_array:
    """The stiffness matrix from `weak_form`.

    scikit-fem numbers nodes by their corners, which would close the crack. So every cell gets nodes of its
    own, and the matrix is gathered on to the mesh's afterwards.
    """
    count, nodes = mesh.cells.shape
    make, shapes = _LooseTriangle if nodes == 6 else ElementWedge18, gauss(nodes)
    corners = np.arange(count * 3 * (mesh.dim - 1)).reshape(count, -1).T

    @dataclass(repr=False)
    class Loose(MeshTri1 if mesh.dim == 2 else MeshWedge1):  # type: ignore[misc]
        elem: Any = make
        affine: bool = False
        sort_t: bool = False

    loose = Loose(mesh.points[mesh.cells].reshape(-1, mesh.dim).T, corners, validate=False)
    points = (shapes.N @ ELEMENTS[nodes].doflocs).T
    basis = Basis(loose, ElementVector(make(), mesh.dim), quadrature=(points, shapes.weights))
    K = weak_form.assemble(basis, t=mesh.thickness @ shapes.N.T, lame=elastic.lame, mu=elastic.mu).tocoo()
    own = (mesh.dim * mesh.cells[..., None] + np.arange(mesh.dim)).ravel()
    return csr_array((K.data, (own[K.row], own[K.col])), shape=(mesh.points.size,) * 2)


def plain_flexibility(K: csr_array, B: csr_array) -> np.ndarray:
    """Bᵀ K⁻¹ B, column by column."""
    return B.T @ splu(K.tocsc()).solve(B.toarray())
